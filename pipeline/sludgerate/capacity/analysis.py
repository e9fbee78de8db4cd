"""From a plant's log to its days: the weather, the capacity with its cross-check, and what changed."""

from dataclasses import replace
from math import exp, isfinite

import numpy as np

from sludgerate.activity.specific import POSSIBLE_TEMPERATURE, at_20, solids_at
from sludgerate.capacity import history, notes
from sludgerate.capacity import thresholds as limit
from sludgerate.capacity.estimates import Estimates, estimate, reasons_before_fitting
from sludgerate.capacity.readings import Calendar, calendar_of, sound_readings, tank_days
from sludgerate.capacity.weather import weather_of
from sludgerate.fitting.fed_tank import TankDays, shared_constants
from sludgerate.model import (
    DAY_MIN,
    ELECTRODES,
    Analysis,
    Basis,
    Channel,
    Day,
    Electrode,
    Floats,
    Ints,
    PlantActivity,
)


def with_capacity(analysis: Analysis) -> Analysis:
    """The analysis of a continuously fed tank, with its days."""
    calendar = calendar_of(analysis)
    plant = PlantActivity(_days(analysis, calendar))
    nh4, do = sound_readings(analysis, "nh4"), analysis.log.channels.get("do")
    lacking = notes.what_is_lacking(analysis, nh4, do)
    if nh4 and do and not lacking:
        plant = _measured(plant, analysis, calendar, tank_days(analysis, calendar, nh4, do))
    days = [
        replace(day, reason=notes.EXCLUDED if _is_excluded(day, analysis) else lacking or day.reason)
        for day in plant.days
    ]
    plant = _with_history(replace(plant, days=tuple(days)))
    warnings = (*filter(None, [lacking]), *notes.plant_warnings(plant, analysis), *analysis.warnings)
    return replace(analysis, plant=plant, warnings=warnings)


def _known(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def _is_excluded(day: Day, analysis: Analysis) -> bool:
    stretches = analysis.experiment.exclude_dates
    return any(day.date and first <= day.date <= last for first, last in stretches)


def _days(analysis: Analysis, calendar: Calendar) -> tuple[Day, ...]:
    """Each day with its weather, temperature and solids."""
    log, experiment, starts = analysis.log, analysis.experiment, calendar.starts_min.tolist()
    weather, days = weather_of(log, calendar), []
    solids = solids_at(log, experiment, [start + DAY_MIN / 2 for start in starts])
    for index, (number, start) in enumerate(zip(calendar.numbers.tolist(), starts, strict=True)):
        # A tank's temperature changes over days, and may be noted only now and then.
        logged = (log.median("temperature", start - at, start + DAY_MIN + at) for at in (0, 3 * DAY_MIN))
        possible = (own for own in logged if own and POSSIBLE_TEMPERATURE[0] < own <= POSSIBLE_TEMPERATURE[1])
        days.append(
            Day(
                number=number,
                date=calendar.date_of(number),
                start_min=start,
                wet=bool(weather.wet[index]),
                flow_ratio=_known(weather.flow_ratio[index]),
                solids_ratio=_known(weather.solids_ratio[index]),
                temperature=next(possible, None)
                if experiment.temperature is None
                else experiment.temperature,
                mlvss=solids[index],
            )
        )
    return tuple(days)


def _days_for_constants(tank: TankDays, plant: PlantActivity, cycles: Ints) -> Ints:
    """Dry days that can be fitted, spread over the log. Wet ones serve only where there are no others."""
    fit = np.flatnonzero([reason is None for reason in reasons_before_fitting(tank, "nh4", cycles)])
    dry = fit[[not plant.days[index].wet for index in fit]] if len(fit) else fit
    pool = dry if len(dry) else fit
    count = min(len(pool), limit.MOST_DAYS_FOR_CONSTANTS)
    return pool[np.linspace(0, len(pool) - 1, count).round().astype(np.intp)]


def _measured(plant: PlantActivity, analysis: Analysis, calendar: Calendar, tank: TankDays) -> PlantActivity:
    """Nitrate gives the capacity where it can, since it does not depend on when the tank is fed."""
    switches = [cycle.aerobic.end_min for cycle in analysis.cycles if cycle.aerobic and cycle.anoxic]
    cycles = np.histogram(switches, np.append(calendar.starts_min, calendar.starts_min[-1] + DAY_MIN))[0]
    lag = analysis.experiment.response_time_min
    lags = lag if isinstance(lag, dict) else {} if lag is None else dict.fromkeys(ELECTRODES, lag)
    constants = shared_constants(tank.on_days(_days_for_constants(tank, plant, cycles)), lags)
    found = {signal: estimate(tank, signal, constants, cycles, lags) for signal in tank.usable}
    by_nitrate = "no3" in found and found["no3"].count >= limit.LEAST_NITRATE_SHARE * found["nh4"].count
    signal: Electrode = "no3" if by_nitrate else "nh4"
    ratios = found["nh4"].fitted / (found["no3"].fitted if "no3" in found else np.nan)
    dry = np.array([not day.wet for day in plant.days])
    checked = ratios[np.isfinite(ratios) & dry]
    plant = replace(
        plant,
        signal=signal,
        half_saturation_mg_l=(exp(constants.log_k_nh4), exp(constants.log_k_do)),
        response_min={name: sum(constants.response_min(name)) for name in found},
        check_ratio=float(np.median(checked)) if len(checked) else None,
        feed_follows_air=notes.feed_follows_air(tank),
    )
    days = tuple(
        _with_estimate(replace(day, check_ratio=_known(ratios[index])), found[signal], index, plant, analysis)
        for index, day in enumerate(plant.days)
    )
    typical = _typical_day(found[signal], dry)
    if typical is None:
        return replace(plant, days=days)
    modelled = {name: _modelled(tank, name, own.modelled[typical], typical) for name, own in found.items()}
    return replace(plant, days=days, typical_day=days[typical], modelled=modelled)


def _with_estimate(day: Day, found: Estimates, index: int, plant: PlantActivity, analysis: Analysis) -> Day:
    """Where the two signals disagree over the log, either may be right, and the interval holds both."""
    if found.reasons[index]:
        return replace(day, reason=found.reasons[index])
    capacity = float(found.capacity[index])
    other = capacity * notes.other_estimate(plant)
    specific_20 = None
    if day.mlvss and day.temperature is not None:
        specific_20 = at_20(capacity / day.mlvss, day.temperature, analysis.experiment.theta_of("Nr"))
    interval = min(float(found.low[index]), other), max(float(found.high[index]), other)
    return replace(day, capacity=capacity, ci95=interval, specific_20=specific_20)


def _typical_day(found: Estimates, dry: np.ndarray) -> int | None:
    """The dry day that the model fits neither better nor worse than most."""
    known = np.isfinite(found.capacity)
    pool = np.flatnonzero(known & dry if (known & dry).any() else known)
    return int(pool[found.misfit[pool].argsort()[len(pool) // 2]]) if len(pool) else None


def _modelled(tank: TankDays, signal: Electrode, changes: Floats, row: int) -> Channel:
    """The model's changes added up. Their level is fitted afresh every six hours, and after a gap."""
    minutes, readings = tank.minutes[row, tank.day], getattr(tank, signal)[row, tank.day]
    steps = np.interp(minutes + tank.step_min / 2, minutes + tank.change_steps * tank.step_min / 2, changes)
    total = np.append(0, np.cumsum(steps[:-1])) * tank.step_min / 60
    usable = tank.usable_changes(signal)[row]
    stretch = (minutes - minutes[0]) // (DAY_MIN / 4) + np.cumsum(~usable)
    _, stretch = np.unique(stretch, return_inverse=True)
    levels = np.bincount(stretch, readings - total) / np.bincount(stretch)
    breaks = np.flatnonzero(np.diff(stretch)) + 1
    values = np.where(usable, total + levels[stretch], np.nan)
    return Channel(np.insert(minutes, breaks, minutes[breaks]), np.insert(values, breaks, np.nan))


def _with_history(plant: PlantActivity) -> PlantActivity:
    given = [day for day in plant.days if day.capacity]
    at_20_days = [day for day in given if day.specific_20]
    # A few days without a temperature must not cost a long log its correction.
    basis: Basis = "specific" if all(day.mlvss for day in given) else "volumetric"
    if 2 * len(at_20_days) > len(given):
        basis, given = "specific_20", at_20_days
    series = history.History(
        np.array([day.number for day in given], dtype=np.intp),
        np.array([day.on_basis(basis) for day in given], dtype=float),
        np.array([day.wet for day in given], dtype=bool),
        np.array([day.check_ratio if plant.signal == "no3" else None for day in given], dtype=float),
    )
    losses = history.find_losses(series)
    return replace(plant, basis=basis, losses=tuple(losses), last_week=history.last_week(series, losses))
