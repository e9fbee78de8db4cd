"""Proposes the format of each table's time."""

from typing import Any

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.findings import Findings, column_name
from sludgerate.ingest.propose.date_order import in_one_order, possible_orders, times_of
from sludgerate.ingest.tables.model import DataTable
from sludgerate.ingest.time import numeric_time
from sludgerate.ingest.time.dates import DAY, HOUR, read_moments
from sludgerate.ingest.time.formats import half_of_day
from sludgerate.ingest.vocabulary import words
from sludgerate.ingest.vocabulary.units import SECONDS, time_unit_in
from sludgerate.ingest.vocabulary.words import pattern, says
from sludgerate.model import Floats
from sludgerate.settings.layout import Time
from sludgerate.settings.schema import Settings
from sludgerate.text import Text

_Keys = dict[str, Any]  # of a layout's time

_MINUTES_AND_SECONDS = pattern(r"(?<![h:])<(mm?|min) ?: ?s")
_HOURS_AND_MINUTES = pattern(r"<(hh?|ωω|чч) ?[:.] ?(m|λλ)")
_LATEST_UNIX_S = 3.2e9  # 2071 in Unix time, and 2005 in LabVIEW's


def _name(table: DataTable) -> Text:
    return column_name(table.time.header, table.time.position)


def _open_range(table: DataTable, column: int) -> str:
    return f"{table.grid.address(int(table.rows[0]), column)}:{table.grid.address(None, column)}"


def _of_day(table: DataTable) -> _Keys:
    """What goes with a time of day: a column of AM and PM, and a column of dates that can be read."""
    rows, date = table.rows, table.date
    near = (column for column in table.columns if abs(column.position - table.time.position) == 1)
    halves = (
        column
        for column in near
        if column.cells.where(rows, lambda text: bool(half_of_day(text))).mean() > 0.9
    )
    keys: _Keys = {"am_pm": next(map(table.line, halves), None)}
    if not date:
        return keys
    numbers = date.cells.numbers(rows[:100])
    fits = {
        "written": np.isfinite(read_moments(date.cells, rows).dates).any(),
        "digits": says(pattern("[dmy]{6}"), date.header)
        or np.isfinite(numeric_time.packed_seconds(numbers)).any(),
        "excel": np.isfinite(numeric_time.serial_seconds(np.floor(numbers))).any(),
    }
    return next((keys | {"date": table.line(date), "date_format": form} for form in fits if fits[form]), keys)


def _split_clock(table: DataTable) -> _Keys | None:
    """Hour, Minute and perhaps Second, each in a column of its own."""
    grid, above, position = table.grid, max(int(table.rows[0]) - 1, 0), table.time.position
    near = range(len(grid.columns))[max(position - 3, 0) : position + 3]
    at = {
        time_unit_in(word): column for column in near if (word := grid.columns[column].word(above)).isalpha()
    }
    if "h" not in at or "min" not in at:
        return None
    if (grid.columns[at["h"]].numbers(table.rows) % 1 > 0).any() or (
        grid.columns[at["min"]].numbers(table.rows) >= 60
    ).any():
        return None
    further = {
        key: grid.address(None, at[unit])
        for key, unit in (("minutes", "min"), ("seconds", "s"))
        if unit in at
    }
    return {"cells": _open_range(table, at["h"]), "format": "h", "of_day": True, **further}


def _as_dates(numbers: Floats, unit: str | None) -> str | None:
    """The format of numbers that their size shows to be dates, unless the stated `unit` rules that out."""
    sample = numbers[np.isfinite(numbers)][:2000]
    if not unit and np.isfinite(numeric_time.packed_seconds(sample)).mean() > 0.95:
        return "yyyymmdd"
    if unit in (None, "s", "ms") and np.isfinite(seconds := numeric_time.unix_seconds(sample)).mean() > 0.6:
        return "labview" if np.nanmin(seconds) > _LATEST_UNIX_S else "unix"
    is_serial = (
        numeric_time.typical_step(sample) < 0.05
        and np.isfinite(numeric_time.serial_seconds(sample)).mean() > 0.6
    )
    return "excel" if unit in (None, "d") and is_serial else None


def _carries_at_60(hhmmss: Floats) -> bool:
    """Whether 9.50, 9.55, 10.00 are times of day: the hundredths carry at 60, in a step like the others."""
    seconds = numeric_time.clock_seconds(hhmmss[np.isfinite(hhmmss)])
    steps, carries = np.diff(seconds) % DAY, np.diff(seconds // HOUR) != 0
    is_clock = np.isfinite(seconds).all() and carries.any() and len(np.unique(seconds % HOUR // 60)) > 2
    return bool(is_clock and np.median(steps[carries]) <= 2 * numeric_time.typical_step(seconds) <= 2400)


def _as_clock(table: DataTable, numbers: Floats, stated: str | None, unit: str | None) -> str | None:
    """The format of numbers that are fractions of a day, or read as 21.30 or 213000."""
    header, digit, highest = table.time.header, numeric_time.last_digit(numbers), np.nanmax(numbers)
    if not stated and table.date and np.nanmin(numbers) >= 0 and highest <= 1:
        return "d"
    packed = "hhmmss" if says(pattern("<hhmmss>"), header) or highest > 2400 else "hhmm"
    if says(pattern("<hhmm(ss)?>"), header):
        return packed
    if (not unit or says(_HOURS_AND_MINUTES, header)) and digit >= 0.01 and _carries_at_60(numbers * 1e4):
        return "h.min"
    is_packed = (
        table.date and not unit and digit >= 1 and _carries_at_60(numbers * (100 if packed == "hhmm" else 1))
    )
    return packed if is_packed else None


def _of_numbers(table: DataTable, settings: Settings) -> _Keys:
    """A cell such as "45 min" has its own unit. A bare number needs that of the header or the settings."""
    cells, rows = table.time.cells, table.rows
    numbers, in_cells = cells.numbers(rows, settings.decimal), cells.time_units(rows)
    numbers[np.abs(numbers) > 1e20] = np.nan
    is_plain = len(in_cells) < 2 or not (np.isnan(cells.seconds_per_unit(rows)) & (np.abs(numbers) > 0)).any()
    stated = time_unit_in(table.time.header) or (
        max(in_cells, key=SECONDS.__getitem__, default=None) if is_plain else None
    )
    unit = stated or settings.time_unit
    if np.isfinite(numbers).any():
        if split := _split_clock(table):
            return split | _of_day(table)
        if not in_cells and (form := _as_dates(numbers, stated)):
            return {"format": form}
        if not in_cells and (form := _as_clock(table, numbers, stated, unit)):
            return {"format": form, "of_day": form == "d"} | _of_day(table)
    if not unit or np.isnan(numbers).all():
        remedy = Text(
            "For minutes, give --time-unit min (time_unit in config.toml). The other units are s, h and d. "
            'Or write the unit in the header, as in "Time (min)".'
        )
        cause = Text("The time in {column} has no unit.", column=_name(table))
        raise InputError(table.grid.source, cause, remedy, code="time-unit")
    seconds = (
        numbers * np.nan_to_num(cells.seconds_per_unit(rows), nan=SECONDS[unit])
        if in_cells
        else numbers * SECONDS[unit]
    )
    # Hours or seconds count from midnight if they start again there, or are written as 14h30 beside a date.
    is_french = table.date and in_cells == {"h", "min"} and np.nanmin(cells.seconds_per_unit(rows)) == HOUR
    is_of_day = (
        seconds[0] > 0 and np.nanmax(seconds) <= DAY and (is_french or (np.diff(seconds) < HOUR - DAY).any())
    )
    return {"format": unit} | ({"of_day": True} | _of_day(table) if is_of_day else {})


def _of_clock(table: DataTable, clock: Floats, settings: Settings) -> _Keys:
    """12:30 is hours and minutes, unless something says minutes and seconds."""
    header, form, keys = table.time.header, table.time.cells.formats(table.rows)[0], _of_day(table)
    step, longest, in_header = numeric_time.typical_step(clock), np.nanmax(clock), time_unit_in(header)
    # Excel turns a typed 5:30 into 05:30:00, so steps of hours are as doubtful with seconds as without.
    too_slow = (step >= HOUR or (step >= 600 and longest >= 12 * HOUR)) and not np.nanmax(clock % 60)
    may_be_minutes = "second" not in form.digits or too_slow
    says_hours = says(_HOURS_AND_MINUTES, header) or in_header == "h" or form.parts
    doubtful = bool((0 in (clock[0], clock[-1]) or longest > DAY) and may_be_minutes and not says_hours)
    is_long = too_slow or longest > DAY
    says_minutes = says(_MINUTES_AND_SECONDS, header) or "fraction" in form.digits
    unit = settings.time_unit or (in_header if is_long else None)
    if (says_minutes and may_be_minutes) or (doubtful and unit in ("min", "s")):
        return {"format": "min:s"}
    doubtful = doubtful and not unit and "date" not in keys
    if doubtful and is_long:
        cause = Text(
            'Times such as "{example}" in {column} may be hours and minutes, or minutes and seconds.',
            example=table.time.cells.text(table.rows[len(clock) // 2]),
            column=_name(table),
        )
        remedy = Text(
            "Give --time-unit min for minutes and seconds, or --time-unit h for hours and minutes "
            "(time_unit in config.toml)."
        )
        raise InputError(table.grid.source, cause, remedy, code="clock-form")
    return keys | {"assumed": doubtful}


def _format(table: DataTable, settings: Settings) -> _Keys:
    cells, rows, header = table.time.cells, table.rows, table.time.header
    if cells.share(rows, Kind.NUMBER) > 0.5 or cells.time_units(rows[:2]):
        return _of_numbers(table, settings)
    moments, form = read_moments(cells, rows), cells.formats(rows)[0]
    has_three_pairs = form.kind == Kind.DATE and len(form.digits["year"]) == 2
    is_only_time = has_three_pairs and says(words.TIME, header) and not says(words.DATE, header)
    if is_only_time and len(cells.texts(rows)) > len(rows) / 2 and np.nanmax(-moments.dates % 1e4) <= 2400:
        return {"format": "h.min.s"} | _of_day(table)  # 21.30.00 looks like a date
    if np.isfinite(moments.dates).any() or np.isnan(moments.clock).all():
        return {"am_pm": _of_day(table)["am_pm"]}
    return _of_clock(table, moments.clock, settings)


def propose_times(tables: list[DataTable], settings: Settings, findings: Findings) -> dict[DataTable, Time]:
    """The time of each table, with one order of dates for all."""
    options = {}
    for table in tables:
        written = table.grid.columns[table.time.position - 1]
        keys = {"cells": _open_range(table, table.time.position - 1), "format": "clock"} | _format(
            table, settings
        )
        time = Time(**keys, in_names=bool(written.share(table.rows, Kind.TEXT)))
        options[table] = possible_orders(table, time, settings, findings)
        if (unread := np.isnan(times_of(table, options[table][0], settings).seconds)).mean() > 0.5:
            example = written.text(table.rows[unread][0])
            cause = Text(
                '"{example}" in {column} is not a possible time.', example=example, column=_name(table)
            )
            raise InputError(
                table.grid.source, cause, Text("Write times as 2026-03-31 14:05:00, or as elapsed minutes.")
            )
    return in_one_order(options, settings, findings)
