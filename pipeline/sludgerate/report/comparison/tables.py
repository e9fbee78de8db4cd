"""The tables of a comparison. Long ones are cut to their ends; the CSV files hold every row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from sludgerate.comparison.basis import listed
from sludgerate.comparison.model import Comparison, ErrorSource, GroupMean, Run
from sludgerate.model import Uncertainty
from sludgerate.report.blocks import Cell, Number, Table
from sludgerate.report.comparison import wording
from sludgerate.report.comparison.events import events
from sludgerate.report.comparison.findings import changed_first
from sludgerate.report.comparison.selection import (
    contrasts,
    differing,
    shown_ratios,
    slower_first,
    sorted_into,
)
from sludgerate.report.digits import significant, significant_decimals
from sludgerate.report.names import carbon_source
from sludgerate.report.writers.layout import MISSING, without_empty_columns
from sludgerate.text import Language, Text

_SOURCES: dict[tuple[ErrorSource, ...], Text] = {
    ("electrode",): Text("the electrode"),
    ("mlvss",): Text("the MLVSS"),
    ("electrode", "mlvss"): Text("the electrode and the MLVSS"),
}


def _number(value: float) -> Number:
    return Number(value, significant_decimals(value))


def _ends(rows: list[tuple[Cell, ...]], most: int) -> tuple[tuple[Cell, ...], ...]:
    if len(rows) <= most:
        return tuple(rows)
    gap = ("…", *[""] * (len(rows[0]) - 1))
    return (*rows[: most // 2], gap, *rows[-(most // 2) :])


def _cut_note(rows: int, most: int, language: Language) -> list[str]:
    return [language.say("Both ends of {count} groups; groups.csv has all.", count=rows)] * (rows > most)


def overview(comparison: Comparison, language: Language, most: int, intervals: bool = False) -> Table:
    """Every group's means, in the order of the first rate; with their intervals if the groups are few."""
    say, by_group = language.say, sorted_into(comparison.means, lambda mean: mean.group)
    runs = {group.name: len(group.runs) for group in comparison.groups}
    intervals &= len(by_group) <= wording.MOST_NAMED_GROUPS

    def cell(mean: GroupMean) -> Cell:
        if not intervals:
            return _number(mean.mean)
        ends = wording.span(mean.ci95, language, 2).replace(" ", "")
        return f"{significant(mean.mean, language)} ({ends})"

    rows: list[tuple[Cell, ...]] = []
    for name, means in by_group.items():
        cells = {mean.rate: cell(mean) for mean in means}
        label = language.words(comparison.label(name))
        rows.append((label, Number(runs[name], 0), *(cells.get(rate, MISSING) for rate in comparison.rates)))
    notes = [say("n counts experiments.")]
    notes += [say("Fastest first, by {rate}.", rate=wording.rate_name(comparison.rates[0], language))] * (
        len(rows) > 1
    )
    notes += [
        say("The total 95% intervals, in brackets, also draw on the scatter of the other groups.")
    ] * intervals
    return Table(
        language.words(wording.BASES[comparison.scale.basis]),
        (say("Group"), "n", *(wording.rate_name(rate, language) for rate in comparison.rates)),
        _ends(rows, most),
        " ".join(notes + _cut_note(len(rows), most, language)),
    )


def ranking(comparison: Comparison, language: Language) -> Table:
    """Many contrasts at a glance: the groups that are clearly faster than each, or if many, their count."""
    say, pairs = language.say, contrasts(comparison)
    contrasted = {name for pair in pairs for name in (pair.a, pair.b)}
    names = list(dict.fromkeys(mean.group for mean in comparison.means if mean.group in contrasted))
    numbers = {name: number for number, name in enumerate(names, 1)}
    slower = sorted_into(differing(pairs), lambda pair: (slower_first(pair)[0], pair.rate))
    many = len(names) > wording.MOST_NAMED_GROUPS

    def cell(name: str, rate: str) -> str:
        faster = sorted(numbers[slower_first(pair)[1]] for pair in slower.get((name, rate), []))
        return str(len(faster)) if many else ", ".join(map(str, faster)) or MISSING

    rows: list[tuple[Cell, ...]] = [
        (
            f"{number}. {language.words(comparison.label(name))}",
            *(cell(name, rate) for rate in comparison.rates),
        )
        for name, number in numbers.items()
    ]
    return Table(
        say("How many groups are clearly faster than each")
        if many
        else say("The groups that are clearly faster than each, by number"),
        (say("Group"), *(wording.rate_name(rate, language) for rate in comparison.rates)),
        _ends(rows, wording.MOST_NAMED_GROUPS),
        " ".join(_cut_note(len(rows), wording.MOST_NAMED_GROUPS, language)),
    )


def ratios(comparison: Comparison, language: Language) -> Table:
    """The ratios of `selection.shown_ratios`."""
    say, shown, count = language.say, shown_ratios(comparison), len(contrasts(comparison))
    notes = [say("Intervals and p are corrected for all the pairs and rates together.")]
    if len(shown) < count:
        notes.append(
            say(
                "Of {count} ratios, these set the slowest groups against the nearest that is clearly faster, "
                "if any is; differences.csv has all.",
                count=count,
            )
        )
    rows = [
        (
            "" if place else language.words(comparison.label(pair.a)),
            "" if place else language.words(comparison.label(pair.b)),
            wording.rate_name(pair.rate, language),
            Number(pair.ratio, 2),
            " – ".join(_limit(end, language) for end in pair.ci95),
            _p(pair.p, language),
            language.words(wording.VERDICTS[pair.verdict]) + wording.marks(pair),
        )
        for alike in sorted_into(shown, lambda pair: (pair.a, pair.b)).values()
        for place, pair in enumerate(alike)
    ]
    header = ("a", "b", say("Rate"), "b/a", say("95% interval"), "p", say("b against a"))
    names = [
        (Text("{a} and {b}", a=comparison.label(pair.a), b=comparison.label(pair.b)), pair.cancelled)
        for pair in shown
    ]
    notes += [*_cancelling(names, language), *wording.mark_notes(shown, language)]
    return Table(say("Ratios of the means"), header, tuple(rows), " ".join(notes))


def _cancelling(rows: Sequence[tuple[Text, tuple[ErrorSource, ...]]], language: Language) -> Iterator[str]:
    """Which errors cancel, with the names of the rows unless that holds for all."""
    by_errors = sorted_into(rows, lambda row: row[1])
    for errors, alike in by_errors.items():
        if errors and len(by_errors) == 1:
            yield language.say("Shared, and so cancelled: the error of {errors}.", errors=_SOURCES[errors])
        elif errors:
            names = listed([*dict.fromkeys(language.words(name) for name, _ in alike)])
            yield language.say(
                "The error of {errors} cancels for: {names}.", errors=_SOURCES[errors], names=names
            )


def _limit(ratio: float, language: Language) -> str:
    """A limit that would round to 1 keeps a further digit, since its side of 1 decides."""
    return language.number(ratio, ".3f" if abs(ratio - 1) < 0.005 else ".2f") if ratio < 1000 else ">999"


def _p(p: float, language: Language) -> str:
    return "<" + language.number(0.001) if p < 0.001 else language.number(p, ".3f" if p < 0.1 else ".2f")


def inhibition(comparison: Comparison, language: Language) -> Table:
    """Each treatment against its control, by rising dose."""
    say = language.say
    results = {"slower": say("inhibited"), "faster": say("faster"), "cannot tell": say("cannot tell")}
    by_control = sorted_into(comparison.inhibition, lambda row: (row.controls, row.inhibitor))
    ordered = [
        row for rows in by_control.values() for row in sorted(rows, key=lambda row: row.dose_mg_l or 0)
    ]
    by_group = sorted_into(ordered, lambda row: (row.controls, row.group))
    dosed = any(row.dose_mg_l for row in ordered)
    rows = tuple(
        (
            "" if place else language.words(comparison.label(row.group)),
            *(
                ["" if place else language.number(row.dose_mg_l) if row.dose_mg_l else MISSING]
                if dosed
                else []
            ),
            wording.rate_name(row.rate, language),
            wording.percent(row.percent, language),
            wording.percent_span(row.ci95, language),
            _p(row.p, language),
            results[row.verdict],
        )
        for alike in by_group.values()
        for place, row in enumerate(alike)
    )
    controls = dict.fromkeys(name for names, _ in by_group for name in names)
    notes = [
        say("Control: {names}.", names=[comparison.label(name) for name in controls]),
        say("The intervals hold for all the rows together."),
        *_cancelling([(comparison.label(row.group), row.cancelled) for row in ordered], language),
    ]
    if any(row.basis != comparison.scale.basis for row in ordered):
        notes.append(say("Where a plant's temperatures are all known, its rates are first brought to 20 °C."))
    header = (
        say("Treatment"),
        *[say("Dose") + "\nmg/L"] * dosed,
        *(say("Rate"), say("Inhibition") + "\n%", say("95% interval"), "p", say("Verdict")),
    )
    return Table(say("Inhibition against the control"), header, rows, " ".join(notes))


def half_inhibition(comparison: Comparison, language: Language) -> Table:
    """J of each series of doses and each rate, and how it was found."""
    say = language.say
    rows = []
    for curve in comparison.dose_responses:
        remark = say("from the curve") if curve.follows_curve else say("interpolated between the doses")
        remarks = [remark if curve.bracketed else say("not bracketed by the doses")]
        if curve.no_rate_from_mg_l:
            remarks.append(say("no rate at {dose} mg/L", dose=curve.no_rate_from_mg_l))
        name = wording.series_name(curve, language)
        rows.append((name, curve.rate, *wording.half_inhibition(curve, language), ", ".join(remarks)))
    header = (say("Inhibitor"), say("Rate"), "J\nmg/L", say("95% interval"), say("Remark"))
    curves, notes = comparison.dose_responses, []
    if not all(curve.follows_curve for curve in curves):
        notes.append(
            say(
                "Where the curve does not fit, the limits are the nearest doses that clearly leave more, and "
                "less, than half of the rate."
            )
        )
    if any(curve.follows_curve and not curve.bracketed for curve in curves):
        notes.append(say("A J outside the range of the doses is an extrapolation."))
    return Table(say("Half-inhibition concentration J"), header, tuple(rows), " ".join(notes))


def changes(comparison: Comparison, language: Language) -> Table | None:
    """The lasting changes; None if there is none."""
    say = language.say
    rows = tuple(
        (
            language.words(trend.label),
            say("{rate} (net)", rate=trend.rate)
            if trend.kind == "net"
            else wording.rate_name(trend.rate, language),
            language.words(event.when),
            wording.percent(change.percent, language, "+"),
            wording.percent_span(change.ci95, language, "+"),
        )
        for trends in changed_first(comparison)
        for event in events(trends)
        for trend, change in event.changes
    )
    header = (say("Group"), say("Rate"), say("When"), say("Change") + "\n%", say("95% interval"))
    return Table(say("Lasting changes"), header, rows) if rows else None


def experiments(comparison: Comparison, language: Language) -> Table:
    """Each experiment with its conditions. A column that none of them fills is left out."""
    say = language.say
    header = (
        say("Experiment"),
        say("Group"),
        say("Date"),
        say("Cycles"),
        "MLVSS\ng/L",
        "T\n°C",
        say("MLVSS error") + "\n±%",
        say("Electrode error") + "\n±%",
        say("Carbon source"),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            run.name,
            language.words(group.label) if group.named else MISSING,
            language.format_field(run.started.date(), "").replace(" ", "\xa0") if run.started else MISSING,
            Number(run.cycles, 0),
            *_conditions(run, language),
            _errors([run.mlvss_error] * bool(run.rates and run.has_mlvss), language),
            _errors([rate.gain_error for rate in run.rates.values()], language),
            carbon_source(run.carbon, language) if run.carbon else MISSING,
        )
        for group in comparison.groups
        for run in sorted(group.runs, key=lambda run: run.started or datetime.min)
    ]
    table = without_empty_columns(Table(say("The experiments compared"), header, tuple(rows)))
    note = say("Errors are at 95%. One that is not shown was not stated, and a typical figure is assumed.")
    return replace(table, note=note) if any("±" in name for name in table.header) else table


def _errors(errors: Sequence[Uncertainty], language: Language) -> str:
    """The largest that was measured or stated, in percent."""
    known = [100 * error.relative_95 for error in errors if not error.is_assumed]
    return wording.percent(max(known), language) if known else MISSING


def _conditions(run: Run, language: Language) -> list[str]:
    """MLVSS and temperature, as a range where they changed by more than a few percent."""
    rates = run.rates.values()
    solids = [rate.mlvss for rate in rates if rate.mlvss is not None]
    temperatures = [rate.temperature for rate in rates if rate.temperature is not None]
    cells = []
    for arrays in (solids, temperatures):
        values = np.concatenate(arrays) if arrays else None
        if values is None:
            cells.append(MISSING)
        elif np.ptp(values) > 0.05 * values.mean():
            cells.append(wording.span((values.min(), values.max()), language))
        else:
            cells.append(significant(values.mean(), language))
    return cells
