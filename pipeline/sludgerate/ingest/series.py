"""Splits a table into series: the cells of one measurement by one probe.

In a wide table the header says what a column holds. In a long one, WTW's among them, cells of
each row say it.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from sludgerate.ingest import scan, words, wtw
from sludgerate.ingest.headers import NITROGEN, is_generic, role_of
from sludgerate.ingest.shapes import Kind
from sludgerate.ingest.tables import Column, Table
from sludgerate.ingest.units import is_unit, unit_in
from sludgerate.ingest.words import is_only, says
from sludgerate.model import Ints
from sludgerate.settings import Role

Purpose = Literal["value", "unit", "status", "parameter", "source", "other"]
_MOST_SERIES = 200


@dataclass(frozen=True, eq=False)
class Series:
    table: Table
    column: Column
    rows: Ints
    label: str  # all that the file says of it
    quantity: str  # the part of that which gives substance and unit, and not the probe
    role: Role | None
    statuses: tuple[Column, ...] = ()
    in_rows: bool = False  # whether rows name it, so that a position does not
    from_wtw: bool = False

    @property
    def cycle(self) -> str:
        """The name of its cycle or phase, where the file sets those apart."""
        places = (self.table.grid.sheet, self.column.group)
        return "".join(map(words.part_in, places)) + words.cycle_in(self.label)

    @property
    def name(self) -> str:
        """What tells it from the others, and may be given in `columns`."""
        group = (
            self.column.group if len(self.column.group) < 30 and self.column.group not in self.label else ""
        )
        return " ".join(filter(None, (group, self.label)))


def is_state(text: str) -> bool:
    return is_only(words.ON, text) or is_only(words.OFF, text)


def is_bad(status: str) -> bool:
    return says(words.BAD_STATUS, status) and not is_only(words.GOOD_STATUS, status)


def _separates_repeats(column: Column, table: Table) -> bool:
    """Whether rows that share a time differ in this column, as the rows of two probes do."""
    rows = table.rows[:2000]
    time = table.time.cells
    same_time = np.diff(pd.factorize(time.texts[time.codes[rows]])[0]) == 0
    codes = column.cells.codes[rows]
    differs = np.diff(codes) != 0
    return bool(same_time.mean() > 0.3 and differs[same_time].all() and len(set(codes)) <= len(rows) / 4)


def _purpose(column: Column, table: Table) -> Purpose:
    header, rows = column.header, table.rows
    texts = column.cells.words(rows)
    written = sum(texts.values())
    if scan.is_status_code(header):
        return "status"
    if role_of(header) == "aeration" or (says(words.PHASE, header) and any(map(is_state, texts))):
        return "value"
    numbers = column.cells.share(rows, Kind.NUMBER) * len(rows)
    if role_of(header) and (numbers or not any(map(is_unit, texts))):
        return "value"
    statuses = sum(count for text, count in texts.items() if is_only(words.GOOD_STATUS, text) or is_bad(text))
    good = any(is_only(words.GOOD_STATUS, text) for text in texts)
    if says(words.STATUS, header) or (not numbers and statuses > len(rows) / 2 and (good or not header)):
        return "status"
    if numbers and is_generic(header):
        return "value"
    if sum(count for text, count in texts.items() if is_unit(text)) > len(rows) / 5 or says(
        words.UNIT, header
    ):
        return "unit"
    filled = written > 0.7 * len(rows)
    if filled and (says(words.PARAMETER, header) or any(role_of(text) for text in texts)):
        return "parameter"
    few = len(np.unique(column.cells.codes[rows[:2000]])) <= min(len(rows) / 3, 50)
    if (says(words.SOURCE, header) or says(words.VESSEL, header)) and (filled or (numbers and few)):
        return "source"
    if filled and _separates_repeats(column, table):
        return "source"
    return "value" if numbers else "other"


def _neighbours(value: Column, values: list[Column], kind: list[Column]) -> list[Column]:
    """The unit, status or parameter columns of one value: those before it if they lead, else after."""
    if not kind:
        return []
    positions = [column.position for column in values]
    at = positions.index(value.position)
    if kind[0].position < positions[0]:
        low, high = positions[at - 1] if at else 0, value.position
        if len(values) == 1:
            return kind
    else:
        low, high = value.position, positions[at + 1] if at + 1 < len(values) else 10**6
    return [column for column in kind if low < column.position < high]


def _statuses(value: Column, values: list[Column], statuses: list[Column]) -> tuple[Column, ...]:
    codes = [column for column in statuses if scan.is_status_code(column.header)]
    subjects = {
        column: role_of(words.STATUS.sub("", words.fold(column.header)))
        for column in statuses
        if column not in codes
    }
    general = [column for column, subject in subjects.items() if not subject]
    own = [column for column, subject in subjects.items() if subject and subject == role_of(value.header)]
    if len(own) > 1:
        own = _neighbours(value, values, own)
    shared = general if len(general) == 1 else _neighbours(value, values, general)
    return (*shared, *own, *(column for column in codes if column.position == value.position + 1))


def _split(rows: Ints, keys: list[Column]) -> list[Ints]:
    combined = np.zeros(len(rows), np.int64)
    for key in keys:
        combined = pd.factorize(combined * len(key.cells.texts) + key.cells.codes[rows])[0]
    count = int(combined.max()) + 1
    return [rows[combined == code] for code in range(count)] if 1 < count <= _MOST_SERIES else [rows]


def _described(table: Table, column: Column, first: bool) -> str:
    """The header, filled out from what stands over it where it is only "Value" or lacks its unit."""
    label = column.header
    if is_generic(label) and not role_of(label) and not table.sensor:
        file = table.grid.name.rsplit(".", 1)[0]
        around = [
            column.group,
            *([*table.title, table.time.header, table.grid.sheet, file] if first and label else []),
        ]
        label = f"{next((text for text in around if role_of(text)), '')} {label}".strip()
        around = table.title if first else []
    else:
        around = []
    if role_of(label) in (*NITROGEN, "do") and not unit_in(label):
        stated = (
            text
            for text in (column.group, *around)
            if (unit := unit_in(text)) and unit.quantity in ("mass", "molar", "signal")
        )
        label = f"{label} {next((text for text in stated if is_generic(text) or says(words.UNIT, text)), '')}".strip()
    cell_unit = next(
        (
            shape.parts.get("unit", "")
            for shape in column.cells.shapes(table.rows)
            if shape.kind == Kind.NUMBER
        ),
        "",
    )
    return f"{label} {cell_unit.replace('m0', 'm3')}".strip()


def _role(label: str, own: list[str], probe: str) -> Role | None:
    """`own` are the row's parameter and unit. The probe's name counts only where they say nothing."""
    if role := role_of(" ".join(own)) or next(filter(None, map(role_of, own)), None):
        return role
    if not all(is_generic(text) or wtw.is_plain_mode(text) for text in own):
        return wtw.role_of_model(" ".join(own))
    return wtw.role_of_model(probe) or role_of(label)


def find_series(table: Table) -> list[Series]:
    purposes = {column: _purpose(column, table) for column in table.columns}

    if any(
        purpose == "parameter" and not says(words.SOURCE, column.header)
        for column, purpose in purposes.items()
    ):
        named_after_one = (column for column in table.columns if purposes[column] == "parameter")
        purposes |= {column: "source" for column in named_after_one if says(words.SOURCE, column.header)}

    def having(purpose: Purpose) -> list[Column]:
        return [column for column in table.columns if purposes[column] == purpose]

    values, units, parameters = having("value"), having("unit"), having("parameter")
    before_unit = {column.position - 1 for column in units}
    unnamed = [column for column in values if not role_of(column.header)]
    plain = [
        column for column in unnamed if column.position in before_unit or says(words.VALUE, column.header)
    ]
    if not plain and parameters and not any(role_of(column.header) in NITROGEN for column in values):
        plain = [column for column in unnamed if not says(words.COUNTER, column.header)]
    measured = [column for column in values if column in plain or column not in unnamed] or values
    headings = [table.sensor, *(column.header for column in table.columns)]
    headings += [text for column in having("source") for text in column.cells.words(table.rows, 5)]
    statuses = [text for column in having("status") for text in column.cells.words(table.rows, 5)]

    found = []
    for column in values:
        long = column in plain
        peers = measured if column in measured else values
        keys = _neighbours(column, plain, parameters) if long else []
        if len(keys) > 1:  # the parameter, and a probe that is named after one
            keys.sort(key=lambda key: says(words.PARAMETER, key.header))
        if long and not keys and not _neighbours(column, peers, units):
            keys = parameters[:1]
        own_keys = keys[-1:] + _neighbours(column, peers, units)[:1]
        sources = (
            having("source")
            + keys[:-1]
            + ([] if plain else [key for key in parameters if says(words.SOURCE, key.header)])
        )
        first = column is measured[0]
        header = _described(table, column, first and not (long and keys) and len(measured) == 1)
        flags = _statuses(column, peers, having("status"))
        for rows in _split(table.rows, sources + own_keys):
            probe = " ".join([table.sensor, *(key.cells.text(rows[0]) for key in sources)]).strip()
            own = [key.cells.text(rows[0]) for key in own_keys]
            if not (long and own and is_generic(header) and not unit_in(header)):
                own.append(header)
            label = " ".join(filter(None, [probe, *own]))
            role = _role(label if long else header, own, probe if first else "")
            if says(words.PHASE, header) and column.cells.share(rows, Kind.NUMBER) == 0:
                role = "aeration"
            from_wtw = long and bool(keys) and wtw.is_export(headings, statuses)
            quantity = " ".join(filter(None, own))
            if not role_of(quantity) and role_of(probe):
                quantity = f"{wtw.without_model(probe)} {quantity}"
            found.append(
                Series(
                    table,
                    column,
                    rows,
                    label,
                    quantity,
                    role,
                    flags,
                    bool(sources or (long and own_keys)),
                    from_wtw,
                )
            )
    return found
