"""Takes the daylight-saving changes out of local clock times."""

from dataclasses import replace

import numpy as np

from sludgerate.ingest.findings import Findings
from sludgerate.ingest.time.dates import DAY, HOUR, at_night
from sludgerate.ingest.time.numeric_time import typical_step
from sludgerate.ingest.time.row_order import Recording, RisingRows, went_back_an_hour
from sludgerate.ingest.time.summer_time import as_datetime, skipped_hours
from sludgerate.text import Text


def _repeated_hours(runs: list[RisingRows]) -> list[float]:
    """The last time before each change, once for each night."""
    marks = sorted(run.hour_repeated_at for run in runs if run.hour_repeated_at is not None)
    return list({mark // DAY: mark for mark in marks}.values())


def _runs(recordings: list[Recording]) -> list[RisingRows]:
    return [run for recording in recordings for piece in recording.pieces for run in piece]


def _skipped_without_date(recording: Recording) -> list[float]:
    """A stopwatch, which starts at zero, knows no summer time."""
    seconds = recording.pieces[0][0].seconds
    is_wall_clock = recording.timing == "clock" and len(recording.pieces) == 1 and seconds[0] > 0
    return skipped_hours(seconds, dated=False) if is_wall_clock else []


def _steady(run: RisingRows, repeated: list[float], skipped: list[float]) -> RisingRows:
    seconds = run.seconds.copy()
    for mark in repeated:
        follows = run.hour_repeated_at is not None and run.hour_repeated_at // DAY == mark // DAY
        seconds += HOUR * ((run.seconds > mark) | follows)
    for hour in skipped:
        seconds -= HOUR * (run.seconds >= hour)
    return replace(run, seconds=seconds)


def _carry_across_files(dated: list[Recording]) -> None:
    """A download may begin in the second pass of the repeated hour."""
    for recording in dated:
        first = recording.pieces[0][0]
        changes_later = any(mark - first.seconds[0] < HOUR for mark in _repeated_hours(_runs([recording])))
        for earlier in dated if at_night(first.seconds[0]) and not changes_later else ():
            last = earlier.pieces[-1][-1]
            if earlier is recording or last.values.keys() != first.values.keys():
                continue
            step = typical_step(last.seconds)
            original = next((run for run in _runs([earlier]) if first.repeats(run)), None)
            if original:
                mark = first.hour_repeated_at or original.hour_repeated_at
                recording.pieces[0][0] = first = replace(first, hour_repeated_at=mark)
            elif 0 <= first.seconds[0] - last.seconds[-1] <= 3 * step:
                recording.pieces[0][0] = replace(first, hour_repeated_at=last.hour_repeated_at)
            elif went_back_an_hour(recording, last, first, step) and first.seconds[0] < last.seconds[-1]:
                recording.pieces[0][0] = replace(first, hour_repeated_at=float(last.seconds[-1]))


def remove_clock_changes(recordings: list[Recording], findings: Findings) -> None:
    """A change that one probe's rows show holds for the others too."""
    dated = [recording for recording in recordings if recording.timing == "dated" and not recording.zoned]
    _carry_across_files(dated)
    repeated = _repeated_hours(_runs(dated))
    skipped = (
        skipped_hours(np.sort(np.concatenate([run.seconds for run in _runs(dated)]), kind="stable"))
        if dated
        else []
    )
    for recording in recordings:
        own = _repeated_hours(_runs([recording]))
        others = [mark for mark in repeated if mark // DAY not in [night // DAY for night in own]]
        back, forward = (
            (own + others, skipped) if recording in dated else (own, _skipped_without_date(recording))
        )
        if back or forward:
            recording.pieces = [[_steady(run, back, forward) for run in piece] for piece in recording.pieces]
        for mark in own:
            moment = as_datetime(mark // 60 * 60)
            text = Text(
                "The clock goes back an hour after {time}, as at the end of summer time. "
                "Both hours were kept, one after the other.",
                time=moment if recording in dated else moment.strftime("%H:%M"),
            )
            findings.warn("clock-change", text)
        for moment in map(as_datetime, forward):
            text = Text(
                "The hour from {time} is missing, as at the start of summer time. The gap was closed.",
                time=moment if recording in dated else moment.strftime("%H:%M"),
            )
            findings.warn("clock-change", text)
