"""Lays the user's phase boundaries and exclusions over the cycles that were found."""

from collections.abc import Iterator
from dataclasses import replace

from sludgerate.errors import InputError
from sludgerate.model import Cycle, Phase
from sludgerate.settings.schema import CycleSettings, Experiment, Settings
from sludgerate.text import Text


def with_user_phases(cycles: list[Cycle], experiment: Experiment, duration_min: float) -> list[Cycle]:
    """The cycles as the settings move, add or exclude them."""
    for start, _ in experiment.exclude_min:
        if start > duration_min:
            cause = Text(
                "The stretch to exclude from {start:g} min lies beyond the end of the log.", start=start
            )
            raise InputError(
                experiment.name,
                cause,
                Text("Give minutes from the first sample, up to {duration:.0f}.", duration=duration_min),
            )
    cycles = list(cycles)
    for fixed in sorted(experiment.cycle, key=lambda entry: entry.number):
        has_start = fixed.aerobic_start_min is not None or fixed.anoxic_start_min is not None
        if fixed.number == len(cycles) + 1 and has_start and fixed.end_min is not None:
            cycles.append(Cycle(fixed.number, None, None))
        _check_exists(fixed.number, cycles, experiment)
        index = fixed.number - 1
        cycle = cycles[index] = _moved(cycles[index], fixed, duration_min)
        if not (cycle.aerobic or cycle.anoxic):
            continue
        # A neighbour gives way, and does not grow: the user may have meant to leave a stretch out.
        if index and (before := cycles[index - 1]).start_min < cycle.start_min < before.end_min:
            cycles[index - 1] = _within(before, before.start_min, cycle.start_min)
        if cycles[index + 1 :] and (after := cycles[index + 1]).start_min < cycle.end_min < after.end_min:
            cycles[index + 1] = _within(after, cycle.end_min, after.end_min)
    _check_order(cycles, experiment, duration_min)
    for number in experiment.exclude_cycles:
        _check_exists(number, cycles, experiment)
        cycles[number - 1] = replace(cycles[number - 1], excluded=True)
    return cycles


def _moved(cycle: Cycle, fixed: CycleSettings, duration_min: float) -> Cycle:
    def first(*times: float | None) -> float | None:
        return next((min(time, duration_min) for time in times if time is not None), None)

    aerobic, anoxic = cycle.aerobic, cycle.anoxic
    start = first(fixed.aerobic_start_min, aerobic.start_min if aerobic else None)
    switch = first(fixed.anoxic_start_min, anoxic.start_min if anoxic else None)
    end = first(fixed.end_min, cycle.end_min if aerobic or anoxic else None)
    assert end is not None
    if switch is None and start is not None and (fixed.aerobic_start_min, fixed.end_min) != (None, None):
        aerobic = Phase(start, end, by_hand=True)
    if switch is not None:
        if start is not None and (fixed.aerobic_start_min, fixed.anoxic_start_min) != (None, None):
            aerobic = Phase(start, switch, by_hand=True)
        if (fixed.anoxic_start_min, fixed.end_min) != (None, None):
            anoxic = Phase(switch, end, by_hand=True)
    return replace(cycle, aerobic=aerobic, anoxic=anoxic, windows=tuple(fixed.windows_min.items()))


def check_windows(cycles: list[Cycle], experiment: Experiment) -> None:
    """Refuses a window that is not in the phase of its rate."""
    for cycle in cycles:
        for name, (start, end) in cycle.windows:
            phase = cycle.phase_of(name)
            if phase and phase.start_min <= (start + end) / 2 <= phase.end_min:
                continue
            remedy = Text("Remove the window, or give the cycle that phase by hand.")
            if phase:
                remedy = Text(
                    "That phase runs from {start:.0f} to {end:.0f} min. Move the window, or the phase.",
                    start=phase.start_min,
                    end=phase.end_min,
                )
            cause = Text(
                "The window of {rate} in cycle {cycle} is not in the phase of that rate.",
                rate=name,
                cycle=cycle.number,
            )
            raise InputError(experiment.name, cause, remedy)


def _within(cycle: Cycle, start: float, end: float) -> Cycle:
    def cut(phase: Phase | None) -> Phase | None:
        if phase is None or (start <= phase.start_min and phase.end_min <= end):
            return phase
        first, last = max(phase.start_min, start), min(phase.end_min, end)
        return Phase(first, last, by_hand=True) if first < last else None

    return replace(cycle, aerobic=cut(cycle.aerobic), anoxic=cut(cycle.anoxic))


def _check_exists(number: int, cycles: list[Cycle], experiment: Experiment) -> None:
    if number > len(cycles):
        raise InputError(
            experiment.name,
            Text(
                "There is no cycle {cycle}. Cycles found: {count}.",
                cycle=number,
                count=len(cycles),
            ),
            Text("Correct the number. To add a cycle, give it the next number, its start and its end_min."),
            code="no-such-cycle",
        )


def _check_order(cycles: list[Cycle], experiment: Experiment, duration_min: float) -> None:
    corners = {fixed.number: fixed.corners_min or () for fixed in experiment.cycle}
    reached = 0.0
    for cycle in cycles:
        phases = [phase for phase in (cycle.aerobic, cycle.anoxic) if phase]
        anoxic = cycle.anoxic or Phase(0, 0)
        inside = all(anoxic.start_min < corner < anoxic.end_min for corner in corners.get(cycle.number, ()))
        if (
            not inside
            or cycle.start_min < reached
            or any(phase.start_min >= phase.end_min for phase in phases)
        ):
            raise InputError(
                experiment.name,
                Text("The times set by hand do not fit cycle {cycle}.", cycle=cycle.number),
                Text(
                    "Give minutes from the first sample, up to {duration:.0f}. "
                    "Phases must follow each other, and corners lie inside the anoxic phase.",
                    duration=duration_min,
                ),
            )
        reached = cycle.end_min


def described(settings: Settings) -> Iterator[Text]:
    """Everything that the settings fix or exclude, for the report."""
    lag = settings.response_time_min
    probes = {"nh4": "NH₄", "no3": "NO₃"}
    for probe, minutes in (lag if isinstance(lag, dict) else dict.fromkeys(probes, lag)).items():
        if minutes is not None:
            yield Text(
                "Response time of the {probe} electrode: {minutes} min.", probe=probes[probe], minutes=minutes
            )
    if settings.slopes:
        yield Text("Number of denitrification slopes in each cycle: {count}.", count=settings.slopes)
    if settings.feed_fraction:
        yield Text(
            "Nitrate is corrected for dilution by a feed of {share:.0%} of the tank.",
            share=settings.feed_fraction,
        )
    for start, end in settings.exclude_min:
        yield Text("Excluded: {start:.1f} to {end:.1f} min.", start=start, end=end)
    for first, last in settings.exclude_dates:
        yield Text(
            "Excluded: {days}.",
            days=first if first == last else Text("{low} to {high}", low=first, high=last),
        )
    for number in settings.exclude_cycles:
        yield Text("Excluded: cycle {cycle}.", cycle=number)
    for fixed in settings.cycle:
        cycle = fixed.number
        if (at := fixed.aerobic_start_min) is not None:
            yield Text("Cycle {cycle}: the aerobic phase starts at {at:.1f} min.", cycle=cycle, at=at)
        if (at := fixed.anoxic_start_min) is not None:
            yield Text("Cycle {cycle}: the anoxic phase starts at {at:.1f} min.", cycle=cycle, at=at)
        if (at := fixed.end_min) is not None:
            yield Text("Cycle {cycle}: it ends at {at:.1f} min.", cycle=cycle, at=at)
        for name, (start, end) in fixed.windows_min.items():
            yield Text(
                "Cycle {cycle}: {rate} is measured from {start:.1f} to {end:.1f} min.",
                cycle=cycle,
                rate=name,
                start=start,
                end=end,
            )
        if fixed.corners_min:
            yield Text("Cycle {cycle}: corners at {at:.1f} min.", cycle=cycle, at=fixed.corners_min)
        elif fixed.slopes or fixed.corners_min is not None:
            yield Text(
                "Cycle {cycle}: number of denitrification slopes: {count}.",
                cycle=cycle,
                count=fixed.slopes or 1,
            )
