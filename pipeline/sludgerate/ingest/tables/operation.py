"""Recognises the columns that say how a plant was run: its solids, its inflow and the state of its inlet."""

import numpy as np

from sludgerate.ingest.tables.model import ProbeSeries
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.conditions import is_of_something_else
from sludgerate.ingest.vocabulary.units import unit_in
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Floats
from sludgerate.settings.schema import Role

# Effluent holds less, and thickened sludge more, than an aeration tank does.
_MIXED_LIQUOR_G_L = (0.5, 20.0)
# A shorter series of flows, or a state that changes less often, is a note on a batch test.
FEWEST_VALUES = 20
_TWO_LEVELS_SHARE = 0.8  # of a state's values; the others are means over a switch


def operation_role(header: str, numbers: Floats) -> Role | None:
    """The role of a column whose header names no other measurement, if its values fit that role."""
    numbers, unit = numbers[np.isfinite(numbers)], unit_in(header)
    if not len(numbers) or says((subjects.SIDE_STREAM, subjects.SETTING, words.TIME), header):
        return None
    if says(subjects.SUSPENDED_SOLIDS, header):
        level = float(np.median(numbers))
        levels = [level * unit.factor / 1000] if unit else [level, level / 1000]
        fits = any(_MIXED_LIQUOR_G_L[0] <= each <= _MIXED_LIQUOR_G_L[1] for each in levels)
        is_elsewhere = is_of_something_else(header) or says(subjects.EFFLUENT, header)
        return "mlss" if fits and not is_elsewhere and (not unit or unit.quantity == "mass") else None
    if len(numbers) < FEWEST_VALUES or (unit and unit.quantity != "other"):
        return None
    if says(subjects.FLOW, header):
        return "flow" if np.ptp(numbers) else None
    return "feed" if is_inlet_state(header, numbers) else None


def is_inlet_state(header: str, numbers: Floats) -> bool:
    """Whether a column named after the inlet or the feed goes back and forth between two values."""
    if not says(subjects.INFLUENT, header) or unit_in(header):
        return False
    numbers = numbers[np.isfinite(numbers)]
    counts = np.sort(np.unique(numbers, return_counts=True)[1])
    switches = np.count_nonzero(np.diff(numbers)) >= FEWEST_VALUES
    return bool(switches and counts[-2:].sum() >= _TWO_LEVELS_SHARE * len(numbers))


def plainest(role: Role, found: list[ProbeSeries]) -> list[ProbeSeries]:
    """MLSS comes before other solids, and the inflow before other flows."""
    plain = subjects.MIXED_LIQUOR if role == "mlss" else subjects.INFLUENT
    return [each for each in found if says(plain, each.name)] or found
