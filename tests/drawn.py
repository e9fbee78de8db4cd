"""Logs drawn from corners with known slopes, independently of the package's simulator."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import sludgerate

TIME, NH4, NO3 = "Time (min)", "NH4-N (mg/L)", "NO3-N (mg/L)"
# Minutes and mg N/(L·h) of each stage of one cycle. Nitrate ends where it began.
NITRATE_CYCLE = [(40, 12), (12, -21), (24, -6.5), (40, -1.8)]
AMMONIUM_CYCLE = [(0, 8.4), (40, -12.6), (76, 0)]
TRUTH = {"Nr": 12, "AUR": 12.6, "DNr-1": 21, "DNr-2": 6.5, "DNr-3": 1.8}
CYCLE_MIN = 116


def signal(stages, start=2.0, interval=1.0, lag=0.8, noise=0.03, seed=0):
    """Times and readings for stages of (minutes, slope per hour). A stage of no minutes is a jump in mg/L."""
    times = np.cumsum([0, *(minutes or 1e-6 for minutes, _ in stages)])
    levels = start + np.cumsum(
        [0, *(value * minutes / 60 if minutes else value for minutes, value in stages)]
    )
    fine = np.arange(0, times[-1] + 0.02, 0.01)
    tank = np.interp(fine + 0.005, times, levels)
    memory = np.exp(-0.01 / lag) if lag else 0
    reading = lfilter([1 - memory], [1, -memory], tank - tank[0]) + tank[0]
    minutes = np.arange(0, times[-1] + 1e-3, interval)
    return minutes, np.interp(minutes, fine, reading) + np.random.default_rng(seed).normal(
        0, noise, len(minutes)
    )


def table(no3=None, nh4=None, no3_start=2.0, nh4_start=2.0, seed=0, **electrode):
    columns = {}
    for index, (header, stages, start) in enumerate(((NO3, no3, no3_start), (NH4, nh4, nh4_start))):
        if stages:
            columns[TIME], columns[header] = signal(stages, start, seed=2 * seed + index, **electrode)
    return pd.DataFrame(columns)


def three_cycles(**options):
    return table(3 * NITRATE_CYCLE, 3 * AMMONIUM_CYCLE, **options)


def fed_tank():
    """A fifth of the tank is replaced over 8 min, while the sludge takes up 15 mg N/(L·h) for 10 min."""
    feeding, nitrate = [], 20.0
    for _ in range(16):
        slope = -15 + 60 * np.log(0.8) / 8 * nitrate
        feeding.append((0.5, slope))
        nitrate += slope / 120
    stages = [(40, 12), *feeding, (2, -15), (60, -4)]
    return table(stages, [(40, -12), (8, 60), (62, 0)], no3_start=12, nh4_start=10)


def run(frame, **settings):
    return sludgerate.analyse(frame, **settings).to_dict()


def rates(cycle):
    return {name: rate["rate"] for name, rate in cycle["rates"].items() if rate}


def reasons(cycle, name):
    return {reason["code"] for reason in cycle["rates"][name]["reasons"]}


def warnings(result):
    return {warning["code"] for warning in result["warnings"]}
