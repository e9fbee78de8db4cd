"""A first look at a file, from which a user can choose its columns."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sludgerate.errors import InputError
from sludgerate.ingest.files.containers import open_grids, read_bytes
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.tables.contents import read_series
from sludgerate.ingest.tables.model import ProbeSeries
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
    return Preview(tuple(sheets), shown, start + 1, rows, tuple(_choices(grid, offered)))
