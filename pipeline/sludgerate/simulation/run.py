"""One simulated experiment: a reactor, read by electrodes."""

from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

import numpy as np

from sludgerate.model import Channel, Floats, Log
from sludgerate.settings.schema import RATES, Role
from sludgerate.simulation import lines, monod, protocol
from sludgerate.simulation.asm1 import reactor as asm1_reactor
from sludgerate.simulation.asm1.operation import Asm1Tank
from sludgerate.simulation.electrode import lagged, response, with_errors
from sludgerate.simulation.scenario import Scenario, TankProfile, TrueCycle

if TYPE_CHECKING:
    import pandas as pd

HEADERS: dict[Role, str] = {
    "nh4": "NH4-N (mg/L)",
    "no3": "NO3-N (mg/L)",
    "do": "DO (mg/L)",
    "aeration": "Blower",
    "temperature": "Temperature (°C)",
    "mlss": "MLSS (g/L)",
    "flow": "Inflow (m3/h)",
    "feed": "Inlet open",
}
OXYGEN_PROBE_LAG_MIN = 0.3


@dataclass(frozen=True)
class SimulatedLog:
    """What the electrodes logged, and the true phases and rates behind it."""

    scenario: Scenario
    minutes: Floats
    readings: dict[Role, Floats]  # NaN in a hole
    cycles: tuple[TrueCycle, ...]

    @property
    def mean_rates(self) -> dict[str, float]:
        """The true mean of each rate that exists, in mg N/(L·h)."""
        found = {
            name: [cycle.rates[name].rate for cycle in self.cycles if name in cycle.rates] for name in RATES
        }
        return {name: fmean(rates) for name, rates in found.items() if rates}

    def frame(self) -> "pd.DataFrame":
        """The log as a table, with the headers that a logger would write."""
        import pandas as pd

        time = {"Time (min)": self.minutes}
        if self.scenario.started:
            elapsed = pd.to_timedelta(np.round(self.minutes * 60), unit="s")
            time = {"Date and time": pd.Timestamp(self.scenario.started) + elapsed}
        return pd.DataFrame(time | {HEADERS[role]: values for role, values in self.readings.items()})

    def log(self) -> Log:
        """The log as reading it from a file would give it."""
        channels = {}
        for role, values in self.readings.items():
            known = np.isfinite(values)
            channels[role] = Channel(self.minutes[known], values[known], HEADERS[role], int((~known).sum()))
        return Log(channels, len(self.minutes), started=self.scenario.started)


def simulate(scenario: Scenario, seed: int = 0) -> SimulatedLog:
    """The same scenario and seed give the same log. The electrode's settings do not change the tank."""
    tank, ammonium, nitrate, others = np.random.default_rng(seed).spawn(4)
    profile = _react(scenario, tank)
    minutes = np.round(np.arange(profile.minutes[-1] // scenario.interval_min + 1) * scenario.interval_min, 9)
    signals = {"nh4": (profile.nh4, ammonium), "no3": (profile.no3, nitrate)}
    readings: dict[Role, Floats] = {}
    for electrode in scenario.electrodes:
        values, random = signals[electrode]
        readings[electrode] = with_errors(
            response(profile.minutes, values, minutes, scenario), scenario, random
        )
    for role in scenario.extras:
        readings[role] = _extra(role, scenario, profile, minutes, others)
    # Under constant air the timer turns, but there is no cycle to find.
    cycles = tuple(cycle for cycle in profile.cycles if cycle.anoxic.end_min > cycle.anoxic.start_min)
    return SimulatedLog(scenario, minutes, readings, cycles)


def _react(scenario: Scenario, random: np.random.Generator) -> TankProfile:
    if isinstance(scenario.reactor, Asm1Tank):
        return asm1_reactor.react(scenario, scenario.reactor, random)
    react = monod.react if scenario.reactor == "kinetic" else lines.react
    return react(scenario, protocol.plans(scenario, random))


def _extra(
    role: Role, scenario: Scenario, profile: TankProfile, minutes: Floats, random: np.random.Generator
) -> Floats:
    if role == "do":
        oxygen = lagged(profile.minutes, profile.do, minutes, OXYGEN_PROBE_LAG_MIN)
        return np.asarray(np.round(np.maximum(oxygen + random.normal(0.03, 0.02, len(minutes)), 0), 2))
    if role == "aeration":
        switches = [
            time for cycle in profile.cycles for time in (cycle.aerobic.start_min, cycle.aerobic.end_min)
        ]
        return (np.searchsorted(switches, minutes, side="right") % 2).astype(float)
    later_starts = [cycle.aerobic.start_min for cycle in profile.cycles[1:]]
    temperatures = np.broadcast_to(scenario.temperature, len(later_starts) + 1)
    in_tank = temperatures[np.searchsorted(later_starts, minutes, side="right")]
    return np.asarray(np.round(in_tank + random.normal(0, 0.04, len(minutes)), 1))
