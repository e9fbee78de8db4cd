"""Puts the rows that share a time column in order: newest first, midnight, overlaps and restarts."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.time.dates import DAY, HOUR, at_night
from sludgerate.ingest.time.formats import Timing
from sludgerate.ingest.time.numeric_time import typical_step
from sludgerate.ingest.time.samples import repeats
from sludgerate.ingest.vocabulary.roles import CONDITIONS
from sludgerate.model import Floats, Ints, Mask
from sludgerate.settings.schema import Role
from sludgerate.text import Text

_RUNS_COMPARED = 4


@dataclass(frozen=True)
class RisingRows:
    """Rows over which time does not go back."""

    seconds: Floats
    values: dict[Role, Floats]
    rows: Ints  # in the file, from 0
    hour_repeated_at: float | None = None  # the last time before the clock went back, in the run after it

    def __getitem__(self, which: slice | Ints | Mask) -> "RisingRows":
        values = {role: numbers[which] for role, numbers in self.values.items()}
        return replace(self, seconds=self.seconds[which], values=values, rows=self.rows[which])

    def inside(self, other: "RisingRows") -> int:
        return int(((self.seconds >= other.seconds[0]) & (self.seconds <= other.seconds[-1])).sum())

    def repeats(self, other: "RisingRows") -> bool:
        shared = self.values.keys() & other.values.keys()
        return self.inside(other) > 1 and all(
            repeats(self.seconds, self.values[role], other.seconds, other.values[role])
            for role in (shared - set(CONDITIONS)) or shared
        )


@dataclass(eq=False)
class Recording:
    """The measurements that share their rows and one time column."""

    grid: Grid
    column: int  # of its times, from 1
    timing: Timing
    zoned: bool
    cycle: str
    pieces: list[list[RisingRows]] = field(default_factory=list)  # each on a clock of its own


def _unwrapped(seconds: Floats, timing: Timing, period: float) -> Floats:
    steps = np.diff(seconds, prepend=seconds[0])
    half_day, clock = DAY / 2, seconds % DAY
    passes_one = (steps > -half_day) & (steps < HOUR - half_day)
    if timing != "elapsed" and passes_one.any() and clock.min() >= HOUR and clock.max() < 13 * HOUR:
        # A 12-hour clock without AM and PM.
        return np.asarray(
            seconds - np.cumsum(np.where(steps % half_day < HOUR, steps // half_day, 0)) * half_day
        )
    if timing != "clock" or seconds.max() > period:
        return seconds
    return np.asarray(seconds + (np.cumsum(steps < -period / 2) - np.cumsum(steps > 0.75 * period)) * period)


def _strays(seconds: Floats) -> Mask:
    """Single times far from their neighbours: slips of the hand, or a clock that was not yet set."""
    stray, step = np.zeros(len(seconds), bool), typical_step(seconds)
    if (seconds[1:] < seconds[:-1]).any():
        before, own, after = seconds[:-2], seconds[1:-1], seconds[2:]
        reach = 2 * np.maximum(after - before, step)
        stray[1:-1] = (before <= after) & ((own < before - reach) | (own > after + reach))
    if len(seconds) > 10:
        from_next = np.abs(seconds[[0, -1]] - seconds[[1, -2]])
        stray[[0, -1]] = (from_next > max(2 * DAY, 100 * step)) & ~stray[[1, -2]]
    return stray


def _with_hours_apart(run: RisingRows) -> RisingRows:
    """Sorting by time shuffles together the two passes of the hour that autumn repeats."""
    again = np.flatnonzero(run.seconds[1:] == run.seconds[:-1]) + 1
    if len(again) < 4 or not at_night(run.seconds[again[0]]):
        return run
    step = typical_step(run.seconds)
    one_hour = abs(np.ptp(run.seconds[again]) + step - HOUR) < step and len(again) > 0.9 * HOUR / step
    if not one_hour or run[again].repeats(run[again - 1]):
        return run
    rank = np.arange(len(run.seconds), dtype=float)
    rank[again] = again[-1]
    return run[np.argsort(rank, kind="stable")]


def _without_copied_end(run: RisingRows, before: RisingRows) -> RisingRows:
    """Drops the rows at the end of `run` that are the last rows of `before` again, on a night.

    One download may end in the second pass of autumn's repeated hour, and the next start later on the
    clock, in the first pass. Time does not go back between the two, so only the values show the join.
    """
    size = min(len(run.seconds), len(before.seconds))
    if run.seconds[-1] != before.seconds[-1] or not at_night(run.seconds[0]):
        return run
    same = run.seconds[-size:] == before.seconds[-size:]
    for role, values in run.values.items():
        same &= np.isclose(values[-size:], before.values[role][-size:], equal_nan=True)
    copied = int(np.cumprod(same[::-1]).sum())
    return run[:-copied] if 0 < copied < len(run.seconds) else run


def went_back_an_hour(recording: Recording, before: RisingRows, run: RisingRows, step: float) -> bool:
    """Whether `run` continues `before` once the end of summer time is allowed for. `step` is in seconds."""
    lost = run.seconds[0] + HOUR - before.seconds[-1]
    restarts = recording.timing == "clock" and run.seconds[0] == before.seconds[0]
    is_wall_clock = recording.timing != "elapsed" and not recording.zoned and not restarts
    return bool(is_wall_clock and at_night(run.seconds[0]) and 0 <= lost <= max(3 * step, 300))


def _is_out_of_order(recording: Recording, run: RisingRows) -> bool:
    """Whether `run` fills times that the run before it left free, so that sorting is enough."""
    first, before = recording.pieces[-1][0], recording.pieces[-1][-1]
    crowding = run.inside(before), before.inside(run)
    if recording.timing == "dated":
        return min(crowding) <= 2
    return bool(
        max(crowding) <= 2 and run.seconds[-1] >= before.seconds[-1] and run.seconds[0] > first.seconds[0]
    )


def _set_back(recording: Recording, before: RisingRows, run: RisingRows, findings: Findings) -> None:
    row = int(run.rows[0]) + 1
    if run.inside(before) > 0.8 * len(run.seconds) and before.inside(run) > 0.8 * len(before.seconds):
        cause = Text("From row {row} the same times come again, with other values.", row=row)
        raise InputError(
            recording.grid.source, cause, Text("Put each probe or reactor in a file of its own.")
        )
    text = Text(
        "At row {row} the clock goes back by {minutes:.0f} min, and the values are new. "
        "The later rows were put after the earlier ones, and no slope crosses that point.",
        row=row,
        minutes=float(before.seconds[-1] - run.seconds[0]) / 60,
    )
    findings.warn("clock-set-back", text, Text("Check that the file holds one reactor."))


def _add(recording: Recording, run: RisingRows, step: float, findings: Findings) -> None:
    """Decides why time went back before `run`."""
    piece = recording.pieces[-1]
    run = _without_copied_end(run, piece[-1])
    recent = piece[: -_RUNS_COMPARED - 1 : -1]
    if original := next((other for other in recent if run.repeats(other)), None):
        piece.append(replace(run, hour_repeated_at=original.hour_repeated_at))
    elif before := next((other for other in recent if went_back_an_hour(recording, other, run, step)), None):
        piece.append(replace(run, hour_repeated_at=float(before.seconds[-1])))
    elif _is_out_of_order(recording, run):
        piece.append(run)
    elif len(run.seconds) < 3 or run.seconds[0] == run.seconds[-1]:
        _warn_of_strays(run.rows, findings)
    else:
        if recording.timing == "dated":
            _set_back(recording, piece[-1], run, findings)
        recording.pieces.append([run])


def _warn_of_strays(rows: Ints, findings: Findings) -> None:
    numbers = [*(rows[:10] + 1).tolist(), *["…"] * (len(rows) > 10)]
    text = Text("Rows left out because their time does not fit their neighbours': {rows}.", rows=numbers)
    findings.warn("time-out-of-place", text, Text("Correct the times in those rows."))


def _oldest_first(run: RisingRows, timing: Timing, findings: Findings) -> RisingRows:
    back = np.count_nonzero(run.seconds[1:] < run.seconds[:-1])
    forward = np.count_nonzero(run.seconds[1:] > run.seconds[:-1])
    if timing == "clock" and back:  # 23:40, 00:05 goes forward
        midnights = np.count_nonzero(np.diff(run.seconds) < -0.75 * DAY)
        back, forward = back - midnights, forward + midnights
    # Short cycles also make time go back often, but they use the same times again.
    if min(back, forward) > max(3, (back + forward) / 4) and (
        timing == "dated" or len(np.unique(run.seconds)) > 0.6 * len(run.seconds)
    ):
        findings.fact(Text("The rows are not in order of time, and were sorted."))
        return run[np.argsort(run.seconds, kind="stable")]
    if back > forward:
        findings.fact(Text("The rows run from newest to oldest, and were turned round."))
        return run[::-1]
    return run


def put_in_order(recording: Recording, run: RisingRows, period: float, findings: Findings) -> None:
    """Fills the recording's pieces with rows that are in the file's order. `period` is that of its clock."""
    run = _oldest_first(run, recording.timing, findings)
    if recording.timing == "clock" or (run.seconds[1:] < run.seconds[:-1]).any():
        run = replace(run, seconds=_unwrapped(run.seconds, recording.timing, period))
    if (stray := _strays(run.seconds)).any():
        _warn_of_strays(run.rows[stray], findings)
        run = run[~stray]
    if recording.timing == "dated" and not recording.zoned:
        run = _with_hours_apart(run)
    starts = [0, *(np.flatnonzero(run.seconds[1:] < run.seconds[:-1]) + 1).tolist(), len(run.seconds)]
    first, *others = (run[start:end] for start, end in pairwise(starts))
    recording.pieces.append([first])
    step = typical_step(run.seconds)
    for later in others:
        _add(recording, later, step, findings)
