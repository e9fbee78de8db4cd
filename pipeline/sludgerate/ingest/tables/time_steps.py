"""Where the time of a table repeats, starts again or breaks off, known before its unit and form are."""

from dataclasses import dataclass

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.tables.model import Column, DataTable
from sludgerate.ingest.time.dates import DAY, HOUR, midnights, read_moments, total_movement
from sludgerate.ingest.vocabulary.units import SECONDS, time_unit_in
from sludgerate.model import Floats, Mask

_BREAK_STEPS = 3  # a pause of more sampling intervals than this may part two records
_SAME_CLOCK = 0.05  # the share by which the steps of two columns of time may differ


@dataclass(frozen=True)
class TimeSteps:
    """One entry for each pair of neighbouring rows."""

    repeats: Mask
    restarts: Mask
    pauses: Mask

    @property
    def go_back(self) -> bool:
        return bool(self.repeats.any() or self.restarts.any())


def rough_times(table: DataTable, column: Column) -> Floats:
    """A column's times in any one unit: good for their order and spacing, and for nothing else."""
    cells, rows = column.cells, table.rows
    if cells.share(rows, Kind.NUMBER) > 0.5:
        return cells.numbers(rows) * np.nan_to_num(cells.seconds_per_unit(rows), nan=1.0)
    moments = read_moments(cells, rows)
    clock, dates = np.where(np.isnan(moments.clock), 0, moments.clock), moments.dates
    if np.isnan(dates).any() and table.date:
        dates = read_moments(table.date.cells, rows).dates
    if np.isnan(dates).any():
        steps = np.diff(clock, prepend=clock[0])
        return np.asarray(clock + DAY * (np.cumsum(steps < HOUR - DAY) - np.cumsum(steps > DAY - HOUR)))
    if not (dates < 0).any():
        return midnights(dates, "") + clock
    readings = (midnights(dates, order) + clock for order in ("day-first", "month-first"))
    return min(readings, key=lambda seconds: (np.isnan(seconds).sum(), total_movement(seconds)))


def are_one_clock(table: DataTable, other: Column) -> bool:
    """Whether a column keeps the table's time. Their usual steps agree or, if one is rounded, their sums."""

    def seconds(column: Column) -> Floats:
        is_bare = column.cells.share(table.rows, Kind.NUMBER) > 0.5 and not column.cells.time_units(
            table.rows
        )
        return rough_times(table, column) * (
            SECONDS.get(time_unit_in(column.header) or "", np.nan) if is_bare else 1
        )

    steps = np.diff([seconds(table.time), seconds(other)])
    own, others = np.abs(steps[:, (steps[0] * steps[1] >= 0)])
    if len(own) < 4 or not (own.any() and others.any()):
        return True
    return any(np.isclose(typical(own), typical(others), _SAME_CLOCK) for typical in (np.median, np.mean))


def time_steps(times: Floats) -> TimeSteps:
    """Sorts the steps between rows, whether those run from oldest to newest or the other way."""
    steps = np.diff(times)
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        steps = -steps
    forward = steps[:20_000][steps[:20_000] > 0]
    usual = np.median(forward) if len(forward) else np.inf
    return TimeSteps(steps == 0, steps < 0, steps > _BREAK_STEPS * usual)
