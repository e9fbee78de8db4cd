"""Quantities that follow from the rates: oxygen, alkalinity, carbon, nitrifiers and doses."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

import numpy as np

from sludgerate.activity import doses
from sludgerate.activity import stoichiometry as per
from sludgerate.activity.readings import starting_level
from sludgerate.activity.saturation import half_saturation
from sludgerate.model import Cycle, Mean, Note, Rate, Signal, Trace
from sludgerate.settings.schema import Settings
from sludgerate.text import Text

# The label and unit of each key of `Cycle.derived` and `Analysis.derived`.
QUANTITIES: dict[str, tuple[Text, str]] = {
    "nitrogen_balance": (Text("Nitrogen balance, Nr/AUR"), ""),
    "rbcod_mg_l": (Text("Readily biodegradable COD used"), "mg COD/L"),
    "half_saturation_mg_l": (Text("Half-saturation constant for ammonium"), "mg N/L"),
    "oxygen_used_mg_l_h": (Text("Oxygen used by nitrification"), "mg O₂/(L·h)"),
    "alkalinity_used_mg_l_h": (Text("Alkalinity used by nitrification"), "mg CaCO₃/(L·h)"),
    "oxygen_recovered_mg_l": (Text("Oxygen recovered by denitrification"), "mg O₂/L"),
    "alkalinity_returned_mg_l": (Text("Alkalinity returned by denitrification"), "mg CaCO₃/L"),
    "nitrifier_fraction": (Text("Share of nitrifiers in the MLVSS (assumed)"), ""),
    "nitrifier_rate_mg_g_h": (Text("Nr per mass of nitrifiers"), "mg N/(g·h)"),
    "ammonium_dose_mg_l": (Text("Ammonium dosed"), "mg N/L"),
    "cod_dose_mg_l": (Text("COD dosed"), "mg COD/L"),
    "cod_to_nitrogen": (Text("COD dosed per nitrate nitrogen"), "g COD/g N"),
}

# The nitrifiers' share of the MLVSS by influent BOD₅/TKN (Tchobanoglous et al. 2003).
NITRIFIER_FRACTION = {
    0.5: 0.35,
    1: 0.21,
    2: 0.12,
    3: 0.083,
    4: 0.064,
    5: 0.054,
    6: 0.043,
    7: 0.037,
    8: 0.033,
    9: 0.029,
}
ASSUMED_NITRIFIER_FRACTION = 0.05  # Aivazidis 2000, as the course handout quotes it
# The Monod fit costs as much as all else in a cycle, so a long log is sampled.
MOST_SATURATION_FITS = 50

_DILUTED = Note(
    "diluted-by-feed",
    Text("A feed diluted the nitrate, so the oxygen and alkalinity that were regained are unknown."),
    Text("Give the share of the tank that was fed, as feed_fraction."),
)
_USED_DURING_FEED = Note(
    "used-during-feed",
    Text("Readily biodegradable COD is used while the feed brings it, so the slopes do not measure it."),
    Text("To measure it, add the wastewater all at once to a batch without air."),
)


def with_derived(
    cycles: list[Cycle], traces: dict[Signal, Trace], settings: Settings, *, batch: bool, carbon_left: bool
) -> list[Cycle]:
    """The cycles with their own derived quantities, under the keys of `QUANTITIES`.

    Amounts and balances hold only in a `batch`, where nothing flows in or out.
    """
    every = len(cycles) // MOST_SATURATION_FITS + 1
    # The ammonium trace's own lag may have absorbed the bend; nitrate's is pinned by its sharp peak.
    lags = [trace.response_time_min for name, trace in traces.items() if name != "nh4"]
    result = []
    for index, cycle in enumerate(cycles):
        derived = dict(_of_nitrification(cycle, batch))
        hidden = _hidden_by_feed(settings) if cycle.feed and not cycle.excluded else {}
        if batch:
            found = _of_denitrification(cycle, traces, carbon_left)
            derived |= {key: value for key, value in found if key not in hidden}
        if batch and (ammonium := traces.get("nh4")) and index % every == 0:
            constant = half_saturation(cycle, ammonium, min([ammonium.response_time_min, *lags]))
            derived |= {"half_saturation_mg_l": constant} if constant else {}
        result.append(replace(cycle, derived=derived, derived_missing=hidden))
    return result


def _hidden_by_feed(settings: Settings) -> dict[str, Note]:
    """With `feed_fraction`, the readings are already corrected for the dilution."""
    diluted = () if settings.feed_fraction else ("oxygen_recovered_mg_l", "alkalinity_returned_mg_l")
    return {"rbcod_mg_l": _USED_DURING_FEED} | dict.fromkeys(diluted, _DILUTED)


def _of_nitrification(cycle: Cycle, batch: bool) -> Iterator[tuple[str, float]]:
    rates = {name: rate.rate for name, rate in cycle.rates.items() if rate.in_mean}
    if "Nr" in rates:
        yield "oxygen_used_mg_l_h", per.OXYGEN_PER_N_NITRIFIED * rates["Nr"]
        yield "alkalinity_used_mg_l_h", per.ALKALINITY_PER_N_NITRIFIED * rates["Nr"]
    if batch and "Nr" in rates and "AUR" in rates:
        yield "nitrogen_balance", rates["Nr"] / rates["AUR"]


def _of_denitrification(
    cycle: Cycle, traces: dict[Signal, Trace], carbon_left: bool
) -> Iterator[tuple[str, float]]:
    if removed := doses.nitrate_removed_mg_l(cycle, traces):
        yield "oxygen_recovered_mg_l", per.OXYGEN_PER_N_DENITRIFIED * removed
        yield "alkalinity_returned_mg_l", per.ALKALINITY_PER_N_DENITRIFIED * removed
    first, second = cycle.rates.get("DNr-1"), cycle.rates.get("DNr-2")
    if carbon_left or not (first and second) or first.rate <= second.rate:
        return
    # The whole first slope must have been seen.
    if first.in_mean and second.in_mean and not any("name" in note.code for note in first.reasons):
        until_second = doses.nitrate_removed_mg_l(cycle, traces, second)
        yield "rbcod_mg_l", rbcod_used(first, second, until_second)


def rbcod_used(first: Rate, second: Rate, removed_mg_l: float) -> float:
    """The readily biodegradable COD that DNr-1 used, in mg/L (Muller, Wentzel & Ekama).

    2.86 (DNr-1 − DNr-2) t₁ / (1 − Y), with Y = 0.54. t₁ runs from the start of the fall to where the two
    lines cross, since their windows leave out the bends. `removed_mg_l` is the fall of nitrate before
    the second line starts.
    """
    began_min = first.start_min - 60 * (second.start_mg_l + removed_mg_l - first.start_mg_l) / first.rate
    on_rbcod = removed_mg_l - second.rate * (second.start_min - began_min) / 60
    return max(on_rbcod, 0.0) * per.cod_per_nitrogen(per.ANOXIC_YIELD)


def nitrifier_fraction(bod_tkn_ratio: float | None) -> float:
    """The nitrifiers' share of the MLVSS, interpolated in `NITRIFIER_FRACTION`, or else assumed."""
    if not bod_tkn_ratio:
        return ASSUMED_NITRIFIER_FRACTION
    return float(np.interp(bod_tkn_ratio, list(NITRIFIER_FRACTION), list(NITRIFIER_FRACTION.values())))


def of_experiment(
    cycles: list[Cycle],
    traces: dict[Signal, Trace],
    summary: dict[str, Mean],
    settings: Settings,
    *,
    batch: bool,
) -> dict[str, float]:
    """The means of the cycles' quantities, the rate per nitrifier mass, and the doses."""
    derived = {
        key: fmean(values)
        for key in QUANTITIES
        if (values := [cycle.derived[key] for cycle in cycles if key in cycle.derived])
    }
    if "Nr" in summary and (specific := summary["Nr"].specific_mean):
        fraction = nitrifier_fraction(settings.bod_tkn_ratio)
        derived |= {"nitrifier_fraction": fraction, "nitrifier_rate_mg_g_h": specific / fraction}
    if ammonium := doses.ammonium_dose_mg_l(settings):
        derived["ammonium_dose_mg_l"] = ammonium
    if cod := doses.cod_dose_mg_l(settings):
        derived["cod_dose_mg_l"] = cod
        peaks = [starting_level(c.rates["DNr-1"], c.anoxic, traces) for c in cycles if "DNr-1" in c.rates]
        if batch and peaks and fmean(peaks) > 0:
            derived["cod_to_nitrogen"] = cod / fmean(peaks)
    return derived
