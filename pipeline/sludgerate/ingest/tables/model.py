"""What is found in a grid: tables, their columns, and the series of values in them."""

from dataclasses import dataclass
from functools import cached_property

from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.labels import cell_labels
from sludgerate.model import Ints
from sludgerate.settings.schema import Role

_LONGEST_GROUP = 30  # characters; a longer text over a header is a sentence, not a name


def joined(*texts: str) -> str:
    """The texts that are not empty, with spaces between them."""
    return " ".join(filter(None, texts))


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table, with its header."""

    position: int  # from 1
    cells: Cells
    header: str  # with the unit from a row of units
    group: str = ""  # what stands above the header, spread over the columns to its right
    header_row: int = 0  # from 0


@dataclass(frozen=True, eq=False)
class DataTable:
    """The rows of a grid that one time column covers, and the columns beside it."""

    grid: Grid
    rows: Ints
    time: Column
    date: Column | None
    columns: list[Column]  # the others
    title: list[str]  # the texts above the header
    span: range  # the grid's columns that it takes up, from 0
    sensor: str = ""  # from the line that opens a WTW block
    other_times: tuple[Column, ...] = ()  # further columns of times, which were not chosen
    corner: str = ""  # a name to the left of the headers
    title_rows: tuple[int, ...] = ()  # the titles and notes above it, from 0
    header_rows: tuple[int, ...] = ()

    def heads_data(self, row: int, column: int) -> bool:
        """Whether a cell, counted from 0, is the header of one of its columns."""
        own = (self.time, self.date, *self.columns)
        return row in self.header_rows and any(each and each.position == column + 1 for each in own)

    def line(self, column: Column) -> str:
        """The letter of a column, or where time runs across the number of a row."""
        return self.grid.address(None, column.position - 1)


@dataclass(frozen=True, eq=False)
class ProbeSeries:
    """The cells of one measurement by one probe: a column, or in a long table some rows of one."""

    table: DataTable
    column: Column
    rows: Ints
    heading: str  # what its header, its parameter and its probe say of it
    quantity: str  # the part of that which gives substance and unit, and not the probe
    role: Role | None
    statuses: tuple[Column, ...]
    in_rows: bool  # whether rows name it, so that a position does not
    from_wtw: bool
    label_columns: tuple[Column, ...] = ()  # those that set its experiment or cycle apart
    keys: tuple[Column, ...] = ()  # those that name its parameter, probe and unit in a long table

    @cached_property
    def label(self) -> str:
        """Its heading, after the labels of its rows."""
        row = self.rows[0]
        own = (
            label.text for key in self.label_columns for label in cell_labels(key.header, key.cells.text(row))
        )
        return joined(*own, self.heading)

    @property
    def grid(self) -> Grid:
        return self.table.grid

    @property
    def is_derived(self) -> bool:
        return words.says(words.SECOND_CHOICE, subjects.RAW_WATER.sub("", words.fold(self.quantity)))

    @property
    def name(self) -> str:
        """What tells it from the others, and may be given in `columns`."""
        group = self.column.group
        return joined(
            group if len(group) < _LONGEST_GROUP and group not in self.heading else "", self.heading
        )
