"""The times of a cycle that the user can move, and how far each may go."""

from itertools import pairwise
from typing import NamedTuple

from sludgerate.errors import InputError
from sludgerate.model import Analysis, Cycle
from sludgerate.settings.schema import DENITRIFICATION, CycleSettings
from sludgerate.text import Text
from sludgerate.web.words import WORDS

DECIMALS = 2  # of a minute. Times are rounded before the analysis, so that config.toml repeats it exactly.


def times(analysis: Analysis, cycle: Cycle) -> dict[str, float]:
    """The times of a cycle that can be moved, in their order."""
    found = {"aerobic_start_min": cycle.aerobic.start_min} if cycle.aerobic else {}
    if cycle.anoxic:
        found["anoxic_start_min"] = cycle.anoxic.start_min
    found |= {f"corner_{place}": at for place, at in enumerate(_corners(analysis, cycle), 1)}
    return found | {"end_min": cycle.end_min}


def fixed_in(analysis: Analysis, number: int) -> CycleSettings:
    """What the user has set by hand in the cycle of this number."""
    entries = (entry for entry in analysis.experiment.cycle if entry.number == number)
    return next(entries, CycleSettings(number=number))


def _corners(analysis: Analysis, cycle: Cycle) -> list[float]:
    if (corners := fixed_in(analysis, cycle.number).corners_min) is not None:
        return list(corners)
    # The fit may leave a bend out between two slopes. The corner is then in the middle of it.
    slopes = [cycle.rates[name] for name in DENITRIFICATION if name in cycle.rates]
    return [round((one.end_min + other.start_min) / 2, DECIMALS) for one, other in pairwise(slopes)]


class Stop(NamedTuple):
    """Another marker or, without a key, an end of the record."""

    at: float
    cycle: int = 0
    key: str | None = None


def stops(analysis: Analysis, cycle: Cycle, key: str) -> tuple[Stop, Stop]:
    """What a marker cannot pass, before and after it.

    Automatic corners are fitted anew when a boundary moves, and a neighbour's nearest end gives way.
    """

    def firm(one: Cycle) -> list[Stop]:
        has_corners = fixed_in(analysis, one.number).corners_min is not None or (
            one is cycle and key.startswith("corner")
        )
        found = [Stop(at, one.number, name) for name, at in times(analysis, one).items()]
        return [stop for stop in found if has_corners or not str(stop.key).startswith("corner")]

    before, after = neighbours(analysis, cycle)
    earlier = [Stop(0.0), *(firm(before)[:-1] if before else ())]
    later = [*(firm(after)[1:] if after else ()), Stop(analysis.log.duration_min)]
    own = firm(cycle)
    place = [stop.key for stop in own].index(key)
    return [*earlier, *own[:place]][-1], [*own[place + 1 :], *later][0]


def neighbours(analysis: Analysis, cycle: Cycle) -> tuple[Cycle | None, Cycle | None]:
    """The cycles before and after it; None at an end of the record."""
    return analysis.cycle(cycle.number - 1), analysis.cycle(cycle.number + 1)


def refuse_passing(analysis: Analysis, cycle: Cycle, key: str, at: float) -> None:
    """Raises InputError if the marker `key` at minute `at` would pass one of its `stops`."""
    low, high = stops(analysis, cycle, key)
    passed = low if at <= low.at else high if at >= high.at else None
    if passed and passed.key:
        cause = Text(
            'At {at} min, "{marker}" of cycle {cycle} would pass "{other}" of cycle {other_cycle}.',
            at=at,
            marker=WORDS[key],
            cycle=cycle.number,
            other=WORDS[passed.key],
            other_cycle=passed.cycle,
        )
        remedy = Text(
            "Give a time between {low:.1f} and {high:.1f} min, or move the other one first.",
            low=low.at,
            high=high.at,
        )
        raise InputError(analysis.experiment.name, cause, remedy)
