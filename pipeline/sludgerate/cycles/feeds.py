"""Recognises a feed of wastewater, and a continuously fed tank, from ammonium."""

import math
from dataclasses import replace
from statistics import median

import numpy as np

from sludgerate.cycles import reasons
from sludgerate.cycles import thresholds as limit
from sludgerate.cycles.anoxic import Fall
from sludgerate.cycles.signals import FittedSignal
from sludgerate.model import DAY_MIN, Cycle, Exclusion, Floats, Phase, PhaseSource, samples_between


def with_feed(
    cycle: Cycle, ammonium: FittedSignal, nitrate: FittedSignal | None, source: PhaseSource
) -> Cycle:
    """Where only nitrogen tells the phases, the air is taken to have stopped when the feed began."""
    aerobic, anoxic = cycle.aerobic, cycle.anoxic
    if not anoxic:
        return cycle
    # A feed comes as the air stops; or in a sequencing batch, after the sludge has settled.
    middle = anoxic.start_min + min((anoxic.end_min - anoxic.start_min) / 2, 2 * limit.LONGEST_FEED_MIN)
    lead_in = max(limit.LEAD_IN_MIN, ammonium.interval)
    early = _feed_between(anoxic.start_min - lead_in, middle + 2 * ammonium.interval, ammonium)
    feed = early or _feed_between(
        middle - limit.LONGEST_FEED_MIN, anoxic.end_min + ammonium.interval, ammonium
    )
    if not feed or feed.start_min >= anoxic.end_min - limit.LEAD_IN_MIN:
        return cycle
    # An analyser shows the feed a step or two after it began.
    is_late = feed.start_min > anoxic.start_min + limit.SLOW_START_MIN + 2 * ammonium.channel.held_min
    if is_late and not (nitrate and _dilutes(feed, anoxic, nitrate)):
        return cycle  # a calibration, or a dose of ammonium alone
    late = anoxic.start_min - feed.start_min > ammonium.interval
    if (
        source == "nitrogen"
        and aerobic
        and late
        and aerobic.start_min < feed.start_min
        and not (aerobic.by_hand or anoxic.by_hand)
    ):
        aerobic, anoxic = replace(aerobic, end_min=feed.start_min), replace(anoxic, start_min=feed.start_min)
    return replace(cycle, aerobic=aerobic, anoxic=anoxic, feed=feed)


def _feed_between(start: float, end: float, ammonium: FittedSignal) -> Phase | None:
    """The time in which ammonium climbs steeply, if it does so between these minutes."""
    t, y = _readings(ammonium, start, end)
    smallest = max(limit.SMALLEST_FEED_MG_L, limit.SMALLEST_CHANGE_SD * ammonium.noise)
    if len(t) < limit.FEWEST_SAMPLES or (y - np.minimum.accumulate(y)).max() < smallest:
        return None
    slopes = np.diff(y) / np.diff(t)
    steepest = int(slopes.argmax())
    slower = np.flatnonzero(slopes < limit.FEEDING_SHARE * slopes[steepest])
    first = slower[slower < steepest].max(initial=-1) + 1
    last = slower[slower > steepest].min(initial=len(slopes))
    lasts = median(y[last:].tolist()) - median(y[: first + 1].tolist()) > (y[last] - y[first]) / 2
    if (
        last == len(slopes)
        or y[last] - y[first] < smallest
        or not lasts
        or t[last] - t[first] > limit.LONGEST_FEED_MIN + 2 * ammonium.interval
    ):
        return None
    # The reading's slope takes this long to die down once the feed has stopped.
    end = t[last] + min(ammonium.lag, limit.USUAL_LAG_MIN) * math.log(limit.FEEDING_SHARE)
    return Phase(float(t[first]), float(max(end, t[first + 1])))


def _dilutes(feed: Phase, anoxic: Phase, nitrate: FittedSignal) -> bool:
    """Whether nitrate falls faster during the feed than at any time before it in the phase."""
    t, y = _readings(nitrate, anoxic.start_min, feed.end_min + limit.AFTER_FEED_MIN)
    return len(t) > 1 and bool(t[1 + (np.diff(y) / np.diff(t)).argmin()] > feed.start_min)


def _readings(signal: FittedSignal, start: float, end: float) -> tuple[Floats, Floats]:
    """The readings in this time, steps included, at most one a minute."""
    minutes = signal.channel.minutes
    inside = samples_between(minutes, start, end)
    # A record that starts with its feed has a first reading that looks like a spike.
    inside = inside[signal.are_real(inside) | ((inside == 0) & (signal.excluded[inside] == Exclusion.SPIKE))]
    _, slot, counts = np.unique(np.round(minutes[inside] - start), return_inverse=True, return_counts=True)
    return np.bincount(slot, minutes[inside]) / counts, np.bincount(
        slot, signal.channel.values[inside]
    ) / counts


def climbs_without_air(cycles: list[Cycle], ammonium: FittedSignal) -> bool:
    """Whether ammonium climbs for as long as the air is off, as it does in a continuously fed tank."""
    minutes = ammonium.cleaned.minutes
    slopes = np.gradient(ammonium.cleaned.values if ammonium.sparse else ammonium.fitted, minutes)

    def late_slope(phase: Phase) -> float:
        """In the last two thirds, which a dose or a batch's feed has left."""
        since = (2 * phase.start_min + phase.end_min) / 3
        inside = slopes[samples_between(minutes, since, phase.end_min)]
        return float(np.median(inside)) if len(inside) else 0.0

    def steepest_fall(phase: Phase) -> float:
        inside = slopes[samples_between(minutes, phase.start_min, phase.end_min)]
        return -float(np.quantile(inside, 0.25)) if len(inside) else 0.0

    pairs = [
        (late_slope(each.anoxic), steepest_fall(each.aerobic))
        for each in cycles
        if each.aerobic and each.anoxic
    ]
    if not pairs:
        return False
    climb, fall = median(climb for climb, _ in pairs), median(fall for _, fall in pairs)
    return climb > limit.CONTINUOUS_FEED_SHARE * fall and 60 * fall > limit.DRIFT_MG_L_H


def cycles_without_doses(cycles: list[Cycle], ammonium: FittedSignal | None, falls: list[Fall]) -> bool:
    """Whether the tank goes on for days with one straight fall a cycle, and no dose or feed is seen."""
    days = (cycles[-1].end_min - cycles[0].start_min) / DAY_MIN if cycles else 0.0
    staged = sum(len(fall.stages) > 1 or fall.ending is reasons.RAN_OUT for fall in falls)
    dosed = sum(
        bool(
            cycle.feed or (ammonium and ammonium.step_in(cycle.start_min - limit.LEAD_IN_MIN, cycle.end_min))
        )
        for cycle in cycles
    )
    many = days >= limit.CONTINUOUS_FEED_DAYS and len(falls) >= limit.CONTINUOUS_FEED_CYCLES_A_DAY * days
    return many and max(staged, dosed) < len(falls) / 2
