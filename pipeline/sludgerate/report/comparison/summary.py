"""The short form of a comparison, for the terminal and a notebook."""

from sludgerate.comparison.model import Comparison
from sludgerate.errors import explain
from sludgerate.report.blocks import Block, Document, Heading, Items, Paragraph
from sludgerate.report.comparison import tables
from sludgerate.report.comparison.findings import findings, warning_lines
from sludgerate.report.comparison.selection import contrasts
from sludgerate.report.overview import values_from_files
from sludgerate.text import Language

_MOST_ROWS = 20


def title(language: Language) -> str:
    """That of every form of the report."""
    return language.say("Comparison of sludge activity")


def from_files(comparison: Comparison, language: Language) -> list[Block]:
    """The MLVSS, temperatures and doses that were taken from the experiments' files."""
    return values_from_files(
        ((run.name, run.stated) for group in comparison.groups for run in group.runs), language
    )


def cautions(comparison: Comparison, language: Language) -> list[Block]:
    """The warnings, and the inputs that were refused."""
    blocks: list[Block] = [Paragraph(line, warning=True) for line in warning_lines(comparison, language)]
    if comparison.failed:
        blocks.append(Paragraph(language.say("These inputs were refused, and are left out:"), warning=True))
        blocks.append(Items(tuple(explain(error, language) for error in comparison.failed)))
    return blocks


def summary_document(comparison: Comparison, language: Language, with_warnings: bool = False) -> Document:
    """The conclusions come last, where a terminal leaves them in view."""
    blocks: list[Block | None] = []
    if comparison.means:
        blocks.append(tables.overview(comparison, language, _MOST_ROWS))
    if contrasts(comparison):
        blocks.append(tables.ratios(comparison, language))
    if 0 < len(comparison.inhibition) <= _MOST_ROWS:
        blocks.append(tables.inhibition(comparison, language))
    if 0 < len(comparison.dose_responses) <= _MOST_ROWS:
        blocks.append(tables.half_inhibition(comparison, language))
    if (changes := tables.changes(comparison, language)) and len(changes.rows) <= _MOST_ROWS:
        blocks.append(changes)
    blocks += from_files(comparison, language)
    if lines := findings(comparison, language):
        blocks += [Heading(language.say("Conclusions")), Items(tuple(lines))]
    if with_warnings:
        blocks += cautions(comparison, language)
    return Document(title(language), (), tuple(filter(None, blocks)), language)
