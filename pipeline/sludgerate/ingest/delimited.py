"""Splits text into cells."""

import csv
import io
import re
from collections import Counter

import numpy as np
import pandas as pd

from sludgerate.ingest.grid import Cells
from sludgerate.ingest.limits import check_extent
from sludgerate.ingest.shapes import Kind, kind_of
from sludgerate.ingest.units import is_unit

SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_DECLARED = re.compile(rb'\s*"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_SAMPLE_BYTES = 6000
# Between spaces, a quoted text, a date with its time and a name with its bracketed unit are one cell.
_SPACED_CELL = re.compile(
    r'"[^"]*"|(?:date\s+time|(?:\d+[-./]\d+[-./]\d+\s+)?\d+:[\d:.,]+(?:\s[apπμ]\.?[mμ]\b\.?)?(?!\S)|\S+)'
    r"(?:\s[(\[][^)\]]*[)\]])?",
    re.IGNORECASE,
)


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return _SPACED_CELL.findall(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _separator(content: bytes, decimal: str | None) -> str:
    """The separator that leaves the most characters in cells that are numbers or times."""
    lines: list[str] = []
    for start in {0, len(content) // 3, 2 * len(content) // 3}:
        lines += content[start : start + _SAMPLE_BYTES].decode(errors="replace").split("\n")[bool(start) : 30]

    def merit(separator: str) -> float:
        rows = [cells for line in lines if len(cells := _split(line, separator)) > 1]
        readable = sum(len(cell) + 1 for cells in rows for cell in cells if kind_of(cell) > Kind.TEXT)
        doubt = 0.7 if separator in (SPACES, decimal) else 1
        return readable * doubt + len(rows) * doubt / 100

    return max(_SEPARATORS, key=merit)


def _spaces_to_tabs(content: bytes) -> bytes:
    lines = content.decode().split("\n")
    rows = [_split(line, SPACES) for line in lines]
    width = Counter(len(cells) for cells in rows if cells).most_common(1)[0][0]
    for number, cells in enumerate(rows):
        if not cells or len(cells) == width:
            continue
        if kind_of(cells[0]) == Kind.TEXT:  # a header whose names hold spaces
            aligned = re.split(r"\s{2,}", lines[number].strip())
            rows[number] = aligned if len(aligned) == width else _joined_with_units(cells, width)
        elif len(cells) < width:  # there is no telling which cell is missing
            rows[number] = cells[:1]
    return "\n".join("\t".join(cell.replace("\t", " ") for cell in cells) for cells in rows).encode()


def _joined_with_units(cells: list[str], width: int) -> list[str]:
    names = cells[:1]
    for cell in cells[1:]:
        if is_unit(cell):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    # Names that cannot be matched with the columns must not land over the wrong ones.
    return names if len(names) == width else [" ".join(cells)]


def _width(content: bytes, separator: str) -> int:
    characters = np.frombuffer(content, np.uint8)
    widest = 0
    start = 0
    while start < len(content):
        end = content.find(b"\n", start + 4_000_000) + 1 or len(content)
        block = characters[start:end]
        marks = np.flatnonzero(block == ord(separator))
        before_line_end = np.searchsorted(marks, np.flatnonzero(block == ord("\n")))
        widest = max(widest, int(np.diff(before_line_end, prepend=0, append=len(marks)).max()))
        start = end
    return widest + 1


def _read(content: bytes, separator: str, width: int, quoting: int) -> pd.DataFrame:
    # The first line sets the width for pandas, and a title is narrower than the table.
    widest_line = separator.encode() * (width - 1) + b" \n"
    return pd.read_csv(
        io.BytesIO(widest_line + content),
        sep=separator,
        header=None,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        quoting=quoting,
    ).iloc[1:]


def _swallowed_rows(frame: pd.DataFrame, separator: str) -> bool:
    """Whether a stray quote, as in 5" pipe, has drawn rows of data into one cell."""
    data_line = re.compile(rf"\n\d[^\n]*{re.escape(separator)}")
    return any(data_line.search("\0".join(frame[column].tolist())) for column in frame)


def split_cells(source: str, content: bytes, decimal: str | None) -> tuple[list[Cells], str]:
    """The columns of UTF-8 text, and its separator."""
    lines = content.count(b"\n") + (not content.endswith(b"\n"))
    check_extent(source, lines, 1)
    if (declared := _DECLARED.match(content)) and declared[1].isascii() and declared[1] != b'"':
        found = declared[1].decode()
        content = b"\n" * declared[0].count(b"\n") + content[declared.end() :]
    else:
        found = _separator(content, decimal)
    if not content.strip():
        return [], found
    content, separator = (_spaces_to_tabs(content), "\t") if found == SPACES else (content, found)
    width = _width(content, separator)
    check_extent(source, lines, width)
    try:
        # Line breaks inside quotes make a row wider than any of its lines.
        frame = _read(content, separator, width + 20 * _breaks_in_quotes(content), csv.QUOTE_MINIMAL)
        sound = len(frame) >= lines or not _swallowed_rows(frame, separator)
    except pd.errors.ParserError:
        sound = False
    if not sound:
        frame = _read(content, separator, width, csv.QUOTE_NONE)
    columns = [Cells(frame.pop(column).to_numpy()) for column in list(frame)]
    while columns and not columns[-1].kinds.any():
        columns.pop()
    return columns, found


def _breaks_in_quotes(content: bytes) -> bool:
    return any(line.count(b'"') % 2 for line in content[:_SAMPLE_BYTES].split(b"\n")[:-1])
