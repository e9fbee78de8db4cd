"""Plain tables with one header row."""

import hashlib
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sludgerate.errors import InputError
from sludgerate.model import Channel, Log, SourceFile
from sludgerate.settings import Role, Settings
from sludgerate.text import Text

MAX_FILE_BYTES = 200_000_000
_ROLES: dict[Role, str] = {
    "nh4": "nh4|ammoni",
    "no3": "no3|nitrate",
    "no2": "no2|nitrite",
    "do": r"\bdo\b",
    "aeration": "aeration|blower",
    "temperature": r"\btemp",
    "ph": r"\bph\b",
}


def find_logs(folder: Path) -> list[Path]:
    suffixes = (".csv", ".tsv", ".txt", ".par", ".xlsx", ".xlsm", ".xls", ".ods")
    return sorted(path for path in folder.glob("[!.~]*") if path.suffix.lower() in suffixes)


def pair_files(paths: Sequence[Path], settings: Settings) -> list[list[Path]]:
    return [[path] for path in paths]


def _frame(content: bytes) -> Any:
    if content.startswith((b"PK", b"\xd0\xcf")):
        return pd.read_excel(io.BytesIO(content), engine="calamine")
    lines = content.decode("latin-1").splitlines()
    separator = max("\t;,", key=lambda mark: min(line.count(mark) for line in lines[1:9]))
    text = "\n".join(line for line in lines if line.count(separator) >= lines[1].count(separator))
    text = text if separator == "," else text.replace(",", ".")
    return pd.read_csv(io.StringIO(text), sep=separator, header=None if text[0].isdigit() else 0)


def read_log(source: Sequence[Path] | pd.DataFrame, settings: Settings) -> Log:
    files: tuple[SourceFile, ...] = ()
    frame: Any = source
    if not isinstance(source, pd.DataFrame):
        content = source[0].read_bytes()
        files, frame = (SourceFile(source[0].name, hashlib.sha256(content).hexdigest()),), _frame(content)
    named = {
        role: frame.columns[name - 1] if isinstance(name, int) else name
        for role, name in settings.columns.items()
    }
    time = frame[named.pop("time", frame.columns[0])]
    started = None
    if time.dtype.kind in "if":
        unit = settings.time_unit or ("d" if time.iloc[0] > 20000 else "min")
        minutes = (time - time.iloc[0]).to_numpy() * {"s": 1 / 60, "min": 1.0, "h": 60.0, "d": 1440.0}[unit]
    else:
        time = pd.to_datetime(time)
        minutes, started = (time - time.iloc[0]).dt.total_seconds().to_numpy() / 60, time[0].to_pydatetime()
    channels = {}
    for role, pattern in _ROLES.items():
        found = [name for name in frame.columns if re.search(pattern, str(name).lower().replace("_", " "))]
        header = named.get(role) if named else next(iter(found), None)
        if header is not None:
            values = pd.to_numeric(frame[header], errors="coerce").to_numpy(dtype=float)
            kept = np.isfinite(values) & (np.diff(minutes, prepend=-1) > 0)
            channels[role] = Channel(minutes[kept], values[kept], str(header), int((~kept).sum()))
    if not channels:
        raise InputError(
            files[0].name if files else "DataFrame", Text("No column is known."), Text("Add it.")
        )
    return Log(channels, len(np.unique(minutes)), files, started)
