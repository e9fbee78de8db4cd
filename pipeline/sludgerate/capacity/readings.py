"""Lays a log out by calendar day, on the even steps that the model of a fed tank needs."""

from datetime import date, datetime, time, timedelta
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sludgerate.capacity import thresholds as limit
from sludgerate.fitting.fed_tank import MARGIN_MIN, TankDays
from sludgerate.model import DAY_MIN, Analysis, Channel, Electrode, Floats, Ints, Mask, Signal

_SIGNALS: dict[Electrode, tuple[Signal, ...]] = {"nh4": ("nh4",), "no3": ("nox", "no3")}


class Calendar(NamedTuple):
    """The days of the period, numbered from 0 on the day of the log's first sample."""

    numbers: Ints
    first_midnight_min: float  # that of day 0, at or before minute 0
    first_date: date | None

    @property
    def starts_min(self) -> Floats:
        return np.asarray(self.first_midnight_min + DAY_MIN * self.numbers, dtype=float)

    def date_of(self, number: int) -> date | None:
        return self.first_date and self.first_date + timedelta(days=number)


def calendar_of(analysis: Analysis) -> Calendar:
    """A log without a clock is taken to start at midnight."""
    log, (start, end) = analysis.log, analysis.period_min
    clock = log.started.time() if log.started else log.first_clock or time()
    midnight = (datetime.min - datetime.combine(date.min, clock)) / timedelta(minutes=1)
    first = int((start - midnight) // DAY_MIN)
    numbers = np.arange(first, max(ceil((end - midnight) / DAY_MIN), first + 1))
    return Calendar(numbers, midnight, log.started.date() if log.started else analysis.experiment.date)


def sound_readings(analysis: Analysis, electrode: Electrode) -> Channel | None:
    """An electrode's readings without spikes, held values and exclusions. Nitrate includes logged nitrite."""
    for trace in filter(None, map(analysis.traces.get, _SIGNALS[electrode])):
        kept = trace.excluded == 0
        return Channel(trace.minutes[kept], trace.values[kept]) if kept.sum() > 1 else None
    return None


def _on_steps(channel: Channel, minutes: Floats, step_min: float) -> Floats:
    """The mean over each step where the readings are denser than that, else the value at its middle."""
    t, y = channel.minutes, channel.values
    at_middle = np.interp(minutes, t, y)
    if channel.interval_min > step_min / 2:
        return at_middle
    integral = np.append(0, np.cumsum(np.diff(t) * (y[1:] + y[:-1]) / 2))
    before, after = (np.interp(minutes + side * step_min / 2, t, integral) for side in (-1, 1))
    inside = (minutes - step_min / 2 >= t[0]) & (minutes + step_min / 2 <= t[-1])
    return np.where(inside, (after - before) / step_min, at_middle)


def _is_covered(channel: Channel, minutes: Floats, longest_gap_min: float) -> Mask:
    """Whether each time has a reading, or lies between two that are not further apart than this."""
    t = np.concatenate(([-np.inf], channel.minutes, [np.inf]))
    before, after = t[t.searchsorted(minutes + 1e-3) - 1], t[t.searchsorted(minutes - 1e-3)]
    return np.asarray(after - before <= longest_gap_min)


def tank_days(analysis: Analysis, calendar: Calendar, nh4: Channel, do: Channel) -> TankDays:
    """The readings on steps that fall on ammonium's own sample times, where those are even."""
    channels, no3 = analysis.log.channels, sound_readings(analysis, "no3")
    step = float(min(limit.STEPS_MIN, key=lambda step: abs(step - nh4.interval_min)))
    margin, per_day = round(MARGIN_MIN / step), round(DAY_MIN / step)
    first_min = float(calendar.starts_min[0])
    first_min += (nh4.minutes[len(nh4.minutes) // 2] - first_min + 1e-6) % step - 1e-6
    minutes = first_min + step * np.arange(-margin, len(calendar.numbers) * per_day + margin)

    def by_day(values: np.ndarray) -> np.ndarray:
        return sliding_window_view(values, per_day + 2 * margin)[::per_day]

    def rows(channel: Channel) -> Floats:
        return by_day(_on_steps(channel, minutes, step))

    start, end = analysis.period_min
    known = (minutes >= start) & (minutes <= end)
    for channel in (nh4, do):
        known &= _is_covered(channel, minutes, limit.LONGEST_BRIDGED_GAP_MIN)
    # A reading tells of the conditions some time before it.
    known &= np.roll(known, margin // 2)
    signals: dict[Electrode, Channel | None] = {"nh4": nh4, "no3": no3}
    usable = {
        name: by_day(known & _is_covered(own, minutes, 1.5 * max(step, own.interval_min)))
        for name, own in signals.items()
        if own and own.interval_min <= limit.LONGEST_INTERVAL_MIN
    }
    oxygen = rows(do)
    zero = np.clip(np.median(np.percentile(oxygen, 5, axis=1)), None, limit.HIGHEST_DO_ZERO_MG_L)
    flow, feed = (
        rows(own) if own and own.interval_min <= limit.LONGEST_BRIDGED_GAP_MIN else None
        for own in (channels.get("flow"), channels.get("feed"))
    )
    return TankDays(
        step,
        by_day(minutes),
        rows(nh4),
        oxygen - zero,
        rows(no3) if no3 and "no3" in usable else None,
        flow / flow.mean() if flow is not None and flow.mean() > 0 else None,
        (feed - feed.min()) / np.ptp(feed) if feed is not None and np.ptp(feed) else None,
        usable,
    )
