"""Saving the work, and opening it again."""

import json
import sys
from pathlib import Path

import pytest
from pytest import approx

from sludgerate.web import tabs
from tests.drawn import TRUTH
from tests.web.client import Tab, apart_from_reading
from tests.web.logs import LITERATURE, MARKUP, hand_samples, plain_log, unnamed_log, zipped

CONFIG = b"""
mlvss = 2
[report]
students = ["A. Student"]
[[experiment]]
name = "North"
files = ["raw\\\\Run.csv"]
exclude_cycles = [2]
"""


def without_revisions(view):
    entries = [{key: entry[key] for key in ("files", "texts", "error")} for entry in view["experiments"]]
    return entries, view["title_page"], view["plant"]["texts"]


def test_the_saved_zip_restores_everything(tab):
    tab.post("cells", rows=hand_samples())
    tab.add({"unclear.csv": unnamed_log()})
    tab.edit("move", cycle=2, handle="corner_1", to=172)
    tab.edit("exclude-stretch", start=90, end=98)
    assert tab.attach("literature", "ours.csv", LITERATURE).status_code == 200
    refused = tab.type(name=MARKUP, mlvss="2,4; 2,6", lab_samples="10\t\t4\n40\t\t9.9", date="31/3/2026")
    refused |= tab.type(2, date="2026-03-02", mlvss_by_date="2026-03-01\t3") | tab.type(3, mlvss="4")
    refused |= tab.type("report", students="Α. Β, Γ. Δ", questions="false") | tab.type("plant", flow="900")
    assert refused == {}
    tab.post("plant/rates-from", experiment=2)
    assert tab.view()["unsaved"]

    again = tab.reopened()
    assert without_revisions(again.view()) == without_revisions(tab.view())
    assert [again.results(key) for key in (1, 2)] == [tab.results(key) for key in (1, 2)]
    assert "Our own 2026" in json.dumps(again.results())
    assert again.view(experiment=2)["current"]["cells"] == hand_samples()
    assert again.view()["plant"]["rates_from"] == 2
    assert not tab.view()["unsaved"] and not again.view()["unsaved"]
    again.type(temperature="12")
    assert again.view()["unsaved"]
    again.post("undo")
    assert not again.view()["unsaved"]

    on_the_page = [tab.results(key) for key in (1, 2)]
    assert apart_from_reading(tab.analysed_by_the_command()) == apart_from_reading(on_the_page)


@pytest.mark.parametrize(
    "files",
    [
        {"config (1).toml": CONFIG, "run.csv": plain_log()},
        {"lab/config.toml": CONFIG, "lab/raw/run.csv": plain_log(), "lab/old/run.csv": plain_log(1)},
        {
            "lab.zip": zipped(
                {"lab/config.toml": CONFIG, "lab/raw/Run.csv": plain_log(), "__MACOSX/._a.toml": b"\0"}
            )
        },
    ],
    ids=["loose", "folder", "zipped folder"],
)
def test_a_config_opens_with_its_logs(files):
    tab = Tab()
    assert tab.add(files).json["notices"] == []
    assert tab.names() == ["North"]
    assert tab.results()["summary"]["Nr"]["n"] == 2
    assert tab.results()["summary"]["Nr"]["specific_mean"] == approx(TRUTH["Nr"] / 2, rel=0.03)
    assert tab.view()["title_page"]["students"] == "A. Student"


def test_a_config_dropped_after_its_log_gives_it_its_settings(tab):
    (key,) = tab.add({"config.toml": CONFIG}).json["added"]
    assert tab.names() == ["North"]
    assert tab.results(key)["settings"]["exclude_cycles"] == [2]


def test_a_log_that_the_config_does_not_list_takes_its_defaults_and_other_files_are_named():
    tab = Tab()
    files = {
        "config.toml": b"mlvss = 2",
        "raw/b.csv": plain_log(),
        "raw/photo.jpg": b"\xff",
        "key.csv": b"1,2",
    }
    assert tab.add({"lab.zip": zipped(files)}).json["notices"] == [
        "These are not logs, and were not read: photo.jpg."
    ]
    assert [entry["details"]["mlvss"] for entry in tab.view()["experiments"]] == ["2"]


def test_a_missing_log_is_named_and_the_rest_opens():
    tab, second = Tab(), b'[[experiment]]\nfiles = ["raw/gone.csv"]'
    assert "Run.csv" in tab.add({"config.toml": CONFIG}).json["error"]
    (notice,) = tab.add({"config.toml": CONFIG + second, "run.csv": plain_log()}).json["notices"]
    assert "gone.csv" in notice
    assert tab.names() == ["North"]


def test_a_plant_file_of_the_first_release_opens():
    stored = (Path(__file__).parents[1] / "stored" / "version-1" / "plant.toml").read_bytes()
    tab = Tab()
    assert tab.add({"plant.toml": stored}).json["plant"]
    assert "Required anoxic volume" in tab.get("sizing").json["html"]


@pytest.fixture(scope="module")
def opened_paths():
    """Every path that this process opens from now on."""
    paths = []
    sys.addaudithook(lambda event, given: event == "open" and paths and paths.append(str(given[0])))
    yield paths
    paths.clear()


@pytest.mark.parametrize("setting", ["files", "literature", "lab_file", "lab_samples", "raw", "out"])
def test_an_uploaded_config_reaches_no_file_of_the_computer(tmp_path, setting, opened_paths):
    private = tmp_path / "private" / "secret.csv"
    private.parent.mkdir()
    private.write_bytes(plain_log() if setting in ("files", "raw") else LITERATURE)
    tab, opened_paths[:] = Tab(), ["watching"]
    for path in (private.as_posix(), "private/secret.csv", "../private/secret.csv"):
        line = f'{setting} = "{path.removesuffix("/secret.csv") if setting in ("raw", "out") else path}"\n'
        listed = '[[experiment]]\nfiles = "run.csv"\n'
        for config in [f"[[experiment]]\n{line}"] if setting == "files" else [line, line + listed]:
            files = {
                "config.toml": config,
                "run.csv": b"t\n1",
                "../private/new.csv": b"",
                f"{private}.new": b"",
            }
            assert tab.add({"work.zip": zipped(files)}).status_code in (200, 422)
    assert [path for path in opened_paths if "private" in Path(path).parts[-2:]] == []
    assert private.read_bytes() and str(private) in opened_paths  # it would have been seen
    assert list(private.parent.iterdir()) == [private]
    assert "secret.csv" not in {name for entry in tab.view()["experiments"] for name in entry["files"]}


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"config.toml": b"mlvss = "}, "not valid TOML"),
        ({"config.toml": b"mlvs = 2"}, 'Did you mean "mlvss"'),
        ({"config.toml": b"version = 2"}, "newer"),
        ({"plant.toml": b'method = "rates"\nflw = 2'}, 'Did you mean "flow"'),
        ({"work.zip": zipped({"config.toml": CONFIG, "raw/run.csv": 60_000 * b"0"})}, "at most"),
    ],
)
def test_what_cannot_be_opened_says_why_and_keeps_the_work(tab, files, cause, monkeypatch):
    monkeypatch.setattr(tabs, "MAX_TAB_BYTES", 50_000)
    before = tab.view()
    assert cause in tab.add(files).json["error"]
    assert tab.view() == before


def test_work_that_is_opened_twice_is_two_copies():
    tab = Tab()
    tab.post("cells", rows=hand_samples())
    tab.add({"sludgerate.zip": tab.get("folder.zip").data})
    tab.edit("cells", key=2, rows=hand_samples()[:-1])
    again = tab.reopened()
    assert again.names() == ["Pasted values", "Pasted values (2)"]
    assert [len(again.view(experiment=key)["current"]["cells"]) for key in (1, 2)] == [13, 12]
