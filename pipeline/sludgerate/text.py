"""Sentences kept as data, and the languages that put them into words.

The English template is the gettext message id. The files in `locale/<code>/` translate it; the first
argument of every `Text(...)` and `.say(...)` must be a literal so that it can be extracted.
"""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

LOCALE = Path(__file__).parent / "locale"
# A list of more characters than this is cut to its first few items, so that no message fills the screen.
_LONGEST_LIST, _FEW_ITEMS = 600, 10


@dataclass(frozen=True, init=False)
class Text:
    """A template and its values. Values may be numbers, dates, users' text, lists or other Texts."""

    template: str
    values: dict[str, Any]

    def __init__(self, template: str, /, **values: Any) -> None:
        object.__setattr__(self, "template", template)
        object.__setattr__(self, "values", values)

    def __str__(self) -> str:
        return ENGLISH.words(self)


class Language(Formatter):
    """Translates templates and writes their numbers with the language's decimal mark."""

    def __init__(self, code: str, catalogue: dict[str, str], decimal_mark: str) -> None:
        self.code = code
        self.decimal_mark = decimal_mark
        self._catalogue = catalogue

    def say(self, template: str, /, **values: Any) -> str:
        """The translated template, with its values filled in."""
        return self.vformat(self._catalogue.get(template, template), (), values)

    def words(self, text: Text) -> str:
        """A Text as a sentence of this language."""
        return self.say(text.template, **text.values)

    def number(self, value: float, spec: str = "g") -> str:
        """`value` in a format spec such as ".2f"."""
        digits = format(value, spec)
        if not digits.strip("-0.%"):
            digits = digits.lstrip("-")
        return digits.replace(".", self.decimal_mark)

    def format_field(self, value: Any, format_spec: str) -> str:
        """One value of a template: a number, a date, a list or another Text."""
        if isinstance(value, Text):
            return self.words(value)
        if isinstance(value, float) or (isinstance(value, int) and format_spec):
            return self.number(value, format_spec or "g")
        if isinstance(value, list | tuple):
            # A comma cannot both separate numbers and mark their decimals.
            clash = self.decimal_mark == "," and any(isinstance(item, float) for item in value)
            items = [self.format_field(item, format_spec) for item in value]
            if isinstance(value, list) and len(items) > _FEW_ITEMS and sum(map(len, items)) > _LONGEST_LIST:
                items = [*items[:_FEW_ITEMS], f"… (+{len(items) - _FEW_ITEMS})"]
            return (" / " if clash else ", ").join(items)
        if isinstance(value, date) and not format_spec:
            return self._date(value)
        return format(value, format_spec)

    def _date(self, value: date) -> str:
        from babel.dates import format_date

        day = format_date(value, "d MMM y", locale=self.code)
        return f"{day} {value:%H:%M}" if isinstance(value, datetime) else day


ENGLISH = Language("en", {}, ".")


def language_codes() -> list[str]:
    """English, and each language that has a folder in locale/."""
    return ["en", *sorted(path.name for path in LOCALE.iterdir() if any(path.glob("*.po")))]


@cache
def language(code: str) -> Language:
    """The language of one of `language_codes`."""
    if code == "en":
        return ENGLISH
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol

    catalogue: dict[str, str] = {}
    for path in sorted((LOCALE / code).glob("*.po")):
        with path.open("rb") as file:
            catalogue |= {str(entry.id): str(entry.string) for entry in read_po(file) if entry.string}
    return Language(code, catalogue, get_decimal_symbol(code))
