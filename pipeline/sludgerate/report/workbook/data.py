"""The sheet of samples. A left-out reading moves to a column of its own, so that SLOPE skips it."""

import math
from datetime import timedelta
from typing import Any

import numpy as np

from sludgerate.model import Analysis, Exclusion, Floats
from sludgerate.report.names import CHANNEL_UNITS, EXCLUSIONS, measurement
from sludgerate.report.workbook.addresses import DataCells
from sludgerate.report.writers.spreadsheet import HEADER, Book
from sludgerate.text import Language

# A month at one sample a minute. A year would take a gigabyte to write, and be no use for checking.
MOST_ROWS = 50_000


def write(book: Book, sheet: Any, analysis: Analysis, language: Language) -> DataCells:
    """Writes every sample, raw and corrected, and returns where they stand."""
    say, log = language.say, analysis.log
    clocks = [channel.minutes for channel in log.channels.values()]
    clocks += [trace.minutes for trace in analysis.traces.values()]
    every_minute = np.unique(np.concatenate(clocks))
    minutes, is_cut = every_minute[:MOST_ROWS], len(every_minute) > MOST_ROWS
    header_row = 0
    if is_cut:
        notice = say(
            "Only the first {kept} of the {count} sample times are here.",
            kept=MOST_ROWS,
            count=len(every_minute),
        )
        book.put(sheet, 0, 0, notice, bold=True)
        header_row = 1
    header: list[str] = []

    def add_column(name: str, times: Floats, values: list[Any], digits: str = "General") -> None:
        column = len(header)
        header.append(name)
        sheet.set_column(column, column, 19, book.format(num_format=digits, align="right"))
        rows = (np.searchsorted(minutes, times[times <= minutes[-1]]) + header_row + 1).tolist()
        for row, value in zip(rows, values, strict=False):
            book.put(sheet, row, column, value)

    add_column(say("Time") + "\nmin", minutes, minutes.tolist(), "0.00")
    if started := log.started:
        add_column(say("Date"), minutes, [started + timedelta(minutes=minute) for minute in minutes.tolist()])
    columns: dict[str, int] = {}
    corrected: dict[str, int] = {}
    for signal, trace in analysis.traces.items():
        name, columns[signal] = measurement(signal, language), len(header)
        here = trace.minutes <= minutes[-1]
        kept, out = here & (trace.excluded == 0), here & (trace.excluded != 0)
        reasons = [language.words(EXCLUSIONS[Exclusion(reason)]) for reason in trace.excluded[out]]
        add_column(f"{name}\nmg N/L", trace.minutes[kept], trace.values[kept].tolist())
        add_column(say("{signal}, left out", signal=name), trace.minutes[out], trace.values[out].tolist())
        add_column(say("Why left out"), trace.minutes[out], reasons)
        corrected[signal] = len(header)
        label = say("{signal}, corrected", signal=name)
        add_column(label, trace.minutes[kept], trace.corrected[kept].tolist(), "0.000")
    for role, channel in log.channels.items():
        if role not in columns:
            name = f"{measurement(role, language)}\n{CHANNEL_UNITS.get(role, '')}".strip()
            add_column(name, channel.minutes, channel.values[:MOST_ROWS].tolist())
    book.put_row(sheet, header_row, header, align="right", **HEADER)
    sheet.set_row(header_row, 46)
    sheet.freeze_panes(header_row + 1, 1)
    sheet.repeat_rows(header_row)
    return DataCells(
        sheet.name, header_row + 1, minutes, columns, corrected, float(minutes[-1]) if is_cut else math.inf
    )
