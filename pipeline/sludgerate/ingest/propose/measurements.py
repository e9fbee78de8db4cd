"""Proposes how to read the values of a series: its unit, its statuses, and its words for numbers."""

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.findings import shortened
from sludgerate.ingest.follow.values import UNKNOWN_SCALE, conversion, read_values, unit_remedy
from sludgerate.ingest.propose.model import Measurement, series_name
from sludgerate.ingest.tables.model import Column, ProbeSeries
from sludgerate.ingest.vocabulary import subjects, units, words
from sludgerate.ingest.vocabulary.headers import role_of
from sludgerate.ingest.vocabulary.roles import NITROGEN, UNITLESS
from sludgerate.ingest.vocabulary.statuses import S_CAN_STATUS, is_bad, is_flag
from sludgerate.ingest.vocabulary.words import is_only, says
from sludgerate.model import Floats, Mask, Note
from sludgerate.settings.layout import Series
from sludgerate.settings.schema import SOLIDS_G_L, Role, Settings
from sludgerate.text import Text

_MOST_OXYGEN_MG_L, _MOST_OXYGEN_PERCENT = 25, 250  # a column with no unit that reads more is in another
_OPC_GOOD = 192  # the quality code of SCADA systems; lower ones are uncertain or bad
_USUAL_FLAG = 0.75  # of the rows; a code on fewer is not known to be the good one
_MOST_STATUSES = 12  # a column with more texts, and none of them bad, is not checked
_NOT_DETECTED = words.pattern(r"n\.?[dn]|b?[dq]l|lo[dq]|not detected|μ\.α")


def _bad_rows(series: ProbeSeries, status: Column, doubts: list[Text]) -> Mask:
    """Makers differ in their quality codes, so the usual code is taken for the good one."""
    bad, codes = status.cells.where(series.rows, is_bad), status.cells.numbers(series.rows)
    if S_CAN_STATUS.fullmatch(status.header):
        return np.asarray(np.nan_to_num(codes) != 0)
    if (codes == _OPC_GOOD).mean() > 0.5:
        return bad | (codes < _OPC_GOOD)
    if not is_flag(status.header) or np.isnan(codes).all():
        return bad
    distinct, counts = np.unique(
        np.nan_to_num(codes), return_counts=True
    )  # a flag may be written only where set
    if counts.max() >= _USUAL_FLAG * len(codes):
        return np.asarray(bad | (np.isfinite(codes) & (codes != distinct[counts.argmax()])))
    text = Text(
        'The codes under "{header}" do not show which of them is good. All values were used.',
        header=shortened(status.header),
    )
    doubts.append(text)
    return bad


def _valid(series: ProbeSeries, numbers: Floats, doubts: list[Text]) -> dict[str, tuple[str, ...]]:
    """For each of its statuses, the texts that leave a value valid."""
    valid = {}
    for status in series.statuses:
        bad, written = _bad_rows(series, status, doubts), np.isfinite(numbers)
        good = tuple(filter(None, status.cells.texts(series.rows[~bad])))
        if written.any() and bad[written].all() and np.nanmax(np.abs(numbers)) > 0:
            first = status.cells.text(series.rows[bad][0])
            doubts.append(
                Text('Every row has the status "{status}". The values were used all the same.', status=first)
            )
        elif bad.any() or (0 < len(good) <= _MOST_STATUSES and status.cells.share(series.rows, Kind.TEXT)):
            valid[series.table.line(status)] = good
    return valid


def _words(series: ProbeSeries, role: Role, numbers: Floats) -> dict[str, float]:
    """On and off as 1 and 0. Among air flows only "off" is a number, and among nitrite "not detected"."""
    texts = series.column.cells.words(series.rows) if role in ("aeration", "no2") else {}
    off = {text: 0.0 for text in texts if is_only(words.OFF if role == "aeration" else _NOT_DETECTED, text)}
    on = {text: 1.0 for text in texts if role == "aeration" and is_only(words.ON, text)}
    return on | off if sum(texts[text] for text in on | off) > np.isfinite(numbers).sum() else off


def _nitrogen_unit(
    series: ProbeSeries, role: Role, unit: units.Unit | None, settings: Settings
) -> tuple[str, bool]:
    symbol, label = unit.symbol if unit else "mg/L", series.quantity
    basis = units.basis_in(f"{role} as {settings.units.get(role, '')}") or units.basis_in(label)
    if unit and unit.quantity == "molar":
        return symbol, False
    if basis == "ion" or (not basis and series.from_wtw):
        return (
            f"{symbol} as {'NH3' if role == 'nh4' and says(words.pattern('nh ?3'), label) else role.upper()}",
            False,
        )
    return f"{symbol} as N", not basis and not (role in settings.columns and not (unit and role_of(label)))


def _unit(
    series: ProbeSeries, role: Role, unit: units.Unit | None, numbers: Floats, settings: Settings
) -> tuple[str | None, bool]:
    """The unit for the layout, and whether it is only assumed. Without any, the size of the values tells."""
    if role in NITROGEN:
        return _nitrogen_unit(series, role, unit, settings)
    if role in UNITLESS or np.isnan(numbers).all():
        return None, False
    if unit:
        is_possible = role != "temperature" or unit.quantity in ("fahrenheit", "kelvin")
        return unit.symbol if is_possible else "°C", unit.quantity == "percent"
    level = np.nanpercentile(numbers[:: len(numbers) // 20_000 + 1], 90 if role == "do" else 50)
    if role in ("mlvss", "mlss"):
        return "mg/L" if level > SOLIDS_G_L[1] else "g/L", False
    if role == "do":
        is_other = bool(level > _MOST_OXYGEN_MG_L)
        return UNKNOWN_SCALE if level > _MOST_OXYGEN_PERCENT else "%" if is_other else "mg/L", is_other
    return ("°F", True) if 45 < level < 115 else ("K", True) if 270 < level < 320 else ("°C", False)


def _unit_fault(series: ProbeSeries, role: Role, unit: units.Unit | None) -> Note | None:
    column, allowed = series_name(series), ("mass", "molar", "percent" if role == "do" else "")
    if role in NITROGEN and not unit and says(subjects.ABSORBANCE, series.quantity):
        cause = Text("{column} is an absorbance, not a concentration.", column=column)
        return Note("absorbance", cause, Text("Convert it to mg N/L with your calibration line."))
    if role not in (*NITROGEN, "do") or not unit or unit.quantity in allowed:
        return None
    if unit.quantity != "signal":
        return Note(
            "unit", Text("{column} is not in a unit of concentration.", column=column), unit_remedy(role)
        )
    cause = Text(
        "{column} is the electrode's signal in {unit}, not a concentration.", column=column, unit=unit.symbol
    )
    return Note("electrode-signal", cause, Text("Export it in mg/L."))


def measure(series: ProbeSeries, role: Role, settings: Settings) -> Measurement:
    """The series, read as that measurement."""
    grid, given = series.grid, settings.units.get(role, "")
    if given and not (role in NITROGEN and units.basis_in(f"as {given}")):
        conversion(grid.source, role, given)  # refuses a unit that is not known
    unit = units.unit_in(f"({given})") or (units.degrees_in if role == "temperature" else units.unit_in)(
        series.quantity
    )
    numbers, fault = (
        series.column.cells.numbers(series.rows, settings.decimal),
        _unit_fault(series, role, unit),
    )
    written, assumed = (None, False) if fault else _unit(series, role, unit, numbers, settings)
    doubts: list[Text] = []
    entry = Series(
        at=(series.table.line(series.column),),
        unit=written,
        assumed=assumed,
        valid=_valid(series, numbers, doubts),
        words=(states := _words(series, role, numbers)),
        # People write a state only where it changes.
        hold=1 in states.values() and bool(series.column.cells.share(series.rows, Kind.EMPTY)),
        with_nitrite=role == "no3" and says(subjects.NOX, series.quantity),
    )
    read = read_values(grid, series.rows, role, entry, settings.decimal, 20.0, role == "no2")
    if read.impossible and not fault:
        cause = Text(
            '{column} holds values that cannot be right, such as "{example}".',
            column=series_name(series),
            example=grid.text(read.impossible),
        )
        remedy = Text(
            "If a spreadsheet has dropped the decimal marks, use the file as the instrument saved it. "
            "Otherwise check --unit and --decimal (units and decimal in config.toml)."
        )
        fault = Note("impossible-values", cause, remedy)
    found = Measurement(series, role, entry, read.numbers, fault=fault)
    if doubts:
        found.notes.append(
            Note("status-not-valid", doubts[0], Text("Check the probe before you trust the rates."))
        )
    return found
