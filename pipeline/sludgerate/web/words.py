"""The fixed words of the page, by the keys that its templates and scripts use."""

from sludgerate.ingest import MAX_FILE_BYTES
from sludgerate.report.names import VOLUMETRIC
from sludgerate.text import Text

_FRAME = {
    "tagline": Text("Nitrification and denitrification rates"),
    "language": Text("Language"),
    "skip": Text("Skip to the content"),
    "needs_script": Text("This page needs JavaScript."),
    "private": Text(
        "Everything stays on this computer. Download what you want to keep before you close the page."
    ),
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
    "unreadable": Text(
        "The browser cannot read that. Choose files and not folders, and close them in other programs."
    ),
    "experiments": Text("Experiments"),
    "add": Text("Add logs"),
    "compare": Text("Compare"),
    "needs_you": Text("Could not be read yet"),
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
    "step_1": Text("Add a log, and type the MLVSS of your sludge."),
    "step_2": Text("Check that the lines follow the points. Move them if they do not."),
    "step_3": Text("Download the report as PDF, Word, Excel or a web page."),
}

_RESULT = {
    "name": Text("Name of the experiment"),
    "mlvss": Text("MLVSS, g/L"),
    "mlvss_wanted": Text(
        "Type the MLVSS (volatile solids) to get rates per gram of sludge and the literature chart."
    ),
    "temperature": Text("Temperature, °C"),
    "from_log": Text("from the log"),
    "optional": Text("optional"),
    "plant": Text("Plant"),
    "treatment": Text("Treatment"),
    "no_carbon": Text("No carbon was dosed"),
    "remove": Text("Remove"),
    "remove_sure": Text("Remove this experiment and your changes to it? Your file is not touched."),
    "rates": Text("Mean rates"),
    "interval": Text("± gives the 95% confidence interval."),
    "changed": Text("Changed by hand"),
    "record": Text("The record"),
    "record_help": Text("Click a cycle to open it below. Drag across a chart to zoom in."),
    "record_chart": Text("Chart of the whole record. The tables below give its numbers."),
    "zoom_out": Text("Zoom out"),
    "time_axis": Text("Time from the first sample, min"),
    "aerobic": Text("Aerobic phase"),
    "anoxic": Text("Anoxic phase"),
    "left_out": Text("Left out of the fit"),
    "fitted": Text("Fitted reading"),
    "warnings": Text("Warnings"),
    "tables": Text("All the rates"),
    "literature": Text("Against the literature"),
    "literature_chart": Text(
        "The measured rates on the published ranges. The list above says the same in words."
    ),
    "enlarge": Text("Enlarge the charts"),
    "how_read": Text("How the file was read"),
}

_EDITING = {
    "check": Text("Check the fit"),
    "cycle": Text("Cycle"),
    "previous": Text("Previous cycle"),
    "next": Text("Next cycle"),
    "cycle_help": Text(
        "The lines should follow the points. If they do not, drag a marker, move it with the arrow keys, "
        "or type its time below."
    ),
    "lag_help": Text(
        "An electrode lags, so its points run a little behind the straight lines. "
        "The dotted curve allows for that."
    ),
    "cycle_chart": Text("Chart of the chosen cycle with its fitted lines."),
    "cycle_rates": Text("Slopes of this cycle, {unit}", unit=VOLUMETRIC),
    "times": Text("Times, in minutes from the first sample"),
    "aerobic_start_min": Text("Aeration starts"),
    "anoxic_start_min": Text("Anoxic phase starts"),
    "corner_1": Text("First corner"),
    "corner_2": Text("Second corner"),
    "end_min": Text("Cycle ends"),
    "slopes": Text("Denitrification slopes"),
    "slopes_help": Text(
        "Slopes that you set are named in order: from DNr-1, or up to DNr-3 if no carbon was dosed."
    ),
    "automatic": Text("Automatic"),
    "exclude_cycle": Text("Leave this cycle out"),
    "reset_cycle": Text("Return this cycle to automatic"),
    "stretch": Text("Leave out a stretch, such as a probe out of the water"),
    "from": Text("From, min"),
    "to": Text("To, min"),
    "exclude": Text("Leave out"),
    "mark": Text("Mark it on the chart"),
    "restore": Text("Put back"),
    "yours": Text("Your changes, which the report lists"),
    "undo": Text("Undo"),
    "reset_all": Text("Return everything to automatic"),
}

_CHOOSER = {
    "columns": Text("Columns and units"),
    "open_columns": Text('Open "Columns and units"'),
    "columns_help": Text("These are the file's first rows. Choose its columns and units under them."),
    "columns_reset": Text("Reading the file in another way returns the fit to automatic."),
    "row": Text("Row"),
    "unit": Text("Unit"),
    "not_used": Text("Not used"),
    "as_written": Text("As in the header"),
    "sheet": Text("Sheet"),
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
    "apply": Text("Read the file this way"),
    "detect": Text("Forget my choices"),
}

_OUTPUT = {
    "download": Text("Download"),
    "report": Text("The report"),
    "web_page": Text("Web page"),
    "numbers": Text("The numbers alone"),
    "settings": Text("Your settings"),
    "with_logs": Text("With the logs (zip)"),
    "config_help": Text(
        "For the same numbers on the command line, put config.toml in a folder and the logs in a folder "
        "called raw beside it, and run sludgerate analyse there. The zip is that folder, ready made. "
        "The logs are:"
    ),
    "title_page": Text("Names on the report"),
    "title": Text("Title"),
    "course": Text("Course"),
    "students": Text("Students, with commas between them"),
    "group": Text("Student group"),
    "questions": Text("Include the questions for students"),
    "comparison": Text("Comparison of sludge activity"),
    "comparison_help": Text(
        "Experiments with the same plant and treatment form one group. Each needs its MLVSS."
    ),
    "conclusions": Text("Conclusions"),
}

WORDS = _FRAME | _START | _RESULT | _EDITING | _CHOOSER | _OUTPUT
