"""Groups a signal's segments into its long rises and falls, between turning points."""

import math
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import stdtrit

from sludgerate.cycles import thresholds as limit
from sludgerate.cycles.signals import FittedSignal
from sludgerate.fitting.noise import weighted_median
from sludgerate.fitting.segments import Segment
from sludgerate.model import DAY_MIN


@dataclass(frozen=True)
class RiseOrFall:
    """A signal's movement from one turning point to the next."""

    segments: tuple[Segment, ...]
    rising: bool
    start: float
    end: float
    change: float  # its size, steps left out

    @property
    def duration(self) -> float:
        return self.end - self.start


def moves(segment: Segment, noise: float) -> bool:
    """Whether the data show this segment to be anything but flat."""
    change = abs(segment.change)
    if 60 * abs(segment.slope) < limit.DRIFT_MG_L_H or change < limit.MOVES_SD * noise:
        return False
    in_errors = abs(segment.slope) / segment.error
    if segment.degrees_of_freedom < limit.FEW_DEGREES_OF_FREEDOM:
        # A handful of samples can lie on a line by luck, unless they span more than any method's noise.
        sure = stdtrit(segment.degrees_of_freedom, limit.FEW_SAMPLES_CONFIDENCE)
        return bool(in_errors > sure) or change > limit.PLAIN_CHANGE_MG_L
    # A segment of one or two samples may have no known slope, and still plainly move.
    return in_errors > limit.MOVES_ERRORS or change > limit.PLAINLY_MOVES_SD * noise


def find_rises_and_falls(signal: FittedSignal, joins_min: tuple[float, ...]) -> list[RiseOrFall]:
    """Those that stand out from the noise and from the log's own swings. Doses are none."""
    noise, plain = signal.sampling.scatter, signal.sampling.plain_change
    moving = [segment for segment in signal.segments if moves(segment, noise)]
    smallest = (limit.SMALLEST_CHANGE_SD if signal.sparse else limit.SMALLEST_DENSE_PHASE_SD) * noise
    found = _standing_out(moving, joins_min, smallest)
    if math.isinf(plain):
        return found
    # A few samples support few corners, so a plain rise or fall may have no line of its own.
    return max(found, _standing_out(_between_samples(signal), joins_min, plain), key=len)


def _between_samples(signal: FittedSignal) -> list[Segment]:
    """The lines from each sample to the next, after a running median has taken out single outliers."""
    t, y = signal.cleaned.minutes.tolist(), median_filter(signal.cleaned.values, 3, mode="nearest").tolist()
    return [
        Segment(t[at - 1], t[at], (y[at] - y[at - 1]) / (t[at] - t[at - 1]), math.inf, 0, y[at - 1], points=2)
        for at in range(1, len(t))
        if at not in signal.cleaned.starts and y[at] != y[at - 1]
    ]


def _standing_out(moving: list[Segment], joins_min: tuple[float, ...], smallest: float) -> list[RiseOrFall]:
    sizes = np.array([each.change for each in _grouped(moving, joins_min, smallest, smallest)])
    if not len(sizes):
        return []
    usual = weighted_median(sizes, sizes)
    least_dose = max(smallest, limit.SMALLEST_DOSE_SHARE * usual)
    return _grouped(moving, joins_min, max(smallest, limit.SMALLEST_SHARE_OF_USUAL * usual), least_dose)


def is_daily_swing(signal: FittedSignal, changes: list[RiseOrFall]) -> bool:
    """Whether the signal follows the load: slowly, with peaks that are round or come at one time of day."""
    peaks = [(rise, fall) for rise, fall in pairwise(changes) if rise.rising and not fall.rising]
    if not peaks or len(signal.cleaned.minutes) < limit.FEW_SAMPLES:
        return False  # a few samples cannot show whether a peak is round

    def usual_duration(rising: bool) -> float:
        durations = np.array([each.duration for each in changes if each.rising == rising])
        return weighted_median(durations, durations)

    def start_over_steepest(rise: RiseOrFall, fall: RiseOrFall) -> float:
        times = np.linspace((rise.end + fall.start) / 2, fall.end, 6)
        fifths = -np.diff(np.interp(times, signal.cleaned.minutes, signal.fitted))
        return float(fifths[0] / fifths.max()) if fifths.max() > 0 else math.inf

    if min(usual_duration(True), usual_duration(False)) <= limit.DAILY_SWING_MIN:
        return False
    times_of_day = np.exp(2j * np.pi * np.array([fall.start for _, fall in peaks]) / DAY_MIN)
    daily = len(peaks) > 2 and abs(times_of_day.mean()) > limit.SAME_TIME_OF_DAY
    return bool(daily or np.median([start_over_steepest(*peak) for peak in peaks]) < limit.ROUNDED_TURN_SHARE)


def _grouped(
    moving: list[Segment], joins_min: tuple[float, ...], smallest: float, least_dose: float
) -> list[RiseOrFall]:
    # With the doses and blips gone, the runs on either side of one may be the same rise or fall.
    runs = [
        each for run in _zigzag(moving, smallest) if (each := _rise_or_fall(run)) and each.change >= smallest
    ]
    found = []
    for _, alike in groupby(runs, key=lambda each: each.rising):
        segments = [segment for each in alike for segment in each.segments]
        found += [_rise_or_fall(part) for part in _split(segments, joins_min, least_dose)]
    return [each for each in found if each and each.change >= smallest]


def _zigzag(segments: list[Segment], smallest: float) -> list[list[Segment]]:
    """Runs between turning points, where a turn counts once the signal has come back by `smallest`."""
    levels = [0.0, *np.cumsum([segment.change for segment in segments]).tolist()]
    turns: list[int] = []
    low = high = direction = 0
    for index, level in enumerate(levels):
        low, high = (index if level <= levels[low] else low), (index if level >= levels[high] else high)
        if direction <= 0 and level - levels[low] >= smallest:
            turns.append(low)
            direction, high = 1, index
        elif direction >= 0 and levels[high] - level >= smallest:
            turns.append(high)
            direction, low = -1, index
    if turns:
        turns.append(high if direction > 0 else low)
    return [segments[first:stop] for first, stop in pairwise(turns)]


def _split(run: list[Segment], joins_min: tuple[float, ...], least_dose: float) -> list[list[Segment]]:
    """Cuts a run where it begins again: after a dose, a join, or a pause longer than what came before."""
    sign = np.sign(sum(segment.change for segment in run))
    parts, progress = [[run[0]]], sign * run[0].change
    for before, after in pairwise(run):
        undone = -sign * (after.start_value - before.end_value)
        joined = any(before.end < join <= after.start for join in joins_min)
        paused = after.start - before.end > max(
            limit.PAUSE_RATIO * (before.end - parts[-1][0].start), limit.PAUSE_MIN
        )
        if joined or paused or undone > max(limit.REFILLED_SHARE * progress, least_dose):
            parts.append([])
            progress = 0.0
        parts[-1].append(after)
        progress += sign * after.change
    return parts


def _rise_or_fall(run: list[Segment]) -> RiseOrFall | None:
    rising = sum(segment.change for segment in run) > 0
    along = [segment for segment in run if (segment.slope > 0) == rising]
    # A plain fall between two sparse samples has no slope, but it ends the aerobic phase before it.
    is_plain_fall = any(
        each.change < -limit.PLAIN_CHANGE_MG_L and each.duration > limit.TWO_SAMPLES_FROM_MIN
        for each in along
    )
    if sum(segment.points for segment in along) < limit.FEWEST_SAMPLES and not is_plain_fall:
        return None
    main = max(along, key=lambda segment: abs(segment.change))
    brisk = [segment for segment in along if abs(segment.slope) >= limit.BEGUN_SHARE * abs(main.slope)]
    if rising and sum(segment.duration for segment in brisk) < limit.LONGEST_DOSE_MIN:
        rest = [segment for segment in along if segment not in brisk]
        # What follows a dose and is small beside it is the electrode settling.
        return (
            _rise_or_fall(rest)
            if sum(segment.change for segment in rest) > limit.SETTLING_SHARE * main.change
            else None
        )
    change = abs(sum(segment.change for segment in run))
    return RiseOrFall(tuple(run), rising, brisk[0].start, (brisk if rising else along)[-1].end, change)
