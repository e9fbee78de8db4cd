"""The record, whole or in part, with its phases, fitted lines and excluded samples."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sludgerate.model import Analysis, Cycle, Floats
from sludgerate.report.figures import signals, style
from sludgerate.report.figures.time_axis import set_time_axis
from sludgerate.report.names import measurement
from sludgerate.settings.schema import Role
from sludgerate.text import Language

MOST_SHADED_CYCLES = 60  # more would be a blur of stripes

_Points = dict[str, tuple[Floats, Floats]]  # each signal's times and values


def record_figure(analysis: Analysis, language: Language, cycles: Sequence[Cycle] = ()) -> Figure:
    """The whole record or, where `cycles` are given, the part that they cover."""
    log, shown = analysis.log, cycles or analysis.cycles
    span = (cycles[0].start_min, cycles[-1].end_min) if cycles else analysis.period_min
    nitrogen = _nitrogen_samples(analysis, span)
    others: list[Role] = [role for role in log.channels if role in ("do", "aeration")]
    if not nitrogen and not others:
        others = list(log.channels)
    # Over many cycles the signals would hide each other, so each gets a panel.
    groups = [[signal] for signal in nitrogen] if analysis.is_long else [list(nitrogen)] * bool(nitrogen)
    heights = [max(2.4 / len(groups), 0.9) for _ in groups] + [0.6 if nitrogen else 1.6] * len(others)
    figure, panels = signals.stacked(heights, language)
    set_time_axis(panels, *span, analysis, language)

    legend: signals.Legend = {}
    with_lines = cycles if analysis.is_long else shown
    for axes, group in zip(panels, groups, strict=False):
        samples = {signal: nitrogen[signal] for signal in group}
        legend |= _draw_nitrogen(axes, analysis, samples, with_lines, span, language)
    for axes, role in zip(panels[len(groups) :], others, strict=True):
        channel = log.channels[role]
        part = signals.window(channel.minutes, *span)
        signals.draw_samples(
            axes, channel.minutes[part], channel.values[part], "#444444", "o-", linewidth=0.5
        )
        signals.set_range(axes, [channel.values[part]])
        axes.set_ylabel("DO\nmg/L" if role == "do" else measurement(role, language), size=9)
    if len(shown) <= MOST_SHADED_CYCLES:
        legend |= signals.shade_phases(panels, analysis, shown, language)
        _number_cycles(panels[0], shown, span[1] - span[0], language)
    signals.add_legend(figure, legend)
    return figure


def _nitrogen_samples(analysis: Analysis, span: tuple[float, float]) -> _Points:
    """The samples that were kept of each signal, and any nitrogen channel that was not fitted."""
    samples: _Points = {}
    for signal, trace in analysis.traces.items():
        kept = trace.excluded == 0
        samples[signal] = trace.minutes[kept], trace.values[kept]
    for role, channel in analysis.log.channels.items():
        if role in signals.SIGNAL_LOOKS and role not in samples and not (role == "no3" and "nox" in samples):
            samples[role] = channel.minutes, channel.values
    parts = {signal: signals.window(minutes, *span) for signal, (minutes, _) in samples.items()}
    return {key: (minutes[parts[key]], values[parts[key]]) for key, (minutes, values) in samples.items()}


def _draw_nitrogen(
    axes: Axes,
    analysis: Analysis,
    samples: _Points,
    cycles: Sequence[Cycle],
    span: tuple[float, float],
    language: Language,
) -> signals.Legend:
    """One panel of signals, with the lines of these cycles."""
    legend = {
        measurement(signal, language): signals.draw_samples(axes, *points, *signals.SIGNAL_LOOKS[signal])
        for signal, points in samples.items()
    }
    if analysis.is_long:  # one signal a panel, which its axis names
        axes.set_ylabel(f"{legend.popitem()[0]}\nmg N/L", size=9)
    else:
        axes.set_ylabel(language.say("Concentration, mg N/L"), size=9)
    rates = [rate for cycle in cycles for rate in cycle.rates.values() if rate.signal in samples]
    if rates:
        legend[language.say("Fitted line")] = signals.draw_lines(axes, rates)
    signals.set_range(axes, [signals.line_ends(rates), *(values for _, values in samples.values())])
    for signal, trace in analysis.traces.items():
        if signal in samples:
            legend |= signals.draw_excluded(axes, trace, signals.window(trace.minutes, *span), language)
    return legend


def _number_cycles(axes: Axes, cycles: Sequence[Cycle], duration_min: float, language: Language) -> None:
    """Numbers above the cycles, leaving out those that would touch the one before."""
    cycles = [cycle for cycle in cycles if cycle.aerobic or cycle.anoxic]
    roomy = all(cycle.end_min - cycle.start_min > 0.13 * duration_min for cycle in cycles)
    last = float("-inf")
    for cycle in cycles:
        middle = (cycle.start_min + cycle.end_min) / 2
        if middle - last > 0.015 * (len(str(cycle.number)) + 1) * duration_min:
            label = language.say("Cycle {number}", number=cycle.number) if roomy else str(cycle.number)
            place = axes.get_xaxis_transform()
            axes.text(middle, 1.01, label, transform=place, ha="center", va="bottom", size=9, color=style.INK)
            last = middle
