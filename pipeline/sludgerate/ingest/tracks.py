"""Puts the rows that share a time column in order: newest first, midnight, overlaps and restarts."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.dates import DAY, HOUR, at_night
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.headers import CONDITIONS
from sludgerate.ingest.measurements import Measurement
from sludgerate.ingest.numeric_time import typical_step
from sludgerate.ingest.rivals import repeats, seconds_of
from sludgerate.ingest.shapes import Kind
from sludgerate.ingest.tables import Table
from sludgerate.ingest.times import Times, Timing
from sludgerate.model import Floats, Ints, Mask
from sludgerate.settings import Role
from sludgerate.text import Text

_RUNS_COMPARED = 4


@dataclass(frozen=True)
class Run:
    """Rows over which time does not go back."""

    seconds: Floats
    values: dict[Role, Floats]
    rows: Ints  # in the file, from 0
    hour_repeated_at: float | None = None  # the last time before the clock went back, in the run after it

    def __getitem__(self, which: slice | Ints | Mask) -> "Run":
        values = {role: numbers[which] for role, numbers in self.values.items()}
        return replace(self, seconds=self.seconds[which], values=values, rows=self.rows[which])

    def inside(self, other: "Run") -> int:
        return int(((self.seconds >= other.seconds[0]) & (self.seconds <= other.seconds[-1])).sum())

    def repeats(self, other: "Run") -> bool:
        shared = self.values.keys() & other.values.keys()
        return self.inside(other) > 1 and all(
            repeats(self.seconds, self.values[role], other.seconds, other.values[role])
            for role in (shared - set(CONDITIONS)) or shared
        )


@dataclass(eq=False)
class Track:
    table: Table
    timing: Timing
    zoned: bool
    cycle: str
    pieces: list[list[Run]] = field(default_factory=list)  # each on a clock of its own


def _unwrapped(seconds: Floats, period: float) -> Floats:
    steps = np.diff(seconds, prepend=seconds[0])
    if seconds.max() > period:
        return seconds
    if seconds.min() >= HOUR and seconds.max() < 13 * HOUR:  # a 12-hour clock without AM and PM
        return np.asarray(seconds + np.cumsum(steps < HOUR - DAY / 2) * DAY / 2)
    return np.asarray(seconds + (np.cumsum(steps < -period / 2) - np.cumsum(steps > 0.75 * period)) * period)


def _strays(seconds: Floats) -> Mask:
    """Single times far from both neighbours, which themselves follow on: slips of the hand."""
    before, own, after = seconds[:-2], seconds[1:-1], seconds[2:]
    reach = np.maximum(after - before, typical_step(seconds))
    stray = (before <= after) & ((own < before - 2 * reach) | (own > after + 2 * reach))
    return np.concatenate([[False], stray, [False]]) if len(seconds) > 2 else np.zeros(len(seconds), bool)


def _lone_ends(seconds: Floats) -> Mask:
    """A first or last row that is days from all the others, as from a clock that was not yet set."""
    lone = np.zeros(len(seconds), bool)
    if len(seconds) > 10:
        lone[[0, -1]] = np.abs(seconds[[0, -1]] - seconds[[1, -2]]) > max(
            2 * DAY, 100 * typical_step(seconds)
        )
    return lone


def _with_hours_apart(run: Run) -> Run:
    """Sorting by time shuffles together the two passes of the hour that autumn repeats."""
    again = np.flatnonzero(np.diff(run.seconds) == 0) + 1
    if len(again) < 4 or not at_night(run.seconds[again[0]]):
        return run
    step = typical_step(run.seconds)
    one_hour = abs(np.ptp(run.seconds[again]) + step - HOUR) < step and len(again) > 0.9 * HOUR / step
    if not one_hour or run[again].repeats(run[again - 1]):
        return run
    rank = np.arange(len(run.seconds), dtype=float)
    rank[again] = again[-1]
    return run[np.argsort(rank, kind="stable")]


def went_back_an_hour(track: Track, before: Run, run: Run, step: float) -> bool:
    lost = run.seconds[0] + HOUR - before.seconds[-1]
    restarts = track.timing == "clock" and run.seconds[0] == before.seconds[0]
    is_wall_clock = track.timing != "elapsed" and not track.zoned and not restarts
    return bool(is_wall_clock and at_night(run.seconds[0]) and 0 <= lost <= max(3 * step, 300))


def _add(track: Track, run: Run, step: float, findings: Findings) -> None:
    """Decides why time went back before `run`."""
    piece = track.pieces[-1]
    before, row = piece[-1], int(run.rows[0]) + 1
    if original := next((other for other in piece[: -_RUNS_COMPARED - 1 : -1] if run.repeats(other)), None):
        piece.append(replace(run, hour_repeated_at=original.hour_repeated_at))
    elif went_back_an_hour(track, before, run, step):
        piece.append(replace(run, hour_repeated_at=float(before.seconds[-1])))
    elif (track.timing == "dated" and min(run.inside(before), before.inside(run)) <= 2) or (
        track.timing != "dated"
        and run.inside(before) <= 2
        and before.inside(run) <= 2
        and run.seconds[-1] >= before.seconds[-1]
        and run.seconds[0] > piece[0].seconds[0]
    ):
        piece.append(run)
    elif len(run.seconds) < 3:
        findings.fact(
            Text("Row {row} and what follows it are not in time with the rest, and were left out.", row=row)
        )
    elif track.timing != "dated":
        track.pieces.append([run])
    elif run.inside(before) > 0.8 * len(run.seconds) and before.inside(run) > 0.8 * len(before.seconds):
        cause = Text("From row {row} the same times come again, with other values.", row=row)
        raise InputError(
            track.table.grid.source, cause, Text("Put each probe or reactor in a file of its own.")
        )
    else:
        track.pieces.append([run])
        text = Text(
            "At row {row} the clock goes back by {minutes:.0f} min, and the values are new. The later rows were put after the earlier ones.",
            row=row,
            minutes=float(before.seconds[-1] - run.seconds[0]) / 60,
        )
        findings.warn(
            "clock-set-back",
            text,
            Text("Check that the file holds one reactor. No slope crosses that point."),
        )


def _ordered(track: Track, run: Run, period: float, findings: Findings) -> None:
    steps = np.diff(run.seconds)
    back, forward = int((steps < 0).sum()), int((steps > 0).sum())
    if back > forward:
        run, back, forward = run[::-1], forward, back
        findings.fact(Text("The rows run from newest to oldest, and were turned round."))
    if back > max(3, forward / 3) and (
        track.timing == "dated" or len(np.unique(run.seconds)) > 0.6 * len(steps)
    ):
        run = run[np.argsort(run.seconds, kind="stable")]
        findings.fact(Text("The rows are not in order of time, and were sorted."))
    if track.timing == "clock":
        run = replace(run, seconds=_unwrapped(run.seconds, period))
    if (stray := _strays(run.seconds) | _lone_ends(run.seconds)).any():
        text = Text(
            "Rows left out because their time does not fit their neighbours': {rows}.",
            rows=(run.rows[stray][:10] + 1).tolist(),
        )
        findings.warn("time-out-of-place", text, Text("Correct the times in those rows."))
        run = run[~stray]
    if track.timing == "dated" and not track.zoned:
        run = _with_hours_apart(run)
    starts = [0, *(np.flatnonzero(np.diff(run.seconds) < 0) + 1).tolist(), len(run.seconds)]
    runs = [run[start:end] for start, end in pairwise(starts)]
    track.pieces.append(runs[:1])
    step = typical_step(run.seconds)
    for later in runs[1:]:
        _add(track, later, step, findings)


def build_tracks(chosen: list[Measurement], times: dict[Table, Times], findings: Findings) -> list[Track]:
    """One track for the measurements that share their rows, in the order of the tables."""
    order = {table: at for at, table in enumerate(times)}
    groups: dict[tuple[Table, int, int, str], list[Measurement]] = {}
    for found in sorted(chosen, key=lambda found: (order[found.series.table], found.series.column.position)):
        series = found.series
        groups.setdefault((series.table, int(series.rows[0]), len(series.rows), series.cycle), []).append(
            found
        )
    tracks = []
    for (table, _, _, cycle), group in groups.items():
        own, rows = times[table], group[0].series.rows
        seconds = seconds_of(group[0], own)
        # Times typed in advance have nothing beside them.
        written = np.any([found.series.column.cells.kinds[rows] != Kind.EMPTY for found in group], axis=0)
        written |= np.any([np.isfinite(found.values) for found in group], axis=0)
        written &= np.isfinite(seconds)
        if written.any():
            run = Run(seconds, {found.role: found.values for found in group}, rows)
            tracks.append(Track(table, own.timing, own.zone is not None, cycle))
            _ordered(tracks[-1], run if written.all() else run[written], own.period, findings)
    return tracks
