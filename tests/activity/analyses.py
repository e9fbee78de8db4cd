"""Cycles and analyses with rates set by hand, for the steps that follow the fit."""

import numpy as np

from sludgerate.activity.interpretation import interpret
from sludgerate.activity.uncertainty import ASSUMED_GAIN
from sludgerate.model import ELECTRODES, Analysis, Calibration, Channel, Cycle, Log, Phase, Rate, Trace
from sludgerate.settings.schema import Experiment


def rate(value, grade="good", spread=0.01):
    """A line over minutes 0 to 20."""
    interval = (value * (1 - spread), value * (1 + spread))
    return Rate(value, interval, 0, 20, 20, 0.99, "no3", 10, 10 - value / 3, grade=grade)


def analysed(rates, fed=False, channels=None, **settings):
    """`rates` has a dict of rates or numbers for each cycle. `channels` has a level for each role."""
    cycles = tuple(
        Cycle(
            number,
            Phase(0, 20),
            Phase(0, 20),
            {name: one if isinstance(one, Rate) else rate(one) for name, one in own.items()},
        )
        for number, own in enumerate(rates, 1)
    )
    minutes = np.arange(21.0)
    unknown = np.full(21, np.nan)
    levels = {"no3": 5.0} | (channels or {})
    slopes = Analysis(
        experiment=Experiment(**settings),
        log=Log({role: Channel(minutes, np.full(21, level)) for role, level in levels.items()}, 21),
        traces={"no3": Trace(minutes, unknown, np.zeros(21, np.uint8), unknown, unknown, 0.03, 1.0)},
        phase_source="nitrogen",
        cycles=cycles,
        warnings=(),
        by_hand=(),
        period_min=(0.0, 20.0),
        continuous_feed=fed,
    )
    return interpret(slopes, dict.fromkeys(ELECTRODES, Calibration(ASSUMED_GAIN)), ())


def codes(analysis):
    return {note.code for note in analysis.warnings}
