"""What each release saved. Never edit its folder.

sludgerate.zip and config.toml are the downloads of its page, for logs drawn with `drawn.TRUTH`.
reports.zip has the results.json and .source that its `analyse` wrote for release 1's raw/tests.xlsx.
"""

import io
import json
import shutil
import tomllib
from pathlib import Path
from zipfile import ZipFile

import pytest
from pytest import approx
from typer.testing import CliRunner

from sludgerate.cli import app
from tests.drawn import TRUTH, rates
from tests.web.client import Tab

HERE = Path(__file__).parent
# By experiment: each cycle's share of the true rates (None if it is excluded), the MLVSS, the factor to
# 20 °C for nitrification, and the corrections.
SAVED = {
    "release-1": {
        "tests": (
            [1, 0.9, 0.8],
            2.5,
            1.072**2,
            ["Excluded: 245.0 to 250.0 min.", "Cycle 2: corners at 168.0, 191.9 min."],
        ),
        "Δοκιμή": ([None, 1], 2, 1, ["Excluded: cycle 1."]),
    },
    "release-2": {
        "plants-Plant South": ([0.5], 2.5, 1.072**2, ["Cycle 1: corners at 52.0, 76.0 min."]),
        "Δοκιμή": ([None, 1], 2, 1, ["Excluded: cycle 1."]),
    },
}
each_release = pytest.mark.parametrize("release", SAVED)


def assert_true(records, release):
    assert [record["name"] for record in records] == list(SAVED[release])
    for record, (shares, mlvss, to_20, by_hand) in zip(records, SAVED[release].values(), strict=True):
        assert record["by_hand"] == by_hand
        for cycle, share in zip(record["cycles"], shares, strict=True):
            true = {name: share * rate for name, rate in TRUTH.items()} if share else {}
            assert rates(cycle) == approx(true, rel=0.03)
        nr = record["summary"]["Nr"]
        assert nr["specific_20_mean"] == approx(nr["mean"] / mlvss * to_20)


def unpack(release, name):
    shutil.unpack_archive(HERE / release / name)


def analyse(*arguments):
    done = CliRunner().invoke(app, ["analyse", *arguments], catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done


def opened(release):
    tab = Tab()
    assert tab.add({"sludgerate.zip": (HERE / release / "sludgerate.zip").read_bytes()}).json["notices"] == []
    return tab


@each_release
def test_the_zip_opens_whole_on_the_page_and_can_be_saved_again(release):
    first = opened(release)
    for tab in (first, first.reopened()):
        assert_true([tab.results(1), tab.results(2)], release)
        report = tab.view()["report"]
        assert (report["title"], report["students"]) == ("Νιτροποίηση", ["A", "B"])


def test_the_unread_log_and_the_plant_of_release_2_come_back():
    tab = opened("release-2")
    assert tab.names() == [*SAVED["release-2"], "unclear"]
    assert tab.get("sizing.html").status_code == 200
    with (
        ZipFile(HERE / "release-2/sludgerate.zip") as old,
        ZipFile(io.BytesIO(tab.get("folder.zip").data)) as new,
    ):
        assert new.read("unread/unclear.csv") == old.read("unread/unclear.csv")
        for name in ("page.toml", "plant.toml"):
            assert tomllib.loads(new.read(name).decode()) == tomllib.loads(old.read(name).decode())


@each_release
def test_the_config_opens_on_the_page_with_its_logs(release):
    unpack(release, "sludgerate.zip")
    tab, files = Tab(), [HERE / release / "config.toml", *Path("raw").iterdir()]
    added = tab.add({file.name: file.read_bytes() for file in files}).json["added"]
    assert_true([tab.results(key) for key in added], release)


@each_release
def test_the_zip_and_the_config_run_on_the_command_line(release):
    unpack(release, "sludgerate.zip")
    assert_true(json.loads(analyse("--json").stdout), release)
    shutil.copy(HERE / release / "config.toml", "downloaded.toml")
    assert_true(json.loads(analyse("--json", "--config", "downloaded.toml").stdout), release)


def test_a_bare_file_that_release_1_joined_is_split_and_its_old_folder_is_named():
    unpack("release-1", "sludgerate.zip")
    unpack("release-1", "reports.zip")
    Path("config.toml").unlink()
    assert f"not updated: {Path('reports/tests')}. " in analyse("raw/tests.xlsx").stderr
    assert len(list(Path("reports").glob("tests-Test ?"))) == 3


def test_the_folders_of_a_file_that_release_2_split_are_named_when_it_is_joined():
    unpack("release-1", "sludgerate.zip")
    unpack("release-2", "reports.zip")
    told = analyse("raw/tests.xlsx").stderr
    folders = ", ".join(str(Path(f"reports/tests-Test {number}")) for number in (1, 2, 3))
    assert f"not updated: {folders}. " in told
    assert "Test 1, Test 2, Test 3 were read as cycles of one experiment" in told
