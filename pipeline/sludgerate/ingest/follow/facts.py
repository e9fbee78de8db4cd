"""Tells the user how a layout's times and series were read, and what is missing from them."""

from collections import Counter

from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings, column_name, quoted
from sludgerate.ingest.follow.values import Values, ion_share, unit_remedy
from sludgerate.ingest.time.dates import HOUR
from sludgerate.ingest.time.formats import Times
from sludgerate.ingest.time.numeric_time import typical_step
from sludgerate.ingest.vocabulary.roles import NITROGEN, ROLE_NAMES
from sludgerate.model import Channel, Ints
from sludgerate.settings.layout import Block, Series
from sludgerate.settings.schema import Role
from sludgerate.text import Text

ORDER_NAMES = {
    "day-first": Text("the day first"),
    "month-first": Text("the month first"),
    "year-first": Text("the year first"),
}
_FORMS = {
    "ms": Text("elapsed milliseconds"),
    "s": Text("elapsed seconds"),
    "min": Text("elapsed minutes"),
    "h": Text("elapsed hours"),
    "d": Text("elapsed days"),
    "min:s": Text("minutes and seconds"),
    "excel": Text("Excel's serial days"),
    "unix": Text("Unix time, in UTC"),
    "labview": Text("LabVIEW time, in UTC"),
}
_USUAL_STEP_S = (0.09, 6 * HOUR)  # from a fast logger to samples taken a few times a day


def header_of(grid: Grid, expect: dict[str, str], line: str, first: str) -> str:
    """The texts that a block expects over one of its columns. `first` is the cell of its first time."""
    column, start = grid.locate(line).column, grid.locate(first).row or 0
    places = ((grid.locate(cell), text) for cell, text in expect.items())
    texts = {row: text for (row, at), text in places if at == column and row is not None and row < start}
    # A title that stands apart from the header is no part of it.
    top = max((row for row in texts if row - 1 not in texts), default=0)
    return " ".join(texts[row] for row in sorted(texts) if row >= top)


def series_name(grid: Grid, block: Block, series: Series) -> str:
    """The name that the layout gives a series, or else its header."""
    return series.name or header_of(grid, block.expect, series.at[0], block.time.first)


def _named(grid: Grid, line: str, header: str) -> Text:
    return column_name(header, (grid.locate(line).column or 0) + 1)


def describe_time(grid: Grid, block: Block, times: Times, findings: Findings) -> None:
    """Says how the times were read, and doubts an assumed or unusual reading."""
    time = block.time
    lines = filter(None, [time.date, time.first])
    columns = [_named(grid, line, header_of(grid, block.expect, line, time.first)) for line in lines]
    form = Text("dates and times") if times.timing == "dated" else Text("times without a date")
    if time.format in _FORMS and not (time.of_day or time.date):
        form = _FORMS[time.format]
    elif times.zone is not None:
        form = Text("dates and times with their offset from UTC")
    ordered = Text("{form}, with {order}", form=form, order=ORDER_NAMES[time.order]) if time.order else form
    findings.fact(Text("Time: {columns}, read as {form}.", columns=columns, form=ordered), grid.place)
    if time.assumed:
        doubt = Text(
            "The times in {column} start at 0:00 and were read as hours and minutes.", column=columns[-1]
        )
        advice = Text("If they are minutes and seconds, give --time-unit min (time_unit in config.toml).")
        findings.warn("time-assumed", doubt, advice)
    if (
        times.timing == "elapsed"
        and not _USUAL_STEP_S[0] <= (step := typical_step(times.seconds)) <= _USUAL_STEP_S[1]
    ):
        doubt = Text(
            "Read as {form}, the samples in {column} are {seconds:.3g} s apart, which is unusual.",
            form=form,
            column=columns[-1],
            seconds=step,
        )
        findings.warn("time-assumed", doubt, Text("Check the unit in its header, or --time-unit."))


def describe_rows(grid: Grid, used: list[Ints], untimed: Ints, findings: Findings) -> None:
    """Says where a block's data stand, and which rows were left out for want of a time."""
    first, last = min(int(rows[0]) for rows in used) + 1, max(int(rows[-1]) for rows in used) + 1
    if grid.turned:
        findings.fact(Text("Time runs along a row, so rows were read as columns."), grid.place)
    else:
        findings.fact(Text("The data stand in rows {first} to {last}.", first=first, last=last), grid.place)
    if len(untimed):
        text = Text(
            "Rows left out because they have no time that can be read: {rows}, the first being row {row}.",
            rows=len(untimed),
            row=int(untimed[0]) + 1,
        )
        findings.fact(text, grid.place)
        if len(untimed) > max(5, max(map(len, used)) / 20):
            placed = Text("{places}: {fact}", places=str(grid.place), fact=text)
            findings.warn("rows-left-out", placed, Text("Correct the times in those rows."))


def describe_series(
    grid: Grid, block: Block, role: Role, series: Series, reading: Text, findings: Findings
) -> None:
    """Says where a series stands and in which unit, and doubts a unit that the file does not state."""
    column = _named(grid, series.at[0], series_name(grid, block, series))
    if series.at[1:]:
        others = (
            _named(grid, line, header_of(grid, block.expect, line, block.time.first))
            for line in series.at[1:]
        )
        column = Text("the mean of {origin}", origin=[column, *others])
    findings.fact(
        Text("{role}: {column}, {reading}.", role=ROLE_NAMES[role], column=column, reading=reading),
        grid.place,
    )
    if series.factor_at or series.factor != 1:
        source = header_of(grid, block.expect, series.factor_at, block.time.first) if series.factor_at else ""
        source = source or series.factor_at or f"{series.factor:g}"
        findings.fact(
            Text('{column} was multiplied by the dilution of "{source}".', column=column, source=source)
        )
    if series.assumed and role == "temperature":
        text = Text(
            "{column} has no unit and is too high for °C, so it was read as {unit}.",
            column=column,
            unit=series.unit,
        )
        findings.warn("unit-assumed", text, unit_remedy(role, series.unit or "°C"))
    elif series.assumed and role in NITROGEN:
        text = Text(
            "{column} does not say whether it counts nitrogen or the whole ion. It was read as nitrogen; "
            "as the ion, its rates would be {factor:.1f} times smaller.",
            column=column,
            factor=1 / ion_share(role, ""),
        )
        advice = Text(
            'Say which with --unit {role}="mg N/L" or --unit {role}="mg {ion}/L" (units in config.toml).',
            role=role,
            ion=role.upper(),
        )
        findings.warn("unit-assumed", text, advice)


def describe_missing(role: Role, channel: Channel, read: list[Values], findings: Findings) -> None:
    """Counts a channel's missing values, and those below a detection limit. Warns where many are missing."""
    name = ROLE_NAMES[role]
    if low := sum(each.low for each in read):
        text = Text(
            "{role}: values below a detection limit, counted as half of it or else as zero: {count}.",
            role=name,
            count=low,
        )
        findings.fact(text)
    if not channel.missing:
        return
    text = Text("{role}: missing values: {missing}.", role=name, missing=channel.missing)
    if markers := sum((each.markers for each in read), Counter[str]()):
        written = quoted(marker for marker, _ in markers.most_common(9))
        text = Text(
            "{role}: missing values: {missing}, marked {markers}.",
            role=name,
            missing=channel.missing,
            markers=written,
        )
    findings.fact(text)
    below_limit = sum(count for marker, count in markers.items() if marker.startswith("<"))
    if role in NITROGEN and sum(each.marked for each in read) - below_limit > len(channel.values) / 5:
        advice = Text("Check the probe, and that a spreadsheet has not turned numbers into dates.")
        findings.warn("many-missing", text, advice)
