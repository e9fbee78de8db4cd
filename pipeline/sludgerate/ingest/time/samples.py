"""Makes one rising series of samples from runs that may overlap or share their times."""

from dataclasses import dataclass, replace

import numpy as np

from sludgerate.ingest.time.numeric_time import typical_step
from sludgerate.model import Floats

_SAME_TIME_S = 1e-3


@dataclass(frozen=True)
class MergedSamples:
    """One value for each time, with counts of what was dropped or averaged."""

    seconds: Floats
    values: Floats
    missing: int = 0
    repeated: int = 0  # rows that were there already
    averaged: int = 0  # times with more than one value
    far_apart: int = 0  # those whose values are too unlike for one probe
    spread: bool = False  # seconds were missing, and have been restored


def _cut_to_the_minute(seconds: Floats, values: Floats) -> bool:
    known = np.isfinite(values)
    seconds, values = seconds[known], values[known]
    same = np.diff(seconds) == 0
    if same.sum() < max(3, len(same) / 20) or (seconds % 60).any() or typical_step(seconds) != 60:
        return False
    steps = np.abs(np.diff(values))
    two_probes = np.median(steps[same]) > 3 * np.median(np.abs(values[2:] - values[:-2])) + 0.2
    return bool((steps[same] > 0).mean() > 0.02 and not two_probes)


def _with_seconds(minutes: Floats) -> Floats:
    """Even steps where one interval explains every row; else each minute's rows share it equally."""
    _, first, counts = np.unique(minutes, return_index=True, return_counts=True)
    index = np.arange(len(minutes))
    step = 60 / (counts[1:-1] if len(counts) > 2 else counts).mean()
    for even in (round(step), step):
        lead = minutes - index * even
        if even and np.ptp(lead) < 60:
            return np.asarray(lead.max() + index * even)
    # A one-minute logger that wavers about the full minute falls now in this minute, now in the last.
    if np.ptp(lead := minutes - index * 60) <= 60:
        return np.asarray(lead.max() + index * 60)
    usual = np.maximum(counts, int(np.median(counts)))
    late = np.zeros(len(counts))
    late[0] = usual[0] - counts[0]  # the log began within its first minute
    return np.asarray(minutes + (index - np.repeat(first - late, counts)) * np.repeat(60 / usual, counts))


def _fullest_minutes(runs: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Where downloads overlap, each minute comes from the one that has the most of it."""
    best: dict[float, Floats] = {}
    for seconds, values in runs:
        minutes, first = np.unique(seconds, return_index=True)
        for minute, own in zip(minutes.tolist(), np.split(values, first[1:]), strict=True):
            if len(own) > len(best.get(minute, ())):
                best[minute] = own
    order = sorted(best)
    return np.repeat(order, [len(best[minute]) for minute in order]), np.concatenate(
        [best[minute] for minute in order]
    )


def _without_missing(seconds: Floats, values: Floats) -> MergedSamples:
    known = np.isfinite(values)
    return (
        MergedSamples(seconds, values)
        if known.all()
        else MergedSamples(seconds[known], values[known], int((~known).sum()))
    )


def merge_runs(runs: list[tuple[Floats, Floats]]) -> MergedSamples:
    """Sorts (seconds, values) pairs into one series. Repeats count once, and other ties are averaged."""
    seconds, values = (
        runs[0] if len(runs) == 1 else (np.concatenate(arrays) for arrays in zip(*runs, strict=True))
    )
    if np.diff(seconds).min(initial=1) >= _SAME_TIME_S:
        return _without_missing(seconds, values)
    if any(_cut_to_the_minute(*run) for run in runs):
        minutes, kept = _fullest_minutes(runs) if len(runs) > 1 else runs[0]
        return replace(
            _without_missing(_with_seconds(minutes), kept), repeated=len(values) - len(kept), spread=True
        )
    order = np.argsort(seconds, kind="stable")
    seconds, values = seconds[order], values[order]
    first = np.flatnonzero(np.diff(seconds, prepend=-np.inf) >= _SAME_TIME_S)
    low, high = np.fmin.reduceat(values, first), np.fmax.reduceat(values, first)
    counts = np.add.reduceat(np.isfinite(values).astype(int), first)
    known, differ = counts > 0, high > low
    means = np.where(differ, np.add.reduceat(np.nan_to_num(values), first) / np.maximum(counts, 1), low)
    return MergedSamples(
        seconds[first][known],
        means[known],
        missing=int((~known).sum()),
        repeated=int((counts[known & ~differ] - 1).sum()),
        averaged=int(differ.sum()),
        far_apart=int((high - low > np.maximum(1, 0.15 * high)).sum()),
    )


def repeats(seconds: Floats, values: Floats, earlier_seconds: Floats, earlier_values: Floats) -> bool:
    """Whether, over the time they share, nearly all samples are the earlier ones again."""
    known, earlier_known = np.isfinite(values), np.isfinite(earlier_values)
    if not known.any() or not earlier_known.any():
        return True
    start = max(seconds[known].min(), earlier_seconds[earlier_known].min())
    end = min(seconds[known].max(), earlier_seconds[earlier_known].max())
    later, earlier = (
        (times.round(1) + 1j * numbers.round(2))[valid & (times >= start) & (times <= end)]
        for times, numbers, valid in (
            (seconds, values, known),
            (earlier_seconds, earlier_values, earlier_known),
        )
    )
    fewer, more = sorted((later, earlier), key=len)
    return bool(np.isin(fewer, more).sum() >= 0.9 * len(fewer))
