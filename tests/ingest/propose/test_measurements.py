import numpy as np
import pytest

from tests.ingest.logs import (
    HEADER,
    NAMES,
    NH4,
    NO3,
    STAMPS,
    assert_is_the_log,
    codes,
    facts,
    read,
    refusal,
    rows,
)

NO3_ION, NH4_ION = 62.004 / 14.007, 18.039 / 14.007


def one_column(header, values):
    return [["Timestamp", header], *zip(STAMPS, values, strict=True)]


def with_column(header, values):
    return [[*HEADER, header], *([*row, value] for row, value in zip(rows(), values, strict=True))]


@pytest.mark.parametrize(
    ("role", "headers"),
    {
        "nh4": "NH4-N|nh4_n|NH₄⁺-N [mg/l]|N-NH4|ΝΗ4-Ν|NН4-N|NH4N|NH4+ - N"
        "|NH3-N|Ammonia as N|TAN|Ammonium nitrogen|ΑΜΜΩΝΙΑΚΟ ΑΖΩΤΟ"
        "|Ammoniumstickstoff|Азот аммонийный, мг/л|Αμμωνιακά (mg N/L)"
        "|AB3.Z7.Ammonia.mg.N.L|NH4 (mgN/l)|Aeration tank NH4-N",
        "no3": "NO3-N|NO₃⁻–N|ΝΟ3-Ν|NО3-N|N03-N|no3n_mg_l|NO3--N (ppm)|N-NO3-|NOx-N"
        "|NO3-Neq [mg/l]|Nitrate (mg NO3-N/L)|Nitrat-N"
        "|Νιτρικό άζωτο|Нитратный азот|NO3 (g N/m³)|NO3 (as N)"
        "|[NO3-N]|Nitrate-N concentration|NO3-N (R1)|C(NO3-N), mg/dm3",
        "no2": "NO2-N|Nitrite as N|Νιτρώδες άζωτο|Nitritstickstoff|Азот нитритный",
        "do": "DO|D.O. (mg/L)|O2 mg/l|O₂|Dissolved oxygen|bio_1_do|Διαλυμένο οξυγόνο"
        "|Sauerstoff|Кислород, мг/л|DO (mg O2/L)|LDO",
        "aeration": "Blower|Air flow rate (m3/h)|Aeration status|bio_1_blow_flow|Αερισμός"
        "|Gebläse|Belüftung|Аэрация|Airflow",
    }.items(),
)
def test_headers(role, headers, text):
    for header in headers.split("|"):
        log = read(text(one_column(header, NO3)))
        assert (header, list(log.channels), codes(log)) == (header, [role], set())
        assert log.channels[role].values.tolist() == NO3


@pytest.mark.parametrize(
    "header",
    [
        "NH4Cl (g)",
        "NO3 setpoint",
        "Nitrification rate",
        "N2O (mg/L)",
        "CO2",
        "Air temperature",
        "NH4/NO3",
        "Phosphate",
        "No. 3",
        "Aeration tank level",
        "Redox (mV)",
        "Sample no 2",
    ],
)
def test_headers_that_only_sound_like_a_measurement(header, text):
    log = read(text(with_column(header, NH4[::-1])))
    assert_is_the_log(log)
    assert list(log.channels) == ["nh4", "no3"]


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("NO3-N (g/m³)", 1),
        ("NO3-N (g m-3)", 1),
        ("NO3-N (mg L⁻¹)", 1),
        ("NO3-N [kg/m3]", 1e-3),
        ("NO3-N (g/L)", 1e-3),
        ("NO3-N (µg/L)", 1e3),
        ("NO3-N (μg/l)", 1e3),
        ("NO3-N (ppb)", 1e3),
        ("NO3-N, мкг/л", 1e3),
        ("NO3-N, г/м3", 1),
        ("NO3-N (mg/lt)", 1),
        ("NO3 (mmol/L)", 1 / 14.007),
        ("NO3 (mM)", 1 / 14.007),
        ("NO3 (µM)", 1e3 / 14.007),
        ("NO3 (mol/m3)", 1 / 14.007),
        ("NO3 (mg NO3/L)", NO3_ION),
        ("Nitrate (mg/L as NO3)", NO3_ION),
        ("NO3⁻ (mg NO₃⁻/L)", NO3_ION),
        ("Nitrate ion (mg/L)", NO3_ION),
        ("Nitrate (mg/l NO3)", NO3_ION),
        ("Ammonium (mg NH4+/L)", NH4_ION),
        ("Нитрат-ион, мг/л", NO3_ION),
    ],
)
def test_units(header, factor, text):
    log = read(text(one_column(header, [value * factor for value in NO3])))
    np.testing.assert_allclose(next(iter(log.channels.values())).values, NO3)
    assert not log.warnings


def test_units_in_cells_and_in_a_column_of_their_own(text):
    table = [
        ["Timestamp", "NH4-N", "NO3-N", "Unit"],
        *([t, f"{a * 1000:.0f} µg/L", b / 1000, "g/L"] for t, a, b in rows()),
    ]
    assert_is_the_log(read(text(table)))


@pytest.mark.parametrize("header", ["NO3 (mg/L)", "NO3-", "Nitrate", "Νιτρικά (mg/l)"])
def test_bare_nitrate_is_nitrogen_with_a_warning_and_a_way_out(header, text):
    path = text(one_column(header, NO3))
    (note,) = read(path).warnings
    assert "4.4 times smaller" in str(note.text)
    assert '--unit no3="mg NO3/L"' in str(note.advice)
    for unit, factor in (("mg N/L", 1), ("mg NO3/L", NO3_ION), ("ion", NO3_ION)):
        log = read(path, units={"no3": unit})
        np.testing.assert_allclose(log.channels["no3"].values * factor, NO3)
        assert not log.warnings


def test_nitrogen_and_ion_columns_of_one_probe_are_not_two_probes(text):
    for header in ("NO3 (mg/L)", "NO3 (mg NO3/L)"):
        assert_is_the_log(read(text(with_column(header, [round(value * NO3_ION, 2) for value in NO3]))))


def test_an_unknown_unit_is_refused(text):
    assert "--unit" in refusal(text([HEADER, *rows()]), units={"no3": "stones"})
    assert "--unit" in refusal(text(one_column("NO3-N (mg/kg)", NO3)))


def test_millivolts_are_refused_even_when_named(text):
    path = text([["Timestamp", NAMES[0], "NO3 [mV]"], *rows()])
    assert "mV" in refusal(path)
    assert "mV" in refusal(path, columns={"no3": 3})
    assert list(read(path, columns={"nh4": 2}).channels) == ["nh4"]


@pytest.mark.parametrize(
    ("header", "value", "warnings"),
    [
        ("Temp (°F)", 68, ()),
        ("Temperature F", 68, ()),
        ("T (K)", 293.15, ()),
        ("Θερμοκρασία", 20, ()),
        ("T", 20, ()),
        ("T [ºC]", 20, ()),
        ("Temp", 68, ["unit-assumed"]),
    ],
)
def test_temperature_is_in_celsius(header, value, warnings, text):
    log = read(text(with_column(header, [value] * 240)))
    assert_is_the_log(log, warnings=warnings)
    np.testing.assert_allclose(log.channels["temperature"].values, 20)


@pytest.mark.parametrize(
    ("celsius", "saturation"), [(None, 9.09), (10, 11.29), (30, 7.56)]
)  # Standard Methods 4500-O
def test_oxygen_in_percent(celsius, saturation, text):
    log = read(text(with_column("DO (% sat)", [100, 0] * 120)), temperature=celsius)
    assert log.channels["do"].values[:2] == pytest.approx([saturation, 0], abs=0.01)
    assert "% of saturation" in facts(log)


@pytest.mark.parametrize(
    ("header", "on", "off"),
    [
        ("Blower", "ON", "off"),
        ("Aeration", True, False),
        ("Αερισμός", "ΝΑΙ", "Όχι"),
        ("Gebläse", "Ein", "Aus"),
        ("Φάση", "Αερόβια", "Ανοξική"),
        ("Аэрация", "Вкл.", "Выкл."),
    ],
)
def test_aeration_in_words(header, on, off, saved):
    log = read(saved(with_column(header, ([on] * 30 + [off] * 50) * 3)))
    assert log.channels["aeration"].values.tolist() == ([1] * 30 + [0] * 50) * 3


def test_aeration_written_only_where_it_changes(saved):
    log = read(saved(with_column("Air", (["on"] + [None] * 29 + ["off"] + [None] * 49) * 3)))
    assert log.channels["aeration"].values.tolist() == ([1] * 30 + [0] * 50) * 3


def test_markers_and_sentinels_are_missing_and_counted(saved):
    markers = [
        "----",
        "<0.1",
        "> 100",
        "n.a.",
        "#N/A",
        None,
        "NaN",
        "inf",
        -9999,
        "−9999",
        -999.9,
        9999,
        3.4e38,
        32767,
        "OFL",
        "12.3?",
    ]
    log = read(saved([HEADER, *rows(no3=NO3[:20] + markers + NO3[36:])]))
    assert log.channels["no3"].values.tolist() == NO3[:20] + NO3[36:]
    assert (log.channels["no3"].missing, log.channels["nh4"].missing, log.rows) == (16, 0, 240)
    assert "missing values: 16" in facts(log)


@pytest.mark.parametrize(
    "header",
    [
        ["NH4-N", "Status", "NO3-N", "Status"],
        ["NH4-N", "NH4 quality", "NO3-N", "NO3 quality"],
        ["NH4-N", "", "NO3-N", ""],
    ],
)
def test_a_status_holds_for_its_own_probe(header, text):
    table = [
        [t, a, "OK", 0.0 if at == 9 else b, "Calibration" if at == 9 else "OK"]
        for at, (t, a, b) in enumerate(rows())
    ]
    log = read(text([["Timestamp", *header], *table]))
    assert (log.channels["nh4"].values.tolist(), log.channels["no3"].values.tolist()) == (
        NH4,
        NO3[:9] + NO3[10:],
    )


def test_a_remark_is_not_a_status(text):
    assert_is_the_log(read(text(with_column("Comments", ["cleaning the NH4 beaker", *[None] * 239]))))


def test_lost_decimal_marks_are_refused(text):
    assert "decimal" in refusal(
        text(
            [HEADER, *rows(no3=[f"{round(value * 10000):,}".replace(",", ".") for value in NO3])],
            separator=";",
        ),
        decimal=",",
    )
    assert "decimal" in refusal(text([HEADER, *rows(no3=[round(value * 10000) for value in NO3])]))


def test_three_decimals_are_not_thousands(text):
    table = rows(
        no3=[f"{value:.3f}".replace(".", ",") for value in NO3], nh4=[f"{value:.3f}" for value in NH4]
    )
    assert_is_the_log(read(text([HEADER, *table], separator=";")))


def test_two_nitrate_probes_must_be_named(text):
    path = text([["Timestamp", "R1 NO3-N (mg/L)", "R2 NO3-N (mg/L)"], *rows()])
    assert '--select "R1"' in refusal(path)
    for name in ("R2 NO3-N (mg/L)", "r2 no3-n", "R2", 3, "3"):
        assert read(path, columns={"no3": name}).channels["no3"].values.tolist() == NO3
    assert "R1 NO3-N" in refusal(path, columns={"no3": "R3"})


def test_two_temperatures_are_no_ambiguity_and_two_oxygen_probes_are_left_out(text):
    table = [[*HEADER, "Temp 1", "Temp 2", "DO 1", "DO 2"], *([t, a, b, 20, 21, a, b] for t, a, b in rows())]
    log = read(text(table))
    assert_is_the_log(log, warnings=["column-left-out"])
    assert list(log.channels) == ["nh4", "no3", "temperature"]


def test_only_named_measurements_are_used_and_need_no_unit(text):
    path = text([["When", "AIT-101", "AIT-102", "DO"], *([*row, 2.0] for row in rows())])
    log = read(path, columns={"nh4": "AIT-101", "no3": "AIT-102"})
    assert_is_the_log(log)
    assert list(log.channels) == ["nh4", "no3"]


def test_naming_only_the_time_leaves_the_rest_to_be_found(text):
    path = text([["x", *NAMES], *rows(range(240))])
    assert_is_the_log(read(path, columns={"time": "x"}, time_unit="min"))
    assert '"y"' in refusal(path, columns={"time": "y"})


def test_a_column_named_against_its_header_gets_a_warning(text):
    assert codes(read(text([HEADER, *rows()]), columns={"no3": 2})) == {"column-mismatch"}


def test_an_empty_column_gets_a_warning_and_an_empty_log_a_refusal(text):
    assert codes(read(text([HEADER, *rows(nh4=["----"] * 240)]))) == {"column-left-out"}
    assert "no valid value" in refusal(text([HEADER, *rows(nh4=[None] * 240, no3=[-9999] * 240)]))


def test_a_title_gives_the_unit_and_a_note_on_the_sludge_does_not(saved):
    table = [["Timestamp", "NH4-N", "NO3-N"], *rows()]
    assert_is_the_log(read(saved([["MLVSS", 2.6, "g/L"], *table])))
    assert_is_the_log(read(saved([["Sludge concentration (g/L)"], *table])))
    log = read(saved([["All concentrations in mmol/L"], *table]))
    np.testing.assert_allclose(log.channels["no3"].values, np.array(NO3) * 14.007)


def test_many_missing_values_get_a_warning(text):
    assert codes(read(text([HEADER, *rows(no3=["03-Mar"] * 100 + NO3[100:])]))) == {"many-missing"}


def test_oxygen_in_an_unknown_scale_is_kept_as_written(text):
    log = read(text(with_column("DO", [2500, 30] * 120)))
    assert (log.channels["do"].values.tolist(), codes(log)) == ([2500, 30] * 120, set())
