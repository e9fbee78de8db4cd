"""Reads the time of each row, in the format that a layout states."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind, parse_format
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.time import numeric_time
from sludgerate.ingest.time.dates import DAY, HOUR, midnights, packed_dates, read_moments, with_clock
from sludgerate.ingest.vocabulary.units import SECONDS
from sludgerate.model import Floats, Ints
from sludgerate.settings.layout import Time

Timing = Literal["dated", "clock", "elapsed"]

LABVIEW_EPOCH_S = 2_082_844_800  # LabVIEW counts seconds from 1904, and Unix from 1970
TIME_IN_NAME = re.compile(
    r"(?<![\d.,])\d+(?:[.,]\d+)?[ _]?(?:min\w*|λεπτ\w+|h|hrs?|['′΄])(?![^\W_])|(?<=[\W_]t)=?\d+$",
    re.IGNORECASE,
)
_DATED_NUMBERS = {
    "yyyymmdd": numeric_time.packed_seconds,
    "excel": numeric_time.serial_seconds,
    "unix": numeric_time.unix_seconds,
    "labview": numeric_time.unix_seconds,
}


@dataclass(frozen=True)
class Times:
    """The time of each row in seconds: from 1970, from midnight or from the start. NaN where it has none."""

    timing: Timing
    seconds: Floats
    zone: float | None = None  # seconds ahead of UTC at the earliest row, where the file says
    period: float = DAY  # when a clock starts again


def times_in_names(cells: Cells) -> Cells:
    """The column with each name such as "North 15 min" or "T15" cut to its time."""
    texts = map(cells.text, range(len(cells.codes)))
    found = ((text, TIME_IN_NAME.search(f" {text}")) for text in texts)
    return Cells.of([match[0].replace("_", " ") if match else text for text, match in found])


def half_of_day(text: str) -> str | None:
    """Whether a text is AM or PM, in any language that cells are read in."""
    parts = parse_format(f"0:00 {text}").parts
    return next((half for half in ("am", "pm") if half in parts), None)


def _elapsed(cells: Cells, rows: Ints, numbers: Floats, unit: str) -> Floats:
    """A cell such as "45 min" or "1 h 05" has its own unit, and a bare number has `unit`."""
    has_clock = cells.share(rows, Kind.CLOCK) > 0
    if not has_clock and cells.time_units(rows) <= {unit}:
        return numeric_time.unrounded(numbers, SECONDS[unit])
    unit_s = np.nan_to_num(cells.seconds_per_unit(rows), nan=SECONDS[unit])
    # 1:05 follows 55 min, or 55 s.
    clock = read_moments(cells, rows).clock / (60 if unit == "s" else 1)
    return np.where(np.isnan(clock), (numbers * unit_s).round(3), clock)


def _midnights(grid: Grid, rows: Ints, time: Time, written: Floats) -> Floats:
    """The start of each row's day: from the column of dates, else from the dates `written` with the times."""
    if time.date and time.date_format == "excel":
        return numeric_time.serial_seconds(np.floor(grid.cells(time.date).numbers(rows)))
    if time.date and time.date_format == "digits":
        written = packed_dates(grid.cells(time.date).numbers(rows), time.order or "year-first")
    elif time.date:
        written = read_moments(grid.cells(time.date), rows).dates
    if not time.order:
        written = np.where(written < 0, np.nan, written)  # 03/04/2026 cannot be read without its order
    return midnights(written, time.order or "", time.swapped)


def _on_its_day(grid: Grid, rows: Ints, time: Time, clock: Floats, dates: Floats) -> Times:
    """Times of day, with the date that is written beside them or before the first of them."""
    if time.am_pm:
        afternoon = grid.cells(time.am_pm).where(rows, lambda text: half_of_day(text) == "pm")
        clock = clock % (DAY / 2) + afternoon * DAY / 2
    if not time.date and np.isnan(dates).all():
        return Times("clock", clock)
    days = _midnights(grid, rows, time, dates)
    is_written = grid.cells(time.date).kinds_in(rows) > Kind.TEXT if time.date else np.isfinite(dates)
    return Times("dated", np.where(np.isnan(days) & is_written, np.nan, with_clock(days, clock)))


def _written(grid: Grid, rows: Ints, time: Time, cells: Cells) -> Times:
    """Dates and times, or times of day, as people write them."""
    moments = read_moments(cells, rows)
    if time.date or time.am_pm or np.isfinite(moments.dates).mean() <= 0.5:
        times = _on_its_day(grid, rows, time, moments.clock, moments.dates)
        if times.timing != "dated":
            return times
        seconds = times.seconds
    else:
        seconds = _midnights(grid, rows, time, moments.dates)
        # Spreadsheets write midnight as the date alone, and leave some dates as serial numbers.
        seconds += np.where(cells.kinds_in(rows) == Kind.DATE, 0.0, moments.clock)
        if cells.share(rows, Kind.NUMBER):
            seconds = np.where(np.isnan(seconds), numeric_time.serial_seconds(cells.numbers(rows)), seconds)
    if not len(zones := moments.zone[~np.isnan(moments.zone)]):
        return Times("dated", seconds)
    earliest = float(zones[-1] if seconds[0] > seconds[-1] else zones[0])
    return Times("dated", seconds + np.nan_to_num(earliest - moments.zone), earliest)


def _read(grid: Grid, rows: Ints, time: Time, cells: Cells, decimal: str | None) -> Times:
    if time.format == "clock":
        return _written(grid, rows, time, cells)
    if time.format == "min:s":
        return Times("clock", read_moments(cells, rows).clock / 60, period=HOUR)
    numbers = cells.numbers(rows, decimal)
    numbers[np.abs(numbers) > 1e20] = np.nan
    if time.format in _DATED_NUMBERS:
        seconds = _DATED_NUMBERS[time.format](numbers) - LABVIEW_EPOCH_S * (time.format == "labview")
        return Times("dated", seconds, 0.0 if time.format in ("unix", "labview") else None)
    if time.format in SECONDS:
        seconds = _elapsed(cells, rows, numbers, time.format)
        for line, unit_s in ((time.minutes, 60), (time.seconds, 1)):
            seconds = seconds + grid.cells(line).numbers(rows) * unit_s if line else seconds
        if not (time.of_day or time.date):
            return Times("elapsed", seconds)
    elif time.format == "h.min.s":  # these cells look like dates
        second, hour_and_minute = np.divmod(-read_moments(cells, rows).dates, 1e4)
        seconds = numeric_time.clock_seconds(hour_and_minute * 100 + second)
    else:
        seconds = numeric_time.clock_seconds(numbers * {"h.min": 1e4, "hhmm": 100}.get(time.format, 1))
    return _on_its_day(grid, rows, time, seconds, np.full(len(rows), np.nan))


def read_times(grid: Grid, rows: Ints, time: Time, cells: Cells, decimal: str | None) -> Times:
    """The times in `rows` of `cells`, which are the grid's column of time as the layout prepares it."""
    essential = time.model_copy(update={"cells": time.first, "assumed": False})
    return grid.remembered(_read, rows, essential, cells, decimal)
