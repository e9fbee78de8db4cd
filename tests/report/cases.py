"""Analyses of simulated logs, one of each shape that a report must handle."""

from dataclasses import replace
from datetime import date, datetime
from functools import cache

import numpy as np

from sludgerate.analysis import analyse_log
from sludgerate.model import Channel, SourceFile
from sludgerate.settings.schema import Experiment, ReportSettings
from sludgerate.simulation.run import simulate
from sludgerate.simulation.scenario import Scenario

HASH = "0123456789abcdef" * 4
COURSE = ReportSettings(
    course="Wastewater laboratory", students=("Student A", "Student B"), group="3", date=date(2025, 5, 6)
)
# Markup of HTML, Typst, matplotlib, rich, Jinja, Python and spreadsheets.
MARKUP = r"=1+1 <b>x</b> #emph[y] $a^$ [/bold] {{z}} {0} & \q"


def _only(*roles):
    return lambda channels: {role: channels[role] for role in roles}


def _with_nitrite(channels):
    nitrate = channels["no3"]
    noise = np.random.default_rng(0).normal(0, 0.01, len(nitrate.values))
    return channels | {"no2": Channel(nitrate.minutes, 0.05 * nitrate.values + noise)}


def _anoxic_part(channels):
    nitrate = channels["no3"]
    peak = int(nitrate.values.argmax())
    return {"no3": Channel(nitrate.minutes[peak:] - nitrate.minutes[peak], nitrate.values[peak:])}


def _by_hand(channels):
    return {role: Channel(channel.minutes[::5], channel.values[::5]) for role, channel in channels.items()}


SLUDGE = {"mlvss": 2.6, "temperature": 18}
DATED = {"mlvss": {date(2025, 3, 1): 2.4, date(2025, 3, 31): 2.9}}
DESCRIBED = {
    "sludge_origin": "North works",
    "sampling_date": date(2025, 5, 5),
    "probes": "VARiON",
    "operator": "Student C",
}
PLANT = Scenario(cycles=13, extras=("temperature",), started=datetime(2025, 3, 1, 8, 30), spikes=0.002)

# Name: scenario, settings and, where it has one, a change to the channels.
SHAPES = {
    "three": (Scenario(spikes=0.01), SLUDGE | {"volume_l": 45, "nh4cl_g": 1.62, "acetate_g": 5}),
    "missing-slope": (Scenario(cycles=1, denitrification=(6.5, 2.6)), {"mlvss": 2.6}),
    "no-mlvss": (Scenario(), {}),
    "long": (PLANT, DATED),
    "fed": (PLANT, DATED | {"continuous_feed": True}),
    "no-cycle": (Scenario(cycles=0, lead_in_min=200), SLUDGE),
    "phases-only": (Scenario(extras=("do",)), SLUDGE, _only("do")),
    "ammonium-only": (Scenario(cycles=1), SLUDGE, _only("nh4")),
    "anoxic-only": (Scenario(cycles=1), SLUDGE, _anoxic_part),
    "hand-samples": (Scenario(cycles=1, lag_min=0), SLUDGE, _by_hand),
    "nitrite": (Scenario(cycles=1, extras=("do", "aeration")), SLUDGE, _with_nitrite),
    "set-by-hand": (
        Scenario(),
        SLUDGE | {"exclude_cycles": [2], "exclude_min": [[10, 14]], "cycle": [{"number": 1, "slopes": 2}]},
    ),
    "at-20": (Scenario(cycles=1), {"mlvss": 2.6, "temperature": 20} | DESCRIBED),
    "carbon-left": (Scenario(cycles=1), SLUDGE | {"volume_l": 45, "acetate_g": 10}),
    "markup": (Scenario(cycles=1), SLUDGE | {"name": MARKUP, "plant": MARKUP, "carbon": MARKUP}),
}


@cache
def analysis(shape):
    scenario, settings, *changes = SHAPES[shape]
    experiment = Experiment(**{"name": "simulated"} | settings)
    log = replace(simulate(scenario, seed=1).log(), files=(SourceFile(f"{experiment.name}.csv", HASH),))
    for change in changes:
        log = replace(log, channels=change(log.channels))
    return analyse_log(log, experiment)
