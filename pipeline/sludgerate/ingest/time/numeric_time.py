"""Time written as a plain number: Excel serials, Unix time, and what rounding did to them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from sludgerate.ingest.time.dates import DAY, EXCEL_EPOCH_DAYS, HOUR, SERIAL_DAYS, midnights
from sludgerate.model import Floats

_UNIX_SECONDS = (6e8, 4.2e9)  # 1989 to 2103


def typical_step(seconds: Floats) -> float:
    """The median interval between successive different times; 0 if they never differ."""
    steps = np.abs(np.diff(seconds[:20_000]))
    steps = steps[steps > 0]
    return float(np.median(steps)) if len(steps) else 0.0


def last_digit(numbers: Floats) -> float:
    """The place that the numbers were rounded to, such as 0.01."""
    sample = numbers[~np.isnan(numbers)][:2000]
    places = (10.0**-digits for digits in range(9) if np.allclose(sample, sample.round(digits), 1e-14, 1e-12))
    return next(places, 1e-9)


def unrounded(numbers: Floats, unit_s: float) -> Floats:
    """Seconds from times that were rounded in a larger unit, of `unit_s` seconds.

    0.02, 0.03, 0.05 h become whole minutes, if an even interval rounds to exactly those numbers.
    """
    seconds, rounding_s = numbers * unit_s, last_digit(numbers) * unit_s * 1.001
    known = seconds[~np.isnan(seconds)]
    steps = np.abs(np.diff(known))
    typical = typical_step(known)
    if typical < 1.5 or rounding_s > 0.7 * typical:
        return seconds
    usual = steps[np.abs(steps - typical) <= rounding_s]
    step = round(float(usual.mean())) if len(usual) else 0
    if step:
        ticks = np.round((seconds - known[0]) / step) * step
        low, high = np.nanmin(seconds - ticks), np.nanmax(seconds - ticks)
        if high - low <= rounding_s:
            middle, slack = (low + high) / 2, (rounding_s - (high - low)) / 2
            starts = (np.round(middle / 60) * 60, np.round(middle), middle)
            return np.asarray(ticks + next(start for start in starts if abs(start - middle) <= slack))
    whole = seconds.round()
    if rounding_s < 0.5 and np.nanmax(np.abs(whole - seconds)) <= rounding_s:
        return whole
    if len(usual) > max(0.95 * len(steps), 50) and len(known) == len(seconds):
        # A logger that drifts keeps no one step, so each time is smoothed within its own rounding.
        mean = pd.Series(seconds - known[0]).rolling(15, center=True).mean().to_numpy() + known[0]
        return np.where(
            np.abs(mean - seconds) <= rounding_s,
            mean.clip(seconds - rounding_s / 2, seconds + rounding_s / 2),
            seconds,
        )
    return seconds


def _within(numbers: Floats, low: float, high: float) -> Floats:
    return np.where((numbers >= low) & (numbers < high), numbers, np.nan)


def _most_read(readings: Iterable[Floats]) -> Floats:
    return max(readings, key=lambda seconds: np.isfinite(seconds).sum())


def serial_seconds(numbers: Floats) -> Floats:
    """Seconds from 1970 for Excel's serial days, and NaN for other numbers."""
    return unrounded(_within(numbers, *SERIAL_DAYS), DAY) - EXCEL_EPOCH_DAYS * DAY


def unix_seconds(numbers: Floats) -> Floats:
    """Seconds from 1970 for Unix time in s, ms, µs or ns, and NaN for other numbers."""
    return _most_read(_within(numbers / per_second, *_UNIX_SECONDS) for per_second in (1, 1e3, 1e6, 1e9))


def packed_seconds(numbers: Floats) -> Floats:
    """Seconds from 1970 for 20260403, 202604032130 or 20260403213000, and NaN for other numbers."""
    packed = _most_read(_within(numbers * scale, 19900101e6, 21000101e6) for scale in (1, 100, 1e6))
    day, clock = np.divmod(packed, 1e6)
    return midnights(day, "") + clock_seconds(clock)


def clock_seconds(hhmmss: Floats) -> Floats:
    """Seconds from midnight for numbers such as 213000, and NaN where there is no such time."""
    hours, rest = np.divmod(hhmmss.round(3), 1e4)
    minutes, seconds = np.divmod(rest, 100)
    real = (hours >= 0) & (hours <= 24) & (minutes < 60) & (seconds < 60)
    return np.where(real, hours * HOUR + minutes * 60 + seconds, np.nan)
