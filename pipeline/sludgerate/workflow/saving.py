"""Puts a report's files in their folder, and says what became of those that were there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from sludgerate.comparison.basis import listed
from sludgerate.report.output import write_results
from sludgerate.settings.schema import Format
from sludgerate.text import Text


@dataclass(frozen=True)
class Saved:
    """The reports that were written, and what the user must know of earlier files."""

    reports: list[Path]
    notices: list[Text]


def save(folder: Path, files: Mapping[str, bytes], outdated: Sequence[Path] = ()) -> Saved:
    """Writes all of `files` or none. Files that the user has edited are kept.

    `outdated` are other folders with earlier reports on the same log.
    """
    notices = [
        Text("The file that you had edited is kept as {file}.", file=str(kept))
        for kept in write_results(folder, files)
    ]
    reports = [folder / f"report.{suffix}" for suffix in get_args(Format)]
    notices += [
        Text("{file} is from an earlier run, and was not updated.", file=str(report))
        for report in reports
        if report.name not in files and report.exists()
    ]
    if outdated:
        text = Text(
            "From an earlier run on the same log, and not updated: {folders}. "
            "Delete what you no longer need, so that it is not taken for a new result.",
            folders=listed([str(other) for other in outdated]),
        )
        notices.append(text)
    return Saved([report for report in reports if report.name in files], notices)
