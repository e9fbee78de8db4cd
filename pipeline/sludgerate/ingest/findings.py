"""What the reader understood, left out and doubts, gathered for the user."""

import re
from collections.abc import Iterable
from copy import deepcopy
from typing import NamedTuple

from sludgerate.errors import InputError
from sludgerate.model import Note
from sludgerate.text import Text

_LONGEST_NAME = 60


def shortened(text: str) -> str:
    """A user's text on one line, cut to a length that fits a message."""
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def quoted(names: Iterable[str], most: int = 8) -> list[str]:
    """Users' names for a message: in quotes, each once, and not too many."""
    distinct = [f'"{shortened(name)}"' for name in dict.fromkeys(names)]
    return distinct if len(distinct) <= most else [*distinct[:most], "…"]


def column_name(header: str, position: int) -> Text:
    """A column as messages name it: its header, and its position from 1."""
    if not header:
        return Text("column {position}", position=position)
    return Text('"{header}" (column {position})', header=shortened(header), position=position)


def safe_in_a_shell(name: str) -> str:
    """A name without the signs that a shell acts on between double quotes. Its words still find it."""
    return " ".join(re.sub(r"""["“”„$%`!\\]""", " ", name).split())


def refusal(source: str, fault: Note) -> InputError:
    """A fault that stops the reading."""
    return InputError(source, fault.text, fault.advice or Text("Check the time column."), code=fault.code)


class Place(NamedTuple):
    """The file, and the sheet in a workbook, that a message is about."""

    file: str
    sheet: str = ""

    def __str__(self) -> str:
        return f"{self.file} [{self.sheet}]" if self.sheet else self.file


class Findings:
    """Says each thing once, with the places it holds for."""

    def __init__(self) -> None:
        self._facts: dict[str, tuple[Text, list[Place]]] = {}
        self._warnings: dict[str, Note] = {}

    def copy(self) -> "Findings":
        """A start for one of the experiments that these findings hold for."""
        return deepcopy(self)

    def fact(self, text: Text, place: Place | None = None) -> None:
        _, places = self._facts.setdefault(str(text), (text, []))
        if place:
            places.append(place)

    def warn(self, code: str, text: Text, advice: Text | None = None) -> None:
        self._warnings.setdefault(str(text), Note(code, text, advice))

    def facts(self, used: set[Place]) -> tuple[Text, ...]:
        """A fact names its places unless it holds for all that were used."""
        files = {Place(place.file) for _, places in self._facts.values() for place in places}

        def placed(text: Text, places: list[Place]) -> Text:
            if not places or set(places) in (used, files):
                return text
            names = (place.sheet if len(files) == 1 and place.sheet else str(place) for place in places)
            return Text("{places}: {fact}", places=quoted(names, 4), fact=text)

        return tuple(placed(text, places) for text, places in self._facts.values())

    def warnings(self) -> tuple[Note, ...]:
        return tuple(self._warnings.values())
