"""Finds the rows of a layout's block in its grid, or names the cell that does not fit."""

from dataclasses import replace

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind, kind_of
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import quoted, shortened
from sludgerate.ingest.time.formats import times_in_names
from sludgerate.model import Ints
from sludgerate.settings.layout import Block, TextsByLine
from sludgerate.text import Text


def misfit(grid: Grid, cell: str, expected: Text | str) -> InputError:
    """The refusal of a file that its layout does not fit."""
    place, found = f"{grid.sheet}!{cell}" if grid.sheet else cell, shortened(grid.text(cell))
    wanted = quoted([expected]) if isinstance(expected, str) else expected
    cause = Text(
        'Cell {cell} holds "{found}", where the layout expects {expected}.',
        cell=place,
        found=found,
        expected=wanted,
    )
    remedy = Text("Correct the layout, or delete it to have the file read afresh (layout in config.toml).")
    return InputError(grid.source, cause, remedy, code="layout")


def changed_cells(grid: Grid, expect: dict[str, str], down: int = 0) -> list[tuple[str, str]]:
    """The cells that do not hold the expected text, with that text. All are looked for `down` rows lower."""
    places = ((grid.locate(cell), text) for cell, text in expect.items())
    moved = ((grid.address((place.row or 0) + down, place.column), text) for place, text in places)
    return [(cell, text) for cell, text in moved if grid.text(cell).casefold() != text.casefold()]


def _rows_with(grid: Grid, address: str, text: str, start: int = 0) -> Ints:
    """The rows from `start` on in which the column of an address holds a text that is no number."""
    cells = grid.cells(address)
    rows = np.flatnonzero(cells.kinds[start:] == Kind.TEXT) + start
    return rows[cells.among(rows, [text])]


def _rows_added_above(grid: Grid, expect: dict[str, str]) -> int:
    """A block moves with its headers and titles, if they all stand together in just one other place."""
    if not (changed := changed_cells(grid, expect)):
        return 0
    if len(changed) < len(expect):  # it is still there, and another block may have the same headers
        raise misfit(grid, *changed[0])
    cell, text = min(expect.items(), key=lambda entry: grid.locate(entry[0]))
    moves = (_rows_with(grid, cell, text) - (grid.locate(cell).row or 0)).tolist()
    fitting = [down for down in moves if not changed_cells(grid, expect, down)]
    if len(fitting) != 1:
        raise misfit(grid, *changed[0])
    return int(fitting[0])


def _check_repeated_headers(grid: Grid, block: Block, start: int, end: int) -> None:
    """Rows that were added under the time's header again may be of other columns, or under another title."""
    first = grid.locate(block.time.first)
    rows = {cell: row for cell in block.expect if (row := grid.locate(cell).row or 0) < (first.row or 0)}
    for header in (cell for cell in rows if grid.locate(cell).column == first.column):
        near = {cell: block.expect[cell] for cell in rows if 0 <= rows[header] - rows[cell] <= 1}
        repeats = _rows_with(grid, header, block.expect[header], start)
        for row in repeats[repeats < end].tolist():
            for cell, text in changed_cells(grid, near, row - rows[header]):
                if grid.text(cell) and kind_of(grid.text(cell)) == Kind.TEXT:
                    raise misfit(grid, cell, text)


def block_range(grid: Grid, block: Block) -> range:
    """The rows that a block covers, from 0."""
    first, last = (grid.locate(str(end)).row for end in block.time.ends)
    down = _rows_added_above(grid, block.expect)
    start, end = (
        max((first or 0) + down, 0),
        grid.height if last is None else min(last + down + 1, grid.height),
    )
    for line, text in block.until.items():
        if not len(found := _rows_with(grid, line, text, start)):
            raise misfit(grid, grid.address(grid.height, grid.locate(line).column), text)
        end = min(end, int(found[0]))
    _check_repeated_headers(grid, block, start, end)
    return range(start, end)


def timed_rows(grid: Grid, block: Block, covered: range) -> tuple[Grid, Cells, Ints]:
    """The grid with its gaps filled as the block says, its column of time, and the rows that have a time."""
    line, inside = (
        grid.address(None, grid.locate(block.time.first).column),
        slice(covered.start, covered.stop),
    )
    cells = times_in_names(grid.cells(line)) if block.time.in_names else grid.cells(line)
    is_timed = cells.kinds[inside] > Kind.TEXT
    if line in block.fill:
        numbers = [
            grid.cells(at).kinds[inside] == Kind.NUMBER for own in block.series.values() for at in own.at
        ]
        is_timed |= (cells.kinds[inside] == Kind.EMPTY) & np.any(numbers, axis=0)
    rows = np.flatnonzero(is_timed) + covered.start
    if not len(rows):
        raise misfit(grid, grid.address(covered.start, grid.locate(line).column), Text("a time"))
    grid = filled(grid, rows, block.fill)
    return grid, grid.cells(line) if line in block.fill else cells, rows


def filled(grid: Grid, rows: Ints, lines: tuple[str, ...]) -> Grid:
    """The grid in which, along these lines, an empty cell among `rows` repeats the one before it."""
    places = {grid.locate(line).column for line in lines}
    columns = [cells.filled(rows) if at in places else cells for at, cells in enumerate(grid.columns)]
    return replace(grid, columns=columns) if lines else grid


def rows_where(grid: Grid, rows: Ints, where: TextsByLine) -> Ints:
    """Those of `rows` that hold one of the given texts in each of the given columns."""
    for line, texts in where.items():
        wanted = grid.cells(line).among(rows, texts)
        rows = rows if wanted.all() else rows[wanted]
    return rows
