"""A look at a file for a user who chooses its columns, and how to read a place that the user points at."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.containers import open_grids, read_bytes
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.propose.measurements import measure
from sludgerate.ingest.propose.time_format import propose_times
from sludgerate.ingest.tables.contents import read_series
from sludgerate.ingest.tables.model import Column, DataTable, ProbeSeries
from sludgerate.ingest.time.formats import times_in_names
from sludgerate.ingest.vocabulary.units import is_unit
from sludgerate.model import Ints
from sludgerate.settings.layout import Role, Series, Time
from sludgerate.settings.schema import ColumnRole, Settings

_ROWS = 12


@dataclass(frozen=True)
class Choice:
    """A column, or in a long table one parameter of it."""

    value: int | str  # what `Settings.columns` takes for it
    position: int  # from 1
    header: str
    role: ColumnRole | None  # what it would be read as


@dataclass(frozen=True)
class Preview:
    """The first rows of one sheet, and the columns that can be chosen."""

    sheets: tuple[str, ...]  # empty for a text file
    sheet: str  # the one shown
    first_row: int  # the number of the first row shown, from 1
    rows: tuple[tuple[str, ...], ...]
    choices: tuple[Choice, ...]
    turned: bool = False  # time runs across, so the rows shown are the sheet's columns


def _choices(grid: Grid, offered: list[ProbeSeries]) -> list[Choice]:
    choices = []
    for table in dict.fromkeys(series.table for series in offered):
        choices.append(Choice(table.time.position, table.time.position, table.time.header, "time"))
        if table.date:
            choices.append(Choice(table.date.position, table.date.position, table.date.header, "date"))
    for series in offered:
        position = series.column.position
        # A name covers the same column of every cycle, where a position would give only one.
        twins = [
            other for other in offered if other.label == series.label and other.column.position != position
        ]
        by_cycle = twins and all(
            other.table is not series.table or other.name != series.name for other in twins
        )
        value = series.name if series.in_rows else series.label if by_cycle and series.label else position
        choices.append(Choice(value, position, series.name, series.role))
    known = {choice.position for choice in choices}
    top = int(offered[0].table.rows[0]) - 1 if offered else 0
    for position, cells in enumerate(grid.columns, 1):
        if position not in known and cells.kinds.any():
            choices.append(Choice(position, position, cells.word(max(top, 0)), None))
    return sorted(dict.fromkeys(choices), key=lambda choice: choice.position)


def preview(path: Path, settings: Settings) -> Preview:
    """Raises InputError only for a file that cannot be opened as a table at all."""
    grids, sheets = open_grids(path, read_bytes(path), settings, Findings())
    unnamed = settings.model_copy(update={"columns": {}})
    offers: dict[Grid, list[ProbeSeries]] = {grid: [] for grid in grids}
    for grid in grids:
        with suppress(InputError):
            offers[grid] = read_series(grid, unnamed)
    grid = max(grids, key=lambda grid: (any(series.role for series in offers[grid]), bool(offers[grid])))
    offered = offers[grid]
    grid = offered[0].table.grid if offered else grid
    start = max(int(offered[0].table.rows[0]) - 4, 0) if offered else 0
    rows = tuple(tuple(grid.row(row)) for row in range(start, min(start + _ROWS, grid.height)))
    shown = grid.sheet or next(iter(sheets), "")
    return Preview(tuple(sheets), shown, start + 1, rows, tuple(_choices(grid, offered)), grid.turned)


def all_sheets(path: Path, settings: Settings) -> list[Grid]:
    """Every sheet of a file that holds anything, the hidden ones last."""
    content = read_bytes(path)
    grids, names = open_grids(path, content, settings.model_copy(update={"sheet": None}), Findings())
    for name in [name for name in names if name not in {grid.sheet for grid in grids}] if names[1:] else ():
        with suppress(InputError):
            grids += open_grids(path, content, settings.model_copy(update={"sheet": name}), Findings())[0]
    return list({grid.sheet: grid for grid in grids}.values())


def headers_over(grid: Grid, first: str, line: str) -> dict[str, str]:
    """The header of a column by its cells, with any row of units. `first` is the cell of the first time."""
    start, column, times = grid.locate(first).row or 0, grid.locate(line).column, grid.cells(first)
    above = grid.rows_with_text[grid.rows_with_text < start]
    if not len(above := above[times.kinds[above] <= Kind.TEXT]):
        return {}
    top, cells = (last := int(above[-1])), grid.cells(line)
    # Units, and the names of replicates, stand under the header itself.
    while top > max(last - 2, 0) and any(
        not own.text(top) or is_unit(own.text(top)) for own in (times, cells)
    ):
        if not (times.word(top - 1) or cells.word(top - 1)):
            break
        top -= 1
    return {grid.address(row, column): cells.text(row) for row in range(top, last + 1) if cells.word(row)}


def _column(grid: Grid, first: str, line: str) -> Column:
    header = " ".join(headers_over(grid, first, line).values())
    return Column((grid.locate(line).column or 0) + 1, grid.cells(line), header)


def _table(grid: Grid, rows: Ints, first: str, date: str | None = None) -> DataTable:
    time, dates = _column(grid, first, first), _column(grid, first, date) if date else None
    if time.cells.share(rows, Kind.TEXT):
        time = Column(time.position, times_in_names(time.cells), time.header)
    return DataTable(grid, rows, time, dates, [], [], range(len(grid.columns)))


def likely_time(grid: Grid, rows: Ints, first: str, date: str | None, decimal: str | None) -> Time:
    """The likeliest format of the times in `rows`, from the cell `first` on. Bare numbers are minutes."""
    table, settings = _table(grid, rows, first, date), Settings.model_validate({"decimal": decimal})
    with suppress(InputError):
        return propose_times([table], settings, Findings())[table]
    return propose_times([table], settings.model_copy(update={"time_unit": "min"}), Findings())[table]


def likely_series(grid: Grid, rows: Ints, first: str, line: str, role: Role, decimal: str | None) -> Series:
    """A column with its likeliest unit. Raises InputError if its header says that it is no concentration."""
    column, settings = _column(grid, first, line), Settings.model_validate({"decimal": decimal})
    series = ProbeSeries(
        _table(grid, rows, first), column, rows, column.header, column.header, role, (), False, False
    )
    found = measure(series, role, settings)
    if found.fault and found.fault.advice and found.fault.code in ("absorbance", "electrode-signal"):
        raise InputError(grid.source, found.fault.text, found.fault.advice)
    is_unknown = bool(found.fault and not found.entry.unit)
    return found.entry.model_copy(update={"assumed": found.entry.assumed or is_unknown})
