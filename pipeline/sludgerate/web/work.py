"""One experiment on the page: its files, its settings and their analysis. A change makes a new one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any, Self

import numpy as np

from sludgerate.analysis import Fitter
from sludgerate.errors import InputError
from sludgerate.ingest import read_log
from sludgerate.ingest.reader import proposes
from sludgerate.model import Analysis, Channel, Log, Progress
from sludgerate.settings.layout import Layout
from sludgerate.settings.loading import given, validated
from sludgerate.settings.schema import Experiment
from sludgerate.text import Text
from sludgerate.web.uploads import Upload, on_disk
from sludgerate.workflow.joining import ALL
from sludgerate.workflow.names import usual_name
from sludgerate.workflow.runner import refusing_faults, split

# The settings by which a fit is corrected by hand. They hold for one record only.
CORRECTIONS = frozenset({"cycle", "exclude_cycles", "exclude_min", "exclude_dates"})
LOGS_FOLDER, ATTACHMENTS_FOLDER = "raw", "tables"

_revisions = count(1)


@dataclass(frozen=True, eq=False)
class Work:
    """It has an `analysis` or, until its log has been understood, an `error`.

    A setting that names a file holds the `Upload` itself in `attachments`. The paths in `experiment`
    are those of the saved folder, and are never opened.
    """

    uploads: tuple[Upload, ...]
    experiment: Experiment
    attachments: Mapping[str, Upload]
    log: Log | None = None  # as read, with all that its file states
    analysis: Analysis | None = None
    error: InputError | None = None
    fitter: Fitter | None = None
    draft: Layout | None = None  # one that is being pointed out, while a block of it has no series yet
    revision: int = field(default_factory=lambda: next(_revisions))

    @classmethod
    def of(cls, uploads: Sequence[Upload], settings: Mapping[str, Any]) -> Self:
        """Validated, but not yet analysed. Empty settings are left out."""
        chosen = _without_empty(settings)
        attachments = {key: value for key, value in chosen.items() if isinstance(value, Upload)}
        paths = {key: f"{ATTACHMENTS_FOLDER}/{upload.name}" for key, upload in attachments.items()}
        files = [f"{LOGS_FOLDER}/{upload.name}" for upload in uploads]
        name = chosen.get("name") or usual_name(
            Experiment(files=(Path(files[0]),), select=chosen.get("select"))
        )
        experiment = validated(Experiment, chosen | paths | {"name": name, "files": files}, name)
        for key, path in named_files(experiment).items():
            if key not in attachments:
                raise missing_files(name, [path])
        return cls(tuple(uploads), experiment, attachments)

    @property
    def settings(self) -> dict[str, Any]:
        """What the user has set, in the form that `of` takes."""
        return _without_empty(given(self.experiment)) | dict(self.attachments)

    @property
    def layout(self) -> Layout | None:
        """The one by which it was read, or which its settings give."""
        return self.log.layout if self.log else self.experiment.layout

    def with_draft(self, draft: Layout | None) -> Self:
        return self if draft is self.draft else replace(self, draft=draft, revision=next(_revisions))

    def without_needless_layout(self) -> "Work":
        """A layout that would be proposed anyway only hides the doubts of that proposal."""
        if self.experiment.layout:
            with suppress(InputError), refusing_faults(self.experiment.name), on_disk(self.uploads) as paths:
                if proposes(paths, self.experiment):
                    return Work.of(self.uploads, self.settings | {"layout": None})
        return self

    @property
    def holds_several(self) -> bool:
        return self.error is not None and self.error.code == "several-experiments"

    @property
    def is_corrected(self) -> bool:
        return any(getattr(self.experiment, key) for key in CORRECTIONS)

    def attempted(self, earlier: "Work | None" = None, progress: Progress | None = None) -> Self:
        """With its analysis, or with the reason why it has none."""
        try:
            return self.analysed(earlier, progress)
        except InputError as error:
            return replace(self, error=error)

    def analysed(self, earlier: "Work | None" = None, progress: Progress | None = None) -> Self:
        """With its analysis. The costly fit of an `earlier` state is reused where the log is the same."""
        tables = dict(self.attachments)
        if self.experiment.lab_sheet:
            tables.setdefault("lab_file", self.uploads[0])
        with refusing_faults(self.experiment.name), on_disk(list(tables.values())) as attached:
            experiment = self.experiment.model_copy(update=dict(zip(tables, attached, strict=True)))
            log = self.log or (
                earlier.log if earlier and self._differs_by_corrections_only(earlier) else None
            )
            if log is None:
                with on_disk(self.uploads) as paths:
                    log = read_log(paths, experiment)
            # A copy, so that undoing the change brings back the earlier fit too.
            reusable = copy(earlier.fitter) if earlier and earlier.log and _same(log, earlier.log) else None
            fitter = reusable or Fitter(log)
            analysis = fitter.analyse(experiment, progress)
        saved_paths = analysis.experiment.model_copy(
            update={key: getattr(self.experiment, key) for key in tables}
        )
        return replace(self, log=log, analysis=replace(analysis, experiment=saved_paths), fitter=fitter)

    def parts(self) -> dict[str, "Work"]:
        """Its labelled experiments, read and named as by the commands, but not analysed."""
        of_one_label = {"select": None, "layout": None, "name": "", "lab_samples": ()}
        of_one_label |= dict.fromkeys(CORRECTIONS, ())
        whole = self.experiment.model_copy(update=of_one_label if self.experiment.select else {})
        shared = self.settings | dict.fromkeys((*CORRECTIONS, "layout") if self.experiment.select else ())
        try:
            with refusing_faults(self.experiment.name), on_disk(self.uploads) as paths:
                jobs = split(whole, paths)
        except InputError:
            return {}
        # Experiments that were joined for the sake of a correction must stay so when it is taken back.
        unlabelled = ALL if self.holds_several else None
        return {
            label: replace(
                Work.of(self.uploads, shared | {"name": job.experiment.name, "select": label}),
                log=job.log if isinstance(job.log, Log) else None,
            )
            for job in jobs
            if (label := job.experiment.select or unlabelled)
        }

    def changed(self, settings: Mapping[str, Any], progress: Progress | None = None) -> "Work":
        """Under these settings. Raises InputError where they would cost it its analysis."""
        wanted = Work.of(self.uploads, settings).with_draft(self.draft)
        if wanted.settings == self.settings:
            return self
        if not self.analysis:
            # A file may leave several doubts, and the answer to the first must not be lost.
            return wanted.attempted(self, progress)
        after = wanted.analysed(self, progress)
        if number := renumbered_cycle(self, after):
            raise InputError(
                self.experiment.name,
                Text("That would renumber the cycles, and cycle {cycle} has choices of yours.", cycle=number),
                Text("Return that cycle to automatic first, or exclude whole cycles instead."),
            )
        return after

    def _differs_by_corrections_only(self, other: "Work") -> bool:
        own, others = (work.experiment.model_dump(exclude=set(CORRECTIONS)) for work in (self, other))
        return own == others and (self.uploads, self.attachments) == (other.uploads, other.attachments)


def _without_empty(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if value not in (None, "", [], (), {})}


def named_files(experiment: Experiment) -> dict[str, Path]:
    """The settings that name a file beside the logs, such as a table of published rates."""
    return {key: value for key, value in experiment if isinstance(value, Path)}


def missing_files(source: str, paths: Sequence[Path]) -> InputError:
    """The refusal of a config that names files which were not added."""
    cause = Text("It names files that were not added: {files}.", files=[path.name for path in paths])
    return InputError(source, cause, Text("Drop config.toml and its files together, or their whole folder."))


def same_channel(one: Channel | None, other: Channel | None) -> bool:
    """Whether both have the same samples, or both are absent."""
    if one is None or other is None:
        return one is other
    return np.array_equal(one.minutes, other.minutes) and np.array_equal(one.values, other.values)


def _same(one: Log, other: Log) -> bool:
    roles = one.channels.keys() | other.channels.keys()
    return replace(one, channels={}) == replace(other, channels={}) and all(
        same_channel(one.channels.get(role), other.channels.get(role)) for role in roles
    )


def renumbered_cycle(before: Work, after: Work) -> int | None:
    """The first corrected cycle whose number now belongs to another part of the record, if there is one.

    Corrections are tied to a cycle's number, and must not slip when a cycle comes or goes.
    """
    old, new = before.experiment, after.experiment
    if not (before.analysis and after.analysis) or (old.cycle, old.exclude_cycles) != (
        new.cycle,
        new.exclude_cycles,
    ):
        return None
    for number in sorted({*new.exclude_cycles, *(fixed.number for fixed in new.cycle)}):
        was, now = before.analysis.cycle(number), after.analysis.cycle(number)
        if was and now and not now.start_min <= (was.start_min + was.end_min) / 2 <= now.end_min:
            return number
    return None
