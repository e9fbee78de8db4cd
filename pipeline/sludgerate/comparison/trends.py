"""Lays each group's rates out in time, and looks for lasting changes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from math import log

import numpy as np

from sludgerate.comparison.basis import has_one_mlvss, listed, narrowed, plausible_theta
from sludgerate.comparison.changes import FEWEST_POINTS, find_changes
from sludgerate.comparison.model import Group, Run, Scale, Trend
from sludgerate.comparison.plants import capacity_trends
from sludgerate.model import DAY_MIN, Floats, Note
from sludgerate.settings.schema import RATES
from sludgerate.text import Text

# From this length on a log is followed by daily means, which the daily rhythm of the load leaves alone.
_DAYS_FOR_DAILY_MEANS = 14


def find_trends(groups: Sequence[Group], scale: Scale) -> tuple[list[Trend], list[Note]]:
    """A trend for each rate of each group with several dates and of each long log, and warnings on them."""
    notes = []
    histories = [(group.label, list(group.runs)) for group in groups]
    loose = [run for group in groups if not group.named for run in group.runs if not (run.is_long or run.fed)]
    if not any(group.named for group in groups) and len(_dates(loose)) >= FEWEST_POINTS:
        histories.append((Text("All experiments"), loose))
        text = Text("No plant is named, so the trend takes all the dated experiments for one sludge.")
        notes.append(Note("trend-ungrouped", text, Text("If they are not, give each its plant.")))
    trends = [trend for label, runs in histories for trend in _trends_of(label, runs, scale)]
    undated = [run.name for _, runs in histories if len(_dates(runs)) > 1 for run in runs if not run.started]
    if undated:
        text = Text("Left out of the trend for want of a date: {names}.", names=listed(undated))
        advice = Text("Use logs that hold their dates, or give each experiment its date in config.toml.")
        notes.append(Note("no-date", text, advice))
    searched = sum(len(trend.days) >= FEWEST_POINTS for trend in trends)
    trends = [_with_changes(trend, scale.theta[trend.rate], searched) for trend in trends]
    trends = [*(own for group in groups for own in capacity_trends(group.label, group.runs, scale)), *trends]
    return trends, [*notes, *_cautions(groups, trends)]


def _cautions(groups: Sequence[Group], trends: Sequence[Trend]) -> Iterator[Note]:
    changed = {str(trend.label): trend for trend in trends if trend.changes and trend.kind != "net"}
    weeks = {name: trend for name, trend in changed.items() if not trend.by_cycle}
    if steady := [
        t.label for t in weeks.values() if t.temperature is not None and np.ptp(t.temperature) < 1e-9
    ]:
        text = Text(
            "One temperature stands for the whole period of: {names}. If it did not hold, the change may be "
            "seasonal.",
            names=listed(steady),
        )
        yield Note("one-temperature", text, Text("Log the temperature, or give each experiment its own."))
    if steady := [trend.label for trend in weeks.values() if trend.one_mlvss]:
        text = Text(
            "One MLVSS stands for the whole period of: {names}. The change may be in the amount of sludge, "
            "not in its activity.",
            names=listed(steady),
        )
        advice = Text("Give each experiment its own MLVSS. For a long log, config.toml takes a dated table.")
        yield Note("one-mlvss", text, advice)
    if len(groups) > 1 and (mixed := [group.label for group in groups if group.name in changed]):
        text = Text(
            "The rates of {names} changed over time. Their means and ratios mix the periods before and "
            "after.",
            names=listed(mixed),
        )
        yield Note("changed-over-time", text)


def _dates(runs: Sequence[Run]) -> set[object]:
    return {run.day for run in runs if run.day}


def _trends_of(label: Text, runs: Sequence[Run], scale: Scale) -> Iterator[Trend]:
    dated = [run for run in runs if run.started]
    together = list(_series(label, dated, scale, by_cycle=False)) if len(_dates(dated)) > 1 else []
    yield from together
    searchable = any(len(trend.days) >= FEWEST_POINTS for trend in together)
    for run in runs:
        if run.is_long and not (searchable and run.started):
            minutes = max(float(np.ptp(measured.minutes)) for measured in run.rates.values())
            own = label if len(runs) == 1 else Text("{name}", name=run.name)
            yield from _series(own, [run], scale, by_cycle=minutes < _DAYS_FOR_DAILY_MEANS * DAY_MIN)


def _series(label: Text, runs: Sequence[Run], scale: Scale, by_cycle: bool) -> Iterator[Trend]:
    scale = narrowed(scale, runs)
    starts = [run.started for run in runs if run.started]
    midnight = datetime.combine(min(starts), time()) if starts else None
    for rate in RATES:
        points: dict[float, list[tuple[float, float]]] = defaultdict(list)
        for run in runs:
            if measured := run.rates.get(rate):
                start = (run.started - midnight) / timedelta(days=1) if run.started and midnight else 0.0
                # A test that runs past midnight is still one sample.
                days = start + measured.minutes * run.is_long / DAY_MIN
                temperature = days * np.nan if measured.temperature is None else measured.temperature
                dry = ~run.days.is_wet(measured.minutes) if run.days else slice(None)
                for day, *point in zip(
                    days[dry], scale.values(run, rate)[dry], temperature[dry], strict=True
                ):
                    points[day if by_cycle else np.floor(day)].append((point[0], point[1]))
        if len(points) > 1:
            days = np.array(sorted(points))
            values, temperature = np.array([np.mean(points[day], axis=0) for day in days]).T
            known = temperature if np.isfinite(temperature).all() else None
            trend = Trend(
                label, rate, scale.basis, midnight, days, by_cycle, values, known, has_one_mlvss(runs, rate)
            )
            yield replace(trend, kind="net") if any(run.fed for run in runs) else trend


def _with_changes(trend: Trend, theta: float, searched: int) -> Trend:
    if len(trend.days) < FEWEST_POINTS:
        return trend
    anomaly_c: Floats = np.zeros(len(trend.days))
    betas: Floats = np.zeros(1)
    if trend.temperature is not None and np.ptp(trend.temperature) > 0:
        anomaly_c = trend.temperature - trend.temperature.mean()
        applied = theta if trend.basis == "specific_20" else 1.0
        low, high = plausible_theta(trend.rate, theta)
        betas = np.linspace(log(low / applied), log(high / applied), 41)
    fitted, changes = find_changes(trend.days, trend.values, anomaly_c, betas, searched)
    return replace(trend, fitted=fitted, changes=tuple(changes))
