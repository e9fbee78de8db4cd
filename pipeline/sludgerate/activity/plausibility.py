"""Warnings about results that can be computed but should not be taken at face value."""

from collections.abc import Iterator

import numpy as np

from sludgerate.model import MOST_CYCLES_OF_A_TEST, Cycle, Mean, Note
from sludgerate.text import Text

# The codes of the warnings that may put all of a test's rates out by a large factor
DOUBTFUL_SCALE = (
    *("unit-assumed", "time-assumed", "unusual-mlvss", "unusual-rates", "mlvss-out-of-date"),
    *("lab-disagrees", "dose-disagrees"),
)

USUAL_MLVSS_G_L = (0.5, 15.0)
# Beyond every published Nr and DNr-1 of municipal sludge, mg N/(g VSS·h).
USUAL_FAST_RATE = (0.25, 50.0)
LARGEST_DOSE_MG_L = {"ammonium_dose_mg_l": 200.0, "cod_dose_mg_l": 3000.0}
LASTING_CHANGE = 1.2


def plausibility_warnings(
    cycles: list[Cycle], summary: dict[str, Mean], derived: dict[str, float]
) -> Iterator[Note]:
    """Warns of a likely slip of units, and of a rate that shifts during a long log."""
    solids = {rate.mlvss for cycle in cycles for rate in cycle.rates.values() if rate.mlvss}
    if odd := sorted(value for value in solids if not USUAL_MLVSS_G_L[0] <= value <= USUAL_MLVSS_G_L[1]):
        text = Text("An MLVSS of {mlvss:.3g} g/L is unusual: activated sludge has 1 to 6 g/L.", mlvss=odd[0])
        yield Note("unusual-mlvss", text, Text("Check its decimal mark and its unit."))
    fast = [mean.specific_mean for name, mean in summary.items() if name in ("Nr", "AUR", "DNr-1")]
    if fast and all(rate and not USUAL_FAST_RATE[0] <= rate <= USUAL_FAST_RATE[1] for rate in fast):
        yield Note(
            "unusual-rates",
            Text("The specific rates are far outside what is published for activated sludge."),
            Text("Check the unit of time, the units of the concentrations and the MLVSS."),
        )
    if any(derived.get(key, 0) > limit for key, limit in LARGEST_DOSE_MG_L.items()):
        text = Text("A dose is far larger than any test uses.")
        yield Note("unusual-dose", text, Text("Give the masses in grams and the volume in litres."))
    for name in summary:
        yield from _changes_over_time(name, cycles)


def _changes_over_time(name: str, cycles: list[Cycle]) -> Iterator[Note]:
    rates = [cycle.rates[name] for cycle in cycles if name in cycle.rates and cycle.rates[name].in_mean]
    if len(rates) <= MOST_CYCLES_OF_A_TEST:
        return
    corrected = all(rate.specific_20 for rate in rates)
    values = np.log([(corrected and rate.specific_20) or rate.specific or rate.rate for rate in rates])
    quarters = sorted(np.array_split(values, 4), key=lambda quarter: float(np.median(quarter)))
    low, high = quarters[0], quarters[-1]
    apart = float(np.median(high) - np.median(low))
    if apart > max(np.log(LASTING_CHANGE), 4 * np.sqrt((low.var() + high.var()) / len(low))):
        text = Text(
            "The rate is not steady: in one quarter of the log it is {share:.0%} lower than in another, "
            "so its mean holds for no one time.",
            share=round(20 * (1 - float(np.exp(-apart)))) / 20,
        )
        yield Note(
            "changes-over-time", text, Text("sludgerate compare dates and sizes lasting changes."), rate=name
        )
