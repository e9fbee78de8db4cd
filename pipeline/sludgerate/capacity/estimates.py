"""Each day's capacity from one signal, with its error, or the reason why the day cannot tell."""

from dataclasses import dataclass
from math import hypot, log

import numpy as np

from sludgerate.activity.uncertainty import Z_95
from sludgerate.capacity import thresholds as limit
from sludgerate.fitting.fed_tank import Constants, TankDays, daily_fit, robust_weights
from sludgerate.model import Electrode, Floats, Ints, Note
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
    log_sd: Floats  # from the fit, the doubts about the constants, and what the model leaves out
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


def _doubted(constants: Constants, signal: Electrode) -> list[Constants]:
    """The constants with each doubt about them in turn."""
    delay_min, lag_min = constants.response_min(signal)
    moved_min = limit.LAG_SHARE_DOUBT * max(delay_min, 0.0)
    changes = [
        {"log_k_nh4": constants.log_k_nh4 + log(limit.K_NH4_DOUBT)},
        {"log_k_do": constants.log_k_do + log(limit.K_DO_DOUBT)},
        {"nh4_zero_mg_l": constants.nh4_zero_mg_l + limit.NH4_ZERO_DOUBT_MG_L},
        {f"{signal}_delay_min": delay_min - moved_min, f"log_{signal}_lag": log(lag_min + moved_min)},
    ]
    return [constants._replace(**change) for change in changes]


def estimate(days: TankDays, signal: Electrode, constants: Constants, cycles: Ints) -> Estimates:
    """The less ammonium and oxygen a day has, the more its capacity depends on the constants."""
    weights = robust_weights(days, signal, constants)
    fit = daily_fit(days, signal, constants, weights)
    variance = fit.standard_error(days.step_min) ** 2
    unfit = reasons_before_fitting(days, signal, cycles)
    is_fit = (Z_95 * np.sqrt(variance) < log(limit.WIDEST_INTERVAL) * fit.capacity) & [
        not own for own in unfit
    ]
    for other in _doubted(constants, signal):
        variance += (daily_fit(days, signal, other, weights).capacity - fit.capacity) ** 2
    log_sd = np.sqrt(variance) / np.maximum(fit.capacity, 1e-9)
    is_sure = (Z_95 * log_sd <= log(limit.WIDEST_INTERVAL)) & (fit.capacity > 1e-9)
    is_low = np.percentile(days.nh4[:, days.day], 90, axis=1) < limit.LOW_AMMONIUM_MG_L
    reasons = [
        reason or (None if sure else LOW_AMMONIUM if low else POOR_FIT)
        for reason, sure, low in zip(unfit, is_sure, is_low, strict=True)
    ]
    capacity = np.where([reason is None for reason in reasons], fit.capacity, np.nan)
    used = weights > 0
    unexplained, whole = (
        np.sum(used * each**2, axis=1) for each in (fit.residuals, fit.residuals + fit.modelled)
    )
    unmodelled = hypot(
        limit.MODEL_SD[signal],
        limit.SD_PER_MIN_OF_STEP * days.step_min,
        limit.WASHOUT_SD * (days.flow is None),
    )
    return Estimates(
        capacity,
        np.hypot(log_sd, unmodelled),
        reasons,
        np.where(is_fit, fit.capacity, np.nan),
        fit.modelled,
        unexplained / np.maximum(whole, 1e-12),
    )
