"""The half-inhibition concentration J of q = q₀ J / (J + C), from several doses."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from sludgerate.comparison.family import Family, Uncertainty
from sludgerate.comparison.inhibition import Trial, same_day
from sludgerate.comparison.model import DoseResponse, Run
from sludgerate.comparison.scatter import Sample, Scatter
from sludgerate.model import Floats
from sludgerate.settings import RATES

# J is sought this many times below the lowest dose and above the highest. Beyond, it is left open.
_REACH = 100
# A run further than this from the curve, as a share of q₀, and than its own scatter, does not follow it.
_MISFIT = 0.15


def dose_responses(trials: Sequence[Trial]) -> list[DoseResponse]:
    series: dict[tuple[str | None, str], list[Trial]] = defaultdict(list)
    for trial in trials:
        if (run := trial.runs[0]).dose_mg_l:
            series[run.plant, _inhibitor(run)].append(trial)
    found = []
    for members in series.values():
        for rate in RATES:
            dosed = [run for trial in members for run in trial.runs if rate in run.rates]
            controls = {run.name: run for trial in members for run in trial.controls if rate in run.rates}
            if controls and len({run.dose_mg_l for run in dosed}) > 1:
                found.append(_fitted(members, rate, [*controls.values()], dosed))
    return found


def _inhibitor(run: Run) -> str:
    return run.inhibitor or run.treatment or ""


def _fitted(trials: list[Trial], rate: str, controls: list[Run], dosed: list[Run]) -> DoseResponse:
    """Least squares on ln q, with one point for each run: its cycles share a reactor and a dose.

    For a given J the best q₀ is a mean, so the whole profile over J is cheap, and gives the interval.
    """
    runs = controls + dosed
    doses = np.array([0.0] * len(controls) + [run.dose_mg_l for run in dosed])
    scatter = Scatter([[Sample.of(run, rate, trials[0].scale)] for run in runs])
    measured = np.array(
        [max((found.variance for found in scatter.of(index)[0]), default=1e-12) for index in range(len(runs))]
    )
    # Runs differ by more than their cycles do, so the most precise one must not decide alone.
    weights = 1 / (measured + np.median(measured))
    shares = _same_sludge(controls, dosed) * weights
    shares /= shares.sum(axis=1, keepdims=True)

    lowest, highest = doses[doses > 0].min(), doses.max()
    candidates = np.geomspace(lowest / _REACH, highest * _REACH, 8001)
    undosed = np.log(scatter.means) + np.log1p(doses / candidates[:, None])
    misfit = (undosed - undosed @ shares.T) ** 2 @ weights
    best = int(misfit.argmin())
    df = len(runs) - len(np.unique(shares > 0, axis=0)) - 1
    errors = [Uncertainty(misfit[best] / df, df), Uncertainty(float(np.mean(measured * weights)), np.inf)]
    allowed = np.flatnonzero(misfit <= misfit[best] + Family().half_width(errors) ** 2)

    def inside(index: int) -> float | None:
        return float(candidates[index]) if 0 < index < len(candidates) - 1 else None

    remaining = scatter.means / np.exp(shares @ undosed[best])
    departure = np.abs(remaining - 1 / (1 + doses / candidates[best]))
    return DoseResponse(
        plant=dosed[0].plant,
        inhibitor=_inhibitor(dosed[0]),
        groups=tuple(trial.group.name for trial in trials),
        rate=rate,
        half_inhibition_mg_l=inside(best),
        ci95=(inside(min(allowed[0], len(candidates) - 2)), inside(max(allowed[-1], 1))),
        bracketed=bool(lowest <= candidates[best] <= highest),
        follows_curve=bool((departure <= np.maximum(_MISFIT, 3 * remaining * np.sqrt(measured))).all()),
        doses_mg_l=doses,
        remaining=remaining,
    )


def _same_sludge(controls: list[Run], dosed: list[Run]) -> Floats:
    """1 for each two runs that share a q₀: those of one day if every day has its control, else all."""
    runs = controls + dosed
    if not all(same_day(run, controls) and same_day(run, dosed) for run in runs):
        return np.ones((len(runs), len(runs)))
    return np.array([[len(same_day(run, [other])) for other in runs] for run in runs], dtype=float)
