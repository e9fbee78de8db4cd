"""Each day's capacity from one signal, with its error, or the reason why the day cannot tell."""

from collections.abc import Collection
from dataclasses import dataclass
from math import hypot, log

import numpy as np

from sludgerate.activity.uncertainty import Z_95
from sludgerate.capacity import thresholds as limit
from sludgerate.fitting.fed_tank import Constants, DailyFit, TankDays, daily_fit, robust_weights
from sludgerate.model import ELECTRODES, Electrode, Floats, Ints, Mask, Note
from sludgerate.text import Text

FEW_READINGS = Note("few-readings", Text("The sensors gave too few hours of usable readings."))
STEADY_AIR = Note(
    "steady-air", Text("The air did not switch on and off often enough, or the DO did not follow.")
)
LOW_AMMONIUM = Note("low-ammonium", Text("Ammonium stayed too low to show how fast the sludge can nitrify."))
POOR_FIT = Note("poor-fit", Text("The readings follow the air too loosely for a capacity."))


@dataclass(frozen=True)
class Estimates:
    """An entry for each day; NaN where there is a reason."""

    capacity: Floats  # mg N/(L·h)
    low: Floats  # the ends of its 95% interval
    high: Floats
    reasons: list[Note | None]
    fitted: Floats  # also where only the doubts about the constants deny a capacity: for the cross-check
    modelled: Floats  # the change of the reading over each step, mg N/(L·h)
    misfit: Floats  # the share of the changes' variance that the model leaves unexplained

    @property
    def count(self) -> int:
        return int(np.isfinite(self.capacity).sum())


def reasons_before_fitting(days: TankDays, signal: Electrode, cycles: Ints) -> list[Note | None]:
    """`cycles` counts the aeration cycles of each day."""
    hours = days.usable_changes(signal).sum(axis=1) * days.step_min / 60
    swing = np.ptp(np.percentile(days.do[:, days.day], (10, 90), axis=1), axis=0)
    switches = (cycles >= limit.FEWEST_CYCLES) & (swing >= limit.LEAST_DO_SWING_MG_L)
    return [
        FEW_READINGS if own_hours < limit.FEWEST_HOURS else None if switched else STEADY_AIR
        for own_hours, switched in zip(hours, switches, strict=True)
    ]


def _doubted(constants: Constants) -> list[Constants]:
    """The constants with each doubt about them in turn."""
    return [
        constants._replace(log_k_nh4=constants.log_k_nh4 + log(limit.K_NH4_DOUBT)),
        constants._replace(log_k_do=constants.log_k_do + log(limit.K_DO_DOUBT)),
        constants._replace(nh4_zero_mg_l=constants.nh4_zero_mg_l + limit.NH4_ZERO_DOUBT_MG_L),
    ]


def _with_hidden_lags(constants: Constants, step_min: float, stated: Collection[Electrode]) -> Constants:
    """A longer lag for each sensor. A fit that is told of it gives up about half as much delay."""
    for signal in set(ELECTRODES) - set(stated):
        delay_min, lag_min = constants.response_min(signal)
        hidden_min = max(limit.HIDDEN_LAG_OF_DELAY * delay_min, limit.HIDDEN_LAG_OF_STEP * step_min)
        changes = {
            f"{signal}_delay_min": delay_min - hidden_min / 2,
            f"log_{signal}_lag": log(lag_min + hidden_min),
        }
        constants = constants._replace(**changes)
    return constants


def _reasons(days: TankDays, unfit: list[Note | None], is_sure: Mask) -> list[Note | None]:
    is_low = np.percentile(days.nh4[:, days.day], 90, axis=1) < limit.LOW_AMMONIUM_MG_L
    return [
        reason or (None if sure else LOW_AMMONIUM if low else POOR_FIT)
        for reason, sure, low in zip(unfit, is_sure, is_low, strict=True)
    ]


def _unmodelled_sd(days: TankDays, signal: Electrode) -> float:
    washout_sd = limit.WASHOUT_SD * (days.flow is None)
    return hypot(limit.MODEL_SD[signal], limit.SD_PER_MIN_OF_STEP * days.step_min, washout_sd)


def _misfit(fit: DailyFit, used: Mask) -> Floats:
    logged = fit.residuals + fit.modelled
    return np.asarray(np.sum(used * fit.residuals**2, axis=1) / (np.sum(used * logged**2, axis=1) + 1e-12))


def estimate(
    days: TankDays, signal: Electrode, constants: Constants, cycles: Ints, stated_lags: Collection[Electrode]
) -> Estimates:
    """The less ammonium and oxygen a day has, the more its capacity depends on the constants."""
    weights = robust_weights(days, signal, constants)
    fit = daily_fit(days, signal, constants, weights)

    def moved_by(other: Constants) -> Floats:
        return daily_fit(days, signal, other, weights).capacity - fit.capacity

    fit_sd = fit.standard_error(days.step_min)
    own_sd = np.linalg.norm([fit_sd, *map(moved_by, _doubted(constants))], axis=0)
    widest_sd = fit.capacity * log(limit.WIDEST_INTERVAL) / Z_95
    unfit = reasons_before_fitting(days, signal, cycles)
    reasons = _reasons(days, unfit, own_sd < widest_sd)
    capacity = np.where([not reason for reason in reasons], fit.capacity, np.nan)
    fitted = np.where((fit_sd < widest_sd) & [not reason for reason in unfit], fit.capacity, np.nan)

    below = np.hypot(own_sd / capacity, _unmodelled_sd(days, signal))
    hidden = np.maximum(moved_by(_with_hidden_lags(constants, days.step_min, stated_lags)), 0)
    above = np.hypot(below, np.log1p(hidden / capacity))
    low, high = capacity / np.exp(Z_95 * below), capacity * np.exp(Z_95 * above)
    return Estimates(capacity, low, high, reasons, fitted, fit.modelled, _misfit(fit, weights > 0))
