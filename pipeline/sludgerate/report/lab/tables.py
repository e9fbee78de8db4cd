"""The tables of rates: the means, and each cycle beside them."""

from collections.abc import Iterable, Iterator

import numpy as np

from sludgerate.activity.uncertainty import student_t
from sludgerate.model import (
    MOST_CYCLES_OF_A_TEST,
    PER_HOUR_TO_PER_DAY,
    Analysis,
    Cycle,
    Interval,
    Mean,
    Phase,
    Rate,
)
from sludgerate.report import digits
from sludgerate.report.blocks import Cell, Number, Table
from sludgerate.report.names import SPECIFIC, SPECIFIC_PER_DAY, VOLUMETRIC, phase_labels, process, rate_label
from sludgerate.report.writers.layout import MISSING
from sludgerate.text import Language

BY_HAND = "†"
_GRADE_MARKS = {"good": "", "fair": "*", "poor": "**"}
_NOT_IN_MEAN = "‡"
_SAME_TEMPERATURE = 0.05  # °C


def has_specific(analysis: Analysis) -> bool:
    """Whether the MLVSS is known, so that there are specific rates."""
    return any(mean.specific_mean is not None for mean in analysis.summary.values())


def has_20(analysis: Analysis) -> bool:
    """Whether there are specific rates at 20 °C that differ from the measured ones."""
    known = any(mean.specific_20_mean is not None for mean in analysis.summary.values())
    temperatures = (rate.temperature for rate in _all_rates(analysis) if rate.temperature is not None)
    return known and any(abs(temperature - 20) > _SAME_TEMPERATURE for temperature in temperatures)


def with_interval(
    value: float | None, interval: Interval | None, language: Language, factor: float = 1
) -> str:
    """Such as "13.6 ± 0.4", in a unit that is `factor` times as large; a dash where it is unknown."""
    if value is None or interval is None:
        return MISSING
    return digits.with_uncertainty(value * factor, (interval[0] * factor, interval[1] * factor), language)


def _all_rates(analysis: Analysis) -> list[Rate]:
    return [rate for cycle in analysis.cycles for rate in cycle.rates.values()]


def headline(analysis: Analysis, language: Language) -> Table:
    """The result: each mean with what it measures, the cycles behind it and its total interval."""
    table = specific_means(analysis, language)
    rows = tuple(
        (name, language.words(process(name, analysis)), *row[1:])
        for name, row in zip(analysis.summary, table.rows, strict=True)
    )
    return Table(
        table.caption, (table.header[0], language.say("Process"), *table.header[1:]), rows, table.note
    )


def specific_means(analysis: Analysis, language: Language) -> Table:
    """The means with their total intervals: specific, or per litre where the MLVSS is unknown."""
    say, specific, at_20 = language.say, has_specific(analysis), has_20(analysis)
    rows: list[tuple[Cell, ...]] = []
    for name, mean in analysis.summary.items():
        cells = [with_interval(mean.mean, mean.total_ci95, language)]
        if specific:
            cells = [
                with_interval(mean.specific_mean, mean.specific_total_ci95, language),
                with_interval(mean.specific_mean, mean.specific_total_ci95, language, PER_HOUR_TO_PER_DAY),
                *[with_interval(mean.specific_20_mean, mean.specific_20_total_ci95, language)] * at_20,
            ]
        rows.append((rate_label(name, analysis, language), f"{mean.n}/{mean.cycles}", *cells))
    values = [say("Mean") + f"\n{VOLUMETRIC}"]
    caption = say("Mean volumetric rates")
    if specific:
        values = [say("Specific rate") + f"\n{SPECIFIC}", say("Per day") + f"\n{SPECIFIC_PER_DAY}"]
        values += [say("At 20 °C") + f"\n{SPECIFIC}"] * at_20
        caption = say("Mean specific rates")
        if mlvss := analysis.experiment.mlvss_g_l:
            caption += f", MLVSS {language.number(mlvss, '.4g')} g/L"
    header = (say("Rate"), say("Cycles"), *values)
    return Table(caption, header, tuple(rows), " ".join(_total_note(analysis, language)))


def _total_note(analysis: Analysis, language: Language) -> Iterator[str]:
    say = language.say
    if has_specific(analysis):
        yield say("± is the total 95% interval: fit, cycles, electrode and MLVSS.")
    else:
        yield say("± is the total 95% interval: fit, cycles and electrode.")
    if any(mean.n == 1 for mean in analysis.summary.values()):
        yield say("One cycle says nothing of repeatability.")
    yield say("Cycles: those in the mean, of those that have the phase.")


def by_cycle(analysis: Analysis, language: Language) -> Table:
    """Each cycle's rates, with their mean and SD."""
    say, means = language.say, analysis.summary

    def cell(rate: Rate | None) -> str:
        return with_interval(rate.rate, rate.ci95, language) + _marks(rate) if rate else MISSING

    rows: list[tuple[Cell, ...]] = [
        (_cycle_label(cycle, language), *(cell(cycle.rates.get(name)) for name in means))
        for cycle in analysis.cycles
    ]
    notes = [say("± is the 95% interval of the fit.")]
    if any(mean.n > 1 for mean in means.values()):
        rows.append((say("Mean"), *(with_interval(m.mean, m.ci95, language) for m in means.values())))
        rows.append(("SD", *map(_sd, means.values())))
        notes += _mean_interval_notes(analysis, language)
    notes += _marks_note(_all_rates(analysis), language)
    header = (say("Cycle"), *(rate_label(name, analysis, language) for name in means))
    return Table(say("Rates of each cycle, {unit}", unit=VOLUMETRIC), header, tuple(rows), " ".join(notes))


def spread(analysis: Analysis, language: Language) -> Table:
    """The mean, SD and percentiles of each rate: in place of `by_cycle`, for a long log."""
    say = language.say
    rows: list[tuple[Cell, ...]] = []
    for name, mean in analysis.summary.items():
        rates = [cycle.rates[name] for cycle in analysis.cycles if name in cycle.rates]
        percentiles = np.percentile([rate.rate for rate in rates if rate.in_mean], [5, 50, 95])
        rows.append(
            (
                name,
                Number(mean.n, 0),
                with_interval(mean.mean, mean.ci95, language),
                _sd(mean),
                *(Number(float(at), digits.significant_decimals(mean.mean)) for at in percentiles),
                Number(sum(rate.grade == "poor" for rate in rates), 0),
            )
        )
    header = (say("Rate"), say("Cycles"), say("Mean"), "SD", "5%", say("Median"), "95%", say("Graded poor"))
    notes = [
        *_mean_interval_notes(analysis, language),
        say("5% and 95% are percentiles of the cycles. rates.csv lists every cycle."),
    ]
    caption = say("Rates over all cycles, {unit}", unit=VOLUMETRIC)
    return Table(caption, header, tuple(rows), " ".join(notes))


def _sd(mean: Mean) -> Cell:
    if mean.sd is None:
        return MISSING
    return Number(
        mean.sd, min(digits.significant_decimals(mean.sd, 2), digits.significant_decimals(mean.mean, 4))
    )


def _mean_interval_notes(analysis: Analysis, language: Language) -> Iterator[str]:
    """Says how a mean's ± was found, and why it is wider than a reader's own t·SD/√n, where it is."""
    say = language.say
    yield say("A mean's ± is Student's 95% interval, t·SD/√n, without the electrode's error.")
    alike, by_fits = [], []
    for name, mean in analysis.summary.items():
        if mean.sd is None:
            continue
        students = student_t(mean.independent - 1) * mean.sd / mean.independent**0.5
        if digits.half_width(mean.mean, mean.ci95) > 1.001 * students:
            by_fits.append(f"{name} ±{digits.significant(students, language, 2)}")
        if mean.independent < mean.n:
            alike.append(f"{name} {mean.independent}")
    if alike:
        yield say(
            "Neighbouring cycles resemble each other, so n is the number of independent cycles that they are "
            "worth ({counts}), which widens it.",
            counts=alike,
        )
    if by_fits:
        yield say(
            "Where the fits' own uncertainty is larger, it is given instead, since a few cycles can agree "
            "by luck. Student's interval alone would be: {intervals}.",
            intervals=by_fits,
        )


def _marks(rate: Rate) -> str:
    return _GRADE_MARKS[rate.grade] + BY_HAND * rate.by_hand + _NOT_IN_MEAN * (not rate.in_mean)


def _marks_note(rates: Iterable[Rate], language: Language) -> list[str]:
    rates = list(rates)
    meanings = {
        language.say("* Graded fair."): any(rate.grade == "fair" for rate in rates),
        language.say("** Graded poor."): any(rate.grade == "poor" for rate in rates),
        language.say("† Set by hand."): any(rate.by_hand for rate in rates),
        language.say("‡ Not in the mean."): not all(rate.in_mean for rate in rates),
    }
    return [meaning for meaning, used in meanings.items() if used]


def _cycle_label(cycle: Cycle, language: Language) -> str:
    return language.say("{number} (excluded)", number=cycle.number) if cycle.excluded else str(cycle.number)


def span(window: Phase | Rate | None, language: Language) -> str:
    """From when to when, in minutes from the first sample."""
    if window is None:
        return MISSING
    ends = "–".join(language.number(end, ".1f") for end in (window.start_min, window.end_min))
    return ends + BY_HAND * window.by_hand


def phases(analysis: Analysis, language: Language) -> Table:
    """When each phase began and ended, and any feed."""
    say = language.say
    cycles = analysis.cycles[:MOST_CYCLES_OF_A_TEST]
    aerobic, anoxic = phase_labels(analysis, language)
    kinds = {
        aerobic: [cycle.aerobic for cycle in cycles],
        anoxic: [cycle.anoxic for cycle in cycles],
        say("Feed"): [cycle.feed for cycle in cycles],
    }
    kinds = {label: found for label, found in kinds.items() if any(found)}
    rows = tuple(
        (_cycle_label(cycle, language), *(span(found[index], language) for found in kinds.values()))
        for index, cycle in enumerate(cycles)
    )
    notes = []
    if any(phase and phase.by_hand for found in kinds.values() for phase in found):
        notes.append(say("† Set by hand."))
    if analysis.is_long:
        notes.append(
            say("These are the first cycles. results.json lists all {count}.", count=len(analysis.cycles))
        )
    caption = say("Phases, in minutes from the first sample")
    return Table(caption, (say("Cycle"), *kinds), rows, " ".join(notes))
