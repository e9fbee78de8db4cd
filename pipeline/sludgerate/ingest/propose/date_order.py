"""Proposes whether dates such as 03/04/2026 have the day or the month first."""

from collections.abc import Callable

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.findings import Findings, column_name
from sludgerate.ingest.follow.facts import ORDER_NAMES
from sludgerate.ingest.tables.model import DataTable
from sludgerate.ingest.time.dates import DAY, HOUR, read_moments, total_movement
from sludgerate.ingest.time.formats import Times, read_times
from sludgerate.ingest.time.summer_time import skipped_hours
from sludgerate.ingest.vocabulary.headers import date_order_in
from sludgerate.model import Floats
from sludgerate.settings.layout import Time
from sludgerate.settings.schema import Settings
from sludgerate.text import Text

_Reader = Callable[[Time], Floats]  # the seconds of a table's rows, in one format

_CHECK_FIRST_DATE = Text("A spreadsheet does this to dates from another country. Check the first date.")
_MONTH_S = 27 * DAY
_MISTYPED = 0.02  # of the dates; if more do not exist, their order is wrong


def times_of(table: DataTable, time: Time, settings: Settings) -> Times:
    """The table's times in one format."""
    is_own = table.grid.locate(time.first).column == table.time.position - 1
    cells = table.time.cells if is_own else table.grid.cells(time.first)
    return read_times(table.grid, table.rows, time, cells, settings.decimal)


def _longest_step(seconds: Floats) -> float:
    return float(np.fmax.reduce(np.abs(np.diff(seconds)), initial=0))


def _jumps_a_month(seconds: Floats, other: Floats) -> bool:
    """Whether times leap ahead at midnight where `other`, with day and month exchanged, run on."""
    return _longest_step(seconds) > _MONTH_S and _longest_step(other) < DAY / 4


def _likeliest(options: list[Time], read: _Reader) -> list[Time]:
    """Those in which most dates exist and, among them, time jumps least. The year is seldom first."""
    if len(options) == 1:
        return options
    costs = [(np.isnan(seconds).sum(), total_movement(seconds)) for seconds in map(read, options)]
    missing, moved = min(costs)
    kept = [own for own, cost in zip(options, costs, strict=True) if cost <= (missing, moved + HOUR)]
    return [own for own in kept if own.order != "year-first"] or kept


def _orders(table: DataTable, dates: Floats, stated: str | None) -> list[str]:
    """The orders to try. AM and PM suggest the American one, and a year of two digits may come first."""
    parts = table.time.cells.formats(table.rows)[0].parts
    is_american = (parts.get("am") or parts.get("pm") or "").lower().startswith(("a", "p"))
    orders = ["month-first", "day-first"] if is_american else ["day-first", "month-first"]
    return [*orders, "year-first"] if np.nanmin(dates) > -1e6 or stated == "year-first" else orders


def _contradicted(
    table: DataTable, column: Text, stated: str, found: Time, settings: Settings, findings: Findings
) -> None:
    """An order that the user gave is refused, and one in a header gets a warning."""
    if settings.date_order:
        cause = Text(
            "Some dates in {column} do not exist with {order}.", column=column, order=ORDER_NAMES[stated]
        )
        remedy = Text("Leave out --date-order (date_order in config.toml).")
        raise InputError(table.grid.source, cause, remedy, code="date-order")
    doubt = Text(
        "The header of {column} puts {stated}, but its dates only make sense with {found}, and were read so.",
        column=column,
        stated=ORDER_NAMES[stated],
        found=ORDER_NAMES[found.order or ""],
    )
    findings.warn("date-order-overruled", doubt, _CHECK_FIRST_DATE)


def _swapped_back(best: list[Time], options: list[Time], read: _Reader, findings: Findings) -> list[Time]:
    """Undoes a spreadsheet's taking the day for the month, if the dates then run on."""
    if _longest_step(read(best[0])) <= _MONTH_S:
        return best
    swapped = _likeliest([own.model_copy(update={"swapped": True}) for own in options], read)
    if not _jumps_a_month(read(best[0]), read(swapped[0])):
        return best
    doubt = Text(
        "The dates jump by a month at midnight, so day and month were exchanged to make them run on."
    )
    findings.warn("time-assumed", doubt, _CHECK_FIRST_DATE)
    return swapped


def possible_orders(table: DataTable, time: Time, settings: Settings, findings: Findings) -> list[Time]:
    """The time in each order that its dates allow, the likeliest first."""

    def read(own: Time) -> Floats:
        return times_of(table, own, settings).seconds

    column = table.date if time.date and table.date else table.time
    if time.date_format == "digits":
        return [time.model_copy(update={"order": date_order_in(column.header)})]
    if not (time.date or time.format == "clock"):
        return [time]
    dates, stated = (
        read_moments(column.cells, table.rows).dates,
        settings.date_order or date_order_in(column.header),
    )
    orders = _orders(table, dates, stated) if (dates < 0).any() else []
    options = [time.model_copy(update={"order": order}) for order in orders] or [time]
    best = _likeliest(options, read)
    if stated in orders:
        own = options[orders.index(stated)]
        exists = np.isnan(read(own)[dates < 0]).sum() <= _MISTYPED * len(dates)
        if exists and (settings.date_order or not _jumps_a_month(read(own), read(best[0]))):
            best = options = [own]
        elif own != best[0]:
            _contradicted(
                table, column_name(column.header, column.position), stated, best[0], settings, findings
            )
    return _swapped_back(best, options, read, findings)


def in_one_order(
    options: dict[DataTable, list[Time]], settings: Settings, findings: Findings
) -> dict[DataTable, Time]:
    """Chooses the order that keeps the tables closest in time, and says where that is a guess."""
    orders = [time.order for time in max(options.values(), key=len)]
    choices = [
        {table: max(own, key=lambda time: time.order == order) for table, own in options.items()}
        for order in orders
    ]
    starts, spreads = [], []
    for choice in choices if orders[1:] else ():
        read = (times_of(table, time, settings) for table, time in choice.items())
        dated = [times.seconds for times in read if times.timing == "dated"]
        starts.append(tuple(map(np.nanmin, dated)))
        # 03/08 is in March if it lacks the hour that starts summer time.
        spreads.append((np.ptp(starts[-1]), not any(skipped_hours(np.sort(seconds)) for seconds in dated)))
    if len(set(spreads)) == 1 < len(set(starts)):
        doubt = Text(
            "The dates do not show whether day or month comes first. They were read with {order}.",
            order=ORDER_NAMES[orders[0] or ""],
        )
        advice = Text(
            "To change that, give --date-order {order} (date_order in config.toml).", order=orders[1]
        )
        if settings.mlvss_by_date:
            findings.warn("date-order-assumed", doubt, advice)
        else:  # no rate depends on it
            findings.fact(doubt)
    return choices[spreads.index(min(spreads))] if spreads else choices[0]
