"""The first page: the title block and the summary."""

from collections import Counter
from collections.abc import Iterator

from sludgerate.model import Analysis, Cycle, Note
from sludgerate.report.blocks import Heading, Items, Paragraph
from sludgerate.report.lab import summary, tables
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.notes import note_lines
from sludgerate.report.names import days_covered, taken_from_file
from sludgerate.report.record import stated_numbers
from sludgerate.settings.schema import DENITRIFICATION, NITRIFICATION, ReportSettings
from sludgerate.text import Language


def title(analysis: Analysis, settings: ReportSettings, language: Language) -> str:
    """The user's title, or one that names only what was measured."""
    say, found = language.say, analysis.summary.keys()
    if settings.title:
        return settings.title
    if analysis.continuous_feed:
        return say("Activity of the sludge in a continuously fed tank")
    if not found:
        return say("Analysis of a nitrogen record")
    if found == {"AUR"}:
        return say("Ammonium uptake rate")
    if not found & set(DENITRIFICATION):
        return say("Nitrification rate of activated sludge")
    if not found & set(NITRIFICATION):
        return say("Denitrification rates of activated sludge")
    return say("Nitrification and denitrification rates of activated sludge")


def details(analysis: Analysis, settings: ReportSettings, language: Language) -> tuple[tuple[str, str], ...]:
    """The lines of the title block that are known, as label and value."""
    say, experiment, log = language.say, analysis.experiment, analysis.log
    days = log.started and days_covered(log.started, *analysis.period_min, language)
    lines = {
        say("Course"): settings.course,
        say("Students"): settings.students,
        say("Student group"): settings.group,
        say("Operator"): experiment.operator,
        say("Date"): settings.date or experiment.date or days,
        say("Plant"): experiment.plant,
        say("Treatment"): experiment.treatment,
        say("Experiment"): experiment.name,
    }
    return tuple((label, language.format_field(value, "")) for label, value in lines.items() if value)


def add_summary(draft: Draft) -> None:
    """Adds the mean rates, what puts them in doubt, and the slopes that are missing."""
    analysis, language = draft.analysis, draft.language
    say = language.say
    draft.add(Heading(say("Summary")))
    if not analysis.summary:
        draft.add(Paragraph(summary.why_no_rates(analysis, language), warning=True))
        return
    draft.add(
        say(
            "The rates were measured as the slopes of nitrogen concentrations against time. The record lasts "
            "{duration} (usable cycles: {usable} of {count}). Table {table} gives the result.",
            duration=summary.duration(analysis.period_min[1] - analysis.period_min[0], language),
            usable=sum(bool(cycle.rates) for cycle in analysis.cycles),
            count=len(analysis.cycles),
            table=draft.next_table,
        ),
        tables.headline(analysis, language),
        taken_from_file(stated_numbers(analysis.log), language),
    )
    cautions = summary.cautions(analysis, language)
    if not tables.has_specific(analysis):
        cautions.append(
            say("Without the MLVSS there are no specific rates, and no comparison with the literature.")
        )
    rates = [rate for cycle in analysis.cycles for rate in cycle.rates.values()]
    if poor := sum(rate.grade == "poor" for rate in rates):
        cautions.append(
            say(
                "Slopes graded poor: {count} of {total}. The discussion says why.",
                count=poor,
                total=len(rates),
            )
        )
    if cautions:
        bullet = "• " if len(cautions) > 1 else ""
        draft.add(Paragraph("\n".join(bullet + caution for caution in cautions), warning=True))
    draft.add(summary.validity_in_brief(analysis, language))
    if missing := tuple(missing_slopes(analysis, language)):
        draft.add(say("Missing slopes:"), Items(missing))


def _cycles_by_rate(analysis: Analysis) -> dict[str, list[Cycle]]:
    """For each rate that this kind of record could show, the cycles that have its phase."""
    cycles = [cycle for cycle in analysis.cycles if not cycle.excluded]
    expected = {name: [cycle for cycle in cycles if cycle.aerobic] for name in NITRIFICATION}
    if analysis.has_nitrate_signal:
        expected |= {name: [cycle for cycle in cycles if cycle.anoxic] for name in DENITRIFICATION}
    return expected


def missing_slopes(analysis: Analysis, language: Language) -> Iterator[str]:
    """Which slopes are missing and why; of a long log, how often and the commonest reason."""
    cycles = _cycles_by_rate(analysis)
    notes = {name: [c.missing[name] for c in cycles[name] if name in c.missing] for name in cycles}
    if not analysis.is_long:
        brief = [
            Note(note.code, note.text, cycle=note.cycle if len(analysis.cycles) > 1 else None, rate=name)
            for name, of_rate in notes.items()
            for note in of_rate
        ]
        yield from note_lines(brief, language)
        return
    for name, of_rate in notes.items():
        if of_rate:
            ((template, count),) = Counter(note.text.template for note in of_rate).most_common(1)
            yield language.say(
                "{rate}, in {missing} of {total} cycles. The commonest reason, in {count}: {reason}",
                rate=name,
                missing=len(of_rate),
                total=len(cycles[name]),
                count=count,
                reason=next(note.text for note in of_rate if note.text.template == template),
            )
