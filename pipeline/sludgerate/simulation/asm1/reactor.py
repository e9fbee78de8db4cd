"""The mass balance of an ASM1 tank, integrated through its phases.

For a soluble component S and a particulate X, with r from `equations.reaction_rates`:

    dS/dt = r + D · (S_in − S)          dX/dt = r + D · X_in − X/SRT

D is the inflow over the volume. While the air is on, oxygen also gains k_La · (S_sat − S_O).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.integrate import odeint

from sludgerate.model import DAY_MIN, Floats, Phase
from sludgerate.simulation.asm1 import equations, stages
from sludgerate.simulation.asm1.equations import DO, NH4, NO3, PARTICULATE, RBCOD, SOLUBLE, KineticConstants
from sludgerate.simulation.asm1.operation import Asm1Tank
from sludgerate.simulation.protocol import OXYGEN_SATURATION
from sludgerate.simulation.scenario import Scenario, TankProfile, TrueCycle

STEP_MIN = 0.2  # between the states that are kept
# A continuously fed tank runs this long before the first sample, to forget how it started.
RUN_IN_MIN = DAY_MIN

_WASTEWATER = np.array(equations.WASTEWATER)


@dataclass(frozen=True)
class _Conditions:
    tank: Asm1Tank
    kinetics: KineticConstants
    air: bool
    batch_feed_per_min: float = 0.0


def _derivatives(state: Floats, elapsed_min: float, start_min: float, conditions: _Conditions) -> Floats:
    tank, dilution = conditions.tank, conditions.batch_feed_per_min
    change: Floats = np.array(equations.reaction_rates(state.tolist(), conditions.kinetics)) / DAY_MIN
    if conditions.air:
        change[DO] += tank.kla_per_min * (OXYGEN_SATURATION - state[DO])
    if tank.retention_h:
        load = 1 + tank.daily_swing * math.sin(2 * math.pi * (start_min + elapsed_min) / DAY_MIN)
        dilution += load / (60 * tank.retention_h)
        change[PARTICULATE] -= state[PARTICULATE] / (tank.sludge_age_d * DAY_MIN)
    if dilution:
        change += dilution * _WASTEWATER
        change[SOLUBLE] -= dilution * state[SOLUBLE]
    return change


def _integrate(state: Floats, start_min: float, lasts_min: float, conditions: _Conditions) -> stages.States:
    if not lasts_min:
        return stages.States(np.array([start_min]), state[:, None].copy(), conditions.kinetics)
    elapsed = np.linspace(0, lasts_min, math.ceil(lasts_min / STEP_MIN) + 1)
    states = odeint(_derivatives, state, elapsed, args=(start_min, conditions), rtol=1e-6, atol=1e-7)
    return stages.States(start_min + elapsed, np.maximum(states.T, 0.0), conditions.kinetics)


def _initial_state(tank: Asm1Tank, mlvss: float) -> Floats:
    state = np.array(equations.SLUDGE)
    state[PARTICULATE] *= mlvss / equations.SLUDGE_MLVSS
    state[[DO, NO3, NH4]] = state[DO] if tank.aerobic_min else 0.0, tank.nitrate_mg_l, tank.ammonium_mg_l
    return state


def _anoxic_phase(
    state: Floats, start_min: float, lasts_min: float, tank: Asm1Tank, kinetics: KineticConstants
) -> stages.States:
    state, unfed = state.copy(), _Conditions(tank, kinetics, air=False)
    state[RBCOD] += tank.acetate_cod_mg_l
    if not (tank.feed_fraction and tank.feed_min):
        state[SOLUBLE] *= 1 - tank.feed_fraction
        return _integrate(state + tank.feed_fraction * _WASTEWATER, start_min, lasts_min, unfed)
    feeding = _Conditions(tank, kinetics, False, -math.log(1 - tank.feed_fraction) / tank.feed_min)
    fed = _integrate(state, start_min, tank.feed_min, feeding)
    return fed.followed_by(_integrate(fed.last, start_min + tank.feed_min, lasts_min - tank.feed_min, unfed))


def phases(
    scenario: Scenario, tank: Asm1Tank, random: np.random.Generator
) -> Iterator[tuple[stages.States, stages.States, float]]:
    """Each cycle's aerobic phase, anoxic phase and temperature. A phase that does not exist has one state."""
    temperatures = np.broadcast_to(scenario.temperature, scenario.cycles).tolist()
    cycle_min = tank.aerobic_min + tank.anoxic_min
    run_in = math.ceil(RUN_IN_MIN / cycle_min) if tank.retention_h else 0
    state, now = _initial_state(tank, scenario.mlvss), -run_in * cycle_min
    for number, temperature in enumerate(temperatures[:1] * run_in + temperatures, -run_in):
        kinetics = tank.kinetics.at(temperature)
        scatter = random.lognormal(0, scenario.variation, 2) if number >= 0 else np.ones(2)
        aerobic_min, anoxic_min = (scatter * (tank.aerobic_min, tank.anoxic_min)).tolist()
        if not (tank.feed_fraction or tank.retention_h):
            state[NH4] = max(state[NH4], tank.ammonium_mg_l)
        aerobic = _integrate(state, now, aerobic_min, _Conditions(tank, kinetics, air=True))
        anoxic = _anoxic_phase(aerobic.last, now + aerobic_min, anoxic_min, tank, kinetics)
        state, now = anoxic.last, now + aerobic_min + anoxic_min
        if number >= 0:
            yield aerobic, anoxic, temperature


def react(scenario: Scenario, tank: Asm1Tank, random: np.random.Generator) -> TankProfile:
    """The concentrations through the scenario's cycles."""
    cycles, pieces = [], []
    for aerobic, anoxic, temperature in phases(scenario, tank, random):
        pieces += [piece for piece in (aerobic, anoxic) if len(piece.minutes) > 1]
        air_off = anoxic.phase.start_min
        feed = Phase(air_off, air_off + tank.feed_min) if tank.feed_fraction and tank.feed_min else None
        rates = stages.net_rates(aerobic, anoxic) if tank.retention_h else stages.rates(aerobic, anoxic, feed)
        cycles.append(TrueCycle(aerobic.phase, anoxic.phase, rates, temperature, feed))
    minutes = np.concatenate([piece.minutes for piece in pieces])
    values = np.hstack([piece.values for piece in pieces])
    return TankProfile(minutes, values[NH4], values[NO3], values[DO], tuple(cycles))
