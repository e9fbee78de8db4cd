"""What pointing at a cell does to a layout. These functions are pure.

They may return a draft, in which a block has its times and no series yet. As in the reader, a grid is
turned so that time runs down: "row" and "column" are exchanged where it runs across.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import Cells
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.follow.blocks import block_range, filled
from sludgerate.ingest.follow.stated import read_statement
from sludgerate.ingest.preview import headers_over, likely_series, likely_time
from sludgerate.ingest.time.formats import read_times, times_in_names
from sludgerate.ingest.vocabulary.units import degrees_in, unit_in
from sludgerate.model import Ints
from sludgerate.settings.layout import Address, Block, Layout, Role, Series, StatedKey, Statement, Time
from sludgerate.text import Text
from sludgerate.web.sheets import Sheet

# The statements that would contradict, or silence, one that is pointed at.
_REPLACED = {"mlvss": ("mlvss", "mlvss_by_date"), "dose_mg_l": ("dose_mg_l", "control")}
_USUAL_UNITS = {"mlvss": ("g/L", "mg/L"), "temperature": ("°C",), "dose_mg_l": ("mg/L",)}


def refusal(cause: Text) -> InputError:
    """For a click that cannot be meant. It changes nothing."""
    return InputError("sludgerate", cause, Text("Nothing was changed."))


def is_draft(layout: Layout) -> bool:
    """Whether it cannot be followed yet."""
    return not (layout.block and all(block.series for block in layout.block))


def with_block(layout: Layout, index: int, block: Block | None) -> Layout:
    """With `block` in that place, which may be one past the last. None removes the block."""
    blocks = (*layout.block[:index], *filter(None, [block]), *layout.block[index + 1 :])
    if not blocks:
        raise refusal(Text("An experiment needs one block."))
    old, stated = (layout.block or blocks)[0], layout.stated
    if (old.file, old.sheet) != (blocks[0].file, blocks[0].sheet):
        # A bare cell is on the sheet of the first block, and must not move with it.
        stated = {key: _anchored(own, f"[{old.file}]{old.sheet}!") for key, own in stated.items()}
    return layout.model_copy(update={"block": blocks, "stated": stated})


def _anchored(statement: Statement, place: str) -> Statement:
    def whole(cell: str) -> str:
        return cell if "!" in cell else place + cell

    expect = {whole(cell): text for cell, text in statement.expect.items()}
    return statement.model_copy(update={"cell": statement.cell and whole(statement.cell), "expect": expect})


def _place(grid: Grid, cell: str) -> tuple[int, int]:
    row, column = grid.locate(cell)
    return row or 0, column or 0


def line_of(grid: Grid, cell: str) -> str:
    """The column of a cell, or its row where time runs across."""
    return grid.address(None, _place(grid, cell)[1])


def _span(grid: Grid, time: Time) -> tuple[int, int | None]:
    return _place(grid, time.first)[0], grid.locate(str(time.ends[1])).row


def covered(grid: Grid, block: Block) -> range:
    """The rows of a block. Where it does not fit its file, those that it names."""
    with suppress(InputError):
        return block_range(grid, block)
    first, last = _span(grid, block.time)
    return range(first, grid.height if last is None else min(last + 1, grid.height))


def _times(grid: Grid, cell: str, in_names: bool) -> Cells:
    return times_in_names(grid.cells(cell)) if in_names else grid.cells(cell)


def timed(grid: Grid, block: Block) -> Ints:
    """Those of its rows that have a time."""
    rows = covered(grid, block)
    kinds = _times(grid, block.time.first, block.time.in_names).kinds[rows.start : rows.stop]
    return np.flatnonzero(kinds > Kind.TEXT) + rows.start


def _lines(grid: Grid, block: Block) -> list[str]:
    time = block.time
    lines = [line_of(grid, time.first), time.date, time.minutes, time.seconds, *block.where]
    lines += [line for own in block.series.values() for line in (*own.at, own.factor_at, *own.where)]
    return [line for line in dict.fromkeys(lines) if line]


def _headers(grid: Grid, block: Block, lines: list[str]) -> dict[str, str]:
    return {cell: text for line in lines for cell, text in headers_over(grid, block.time.first, line).items()}


def _in_rows(grid: Grid, block: Block, first: int, last: int | None, keeps_end: bool = False) -> Block:
    """The block in these rows, with the headers that stand over them."""
    if last is not None and last <= first:
        raise refusal(Text("A block needs two samples or more, and its first must come before its last."))
    column = _place(grid, block.time.first)[1]
    cells = f"{grid.address(first, column)}:{grid.address(last, column)}"
    time = block.time.model_copy(update={"cells": cells})
    block = block.model_copy(update={"time": time, "until": block.until if keeps_end else {}})
    expect, times = _headers(grid, block, _lines(grid, block)), grid.cells(time.first)
    # The text that follows a closed range shows when rows have been put into it.
    for row in (np.flatnonzero(times.kinds[last + 1 :])[:1] + last + 1).tolist() if last else ():
        expect |= {grid.address(row, column): word} if (word := times.word(row)) else {}
    return block.model_copy(update={"expect": expect})


def from_row(grid: Grid, block: Block, first: int) -> Block:
    """The block from another row on, to the same end."""
    rows, (named, last) = covered(grid, block), _span(grid, block.time)
    if first >= rows.stop:
        return _in_rows(grid, block, first, None)
    return _in_rows(grid, block, first, last and last + rows.start - named, keeps_end=True)


def to_row(grid: Grid, block: Block, last: int | None) -> Block:
    """The block as far as another row. None is the end of the sheet, however long that becomes."""
    return _in_rows(grid, block, covered(grid, block).start, last)


def _changed(grid: Grid, block: Block, changes: dict[str, Any], line: str | None = None) -> Block:
    """With these keys changed. It expects the header of `line`, and none of a column that it has left."""
    if (start := covered(grid, block).start) != _span(grid, block.time)[0]:
        block = from_row(grid, block, start)  # rows were added above it
    if time := changes.get("time"):
        changes = changes | {"time": time.model_copy(update={"cells": block.time.cells})}
    new = block.model_copy(update=changes)
    left = {*_lines(grid, block)} - {*_lines(grid, new)} | {line}
    kept = {cell: text for cell, text in block.expect.items() if line_of(grid, cell) not in left}
    return new.model_copy(update={"expect": kept | _headers(grid, new, [line] if line else [])})


def _run(
    grid: Grid, cell: str, reaches_up: bool, date: str | None, decimal: str | None
) -> tuple[Time, int | None]:
    """The times at or under a cell, and their last row if other numbers follow them."""
    row, column = _place(grid, cell)
    is_text = grid.cells(cell).kinds[row : row + 3] == Kind.TEXT
    cells = _times(grid, cell, in_names=len(is_text) == 3 and bool(is_text.all()))
    rows = np.flatnonzero(cells.kinds > Kind.TEXT)
    start = int(rows.searchsorted(row))
    if reaches_up:
        gaps = np.flatnonzero(np.diff(rows[: start + 1]) > 1)
        start = int(gaps[-1]) + 1 if len(gaps) else start * (start == len(rows))
    if len(rows := rows[start:]) < 2:
        raise refusal(Text("There are no times at or after cell {cell}.", cell=cell))
    first = grid.address(int(rows[0]), column)
    gaps = np.flatnonzero(np.diff(rows) > 1) + 1
    time = likely_time(grid, rows[: next((int(gap) for gap in gaps if gap > 2), None)], first, date, decimal)
    seconds = read_times(grid, rows, time, cells, decimal).seconds
    # Times that go on after a remark or an empty row are still the same block.
    rises = seconds[1] >= seconds[0]
    ends = gaps[(gaps > 1) & ~((seconds[gaps] - seconds[gaps - 1]) * (1 if rises else -1) >= 0)]
    if len(gaps) and not len(ends):  # later dates may show which of day and month comes first
        time = likely_time(grid, rows, first, date, decimal)
    return time, int(rows[ends[0] - 1]) if len(ends) else None


def with_time(sheet: Sheet, block: Block | None, cell: str, across: bool, decimal: str | None) -> Block:
    """The block with its times in the column of a cell, or `across` in its row.

    A cell in the block's rows, or among its headers, leaves those rows as they are. On another sheet,
    or in the other direction, the series have to be pointed at again.
    """
    grid = sheet.grid.transposed if across else sheet.grid
    line, row = line_of(grid, cell), _place(grid, cell)[0]
    if not (block and sheet.holds(block) and block.time.runs_across == across):
        time, last = _run(grid, cell, True, None, decimal)
        part = block.part if block else ""
        fresh = Block.model_construct(file=sheet.file, sheet=grid.sheet, part=part, time=time)
        return _in_rows(grid, fresh, _span(grid, time)[0], last)
    rows, date = covered(grid, block), block.time.date if block.time.date != line else None
    in_names = block.time.in_names and line == line_of(grid, block.time.first)
    has_values = (_times(grid, cell, in_names).kinds[rows.start : rows.stop] > Kind.TEXT).sum() > 1
    stays = has_values and rows.start - 3 <= row < rows.stop
    time, last = _run(
        grid, grid.address(rows.start, _place(grid, cell)[1]) if stays else cell, not stays, date, decimal
    )
    changes: dict[str, Any] = {role: None for role, own in block.series.items() if line in own.at}
    changes["fill"] = tuple(own for own in block.fill if stays and own != line_of(grid, block.time.first))
    if not stays:
        unnamed = {role: own.model_copy(update={"name": ""}) for role, own in block.series.items()}
        moved = block.model_copy(update=unnamed | changes | {"time": time, "where": {}})
        return _in_rows(grid, moved, _span(grid, time)[0], last)
    last = None if _span(grid, block.time)[1] is None else rows.stop - 1
    return _in_rows(grid, block.model_copy(update=changes | {"time": time}), rows.start, last, keeps_end=True)


def with_date(grid: Grid, block: Block, cell: str | None, decimal: str | None) -> Block:
    """With the dates of its times of day in the column of a cell, or with none."""
    line = cell and line_of(grid, cell)
    if not len(rows := timed(grid, block)):
        raise refusal(Text("Point at the times on this sheet first."))
    time = likely_time(
        grid, rows, grid.address(int(rows[0]), _place(grid, block.time.first)[1]), line, decimal
    )
    if time.date != line:
        raise refusal(Text("Cell {cell} is not among dates that go with these times of day.", cell=cell))
    return _changed(grid, block, {"time": time}, line)


def with_format(block: Block, form: str) -> Block:
    """With its times in another format. The keys that went with the old one go too."""
    time = block.time
    keys = time.model_dump(
        exclude={"assumed", "of_day", "minutes", "seconds"} if form != time.format else {"assumed"}
    )
    return block.model_copy(update={"time": Time.model_validate(keys | {"format": form})})


def with_order(block: Block, order: str) -> Block:
    """With day and month in that order."""
    time = Time.model_validate(block.time.model_dump() | {"order": order, "swapped": False})
    return block.model_copy(update={"time": time})


def _texts_in_row(grid: Grid, block: Block, lines: dict[str, Any], row: int) -> dict[str, tuple[str, ...]]:
    whole = filled(grid, np.arange(grid.height), block.fill)
    return {line: (whole.cells(line).text(row),) for line in lines}


def with_series(grid: Grid, block: Block, role: Role, cell: str, decimal: str | None) -> Block:
    """With a measurement in the column of a cell. Another that was read from there is no longer read.

    Where one column holds several measurements in turn, the cell's row says which of them is meant.
    """
    line, row, rows = line_of(grid, cell), _place(grid, cell)[0], timed(grid, block)
    if line == line_of(grid, block.time.first):
        raise refusal(Text("Cell {cell} is among the times.", cell=cell))
    if not grid.cells(line).kinds_in(rows).any():
        raise refusal(Text("In line with cell {cell}, the block has no values.", cell=cell))
    there = {other: own for other, own in block.series.items() if line in own.at}
    keys = next((own.where for own in there.values()), {})
    if keys and row not in rows:
        raise refusal(Text("Several measurements stand there. Click one of the values that you mean."))
    where = _texts_in_row(grid, block, keys, row) if keys else {}
    same = {
        other: own
        for other, own in there.items()
        if all(where[key][0] in own.where.get(key, ()) for key in where)
    }
    series = likely_series(
        grid, rows, grid.address(int(rows[0]), _place(grid, block.time.first)[1]), line, role, decimal
    )
    # Nitrite may all be below its detection limit.
    if not (role == "no2" or series.words or grid.cells(line).share(rows, Kind.NUMBER)):
        raise refusal(Text("In line with cell {cell}, the block has no values.", cell=cell))
    changes: dict[str, Series | None] = {role: series.model_copy(update={"where": where})}
    for other, own in same.items():
        rest = tuple(at for at in own.at if at != line)
        if other != role:
            changes[other] = own.model_copy(update={"at": rest, "name": ""}) if rest else None
        # A dilution and a status belong to the place, whatever is measured there.
        kept = {"valid", "factor", "factor_at"} | (
            {"unit", "assumed", "with_nitrite"} if other == role else set()
        )
        changes[role] = series.model_copy(update={"where": where} | {key: getattr(own, key) for key in kept})
    return _changed(grid, block, changes, line)


def without_series(grid: Grid, block: Block, role: Role) -> Block:
    """Without a measurement, unless it is the last."""
    if block.series.keys() == {role}:
        raise refusal(Text("A block needs one measurement. Point at another before you remove this one."))
    return _changed(grid, block, {role: None})


def with_unit(block: Block, role: Role, unit: str) -> Block:
    """With the unit that the user has chosen for a measurement, which is then no longer assumed."""
    series = block.series.get(role)
    return block.model_copy(
        update={role: series and series.model_copy(update={"unit": unit, "assumed": False})}
    )


def block_like(sheet: Sheet, model: Block, cell: str, decimal: str | None) -> Block:
    """A block whose first time is in a cell, and whose series stand beside it as those of `model` do."""
    grid = sheet.along(model)
    shift = _place(grid, cell)[1] - _place(grid, model.time.first)[1]

    def moved(line: str) -> str:
        return grid.address(None, max(_place(grid, line)[1] + shift, 0))

    time, last = _run(grid, cell, False, model.time.date and moved(model.time.date), decimal)
    if {time.format, model.time.format} <= {"s", "min", "h", "d"} and not headers_over(
        grid, time.first, cell
    ):
        time = time.model_copy(update={"format": model.time.format})
    first = _span(grid, time)[0]
    block = Block.model_construct(file=sheet.file, sheet=grid.sheet, time=time)
    if sheet.holds(model) and not shift:
        labels = _texts_in_row(grid, model, model.where, first)
        block = block.model_copy(update={"where": labels, "fill": model.fill})
    block = _in_rows(grid, block, first, last)
    for role, own in model.series.items():
        with suppress(InputError):  # a series that is not there is left to be pointed at
            block = with_series(
                grid, block, role, grid.address(first, _place(grid, moved(own.at[0]))[1]), decimal
            )
            changes: dict[str, Any] = {"where": {moved(line): texts for line, texts in own.where.items()}}
            if block.series[role].assumed:
                changes |= {"unit": own.unit, "assumed": own.assumed}
            block = block.model_copy(update={role: block.series[role].model_copy(update=changes)})
    return block


def making_room(sheet: Sheet, layout: Layout, new: Block) -> Layout:
    """The layout without the rows of a `new` block: one that ran on into it ends before it, or is removed."""
    grid, blocks = sheet.along(new), []
    start = covered(grid, new).start
    for block in layout.block:
        is_in_line = sheet.holds(block) and block.time.runs_across == new.time.runs_across
        is_in_line = is_in_line and line_of(grid, block.time.first) == line_of(grid, new.time.first)
        if not (is_in_line and block.where == new.where and start in covered(grid, block)):
            blocks.append(block)
        elif len(before := (rows := timed(grid, block))[rows < start]):
            blocks.append(to_row(grid, block, int(before[-1])))
    if not blocks:
        raise refusal(Text("This experiment already starts at cell {cell}.", cell=new.time.first))
    # The first block is put in by itself, in case that it is now on another sheet.
    return with_block(layout, 0, blocks[0]).model_copy(update={"block": tuple(blocks)})


def with_part(layout: Layout, index: int, is_alongside: bool) -> Layout:
    """With a block at the same time as the one before it, or else as a cycle of its own."""
    blocks = list(layout.block)
    if not any(block.part for block in blocks):
        blocks = [block.model_copy(update={"part": "1"}) for block in blocks]
    parts = [block.part for block in blocks]
    free = next(str(number) for number in range(1, len(parts) + 2) if str(number) not in parts)
    blocks[index] = blocks[index].model_copy(update={"part": parts[index - 1] if is_alongside else free})
    return layout.model_copy(update={"block": tuple(blocks)})


def without_stated(layout: Layout, key: str) -> Layout:
    """Without what the file states of one setting."""
    stated = {name: own for name, own in layout.stated.items() if name not in _REPLACED.get(key, (key,))}
    return layout.model_copy(update={"stated": stated})


def with_stated(sheet: Sheet, layout: Layout, key: StatedKey, cell: str) -> Layout:
    """With the MLVSS, temperature or dose in a cell, in the unit that is written in it or beside it."""
    grid, (row, column) = sheet.grid, _place(sheet.grid, cell)
    left, right, above = (
        str(Address(*place)) if min(place) >= 0 else cell
        for place in ((row, column - 1), (row, column + 1), (row - 1, column))
    )
    labels = [
        near
        for near in (left, above)
        if near != cell and row < grid.height and grid.cells(near).word(_place(grid, near)[0])
    ]
    texts = [grid.text(near) for near in (cell, *labels[:1], right)]
    written = [unit.symbol for unit in map(degrees_in if key == "temperature" else unit_in, texts) if unit]
    is_degrees = key == "temperature"
    fitting = [unit for unit in written if unit and (unit in ("°C", "°F", "K")) == is_degrees]
    for unit in fitting[:1] or _USUAL_UNITS[key]:
        statement = Statement(cell=cell, unit=unit, expect={near: grid.text(near) for near in labels[:1]})
        with suppress(InputError):
            read_statement(key, statement, lambda *_: grid, grid)
            break
    else:
        raise refusal(Text("Cell {cell} does not hold one number that is possible for this.", cell=cell))
    if not sheet.holds(layout.block[0]):
        statement = _anchored(statement, f"[{sheet.file}]" * (sheet.file > 1) + f"{grid.sheet}!")
    layout = without_stated(layout, key)
    return layout.model_copy(update={"stated": layout.stated | {key: statement}})


def with_stated_unit(layout: Layout, key: StatedKey, unit: str) -> Layout:
    """With the unit that the user has chosen for a stated cell."""
    chosen = {"unit": unit, "assumed": False}
    stated = {
        name: own.model_copy(update=chosen) if name == key else own for name, own in layout.stated.items()
    }
    return layout.model_copy(update={"stated": stated})
