"""Finds the columns, or parts of columns, that hold time. Each table is built around one."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.tables import wtw
from sludgerate.ingest.time.dates import DAY, read_moments
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.headers import is_known, likeness, names_time, role_of
from sludgerate.ingest.vocabulary.labels import is_block_title
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import basis_in, is_unit, unit_in
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Ints
from sludgerate.settings.schema import Settings

HEADER_ROWS = 6
_FEW_ROWS = 8
_LONGEST_UNIT = 20  # characters; a longer text under a header is a remark
_RECENT_ROWS = 30


@dataclass(eq=False)
class TimeColumn:
    """The rows of one column that hold times under one header."""

    column: int
    cells: Cells
    header: str
    above: list[int]  # the rows of text between it and the values before it
    named: str = ""  # "time" or "date", where the settings name it
    blocks: list[Ints] = field(default_factory=list)

    @cached_property
    def rows(self) -> Ints:
        return self.blocks[0] if len(self.blocks) == 1 else np.concatenate(self.blocks)

    @cached_property
    def kind(self) -> Kind:
        kind = _kind(self.cells, self.rows)
        return Kind.DATE if kind == Kind.STAMP and self.stands_still else kind

    @property
    def stands_still(self) -> bool:
        sample = self.rows[:: max(len(self.rows) // 100, 1)]
        return len({self.cells.text(row) for row in sample}) <= min(2, len(sample) - 1)

    def beside(self, other: "TimeColumn") -> bool:
        return bool(self.rows[0] <= other.rows[-1] and other.rows[0] <= self.rows[-1])


def _kind(cells: Cells, rows: Ints) -> Kind:
    return Kind(int(np.bincount(cells.kinds[rows[:: len(rows) // 1000 + 1]]).argmax()))


def _heads_columns(grid: Grid, column: int, row: int) -> bool:
    """Whether a name of time has the name or the unit of a column beside it. "min" needs a name."""
    own = grid.columns[column].word(row)
    beside = grid.columns[max(column - 2, 0) : column] + grid.columns[column + 1 : column + 4]
    return names_time(own) and any(
        is_known(cells.word(row)) or is_unit(cells.word(row)) > is_unit(own) for cells in beside
    )


def _rows_of_header(grid: Grid, column: int, above: list[int], names: list[int]) -> list[int]:
    """The rows whose text may be a column's header: from a line of headers down, if there is one."""
    cells, right = grid.columns[column], grid.columns[column + 1 : column + 2]
    # Mean | 9.4 and Date | 3/4/2026 are notes, but Time | 1 | 2 right above the data is a header.
    notes = {row for row in above for other in right if other.kinds[row] > Kind.TEXT}
    rows = [
        row for row in above if cells.word(row) and (row not in notes or (row == above[-1] and row in names))
    ]
    head = max((row for row in rows if _heads_columns(grid, column, row)), default=None)
    if head is None or head - 1 in names:
        return rows
    under = (row for row in rows if row > head and not is_block_title(cells.word(row)))
    return [head, *(row for row in under if len(cells.word(row)) < _LONGEST_UNIT)]


def _header(grid: Grid, column: int, above: list[int]) -> str:
    """The lowest name of time above the values, with any unit under it; else the lowest text."""
    cells = grid.columns[column]
    names = [row for row in above if names_time(cells.word(row)) and not is_unit(cells.word(row))]
    rows = _rows_of_header(grid, column, above, names)
    texts = list(map(cells.word, rows))
    start = max((at for at, row in enumerate(rows) if row in names), default=None)
    if start is not None and max(map(len, texts[start + 1 :]), default=0) < _LONGEST_UNIT:
        return " ".join(texts[start:])
    return " ".join(texts[-2:] if texts and is_unit(texts[-1]) else texts[-1:])


def _named(column: int, header: str, settings: Settings) -> str:
    for role in ("time", "date"):
        wanted = settings.columns.get(role)
        if str(wanted) == str(column + 1) or (isinstance(wanted, str) and likeness(wanted, header) > 1):
            return role
    return ""


def _is_header(grid: Grid, column: int, row: int) -> bool:
    """Whether a row in the midst of data starts a table, and is not a remark such as "air off"."""
    near = [cells.word(row) for cells in grid.columns[max(column - 1, 0) : column + 4]]
    own = grid.columns[column].word(row)
    if wtw.opens_block(grid.row(row)[: column + 4]):
        return True
    beside = grid.columns[column + 1].kinds[row] if column + 1 < len(grid.columns) else Kind.EMPTY
    if own and names_time(own):
        return sum(map(bool, near)) > 1 and beside <= Kind.TEXT
    values = [cells.kinds[row] > Kind.TEXT for cells in grid.columns[column : column + 4]]
    names = [text for text in near if text != own and role_of(text)]
    return not any(values) and (len(names) > 1 or any(unit_in(name) or basis_in(name) for name in names))


def _steps_to(cells: Cells, before: Ints, row: int) -> float:
    """How many of their usual steps lead from the times in `before` to that in `row`. NaN if unknown."""
    rows = np.append(before[-_RECENT_ROWS:], row)
    if cells.kinds[row] == Kind.NUMBER:
        steps = np.diff(cells.numbers(rows))
    else:
        steps = (np.diff(read_moments(cells, rows).clock) + DAY / 2) % DAY - DAY / 2
    moves = steps[:-1][np.abs(steps[:-1]) > 0]
    usual = np.median(moves) if len(moves) else 0
    return float(steps[-1] / usual) if usual else np.nan


def _repeats(grid: Grid, first: TimeColumn, above: list[int], headers: list[int], runs_on: bool) -> bool:
    """Whether these are the first headers again, as on each page of a printout."""
    earlier = [grid.row(row) for row in first.above]
    between = [" ".join(grid.row(row)) for row in above if grid.row(row) not in earlier]
    changed = any(map(words.names_vessel, between))
    if not any(role_of(text) for row in headers for text in grid.row(row)):  # a title names the substance
        changed |= not runs_on and any(role_of(text) in NITROGEN for text in between)
    return not changed and all(grid.row(row) in earlier for row in headers)


def _continues(grid: Grid, candidate: TimeColumn, block: Ints, above: list[int]) -> bool:
    cells, before = candidate.cells, candidate.blocks[-1]
    recent = np.concatenate([each[-_RECENT_ROWS:] for each in candidate.blocks[-_RECENT_ROWS:]])
    runs_on = 0 <= _steps_to(cells, recent, block[0]) <= 10
    headers = [row for row in above if _is_header(grid, candidate.column, row)]
    if runs_on and names_time(candidate.header):  # "NO3-N falls" is a remark, though it sounds like a header
        headers = [
            row
            for row in headers
            if _heads_columns(grid, candidate.column, row) or wtw.opens_block(grid.row(row))
        ]
    if headers:
        return _repeats(grid, candidate, above, headers, runs_on)
    if role_of(candidate.header) in NITROGEN and not runs_on:  # each block has only a title
        return not any(role_of(cells.word(row)) for row in above)
    kinds = {_kind(cells, block), _kind(cells, before)}
    if Kind.NUMBER not in kinds:
        return True
    if len(kinds) > 1:
        return False
    # Under other names, numbers that start again are the user's own results.
    renamed = any(
        cells.word(row)
        and not is_block_title(cells.word(row))
        and any(other.word(row) for other in grid.columns[candidate.column + 1 :][:1])
        for row in above
    )
    last, following = cells.numbers(np.array([before[-1], block[0]]))
    return not renamed or runs_on or bool(following > last)


def _without_footer(grid: Grid, candidate: TimeColumn) -> TimeColumn:
    """A few rows set apart under the data are results or events, if their times go back or stand alone."""
    rows = candidate.rows
    last, others = rows[-_FEW_ROWS:], [cells for cells in grid.columns if cells is not candidate.cells]
    for start in last[1:][np.diff(last) > 1]:
        before, after = np.split(rows, [rows.searchsorted(start)])
        goes_back = len(before) > 10 * len(after) and _steps_to(candidate.cells, before, start) < 0
        if goes_back or (
            len(before) > 2 and not any((cells.kinds[after] > Kind.TEXT).any() for cells in others)
        ):
            return replace(candidate, blocks=[before])
    return candidate


def _runs_one_way(candidate: TimeColumn) -> bool:
    """Time moves on, where a setting or a measurement that only sounds like time does not."""
    steps = np.diff(candidate.cells.numbers(candidate.rows))
    forward, back = int((steps > 0).sum()), int((steps < 0).sum())
    return max(forward, back) > 3 * min(forward, back) and max(forward, back) >= len(steps) / 100


def _is_time(candidate: TimeColumn) -> bool:
    if candidate.named:
        return True
    if words.is_other_than_time(candidate.header) or says(subjects.DILUTION, candidate.header):
        return False
    if candidate.kind == Kind.NUMBER:
        plain = words.is_only(words.TIME, candidate.header.split("(")[0]) or says(
            words.DATE, candidate.header
        )
        return plain or _runs_one_way(candidate)
    return candidate.kind == Kind.DATE or not candidate.stands_still


def _in_column(grid: Grid, column: int, settings: Settings, any_numbers: bool) -> list[TimeColumn]:
    cells = grid.columns[column]
    rows = np.flatnonzero(cells.kinds > Kind.TEXT)
    texts = grid.rows_with_text[cells.kinds[grid.rows_with_text] <= Kind.TEXT]
    found: list[TimeColumn] = []
    current, previous_end = None, -1
    for block in np.split(rows, np.unique(np.searchsorted(rows, texts))):
        if not len(block):
            continue
        above = texts[np.searchsorted(texts, previous_end) : np.searchsorted(texts, block[0])]
        own = above[cells.kinds[above] == Kind.TEXT]
        nearest = sorted({*above[-HEADER_ROWS:].tolist(), *own[-2:].tolist()})
        previous_end = block[-1]
        # A lone value above the table, such as the day of the export, starts nothing.
        if not (
            current
            and (current.header or len(current.blocks[0]) > 1)
            and _continues(grid, current, block, nearest)
        ):
            header = _header(grid, column, nearest)
            current = TimeColumn(column, cells, header, nearest, _named(column, header, settings))
            timed = _kind(cells, block) != Kind.NUMBER or names_time(header)
            if not (timed or current.named or (any_numbers and not role_of(header))):
                current = None
                continue
            found.append(current)
        current.blocks.append(block)
    return list(filter(_is_time, (_without_footer(grid, candidate) for candidate in found)))


def _may_hold_time(column: int, cells: Cells, settings: Settings) -> bool:
    if (cells.kinds > Kind.NUMBER).any() or _named(column, "", settings):
        return True
    headers = (
        cells.words(np.flatnonzero(cells.kinds == Kind.TEXT)) if (cells.kinds == Kind.NUMBER).any() else {}
    )
    return any(names_time(header) or _named(column, header, settings) for header in headers)


def _unlabelled_time(grid: Grid, settings: Settings) -> list[TimeColumn]:
    """Where nothing is known to be time, steadily rising numbers near an edge may be."""
    measurements = [name for role, name in settings.columns.items() if role not in ("time", "date")]
    edges = sorted({*range(len(grid.columns))[:3], len(grid.columns) - 1})
    candidates = [
        candidate
        for column in edges
        for candidate in _in_column(grid, column, settings, any_numbers=True)
        if len(candidate.rows) > 2
        and column + 1 not in measurements
        and not unit_in(candidate.header)
        and (not says(words.COUNTER, candidate.header) or candidate.cells.time_units(candidate.rows))
    ]

    def counts_rows(candidate: TimeColumn) -> bool:
        numbers = candidate.cells.numbers(candidate.rows)
        return bool(numbers[0] == 1 and (np.diff(numbers) == 1).all())

    return [candidate for candidate in candidates if not counts_rows(candidate)][:1]


def find_time_columns(grid: Grid, settings: Settings) -> list[TimeColumn]:
    """Every column of times in the grid, from left to right."""
    found = [
        candidate
        for column, cells in enumerate(grid.columns)
        if _may_hold_time(column, cells, settings)
        for candidate in _in_column(grid, column, settings, any_numbers=False)
    ]
    return (
        found
        if any(len(candidate.rows) > 2 for candidate in found)
        else found + _unlabelled_time(grid, settings)
    )
