"""The daily capacity of simulated plants, against their truth."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from sludgerate import InputError
from sludgerate.analysis import analyse_log
from sludgerate.model import Channel
from sludgerate.settings.schema import Experiment
from sludgerate.simulation.asm1.plant import Plant
from sludgerate.simulation.plant_log import SENSORS, simulate_plant
from tests.capacity.plants import POISON_DAY, STORM_DAYS, changed, codes, poisoned, true_capacity


def capacities(analysis):
    return np.array([day.capacity for day in analysis.plant.days], dtype=float)


def analysed(plant, sensors=SENSORS, without=(), **settings):
    run, true = simulate_plant(plant, sensors)
    for role in without:
        del run.readings[role]
    return analyse_log(run.log(), Experiment(mlvss=3, **settings)), true


def test_each_day_has_its_true_capacity_within_its_interval():
    days, true = poisoned().plant.days, true_capacity()
    assert [day.date for day in days] == [date(2026, 3, 2 + number) for number in range(21)]
    assert capacities(poisoned()) == approx(true, rel=0.15)
    assert all(day.ci95[0] < value < day.ci95[1] for day, value in zip(days, true, strict=True))
    assert days[0].specific_20 == approx(
        days[0].capacity / days[0].mlvss / 1.072 ** (days[0].temperature - 20)
    )


def test_the_storm_is_wet_and_only_the_poison_is_an_alarm():
    plant = poisoned().plant
    assert [day.number for day in plant.days if day.wet] == STORM_DAYS
    (loss,) = plant.losses
    assert (loss.day, plant.is_alarm(loss), plant.last_week.verdict) == (POISON_DAY, True, "lower")
    assert 0.55 < loss.ratio < 0.7  # 45% died, and some have grown back within three days
    assert not set(STORM_DAYS) & set(plant.last_week.usual.days)


def test_without_a_flow_the_dip_of_the_solids_shows_the_storm():
    assert [day.number for day in changed(poisoned(), ["flow"]).plant.days if day.wet] == STORM_DAYS
    blind = changed(poisoned(), ["flow", "mlss"])
    assert not any(day.wet for day in blind.plant.days) and "weather-unknown" in codes(blind)


@pytest.mark.parametrize("change", [{"later_set_point_mg_l": 0.8}, {"later_load": 0.7}])
def test_the_capacity_does_not_follow_the_set_point_or_the_load(change):
    analysis, true = analysed(Plant(days=6, retention_h=13, event_day=3, **change))
    ratios = capacities(analysis) / true
    assert ratios[3:].mean() / ratios[:3].mean() == approx(1, abs=0.1)
    assert not analysis.plant.losses


def test_a_feed_that_switches_with_the_air_misleads_ammonium_unless_the_inlet_is_logged():
    twin = Plant(days=3, retention_h=13, aerated_feed_share=0.0)
    (known, true), (unknown, _) = analysed(twin), analysed(twin, without=["feed"])
    assert "feed-follows-air" in codes(known) and "capacity-disagrees" not in codes(known)
    assert unknown.plant.check_ratio > 1.15 * known.plant.check_ratio
    assert capacities(known) == approx(true, rel=0.2)


def test_the_interval_allows_for_a_lag_that_the_readings_hide_until_it_is_stated():
    plant, slow = Plant(days=3, retention_h=13), replace(SENSORS, lag_min=8.0)
    (unknown, true), (stated, _) = analysed(plant, slow), analysed(plant, slow, response_time_min=8)
    assert all(day.ci95[1] > value for day, value in zip(unknown.plant.days, true, strict=True))
    assert capacities(stated) == approx(true, rel=0.12)


def test_where_the_sensors_disagree_the_interval_holds_both():
    analysis = changed(poisoned(), no3=lambda trace: 0.5 * trace.values)
    assert "capacity-disagrees" in codes(analysis)
    assert all(day.ci95[1] > true for day, true in zip(analysis.plant.days, true_capacity(), strict=True))


def test_a_nitrate_electrode_that_loses_its_gain_is_no_alarm():
    early = poisoned(to_date="2026-03-14")
    analysis = changed(early, no3=lambda trace: trace.values * np.where(trace.minutes < 9 * 1440, 1, 0.6))
    (loss,) = analysis.plant.losses
    assert (loss.day, analysis.plant.is_alarm(loss), analysis.plant.last_week.verdict) == (
        9,
        False,
        "cannot tell",
    )


def test_ammonium_alone_gives_a_capacity_with_a_wider_interval_and_says_so():
    alone = changed(poisoned(), ["no3"])
    assert "capacity-unchecked" in codes(alone) and [loss.day for loss in alone.plant.losses] == [POISON_DAY]
    days = zip(alone.plant.days, true_capacity(), strict=True)
    assert np.mean([day.ci95[0] < true < day.ci95[1] for day, true in days]) >= 0.9


@pytest.mark.parametrize(("role", "words"), [("nh4", "no usable ammonium"), ("do", "no dissolved oxygen")])
def test_a_lacking_signal_is_named(role, words):
    analysis = changed(poisoned(), [role])
    assert all(day.capacity is None and words in str(day.reason.text) for day in analysis.plant.days)
    assert codes(analysis) == ["no-capacity"]


@pytest.mark.parametrize(
    ("plant", "sensors", "words"),
    [
        (Plant(days=4, timer_min=(1e6, 1e-9), retention_h=10), SENSORS, "air does not switch"),
        (Plant(days=2, timer_min=(150, 150)), replace(SENSORS, interval_min=30.0), "30 min apart"),
    ],
)
def test_constant_air_and_sparse_readings_are_named(plant, sensors, words):
    analysis, _ = analysed(plant, sensors, continuous_feed=True)
    assert all(words in str(day.reason.text) for day in analysis.plant.days)


def test_a_reading_every_20_min_gives_a_capacity_with_a_warning():
    analysis, _ = analysed(
        Plant(days=3, retention_h=13), replace(SENSORS, interval_min=20.0), continuous_feed=True
    )
    assert "capacity-sparse" in codes(analysis) and "capacity-sparse" not in codes(poisoned())


def test_a_few_hours_have_a_reason_and_no_capacity():
    log = simulate_plant(Plant(days=1))[0].log()
    hours = {
        role: replace(own, minutes=own.minutes[:32], values=own.values[:32])
        for role, own in log.channels.items()
    }
    (day,) = analyse_log(replace(log, channels=hours), Experiment(continuous_feed=True)).plant.days
    assert (day.capacity, day.reason.code) == (None, "few-readings")


def test_a_period_keeps_the_minutes_and_the_numbers_of_the_whole_log():
    whole, part = poisoned(), poisoned(from_date="2026-03-09", to_date="2026-03-12")
    assert [day.date.day for day in part.plant.days] == [9, 10, 11, 12]
    assert capacities(part) == approx(true_capacity()[7:11], rel=0.15)
    assert all(7 * 1440 - 90 < cycle.start_min < 11 * 1440 for cycle in part.cycles)
    assert all(cycle.start_min == whole.cycle(cycle.number).start_min for cycle in part.cycles)
    assert part.cycle(1) is None and part.summary["Nr"].n < whole.summary["Nr"].n / 4


def test_days_that_are_left_out_have_no_capacity_and_no_rates():
    log = simulate_plant(Plant(days=3, retention_h=13))[0].log()
    analysis = analyse_log(log, Experiment(exclude_dates="2026-03-03"))
    assert [day.reason and day.reason.code for day in analysis.plant.days] == [None, "excluded", None]
    assert not any(1440 < rate.start_min < 2880 for cycle in analysis.cycles for rate in cycle.rates.values())


def test_a_period_outside_the_log_is_refused_with_the_days_that_it_has():
    with pytest.raises(InputError, match="from 2 Mar 2026 to 22 Mar 2026"):
        poisoned(from_date="2026-04-01")


@pytest.mark.parametrize(
    "settings",
    [{"from_date": "2026-03-05", "to_date": "2026-03-04"}, {"exclude_dates": ["2026-03-04", "2026-03-09"]}],
)
def test_days_out_of_order_or_with_two_meanings_are_refused(settings):
    with pytest.raises(ValueError, match=r"ends before it starts|could be two days"):
        Experiment(**settings)


def test_the_scatter_of_daily_laboratory_solids_is_no_rain():
    analysis = poisoned()
    daily = Channel(np.arange(21.0) * 1440 + 480, np.random.default_rng(0).normal(4, 0.3, 21))
    log = replace(analysis.log, channels=analysis.log.channels | {"mlss": daily})
    assert not any(day.wet for day in changed(replace(analysis, log=log), ["flow"]).plant.days)
