"""The sheets of an experiment's files, as the user points at them."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from sludgerate.errors import InputError
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.preview import all_sheets
from sludgerate.settings.layout import Block
from sludgerate.settings.schema import Settings
from sludgerate.web.uploads import Upload, on_disk
from sludgerate.web.work import Work

# Paging through a long log must not open it each time. One file is kept, for as long as a tab has it.
_last_opened: WeakKeyDictionary[Upload, tuple[Settings, list[Grid]]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Sheet:
    """A grid, with its place among the files of an experiment."""

    grid: Grid
    file: int = 1
    is_first: bool = True  # a layout need not name the first sheet of a file

    def is_named(self, file: int, name: str) -> bool:
        return file == self.file and (name == self.grid.sheet or (self.is_first and not name))

    def holds(self, block: Block) -> bool:
        return self.is_named(block.file, block.sheet)

    def along(self, block: Block) -> Grid:
        """The grid, turned so that the block's time runs down."""
        return self.grid.transposed if block.time.runs_across else self.grid


def decoding(work: Work) -> dict[str, str | None]:
    """The encoding and the decimal mark, from its settings or else from its layout."""
    keys = ("encoding", "decimal")
    return {key: getattr(work.experiment, key) or getattr(work.layout, key, None) for key in keys}


def sheets_of(work: Work, file: int) -> list[Sheet]:
    """Those of one of its files, counted from 1. A file that is no table has none."""
    if not 1 <= file <= len(work.uploads):
        return []
    upload, settings = work.uploads[file - 1], Settings.model_validate(decoding(work))
    opened = _last_opened.get(upload)
    if not opened or opened[0] != settings:
        try:
            with on_disk([upload]) as (path,):
                opened = settings, [replace(grid, source=upload.name) for grid in all_sheets(path, settings)]
        except InputError:
            return []
        _last_opened.clear()
        _last_opened[upload] = opened
    return [Sheet(grid, file, at == 0) for at, grid in enumerate(opened[1])]
