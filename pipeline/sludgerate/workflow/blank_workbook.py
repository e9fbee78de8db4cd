"""A blank workbook to type hand samples into.

Its cells hold only what the reader should see. The instructions are in a text box and in input messages.
"""

import io
from datetime import date
from typing import Any

from xlsxwriter import Workbook

from sludgerate.settings.quantities import SOLIDS_G_L
from sludgerate.text import Language

_HEADER_ROW = 4  # from 0, below the conditions and an empty row
_RULED_ROWS = 60
_CHECKED_ROWS = 2000
_MEASUREMENTS = ("NH4-N (mg/L)", "NO3-N (mg/L)", "NO2-N (mg/L)", "DO (mg/L)")
_RULED = {"border": 1, "border_color": "#BFBFBF"}


def blank_workbook(language: Language) -> bytes:
    """One sheet for one experiment: its MLVSS, temperature and date, then the table of samples."""
    say, content = language.say, io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet(say("Test 1"))
        name = book.add_format(_RULED | {"bold": True, "bg_color": "#DDE8F0"})
        entry = {"bg_color": "#FFF9DB"} | _RULED
        number, day = book.add_format(entry), book.add_format(entry | {"num_format": "yyyy-mm-dd"})

        conditions = (
            ("MLVSS (g/L)", number, _between(*SOLIDS_G_L, say("In g/L: 2600 mg/L is {grams}.", grams=2.6))),
            (say("Temperature (°C)"), number, _between(0, 45, say("Of the reactor during the test, in °C."))),
            (say("Date"), day, _between(date(2000, 1, 1), date(2100, 1, 1), say("The day of the test."))),
        )
        for row, (label, style, check) in enumerate(conditions):
            sheet.write_string(row, 0, label, name)
            sheet.write_blank(row, 1, None, style)
            sheet.data_validation(row, 1, row, 1, check)

        first, last = _HEADER_ROW + 1, len(_MEASUREMENTS)
        sheet.write_row(_HEADER_ROW, 0, (say("Time (min)"), *_MEASUREMENTS), name)
        for row in range(first, first + _RULED_ROWS):
            sheet.write_row(row, 0, [None] * (1 + last), number)
        minutes = _between(0, 1_000_000, say("Minutes from the start of the test, not the time of day."))
        sheet.data_validation(first, 0, _CHECKED_ROWS, 0, minutes)
        amount = _between(0, 10_000, say("A number without its unit. Type 0 if it was too low to detect."))
        sheet.data_validation(first, 1, _CHECKED_ROWS, last, amount)

        sheet.set_column(0, 0, 20)
        sheet.set_column(1, last, 15)
        sheet.freeze_panes(first, 0)
        sheet.set_selection(0, 1, 0, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        box = {"width": 340, "height": 300, "x_offset": 16, "font": {"size": 11}}
        sheet.insert_textbox(first, last + 1, _instructions(language), box)
    return content.getvalue()


def _between(low: float | date, high: float | date, message: str) -> dict[str, Any]:
    kind = "date" if isinstance(low, date) else "decimal"
    limits = {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}
    return limits | {"input_message": message, "error_message": message}


def _instructions(language: Language) -> str:
    say = language.say
    steps = (
        say("Type one row for each sample. Leave empty whatever you did not measure."),
        say("Give ammonium, nitrate and nitrite as nitrogen, in mg N/L. DO is dissolved oxygen."),
        say("For another experiment, copy this sheet and give the copy its own name."),
        say("Save it under a new name. Drop it on sludgerate's page, or put it in the folder raw."),
    )
    return "\n\n".join(steps)
