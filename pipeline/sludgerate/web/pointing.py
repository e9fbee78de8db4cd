"""The request by which the user points at a cell, chooses a format or a unit, or removes a place."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, cast

from pydantic import Field

from sludgerate.ingest import ROLE_NAMES
from sludgerate.model import Progress
from sludgerate.settings.layout import Block, Layout, Role, StatedKey
from sludgerate.settings.schema import LAYOUT_HINTS
from sludgerate.text import Text
from sludgerate.web import layouts
from sludgerate.web.edits import Edit
from sludgerate.web.reading import read_again
from sludgerate.web.sheets import Sheet, decoding, sheets_of
from sludgerate.web.uploads import free_name
from sludgerate.web.work import Work
from sludgerate.workflow.joining import ALL

Target = Literal[
    "time", "time-across", "date", Role, "first", "last", "block", "experiment",
    "stated-mlvss", "stated-temperature", "stated-dose_mg_l",
]  # fmt: skip
TARGET_NAMES: dict[str, Text] = {
    "time": Text("Time, down"),
    "time-across": Text("Time, across"),
    "date": Text("Date"),
    **{str(role): name for role, name in ROLE_NAMES.items()},
    "first": Text("Block starts"),
    "last": Text("Block ends"),
    "block": Text("Another cycle"),
    "experiment": Text("Another experiment"),
    "stated-mlvss": Text("MLVSS cell"),
    "stated-temperature": Text("Temperature cell"),
    "stated-dose_mg_l": Text("Dose cell"),
}
# What was typed would hide a value that is pointed at.
_TYPED = {
    "mlvss": ("mlvss", "mlvss_replicates", "mlvss_by_date", "mlss"),
    "temperature": ("temperature",),
    "dose_mg_l": ("dose_mg_l",),
}


class Pointing(Edit):
    """It points at a `cell`, or makes a `choice` of format or unit. With neither, it removes the target."""

    pane = "data"

    target: Target
    block: Annotated[int, Field(ge=0)] = 0
    file: int = 1
    sheet: str = ""
    cell: Annotated[str, Field(pattern=r"^[A-Z]{1,3}[1-9][0-9]{0,6}$")] | None = None
    choice: Annotated[str, Field(min_length=1, max_length=50)] | None = None
    ask: bool = False

    def described(self) -> Text:
        name = Text("Block") if self.target == "block" and not self.cell else TARGET_NAMES[self.target]
        if self.cell:
            return Text("{field} = {value}", field=name, value=self.cell)
        return (
            Text('changing "{field}"', field=name) if self.choice else Text('emptying "{field}"', field=name)
        )

    def applied(self, work: Work, progress: Progress) -> Work:
        layout = self._edited(work, _present(work))
        typed = _TYPED.get(self.target.removeprefix("stated-"), ()) if self.cell else ()
        return self._following(work, layout, dict.fromkeys(typed), progress)

    def split(self, work: Work, names: Sequence[str], progress: Progress) -> tuple[Work, Work]:
        """The experiment without the block that is pointed at, and a new experiment of that block."""
        layout = _present(work)
        sheet, block = self._further(work, layout)
        own = Layout.model_construct(block=(block,), encoding=layout.encoding, decimal=layout.decimal)
        if layouts.is_draft(own):
            raise layouts.refusal(
                Text("No values stand beside cell {cell} as they do in this block.", cell=self.cell)
            )
        stem = work.uploads[0].name.rpartition(".")[0] or work.uploads[0].name
        settings = decoding(work) | {"name": free_name(stem, names), "layout": own.plain()}
        rest = layouts.making_room(sheet, layout, block)
        kept = work if rest.block == layout.block else self._following(work, rest, {}, progress)
        return kept, Work.of(work.uploads, settings).attempted(None, progress)

    def _following(self, work: Work, layout: Layout, changes: dict[str, Any], progress: Progress) -> Work:
        """A layout that cannot be read is kept with its refusal, since the next click may mend it."""
        if layouts.is_draft(layout):
            return work.with_draft(layout)
        # Laboratory samples in a table are still read by these two.
        has_table = work.experiment.lab_file or work.experiment.lab_sheet
        hints = LAYOUT_HINTS - {"time_unit", "date_order"} if has_table else LAYOUT_HINTS
        settings = work.settings | dict.fromkeys(hints) | changes | {"layout": layout.plain()}

        def read(own: Mapping[str, Any]) -> Work:
            wanted = Work.of(work.uploads, own)
            return (
                work.with_draft(None)
                if wanted.settings == work.settings
                else wanted.attempted(work, progress)
            )

        return read_again(work, settings, self.ask, read)

    def _sheet(self, work: Work, block: Block | None = None) -> Sheet:
        """That of the click, or else of the block."""
        file, name = (block.file, block.sheet) if block and not self.cell else (self.file, self.sheet)
        sheet = next((one for one in sheets_of(work, file) if one.is_named(file, name)), None)
        if not sheet or (block and not sheet.holds(block)):
            raise layouts.refusal(Text("Point at the times on this sheet first."))
        return sheet

    def _block(self, layout: Layout) -> Block:
        if self.block >= len(layout.block):
            raise layouts.refusal(Text("Point at the times on this sheet first."))
        return layout.block[self.block]

    def _further(self, work: Work, layout: Layout) -> tuple[Sheet, Block]:
        sheet = self._sheet(work)
        return sheet, layouts.block_like(sheet, self._block(layout), self.cell or "A1", layout.decimal)

    def _edited(self, work: Work, layout: Layout) -> Layout:
        target, cell, index = self.target, self.cell, min(self.block, len(layout.block))
        if target in ("time", "time-across") and cell:
            old = self._block(layout) if layout.block else None
            block = layouts.with_time(self._sheet(work), old, cell, target == "time-across", layout.decimal)
            return layouts.with_block(layout, index, block)
        block = self._block(layout)
        if target.startswith("stated-"):
            key = cast(StatedKey, target.removeprefix("stated-"))
            if cell:
                return layouts.with_stated(self._sheet(work), layout, key, cell)
            return (
                layouts.with_stated_unit(layout, key, self.choice)
                if self.choice
                else layouts.without_stated(layout, key)
            )
        if target == "block" and cell:
            sheet, new = self._further(work, layout)
            layout = layouts.making_room(sheet, layout, new)
            return layouts.with_part(layouts.with_block(layout, len(layout.block), new), -1, False)
        if target == "block" and self.choice:
            return layouts.with_part(layout, index, self.choice == "alongside")
        if target in ("mlvss", "temperature") and cell:
            layout = layouts.without_stated(layout, target)
        return layouts.with_block(
            layout, index, None if target == "block" else self._edited_block(work, block, layout.decimal)
        )

    def _edited_block(self, work: Work, block: Block, decimal: str | None) -> Block:
        target, cell, choice, role = self.target, self.cell, self.choice, cast(Role, self.target)
        if target in ("time", "time-across"):
            return layouts.with_format(block, choice or block.time.format)
        if choice and target == "date":
            return layouts.with_order(block, choice)
        if choice:
            return layouts.with_unit(block, role, choice)
        grid = self._sheet(work, block).along(block)
        row = grid.locate(cell).row if cell else None
        if target == "date":
            return layouts.with_date(grid, block, cell, decimal)
        if target == "first":
            return layouts.from_row(grid, block, row or 0)
        if target == "last":
            return layouts.to_row(grid, block, row)
        return (
            layouts.with_series(grid, block, role, cell, decimal)
            if cell
            else layouts.without_series(grid, block, role)
        )


def _present(work: Work) -> Layout:
    """The layout that the user sees marked. It has no block where the file was refused."""
    label = work.experiment.select if work.experiment.select != ALL else None
    layout = work.draft or work.layout or Layout.model_construct(label=label or "", block=())
    return layout.model_copy(update=decoding(work))
