from datetime import datetime, timedelta

import pytest

from tests.ingest.logs import (
    ELAPSED,
    HEADER,
    MINUTES,
    NAMES,
    NH4,
    NO3,
    STAMPS,
    assert_is_the_log,
    beside,
    codes,
    cycles,
    facts,
    read,
    refusal,
    rows,
)

TIMED, COUNTED = [HEADER, *rows()], [ELAPSED, *rows(MINUTES)]
ABOVE = [
    ["NH4 and NO3 against time"],
    ["Date:", datetime(2026, 4, 3)],
    ["Start time", STAMPS[0]],
    ["End time", STAMPS[-1]],
    ["MLVSS (g/L)", 2.6, "Temperature", 21],
    [],
]
BELOW = [
    [],
    ["Mean", 7.1, 9.9],
    [None, 0.4, 0.3],
    [],
    ["Cycle", "Nr", "DNr"],
    [1, 13.2, 8.1],
    [2, 12.9, 7.7],
    [3, 13.0, 7.9],
]
ASIDE = [
    ["MLVSS", 2.6],
    ["Volume", 45],
    [],
    ["Slope NO3", -0.21],
    ["NH4-N", "NO3-N"],
    [3.2, 4.4],
    ["Time (min)", 40],
]


def with_rows(table, at, *extra):
    return [*table[:at], *extra, *table[at:]]


def long_rows(times=STAMPS):
    return [
        [time, name, value]
        for time, *values in rows(times)
        for name, value in zip(("NH4-N", "NO3-N"), values, strict=True)
    ]


LAYOUTS = {
    "notes above": ABOVE + TIMED,
    "notes above elapsed time": ABOVE + COUNTED,
    "results below": TIMED + BELOW,
    "results below elapsed time": COUNTED + BELOW,
    "notes on the right": beside(COUNTED, ASIDE),
    "notes touching on the right": beside(TIMED, ASIDE, gap=0),
    "notes on the left": beside(ASIDE, TIMED),
    "notes all round": ABOVE + beside(ASIDE, COUNTED, ASIDE) + BELOW,
    "away from the corner": [[], [], *([None, None, *row] for row in COUNTED)],
    "blank row under the header": with_rows(TIMED, 1, [], []),
    "blank row after each": [line for row in COUNTED for line in (row, [])],
    "row of units": [["Time", "NH4-N", "NO3-N"], ["[min]", "[mg/L]", "[mg/L]"], *rows(MINUTES)],
    "logger's four header rows": [
        ["TOA5", "Plant", "CR1000"],
        ["TIMESTAMP", "NH4_N", "NO3_N"],
        ["TS", "mg/L", "mg/L"],
        ["", "Avg", "Avg"],
        *rows(),
    ],
    "merged unit above": [
        ["Time (min)", "Concentration (mg N/L)", None],
        [None, "NH4", "NO3"],
        *rows(MINUTES),
    ],
    "merged names above": [
        ["Time", "NH4-N", None, "NO3-N", None],
        ["min", "mV", "mg/L", "mV", "mg/L"],
        *([t, 90 - a, a, 120 - b, b] for t, a, b in rows(MINUTES)),
    ],
    "header of two lines": [["Time\n(min)", "NH4-N\n(mg/L)", "NO3-N\n(mg/L)"], *rows(MINUTES)],
    "header on each page": with_rows(with_rows(TIMED, 160, ["Page 3"], HEADER), 80, [], ["Page 2"], HEADER),
    "columns change places": [
        *TIMED[:101],
        [HEADER[0], *NAMES[::-1]],
        *([t, b, a] for t, a, b in rows()[100:]),
    ],
    "remarks between rows": with_rows(
        with_rows(COUNTED, 90, ["Time to add NH4"]), 30, ["air off", "5 g acetate"]
    ),
    "row numbers": [["No.", *ELAPSED], *([at + 1, *row] for at, row in enumerate(rows(MINUTES)))],
    "time last": [[*NAMES, "Time (min)"], *([a, b, t] for t, a, b in rows(MINUTES))],
    "no header over the time": [[None, *NAMES], *rows()],
    "times typed in advance": [*COUNTED, *([minute] for minute in range(240, 300))],
    "elapsed time as well": [
        ["Timestamp", NAMES[0], "Elapsed (h)", NAMES[1]],
        *([t, a, round(at / 60, 1), b] for at, (t, a, b) in enumerate(rows())),
    ],
    "day of calibration": [
        ["Timestamp", NAMES[0], "Last check", NAMES[1]],
        *([t, a, datetime(2026, 1, 5, 9), b] for t, a, b in rows()),
    ],
    "worked columns": [
        [*ELAPSED, "NO3 slope", "dNO3/dt", "NO3-N (mg/L/h)", "NO3-N fit", "Aeration time (min)"],
        *([*row, 1.0, 2.0, 3.0, row[2] + 1, 30] for row in rows(MINUTES)),
    ],
    "laboratory samples as well": [
        [*HEADER, "NO3-N lab (mg/L)"],
        *([*row, None if at % 30 else 9.9] for at, row in enumerate(rows())),
    ],
    "copy of a straight part": beside(
        COUNTED, [["t (min)", "NO3-N"], *([t, b] for t, b in enumerate(NO3[40:60]))]
    ),
    "time per probe": beside(
        [["Time", NAMES[0]], *zip(STAMPS, NH4, strict=True)],
        [["Time", NAMES[1]], *zip(STAMPS, NO3, strict=True)],
        gap=0,
    ),
    "time after each probe": [
        [NAMES[0], "t (min)", NAMES[1], "t (min)"],
        *([a, t, b, t] for t, a, b in rows(MINUTES)),
    ],
    "probe over time and value": [
        ["NH4-N", None, "NO3-N"],
        ["Time", "Value", "Time", "Value"],
        *([t, a, t, b] for t, a, b in rows()),
    ],
    "probe under probe": [
        ["Time (min)", NAMES[0]],
        *zip(MINUTES, NH4, strict=True),
        [],
        ["Time (min)", NAMES[1]],
        *zip(MINUTES, NO3, strict=True),
    ],
    "one date for two times": [
        ["Date", "Time", NAMES[0], "Time", NAMES[1]],
        *([t.date(), t.time(), a, t.time(), b] for t, a, b in rows()),
    ],
    "hour and minute apart": [
        ["Day", "Hour", "Minute", *NAMES],
        *([t.day, t.hour, t.minute, a, b] for t, a, b in rows()),
    ],
    "units over the names": [["min", "mg/L", "mg/L"], ["Time", "NH4-N", "NO3-N"], *rows(MINUTES)],
    "events on the right": beside(
        COUNTED, [["Time (min)", "Action", "g"], [5, "dose", 1.6], [30, "air off", 0], [31, "acetate", 5]]
    ),
    "long": [["time", "parameter", "value"], *long_rows()],
    "long by parameter": [
        ["Time (min)", "Analyte", "mg/L"],
        *sorted(long_rows(MINUTES), key=lambda row: row[1]),
    ],
    "long with tags first": [
        ["Tag", "Timestamp", "Value", "Quality"],
        *([f"SBR1.{name}.PV", t, value, "Good"] for t, name, value in long_rows()),
    ],
    "long in Greek": [
        ["Ημερομηνία", "Παράμετρος", "Τιμή", "Μονάδα"],
        *([*row, "mg/l"] for row in long_rows()),
    ],
    "long without a header": long_rows(),
    "one value a row": [HEADER, *(row for t, a, b in rows() for row in ([t, a, None], [t, None, b]))],
    "time along a row": [list(column) for column in zip(*COUNTED, strict=True)],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout, saved):
    log = read(saved(LAYOUTS[layout]))
    assert_is_the_log(log)
    assert (log.rows, log.joins_min, list(log.channels)) == (240, (), ["nh4", "no3"])


PARTS = {
    "side by side": beside(*([[f"Cycle {n}"], ELAPSED, *cycle] for n, cycle in enumerate(cycles(), 1))),
    "touching": beside(*([ELAPSED, *cycle] for cycle in cycles()), gap=0),
    "at different heights": beside(*([*[[]] * n, ELAPSED, *cycle] for n, cycle in enumerate(cycles()))),
    "one under another": [
        row for n, cycle in enumerate(cycles(), 1) for row in ([f"{n}ος κύκλος"], ELAPSED, *cycle, [])
    ],
    "under one header": [ELAPSED, *(row for cycle in cycles() for row in cycle)],
    "with a cycle column": [
        ["Cycle", *ELAPSED],
        *([n, *row] for n, cycle in enumerate(cycles(), 1) for row in cycle),
    ],
    "sharing one time": [
        [None, "Cycle 1", None, "Cycle 2", None, "Cycle 3"],
        ["Time (min)", *NAMES * 3],
        *([*a, *b[1:], *c[1:]] for a, b, c in zip(*cycles(), strict=True)),
    ],
    "named in the header": [
        ["Time (min)", *(f"{name} cycle {n}" for name in NAMES for n in (1, 2, 3))],
        *([a[0], a[1], b[1], c[1], a[2], b[2], c[2]] for a, b, c in zip(*cycles(), strict=True)),
    ],
    "as a stopwatch shows it": [
        ["Time", *NAMES],
        *([timedelta(minutes=t), a, b] for cycle in cycles() for t, a, b in cycle),
    ],
}


@pytest.mark.parametrize("layout", PARTS)
def test_separately_timed_cycles_are_laid_end_to_end(layout, saved):
    log = read(saved(PARTS[layout]))
    assert_is_the_log(log)
    assert log.joins_min == (80, 160)


def test_a_sheet_per_cycle_among_other_sheets(workbook):
    sheets = {"Οδηγίες": [["1.", "Measure NO3-N against time"], ["2.", "MLVSS", 2.6]], "Empty": []}
    sheets |= {f"Κύκλος {n}": [ELAPSED, *cycle] for n, cycle in enumerate(cycles(), 1)}
    sheets["Corners"] = [["Time (min)", "NO3-N"], [0, 7.5], [30, 15.0], [79, 2.8]]
    log = read(workbook(sheets))
    assert_is_the_log(log)
    assert log.joins_min == (80, 160)
    assert '"Οδηγίες"' in facts(log)


def test_cycles_on_different_days_have_only_their_time_of_day(workbook):
    morning = [(datetime(2026, 4, 3, 10) + timedelta(minutes=minute)).time() for minute in range(80)]
    sheets = {
        day: [["Ώρα", *NAMES], *([morning[t], a, b] for t, a, b in cycle)]
        for day, cycle in zip("ΑΒΓ", cycles(), strict=True)
    }
    assert_is_the_log(read(workbook(sheets)), warnings=["sheets-joined"])


@pytest.mark.parametrize("times", [MINUTES, STAMPS, [stamp.time() for stamp in STAMPS]])
def test_sheets_whose_time_runs_on_have_no_joins(times, workbook):
    log = read(workbook({f"Cycle {at}": [ELAPSED, *rows(times)[at * 80 : at * 80 + 80]] for at in range(3)}))
    assert_is_the_log(log)
    assert log.joins_min == ()


def test_cycles_copied_from_the_whole_record_count_once(workbook):
    sheets = {"All": TIMED} | {f"Cycle {n}": [ELAPSED, *cycle] for n, cycle in enumerate(cycles(), 1)}
    assert_is_the_log(read(workbook(sheets)))


def test_a_sheet_per_probe(workbook):
    sheets = {
        name[:5]: [["Time (min)", "mg/L"], *zip(MINUTES, values, strict=True)]
        for name, values in zip(NAMES, (NH4, NO3), strict=True)
    }
    assert_is_the_log(read(workbook(sheets)))


def test_two_tests_on_two_sheets_are_not_laid_over_each_other(workbook):
    first = [["Time (min)", NAMES[0]], *zip(MINUTES, NH4, strict=True)]
    second = [["Time (min)", NAMES[1]], *zip(MINUTES, NO3, strict=True)]
    log = read(workbook({"Νιτροποίηση": first, "Απονιτροποίηση": second}))
    assert (log.channels["nh4"].minutes[-1], log.channels["no3"].minutes[0]) == (239, 240)


@pytest.mark.parametrize(
    "names", [("Control", "Cu 5 mg"), ("R1", "R2"), ("Αντιδραστήρας Α", "Αντιδραστήρας Β")]
)
def test_two_reactors_on_two_sheets_are_not_taken_for_cycles(names, workbook):
    path = workbook({names[0]: [ELAPSED, *rows(MINUTES, NO3, NH4)], names[1]: COUNTED})
    assert f'--select "{names[0]}"' in refusal(path)
    assert_is_the_log(read(path, sheet=names[1]))


def test_two_reactors_side_by_side_are_not_taken_for_cycles(saved):
    path = saved(beside([["Reactor 1"], ELAPSED, *rows(MINUTES, NO3, NH4)], [["Reactor 2"], *COUNTED]))
    assert '"Reactor 1", "Reactor 2"' in refusal(path)
    assert_is_the_log(read(path, columns={"nh4": "Reactor 2 NH4-N", "no3": 7}))


@pytest.mark.parametrize("names", [("R1", "R2"), (1, 2)])
def test_two_reactors_in_one_column_must_be_told_apart(names, saved):
    table = [row for t, a, b in rows() for row in ([t, names[0], b, a], [t, names[1], a, b])]
    path = saved([["Timestamp", "Tank", *NAMES], *table])
    assert "several experiments" in refusal(path)
    assert_is_the_log(read(path, columns={"nh4": f"{names[1]} NH4-N", "no3": f"{names[1]} NO3-N"}))


@pytest.mark.parametrize("interleaved", [False, True])
def test_two_reactors_with_nothing_to_tell_them_apart_are_refused(interleaved, text):
    table = rows() + rows(STAMPS, NO3, NH4)
    assert "reactor" in refusal(
        text([HEADER, *(sorted(table, key=lambda row: row[0]) if interleaved else table)])
    )


def test_a_table_without_headers_is_read_by_position(saved):
    path = saved(rows(MINUTES))
    assert "--column" in refusal(path)
    assert_is_the_log(read(path, columns={"time": 1, "nh4": 2, "no3": 3}, time_unit="min"))
    assert_is_the_log(read(saved(rows()), columns={"nh4": 2, "no3": 3}))


def test_a_sheet_of_numbers_that_is_left_out_gets_a_warning(workbook):
    log = read(workbook({"1": [ELAPSED, *cycles()[0]], "2": cycles()[1]}))
    assert codes(log) == {"table-left-out"}


def test_sheets_that_have_no_names_are_joined_with_a_warning(workbook):
    sheets = {
        name: [ELAPSED, *cycle] for name, cycle in zip(("Sheet1", "Sheet2", "Sheet3"), cycles(), strict=True)
    }
    assert_is_the_log(read(workbook(sheets)), warnings=["sheets-joined"])


def test_treatments_under_one_header_are_not_taken_for_cycles(text):
    table = [[name, *row] for name, cycle in zip(("control", "Cu"), cycles(), strict=False) for row in cycle]
    assert '"control", "Cu"' in refusal(text([["Test", *ELAPSED], *table]))
