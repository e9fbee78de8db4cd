"""A plant's solids, inflow and inlet."""

from datetime import timedelta

import numpy as np
import pytest
from pytest import approx

from sludgerate.activity.specific import solids_at
from sludgerate.ingest import with_stated
from sludgerate.settings.schema import Experiment
from tests.ingest.logs import NH4, NO3, STAMPS, assert_is_the_log, read

WAVE = 1 + 0.1 * np.sin(np.arange(len(STAMPS)) / 9)
STATE = 1 + np.arange(len(STAMPS)) // 7 % 2


def with_columns(text, **columns):
    rows = zip(STAMPS, NH4, NO3, *(np.round(values, 2).tolist() for values in columns.values()), strict=True)
    return read(text([["Time", "NH4-N (mg/L)", "NO3-N (mg/L)", *columns], *map(list, rows)]))


@pytest.mark.parametrize(
    ("header", "values", "role"),
    [
        ("MLSS (g/L)", 3 * WAVE, "mlss"),
        ("TSS mg/l", 3000 * WAVE, "mlss"),
        ("t1_ss", 3 * WAVE, "mlss"),
        ("Αιωρούμενα στερεά", 3000 * WAVE, "mlss"),
        ("Inflow (m3/h)", 900 * WAVE, "flow"),
        ("Παροχή (m³/d)", 900 * WAVE, "flow"),
        ("Q_in", 900 * WAVE, "flow"),
        ("inlet_tank", STATE, "feed"),
        ("Effluent TSS (mg/L)", 9 * WAVE, None),
        ("RAS TSS (g/L)", 7 * WAVE, None),
        ("SS (mg/L)", 3 * WAVE, None),
        ("Return sludge flow", 500 * WAVE, None),
        ("Flow set point", 500 * WAVE, None),
        ("Inlet level", 2 * WAVE, None),
    ],
)
def test_a_column_has_its_role_only_if_its_name_and_its_values_fit(header, values, role, text):
    log = with_columns(text, **{header: values})
    assert_is_the_log(log)
    assert list(log.channels)[2:] == [role] * bool(role)
    if role == "mlss":
        assert log.channels["mlss"].values == approx(3 * WAVE, abs=0.01)


def test_the_inflow_and_the_mixed_liquor_come_before_other_flows_and_solids(text):
    columns = {"Outflow": 800 / WAVE, "Inflow": 900 * WAVE, "TSS": 5 * WAVE, "MLSS": 3 * WAVE}
    channels = with_columns(text, **columns).channels
    assert (channels["flow"].header, channels["mlss"].header) == ("Inflow", "MLSS")


def test_logged_solids_give_the_mlvss_with_a_volatile_fraction_unless_one_is_given(text):
    log = with_columns(text, MLSS=3 * WAVE)

    def mlvss(**settings):
        return solids_at(*with_stated(log, Experiment(**settings)), [60])[0]

    assert mlvss() is None
    assert mlvss(volatile_fraction=0.7) == approx(2.1, rel=0.05)
    assert mlvss(volatile_fraction=0.7, mlvss=2.6) == 2.6


def test_a_flow_that_starts_earlier_does_not_move_minute_0(text):
    nitrogen = text(
        [["Time", "NH4-N (mg/L)", "NO3-N (mg/L)"], *map(list, zip(STAMPS, NH4, NO3, strict=True))], "n.csv"
    )
    earlier = [
        [stamp - timedelta(seconds=3630), flow] for stamp, flow in zip(STAMPS, 900 * WAVE, strict=True)
    ]
    log = read(nitrogen, text([["Time", "Inflow (m3/h)"], *earlier], "q.csv"))
    assert_is_the_log(log)
    assert log.rows == len(STAMPS) and log.channels["flow"].minutes[0] == 0.5
