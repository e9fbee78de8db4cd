"""Writes an experiment's measurements down as the blocks of a layout."""

from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.follow.blocks import filled, rows_where
from sludgerate.ingest.follow.facts import header_of
from sludgerate.ingest.propose.model import Measurement, grouped
from sludgerate.ingest.tables.model import Column, DataTable
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.model import Ints
from sludgerate.settings.layout import Block, TextsByLine
from sludgerate.text import Text

_MOST_TEXTS = 4  # under one `where`; the rows of a label that is written in more ways are given as a range


@dataclass(frozen=True)
class _Selection:
    """How a layout picks the rows of a series: a range, and the texts that they hold."""

    first: int
    last: int
    labels: TextsByLine
    keys: TextsByLine
    fill: tuple[str, ...] = ()


def _texts(grid: Grid, table: DataTable, columns: tuple[Column, ...], rows: Ints) -> TextsByLine:
    return {(line := table.line(column)): tuple(grid.cells(line).texts(rows)) for column in columns}


def _selections(found: Measurement) -> list[_Selection]:
    """By texts if they pick out its rows, since those still do when rows are added. Else by ranges."""
    series, table, rows = found.series, found.table, found.series.rows
    first, last, keys = int(table.rows[0]), int(table.rows[-1]), _texts(table.grid, table, series.keys, rows)
    pool = rows_where(table.grid, table.rows, keys)
    if len(pool) == len(rows) and not series.label_columns:
        return [_Selection(first, last, {}, keys)]
    runs = np.split(rows, np.flatnonzero(np.diff(pool.searchsorted(rows)) > 1) + 1)
    for fill in ((), tuple(map(table.line, series.label_columns))):
        grid = filled(table.grid, table.rows, fill)
        written = _texts(grid, table, series.label_columns, rows)
        constant = {line: texts for line, texts in written.items() if not texts[1:]}
        for labels in (constant, written):
            is_short = max(map(len, labels.values()), default=0) <= _MOST_TEXTS or len(runs) > _MOST_TEXTS
            if is_short and np.array_equal(rows_where(grid, pool, labels), rows):
                return [_Selection(first, last, labels, keys, fill)]
    return [_Selection(int(run[0]), int(run[-1]), {}, keys) for run in runs]


def _with_cycles_in_one_range(used: list[Measurement]) -> list[Measurement]:
    """Cycles that stand one under another need no block each, and a further one is then read too."""
    labelled = (found for found in used if found.series.label_columns and found.times.timing != "dated")
    for table in grouped(labelled, lambda found: found.table):
        columns = grouped(table, lambda found: (found.role, repr(found.entry), found.series.heading))
        pairs = (pair for column in columns for pair in pairwise(found.series.rows for found in column))
        for first, *later in columns if all(before[-1] < after[0] for before, after in pairs) else ():
            rows = np.concatenate([found.series.rows for found in (first, *later)])
            whole = first.changed(series=replace(first.series, rows=rows), part="") if later else first
            used = [whole if found is first else found for found in used if found not in later]
    return used


def _expected(table: DataTable, lines: list[str], has_neighbours: bool) -> dict[str, str]:
    """The headers over the columns that are used. Among other tables, its titles tell it from them."""
    grid, time = table.grid, table.time.cells
    columns = {grid.locate(line).column or 0 for line in lines}
    cells = [(row, at) for row in table.header_rows[-3:] for at in columns if grid.columns[at].kinds[row]]
    # Where the headers come again further down, each cycle has a title of its own.
    headers = filter(None, map(time.word, table.header_rows))
    if has_neighbours and not time.among(np.arange(table.rows[0], table.rows[-1]), headers).any():
        for row in table.title_rows[-2:]:
            cells += [(row, at) for at in table.span if grid.columns[at].word(row)][:1]
    return {grid.address(row, at): grid.columns[at].text(row) for row, at in sorted(cells)}


def _end(table: DataTable, last: int) -> tuple[int | None, dict[str, str], dict[str, str]]:
    """The last row of a range, or None for an open one; the text that ends it; and the cell after it.

    A range is closed only if other times follow it with no text between, and must then notice added rows.
    """
    grid, inside = table.grid, np.arange(table.rows[0], last + 1)
    later = np.flatnonzero(table.time.cells.kinds[last + 1 :] > Kind.TEXT) + last + 1
    if not len(later):
        return None, {}, {}
    for row, at in product(range(last + 1, later[0] + 1) if last == table.rows[-1] else (), table.span):
        if (word := grid.columns[at].word(row)) and not grid.columns[at].among(inside, [word]).any():
            return None, {grid.address(None, at): word}, {}
    following = grid.address(last + 1, table.time.position - 1)
    return last, {}, {following: grid.text(following)}


def _block(members: list[tuple[Measurement, _Selection]], file: int, has_neighbours: bool) -> Block:
    (found, rows), table = members[0], members[0][0].table
    grid, time, column = table.grid, found.time, table.grid.locate(found.time.first).column
    lines = [time.first, time.date, time.minutes, time.seconds, *rows.labels]
    lines += [line for each, own in members for line in (*each.entry.at, each.entry.factor_at, *own.keys)]
    expect = _expected(table, list(filter(None, lines)), has_neighbours)
    first, (last, until, following) = grid.address(rows.first, column), _end(table, rows.last)
    series: dict[str, Any] = {}
    for each, own in members:
        name = each.series.heading if has_neighbours else each.series.name
        is_header = name == header_of(grid, expect, each.entry.at[0], first)
        series[each.role] = each.entry.model_copy(
            update={"where": own.keys, "name": "" if is_header else name}
        )
    has_untimed_rows = grid.columns[table.time.position - 1].share(table.rows, Kind.EMPTY) > 0
    return Block(
        file=file,
        sheet=grid.sheet,
        part=found.part,
        time=time.model_copy(update={"cells": f"{first}:{grid.address(last, column)}"}),
        where=rows.labels,
        fill=(table.line(table.time), *rows.fill) if has_untimed_rows else rows.fill,
        expect=expect | following,
        until=until,
        **series,
    )


def _in_order_of_cycles(used: list[Measurement], findings: Findings) -> list[Measurement]:
    """Numbered cycles in the order of their numbers, wherever their sheets or blocks stand."""

    def number(found: Measurement) -> float:
        sheet = float(found.series.grid.sheet) if found.series.grid.sheet.isdecimal() else 0
        return next((label.number for label in found.of_kind("part") if label.number), sheet)

    roles = grouped((found for found in used if found.role in NITROGEN), lambda found: found.role)
    numbers = [list(map(number, own)) for own in roles]
    are_numbered = all(all(own) and len(set(own)) == len(own) for own in numbers)
    if not are_numbered or numbers == list(map(sorted, numbers)):
        return used
    findings.fact(Text("The cycles were put in the order of their numbers."))
    return sorted(used, key=number)


def blocks_of(
    used: list[Measurement], tables: list[DataTable], files: dict[str, int], findings: Findings
) -> tuple[Block, ...]:
    """The blocks, in the order in which they are laid end to end. `files` has the number of each file."""
    used = sorted(used, key=lambda found: (tables.index(found.table), found.series.column.position))
    used = _with_cycles_in_one_range(_in_order_of_cycles(used, findings))
    picked = [(found, rows) for found in used for rows in _selections(found)]
    blocks = []
    for group in grouped(picked, lambda own: (own[0].table, own[0].part, repr(replace(own[1], keys={})))):
        grid = group[0][0].series.grid
        has_neighbours = sum(table.grid is grid for table in tables) > 1
        # A block holds one series of each role. A second, such as one in another unit, gets another block.
        by_role = grouped(group, lambda own: own[0].role)
        for at in range(max(map(len, by_role))):
            members = [own[at] for own in by_role if own[at:]]
            blocks.append(_block(members, files[grid.source], has_neighbours))
    return tuple(blocks)
