"""Files on disk, written whole or not at all, and the plain data formats."""

import csv
import hashlib
import io
import json
import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from sludgerate.errors import InputError
from sludgerate.text import Language, Text

FIGURES = "figures"
# The hashes of the figures and editable reports last written, which tell them from a user's own work.
LEDGER = ".sludgerate.json"
_EDITABLE = ("report.docx", "report.xlsx")


def json_bytes(data: Any) -> bytes:
    return (json.dumps(data, indent=1, allow_nan=False, ensure_ascii=False) + "\n").encode(errors="replace")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]], language: Language) -> bytes:
    """A table that Excel opens in that language: decimal commas come with semicolons."""

    def cell(value: Any) -> Any:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, float):
            return language.number(value, ".10g")
        if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
            return f"'{value}"  # or a spreadsheet would run it as a formula
        return value

    table = io.StringIO()
    writer = csv.writer(table, delimiter=";" if language.decimal_mark == "," else ",")
    writer.writerows([cell(value) for value in row] for row in (header, *rows))
    text = table.getvalue()
    # Excel needs the byte-order mark to see UTF-8; other readers are better off without it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def write_files(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Writes all of `files` (relative name: content) into `folder`, or changes nothing.

    Beside a report, the untouched figures of an earlier run are removed, and a Word or Excel
    report that was edited since is kept as report-edited-1.docx.
    """
    for name in files:
        _refuse_if_in_use(folder / name)
    try:
        changes: dict[str, bytes | None] = dict(files)
        if any(name.startswith(("report.", f"{FIGURES}/")) for name in files):
            changes = _housekeeping(folder, files) | changes
        folder.mkdir(parents=True, exist_ok=True)
        _apply(folder, changes)
    except OSError as error:
        raise _unwritable(folder, error) from None
    return [folder / name for name in files]


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        str(path),
        Text("It cannot be written ({reason}).", reason=error.strerror or type(error).__name__),
        Text(
            "Check that the disk has room and that you may write there, or choose another folder with --out."
        ),
    )


def _in_use(path: Path) -> InputError:
    return InputError(
        str(path),
        Text("It is open in another program, such as Excel or Word, or is read-only. Nothing was changed."),
        Text("Close it and run again."),
    )


def _refuse_if_in_use(path: Path) -> None:
    if os.path.isdir(path):  # noqa: PTH112  (Path.is_dir raises inside a folder that may not be read)
        raise InputError(str(path), Text("A folder has the name of this output."), Text("Rename the folder."))
    if not os.access(path, os.F_OK):
        return
    if not os.access(path, os.W_OK):
        raise _in_use(path)
    # Only Windows locks an open file. Elsewhere, Office and LibreOffice leave a marker beside it.
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.access(path.with_name(marker), os.F_OK):
            raise InputError(
                str(path),
                Text("It is open in Excel, Word or LibreOffice. Nothing was changed."),
                Text(
                    "Close it and run again. If it is closed, delete the hidden file {marker}.", marker=marker
                ),
            )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _housekeeping(folder: Path, files: Mapping[str, bytes]) -> dict[str, bytes | None]:
    """The further changes that a new report brings; None removes a file."""
    written: dict[str, Any] = {}
    with suppress(OSError, ValueError, TypeError):
        written = dict(json.loads((folder / LEDGER).read_bytes()))
    changes: dict[str, bytes | None] = {}
    for path in (folder / FIGURES).glob("*"):
        name = f"{FIGURES}/{path.name}"
        if name in written and path.is_file() and written[name] == _digest(path.read_bytes()):
            changes[name] = None
    for path in (folder / name for name in _EDITABLE if name in files):
        try:
            content = path.read_bytes() if path.exists() else None
        except PermissionError:
            raise _in_use(path) from None
        if content is not None and _digest(content) != written.get(path.name):
            names = (f"{path.stem}-edited-{number}{path.suffix}" for number in count(1))
            changes[next(name for name in names if not (folder / name).exists())] = content
    ledger = {name: written[name] for name in _EDITABLE if name in written}
    tracked = [name for name in files if name in _EDITABLE or name.startswith(f"{FIGURES}/")]
    return changes | {LEDGER: json_bytes(ledger | {name: _digest(files[name]) for name in tracked})}


def _apply(folder: Path, changes: Mapping[str, bytes | None]) -> None:
    """Stages the new files, swaps them in by renaming, and swaps back on any failure."""
    # Not mkdtemp: on Windows its owner-only permissions would travel with the files.
    staging = folder / f".writing-{os.urandom(6).hex()}"
    staging.mkdir()
    moves: list[tuple[Path, Path]] = []
    try:
        planned = []
        for index, (name, content) in enumerate(changes.items()):
            target, new = folder / name, staging / f"new-{index}"
            if target.exists():
                planned.append((target, staging / f"old-{index}"))
            if content is not None:
                target.parent.mkdir(parents=True, exist_ok=True)
                new.write_bytes(content)
                planned.append((new, target))
        for source, destination in planned:
            try:
                source.replace(destination)
            except PermissionError:
                raise _in_use(destination if source.parent == staging else source) from None
            moves.append((source, destination))
    except BaseException:
        # If this fails too, the staging folder stays, and the old files with it.
        for source, destination in reversed(moves):
            destination.replace(source)
        shutil.rmtree(staging, ignore_errors=True)
        raise
    shutil.rmtree(staging, ignore_errors=True)
