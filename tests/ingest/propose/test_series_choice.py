"""Among several candidates the right column is used, and one that is left out is named."""

import re
import shlex
from datetime import timedelta

import numpy as np
import pytest

from tests.ingest.logs import codes, facts, read, refusal
from tests.ingest.reactors import AMMONIUM, NITRATE, TIMES, record, stamps, wide_table

NH4, NO3 = AMMONIUM[0], NITRATE[0]
AIR = [100] * 8 + [0] * 16


def table(**columns):
    """Columns by header. A single number stands for a constant column."""
    values = [own if isinstance(own, list) else [own] * len(TIMES) for own in columns.values()]
    return wide_table(*columns, values=values)


def with_nitrogen(columns):
    return table(**{"NH4-N": NH4, "NO3-N": NO3, **columns})


def scaled(values, factor):
    return [round(value * factor, 4) for value in values]


def advised_columns(advice):
    flags = shlex.split(re.search(r"--column .*?(?= \(columns)", str(advice))[0])[1::2]
    return dict(flag.split("=", 1) for flag in flags)


def values(log, role):
    return log.channels[role].values.tolist()


@pytest.mark.parametrize(
    "others",
    [
        {"PTemp_C": 29, "Temp_C": 18},
        {"Panel temperature": 29, "T (°C)": 18},
        {"AirTC (°C)": 29, "Temp (°C)": 18},
        {"Θερμοκρασία αέρα": 29, "Θερμοκρασία": 18},
        {"Temp 1": 29, "Water temp": 18},
        {"Temp influent": 12, "Temp": 18},
        {"Temp 1": 18, "Temp 2": 18.6},
    ],
)
def test_the_temperature_is_that_of_the_water(others, text):
    log = read(text(with_nitrogen(others)))
    assert (values(log, "temperature")[0], codes(log)) == (18, set())


def test_a_loggers_own_temperature_is_never_used(text):
    assert "temperature" not in read(text(with_nitrogen({"Logger temp": 29}))).channels


def test_two_temperatures_that_differ_are_not_chosen_between(text):
    path = text(with_nitrogen({"Temp 1": 29, "Temp 2": 18}))
    log = read(path)
    assert "temperature" not in log.channels
    named = read(path, columns=advised_columns(log.warnings[0].advice))
    assert (values(named, "temperature")[0], values(named, "nh4"), values(named, "no3")) == (29, NH4, NO3)


@pytest.mark.parametrize(
    "header",
    ["NH4-N influent", "NH4-N_in", "Inlet NH4-N", "NH4-N (influent)", "NH4-N εισόδου", "NH4-N Zulauf"],
)
def test_the_influent_gives_way_to_the_tank(header, text):
    path = text(table(**{header: scaled(NH4, 3), "NH3-N line 3": NH4, "NO3-N": NO3}))
    log = read(path)
    assert (values(log, "nh4"), codes(log)) == (NH4, {"influent-left-out"})
    named = read(path, columns=advised_columns(log.warnings[0].advice))
    assert (values(named, "nh4"), values(named, "no3")) == (scaled(NH4, 3), NO3)


def test_a_plants_columns_go_with_the_tank_of_the_nitrogen_probes(text):
    flags = [0] * 23 + [1]
    columns = {
        "total_airflow": scaled(AIR, 5)[::-1],
        "t1_nh4_n": NH4,
        "t1_no3_n": NO3,
        "t2_do": NO3,
        "t1_do_sp": 2,
    }
    columns |= {"t1_airflow": AIR, "inlet_tank": [1, 1, 1, 2] * 6, "t1_nh4_q": 0, "t1_no3_q": flags}
    log = read(text(table(**columns)))
    assert {role: values(log, role) for role in log.channels} == {
        "nh4": NH4,
        "no3": NO3[:-1],
        "aeration": AIR,
    }
    assert not log.warnings


def test_flags_with_no_usual_code_drop_nothing(text):
    log = read(text(with_nitrogen({"NO3 flag": [0, 1] * 12})))
    assert (values(log, "no3"), codes(log)) == (NO3, {"status-not-valid"})


@pytest.mark.parametrize("header", ["NOx-N", "NO2+NO3 (mg N/L)"])
def test_nitrite_is_taken_out_of_nox(header, text):
    nitrite = scaled(NO3, 0.25)
    log = read(text(table(**{header: scaled(NO3, 1.25), "NO2-N": nitrite})))
    np.testing.assert_allclose(values(log, "no3"), NO3, atol=1e-3)
    assert "minus the nitrite" in facts(log)
    assert (
        values(read(text(table(**{header: scaled(NO3, 1.25), "NO2-N": nitrite, "NO3-N": NO3}))), "no3") == NO3
    )


@pytest.mark.parametrize("header", ["AIT-101 (mg/L)", "Zyx", "Channel 2 [ppm]"])
def test_an_unknown_concentration_is_named_and_the_advice_keeps_the_known_one(header, text):
    path = text(table(**{header: NH4, "NO3-N": NO3}))
    (note,) = read(path).warnings
    assert note.code == "column-not-used" and header in str(note.text)
    log = read(path, columns=advised_columns(note.advice))
    assert (values(log, "nh4"), values(log, "no3"), codes(log)) == (NH4, NO3, set())


@pytest.mark.parametrize(
    "header", ["COD (mg/L)", "PO4-P (mg/L)", "K (mg/L)", "ORP", "NO3-N SD", "Level", "TSS g/L"]
)
def test_other_quantities_need_no_warning(header, text):
    assert not read(text(table(**{header: NH4, "NO3-N": NO3}))).warnings


def test_nitrate_that_naming_ammonium_leaves_out_is_named(text):
    path = text(with_nitrogen({}))
    (note,) = read(path, columns={"nh4": 2}).warnings
    assert list(read(path, columns=advised_columns(note.advice)).channels) == ["nh4", "no3"]


def test_the_example_for_two_probes_keeps_the_other_columns(text):
    path = text(wide_table("NH4-N", "NH4-N", "NO3-N", "DO", values=[NH4, AMMONIUM[1], NO3, NO3]))
    log = read(path, columns=advised_columns(refusal(path)))
    assert (list(log.channels), values(log, "nh4")) == (["nh4", "no3", "do"], NH4)


@pytest.mark.parametrize("role", ["temperature", "do", "aeration", "ph"])
def test_naming_another_column_leaves_nitrogen_to_be_found(role, text):
    log = read(text(with_nitrogen({"X7": 7})), columns={role: "X7"})
    assert set(log.channels) == {"nh4", "no3", role}


def test_absorbance_is_no_concentration(text):
    assert values(read(text(table(**{"Abs NO3 (220 nm)": scaled(NO3, 0.07), "NO3-N": NO3}))), "no3") == NO3
    assert "absorbance" in refusal(text(table(**{"A220": scaled(NO3, 0.07)})), columns={"no3": 2})


def two_times(first, second):
    later = [stamps(4)[0] + timedelta(minutes=2 * at) for at in range(len(TIMES))]
    return [
        [first, second, "NH4-N", "NO3-N"],
        *([t, *row] for t, row in zip(later, record(0, stamps()), strict=True)),
    ]


@pytest.mark.parametrize(
    "headers", [("Analysis time", "Time"), ("Time", "Sampling time"), ("Ώρα ανάλυσης", "Ώρα δειγματοληψίας")]
)
def test_the_time_of_sampling_comes_before_that_of_analysis(headers, text):
    log = read(text(two_times(*headers)))
    assert (log.channels["no3"].minutes.tolist(), codes(log)) == (TIMES, set())


@pytest.mark.parametrize("is_elapsed", [False, True])
def test_two_times_that_are_spaced_differently_get_a_warning(is_elapsed, text):
    header, *rows = two_times("Time 1", "Time (min)" if is_elapsed else "Time 2")
    if is_elapsed:
        rows = [[row[0], minute, *row[2:]] for row, minute in zip(rows, TIMES, strict=True)]
    path = text([header, *rows])
    (note,) = read(path).warnings
    assert read(path, columns=advised_columns(note.advice)).channels["no3"].minutes.tolist() == TIMES


@pytest.mark.parametrize(
    ("header", "factor"), [("Dilution factor", 5), ("DF", "x5"), ("Αραίωση", "1:5"), ("Dilution", 0.2)]
)
def test_a_dilution_factor_is_asked_about(header, factor, text):
    path = text(table(**{"NO3-N": scaled(NO3, 0.2), header: factor}))
    assert "--dilution apply" in refusal(path)
    np.testing.assert_allclose(values(read(path, dilution="apply"), "no3"), NO3)
    assert values(read(path, dilution="ignore"), "no3") == scaled(NO3, 0.2)


def test_a_dilution_above_the_table_is_asked_about(text):
    path = text([["Samples diluted 1:5"], *table(**{"NO3-N": scaled(NO3, 0.2)})])
    assert "--dilution apply" in refusal(path)
    np.testing.assert_allclose(values(read(path, dilution="apply"), "no3"), NO3)


FACTORS = [5 if value > 7 else 1 for value in NO3]
DILUTED = [round(value / factor, 4) for value, factor in zip(NO3, FACTORS, strict=True)]


@pytest.mark.parametrize(
    "columns",
    [
        {"NO3-N": DILUTED, "Dilution": FACTORS},
        {"NO3-N": NO3, "Dilution": FACTORS},
        {"NO3-N": NO3, "Dilution": 1},
        {"NO3-N reading": scaled(NO3, 0.1), "Dilution": 10, "NO3-N (mg/L)": NO3},
        {"NO3-N corrected": NO3, "Dilution": 10},
        {"NO3-N diluted sample": scaled(NO3, 0.1), "Dilution": 10},
        {"NH4-N": NH4, "NO3-N": DILUTED, "NH4 dilution": 1, "NO3 dilution": FACTORS},
    ],
)
def test_a_file_may_show_whether_its_dilution_was_applied(columns, text):
    np.testing.assert_allclose(values(read(text(table(**columns))), "no3"), NO3, atol=1e-3)


LOW, HIGH = ([round(value + step * (-1) ** at, 2) for at, value in enumerate(NO3)] for step in (-0.1, 0.1))


@pytest.mark.parametrize(
    "layout",
    [
        table(**{"NO3-N 1": LOW, "NO3-N 2": HIGH, "NO3-N mean": NO3, "NO3-N SD": 0.14}),
        table(**{"NO3-N 1": LOW, "NO3-N 2": HIGH, "NO3-N": NO3}),
        table(**{"NO3-N R1": LOW, "NO3-N R2": HIGH, "NO3-N mean": NO3}),
        table(**{"NO3-N average": NO3, "NO3-N rep A": LOW, "NO3-N rep B": HIGH}),
        table(**{"NO3-N (1)": LOW, "NO3-N (2)": HIGH, "Mean": NO3}),
        [[None, "NO3-N (mg/L)"], *table(**{"α": LOW, "β": HIGH, "Μ.Ο.": NO3, "SD": 0.14})],
    ],
)
def test_duplicates_give_way_to_their_mean(layout, text):
    log = read(text(layout))
    np.testing.assert_allclose(values(log, "no3"), NO3)
    assert not log.warnings


def test_duplicates_without_their_mean_are_averaged(text):
    log = read(text(table(**{"NO3-N a": LOW, "NO3-N b": HIGH})))
    np.testing.assert_allclose(values(log, "no3"), NO3)
    assert codes(log) == {"duplicates-averaged"}


def test_the_mean_of_cycles_is_no_further_cycle(text):
    mean = [(a + b) / 2 for a, b in zip(*NITRATE[:2], strict=True)]
    log = read(text(table(**{"NO3-N cycle 1": NO3, "NO3-N cycle 2": NITRATE[1], "NO3-N mean": mean})))
    assert values(log, "no3") == NO3 + NITRATE[1]


@pytest.mark.parametrize(
    "notes", [[], [[], [None, None, "MEAN VALUE:", 0.3, 5.1], [None, "SERIAL:", "A1", "A1"]]]
)
def test_a_sensor_that_is_added_in_the_middle_of_a_file(notes, text):
    first, rest = record(0, stamps())[:10], record(0, stamps())[10:]
    rows = [
        ["Time", "NH4-N", "NO3-N"],
        *first,
        *notes,
        ["Time", "DO", "NH4-N", "NO3-N"],
        *([t, 2.5, a, b] for t, a, b in rest),
    ]
    log = read(text(rows))
    assert (values(log, "nh4"), values(log, "no3"), len(values(log, "do")), codes(log)) == (
        NH4,
        NO3,
        14,
        set(),
    )
