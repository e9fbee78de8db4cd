"""What a sheet's numbers show outranks what its words suggest, and a doubtful note is not taken."""

from datetime import timedelta

import numpy as np
import pytest

import sludgerate
from tests.ingest.logs import ELAPSED, assert_is_the_log, beside, codes, facts, read, rows
from tests.ingest.reactors import (
    AMMONIUM,
    NITRATE,
    TIMES,
    block,
    experiments,
    filled,
    long_table,
    record,
    stamps,
    wide_table,
)

NH4, NO3 = AMMONIUM[0], NITRATE[0]
LOW, HIGH = ([round(value + step * (-1) ** at, 2) for at, value in enumerate(NO3)] for step in (-0.1, 0.1))
RISE, FALL = record(0)[:9], [[t - 45, a, b] for t, a, b in record(0)[9:]]


def nitrate(log):
    return log.channels["no3"].minutes.tolist(), log.channels["no3"].values.tolist()


@pytest.mark.parametrize("name", ["{} min", "R1_{}min", "NUR t={} min", "T{}"])
@pytest.mark.parametrize("clock", ["Time", "Injected", None])
def test_the_time_in_a_samples_name_comes_before_the_analysers_clock(name, clock, saved):
    injected = [stamps()[0] + timedelta(minutes=12 * at) if clock else None for at in range(40)]
    samples = [(f"STD {value}", value) for value in range(8)] + list(
        zip(map(name.format, TIMES), NO3, strict=True)
    )
    table = [[at + 1, own, injected[at], value] for at, (own, value) in enumerate(samples)]
    log = read(saved([["No.", "Name", clock, "NO3-N (mg/L)"], *table]), time_unit="min")
    assert (nitrate(log), codes(log)) == ((TIMES, NO3), set())


def test_the_time_of_sampling_comes_before_that_in_a_name(text):
    table = [[f"{2 * t} min", stamp, value] for t, stamp, value in zip(TIMES, stamps(), NO3, strict=True)]
    assert nitrate(read(text([["Name", "Sampling time", "NO3-N"], *table]))) == (TIMES, NO3)


def test_reactors_and_times_in_the_names_of_samples(text):
    table = [[f"R{at + 1}_{t}min", b] for at in (0, 1) for t, _, b in record(at)]
    logs = experiments(text([["Sample", "NO3-N"], *table]))
    assert {label: nitrate(log) for label, log in logs.items()} == {
        "R1": (TIMES, NO3),
        "R2": (TIMES, NITRATE[1]),
    }


@pytest.mark.parametrize(
    "table",
    [
        [
            ["Date", "", "Time", *ELAPSED[1:]],
            *([t.date(), f"{t:%p}", f"{t:%I:%M}", a, b] for t, a, b in rows()),
        ],
        [
            ["Date", "Time", "AM/PM", *ELAPSED[1:]],
            *([t.date(), f"{t:%I:%M}", f"{t:%p}", a, b] for t, a, b in rows()),
        ],
        [["Time", *ELAPSED[1:]], *([f"{t:%Y-%m-%d %p %I:%M:%S}", a, b] for t, a, b in rows())],
    ],
)
def test_am_and_pm_belong_to_the_time(table, text):
    log = read(text(table))
    assert_is_the_log(log)
    assert log.started == rows()[0][0]


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("Uhrzeit", lambda t: f"{9 + t // 60}.{t % 60:02} Uhr"),
        ("Time (min)", "{}:00".format),
        ("Minutes from air on", int),
    ],
)
def test_further_ways_to_write_time(header, written, text):
    table = [["Ammonia limit 0.5 mg N/L"], [], [header, *ELAPSED[1:]], *record(0, list(map(written, TIMES)))]
    assert nitrate(read(text(table, separator=";"))) == (TIMES, NO3)


@pytest.mark.parametrize("more", [[], [["Group 4"], []], [["# Exported: 2026-04-03"], ["# Source: lab"]]])
def test_times_with_their_unit_along_a_row(more, saved):
    table = [
        ["NO3-N (mg/L)"],
        *more,
        ["Flask", *(f"{t} min" for t in TIMES)],
        ["East", *NO3],
        ["West", *NITRATE[1]],
    ]
    assert [nitrate(log) for log in experiments(saved(table)).values()] == [
        (TIMES, own) for own in NITRATE[:2]
    ]


@pytest.mark.parametrize(
    "layout",
    [
        {"Ilmastus": [ELAPSED, *RISE], "Sekoitus": [ELAPSED, *FALL]},
        [["Step", *ELAPSED], *(["N", *row] for row in RISE), *(["DN", *row] for row in FALL)],
        [["Aeration"], ELAPSED, *RISE, [], ["Mixing"], ELAPSED, *FALL],
        [ELAPSED, *RISE, *([t, None, b] for t, _, b in FALL)],
        [["North works, one reactor"], *beside([["Aerobic"], ELAPSED, *RISE], [["Anoxic"], ELAPSED, *FALL])],
    ],
)
def test_a_rise_and_the_fall_after_it_are_one_cycle(layout, laid_out):
    log = read(laid_out(layout))
    assert (nitrate(log), codes(log)) == ((TIMES, NO3), set())


def test_a_rise_and_a_fall_in_two_reactors_are_not(workbook):
    assert list(experiments(workbook({"Reactor 1": [ELAPSED, *RISE], "Reactor 2": [ELAPSED, *FALL]}))) == [
        "Reactor 1",
        "Reactor 2",
    ]


@pytest.mark.parametrize(
    "layout",
    [
        long_table("Cycle", "1st cycle", "2nd cycle", "3rd cycle"),
        [*block(0, "First"), *block(1, "Second"), *block(2, "Third")],
        {"Data": block(0), "continued": block(1), "continued 2": block(2)},
    ],
)
def test_a_sequence_is_one_experiment(layout, laid_out):
    log = read(laid_out(layout))
    assert nitrate(log) == (list(range(0, 360, 5)), [value for own in NITRATE for value in own])


@pytest.mark.parametrize(
    "table",
    [
        [
            ["Time (min)", "No.", "NO3-N"],
            *([t, n, own[at]] for at, t in enumerate(TIMES) for n, own in enumerate((LOW, HIGH), 1)),
        ],
        wide_table("NO3-N", "NO3-N", values=[LOW, HIGH]),
    ],
)
def test_duplicates_are_known_by_their_agreement(table, text):
    np.testing.assert_allclose(nitrate(read(text(table))), (TIMES, NO3))


@pytest.mark.parametrize("mean", [NO3, [None] * 24])
def test_a_mean_and_sd_beside_replicates_raise_no_warning(mean, text):
    headers = ("NO3-N (mg/L)", "NO3-N (mg/L)", "Mittelwert (mg/L)", "SD (mg/L)")
    log = read(text(wide_table(*headers, values=[LOW, HIGH, mean, [t / 1000 for t in TIMES]])))
    np.testing.assert_allclose(nitrate(log), (TIMES, NO3))
    assert not log.warnings


def test_duplicates_are_averaged_only_if_every_species_agrees(text):
    headers = ("NH4-N 1", "NH4-N 2", "NO3-N 1", "NO3-N 2")
    logs = experiments(text(wide_table(*headers, values=[LOW, HIGH, *NITRATE[:2]])))
    assert [log.channels["nh4"].values.tolist() for log in logs.values()] == [LOW, HIGH]


@pytest.mark.parametrize("title", ["Calibration curve", "Käyrä"])
def test_a_table_of_standards_is_no_experiment(title, saved):
    standards = [[title], ["NO3-N (mg/L)", "Abs"], *([2 * at, at / 20] for at in range(15))]
    log = read(saved(beside([["Samples"], *wide_table("NO3-N (mg/L)")], standards)))
    assert (nitrate(log), codes(log)) == ((TIMES, NO3), set())


def test_readings_of_another_probe_are_no_labels(text):
    potassium = np.random.default_rng(0).normal(14, 0.2, 24).round(1).tolist()
    table = [["Time", "Tank 1-NH4_N", "Tank 1-NO3_N", "Tank 1-K", "Inlet-Flow"]]
    for (stamp, a, b), own in zip(record(0, stamps()), potassium, strict=True):
        table += [[stamp, a, b, own], [stamp + timedelta(seconds=20), None, None, None, 400 + a]]
    assert nitrate(read(text(table))) == (TIMES, NO3)


@pytest.mark.parametrize("flow", [[0] * 20 + [412.5] * 4, [0] * 20 + [400] * 4])
def test_a_flow_named_q_is_no_quality_flag(flow, text):
    assert nitrate(read(text(wide_table("IN_Q", "T1_NO3_N", values=[flow, NO3])))) == (TIMES, NO3)


def test_ton_is_nitrate_only_where_there_is_no_other(text):
    log = read(text(wide_table("TON (mg N/L)")))
    assert (nitrate(log), codes(log)) == ((TIMES, NO3), {"column-mismatch"})
    assert nitrate(read(text(wide_table("TON (mg N/L)", "NO3-N", values=[NH4, NO3])))) == (TIMES, NO3)


def test_values_below_a_limit_count_only_in_the_sum_of_nitrate_and_nitrite(text):
    low = ["<0.05", "< 0,1", "<LOD", *NO3[3:]]
    log = read(
        text(wide_table("NH4-N", "NO3-N", "NO2-N", values=[low, low, ["n.d.", *low[1:]]]), separator=";")
    )
    first = {role: own.values[:4].tolist() for role, own in log.channels.items()}
    assert first == {"nh4": NO3[3:7], "no3": [0.025, 0.05, 0, NO3[3]], "no2": [0, 0.05, 0, NO3[3]]}
    assert "below a detection limit" in facts(log)


def test_a_diluted_sludge_is_no_diluted_sample(text):
    assert nitrate(read(text(block(0, "Sludge diluted 1:2 with effluent")))) == (TIMES, NO3)


@pytest.mark.parametrize(
    ("notes", "code"),
    [
        (["Sludge stored at 4 °C"], "temperature-unclear"),
        (["Lodo conservado a 4 °C"], "temperature-unclear"),
        (["Liete säilytetty 4 °C"], "temperature-unclear"),
        ([["Temperature at sampling", 12]], "temperature-unclear"),
        ([["MLVSS of return sludge (g/L)", 7.8]], "mlvss-unclear"),
        (["Thickened sludge, MLVSS 7.8 g/L"], "mlvss-unclear"),
        ([["MLVSS", 7.8], "Sludge diluted 1:2 with effluent"], "mlvss-unclear"),
    ],
)
def test_a_value_that_is_not_plainly_the_tests_is_named_and_not_used(notes, code, text):
    path = text(block(0, *notes))
    (note,) = read(path).warnings
    assert (filled(path), note.code) == ([{}], code)
    assert "cell A1" in str(note.text) or "cell B1" in str(note.text)
    assert not read(path, mlvss=2.6, temperature=20).warnings


@pytest.mark.parametrize(
    "notes",
    [
        ["Sludge stored at 4 °C, test at 20 °C. MLVSS 2.6 g/L"],
        [
            "RAS (MLVSS 6.4 g/L) diluted with effluent",
            ["MLVSS in test", 2.6, "g/L"],
            ["Water bath", 20, "°C"],
        ],
        ["Lodo concentrado: 8 g SSV/L. En el reactor: 2,6 g SSV/L", "Temperatura 20 °C"],
        ["Nitrification with Xanthi sludge at 20 °C", "All flasks: biomass 2.6 g VSS/L"],
    ],
)
def test_the_tests_own_values_are_found_beside_others(notes, text):
    path = text(block(0, *notes), separator=";")
    assert (filled(path), codes(read(path))) == ([{"mlvss": 2.6, "temperature": 20}], set())


@pytest.mark.parametrize(
    ("doses", "decimal", "expected"),
    [
        (("10", "100", "1,000"), None, [10, 100, 1000]),
        (("0,5", "1,000", "2,000"), None, [0.5, 1, 2]),
        (("1,000", "2,000"), ".", [1000, 2000]),
        (("1,000", "2,000"), ",", [1, 2]),
        (("1,000", "2,000"), None, [None, None]),
    ],
)
def test_a_thousand_in_a_dose_is_settled_by_its_neighbours_or_not_used(
    doses, decimal, expected, text, workbook
):
    table = long_table("Treatment", *(f"Cu {dose} mg/L" for dose in doses))
    path = text(table, separator=";", decimal=decimal) if decimal else workbook({"Data": table})
    assert [own.get("dose_mg_l") for own in filled(path)] == expected
    assert [codes(log) == {"dose-unclear"} for log in experiments(path).values()] == [
        not own for own in expected
    ]


def test_no_message_lists_more_than_a_screenful(text):

    table = [["Plant", *ELAPSED], *([f"Treatment works {n}", *row] for n in range(111) for row in record(0))]
    with pytest.raises(sludgerate.InputError, match="111 experiments") as caught:
        sludgerate.analyse(text(table))
    assert len(str(caught.value)) < 600


def test_reactors_named_above_rows_of_samples_with_a_note_beside_each_name(saved):
    def across(name, reactor):
        return [
            [name, None, None, "VSS (g/L)", 2.6],
            ["Time (min)", *TIMES],
            ["NO3-N", *NITRATE[reactor]],
            [],
        ]

    logs = experiments(saved([*across("Reactor East", 0), *across("Reactor West", 1)]))
    assert [nitrate(log) for log in logs.values()] == [(TIMES, NITRATE[0]), (TIMES, NITRATE[1])]


def test_a_first_and_a_second_analysis_beside_their_mean(saved):
    head = [["Χρόνος (min)", "Νιτρικά (mg N/L)"], [None, "1η μέτρ.", "2η μέτρ.", "Μ.Ο."]]
    log = read(saved([*head, *map(list, zip(TIMES, LOW, HIGH, NO3, strict=True))]))
    assert (nitrate(log), codes(log)) == ((TIMES, NO3), set())


def test_a_weighted_sum_of_nitrate_and_nitrite_is_no_experiment(saved):
    table = [[t, b, 1 + t / 100, round(b + 0.6 * (1 + t / 100), 3)] for t, b in zip(TIMES, NO3, strict=True)]
    log = read(saved([["t (min)", "NO3-N", "NO2-N", "NO3-N + 0,6·NO2-N"], *table]))
    assert nitrate(log) == (TIMES, NO3)


def test_the_answers_to_a_form(text):
    names = ["Aoife", "Ben", "Chidi"] * 10
    table = zip(names, TIMES, NO3, strict=False)
    log = read(
        text([["Your name", "Minutes since ammonium was added", "Nitrate (mg N/L)"], *map(list, table)])
    )
    assert (nitrate(log), list(log.channels)) == ((TIMES, NO3), ["no3"])


def test_doses_as_headers_under_a_title_with_further_words(saved):
    head = [
        ["Oxidised nitrogen, NO3-N mg/L, in aerated flasks"],
        [],
        [None, "ATU (mg/L)"],
        ["Time, min", 0, 0.5],
    ]
    path = saved([*head, *map(list, zip(TIMES, *NITRATE[:2], strict=True))])
    assert [own.get("dose_mg_l") for own in filled(path)] == [None, 0.5]


PHASE_ROWS = [[*row, "N" if at < 9 else "DN"] for at, row in enumerate(record(0))]
DUPLICATE_ROWS = [
    [t, at, own] for t, *both in zip(TIMES, LOW, HIGH, strict=True) for at, own in enumerate(both, 1)
]


@pytest.mark.parametrize(
    ("layout", "label", "values"),
    [
        ({"Aeration": [ELAPSED, *RISE], "Mixing": [ELAPSED, *FALL]}, "Mixing", NO3[9:]),
        ([[*ELAPSED, "Step"], *PHASE_ROWS], "Step N", NO3[:9]),
        ([["Time (min)", "Measurement", "NO3-N"], *DUPLICATE_ROWS], "2", HIGH),
        ([["t (min)", "NO3-N 1", "NO3-N 2"], *map(list, zip(TIMES, LOW, HIGH, strict=True))], "1", LOW),
    ],
)
def test_a_phase_or_duplicate_that_is_selected_is_an_experiment_of_its_own(layout, label, values, workbook):
    path = workbook(layout if isinstance(layout, dict) else {"Data": layout})
    assert read(path).label == ""
    log = read(path, select=label)
    assert (log.label, nitrate(log)[1]) == (label, values)
    assert nitrate(read(path, select=label, layout=log.layout)) == nitrate(log)
    with pytest.raises(sludgerate.InputError, match="cannot be selected"):
        read(path, select="North")
