"""Files going in and coming out."""

import tempfile
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from sludgerate.web import tabs
from sludgerate.web.examples import EXAMPLE_SETS
from sludgerate.web.uploads import received
from tests.drawn import NH4, NO3, TIME, TRUTH, rates, three_cycles
from tests.web.client import Tab, apart_from_reading
from tests.web.logs import MARKUP, csv, plain_log, unnamed_log


def files_of(tab):
    return [entry["files"] for entry in tab.view()["experiments"]]


def sensor_files():
    frame = three_cycles()
    frame["Date"] = pd.Timestamp("2026-03-20 09:00") + pd.to_timedelta(frame[TIME], "min")
    return {"ammonium.csv": csv(frame[["Date", NH4]]), "nitrate.csv": csv(frame[["Date", NO3]])}


def test_the_files_of_two_sensors_make_one_experiment():
    tab = Tab()
    tab.add(sensor_files() | {"other.csv": plain_log(1)})
    assert files_of(tab) == [["ammonium.csv", "nitrate.csv"], ["other.csv"]]
    assert rates(tab.results()["cycles"][1]) == approx(TRUTH, rel=0.05)


def test_parts_are_joined_on_request():
    tab, frame = Tab(), three_cycles()
    frame.insert(0, "Date", pd.Timestamp("2026-03-20 09:00") + pd.to_timedelta(frame.pop(TIME), "min"))
    tab.add({"morning.csv": csv(frame[:150]), "noon.csv": csv(frame[150:])}, merge="yes")
    assert len(tab.results()["cycles"]) == 3


def test_a_refused_file_is_named_plainly_and_does_not_stop_the_others():
    tab = Tab()
    tab.add({"empty.csv": b"", "run.csv": plain_log()})
    errors = [entry["error"] for entry in tab.view()["experiments"]]
    assert errors[0].startswith("empty.csv: ")
    assert errors[1] is None
    assert tab.get("experiments/1/columns").json["tables"] == []
    assert tab.try_edit("reset-all").json["error"] == errors[0]


def test_doubts_about_a_file_are_answered_one_after_another():
    tab = Tab()
    tab.add({"run.csv": unnamed_log()})
    offered = tab.get("experiments/1/columns").json
    assert offered["tables"][0]["rows"][0] == ["Time", "Channel A", "Channel B"]
    choices = {"columns": {"nh4": 2, "no3": 3}, "units": {"no3": "mg NO3/L"}}
    assert tab.edit("reading", values=choices) is None
    assert "unit of elapsed time" in tab.view()["current"]["error"]
    roles = {role["role"]: role for role in tab.get("experiments/1/columns").json["roles"]}
    assert (roles["no3"]["column"], roles["no3"]["unit"]) == (3, "mg NO3/L")
    results = tab.edit("reading", values=choices | {"time_unit": "min"})
    assert rates(results["cycles"][1]) == approx(TRUTH, rel=0.05)


def test_every_unit_on_offer_is_understood():
    tab = Tab()
    tab.add({"run.csv": csv(three_cycles()[[TIME, NO3]].rename(columns={NO3: "A"}))})
    units = next(
        role["units"] for role in tab.get("experiments/1/columns").json["roles"] if role["role"] == "no3"
    )
    to_nitrogen = {"mg N/L": 1, "mg NO3/L": 14.007 / 62.004, "µg N/L": 0.001, "mmol/L": 14.007}
    for unit in units:
        results = tab.edit("reading", values={"columns": {"no3": 2}, "units": {"no3": unit}})
        highest = max(tab.get("experiments/1/chart", start=0, end=400).json["signals"][0]["kept"]["y"])
        assert highest == approx(10 * to_nitrogen[unit], rel=0.05)
        assert results["settings"]["units"] == {"no3": unit}


def test_the_page_never_chooses_between_two_probes():
    tab, frame = Tab(), three_cycles()
    frame[f"{NO3} "] = three_cycles(seed=1)[NO3] * 0.7
    tab.add({"run.csv": csv(frame)})
    form = tab.get("experiments/1/columns").json
    assert {role["role"]: role["column"] for role in form["roles"]}["no3"] is None
    assert form["faults"] == {"positions": [2, 4], "controls": ["column no3"]}


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ("../../up.csv", "up.csv"),
        ("C:\\Users\\a\\run.csv", "run.csv"),
        ("..", "_"),
        ("", "_"),
        ("nul.csv", "_nul.csv"),
        ("a:b\nc.csv", "a_b_c.csv"),
        ("Δοκιμή 1.5.xlsx", "Δοκιμή 1.5.xlsx"),
        ("🧪" * 300 + ".csv", "🧪" * 50 + ".csv"),
    ],
)
def test_a_sent_name_becomes_one_safe_name(sent, kept):
    assert received(sent, b"", []).name == kept


def test_no_file_stays_on_the_disk(tmp_path, monkeypatch):
    temporary = tmp_path / "deep" / "temporary"
    temporary.mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    tab = Tab()
    tab.add({"../../up.csv": plain_log(), "unclear.csv": unnamed_log()})
    assert (
        tab.get("experiments/2/columns").status_code
        == tab.get("experiments/1/report.xlsx").status_code
        == 200
    )
    assert sorted(tmp_path.rglob("*")) == [temporary.parent, temporary]


def test_limits_refuse_an_upload_and_keep_the_work(tab, monkeypatch):
    monkeypatch.setattr(tabs, "MAX_TAB_FILES", 1)
    assert "at most 1 files" in tab.add({"second.csv": plain_log(1)}).json["error"]
    tab.app.config["MAX_CONTENT_LENGTH"] = 1000
    response = tab.add({"second.csv": plain_log(1)})
    assert (response.status_code, "250 MB" in response.json["error"]) == (413, True)
    assert files_of(tab) == [["run.csv"]]


def test_the_command_line_repeats_every_experiment_of_the_downloaded_folder(tab):
    tab.add({"RUN.csv": unnamed_log(), "empty.csv": b""})
    tab.add(sensor_files())
    reading = {"columns": {"nh4": "Channel A", "no3": 3}, "units": {"no3": "mg NO3/L"}, "time_unit": "min"}
    tab.edit("reading", key=2, values=reading)
    tab.edit("details", values={"mlvss": "2345 mg/L", "plant": MARKUP + '"\\\n', "carbon": "none"})
    tab.edit("exclude-stretch", start=90, end=98)
    tab.edit("move", cycle=2, handle="corner_2", to=195.55555)
    tab.edit("move", cycle=2, handle="end_min", to=229)
    tab.edit("exclude-cycle", key=4, cycle=1, excluded=True)
    tab.post("title-page", students="Α. Β, Γ. Δ", questions=False)
    printed = tab.analysed_by_the_command()
    assert Path("config.toml").read_bytes() == tab.get("config.toml").data
    assert apart_from_reading(printed) == apart_from_reading([tab.results(key) for key in (1, 2, 4)])


@pytest.mark.parametrize(
    ("ending", "start"),
    [
        ("report.html", b"<!DOCTYPE"),
        ("report.docx", b"PK"),
        ("report.xlsx", b"PK"),
        ("rates.csv", b"cycle,name"),
    ],
)
def test_each_format_is_named_after_the_experiment_but_never_as_its_log(tab, ending, start):
    tab.edit("details", values={"name": "a/b"})
    response = tab.get(f"experiments/1/report{Path(ending).suffix}")
    assert response.data.startswith(start)
    assert response.headers["Content-Disposition"] == f"attachment; filename=a_b-{ending}"


@pytest.mark.parametrize("name", EXAMPLE_SETS)
def test_each_example_gives_specific_rates(name):
    tab = Tab()
    added = tab.post(f"examples/{name}").json["added"]
    assert len(added) == (4 if name == "doses" else len(EXAMPLE_SETS[name].files))
    rate = "DNr-1" if name == "plant-log" else "DNr-2"
    assert all(tab.results(key)["summary"][rate]["specific_mean"] > 0 for key in added)
