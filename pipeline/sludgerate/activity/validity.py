"""Whether the test met the conditions under which its rates are the sludge's maximum rates."""

from collections.abc import Iterator, Sequence
from math import inf
from statistics import median

from sludgerate.activity.doses import CarbonBalance
from sludgerate.activity.readings import starting_level
from sludgerate.cycles import thresholds as limit
from sludgerate.model import Analysis, Condition, Interval, Log, Rate
from sludgerate.settings.schema import DENITRIFICATION, NITRIFICATION, Role
from sludgerate.text import Text

LEAST_AEROBIC_DO_MG_L = limit.LOWEST_AEROBIC_DO_MG_L.fair
MOST_ANOXIC_DO_MG_L = limit.HIGHEST_ANOXIC_DO_MG_L.fair
PH_RANGE = (limit.LOWEST_PH.fair, limit.HIGHEST_PH.fair)
# With the usual K_N of 0.74 mg N/L, Monod's equation gives 87% of the maximum rate here.
LEAST_START_AMMONIUM_MG_L = 5.0
BALANCED = (limit.LOWEST_BALANCE.fair, limit.HIGHEST_BALANCE.fair)  # Nr/AUR
# A condition is met if it holds in this share of the cycles: in all of a short test, and in nearly all of
# a long log, where some cycle always strays.
LEAST_SHARE = 0.9

_NOT_LOGGED = Text("not logged, or not read")


def conditions(analysis: Analysis, carbon: CarbonBalance | None) -> tuple[Condition, ...]:
    """One for each condition that bears on a rate that was found."""
    aerobic, anoxic = _rates(analysis, NITRIFICATION), _rates(analysis, DENITRIFICATION)
    found: list[Condition] = []
    if aerobic:
        required = Text("at least {limit:g} mg/L", limit=LEAST_AEROBIC_DO_MG_L)
        levels = _logged(analysis.log, "do", aerobic)
        found.append(_judged("aerobic_do", required, levels, (LEAST_AEROBIC_DO_MG_L, inf), " mg/L"))
    if anoxic:
        required = Text("at most {limit:g} mg/L", limit=MOST_ANOXIC_DO_MG_L)
        levels = _logged(analysis.log, "do", anoxic)
        found.append(_judged("anoxic_do", required, levels, (-inf, MOST_ANOXIC_DO_MG_L), " mg/L", decimals=2))
    if aerobic or anoxic:
        found.append(_judged("ph", _range(PH_RANGE), _logged(analysis.log, "ph", aerobic + anoxic), PH_RANGE))
    if aerobic:
        found += _of_nitrification(analysis)
    if anoxic and not analysis.experiment.no_carbon:
        found.append(_of_carbon(analysis, carbon))
    return tuple(found)


def _rates(analysis: Analysis, names: Sequence[str]) -> list[Rate]:
    """Anammox has conditions of its own, which are not checked."""
    cycles = [cycle for cycle in analysis.cycles if cycle.aerobic or not cycle.anammox]
    return [rate for cycle in cycles for name, rate in cycle.rates.items() if name in names]


def _logged(log: Log, role: Role, rates: Sequence[Rate]) -> list[float]:
    levels = (log.median(role, rate.start_min, rate.end_min) for rate in rates)
    return [level for level in levels if level is not None]


def _range(limits: Interval, unit: str = "") -> Text:
    return Text("{low:g} to {high:g}{unit}", low=limits[0], high=limits[1], unit=unit)


def _judged(
    name: str,
    required: Text,
    values: Sequence[float],
    limits: Interval,
    unit: str = "",
    decimals: int = 1,
    why_not: Text = _NOT_LOGGED,
) -> Condition:
    """Values are judged as they are printed, so that the table never contradicts itself."""
    if not values:
        return Condition(name, "not checked", required, why_not)
    rounded = sorted(round(value, decimals) + 0.0 for value in values)
    share = sum(limits[0] <= value <= limits[1] for value in rounded) / len(rounded)
    if len(rounded) > 1 / (1 - LEAST_SHARE) and share < 1:
        found = Text(
            "median {level:g}{unit}; within the limits in {share:.0%} of the slopes",
            level=round(median(rounded), decimals),
            unit=unit,
            share=int(100 * share) / 100,
        )
    elif rounded[0] == rounded[-1]:
        found = Text("{level:g}{unit}", level=rounded[0], unit=unit)
    else:
        found = _range((rounded[0], rounded[-1]), unit)
    return Condition(name, "met" if share >= LEAST_SHARE else "not met", required, found)


def _of_nitrification(analysis: Analysis) -> Iterator[Condition]:
    starts = []
    for cycle in analysis.cycles:
        if "AUR" in cycle.rates:
            starts.append(starting_level(cycle.rates["AUR"], cycle.aerobic, analysis.traces))
        elif rate := cycle.rates.get("Nr"):
            first_fifth = rate.start_min + (rate.end_min - rate.start_min) / 5
            level = analysis.log.median("nh4", rate.start_min, first_fifth)
            starts += [] if level is None else [level]
    required = Text("at least {limit:g} mg/L", limit=LEAST_START_AMMONIUM_MG_L)
    yield _judged("start_ammonium", required, starts, (LEAST_START_AMMONIUM_MG_L, inf), " mg/L")
    ratios = [c.derived["nitrogen_balance"] for c in analysis.cycles if "nitrogen_balance" in c.derived]
    why_not = Text("no cycle has both Nr and AUR")
    yield _judged("nitrogen_balance", _range(BALANCED), ratios, BALANCED, decimals=2, why_not=why_not)


def _of_carbon(analysis: Analysis, carbon: CarbonBalance | None) -> Condition:
    why_not = Text("the dose is not known")
    required = Text("the dose can run out")
    if carbon is None:
        return Condition("carbon_balance", "not checked", required, why_not)
    found = Text(
        "the dose suffices for {least:.1f} to {most:.1f} mg N/L; DNr-1 removed {removed:.1f} mg N/L",
        least=carbon.enough_for_mg_l[0],
        most=carbon.enough_for_mg_l[1],
        removed=carbon.removed_mg_l,
    )
    return Condition("carbon_balance", "not met" if carbon.left else "met", required, found)
