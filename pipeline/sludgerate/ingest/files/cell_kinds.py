"""Tells numbers, dates and times from text.

A cell's format is its text with every digit turned to 0, as in 00/00/0000. A column has few formats
however long it is, so each is parsed once, and the digits of all its cells are then read by position.
"""

import re
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import lru_cache

from sludgerate.ingest.vocabulary import words
from sludgerate.ingest.vocabulary.units import duration_unit, is_unit

ZEROED = bytes.maketrans(b"123456789", b"000000000")
_LONGEST = 60


class Kind(IntEnum):
    """What a cell holds. Every kind above TEXT is a value."""

    EMPTY = 0
    TEXT = 1
    NUMBER = 2
    DATE = 3
    CLOCK = 4
    STAMP = 5  # a date with a time


@dataclass(frozen=True)
class CellFormat:
    """The kind of the cells that are written alike, and the fields that they consist of."""

    kind: Kind
    digits: dict[str, list[int]] = field(default_factory=dict)  # where each numeric field stands
    parts: dict[str, str] = field(default_factory=dict)  # the other fields, as written
    time_units: tuple[str, ...] = ()  # of a duration: ("h", "min") for 1 h 05 min


_EMPTY, _TEXT = CellFormat(Kind.EMPTY), CellFormat(Kind.TEXT)
_PADDING = re.compile(r"""^[\s'"=\ufeff\u200b\u200e]+|[\s"\u200b\u200e]+$""")


def _compiled(*sources: str) -> list[re.Pattern[str]]:
    return [re.compile(source, re.IGNORECASE) for source in sources]


_PRIMES = "'’′΄´″”"
_SIGN = r"\s*(?:(?-i:t)\s?=\s?)?(?:(?P<minus>[-−–])|\+)?\s?"
_PLUS_MINUS = r"(?:±|\+\s?/?\s?[-−])\s*[0.,]+(?:\s?%)?"
# The spread after a mean, and a count or letters of significance after that: 12.7 ± 0.05 (n=3), 12.7 (0.05)
_SPREAD = re.compile(
    rf"(?:\({_PLUS_MINUS}\)|{_PLUS_MINUS}|\(0[.,]0+\))(?:\s*\(n\s?=\s?0+\)|\s?[a-e*]{{1,3}}$)?"
)
_TAIL = (
    r"(?:(?P<mark>[.,])(?P<fraction>0*))?(?:e(?:(?P<small>[-−])|\+)?(?P<exponent>0{1,3}))?"
    rf"\s*(?P<unit>(?:[^\W\d]|[%°℃℉{_PRIMES}]).{{0,14}}?)?\s*"
)
_NUMBERS = _compiled(
    rf"{_SIGN}(?=[.,]?0)(?P<whole>0*){_TAIL}",
    rf"{_SIGN}(?P<whole>0{{1,3}}(?P<group>[.,'’\s])000(?:(?P=group)000)*){_TAIL}",
)
_UNIT_WORD = rf"[^\W\d]+\.?|[{_PRIMES}]{{1,2}}"
# 1 h 05 min, 1h05, 10'30", 1 d 2 h 30 min
_AND = r"[\s,:]*(?:(?:and|και|und|et?|y)\s)?"
_DURATION = re.compile(
    rf"{_SIGN}(?P<whole>0+)\s*(?P<unit>{_UNIT_WORD}){_AND}(?P<part2>00?)\s*"
    rf"(?:(?P<unit2>{_UNIT_WORD}){_AND}(?:(?P<part3>00?)\s*(?P<unit3>{_UNIT_WORD})?)?)?"
)
_TIME_UNITS = ("d", "h", "min", "s")
_SECONDS_MARK = re.compile(r'''^([^"]*0)"$|^"([^"]*0)"""$''')  # 30", also as a CSV file quotes it

# Hours ahead of UTC. The pairs matter most: they show a change to or from summer time.
ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
ZONES |= {"eet": 2, "eest": 3, "msk": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6}
ZONES |= {"pst": -8, "pdt": -7}
_AFTER_CLOCK = (
    r"(?:[.,:](?P<fraction>0+))?\s*(?:(?:(?P<am>a\.?\s?m|π\.?\s?[μm]|дп)|(?P<pm>p\.?\s?m|[μm]\.?\s?[μm]|пп))\b\.?|uhr|(?P<in_hours>h)\b)?"
    rf"\s*(?:(?P<zone>{'|'.join(ZONES)})\b)?"
    r"(?:\s*(?:(?P<west>[-−])|\+)(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?![0./-]))?"
)
_CLOCKS = _compiled(
    r"(?:(?P<am>\bam|π\.?μ\.?|上午|오전)|(?P<pm>\bpm|μ\.?μ\.?|下午|오후))\s?(?P<hour>00?):(?P<minute>00)(?::(?P<second>00))?",
    r"(?:(?P<days>0+) days?,? |(?<=0)[T_-]|(?<![0:.]))(?P<hour>0{1,5}):(?P<minute>00?)(?::(?P<second>00?))?"
    + _AFTER_CLOCK,
    # Without colons, only a date before it or AM/PM after it shows that this is a time.
    r"(?<=00)[\sT_]+(?P<hour>00?)(?:[.-]|\s?h\s?)?(?P<minute>00)(?:[.-]?(?P<second>00))?"
    + _AFTER_CLOCK
    + r"\s*$",
    r"^\s*(?P<hour>00?)\.(?P<minute>00)(?:\.(?P<second>00))?(?=\s*[apπμu])" + _AFTER_CLOCK,
)
_NAME, _GAP, _YEAR = r"(?P<name>[^\W\d]{3,})", r"[-./,\s]", r"(?P<year>0000|00)"
_DATES = _compiled(
    *(
        rf"[\s,]*(?:(?P<weekday>[^\W\d]{{2,}})[.,\s]+)??{date}(?:\s?г)?[-.,;\s]*(?:(?:at|à)\s*)?"
        for date in (
            r"(?P<year>0000)[-./\s]\s?(?P<month>00?)[-./\s]\s?(?P<day>00?)",
            rf"(?P<first>00?)[-./]\s?(?P<next>00?)[-./]\s?{_YEAR}",
            rf"(?P<year>0000){_GAP}*{_NAME}{_GAP}*(?P<day>00?)",
            rf"(?P<day>00?){_GAP}*(?:de )?{_NAME}{_GAP}*(?:de )?{_YEAR}",
            rf"{_NAME}{_GAP}*(?P<day>00?){_GAP}+{_YEAR}",
            r"(?P<year>0000)(?P<month>00)(?P<day>00)",
            r"(?P<first>00?)[-./](?P<next>00?)",
            rf"(?P<day>00?){_GAP}*{_NAME}",
            rf"{_NAME}{_GAP}*(?P<day>00?)",
        )
    )
)


def month_number(name: str) -> int:
    """1 to 12 for the name of a month or its abbreviation; 0 for any other word."""
    return next((number for number, month in enumerate(words.MONTHS, 1) if words.is_only(month, name)), 0)


def _format_of(kind: Kind, *matches: re.Match[str]) -> CellFormat:
    form = CellFormat(kind)
    for match in matches:
        for name, text in match.groupdict().items():
            if text and text.startswith("0"):
                form.digits[name] = [at for at in range(*match.span(name)) if match.string[at] == "0"]
            elif text:
                form.parts[name] = text
    return form


def _number(text: str) -> CellFormat | None:
    text = _SPREAD.sub(lambda spread: " " * len(spread[0]), text)
    for number in _NUMBERS:
        match = number.fullmatch(text)
        if match and match["unit"] and (unit := duration_unit(match["unit"])):
            return replace(_format_of(Kind.NUMBER, match), time_units=(unit,))
        if match and (match["unit"] in (None, "C") or is_unit(match["unit"].replace("m0", "m3"))):
            return _format_of(Kind.NUMBER, match)
    return None


def _duration(text: str) -> CellFormat | None:
    """A time in several units, which follow each other. The last may be left unwritten."""
    match = _DURATION.fullmatch(text)
    if not match or (first := duration_unit(match["unit"])) not in _TIME_UNITS:
        return None
    written = [match[f"unit{part}"] for part in (2, 3) if match[f"part{part}"]]
    units = [first]
    for word in written:
        smaller = _TIME_UNITS[_TIME_UNITS.index(units[-1]) + 1 :]
        unit = duration_unit(word) if word else next(iter(smaller), None)
        if unit not in smaller:
            return None
        units.append(unit)
    return replace(_format_of(Kind.NUMBER, match), time_units=tuple(units))


def _date(text: str) -> re.Match[str] | None:
    for date in _DATES:
        if match := date.fullmatch(text):
            name, weekday = match.groupdict().get("name"), match["weekday"]
            if (not name or month_number(name)) and (not weekday or words.is_only(words.WEEKDAY, weekday)):
                return match
    return None


def _moment(text: str) -> CellFormat | None:
    for clock in _CLOCKS:
        if time := clock.search(text):
            rest = text[: time.start()] + " " * len(time[0]) + text[time.end() :]
            if not rest.strip():
                return _format_of(Kind.CLOCK, time)
            if date := _date(rest):
                return _format_of(Kind.STAMP, date, time)
    date = _date(text)
    return _format_of(Kind.DATE, date) if date and date.groupdict().get("year") else None


@lru_cache(maxsize=4096)
def parse_format(zeroed: str) -> CellFormat:
    """The format of a cell, from its text with every digit turned to 0."""
    if len(zeroed) > _LONGEST and len(zeroed.strip()) > _LONGEST:
        return _TEXT
    if seconds := _SECONDS_MARK.match(zeroed):
        zeroed = f" {seconds[2]}″" if seconds[2] else f"{seconds[1]}″"
    text = _PADDING.sub(lambda padding: " " * len(padding[0]), zeroed).rstrip()
    if not text:
        return _EMPTY
    if "0" not in text or len(text) > 2 * _LONGEST:
        return _TEXT
    return _number(text) or _moment(text) or _duration(text) or _TEXT


def kind_of(text: str) -> Kind:
    """The kind of a single cell."""
    return parse_format(re.sub("[1-9]", "0", text)).kind
