"""The fixed words of the page, by the keys that its templates and scripts use."""

from sludgerate.ingest import MAX_FILE_BYTES
from sludgerate.report.names import VOLUMETRIC
from sludgerate.text import Text

_FRAME = {
    "language": Text("Language"),
    "skip": Text("Skip to the content"),
    "needs_script": Text("This page needs JavaScript."),
    "working": Text("Working…"),
    "analysing": Text("Reading and fitting…"),
    "writing": Text("Writing the file…"),
    "close": Text("Close"),
    "no_server": Text(
        "sludgerate does not answer. Start sludgerate serve again, and use the page that it opens."
    ),
    "too_large": Text(
        "The files exceed the limit of {limit:.0f} MB. Add them one at a time, or export a shorter period.",
        limit=MAX_FILE_BYTES / 1e6,
    ),
    "experiments": Text("Experiments"),
    "compare": Text("Compare"),
    "needs_you": Text("Could not be read yet"),
    "unreadable": Text("The browser cannot read that file. Close it in other programs, and try again."),
    "odd_folder": Text("That folder is empty, or holds too many files. Choose the files that you need."),
    "sections": Text("Parts of the page"),
    "add": Text("Add"),
    "size": Text("Size a tank"),
    "practice": Text("Practice logs"),
    "help": Text("Help"),
    "undo": Text("Undo"),
    "redo": Text("Redo"),
    "open": Text("Open"),
    "save": Text("Save"),
    "save_help": Text("Saves the logs and all your settings as one zip."),
    "unsaved": Text("There are changes that you have not saved."),
    "saved": Text("Saved among your downloads. Drop that zip on this page to go on another day."),
}

_START = {
    "welcome": Text("How active is your sludge?"),
    "lead": Text(
        "Give the log of your ammonium and nitrate electrodes. You get the rates, and a report to hand in."
    ),
    "drop": Text("Drop your logs here"),
    "kinds": Text("Excel, CSV or text, just as the instrument saved it"),
    "choose": Text("Choose files"),
    "merge": Text("The files are parts of one experiment: join them"),
    "examples": Text("Or try a simulated example"),
    "paste_or_type": Text("Paste or type"),
    "paste_help": Text("Copy cells in Excel and press Ctrl+V here, or type samples from paper."),
    "type": Text("Type values"),
    "blank": Text("Blank workbook"),
    "blank_help": Text("An Excel file to type your samples into. Drop it here when it is filled in."),
    "no_cells": Text(
        "There are no cells to paste. Copy the columns of time and concentration, with their headers."
    ),
    "go_on": Text("Go on with saved work"),
    "go_on_help": Text("The zip that Save made, or a config.toml with its logs."),
    "open_saved": Text("Open saved work"),
    "private": Text("Everything stays on this computer."),
}

_RESULT = {
    "remove": Text("Remove"),
    "rates": Text("Mean rates"),
    "zoom_out": Text("Zoom out"),
    "time_axis": Text("Time from the first sample, min"),
    "left_out": Text("Left out of the fit"),
    "warnings": Text("Warnings"),
    "how_read": Text("How the file was read"),
    "activity": Text("Activity"),
    "fit": Text("Fit"),
    "results": Text("Results"),
    "checks": Text("Checks"),
    "preview": Text("Report"),
    "data": Text("Data"),
    "no_rates_yet": Text("The rates appear here as soon as the values show them."),
    "record_help": Text("Click a cycle to open it. Drag across a chart to zoom in."),
    "record_chart": Text("Chart of the whole record."),
    "corrected": Text("corrected"),
    "as_read": Text("as read"),
    "residuals": Text("Residuals"),
    "settings": Text("Settings"),
    "mlvss_wanted": Text("Needed for rates per gram of sludge"),
    "date_form": Text("day/month/year"),
    "choose_file": Text("Choose a file"),
    "still_used": Text("Still in use:"),
    "share": Text("Copy these to all experiments"),
    "shared": Text("What is filled in here now holds for all experiments."),
    "remove_experiment": Text("Remove this experiment"),
    "removed": Text("The experiment was removed. Undo brings it back."),
    "values": Text("Values"),
    "column": Text("column"),
    "add_column": Text("Add a column"),
    "cells_help": Text(
        "One sample a row, under the headers. Enter moves down and Tab to the right. "
        "Leave a cell empty where nothing was measured."
    ),
}

_EDITING = {
    "cycle": Text("Cycle"),
    "previous": Text("Previous cycle"),
    "next": Text("Next cycle"),
    "cycle_chart": Text("Chart of the chosen cycle with its fitted lines."),
    "cycle_rates": Text("Slopes of this cycle, {unit}", unit=VOLUMETRIC),
    "aerobic_start_min": Text("Aeration starts"),
    "anoxic_start_min": Text("Anoxic phase starts"),
    "corner_1": Text("First corner"),
    "corner_2": Text("Second corner"),
    "end_min": Text("Cycle ends"),
    "slopes_help": Text(
        "Slopes that you set are named in order: from DNr-1, or up to DNr-3 if no carbon was dosed."
    ),
    "automatic": Text("Automatic"),
    "exclude_cycle": Text("Leave this cycle out"),
    "reset_cycle": Text("Return this cycle to automatic"),
    "from": Text("From, min"),
    "to": Text("To, min"),
    "from_date": Text("From"),
    "to_date": Text("To"),
    "moment_form": Text("day/month/year hh:mm"),
    "exclude": Text("Leave out"),
    "add_cycle": Text("Add a cycle"),
    "add_it": Text("Add this cycle"),
    "restore": Text("Put back"),
    "reset_all": Text("Return everything to automatic"),
    "cycle_help": Text(
        "Each line should follow its solid points, with no curve in the residuals. "
        "If it does not, drag a marker, or move it with the arrow keys."
    ),
    "slopes": Text("Anoxic slopes"),
    "times": Text("Times of the markers, min"),
    "stretch": Text("Leave out a stretch"),
    "mark": Text("Mark it on the chart"),
    "yours": Text("Changed by hand"),
}

_CHOOSER = {
    "columns": Text("Columns and units"),
    "open_columns": Text('Open "Columns and units"'),
    "columns_help": Text(
        "The coloured cells are read. To change that, choose what to point at, then click its cell."
    ),
    "point_at": Text("Point at"),
    "block": Text("Block"),
    "go_to": Text("Go to cell"),
    "first_rows": Text("First rows"),
    "earlier_rows": Text("Earlier rows"),
    "later_rows": Text("Later rows"),
    "last_rows": Text("Last rows"),
    "earlier_columns": Text("Columns to the left"),
    "later_columns": Text("Columns to the right"),
    "whole_file": Text("For the whole file"),
    "whole_file_help": Text("The file is then read afresh, and what you have pointed at is forgotten."),
    "row": Text("Row"),
    "shown_sheet": Text("Sheet"),
    "sheet": Text("Sheet to read"),
    "time_unit": Text("Unit of elapsed time"),
    "s": Text("seconds"),
    "min": Text("minutes"),
    "h": Text("hours"),
    "d": Text("days"),
    "date_order": Text("Order of dates"),
    "day_first": Text("Day first (31/12)"),
    "month_first": Text("Month first (12/31)"),
    "decimal": Text("Decimal mark"),
    "point": Text("Point (2.5)"),
    "comma": Text("Comma (2,5)"),
    "encoding": Text("Text encoding"),
    "dilution": Text("Dilution factor"),
    "apply_dilution": Text("Multiply by it"),
    "ignore_dilution": Text("Already applied"),
    "apply": Text("Read the file this way"),
    "detect": Text("Forget my choices"),
}

_OUTPUT = {
    "download": Text("Download"),
    "web_page": Text("Web page"),
    "comparison": Text("Comparison of sludge activity"),
    "rates_csv": Text("Rates (CSV)"),
    "results_json": Text("Results (JSON)"),
    "settings_toml": Text("Settings (config.toml)"),
    "plant_toml": Text("The plant (plant.toml)"),
    "comparison_help": Text(
        "Experiments with the same plant and treatment form one group. Each needs its MLVSS. "
        "A column that you paste from Excel fills the rows."
    ),
    "nothing_to_compare": Text("Add the experiments that you want to compare."),
    "finish_typing": Text("Press Enter, and the comparison is made again."),
    "mend_first": Text("Correct the marked field, or press Esc in it, to see the results again."),
    "more_pasted": Text("You pasted more rows than there are experiments. The last ones were not used."),
    "the_plant": Text("The plant"),
    "rates_from": Text("Rates from"),
    "typed_rates": Text("Typed rates"),
    "example_plant": Text("Fill in an invented example plant"),
}

_PRACTICE = {
    "practice_title": Text("Practice logs and their key"),
    "practice_lead": Text(
        "Simulated logs of the course exercise, as Excel workbooks, and an answer key with their true rates."
    ),
    "for_a_class": Text("For a class: a different sludge for each student"),
    "practice_set": Text("For practice: a few logs, from straight lines to a rough electrode"),
    "students": Text("Number of students"),
    "seed": Text("Number of the set"),
    "seed_help": Text("The same number always gives the same logs. Change it for another class."),
    "whole_number": Text("Give a whole number:"),
    "logs_and_key": Text("Download logs and key"),
    "logs_alone": Text("Only the logs, to hand out"),
    "key_alone": Text("Only the key"),
    "open_here": Text("Analyse them here"),
}

WORDS = _FRAME | _START | _RESULT | _EDITING | _CHOOSER | _OUTPUT | _PRACTICE
