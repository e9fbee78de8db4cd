"""What each column of a table is for: values, or the unit, status, parameter or probe of values."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.tables.label_columns import find_label_columns
from sludgerate.ingest.tables.model import Column, DataTable
from sludgerate.ingest.tables.operation import is_inlet_state
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.headers import is_generic, likeness, role_of
from sludgerate.ingest.vocabulary.labels import is_known_subject
from sludgerate.ingest.vocabulary.roles import CONDITIONS, NITROGEN
from sludgerate.ingest.vocabulary.statuses import S_CAN_STATUS, is_bad, is_flag, subject_of
from sludgerate.ingest.vocabulary.units import is_unit
from sludgerate.ingest.vocabulary.words import is_only, says

ColumnUse = Literal["value", "unit", "status", "parameter", "probe", "other"]
_SAMPLE = 2000


@dataclass(frozen=True)
class ColumnRoles:
    """The columns of one table, sorted by what they hold."""

    values: list[Column]
    long: list[Column]  # the values that their rows must name, as under "Value"
    units: list[Column]
    statuses: list[Column]
    parameters: list[Column]
    probes: list[Column]  # the sensors of a long table
    labels: list[Column]  # plants, treatments, doses and cycles

    @property
    def measured(self) -> list[Column]:
        """The values without serial numbers and the like."""
        return [
            column for column in self.values if column in self.long or role_of(column.header)
        ] or self.values

    def units_of(self, value: Column) -> list[Column]:
        following = [column for column in self.units if column.position == value.position + 1]
        return following or _neighbours(value, self.measured, self.units)[:1]

    def parameters_of(self, value: Column) -> list[Column]:
        """The one that names the measurement comes last."""
        if value not in self.long:
            return []
        found = _neighbours(value, self.long, self.parameters)
        if not found and not self.units_of(value):  # a parameter before all the values speaks for each
            found = [column for column in self.parameters if column.position < self.long[0].position][:1]
        return sorted(found, key=lambda column: says(words.PARAMETER, column.header))

    def statuses_of(self, value: Column) -> tuple[Column, ...]:
        """The statuses that name this column, else its measurement; and those that name nothing."""
        about: dict[str, list[Column]] = {"column": [], "measurement": [], "nothing": [], "other": []}
        for status in self.statuses:
            subject = subject_of(status.header)
            owners = [each for each in self.values if likeness(subject, each.header) > 1]
            if S_CAN_STATUS.fullmatch(status.header):
                kind = "column" if status.position == value.position + 1 else "other"
            elif owners or not role_of(subject):
                kind = "column" if value in owners else "other" if owners else "nothing"
            else:
                kind = "measurement" if role_of(subject) == role_of(value.header) else "other"
            about[kind].append(status)
        kinds = (about["nothing"], about["column"] or about["measurement"])
        chosen = (kind if len(kind) == 1 else _neighbours(value, self.measured, kind) for kind in kinds)
        return tuple(status for kind in chosen for status in kind)


def _neighbours(value: Column, values: list[Column], kind: list[Column]) -> list[Column]:
    """The columns of a kind that go with one value: those before it if that kind leads, else those after."""
    if not kind or value not in values:
        return []
    if len(values) == 1:
        return kind
    positions = [0, *(column.position for column in values), np.inf]
    at = positions.index(value.position) - (kind[0].position < positions[1])
    return [column for column in kind if positions[at] < column.position < positions[at + 1]]


def is_phase(column: Column, table: DataTable) -> bool:
    """Whether a column such as "Phase" says in words when the air is on."""
    texts = column.cells.words(table.rows) if says(words.PHASE, column.header) else {}
    return any(is_only(words.ON, text) or is_only(words.OFF, text) for text in texts)


def _is_status(header: str, texts: dict[str, int], rows: int) -> bool:
    good = sum(count for text, count in texts.items() if is_only(words.GOOD_STATUS, text))
    bad = sum(count for text, count in texts.items() if is_bad(text))
    return good + bad > rows / 2 and bool(good or not header)


def _is_probe(column: Column, table: DataTable, texts: dict[str, int]) -> bool:
    rows = table.rows[:_SAMPLE]
    if column.cells.share(rows, Kind.EMPTY) > 0.3 or len(np.unique(column.cells.codes[rows])) > min(
        len(rows) / 3, 50
    ):
        return False
    is_measured = any("mark" in form.parts for form in column.cells.formats(rows))
    return not is_measured and (
        says(words.SOURCE, column.header) or any(map(words.names_vessel, [column.header, *texts]))
    )


def _holds_flags(column: Column, table: DataTable) -> bool:
    """Whether a column holds quality codes. "no3_q" is about another column, and "IN_Q" is a flow."""
    if not is_flag(column.header) or (np.nan_to_num(column.cells.numbers(table.rows[:_SAMPLE])) % 1).any():
        return False
    about = subject_of(column.header)
    is_owned = any(likeness(about, other.header) > 1 for other in table.columns if not is_flag(other.header))
    return bool(is_owned or role_of(about) or not words.fold(column.header).endswith(" q"))


def _use_of(column: Column, table: DataTable) -> ColumnUse:
    header, rows = column.header, len(table.rows)
    texts = column.cells.words(table.rows)
    numbers = column.cells.share(table.rows, Kind.NUMBER) > 0
    units = sum(count for text, count in texts.items() if is_unit(text))
    if S_CAN_STATUS.fullmatch(header) or _holds_flags(column, table):
        return "status"
    if says(subjects.DILUTION, header) or is_inlet_state(header, column, table.rows[:_SAMPLE]):
        return "value"
    if (role_of(header) and (numbers or not units)) or is_phase(column, table):
        return "value"
    if says(words.STATUS, header) or (not numbers and _is_status(header, texts, rows)):
        return "status"
    if numbers and is_generic(header):
        return "value"
    if units > rows / 5 or says(words.UNIT, header):
        return "unit"
    if sum(texts.values()) > 0.7 * rows and (says(words.PARAMETER, header) or any(map(role_of, texts))):
        return "parameter"
    if _is_probe(column, table, texts):
        return "probe"
    return "value" if numbers else "other"


def _is_dose(column: Column, table: DataTable) -> bool:
    """Whether a column such as "Cu" holds the doses of a long table, and not the values of that reactor."""
    rows = table.rows[:_SAMPLE]
    return is_known_subject(column.header) and len(np.unique(column.cells.codes[rows])) < len(rows) / 6


def _is_condition(header: str) -> bool:
    return role_of(header) in (*CONDITIONS, "do") or says(subjects.SOLIDS, header)


def _uses(table: DataTable) -> dict[Column, ColumnUse]:
    """What each column holds, by its own header and cells, and by its place beside a column of units."""
    uses = {column: _use_of(column, table) for column in table.columns}
    units = {column.position for column in uses if uses[column] == "unit"}
    for column in table.columns:
        # A value column keeps its place though it is empty, or its unit would go to another.
        if column.position + 1 in units and column.cells.share(table.rows, Kind.EMPTY) == 1:
            uses[column] = "value"
        # Value, unit, parameter: a parameter that is not known still says what the value is not.
        follows_unit = column.position - 1 in units and not column.header
        if follows_unit and uses[column] == "other" and column.cells.share(table.rows, Kind.TEXT) > 0.7:
            uses[column] = "parameter"
    return uses


def _long_values(table: DataTable, uses: dict[Column, ColumnUse]) -> list[Column]:
    """The columns of values whose rows must say what was measured."""
    units = {column.position for column in uses if uses[column] == "unit"}
    unnamed = [column for column in uses if uses[column] == "value" and not role_of(column.header)]
    long = [
        each
        for each in unnamed
        if table.sensor or each.position + 1 in units or says(words.VALUE, each.header)
    ]
    if long or "parameter" not in uses.values() or any(role_of(column.header) in NITROGEN for column in uses):
        return long
    return [each for each in unnamed if not (says(words.COUNTER, each.header) or _is_dose(each, table))]


def _is_needed(
    column: Column, use: ColumnUse, table: DataTable, has_nitrogen: bool, long: list[Column]
) -> bool:
    """Whether a column serves to read the values, and so is no label. "State: fresh" is no status."""
    if use in ("unit", "status"):
        texts = column.cells.words(table.rows)
        known = (is_unit(text) or is_bad(text) or is_only(words.GOOD_STATUS, text) for text in texts)
        return not (has_nitrogen and texts) or any(known)
    names_rows = use == "parameter" or (use == "probe" and says(subjects.SENSOR, column.header))
    return not has_nitrogen and (column in long or bool(long and names_rows))


def find_column_roles(table: DataTable) -> ColumnRoles:
    """Sorts the columns by their headers and their cells."""
    uses = _uses(table)
    long = _long_values(table, uses)

    def having(use: ColumnUse) -> list[Column]:
        return [column for column in table.columns if uses[column] == use]

    # "Sensor: NH4 probe" gives the parameter only where no other column does.
    sensors = [column for column in having("parameter") if says(words.SOURCE, column.header)]
    if not long or len(sensors) < len(having("parameter")):
        uses |= dict.fromkeys(sensors, "probe")
    nitrogen = [
        each for each in uses if role_of(each.header) in NITROGEN and not says(subjects.INITIAL, each.header)
    ]
    free = [
        each
        for each in uses
        if each not in nitrogen and not _is_needed(each, uses[each], table, bool(nitrogen), long)
    ]
    labels = find_label_columns(table, free, nitrogen or long)
    taken = {label.position for label in labels}
    uses |= {each: "other" for each in uses if each.position in taken and not _is_condition(each.header)}
    probes = having("probe") if long else []
    return ColumnRoles(
        having("value"), long, having("unit"), having("status"), having("parameter"), probes, labels
    )
