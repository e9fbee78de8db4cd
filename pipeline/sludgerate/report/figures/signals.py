"""What the figures of a log share: stacked panels, the time axis, phases and samples."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
from babel.dates import format_date
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from sludgerate.model import Cycle, Floats, Log, Rate, Trace
from sludgerate.report.figures import style
from sludgerate.report.names import EXCLUSIONS
from sludgerate.text import Language

# Artists by their label, for the legend.
Legend = dict[str, Any]

SIGNAL_LOOKS = {
    "nh4": (style.VERMILION, "^"),
    "no3": (style.BLUE, "o"),
    "nox": (style.BLUE, "o"),
    "nox_demand": (style.GREEN, "s"),
    "no2": (style.PURPLE, "D"),
}
AXES_LEFT, AXES_RIGHT = 0.115, 0.985
_EXCLUSION_MARKERS = dict(zip(EXCLUSIONS, ("x", "s", "+", "o"), strict=True))
_AEROBIC, _ANOXIC = "#eaf5fc", "#e2ded6"  # they differ in grey too
_MOST_VECTOR_POINTS = 1000
_MOST_POINTS = 12_000
_DAY_MIN = 1440


def stacked(
    heights_in: Sequence[float], language: Language, gap_in: float = 0.15
) -> tuple[Figure, list[Axes]]:
    """Panels over one time axis, with `gap_in` above each. Fixed margins draw faster than fitted ones."""
    below_in = 0.95  # the time axis and two lines of legend
    height_in = sum(heights_in) + gap_in * len(heights_in) + below_in + 0.1
    figure = style.new_figure(height_in)
    figure.set_layout_engine(None)
    panels: list[Axes] = []
    top_in = height_in - 0.1
    for panel_in in heights_in:
        top_in -= gap_in + panel_in
        axes = figure.add_axes((AXES_LEFT, top_in / height_in, AXES_RIGHT - AXES_LEFT, panel_in / height_in))
        style.style_axes(axes, language)
        axes.yaxis.set_label_coords(-0.073, 0.5)
        panels.append(axes)
    return figure, panels


def time_axis(panels: Sequence[Axes], start_min: float, end_min: float, log: Log, language: Language) -> None:
    """Minutes, as in the tables and the settings; days or dates where a record runs for days."""
    margin = max(end_min - start_min, 1) * 0.008
    for axes in panels:
        axes.set_xlim(start_min - margin, end_min + margin)
    for axes in panels[:-1]:
        axes.set_xticks([])
    axis = panels[-1].xaxis
    if end_min - start_min < 3 * _DAY_MIN:
        axis.set_major_locator(MaxNLocator(9, steps=[1, 2, 5, 10]))
        axis.set_label_text(language.say("Time from the first sample, min"))
        return
    started = log.started
    after_midnight = (started - datetime.combine(started, time())).total_seconds() / 60 if started else 0
    days = MaxNLocator(7, integer=True).tick_values(start_min / _DAY_MIN, end_min / _DAY_MIN)
    axis.set_major_locator(
        FixedLocator([day * _DAY_MIN - after_midnight for day in days if day < 0.97 * end_min / _DAY_MIN])
    )

    def label(minutes: float, _: int) -> str:
        if started is None:
            return f"{minutes / _DAY_MIN:.0f}"
        return format_date(started + timedelta(minutes=minutes + 1), "d MMM y", locale=language.code)

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_label_text(language.say("Date") if started else language.say("Days from the first sample"))


def shade_phases(axes: Axes, cycles: Sequence[Cycle], language: Language) -> Legend:
    aerobic = [(c.aerobic.start_min, c.aerobic.end_min) for c in cycles if c.aerobic]
    anoxic = [(c.anoxic.start_min, c.anoxic.end_min) for c in cycles if c.anoxic]
    excluded = [(c.start_min, c.end_min) for c in cycles if c.excluded and (c.aerobic or c.anoxic)]
    kinds: list[tuple[str, list[tuple[float, float]], dict[str, Any]]] = [
        (language.say("Aerobic phase"), aerobic, {"facecolor": _AEROBIC}),
        (language.say("Anoxic phase"), anoxic, {"facecolor": _ANOXIC}),
        (
            language.say("Excluded cycle"),
            excluded,
            {"facecolor": "none", "edgecolor": "#b5b5b5", "hatch": "//"},
        ),
    ]
    across = axes.get_xaxis_transform()
    return {
        label: axes.broken_barh(
            [(start, end - start) for start, end in spans],
            (0, 1),
            transform=across,
            linewidth=0,
            zorder=0,
            **look,
        )
        for label, spans, look in kinds
        if spans
    }


def window(minutes: Floats, start_min: float, end_min: float) -> slice:
    return slice(int(np.searchsorted(minutes, start_min)), int(np.searchsorted(minutes, end_min, "right")))


def set_range(axes: Axes, values: Sequence[Floats]) -> None:
    """Fits the vertical axis to these values."""
    filled = [part for part in values if len(part)] or [np.array([0.0, 1.0])]
    low, high = min(float(part.min()) for part in filled), max(float(part.max()) for part in filled)
    margin = 0.07 * (high - low) or 0.5
    axes.set_ylim(low - margin, high + margin)


def draw_samples(axes: Axes, minutes: Floats, values: Floats, colour: str, marker: str, **look: Any) -> Any:
    """Points; or, of very many, an upright stroke over the range of each sliver of time."""
    if len(minutes) > _MOST_POINTS:
        starts = np.unique(np.searchsorted(minutes, np.linspace(minutes[0], minutes[-1], 1100)))
        low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        return axes.vlines(
            minutes[starts], low, high, colour, linewidth=0.6, alpha=0.6, capstyle="round", rasterized=True
        )
    size = float(np.interp(len(minutes), [30, 150, 500, 3000], [5, 3.4, 2.6, 1.3]))
    dense = len(minutes) > _MOST_VECTOR_POINTS
    (points,) = axes.plot(
        minutes, values, marker, color=colour, markersize=size, markeredgewidth=0, rasterized=dense, **look
    )
    return points


def draw_excluded(axes: Axes, trace: Trace, part: slice, language: Language) -> Legend:
    """Marks every excluded sample. Call it once the range is set: a wild one is drawn at the edge."""
    low, high = axes.get_ylim()
    edge = 0.02 * (high - low)
    legend: Legend = {}
    for reason, marker in _EXCLUSION_MARKERS.items():
        chosen = trace.excluded[part] == reason
        if count := int(chosen.sum()):
            (legend[language.words(EXCLUSIONS[reason])],) = axes.plot(
                trace.minutes[part][chosen],
                np.clip(trace.values[part][chosen], low + edge, high - edge),
                marker,
                color=style.INK,
                markerfacecolor="none",
                markersize=4.5 if count < 200 else 2,
                markeredgewidth=0.8 if count < 200 else 0.4,
                rasterized=count > _MOST_VECTOR_POINTS,
                clip_on=False,
                zorder=5,
            )
    return legend


def draw_fitted(axes: Axes, trace: Trace, rates: Sequence[Rate], **look: Any) -> Any:
    """What the fit expects the electrode to read, over the windows of these rates."""
    parts = [window(trace.minutes, rate.start_min, rate.end_min) for rate in rates]
    curves = [np.column_stack((trace.minutes[part], trace.fitted[part])) for part in parts]
    known = [curve[np.isfinite(curve[:, 1])] for curve in curves]
    return axes.add_collection(LineCollection(known, color=style.INK, linewidth=0.7, zorder=4, **look))


def add_legend(figure: Figure, legend: Legend) -> None:
    """At most two lines, which is the room that `stacked` leaves."""
    entries = [(artist, label) for label, artist in legend.items()]
    if entries:
        columns = len(entries) if len(entries) <= 4 else (len(entries) + 1) // 2
        style.add_legend(figure, entries, columns, size=9 if columns <= 4 else 7.5)
