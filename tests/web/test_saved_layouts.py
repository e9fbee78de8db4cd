"""Saved work keeps the layout by which each experiment was read."""

import tomllib

import pytest
from pytest import approx

from sludgerate.ingest import reader
from tests.drawn import NH4, NO3, TIME, three_cycles
from tests.web.client import Tab, apart_from_reading
from tests.web.logs import csv, falling, text, workbook

PLANTS = [[plant, *row] for plant, slope in (("North", 6), ("South", 12)) for row in falling(slope)]
CYCLES = three_cycles()
LAB = [[TIME, NO3], *([minutes, round(1.1 * CYCLES[NO3][minutes], 2)] for minutes in (5, 20, 35, 70, 100))]


def labelled(tab):
    tab.add({"plants.csv": text([["Plant", TIME, NO3], *PLANTS])})


def joined(tab):
    labelled(tab)
    tab.type(select="all")


def merged(tab):
    tab.add({"b.csv": csv(CYCLES[[TIME, NO3]]), "a.csv": csv(CYCLES[[TIME, NH4]])}, merge="on")


def renamed(tab):
    for slope in (6, 12):
        tab.add({"run.csv": text([["MLVSS 2.5 g/L"], [TIME, NO3], *falling(slope)])})


def with_hints(tab):
    tab.add({"run.csv": text([["t", "x"], *falling(6)])})
    tab.edit("reading", values={"columns": {"time": 1, "no3": 2}, "time_unit": "min", "decimal": "."})


def with_lab_sheet(tab):
    tab.add({"run.xlsx": workbook({"Log": [list(CYCLES), *CYCLES.to_numpy().tolist()], "Lab": LAB})})
    for key in range(len(tab.names()), 1, -1):
        tab.post(f"experiments/{key}/remove")
    assert tab.type(select="", lab_sheet="Lab") == {}
    assert tab.results()["summary"]["Nr"]["mean"] == approx(13.2, rel=0.05)


def results(tab):
    return [tab.results(entry["key"]) for entry in tab.view()["experiments"]]


@pytest.mark.parametrize("begin", [labelled, joined, merged, renamed, with_hints, with_lab_sheet])
def test_the_commands_follow_the_saved_layouts_and_the_page_proposes_them_again(begin):
    tab = Tab()
    begin(tab)
    assert all(
        "block" in entry["layout"] for entry in tomllib.loads(tab.get("config.toml").text)["experiment"]
    )
    assert apart_from_reading(tab.analysed_by_the_command()) == apart_from_reading(results(tab))
    assert results(tab.reopened()) == results(tab)


def test_the_doubts_of_a_proposal_return_with_the_work():
    tab = Tab()
    tab.add({"run.csv": csv(CYCLES.rename(columns={NH4: "Xyz (mg/L)"}))})
    assert "Xyz" in " ".join(tab.reopened().view()["current"]["result"]["warnings"])


def test_a_version_that_guesses_otherwise_reads_saved_work_as_before(tab, monkeypatch):
    read_logs = reader.read_logs

    def otherwise(source, settings):
        guess = {} if settings.layout else {"units": {"no3": "mg NO3/L"}}
        return read_logs(source, settings.model_copy(update=guess))

    monkeypatch.setattr(reader, "read_logs", otherwise)
    again = tab.reopened()
    assert again.results()["summary"] == tab.results()["summary"]
    assert again.results()["settings"]["layout"]


def test_typed_cells_are_read_afresh_when_they_change_after_opening():
    tab, rows = Tab(), [[TIME, NO3], *([str(cell) for cell in row] for row in falling(6))]
    tab.post("cells", rows=rows)
    changed = tab.reopened().edit("cells", rows=[row[::-1] for row in rows])
    assert changed["summary"]["DNr-1"]["mean"] == approx(6, rel=0.03)


def test_a_layout_that_was_pointed_out_is_saved_and_kept():
    tab = Tab()
    labelled(tab)
    tab.point("last", "B10")
    assert tab.analysed_by_the_command()[0] == tab.results()
    assert results(tab.reopened()) == results(tab)


def test_settings_that_a_layout_silences_are_explained_in_the_terms_of_the_page():
    config = b'[[experiment]]\nfiles = "run.csv"\ntime_unit = "h"\n[[experiment.layout.block]]\n'
    config += b'time = { cells = "A2:A", format = "min" }\nno3 = "B"'
    tab = Tab()
    tab.add({"config.toml": config, "run.csv": text([[TIME, NO3], *falling(6)])})
    (warning,) = [line for line in tab.view()["current"]["result"]["warnings"] if "time_unit" in line]
    assert "Forget my choices" in warning
