import json
import math
from datetime import date

import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import sludgerate
from tests.drawn import TIME, TRUTH, run, table, three_cycles, warnings


def test_specific_rates_and_the_correction_to_20_degrees():
    result = run(three_cycles(noise=0.002), mlvss=2.5, temperature=15)
    found = result["cycles"][0]["rates"]
    assert found["Nr"]["specific"] == approx(4.8, rel=0.003)
    assert found["Nr"]["specific_per_day"] == approx(0.1152, rel=0.003)
    assert found["Nr"]["specific_20"] == approx(4.8 * 1.4157, rel=0.003)  # 1.072⁵
    assert result["summary"]["DNr-2"]["specific_20_mean"] == approx(2.6 * 1.5386, rel=0.005)  # 1.09⁵
    json.dumps(result, allow_nan=False)


def test_theta_is_a_setting_per_rate():
    summary = run(three_cycles(), mlvss=2, temperature=10, theta={"denitrification": 1.2, "DNr-3": 1.03})[
        "summary"
    ]
    assert [summary[name]["theta"] for name in TRUTH] == [1.072, 1.072, 1.2, 1.2, 1.03]


def test_a_given_temperature_overrides_the_logged_one():
    frame = three_cycles().assign(**{"Temperature (°C)": 17.0})
    assert run(frame)["summary"]["Nr"]["temperature"] == 17
    assert run(frame, temperature="21,5")["summary"]["Nr"]["temperature"] == 21.5


def test_without_mlvss_there_is_a_note_and_no_default():
    result = run(three_cycles())
    assert result["summary"]["Nr"]["specific_mean"] is None
    assert result["literature"] == {}
    assert "no-mlvss" in warnings(result)


def test_the_mean_has_students_interval():
    summary = run(table([(40, 10), (20, -20), (40, 12), (20, -20), (40, 14), (20, -20)], noise=0.002))[
        "summary"
    ]
    assert summary["Nr"]["sd"] == approx(2, rel=0.01)
    assert summary["Nr"]["ci95"] == approx(stats.t.interval(0.95, 2, 12, 2 / 3**0.5), rel=0.01)


def test_cycles_that_agree_by_luck_do_not_narrow_the_interval_beyond_the_fits():
    result = run(three_cycles(noise=0))
    fits, mean = [cycle["rates"]["Nr"] for cycle in result["cycles"]], result["summary"]["Nr"]
    of_the_fits = math.hypot(*(fit["ci95"][1] - fit["rate"] for fit in fits)) / 3
    assert mean["ci95"][1] - mean["mean"] == approx(of_the_fits)


def test_a_long_log_whose_level_shifts_says_so_and_has_a_wide_interval():
    steady = run(table(30 * [(40, 12), (20, -24)]))
    shifting = run(table(15 * [(40, 12), (20, -24)] + 15 * [(60, 8), (20, -24)]))
    assert "changes-over-time" not in warnings(steady)
    assert [note["rate"] for note in shifting["warnings"] if note["code"] == "changes-over-time"] == ["Nr"]
    low, high = shifting["summary"]["Nr"]["ci95"]
    assert low < 8.5 and high > 11.5


@pytest.mark.parametrize(
    ("minutes", "settings", "code"),
    [
        (1, {"mlvss": 26}, "unusual-mlvss"),
        (30, {"mlvss": 4}, "unusual-rates"),
        (1, {"mlvss": 2.6, "volume_l": 45, "nh4cl_g": 1720}, "unusual-dose"),
    ],
)
def test_a_likely_slip_of_units_is_pointed_out(minutes, settings, code):
    frame = three_cycles()
    assert warnings(run(frame, mlvss=2.6, volume_l=45, nh4cl_g=1.44)) == set()
    assert code in warnings(run(frame.assign(**{TIME: frame[TIME] * minutes}), **settings))


def test_dated_mlvss_is_interpolated():
    frame = three_cycles()
    by_date = {date(2026, 3, 1): 2, "2026-03-11": "3000 mg/L"}
    with pytest.raises(sludgerate.InputError, match="no dates"):
        run(frame, mlvss=by_date)
    frame["Timestamp"] = pd.Timestamp("2026-03-06 12:00") + pd.to_timedelta(frame.pop(TIME), unit="min")
    assert run(frame, mlvss=by_date)["cycles"][0]["rates"]["Nr"]["mlvss"] == approx(2.5)
