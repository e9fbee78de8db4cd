"""A part of one sheet with the layout marked on it, and the list of what can be pointed at."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel

from sludgerate.errors import InputError
from sludgerate.ingest import ROLE_NAMES
from sludgerate.ingest.follow.blocks import rows_where, timed_rows
from sludgerate.ingest.follow.values import UNKNOWN_SCALE
from sludgerate.settings.layout import Address, Block, Layout, Statement
from sludgerate.text import Language, Text
from sludgerate.web import layouts
from sludgerate.web.pointing import TARGET_NAMES
from sludgerate.web.sheets import Sheet, sheets_of
from sludgerate.web.words import WORDS
from sludgerate.web.work import Work

View = dict[str, Any]
Options = dict[str, Text | str]

ROWS, COLUMNS = 100, 40  # of the part that is sent
_LONGEST_CELL = 120

_FORMATS: Options = {
    **{unit: WORDS[unit] for unit in ("s", "min", "h", "d")},
    "clock": Text("clock time or date"),
    "min:s": Text("minutes:seconds"),
    "h.min": Text("9.30 for 9:30"),
    "hhmm": Text("930 for 9:30"),
    "excel": Text("Excel's days"),
    "unix": "Unix",
}
_ORDERS: Options = {"day-first": "31/12", "month-first": "12/31", "year-first": "26/12/31"}
_PARTS: Options = {"after": Text("after the one before"), "alongside": Text("at the same time")}
# The first of each is what a layout means if it names no unit.
_UNITS: dict[str, Options] = {
    role: {
        "mg/L as N": "mg N/L",
        f"mg/L as {role.upper()}": f"mg {role.upper()}/L",
        "µg/L as N": "µg N/L",
        "mmol/L": "mmol/L",
    }
    for role in ("nh4", "no3", "no2")
}
_UNITS |= {
    "do": {"mg/L": "mg/L", "%": "%", UNKNOWN_SCALE: Text("another scale")},
    "temperature": {unit: unit for unit in ("°C", "°F", "K")},
    **{solids: {unit: unit for unit in ("g/L", "mg/L")} for solids in ("mlvss", "mlss")},
    "dose_mg_l": {unit: unit for unit in ("mg/L", "µg/L", "g/L")},
}
_STATED = {"mlvss": Text("MLVSS"), "temperature": Text("Temperature"), "dose_mg_l": Text("Dose")}
_HINTS = {
    "time": Text("Click one of the times, which run down a column."),
    "time-across": Text("Click one of the times, which run along a row."),
    "date": Text("Click one of the dates, if they stand apart from the times of day."),
    "first": Text("Click the first sample of this block."),
    "last": Text("Click the last sample of this block."),
    "block": Text("Click the first time of the other cycle."),
    "experiment": Text("Click the first time of the other experiment. It is added to the list."),
} | dict.fromkeys((f"stated-{key}" for key in _STATED), Text("Click the cell that holds its value."))


class Wanted(BaseModel):
    """The sheet and the cell to show. Without them, the start of the chosen block."""

    block: int | None = None
    file: int | None = None
    sheet: str = ""
    cell: str = ""


def sheet_view(work: Work, wanted: Wanted, language: Language) -> View:
    """Its "cells" are None where no file of the experiment is a table."""
    layout = work.draft or work.layout
    blocks = layout.block if layout else ()
    index = max(min(wanted.block or 0, len(blocks) - 1), 0)
    file, name = (
        (blocks[index].file, blocks[index].sheet)
        if blocks and not wanted.file
        else (wanted.file or 1, wanted.sheet)
    )
    if not (sheets := sheets_of(work, file) or sheets_of(work, 1)):
        return {"cells": None}
    largest = max(sheets, key=lambda one: one.grid.height * len(one.grid.columns))
    sheet = next((one for one in sheets if (blocks or name) and one.is_named(file, name)), largest)
    if wanted.block is None:
        index = next((at for at, block in enumerate(blocks) if sheet.holds(block)), 0)
    block = blocks[index] if blocks else None
    start = block.time.first if block and sheet.holds(block) else "A1"
    row, column = Address.of("".join(wanted.cell.upper().split()) or start)
    grid = sheet.grid
    row, column = min(row or 0, grid.height - 1), min(column or 0, len(grid.columns) - 1)
    rows, columns = _page(row, ROWS, grid.height), _page(column, COLUMNS, len(grid.columns))
    return {
        "file": sheet.file,
        "sheet": grid.sheet,
        "sheets": list(_sheets(work, sheets)),
        "height": grid.height,
        "width": len(grid.columns),
        "page": (ROWS, COLUMNS),
        "top": rows.start,
        "left": columns.start,
        "at": (row, column),
        "letters": [str(Address(None, at)) for at in columns],
        "cells": [[grid.columns[at].text(own)[:_LONGEST_CELL] for at in columns] for own in rows],
        "extent": language.say(
            "Rows {first} to {last} of {count}", first=rows.start + 1, last=rows.stop, count=grid.height
        ),
        **_marks(sheet, layout, index, rows, columns, language),
        "block": index,
        "blocks": [_block_name(at, own, work) for at, own in enumerate(blocks, 1)],
        "targets": [_target(key, layout, index, language) for key in TARGET_NAMES],
        "prompt": _prompt(layout, language),
    }


def _page(at: int, size: int, count: int) -> range:
    """The last page reaches back, so that it is as full as the others."""
    end = min(at - at % size + size, count)
    return range(max(end - size, 0), end)


def _prompt(layout: Layout | None, language: Language) -> str | None:
    if not layout:
        return language.say("Nothing is read yet. Point at the time first, then at each measurement.")
    if layouts.is_draft(layout):
        return language.say("Check the format of the time, then point at ammonium, nitrate or nitrite.")
    return None


def _sheets(work: Work, opened: list[Sheet]) -> Iterator[View]:
    """Another file's sheets are listed once it is shown."""
    for file, upload in enumerate(work.uploads, 1):
        for name in [one.grid.sheet for one in opened] if file == opened[0].file else [""]:
            label = ", ".join(filter(None, [upload.name * (len(work.uploads) > 1), name]))
            yield {"file": file, "sheet": name, "label": label or upload.name}


def _block_name(number: int, block: Block, work: Work) -> str:
    file = work.uploads[block.file - 1].name if 1 < len(work.uploads) >= block.file else ""
    labels = [texts[0] for texts in block.where.values() if texts]
    return f"{number}: " + ", ".join(filter(None, [file, block.sheet, block.time.cells, *labels]))


def _block_marks(sheet: Sheet, block: Block, shown: range) -> Iterator[tuple[str, str, list[str]]]:
    """For the time and each series: its target, its column, and those of its cells in the `shown` rows."""
    grid, time = sheet.along(block), block.time
    try:
        grid, _, rows = timed_rows(grid, block, layouts.covered(grid, block))
    except InputError:
        rows = np.zeros(0, int)
    rows = rows_where(grid, rows[(rows >= shown.start) & (rows < shown.stop)], block.where)
    own_line = layouts.line_of(grid, time.first)
    lines = [("time", line, rows) for line in (own_line, time.minutes, time.seconds, time.am_pm) if line]
    lines += [("date", time.date, rows)] if time.date else []
    for role, series in block.series.items():
        lines += [(role, line, rows_where(grid, rows, series.where)) for line in series.at]
    for target, line, own in lines:
        yield target, line, [grid.address(row, grid.locate(line).column) for row in own.tolist()]


def _stated_cells(statement: Statement | None) -> list[str]:
    return [] if not statement else [statement.cell] if statement.cell else list(statement.expect)


def _is_on(sheet: Sheet, place: str, first: Block) -> bool:
    """Whether the start of an address, such as "[2]Notes!", names this sheet."""
    number, _, name = place[1:-1].partition("]")
    if place.startswith("[") and number.isdecimal():
        return sheet.is_named(int(number), name)
    return sheet.is_named(1, place[:-1]) if place else sheet.holds(first)


def _marks(
    sheet: Sheet, layout: Layout | None, index: int, rows: range, columns: range, language: Language
) -> View:
    """By cell, what is read from it. By column or row, the names of what the chosen block reads there."""
    names = {key: language.words(name) for key, name in (TARGET_NAMES | {"time": Text("Time")}).items()}
    marks: View = {}
    lines: dict[str, list[View]] = {}
    blocks = list(enumerate(layout.block)) if layout else []
    for at, block in sorted(blocks, key=lambda each: each[0] == index):
        shown = columns if block.time.runs_across else rows
        for target, line, cells in _block_marks(sheet, block, shown) if sheet.holds(block) else ():
            mark: View = {"target": target, "name": names[target]}
            if at == index:
                lines.setdefault(line, []).append(mark)
            else:
                other = language.say("{name}, block {number}", name=names[target], number=at + 1)
                mark = mark | {"name": other, "other": True}
            marks |= dict.fromkeys(cells, mark)
    for key, statement in layout.stated.items() if layout else ():
        for address in _stated_cells(statement) if key in _STATED else ():
            cell = address.rpartition("!")[2]
            if _is_on(sheet, address.removesuffix(cell), blocks[0][1]):
                marks[cell] = {"target": f"stated-{key}", "name": language.words(_STATED[key]), "tag": True}
    return {"marks": marks, "lines": lines}


def _target(key: str, layout: Layout | None, index: int, language: Language) -> View:
    """One line of the list: where it is now, and its format or unit."""
    name = language.words(TARGET_NAMES[key])
    hint = _HINTS.get(key) or Text("{name}: click its header, or one of its values.", name=name)
    view: View = {"target": key, "name": name, "hint": language.words(hint)}
    view["enabled"] = bool(layout) or key.startswith("time")
    state = _state(key, layout, index) if layout else {}
    options, chosen = state.pop("options", {}), state.pop("chosen", None)
    labels = {value: language.format_field(label, "") for value, label in options.items()}
    is_assumed = state.get("assumed", False)
    if options and (is_assumed or chosen not in labels):
        # What is only assumed is an entry of its own, so that choosing the same value confirms it.
        labels = {"": labels.get(chosen, chosen) + " ?" * is_assumed} | labels
        chosen = ""
    what = (
        Text("Format: {name}", name=name)
        if key in _HINTS and "stated" not in key
        else Text("Unit: {name}", name=name)
    )
    choice = {"options": list(labels.items()), "chosen": chosen, "choice_name": language.words(what)}
    return view | state | choice


def _state(key: str, layout: Layout, index: int) -> View:
    block = layout.block[index]
    time, (first, last) = block.time, block.time.ends
    if key == ("time-across" if time.runs_across else "time"):
        return {"place": time.cells, "options": _FORMATS, "chosen": time.format, "assumed": time.assumed}
    if key == "date":
        order = {"options": _ORDERS, "chosen": time.order} if time.order else {}
        return {"place": time.date, "removable": bool(time.date)} | order
    if key == "first":
        return {"place": str(first)}
    if key == "last":
        is_closed = None not in last
        return {
            "place": str(last) if is_closed else next(iter(block.until.values()), "…"),
            "removable": is_closed or bool(block.until),
        }
    if key == "block" and index:
        before = layout.block[index - 1]
        is_alongside = block.part == before.part and not block.series.keys() & before.series.keys()
        return {"options": _PARTS, "chosen": "alongside" if is_alongside else "after"}
    units = _UNITS.get(name := key.removeprefix("stated-"), {})
    if key in ROLE_NAMES and (series := getattr(block, key)):
        chosen = series.unit or next(iter(units), None)
        place = ", ".join(series.at)
        return {
            "place": place,
            "removable": True,
            "options": units,
            "chosen": chosen,
            "assumed": series.assumed,
        }
    stated = {str(own): statement for own, statement in layout.stated.items()}
    if key != name and (statement := stated.get(name) or stated.get(f"{name}_by_date")):
        unit = {"options": units, "chosen": statement.unit, "assumed": statement.assumed}
        place = ", ".join(_stated_cells(statement)) or statement.label
        return {"place": place, "removable": True} | (unit if statement.cell and statement.unit else {})
    return {}
