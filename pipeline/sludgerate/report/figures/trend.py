"""The rates of a long log against time, with the temperature where it was logged."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sludgerate.model import DAY_MIN, Analysis, Floats
from sludgerate.report.figures import signals, style
from sludgerate.report.figures.time_axis import set_time_axis
from sludgerate.report.names import SPECIFIC, VOLUMETRIC, rate_label
from sludgerate.text import Language

_DAYS_FOR_MEDIANS = 4
_FEWEST_IN_A_DAY = 3  # cycles; fewer have no median worth drawing


def trend_figure(analysis: Analysis, language: Language) -> Figure:
    """It needs at least one rate. The rates are specific where every one of them is known as such."""
    specific = all(rate.specific is not None for cycle in analysis.cycles for rate in cycle.rates.values())
    temperature = analysis.log.channels.get("temperature")
    heights = [min(3.3 / len(analysis.summary), 1.1)] * len(analysis.summary) + [0.55] * bool(temperature)
    figure, panels = signals.stacked(heights, language)
    set_time_axis(panels, *analysis.period_min, analysis, language)
    legend: signals.Legend = {}
    for axes, name in zip(panels, analysis.summary, strict=False):
        legend |= _draw_rate(axes, analysis, name, specific, language)
    if temperature:
        panels[-1].plot(
            temperature.minutes, temperature.values, color="#444444", linewidth=0.7, rasterized=True
        )
        signals.set_range(panels[-1], [np.percentile(temperature.values, [0.5, 99.5])])
        panels[-1].set_ylabel("T, °C", size=9)
    signals.add_legend(figure, legend)
    return figure


def _draw_rate(
    axes: Axes, analysis: Analysis, name: str, specific: bool, language: Language
) -> signals.Legend:
    say, mean = language.say, analysis.summary[name]
    rates = [cycle.rates[name] for cycle in analysis.cycles if name in cycle.rates]
    minutes = np.array([rate.start_min for rate in rates])
    values = np.array([rate.specific if specific else rate.rate for rate in rates])
    poor = np.array([rate.grade == "poor" for rate in rates])
    # An outlier that the mean leaves out is drawn at the top edge, so that it does not flatten the rest.
    top = 1.12 * float(values[[rate.in_mean for rate in rates]].max()) or 1
    axes.set_ylim(0, top)
    axes.set_ylabel(rate_label(name, analysis, language).replace(" ", "\n"), size=9)
    points = signals.draw_samples(axes, minutes[~poor], values[~poor], style.BLUE, "o", alpha=0.6)
    legend = {say("One cycle, {unit}", unit=SPECIFIC if specific else VOLUMETRIC): points}
    if poor.any():
        edge = np.minimum(values[poor], top)
        legend[say("Graded poor")] = signals.draw_samples(
            axes, minutes[poor], edge, style.VERMILION, "x", markersize=3, markeredgewidth=0.6
        )
    level = mean.specific_mean if specific and mean.specific_mean else mean.mean
    legend[say("Mean")] = axes.axhline(level, color=style.INK, linewidth=0.8, linestyle="--")
    days, medians = daily_medians(minutes, values)
    if np.isfinite(medians).sum() >= _DAYS_FOR_MEDIANS:
        (legend[say("Daily median")],) = axes.plot(days, medians, color=style.INK, linewidth=1.2)
    return legend


def daily_medians(minutes: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The middle of each 24 h from the first sample, and the median there; NaN where cycles are too few."""
    starts = np.arange(0, minutes[-1] + 1, DAY_MIN)
    days = np.split(values, np.searchsorted(minutes, starts[1:]))
    medians = [np.median(day) if len(day) >= _FEWEST_IN_A_DAY else np.nan for day in days]
    return starts + DAY_MIN / 2, np.array(medians)
