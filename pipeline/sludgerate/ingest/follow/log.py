"""Follows a layout: reads its blocks, puts their samples on one time axis, and says how."""

from dataclasses import dataclass, replace

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings, quoted, refusal
from sludgerate.ingest.follow import blocks, facts
from sludgerate.ingest.follow.stated import GridAt, logged_solids, read_statement
from sludgerate.ingest.follow.values import Values, conversion, read_values
from sludgerate.ingest.time.clock_changes import remove_clock_changes
from sludgerate.ingest.time.formats import Times, read_times
from sludgerate.ingest.time.row_order import Recording, RisingRows, put_in_order
from sludgerate.ingest.time.timeline import lay_out
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.model import Floats, Ints, Log, Stated
from sludgerate.settings.layout import Block, Layout, Role, Series
from sludgerate.settings.schema import Settings
from sludgerate.text import Text


@dataclass(frozen=True, eq=False)
class _Placed:
    """A block in its grid."""

    block: Block
    grid: Grid
    covered: range
    rows: Ints  # those with a time, whichever experiment or parameter they are of
    times: Times

    def rows_of(self, series: Series) -> Ints:
        where = self.block.where | series.where
        rows = blocks.rows_where(self.grid, self.rows, where)
        if not len(rows):
            absent = (line for line in where if not self.grid.cells(line).among(self.rows, where[line]).any())
            line = next(absent, next(iter(where)))
            raise self.misfit(
                line, int(self.rows[0]), Text("{text}, there or in a later row", text=quoted(where[line]))
            )
        return rows

    def seconds_of(self, rows: Ints) -> Floats:
        return self.times.seconds if rows is self.rows else self.times.seconds[self.rows.searchsorted(rows)]

    def misfit(self, line: str, row: int, expected: Text) -> InputError:
        return blocks.misfit(self.grid, self.grid.address(row, self.grid.locate(line).column), expected)


@dataclass(frozen=True, eq=False)
class _Read:
    """A series with its values."""

    placed: _Placed
    role: Role
    rows: Ints
    values: Values


def _placed(block: Block, grid: Grid, decimal: str | None) -> _Placed:
    grid = grid.transposed if block.time.runs_across else grid
    covered = blocks.block_range(grid, block)
    grid, cells, rows = blocks.timed_rows(grid, block, covered)
    placed = _Placed(block, grid, covered, rows, read_times(grid, rows, block.time, cells, decimal))
    if (unread := np.isnan(placed.times.seconds)).mean() > 0.5:
        expected = Text(
            'a time in the format "{format}", and the order of any date', format=block.time.format
        )
        raise placed.misfit(block.time.first, int(rows[unread][0]), expected)
    return placed


def _in_one_zone(all_placed: list[_Placed]) -> list[_Placed]:
    """Files with different offsets from UTC all go by that of the first."""
    zone = next((each.times.zone for each in all_placed if each.times.zone is not None), 0.0)
    return [
        each
        if each.times.zone in (None, zone)
        else replace(
            each, times=replace(each.times, seconds=each.times.seconds + zone - (each.times.zone or 0))
        )
        for each in all_placed
    ]


def _read_all(
    all_placed: list[_Placed], layout: Layout, celsius: float | None, findings: Findings
) -> list[_Read]:
    """Temperature is read first, because oxygen in % is converted with it."""
    wanted = [(placed, role, series) for placed in all_placed for role, series in placed.block.series.items()]
    summed = ("no2", "no3") if any(role == "no2" for _, role, _ in wanted) else ()
    found = []
    for placed, role, series in sorted(wanted, key=lambda each: each[1] != "temperature"):
        grid, rows, at = placed.grid, placed.rows_of(series), 20.0 if celsius is None else celsius
        values = read_values(grid, rows, role, series, layout.decimal, at, role in summed)
        if values.impossible:
            raise blocks.misfit(
                grid, values.impossible, Text("one possible value of {key}, in the stated unit", key=role)
            )
        if not values.count:
            raise placed.misfit(series.at[0], int(rows[0]), Text("a number"))
        if role == "temperature" and celsius is None:
            celsius = float(np.nanmedian(values.numbers))
        reading = conversion(grid.source, role, series.unit, at).reading
        facts.describe_series(grid, placed.block, role, series, reading, findings)
        found.append(_Read(placed, role, rows, values))
    return found


def _recordings(placed: _Placed, series: list[_Read], findings: Findings) -> list[Recording]:
    """One recording for the series that share their rows."""
    groups: dict[tuple[int, int], list[_Read]] = {}
    for each in sorted(series, key=lambda each: each.role not in NITROGEN):
        groups.setdefault((int(each.rows[0]), len(each.rows)), []).append(each)
    grid, block, times, recordings = placed.grid, placed.block, placed.times, []
    for group in groups.values():
        rows = group[0].rows
        values: dict[Role, Floats] = {
            each.role: each.values.numbers for each in group if each.role != "mlvss"
        }
        run = RisingRows(placed.seconds_of(rows), values, rows)
        # Times typed in advance have nothing beside them.
        written = [grid.cells(block.series[each.role].at[0]).kinds_in(rows) for each in group]
        kept = np.any([*written, *map(np.isfinite, values.values())], axis=0) & np.isfinite(run.seconds)
        if values and kept.any():
            column = (grid.locate(block.time.first).column or 0) + 1
            recordings.append(Recording(grid, column, times.timing, times.zone is not None, block.part))
            put_in_order(recordings[-1], run if kept.all() else run[kept], times.period, findings)
    return recordings


def _untimed_rows(placed: _Placed, series: list[_Read]) -> Ints:
    """The rows that have nitrogen, and no time that can be read."""
    untimed = np.zeros(placed.grid.height, bool)
    for each in (each for each in series if each.role in NITROGEN):
        untimed |= placed.grid.cells(placed.block.series[each.role].at[0]).kinds == Kind.NUMBER
    untimed[placed.rows] &= np.isnan(placed.times.seconds)
    rows = np.flatnonzero(untimed[placed.covered.start : placed.covered.stop]) + placed.covered.start
    return blocks.rows_where(placed.grid, rows, placed.block.where)


def _finished(log: Log, series: list[_Read], findings: Findings) -> Log:
    """Gives each channel its name, and counts what is missing from it."""
    channels = {}
    for role, channel in log.channels.items():
        own = [each for each in series if each.role == role]
        grid, block = own[0].placed.grid, own[0].placed.block
        channels[role] = replace(channel, header=facts.series_name(grid, block, block.series[role]))
        facts.describe_missing(role, channel, [each.values for each in own], findings)
    nitrate = [each.placed.block.series["no3"] for each in series if each.role == "no3"]
    if {"no3", "no2"} <= channels.keys() and all(each.with_nitrite for each in nitrate):
        # Nitrite is added to nitrate later, and must count once.
        nox, nitrite = channels["no3"], channels["no2"]
        channels["no3"] = replace(
            nox, values=nox.values - np.interp(nox.minutes, nitrite.minutes, nitrite.values)
        )
        text = Text(
            "Nitrate is {column} minus the nitrite, which that column includes.", column=quoted([nox.header])
        )
        findings.fact(text)
    return replace(log, channels=channels)


def _solids_in_columns(series: list[_Read], role: Role, findings: Findings) -> dict[str, Stated]:
    if not (solids := [each for each in series if each.role == role]):
        return {}
    seconds = [each.placed.seconds_of(each.rows) * (each.placed.times.timing == "dated") for each in solids]
    grid, first = solids[0].placed.grid, solids[0]
    column = grid.locate(first.placed.block.series[role].at[0]).column
    rows = first.rows[np.isfinite(first.values.numbers)][[0, -1]].tolist()
    cells = ":".join(dict.fromkeys(grid.address(row, column) for row in rows))
    values = np.concatenate([each.values.numbers for each in solids])
    return logged_solids(values, np.concatenate(seconds), cells, findings)


def follow(layout: Layout, grid_at: GridAt, settings: Settings, findings: Findings) -> Log:
    """The log that a layout describes, with `findings` as its facts and warnings."""
    grids = [grid_at(block.file, block.sheet) for block in layout.block]
    all_placed = _in_one_zone(
        [_placed(*each, layout.decimal) for each in zip(layout.block, grids, strict=True)]
    )
    series = _read_all(all_placed, layout, settings.temperature, findings)
    recordings = []
    for placed in all_placed:
        own = [each for each in series if each.placed is placed]
        facts.describe_time(placed.grid, placed.block, placed.times, findings)
        facts.describe_rows(placed.grid, [each.rows for each in own], _untimed_rows(placed, own), findings)
        recordings += _recordings(placed, own, findings)
    remove_clock_changes(recordings, findings)
    log = lay_out(recordings, findings)
    if not any(len(channel.values) > 1 for channel in log.channels.values()):
        if notes := findings.warnings():
            raise refusal(grids[0].source, notes[0])
        cause = Text("It has values for fewer than two times.")
        raise InputError(grids[0].source, cause, Text("Check the time column."), code="time-column")
    log = _finished(log, series, findings)
    # A doubt is worth no warning where the settings decide.
    stated = _solids_in_columns(
        series, "mlvss", Findings() if settings.mlvss_g_l or settings.mlvss_by_date else findings
    )
    for key, statement in layout.stated.items():
        stated[key] = read_statement(key, statement, grid_at, grids[0])
    log = replace(log, logged_mlss=_solids_in_columns(series, "mlss", Findings()))
    told = findings.facts({grid.place for grid in grids})
    return replace(
        log, label=layout.label, layout=layout, stated=stated, facts=told, warnings=findings.warnings()
    )
