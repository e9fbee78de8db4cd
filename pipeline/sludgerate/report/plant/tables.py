"""The tables of a plant's log: its weeks, its days and its sensors."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from math import ceil
from statistics import fmean

import numpy as np

from sludgerate.cycles.period import with_days_excluded
from sludgerate.model import DAY_MIN, Analysis, Day, Exclusion, Floats, PlantActivity, samples_between
from sludgerate.report.blocks import Cell, Number, Table
from sludgerate.report.digits import significant_decimals
from sludgerate.report.lab.tables import has_20, with_interval
from sludgerate.report.names import SPECIFIC, VOLUMETRIC, measurement, process
from sludgerate.report.plant import wording
from sludgerate.report.writers.layout import MISSING, without_empty_columns
from sludgerate.settings.schema import Role
from sludgerate.text import Language

_MOST_WEEKS = 14  # rows; a longer log has several weeks in each
_NET_RATES = ("Nr", "AUR", "DNr-1")
_SENSORS: tuple[Role, ...] = ("nh4", "no3", "do", "temperature", "mlss", "flow")


def _mean(values: Iterable[float | None], digits: int = 3) -> Cell:
    known = [value for value in values if value is not None]
    return Number(fmean(known), significant_decimals(fmean(known), digits)) if known else MISSING


def _of_dry_days(days: Sequence[Day]) -> tuple[Cell, ...]:
    given = [day for day in days if day.capacity and not day.wet]
    columns = [
        _mean(getattr(day, name) for day in given)
        for name in ("specific_20", "capacity", "temperature", "mlvss")
    ]
    return Number(len(given), 0), *columns


def _dry_day_header(language: Language) -> tuple[str, ...]:
    say = language.say
    capacities = say("Capacity at 20 °C") + f"\n{SPECIFIC}", say("Capacity") + f"\n{VOLUMETRIC}"
    return say("Dry days"), *capacities, "T\n°C", "MLVSS\ng/L"


def last_week(plant: PlantActivity, language: Language) -> Table | None:
    """The two levels of the verdict, with their conditions."""
    say, week = language.say, plant.last_week
    if not (week and week.usual):
        return None
    rows = tuple(
        (
            f"{name}, {wording.level_span(level, plant, language)}",
            *_of_dry_days([plant.day(number) for number in level.days]),
        )
        for name, level in ((say("Latest"), week.recent), (say("Before"), week.usual))
    )
    caption = say("The latest dry days against the weeks before")
    return without_empty_columns(Table(caption, ("", *_dry_day_header(language)), rows))


def weeks(analysis: Analysis, plant: PlantActivity, language: Language) -> Table:
    """The means of the dry days of each week from Monday, or of several weeks in a long log."""
    say, first = language.say, plant.days[0]
    monday = first.number - (first.date.weekday() if first.date else 0)
    length = 7 * ceil((plant.days[-1].number + 1 - monday) / 7 / _MOST_WEEKS)
    net: dict[tuple[int, str], list[float]] = {}
    for cycle in analysis.cycles:
        for name, rate in cycle.rates.items():
            number = first.number + int((rate.start_min - first.start_min) // DAY_MIN)
            net.setdefault((number, name), []).extend([rate.rate] * rate.in_mean)
    rows: list[tuple[Cell, ...]] = []
    for _, group in groupby(plant.days, key=lambda day: (day.number - monday) // length):
        days = list(group)
        dry = [day for day in days if not day.wet]
        means = (
            _mean((rate for day in dry for rate in net.get((day.number, name), [])), 2) for name in _NET_RATES
        )
        of_capacity = _of_dry_days(days) if plant.last_week else (Number(len(dry), 0), *_of_dry_days([])[1:])
        rows.append(
            (wording.span(days[0], days[-1], language, wording.needs_years(plant)), *of_capacity, *means)
        )
    header = (say("Week"), *_dry_day_header(language), *_NET_RATES)
    caption = say("Means of the dry days of each week")
    if length > 7:
        caption = say("Means of the dry days, {count} weeks at a time", count=length // 7)
    note = say("Nr, AUR and DNr-1 are net rates, in {unit}.", unit=VOLUMETRIC)
    return without_empty_columns(Table(caption, header, tuple(rows), note * bool(analysis.summary)))


def net_rates(analysis: Analysis, language: Language) -> Table:
    """Each net rate over all cycles of the period."""
    say, rows = language.say, []
    for name, mean in analysis.summary.items():
        rates = [own.rate for cycle in analysis.cycles if (own := cycle.rates.get(name)) and own.in_mean]
        ends = (
            language.number(end, f".{significant_decimals(mean.mean, 2)}f")
            for end in np.percentile(rates, (5, 95)).tolist()
        )
        specific = (mean.specific_mean, mean.specific_total_ci95)
        if has_20(analysis):
            specific = (mean.specific_20_mean, mean.specific_20_total_ci95)
        rows.append(
            (
                f"{name}: {language.words(process(name, analysis))}",
                f"{mean.n}/{mean.cycles}",
                with_interval(mean.mean, mean.total_ci95, language),
                "–".join(ends),
                with_interval(*specific, language),
            )
        )
    per_mass = say("At 20 °C") if has_20(analysis) else say("Specific rate")
    header = (say("Rate"), say("Cycles"), say("Mean") + f"\n{VOLUMETRIC}", "5–95%", f"{per_mass}\n{SPECIFIC}")
    note = say(
        "Cycles: those in the mean, of those that have the phase; wet days count here. ± is the total 95% "
        "interval, and 5–95% are percentiles of the cycles."
    )
    return without_empty_columns(Table(say("Net rates"), header, tuple(rows), note))


def sensors(analysis: Analysis, plant: PlantActivity, language: Language) -> Table:
    """How much each sensor gave in the period, and how well."""
    say, (start, end), rows = language.say, analysis.period_min, []
    excluded = with_days_excluded(analysis.log, analysis.experiment).exclude_min

    def count(minutes: Floats) -> int:
        inside = minutes[samples_between(minutes, start, end)]
        for first, last in excluded:
            inside = inside[(inside < first) | (inside > last)]
        return len(inside)

    for role in _SENSORS:
        if not (channel := analysis.log.channels.get(role)) or len(channel.minutes) < 2:
            continue
        expected = count(np.arange(start, end, channel.interval_min))
        cells: list[Cell] = [Number(min(100 * count(channel.minutes) / max(expected, 1), 100), 0)]
        traces = [
            trace for signal, trace in analysis.traces.items() if signal in (role, "nox" * (role == "no3"))
        ]
        for trace in traces:
            left_out = trace.excluded[samples_between(trace.minutes, start, end)]
            faults = int(((left_out != Exclusion.NONE) & (left_out != Exclusion.BY_HAND)).sum())
            cells.append(Number(100 * faults / max(len(left_out), 1), 1))
        response: list[Cell] = [
            Number(minutes, 0) for name, minutes in plant.response_min.items() if name == role
        ]
        rows.append(
            (measurement(role, language), *cells, *[MISSING] * (2 - len(cells)), *(response or [MISSING]))
        )
    header = (
        say("Sensor"),
        say("Time logged") + "\n%",
        say("Faulty readings") + "\n%",
        say("Behind the DO") + "\nmin",
    )
    note = say("Faulty readings are spikes, held values and steps. They were left out.")
    return without_empty_columns(Table(say("The sensors"), header, tuple(rows), note * bool(analysis.traces)))


def days(plant: PlantActivity, language: Language) -> Table:
    """Every day, for the workbook."""
    say = language.say

    def number(value: float | None, decimals: int = 2) -> Cell:
        return MISSING if value is None else Number(value, decimals)

    rows = tuple(
        (
            day.date.isoformat() if day.date else wording.day_name(day, language),
            say("wet") * day.wet,
            *map(number, (day.specific_20, day.capacity, *(day.ci95 or (None, None)), day.mlvss)),
            number(day.temperature, 1),
            language.words(day.reason.text) if day.reason else "",
        )
        for day in plant.days
    )
    _, at_20, in_tank, temperature, mlvss = _dry_day_header(language)
    ends = [language.number(share, ".1%") for share in (0.025, 0.975)]
    header = (say("Date"), say("Weather"), at_20, in_tank, *ends, mlvss, temperature, say("Remark"))
    return without_empty_columns(Table(say("Nitrification capacity of each day"), header, rows))
