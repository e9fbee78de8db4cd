"""Simulated plants with their true capacity, analysed once."""

from dataclasses import replace
from functools import cache

from sludgerate.analysis import Fitter
from sludgerate.capacity.analysis import with_capacity
from sludgerate.settings.schema import Experiment
from sludgerate.simulation.examples import POISONED_PLANT
from sludgerate.simulation.plant_log import VOLATILE_FRACTION, simulate_plant

STORM_DAYS, POISON_DAY = [4, 5, 6], 13


@cache
def _poisoned():
    run, true = simulate_plant(POISONED_PLANT)
    log = run.log()
    solids = {log.started.date().replace(day=2 + day): level for day, level in enumerate(_daily_mlvss(run))}
    return Fitter(log), true, solids


def _daily_mlvss(run):
    return (VOLATILE_FRACTION * run.readings["mlss"].reshape(POISONED_PLANT.days, -1).mean(axis=1)).tolist()


def true_capacity():
    return _poisoned()[1]


@cache
def poisoned(**settings):
    """Three weeks from 2 March 2026, with a storm and a poisoning."""
    fitter, _, solids = _poisoned()
    return fitter.analyse(Experiment(**{"name": "works", "mlvss": solids} | settings))


def changed(analysis, without=(), **traces):
    """The days found again without some signals, or with a function applied to a signal's trace."""
    channels = {role: own for role, own in analysis.log.channels.items() if role not in without}
    kept = {
        signal: replace(own, values=traces[signal](own)) if signal in traces else own
        for signal, own in analysis.traces.items()
        if signal not in without
    }
    return with_capacity(
        replace(analysis, log=replace(analysis.log, channels=channels), traces=kept, warnings=())
    )


def codes(analysis):
    return [note.code for note in analysis.warnings if note.cycle is None]
