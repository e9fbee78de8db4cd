"""Recognises the columns that say how a plant was run: its solids, its inflow and the state of its inlet."""

import numpy as np

from sludgerate.ingest.tables.model import Column, ProbeSeries
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.conditions import is_of_something_else
from sludgerate.ingest.vocabulary.units import unit_in
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Floats, Ints
from sludgerate.settings.schema import Role

# Effluent holds less, and thickened sludge more, than an aeration tank does.
_MIXED_LIQUOR_G_L = (0.5, 20.0)
# A shorter series of flows, or a state that changes less often, is a note on a batch test.
FEWEST_VALUES = 20
_TWO_LEVELS_SHARE = 0.8  # of a state's values; the others are means over a switch


def operation_role(header: str, column: Column, rows: Ints) -> Role | None:
    """The role of a column whose header names no other measurement, if its values fit that role."""
    if says((subjects.SIDE_STREAM, subjects.SETTING, words.TIME), header):
        return None
    if says(subjects.SUSPENDED_SOLIDS, header):
        return "mlss" if _is_mixed_liquor(header, _numbers(column, rows)) else None
    if not says(subjects.FLOW, header):
        return "feed" if is_inlet_state(header, column, rows) else None
    numbers, unit = _numbers(column, rows), unit_in(header)
    varies = len(numbers) >= FEWEST_VALUES and np.ptp(numbers)
    return "flow" if varies and (not unit or unit.quantity == "other") else None


def _numbers(column: Column, rows: Ints) -> Floats:
    numbers = column.cells.numbers(rows)
    return numbers[np.isfinite(numbers)]


def _is_mixed_liquor(header: str, numbers: Floats) -> bool:
    unit = unit_in(header)
    is_elsewhere = is_of_something_else(header) or says(subjects.EFFLUENT, header)
    if is_elsewhere or not len(numbers) or (unit and unit.quantity != "mass"):
        return False
    level = float(np.median(numbers))
    levels = [level * unit.factor / 1000] if unit else [level, level / 1000]
    return any(_MIXED_LIQUOR_G_L[0] <= each <= _MIXED_LIQUOR_G_L[1] for each in levels)


def is_inlet_state(header: str, column: Column, rows: Ints) -> bool:
    """Whether a column named after the inlet or the feed goes back and forth between two values."""
    if not says(subjects.INFLUENT, header) or unit_in(header):
        return False
    numbers = _numbers(column, rows)
    counts = np.sort(np.unique(numbers, return_counts=True)[1])
    switches = np.count_nonzero(np.diff(numbers)) >= FEWEST_VALUES
    return bool(switches and counts[-2:].sum() >= _TWO_LEVELS_SHARE * len(numbers))


def plainest(role: Role, found: list[ProbeSeries]) -> list[ProbeSeries]:
    """MLSS comes before other solids, and the inflow before other flows."""
    plain = subjects.MIXED_LIQUOR if role == "mlss" else subjects.INFLUENT
    return [each for each in found if says(plain, each.name)] or found
