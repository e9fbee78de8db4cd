"""The daily capacity and the alarms on simulated plants, and the time that they add to a year's log.

python -m benchmarks.plants [--logs PER_FAMILY] [--first-seed SEED]
python -m benchmarks.plants --year
"""

import argparse
import time
from dataclasses import replace

import numpy as np

from benchmarks.tables import header, row
from sludgerate.analysis import analyse_log
from sludgerate.capacity.analysis import with_capacity
from sludgerate.model import Analysis, Floats
from sludgerate.settings.schema import Experiment
from sludgerate.simulation.asm1.equations import KineticConstants
from sludgerate.simulation.asm1.plant import Plant, Storm
from sludgerate.simulation.plant_log import SENSORS, VOLATILE_FRACTION, simulate_plant

SETTINGS = Experiment(volatile_fraction=VOLATILE_FRACTION, continuous_feed=True)
SLOW_SENSORS = {"lag_min": 6.0, "slow_share": 0.3, "slow_lag_min": 20.0}
ROUGH_SENSORS = {"offset_mg_l": 0.3, "noise_mg_l": 0.08, "spikes": 0.005, "holes": 0.01}
# What each family changes: in the plant, in its sensors, and the signals that it does not log.
FAMILIES = {
    "steady": ({}, {}, ()),
    "set point to 0.8 mg/L": ({"later_set_point_mg_l": 0.8}, {}, ()),
    "30% less load": ({"later_load": 0.7}, {}, ()),
    "fed while unaerated": ({"aerated_feed_share": 0.2, "ammonium_limits_mg_l": None}, {}, ()),
    "the same, inlet not logged": ({"aerated_feed_share": 0.2, "ammonium_limits_mg_l": None}, {}, ("feed",)),
    "offset, noise and gaps": ({}, ROUGH_SENSORS, ()),
    "sensors that lag 10 min": ({}, SLOW_SENSORS, ()),
    "a reading every 20 min": ({}, {"interval_min": 20.0}, ()),
    "a reading every 5 min": ({}, {"interval_min": 5.0}, ()),
    "no inflow logged": ({}, {}, ("flow",)),
    "no nitrate logged": ({}, {}, ("no3",)),
    "nitrate electrode loses 40%": ({}, {"gain": (1.0, 0.6)}, ()),
}


def random_plant(random: np.random.Generator) -> Plant:
    """Half are aerated by a timer, and half by their ammonium."""
    between, temperature = random.uniform, random.uniform(12, 22)
    return Plant(
        kinetics=KineticConstants(mu_a=between(0.6, 0.9), k_nh=between(0.4, 1.0), k_oa=between(0.3, 0.8)),
        retention_h=between(12, 26),
        sludge_age_d=between(14, 22),
        temperature=(temperature, temperature + between(-2.5, 2.5)),
        set_point_mg_l=between(1.5, 2.5),
        timer_min=(between(50, 80), between(35, 60)),
        ammonium_limits_mg_l=(between(0.6, 1.2), between(2, 3.5)) if random.random() < 0.5 else None,
        storms=tuple(Storm(between(0, 26), between(0.5, 3), between(1.5, 3.5)) for _ in range(2)),
        event_day=between(9, 20),
    )


def analysed(family: str, seed: int) -> tuple[Plant, Analysis, Floats]:
    """Every second log is poisoned, and loses 45% of its nitrifiers."""
    of_plant, of_sensors, unlogged = FAMILIES[family]
    plant = replace(
        random_plant(np.random.default_rng(seed)), nitrifiers_killed=0.45 * (seed % 2), **of_plant
    )
    run, true = simulate_plant(plant, replace(SENSORS, **of_sensors), seed)
    if "gain" in of_sensors:
        run.readings["nh4"] = simulate_plant(plant, SENSORS, seed)[0].readings["nh4"]
    for role in unlogged:
        del run.readings[role]
    return plant, analyse_log(run.log(), SETTINGS), true


def score(family: str, logs: list[tuple[Plant, Analysis, Floats]]) -> None:
    given, levels, near, covered, widths, false, found = [], [], [], [], [], [], []
    for plant, analysis, true in logs:
        days = [(day, value) for day, value in zip(analysis.plant.days, true, strict=True) if day.capacity]
        ratios = np.array([day.capacity / value for day, value in days] or [np.nan])
        given.append(len(days) / len(true))
        levels.append(float(np.median(ratios)) - 1)
        near += list(np.abs(ratios / np.median(ratios) - 1) <= 0.1)
        covered += [day.ci95[0] <= value <= day.ci95[1] for day, value in days]
        widths += [np.divide(day.ci95, day.capacity) - 1 for day, _ in days]
        alarms = [loss.day for loss in analysis.plant.losses if loss.confirmed]
        if plant.nitrifiers_killed:
            found.append(any(abs(day - plant.event_day) <= 1.5 for day in alarms))
        else:
            false.append(bool(alarms))
    shares = (float(np.mean(each)) for each in (near, covered))
    level = f"{np.nanmedian(levels):+.0%} ({np.nanmin(levels):+.0%} to {np.nanmax(levels):+.0%})"
    counts = (f"{sum(each)} of {len(each)}" for each in (found, false))
    row(
        family,
        float(np.mean(given)),
        level,
        *shares,
        "{:+.0%} to {:+.0%}".format(*np.median(widths, axis=0)),
        *counts,
    )


def year() -> None:
    run, _ = simulate_plant(Plant(days=365), replace(SENSORS, interval_min=5.0))
    start = time.perf_counter()
    analysis = analyse_log(run.log(), SETTINGS)
    middle = time.perf_counter()
    with_capacity(analysis)
    added = time.perf_counter() - middle
    without = middle - start - added
    print(
        f"A year takes {without:.1f} s without the capacity, which adds {added / without:.1%} (target 10%)."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=int, default=6)
    parser.add_argument("--first-seed", type=int, default=2000)
    parser.add_argument("--year", action="store_true")
    options = parser.parse_args()
    if options.year:
        year()
    else:
        columns = (
            "Days given",
            "Level",
            "Days within 10%",
            "Coverage",
            "Interval",
            "Losses dated",
            "False alarms",
        )
        header("Family", *columns)
        for number, name in enumerate(FAMILIES):
            first = options.first_seed + number * options.logs
            score(name, [analysed(name, seed) for seed in range(first, first + options.logs)])
