"""Weeks of a full-scale tank, with its daily load, rain, a controller and what may happen to its sludge.

The biology is ASM1's. The tank is completely mixed and fed all the time, and a settler returns its solids.
The controller holds the DO at its set point while the air is on.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sludgerate.fitting.fed_tank import STANDARD_DO_MG_L, STANDARD_NH4_MG_L
from sludgerate.model import DAY_MIN, Floats
from sludgerate.simulation.asm1 import equations
from sludgerate.simulation.asm1.equations import WASTEWATER, Components, KineticConstants

_STEP_MIN = 0.5  # of Euler's method; readily biodegradable COD turns over in about a minute
# Before the first sample, the sludge changes this many times faster for so many days, to reach its balance.
_RUN_IN_DAYS, _RUN_IN_SPEED = 3, 25.0
_INERT_COD_MG_L, _COD_PER_VSS = 51.2, 1.42  # BSM1's influent, and its sludge
_AIR_RESPONSE_MIN = 3.0
_LONGEST_PHASE_MIN = 120.0  # under ammonium control


class Storm(NamedTuple):
    """Rain, which adds water and no load, and moves some of the sludge to the settler."""

    start_day: float
    days: float
    peak_flow: float  # over the dry-weather flow


@dataclass(frozen=True)
class Plant:
    """The tank and how it is run. The changes on `event_day` last to the end of the log."""

    days: int = 28
    kinetics: KineticConstants = field(default_factory=lambda: KineticConstants(mu_a=0.7, k_nh=0.7, k_oa=0.5))
    retention_h: float = 18.0
    sludge_age_d: float = 16.0
    temperature: tuple[float, float] = (14.0, 16.0)  # on the first day and the last
    set_point_mg_l: float = 2.0
    timer_min: tuple[float, float] = (60.0, 45.0)  # air on, air off
    ammonium_limits_mg_l: tuple[float, float] | None = None  # the air stops and starts here, not by the timer
    aerated_feed_share: float = 1.0  # below 1, a twin tank takes the rest while the air is on
    storms: tuple[Storm, ...] = ()
    event_day: float = math.inf
    nitrifiers_killed: float = 0.0  # their share
    later_set_point_mg_l: float | None = None
    later_load: float = 1.0


class PlantStates(NamedTuple):
    """The truth at each step."""

    minutes: Floats
    nh4: Floats
    no3: Floats
    do: Floats
    aerated: Floats
    temperature: Floats
    mlvss: Floats
    flow: Floats  # over the mean in dry weather
    capacity: Floats  # mg N/(L·h)


def _influent(plant: Plant, days: Floats, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """The load and the flow over their dry means, and the share of the sludge that is in the tank."""
    angle, every_2_h = 2 * np.pi * days, np.arange(0, plant.days + 1, 1 / 12)
    swing = 0.35 * np.sin(angle - 2.2) + 0.17 * np.sin(2 * angle - 3.6)
    wander = np.interp(days, every_2_h, random.normal(0, 0.08, len(every_2_h)))
    load = np.where(days < 0, 1, 1 + swing + wander - 0.12 * (days % 7 >= 5))
    load *= np.where(days < plant.event_day, 1, plant.later_load)
    rain = np.zeros(len(days))
    for start, lasts, peak in plant.storms:
        rain += (peak - 1) * np.sqrt(np.sin(np.pi * np.clip((days - start) / lasts, 0, 1)).clip(min=0))
    return load, 0.3 + 0.7 * load + rain, 1 / (1 + 0.15 * rain)


def _air_is_on(plant: Plant, was_on: bool, for_min: float, nh4: float) -> bool:
    if not plant.ammonium_limits_mg_l:
        return was_on != (for_min >= plant.timer_min[not was_on])
    low, high = plant.ammonium_limits_mg_l
    return was_on != ((nh4 < low if was_on else nh4 > high) or for_min >= _LONGEST_PHASE_MIN)


def run(plant: Plant, random: np.random.Generator) -> PlantStates:
    """Integrates the mass balances of `reactor.py`, with a load and a flow that vary apart."""
    minutes = np.arange(-_RUN_IN_DAYS * DAY_MIN, plant.days * DAY_MIN, _STEP_MIN)
    days = minutes / DAY_MIN
    temperature = np.interp(days, (0, plant.days), plant.temperature)
    load, flow, in_tank = _influent(plant, days, random)
    step_d, turnover_per_d = _STEP_MIN / DAY_MIN, 24 / plant.retention_h
    aerated_share = plant.timer_min[0] / sum(plant.timer_min)
    unaerated_feed = (1 - aerated_share * plant.aerated_feed_share) / (1 - aerated_share)
    state, inert, aerated, switched_min = list(equations.SLUDGE), 1500.0, True, float(minutes[0])
    set_point, killed, rows = plant.set_point_mg_l, False, []
    columns = (each.tolist() for each in (minutes, temperature, load, flow, in_tank))
    for minute, celsius, own_load, own_flow, share in zip(*columns, strict=True):
        if minute % 60 == 0:
            kinetics = plant.kinetics.at(celsius)
        if not killed and minute >= plant.event_day * DAY_MIN:
            state[-1] *= 1 - plant.nitrifiers_killed
            set_point, killed = plant.later_set_point_mg_l or set_point, True
        now = Components(*state)
        if _air_is_on(plant, aerated, minute - switched_min, now.nh4) != aerated:
            aerated, switched_min = not aerated, minute
        rates = equations.reaction_rates([*state[:5], *(share * each for each in state[5:])], kinetics)
        fed = turnover_per_d * (plant.aerated_feed_share if aerated else unaerated_feed)
        slow_step_d = step_d * (_RUN_IN_SPEED if minute < 0 else 1)
        for index, (rate, inflow) in enumerate(zip(rates, WASTEWATER, strict=True)):
            leaves = fed * own_flow if index < equations.SBCOD else 1 / plant.sludge_age_d
            change = rate + fed * own_load * inflow - leaves * state[index]
            state[index] = max(state[index] + change * (slow_step_d if index > 6 else step_d), 0.0)
        if aerated:
            state[equations.DO] = now.do + (set_point - now.do) * _STEP_MIN / _AIR_RESPONSE_MIN
        decayed = equations.INERT_SHARE_OF_DECAY * kinetics.b_h * now.heterotrophs
        inert += (decayed + fed * own_load * _INERT_COD_MG_L - inert / plant.sludge_age_d) * slow_step_d
        solids = share * (inert + now.sbcod + now.heterotrophs + now.nitrifiers) / _COD_PER_VSS / 1000
        rows.append((now.nh4, now.no3, now.do, aerated, solids, share * kinetics.mu_a * now.nitrifiers))
    logged, k = minutes >= 0, plant.kinetics
    nh4, no3, do, air, mlvss, growth = np.array(rows)[logged].T
    standard = (
        STANDARD_NH4_MG_L / (k.k_nh + STANDARD_NH4_MG_L) * STANDARD_DO_MG_L / (k.k_oa + STANDARD_DO_MG_L)
    )
    capacity = growth * standard / equations.NITRIFIER_YIELD / 24
    return PlantStates(minutes[logged], nh4, no3, do, air, temperature[logged], mlvss, flow[logged], capacity)
