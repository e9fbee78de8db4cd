"""A layout reads what it says, still fits a log that has grown, and names the cell that does not fit."""

import json
import tomllib
from datetime import date

import numpy as np
import pytest
from typer.testing import CliRunner

import sludgerate
from sludgerate.cli import app
from sludgerate.errors import InputError
from sludgerate.settings.loading import validated
from sludgerate.settings.schema import Settings
from tests.ingest.logs import (
    ELAPSED,
    HEADER,
    MINUTES,
    NH4,
    NO3,
    STAMPS,
    assert_is_the_log,
    codes,
    read,
    refusal,
    rows,
    wtw_block,
)
from tests.ingest.propose.labelled import SEVERAL
from tests.ingest.propose.test_experiments import CYCLES
from tests.ingest.reactors import NITRATE, block, experiments, long_table, record
from tests.ingest.tables.test_arrangements import LAYOUTS, PARTS
from tests.ingest.tables.test_vendors import IQ_FORMS

DOWN = {"block": [{"time": {"cells": "A2:A", "format": "min"}, "nh4": "B", "no3": "C"}]}
FINNISH = [["Aika", "Typpi 1", "Typpi 2"], *rows(MINUTES)]
ALL_FILES = {name: content for name, (content, _) in SEVERAL.items()} | CYCLES | LAYOUTS | PARTS | IQ_FORMS


def with_block(**keys):
    return {"block": [DOWN["block"][0] | keys]}


def numbers(log):
    channels = {role: (own.minutes.tolist(), own.values.tolist()) for role, own in log.channels.items()}
    return channels, log.joins_min, log.started, {key: own.value for key, own in log.stated.items()}


@pytest.mark.parametrize("name", ALL_FILES)
def test_a_proposed_layout_survives_json_and_reads_the_same_numbers(name, laid_out):
    path = laid_out(ALL_FILES[name])
    for label, log in experiments(path).items():
        again = read(path, layout=json.loads(json.dumps(log.layout.plain())))
        assert (again.label, numbers(again)) == (label, numbers(log))


def test_a_sheet_in_an_unknown_language(saved):
    path = saved(FINNISH)
    assert "No column is known" in refusal(path)
    assert_is_the_log(read(path, layout=DOWN))


def test_time_across_a_sheet_with_no_headers(saved):
    path = saved([[], *([None, *column] for column in zip(*rows(MINUTES), strict=True))])
    layout = {"block": {"time": {"cells": "B2:2", "format": "min"}, "nh4": 3, "no3": 4}}
    assert_is_the_log(read(path, layout=layout))


def test_only_the_range_and_the_rows_that_are_named(text):
    table = [[*row, "x" if row[0] % 2 else "y"] for row in rows(MINUTES)]
    time = {"cells": "A11:A20", "format": "min"}
    log = read(text(table), layout=with_block(time=time, where={"D": "X"}))
    assert log.channels["no3"].values.tolist() == NO3[11:20:2]


def test_units_words_and_duplicates(text):
    table = [
        [t, a * 1000, b * 62.004 / 14.007, b * 62.004 / 14.007 + 0.8854, "päällä" if t < 30 else "pois"]
        for t, a, b in rows(MINUTES)
    ]
    series = {
        "nh4": {"at": "B", "unit": "µg/L"},
        "no3": {"at": ["C", "D"], "unit": "mg/L as NO3"},
        "aeration": {"at": "E", "words": {"päällä": 1, "pois": 0}},
    }
    log = read(text([["?"], *table]), layout=with_block(**series))
    np.testing.assert_allclose(log.channels["nh4"].values, NH4)
    np.testing.assert_allclose(log.channels["no3"].values, np.array(NO3) + 0.1, atol=1e-4)
    assert log.channels["aeration"].values.tolist() == [1] * 30 + [0] * 210


def test_cells_that_state_the_conditions(workbook):
    notes = [["Liete", "2.600 mg/L"], ["Lämpö", 57.2], ["Annos", "noin 5"], ["Päivä", date(2026, 4, 3)]]
    stated = {
        "mlvss": "Tiedot!B1",
        "temperature": {"cell": "Tiedot!B2", "unit": "°F"},
        "dose_mg_l": "Tiedot!B3",
        "date": "Tiedot!B4",
    }
    path = workbook({"Tiedot": notes, "Mittaus": FINNISH})
    log = read(path, layout=with_block(sheet="Mittaus") | {"stated": stated})
    assert numbers(log)[3] == {
        "mlvss": pytest.approx(2.6),
        "temperature": pytest.approx(14),
        "dose_mg_l": 5,
        "date": date(2026, 4, 3),
    }
    assert log.stated["mlvss"].cells == "Tiedot!B1"


@pytest.mark.parametrize(
    "note",
    [
        "Biomass 2.6 g VSS/L, bath 20±1 °C",
        "Group 4 at 68 °F with 2600 mg/L",
        "3/4/2026; 20 °C; 2,6 ± 0,1 g/L",
    ],
)
def test_a_cell_with_several_numbers_gives_the_one_whose_unit_fits(note, text):
    layout = with_block(time={"cells": "A3:A", "format": "min"}) | {
        "stated": {"mlvss": "A1", "temperature": "A1"}
    }
    stated = read(text([[note], *FINNISH], separator="\t"), layout=layout).stated
    assert [stated[key].value for key in ("mlvss", "temperature")] == pytest.approx([2.6, 20])


@pytest.mark.parametrize("note", ["MLSS 3.5 g/L and MLVSS 2.6 g/L", "2-3 g/L"])
def test_a_cell_with_two_fitting_numbers_is_refused(note, text):
    layout = with_block(time={"cells": "A3:A", "format": "min"}) | {"stated": {"mlvss": "A1"}}
    assert "Cell A1 holds" in refusal(text([[note], *FINNISH]), layout=layout)


def test_a_layout_keeps_its_doubts(text):
    path = text([["Time (min)", "NH4-N", "NO3 (mg/L)"], *rows(MINUTES)])
    assert codes(read(path, layout=read(path).layout)) == {"unit-assumed"}


GROWING = {
    "plain": lambda count: [HEADER, *rows()[:count]],
    "results below": lambda count: [ELAPSED, *rows(MINUTES)[:count], [], ["Cycle", "Nr"], [1, 13], [2, 12]],
    "a last remark": lambda count: [ELAPSED, *rows(MINUTES)[:100], ["paused"], *rows(MINUTES)[100:count]],
    "a block for each sensor": lambda count: (
        wtw_block(1, "VARiON+A", "NH4-N", NH4[:count], STAMPS[:count])
        + wtw_block(2, "VARiON+N", "NO3-N", NO3[:count], STAMPS[:count])
    ),
    "long": lambda count: LAYOUTS["long"][: 2 * count + 1],
    "across": lambda count: [list(own) for own in zip(ELAPSED, *rows(MINUTES)[:count], strict=True)],
}


@pytest.mark.parametrize("name", GROWING)
def test_a_layout_still_fits_when_rows_are_added(name, saved):
    layout = read(saved(GROWING[name](100))).layout
    assert_is_the_log(read(saved(GROWING[name](240)), layout=layout))


def test_a_further_cycle_is_read_and_a_further_experiment_is_not(text):
    layout = read(text(long_table("Cycle", 1, 2))).layout
    assert read(text(long_table("Cycle", 1, 2, 3)), layout=layout).joins_min == (120, 240)
    layout = experiments(text(long_table("Plant", "East", "West")))["West"].layout
    log = read(text(long_table("Plant", "East", "West", "North")), layout=layout)
    assert log.channels["no3"].values.tolist() == NITRATE[1]


TWO_BLOCKS = [*block(0, "East"), *block(1, "West")]


@pytest.mark.parametrize(
    ("before", "after", "cell"),
    [
        (block(0), [[ELAPSED[0], *ELAPSED[:0:-1]], *record(0)], "B1"),
        (block(0), [[None, *row] for row in block(0)], "A1"),
        (block(0), [*block(0), [ELAPSED[0], "DO", "NH4-N"], *record(1)], "B26"),
        (block(0, ["MLVSS", 2.6]), block(0, ["MLVSS", 3.1]), "B1"),
        (block(0), [ELAPSED], "A2"),
        (TWO_BLOCKS, [*TWO_BLOCKS, *block(2, "North")], "A53"),
        (TWO_BLOCKS, [*block(0, "East"), *block(1, "South")], "A27"),
    ],
)
def test_a_layout_that_no_longer_fits_names_the_cell(before, after, cell, text):
    layout = list(experiments(text(before)).values())[-1].layout
    assert f"Cell {cell} holds" in refusal(text(after), layout=layout)


def test_a_block_whose_header_changed_does_not_move_to_another_with_the_old_header(text):
    expect = {f"{letter}26": header for letter, header in zip("ABC", ELAPSED, strict=True)}
    layout = with_block(time={"cells": "A27:A", "format": "min"}, expect=expect)
    assert read(text([*block(0), *block(1)]), layout=layout).channels["no3"].values.tolist() == NITRATE[1]
    changed = [*block(0), [*ELAPSED[:2], "NO2-N"], *record(1)]
    assert "Cell C26 holds" in refusal(text(changed), layout=layout)


@pytest.mark.parametrize(
    ("layout", "says"),
    [
        (with_block(no3="F"), 'Cell F2 holds "", where the layout expects a number'),
        (with_block(time={"cells": "A2:A", "format": "unix"}), 'Cell A2 holds "0"'),
        (with_block(no3={"at": "C", "unit": "g/L"}), "Cell C2 holds"),
        (with_block(no3={"at": "C", "unit": "mV"}), "not a known unit"),
        (with_block(where={"B": "North"}), "Cell B2 holds"),
        (with_block(until={"A": "End"}), "Cell A242 holds"),
        (with_block(file=2), "2 files or more"),
        (DOWN | {"stated": {"mlvss": "A1"}}, 'Cell A1 holds "Aika"'),
        (DOWN | {"stated": {"mlvss": {"value": 2600}}}, "layout.stated.mlvss cannot be"),
    ],
)
def test_a_mistaken_layout_is_refused(layout, says, text):
    assert says in refusal(text(FINNISH), layout=layout)


def test_dates_are_not_read_without_their_order(text):
    path = text([["?"], *rows(f"{stamp:%d/%m/%Y %H:%M}" for stamp in STAMPS)])
    time = {"cells": "A2:A", "format": "clock"}
    assert "Cell A2" in refusal(path, layout=with_block(time=time))
    assert read(path, layout=with_block(time=time | {"order": "day-first"})).started == STAMPS[0]


@pytest.mark.parametrize(
    ("layout", "says"),
    [
        (with_block(no3="C3"), "not a column or a row"),
        (with_block(no3=3), "does not run the same way"),
        (with_block(time={"cells": "A2:C9", "format": "min"}), "not a range"),
        (with_block(time={"cells": "A2:A", "format": "minutes"}), "Did you mean"),
        (with_block(nh4=None, no3=None), "names no measurement"),
        (with_block(nitrate="C"), 'no setting "layout.block.1.nitrate"'),
        (DOWN | {"stated": {"mlvss": "B"}}, "not a cell"),
    ],
)
def test_a_layout_that_is_written_wrongly(layout, says):
    with pytest.raises(InputError, match=says):
        validated(Settings, {"layout": layout}, "config.toml")


def test_other_reading_settings_are_not_silenced(text):
    path = text([ELAPSED, *rows(MINUTES)])
    named = {"units": {"no3": "mg NO3/L"}}
    assert codes(read(path, layout=read(path).layout, **named)) == {"layout-first"}
    assert not read(path, layout=read(path, **named).layout, **named).warnings
    assert "cannot be selected" in refusal(path, layout=DOWN, select="North")


def run(*arguments):
    result = CliRunner().invoke(app, list(arguments), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_what_inspect_prints_is_a_config_and_a_flag_still_overrides_it(text, tmp_path):
    path = text([["MLVSS", 2.6], *block(0, 'East "old" \\ line'), *block(1, "West")], "run.csv")
    printed = run("inspect", "run.csv").split("[[experiment]]")[1:]
    config = "".join("[[experiment]]" + entry.split("\n\nrun-")[0] + "\n" for entry in printed)
    expected = [result.to_dict() for result in sludgerate.analyse_all(path).values()]
    assert [entry["layout"] for entry in tomllib.loads(config)["experiment"]] == [
        result["source"]["layout"] for result in expected
    ]
    (tmp_path / "config.toml").write_text(config, encoding="utf-8")
    followed = json.loads(run("analyse", "--json"))
    assert [own["summary"] for own in followed] == [own["summary"] for own in expected]
    assert json.loads(run("analyse", "--json", "--select", "West"))["summary"] == expected[1]["summary"]
    as_ion = json.loads(run("analyse", "--json", "--select", "West", "--unit", "no3=mg NO3/L"))
    assert as_ion["summary"]["Nr"]["mean"] == pytest.approx(
        expected[1]["summary"]["Nr"]["mean"] / 4.427, 0.02
    )


@pytest.mark.parametrize("command", ["analyse", "compare"])
def test_values_from_the_file_are_shown_with_their_cells(command, text, tmp_path):
    notes = [["MLVSS (g/L)", 2.6], ["Temperature", "14 °C"]]
    text([*notes, *long_table("Cu (mg/L)", 0, 0.5, 2)], "run.csv")
    shown = " ".join(run(command, "run.csv").split())
    folder = "run-Cu 2 mg_L" if command == "analyse" else "comparison"
    report = (tmp_path / "reports" / folder / "report.html").read_text(encoding="utf-8")
    for place in (shown, report.split("<h2")[1]):
        assert "MLVSS 2.6 g/L (B1), Temperature 14 °C (B2), Dose 2 mg/L (A52)" in " ".join(place.split())
