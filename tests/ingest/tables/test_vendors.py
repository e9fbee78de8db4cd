from datetime import timedelta

import numpy as np
import pytest

from tests.ingest.logs import (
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

AMMONIUM, NITRATE = wtw_block(1, "VARiON+A", "NH4-N", NH4), wtw_block(2, "VARiON+N", "NO3-N", NO3)
OXYGEN = wtw_block(3, "FDO", "O2", [5.0] * 240)
POTASSIUM = wtw_block(4, "AmmoLyt+K", "K", [14.0] * 240)


def changed(block, change):
    return [block[0], *map(change, block[1:])]


IQ_FORMS = {
    "blocks": POTASSIUM + AMMONIUM + [[]] + NITRATE + OXYGEN,
    "date and time apart": [
        row
        for block in (AMMONIUM, NITRATE)
        for row in changed(block, lambda row: [*row[0].split(), *row[1:]])
    ],
    "newest first": [row for block in (AMMONIUM, NITRATE) for row in (block[0], *block[:0:-1])],
    "no secondary value": [
        row for block in (AMMONIUM, NITRATE) for row in changed(block, lambda row: row[:5])
    ],
    "secondary unit unreadable": [
        row for block in (AMMONIUM, NITRATE) for row in changed(block, lambda row: [*row[:7], "??"])
    ],
    "no opening lines": AMMONIUM[1:] + NITRATE[1:],
    "no parameter": [
        row
        for block in (
            wtw_block(1, "AmmoLyt+", "", NH4, unit="mg/l NH4-N"),
            wtw_block(2, "NitraLyt+", "", NO3, unit="mg/l NO3-N"),
        )
        for row in block
    ],
    "no names": wtw_block(1, "VARiON+A", "NH4-N", NH4, name="")
    + wtw_block(2, "VARiON+N", "NO3-N", NO3, name="12340002"),
    "probes named after what they measure": wtw_block(1, "VARiON+A", "NH4-N", NH4, name="NH4 NO3")
    + wtw_block(2, "VARiON+N", "NO3-N", NO3, name="NH4 NO3"),
    "a header in each block": [
        row
        for block in (AMMONIUM, NITRATE)
        for row in (
            block[0],
            ["Date/Time", "Status", "Value", "Unit", "Parameter", "Status 2", "Value 2", "Unit 2"],
            *block[1:],
        )
    ],
    "saved twice": AMMONIUM[:150]
    + NITRATE[:150]
    + AMMONIUM[:1]
    + AMMONIUM[120:]
    + NITRATE[:1]
    + NITRATE[120:],
    "as ions": wtw_block(1, "AmmoLyt+", "NH4", [round(value * 18.039 / 14.007, 4) for value in NH4])
    + wtw_block(2, "NitraLyt+", "NO3", [round(value * 62.004 / 14.007, 4) for value in NO3]),
    "switched to the ion halfway": AMMONIUM
    + NITRATE[:100]
    + wtw_block(2, "VARiON+N", "NO3", [value * 62.004 / 14.007 for value in NO3])[100:],
}


@pytest.mark.parametrize(
    "dialect",
    [
        {"separator": ";", "decimal": ",", "encoding": "cp1252"},
        {"separator": ","},
        {"separator": "\t", "encoding": "utf-16"},
    ],
)
@pytest.mark.parametrize("form", IQ_FORMS)
def test_iq_sensornet(form, dialect, text):
    assert_is_the_log(read(text(IQ_FORMS[form], **dialect)))


def test_iq_sensornet_opened_and_saved_in_excel(workbook):
    log = read(workbook({"a": IQ_FORMS["blocks"]}))
    assert_is_the_log(log)
    assert [log.channels[role].values[0] for role in ("do", "temperature")] == [5.0, 20.4]


def test_each_probe_keeps_its_own_clock(text):
    late = [stamp + timedelta(seconds=24) for stamp in STAMPS]
    log = read(text(wtw_block(1, "VARiON+A", "NH4-N", NH4, late), "S01.csv"), text(NITRATE, "S02.csv"))
    np.testing.assert_allclose(log.channels["nh4"].minutes, np.array(MINUTES) + 0.4)
    assert (log.channels["no3"].minutes.tolist(), log.rows, log.warnings) == (MINUTES, 480, ())
    assert [file.name for file in log.files] == ["S01.csv", "S02.csv"]


def test_a_zero_that_is_not_valid_is_missing(text):
    block = [list(row) for row in NITRATE]
    for row, status in zip(block[1:], ("INVALID", "OFL", "MISSING", "UFL"), strict=False):
        row[1:3] = status, 0.0
    block[9][5:7] = "INVALID", 0.0
    log = read(text(block))
    assert (log.channels["no3"].values.tolist(), log.channels["no3"].missing) == (NO3[4:], 4)
    assert set(log.channels["temperature"].values) == {20.4}


def test_a_probe_that_was_never_valid_is_left_out(text):
    log = read(text(changed(AMMONIUM, lambda row: [row[0], "INVALID", 0.0, *row[3:]]) + NITRATE))
    assert ("nh4" in log.channels, codes(log)) == (False, {"column-left-out"})


@pytest.mark.parametrize("parameter", ["NO3", "U", ""])
def test_millivolts_are_refused(parameter, text):
    assert "mV" in refusal(text(AMMONIUM + wtw_block(2, "NitraLyt+", parameter, NO3, unit="mV")))


def test_two_nitrate_probes_are_told_apart_by_number_or_name(text):
    late = [stamp + timedelta(seconds=7) for stamp in STAMPS]
    path = text(AMMONIUM + wtw_block(3, "NitraVis", "NO3-N", NH4, late, name="OUTLET") + NITRATE)
    assert '"OUTLET", "REACTOR 1"' in refusal(path)
    assert_is_the_log(read(path, columns={"nh4": "S01", "no3": "S02"}))
    assert_is_the_log(read(path, columns={"nh4": "REACTOR 1", "no3": "REACTOR 1"}))


MULTILINE = (
    "Device;Device serial;ID;Date/Time;Value;Unit;Mode;Value2;Unit2;Mode2;"
    "Measurement;Calibration;Additional;Sensor;Sensor serial;User"
)


def multiline(*sensors):
    return [MULTILINE.split(";")] + [
        [
            "Multi 3630",
            17440001,
            1,
            f"{stamp:%d.%m.%Y %H:%M:%S}",
            values[at],
            unit,
            mode,
            20.4,
            "°C",
            "Temp",
            "AR",
            "Very good",
            "Sal = 0.0",
            sensor,
            1700 + number,
            "",
        ]
        for at, stamp in enumerate(STAMPS)
        for number, (values, unit, mode, sensor) in enumerate(sensors)
    ]


@pytest.mark.parametrize("sensors", [("ISE NH4", "ISE NO3"), ("IDS adapter", "IDS adapter")])
def test_multiline(sensors, text):
    table = multiline(
        (NH4, "mg/l", "NH4-N", sensors[0]),
        ([value * 62.004 / 14.007 for value in NO3], "mg/l", "NO3", sensors[1]),
        ([6.5] * 240, "mg/l", "Ox", "FDO 925"),
        ([7.2] * 240, "", "pH", "SenTix 940"),
        ([812] * 240, "µS/cm", "Cond", "TetraCon 925"),
    )
    log = read(text(table, separator=";", decimal=",", encoding="cp1252"))
    assert_is_the_log(log)
    assert [log.channels[role].values.tolist() for role in ("do", "ph", "temperature")] == [
        [value] * 240 for value in (6.5, 7.2, 20.4)
    ]


def test_multiline_with_the_substance_in_the_name_of_the_sensor(text):
    table = multiline(
        (NH4, "mg/l", "ISE", "NH4-N 500"),
        (NO3, "mg/l", "ISE", "NO3-N 800"),
        ([6.5] * 240, "mg/l", "Cx", "FDO 925"),
    )
    log = read(text(table, separator=";"))
    assert_is_the_log(log)
    assert "do" in log.channels


def par(statuses, nitrate_codes):
    header = [
        "Date/Time",
        "Status",
        "NO3-Neq [mg/l]40.00-0.00_1",
        "[NO3-Neq_0.0_1.0_0.0_0.0]",
        "NH4-N [ppm]19.80-0.10_2",
        "[NH4-N_0.0_1.0_0.0_0.0]",
    ]
    table = [
        [f"{t:%Y.%m.%d  %H:%M:%S}", status, b, code, a, 0]
        for (t, a, b), status, code in zip(rows(), statuses, nitrate_codes, strict=True)
    ]
    return [["1234_spectro::lyser_AERATION", "Measurement data"], header, *table]


def test_scan_par(text):
    assert_is_the_log(read(text(par(["Ok"] * 240, [0] * 240), "a.par", separator="\t")))
    log = read(text(par(["Failure"] + ["Ok"] * 239, [0] * 239 + [9]), "a.par", separator="\t"))
    assert (log.channels["nh4"].values.tolist(), log.channels["no3"].values.tolist()) == (NH4[1:], NO3[1:-1])


def test_a_status_that_fails_every_row_gives_a_warning(text):
    log = read(text(par(["Failure"] * 240, [0] * 240), "a.par", separator="\t"))
    assert_is_the_log(log, warnings=["status-not-valid"])


def test_the_temperature_does_not_stand_in_for_missing_values(text):
    log = read(text(changed(AMMONIUM, lambda row: [*row[:2], None, *row[3:]]) + NITRATE))
    assert ("nh4" in log.channels, codes(log)) == (False, {"column-left-out"})


@pytest.mark.parametrize("name", ["AERATION", "NH4 NO3"])
def test_other_sensors_are_not_what_they_are_named_after(name, text):
    solids, acidity = (
        wtw_block(5, "ViSolid", "TSS", NO3, unit="g/l", name=name),
        wtw_block(6, "SensoLyt", "pH", [7.1] * 240, unit="pH"),
    )
    log = read(
        text(
            AMMONIUM + NITRATE + solids + acidity + wtw_block(7, "SensoLyt", "ORP", NO3, unit="mV", name=name)
        )
    )
    assert_is_the_log(log)
    assert list(log.channels) == ["nh4", "no3", "temperature", "ph", "mlss"]
