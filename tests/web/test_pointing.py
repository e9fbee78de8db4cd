"""Correcting a reading by pointing at cells, through the requests that the page makes."""

import pytest
from pytest import approx

from tests.drawn import NH4, NO3, TIME, TRUTH, three_cycles
from tests.web.client import Tab
from tests.web.logs import HEADERS, csv, falling, text, unnamed_log, workbook


def tab_with(rows):
    tab = Tab()
    tab.add({"run.csv": text(rows)})
    return tab


def layout(tab, key=1):
    return tab.results(key)["settings"]["layout"]


def rate(tab, key=1):
    return tab.results(key)["summary"]["DNr-1"]["mean"]


def targets(tab, **query):
    return {one["target"]: one for one in tab.sheet(**query)["targets"]}


def test_the_sheet_marks_the_times_each_series_and_the_stated_cells():
    tab = tab_with([["MLVSS (mg/L)", 2500], ["Temperature (°C)", 18], [], [TIME, NO3], *falling(6)])
    sheet = tab.sheet()
    marked = {cell: mark["name"] for cell, mark in sheet["marks"].items()}
    assert marked == {"B1": "MLVSS", "B2": "Temperature"} | {
        f"{letter}{row}": name for letter, name in (("A", "Time"), ("B", "Nitrate")) for row in range(5, 17)
    }
    assert sheet["cells"][3] == [TIME, NO3]
    stated = tab.view()["current"]["from_file"]
    assert [stated[key]["origin"] for key in ("mlvss", "temperature")] == ["From cell B1", "From cell B2"]


def test_any_part_of_a_long_sheet_is_sent_by_itself(tab):
    sheet = tab.sheet(cell="c 250")
    assert (sheet["top"], len(sheet["cells"]), sheet["at"]) == (200, 100, [249, 2])
    assert sheet["marks"]["A250"]["target"] == "time"
    assert tab.sheet(cell="ZZ99999")["at"] == [349, 2]
    assert tab.sheet(cell="nonsense!")["at"] == [0, 0]


def test_a_refused_file_is_read_by_pointing_and_each_click_is_one_step_of_undo():
    tab = Tab()
    tab.add({"run.csv": unnamed_log()})
    assert [key for key, one in targets(tab).items() if one["enabled"]] == ["time", "time-across"]
    tab.point("time", "A40")
    assert (targets(tab)["time"]["place"], targets(tab)["time"]["chosen"]) == ("A2:A", "min")
    assert tab.results() is None
    tab.point("nh4", "B1")
    tab.point("no3", "C9")
    assert targets(tab)["no3"]["options"][0] == ["", "mg N/L ?"]
    assert "4.4 times" in " ".join(tab.view()["current"]["result"]["warnings"])
    tab.point("no3", choice="mg/L as NO3")
    assert tab.results()["summary"]["Nr"]["mean"] == approx(TRUTH["Nr"], rel=0.05)
    assert layout(tab)["block"][0]["expect"] == {"A1": "Time", "B1": "Channel A", "C1": "Channel B"}
    assert tab.post("undo").json["pane"] == "data"
    assert tab.post("undo").json["what"] == "Undone: Nitrate = C9"
    assert "no3" not in layout(tab)["block"][0]


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize("headers", [[], [HEADERS]], ids=["no headers", "unknown words"])
def test_any_rectangle_can_be_read(headers, across):
    rows = [*headers, *falling(6)]
    tab = tab_with(zip(*rows, strict=True) if across else rows)
    tab.point(*(("time-across", "C1") if across else ("time", "A3")))
    tab.point("no3", "C2" if across else "B3")
    assert rate(tab) == approx(6, rel=0.03)
    tab.point("time-across" if across else "time", choice="h")
    assert tab.view()["current"]["result"]["duration_min"] == 55 * 60


def test_a_series_that_moves_leaves_its_header_and_its_status_behind():
    rows = [[minutes, value, "OK", 2 * value] for minutes, value in falling(6)]
    tab = tab_with([[TIME, NO3, "Status", "Second (mg N/L)"], *rows])
    tab.point("no3", "D1")
    (block,) = layout(tab)["block"]
    assert block["no3"] == {"at": "D", "unit": "mg/L as N"}
    assert block["expect"] == {"A1": TIME, "D1": "Second (mg N/L)"}
    assert rate(tab) == approx(12, rel=0.03)


def test_a_column_is_one_measurement_and_a_measurement_can_be_removed(tab):
    tab.point("nh4", "B2")
    assert "no3" not in layout(tab)["block"][0]
    assert tab.try_point("nh4").status_code == 422
    tab.point("no3", "C2")
    tab.point("nh4")
    assert layout(tab)["block"][0]["expect"] == {"A1": TIME, "C1": NH4}
    roles = {role["role"]: role["column"] for role in tab.get("experiments/1/columns").json["roles"]}
    assert (roles["no3"], roles["nh4"]) == (3, None)


def test_the_rows_of_a_block_are_set_and_freed():
    tab = tab_with([[TIME, NO3], *falling(6)])
    tab.point("first", "B4")
    tab.point("last", "B11")
    assert layout(tab)["block"][0]["time"]["cells"] == "A4:A11"
    assert layout(tab)["block"][0]["expect"] == {"A1": TIME, "B1": NO3}
    tab.point("last")
    assert tab.view()["current"]["result"]["duration_min"] == 45


def test_dates_in_a_column_of_their_own_are_pointed_at():
    rows = [["03/04/2026", f"9:{minutes:02}", value] for minutes, value in falling(6)]
    tab = tab_with([["päivä", "kello", "x"], *rows])
    for target, cell in (("time", "B2"), ("no3", "C2"), ("date", "A2")):
        tab.point(target, cell)
    assert targets(tab)["date"]["chosen"] == "day-first"
    tab.point("date", choice="month-first")
    assert "4 Mar 2026" in tab.view()["current"]["cycle"]["began"]


def test_in_a_long_table_the_row_says_which_values_are_meant():
    rows = [[minutes, name, k * value] for minutes, value in falling(6) for name, k in ((NO3, 1), ("X", 2))]
    tab = tab_with([[TIME, "Parameter", "Value"], *rows, *([5 * step, NH4, 3] for step in range(12))])
    tab.point("no3", "C3")
    assert rate(tab) == approx(12, rel=0.03)
    assert layout(tab)["block"][0]["nh4"]["where"] == {"B": NH4}


STACKED = [HEADERS, *falling(6), [], HEADERS, *falling(12)]
BESIDE = [[*one, "", *other] for one, other in zip(STACKED[:13], STACKED[14:], strict=True)]


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"One": STACKED}, {"cell": "A16"}),
        ({"One": BESIDE}, {"cell": "D1"}),
        ({"One": STACKED[:13], "Two": STACKED[14:]}, {"cell": "A2", "sheet": "Two"}),
        ({"One": [*STACKED[:13], *STACKED[15:]]}, {"cell": "A14"}),
    ],
    ids=["under it", "beside it", "on another sheet", "with no gap"],
)
def test_another_block_is_a_cycle_or_an_experiment(sheets, place):
    tab = Tab()
    tab.add({"run.xlsx": workbook(sheets)})
    tab.point("time", "A2")
    tab.point("no3", "B2")
    tab.point("block", **place)
    assert [cycle["rates"]["DNr-1"]["rate"] for cycle in tab.results()["cycles"]] == approx([6, 12], rel=0.03)
    tab.point("block", block=1)
    assert len(tab.results()["cycles"]) == 1
    tab.post("undo"), tab.post("undo")
    assert tab.point("experiment", **place) == {"added": [2]}
    for opened in (tab, tab.reopened()):
        assert opened.names() == ["run", "run (2)"]
        assert [rate(opened, key) for key in (1, 2)] == approx([6, 12], rel=0.03)
    tab.post("undo")
    assert tab.names() == ["run"]


def test_a_block_with_its_own_times_can_be_at_the_same_time():
    frame = three_cycles()
    tab = tab_with(frame.assign(again=frame[TIME])[[TIME, NO3, "again", NH4]].to_numpy())
    for target, cell in (("time", "A1"), ("no3", "B1"), ("block", "C1")):
        tab.point(target, cell)
    tab.point("nh4", "D1", block=1)
    tab.point("block", choice="alongside", block=1)
    assert tab.view()["current"]["result"]["duration_min"] == 348
    assert tab.results()["summary"]["AUR"]["mean"] == approx(TRUTH["AUR"], rel=0.05)


def test_stated_cells_replace_what_was_typed_and_are_named_in_their_fields():
    notes = [["liete", 2500], ["lämpö", "64.4 °F"], ["annos", 500, "µg/L"]]
    tab = Tab()
    tab.add({"run.xlsx": workbook({"Log": [[TIME, NO3], *falling(6)], "Notes": notes})})
    tab.type(mlvss="4")
    for row, key in enumerate(("mlvss", "temperature", "dose_mg_l"), 1):
        tab.point(f"stated-{key}", f"B{row}", sheet="Notes")
    assert tab.view()["current"]["from_file"] == {
        "mlvss": {"text": "2.5", "origin": "From cell Notes!B1"},
        "temperature": {"text": "18", "origin": "From cell Notes!B2"},
        "dose_mg_l": {"text": "0.5", "origin": "From cell Notes!B3"},
    }
    assert layout(tab)["stated"]["mlvss"] == {
        "cell": "Notes!B1",
        "unit": "mg/L",
        "expect": {"Notes!A1": "liete"},
    }
    assert tab.sheet(file=1, sheet="Notes")["marks"].keys() == {"B1", "B2", "B3"}
    tab.point("stated-mlvss")
    assert tab.view()["current"]["result"]["wants_mlvss"]


def test_a_stated_cell_stays_on_its_sheet_when_the_times_leave_it():
    tab = Tab()
    sheets = {"One": [["MLVSS (g/L)", 2], [TIME, NO3], *falling(6)], "Two": [HEADERS, *falling(12)]}
    tab.add({"run.xlsx": workbook(sheets)})
    tab.point("time", "A2", sheet="Two")
    assert rate(tab) == approx(6, rel=0.03)
    tab.point("no3", "B2", sheet="Two")
    assert tab.results()["summary"]["DNr-1"]["specific_mean"] == approx(12 / 2, rel=0.03)


@pytest.mark.parametrize(
    ("target", "cell", "cause"),
    [
        ("time", "C3", "no times"),
        ("time-across", "Z99", "no times"),
        ("no3", "A3", "among the times"),
        ("nh4", "C3", "no values"),
        ("nh4", "Z3", "no values"),
        ("nh4", "D3", "not a concentration"),
        ("date", "B3", "not among dates"),
        ("last", "A1", "two samples"),
        ("stated-mlvss", "C3", "one number"),
        ("stated-temperature", "Z99", "one number"),
        ("experiment", "A2", "already starts"),
        ("block", None, "needs one block"),
    ],
)
def test_a_click_that_cannot_be_meant_is_refused_and_changes_nothing(target, cell, cause):
    tab = tab_with([[TIME, NO3, "Who", "E (mV)"], *([*row, "Anna", 120] for row in falling(6))])
    before = tab.view()
    assert cause in tab.try_point(target, cell).json["reason"]
    assert tab.view() == before


def test_corrections_stay_with_the_same_record_and_go_only_when_asked():
    tab = Tab()
    tab.add({"run.csv": csv(three_cycles().assign(x=7.2))})
    tab.edit("slopes", cycle=1, count=2)
    tab.point("ph", "D2", ask=True)
    assert tab.try_point("first", "A130", ask=True).json["code"] == "drops-corrections"
    assert tab.results()["settings"]["cycle"] == [{"number": 1, "slopes": 2}]
    tab.point("first", "A130")
    assert "cycle" not in tab.results()["settings"]


def test_pointing_and_the_choices_for_a_whole_file_replace_each_other(tab):
    tab.edit("reading", values={"units": {"no3": "mg NO3/L"}})
    tab.point("nh4")
    assert layout(tab)["block"][0]["no3"]["unit"] == "mg/L as NO3"
    assert "layout-first" not in [note["code"] for note in tab.results()["warnings"]]
    assert tab.edit("reading", values={})["summary"]["AUR"]
    assert "layout" not in tab.results()["settings"]


def test_typed_cells_may_grow_under_a_layout_and_a_changed_header_is_named():
    tab, rows = Tab(), [[str(cell) for cell in row] for row in STACKED]
    tab.post("cells", rows=rows[:-2])
    tab.point("time", "A2")
    tab.point("no3", "B2")
    tab.point("experiment", "A16")
    tab = tab.reopened()
    tab.edit("cells", rows=rows)
    assert tab.view(experiment=2)["current"]["result"]["duration_min"] == 55
    tab.edit("cells", rows=[["aika", "other"], *rows[1:]])
    error = tab.view()["current"]["error"]
    assert "Cell B1" in error and "Columns and units" in error and "config.toml" not in error
    tab.point("no3", "B1")
    assert rate(tab) == approx(6, rel=0.03)


def test_selecting_another_label_leaves_the_layout_of_the_first():
    rows = [[plant, *row] for plant, slope in (("North", 6), ("South", 12)) for row in falling(slope)]
    tab = tab_with([["Plant", TIME, NO3], *rows])
    tab.point("no3", choice="mg/L as N")
    assert layout(tab)["label"] == "North"
    assert tab.type(select="South") == {}
    assert rate(tab) == approx(12, rel=0.03)
