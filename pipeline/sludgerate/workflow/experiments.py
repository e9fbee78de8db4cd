"""Decides what a command works on: the config's experiments, other logs in raw/, or the paths given."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sludgerate.errors import InputError
from sludgerate.ingest import find_logs, pair_files, read_logs
from sludgerate.ingest.discovery import skipped_files
from sludgerate.settings.loading import experiment_defaults, given, layered, validated
from sludgerate.settings.schema import Config, Experiment, Settings
from sludgerate.text import Text, language_codes
from sludgerate.workflow.names import BLANKS, blank_name

COMMAND_LINE = "sludgerate"  # stands for the file in an error about a flag


def plan(
    config: Config, paths: Sequence[Path], flags: Mapping[str, Any], merge: bool = False
) -> list[Experiment]:
    """The files to read, each set with its settings. Flags override the config.

    A path that the config lists keeps its entry's settings. A folder stands for the logs in it.
    """
    common = validated(Settings, layered(experiment_defaults(config), flags), COMMAND_LINE)
    files = _files(paths) if paths else logs_in(config.raw) if config.raw.is_dir() else []
    accessories = _accessories(config, common) - {path.resolve() for path in paths}
    files = [file for file in files if file.resolve() not in accessories]
    wanted = {file.resolve() for file in files}
    entries = [entry for entry in config.experiment if not paths or _resolved(entry) <= wanted]
    if merge and files:
        entries = [entry for entry in entries if _resolved(entry) == wanted]
    if flags.get("select"):
        entries = _selecting(entries, flags["select"])
    listed = {file for entry in entries for file in _resolved(entry)}
    others = [file for file in files if file.resolve() not in listed]
    groups = [others] if merge and others else pair_files(others, common)

    chosen = [layered(given(entry), flags) for entry in entries]
    chosen += [given(common) | {"files": group} for group in groups]
    if not chosen:
        raise InputError(
            str(paths[0] if paths else config.raw),
            Text("There is no log here."),
            Text(
                "Put your logs in this folder or name a file. sludgerate init makes a folder with examples."
            ),
        )
    return [validated(Experiment, values, COMMAND_LINE) for values in chosen]


def _resolved(entry: Experiment) -> set[Path]:
    return {file.resolve() for file in entry.files}


def _accessories(config: Config, common: Settings) -> set[Path]:
    """The tables of laboratory samples and of literature, which may lie among the logs."""
    settings = (config, common, *config.experiment)
    return {file.resolve() for each in settings for file in (each.lab_file, each.literature) if file}


def logs_in(folder: Path) -> list[Path]:
    """The logs in a folder, without the blank workbooks that `init` put there."""
    blanks = {(BLANKS, blank_name(code)) for code in language_codes()}
    return [file for file in find_logs(folder) if file.parts[-2:] not in blanks]


def _files(paths: Sequence[Path]) -> list[Path]:
    files = [file for path in paths for file in (logs_in(path) if path.is_dir() else [path])]
    return list({file.resolve(): file for file in files}.values())


def skipped(config: Config, paths: Sequence[Path]) -> list[Path]:
    """The files in the folders that `plan` looks through, which are neither logs nor named anywhere."""
    listed = {file for entry in config.experiment for file in _resolved(entry)}
    listed |= {path.resolve() for path in paths} | _accessories(config, config)
    folders = [path for path in paths or [config.raw] if path.is_dir()]
    return [file for folder in folders for file in skipped_files(folder) if file.resolve() not in listed]


def is_stored(file: Path) -> bool:
    """Whether the file is to hold earlier results, and not a log."""
    return file.suffix.lower() == ".json"


def _selecting(entries: list[Experiment], wanted: str) -> list[Experiment]:
    """The entries that hold for the label that a flag selects: its own, else that of its whole file."""

    def label(entry: Experiment) -> str | None:
        try:
            return next(iter(read_logs(entry.files, entry)))
        except InputError:
            return None

    labelled = [entry for entry in entries if entry.select or (entry.layout and entry.layout.label)]
    own = [entry for entry in labelled if label(entry) == label(entry.model_copy(update={"select": wanted}))]
    files = {entry.files for entry in own}
    return [entry for entry in entries if entry in own or not (entry in labelled or entry.files in files)]
