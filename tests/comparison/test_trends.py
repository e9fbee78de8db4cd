from dataclasses import replace

import numpy as np
import pytest

from sludgerate.comparison.analysis import compare_runs
from tests.comparison import made
from tests.comparison.made import codes

NR = {"rates": ["Nr"]}


@pytest.fixture
def random():
    return np.random.default_rng(1)


def trend(runs):
    (found,) = compare_runs(runs).trends
    return found


def test_a_loss_is_dated_and_sized_through_the_seasons(random):
    found = trend(made.history(random, [1] * 15 + [0.7] * 11, 14, **NR))
    (change,) = found.changes
    assert (change.kind, found.days[change.first], found.is_alarm(change)) == ("step", 15 * 14, True)
    assert change.ci95[0] < -30 < change.ci95[1] < -20


def test_a_dip_and_its_recovery_are_two_steps(random):
    found = trend([made.long_log(random, [1] * 30 + [0.6] * 20 + [1] * 30, **NR)])
    assert [(change.first, found.is_alarm(change)) for change in found.changes] == [(30, True), (50, False)]


def test_a_slow_decline_is_a_drift(random):
    (change,) = trend(made.history(random, np.geomspace(1, 0.6, 52), 7, **NR)).changes
    assert (change.kind, change.percent) == ("drift", pytest.approx(-40, abs=5))


@pytest.mark.parametrize("theta_error", [-0.03, 0, 0.04])
def test_a_season_is_no_alarm_even_if_theta_is_off(random, theta_error):
    found = [trend(made.history(random, [1] * 12, 30, theta_error=theta_error, **NR)) for _ in range(40)]
    assert sum(bool(one.changes) for one in found) <= 4


def test_correlated_cycles_are_no_alarm(random):
    found = [trend([made.long_log(random, [1] * 60, correlation=0.7, **NR)]) for _ in range(80)]
    assert sum(bool(one.changes) for one in found) <= 8


def test_one_wild_day_does_not_last(random):
    assert trend(made.history(random, [1] * 20 + [0.2] + [1] * 20, 7, **NR)).changes == ()


def test_weeks_of_cycles_are_followed_by_daily_means(random):
    comparison = compare_runs([made.long_log(random, [1] * 247 + [0.7] * 233, daily_swing=0.15, **NR)])
    (found,) = comparison.trends
    assert (found.by_cycle, [found.days[change.first] for change in found.changes]) == (False, [21])
    assert {"one-temperature", "one-mlvss"} <= set(codes(comparison))


@pytest.mark.parametrize("hour", [1, 5, 9, 13, 17, 21])
@pytest.mark.parametrize("days", [16, 70])
def test_a_step_within_a_day_keeps_its_size_and_its_date(random, days, hour):
    before = days // 2 * 12 + (hour - made.START.hour) // 2
    warming = np.linspace(17, 21, days * 12)
    activity = np.where(np.arange(days * 12) < before, 1, 0.65) * 1.072 ** (warming - 20)
    found = trend([made.long_log(random, activity, sd=0.02, temperature=warming, **NR)])
    (change,) = found.changes
    assert (found.days[change.first], change.percent) == (days // 2, pytest.approx(-35, abs=1.5))


def test_without_temperatures_a_fall_is_reported_but_is_no_alarm(random):
    found = trend([made.long_log(random, [1] * 20 + [0.6] * 20, temperature=None, **NR)])
    assert [found.is_alarm(change) for change in found.changes] == [False]


def test_too_few_dates_are_shown_but_not_searched(random):
    found = trend(made.history(random, [1, 1, 1, 0.5, 0.5], 30, **NR))
    assert (len(found.days), found.fitted) == (5, None)


def test_dated_files_without_a_plant_form_one_history_with_a_warning(random):
    comparison = compare_runs([replace(run, plant=None) for run in made.history(random, [1] * 8, 7, **NR)])
    assert [len(found.days) for found in comparison.trends] == [8]
    assert "trend-ungrouped" in codes(comparison)


def test_a_run_without_a_date_is_left_out_and_named(random):
    first, *others = made.history(random, [1] * 4, 7, **NR)
    comparison = compare_runs([replace(first, started=None), *others])
    assert (len(comparison.trends[0].days), "no-date" in codes(comparison)) == (3, True)
