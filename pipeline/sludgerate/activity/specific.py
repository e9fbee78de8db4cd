"""Specific rates and the temperature correction."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta

import numpy as np

from sludgerate.errors import InputError
from sludgerate.model import Cycle, Log, Mean, Note, Rate
from sludgerate.settings.schema import Experiment, Settings
from sludgerate.text import Text

# Outside this range a logged temperature is a fault or another unit, °C.
POSSIBLE_TEMPERATURE = (0.0, 45.0)
# MLVSS changes over about a sludge age.
MLVSS_HOLDS_FOR = timedelta(days=14)


def at_20(rate: float, temperature: float, theta: float) -> float:
    """A rate q at the temperature T, referred to 20 °C: q₂₀ = q / θ^(T − 20).

    T is in °C, θ has no unit, and q₂₀ has the unit of q. `settings.schema` has the default θ and
    their sources.
    """
    return float(rate / theta ** (temperature - 20))


def _start_of(log: Log, experiment: Experiment) -> datetime:
    if log.started:
        return log.started
    if experiment.date:
        return datetime.combine(experiment.date, time(12))
    raise InputError(
        experiment.name,
        Text("MLVSS is given by date, but the log has no dates."),
        Text("Add the experiment's date, or give one MLVSS."),
    )


def _noons(settings: Settings) -> list[datetime]:
    return [datetime.combine(day, time(12)) for day in sorted(settings.mlvss_by_date)]


def dated_mlvss(settings: Settings, started: datetime, minutes: Sequence[float]) -> list[float]:
    """`mlvss_by_date` in g/L at these minutes after `started`, on straight lines between its noons."""
    table_min = [(noon - started).total_seconds() / 60 for noon in _noons(settings)]
    table_g_l = [mlvss for _, mlvss in sorted(settings.mlvss_by_date.items())]
    return [float(mlvss) for mlvss in np.interp(minutes, table_min, table_g_l)]


def solids_at(log: Log, experiment: Experiment, minutes: Sequence[float]) -> Sequence[float | None]:
    """The MLVSS in g/L at these minutes of the log, whether it is given once or by date."""
    if experiment.mlvss_by_date:
        return dated_mlvss(experiment, _start_of(log, experiment), minutes)
    return [experiment.mlvss_g_l] * len(minutes)


def with_specific_rates(cycles: Sequence[Cycle], log: Log, experiment: Experiment) -> list[Cycle]:
    """The cycles with each rate r also as q = r / MLVSS, in mg N/(g VSS·h), and as q at 20 °C."""
    starts = [rate.start_min for cycle in cycles for rate in cycle.rates.values()]
    solids = dict(zip(starts, solids_at(log, experiment, starts), strict=True))

    def specific(name: str, rate: Rate, cycle: Cycle) -> Rate:
        mlvss = solids[rate.start_min]
        temperature = _temperature(rate, cycle, log, experiment)
        per_mass = rate.rate / mlvss if mlvss else None
        theta = experiment.theta_of(name)
        corrected = at_20(per_mass, temperature, theta) if per_mass and temperature is not None else None
        return replace(rate, mlvss=mlvss, temperature=temperature, specific=per_mass, specific_20=corrected)

    return [
        replace(cycle, rates={name: specific(name, rate, cycle) for name, rate in cycle.rates.items()})
        for cycle in cycles
    ]


def _temperature(rate: Rate, cycle: Cycle, log: Log, settings: Settings) -> float | None:
    if settings.temperature is not None:
        return settings.temperature
    # Temperature changes slowly, and is often noted only now and then.
    for start, end in ((rate.start_min, rate.end_min), (cycle.start_min - 360, cycle.end_min + 360)):
        logged = log.median("temperature", start, end)
        if logged is not None and POSSIBLE_TEMPERATURE[0] < logged <= POSSIBLE_TEMPERATURE[1]:
            return logged
    return None


def basis_warnings(summary: dict[str, Mean], log: Log, experiment: Experiment) -> Iterator[Note]:
    """Warns where the MLVSS or the temperature is missing or out of date."""
    lacks_solids = any(mean.specific_mean is None for mean in summary.values())
    if lacks_solids and log.logged_mlss:
        yield Note(
            "no-volatile-fraction",
            Text("The logged solids need their volatile fraction. Until then, the rates are per litre."),
            Text("Give it with --volatile-fraction, such as 0.75, or as volatile_fraction in config.toml."),
        )
    elif lacks_solids:
        yield Note(
            "no-mlvss",
            Text("No MLVSS was given, so the rates are per litre and are not compared with the literature."),
            Text("Give it with --mlvss, or as mlvss in config.toml."),
        )
    if "temperature" in log.channels and any(mean.temperature is None for mean in summary.values()):
        yield Note(
            "temperature-not-used",
            Text("The logged temperature is missing or impossible in some cycles, so no mean is at 20 °C."),
            Text("Give it with --temperature, or as temperature in config.toml."),
        )
    if noons := _noons(experiment):
        start = _start_of(log, experiment)
        if max(noons[0] - start, start + timedelta(minutes=log.duration_min) - noons[-1]) > MLVSS_HOLDS_FOR:
            yield Note(
                "mlvss-out-of-date",
                Text("The log runs over two weeks beyond the dated MLVSS values. The nearest one is used."),
                Text("Add MLVSS values for those dates."),
            )
