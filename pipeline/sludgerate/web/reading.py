"""Edits that change the record itself: how a file is read, and the cells of a typed one."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from sludgerate.errors import InputError
from sludgerate.model import Progress
from sludgerate.text import Text
from sludgerate.web.edits import Edit
from sludgerate.web.uploads import CELLS_SUFFIX, Upload
from sludgerate.web.work import CORRECTIONS, Work, renumbered_cycle, same_channel

ReadingSetting = Literal[
    "columns", "units", "time_unit", "date_order", "decimal", "encoding", "sheet", "dilution"
]

MOST_EDITED_CELLS = 6000  # a browser is slow with more fields than this


class ReadingChoice(Edit):
    """Hints that replace any layout. With `ask`, it is refused where corrections would be dropped."""

    pane = "data"

    action: Literal["reading"]
    values: dict[ReadingSetting, Any]
    ask: bool = False

    def described(self) -> Text:
        return Text("the choice of columns and units")

    def applied(self, work: Work, progress: Progress) -> Work:
        chosen = {str(key): self.values.get(key) for key in get_args(ReadingSetting)}
        settings = work.settings | chosen | {"layout": None}
        return read_again(work, settings, self.ask, lambda own: work.changed(own, progress)).with_draft(None)


def read_again(
    work: Work, settings: dict[str, Any], ask: bool, read: Callable[[Mapping[str, Any]], Work]
) -> Work:
    """The work as `read` under these settings. Its corrections stay if its nitrogen and its cycles do."""
    if work.analysis and work.is_corrected:
        with suppress(InputError):
            kept = read(settings)
            if kept.analysis and _same_nitrogen(work, kept) and not renumbered_cycle(work, kept):
                return kept
    automatic = read(settings | dict.fromkeys(CORRECTIONS))
    if ask and work.is_corrected:
        raise InputError(
            work.experiment.name,
            Text("Read this way it is another record, and your corrections of the fit do not hold for it."),
            Text("Drop them?"),
            code="drops-corrections",
        )
    return automatic


def _same_nitrogen(one: Work, other: Work) -> bool:
    assert one.analysis and other.analysis
    own, others = one.analysis.log.channels, other.analysis.log.channels
    return all(same_channel(own.get(role), others.get(role)) for role in ("nh4", "no3", "no2"))


class CellsEdit(Edit):
    """All the cells of a typed or pasted log. They are kept even if they cannot be analysed yet."""

    pane = "data"

    action: Literal["cells"]
    rows: Annotated[list[list[str]], Field(max_length=MOST_EDITED_CELLS)]

    def described(self) -> Text:
        return Text("a change of the values")

    def applied(self, work: Work, progress: Progress) -> Work:
        if cells_of(work) is None:
            raise InputError(
                work.experiment.name, Text("Its values come from a file."), Text("Change the file.")
            )
        upload = Upload(work.uploads[0].name, as_log(self.rows))
        return (
            work if upload == work.uploads[0] else Work.of([upload], work.settings).attempted(work, progress)
        )


def as_log(rows: Sequence[Sequence[str]]) -> bytes:
    """Tab-separated text. The byte-order mark makes Excel read it as UTF-8."""
    lines = ("\t".join(" ".join(cell.split()) for cell in row) for row in rows)
    return ("\n".join(lines).rstrip() + "\n").encode("utf-8-sig", errors="replace")


def cells_of(work: Work) -> list[list[str]] | None:
    """The cells of a typed or pasted log; None for any other, and for one too large for the grid."""
    upload = work.uploads[0]
    if len(work.uploads) > 1 or not upload.name.endswith(CELLS_SUFFIX):
        return None
    if upload.content.count(b"\t") + upload.content.count(b"\n") > MOST_EDITED_CELLS:
        return None
    try:
        return [line.split("\t") for line in upload.content.decode("utf-8-sig").splitlines()]
    except UnicodeDecodeError:
        return None
