"""Tells from a header what its column holds."""

import re
from functools import lru_cache

from sludgerate.ingest.vocabulary import words
from sludgerate.ingest.vocabulary.probes import role_of_model
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import is_unit, time_unit_in, unit_in
from sludgerate.ingest.vocabulary.words import fold, is_only, pattern, says
from sludgerate.settings.schema import Role

_LETTER_T = pattern(r"<[tθ]>")
_LONE_T = pattern(r"<[tθ](?!\w)")  # not T1, which numbers a tank
_ONLY_T = pattern(r"t ?\d?")
_SUBSTANCES: dict[Role, re.Pattern[str]] = {
    "nh4": words.AMMONIUM,
    "no3": words.NITRATE,
    "no2": words.NITRITE,
    "do": words.OXYGEN,
    "ph": words.PH,
}
# The letters for day, month and year: dd/mm/yyyy, TT.MM.JJ, ηη/μμ/εε, jj/mm/aaaa, gg/mm/aa, дд.мм.гг, MMDDYY.
_DAY, _MONTH, _YEAR, _MARK = "(d{1,2}|tt|ηη|jj|gg|дд)", "(m{1,2})", "(y{1,4}|(jj|εε|aa|гг){1,2})", "[-./ ]?"
_DATE_ORDERS = {
    "day-first": pattern(f"<{_DAY}{_MARK}{_MONTH}{_MARK}{_YEAR}>|<{_DAY}[./]{_MONTH}>"),
    "month-first": pattern(f"<{_MONTH}{_MARK}{_DAY}{_MARK}{_YEAR}>|<{_MONTH}[./]{_DAY}>"),
    "year-first": pattern(f"<{_YEAR}{_MARK}{_MONTH}{_MARK}{_DAY}>"),
}
_TOKEN = re.compile(r"[^\W_]+")


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    """The measurement that a header names, or None."""
    unit, written, header = unit_in(header), header.strip(), words.without_asides(header)
    if says(words.NOT_MEASURED, header):
        return None
    if says(words.TEMPERATURE, header) or (unit and unit.quantity in ("celsius", "fahrenheit")):
        return "temperature"
    counted = words.without_origin(header)  # the "minutes" of "Minutes since ammonium was added"
    if (says(words.TIME, header) or (is_unit(counted) and time_unit_in(counted))) and not unit:
        return None
    named = [role for role, name in _SUBSTANCES.items() if says(name, header)]
    if role := next(iter(named), None) or role_of_model(header):
        if says((words.STATUS, words.QUALITY_CODE, words.RATE), header):
            return None
        if "nh4" in named and {"no3", "no2"} & set(named):
            return None  # a sum or a title
        if says(_LONE_T, header) and not unit:
            return None  # T_DO: the temperature at that probe, or its time
        return role
    if says(words.AERATION, header) and not (unit and unit.quantity == "mass"):
        return "aeration"
    return "temperature" if written in ("T", "Τ", "Т", "θ", "Θ", "T (K)", "T°", "Tª", "Tº") else None


@lru_cache(maxsize=4096)
def names_time(header: str) -> bool:
    """Whether a header is that of a time or a date."""
    if words.is_other_than_time(header) or role_of(header) in NITROGEN:
        return False
    if unit_in(header) and not says(words.DATE, header):
        return False
    if says(words.TIME, header) or says(words.DATE, header) or is_only(_ONLY_T, header):
        return True
    own = words.without_origin(header)  # the "minutes" of "Minutes from air on"
    return bool(time_unit_in(header)) and (is_unit(own) or says(_LETTER_T, own) or own.isalpha())


def date_order_in(header: str) -> str | None:
    """The order of day, month and year that a header states, as in "Date (MM/DD/YYYY)"."""
    stated = [
        (match.start(), order) for order, form in _DATE_ORDERS.items() if (match := form.search(fold(header)))
    ]
    return min(stated)[1] if stated else None


def is_known(header: str) -> bool:
    """Whether a cell reads as the name of a column, and not as its unit."""
    return not is_unit(header) and bool(role_of(header) or names_time(header) or says(words.VALUE, header))


def is_generic(header: str) -> bool:
    """Whether a header leaves it to other cells to say what was measured."""
    return not header or is_unit(header) or (says(words.VALUE, header) and not role_of(header))


def likeness(wanted: str, header: str) -> int:
    """How well a name that the user typed fits a header: 0 not at all, 4 exactly."""
    if wanted.strip() == header.strip():
        return 4
    typed, written = _TOKEN.findall(fold(wanted)), _TOKEN.findall(fold(header))
    if not typed:
        return 0
    if typed == written:
        return 3
    if f" {' '.join(typed)} " in f" {' '.join(written)} ":
        return 2
    return int(set(typed) <= set(written))
