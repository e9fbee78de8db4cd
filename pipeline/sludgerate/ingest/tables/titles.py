"""Gathers the labels of each series: from its sheet, the titles above it, its header and its rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.tables.model import DataTable, ProbeSeries, joined
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.amounts import AMOUNT
from sludgerate.ingest.vocabulary.headers import names_time, role_of
from sludgerate.ingest.vocabulary.labels import (
    Label,
    cell_labels,
    is_known_subject,
    labels_in,
    words_of,
)
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import is_unit
from sludgerate.ingest.vocabulary.words import says
from sludgerate.settings.numbers import readings

_Line = list[Label]  # those of one row above a table, each with its cell


@dataclass(frozen=True)
class SeriesLabels:
    """The labels of one series, by where they stand."""

    sheet: tuple[Label, ...] = ()
    titles: tuple[Label, ...] = ()
    rows: tuple[Label, ...] = ()
    header: tuple[Label, ...] = ()  # with the merged cells above it

    @property
    def all(self) -> tuple[Label, ...]:
        return (*self.sheet, *self.titles, *self.rows, *self.header)

    def changed(self, change: Callable[[Label], Iterable[Label]]) -> "SeriesLabels":
        """The labels with each replaced by those that `change` makes of it."""
        places = (self.sheet, self.titles, self.rows, self.header)
        return SeriesLabels(*(tuple(new for label in own for new in change(label)) for own in places))


def _at(labels: Iterable[Label], row: int, position: int) -> list[Label]:
    return [replace(label, cell=(int(row), position - 1)) for label in labels]


def _in_pair(subject: str, value: str, is_number: bool) -> tuple[Label, ...]:
    if says(subjects.PAPERWORK, subject or value) or says(subjects.REMARKS, subject):
        return ()
    if not subject and ":" in value and not value.partition(":")[0][-1:].isdigit():
        key, _, rest = value.partition(":")
        if len(key.split()) <= 2 and _is_subject(key, "") and not labels_in(rest)[1:]:
            return cell_labels(key, rest.strip())
    if not subject and not is_number:
        return labels_in(value)
    found = cell_labels(subject, value)
    # "Volume | 45" and "Slope | 0.21" are notes.
    counts = not is_number or is_known_subject(subject) or (not subject and AMOUNT.fullmatch(value))
    return tuple(label for label in found if counts or label.kind in ("reading", "date", "part"))


def _is_subject(text: str, following: str) -> bool:
    """Whether a cell says what the next one is, as "Plant" does, and "Plant A" does not."""
    if text.endswith((":", "=")) or (following and says(subjects.PAPERWORK, text)):
        return True
    headings = (
        subjects.PLANT,
        subjects.VARIANT,
        subjects.INHIBITOR_HEADER,
        subjects.CARBON_HEADER,
        words.VESSEL,
    )
    rest = words.fold(text)
    for heading in headings:
        rest = heading.sub("", rest)
    return rest != words.fold(text) and rest.strip() in ("", "source", "name", "or", "id")


def _line(table: DataTable, row: int) -> _Line:
    """The labels in one row above a table. A word holds for the values after it."""
    cells = [(at + 1, table.grid.columns[at]) for at in table.span if table.grid.columns[at].kinds[row]]
    written = [(position, column.text(row), Kind(column.kinds[row])) for position, column in cells]
    line, subject = [], ""
    # Beside the header of the time stand the names of reactors, and no notes.
    heads_columns = table.time.header.startswith(table.time.cells.word(row) or "\n") and names_time(
        table.time.header
    )
    for (position, text, kind), (_, after, after_kind) in pairwise([*written, (0, "", Kind.EMPTY)]):
        is_merged_name = position > table.time.position and AMOUNT.fullmatch(after)  # Control | 5 mg/L
        if heads_columns:
            line += _at(labels_in(text) if position > table.time.position else (), row, position)
        elif kind != Kind.TEXT:
            line += _at(
                _in_pair(subject, joined(text, after * is_unit(after)), kind == Kind.NUMBER), row, position
            )
        elif after and not is_merged_name and (_is_subject(text, after) or after_kind > Kind.TEXT):
            subject = text
            if after_kind > Kind.NUMBER and not _is_subject(text, ""):  # Plant A | 3/4/2026
                line += _at(_in_pair("", text, False), row, position)
        elif not is_unit(text) or any(label.kind == "part" for label in labels_in(text)):  # "Second"
            line += _at(_in_pair(subject, text, False), row, position)
    return line


def _replaced(before: list[_Line], own: list[_Line]) -> int:
    """Where a table's own lines take over from those of the table before it: at the most similar one."""
    first = own[0]

    def likeness(at: int) -> tuple[bool | int, ...]:
        other = before[at]
        same_kinds = {(each.kind, each.subject) for each in other} & {
            (each.kind, each.subject) for each in first
        }
        shared = len(words_of(other) & words_of(first))
        is_level = bool(other[0].cell and first[0].cell and other[0].cell[0] == first[0].cell[0])
        return is_level, len(same_kinds), shared, -abs(len(words_of(other)) - len(words_of(first))), at

    return max(range(len(before) - len(own) + 1), key=likeness, default=0)


def _title_lines(tables: list[DataTable]) -> dict[DataTable, list[_Line]]:
    """A table with fewer lines than the one before it stands under the upper lines of that one too."""
    found: dict[DataTable, list[_Line]] = {}
    before: list[_Line] = []
    for previous, table in zip([None, *tables], tables, strict=False):
        lines = [_line(table, row) for row in table.title_rows if not table.sensor]
        lines += [_at(labels_in(table.corner), table.rows[0] - 1, table.time.position - 1)]
        own = [line for line in lines if words_of(line, "name", "part")]
        if previous and previous.grid is not table.grid:
            is_named = words_of(labels_in(table.grid.sheet), "name")
            inherited = [] if is_named or previous.grid.source != table.grid.source else before
            before = [[replace(label, cell=None) for label in line] for line in inherited]
        before = before[: _replaced(before, own)] + own if own else before
        found[table] = before + [line for line in lines if line not in own]
    return found


def _over(line: _Line, position: int, positions: list[int]) -> _Line:
    """The part of a line that holds for a column. Over several of one measurement, each has its own."""
    found = []
    for is_date in (False, True):
        labels = [label for label in line if (label.kind == "date") == is_date]
        starts = [label.cell[1] if label.cell else 0 for label in labels]
        nearest = {
            at: max((start for start in starts if start < at), default=None) for at in (*positions, position)
        }
        is_shared = len({nearest[at] for at in positions}) < 2
        found += [
            label
            for label, start in zip(labels, starts, strict=True)
            if is_shared or start == nearest[position]
        ]
    return found


def _row_labels(series: ProbeSeries) -> tuple[Label, ...]:
    """What the label columns say of its rows, and what another column says of all of them."""
    table, rows = series.table, series.rows
    columns = {column.position: column for column in series.label_columns}
    sample = rows[:: len(rows) // 2000 + 1]
    for column in (*table.columns, *filter(None, [table.date])):
        first, written = (
            column.cells.word(rows[0]),
            column.cells.codes[sample][column.cells.kinds[sample] > 0],
        )
        is_known = column is table.date or is_known_subject(f"{column.header} {first}")
        if (
            is_known
            and not (role_of(column.header) or role_of(first))
            and column.cells.kinds[rows[0]]
            and not np.ptp(written)
        ):
            columns.setdefault(column.position, column)
    own = (
        (cell_labels(each.header, each.cells.text(rows[0])), position) for position, each in columns.items()
    )
    return tuple(label for labels, position in own for label in _at(labels, rows[0], position))


def _sheet_labels(grid: Grid) -> tuple[Label, ...]:
    """The files of a zip are separate experiments, as in a folder, unless they are named as cycles."""
    own = labels_in(grid.sheet)
    if not grid.zipped or words_of(own, "name", "part"):
        return own
    return (
        Label(grid.sheet, frozenset([words.fold(grid.sheet)])),
        *(each for each in own if each.kind != "counter"),
    )


def _header_labels(series: ProbeSeries) -> tuple[Label, ...]:
    header, group = series.column.header, series.column.group
    # The heading of a bare number has taken words from a title, which tell it from no other column.
    is_dose = is_known_subject(group) and readings(header)
    own = labels_in(header if is_dose else series.heading, is_header=True)
    if header and all(label.kind == "counter" for label in own) and is_known_subject(group):
        own = cell_labels(group, own[0].text) if own else ()  # "Cu (mg/L)" merged over 0, 0.5 and 1
    return tuple(_at(own, series.column.header_row, series.column.position)) if header else own


def _without_summaries(scope: dict[ProbeSeries, SeriesLabels]) -> dict[ProbeSeries, SeriesLabels]:
    """A title such as "Control and Cu" over both loses the words in which they differ."""
    nitrogen = [series for series in scope if series.role in NITROGEN]
    if len(nitrogen) < 2:
        return scope
    above_all = set.intersection(*({*scope[series].sheet, *scope[series].titles} for series in nitrogen))
    differing: set[str] = set()
    for role in NITROGEN:
        own = [words_of(set(scope[series].all) - above_all) for series in nitrogen if series.role == role]
        differing |= frozenset().union(*own) - frozenset.intersection(*own) if own else set()

    def cut(label: Label) -> list[Label]:
        return [replace(label, words=label.words - differing) if label in above_all else label]

    return {series: own.changed(cut) for series, own in scope.items()}


def series_labels(offered: list[ProbeSeries]) -> dict[ProbeSeries, SeriesLabels]:
    """The labels of each series. Titles pass from one table of nitrogen to the next."""
    with_nitrogen = [series.table for series in offered if series.role in NITROGEN]
    lines = _title_lines(list(dict.fromkeys(with_nitrogen or [series.table for series in offered])))
    positions: dict[DataTable, dict[str | None, list[int]]] = {}
    for series in offered:
        positions.setdefault(series.table, {}).setdefault(series.role, []).append(series.column.position)
    found = {}
    for series in offered:
        table = series.table
        alike = max((own for role, own in positions[table].items() if role in NITROGEN), key=len, default=[])
        titles = [
            label for line in lines.get(table, []) for label in _over(line, series.column.position, alike)
        ]
        is_grouped = len(set(alike)) > 1 and not titles and not role_of(series.column.group)
        header = _header_labels(series) + (labels_in(series.column.group) if is_grouped else ())
        found[series] = SeriesLabels(_sheet_labels(table.grid), tuple(titles), _row_labels(series), header)
    scopes: dict[object, list[ProbeSeries]] = {}
    for series in offered:
        for place in (series.table.grid, series.table):
            scopes.setdefault(place, []).append(series)
    for members in scopes.values():
        found |= _without_summaries({series: found[series] for series in members})
    return found
