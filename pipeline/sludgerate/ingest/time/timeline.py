"""Lays all recordings on one time axis and makes the channels."""

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.findings import Findings, quoted
from sludgerate.ingest.time.dates import DAY, NO_YEAR
from sludgerate.ingest.time.formats import Timing
from sludgerate.ingest.time.numeric_time import typical_step
from sludgerate.ingest.time.row_order import Recording, RisingRows
from sludgerate.ingest.time.samples import MergedSamples, merge_runs
from sludgerate.ingest.time.summer_time import as_datetime
from sludgerate.ingest.vocabulary.roles import CONDITIONS, NITROGEN, OPERATION, ROLE_NAMES
from sludgerate.model import Channel, Floats, Log
from sludgerate.settings.schema import Role
from sludgerate.text import Text

_PARTS_COMPARED = 50


@dataclass(eq=False)
class _TimedPart:
    """Runs that go by one clock."""

    recording: Recording  # the first
    runs: list[RisingRows] = field(default_factory=list)


def _span(runs: list[RisingRows]) -> tuple[float, float]:
    return min(float(run.seconds[0]) for run in runs), max(float(run.seconds[-1]) for run in runs)


def _roles(runs: list[RisingRows]) -> set[Role]:
    roles = {role for run in runs for role in run.values}
    return (roles - set(CONDITIONS)) or roles


def _moved(runs: list[RisingRows], recording: Recording, nearest: float) -> list[RisingRows]:
    """Times of day, on the day that brings their start closest to `nearest`."""
    days = round((nearest - _span(runs)[0]) / DAY) if recording.timing == "clock" else 0
    return [replace(run, seconds=run.seconds + days * DAY) for run in runs] if days else runs


def _fitted_in(
    part: _TimedPart, recording: Recording, piece: list[RisingRows], is_last: bool
) -> list[RisingRows] | None:
    """The piece on the part's clock, if it is another probe, the same rows again, or their sequel."""
    if part.recording.timing != recording.timing:
        return None
    start, end = _span(part.runs)
    shared = _roles(piece) & {role for run in part.runs for role in run.values}
    same_cycle = recording.cycle == part.recording.cycle or not (recording.cycle and part.recording.cycle)
    beside = _moved(piece, recording, start if not shared else (start + end) / 2)
    if same_cycle and not shared and _span(beside)[0] <= end and _span(beside)[1] >= start:
        return beside
    if (
        same_cycle
        and shared
        and any(beside[0].repeats(run) for run in part.runs if shared & run.values.keys())
    ):
        return beside
    if not is_last:
        return None
    own_end = _span([run for run in part.runs if shared & run.values.keys()] or part.runs)[1]
    after = _moved(piece, recording, own_end)
    return after if _span(after)[0] >= own_end else None


def _parts(recordings: list[Recording]) -> list[_TimedPart]:
    parts: list[_TimedPart] = []
    for recording in recordings:
        earliest = 0
        for number, piece in enumerate(recording.pieces):
            dated = [part for part in parts if part.recording.timing == recording.timing == "dated"]
            home, runs = (dated[0], piece) if len(dated) == 1 and not number else (None, None)
            for part in parts[earliest:][:_PARTS_COMPARED] if home is None else ():
                if runs := _fitted_in(part, recording, piece, part is parts[-1]):
                    home = part
                    break
            if home is None:
                parts.append(home := _TimedPart(recording))
            home.runs += runs or piece
            earliest = parts.index(home) + 1
    return parts


def _with_comparable_times(recordings: list[Recording], findings: Findings) -> list[Recording]:
    """Dates and elapsed time cannot be lined up, though one may follow the other."""

    def size(recording: Recording) -> int:
        return sum(len(run.seconds) for piece in recording.pieces for run in piece)

    main = max(recordings, key=size)
    main_roles = {
        role
        for recording in recordings
        if recording.timing == main.timing
        for role in _roles(recording.pieces[0])
    }
    kept = []
    for recording in recordings:
        grid = recording.grid
        other_file, follows = (
            grid.source != main.grid.source,
            bool(_roles(recording.pieces[0]) & main_roles),
        )
        cause = Text(
            "The time of {place}, column {column}, is of another kind than that of {main}, "
            "so they cannot be lined up.",
            place=str(grid.place),
            column=recording.column,
            main=str(main.grid.place),
        )
        remedy = Text("Give them all dates and times, or all elapsed time.")
        if recording.timing == main.timing or (follows and (grid is not main.grid or recording.cycle)):
            kept.append(recording)
        elif other_file:
            raise InputError(grid.source, cause, remedy)
        else:
            findings.warn("table-left-out", Text("{reason} It was left out.", reason=cause), remedy)
    return kept


def _samples(part: _TimedPart, role: Role, findings: Findings) -> MergedSamples:
    samples = merge_runs([(run.seconds, run.values[role]) for run in part.runs if role in run.values])
    if samples.spread:
        findings.fact(
            Text("The times have lost their seconds. The rows of each minute were spread evenly over it.")
        )
    if role in CONDITIONS:
        return samples
    count = len(samples.values)
    if samples.repeated:
        findings.fact(Text("Rows that were there twice, and count once: {rows}.", rows=samples.repeated))
    if role in NITROGEN and samples.far_apart >= max(min(3, count), count / 10, 1):
        cause = Text("{role} has several, very different values for the same times.", role=ROLE_NAMES[role])
        remedy = Text(
            "Keep one probe or reactor in the file, and check that the times have their hours and minutes."
        )
        raise InputError(part.recording.grid.source, cause, remedy)
    if samples.averaged:
        text = Text(
            "{role}: times with more than one value, which were averaged: {times}.",
            role=ROLE_NAMES[role],
            times=samples.averaged,
        )
        if samples.averaged > 2:
            findings.warn("values-averaged", text, Text("Check that the file holds one reactor."))
        else:
            findings.fact(text)
    return samples


def _end_to_end(channels: list[Channel]) -> Channel:
    if len(channels) == 1:
        return channels[0]
    return Channel(
        np.concatenate([channel.minutes for channel in channels]),
        np.concatenate([channel.values for channel in channels]),
        missing=sum(channel.missing for channel in channels),
    )


def _warn_of_joined_sheets(parts: list[_TimedPart], findings: Findings) -> None:
    """Sheets named "Plant A" and "Plant B" may not be cycles at all."""
    recordings = {part.recording.grid: part.recording for part in parts if part.recording.grid.sheet}
    named = [grid for grid, recording in recordings.items() if not recording.cycle]
    if named and len({grid.source for grid in recordings}) < len(recordings):
        text = Text(
            "The sheets {sheets} were taken for parts of one experiment.",
            sheets=quoted(grid.sheet for grid in recordings),
        )
        advice = Text(
            "If they are separate experiments, name each sheet after its own, or choose one with --sheet."
        )
        findings.warn("sheets-joined", text, advice)


def _all_times(minutes: Floats, more: Floats) -> Floats:
    return minutes if np.array_equal(minutes, more) else np.union1d(minutes, more)


def _log(placed: dict[Role, list[Channel]], starts: list[float], timing: Timing, first_s: float) -> Log:
    """`first_s` is what the file's clock says at the first sample."""
    joined = {role: _end_to_end(placed[role]) for role in ROLE_NAMES if role in placed}
    channels = {role: own for role, own in joined.items() if len(own.values) > (role not in CONDITIONS)}
    clocks = [channel.minutes for role, channel in channels.items() if role not in OPERATION]
    rows = len(reduce(_all_times, clocks or [np.zeros(0)]))
    log = Log(channels, rows, joins_min=tuple(starts[1:]))
    if timing == "elapsed":
        return replace(log, first_elapsed_min=first_s / 60)
    moment = as_datetime(first_s)
    has_date = timing == "dated" and moment.year > NO_YEAR + 1
    return replace(log, started=moment if has_date else None, first_clock=moment.time())


def lay_out(recordings: list[Recording], findings: Findings) -> Log:
    """Lines up recordings that share a clock, and puts separately timed ones end to end."""
    placed: dict[Role, list[Channel]] = {}
    starts: list[float] = []
    zero: tuple[Timing, float] = ("elapsed", 0.0)
    next_start = 0.0
    parts = _parts(_with_comparable_times(recordings, findings)) if recordings else []
    _warn_of_joined_sheets(parts, findings)
    for part in parts:
        roles = {role for run in part.runs for role in run.values}
        found = {role: _samples(part, role, findings) for role in ROLE_NAMES if role in roles}
        filled = [own.seconds for role, own in found.items() if len(own.seconds) and role not in OPERATION]
        if not filled:
            continue
        first, last = min(seconds[0] for seconds in filled), max(seconds[-1] for seconds in filled)
        zero = zero if starts else (part.recording.timing, float(first))
        for role, samples in found.items():
            inside = slice(samples.seconds.searchsorted(first), samples.seconds.searchsorted(last, "right"))
            minutes = samples.seconds[inside] - (first - next_start)
            minutes = np.divide(minutes.round(4, out=minutes), 60, out=minutes)
            placed.setdefault(role, []).append(
                Channel(minutes, samples.values[inside], missing=samples.missing)
            )
        starts.append(round(next_start, 4) / 60)
        next_start += float(last - first) + (typical_step(max(filled, key=len)) or 60)
    log = _log(placed, starts, *zero)
    if minutes_in_file := log.first_elapsed_min:
        text = Text("Minute 0 is the first sample, at {minutes:g} min in the file.", minutes=minutes_in_file)
        findings.fact(text)
    if len(starts) > 1:
        text = Text(
            "Separately timed parts were laid end to end. They start at minutes: {starts}.", starts=starts
        )
        findings.fact(text)
    return log
