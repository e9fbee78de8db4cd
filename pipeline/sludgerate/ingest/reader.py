"""Reads files, or a DataFrame, into a Log for each experiment.

    bytes ─ files ─▶ grids ─ propose ─▶ Layout ─ follow ─▶ Log

A layout in the settings takes the place of the proposal.
"""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from sludgerate.errors import InputError
from sludgerate.ingest.files.containers import open_grids, read_bytes
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.files.workbook import frame_cells
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.follow.log import follow
from sludgerate.ingest.propose.experiment_choice import check_selected, several_experiments
from sludgerate.ingest.propose.proposal import Proposal
from sludgerate.ingest.vocabulary.words import fold
from sludgerate.model import Log, SourceFile
from sludgerate.settings.layout import Layout
from sludgerate.settings.schema import LAYOUT_HINTS, Settings
from sludgerate.text import Text

Source: TypeAlias = Sequence[Path] | pd.DataFrame

_FRAME = "DataFrame"


class Files:
    """The grids of some files, or of a DataFrame."""

    def __init__(self, source: Source, settings: Settings) -> None:
        self.findings, self._settings = Findings(), settings
        self.paths = [] if isinstance(source, pd.DataFrame) else [Path(path) for path in source]
        self.checksums: list[SourceFile] = []
        if isinstance(source, pd.DataFrame) and source.empty:
            raise InputError(_FRAME, Text("It is empty."), Text("Export or copy the log again."))
        if isinstance(source, pd.DataFrame):
            self.grids = [[Grid(_FRAME, _FRAME, frame_cells(source))]]
        elif source:
            self.grids = [self._opened(path) for path in self.paths]
        else:
            raise InputError("files", Text("No file is named."), Text("Name at least one log."))

    def _opened(self, path: Path) -> list[Grid]:
        content = read_bytes(path)
        self.checksums.append(SourceFile(path.name, hashlib.sha256(content).hexdigest()))
        grids, _ = open_grids(path, content, self._settings, self.findings)
        # The laboratory's samples calibrate the log, and are no part of it.
        lab_sheet = self._settings.lab_sheet
        return [grid for grid in grids if not (lab_sheet and fold(grid.sheet) == fold(lab_sheet))] or grids

    def grid(self, file: int, sheet: str) -> Grid:
        """A sheet of the file with that number, even a hidden one. Without a name, its first sheet."""
        if file > len(self.grids):
            cause = Text("The layout is for {count} files or more.", count=file)
            raise InputError(
                self.grids[0][0].source, cause, Text("Give all of them, in their order."), code="layout"
            )
        for grid in self.grids[file - 1]:
            if sheet in (grid.sheet, "") or not self.paths:
                return grid
        path, named = self.paths[file - 1], self._settings.model_copy(update={"sheet": sheet})
        return open_grids(path, read_bytes(path), named, Findings())[0][0]


def _proposed(files: Files, settings: Settings) -> dict[str, Log | InputError]:
    proposal = Proposal(files.grids, settings, files.findings)
    logs: dict[str, Log | InputError] = {}
    for each in proposal.experiments:
        findings = files.findings.copy()
        try:
            logs[each.name] = follow(proposal.layout(each, findings), files.grid, settings, findings)
        except InputError as error:
            logs[each.name] = error
    return logs


def _followed(source: Source, layout: Layout, settings: Settings) -> tuple[Files, Log]:
    decoding = {
        "encoding": settings.encoding or layout.encoding,
        "decimal": settings.decimal or layout.decimal,
    }
    files = Files(source, settings.model_copy(update=decoding | {"sheet": None}))
    check_selected(files.grids[0][0].source, layout.label, settings.select)
    files.findings.fact(Text("It was read by the layout in the settings."))
    hints = sorted(key for key in LAYOUT_HINTS if getattr(settings, key))
    if hints and not proposes(source, settings):
        text = Text("The layout was followed, so these settings were not used: {keys}.", keys=hints)
        files.findings.warn("layout-first", text, Text("Change the layout, or delete it to have them used."))
    return files, follow(layout.model_copy(update=decoding), files.grid, settings, files.findings)


def proposes(source: Source, settings: Settings) -> bool:
    """Whether the layout in the settings is the one that their other keys would lead to."""
    with suppress(InputError):
        proposed = read_log(source, settings.model_copy(update={"layout": None})).layout
        return bool(proposed and settings.layout and proposed.plain() == settings.layout.plain())
    return False


def read_logs(source: Source, settings: Settings) -> dict[str, Log | InputError]:
    """The experiments of some files or a DataFrame by label, in file order. A lone one has the label "".

    One of several that cannot be read has its error in its place. Any other fault raises InputError.
    """
    logs: dict[str, Log | InputError]
    if settings.layout:
        files, log = _followed(source, settings.layout, settings)
        logs = {log.label: log}
    else:
        logs = _proposed(files := Files(source, settings), settings)
    if len(logs) == 1 and isinstance(error := next(iter(logs.values())), InputError):
        raise error
    checksums = tuple(dict.fromkeys(files.checksums))
    return {
        label: replace(log, files=checksums) if isinstance(log, Log) else log for label, log in logs.items()
    }


def read_log(source: Source, settings: Settings) -> Log:
    """One experiment, from its files or from a DataFrame. Raises InputError where there are several."""
    first, *others = (logs := read_logs(source, settings)).values()
    if others or isinstance(first, InputError):
        raise several_experiments(_FRAME if isinstance(source, pd.DataFrame) else str(source[0]), list(logs))
    return first
