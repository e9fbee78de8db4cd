"""Reads dates and times of day from cells, in each order of day and month that they allow."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sludgerate.ingest.files.cell_kinds import ZONES, CellFormat, Kind, month_number
from sludgerate.ingest.files.cells import Cells, Reader, pick
from sludgerate.model import Floats, Ints

HOUR, DAY = 3600.0, 86400.0
EXCEL_EPOCH_DAYS = 25569  # the serial of 1 January 1970
SERIAL_DAYS = (25569, 73051)  # 1970 to 2100
NO_YEAR = 1904  # a leap year that no log is from
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Moments:
    """The date, time of day and time zone in each row. NaN where a row has no such part."""

    dates: Floats  # the three numbers as ±YYYYAABB, negative where A and B may be either way round
    clock: Floats  # seconds from midnight
    zone: Floats  # seconds ahead of UTC


def read_moments(cells: Cells, rows: Ints) -> Moments:
    """Splits the cells in `rows` into date, time of day and time zone."""
    all_differ = cells.distinct == len(cells.codes)  # and then each text has the number of its row
    return Moments(
        *(pick(array, rows) if all_differ else array[cells.codes[rows]] for array in _by_text(cells))
    )


def _dates(form: CellFormat, read: Reader) -> NDArray[Any]:
    year = read("year") if "year" in form.digits else np.array([NO_YEAR])
    if "first" in form.digits:
        packed = -(year * 10_000 + read("first") * 100 + read("next"))
    else:
        month = month_number(form.parts["name"]) if "name" in form.parts else read("month")
        packed = year * 10_000 + month * 100 + read("day")
    dummy = (year == 1899) | (year == 1900)  # what databases put before a time of day
    return np.where(dummy, np.nan, packed) if dummy.any() else packed


def _clock(form: CellFormat, read: Reader) -> NDArray[Any]:
    hour, minute, second = read("hour"), read("minute"), read("second")
    if "am" in form.parts or "pm" in form.parts:
        hour = np.where(hour > 12, hour, hour % 12 + 12 * ("pm" in form.parts))
    extra = read("fraction") / 10 ** len(form.digits.get("fraction", ()))
    extra = read("days") * DAY + extra * (1 if "second" in form.digits else 60)
    seconds = hour * 3600 + minute * 60 + second + extra
    seconds[(minute >= 60) | (second > 60) | ((hour > 24) & (form.kind == Kind.STAMP))] = np.nan
    return np.asarray(seconds)


def _by_text(cells: Cells) -> tuple[Floats, Floats, Floats]:
    if cells.moments is None:
        dates, clock, zone = np.full((3, cells.distinct), np.nan)
        for form, members, read in cells.by_format(Kind.DATE, Kind.CLOCK, Kind.STAMP):
            if form.kind != Kind.CLOCK:
                dates[members] = _dates(form, read)
            if form.kind != Kind.DATE:
                clock[members] = _clock(form, read)
            if "zone_hour" in form.digits:
                ahead = read("zone_hour") * HOUR + read("zone_minute") * 60
                zone[members] = -ahead if "west" in form.parts else ahead
            elif "zone" in form.parts:
                zone[members] = ZONES.get(form.parts["zone"].casefold(), 0) * HOUR
        cells.moments = dates, clock, zone
    return cells.moments


@lru_cache(maxsize=4096)
def _midnight(packed: int, order: str, swapped: bool) -> float:
    year, month, day = abs(packed) // 10_000, abs(packed) // 100 % 100, abs(packed) % 100
    if packed < 0 and order == "year-first":
        year, month, day = month, day, year
    elif (packed < 0 and order == "day-first") or (packed > 0 and swapped and day <= 12):
        month, day = day, month
    if year < 100:
        year += 2000 if year < 70 else 1900
    if not NO_YEAR <= year < 2200:
        return np.nan
    try:
        return (date(year, month, day).toordinal() - _EPOCH) * DAY
    except ValueError:
        return np.nan


def midnights(dates: Floats, order: str, swapped: bool = False) -> Floats:
    """Seconds from 1970 to each date. `swapped` undoes a spreadsheet's taking the day for the month."""
    changes = np.flatnonzero(np.append(True, dates[1:] != dates[:-1]))
    codes, distinct = pd.factorize(dates[changes])
    seconds = np.array([*(_midnight(int(packed), order, swapped) for packed in distinct), np.nan])
    return np.repeat(seconds[codes], np.diff(changes, append=len(dates)))


def packed_dates(numbers: Floats, order: str) -> Floats:
    """Dates written without separators in a stated order, such as 040326, in the form of `Moments.dates`."""
    if order == "year-first":
        return numbers
    day_and_month, year = np.divmod(numbers, 1e4 if np.nanmax(numbers, initial=0) >= 1e6 else 100)
    return np.asarray(-(year * 1e4 + day_and_month))


def at_night(seconds: float) -> bool:
    """Whether a time lies in the hours in which clocks are changed."""
    return HOUR <= seconds % DAY < 4 * HOUR


def total_movement(seconds: Floats) -> float:
    """The sum of the absolute steps between rows, which is least for the right date order."""
    return float(np.abs(np.diff(seconds[~np.isnan(seconds)])).sum())


def filled_down(values: Floats) -> Floats:
    """Each NaN replaced by the value above it, or at the top by the first value."""
    return np.asarray(pd.Series(values).ffill().bfill().to_numpy(), dtype=float)


def with_clock(days: Floats, clock: Floats) -> Floats:
    """Date plus time of day. A date typed once, or dragged down, moves on when the clock passes midnight."""
    days = filled_down(days)
    steps = np.diff(filled_down(clock), prepend=np.nan)
    passed = np.cumsum((steps < HOUR - DAY).astype(int) - (steps > DAY - HOUR))
    new_date = np.diff(days, prepend=np.nan) != 0
    since = np.maximum.accumulate(np.where(new_date, np.arange(len(days)), 0))
    return np.asarray(days + (passed - passed[since]) * DAY + clock)
