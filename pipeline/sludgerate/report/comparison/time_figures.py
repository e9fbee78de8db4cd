"""Rates over time, above the temperature."""

from collections.abc import Sequence

import numpy as np
from babel.dates import format_datetime
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, date2num, num2date
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MultipleLocator

from sludgerate.comparison.model import COMPARED, Comparison, Trend
from sludgerate.model import Floats
from sludgerate.report.comparison import wording
from sludgerate.report.comparison.figures import look
from sludgerate.report.figures import style
from sludgerate.text import Language


def trend_figure(comparison: Comparison, trends: Sequence[Trend], language: Language) -> Figure:
    """One history: a panel for each rate, with its fitted level."""
    figure, panels = _panels(trends, language)
    colour, marker = look(comparison, str(trends[0].label))
    for trend in trends:
        axes, times = panels[trend.rate], _times(trend)
        wet = np.zeros(len(times), bool) if trend.wet is None else trend.wet
        size = 4 if len(times) < 80 else 2
        axes.plot(times[~wet], trend.values[~wet], marker, color=colour, markersize=size)
        if wet.any():
            axes.plot(
                times[wet],
                trend.values[wet],
                marker,
                color=style.GREY,
                markerfacecolor="none",
                markersize=size,
            )
        if trend.fitted is not None:
            steps = [change.first for change in trend.changes if change.kind == "step"]
            for start, end in zip([0, *steps], [*steps, len(times)], strict=True):
                axes.plot(times[start:end], trend.fitted[start:end], color=style.INK, linewidth=1.1)
            for first in steps:
                axes.axvline(
                    times[first - 1 : first + 1].mean(), color=style.INK, linestyle="--", linewidth=0.9
                )
        axes.set_ylim(0, trend.values[~wet].max() * 1.15)
    _draw_temperature(panels, trends, style.INK, ".")
    return figure


def histories_figure(
    comparison: Comparison, histories: Sequence[Sequence[Trend]], language: Language
) -> Figure:
    """A few short, dated histories on the same panels. No line joins their points, as no trend is claimed."""
    everything = [trend for trends in histories for trend in trends]
    figure, panels = _panels(everything, language)
    entries = []
    for trends in histories:
        colour, marker = look(comparison, str(trends[0].label))
        for trend in trends:
            (points,) = panels[trend.rate].plot(_times(trend), trend.values, marker, color=colour)
        entries.append((points, style.literal(language.words(trends[0].label), 30)))
        _draw_temperature(panels, trends, colour, marker)
    for trend in everything:
        panels[trend.rate].set_ylim(0, 1.2 * max(t.values.max() for t in everything if t.rate == trend.rate))
    style.add_legend(figure, entries, columns=3)
    return figure


def _times(trend: Trend) -> Floats:
    first: float = date2num(trend.started) if trend.started else 0.0  # type: ignore[no-untyped-call]
    return np.add(trend.days, first, dtype=np.float64)


def _draw_temperature(panels: dict[str, Axes], trends: Sequence[Trend], colour: str, marker: str) -> None:
    fullest = max(trends, key=lambda trend: len(trend.days) * (trend.temperature is not None))
    if fullest.temperature is not None:
        panels["T"].plot(_times(fullest), fullest.temperature, marker, color=colour)
        panels["T"].margins(y=0.2)


def _panels(trends: Sequence[Trend], language: Language) -> tuple[Figure, dict[str, Axes]]:
    names = [rate for rate in COMPARED if any(trend.rate == rate for trend in trends)]
    names += ["T"] * any(trend.temperature is not None for trend in trends)
    figure = style.new_figure(0.95 * len(names) + 1.1)
    panels = dict(zip(names, figure.subplots(len(names), sharex=True, squeeze=False)[:, 0], strict=True))
    for name, axes in panels.items():
        style.style_axes(axes, language)
        axes.locator_params(axis="y", nbins=4)
        axes.set_ylabel("T, °C" if name == "T" else wording.rate_name(name, language))
    figure.align_ylabels()
    panels[names[0]].set_title(language.words(wording.BASES[trends[0].basis]), loc="left", fontsize=10)
    if trends[0].started:
        _date_axis(panels[names[-1]], trends, language)
    else:
        panels[names[-1]].set_xlabel(language.say("Days from the first sample"))
    return figure, panels


def _date_axis(axes: Axes, trends: Sequence[Trend], language: Language) -> None:
    hourly = max(trend.days[-1] - trend.days[0] for trend in trends) < 3 and trends[0].by_cycle
    pattern = "d MMM\nHH:mm" if hourly else "d MMM\ny"
    if hourly or np.ptp(np.concatenate([_times(trend) for trend in trends])) >= 5:
        axes.xaxis.set_major_locator(AutoDateLocator(minticks=4, maxticks=9))  # type: ignore[no-untyped-call]
    else:
        axes.xaxis.set_major_locator(MultipleLocator(1))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda day, _: format_datetime(num2date(day), pattern, locale=language.code))  # type: ignore[no-untyped-call]
    )
