"""Losses and verdicts, on capacities that are written out."""

import numpy as np
import pytest
from pytest import approx

from sludgerate.capacity.history import History, find_losses, last_week


def history(*levels, wet=(), scatter=0.03, seed=0):
    values = np.concatenate(levels)
    values = values * np.random.default_rng(seed).lognormal(0, scatter, len(values))
    days = np.arange(len(values))
    return History(days, values, np.isin(days, wet), np.full(len(days), np.nan))


def verdict(found):
    return last_week(found, find_losses(found)).verdict


def test_a_loss_is_dated_even_if_it_recovers():
    found = history([5] * 10, [3] * 5, [5] * 14)
    (loss,) = find_losses(found)
    assert (loss.day, loss.recovered_day, loss.gradual, verdict(found)) == (10, 15, False, "usual")
    assert loss.ci95[0] < 0.6 < loss.ci95[1]


@pytest.mark.parametrize(("level", "alarms"), [(4.0, 0), (3.6, 1)])
def test_it_takes_a_quarter(level, alarms):
    found = history([5] * 10, [level] * 10, scatter=0.005)
    assert (len(find_losses(found)), verdict(found)) == (alarms, "lower")


def test_a_slow_decline_is_found_too():
    (loss,) = find_losses(history([5] * 7, np.linspace(5, 3.2, 21), [3.2] * 7, scatter=0.01))
    assert loss.gradual and 10 < loss.day < 24


def test_wet_days_and_one_odd_day_are_no_loss():
    assert not find_losses(history([5] * 10, [2] * 6, [5] * 10, wet=range(10, 16)))
    assert not find_losses(history([5] * 10, [2], [5] * 10))


def test_a_loss_during_a_storm_is_dated_by_its_wet_days():
    (loss,) = find_losses(history([5] * 11, [3] * 9, wet=range(9, 14)))
    assert loss.day == 11


def test_two_low_days_at_the_end_are_not_hidden_by_the_rest_of_their_week():
    found = history([5] * 14, [3] * 2)
    week = last_week(found, find_losses(found))
    assert (week.verdict, week.recent.days) == ("lower", (14, 15))


def test_a_lasting_loss_does_not_become_the_usual_level():
    found = history([5] * 8, [3] * 30)
    week = last_week(found, find_losses(found))
    assert week.verdict == "lower" and week.usual.mean == approx(5, rel=0.05)


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (history([5] * 21), "usual"),
        (history([5] * 14, [6.5] * 7), "higher"),
        (history([5] * 5), "cannot tell"),
        (history([5] * 14, scatter=0.4), "cannot tell"),
    ],
)
def test_each_verdict_can_come_out(found, expected):
    assert verdict(found) == expected


def test_scatter_alone_seldom_gives_an_alarm():
    alarms = sum(bool(find_losses(history([5] * 56, scatter=0.07, seed=seed))) for seed in range(100))
    assert alarms <= 2
