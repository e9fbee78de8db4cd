"""The capacity by day, and a typical day with the model over it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sludgerate.capacity.readings import sound_readings
from sludgerate.model import DAY_MIN, Analysis, Day, PlantActivity
from sludgerate.report.figures import signals, style
from sludgerate.report.figures.time_axis import set_time_axis
from sludgerate.report.names import SPECIFIC, VOLUMETRIC, measurement
from sludgerate.report.plant import wording
from sludgerate.text import Language

_WET = "#d6e8f5"
MOST_INTERVALS = 100  # days; more bars would run together


def _noon(day: Day) -> float:
    return day.start_min + DAY_MIN / 2


def capacity_figure(analysis: Analysis, plant: PlantActivity, language: Language) -> Figure:
    """Under the capacity stands what tells the weather: the inflow, or else the solids."""
    say = language.say
    weather = next(
        (name for name in ("flow_ratio", "solids_ratio") if any(getattr(day, name) for day in plant.days)),
        None,
    )
    figure, panels = signals.stacked([2.1, 0.6] if weather else [2.4], language)
    set_time_axis(panels, plant.days[0].start_min, plant.days[-1].start_min + DAY_MIN, analysis, language)
    legend = _draw_days(panels[0], plant, language) | _draw_levels(panels[0], plant, language)
    unit = VOLUMETRIC if plant.basis == "volumetric" else SPECIFIC
    name = say("Capacity at 20 °C") if plant.basis == "specific_20" else say("Capacity")
    panels[0].set_ylabel(f"{name}\n{unit}", size=9)
    if weather:
        ratios = np.array([getattr(day, weather) for day in plant.days], dtype=float)
        edges = [*(day.start_min for day in plant.days), plant.days[-1].start_min + DAY_MIN]
        panels[1].stairs(ratios, edges, baseline=None, color=style.INK, linewidth=0.9)
        panels[1].set_ylim(0, 1.1 * np.nanmax(ratios))
        panels[1].set_ylabel(
            say("Inflow\n× dry") if weather == "flow_ratio" else say("Solids\n× usual"), size=9
        )
    for run in wording.runs_of(day for day in plant.days if day.wet):
        for axes in panels:
            shade = axes.axvspan(
                run[0].start_min, run[-1].start_min + DAY_MIN, color=_WET, linewidth=0, zorder=0
            )
            legend[say("Wet day")] = shade
    signals.add_legend(figure, legend)
    return figure


def _draw_days(axes: Axes, plant: PlantActivity, language: Language) -> signals.Legend:
    """Wet days are drawn hollow, and do not set the scale."""
    given = [(day, value) for day in plant.days if (value := day.on_basis(plant.basis))]
    dry = [(day, value) for day, value in given if not day.wet]
    size = 5 if len(plant.days) <= MOST_INTERVALS else 2.5
    top = 1.6 * max(value for _, value in dry or given)
    axes.set_ylim(0, top)
    wet = [(_noon(day), min(value, top)) for day, value in given if day.wet]
    axes.plot(*np.reshape(wet, (-1, 2)).T, "o", color=style.GREY, markerfacecolor="none", markersize=size - 1)
    noons = [_noon(day) for day, _ in dry]
    (points,) = axes.plot(
        noons, [value for _, value in dry], "o", color=style.BLUE, markersize=size, zorder=3
    )
    if dry and len(plant.days) <= MOST_INTERVALS:
        ends = [
            np.multiply(day.ci95, value / day.capacity) for day, value in dry if day.ci95 and day.capacity
        ]
        axes.vlines(noons, *np.transpose(ends), color=style.BLUE, linewidth=0.8, alpha=0.35)
    return {language.say("Dry day"): points}


def _draw_levels(axes: Axes, plant: PlantActivity, language: Language) -> signals.Legend:
    say, week, legend = language.say, plant.last_week, signals.Legend()
    if week and week.usual:
        start, end = (
            plant.day(week.usual.first_day).start_min,
            plant.day(week.recent.last_day).start_min + DAY_MIN,
        )
        (legend[say("Weeks before")],) = axes.plot([start, end], [week.usual.mean] * 2, "k--", linewidth=1)
        start = plant.day(week.recent.first_day).start_min
        (legend[say("Latest dry days")],) = axes.plot(
            [start, end], [week.recent.mean] * 2, color=style.GREEN, linewidth=2.5
        )
    for loss in plant.losses:
        label, colour = (say("Alarm"), style.VERMILION) if plant.is_alarm(loss) else (say("Fall"), style.GREY)
        legend[label] = axes.axvline(plant.day(loss.day).start_min, color=colour, linewidth=1.5)
    return legend


def typical_day_figure(analysis: Analysis, plant: PlantActivity, day: Day, language: Language) -> Figure:
    """The readings of each nitrogen sensor with the model's, above the oxygen that drives both."""
    span = day.start_min, day.start_min + DAY_MIN
    figure, panels = signals.stacked([1.1] * len(plant.modelled) + [0.55], language)
    set_time_axis(panels, *span, analysis, language)
    legend: signals.Legend = {}
    for axes, (signal, modelled) in zip(panels, plant.modelled.items(), strict=False):
        readings, name = sound_readings(analysis, signal), measurement(signal, language)
        assert readings
        part = signals.window(readings.minutes, *span)
        legend[name] = signals.draw_samples(
            axes, readings.minutes[part], readings.values[part], *signals.SIGNAL_LOOKS[signal]
        )
        (legend[language.say("Model")],) = axes.plot(
            modelled.minutes, modelled.values, color=style.INK, linewidth=0.9
        )
        signals.set_range(axes, [readings.values[part], modelled.values[np.isfinite(modelled.values)]])
        axes.set_ylabel(f"{name}\nmg N/L", size=9)
    oxygen = analysis.log.channels["do"]
    part = signals.window(oxygen.minutes, *span)
    panels[-1].plot(oxygen.minutes[part], oxygen.values[part], color="#444444", linewidth=0.8)
    panels[-1].set_ylabel("DO\nmg/L", size=9)
    signals.add_legend(
        figure, dict(sorted(legend.items(), key=lambda entry: entry[0] == language.say("Model")))
    )
    return figure
