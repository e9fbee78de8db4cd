"""Finds the hour that local clocks skip when summer time starts."""

from datetime import datetime, timedelta

import numpy as np

from sludgerate.ingest.time.dates import HOUR
from sludgerate.ingest.time.numeric_time import typical_step
from sludgerate.model import Floats

# By month, the days on which a Sunday starts summer time: North America, Europe, New Zealand, Australia.
_SPRING_SUNDAYS = {3: [*range(8, 15), *range(25, 32)], 9: list(range(24, 31)), 10: list(range(1, 8))}


def as_datetime(seconds: float) -> datetime:
    """The date and time that lie `seconds` after the start of 1970, with no time zone."""
    return datetime(1970, 1, 1) + timedelta(seconds=round(seconds, 3))


def skipped_hours(seconds: Floats, dated: bool = True) -> list[float]:
    """The start of each hour that is missing on a night when clocks go forward; with no date, on any."""
    steps = np.diff(seconds)
    found = []
    for at in np.flatnonzero((steps > HOUR) & (steps < 2 * HOUR)):
        step = typical_step(seconds[max(at - 20, 0) : at + 20])
        hour = (seconds[at] // HOUR + 1) * HOUR
        night = as_datetime(hour)
        changes = night.weekday() == 6 and night.day in _SPRING_SUNDAYS.get(night.month, ())
        if (
            (changes or not dated)
            and 1 <= night.hour <= 3
            and hour + HOUR <= seconds[at + 1]
            and step <= 1800
            and steps[at] - HOUR <= max(3 * step, 300)
        ):
            found.append(float(hour))
    return found
