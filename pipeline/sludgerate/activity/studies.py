"""The table of published rates: the one that ships with the package, and a user's own rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from sludgerate.errors import InputError, unopened
from sludgerate.model import PER_HOUR_TO_PER_DAY, Study
from sludgerate.settings.numbers import NUMBER, readings
from sludgerate.settings.quantities import BELOW_A_THOUSAND, typed_number
from sludgerate.settings.schema import SettingError
from sludgerate.text import Text

GROUP_OF_RATE = {
    "Nr": "nitrification",
    "AUR": "nitrification",
    "DNr-1": "readily biodegradable",
    "DNr-2": "slowly biodegradable",
    "DNr-3": "endogenous",
}
GROUPS = (*dict.fromkeys(GROUP_OF_RATE.values()), "pre-anoxic tank", "post-anoxic tank", "external carbon")
MLVSS, NITRIFIERS = "MLVSS", "nitrifiers"  # the bases that a measured rate can be put on

_GROUP_NAMES = {name.casefold(): group for name, group in GROUP_OF_RATE.items()} | {g: g for g in GROUPS}
_BASES = {"mlvss": MLVSS, "vss": MLVSS, "nitrifiers": NITRIFIERS}
_REQUIRED = ("group", "low", "unit", "basis", "source")
_TO_MG_PER_G_H = {"mggh": 1.0, "mggd": 1 / 24, "ggd": 1 / PER_HOUR_TO_PER_DAY, "ggh": 1000.0}


def load_studies(extra: Path | None = None) -> tuple[Study, ...]:
    """The package's studies, followed by those of the user's CSV file or workbook."""
    return _packaged() + (_read(extra) if extra else ())


@cache
def _packaged() -> tuple[Study, ...]:
    return _read(Path(__file__).with_name("literature.csv"))


def _read(path: Path) -> tuple[Study, ...]:
    rows = [[cell.strip() for cell in row] for row in _cells(path)]
    lowered = ([cell.casefold() for cell in row] for row in rows)
    start, header = next(((n, row) for n, row in enumerate(lowered, 1) if "group" in row), (0, []))
    if missing := [name for name in _REQUIRED if name not in header]:
        cause = Text("The literature table lacks these columns: {columns}.", columns=missing)
        remedy = Text("Head its columns group, low, high, unit, basis, temperature_c and source.")
        raise InputError(str(path), cause, remedy)
    studies = []
    for line, row in enumerate(rows[start:], start + 1):
        cells = dict.fromkeys(header, "") | dict(zip(header, row, strict=False))
        try:
            if any(row[len(header) :]):
                raise SettingError(
                    Text("It has more cells than the header."),
                    Text("Put quotes around any cell that holds a comma."),
                )
            if any(row):
                studies.append(_study(cells))
        except SettingError as error:
            cause = Text("Row {row} of the literature table: {cause}", row=line, cause=error.cause)
            raise InputError(str(path), cause, error.remedy) from None
    return tuple(studies)


def _cells(path: Path) -> Iterator[list[str]]:
    """Not `ingest`'s reader, which tells separator and encoding by a log's numbers and headers."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        content = path.read_bytes()
        if content.startswith((b"PK", b"\xd0\xcf")):
            sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
            yield from ([str(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False))
            return
        text = _decoded(content)
        header = next((line for line in text.splitlines() if "group" in line.casefold()), "")
        yield from csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=header.count))
    except (OSError, CalamineError, csv.Error) as error:
        raise unopened(path, error) from None


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        greek = content.decode("cp1253", "replace")
        return greek if re.search("[Ά-ώ]{3}", greek) else content.decode("cp1252", "replace")


def _study(cells: dict[str, str]) -> Study:
    # A row with no rate may still record a half-saturation constant.
    no_rate = cells.get("half_saturation_mg_n_l") and not (cells["low"] or cells.get("high"))
    for name in _REQUIRED:
        if not cells[name] and not (no_rate and name in ("low", "unit", "basis")):
            raise SettingError(Text('"{key}" is missing.', key=name), Text("Add it."))
    group = _GROUP_NAMES.get(" ".join(cells["group"].casefold().split()))
    if group is None:
        raise SettingError(
            Text('There is no group "{group}".', group=cells["group"]),
            Text("Choose one of: {choices}.", choices=GROUPS),
        )
    low = high = 0.0
    if not no_rate:
        factor = _unit_factor(cells["unit"])
        low, high = (_rate(typed) * factor for typed in (cells["low"], cells.get("high") or cells["low"]))
    if low > high:
        raise SettingError(Text("low is above high."), Text("Swap them."))
    basis = _BASES.get(cells["basis"].casefold(), cells["basis"])
    temperature = _temperature(cells.get("temperature_c", ""))
    system, via, note = (cells.get(name, "") for name in ("system", "via", "note"))
    carbon, reference = cells.get("carbon", "").casefold(), cells.get("reference", "")
    return Study(group, low, high, basis, temperature, system, cells["source"], via, note, carbon, reference)


def _unit_factor(unit: str) -> float:
    bare = re.sub(r"no[3₃x]|nh[4₄]|(?:ml)?v?ss|[^a-z]|n", "", unit.casefold())
    bare = bare.replace("day", "d").replace("hour", "h").replace("hr", "h").replace("kgkg", "gg")
    if bare not in _TO_MG_PER_G_H:
        raise SettingError(
            Text('"{unit}" is not a unit of a specific rate.', unit=unit),
            Text("Choose one of: {choices}.", choices=("mg N/(g h)", "g N/(g d)")),
        )
    return _TO_MG_PER_G_H[bare]


def _rate(typed: str) -> float:
    value = typed_number(typed, BELOW_A_THOUSAND)
    if value is None or not 1e-9 < value < 1e9:
        raise SettingError(Text('"{value}" is not a rate.', value=typed), Text("Give one number above zero."))
    return value


def _temperature(typed: str) -> tuple[float, float] | None:
    if not typed:
        return None
    match = re.fullmatch(rf"({NUMBER})(?:(?:-|–|to)({NUMBER}))?(?:°?c)?", "".join(typed.lower().split()))
    ends = sorted(readings(end)[0] for end in match.groups() if end) if match else []
    if not ends or ends[-1] > 45:
        raise SettingError(
            Text('"{value}" is not a temperature of activated sludge.', value=typed),
            Text('Give it in °C, such as 20 or "10 to 20". Excel turns 10-20 into a date.'),
        )
    return ends[0], ends[-1]
