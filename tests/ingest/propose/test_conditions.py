from datetime import date, datetime

import pytest

from sludgerate.ingest import with_stated
from sludgerate.settings.schema import Experiment
from tests.ingest.logs import ELAPSED, beside, codes, facts, read
from tests.ingest.reactors import NITRATE, block, filled, long_table, paired, record, stamps, wide_table

ALL = {"mlvss": 2.6, "temperature": 14, "date": date(2026, 4, 3)}
PAIRS = [["Date", datetime(2026, 4, 3)], ["MLVSS (g/L)", 2.6], ["Temperature (°C)", 14]]
WIDE = wide_table("R1 NH4-N", "R1 NO3-N", "R2 NH4-N", "R2 NO3-N", values=paired())


@pytest.mark.parametrize(
    "layout",
    [
        block(0, *PAIRS, []),
        block(0, ["MLVSS 2.6 g/L", " 14 °C", "3/4/2026"]),
        block(0, "Test of 3/4/2026: MLVSS 2.6 g/L, 14 °C."),
        block(0, "Ημερομηνία: 3 Απριλίου 2026", "MLVSS = 2.600 mg/L", ["Θερμοκρασία:", "14", "°C"]),
        block(0, ["MLSS", 3.5, "g/L", "MLVSS", 2600, "mg/L"], ["T", "14 °C", "Date:", "03.04.2026"]),
        block(0, ["Date", "MLVSS (mg/L)", "Temp (°F)"], [date(2026, 4, 3), 2600, 57.2], []),
        block(0, ["MLVSS (g/L)", 2.5, 2.7], ["Water temp.", 14], ["Air temp.", 25], [date(2026, 4, 3)]),
        beside(block(0), PAIRS),
        [*block(0), [], *PAIRS],
        {"Info": PAIRS, "Data": block(0)},
        block(0, "3/4/2026", ["Biomass (g VSS/L)", 2.6], ["Tª (ºC)", 14]),
        beside(block(0), [[], PAIRS[0], ["MLVSS", 2.6, "g/dm³"], ["water bath", 14, "deg C"]]),
        {"Read me": PAIRS, "Data": block(0)},
        {
            "Data": block(0, *PAIRS),
            "Summary": [["T (°C)", "AUR (mg N/L/h)"], [10, 4.1], [15, 6.3], [20, 9.8]],
        },
        block(0, "3/4/2026", "2.6 gVSS/L", "water bath 14 C"),
        block(0, "3/4/2026", "MLVSS 2.6 g/L by ignition", ["Thermokrasia", "14.0C"]),
        [["14 °C"], *long_table(["Date", "MLVSS (g/L)"], (date(2026, 4, 3), 2.6))],
        [["14 °C"], *long_table(["Date", "VSS mg/L"], (date(2026, 4, 3), 2600), once=True)],
    ],
)
def test_conditions_around_the_table(layout, laid_out):
    assert filled(laid_out(layout)) == [ALL]


@pytest.mark.parametrize(
    "note",
    [
        ["MLSS (g/L)", 3.5],
        ["MLVSS/MLSS", 0.75],
        ["MLVSS (%)", 75],
        ["Nr (mg N/g VSS/h)", 5.2],
        ["Influent VSS (mg/L)", 180],
        ["Volume filtered for VSS (mL)", 25],
        ["Rates corrected to 20 °C"],
        ["Room temperature", 22],
        ["Samples stored at 4 °C"],
        ["File created:", date(2026, 4, 14)],
        ["Calibration date", date(2026, 4, 1)],
        ["MLVSS (g/L)", None],
    ],
)
def test_notes_that_are_no_conditions(note, text):
    assert filled(text(block(0, note))) == [{}]


@pytest.mark.parametrize(
    "layout",
    [
        [*block(0, "East", ["MLVSS", 2.6]), [], *block(1, "West", ["MLVSS", 3.1])],
        beside(block(0, "East, MLVSS 2.6 g/L"), block(1, "West, MLVSS 3.1 g/L")),
        {"East": block(0, ["MLVSS", 2.6]), "West": beside(block(1), [["MLVSS"], [3.1]])},
        {
            "East": block(0),
            "West": block(1),
            "Solids": [["Plant", "MLVSS (g/L)"], ["West", 3.1], ["East", 2.6]],
        },
        long_table(["Site", "MLVSS (g/L)"], ("East", 2.6), ("West", 3.1)),
        long_table(["Site", "MLVSS (g/L)"], ("East", 2.6), ("West", 3.1), once=True),
        [["MLVSS West", 3.1], ["MLVSS East", 2.6], *long_table("Site", "East", "West")],
        [["MLVSS (g/L)", 2.6, None, 3.1], *WIDE],
        [[None, "R2", "R1"], ["MLVSS (g/L)", 3.1, 2.6], [], *WIDE],
        [["MLVSS: R1 2.6 g/L, R2 3.1 g/L"], *WIDE],
        [[None, "East (MLVSS 2.6 g/L)", "West (MLVSS 3.1 g/L)"], *wide_table("NO3-N", "NO3-N")],
    ],
)
def test_each_experiment_has_its_own_solids(layout, laid_out):
    assert [own.get("mlvss") for own in filled(laid_out(layout))] == [2.6, 3.1]


def test_solids_above_all_blocks_are_shared_and_those_of_one_block_are_not(text):
    shared = [["MLVSS", 2.6], *block(0, "East"), *block(1, "West")]
    own = [*block(0, "East", ["MLVSS", 2.6]), *block(1, "West")]
    assert [each.get("mlvss") for table in (shared, own) for each in filled(text(table))] == [
        2.6,
        2.6,
        2.6,
        None,
    ]


def test_settings_win_and_the_facts_say_where_each_value_is_from(text):
    log = read(text(block(0, *PAIRS)))
    given = Experiment(mlss=4, volatile_fraction=0.75)
    used, experiment = with_stated(log, given)
    assert (experiment.mlvss_g_l, experiment.temperature, list(used.stated)) == (
        3,
        14,
        ["date", "temperature"],
    )
    assert "Temperature 14 °C: from cell B3." in facts(used)
    assert "MLVSS 2.6 g/L, from cell B2, was not used" in facts(used)
    assert with_stated(used, experiment) == (used, experiment)


def test_logged_dates_and_temperatures_come_before_typed_ones(text):
    table = [*PAIRS, ["Time", *ELAPSED[1:], "Temp"], *([*row, 18] for row in record(0, stamps(9)))]
    assert filled(text(table)) == [{"mlvss": 2.6}]


def test_solids_in_a_column_over_several_days(text):
    rows = [
        [*row, None if at else solids]
        for day, solids in ((3, 2.6), (9, 3.4))
        for at, row in enumerate(record(0, stamps(day)))
    ]
    by_date = {date(2026, 4, 3): 2.6, date(2026, 4, 9): 3.4}
    assert filled(text([["Time", *ELAPSED[1:], "MLVSS"], *rows])) == [{"mlvss_by_date": by_date}]


def test_solids_that_contradict_each_other_are_not_used(text):
    path = text(block(0, ["MLVSS", 2.6], ["MLVSS", 4.0]))
    assert (filled(path), codes(read(path)), codes(read(path, mlvss=3))) == ([{}], {"mlvss-unclear"}, set())


CONTROL = {"treatment": "Control", "control": True}


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        (long_table("Plant", "East", "West"), [{"plant": "East"}, {"plant": "West"}]),
        ({"ΕΕΛ Ξάνθης": block(0), "Kavala": block(1)}, [{"plant": "ΕΕΛ Ξάνθης"}, {}]),
        (wide_table("Control NO3-N", "+Cu NO3-N"), [CONTROL, {"inhibitor": "Cu"}]),
        (wide_table("NO3-N", "NO3-N with Cu"), [{"control": True}, {"inhibitor": "Cu"}]),
        (wide_table("Cu low NO3-N", "Cu high NO3-N"), [{"treatment": "Cu low"}, {"treatment": "Cu high"}]),
        ({"Cu 1": block(0), "Cu 2": block(1)}, [{"treatment": "Cu 1"}, {"treatment": "Cu 2"}]),
        ({"Control": block(0), "Cu 0.5": block(1)}, [CONTROL, {"inhibitor": "Cu", "dose_mg_l": 0.5}]),
        (long_table("DO set point (mg/L)", 1, 4), [{"treatment": f"DO set point {n} mg/L"} for n in (1, 4)]),
        (
            long_table(["Plant", "Age"], ("East", "old"), ("East", "new"), ("West", "old")),
            [
                {"plant": plant, "treatment": age}
                for plant, age in (("East", "old"), ("East", "new"), ("West", "old"))
            ],
        ),
        (
            long_table(["Town", "Feed"], ("Drama", "ethanol"), ("Kavala", "ethanol"), ("Drama", "glucose")),
            [
                {"plant": plant, "treatment": feed, "carbon": feed}
                for plant, feed in (("Drama", "ethanol"), ("Kavala", "ethanol"), ("Drama", "glucose"))
            ],
        ),
        (
            long_table(["Reactor", "Treatment"], ("R1", "Control"), ("R2", "Cu"), ("R3", "Cu")),
            [CONTROL, {"inhibitor": "Cu"}, {"inhibitor": "Cu"}],
        ),
        (wide_table("Control NO3-N", "Leachate NO3-N"), [CONTROL, {"treatment": "Leachate"}]),
        (
            long_table("Cu (µg/L)", 0, 500),
            [{"treatment": "Cu 0 μg/L", "control": True}, {"inhibitor": "Cu", "dose_mg_l": 0.5}],
        ),
        (
            long_table(["Inhibitor", "Dose (mg/L)"], ("none", 0), ("Diuron", 2), ("Diuron", 4)),
            [
                {"treatment": "none", "control": True},
                *({"inhibitor": "Diuron", "dose_mg_l": dose} for dose in (2, 4)),
            ],
        ),
        (
            long_table(["Treatment", "Dose (mg/L)"], ("Control", 0), ("Diuron", 2)),
            [CONTROL, {"treatment": "Diuron", "dose_mg_l": 2}],
        ),
        (
            [*block(0, "Χωρίς χαλκό"), *block(1, "με 2,5 mg/L χαλκό")],
            [{"treatment": "Χωρίς χαλκό", "control": True}, {"inhibitor": "χαλκό", "dose_mg_l": 2.5}],
        ),
        (
            {"Control": block(0), "ATU 10 µM": block(1)},
            [CONTROL, {"treatment": "ATU 10 μM"}],
        ),
        (
            {"Plant A, control": block(0), "Plant A + Zn": block(1)},
            [
                {"plant": "Plant A", "treatment": "control", "control": True},
                {"plant": "Plant A", "inhibitor": "Zn"},
            ],
        ),
        (
            {
                "Xanthi": wide_table("Control NO3-N", "Zn NO3-N"),
                "Kavala": wide_table("Control NO3-N", values=NITRATE[2:]),
            },
            [
                {"plant": "Xanthi", **CONTROL},
                {"plant": "Xanthi", "inhibitor": "Zn"},
                {"plant": "Kavala", **CONTROL},
            ],
        ),
        (
            long_table("Carbon source", "methanol", "whey", "none"),
            [{"treatment": name, "carbon": name} for name in ("methanol", "whey", "none")],
        ),
        (
            wide_table("NO3-N blank", "NO3-N acetate 100 mg/L"),
            [{"treatment": "blank"}, {"treatment": "acetate 100 mg/L", "carbon": "acetate 100 mg/L"}],
        ),
        (
            {"10 °C": block(0), "20 °C": block(1)},
            [{"treatment": "10 °C", "temperature": 10}, {"treatment": "20 °C", "temperature": 20}],
        ),
        (
            long_table(["Plant", "Date"], ("East", date(2026, 3, 2)), ("East", date(2026, 6, 1))),
            [{"plant": "East", "date": date(2026, 3, 2)}, {"plant": "East", "date": date(2026, 6, 1)}],
        ),
        (
            [["Inhibition by Cu"], *long_table("Dose (mg/L)", 0, 3)],
            [{"treatment": "Dose 0 mg/L", "control": True}, {"inhibitor": "Cu", "dose_mg_l": 3}],
        ),
    ],
)
def test_labels_fill_the_settings(layout, expected, laid_out):
    assert filled(laid_out(layout)) == expected


def test_a_label_does_not_overrule_the_settings(text):
    path = text(long_table("Cu (mg/L)", 0, 2))
    assert filled(path, control=False, treatment="T", inhibitor="copper") == [{}, {"dose_mg_l": 2}]


def test_a_note_above_the_titles_of_tables_side_by_side_holds_for_them_all(saved):
    notes = ["MLVSS", 2.6, "g/L", None, "Temperature", 14, "°C"]
    path = saved([notes, [], *beside(block(0, "East"), block(1, "West"))])
    assert filled(path) == [{"mlvss": 2.6, "temperature": 14}] * 2
