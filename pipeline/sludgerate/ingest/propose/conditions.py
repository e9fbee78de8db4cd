"""Chooses each experiment's MLVSS, temperature and date among those that its file states.

One is taken only where the text plainly states it for the test itself. Any other is named in a warning.
"""

import re
from collections.abc import Callable
from datetime import date
from statistics import fmean
from typing import Literal

from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings, shortened
from sludgerate.ingest.follow.stated import cells_named, how_to_give, one_value
from sludgerate.ingest.propose.model import LabelledExperiment
from sludgerate.ingest.propose.notes import Condition, TypedValue, note_cells, typed_values, value_in
from sludgerate.ingest.tables.model import DataTable
from sludgerate.ingest.vocabulary import conditions, subjects, words
from sludgerate.ingest.vocabulary.labels import is_known_subject, labels_in, words_of
from sludgerate.ingest.vocabulary.roles import NITROGEN, ROLE_NAMES
from sludgerate.ingest.vocabulary.words import pattern, says
from sludgerate.settings.layout import StatedKey, Statement
from sludgerate.settings.schema import Settings
from sludgerate.text import Text

# The address and the text of a cell, as the experiment's layout gives them.
CellEntry = Callable[[Grid, tuple[int, int] | None], dict[str, str]]

_SOLIDS_AND_VALUE = re.compile(r"\b(?:ML)?VSS\b(.*?)(?::? \d+[.,]?\d+\s?(?:m?g/l)?|$)", re.IGNORECASE)
_DILUTED = pattern(r"<dilu|αραιω|verdünn|разбав|(topped|made|filled) up|aufgefüllt|συμπληρω")
_NO_CELL = (-1, -1)  # of a value in the name of a sheet


def _owner(typed: TypedValue, tables: list[DataTable]) -> DataTable:
    """The table that a cell stands above, beside or below."""
    over = [table for table in tables if typed.cell[1] in table.span] or tables
    started = [table for table in over if min(table.title_rows, default=table.rows[0] - 1) <= typed.cell[0]]
    return started[-1] if started else over[0]


def _is_over(typed: TypedValue, own: LabelledExperiment, sharing: list[LabelledExperiment]) -> bool:
    """Of several values in a row, each holds for the experiment whose columns are nearest."""

    def apart(experiment: LabelledExperiment) -> int:
        return min(abs(found.series.column.position - 1 - typed.cell[1]) for found in experiment.used)

    return not typed.is_one_of_a_row or apart(own) == min(map(apart, sharing))


def _is_above_titles(typed: TypedValue, table: DataTable, experiments: list[LabelledExperiment]) -> bool:
    """Whether a cell stands above the titles that name a table's experiments, and so is not only theirs."""
    rows = {label.cell[0] for each in experiments for label in each.labels if label.cell}
    return typed.cell[0] < min(rows.intersection(table.title_rows), default=0)


class StatedConditions:
    """The conditions that the files state in notes and labels, and whose they are."""

    def __init__(
        self,
        grids: list[Grid],
        tables: list[DataTable],
        experiments: list[LabelledExperiment],
        settings: Settings,
    ) -> None:
        self._tables, self._experiments, self._settings = tables, experiments, settings
        self._typed: list[TypedValue] = []
        self._is_diluted = False
        for grid in {grid.place: grid for grid in (*grids, *(table.grid for table in tables))}.values():
            own = [table for table in tables if table.grid is grid]
            if own or not says(words.EXAMPLE, grid.sheet):
                self._typed += typed_values(grid, own, settings.date_order)
                notes = (grid.columns[column].text(row) for row, column in note_cells(grid, own))
                self._is_diluted |= any(
                    says(_DILUTED, note) and says(subjects.SLUDGE, note) for note in notes
                )

    def of(self, own: LabelledExperiment, entry: CellEntry, findings: Findings) -> dict[StatedKey, Statement]:
        """Those of one experiment. Logged dates, temperatures and solids come before typed ones."""
        logged, settings = {found.role for found in own.used}, self._settings
        is_dated = any(found.times.timing == "dated" for found in own.used)
        stated: dict[StatedKey, Statement] = {}
        if not is_dated and (dates := self._nearest("date", own)[0]):
            first = min(dates, key=lambda each: each.value)
            stated["date"] = _statement(first.value, [first], entry)
        if "mlvss" not in logged:
            taken, others = self._nearest("mlvss", own)
            by_day = self._by_day(taken) if is_dated or stated else {}
            if len(by_day) > 1 and len(set(by_day.values())) > 1:
                stated["mlvss_by_date"] = _statement(by_day, taken, entry)
            else:  # a doubt is worth no warning where the settings decide
                doubts = Findings() if settings.mlvss_g_l or settings.mlvss_by_date else findings
                stated |= _one_number("mlvss", taken, others, entry, doubts)
        if "temperature" not in logged:
            doubts = findings if settings.temperature is None else Findings()
            stated |= _one_number("temperature", *self._nearest("temperature", own), entry, doubts)
        return stated

    def _by_day(self, values: list[TypedValue]) -> dict[date, float]:
        by_day: dict[date, list[float]] = {}
        for each in values:
            day = conditions.date_in(f"{each.clause} {each.context}", self._settings.date_order)
            if day and isinstance(each.value, float):
                by_day.setdefault(day, []).append(each.value)
        return {day: fmean(own) for day, own in by_day.items()}

    def _nearest(self, name: Condition, own: LabelledExperiment) -> tuple[list[TypedValue], list[TypedValue]]:
        """The values in its labels or else in its nearest notes, and those that may be of something else."""
        labels = {
            label: found.series.grid
            for found in own.used
            for label in (*found.labels.sheet, *found.labels.rows, *found.labels.header)
            if found.role in NITROGEN
        }
        distances = {
            TypedValue(name, value, grid, label.cell or _NO_CELL, label.text): -1
            for label, grid in labels.items()
            if (value := value_in(name, label.text, self._settings.date_order)) is not None
        }
        notes = (typed for typed in self._typed if typed.name == name)
        distances |= {typed: far for typed in notes if (far := self._distance(typed, own)) is not None}
        plain = {
            typed: (far, name != "date" and not conditions.names_the_test(typed.clause))
            for typed, far in distances.items()
            if self._is_plain(typed, far <= 0)
        }
        return [typed for typed in plain if plain[typed] == min(plain.values())], list(distances)

    def _is_plain(self, typed: TypedValue, names_experiment: bool) -> bool:
        if typed.name == "date":
            return True
        name = re.split(r"[:=]|\d[.,\d]+", typed.clause)[0]
        if conditions.is_of_something_else(f"{typed.context} {typed.clause}"):
            return False
        if typed.name == "mlvss" and self._is_diluted:
            return conditions.names_the_test(name)
        others = conditions.other_words(re.split(r"[,;.] (?=.*\d)", typed.clause)[-1])
        return (
            names_experiment or conditions.names_the_test(typed.clause) or all(map(is_known_subject, others))
        )

    def _distance(self, typed: TypedValue, own: LabelledExperiment) -> int | None:
        """0 for a note that names the experiment, 1 at its table, 2 above all tables, 3 on another sheet."""
        said = words_of(labels_in(_SOLIDS_AND_VALUE.sub(r" \1 ", typed.clause)) + labels_in(typed.context))
        shared = {each: len(said & each.key) for each in self._experiments}
        if any(shared.values()):
            return 0 if shared[own] == max(shared.values()) else None
        if not (tables := [table for table in self._tables if table.grid is typed.grid]):
            return 3
        owner = _owner(typed, tables)
        sharing = [each for each in self._experiments if each.uses(owner)]
        if own in sharing:
            return 1 if _is_over(typed, own, sharing) else None
        is_shared = owner.rows[0] <= tables[0].rows[0] and _is_above_titles(typed, owner, sharing)
        return 2 if is_shared and any(map(own.uses, tables)) else None


def _cells(values: list[TypedValue], entry: CellEntry) -> dict[str, str]:
    entries = (entry(each.grid, each.cell) for each in values if each.cell != _NO_CELL)
    return {address: text for own in entries for address, text in own.items()}


def _statement(value: object, sources: list[TypedValue], entry: CellEntry) -> Statement:
    cells = _cells(sources, entry)
    return Statement(value=value, expect=cells, label="" if cells else sources[0].clause)


def _one_number(
    name: Literal["mlvss", "temperature"],
    taken: list[TypedValue],
    others: list[TypedValue],
    entry: CellEntry,
    findings: Findings,
) -> dict[StatedKey, Statement]:
    """The mean of the values that are plainly the test's, or a warning if there are only `others`."""
    if taken:
        values = [each.value for each in taken if isinstance(each.value, float)]
        value = one_value(name, values, cells_named(list(_cells(taken, entry))), findings)
        return {} if value is None else {name: _statement(value, taken, entry)}
    for typed in others[:1]:
        text = Text(
            '{name}: "{text}" ({origin}) is not plainly that of the test itself. It was not used.',
            name=ROLE_NAMES[name],
            text=shortened(typed.clause),
            origin=cells_named(list(cells)) if (cells := _cells([typed], entry)) else typed.grid.sheet,
        )
        findings.warn(f"{name}-unclear", text, how_to_give(name))
    return {}
