"""Finds the tables of a grid: their rows, their time, and the header of each column."""

import re
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.tables import wtw
from sludgerate.ingest.tables.blocks import as_blocks
from sludgerate.ingest.tables.model import Column, DataTable, joined
from sludgerate.ingest.tables.time_columns import TimeColumn, find_time_columns
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.amounts import AMOUNT
from sludgerate.ingest.vocabulary.headers import is_known, likeness, names_time, role_of
from sludgerate.ingest.vocabulary.labels import is_block_title, is_known_subject
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import is_unit, time_unit_in, unit_in
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Ints
from sludgerate.settings.schema import Settings

_MEASURING_RANGE = re.compile(r"(?<=\])-?\d+[.,]\d+--?\d+[.,]\d+_\d+$")  # s::can: NO3-Neq [mg/l]40.00-0.00_1
_LARGEST_GROUP = 50  # rows under one time


def _time_kind(candidate: TimeColumn) -> Kind:
    return Kind.STAMP if candidate.kind == Kind.DATE else candidate.kind


def _is_empty(cells: Cells, rows: Ints) -> bool:
    return not cells.kinds[max(rows[0] - 1, 0) : rows[-1] + 1].any()


def _same_table(grid: Grid, group: list[TimeColumn], candidate: TimeColumn) -> bool:
    """Date, time and elapsed minutes belong together. A time column per probe does not."""
    between = grid.columns[group[-1].column + 1 : candidate.column]
    if not any(cells.share(candidate.rows, Kind.NUMBER) > 0.1 for cells in between):
        return True
    apart = any(_is_empty(cells, candidate.rows) for cells in between)
    return not apart and _time_kind(candidate) not in map(_time_kind, group)


def _grouped(grid: Grid, candidates: list[TimeColumn]) -> list[list[TimeColumn]]:
    groups: list[list[TimeColumn]] = []
    for candidate in candidates:
        left = (group for group in reversed(groups) if any(candidate.beside(other) for other in group))
        group = next((group for group in left if group[-1].column < candidate.column), None)
        if group and _same_table(grid, group, candidate):
            group.append(candidate)
        elif len(candidate.rows) > 1 or candidate.header:
            groups.append([candidate])
    timed = [
        group for group in groups if any(len(each.rows) > 1 and each.kind != Kind.DATE for each in group)
    ]
    return timed or [group for group in groups if len(group[0].rows) > 1]


def _is_date(candidate: TimeColumn) -> bool:
    if candidate.named or candidate.kind == Kind.DATE:
        return candidate.named != "time"
    return says(words.DATE, candidate.header) and not says(words.TIME, candidate.header)


def _counts_groups(candidate: TimeColumn) -> bool:
    """Whether a column such as "Day" holds one number for many rows, and so may be a label."""
    codes = candidate.cells.codes[candidate.rows[:2000]]
    return candidate.kind == Kind.NUMBER and len(np.flatnonzero(np.diff(codes))) < len(codes) / 8


def _shares_rows(candidate: TimeColumn, time: TimeColumn) -> bool:
    """A date that is typed above each block stands in a column of values, and is no column of dates."""
    return bool(
        np.isin(
            candidate.rows[:100], time.rows[: time.rows.searchsorted(candidate.rows[:100][-1], "right")]
        ).any()
    )


def _time_and_date(group: list[TimeColumn], settings: Settings) -> tuple[TimeColumn, TimeColumn | None]:
    longest = max(len(candidate.rows) for candidate in group)
    wanted = str(settings.columns.get("time", ""))

    def rank(candidate: TimeColumn) -> tuple[int, ...]:
        sample = candidate.rows[:50]
        one_day = (
            _is_date(candidate) and len({candidate.cells.text(row) for row in sample}) <= len(sample) / 2
        )
        return (
            (candidate.named == "time") * (1 + likeness(wanted, candidate.header)),
            candidate.named != "date"
            and not (one_day and candidate.kind != Kind.STAMP)
            and candidate.kind != Kind.DATE,
            len(candidate.rows) > 0.9 * longest,
            not one_day,
            not says(subjects.ANALYSIS_TIME, candidate.header),
            candidate.kind,
            says(subjects.SAMPLING_TIME, candidate.header),
            not _counts_groups(candidate),
            bool(time_unit_in(candidate.header)),
            not _is_date(candidate),
            (candidate.kind == Kind.NUMBER) * len(set(candidate.cells.codes[candidate.rows[:200]])),
        )

    time = max(group, key=rank)
    dates = [other for other in group if other is not time and _is_date(other) and _shares_rows(other, time)]
    return time, max(
        dates, key=lambda date: (date.named, not says(subjects.ANALYSIS_TIME, date.header)), default=None
    )


def _spans(grid: Grid, groups: list[list[TimeColumn]], times: list[TimeColumn], at: int) -> range:
    """The columns that go by one time: up to the next time, or back to the last where time comes second."""
    level = [group for group, time in zip(groups, times, strict=True) if time.beside(times[at])]
    start, end = groups[at][0].column, groups[at][-1].column + 1
    before = [group[-1].column + 1 for group in level if group[0].column < start]
    after = [group[0].column for group in level if group[0].column > start]

    def measured(column: int) -> bool:
        cells = grid.columns[column] if 0 <= column < len(grid.columns) else None
        return bool(cells and any(role_of(cells.word(row)) for row in times[at].above))

    first, last = min(group[0].column for group in level), max(group[-1].column for group in level)
    if len(level) > 1 and measured(first - 1) and not measured(last + 1):
        return range(min(start, max(before, default=0)), end)

    def edge(left: int, right: int) -> int:
        """Where the next table begins: after the last empty column before its time, else at that time."""
        empty = [
            column + 1 for column in range(left + 1, right) if _is_empty(grid.columns[column], times[at].rows)
        ]
        return empty[-1] if empty and right - empty[-1] <= 2 else right

    return range(
        edge(max(before), start) if before else 0,
        max(end, edge(end, min(after)) if after else len(grid.columns)),
    )


def _spread(texts: list[str]) -> list[str]:
    """A merged cell holds its text in its first column only."""
    spread = texts[:1]
    for text in texts[1:]:
        spread.append(text or spread[-1])
    return spread


def _qualifies(text: str) -> bool:
    """Whether a lone text over the headers says something about the columns under it."""
    return bool(role_of(text) or unit_in(text) or is_known_subject(text)) or says(
        (words.CYCLE, words.STAGE, words.SOURCE), text
    )


def _word_or_dose(cells: Cells, row: int) -> str:
    return cells.text(row) if AMOUNT.fullmatch(cells.text(row)) else cells.word(row)


def _row_of_names(time: TimeColumn, texts: dict[int, list[str]]) -> int:
    """The names stand in the row of the time's header, or under it where that cell is merged downwards."""
    highest = max(
        (row for row in texts if names_time(own := time.cells.word(row)) and not is_unit(own)), default=0
    )

    def rank(row: int) -> tuple[int, int, int]:
        written = list(filter(None, texts[row]))
        return sum(map(is_known, written)), sum(not is_unit(text) for text in written), row

    return max((row for row in texts if row >= highest), key=rank)


def _header_rows(
    grid: Grid, span: range, time: TimeColumn
) -> tuple[list[list[str]], list[str], list[list[str]], int]:
    """The texts above the data: the rows over the names, the names, the rows under them; the names' row."""
    columns = grid.columns[span.start : span.stop]
    texts = {row: own for row in time.above if any(own := [cells.word(row) for cells in columns])}
    if not texts:
        return [], [""] * len(span), [], 0
    names = _row_of_names(time, texts)
    if names_time(time.cells.word(names)):  # Time | 0 | 0.5 | 1, under the name of a dose
        texts[names] = grid.row(names)[span.start : span.stop]
    # A row with a number, such as MLVSS | 2.6 | g/L, is a note.
    over = [
        texts[row] for row in texts if row < names and max(cells.kinds[row] for cells in columns) <= Kind.TEXT
    ]
    under = [row for row in texts if row > names and not is_block_title(time.cells.word(row))]
    return over, texts[names], [[_word_or_dose(cells, row) for cells in columns] for row in under], names


def _headings(grid: Grid, span: range, time: TimeColumn) -> tuple[list[Column], list[str]]:
    titles, names, under, row = _header_rows(grid, span, time)
    over = titles[-1] if titles else [""] * len(span)
    is_lone = sum(map(bool, over)) == 1
    groups = _spread([""] * len(span) if is_lone and not _qualifies("".join(over)) else over)
    merged, columns = _spread(names), []
    for at, index in enumerate(span):
        units = [texts[at] for texts in under if texts[at]]
        if not units and at and role_of(names[at - 1]) in NITROGEN and role_of(names[at]) in NITROGEN:
            # One unit, merged under both names.
            units = [texts[at - 1] for texts in under if is_unit(texts[at - 1]) and not unit_in(names[at])]
        from_left = merged[at] if units and not names_time(merged[at]) else ""
        name = names[at] or from_left or ("" if is_lone else over[at])
        header = " ".join(filter(None, [_MEASURING_RANGE.sub("", name), *units]))
        columns.append(Column(index + 1, grid.columns[index], header, groups[at] * (groups[at] != name), row))
    return columns, [text for texts in titles for text in texts if text]


def _without_side_notes(columns: list[Column], time: TimeColumn) -> list[Column]:
    """Beyond an empty column, only one that is mostly filled is part of the table."""
    gaps = [column.position for column in columns if not column.header and _is_empty(column.cells, time.rows)]

    def is_apart(column: Column) -> bool:
        left, right = sorted((column.position, time.column + 1))
        return any(left < gap < right for gap in gaps)

    return [
        column
        for column in columns
        if not is_apart(column) or column.cells.share(time.rows, Kind.EMPTY) < 0.5
    ]


def _names_rows(column: Column, timed: Ints, untimed: Ints) -> bool:
    """Whether a column gives the untimed rows other names than the timed ones: NH4-N, then NO3-N."""
    cells = column.cells
    kind = Kind.NUMBER if says(subjects.REPLICATE, column.header) else Kind.TEXT
    is_new = ~np.isin(cells.codes[untimed], cells.codes[timed])
    return bool(
        cells.share(untimed, kind) > 0.3
        and len(cells.texts(untimed)) <= _LARGEST_GROUP
        and is_new.mean() > 0.3
    )


def _with_times_filled_down(table: DataTable) -> DataTable:
    """Takes in the rows of a long table whose time is written only on the first row of each group."""
    gaps = np.diff(table.rows[:2000])
    if len(gaps) < 2 or not 1 < (size := int(np.median(gaps))) <= _LARGEST_GROUP:
        return table
    reach = np.arange(table.rows[0], min(table.rows[-1] + size, table.grid.height))
    valued = np.any([column.cells.kinds[reach] == Kind.NUMBER for column in table.columns] or [False], axis=0)
    untimed = reach[valued & (table.time.cells.kinds[reach] == Kind.EMPTY)]
    if len(untimed) < len(table.rows) / 2 or not any(
        _names_rows(each, table.rows, untimed) for each in table.columns
    ):
        return table
    rows = np.union1d(table.rows, untimed)
    return replace(table, rows=rows, time=replace(table.time, cells=table.time.cells.filled(rows)))


def _with_name_in_corner(table: DataTable) -> DataTable:
    """A header just before the time, over a column that holds one note at most, is the table's name."""
    for column in table.columns:
        if (
            column.position == table.time.position - 1
            and column.header
            and np.bincount(column.cells.kinds[table.rows], minlength=2)[1:].max() <= 1  # VSS | 2.05
            and not column.cells.kinds[table.rows[0]]
        ):
            others = [each for each in table.columns if each is not column]
            return replace(table, columns=others, title=[*table.title, column.header], corner=column.header)
    return table


def _with_turned_titles(table: DataTable) -> DataTable:
    """In a turned grid, the titles above the times have become headers over empty columns before them."""
    start = end = table.time.position - 1
    while start and not table.grid.columns[start - 1].kinds_in(table.rows).any():
        start -= 1
    titles = (cells.word(table.rows[0] - 1) for cells in table.grid.columns[start:end] if table.rows[0])
    others = [each for each in table.columns if not start < each.position <= end]
    return replace(table, columns=others, title=list(dict.fromkeys(filter(None, [*titles, *table.title]))))


def _table(
    grid: Grid, span: range, group: list[TimeColumn], time: TimeColumn, date: TimeColumn | None
) -> DataTable:
    columns, title = _headings(grid, span, time)
    sensor = wtw.sensor_in([grid.row(row) for row in time.above])
    if sensor and not names_time(time.header):  # the line that names the sensor is no header
        columns = [replace(column, header="", group="") for column in columns]
    units = {column.position - 1: column.group for column in columns if is_unit(column.group)}

    def as_column(candidate: TimeColumn) -> Column:
        unit = "" if time_unit_in(candidate.header) else units.get(candidate.column, "")
        is_named = names_time(candidate.header) or not sensor
        return Column(candidate.column + 1, candidate.cells, joined(candidate.header, unit) * is_named)

    timing = [
        each
        for each in group
        if each in (time, date) or (_shares_rows(each, time) and not _counts_groups(each))
    ]
    taken = {each.column + 1 for each in timing}
    others = [column for column in _without_side_notes(columns, time) if column.position not in taken]
    unused = tuple(as_column(each) for each in timing if each not in (time, date) and each.kind != Kind.DATE)
    table = DataTable(
        grid,
        time.rows,
        as_column(time),
        as_column(date) if date else None,
        others,
        title,
        span,
        sensor,
        unused,
    )
    table = _with_name_in_corner(table)
    return _with_times_filled_down(_with_turned_titles(table) if grid.turned else table)


def find_tables(grid: Grid, settings: Settings) -> list[DataTable]:
    """One table for each column of times, in reading order."""
    groups = _grouped(grid, find_time_columns(grid, settings))
    if "time" in settings.columns:
        groups = [group for group in groups if any(candidate.named == "time" for candidate in group)]
    chosen = [_time_and_date(group, settings) for group in groups]
    times = [time for time, _ in chosen]
    for at, (time, date) in enumerate(chosen[1:], 1):
        # One date may serve the time columns of several probes.
        if not date and time.kind == Kind.CLOCK and time.beside(times[at - 1]):
            between = grid.columns[times[at - 1].column : time.column]
            chosen[at] = (
                time,
                None if any(_is_empty(cells, time.rows) for cells in between) else chosen[at - 1][1],
            )
    tables = [
        _table(grid, _spans(grid, groups, times, at), groups[at], time, date)
        for at, (time, date) in enumerate(chosen)
    ]
    tables = as_blocks(tables)
    # In reading order: tables with the same tables wholly above them are side by side.
    ends = sorted(int(table.rows[-1]) for table in tables)
    return sorted(tables, key=lambda table: (bisect_left(ends, int(table.rows[0])), table.time.position))
