"""The settings that a file states, with the cells that they come from, and how they fill an experiment's."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from statistics import fmean

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings, shortened
from sludgerate.ingest.follow.blocks import changed_cells, misfit
from sludgerate.ingest.follow.values import conversion
from sludgerate.ingest.time.dates import DAY
from sludgerate.ingest.time.summer_time import as_datetime
from sludgerate.ingest.vocabulary.roles import ROLE_NAMES
from sludgerate.ingest.vocabulary.units import unit_in
from sludgerate.model import Floats, Log, Stated
from sludgerate.settings.layout import Role, Statement, described, stated_value
from sludgerate.settings.numbers import NUMBER, number
from sludgerate.settings.schema import SOLIDS_G_L, Experiment
from sludgerate.text import Text

GridAt = Callable[[int, str], Grid]  # by the number of its file and the name of its sheet

_WIDELY = 0.15  # of the largest; temperatures or MLVSS values that differ by less are those of one test
_MOST_CELLS = 6
_PLACED = re.compile(r"(?:\[(?P<file>[1-9]\d*)\])?(?:(?P<sheet>.*)!)?(?P<cell>\w+)", re.DOTALL)
_NUMBER_AND_UNIT = re.compile(rf"(?<![\w.,/])({NUMBER})([^\d,;]*)")
_SPREAD = re.compile(rf" ?(±|\+/-) ?{NUMBER}")
_OF_LABELS = ("plant", "treatment", "control", "inhibitor", "dose_mg_l", "carbon")


def differ_widely(values: list[float]) -> bool:
    """Whether temperatures or MLVSS values differ by more than those of one test do."""
    return len(values) > 1 and max(values) - min(values) > _WIDELY * max(values)


def _shown(cells: list[str]) -> list[str]:
    return [*cells[:_MOST_CELLS], *["…"] * (len(cells) > _MOST_CELLS)]


def cells_named(cells: list[str]) -> Text:
    """Some cells or ranges, for a message."""
    is_one = len(cells) == 1 and ":" not in cells[0]
    return Text("cell {cell}", cell=cells[0]) if is_one else Text("cells {cells}", cells=_shown(cells))


def how_to_give(key: str) -> Text:
    """The remedy for an MLVSS or a temperature that the file leaves in doubt."""
    return Text("Give the right one with --{key} ({key} in config.toml).", key=key)


def one_value(key: Role, values: list[float], origin: Text, findings: Findings) -> float | None:
    """Values that are close are replicates, or those of several cycles. Others are not chosen between."""
    if not differ_widely(values):
        return round(fmean(values), 6)
    text = Text(
        "{name}: the file gives values from {low:g} to {high:g} ({origin}). None of them was used.",
        name=ROLE_NAMES[key],
        low=min(values),
        high=max(values),
        origin=origin,
    )
    findings.warn(f"{key}-unclear", text, how_to_give(key))
    return None


def logged_solids(values: Floats, seconds: Floats, cells: str, findings: Findings) -> dict[str, Stated]:
    """The solids in a column. `seconds` count from 1970, or are 0 where the log has no dates."""
    known, origin = np.isfinite(seconds) & (values >= SOLIDS_G_L[0]), cells_named([cells])
    values, days = values[known], seconds[known] // DAY
    by_day: dict[date, list[float]] = {}
    for day in np.unique(days).tolist():
        typed = np.unique(own := values[days == day]).tolist()
        by_day[as_datetime(day * DAY).date()] = (
            typed if len(typed) <= _MOST_CELLS else [float(np.median(own))]
        )
    if not by_day:
        return {}
    if len(by_day) > 1 and np.ptp(values):
        return {"mlvss_by_date": Stated({day: fmean(own) for day, own in by_day.items()}, origin, cells)}
    value = one_value("mlvss", [value for own in by_day.values() for value in own], origin, findings)
    return {"mlvss": Stated(value, origin, cells)} if value else {}


def _located(address: str, grid_at: GridAt, usual: Grid) -> tuple[Grid, str]:
    """A cell with no file or sheet before it is on the `usual` grid, that of the first block."""
    match = _PLACED.fullmatch(address)
    assert match
    is_placed = match["file"] or match["sheet"] is not None
    return grid_at(int(match["file"] or 1), match["sheet"] or "") if is_placed else usual, match["cell"]


def _number_in(key: str, text: str, unit: str | None) -> tuple[str, str | None] | None:
    """The one number in a text, and its unit. Of several, only one may be written with a fitting unit."""
    numbers = _NUMBER_AND_UNIT.findall(_SPREAD.sub("", text))
    found = [(digits, unit_in(re.sub(r"(?i)(ml)?vss", "", after))) for digits, after in numbers]
    if len(found) == 1:
        return found[0][0], unit or (own.symbol if (own := found[0][1]) else None)
    quantities = ("celsius", "fahrenheit") if key == "temperature" else ("mass",)
    fitting = [(digits, own.symbol) for digits, own in found if own and own.quantity in quantities]
    is_one = len(fitting) == 1 and not re.search(rf"\d ?[-–] ?{re.escape(fitting[0][0])}", text)  # no range
    return fitting[0] if is_one else None


def _in_cell(key: str, statement: Statement, grid: Grid, cell: str) -> float | str | None:
    """A cell's text, or else its one number, in the unit that the layout or the cell gives."""
    if key not in ("mlvss", "temperature", "dose_mg_l"):
        return grid.text(cell) or None
    if not (found := _number_in(key, grid.text(cell), statement.unit)):
        return None
    digits, unit = found
    if key == "temperature":
        convert = conversion(grid.source, "temperature", unit)
        return (degrees - convert.zero) * convert.factor if (degrees := number(digits)) is not None else None
    factor = conversion(grid.source, "mlvss", unit or ("g/L" if key == "mlvss" else "mg/L")).factor
    if key == "dose_mg_l":
        return dose * factor * 1000 if (dose := number(digits)) is not None else None
    return (number(digits, possible=(SOLIDS_G_L[0] / factor, SOLIDS_G_L[1] / factor)) or 0) * factor


def read_statement(key: str, statement: Statement, grid_at: GridAt, usual: Grid) -> Stated:
    """The value of one setting. Raises InputError if the cells that it was taken from have changed."""
    for address, text in statement.expect.items():
        grid, cell = _located(address, grid_at, usual)
        if changed_cells(grid, {cell: text}):
            raise misfit(grid, cell, text)
    grid, cell = _located(statement.cell or "A1", grid_at, usual)
    try:
        value = stated_value(key, _in_cell(key, statement, grid, cell) if statement.cell else statement.value)
    except ValueError:
        if statement.cell:
            raise misfit(
                grid, cell, Text("one possible value of {key}, in the stated unit", key=key)
            ) from None
        cause = Text('{key} cannot be "{value}".', key="layout.stated." + key, value=str(statement.value))
        raise InputError(
            grid.source, cause, Text('Give its cell, as in mlvss = "B2".'), code="layout"
        ) from None
    cells = [statement.cell] if statement.cell else list(statement.expect)
    origin = cells_named(cells) if cells else Text("the layout")
    if statement.label:
        label = Text('the label "{label}"', label=shortened(statement.label))
        origin = Text("{label} in {cells}", label=label, cells=origin) if cells else label
    if statement.assumed:
        origin = Text("{origin}, which has no unit and was read as mg/L", origin=origin)
    return Stated(value, origin, ", ".join(_shown(cells)) or f'"{shortened(statement.label)}"')


def _is_free(name: str, stated: Stated, experiment: Experiment) -> bool:
    """Whether the settings leave a key unset, or say the same as the file."""
    if getattr(experiment, name) == stated.value:
        return True
    if name in ("mlvss", "mlvss_by_date"):
        return not (experiment.mlvss_g_l or experiment.mlvss_by_date)
    if name == "control":
        return name not in experiment.model_fields_set and not experiment.dose_mg_l
    return getattr(experiment, name) is None


def _volatile_part(mlss: Stated, fraction: float) -> Stated:
    origin = Text("the MLSS in {origin}, times {fraction}", origin=mlss.origin, fraction=fraction)
    if isinstance(mlss.value, dict):
        by_date = {day: round(fraction * g_l, 4) for day, g_l in mlss.value.items()}
        return replace(mlss, value=by_date, origin=origin)
    assert isinstance(mlss.value, float)
    return replace(mlss, value=round(fraction * mlss.value, 4), origin=origin)


def with_stated(log: Log, experiment: Experiment) -> tuple[Log, Experiment]:
    """The log with the stated values that are used and a fact for each, and the experiment with them."""
    if (fraction := experiment.volatile_fraction) and not log.stated.keys() & {"mlvss", "mlvss_by_date"}:
        solids = {name: _volatile_part(mlss, fraction) for name, mlss in log.logged_mlss.items()}
        log = replace(log, stated=log.stated | solids)
    used = {
        name: replace(stated, is_also_given=getattr(experiment, name) == stated.value)
        if stated.is_also_given is None
        else stated
        for name, stated in log.stated.items()
        if _is_free(name, stated, experiment)
    }
    facts = []
    for name, stated in log.stated.items():
        values = {"setting": described(name, stated.value), "origin": stated.origin}
        if name in used:
            facts.append(Text("{setting}: from {origin}.", **values))
        elif name not in _OF_LABELS:
            facts.append(
                Text("{setting}, from {origin}, was not used: the settings give another value.", **values)
            )
    filled = experiment.model_copy(update={name: stated.value for name, stated in used.items()})
    new = tuple(fact for fact in facts if fact not in log.facts)
    return replace(log, stated=used, facts=log.facts + new), filled
