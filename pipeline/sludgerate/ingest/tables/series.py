"""Splits a table into series: the cells of one measurement by one probe.

In a wide table the header says what a column holds. In a long one, WTW's among them, cells of
each row say it.
"""

import re
from collections.abc import Iterator
from pathlib import PurePath

import numpy as np
import pandas as pd

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.tables import wtw
from sludgerate.ingest.tables.column_roles import ColumnRoles, find_column_roles, is_phase
from sludgerate.ingest.tables.model import Column, DataTable, ProbeSeries, joined
from sludgerate.ingest.tables.operation import operation_role
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.amounts import without_amounts
from sludgerate.ingest.vocabulary.conditions import is_of_something_else, names_solids
from sludgerate.ingest.vocabulary.headers import is_generic, role_of
from sludgerate.ingest.vocabulary.labels import is_known_subject, labels_in, words_of
from sludgerate.ingest.vocabulary.probes import role_of_model, without_wtw_model
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import announces_unit, unit_in
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Ints
from sludgerate.settings.schema import Role

_MOST_SERIES = 1000
_AERATED = words.pattern("aerated")  # under a substance it names a reactor, and no blower


def _split(rows: Ints, keys: list[Column]) -> list[Ints]:
    """The rows for each combination of texts in the key columns."""
    varying = [key for key in keys if np.ptp(key.cells.codes[rows])]
    if not varying:
        return [rows]
    combined = np.zeros(len(rows), np.int64)
    for key in varying:
        combined = pd.factorize(combined * key.cells.distinct + key.cells.codes[rows])[0]
    by_text: dict[tuple[str, ...], list[Ints]] = {}  # "NO3-N" and "NO3-N " are one
    for code in range(min(int(combined.max()) + 1, _MOST_SERIES)):
        own = rows[combined == code]
        by_text.setdefault(tuple(words.fold(key.cells.text(own[0])) for key in varying), []).append(own)
    return [np.sort(np.concatenate(parts)) if len(parts) > 1 else parts[0] for parts in by_text.values()]


def _may_be_reactor(header: str) -> bool:
    """Whether a header under the name of a substance may stand for a reactor, and not another quantity."""
    unit = unit_in(header)
    others = (
        words.NOT_MEASURED,
        words.RATE,
        words.TIME,
        subjects.ABSORBANCE,
        subjects.DILUTION,
        subjects.SPREAD,
    )
    if says((*others, subjects.SOLIDS), header) or (unit and unit.quantity not in ("mass", "molar")):
        return False
    is_counter = says(words.COUNTER, header) and not any(char.isdigit() for char in header)
    return is_known_subject(header) or not (is_counter or says(subjects.OTHER_QUANTITY, header))


def _substance_above(table: DataTable, column: Column) -> str:
    """The text nearby that names what a column such as "Control" or "Mean" measures."""
    before = [other.header for other in table.columns if other.position < column.position][-2:]
    if says(subjects.MEAN, column.header) and len(before) == 2 and role_of(before[0]) == role_of(before[1]):
        shared = joined(*(word for word in before[0].split() if word in before[1].split()))
        if role_of(shared) in NITROGEN:
            return shared  # NO3-N 1 | NO3-N 2 | Mean
    role = role_of(column.group)
    if role and not any(role_of(without_amounts(other.header)) == role for other in table.columns):
        return column.group
    if any(role_of(other.header) in NITROGEN or says(words.VALUE, other.header) for other in table.columns):
        return ""
    around = (
        part
        for text in (*reversed(table.title), table.grid.sheet)
        for part in (text, *re.split(" [-–] |: ", text))
    )
    plain = (
        text for text in around if unit_in(text) or not words_of(labels_in(text, is_header=True), "name")
    )
    return next((text for text in plain if role_of(text) in NITROGEN), "")


def _around(table: DataTable, column: Column, roles: ColumnRoles) -> list[str]:
    """The texts that may say what a column such as "Value" holds, the nearest first."""
    if roles.measured != [column] or roles.parameters_of(column):
        return [column.group]
    if not column.header:
        return [column.group, table.time.header]
    return [column.group, *table.title, table.time.header, table.grid.sheet, PurePath(table.grid.name).stem]


def _described(table: DataTable, column: Column, roles: ColumnRoles) -> str:
    """The header without any dose, filled out from around it where it lacks its substance or its unit."""
    label = without_amounts(column.header)
    if column.header and not is_generic(column.header) and (not role_of(label) or says(_AERATED, label)):
        if _may_be_reactor(label) and (above := _substance_above(table, column)):
            label = joined(without_amounts(above), label)
    elif is_generic(label) and not role_of(label) and not table.sensor:
        label = joined(without_amounts(next(filter(role_of, _around(table, column, roles)), "")), label)
    numbers = (form for form in column.cells.formats(table.rows) if form.kind == Kind.NUMBER)
    label = joined(label, next((form.parts.get("unit", "") for form in numbers), "").replace("m0", "m3"))
    if role_of(label) in NITROGEN and not unit_in(label):
        label = joined(label, next(filter(announces_unit, (column.group, *table.title)), ""))
    return label


def _role(own: list[str], probe: str) -> Role | None:
    """`own` are the parameter and the unit. The probe's name counts only where they say nothing."""
    if says(subjects.SOLIDS, quantity := joined(*own)):
        is_amount = getattr(unit_in(quantity), "quantity", "mass") == "mass" and names_solids(quantity)
        return "mlvss" if is_amount and not is_of_something_else(quantity) else None
    if role := role_of(quantity) or next(filter(None, map(role_of, own)), None):
        return role
    if all(is_generic(text) or wtw.is_plain_mode(text) for text in own):
        named_after = role_of(probe)  # but a probe named AERATION only hangs in that tank
        return role_of_model(probe) or (None if named_after == "aeration" else named_after)
    return None


def _is_from_wtw(table: DataTable, roles: ColumnRoles) -> bool:
    def commonest(columns: list[Column]) -> list[str]:
        return [text for column in columns for text in column.cells.words(table.rows[:100], 5)]

    devices = commonest([*roles.probes, *table.columns[:1]])
    headings = [table.sensor, *(column.header for column in table.columns), *devices]
    return wtw.is_export(headings, commonest(roles.statuses))


def _series_of(table: DataTable, column: Column, roles: ColumnRoles) -> Iterator[ProbeSeries]:
    parameters = roles.parameters_of(column)
    keys, probes = parameters[-1:] + roles.units_of(column), roles.probes + parameters[:-1]
    header = _described(table, column, roles)
    if column in roles.long and keys and is_generic(header) and not unit_in(header):
        header = ""
    bare = without_amounts(column.header)
    written = header.replace(bare, column.header) if bare else joined(header, column.header * bool(header))
    is_main = column is roles.measured[0]  # a probe's second value is not what it is named after
    units: dict[tuple[str, ...], str] = {}  # a unit that is written once holds until the next
    for rows in _split(table.rows, roles.labels + probes + keys):
        probe = joined(table.sensor, *(key.cells.text(rows[0]) for key in probes))
        own = [header, *(key.cells.text(rows[0]) for key in keys)]
        if roles.units_of(column):
            subject = (probe, *own[:-1])
            own[-1] = units[subject] = own[-1] or units.get(subject, "")
        quantity = joined(*own)
        by_probe = is_main and not role_of(quantity) and role_of(probe)
        role = "aeration" if is_phase(column, table) else _role(own, probe if is_main else "")
        if not (role or says(subjects.SOLIDS, quantity) or role_of(quantity)):
            role = operation_role(quantity, column, rows)
        yield ProbeSeries(
            table,
            column,
            rows,
            heading=joined(probe, written, *own[1:]),
            quantity=joined(without_wtw_model(probe), quantity) if by_probe else quantity,
            role=None if says(subjects.DILUTION, column.header) else role,
            statuses=roles.statuses_of(column),
            in_rows=bool(probes or (keys and column in roles.long)),
            from_wtw=wtw.is_numbered(table.sensor) or (bool(parameters) and _is_from_wtw(table, roles)),
            label_columns=tuple(roles.labels),
            keys=(*probes, *keys),
        )


def find_series(table: DataTable) -> list[ProbeSeries]:
    """Every series of the table, whether or not it is a known measurement."""
    roles = find_column_roles(table)
    return [series for column in roles.values for series in _series_of(table, column, roles)]
