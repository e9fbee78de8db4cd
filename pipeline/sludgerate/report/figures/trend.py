"""Each rate of each cycle against time, for a long log."""

import numpy as np
from matplotlib.figure import Figure

from sludgerate.model import Analysis
from sludgerate.report.figures import signals, style
from sludgerate.report.names import SPECIFIC, VOLUMETRIC
from sludgerate.text import Language


def trend_figure(analysis: Analysis, language: Language) -> Figure:
    """It needs at least one rate. The rates are specific where every one of them is known as such."""
    specific = all(rate.specific is not None for cycle in analysis.cycles for rate in cycle.rates.values())
    figure, panels = signals.stacked([0.85] * len(analysis.summary), language)
    signals.time_axis(panels, 0, analysis.log.duration_min, analysis.log, language)
    legend: signals.Legend = {}
    for axes, (name, mean) in zip(panels, analysis.summary.items(), strict=True):
        rates = [cycle.rates[name] for cycle in analysis.cycles if name in cycle.rates]
        minutes = np.array([rate.start_min for rate in rates])
        values = np.array([rate.specific if specific else rate.rate for rate in rates])
        poor = np.array([rate.grade == "poor" for rate in rates])
        one_cycle = signals.draw_samples(axes, minutes[~poor], values[~poor], style.BLUE, "o")
        legend[language.say("One cycle, {unit}", unit=SPECIFIC if specific else VOLUMETRIC)] = one_cycle
        level = mean.specific_mean if specific and mean.specific_mean else mean.mean
        legend[language.say("Mean")] = axes.axhline(level, color=style.INK, linewidth=0.8, linestyle="--")
        if poor.any():
            (legend[language.say("Graded poor")],) = axes.plot(
                minutes[poor], values[poor], "x", color=style.VERMILION, markersize=3.5, markeredgewidth=0.7
            )
        axes.set_ylim(0, 1.12 * values.max() or 1)
        axes.set_ylabel(name)
    signals.add_legend(figure, legend)
    return figure
