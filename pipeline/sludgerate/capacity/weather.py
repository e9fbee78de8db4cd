"""Which days were wet: by the logged inflow, or else by a dip in the tank's solids."""

from typing import NamedTuple

import numpy as np

from sludgerate.capacity import thresholds as limit
from sludgerate.capacity.readings import Calendar
from sludgerate.model import DAY_MIN, Channel, Floats, Log, Mask


class Weather(NamedTuple):
    """An entry for each day. A ratio is NaN where it was not logged."""

    wet: Mask
    flow_ratio: Floats  # over the dry-weather flow
    solids_ratio: Floats  # over the level of the days around


def _daily_means(channel: Channel | None, calendar: Calendar, count: int) -> Floats:
    """Those of the whole log, so that the weather of a day does not depend on the period chosen."""
    if channel is None:
        return np.full(count, np.nan)
    day = ((channel.minutes - calendar.first_midnight_min) // DAY_MIN).astype(np.intp)
    readings = np.bincount(day, minlength=count)
    # A few hours say more of the time of day than of the weather.
    enough = readings * min(channel.interval_min, DAY_MIN) >= DAY_MIN / 2
    return np.where(enough, np.bincount(day, channel.values, count) / np.maximum(readings, 1), np.nan)


def _percentile(values: Floats, percent: float) -> float:
    known = values[values > 0]
    return float(np.percentile(known, percent)) if len(known) else np.nan


def weather_of(log: Log, calendar: Calendar) -> Weather:
    """Solids dip only if they are higher on both sides: after heavy wasting they stay low, and it is dry."""
    count = int((log.duration_min - calendar.first_midnight_min) // DAY_MIN) + 1
    mlss = log.channels.get("mlss")
    probe = mlss if mlss and mlss.interval_min <= limit.SOLIDS_PROBE_MIN else None
    flow, solids = (_daily_means(own, calendar, count) for own in (log.channels.get("flow"), probe))
    ratios = []
    for day in calendar.numbers.tolist():
        around = flow[max(day - limit.WEATHER_DAYS, 0) : day + limit.WEATHER_DAYS + 1]
        sides = solids[max(day - limit.SOLIDS_DAYS, 0) : day], solids[day + 1 : day + limit.SOLIDS_DAYS + 1]
        before, after = (_percentile(side, 100 - limit.DRY_PERCENTILE) for side in sides)
        ratios.append(
            (flow[day] / _percentile(around, limit.DRY_PERCENTILE), solids[day] / np.fmin(before, after))
        )
    flow_ratio, solids_ratio = np.array(ratios).T
    by_solids = solids_ratio < limit.WET_SOLIDS_RATIO
    wet = np.where(np.isfinite(flow_ratio), flow_ratio > limit.WET_FLOW_RATIO, by_solids)
    return Weather(wet, flow_ratio, solids_ratio)
