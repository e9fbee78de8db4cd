"""Finds the aerobic and anoxic phases, and pairs them into cycles."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sludgerate.cycles import reasons
from sludgerate.cycles import thresholds as limit
from sludgerate.cycles.aeration import AirPeriod, air_levels, air_periods
from sludgerate.cycles.rises_and_falls import RiseOrFall, find_rises_and_falls, is_daily_swing
from sludgerate.cycles.signals import FittedSignal, Signals
from sludgerate.fitting.noise import weighted_median
from sludgerate.model import Cycle, Log, Note, Phase, PhaseSource


@dataclass(frozen=True)
class Phases:
    """The cycles found, and the signal that gave their phases."""

    cycles: list[Cycle]  # without rates
    source: PhaseSource
    notes: list[Note]
    swings_daily: bool  # nitrogen follows the load of a plant, and no cycle


def find_cycles(log: Log, signals: Signals) -> Phases:
    """From the air flow if there is one, else from DO, else from nitrogen."""
    nitrate, ammonium = signals.of("Nr"), signals.of("AUR")
    of_ammonium = find_rises_and_falls(ammonium, log.joins_min) if ammonium else []
    uptakes = [each for each in of_ammonium if not each.rising]
    of_nitrate = find_rises_and_falls(nitrate, log.joins_min) if nitrate else []
    if not nitrate and not uptakes and (nitrate := signals.of("DNr")):
        # Nitrite alone also rises while nitrate is reduced, so only its falls tell a phase.
        of_nitrate = [each for each in find_rises_and_falls(nitrate, log.joins_min) if not each.rising]
    falls = [each for each in of_nitrate if not each.rising]
    swinging = nitrate if of_nitrate else ammonium
    daily = bool(swinging and is_daily_swing(swinging, of_nitrate or of_ammonium))
    periods, source, notes = _from_air(log, of_nitrate, daily)
    if periods:
        notes += [reasons.OUT_OF_STEP] if not daily and _out_of_step(of_nitrate, periods) else []
    elif daily:
        notes.append(reasons.DAILY_SWING)
    elif nitrate and of_nitrate:
        periods = list(_from_nitrate(nitrate, of_nitrate, log.joins_min))
    else:
        # Level ammonium may be anoxic or merely spent, so ammonium alone shows no anoxic phase.
        periods = [AirPeriod(True, uptake.start, uptake.end) for uptake in uptakes]

    parts: list[AirPeriod] = []
    for period in periods:
        dosed, its_falls = (ammonium, uptakes) if period.aerated else (nitrate, falls)
        parts += _split_at_doses(period, dosed, its_falls) if dosed else [period]
    return Phases(_paired([part for part in parts if part.end > part.start]), source, notes, daily)


def _from_air(
    log: Log, of_nitrate: list[RiseOrFall], daily: bool
) -> tuple[list[AirPeriod], PhaseSource, list[Note]]:
    """`daily` says that nitrogen swings with the load, as oxygen then does under constant air."""
    notes: list[Note] = []
    for role in ("aeration", "do"):
        if not (channel := log.channels.get(role)):
            continue
        t, zero = channel.minutes, limit.DO_ZERO_ERROR_MG_L if role == "do" else 0.0
        if len(t) > 1 and t[-1] - t[0] >= limit.AIR_COVERAGE * log.duration_min:
            low, high, switch, distinct = air_levels(channel)
            switched = (
                air_periods(t, (channel.values > switch).astype(float), log.joins_min) if distinct else []
            )
            switched = _without_blips(switched, of_nitrate)
            stops = low < limit.OFF_SHARE * high or (
                low <= zero and high > limit.POSSIBLE_DO_MG_L[0] and not daily
            )
            # A probe that flickers about zero shows no air, unless nitrate moves in step with it.
            stops &= role != "do" or high > limit.POSSIBLE_DO_MG_L[0] or not of_nitrate
            # In an unknown scale, nitrate tells whether the low level means no air.
            cycles = len({each.rising for each in of_nitrate}) == 2 and not daily
            if len(switched) > 1 and (stops or (cycles and not _out_of_step(of_nitrate, switched))):
                return switched, role, notes
            if not stops and high > 2 * zero:
                return air_periods(t, np.ones(len(t)), log.joins_min), role, notes
            if high <= zero and not any(each.rising for each in of_nitrate):
                continue  # no air throughout, as in an anoxic test
        notes.append(reasons.air_not_used(channel.header))
    return [], "nitrogen", notes


def _without_blips(periods: list[AirPeriod], of_nitrate: list[RiseOrFall]) -> list[AirPeriod]:
    """A few minutes of oxygen between two unaerated times, as when mixing resumes, are part of them."""
    if len(periods) < 3:
        return periods
    durations = np.array([period.end - period.start for period in periods])
    usual = weighted_median(durations, durations)
    longest = min(limit.LONGEST_BLIP_MIN, limit.BLIP_SHARE * usual)
    middles = [each.start + each.duration / 2 for each in of_nitrate if each.rising]
    kept = periods[:2]
    for after in periods[2:]:
        blip = kept[-1]
        between = len(kept) > 1 and kept[-2].end == blip.start and blip.end == after.start
        nitrifies = bisect_left(middles, blip.start) < bisect_right(middles, blip.end)
        if between and blip.aerated and blip.end - blip.start <= longest and not nitrifies:
            kept[-2:] = [AirPeriod(False, kept[-2].start, after.end)]
        else:
            kept.append(after)
    return kept


def _out_of_step(of_nitrate: list[RiseOrFall], periods: list[AirPeriod]) -> bool:
    """Whether nitrate often falls under air, or rises without it."""
    starts = [period.start for period in periods]
    wrong = sum(
        each.rising != periods[max(bisect_right(starts, each.start + each.duration / 2) - 1, 0)].aerated
        for each in of_nitrate
    )
    return wrong > limit.OUT_OF_STEP_SHARE * len(of_nitrate)


def _from_nitrate(
    nitrate: FittedSignal, changes: list[RiseOrFall], joins_min: tuple[float, ...]
) -> Iterator[AirPeriod]:
    """A phase begins where nitrate starts to move, and lasts through any plateau that follows."""
    minutes, starts = nitrate.cleaned.minutes, [each.start for each in changes]
    few_before = nitrate.sparse and minutes.searchsorted(starts[0]) < limit.WINDOW_SAMPLES
    if (
        few_before
        and not nitrate.gap_in(minutes[0], starts[0])
        and not nitrate.step_in(minutes[0], starts[0])
    ):
        starts[0] = float(minutes[0])  # they are too few to show that nothing happened yet
    for index, (before, after) in enumerate(pairwise(changes), 1):
        if before.rising and not after.rising:
            fall = next(segment for segment in after.segments if segment.slope < 0)
            level = before.segments[-1].end_value - fall.start_value < limit.LEVEL_SHARE * before.change
            plateau = level and fall.start - before.end >= limit.OXYGEN_GONE_MIN
            starts[index] = fall.start if plateau or nitrate.gap_in(before.end, fall.start) else before.end
            if nitrate.step_in(before.end, fall.start) and not plateau:
                # Nitrate that drops in a step, as a feed dilutes it, was aerated until then.
                between = np.arange(*minutes.searchsorted((before.end, fall.start)))
                starts[index] = max(
                    starts[index], float(minutes[max(between, key=nitrate.fitted.__getitem__, default=0)])
                )
    breaks = [start for start, end in nitrate.cleaned.gaps]
    breaks = sorted(breaks + [float(minutes[max(bisect_left(minutes, join) - 1, 0)]) for join in joins_min])
    for each, start, following in zip(changes, starts, [*starts[1:], float(minutes[-1])], strict=True):
        # What went on in a gap is unknown.
        next_break = bisect_left(breaks, each.end)
        yield AirPeriod(each.rising, start, min([following, *breaks[next_break : next_break + 1]]))


def _split_at_doses(period: AirPeriod, signal: FittedSignal, falls: list[RiseOrFall]) -> list[AirPeriod]:
    """Each new dose of a phase's substrate starts a cycle of its own."""
    first = bisect_right(falls, period.start, key=lambda fall: fall.end)
    inside = falls[first : bisect_left(falls, period.end, key=lambda fall: fall.start)]
    minutes, values = signal.cleaned.minutes, signal.cleaned.values
    parts, start = [], period.start
    for fall, following in zip(inside, [*(fall.start for fall in inside[1:]), period.end], strict=False):
        spent = fall.segments[-1].end_value
        after = np.arange(
            bisect_left(minutes, fall.end) - 1, bisect_right(minutes, following + signal.interval)
        )
        high = after[1:][values[after[1:]] > spent + limit.REFILLED_SHARE * fall.change]
        if not len(high) or fall.end - start < fall.duration / 2:
            continue
        low = max(
            after[(after < high[0]) & (values[after] < spent + limit.SPENT_SHARE * fall.change)],
            default=after[0],
        )
        refilled = float(minutes[high[0]])
        # A load that swells for hours is no dose, and a dose as the phase ends belongs to the next one.
        sudden = high[0] == low + 1 or refilled - minutes[low] < 2 * limit.LONGEST_DOSE_MIN
        room = max(limit.ROOM_AFTER_DOSE_SHARE * fall.duration, limit.FEWEST_SAMPLES * signal.interval)
        if sudden and period.end - refilled > room:
            parts.append(AirPeriod(period.aerated, start, float(minutes[low])))
            start = refilled
    return [*parts, AirPeriod(period.aerated, start, period.end)]


def _paired(periods: list[AirPeriod]) -> list[Cycle]:
    pairs: list[list[Phase | None]] = []
    for before, period in pairwise([None, *periods]):
        assert period is not None
        phase = Phase(period.start, period.end)
        if period.aerated:
            pairs.append([phase, None])
        elif before and before.aerated and period.start - before.end < period.end - before.start:
            pairs[-1][1] = phase
        else:
            pairs.append([None, phase])
    return [Cycle(number, aerobic, anoxic) for number, (aerobic, anoxic) in enumerate(pairs, 1)]
