"""What the capacities of the dry days say over time: losses, and the last week against those before."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import exp, log, sqrt

import numpy as np

from sludgerate.activity.uncertainty import Z_95, student_t
from sludgerate.capacity import thresholds as limit
from sludgerate.fitting.noise import SD_PER_MEDIAN_DEVIATION
from sludgerate.model import Floats, Ints, LastWeek, Level, Loss, Mask

_MEDIAN_EFFICIENCY = sqrt(np.pi / 2)  # the standard error of a median over that of a mean
FEWEST_DRY_DAYS = 2 * limit.LEVEL_DAYS - 1  # to search for a loss


@dataclass(frozen=True)
class History:
    """The days that have a capacity, in order."""

    days: Ints
    values: Floats  # all on one basis
    wet: Mask
    check_ratio: Floats  # ammonium's estimate over nitrate's; NaN where there is none

    @cached_property
    def dry(self) -> Ints:
        """The indices of the dry days."""
        return np.flatnonzero(~self.wet)

    @cached_property
    def logs(self) -> Floats:
        return np.log(self.values)

    @cached_property
    def scatter(self) -> float:
        """The relative SD of a dry day, from the steps between them, which a change of level hardly moves."""
        steps = np.abs(np.diff(self.logs[self.dry]))
        return max(SD_PER_MEDIAN_DEVIATION * float(np.median(steps)) / sqrt(2), limit.LEAST_SCATTER)

    def level(self, indices: Ints) -> float:
        """The median of their logarithms. Of two days it takes the higher, so that both must be low."""
        return float(np.max(self.logs[indices]) if len(indices) == 2 else np.median(self.logs[indices]))


def _best_week(history: History, earlier: Ints) -> Ints:
    """The dry days in a row with the highest median, among those of the last weeks."""
    recent = earlier[history.days[earlier] > history.days[earlier[-1]] - limit.REFERENCE_DAYS]
    recent = recent if len(recent) >= limit.WEEK_DAYS else earlier[-limit.WEEK_DAYS :]
    weeks = np.lib.stride_tricks.sliding_window_view(recent, min(len(recent), limit.WEEK_DAYS))
    best: Ints = weeks[np.median(history.logs[weeks], axis=1).argmax()]
    return best


def _loss(history: History, reference: Ints, low: Ints, error: float) -> Loss:
    """It starts on the first day that is nearer the low level than the old one. A wet day may date it."""
    logs, days, dry = history.logs, history.days, history.dry
    before, after = history.level(reference), history.level(low)
    first = int(low[logs[low] <= after][0])
    while first - 1 > reference[0] and logs[first - 1] < (before + after) / 2:
        first -= 1
    last_usual = dry[dry < first][-limit.LEVEL_DAYS :]
    later = dry[dry >= low[-1]]
    recoveries = (later[at : at + limit.LEVEL_DAYS] for at in range(len(later) - limit.LEVEL_DAYS + 1))
    back = before + log(limit.USUAL_RATIO)
    recovered = next((own[logs[own] >= back][0] for own in recoveries if history.level(own) >= back), None)
    checks = [history.check_ratio[own][np.isfinite(history.check_ratio[own])] for own in (reference, low)]
    # Where only the nitrate electrode loses its gain, ammonium's estimate rises against it by as much.
    unshown = log(np.median(checks[1]) / np.median(checks[0])) if all(map(len, checks)) else 0.0
    return Loss(
        day=int(days[first]),
        last_usual_day=int(days[first - 1]),
        ratio=exp(after - before),
        ci95=(exp(after - before - Z_95 * error), exp(after - before + Z_95 * error)),
        gradual=before - history.level(last_usual) > limit.GRADUAL_SHARE * (before - after),
        recovered_day=None if recovered is None else int(days[recovered]),
        confirmed=unshown < (1 - limit.CONFIRMING_SHARE) * (before - after),
    )


def find_losses(history: History) -> list[Loss]:
    """Each time that the level of three dry days fell a quarter or more below the best week before it."""
    dry, losses, start = history.dry, [], 0
    at = limit.LEVEL_DAYS
    while at < len(dry) - 1:
        reference, low = _best_week(history, dry[start:at]), dry[at : at + limit.LEVEL_DAYS]
        error = _MEDIAN_EFFICIENCY * history.scatter * sqrt(1 / len(reference) + 1 / len(low))
        fall = history.level(reference) - history.level(low)
        if fall >= max(-log(limit.ALARM_RATIO), limit.LOSS_ERRORS * error):
            # The first level to pass the threshold may still hold a day from before the loss.
            next_low = dry[at + 1 : at + 1 + limit.LEVEL_DAYS]
            if len(next_low) > 1 and history.level(next_low) < history.level(low):
                low, at = next_low, at + 1
            losses.append(_loss(history, reference, low, error))
            start, at = at, at + limit.LEVEL_DAYS - 1
        at += 1
    return losses


def _level(history: History, indices: Ints) -> Level:
    return Level(tuple(history.days[indices].tolist()), float(history.values[indices].mean()))


def last_week(history: History, losses: Sequence[Loss]) -> LastWeek | None:
    """The latest week with enough dry days, against the dry days before it that no loss had lowered."""
    dry, days = history.dry, history.days[history.dry]
    weeks = (dry[(days > end - limit.WEEK_DAYS) & (days <= end)] for end in days[::-1])
    week = next((own for own in weeks if len(own) >= limit.LEVEL_DAYS), dry[-limit.WEEK_DAYS :])
    if not len(week):
        return None
    lasting = [loss for loss in losses if loss.recovered_day is None]
    if lasting and len(since := week[history.days[week] >= lasting[-1].day]) > 1:
        week = since  # the days before a loss must not hide it
    earlier = dry[(dry < week[0]) & (days >= history.days[week[0]] - limit.USUAL_DAYS)]
    unharmed = earlier
    for loss in losses:
        its_days = history.days[unharmed]
        unharmed = unharmed[(its_days < loss.day) | (its_days >= (loss.recovered_day or np.inf))]
    usual = unharmed if len(unharmed) >= limit.LEVEL_DAYS else earlier
    recent = _level(history, week)
    if len(week) < limit.LEVEL_DAYS - bool(lasting) or len(usual) < limit.LEVEL_DAYS:
        return LastWeek(recent)
    before = _level(history, usual)
    # Days in a row are alike, so two of them count as one.
    variance = sum(
        max(np.var(history.logs[own], ddof=1), history.scatter**2) * 2 / len(own) for own in (week, usual)
    )
    ratio, factor = recent.mean / before.mean, exp(student_t(len(week) + len(usual) - 2) * sqrt(variance))
    low, high = ratio / factor, ratio * factor
    if any(not loss.confirmed and loss.day > before.first_day for loss in lasting):
        return LastWeek(recent, before, (low, high))
    if high < 1 and ratio < limit.USUAL_RATIO:
        return LastWeek(recent, before, (low, high), "lower")
    if low > 1 and ratio > 1 / limit.USUAL_RATIO:
        return LastWeek(recent, before, (low, high), "higher")
    return LastWeek(recent, before, (low, high), "usual" if low > limit.ALARM_RATIO else "cannot tell")
