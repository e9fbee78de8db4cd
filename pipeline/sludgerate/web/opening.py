"""Turns dropped files into work: logs, a saved zip, a config.toml with its logs, a plant file.

A path in an uploaded config is only ever looked up among the uploaded files, never on the disk.
"""

import posixpath
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

from sludgerate.errors import InputError
from sludgerate.ingest import find_logs, pair_files
from sludgerate.ingest.discovery import OTHER_OUTPUTS, RESULTS
from sludgerate.ingest.files.archive import ZIP, Archive
from sludgerate.settings.loading import CONFIG_NAME, config_from, experiment_defaults, given, parse_toml
from sludgerate.settings.schema import Config, Experiment, Settings
from sludgerate.text import Text
from sludgerate.web.forms.plant import opened_plant
from sludgerate.web.history import UndoStep
from sludgerate.web.saving import PAGE_NAME
from sludgerate.web.tabs import Tab, addition, check_room
from sludgerate.web.uploads import Upload, free_name, on_disk, received
from sludgerate.web.work import Work, missing_files, named_files

SentFile = tuple[str, bytes]  # a name, with its folders if a folder was dropped, and the content


@dataclass
class Opened:
    """What a drop brought."""

    keys: list[int] = field(default_factory=list)
    has_plant: bool = False
    lang: str | None = None  # that of a config, if it states one
    missing: list[InputError] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # files of a folder that are no logs


def open_files(tab: Tab, sent: Sequence[SentFile], merge: bool) -> Opened:
    """Adds the files to the tab's work, as one change. `merge` joins the logs into one experiment."""
    drop, before = _Drop(sent, tab.uploads), tab.project
    project, config, rates_from = before, None, None
    works: list[Work] = []
    for path in drop.settings_files():
        values = parse_toml(drop.content(path), path.name)
        if values.keys() & {"method", "flow"}:
            project = replace(project, plant=opened_plant(values, path.name))
            drop.opened.has_plant = True
        elif path.name == PAGE_NAME:
            rates_from = values.pop("rates_from", None)
            works += drop.listed(config_from(values, path.name, Path(path.parent)), path.name)
        else:
            config = config_from(values, path.name, Path(path.parent))
            works += drop.listed(config, path.name)
            if "report" in values:
                project = replace(project, report=config.report)
                drop.opened.lang = given(config.report).get("lang")
    works += drop.others(config, merge)
    if not works and not drop.opened.has_plant:
        nothing = InputError(
            sent[0][0], Text("There is no log here."), Text("Add it together with its logs.")
        )
        raise next(iter(drop.opened.missing), nothing)

    # A config that is dropped after its logs gives them its settings.
    kept = {key: work for key, work in before.works.items() if not drop.reused.issuperset(work.uploads)}
    added = tab.analysed(_named_apart(works, kept))
    project = replace(project, works=kept | added)
    if isinstance(rates_from, int) and 0 <= rates_from <= len(added):
        project = replace(project, rates_from=[0, *added][rates_from])
    tab.history.record(
        addition(added) if added else UndoStep(Text("opening {name}", name=sent[0][0])), project
    )
    if config and not (before.works or before.plant):
        tab.saved = project
    return replace(drop.opened, keys=list(added))


def _named_apart(works: Sequence[Work], others: Mapping[int, Work]) -> list[Work]:
    taken = {work.experiment.name for work in others.values()}
    return [
        Work.of(work.uploads, work.settings | {"name": free_name(work.experiment.name, taken)})
        for work in works
    ]


class _Drop:
    """The dropped files by their paths, with each saved zip unpacked as a folder."""

    def __init__(self, sent: Sequence[SentFile], on_page: Sequence[Upload]) -> None:
        self.opened = Opened()
        self.reused: set[Upload] = set()
        self._on_page = tuple(on_page)
        self._files = [(_path(name), content) for name, content in _unpacked(sent)]
        self._uploads: dict[int, Upload] = {}  # of the files that have been used, by their place

    def settings_files(self) -> list[PurePosixPath]:
        """page.toml comes last, as it adds to config.toml."""
        found = [
            path
            for path, _ in self._files
            if path.suffix.lower() == ".toml" and not path.name.startswith(".")
        ]
        return sorted(dict.fromkeys(found), key=lambda path: path.name == PAGE_NAME)

    def content(self, path: PurePosixPath) -> bytes:
        return next(content for other, content in self._files if other == path)

    def listed(self, config: Config, source: str) -> list[Work]:
        """The experiments of a config. One whose files are not all there is named in `opened.missing`."""
        works, missing = [], []
        for entry in config.experiment:
            found = {path: self._find(path) for path in (*entry.files, *named_files(entry).values())}
            missing += [path for path, upload in found.items() if upload is None]
            if all(found.values()):
                attached = {key: found[path] for key, path in named_files(entry).items()}
                logs = [upload for path in entry.files if (upload := found[path])]
                self.reused.update(upload for upload in logs if upload not in self._uploads.values())
                works.append(Work.of(logs, given(entry) | attached).without_needless_layout())
        if missing:
            self.opened.missing.append(missing_files(source, list(dict.fromkeys(missing))))
        return works

    def others(self, config: Config | None, merge: bool) -> list[Work]:
        """The logs that no config lists, under its defaults, grouped as the command line groups them."""
        defaults: dict[str, Any] = experiment_defaults(config) if config else {}
        for key, path in named_files(Experiment(**defaults)).items():
            defaults[key] = self._find(path)
            if not defaults[key] and not self.opened.missing:
                self.opened.missing.append(missing_files(CONFIG_NAME, [path]))
        unused = [place for place in range(len(self._files)) if place not in self._uploads]
        wanted = [place for place in unused if self._may_be_a_log(self._files[place][0], config)]
        uploads = {self._upload(place): len(self._files[place][0].parts) > 1 for place in wanted}
        if not uploads:
            return []
        by_name = {upload.name: upload for upload in uploads}
        with on_disk(list(uploads)) as paths:
            # A file that was dropped by itself is meant as a log, whatever its name.
            in_folder = set(find_logs(paths[0].parent))
            logs = [path for path in paths if path in in_folder or not uploads[by_name[path.name]]]
            self.opened.skipped = [path.name for path in paths if path not in logs]
            groups = pair_files(logs, config or Settings()) if len(logs) > 1 and not merge else [logs]
        return [Work.of([by_name[path.name] for path in group], defaults) for group in groups if group]

    def _may_be_a_log(self, path: PurePosixPath, config: Config | None) -> bool:
        if path.suffix.lower() == ".toml":
            return False
        if len(path.parts) < 2:
            return True
        reports = {other.parent for other, _ in self._files if other.name in (RESULTS, *OTHER_OUTPUTS)}
        if any(part.startswith((".", "__")) for part in path.parts) or reports.intersection(path.parents):
            return False
        return config is None or _path(config.raw) in path.parents

    def _find(self, wanted: Path) -> Upload | None:
        """The dropped file at that path; else the only one of that name; else the page's of that name."""
        path, places = _path(wanted), range(len(self._files))
        exact = [place for place in places if str(self._files[place][0]).casefold() == str(path).casefold()]
        alike = [place for place in places if self._files[place][0].name.casefold() == path.name.casefold()]
        if exact or len(alike) == 1:
            return self._upload((exact or alike)[0])
        on_page = (upload for upload in self._on_page if upload.name.casefold() == path.name.casefold())
        return None if alike else next(on_page, None)

    def _upload(self, place: int) -> Upload:
        if place not in self._uploads:
            path, content = self._files[place]
            self._uploads[place] = received(path.name, content, [*self._on_page, *self._uploads.values()])
        return self._uploads[place]


def _path(name: str | Path) -> PurePosixPath:
    # macOS writes accents as separate characters, and a config may come from Windows.
    path = posixpath.normpath(unicodedata.normalize("NFC", str(name)).replace("\\", "/"))
    return PurePosixPath(*(part for part in path.split("/") if part != ".."))


def _unpacked(sent: Sequence[SentFile]) -> Iterator[SentFile]:
    """A zip with a config.toml is saved work. Any other, like a workbook, is for the reader of logs."""
    size_bytes = 0
    for place, (name, content) in enumerate(sent):
        archive = (
            Archive(name, content) if content.startswith(ZIP) and CONFIG_NAME.encode() in content else None
        )
        if not (archive and any(_path(member).name == CONFIG_NAME for member in archive.names)):
            yield name, content
            continue
        size_bytes += sum(map(archive.size, archive.names))
        check_room(0, size_bytes)
        yield from ((f"zip {place}/{member}", archive.read(member)) for member in archive.names)
