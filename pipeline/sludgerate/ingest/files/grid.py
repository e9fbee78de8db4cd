"""The cells of a file or sheet. Every container is reduced to this."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar, cast

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.limits import check_extent
from sludgerate.ingest.findings import Place
from sludgerate.model import Ints
from sludgerate.settings.layout import Address

Read = TypeVar("Read")


@dataclass(frozen=True, eq=False)
class Grid:
    """The columns of one text file or sheet, all of the same height."""

    source: str  # the file, as messages name it
    name: str  # the file without its folder
    columns: list[Cells]
    sheet: str = ""  # empty where the file has only one
    separator: str = ""
    turned: bool = False  # rows and columns have been exchanged
    zipped: bool = False  # one of several files in a zip file, whose name `sheet` holds
    _read: dict[object, object] = field(default_factory=dict, init=False, repr=False)

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.columns[0].codes) if self.columns else 0

    @property
    def place(self) -> Place:
        """The file and sheet, for messages."""
        return Place(self.name, self.sheet)

    @cached_property
    def rows_with_text(self) -> Ints:
        """The rows in which some cell is text: titles, headers and remarks."""
        found = np.zeros(self.height, bool)
        for cells in self.columns:
            found |= cells.kinds == Kind.TEXT
        return np.flatnonzero(found)

    def row(self, row: int) -> list[str]:
        """The texts of one row."""
        return [cells.text(row) for cells in self.columns]

    @cached_property
    def transposed(self) -> "Grid":
        """The grid with rows and columns exchanged."""
        check_extent(self.source, len(self.columns), self.height)
        columns = [Cells.of(self.row(row)) for row in range(self.height)]
        return replace(self, columns=columns, separator="", turned=True)

    def address(self, row: int | None, column: int | None) -> str:
        """A cell, or a whole column, as the user's spreadsheet names it."""
        return str(Address(column, row) if self.turned else Address(row, column))

    def locate(self, address: str) -> Address:
        """The reverse of `address`."""
        found = Address.of(address)
        return Address(*found[::-1]) if self.turned else found

    def cells(self, address: str) -> Cells:
        """The column of an address. One beyond the last is empty."""
        column = self.locate(address).column or 0
        return self.columns[column] if column < len(self.columns) else Cells.of([""] * self.height)

    def text(self, address: str) -> str:
        """The text of a cell, which may lie beyond the last row or column."""
        row = self.locate(address).row or 0
        return self.cells(address).text(row) if row < self.height else ""

    def remembered(self, read: Callable[..., Read], rows: Ints, *arguments: object) -> Read:
        """read(grid, rows, *arguments), so that what was read to propose a layout is not read again."""
        key = (read, len(rows), int(rows.sum()), *rows[:1].tolist(), repr(arguments))
        if key not in self._read:
            self._read[key] = read(self, rows, *arguments)
        return cast(Read, self._read[key])
