"""The panes of an experiment that show blocks of its report."""

from collections.abc import Iterable

from sludgerate.model import Analysis
from sludgerate.report.blocks import Block, Document, Items, Paragraph, Picture
from sludgerate.report.figures.calibration import calibration_figure
from sludgerate.report.figures.literature import literature_figure
from sludgerate.report.lab import tables
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.notes import note_lines
from sludgerate.report.lab.uncertainty import budget_table
from sludgerate.report.lab.validity import validity_table
from sludgerate.report.plant import content, summary
from sludgerate.report.writers.html import fragment
from sludgerate.text import Language
from sludgerate.web.remedies import notes_for_the_page


def rate_tables(analysis: Analysis, language: Language) -> list[Block]:
    """The report's table of rates, and that of the specific means where there are any."""
    blocks: list[Block] = []
    if analysis.summary:
        blocks.append((tables.spread if analysis.is_long else tables.by_cycle)(analysis, language))
    if tables.has_specific(analysis):
        blocks.append(tables.specific_means(analysis, language))
    return blocks


def activity(analysis: Analysis, language: Language) -> str:
    """The first page of a plant's report, its weeks and its typical day. Empty for a batch test."""
    draft = Draft(analysis, language)
    if plant := analysis.plant:
        content.add_answer(draft, plant)
        caveats = note_lines(notes_for_the_page(summary.caveats(analysis)), language)
        draft.add(*(Paragraph(line, warning=True) for line in caveats))
        content.add_weeks(draft, plant)
        content.add_typical_day(draft, plant)
    return as_html(draft.blocks, language)


def results(analysis: Analysis, language: Language) -> str:
    """Every rate, its uncertainty, and where it stands in the literature."""
    blocks: list[Block | None] = [*rate_tables(analysis, language), budget_table(analysis, language)]
    if analysis.plant:
        blocks.insert(0, Paragraph(language.words(summary.NET_RATES)))
    elif analysis.literature:
        blocks.append(Items(tuple(language.words(found.summary) for found in analysis.literature.values())))
    if figure := literature_figure(analysis, language):
        blocks.append(
            Picture("literature", language.say("The measured rates on the published ranges."), figure)
        )
    return as_html(blocks, language)


def checks(analysis: Analysis, language: Language) -> str:
    """Whether the test met its conditions, and the electrodes against the laboratory."""
    blocks: list[Block | None] = [validity_table(analysis, language)]
    if analysis.plant:
        draft = Draft(analysis, language)
        content.add_sensors(draft, analysis.plant)
        blocks += draft.blocks
    if figure := calibration_figure(analysis, language):
        blocks.append(Picture("calibration", language.say("The electrodes against the laboratory."), figure))
    return as_html(blocks, language)


def as_html(blocks: Iterable[Block | None], language: Language) -> str:
    """The blocks that are not None, as a fragment of HTML."""
    present = tuple(filter(None, blocks))
    return fragment(Document("", (), present, language)) if present else ""
