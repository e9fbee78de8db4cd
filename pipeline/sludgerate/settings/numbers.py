"""The one parser of the numbers that people type: in labels, settings, flags and forms.

A point and a comma are both decimal marks, and both group thousands. Only a number such as 1,000,
with one mark before exactly three digits, can be read in two ways.
"""

import re
from collections.abc import Sequence

# For use inside other patterns: digits in groups of three, or with one decimal mark.
NUMBER = r"(?:[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+(?:,\d+)?)(?!\d)|\d+(?:[.,]\d+)?)"

_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,3})?", re.IGNORECASE)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[.,'’\s])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?"
)
_ANY_SIZE = (float("-inf"), float("inf"))


def readings(text: str) -> list[float]:
    """What a text can stand for: no number, one, or two. Of two, the first takes its mark as decimal."""
    typed = text.strip().replace("−", "-")
    forms = [typed] if _PLAIN.fullmatch(typed) else []
    if grouped := _GROUPED.fullmatch(typed):
        forms.append(typed.replace(grouped["group"], ""))
    return [float(form.replace(",", ".")) for form in forms]


def decimal_mark(texts: Sequence[str]) -> str | None:
    """The decimal mark that some numbers show, as "0,5" does and "1,000" does not."""
    marks = {found[-1] for text in texts if len(readings(text)) == 1 and (found := _marks(text))}
    return marks.pop() if len(marks) == 1 else None


def _marks(text: str) -> list[str]:
    """The points and commas that occur once. One that occurs twice groups thousands."""
    return [mark for mark in re.findall("[.,]", text) if text.count(mark) == 1]


def number(
    text: str,
    *,
    decimal: str | None = None,
    possible: tuple[float, float] = _ANY_SIZE,
    series: Sequence[str] = (),
) -> float | None:
    """The number in a text. None if it holds none, or if nothing settles which of two it is.

    These settle a number such as 1,000, in this order:

    - `possible`, the range of the quantity: no θ is 1,072, and no sludge holds 2.600 mg/L.
    - The decimal mark of its neighbours in `series`, or else `decimal`, that of its file or form.
    - The order of `series`, which holds the text itself: 10, 100, 1,000 rise in only one reading.

    Failing those, a point is decimal unless it stands before a round hundred, as in 1.500.
    """
    found = readings(text)
    inside = [value for value in found if possible[0] <= value <= possible[1]]
    if len(found) < 2 or len(inside) < 2:
        return next(iter(inside or found), None)
    mark = "," if "," in text else "."
    if known := decimal_mark(series) or decimal:
        return found[known != mark]
    both = [own for own in map(readings, series) if own]
    rises = [(values := [own[side] for own in both]) == sorted(values) for side in (0, -1)]
    if rises[0] != rises[1]:
        return found[rises[1]]
    return found[0] if mark == "." and not text.strip().endswith("00") else None
