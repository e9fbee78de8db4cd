"""What every writer decides alike: numbering, alignment, and the text of a cell."""

import re
from collections import Counter
from collections.abc import Iterator

from sludgerate.report.blocks import Block, Cell, Document, Equation, Heading, Number, Picture, Table
from sludgerate.report.writers import equations
from sludgerate.text import Language

ACCENT = "#17466b"
TEXT_WIDTH_CM = 16.6  # A4 less its margins
_LONGEST_UNSPLIT_TABLE = 10  # rows; a longer one may run over to the next page
MISSING = "–"

# Control characters, lone surrogates and direction overrides: XML forbids them, or they hide text.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_NUMERIC = re.compile(r"[-−+<>≈≤≥(\[ ]*\d[\d\s.,;/·±%–−+×*†‡()\[\]-]*|[–—-]?")


def clean(text: str) -> str:
    """The text with each unprintable character replaced by a space."""
    return _UNPRINTABLE.sub(" ", text)


def cell_text(cell: Cell, language: Language) -> str:
    """A table cell as plain text."""
    if isinstance(cell, Number):
        return language.number(cell.value, f".{max(cell.decimals, 0)}f")
    return equations.plain(equations.parse(cell.source)) if isinstance(cell, Equation) else clean(cell)


def numeric_columns(table: Table) -> list[bool]:
    """For each column, whether it holds figures, and so is set flush right and never wrapped."""

    def is_figure(cell: Cell) -> bool:
        return isinstance(cell, Number) or (isinstance(cell, str) and bool(_NUMERIC.fullmatch(cell)))

    return [all(is_figure(row[column]) for row in table.rows) for column in range(len(table.header))]


def without_empty_columns(table: Table) -> Table:
    """The table without the columns in which every cell is missing."""
    used = [at for at in range(len(table.header)) if any(row[at] != MISSING for row in table.rows)]
    rows = tuple(tuple(row[at] for at in used) for row in table.rows)
    return Table(table.caption, tuple(table.header[at] for at in used), rows, table.note)


def may_split(table: Table) -> bool:
    """Whether the table may run over to the next page."""
    return len(table.rows) > _LONGEST_UNSPLIT_TABLE


def numbered(document: Document) -> Iterator[tuple[Block, str, str]]:
    """Each block with its label and number: ("Table", "2"), ("", "3.1") for a heading, or neither."""
    say = document.language.say
    counts: Counter[str] = Counter()
    sections: list[int] = []
    for block in document.blocks:
        if isinstance(block, Heading):
            sections = [*sections, *[0] * block.level][: block.level]
            sections[-1] += 1
            yield block, "", ".".join(map(str, sections))
        elif isinstance(block, Table | Picture):
            label = say("Table") if isinstance(block, Table) else say("Figure")
            counts[label] += 1
            yield block, label, str(counts[label])
        else:
            yield block, "", ""
