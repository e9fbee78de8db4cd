"""Fills each cycle with its five rates, or with the reason why one is missing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

import numpy as np
from scipy.special import stdtrit

from sludgerate.cycles import reasons
from sludgerate.cycles.naming import (
    AnoxicLines,
    aerobic_line,
    anoxic_lines,
    has_corner,
    lines_by_hand,
    may_hide_corner,
    names_like,
)
from sludgerate.cycles.signals import FittedSignal, signal_of
from sludgerate.cycles.straight import Line
from sludgerate.model import Cycle, Note, Rate, Signal
from sludgerate.settings import DENITRIFICATION, NITRIFICATION, RATES, Settings

Found = dict[str, Rate | Note]

# A line whose parts stray further than this from their mean slope is a curve.
STRAIGHT_WITHIN = 0.06
# A rate sags as its substrate falls, by a percent or so within a line that still looks straight.
# The interval allows for that with this standard deviation, as a share of the rate; but for less
# where the data are so precise that such a sag would have shown.
NEVER_QUITE_STRAIGHT = 0.007
# "Other cycles" are these many on each side, since a long log follows the seasons.
NEIGHBOURS = 5


def with_rates(
    cycles: list[Cycle], signals: dict[Signal, FittedSignal], settings: Settings
) -> tuple[list[Cycle], list[Note]]:
    nitrate = signal_of("DNr-1", signals)
    fixed = {entry.number: entry for entry in settings.cycle if entry.slopes or entry.corners_min is not None}
    anoxic = [
        anoxic_lines(nitrate, cycle.anoxic)
        if nitrate and cycle.anoxic and not cycle.excluded and cycle.number not in fixed
        else AnoxicLines()
        for cycle in cycles
    ]
    batch_test = not any(cycle.aerobic for cycle in cycles)
    whole = [_seen_whole(cycle, nitrate, batch_test) for cycle in cycles]
    filled, notes = [], []
    for index, cycle in enumerate(cycles):
        found: Found
        if cycle.excluded:
            found = dict.fromkeys(RATES, reasons.EXCLUDED)
        else:
            found = {name: _aerobic_rate(name, cycle, signal_of(name, signals)) for name in NITRIFICATION}
            if not cycle.anoxic or not nitrate:
                found |= dict.fromkeys(
                    DENITRIFICATION, reasons.NO_NITRATE if cycle.anoxic else reasons.NO_ANOXIC
                )
            elif cycle.number in fixed:
                found |= _by_hand(
                    lines_by_hand(nitrate, cycle.anoxic, fixed[cycle.number]), nitrate, settings
                )
            else:
                near = slice(max(index - NEIGHBOURS, 0), index + NEIGHBOURS + 1)
                names, doubts = _names(
                    anoxic[index], whole[index], anoxic[near], whole[near], nitrate, settings
                )
                found |= _denitrification(
                    anoxic[index], names, doubts, whole[index], nitrate, cycle.anoxic.by_hand, settings
                )
                notes += [replace(note, cycle=cycle.number) for note in _remarks(anoxic[index])]
        rates = {name: rate for name, rate in found.items() if isinstance(rate, Rate)}
        missing = {
            name: replace(note, cycle=cycle.number, rate=name)
            for name, note in found.items()
            if isinstance(note, Note)
        }
        filled.append(replace(cycle, rates=rates, missing=missing))
    return filled, notes


def _rate(
    line: Line, signal: FittedSignal, by_hand: bool, doubts: Sequence[Note] = (), curved: bool = False
) -> Rate:
    _, readings, fitted = signal.samples(line.start, line.end)
    total = float(np.sum((readings - readings.mean()) ** 2)) if len(readings) else 0.0
    sag = min(NEVER_QUITE_STRAIGHT * line.rate, 2.5 * line.error)
    half_width = float(stdtrit(min(part.freedom for part in line.parts), 0.975)) * math.hypot(line.error, sag)
    doubts = list(doubts)
    if curved or line.bend > STRAIGHT_WITHIN:
        doubts.append(reasons.CURVED)
    if len(line.parts) > 1 and signal.step_in(line.start, line.end):
        doubts.append(reasons.STEP_INSIDE)
    return Rate(
        rate=60 * line.rate,
        ci95=(60 * max(line.rate - half_width, 0.0), 60 * (line.rate + half_width)),
        start_min=line.start,
        end_min=line.end,
        points=len(readings),
        r2=max(1 - float(np.sum((readings - fitted) ** 2)) / total, 0.0) if total else 0.0,
        signal=signal.name,
        start_mg_l=line.value_at(line.start),
        end_mg_l=line.value_at(line.end),
        by_hand=by_hand,
        reasons=tuple(doubts),
    )


def _aerobic_rate(name: str, cycle: Cycle, signal: FittedSignal | None) -> Rate | Note:
    rising = name == "Nr"
    if not cycle.aerobic:
        return reasons.NO_AEROBIC
    if not signal:
        return reasons.NO_NITRATE if rising else reasons.NO_AMMONIUM
    found = aerobic_line(signal, cycle.aerobic, rising)
    if found.line:
        return _rate(found.line, signal, cycle.aerobic.by_hand, curved=found.curved)
    return reasons.SWINGS if found.swings else reasons.NO_RISE if rising else reasons.NO_UPTAKE


def _seen_whole(cycle: Cycle, nitrate: FittedSignal | None, batch_test: bool) -> bool:
    """Whether no slope can have passed before the record began or in a gap, so that order names them."""
    if not cycle.anoxic or not nitrate:
        return False
    start, end = cycle.anoxic.start_min, cycle.anoxic.end_min
    if cycle.anoxic.by_hand or (batch_test and not nitrate.gap_in(start, end)):
        return not nitrate.gap_in(start, end)
    seen_to_begin = cycle.aerobic is not None or start > nitrate.cleaned.minutes[0] + 3 * nitrate.interval
    return seen_to_begin and not nitrate.gap_in(start - nitrate.interval, end)


def _names_in_order(count: int, settings: Settings) -> tuple[str, ...]:
    return DENITRIFICATION[3 - count :] if settings.no_carbon else DENITRIFICATION[:count]


def _usual(neighbours: list[AnoxicLines], whole: list[bool], settings: Settings) -> dict[str, float]:
    """The rates of the cycles whose names are beyond doubt."""
    seen: dict[str, list[float]] = {}
    for found, is_whole in zip(neighbours, whole, strict=True):
        if (is_whole and not found.quick_drop) or len(found.lines) == 3:
            for name, line in zip(_names_in_order(len(found.lines), settings), found.lines, strict=True):
                seen.setdefault(name, []).append(line.rate)
    return {name: median(rates) for name, rates in seen.items()}


def _names(
    found: AnoxicLines,
    whole: bool,
    neighbours: list[AnoxicLines],
    neighbours_whole: list[bool],
    signal: FittedSignal,
    settings: Settings,
) -> tuple[tuple[str, ...], list[Note]]:
    """The lines' names, and any doubt about them. Order names them unless a slope may have gone unseen."""
    count = len(found.lines)
    in_order = _names_in_order(count, settings)
    if not count or settings.no_carbon or (whole and not found.quick_drop):
        return in_order, []
    if count == 3:
        return in_order, [reasons.QUICK_DROP] if found.quick_drop and signal.sparse else []
    usual = _usual(neighbours, neighbours_whole, settings)
    if matched := names_like(found.lines, usual):
        return matched, [] if whole and matched == in_order else [reasons.NAMED_BY_LIKENESS]
    if len(usual) == 3:
        return (), []
    if not whole:
        return in_order, [reasons.NAME_UNSURE]
    # Between sparse samples a whole slope passes as a step. Between dense ones a step is likelier a feed.
    if signal.sparse:
        return DENITRIFICATION[1 : 1 + count], [] if count == 2 else [reasons.QUICK_DROP]
    return in_order, [reasons.QUICK_DROP]


def _denitrification(
    found: AnoxicLines,
    names: tuple[str, ...],
    doubts: list[Note],
    whole: bool,
    signal: FittedSignal,
    by_hand: bool,
    settings: Settings,
) -> Found:
    if not names:
        return dict.fromkeys(DENITRIFICATION, reasons.CANNOT_NAME if found.lines else reasons.NO_FALL)
    doubts = doubts + [reasons.LATE_START] * bool(found.slow_start)
    result: Found = {}
    for name in DENITRIFICATION:
        if name in names:
            line = found.lines[names.index(name)]
            blend = [reasons.MAY_BE_BLEND] * (
                names[-1] != "DNr-3" and may_hide_corner(line, looked_twice=True)
            )
            result[name] = _rate(line, signal, by_hand, doubts + blend, found.curved)
        elif name > names[-1]:
            result[name] = reasons.RAN_OUT if found.ran_out else reasons.NO_FURTHER_SLOPE
        elif settings.no_carbon:
            result[name] = reasons.NO_CARBON
        else:
            result[name] = reasons.TOO_QUICK if whole else reasons.NOT_RECORDED
    return result


def _by_hand(lines: list[Line | None], signal: FittedSignal, settings: Settings) -> Found:
    result: Found = dict.fromkeys(DENITRIFICATION, reasons.NOT_ASKED_FOR)
    for name, line in zip(_names_in_order(len(lines), settings), lines, strict=True):
        result[name] = (
            _rate(line, signal, True, curved=has_corner(line, signal)) if line else reasons.NO_FALL_BY_HAND
        )
    return result


def _remarks(found: AnoxicLines) -> Iterator[Note]:
    if line := found.very_fast:
        yield reasons.very_fast_slope(60 * line.rate, line.start, line.end)
    if line := found.speeds_up:
        yield reasons.speeds_up(60 * line.rate, line.start)
