"""The regressions against the equations that they stand for, integrated here."""

import numpy as np
import pytest
from pytest import approx

from sludgerate.fitting.fed_tank import TankDays, daily_fit, robust_weights, shared_constants

CAPACITY = 6.0


def tank(delay_min):
    """Two days with their margins. The sensors write what the tank held `delay_min` earlier."""
    minutes = np.arange(-600, 2 * 1440 + 60, 0.1)
    do = np.convolve(2.0 * (minutes % 113 < 61), np.ones(100) / 100, "same")
    nh4, no3, states = 2.0, 5.0, []
    for minute, oxygen in zip(minutes.tolist(), do.tolist(), strict=True):
        states.append((nh4, no3))
        nitrified = CAPACITY * nh4 / (0.6 + nh4) * oxygen / (0.5 + oxygen) / (4 / 4.6 * 2 / 2.5)
        denitrified = 4 * no3 / (0.5 + no3) * 0.2 / (0.2 + oxygen)
        nh4 += (2.4 + 0.7 * np.sin(minute / 229) - nitrified) / 600
        no3 += (nitrified - denitrified - 0.06 * no3) / 600
    rows = np.arange(-60, 1500, 5.0) + np.array([[0], [1440]])
    nitrogen = [np.interp(rows - delay_min, minutes, each) for each in np.transpose(states)]
    usable = dict.fromkeys(("nh4", "no3"), np.ones(rows.shape, bool))
    return TankDays(5.0, rows, nitrogen[0], np.interp(rows, minutes, do), nitrogen[1], None, None, usable)


@pytest.mark.parametrize("delay_min", [0, 18])
def test_both_signals_give_the_capacity_and_the_delay_is_found(delay_min):
    days = tank(delay_min)
    constants = shared_constants(days, {})
    for signal in ("nh4", "no3"):
        fit = daily_fit(days, signal, constants, robust_weights(days, signal, constants))
        assert fit.capacity == approx([CAPACITY] * 2, rel=0.05)
        assert sum(constants.response_min(signal)) == approx(delay_min, abs=1)


def test_a_stated_lag_is_kept():
    assert shared_constants(tank(0), {"no3": 3.0}).response_min("no3")[1] == approx(3)
