"""Reads every series of values in a grid, and explains a grid that has none."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.tables.detection import find_tables
from sludgerate.ingest.tables.model import Column, DataTable, ProbeSeries
from sludgerate.ingest.tables.series import find_series
from sludgerate.ingest.tables.time_steps import are_one_clock
from sludgerate.ingest.time.formats import times_in_names
from sludgerate.ingest.vocabulary import subjects
from sludgerate.ingest.vocabulary.headers import names_time, role_of
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.words import says
from sludgerate.settings.schema import Settings
from sludgerate.text import Text

_MOST_ROWS_TURNED = 30
_ROWS_COMPARED = 4
_FEWEST_TIMES, _MOST_SAMPLES = 4, 2000  # in the names of samples


def _check_alignment(table: DataTable) -> None:
    """Refuses a table whose values do not stand under their headers."""
    named = [column for column in table.columns if column.header]
    if not any(role_of(column.header) in NITROGEN for column in named):
        return
    rows, last = table.rows, max(named[-1].position, table.time.position)
    extra = any(cells.share(rows, Kind.NUMBER) > 0.3 for cells in table.grid.columns[last : last + 1])
    formats = (form for column in table.columns for form in column.cells.formats(rows)) if extra else ()
    if extra and table.grid.separator == "," and not any("mark" in form.parts for form in formats):
        cause = Text(
            "Its rows have more cells than its header: commas seem to separate both cells and decimals."
        )
        raise InputError(
            table.grid.source, cause, Text("Export it again with semicolons or tabs between the cells.")
        )
    # R writes row numbers without a header, which leaves a measurement's name over the time.
    steps = np.diff(named[0].cells.numbers(rows)) if extra else np.zeros(0)
    counts_time = len(steps) > 20 and steps[0] > 0 and np.allclose(steps, steps[0])
    if extra and (role_of(table.time.header) or (counts_time and named[0].position == 2)):
        cause = Text("Its headers stand one column to the left of their values.")
        raise InputError(table.grid.source, cause, Text("Add a header for the first column."))


def _check_inserted_column(table: DataTable) -> None:
    """Refuses rows that gain a cell with no new header, if nitrogen then goes on in the next column."""
    columns, rows = table.columns, table.rows
    extra = next((column for column in columns[1:] if not column.header), None)
    start = int((extra.cells.kinds_in(rows) == Kind.NUMBER).argmax()) if extra else 0
    around = rows[start - _ROWS_COMPARED : start + 1] if start >= _ROWS_COMPARED else rows[:0]
    for column, right in pairwise(columns) if len(around) else ():
        if role_of(column.header) in NITROGEN:
            own, beside = column.cells.numbers(around), right.cells.numbers(around)
            usual = max(np.abs(np.diff(own[:-1])).max(), abs(beside[-1] - own[-2]))
            if abs(own[-1] - own[-2]) > 3 * usual and not abs(beside[-2] - own[-2]) <= usual:
                cause = Text(
                    "From row {row} its values stand one column to the right of their headers.",
                    row=int(around[-1]) + 1,
                )
                remedy = Text("Insert a line of headers above that row, with the column that was added.")
                raise InputError(table.grid.source, cause, remedy)


def _names_with_times(grid: Grid) -> Iterator[Column]:
    """The times in each column of samples' names, such as "15 min" and "North T15"."""
    for position, cells in enumerate(grid.columns if grid.height <= _MOST_SAMPLES else (), 1):
        own = times_in_names(cells) if (cells.kinds == Kind.TEXT).sum() >= _FEWEST_TIMES else cells
        rows = np.flatnonzero(own.kinds == Kind.NUMBER)
        named = rows if own.time_units(rows) else rows[cells.kinds[rows] == Kind.TEXT]
        times = np.unique(own.numbers(named))
        # T1, T2, T3 only count the samples.
        if len(times) >= max(_FEWEST_TIMES, len(rows) / 12) and (
            own.time_units(rows) or np.diff(times).min() > 1
        ):
            yield Column(position, own, "min")  # only to compare with a clock


def _tables_by_names(grid: Grid, names: Column) -> list[DataTable]:
    """Rows with numbers and no time in their name are an analyser's blanks and standards, and no headers."""
    has_numbers = np.any([cells.kinds == Kind.NUMBER for cells in grid.columns], axis=0)
    rows = np.flatnonzero((names.cells.kinds == Kind.NUMBER) | ~has_numbers)
    written = grid.columns[names.position - 1]
    columns = [(names.cells if cells is written else cells).copied(rows, rows) for cells in grid.columns]
    tables = []
    for table in find_tables(replace(grid, columns=columns), Settings(columns={"time": names.position})):
        # The rest of a name may be that of a reactor.
        labels = [replace(table.time, cells=written)] if written.share(table.rows, Kind.TEXT) else []
        tables.append(replace(table, grid=grid, date=None, other_times=(), columns=labels + table.columns))
    return tables


def _tables(grid: Grid, settings: Settings) -> list[DataTable]:
    """An analyser's clock says when it measured a sample. The time in the sample's name comes before it."""
    tables = find_tables(grid, settings)
    for names in _names_with_times(grid):
        timed = (each for each in tables if names_time(each.time.header))
        stands = (
            each.time.cells.share(each.rows, Kind.NUMBER)
            or says(subjects.SAMPLING_TIME, each.time.header)
            or are_one_clock(each, names)
            for each in timed
        )
        wanted = settings.columns.get("time")
        if str(wanted) == str(names.position) or not (wanted or any(stands)):
            return _tables_by_names(grid, names)
    return tables


def _series_in(grid: Grid, settings: Settings) -> list[ProbeSeries]:
    tables = _tables(grid, settings)
    for table in tables:
        _check_alignment(table)
        _check_inserted_column(table)
    return [series for table in tables for series in find_series(table)]


def _has_time_along_a_row(grid: Grid) -> bool:
    return grid.height <= _MOST_ROWS_TURNED and any(
        sum(cells.kinds[row] > Kind.TEXT for cells in grid.columns) > _FEWEST_TIMES
        if any(names_time(cells.word(row)) for cells in grid.columns[:3])
        else sum(bool(cells.time_units(np.array([row]))) for cells in grid.columns) >= _FEWEST_TIMES
        for row in range(grid.height)
    )


def read_series(grid: Grid, settings: Settings) -> list[ProbeSeries]:
    """The series of all tables in the grid, which is transposed if time runs along a row."""
    across = _series_in(grid.transposed, settings) if _has_time_along_a_row(grid) else []
    return across if any(series.role in NITROGEN for series in across) else _series_in(grid, settings)


def _rises(cells: Cells) -> bool:
    """Whether a column that names no measurement has numbers that nearly always rise."""
    steps = np.diff(cells.numbers(np.flatnonzero(cells.kinds == Kind.NUMBER)))
    is_measured = any(map(role_of, cells.words(np.flatnonzero(cells.kinds == Kind.TEXT))))
    return bool(len(steps) and (steps > 0).mean() > 0.9 and not is_measured)


def _time_remedy(grids: list[Grid], settings: Settings) -> Text:
    """Points to the column that is likeliest to be time, if there is one."""
    unnamed = settings.model_copy(update={"columns": {}})
    positions = [table.time.position for grid in grids for table in find_tables(grid, unnamed)]
    positions += [at for grid in grids for at, cells in enumerate(grid.columns, 1) if _rises(cells)]
    if not positions:
        return Text(
            "Add a column with the time of each sample, as 2026-03-31 14:05:00 or in elapsed minutes."
        )
    return Text(
        "If column {position} holds the times, give --column time={position} (columns in config.toml). "
        "They may be dates and times, times of day, or elapsed time.",
        position=positions[0],
    )


def nothing_found(grids: list[Grid], settings: Settings) -> InputError:
    """The refusal for a file without any series."""
    source = grids[0].source
    values = max(int(np.sum(cells.kinds > Kind.TEXT)) for grid in grids for cells in grid.columns)
    if values < 2:
        remedy = Text(
            "Check the period of the export. If the cells hold formulas, open the workbook and save it again."
        )
        return InputError(source, Text("It has no rows of data, or only one."), remedy)
    remedy = _time_remedy(grids, settings)
    if "time" in settings.columns:
        return InputError(
            source,
            Text('It has no column of times "{name}".', name=str(settings.columns["time"])),
            remedy,
            code="time-column",
        )
    if any(find_tables(grid, settings) for grid in grids):
        return InputError(
            source, Text("It has times, but no values beside them."), Text("Export the measurements too.")
        )
    return InputError(source, Text("No column of times was found."), remedy, code="time-column")
