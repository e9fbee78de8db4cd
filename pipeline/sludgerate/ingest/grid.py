"""The cells of a file or sheet, as columns of text. Every container is reduced to this."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sludgerate.ingest.findings import Place
from sludgerate.ingest.shapes import ZEROED, Kind, Shape, parse_shape
from sludgerate.model import Floats, Ints, Mask

_SAMPLE = 5000


def _digits(characters: NDArray[np.uint8], shape: Shape, name: str) -> Floats:
    value = np.zeros(len(characters))
    for position in shape.digits.get(name, ()):
        value *= 10
        value += characters[:, position] & 15
    return value


class Cells:
    """One column. Row `i` holds `texts[codes[i]]`, so a text that repeats is parsed once."""

    def __init__(self, texts: Sequence[str] | NDArray[Any]) -> None:
        self.texts = np.asarray(texts, dtype=object)
        if len(set(self.texts[:_SAMPLE])) > 0.9 * _SAMPLE:
            self.codes = np.arange(len(self.texts), dtype=np.int32)  # timestamps: nothing to gain
        else:
            codes, self.texts = pd.factorize(self.texts)
            self.codes = codes.astype(np.int32)
        zeroed = "\0".join(self.texts.tolist()).encode(errors="replace").translate(ZEROED).split(b"\0")
        shape_codes, shapes = pd.factorize(np.array(zeroed, dtype=object))
        self._shape_codes = shape_codes.astype(np.int32)
        self._shapes = [parse_shape(shape.decode()) for shape in shapes]
        kinds = np.array([shape.kind for shape in self._shapes], dtype=np.uint8)
        self.kinds: NDArray[np.uint8] = kinds[self._shape_codes][self.codes]
        self.moments: tuple[Floats, Floats, Floats] | None = None  # kept by `dates`, once read

    def text(self, row: int) -> str:
        return " ".join(self.texts[self.codes[row]].split()).strip('"\ufeff')

    def word(self, row: int) -> str:
        """The cell if it holds text, and not a number or a time."""
        return self.text(row) if self.kinds[row] == Kind.TEXT else ""

    def words(self, rows: Ints, most: int = 200) -> dict[str, int]:
        """The commonest texts in `rows`, with their counts."""
        rows = rows[self.kinds[rows] == Kind.TEXT]
        _, first, counts = np.unique(self.codes[rows], return_index=True, return_counts=True)
        found: dict[str, int] = {}
        for at in np.argsort(-counts, kind="stable")[:most]:
            text = self.text(rows[first[at]])
            found[text] = found.get(text, 0) + int(counts[at])
        return found

    def where(self, rows: Ints, test: Callable[[str], bool]) -> Mask:
        """Which of `rows` hold a text that passes `test`."""
        codes = self.codes[rows]
        written = np.unique(codes[self.kinds[rows] == Kind.TEXT])
        return np.isin(codes, [code for code in written if test(self.texts[code])])

    def share(self, rows: Ints, *kinds: Kind) -> float:
        counts = np.bincount(self.kinds[rows], minlength=len(Kind))
        return float(counts[list(kinds)].sum() / max(len(rows), 1))

    def shapes(self, rows: Ints) -> list[Shape]:
        """The shapes in `rows`, the commonest first."""
        counts = np.bincount(self._shape_codes[self.codes[rows]])
        present = np.flatnonzero(counts)
        return [self._shapes[code] for code in present[np.argsort(-counts[present], kind="stable")]]

    def by_shape(self, *kinds: Kind) -> Iterator[tuple[Shape, Ints, Callable[[str], Floats]]]:
        """Each shape of these kinds, its indices in `texts`, and a reader of its numeric fields."""
        for code, shape in enumerate(self._shapes):
            if shape.kind in kinds:
                members = np.flatnonzero(self._shape_codes == code)
                joined = "".join(self.texts[members].tolist()).encode("ascii", "replace")
                characters = np.frombuffer(joined, np.uint8).reshape(len(members), -1)
                yield shape, members, partial(_digits, characters, shape)

    @cached_property
    def _numbers(self) -> tuple[Floats, NDArray[np.uint8], Mask]:
        """Per text: its value, its decimal mark, and whether that mark could group thousands."""
        values = np.full(len(self.texts), np.nan)
        marks, doubtful = np.zeros(len(values), np.uint8), np.zeros(len(values), bool)
        for shape, members, read in self.by_shape(Kind.NUMBER):
            whole, decimals = read("whole"), len(shape.digits.get("fraction", ()))
            with np.errstate(over="ignore", invalid="ignore"):
                value = (whole * 10.0**decimals + read("fraction")) / 10.0**decimals
                if "exponent" in shape.digits:
                    value *= 10 ** (read("exponent") * (-1 if "small" in shape.parts else 1))
            values[members] = -value if "minus" in shape.parts else value
            marks[members] = ord(shape.parts.get("mark", "\0"))
            if decimals == 3 and "exponent" not in shape.digits and "group" not in shape.parts:
                doubtful[members] = (whole > 0) & (whole < 1000)
        values[np.isinf(values)] = np.nan
        return values, marks, doubtful

    def numbers(self, rows: Ints, decimal: str | None = None) -> Floats:
        """The numbers in `rows`, and NaN for other cells.

        1,020 is a thousand and twenty only where no cell shows that mark to be decimal and the
        column runs more smoothly so, as in 900, 960, 1,020.
        """
        values, marks, doubtful = (array[self.codes[rows]] for array in self._numbers)
        for mark in ".," if doubtful.any() else "":
            marked = marks == ord(mark)
            grouped = np.where(marked & doubtful, np.round(values.clip(-1e3, 1e3) * 1000), values)
            if decimal:
                values = values if decimal == mark else grouped
            elif doubtful[marked].all() and _roughness(grouped) < _roughness(values) - 1:
                values = grouped
        return np.asarray(values, dtype=float)


def _roughness(values: Floats) -> float:
    return float(np.abs(np.diff(np.log1p(np.abs(values[~np.isnan(values)])))).sum())


@dataclass(frozen=True, eq=False)
class Grid:
    source: str  # the file, as messages name it
    name: str  # the file without its folder
    columns: list[Cells]
    sheet: str = ""  # empty where the file has only one
    separator: str = ""
    turned: bool = False  # rows and columns have been exchanged

    @property
    def height(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    @property
    def place(self) -> Place:
        return Place(self.name, self.sheet)

    @cached_property
    def rows_with_text(self) -> Ints:
        found = np.zeros(self.height, bool)
        for cells in self.columns:
            found |= cells.kinds == Kind.TEXT
        return np.flatnonzero(found)

    def row(self, row: int) -> list[str]:
        return [cells.text(row) for cells in self.columns]

    def transposed(self) -> "Grid":
        columns = [Cells(self.row(row)) for row in range(self.height)]
        return Grid(self.source, self.name, columns, self.sheet, turned=True)
