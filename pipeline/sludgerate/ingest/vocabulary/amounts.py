"""Amounts in labels, such as "0.5 mg/L" and "20 °C", told apart from the unit of a column."""

import re
import unicodedata

from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.headers import role_of
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import basis_in, unit_in
from sludgerate.ingest.vocabulary.words import is_only, says
from sludgerate.settings.numbers import NUMBER, readings

UNIT = (
    r"(?:[mμuk]?g\s?(?:[A-Za-z]{1,3}\s?)?/\s?(?:lt?|m3)|[mμu]?mol/l|[mμu]M|pp[mb]|мг/л)(?![^\W\d])"
    r"|%|[°o]\s?C\b"
)
AMOUNT = re.compile(rf"(?<![\w.,])(?P<number>{NUMBER})\s?(?P<unit>{UNIT})|\bpH\s?{NUMBER}", re.IGNORECASE)
# A sheet's name cannot hold a slash, and a header for R or pandas has none.
_PER_LITRE = re.compile(
    r"(?<![^\W\d])([mμu]g|(?<![^\s(])g)(?:[ .·-]| ?(?:per|pro|par|por|ανά) )?lt?(?:\^?[-−]1)?(?![^\W\d])",
    re.I,
)
_LEVEL = re.compile(rf"\b(low|high|medium|no|half|double) (dose|load)\b|\bdose {NUMBER}", re.IGNORECASE)
_IN_UNIT = re.compile(r"(?<=g)\s?([A-Za-z]{1,3})\s?(?=/)")


def tidied(text: str) -> str:
    """A label with plain digits, spaces for underscores, and mg/L for mgL, mg_l and mg L⁻¹."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("_", " ")
    return _PER_LITRE.sub(r"\1/L", text)


def plain_numbers(text: str) -> str:
    """A text with "0,50" written as "0.5". A number that can be read in two ways stays as it is."""
    return re.sub(NUMBER, lambda own: f"{both[0]:g}" if len(both := readings(own[0])) == 1 else own[0], text)


def to_mg_l(written: str) -> tuple[float, str] | None:
    """The factor from a unit of mass to mg/L, with the substance that it names, as "mg Cu/L" does."""
    unit, named = unit_in(_IN_UNIT.sub("", written)), _IN_UNIT.search(written)
    return (unit.factor, named[1] if named else "") if unit and unit.quantity == "mass" else None


def is_dose(header: str, amount: re.Match[str]) -> bool:
    """In "NO3-N 5 mg/L Cu" the amount is a dose. In "NO3-N 2 mg/L" it is a probe's number and its unit."""
    before, after = header[: amount.start()], header[amount.end() :]
    rest, unit = f"{before} {after}", amount["unit"]
    if not unit or unit[-1] in "Cc" or unit_in(rest) or not rest.strip():
        return role_of(rest) in NITROGEN or not rest.strip()
    neighbours = [*before.split()[-1:], *after.strip(" )]").split()[:1]]
    named = (subjects.INHIBITOR, subjects.CARBON, subjects.DOSE, subjects.CONTROL)
    is_other = any(says(named, word) for word in neighbours) or any(
        not (role_of(word) or is_only(subjects.OF_QUANTITY, word) or says(words.VALUE, word))
        for word in after.strip(" )]").split()[:1]
    )
    counts = re.fullmatch("[1-4]", amount["number"]) and before.strip()[-1:] not in ("", "(", "[", "+")
    of_another = _IN_UNIT.search(unit) and not basis_in(unit)
    return role_of(rest) in (*NITROGEN, None) and bool(is_other or of_another or not counts)


def without_amounts(header: str) -> str:
    """A header without the dose or temperature of its experiment, which would pass for its unit."""
    text = tidied(header)
    rest = _LEVEL.sub(" ", AMOUNT.sub(lambda each: " " if is_dose(text, each) else each[0], text))
    return header if rest == text else rest.strip()
