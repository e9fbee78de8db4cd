"""Reads the time of each row of a table, in seconds."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest import numeric_time, words
from sludgerate.ingest.dates import DAY, HOUR, ORDERS, midnights, read_moments, travel, with_clock
from sludgerate.ingest.findings import Findings, shortened
from sludgerate.ingest.shapes import Kind
from sludgerate.ingest.tables import Column, Table
from sludgerate.ingest.units import SECONDS, time_unit_in
from sludgerate.model import Floats
from sludgerate.settings import Settings
from sludgerate.text import Text

Timing = Literal["dated", "clock", "elapsed"]

_MINUTES_AND_SECONDS = words.pattern(r"(?<![h:])<(mm?|min) ?: ?s")
_HOURS_AND_MINUTES = words.pattern(r"<(hh?|ωω|чч) ?[:.] ?(m|λλ)")
_UNIT_NAMES = {
    "ms": Text("milliseconds"),
    "s": Text("seconds"),
    "min": Text("minutes"),
    "h": Text("hours"),
    "d": Text("days"),
}
_ORDER_NAMES = {
    "day-first": Text("the day first"),
    "month-first": Text("the month first"),
    "year-first": Text("the year first"),
}


@dataclass
class Times:
    timing: Timing
    form: Text
    # By date order, the likeliest first; under "" where there is no order to choose.
    readings: dict[str, Floats]
    zone: float | None = None  # seconds ahead of UTC, where the file says
    period: float = DAY  # when a clock starts again
    doubts: list[tuple[Text, Text]] = field(default_factory=list)

    @property
    def seconds(self) -> Floats:
        return next(iter(self.readings.values()))


def column_name(column: Column) -> Text:
    if not column.header:
        return Text("column {position}", position=column.position)
    return Text('"{header}" (column {position})', header=shortened(column.header), position=column.position)


def _no_unit(table: Table) -> InputError:
    cause = Text("The time in {column} has no unit.", column=column_name(table.time))
    remedy = Text(
        "Give it with --time-unit s, min, h or d (time_unit in config.toml), or write it in the header, "
        'as in "Time (min)".'
    )
    return InputError(table.grid.source, cause, remedy)


def _likeliest(readings: dict[str, Floats]) -> dict[str, Floats]:
    """The readings that make the most dates real and, among those, run on most evenly."""
    real = {order: int(np.isfinite(seconds).sum()) for order, seconds in readings.items()}
    moved = {order: travel(readings[order]) for order in readings if real[order] == max(real.values())}
    kept = {order: readings[order] for order in moved if moved[order] <= min(moved.values()) + HOUR}
    return {order: kept[order] for order in kept if order != "year-first" or len(kept) == 1}


def _dated(table: Table, dates: Floats, clock: Floats, apart: bool, settings: Settings) -> Times:
    """`apart`: the date was not written with each time, and may have been left standing at midnight."""

    def read(order: str, swapped: bool = False) -> Floats:
        days = midnights(dates, order, swapped)
        if not apart:
            return days + clock
        return np.where(np.isnan(days) & ~np.isnan(dates), np.nan, with_clock(days, clock))

    shape = table.time.cells.shapes(table.rows)[0]
    american = (shape.parts.get("am") or shape.parts.get("pm") or "").lower().startswith(("a", "p"))
    orders = ["month-first", "day-first"] if american else list(ORDERS[:2])
    if not (dates < 0).any():
        orders = [""]
    elif settings.date_order:
        orders = [settings.date_order]
    elif np.nanmin(dates) > -1e6:
        orders.append("year-first")
    times = Times("dated", Text("dates and times"), _likeliest({order: read(order) for order in orders}))
    if settings.date_order and np.isnan(times.seconds[dates < 0]).sum() > 0.02 * len(dates):
        cause = Text(
            "Some dates in {column} do not exist with {order}.",
            column=column_name(table.date or table.time),
            order=_ORDER_NAMES[settings.date_order],
        )
        remedy = Text("Change or leave out --date-order (date_order in config.toml).")
        raise InputError(table.grid.source, cause, remedy)
    if (dates > 0).any() and (np.abs(np.diff(times.seconds)) > 27 * DAY).any():
        swapped = _likeliest({order: read(order, swapped=True) for order in orders})
        if not (np.abs(np.diff(next(iter(swapped.values())))) > DAY / 4).any():
            times.readings = swapped
            doubt = Text(
                "The dates jump by a month at midnight, so day and month were exchanged to make them run on."
            )
            times.doubts.append(
                (doubt, Text("A spreadsheet does this to dates from another country. Check the first date."))
            )
    return times


def _from_date_column(table: Table, date: Column, clock: Floats, settings: Settings) -> Times | None:
    dates = read_moments(date.cells, table.rows).dates
    if not np.isnan(dates).all():
        return _dated(table, dates, clock, True, settings)
    numbers = date.cells.numbers(table.rows)
    days = numeric_time.serial_seconds(np.floor(numbers))
    days = numeric_time.packed_seconds(numbers) if days is None else days
    return None if days is None else Times("dated", Text("dates and times"), {"": with_clock(days, clock)})


def _time_of_day(table: Table, clock: Floats, settings: Settings) -> Times:
    times = _from_date_column(table, table.date, clock, settings) if table.date else None
    return times or Times("clock", Text("times without a date"), {"": clock})


def _two_fields(table: Table, clock: Floats, settings: Settings) -> Times:
    """12:30 is hours and minutes, unless something says minutes and seconds."""
    header, shape = table.time.header, table.time.cells.shapes(table.rows)[0]
    from_zero = np.nanmin(clock) == 0 and 0 in (clock[0], clock[-1])
    says_hours = words.says(_HOURS_AND_MINUTES, header) or time_unit_in(header) == "h" or shape.parts
    step = numeric_time.typical_step(clock)
    # "Time (min)" over 0:05, 0:10 … 2:30 could be either.
    unit = settings.time_unit if from_zero else None
    if (
        words.says(_MINUTES_AND_SECONDS, header)
        or "fraction" in shape.digits
        or (unit in ("min", "s") and not says_hours)
    ):
        return Times("clock", Text("minutes and seconds"), {"": clock / 60}, period=HOUR)
    times = _time_of_day(table, clock, settings)
    if times.timing == "dated" or says_hours or unit or not (from_zero or np.nanmax(clock) > DAY):
        return times
    if (
        step >= HOUR
        or (step >= 600 and np.nanmax(clock) >= 12 * HOUR)
        or (step < 600 and np.nanmax(clock) > 7 * DAY)
    ):
        cause = Text(
            'Times such as "{example}" in {column} may be hours and minutes, or minutes and seconds.',
            example=table.time.cells.text(table.rows[1]),
            column=column_name(table.time),
        )
        remedy = Text(
            "Give the unit of the first number with --time-unit h or min (time_unit in config.toml)."
        )
        raise InputError(table.grid.source, cause, remedy)
    doubt = Text(
        "The times in {column} start at 0:00 and were read as hours and minutes.",
        column=column_name(table.time),
    )
    times.doubts.append(
        (doubt, Text("If they are minutes and seconds, give --time-unit min (time_unit in config.toml)."))
    )
    return times


def _from_text(table: Table, settings: Settings) -> Times:
    cells, rows = table.time.cells, table.rows
    moments = read_moments(cells, rows)
    clock, shape = moments.clock, cells.shapes(rows)[0]
    dated = np.isfinite(moments.dates)
    only_time = words.says(words.TIME, table.time.header) and not words.says(words.DATE, table.time.header)
    if shape.kind == Kind.DATE and len(shape.digits["year"]) == 2 and only_time:  # 21.30.00
        second, hour_minute = np.divmod(-moments.dates, 1e4)
        return _time_of_day(table, hour_minute // 100 * HOUR + hour_minute % 100 * 60 + second, settings)
    if dated.mean() > 0.5:
        # Spreadsheets write midnight as the date alone.
        clock = np.where(cells.kinds[rows] == Kind.DATE, 0.0, clock)
        times = _dated(table, moments.dates, clock, False, settings)
        serials = numeric_time.serial_seconds(cells.numbers(rows)) if cells.share(rows, Kind.NUMBER) else None
        for seconds in times.readings.values() if serials is not None else ():
            np.copyto(seconds, serials, where=np.isnan(seconds))
    elif np.isnan(clock).all():
        times = Times("clock", Text("times without a date"), {"": clock})
    elif dated.any():
        times = _dated(table, moments.dates, clock, True, settings)
    elif "second" in shape.digits:
        times = _time_of_day(table, clock, settings)
    else:
        times = _two_fields(table, clock, settings)
    if times.timing == "dated" and len(zones := moments.zone[~np.isnan(moments.zone)]):
        earliest = zones[0] if not times.seconds[0] > times.seconds[-1] else zones[-1]
        times.zone, times.form = float(earliest), Text("dates and times with their offset from UTC")
        shift = np.nan_to_num(earliest - moments.zone)
        times.readings = {order: seconds + shift for order, seconds in times.readings.items()}
    return times


def _from_numbers(table: Table, settings: Settings) -> Times:
    numbers = table.time.cells.numbers(table.rows, settings.decimal)
    numbers[np.abs(numbers) > 1e20] = np.nan
    if np.isnan(numbers).all():
        raise _no_unit(table)
    in_cells = (shape.parts.get("unit", "") for shape in table.time.cells.shapes(table.rows))
    suffixes = {time_unit_in(suffix) for suffix in in_cells} - {None}
    if len(suffixes) > 1:
        cause = Text("The times in {column} are in more than one unit.", column=column_name(table.time))
        raise InputError(table.grid.source, cause, Text("Write them all in one unit."))
    stated = next(iter(suffixes), None) or time_unit_in(table.time.header)
    step = numeric_time.typical_step(numbers)
    if not stated and (seconds := numeric_time.packed_seconds(numbers)) is not None:
        return Times("dated", Text("dates and times"), {"": seconds})
    if stated in (None, "s", "ms") and (seconds := numeric_time.unix_seconds(numbers)) is not None:
        return Times("dated", Text("Unix time, in UTC"), {"": seconds}, zone=0.0)
    if (
        stated in (None, "d")
        and step < 0.05
        and (seconds := numeric_time.serial_seconds(numbers)) is not None
    ):
        return Times("dated", Text("Excel's serial days"), {"": seconds})
    if not stated and table.date and np.nanmin(numbers) >= 0 and np.nanmax(numbers) <= 1:
        return _time_of_day(table, numeric_time.unrounded(numbers, DAY), settings)
    unit = stated or settings.time_unit
    may_be_clock = not unit or words.says(_HOURS_AND_MINUTES, table.time.header)
    if may_be_clock and (clock := numeric_time.dotted_clock(numbers)) is not None:
        return _time_of_day(table, clock, settings)
    if not unit:
        raise _no_unit(table)
    form = Text("elapsed {unit}", unit=_UNIT_NAMES[unit])
    return Times("elapsed", form, {"": numeric_time.unrounded(numbers, SECONDS[unit])})


def _read(table: Table, settings: Settings) -> Times:
    numeric = table.time.cells.share(table.rows, Kind.NUMBER) > 0.5
    times = (_from_numbers if numeric else _from_text)(table, settings)
    if np.isnan(times.seconds).mean() > 0.5:
        example = table.time.cells.text(table.rows[np.isnan(times.seconds)][0])
        cause = Text(
            '"{example}" in {column} is not a possible time.', example=example, column=column_name(table.time)
        )
        raise InputError(
            table.grid.source, cause, Text("Write times as 2026-03-31 14:05:00, or as elapsed minutes.")
        )
    return times


def _settle_order(all_times: list[Times]) -> str | None:
    """Leaves each table one reading: the order that keeps the tables closest. Returns it if it is a guess."""
    open_ones = [times for times in all_times if len(times.readings) > 1]
    if not open_ones:
        return None

    def spread(order: str) -> float:
        dated = (times.readings.get(order, times.seconds) for times in all_times if times.timing == "dated")
        return float(np.ptp([np.nanmin(seconds) for seconds in dated]))

    spreads = {order: spread(order) for order in open_ones[0].readings}
    order = min(spreads, key=spreads.__getitem__)
    differ = any(
        np.nanmin(one) != np.nanmin(times.seconds) for times in open_ones for one in times.readings.values()
    )
    for times in open_ones:
        times.readings = {order: times.readings[order]}
    return order if differ and len(set(spreads.values())) == 1 else None


def read_times(tables: list[Table], settings: Settings, findings: Findings) -> dict[Table, Times]:
    found = {table: _read(table, settings) for table in tables}
    guess = _settle_order(list(found.values()))
    zone = next((times.zone for times in found.values() if times.zone is not None), 0.0)
    for table, times in found.items():
        order = next(iter(times.readings))
        if times.zone is not None and times.zone != zone:
            times.readings, times.zone = {order: times.seconds + zone - times.zone}, zone
        columns = [column_name(column) for column in (table.date, table.time) if column]
        if times.timing != "dated" or table.time.cells.share(table.rows, Kind.STAMP) > 0.5:
            columns = columns[-1:]
        form = (
            Text("{form}, with {order}", form=times.form, order=_ORDER_NAMES[order]) if order else times.form
        )
        findings.fact(Text("Time: {columns}, read as {form}.", columns=columns, form=form), table.grid.place)
        for doubt, advice in times.doubts:
            findings.warn("time-assumed", doubt, advice)
    if guess:
        doubt = Text(
            "The dates do not show whether day or month comes first. They were read with {order}.",
            order=_ORDER_NAMES[guess],
        )
        advice = Text("To change that, give --date-order (date_order in config.toml).")
        if settings.mlvss_by_date:
            findings.warn("date-order-assumed", doubt, advice)
        else:  # no rate depends on it
            findings.fact(Text("{doubt} {advice}", doubt=doubt, advice=advice))
    return found
