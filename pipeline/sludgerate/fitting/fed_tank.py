"""The nitrification capacity of a continuously fed tank, from the way its nitrogen answers the air.

With M(S, K) = S/(K + S), the tank nitrifies at

    v = r · M(NH₄, K_NH) · M(DO, K_O) / [M(4, K_NH) · M(2, K_O)]

so that the capacity r is the rate at 4 mg/L of ammonium-N and 2 mg/L of DO. Each signal gives r on its own:

    dNH₄/dt = L(t) − v
    dNO₃/dt = v − d(t) · M(NO₃, 0.5) · [1 − M(DO, 0.2)] − w · Q · NO₃

The load L and the denitrification d change over hours, and are straight between knots. The air switches
faster, which sets r apart from them. Q is the inflow over its mean, and w the washout at that mean. Where
the inflow and the state of the inlet are logged, L follows them too.

For given `Constants`, both equations are linear, and each day is one weighted regression of the logged
changes. The constants are shared by all days, and found by least squares over those regressions.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.ndimage import uniform_filter1d

from sludgerate.fitting.electrode import SHORTEST_LAG_MIN, shortfall
from sludgerate.fitting.least_squares import minimise
from sludgerate.model import Electrode, Floats, Ints, Mask

STANDARD_NH4_MG_L, STANDARD_DO_MG_L = 4.0, 2.0
# Each day's row runs this far into its neighbours, for the sensors' delay and lag to draw on.
MARGIN_MIN = 60
# ASM1's half-saturation constants of the denitrifiers, for nitrate and for their inhibition by oxygen.
_K_NO3_MG_L, _K_INHIBITION_MG_L = 0.5, 0.2
_KNOTS_APART_MIN = 180  # longer than an aeration cycle, and shorter than the morning's rise in load
_CHANGE_OVER_MIN = 10  # over a shorter time, noise and the exact moment of a switch weigh too much
_NOISE_OVER_MIN = 360  # a sensor's noise is taken as steady for this long
_OUTLIER_SD = 2.5  # a residual of this size keeps half its weight
_CORRELATED_FOR_MIN = 90  # residuals, about one aeration cycle
# Misfit, and not noise, limits what a log says of the constants. So a log of any length counts as this many
# independent samples against their usual values. On simulated plants, 50 and 1000 gave much the same.
_WORTH_SAMPLES = 100


class Constants(NamedTuple):
    """What all days share. Delays count from the oxygen probe."""

    log_k_nh4: float = float(np.log(0.6))  # the constants are in mg/L
    log_k_do: float = float(np.log(0.5))
    nh4_zero_mg_l: float = 0.0  # what the ammonium sensor reads without ammonium
    washout_per_h: float = 0.06
    nh4_delay_min: float = 0.0
    no3_delay_min: float = 0.0
    log_nh4_lag: float = float(np.log(2))  # the lags are first-order, in min
    log_no3_lag: float = float(np.log(2))

    def response_min(self, signal: Electrode) -> tuple[float, float]:
        """A sensor's delay and lag."""
        if signal == "nh4":
            return self.nh4_delay_min, float(np.exp(self.log_nh4_lag))
        return self.no3_delay_min, float(np.exp(self.log_no3_lag))


# The SD of each about its usual value above. K_O is held: only the moments of switching bear on it, where it
# cannot be told from a sensor's lag. Fitted, it came out twice too high, and a lower set point seemed a gain.
_USUAL_SD = Constants(0.3, 0.0, 0.15, 0.1, 20.0, 20.0, 1.0, 1.0)


@dataclass(frozen=True)
class TankDays:
    """Evenly spaced readings, with a row for each day and its margins. Gaps are bridged, and not `usable`."""

    step_min: float
    minutes: Floats
    nh4: Floats
    do: Floats
    no3: Floats | None
    flow: Floats | None  # over its mean
    feed: Floats | None  # the inlet's state, from 0 to 1
    usable: dict[Electrode, Mask]  # the readings of each signal that may be fitted

    @property
    def day(self) -> slice:
        """The columns without the margins."""
        margin = round(MARGIN_MIN / self.step_min)
        return slice(margin, self.nh4.shape[1] - margin)

    def on_days(self, rows: Ints) -> Self:
        own: dict[str, Any] = {name: each[rows] for name, each in vars(self).items() if np.ndim(each)}
        return replace(self, **own, usable={signal: mask[rows] for signal, mask in self.usable.items()})

    def shifted(self, values: Floats, later_min: float) -> Floats:
        """The values that come `later_min` after each column, by Catmull and Rom's cubic.

        Straight lines would smooth the values at some shifts more than at others, and so bias the delays.
        """
        whole, u = divmod(later_min / self.step_min, 1)
        weights = (
            np.array([-u * (1 - u) ** 2, 2 - 5 * u**2 + 3 * u**3, u + 4 * u**2 - 3 * u**3, u**3 - u**2]) / 2
        )
        columns = np.arange(values.shape[1]) + int(whole)
        neighbours = (values.take(columns + at, axis=1, mode="clip") for at in (-1, 0, 1, 2))
        return np.asarray(sum(weight * each for weight, each in zip(weights, neighbours, strict=True)))

    def in_the_tank(self, readings: Floats, delay_min: float, lag_min: float) -> Floats:
        """The concentrations behind a sensor's readings y: y + τ dy/dt, taken `delay_min` later."""
        return self.shifted(readings + lag_min * np.gradient(readings, self.step_min, axis=1), delay_min)

    @property
    def change_steps(self) -> int:
        return max(round(_CHANGE_OVER_MIN / self.step_min), 1)

    def change_per_h(self, values: Floats) -> Floats:
        """The change from each column of the day to `change_steps` later."""
        day, steps = self.day, self.change_steps
        return (values[:, day.start + steps : day.stop + steps] - values[:, day]) / (
            steps * self.step_min / 60
        )

    def usable_changes(self, signal: Electrode) -> Mask:
        day, steps, usable = self.day, self.change_steps, self.usable[signal]
        return usable[:, day] & usable[:, day.start + steps : day.stop + steps]


@dataclass(frozen=True)
class DailyFit:
    """One signal's regressions. The arrays have a row for each day; changes are in mg N/(L·h)."""

    capacity: Floats  # mg N/(L·h)
    residuals: Floats
    modelled: Floats  # the changes that the model gives
    influence: Floats  # of each change on the day's capacity

    def standard_error(self, step_min: float) -> Floats:
        """That of the capacity, by Newey and West's estimate for correlated residuals."""
        window = round(_CORRELATED_FOR_MIN / step_min)
        means = uniform_filter1d(self.influence * self.residuals, window, mode="constant")
        return np.asarray(np.sqrt(window * np.sum(means**2, axis=1)))


def _saturation(values: Floats | float, half_saturation: float) -> Floats:
    positive = np.maximum(values, 0.0)
    return np.asarray(positive / (half_saturation + positive))


def _hats(days: TankDays, apart_min: float) -> Floats:
    """A row for each knot of a line that is straight between knots."""
    count = days.day.stop - days.day.start
    knots = round(count * days.step_min / apart_min)
    from_knots: Floats = np.linspace(0, knots, count) - np.arange(knots + 1)[:, None]
    return np.asarray(np.maximum(1 - np.abs(from_knots), 0))


def _terms(days: TankDays, signal: Electrode, constants: Constants) -> tuple[Floats, list[Floats]]:
    """The logged change with the known terms taken out, and the linear terms. The first is that of r."""
    delay_min, lag_min = constants.response_min(signal)

    def as_logged(rate_per_h: Floats) -> Floats:
        """The change that a rate in the tank causes in the reading."""
        # The trapezoid rule, with Euler and Maclaurin's correction for the bends between samples
        total = rate_per_h.cumsum(axis=1) - rate_per_h / 2 - np.gradient(rate_per_h, axis=1) / 12
        total *= days.step_min / 60
        total -= shortfall(total, np.full(total.shape[1] - 1, days.step_min), lag_min)
        return days.change_per_h(days.shifted(total, -delay_min))[:, None]

    k_nh4, k_do = np.exp(constants.log_k_nh4), np.exp(constants.log_k_do)
    nh4 = days.in_the_tank(days.nh4, *constants.response_min("nh4")) - constants.nh4_zero_mg_l
    standard = _saturation(STANDARD_NH4_MG_L, k_nh4) * _saturation(STANDARD_DO_MG_L, k_do)
    nitrified = as_logged(_saturation(nh4, k_nh4) * _saturation(days.do, k_do) / standard)
    hats, flow = _hats(days, _KNOTS_APART_MIN), 1.0 if days.flow is None else days.flow
    if signal == "no3" and days.no3 is not None:
        no3 = days.in_the_tank(days.no3, delay_min, lag_min)
        anoxic = _saturation(no3, _K_NO3_MG_L) * (1 - _saturation(days.do, _K_INHIBITION_MG_L))
        washed_out = constants.washout_per_h * as_logged(flow * no3)[:, 0]
        return days.change_per_h(days.no3) + washed_out, [nitrified, as_logged(anoxic) * hats]
    terms = [-nitrified, np.broadcast_to(hats, (len(nh4), *hats.shape))]
    if days.flow is not None:
        terms.append(as_logged(days.flow))
    if days.feed is not None:
        terms.append(as_logged(flow * days.feed) * _hats(days, 2 * _KNOTS_APART_MIN))
    return days.change_per_h(days.nh4), terms


def daily_fit(days: TankDays, signal: Electrode, constants: Constants, weights: Floats) -> DailyFit:
    """The regression of each day, with these `weights` on its squared residuals."""
    changes, terms = _terms(days, signal, constants)
    design = np.concatenate(terms, axis=1)
    weighted = design * weights[:, None]
    # The small ridge lets a day without readings be solved with the others.
    solver = np.linalg.inv(weighted @ design.mT + 1e-6 * np.eye(design.shape[1])) @ weighted
    sizes = solver @ changes[..., None]
    residuals = changes - (sizes.mT @ design)[:, 0]
    logged = days.change_per_h(getattr(days, signal))
    return DailyFit(sizes[:, 0, 0], residuals, logged - residuals, solver[:, 0])


def robust_weights(days: TankDays, signal: Electrode, constants: Constants) -> Floats:
    """1/σ² with the noise σ of the surrounding hours, and less for an outlier (Cauchy's weight)."""
    usable = days.usable_changes(signal).astype(float)
    window, weights = round(_NOISE_OVER_MIN / days.step_min), usable
    for _ in range(2):
        misfit = np.abs(daily_fit(days, signal, constants, weights).residuals) * usable
        mean = uniform_filter1d(misfit, window) / np.maximum(uniform_filter1d(usable, window), 1e-9)
        # Hours of a flat reading, which any small rate fits, must not outweigh the day.
        day_mean = misfit.sum(axis=1, keepdims=True) / np.maximum(usable.sum(axis=1, keepdims=True), 1)
        noise = np.sqrt(np.pi / 2) * np.maximum(mean, day_mean / 2) + 1e-6
        weights = usable / (noise**2 + (misfit / _OUTLIER_SD) ** 2)
    return weights


@dataclass(frozen=True)
class _SharedFit:
    """All days at one value of the constants, in the form that `minimise` takes."""

    days: TankDays
    weights: dict[Electrode, Floats]
    usual: Constants
    usual_sd: Constants
    offsets: Floats  # of the constants from their usual values, in SD
    variance: float = 1.0

    @property
    def constants(self) -> Constants:
        return Constants(*(np.array(self.usual) + self.offsets * self.usual_sd).tolist())

    @cached_property
    def residuals(self) -> Floats:
        """Those of the changes and then those of the constants, each in units of its SD."""
        parts = []
        for signal, weights in self.weights.items():
            scaled = daily_fit(self.days, signal, self.constants, weights).residuals * np.sqrt(weights)
            parts.append(scaled.ravel() * np.sqrt(_WORTH_SAMPLES / max(int((weights > 0).sum()), 1)))
        return np.concatenate([*parts, self.offsets])

    @cached_property
    def _jacobian(self) -> Floats:
        small = 1e-3
        steps = small * np.eye(len(self.offsets))
        return np.array([self.residuals - self.moved(step).residuals for step in steps]) / small

    @property
    def information(self) -> Floats:
        return self._jacobian @ self._jacobian.T

    @property
    def gradient(self) -> Floats:
        return self._jacobian @ self.residuals

    def stiffness(self) -> Floats:
        return np.ones(len(self.offsets))

    def moved(self, step: Floats) -> Self:
        return replace(self, offsets=self.offsets + step)

    def gain_over(self, other: Self) -> float:
        return float(other.residuals @ other.residuals - self.residuals @ self.residuals)


def shared_constants(days: TankDays, stated_lags_min: dict[Electrode, float]) -> Constants:
    """The constants that fit these days best. The weights are found again once the delays are known."""
    stated = {
        f"log_{signal}_lag": np.log(max(lag, SHORTEST_LAG_MIN)) for signal, lag in stated_lags_min.items()
    }
    usual, usual_sd = Constants(**stated), _USUAL_SD._replace(**dict.fromkeys(stated, 0.0))
    if not len(days.nh4):
        return usual
    fit = _SharedFit(days, {}, usual, usual_sd, np.zeros(len(usual)))
    for _ in range(2):
        weights = {signal: robust_weights(days, signal, fit.constants) for signal in days.usable}
        fit = minimise(replace(fit, weights=weights), tolerance=0.2, most_steps=12)
    return fit.constants
