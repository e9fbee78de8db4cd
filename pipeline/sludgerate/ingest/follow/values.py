"""Turns the cells of a series into values in the project's units, and counts what is missing."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.vocabulary import units
from sludgerate.ingest.vocabulary.roles import NITROGEN, UNITLESS
from sludgerate.model import Floats, Ints, Mask
from sludgerate.settings.layout import Role, Series
from sludgerate.settings.numbers import NUMBER, number, readings
from sludgerate.text import Text

UNKNOWN_SCALE = "arbitrary"  # the unit of oxygen in counts or millivolts, which still shows the phases

_NINES = [whole + tail for whole in (999, 9999, 99999, 999999) for tail in (0, 0.9, 0.99, 0.999, 0.9999)]
_SENTINELS = [*_NINES, *(-nines for nines in _NINES), -99, -99.9, -99.99, 32767, -32767, -32768, 65535]
# A drifting electrode may read a little below zero, and reject water holds 1500 mg N/L.
_POSSIBLE: dict[Role, tuple[float, float]] = {
    "nh4": (-20, 2500),
    "no3": (-20, 2500),
    "no2": (-20, 2500),
    "do": (-2, 60),
    "aeration": (-1e3, 1e9),
    "temperature": (-2, 60),
    "ph": (0, 14),
    "mlvss": (0.05, 50),
    "mlss": (-1, 50),  # a probe stands in clear water while the sludge settles
    "flow": (-1e9, 1e9),
    "feed": (-1e9, 1e9),
}
_MARKERS_QUOTED = 1000
_BELOW_LIMIT = re.compile(rf"\s*[<≤]\s*(?P<limit>{NUMBER})?")
_FACTOR = re.compile(rf"(?<![\w.,])[x×]?(?:0?(?P<part>\d) ?(?P<sign>[:/+]|in) ?)?(?P<whole>{NUMBER})", re.I)


@dataclass
class Values:
    """One value for each row of a series, and NaN where it is missing."""

    numbers: Floats
    markers: Counter[str] = field(default_factory=Counter)  # what stood in the place of values
    marked: int = 0  # how many such cells there were
    low: int = 0  # values below a detection limit that were counted
    impossible: str = ""  # the first cell that cannot be right, if over a quarter are such

    @property
    def count(self) -> int:
        return int(np.isfinite(self.numbers).sum())

    def drop(self, unusable: Mask, rows: Ints, shown_by: Cells) -> None:
        self.markers.update(map(shown_by.text, rows[unusable][:_MARKERS_QUOTED]))
        self.marked += int(unusable.sum())
        self.numbers[unusable] = np.nan


@dataclass(frozen=True)
class Conversion:
    """value = factor × (what is written − zero), with the words that tell the user so."""

    reading: Text
    factor: float = 1.0
    zero: float = 0.0


def unit_remedy(role: str, degrees: str = "°C") -> Text:
    """How to state the unit of a column."""
    example = {"temperature": degrees, "do": "mg/L", "mlss": "g/L"}.get(role, "mg N/L")
    return Text(
        'Give the unit with --unit {role}="{example}" (units in config.toml).', role=role, example=example
    )


def ion_share(role: str, unit: str) -> float:
    """The nitrogen in one gram of the ion that a unit names."""
    return units.NITROGEN_G_MOL / (units.AMMONIA_G_MOL if "NH3" in unit.upper() else units.ION_G_MOL[role])


def _to_nitrogen(role: str, written: str, unit: units.Unit) -> Conversion:
    if unit.quantity == "molar":
        reading = Text("in {unit}, converted to mg N/L", unit=unit.symbol)
        return Conversion(reading, unit.factor * units.NITROGEN_G_MOL)
    if units.basis_in(written) != "ion":
        return Conversion(Text("in {unit} as N", unit=unit.symbol), unit.factor)
    share = ion_share(role, written)
    reading = Text("in {unit} of the ion, converted to mg N/L (× {share:.4f})", unit=unit.symbol, share=share)
    return Conversion(reading, unit.factor * share)


def _from_saturation(celsius: float) -> Conversion:
    saturation = units.oxygen_saturation_mg_l(celsius)
    reading = Text(
        "in % of saturation, converted with {saturation:.2f} mg/L for 100% "
        "(fresh water, {celsius:.0f} °C, sea level)",
        saturation=saturation,
        celsius=celsius,
    )
    return Conversion(reading, saturation / 100)


def conversion(source: str, role: Role, written: str | None, celsius: float = 20.0) -> Conversion:
    """From a unit to the project's own. `celsius` converts oxygen that is a share of saturation."""
    if role in UNITLESS or written == UNKNOWN_SCALE:
        return Conversion(Text("in an unknown scale") if role == "do" else Text("as written"))
    written = written or {"temperature": "°C", "mlvss": "g/L", "mlss": "g/L"}.get(role, "mg/L")
    unit = units.unit_in(f"({written})") or units.Unit("other")
    plain, converted = (
        Text("in {unit}", unit=unit.symbol),
        Text("in {unit}, converted to °C", unit=unit.symbol),
    )
    if role in NITROGEN and unit.quantity in ("mass", "molar"):
        return _to_nitrogen(role, written, unit)
    known = {
        ("do", "mass"): Conversion(plain, unit.factor),
        ("do", "molar"): Conversion(plain, unit.factor * units.OXYGEN_G_MOL),
        ("do", "percent"): _from_saturation(celsius),
        ("temperature", "celsius"): Conversion(plain),
        ("temperature", "fahrenheit"): Conversion(converted, 1 / 1.8, 32),
        ("temperature", "kelvin"): Conversion(converted, 1, 273.15),
        ("mlvss", "mass"): Conversion(plain, unit.factor / 1000),
        ("mlss", "mass"): Conversion(plain, unit.factor / 1000),
    }
    if (role, unit.quantity) not in known:
        cause = Text('"{unit}" is not a known unit for {role}.', unit=written, role=role)
        raise InputError(source, cause, unit_remedy(role), code="unit")
    return known[role, unit.quantity]


def dilution_factor(text: str) -> float:
    """5 for "5", "x5", "1:5", "1/5", "1+4" and "0.2"; 1 for an empty cell."""
    match = _FACTOR.search(text)
    if not match or not (whole := readings(match["whole"])[0]):
        return 1.0
    factor = whole / (float(match["part"] or 1) or 1) + (match["sign"] == "+")
    return max(factor, 1 / factor)


def _half_the_limit(text: str) -> float | None:
    """For "<0.05", 0.025: the middle of what it may be. For "<LOD", 0."""
    match = _BELOW_LIMIT.match(text)
    return (number(match["limit"] or "0") or 0) / 2 if match else None


def _written(
    grid: Grid, rows: Ints, role: Role, series: Series, line: str, decimal: str | None, in_sum: bool
) -> Values:
    cells = grid.cells(line).filled(rows) if series.hold else grid.cells(line)
    found = Values(cells.numbers(rows, decimal))
    low = {
        text: value for text in cells.words(rows) if in_sum and (value := _half_the_limit(text)) is not None
    }
    for text, value in (low | series.words).items():
        own = cells.among(rows, [text])
        found.numbers[own] = value
        found.low += int(own.sum()) * (role in NITROGEN)
    found.drop(np.isnan(found.numbers) & (cells.kinds_in(rows) != Kind.EMPTY), rows, cells)
    for status, good in series.valid.items():
        bad = ~grid.cells(status).among(rows, ["", *good])
        found.drop(bad & np.isfinite(found.numbers), rows, grid.cells(status))
    numbers = found.numbers
    suspect = (numbers >= 999) | (numbers <= -99)
    suspect[suspect] = np.isin(numbers[suspect], _SENTINELS) | (np.abs(numbers[suspect]) > 1e12)
    found.drop(suspect & ((numbers < 0) | (role not in ("aeration", "flow"))), rows, cells)
    if role in NITROGEN and np.array_equal(below := numbers < 0, numbers == -1):
        found.drop(below, rows, cells)  # a drifting electrode that reads -1 reads other values below zero too
    return found


def mean_of(columns: list[Floats]) -> Floats:
    """In each row, the mean of the values that are not missing."""
    if len(columns) == 1:
        return columns[0]
    counts = np.isfinite(columns).sum(axis=0)
    return np.where(counts > 0, np.nansum(columns, axis=0) / np.maximum(counts, 1), np.nan)


def _read(
    grid: Grid, rows: Ints, role: Role, series: Series, convert: Conversion, decimal: str | None, in_sum: bool
) -> Values:
    columns = [_written(grid, rows, role, series, line, decimal, in_sum) for line in series.at]
    found = Values(
        mean_of([own.numbers for own in columns]), sum((own.markers for own in columns), Counter())
    )
    found.marked, found.low = min(own.marked for own in columns), sum(own.low for own in columns)
    found.numbers -= convert.zero
    found.numbers *= convert.factor * series.factor
    if series.factor_at:
        found.numbers *= [dilution_factor(text) for text in map(grid.cells(series.factor_at).text, rows)]
    low, high = (-np.inf, np.inf) if series.unit == UNKNOWN_SCALE else _POSSIBLE[role]
    impossible = (found.numbers < low) | (found.numbers > high)
    if impossible.sum() > found.count / 4:
        found.impossible = grid.address(int(rows[impossible][0]), grid.locate(series.at[0]).column)
    else:
        found.drop(impossible, rows, grid.cells(series.at[0]))
    return found


def read_values(
    grid: Grid, rows: Ints, role: Role, series: Series, decimal: str | None, celsius: float, in_sum: bool
) -> Values:
    """The values in `rows`, which must not be changed. `in_sum` counts those below a detection limit."""
    convert = conversion(grid.source, role, series.unit, celsius)
    essential = series.model_copy(update={"where": {}, "name": "", "assumed": False})
    return grid.remembered(_read, rows, role, essential, convert, decimal, in_sum)
