"""The kinds of field. They work on settings as plain nested dicts, which the schema then validates."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime, time
from pathlib import Path
from typing import Any, ClassVar

from sludgerate.errors import InputError
from sludgerate.settings.numbers import number, readings
from sludgerate.settings.quantities import ANY_SIZE, BELOW_A_THOUSAND, SettingError, two_ways, typed_number
from sludgerate.text import Language, Text

Values = dict[str, Any]


def refusal(cause: Text, remedy: Text) -> InputError:
    """The refusal of typed text. It is shown beside its field, so it names no file."""
    return InputError("sludgerate", cause, remedy)


def as_text(value: Any, language: Language) -> str:
    """A value as the user would type it."""
    if isinstance(value, float):
        return language.number(value, ".10g")
    if isinstance(value, date | time):
        return re.sub(r"(:\d\d):00$", r"\1", value.isoformat().replace("T", " "))
    return "" if value is None else str(value)


def as_number(
    text: str, possible: tuple[float, float] = BELOW_A_THOUSAND, series: Sequence[str] = ()
) -> float:
    """Takes a decimal point or a decimal comma."""
    try:
        value = typed_number(text, possible, series)
    except SettingError as error:
        raise refusal(error.cause, error.remedy) from None
    if value is None:
        raise refusal(
            Text('"{value}" is not a number.', value=text), Text("Give a number, without its unit.")
        )
    return value


def as_date(text: str) -> date:
    """2026-03-31, or 31/3/2026. The field then shows the first form, so that a misreading is seen."""
    for form in ("%Y-%m-%d", "%d-%m-%Y"):
        with suppress(ValueError):
            return datetime.strptime(re.sub(r"[/.]", "-", text), form).date()
    raise refusal(Text('"{value}" is not a date.', value=text), Text("Write it as 2026-03-31 or 31/3/2026."))


@dataclass(frozen=True)
class Field:
    """A line of text that the schema reads as it is. `key` is the setting's path, with dots."""

    kind: ClassVar[str] = "text"

    key: str
    label: Text
    _: KW_ONLY
    unit: str = ""
    hint: Text | None = None
    default: float | None = None  # what holds while the field is empty
    suggestions: tuple[str, ...] = ()  # values to offer

    def value(self, values: Mapping[str, Any]) -> Any:
        """Its setting among these, or None."""
        value: Any = values
        for step in self.key.split("."):
            value = value.get(step) if isinstance(value, Mapping) else value
        return value

    def text(self, values: Mapping[str, Any], language: Language) -> str:
        """What the field shows of these settings."""
        return self.written(self.value(values), language)

    def settled(self, text: str, language: Language) -> str:
        """Text that was typed on a page in this language, so written that it means the same in any."""
        return text

    def applied(self, values: Mapping[str, Any], text: str) -> Values:
        """The settings with this text in the field. An empty field removes its setting."""
        return with_value(values, self.key, self.read(text) if text.strip() else None)

    def written(self, value: Any, language: Language) -> str:
        return as_text(value, language)

    def read(self, text: str) -> Any:
        return text.strip()


def with_value(values: Mapping[str, Any], key: str, value: Any) -> Values:
    """A copy with `value` at the dotted path `key`. None removes it, and any table that it leaves empty."""
    first, _, rest = key.partition(".")
    if rest:
        value = with_value(values.get(first) or {}, rest, value) or None
    return {name: kept for name, kept in {**values, first: value}.items() if kept is not None}


class NumberField(Field):
    """A number, with a decimal point or a decimal comma."""

    kind = "number"

    def read(self, text: str) -> Any:
        return as_number(text.strip())


class LargeNumberField(NumberField):
    """A number that may run into thousands, so that 1,000 has two meanings."""

    def allows(self, value: float) -> bool:
        return True

    def settled(self, text: str, language: Language) -> str:
        found = readings(text)
        if len(found) < 2:
            return text
        allowed = list(filter(self.allows, found)) or found[:1]
        value = number(text, possible=(min(allowed), max(allowed)), decimal=language.decimal_mark)
        # Many type Greek numbers on the English page, so the digits must agree: decimals seldom end in 0.
        if len(allowed) == 2 and (value == found[1]) != text.strip().endswith("0"):
            error = two_ways(text)
            raise refusal(error.cause, error.remedy)
        return f"{value:.4f}"

    def read(self, text: str) -> Any:
        return as_number(text.strip(), ANY_SIZE)


class DateField(Field):
    """A day, in the forms that `as_date` takes."""

    kind = "date"

    def read(self, text: str) -> Any:
        return as_date(text.strip())


class ListField(Field):
    """Names with commas between them."""

    def written(self, value: Any, language: Language) -> str:
        return ", ".join(value or ())

    def read(self, text: str) -> Any:
        return [name.strip() for name in text.split(",") if name.strip()]


@dataclass(frozen=True)
class TickField(Field):
    """A tick box, whose text is "true" or "false"."""

    kind = "tick"

    ticked: bool = False  # while it is not set

    def written(self, value: Any, language: Language) -> str:
        return str(self.ticked if value is None else value).lower()

    def read(self, text: str) -> Any:
        return None if (text == "true") == self.ticked else not self.ticked


@dataclass(frozen=True)
class ChoiceField(Field):
    """A list to choose from. The choice "" leaves the setting out, and otherwise the first is the default."""

    kind = "choice"

    choices: Mapping[str, Text] = field(default_factory=dict)

    def written(self, value: Any, language: Language) -> str:
        chosen = str(value).lower() if isinstance(value, bool) else str(value)
        return chosen if chosen in self.choices else ""


@dataclass(frozen=True)
class TableField(Field):
    """A small grid. Its text has a line for each row, and tabs between the cells."""

    kind = "table"

    columns: tuple[Text, ...] = ()

    def written(self, value: Any, language: Language) -> str:
        rows = self.rows(value) if value and not isinstance(value, Path) else []
        return "\n".join("\t".join(as_text(cell, language) for cell in row) for row in rows)

    def read(self, text: str) -> Any:
        rows = [[cell.strip() for cell in line.split("\t")] for line in text.splitlines() if line.strip()]
        return self.of_rows([[*row, *[""] * len(self.columns)][: len(self.columns)] for row in rows])

    def rows(self, value: Any) -> list[list[Any]]:
        raise NotImplementedError

    def of_rows(self, rows: list[list[str]]) -> Any:
        raise NotImplementedError


class FileField(Field):
    """A file that the user adds. Text can only remove it, so that the page never names a path."""

    kind = "file"

    def written(self, value: Any, language: Language) -> str:
        return value.name if isinstance(value, Path) else ""

    def read(self, text: str) -> Any:
        raise refusal(Text("A file cannot be typed."), Text("Choose it with the button."))


@dataclass(frozen=True)
class FieldGroup:
    """Fields under one heading. Without a heading they stay in view; with one they fold away."""

    title: Text | None
    fields: tuple[Field, ...]
    shareable: bool = True  # whether it makes sense to give all experiments the same values


def by_key(*groups: FieldGroup) -> dict[str, Field]:
    """The groups' fields, by the dotted path of their setting."""
    return {one.key: one for group in groups for one in group.fields}
