"""The work of each browser tab, kept apart under a token that only that tab knows."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count
from threading import Lock, Timer

from sludgerate.errors import InputError
from sludgerate.ingest import MAX_FILE_BYTES
from sludgerate.text import Text
from sludgerate.web.history import History, Project, UndoStep
from sludgerate.web.uploads import Upload
from sludgerate.web.work import Work

MAX_TAB_FILES = 200
MAX_TAB_BYTES = 2 * MAX_FILE_BYTES
# A tab that is left may be reloading, or may be opened again from the browser's history.
KEPT_AFTER_LEAVING_S = 600.0


def check_room(files: int, size_bytes: int) -> None:
    """Refuses more than a tab may hold."""
    if files > MAX_TAB_FILES or size_bytes > MAX_TAB_BYTES:
        cause = Text(
            "A page holds at most {count} files and {size:.0f} MB.",
            count=MAX_TAB_FILES,
            size=MAX_TAB_BYTES / 1e6,
        )
        raise InputError("sludgerate", cause, Text("Remove some experiments, or use sludgerate analyse."))


def uploads_of(works: Sequence[Work]) -> list[Upload]:
    """Each file once, though several experiments may share it."""
    return list(dict.fromkeys(one for work in works for one in (*work.uploads, *work.attachments.values())))


class Tab:
    """One browser tab: its history, the project as last saved, and one change at a time."""

    def __init__(self) -> None:
        self.history = History()
        self.saved = self.history.project
        self.progress: float | None = None  # of the running change, from 0 to 1, where it is known
        self._keys = count(1)
        self._lock = Lock()

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def uploads(self) -> list[Upload]:
        return uploads_of(list(self.project.works.values()))

    @property
    def has_unsaved_work(self) -> bool:
        return self.project is not self.saved and bool(self.project.works or self.project.plant)

    @contextmanager
    def changing(self) -> Iterator[None]:
        """One change at a time."""
        with self._lock:
            try:
                yield
            finally:
                self.progress = None

    def advance(self, done: int, total: int, part: int = 0, parts: int = 1) -> None:
        self.progress = (part + done / max(total, 1)) / parts

    def analysed(self, works: Sequence[Work]) -> dict[int, Work]:
        """New experiments under keys of their own. One that is refused is kept, with its error."""
        uploads = uploads_of([*self.project.works.values(), *works])
        check_room(len(uploads), sum(len(upload.content) for upload in uploads))
        tried = [
            work.attempted(None, partial(self.advance, part=part, parts=len(works)))
            for part, work in enumerate(works)
        ]
        # A label that a config gives settings of its own is not repeated with the rest of its file.
        own = {(work.uploads, work.log.label) for work in tried if work.log}
        added = [
            part
            for work in tried
            for part in self._split(work)
            if part is work or (part.uploads, part.experiment.select) not in own
        ]
        return {next(self._keys): work for work in added}

    def _split(self, work: Work) -> list[Work]:
        """One for each label, where its file holds several experiments."""
        parts = list(work.parts().values()) if work.holds_several else []
        return [
            one.attempted(None, partial(self.advance, part=part, parts=len(parts)))
            for part, one in enumerate(parts)
        ] or [work]

    def add(self, works: Sequence[Work]) -> list[int]:
        """Analyses new experiments, and returns their keys."""
        added = self.analysed(works)
        self.history.record(addition(added), replace(self.project, works={**self.project.works, **added}))
        return list(added)

    def change_work(self, key: int, work: Work, change: UndoStep, further: Work | None = None) -> None:
        """Puts `work` in place of an experiment. Adds `further`, and its parts if it is now several."""
        old, (first, *added) = self.project.works[key], self._split(work)
        project = self.project.with_work(key, first)
        if old.uploads != work.uploads:
            # New cells also reach the other parts of the same log, and a new label is a new experiment.
            for other_key, other in project.works.items():
                if other.uploads == old.uploads:
                    renewed = Work.of(work.uploads, other.settings)
                    project = project.with_work(other_key, renewed.attempted(other))
            if old.experiment.select:
                known, labelled = old.parts(), work.parts()
                added = [part.attempted() for label, part in labelled.items() if label not in known]
        for part in filter(None, [*added, further]):
            project = project.with_work(next(self._keys), part)
        self.history.record(change, project)


def addition(added: dict[int, Work]) -> UndoStep:
    """The step of Undo for adding these experiments."""
    names = [work.experiment.name for work in added.values()]
    what = (
        Text("adding {name}", name=names[0])
        if len(names) == 1
        else Text("adding {count} experiments", count=len(names))
    )
    return UndoStep(what, experiment=next(iter(added), None))


class Tabs:
    """The open tabs, by token."""

    def __init__(self) -> None:
        self._tabs: dict[str, Tab] = {}

    def open(self, earlier_token: str | None = None) -> str:
        """A new token, for the work of an earlier one if that is still here. The earlier one ends."""
        token = secrets.token_urlsafe(24)
        self._tabs[token] = self._tabs.pop(earlier_token or "", Tab())
        return token

    def get(self, token: str) -> Tab | None:
        return self._tabs.get(token)

    def leave(self, token: str) -> None:
        timer = Timer(KEPT_AFTER_LEAVING_S, self._tabs.pop, (token, None))
        timer.daemon = True
        timer.start()
