"""Percent inhibition of each treatment, against its control."""

from collections.abc import Iterator, Sequence
from math import log

import numpy as np

from sludgerate.comparison.model import COMPARED, Group, Inhibition, Run, Scale, verdict
from sludgerate.comparison.multiplicity import Multiplicity, Variance
from sludgerate.comparison.trials import Trial, same_day
from sludgerate.comparison.variance import CycleRates, Errors, VarianceComponents, interval

# With fewer, the pairs' own scatter is too poorly known to be worth the pairing.
_FEWEST_PAIRED_DAYS = 3


def percent_inhibition(trials: Sequence[Trial], groups: Sequence[Group]) -> list[Inhibition]:
    """1 − q/q_control. The intervals hold together, for all treatments and rates."""
    rows = [(rate, *row) for rate in COMPARED for row in _ratios(trials, rate)]
    multiplicity = Multiplicity(sets=len(rows))
    group_of = {run.name: group.name for group in groups for run in group.runs}
    found = []
    for rate, trial, ratio, errors in rows:
        ci95 = interval(ratio, multiplicity.half_width(errors.estimates))
        found.append(
            Inhibition(
                group=trial.group.name,
                controls=tuple(dict.fromkeys(group_of[run.name] for run in trial.controls)),
                rate=rate,
                inhibitor=trial.runs[0].inhibitor,
                dose_mg_l=trial.runs[0].dose_mg_l,
                basis=trial.scale.basis,
                ratio=ratio,
                ratio_ci95=ci95,
                p=multiplicity.p(log(ratio), errors.estimates),
                verdict=verdict(ci95),
                repeated=errors.repeated,
                cancelled=errors.cancelled,
            )
        )
    return found


def _ratios(trials: Sequence[Trial], rate: str) -> Iterator[tuple[Trial, float, Errors]]:
    # The trials share what they show of the scatter. A set of controls enters once, however often it serves.
    sets: dict[tuple[str, ...], list[CycleRates]] = {}

    def entered(runs: Sequence[Run], scale: Scale) -> int:
        names = tuple(run.name for run in runs)
        sets[names] = [CycleRates.of(run, rate, scale) for run in runs]
        return list(sets).index(names)

    usable = []
    for trial in trials:
        runs, controls = ([run for run in side if rate in run.rates] for side in (trial.runs, trial.controls))
        if runs and controls:
            usable.append((trial, runs, controls, entered(runs, trial.scale), entered(controls, trial.scale)))
    if not usable:
        return
    components = VarianceComponents(list(sets.values()))
    for trial, runs, controls, treated, control in usable:
        ratio = components.means[treated] / components.means[control]
        errors = components.of(treated, control)
        if paired := _paired_by_day(runs, controls, rate, trial.scale):
            ratio, errors = paired[0], errors._replace(estimates=[*errors.estimates[:-1], paired[1]])
        yield trial, ratio, errors


def _paired_by_day(
    runs: Sequence[Run], controls: Sequence[Run], rate: str, scale: Scale
) -> tuple[float, Variance] | None:
    """Each day's own ratio, so that a sludge that changes from day to day does not blur the effect."""
    days = {run.day: run for run in runs if run.day}
    if len(days) < _FEWEST_PAIRED_DAYS or not all(same_day(run, controls) for run in runs):
        return None

    def level(day: Run, side: Sequence[Run]) -> float:
        return float(np.mean([scale.values(run, rate).mean() for run in same_day(day, side)]))

    logs = np.log([level(day, runs) / level(day, controls) for day in days.values()])
    variance = max(float(logs.var(ddof=1)) / len(logs), 1e-20)
    return float(np.exp(logs.mean())), Variance(variance, len(logs) - 1)
