"""The groups on the literature's ranges, and the curves of inhibition."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sludgerate.activity.literature import comparable
from sludgerate.comparison.model import Comparison, DoseResponse, GroupMean
from sludgerate.model import Study
from sludgerate.report.comparison import wording
from sludgerate.report.figures import style
from sludgerate.report.figures.literature import Mark, Panel, range_figure
from sludgerate.text import Language

# Half a page. A taller figure leaves a large gap wherever it does not fit.
_ROWS_IN_A_FIGURE = 23
_RANGE = "#9aa5ad"


def look(comparison: Comparison, name: str) -> tuple[str, str]:
    """The colour and marker that a group, or one of its runs, has in every figure."""
    groups, count = comparison.groups, len(style.COLOURS)
    places = {run.name: place for place, group in enumerate(groups) for run in group.runs}
    place = (places | {group.name: place for place, group in enumerate(groups)}).get(name)
    if place is None:
        return style.GREY, "o"
    # Once the colours run out, they come again with other markers.
    return style.COLOURS[place % count], style.MARKERS[(place + place // count) % count]


def groups_figure(comparison: Comparison, studies: Sequence[Study], language: Language) -> Figure | None:
    """All rates in one figure, of any height, for a screen."""
    found = groups_figures(comparison, studies, language, most_rows=np.inf)
    return found[0][1] if found else None


def groups_figures(
    comparison: Comparison, studies: Sequence[Study], language: Language, most_rows: float = _ROWS_IN_A_FIGURE
) -> list[tuple[list[str], Figure]]:
    """The groups on the published ranges: figures that each fit half a page, with the rates in each."""
    if len(comparison.groups) > wording.MOST_NAMED_GROUPS and comparison.means:
        return [(comparison.rates, _ranked_figure(comparison, studies, language))]
    parts: list[dict[str, Panel]] = []
    rows = np.inf
    order = [mean.group for mean in comparison.means]  # the same in every panel
    for rate in comparison.rates:
        marks = [
            Mark(
                language.words(comparison.label(mean.group)),
                mean.mean,
                mean.ci95,
                look(comparison, mean.group),
            )
            for mean in sorted(comparison.means_of(rate), key=lambda mean: order.index(mean.group))
        ]
        published = _published(comparison, rate, studies)
        rows += (needed := len(marks) + len(published) + 1.5)
        if not parts or rows > most_rows:
            parts.append({})
            rows = needed
        parts[-1][rate] = Panel(wording.rate_title(comparison, rate, language), published, marks)
    drawn = [([*panels], range_figure([*panels.values()], language)) for panels in parts]
    for _, figure in drawn:
        figure.axes[0].set_xlabel(language.words(wording.BASES[comparison.scale.basis]))
        if not any(_published(comparison, rate, studies) for rate in comparison.rates):
            figure.legends.clear()
    return drawn


def _published(comparison: Comparison, rate: str, studies: Sequence[Study]) -> tuple[Study, ...]:
    """The studies that every group's rate can be set against."""
    runs = [run for group in comparison.groups for run in group.runs if rate in run.rates]
    if comparison.scale.basis == "volumetric" or any(
        run.kind(rate) in ("carbon left", "net", "capacity") for run in runs
    ):
        return ()
    first, *others = (comparable(rate, studies, carbon) for carbon in {run.carbon for run in runs})
    return tuple(study for study in first if all(study in rows for rows in others))


def _ranked_figure(comparison: Comparison, studies: Sequence[Study], language: Language) -> Figure:
    """Too many groups to name: each rate's groups by rank, with the studies to their right."""
    figure = style.new_figure(1.6 * len(comparison.rates) + 1)
    panels = figure.subplots(len(comparison.rates), squeeze=False)[:, 0]
    for axes, rate in zip(panels, comparison.rates, strict=True):
        _draw_ranks(axes, comparison.means_of(rate), _published(comparison, rate, studies), language)
        axes.set_title(wording.rate_title(comparison, rate, language), loc="left", fontsize=9, weight="bold")
    panels[-1].set_xlabel(language.say("Rank"))
    figure.supylabel(language.words(wording.BASES[comparison.scale.basis]), fontsize=10)
    entries = [(Line2D([], [], color=style.INK, marker="."), language.say("Mean and 95% interval"))]
    if comparison.scale.basis != "volumetric":
        entries.append((Line2D([], [], color=_RANGE, linewidth=5), language.say("Published range or value")))
    style.add_legend(figure, entries)
    return figure


def _draw_ranks(axes: Axes, means: list[GroupMean], studies: Sequence[Study], language: Language) -> None:
    style.style_axes(axes, language)
    count = len(means)
    places, values = np.arange(1, count + 1), [mean.mean for mean in means]
    lows, highs = np.array([mean.ci95 for mean in means]).T
    axes.vlines(places, lows, highs, color=style.INK, linewidth=0.8)
    axes.plot(places, values, ".", color=style.INK, markersize=5)
    for number, study in enumerate(studies):
        place = count * (1.05 + 0.018 * number) + 0.5
        axes.vlines(place, study.low / 1.04, study.high * 1.04, color=_RANGE, linewidth=5)
    values += [end for study in studies for end in (study.low, study.high)]
    style.log_scale(axes, "y", min(values) / 1.5, max(values) * 1.5, language)
    axes.set_xticks([1, *(tick for tick in axes.get_xticks() if 1 < tick <= count and tick % 1 == 0)])


def dose_figure(comparison: Comparison, curves: Sequence[DoseResponse], language: Language) -> Figure:
    """One series of doses: a panel for each rate."""
    columns = min(len(curves), 3)
    rows = ceil(len(curves) / columns)
    figure = style.new_figure(2.2 * rows + 0.6)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).flat
    for axes, curve in zip(panels[: len(curves)], curves, strict=True):
        _draw_curve(axes, curve, language)
        for group, dose, left in zip(curve.run_groups, curve.doses_mg_l, curve.remaining, strict=True):
            colour, marker = look(comparison, group)
            axes.plot(dose, 100 * left, marker, color=colour, markersize=6)
    for axes in panels[len(curves) :]:
        axes.remove()
    panels[0].set_ylim(0, 100 * max(1.1, *(curve.remaining.max() + 0.05 for curve in curves)))
    figure.supxlabel(language.say("Dose, mg/L"), fontsize=10)
    figure.supylabel(language.say("Activity left, %"), fontsize=10)
    return figure


def _draw_curve(axes: Axes, curve: DoseResponse, language: Language) -> None:
    style.style_axes(axes, language)
    colour, half = style.INK, curve.half_inhibition_mg_l
    if curve.follows_curve:
        doses = np.linspace(0, 1, 200) ** 2 * curve.doses_mg_l.max() * 1.04
        low, high = (100 / (1 + doses / end) for end in (curve.ci95[0] or 1e-9, curve.ci95[1] or np.inf))
        axes.fill_between(doses, low, high, color=colour, alpha=0.1, linewidth=0)
        if half:
            axes.plot(doses, 100 / (1 + doses / half), color=colour, linewidth=1.1)
    else:
        _draw_interpolation(axes, curve, colour)
    if curve.no_rate_from_mg_l:
        axes.plot(curve.no_rate_from_mg_l, 0, "x", color=colour, clip_on=False)
    if half and curve.bracketed:
        axes.plot([0, half, half], [50, 50, 0], color=style.GREY, linestyle="--", linewidth=0.9)
    value = wording.half_inhibition(curve, language)[0]
    result = f"J = {value} mg/L" if curve.bracketed else language.say("J is not bracketed")
    axes.set_title(f"{curve.rate}: {result}", loc="left", fontsize=9, weight="bold")


def _draw_interpolation(axes: Axes, curve: DoseResponse, colour: str) -> None:
    """Straight over the logarithm of the dose, as J is read, and so slightly bent here."""
    levels = np.unique(curve.doses_mg_l)[1:]
    left = [100 * curve.remaining[curve.doses_mg_l == dose].mean() for dose in levels]
    doses = np.union1d(np.geomspace(levels[0], levels[-1], 100), levels)
    axes.plot(
        [0, *doses], [100, *np.interp(np.log(doses), np.log(levels), left)], color=colour, linewidth=0.9
    )
    if curve.bracketed:
        low, high = curve.ci95[0] or 0, curve.ci95[1] or levels[-1]
        axes.axvspan(low, high, color=colour, alpha=0.1, linewidth=0)
