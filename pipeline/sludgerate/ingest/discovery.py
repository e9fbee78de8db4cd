"""Finds the logs in a folder, and the single-sensor files that belong together."""

import os
import re
import stat
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path, PurePosixPath

from sludgerate.errors import InputError
from sludgerate.ingest.files.archive import Archive
from sludgerate.ingest.files.containers import is_workbook, open_grids, read_bytes
from sludgerate.ingest.files.names import (
    OTHER_OUTPUTS,
    RESULTS,
    counting_order,
    is_hidden,
    is_log,
    visible_members,
)
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.reader import read_log
from sludgerate.ingest.tables.contents import read_series
from sludgerate.ingest.vocabulary.roles import CONDITIONS
from sludgerate.ingest.vocabulary.words import VESSEL, fold
from sludgerate.settings.schema import Role, Settings

__all__ = ["OTHER_OUTPUTS", "RESULTS", "find_logs", "pair_files", "skipped_files"]

_HEAD_BYTES = 8_000
_LARGEST_WORKBOOK_OPENED = 5_000_000
_VESSEL_NAME = re.compile(rf"(?:{VESSEL.pattern})[^\W\d]* ?(\d+|[a-z]\b)?")


def _is_hidden(path: Path) -> bool:
    try:
        attributes = getattr(path.stat(), "st_file_attributes", 0)
    except OSError:
        attributes = 0
    return is_hidden(path.name) or bool(attributes & stat.FILE_ATTRIBUTE_HIDDEN)


def _holds_results(folder: Path) -> bool:
    return any((folder / name).exists() for name in (RESULTS, *OTHER_OUTPUTS))


def _visible_files(folder: Path) -> list[Path]:
    """The files in a folder and its subfolders, without lock files, hidden files or folders of results."""
    found = []
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        folders[:] = [
            name for name in folders if not _is_hidden(here / name) and not _holds_results(here / name)
        ]
        found += [here / name for name in names if not _is_hidden(here / name)]
    return sorted(found, key=counting_order)


def _holds_other_logs(path: Path, unpacked: set[str]) -> bool:
    """Whether a file is a zip of logs that are not `unpacked` beside it, and not a saved piece of work."""
    try:
        names = Archive(str(path), read_bytes(path)).names if path.suffix.lower() == ".zip" else []
    except InputError:
        return False
    members = [PurePosixPath(name) for name in visible_members(names)]
    logs = {member.name for member in members if is_log(member)}
    return bool(logs - unpacked) and not any(member.suffix == ".toml" for member in members)


def find_logs(folder: Path) -> list[Path]:
    """The logs in a folder and its subfolders, without lock files, hidden files, notes or reports."""
    files = _visible_files(folder)
    unpacked = {path.name for path in files}
    return [path for path in files if is_log(path) or _holds_other_logs(path, unpacked)]


def skipped_files(folder: Path) -> list[Path]:
    """The files that a user sees in a folder and `find_logs` passes over, apart from settings."""
    logs = set(find_logs(folder))
    return [path for path in _visible_files(folder) if path not in logs and path.suffix != ".toml"]


@dataclass(frozen=True)
class _Sensor:
    path: Path
    role: Role
    start: datetime
    end: datetime
    vessel: str

    def goes_with(self, other: "_Sensor") -> bool:
        shared = min(self.end, other.end) - max(self.start, other.start)
        same_vessel = self.vessel == other.vessel or not (self.vessel and other.vessel)
        shorter = min(self.end - self.start, other.end - other.start)
        return self.path.parent == other.path.parent and same_vessel and shared >= shorter / 2


def _shows_several_sensors(path: Path, settings: Settings) -> bool:
    """Its first lines are enough to rule out an ordinary log."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if is_workbook(head):
        return path.stat().st_size > _LARGEST_WORKBOOK_OPENED
    grids, _ = open_grids(path, head, Settings(encoding=None, decimal=settings.decimal), Findings())
    return len({series.role for series in read_series(grids[0], Settings())} - {None, *CONDITIONS}) > 1


def _single_sensor(path: Path, settings: Settings) -> _Sensor | None:
    try:
        if _shows_several_sensors(path, settings):
            return None
        log = read_log([path], settings)
    except (InputError, OSError):
        return None
    roles = [role for role in log.channels if role not in CONDITIONS]
    if len(roles) != 1 or not log.started:
        return None
    vessel = _VESSEL_NAME.search(fold(log.channels[roles[0]].header)) or _VESSEL_NAME.search(fold(path.stem))
    return _Sensor(
        path,
        roles[0],
        log.started,
        log.started + timedelta(minutes=log.duration_min),
        vessel[0] if vessel else "",
    )


def _is_one_reactor(group: list[_Sensor]) -> bool:
    """Two files of one measurement may follow each other, but not run side by side."""
    return (
        len({sensor.role for sensor in group}) > 1
        and not any(
            one.role == other.role and one.goes_with(other)
            for at, one in enumerate(group)
            for other in group[:at]
        )
        and len({sensor.vessel for sensor in group} - {""}) < 2
    )


def pair_files(paths: Sequence[Path], settings: Settings) -> list[list[Path]]:
    """The paths as experiments: single-sensor files that cover the same time together, others alone."""
    # Each file holds only some of the named columns.
    timing = {role: name for role, name in settings.columns.items() if role in ("time", "date")}
    settings = settings.model_copy(update={"columns": timing, "layout": None})
    groups: list[list[_Sensor]] = []
    for path in dict.fromkeys(paths) if len(paths) > 1 else ():
        if sensor := _single_sensor(path, settings):
            linked = [
                group
                for group in groups
                if any(other.role != sensor.role and sensor.goes_with(other) for other in group)
            ]
            groups = [group for group in groups if group not in linked]
            groups.append([*(other for group in linked for other in group), sensor])
    leader = {sensor.path: group[0].path for group in groups if _is_one_reactor(group) for sensor in group}
    experiments: dict[Path, list[Path]] = {}
    for path in dict.fromkeys(paths):
        experiments.setdefault(leader.get(path, path), []).append(path)
    return list(experiments.values())
