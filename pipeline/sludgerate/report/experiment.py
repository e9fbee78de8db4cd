"""The report of one analysis: its content, built once as blocks, and its files."""

from sludgerate.model import Analysis
from sludgerate.report import output, record, record_days
from sludgerate.report.blocks import Document
from sludgerate.report.lab import notes, summary
from sludgerate.report.plant import summary as plant_summary
from sludgerate.report.writers import formats
from sludgerate.settings.schema import ReportSettings
from sludgerate.text import Language, language


def summary_document(analysis: Analysis, words: Language) -> Document:
    """The short form, for the terminal and for notebooks."""
    if analysis.plant:
        return plant_summary.summary_document(analysis, analysis.plant, words)
    return summary.summary_document(analysis, words)


def warning_lines(analysis: Analysis, words: Language) -> list[str]:
    """The warnings that go with the short form."""
    if analysis.plant:
        return notes.note_lines(plant_summary.caveats(analysis), words)
    return notes.warning_lines(analysis, words)


def report_document(analysis: Analysis, settings: ReportSettings) -> Document:
    """The report as blocks, ready for any writer: a plant's, or else the lab report."""
    # These load matplotlib, which a summary does not need.
    from sludgerate.report.lab import content as lab
    from sludgerate.report.plant import content as plant

    return (
        plant.build(analysis, analysis.plant, settings) if analysis.plant else lab.build(analysis, settings)
    )


def report_bytes(analysis: Analysis, settings: ReportSettings, format: str) -> bytes:
    """The report as one file: html, pdf, docx or xlsx."""
    if format == "xlsx":
        from sludgerate.report.workbook import workbook_bytes

        return workbook_bytes(analysis, settings)
    return formats.render(report_document(analysis, settings), format)


def report_files(analysis: Analysis, settings: ReportSettings) -> dict[str, bytes]:
    """report.<format>, the figures, results.json, rates.csv and a plant's days.csv, by relative name."""
    words = language(settings.lang)
    files = {"report.xlsx": report_bytes(analysis, settings, "xlsx")} if "xlsx" in settings.formats else {}
    pages = [format for format in settings.formats if format != "xlsx"]
    files |= formats.document_files(report_document(analysis, settings), pages)
    files["results.json"] = output.json_bytes(record.to_dict(analysis, words))
    files["rates.csv"] = output.csv_bytes(record.RATE_COLUMNS, record.rate_rows(analysis), words)
    if analysis.plant:
        rows = record_days.day_rows(analysis.plant, words)
        files["days.csv"] = output.csv_bytes(record_days.DAY_COLUMNS, rows, words)
    return files
