"""The general-purpose tools, given every help: the true anoxic window, three slopes and no spikes."""

import warnings

import numpy as np
import piecewise_regression
import pwlf
import ruptures

from sludgerate.model import Floats


def with_pwlf(minutes: Floats, nitrate: Floats) -> Floats:
    model = pwlf.PiecewiseLinFit(minutes, nitrate, seed=0)
    model.fit(3)
    return -60 * model.slopes


def with_piecewise_regression(minutes: Floats, nitrate: Floats) -> Floats:
    np.random.seed(0)  # its restarts draw from the global generator
    with warnings.catch_warnings(action="ignore"):
        estimates = piecewise_regression.Fit(minutes, nitrate, n_breakpoints=2).get_results()["estimates"]
    if not estimates:
        return np.full(3, np.nan)
    return -60 * np.array([estimates[f"alpha{number}"]["estimate"] for number in (1, 2, 3)])


def with_ruptures(minutes: Floats, nitrate: Floats) -> Floats:
    table = np.column_stack([nitrate, minutes, np.ones(len(minutes))])
    ends = ruptures.Dynp(model="linear", min_size=3, jump=1).fit(table).predict(n_bkps=2)
    return np.array([-60 * np.polyfit(part[:, 1], part[:, 0], 1)[0] for part in np.split(table, ends[:-1])])


PEERS = {"pwlf": with_pwlf, "piecewise-regression": with_piecewise_regression, "ruptures": with_ruptures}
