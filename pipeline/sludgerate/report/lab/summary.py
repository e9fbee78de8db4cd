"""The short form of a result, for the terminal and for notebooks."""

from sludgerate.activity.plausibility import DOUBTFUL_SCALE
from sludgerate.model import Analysis
from sludgerate.report.blocks import Block, Document, Items, Paragraph
from sludgerate.report.lab import tables
from sludgerate.report.lab.validity import CONDITIONS
from sludgerate.report.names import PHASE_SOURCES, taken_from_file
from sludgerate.report.record import stated_numbers
from sludgerate.text import Language

# Warnings that put the means themselves in doubt.
_CAUTIONS = (*DOUBTFUL_SCALE, "anammox", "nitrite-alone", "most-cycles-without-rate", "carbon-left")


def summary_document(analysis: Analysis, language: Language) -> Document:
    """The tables of rates and the verdicts. Warnings are left out: `warning_lines` has them."""
    blocks: list[Block] = []
    if analysis.cycles:
        found = language.say("Cycles: {count}.", count=len(analysis.cycles))
        blocks.append(Paragraph(f"{found} {language.words(PHASE_SOURCES[analysis.phase_source])}"))
    if taken := taken_from_file(stated_numbers(analysis.log), language):
        blocks.append(Paragraph(taken))
    if excluded := excluded_samples(analysis):
        blocks.append(Paragraph(language.say("Samples left out of the fit: {count}.", count=excluded)))
    if not analysis.summary:
        blocks.append(Paragraph(why_no_rates(analysis, language)))
        if analysis.cycles and not analysis.is_long:
            blocks.append(tables.phases(analysis, language))
    else:
        blocks += [Paragraph(caution) for caution in cautions(analysis, language)]
        blocks.append((tables.spread if analysis.is_long else tables.by_cycle)(analysis, language))
        blocks.append(tables.specific_means(analysis, language))
        blocks.append(Paragraph(validity_in_brief(analysis, language)))
    if analysis.literature:
        blocks.append(Items(tuple(language.words(found.summary) for found in analysis.literature.values())))
    return Document(analysis.experiment.name or language.say("Rates"), (), tuple(blocks), language)


def excluded_samples(analysis: Analysis) -> int:
    """How many samples of all signals stay out of the fit."""
    return sum(int((trace.excluded != 0).sum()) for trace in analysis.traces.values())


def why_no_rates(analysis: Analysis, language: Language) -> str:
    """The sentence that stands in place of the rates where there are none."""
    if oxidation := [note for note in analysis.warnings if note.code == "nitrite-oxidation"]:
        return language.words(oxidation[0].text)
    if not analysis.cycles:
        return language.say("The record shows no aerobic or anoxic phase, so there are no rates.")
    if all(cycle.excluded for cycle in analysis.cycles):
        return language.say("Every cycle was excluded by hand, so there are no rates.")
    if not analysis.log.channels.keys() & {"nh4", "no3", "no2"}:
        return language.say("The log has neither ammonium nor nitrate, so there are phases but no rates.")
    return language.say("Phases were found, but none has a slope that the data support.")


def cautions(analysis: Analysis, language: Language) -> list[str]:
    """What a reader must know before using the means."""
    found = [
        language.words(note.text) for code in _CAUTIONS for note in analysis.warnings if note.code == code
    ]
    if unsteady := [note.rate for note in analysis.warnings if note.code == "changes-over-time"]:
        found.append(
            language.say(
                "Not steady over the log, so that the mean holds for no one time: {rates}.", rates=unsteady
            )
        )
    if analysis.by_hand:
        found.append(language.say("Parts of this analysis were set or excluded by hand."))
    return list(dict.fromkeys(found))


def validity_in_brief(analysis: Analysis, language: Language) -> str:
    """Names the test's conditions that were not met or not checked; empty without a rate."""

    def named(status: str) -> str:
        names = (
            language.words(CONDITIONS[one.name]).split(",")[0]
            for one in analysis.validity
            if one.status == status
        )
        return ", ".join(map(in_sentence, names))

    sentences = []
    if unmet := named("not met"):
        sentences.append(language.say("Conditions of a batch test not met: {conditions}.", conditions=unmet))
    if unknown := named("not checked"):
        sentences.append(language.say("Conditions not checked: {conditions}.", conditions=unknown))
    if analysis.validity and not sentences:
        return language.say("The test met all its conditions.")
    return " ".join(sentences)


def in_sentence(label: str) -> str:
    """A label as it stands in mid-sentence: a word loses its capital, and a formula keeps its own."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def duration(minutes: float, language: Language) -> str:
    """In minutes, hours or days, whichever reads best."""
    if minutes < 600:
        return f"{minutes:.0f} min"
    if minutes < 72 * 60:
        return f"{language.number(minutes / 60, '.1f')} h"
    return language.say("{days:.1f} days", days=minutes / 1440)
