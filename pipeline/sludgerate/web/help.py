"""The page's help. It is served from here, so that it needs no internet and speaks the page's language."""

from sludgerate.text import Text

TOPICS = (
    (
        Text("From a log to a report"),
        (
            Text("Drop the log on the page, paste its cells from Excel with Ctrl+V, or type the values."),
            Text(
                "Type the MLVSS, as 2.6 or 2600 mg/L. A value that the file states is shown in "
                "grey, and is used."
            ),
            Text('Under "Fit", look at each cycle. Under "Checks", read the warnings.'),
            Text('Type your names, read the report under "Report", and press "Download".'),
        ),
    ),
    (
        Text("The rates"),
        (
            Text(
                "Nr is the rise of nitrate while the air is on. AUR is the fall of ammonium, and checks Nr."
            ),
            Text(
                "DNr-1, DNr-2 and DNr-3 are the successive falls of nitrate without air: on readily "
                "biodegradable, slowly biodegradable and endogenous carbon. Many tests show only one or two."
            ),
            Text("In a continuously fed tank the one fall is a net rate: it includes what flows in and out."),
            Text(
                "The ± of a mean rate is its total 95% interval. It counts the fit, the differences between "
                'cycles, the calibration of the electrode and the MLVSS. "Results" shows the share of each.'
            ),
            Text(
                "Laboratory samples and replicates of the MLVSS replace the assumed errors with "
                "measured ones."
            ),
        ),
    ),
    (
        Text("Correcting a fit"),
        (
            Text(
                "An electrode lags behind the tank. Hollow points are its readings, and solid "
                "points are those "
                "readings with the lag taken out. Each rate is the slope of a straight line "
                "through solid points."
            ),
            Text(
                "The residuals are the distances of the points from that line. They should "
                "scatter about zero."
            ),
            Text(
                "Drag a square marker to move the start or end of a phase, and a round one to move a corner."
            ),
            Text("An arrow key moves a marker by 0.5 min, or with Shift by 0.1 min."),
            Text(
                "Leave out a stretch where a probe was out of the water. The report lists every "
                "change by hand."
            ),
            Text("Ctrl+Z undoes the last change, and Ctrl+Y makes it again."),
        ),
    ),
    (
        Text("Keeping your work"),
        (
            Text(
                '"Save" (Ctrl+S) downloads one zip with the logs and all settings. Drop it on '
                "the page to go on."
            ),
            Text("The page keeps nothing by itself once its tab is closed."),
            Text("In the unpacked folder, the command sludgerate analyse gives the same numbers."),
        ),
    ),
    (
        Text("Comparing and sizing"),
        (
            Text("A file with several labelled experiments gives one entry for each."),
            Text(
                'Under "Compare", give each experiment its plant or treatment. For inhibition, '
                "tick the control "
                "and give the others their inhibitor and dose."
            ),
            Text(
                'Under "Size a tank", choose the experiment and fill in the marked fields. '
                "The result is preliminary sizing, not a design."
            ),
        ),
    ),
    (
        Text("If a file is not understood"),
        (
            Text(
                '"Data" shows the sheet, with the cells that were read in colour. To correct that, choose '
                "what to point at, such as the time or nitrate, and click its cell."
            ),
            Text(
                "It needs a column of time, and one of nitrate or ammonium. Headers such as Time (min), "
                "NO3-N (mg/L) and NH4-N (mg/L) leave no doubt."
            ),
        ),
    ),
)
