"""The online log of a simulated plant."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from sludgerate.model import DAY_MIN, Floats
from sludgerate.settings.schema import Role
from sludgerate.simulation.asm1.plant import Plant, run
from sludgerate.simulation.electrode import lagged, response, with_errors
from sludgerate.simulation.run import OXYGEN_PROBE_LAG_MIN, SimulatedLog
from sludgerate.simulation.scenario import Scenario

VOLATILE_FRACTION = 0.75
_DRY_FLOW_M3_H = 400
# Of a scenario, only the electrodes and the logger count here.
SENSORS = Scenario(interval_min=10.0, lag_min=2.0, offset_mg_l=0.05, started=datetime(2026, 3, 2))


def simulate_plant(plant: Plant, sensors: Scenario = SENSORS, seed: int = 0) -> tuple[SimulatedLog, Floats]:
    """The log, and each day's true nitrification capacity in mg N/(L·h)."""
    load, ammonium, nitrate, others = np.random.default_rng(seed).spawn(4)
    true = run(plant, load)
    minutes = np.arange(0, plant.days * DAY_MIN, sensors.interval_min)

    def logged(values: Floats, noise: float, decimals: int) -> Floats:
        readings = lagged(true.minutes, values, minutes, OXYGEN_PROBE_LAG_MIN)
        return np.asarray(np.round(np.maximum(readings + others.normal(0, noise, len(minutes)), 0), decimals))

    readings: dict[Role, Floats] = {
        "nh4": with_errors(response(true.minutes, true.nh4, minutes, sensors), sensors, ammonium),
        "no3": with_errors(response(true.minutes, true.no3, minutes, sensors), sensors, nitrate),
        "do": logged(true.do + 0.03, 0.03, 2),
        "temperature": logged(true.temperature, 0.04, 1),
        "mlss": logged(true.mlvss / VOLATILE_FRACTION, 0.03, 2),
        "flow": logged(true.flow * _DRY_FLOW_M3_H, 8, 0),
    }
    if plant.aerated_feed_share != 1:
        readings["feed"] = np.round(np.interp(minutes, true.minutes, 1 - true.aerated))
    log = SimulatedLog(replace(sensors, extras=("do", "temperature")), minutes, readings, ())
    return log, true.capacity.reshape(plant.days, -1).mean(axis=1)
