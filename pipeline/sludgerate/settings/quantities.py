"""Numbers, concentrations of solids and clock times, in the ways that users type them."""

import datetime
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sludgerate.settings.numbers import number, readings
from sludgerate.text import Text

# Activated sludge holds 1 to 6 g/L and a membrane reactor up to 20, so a number outside these
# bounds is in the other unit.
SOLIDS_G_L = (0.05, 50.0)
# These ranges only settle a number such as 1,720. Minutes, doses and volumes may run into thousands.
BELOW_A_THOUSAND = (0.0, 999.999)
ANY_SIZE = (0.0, math.inf)
_SOLIDS_MG_L = (100.0, 99_999.0)


class SettingError(ValueError):
    """A value that cannot be right; `config.validated` adds the file and the key."""

    def __init__(self, cause: Text, remedy: Text) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause, self.remedy = cause, remedy


def two_ways(text: str) -> SettingError:
    """The refusal of a number such as 1,000. It shows how to write each of its meanings."""
    text = text.strip()
    small = text.rstrip("0").rstrip(".,") if text.endswith("0") else f"{text}0"
    return SettingError(
        Text('"{value}" can be read in two ways.', value=text),
        Text(
            "Write {large} if the mark groups thousands, or {small} if it is a decimal mark.",
            large=format(readings(text)[1], ".0f"),
            small=small,
        ),
    )


def typed_number(text: str, possible: tuple[float, float], series: Sequence[str] = ()) -> float | None:
    """The number in a text, or None if it holds none. One that can be read in two ways is refused."""
    value = number(text, possible=possible, series=series)
    if value is None and readings(text):
        raise two_ways(text)
    return value


def _g_l(value: Any, remedy: Text) -> float:
    """2.6, "2,6", "2.6 g/L" or "2600 mg/L", in g/L."""
    typed = re.sub(r"\s|m?l?v?ss", "", str(value).lower()).replace("³", "3")
    digits = re.sub(r"(g/l|kg/m3|mg/l|g/m3|ppm)$", "", typed)
    in_mg = typed.removeprefix(digits) in ("mg/l", "g/m3", "ppm")
    amount = typed_number(digits, _SOLIDS_MG_L if in_mg else BELOW_A_THOUSAND)
    if amount is None:
        raise SettingError(Text('"{value}" is not a concentration.', value=str(value)), remedy)
    return amount / (1000 if in_mg else 1)


def solids_sd_g_l(value: Any) -> float:
    """The uncertainty of a sludge concentration, in g/L."""
    return _g_l(value, Text('Write it in g/L, such as 0.13, or with its unit, such as "130 mg/L".'))


def solids_g_l(value: Any) -> float:
    """A sludge concentration in g/L, refused where it must be in another unit."""
    remedy = Text('Write it in g/L, such as 2.6, or with its unit, such as "2600 mg/L".')
    grams = _g_l(value, remedy)
    if grams <= 0:
        raise SettingError(Text("It must be above zero, and is {value}.", value=str(value)), remedy)
    if not SOLIDS_G_L[0] <= grams <= SOLIDS_G_L[1]:
        raise SettingError(Text("{grams} g/L is not a possible sludge concentration.", grams=grams), remedy)
    return grams


def moment(value: Any) -> Any:
    """A time of day such as "9:35", or a date and time such as "2026-03-31 09:35"."""
    with suppress(ValueError):
        if isinstance(value, str) and ":" in value:
            written = re.sub(r"(?<![\d:])(\d:)", r"0\1", value.strip())
            value = (datetime.datetime if "-" in written else datetime.time).fromisoformat(written)
    if value is not None and not isinstance(value, datetime.datetime | datetime.time):
        raise SettingError(
            Text('"{value}" is not a time.', value=str(value)),
            Text('Write it as "10:35" or "2026-03-31 10:35", or give minutes as at_min.'),
        )
    return value
