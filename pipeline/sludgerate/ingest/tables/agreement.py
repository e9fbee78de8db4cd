"""What the numbers show: whether two series are duplicates, copies, or the phases of one cycle."""

from itertools import pairwise

import numpy as np

from sludgerate.ingest.follow.values import mean_of
from sludgerate.ingest.time.numeric_time import last_digit
from sludgerate.model import Floats

# Of the values' range or level. Reactors that differ by less give the same rates within their error.
_AGREE = 0.05
_CHANCE = 3  # standard errors; a smaller drift between two series may be their scatter
_FEWEST_COPIED = 6  # different values; fewer may come again by chance
_MEETS = 0.25  # of the range; a phase starts this near to where the one before it ended


def are_duplicates(series: list[Floats]) -> bool:
    """Whether series at the same times agree as two analyses of one sample do: in level, and in slope."""
    mean = mean_of(series)
    for own in series:
        known = np.isfinite(own)
        if known.sum() < 3:
            return False
        level, apart = mean[known] - mean[known].mean(), own[known] - mean[known]
        spread = max(float(level @ level), 1e-12)
        gain = float(apart @ level) / spread
        error = np.std(apart - gain * level, ddof=2) / np.sqrt(spread)
        is_near = np.median(np.abs(apart)) <= _AGREE * max(np.ptp(level), mean[known].mean())
        if not is_near or abs(gain) > max(_AGREE / 2, _CHANCE * error):
            return False
    return True


def is_mean_of(mean: Floats, parts: list[Floats]) -> bool:
    """Whether one series is the mean of others, perhaps rounded."""
    expected = mean_of(parts)
    known = np.isfinite(expected + mean)
    return bool(known.any() and np.isclose(expected, mean, 0.02, 0.06)[known].mean() > 0.8)


def is_copy(part: Floats, whole: Floats) -> bool:
    """Whether `part` stands somewhere in `whole`, perhaps with fewer decimals."""
    part, whole = part[np.isfinite(part)], whole[np.isfinite(whole)]
    if len(np.unique(part)) < _FEWEST_COPIED or len(part) > len(whole):
        return False
    if part.tobytes() in whole.tobytes():
        return True
    if not last_digit(whole) < (digit := last_digit(part)) <= 0.1:
        return False
    starts = np.arange(len(whole) - len(part) + 1)
    for at in range(0, len(part), len(part) // 200 + 1):
        starts = starts[np.abs(whole[starts + at] - part[at]) <= 0.501 * digit]
    return bool(len(starts))


def are_phases(stretches: list[Floats]) -> bool:
    """Whether stretches only rise and only fall in turn, each from where the one before it ended."""
    known = [own[np.isfinite(own)] for own in stretches]
    if len(known) < 2 or min(map(len, known)) < 3:
        return False
    reach = _MEETS * np.ptp(np.concatenate(known))
    one_way = all(abs(own[-1] - own[0]) > max(reach, (1 - _MEETS) * np.ptp(own)) for own in known)
    return one_way and all(
        (before[-1] - before[0]) * (after[-1] - after[0]) < 0 and abs(after[0] - before[-1]) <= reach
        for before, after in pairwise(known)
    )
