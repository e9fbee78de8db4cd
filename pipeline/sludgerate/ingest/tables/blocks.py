"""Finds the lines above each table, and cuts a table where a title stands over a new start of time."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from sludgerate.ingest.tables.model import DataTable
from sludgerate.ingest.tables.time_steps import rough_times, time_steps
from sludgerate.ingest.vocabulary.headers import names_time, role_of
from sludgerate.ingest.vocabulary.labels import is_block_title, is_known_subject
from sludgerate.model import Ints

_MOST_LINES = 30
_MOST_BLOCKS = 200


def _line(table: DataTable, row: int) -> list[str]:
    return [table.grid.columns[at].text(row) for at in table.span]


def _written_rows(table: DataTable, start: int, end: int) -> list[int]:
    rows = range(max(start, end - _MOST_LINES), end)
    return [row for row in rows if any(table.grid.columns[at].kinds[row] for at in table.span)]


def _is_header(table: DataTable, row: int) -> bool:
    """Whether a row holds the names or the units of the table's columns."""
    beside = [(column.cells.text(row), column.header) for column in table.columns]
    first = table.time.cells.word(row)
    own = [text for text, header in beside if text and text in header]
    return (
        bool(own)
        and (names_time(first) or not is_block_title(first))
        and (len(own) == sum(bool(text) for text, _ in beside) or names_time(first))
    )


def _under(table: DataTable, top: int, rows: Ints) -> DataTable:
    """The table of `rows`, with the lines from `top` down to them sorted into titles and headers."""
    above = _written_rows(table, top, int(rows[0]))
    headers = tuple(row for row in above if _is_header(table, row))
    return replace(
        table, rows=rows, title_rows=tuple(row for row in above if row not in headers), header_rows=headers
    )


def _cut(table: DataTable, top: int) -> list[DataTable]:
    rows = table.rows
    first = _under(table, top, rows)
    gaps = np.flatnonzero(np.diff(rows) > 1)
    if not 0 < len(gaps) <= _MOST_BLOCKS or table.sensor:
        return [first]
    steps = time_steps(rough_times(table, table.time))
    starts = {0: top}
    for at in gaps[(steps.restarts | steps.pauses)[gaps]].tolist():
        own = _under(table, int(rows[at]) + 1, rows[at + 1 :])
        is_known = any(is_known_subject(" ".join(_line(table, row))) for row in own.title_rows)
        # Without a header or a title over the first block, a line between two blocks is only a remark.
        heads_block = own.header_rows or (first.title_rows and (steps.restarts[at] or is_known))
        if own.title_rows and (heads_block or (is_known and steps.restarts[at])):
            starts[at + 1] = int(rows[at]) + 1
    # Results under the data are no block.
    bounds = [start for start, end in pairwise([*starts, len(rows)]) if not start or end - start > 2]
    # The first block's title is not merged over the columns of the others.
    is_title = len({column.group for column in table.columns}) == 1 and not role_of(table.columns[0].group)
    later = (
        replace(table, columns=[replace(column, group="") for column in table.columns]) if is_title else table
    )
    return [
        _under(later if start else table, starts[start], rows[start:end])
        for start, end in pairwise([*bounds, len(rows)])
    ]


def as_blocks(tables: list[DataTable]) -> list[DataTable]:
    """The tables of one grid, each with the rows of its titles, and cut into their titled blocks."""
    blocks = []
    for table in tables:
        above = (
            int(other.rows[-1]) + 1
            for other in tables
            if other.rows[-1] < table.rows[0] and other.time.position - 1 in table.span
        )
        blocks += _cut(table, max(above, default=0))
    return blocks
