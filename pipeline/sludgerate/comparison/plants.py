"""The capacity of plants' logs over time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, time

import numpy as np
from scipy.ndimage import median_filter

from sludgerate.capacity.history import FEWEST_DRY_DAYS, History, find_losses
from sludgerate.capacity.thresholds import WEEK_DAYS
from sludgerate.comparison.basis import has_one_mlvss, narrowed
from sludgerate.comparison.model import CAPACITY, Change, Run, Scale, Trend
from sludgerate.model import Floats, Loss
from sludgerate.text import Text


def capacity_trends(label: Text, runs: Sequence[Run], scale: Scale) -> Iterator[Trend]:
    """The dated logs of a group make one history. A log without dates has its own."""
    logs = [run for run in runs if CAPACITY in run.rates]
    dated, undated = [run for run in logs if run.started], [run for run in logs if not run.started]
    if dated:
        yield _trend(label, dated, scale)
    for run in undated:
        yield _trend(label if len(runs) == 1 else Text("{name}", name=run.name), [run], scale)


def _trend(label: Text, runs: Sequence[Run], scale: Scale) -> Trend:
    scale, first = narrowed(scale, runs), min((run.day for run in runs if run.day), default=None)
    by_day: dict[int, list[tuple[float, ...]]] = defaultdict(list)
    for run in runs:
        assert run.days
        assert run.days.capacity
        own, later = run.days.capacity, (run.day - first).days if run.day and first else 0
        temperature = np.full(len(own.cycles), np.nan) if own.temperature is None else own.temperature
        columns = scale.of(own, CAPACITY), run.days.is_wet(own.minutes), run.days.check_ratio, temperature
        for number, *point in zip(own.cycles, *columns, strict=True):
            by_day[number + later].append(tuple(point))
    days = np.array(sorted(by_day))
    values, wet, check_ratio, temperature = np.array([np.mean(by_day[day], axis=0) for day in days]).T
    history = History(days, values, wet > 0, check_ratio)
    losses = find_losses(history)
    return Trend(
        label,
        CAPACITY,
        scale.basis,
        datetime.combine(first, time()) if first else None,
        days.astype(float),
        by_cycle=False,
        values=values,
        temperature=temperature if np.isfinite(temperature).all() else None,
        one_mlvss=has_one_mlvss(runs, CAPACITY),
        fitted=_level(history, losses) if len(history.dry) >= FEWEST_DRY_DAYS else None,
        changes=tuple(_change(history, loss) for loss in losses),
        kind="capacity",
        wet=history.wet,
    )


def _change(history: History, loss: Loss) -> Change:
    low, high = (100 * (end - 1) for end in loss.ci95)
    first = int(history.days.searchsorted(loss.day))
    return Change("step", first, 100 * (loss.ratio - 1), (low, high), loss.confirmed, loss.recovered_day)


def _level(history: History, losses: Sequence[Loss]) -> Floats:
    """The running median of a week of dry days, which starts afresh at each loss."""
    parts = []
    for own in np.split(
        np.arange(len(history.days)), history.days.searchsorted([loss.day for loss in losses])
    ):
        dry = own[~history.wet[own]]
        level = median_filter(history.values[dry], min(WEEK_DAYS, len(dry)), mode="mirror")
        parts.append(np.interp(own, dry, level))
    return np.concatenate(parts)
