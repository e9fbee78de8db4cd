"""A document as plain blocks, already in its language. Each writer turns these into one format.

Every string is plain text that writers must escape; only `Equation.source` is markup, and it never
holds users' text. Writers number the tables and figures.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sludgerate.text import Language

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Items:
    items: tuple[str, ...]
    numbered: bool = False
    answer_lines: int = 0  # room to write in under each item


@dataclass(frozen=True)
class Equation:
    r"""A displayed formula: Unicode text with \frac{a}{b}, x_{a}, x^{a} and \text{upright words}."""

    source: str


@dataclass(frozen=True)
class Number:
    """A table cell that stays a number in a spreadsheet."""

    value: float
    decimals: int


Cell = str | Number | Equation


@dataclass(frozen=True)
class Table:
    caption: str
    header: tuple[str, ...]  # a line break sets a unit under its name
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""  # small print under the table


@dataclass(frozen=True)
class Picture:
    name: str  # the stem of its PNG and SVG files
    caption: str
    figure: "Figure"


Block = Heading | Paragraph | Items | Equation | Table | Picture


@dataclass(frozen=True)
class Document:
    title: str
    details: tuple[tuple[str, str], ...]  # the title block, as label and value
    blocks: tuple[Block, ...]
    language: Language
