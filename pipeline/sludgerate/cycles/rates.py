"""Fills each cycle with its five rates, or with the reason why one is missing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

import numpy as np
from scipy.special import stdtrit

from sludgerate.cycles import reasons
from sludgerate.cycles.naming import AnoxicLines, aerobic_line, anoxic_lines, lines_by_hand, names_like
from sludgerate.cycles.signals import FittedSignal, signal_of
from sludgerate.cycles.straight import Line
from sludgerate.model import Cycle, Note, Rate, Signal
from sludgerate.settings import DENITRIFICATION, NITRIFICATION, RATES, Settings

Found = dict[str, Rate | Note]

# A line whose parts stray further than this from their mean slope is a curve.
STRAIGHT_WITHIN = 0.06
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
    whole = [bool(nitrate) and _seen_whole(cycle, nitrate, batch_test) for cycle in cycles]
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
                usual = None if whole[index] else _usual(anoxic[near], whole[near], settings)
                found |= _denitrification(anoxic[index], usual, nitrate, cycle.anoxic.by_hand, settings)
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
    half_width = float(stdtrit(min(part.freedom for part in line.parts), 0.975)) * line.error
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
    return cycle.aerobic is not None and not nitrate.gap_in(start - nitrate.interval, end)


def _names_in_order(count: int, settings: Settings, first_unresolved: bool = False) -> tuple[str, ...]:
    if settings.no_carbon:
        return DENITRIFICATION[3 - count :]
    return DENITRIFICATION[first_unresolved : first_unresolved + count]


def _usual(neighbours: list[AnoxicLines], whole: list[bool], settings: Settings) -> dict[str, float]:
    seen: dict[str, list[float]] = {}
    for found, is_whole in zip(neighbours, whole, strict=True):
        if is_whole or len(found.lines) == 3:
            names = _names_in_order(len(found.lines), settings, found.first_unresolved)
            for name, line in zip(names, found.lines, strict=True):
                seen.setdefault(name, []).append(line.rate)
    return {name: median(rates) for name, rates in seen.items()}


def _denitrification(
    found: AnoxicLines,
    usual: dict[str, float] | None,
    signal: FittedSignal,
    by_hand: bool,
    settings: Settings,
) -> Found:
    """`usual` is given where part of the phase went unseen, and holds the rates of other cycles."""
    if not found.lines:
        return dict.fromkeys(DENITRIFICATION, reasons.NO_FALL)
    names = _names_in_order(len(found.lines), settings, found.first_unresolved)
    doubts = [reasons.LATE_START] if found.slow_start else []
    if usual is not None and len(found.lines) < 3:
        if matched := names_like(found.lines, usual):
            names = matched
            doubts.append(reasons.NAMED_BY_LIKENESS)
        elif usual:
            return dict.fromkeys(DENITRIFICATION, reasons.CANNOT_NAME)
        else:
            doubts.append(reasons.NAME_UNSURE)
    result: Found = {}
    for name in DENITRIFICATION:
        if name in names:
            result[name] = _rate(found.lines[names.index(name)], signal, by_hand, doubts, found.curved)
        elif name > names[-1]:
            result[name] = reasons.RAN_OUT if found.ran_out else reasons.NO_FURTHER_SLOPE
        elif usual is not None:
            result[name] = reasons.NOT_RECORDED
        else:
            result[name] = reasons.NO_CARBON if settings.no_carbon else reasons.TOO_QUICK
    return result


def _by_hand(lines: list[Line | None], signal: FittedSignal, settings: Settings) -> Found:
    result: Found = dict.fromkeys(DENITRIFICATION, reasons.NOT_ASKED_FOR)
    for name, line in zip(_names_in_order(len(lines), settings), lines, strict=True):
        result[name] = _rate(line, signal, True) if line else reasons.NO_FALL_BY_HAND
    return result


def _remarks(found: AnoxicLines) -> Iterator[Note]:
    if line := found.very_fast:
        yield reasons.very_fast_slope(60 * line.rate, line.start, line.end)
    if line := found.speeds_up:
        yield reasons.speeds_up(60 * line.rate, line.start)
