"""Lists what was not used, and warns of what could have changed a rate."""

import numpy as np

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings, column_name, quoted
from sludgerate.ingest.propose.model import LabelledExperiment, Measurement, series_name
from sludgerate.ingest.propose.named_columns import column_flags
from sludgerate.ingest.tables.model import DataTable, ProbeSeries
from sludgerate.ingest.tables.time_steps import are_one_clock
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.roles import NITROGEN, ROLE_NAMES
from sludgerate.ingest.vocabulary.units import basis_in, unit_in
from sludgerate.ingest.vocabulary.words import says
from sludgerate.settings.schema import Role, Settings
from sludgerate.text import Text

_USUAL_MG_L = 200  # a column with no unit is not taken for nitrogen above this
_FEWEST_VALUES = 4
_SAME_HEADERS = Text("If it belongs to the experiment, give it the same headers as the rest.")
_SOMETHING_ELSE = (
    words.NOT_MEASURED,
    words.RATE,
    words.TIME,
    words.STATUS,
    subjects.OTHER_QUANTITY,
    subjects.MEAN,
)
_OTHER_SUBJECTS = (
    subjects.NOT_THE_WATER,
    subjects.INHIBITOR,
    subjects.CARBON,
    subjects.DILUTION,
    subjects.SPREAD,
)


def _looks_like_nitrogen(series: ProbeSeries, lacks_nitrogen: bool) -> bool:
    """Whether it is an unknown concentration, or has no unit and could be the nitrogen that is lacking."""
    name, cells, rows = series.quantity, series.column.cells, series.rows
    if says((*_SOMETHING_ELSE, *_OTHER_SUBJECTS, subjects.ABSORBANCE), name):
        return False
    unit = unit_in(name)
    says_so = unit.quantity in ("mass", "molar") if unit else basis_in(name) == "nitrogen"
    if not says_so and (unit or not lacks_nitrogen or says(words.COUNTER, name)):
        return False
    values = cells.numbers(rows)
    values = values[np.isfinite(values)]
    is_measured = len(np.unique(values[:5000])) >= _FEWEST_VALUES
    return bool(is_measured and (says_so or ((values % 1).any() and 0 < np.median(values) < _USUAL_MG_L)))


def warn_of_unused_columns(
    offered: list[ProbeSeries], used: list[Measurement], settings: Settings, findings: Findings
) -> None:
    """Names each unused concentration, or else the ammonium or nitrate that `columns` leaves out."""
    chosen = [(found.role, found.series) for found in sorted(used, key=lambda found: found.entry.assumed)]
    taken, grids = {series for _, series in chosen}, {series.grid for _, series in chosen}
    lacking: list[Role] = [role for role in NITROGEN if role not in dict(chosen)]
    left = {
        each.role or each.heading: each for each in offered[::-1] if each not in taken and each.grid in grids
    }
    if settings.columns.keys() & set(NITROGEN):
        for role, series in ((role, left[role]) for role in lacking if role in left):
            if getattr(unit_in(series.quantity), "quantity", "") != "signal":
                text = Text(
                    "{column} was not used, because only named columns are. Its header says: {meaning}.",
                    column=series_name(series),
                    meaning=ROLE_NAMES[role],
                )
                flags = column_flags([*chosen, (role, series)], offered)
                findings.warn(
                    "column-not-used",
                    text,
                    Text("To use it too, give {flags} (columns in config.toml).", flags=flags),
                )
        return
    unknown = [
        each
        for each in offered
        if each in left.values()
        and not each.role
        and _looks_like_nitrogen(each, bool(set(lacking) - {"no2"}))
    ]
    for series in unknown:
        role = dict(zip(unknown, lacking, strict=False)).get(series, "no3")
        text = Text(
            "{column} looks like a concentration, but its name is not known. It was not used.",
            column=series_name(series),
        )
        # The example names the other unknown columns too, or following it would lose them.
        advice = Text(
            "If it is ammonium, nitrate or nitrite, name all columns to use, as in {flags} "
            "(columns in config.toml).",
            flags=column_flags([(role, series), *chosen, *zip(lacking, unknown, strict=False)], offered),
        )
        findings.warn("column-not-used", text, advice)


def warn_of_other_times(tables: list[DataTable], settings: Settings, findings: Findings) -> None:
    """Of two columns of times that are spaced differently, only one can be that of the samples."""
    for table in tables:
        header, name = table.time.header, column_name(table.time.header, table.time.position)
        if "time" in settings.columns or says(subjects.SAMPLING_TIME, header):
            continue
        for other in table.other_times:
            if says(
                (subjects.ANALYSIS_TIME, words.AERATION, words.PHASE, words.STAGE), other.header
            ) or are_one_clock(table, other):
                continue
            text = Text(
                "The times in {column} were used. Those in {other} are spaced differently, "
                "and would give other rates.",
                column=name,
                other=column_name(other.header, other.position),
            )
            advice = Text(
                "If those are the times of sampling, give --column time={position} (columns in config.toml).",
                position=other.position,
            )
            findings.warn("time-column-assumed", text, advice)
        if says(subjects.ANALYSIS_TIME, header):
            text = Text("{column} may be the time of analysis, and not that of sampling.", column=name)
            findings.warn(
                "time-of-analysis", text, Text("The rates need the times at which the samples were taken.")
            )


def warn_of_unplaced(
    used: list[Measurement], experiments: list[LabelledExperiment], findings: Findings
) -> None:
    """Names the nitrogen whose labels fit several experiments."""
    for found in used:
        if found.role in NITROGEN and not any(found in each.used for each in experiments):
            text = Text(
                "{column} does not say which experiment it belongs to. It was left out.", column=found.name
            )
            findings.warn("label-missing", text, Text("Put the experiment's label in its header."))


def _describe_columns(
    grid: Grid, left: list[ProbeSeries], used: list[Measurement], findings: Findings
) -> None:
    """Lists the unused series of a sheet. A line taken for a header must not cut its record short."""
    if names := [series.heading or str(series.column.position) for series in left]:
        findings.fact(Text("Not used: {columns}.", columns=quoted(names, 12)), grid.place)
    columns = {(found.series.column.cells, found.table.time.cells): len(found.table.rows) for found in used}
    for series in left:
        table, rows = series.table, columns.get((series.column.cells, series.table.time.cells))
        is_named = (
            series.role or series.in_rows or table.sensor or any(found.table is table for found in used)
        )
        if rows and not is_named and len(table.rows) > max(20, rows / 10):
            place, row = str(grid.place), int(table.rows[0]) + 1
            text = Text(
                "{place}: the table from row {row} has no known header. It was left out.",
                place=place,
                row=row,
            )
            findings.warn("table-left-out", text, _SAME_HEADERS)


def describe_unused(
    grids: list[Grid],
    offered: list[ProbeSeries],
    taken: list[Measurement],
    used: list[Measurement],
    findings: Findings,
) -> None:
    """Lists what no experiment has `taken`, and warns of what may belong to the one that has `used`."""
    cells = {(found.table, line, found.series.rows[0]) for found in taken for line in found.entry.at}
    for grid in grids:
        own = [series for series in offered if series.grid.place == grid.place]
        left = [each for each in own if (each.table, each.table.line(each.column), each.rows[0]) not in cells]
        if any(found.series in own for found in used):
            _describe_columns(grid, left, [found for found in used if found.role in NITROGEN], findings)
        elif left == own:
            findings.fact(Text("Nothing in it was used."), grid.place)
            numbers = max(int((column.kinds == Kind.NUMBER).sum()) for column in grid.columns)
            if not any(series.role for series in own) and numbers >= max(found.count for found in used) / 2:
                text = Text(
                    "{place} holds many numbers, but no table with a known header. It was left out.",
                    place=str(grid.place),
                )
                findings.warn("table-left-out", text, _SAME_HEADERS)
