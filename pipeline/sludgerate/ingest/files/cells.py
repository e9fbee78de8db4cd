"""One column of cells, kept as places in the file's bytes.

A Python string for each cell would take five times as long and as much memory as all the rest of
the reading, so cells are compared, classified and turned into numbers as arrays of bytes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sludgerate.ingest.files.cell_kinds import ZEROED, CellFormat, Kind, kind_of, parse_format
from sludgerate.ingest.vocabulary.units import SECONDS
from sludgerate.model import Floats, Ints, Mask

Offsets = NDArray[np.int32]
Bytes = NDArray[np.uint8]
Members = slice | Ints
Reader = Callable[[str], NDArray[Any]]

PADDING = b"\0" * 8  # ends every buffer, so that eight bytes can be read from any cell's start
_LOW_BYTES = np.array([256**count - 1 for count in range(9)], np.uint64)
_SAMPLE = 2000


def _windows(buffer: bytes, dtype: str) -> NDArray[Any]:
    """`buffer` as an item of `dtype` at every byte."""
    return np.ndarray(len(buffer) - np.dtype(dtype).itemsize + 1, dtype, buffer, strides=(1,))


def _members(chosen: Mask) -> Members:
    """The indices where `chosen` is true; as a slice if they are consecutive, which is far quicker."""
    first, count = int(chosen.argmax()), np.count_nonzero(chosen)
    return slice(first, first + count) if chosen[first : first + count].all() else np.flatnonzero(chosen)


def _groups(keys: Offsets) -> Iterator[tuple[int, Members]]:
    changes = keys[1:][keys[1:] != keys[:-1]]
    for key in pd.unique(np.append(keys[:1], changes)).tolist():
        yield key, _members(keys == key)


def _numbered(joined: bytes, length: int) -> tuple[Ints, list[bytes]]:
    """A code for each text of `length`, and the distinct ones. Equal neighbours are looked up once."""
    if joined.startswith(memoryview(joined)[length:]):  # all are the same
        return np.zeros(1, np.intp), [joined[:length]]
    texts = np.frombuffer(joined, f"S{length}")
    heads = np.flatnonzero(np.append(True, texts[1:] != texts[:-1]))
    codes, distinct = pd.factorize(texts[heads].astype(object))
    return np.repeat(codes, np.diff(heads, append=len(texts))), distinct.tolist()


def _codes(buffer: bytes, starts: Offsets, lengths: Offsets) -> Ints | None:
    """The same code for cells with the same text; None where nearly all differ, as timestamps do."""
    sample = slice(len(starts) // 2, len(starts) // 2 + _SAMPLE)
    texts = {
        buffer[at : at + size]
        for at, size in zip(starts[sample].tolist(), lengths[sample].tolist(), strict=True)
    }
    if len(texts) > 0.9 * _SAMPLE and max(map(len, texts)) > 8:
        return None
    keys = _windows(buffer, "<u8")[starts]
    keys &= _LOW_BYTES.take(lengths, mode="clip")
    longer = np.flatnonzero(lengths > 8)
    for length, members in _groups(lengths[longer]):
        codes, _ = _numbered(_windows(buffer, f"S{length}")[starts[longer[members]]].tobytes(), length)
        keys[longer[members]] = (codes << 36) + (length << 8)  # no text starts with a zero byte
    return np.asarray(pd.factorize(keys, size_hint=_SAMPLE)[0])


def _digits(characters: Bytes, text: str, form: CellFormat, name: str) -> NDArray[Any]:
    """The number in one field of each text; a single 0 where the format has no such field."""
    positions = [len(text[:position].encode()) for position in form.digits.get(name, ())]
    value = np.zeros(len(characters) if positions else 1, np.int32 if len(positions) < 10 else float)
    for position in positions:
        value *= 10
        value += characters[:, position] & 15
    return value


class Cells:
    """A column of cells. Row `i` holds text number `codes[i]`, so a text that repeats is parsed once."""

    def __init__(self, buffer: bytes, starts: Offsets, lengths: Offsets) -> None:
        codes = _codes(buffer, starts, lengths)
        if codes is None:
            self.codes = np.arange(len(starts), dtype=np.int32)
        else:
            self.codes = codes.astype(np.int32)
            example = np.zeros(codes.max(initial=-1) + 1, np.int32)
            example[codes] = np.arange(len(codes), dtype=np.int32)
            starts, lengths = starts[example], lengths[example]
        self._buffer, self._starts, self._lengths = buffer, starts, lengths
        self.distinct = len(starts)
        self._zeroed = [""]
        self._format_codes = np.zeros(len(starts), np.int32)
        for length, members in _groups(lengths):
            if length:
                zeroed = _windows(buffer, f"S{length}")[starts[members]].tobytes().translate(ZEROED)
                format_codes, formats = _numbered(zeroed, length)
                self._format_codes[members] = format_codes + len(self._zeroed)
                self._zeroed += [form.decode(errors="replace") for form in formats]
        self._formats = [parse_format(zeroed) for zeroed in self._zeroed]
        kinds = np.array([form.kind for form in self._formats], np.uint8).take(self._format_codes)
        self.kinds: Bytes = kinds if codes is None else kinds.take(codes)
        self.moments: tuple[Floats, Floats, Floats] | None = None  # kept by `dates`, once read

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        """A column with these texts."""
        buffer = "\0".join(texts).encode(errors="replace") + PADDING
        ends = np.flatnonzero(np.frombuffer(buffer, np.uint8) == 0)[: len(texts)].astype(np.int32)
        lengths = np.diff(ends, prepend=np.int32(-1)) - 1
        return cls(buffer, ends - lengths, lengths)

    def _written(self, code: int) -> str:
        start = self._starts[code]
        text = self._buffer[start : start + self._lengths[code]].decode(errors="replace").strip(" \ufeff")
        return text[1:-1].replace('""', '"') if text.startswith('"') and text.endswith('"') else text

    def written(self, row: int) -> str:
        """The text of a cell, without the quotes around it."""
        return self._written(self.codes[row])

    def text(self, row: int) -> str:
        """The text of a cell, on one line and with single spaces."""
        return " ".join(self.written(row).split())

    def word(self, row: int) -> str:
        """The cell if it holds text, and not a number or a time."""
        return self.text(row) if self.kinds[row] == Kind.TEXT else ""

    def kinds_in(self, rows: Ints) -> Bytes:
        """The `Kind` of each of `rows`."""
        return pick(self.kinds, rows)

    def words(self, rows: Ints, most: int = 200) -> dict[str, int]:
        """The commonest texts in `rows`, with their counts."""
        counts = np.bincount(self.codes[rows[self.kinds_in(rows) == Kind.TEXT]])
        present = np.flatnonzero(counts)
        found: dict[str, int] = {}
        for code in present[np.argsort(-counts[present], kind="stable")[:most]]:
            text = " ".join(self._written(code).split())
            found[text] = found.get(text, 0) + int(counts[code])
        return found

    def where(self, rows: Ints, test: Callable[[str], bool]) -> Mask:
        """Which of `rows` hold a text that passes `test`."""
        codes = pick(self.codes, rows)
        written = pd.unique(codes[self.kinds_in(rows) == Kind.TEXT])
        return np.isin(codes, [code for code in written if test(self._written(code))])

    def among(self, rows: Ints, texts: Iterable[str]) -> Mask:
        """Which of `rows` hold one of these texts or numbers, in any case of letters."""
        codes, wanted = pick(self.codes, rows), {" ".join(text.split()).casefold() for text in texts}
        are_words = all(kind_of(text) <= Kind.TEXT for text in wanted)  # then no number need be looked at
        found = np.zeros(self.distinct, bool)
        for code in pd.unique(codes[self.kinds_in(rows) <= Kind.TEXT] if are_words else codes):
            found[code] = " ".join(self._written(code).split()).casefold() in wanted
        return found.take(codes)

    def texts(self, rows: Ints) -> list[str]:
        """What `rows` hold, each text once, in the order of the rows."""
        written = map(self._written, pd.unique(pick(self.codes, rows)))
        return list(dict.fromkeys(" ".join(text.split()) for text in written))

    def copied(self, rows: Ints, sources: Ints) -> "Cells":
        """A column in which each of `rows` has the text of its source row, or none where that is -1."""
        texts = np.full(len(self.codes), "", object)
        distinct, places = np.unique(sources, return_inverse=True)
        texts[rows] = np.array([self.written(row) if row >= 0 else "" for row in distinct], object)[places]
        return Cells.of(texts.tolist())

    def filled(self, rows: Ints) -> "Cells":
        """A column in which an empty cell among `rows` repeats the one above it."""
        return self.copied(rows, np.maximum.accumulate(np.where(self.kinds_in(rows), rows, -1)))

    def share(self, rows: Ints, kind: Kind) -> float:
        """The fraction of `rows` that hold a cell of this kind."""
        return np.count_nonzero(self.kinds_in(rows) == kind.value) / max(len(rows), 1)

    def formats(self, rows: Ints) -> list[CellFormat]:
        """The formats in a sample of `rows`, the commonest first."""
        counts = np.bincount(self._format_codes[self.codes[rows[:: len(rows) // _SAMPLE + 1]]])
        present = np.flatnonzero(counts)
        return [self._formats[code] for code in present[np.argsort(-counts[present], kind="stable")]]

    def time_units(self, rows: Ints) -> set[str]:
        """The units of time that the cells in `rows` carry."""
        if not any(form.time_units for form in self._formats):
            return set()
        present = np.unique(self._format_codes.take(pick(self.codes, rows)))
        return {unit for code in present for unit in self._formats[code].time_units}

    def seconds_per_unit(self, rows: Ints) -> Floats:
        """For a duration such as "10 min" or "1 h 05", the size of its first unit. NaN for other cells."""
        sizes = [SECONDS[form.time_units[0]] if form.time_units else np.nan for form in self._formats]
        return np.array(sizes).take(self._format_codes).take(pick(self.codes, rows))

    def by_format(self, *kinds: Kind) -> Iterator[tuple[CellFormat, Members, Reader]]:
        """Each format of these kinds, the codes of its texts, and a reader of its numeric fields."""
        for code, form in enumerate(self._formats):
            if form.kind in kinds:
                members = _members(self._format_codes == code)
                texts = _windows(self._buffer, f"S{len(self._zeroed[code].encode())}")[self._starts[members]]
                characters = texts.view(np.uint8).reshape(len(texts), -1)
                yield form, members, partial(_digits, characters, self._zeroed[code], form)

    @cached_property
    def _numbers(self) -> tuple[Floats, Bytes, Mask]:
        """Per text: its value, its decimal mark, and whether that mark could group thousands."""
        values = np.full(self.distinct, np.nan)
        marks, doubtful = np.zeros(len(values), np.uint8), np.zeros(len(values), bool)
        for form, members, read in self.by_format(Kind.NUMBER):
            whole, decimals = read("whole"), len(form.digits.get("fraction", ()))
            with np.errstate(over="ignore", invalid="ignore"):
                value = (whole * 10.0**decimals + read("fraction")) / 10.0**decimals
                if "exponent" in form.digits:
                    value *= 10.0 ** (read("exponent") * (-1 if "small" in form.parts else 1))
                for part, unit in enumerate(form.time_units[1:], 2):
                    value += read(f"part{part}") * SECONDS[unit] / SECONDS[form.time_units[0]]
            values[members] = -value if "minus" in form.parts else value
            marks[members] = ord(form.parts.get("mark", "\0"))
            if decimals == 3 and "exponent" not in form.digits and "group" not in form.parts:
                doubtful[members] = (whole > 0) & (whole < 1000)
        values[np.abs(values) > 1e100] = np.nan
        return values, marks, doubtful

    def numbers(self, rows: Ints, decimal: str | None = None) -> Floats:
        """The numbers in `rows`, and NaN for other cells.

        1,020 is a thousand and twenty only where no cell shows that mark to be decimal and the
        column runs more smoothly so, as in 900, 960, 1,020.
        """
        by_text, marks, doubtful = self._numbers
        codes = pick(self.codes, rows)
        values = by_text.take(codes)
        for mark in ".," if doubtful.any() else "":
            marked = marks == ord(mark)
            if (
                decimal == mark
                or not (marked & doubtful).any()
                or (not decimal and (marked & ~doubtful).take(codes).any())
            ):
                continue
            grouped = np.where((marked & doubtful).take(codes), np.round(values * 1000), values)
            if decimal or _roughness(grouped) < _roughness(values) - 1:
                values = grouped
        return values


def pick(array: NDArray[Any], rows: Ints) -> NDArray[Any]:
    """`array[rows]` for rising `rows`, without a copy where none is skipped."""
    unbroken = len(rows) and rows[-1] - rows[0] == len(rows) - 1
    return array[rows[0] : rows[-1] + 1] if unbroken else array[rows]


def _roughness(values: Floats) -> float:
    return float(np.abs(np.diff(np.log1p(np.abs(values[~np.isnan(values)])))).sum())
