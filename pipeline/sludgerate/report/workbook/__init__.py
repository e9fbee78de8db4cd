"""The lab workbook: the data, with live formulas and charts that let a student check each step."""

from sludgerate.model import Analysis
from sludgerate.report.blocks import Document, Heading, Items
from sludgerate.report.lab import opening, tables
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.literature import add_references, literature_tables
from sludgerate.report.lab.notes import warning_lines
from sludgerate.report.lab.provenance import add_provenance
from sludgerate.report.lab.uncertainty import budget_table
from sludgerate.report.lab.validity import validity_table
from sludgerate.report.plant.summary import answer
from sludgerate.report.plant.tables import days
from sludgerate.report.workbook import charts, data, means, rates
from sludgerate.report.writers.spreadsheet import Book, add_document
from sludgerate.settings.schema import ReportSettings
from sludgerate.text import language


def workbook_bytes(analysis: Analysis, settings: ReportSettings) -> bytes:
    """The lab workbook as an .xlsx file."""
    words = language(settings.lang)
    say = words.say
    book = Book()
    if plant := analysis.plant:
        blocks = (*answer(analysis, plant, words), days(plant, words))
        add_document(book, say("Days"), Document(opening.title(analysis, settings, words), (), blocks, words))
    means_sheet = book.sheet(say("Means"), means.WIDTHS)
    rates_sheet = book.sheet(say("Slopes"), rates.WIDTHS)
    charts_sheet = book.sheet(say("Charts"), ())
    samples = data.write(book, book.sheet(say("Data"), ()), analysis, words)
    inputs = means.write_inputs(book, means_sheet, analysis, settings, words)
    slopes = rates.write(book, rates_sheet, analysis, samples, inputs, words)
    means.write_means(book, means_sheet, analysis, inputs, slopes, words)
    charts.write(book, charts_sheet, analysis, samples, slopes, words)

    draft = Draft(analysis, words)
    if warnings := warning_lines(analysis, words):
        draft.add(Heading(say("Warnings")), Items(tuple(warnings)))
    if analysis.summary:
        draft.add(
            Heading(say("Phases, uncertainty and validity")),
            tables.phases(analysis, words),
            budget_table(analysis, words),
            validity_table(analysis, words),
        )
    if analysis.literature:
        draft.add(
            Heading(say("Comparison with the literature")),
            say("These verdicts are those of the analysis. They do not follow the cells of this workbook."),
            Items(tuple(words.words(standing.summary) for standing in analysis.literature.values())),
            *literature_tables(analysis, words),
        )
    add_references(draft)
    add_provenance(draft)
    add_document(
        book, say("Notes"), Document(opening.title(analysis, settings, words), (), tuple(draft.blocks), words)
    )
    return book.content()
