"""Gives each result a folder that no other log's report is in, in this run or an earlier one."""

import hashlib
import json
import os
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path

from sludgerate.ingest.discovery import RESULTS
from sludgerate.settings.schema import Config, Experiment
from sludgerate.workflow.joining import ALL
from sludgerate.workflow.names import folder_name, labelled
from sludgerate.workflow.runner import Job

SOURCE_MARK = ".source"
_COMPARISON = "comparison"


def place_from(folder: Path, file: Path) -> str:
    """The path from a folder to a file, written with slashes."""
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # another drive
        return file.resolve().as_posix()


def source_mark(experiment: Experiment, out: Path) -> bytes:
    """Stands for where the logs are, and the label. Relative, so that the working folder can be moved."""
    source = labelled("\n".join(sorted(place_from(out, file) for file in experiment.files)), experiment)
    return hashlib.sha256(os.fsencode(source)).hexdigest().encode()


def report_folders(jobs: Sequence[Job], config: Config) -> list[Path]:
    """An experiment that the config names has that name. Any other is named after its file and label."""
    named = [
        *(entry.name for entry in config.experiment),
        *(j.experiment.name for j in jobs if j.planned.name),
    ]
    taken = {_COMPARISON, *(folder_name(name).casefold() for name in named if name)}

    def is_free(name: str, experiment: Experiment) -> bool:
        mark = config.out / name / SOURCE_MARK
        other_log = os.access(mark, os.R_OK) and mark.read_bytes() != source_mark(experiment, config.out)
        return name.casefold() not in taken and not other_log

    folders = []
    for job in jobs:
        name, experiment = folder_name(job.experiment.name), job.experiment
        if not job.planned.name:
            stem = folder_name(labelled(experiment.files[0].stem, experiment))
            numbered = (f"{stem}-{number}" for number in count(2))
            name = next(name for name in chain([stem], numbered) if is_free(name, experiment))
        taken.add(name.casefold())
        folders.append(config.out / name)
    return folders


def outdated_folders(
    jobs: Sequence[Job], folders: Sequence[Path], out: Path
) -> dict[frozenset[Path], list[Path]]:
    """For the files of each job, the earlier reports on them that lie outside this run's `folders`.

    A log that was one experiment may now be several, or the reverse. The report on another label is not
    outdated by a run that selects its labels.
    """
    # Where the file system ignores case, "Run" is written into an earlier "run".
    written = {folder.name.casefold() for folder in folders}
    others = [folder for folder in sorted(out.glob("*/")) if folder.name.casefold() not in written]
    earlier = {folder: found for folder in others if (found := _mark_and_label(folder))}
    labels = {label for _, label in earlier.values()}
    by_files: dict[frozenset[Path], list[Job]] = {}
    for job in jobs:
        by_files.setdefault(frozenset(job.experiment.files), []).append(job)
    outdated = {}
    for files, own in by_files.items():
        selects = all(job.planned.select not in (None, ALL) for job in own)
        replaced = {None, ALL, *(job.experiment.select for job in own)} if selects else labels
        marks = {source_mark(own[0].experiment.model_copy(update={"select": one}), out) for one in replaced}
        outdated[files] = [folder for folder, (mark, _) in earlier.items() if mark in marks]
    return outdated


def _mark_and_label(folder: Path) -> tuple[bytes, str | None] | None:
    try:
        label = json.loads((folder / RESULTS).read_bytes())["settings"].get("select")
        return (folder / SOURCE_MARK).read_bytes(), label and str(label)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None  # it holds no report of ours


def comparison_folder(config: Config) -> Path:
    """reports/comparison, unless an experiment has that name."""
    folder = config.out / _COMPARISON
    while (folder / RESULTS).exists():
        folder = folder.with_name(f"{folder.name}_")
    return folder
