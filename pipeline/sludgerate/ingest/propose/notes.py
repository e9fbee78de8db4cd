"""Finds the MLVSS, temperatures and dates that are typed in cells around the tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import pick
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.tables.model import DataTable, joined
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.conditions import date_in, solids_in, temperature_in
from sludgerate.ingest.vocabulary.headers import role_of
from sludgerate.ingest.vocabulary.units import is_unit
from sludgerate.ingest.vocabulary.words import says

Condition = Literal["mlvss", "temperature", "date"]

_BATH = words.pattern(r"bath>|λουτρο>|wasserbad")
_MOST_CELLS = 300  # looked at in one column
_MOST_VALUES = 400  # under one name
# A clause runs up to the first comma, semicolon, stop or dash after a number.
_CLAUSE = re.compile(r"\D*\d.*?(?:(?<!temp)[,;.|] | [-–] |$)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class TypedValue:
    """A value that may be a condition of the test, with its cell and the words about it."""

    name: Condition
    value: float | date
    grid: Grid
    cell: tuple[int, int]  # row and column, from 0
    clause: str  # its part of a sentence, or its name and the value
    context: str = ""  # the texts beside and over it, which may say whose it is and of which day
    is_one_of_a_row: bool = False


def value_in(name: Condition, text: str, order: str | None) -> float | date | None:
    """The MLVSS in g/L, the temperature in °C or the date that a text holds."""
    if name == "date":
        return date_in(text, order)
    return solids_in(text) if name == "mlvss" else temperature_in(text)


def _condition_named(text: str) -> Condition | None:
    if says(subjects.SOLIDS, text):
        return "mlvss"
    if (role_of(text) == "temperature" or says(_BATH, text)) and temperature_in(text) is None:
        return "temperature"
    return "date" if says(words.DATE, text) and not says(words.TIME, text) else None


def _beside(grid: Grid, row: int, column: int) -> list[tuple[int, int]]:
    """The values to the right of a name, up to the next name."""
    found = []
    for at, cells in enumerate(grid.columns[column + 1 :], column + 1):
        if cells.kinds[row] > Kind.TEXT:
            found.append((row, at))
        elif (cells.kinds[row] and not is_unit(cells.word(row))) or (not found and at > column + 2):
            break
    return found


def _below(grid: Grid, row: int, column: int) -> list[tuple[int, int]]:
    kinds = grid.columns[column].kinds[row + 1 : row + _MOST_VALUES]
    return [(row + 1 + at, column) for at in range(int(np.argmin(np.append(kinds, 0) > Kind.TEXT)))]


def _named_values(
    grid: Grid, row: int, column: int, name: Condition, heads_data: bool, order: str | None
) -> Iterator[TypedValue]:
    """The values beside a name, or else under it."""
    key = grid.columns[column].text(row)
    across = _beside(grid, row, column)
    for own_row, at in across or ([] if heads_data else _below(grid, row, column)):
        line = grid.row(own_row)
        unit = next(filter(is_unit, line[(column if across else at) + 1 : at + 2]), "")
        clause = joined(key.rstrip(" :=") + ":", line[at], unit)
        if (value := value_in(name, clause, order)) is not None:
            over = grid.columns[at].word(row - 1) if len(across) > 1 and row else ""
            context = joined(over, *(() if across else line[max(column - 3, 0) : column]))
            yield TypedValue(name, value, grid, (own_row, at), clause, context, len(across) > 1)


def _in_sentence(
    grid: Grid, row: int, column: int, is_title: bool, order: str | None
) -> Iterator[TypedValue]:
    """Only a title gives a temperature or a date without its name."""
    cells = grid.columns[column]
    text = cells.text(row)
    if cells.kinds[row] != Kind.TEXT:
        before = [word for other in grid.columns[:column] if (word := other.word(row))][-1:]
        named = {_condition_named(each) for each in (*before, cells.word(row - 1) if row else "")}
        is_bare = cells.kinds[row] == Kind.NUMBER and temperature_in(text) is None
        if named & {"temperature", "date"} or ("mlvss" in named and is_bare):
            return  # it is read with its name
        unit = [word for other in grid.columns[column + 1 : column + 2] if is_unit(word := other.word(row))]
        text = text if "mlvss" in named else joined(*before, text, *unit)
    if is_title and (day := date_in(text, order)):
        yield TypedValue("date", day, grid, (row, column), text)
    is_listing = False  # as in "MLVSS: R1 2.6 g/L, R2 3.1 g/L"
    for clause in _CLAUSE.findall(text):
        is_listing &= bool(re.search(r"\d ?m?g/[lL]\W*$", clause)) and not says(
            subjects.OTHER_QUANTITY, clause
        )
        if grams := solids_in(f"MLVSS {clause}" if is_listing else clause):
            is_listing = True
            yield TypedValue("mlvss", grams, grid, (row, column), clause)
        if is_title and (celsius := temperature_in(clause)) is not None:
            yield TypedValue("temperature", celsius, grid, (row, column), clause)


def note_cells(grid: Grid, tables: list[DataTable]) -> Iterator[tuple[int, int]]:
    """The row and column of each title, and of each text that is not data."""
    titles = [row for table in tables for row in table.title_rows]
    for column, cells in enumerate(grid.columns):
        is_note = cells.kinds == Kind.TEXT
        for table in tables:
            # The texts of data come again and again, and those of notes beside a table do not.
            count = np.count_nonzero(pick(is_note, table.rows))
            if count and len(cells.words(table.rows)) < count / 2:
                is_note[table.rows] = False
        is_note[titles] = cells.kinds[titles] != Kind.EMPTY
        yield from ((row, column) for row in np.flatnonzero(is_note)[:_MOST_CELLS].tolist())


def typed_values(grid: Grid, tables: list[DataTable], order: str | None) -> Iterator[TypedValue]:
    """The values in a sentence above a table, and those beside or under their name anywhere."""
    for row, column in note_cells(grid, tables):
        text, named = grid.columns[column].text(row), []
        name = _condition_named(text)
        # "MLVSS 1" names the value beside it, and "MLVSS 2.6 g/L" is one.
        if name and (not value_in(name, text, order) or re.search(r" \d$", text)):
            heads_data = any(table.heads_data(row, column) for table in tables)
            named = list(_named_values(grid, row, column, name, heads_data, order))
        is_title = bool(name) or any(row in table.title_rows for table in tables)
        yield from named or _in_sentence(grid, row, column, is_title, order)
