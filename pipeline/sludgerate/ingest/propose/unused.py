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
    for series, role in zip(unknown, [*lacking, *["no3"] * len(unknown)], strict=False):
        text = Text(
            "{column} looks like a concentration, but its name is not known. It was not used.",
            column=series_name(series),
        )
        # The example names the other unknown columns too, or following it would lose them.
        advice = Text(
            "If it is ammonium, nitrate or nitrite, name all columns to use, as in {flags} (columns in config.toml).",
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
                "The times in {column} were used. Those in {other} are spaced differently, and would give other rates.",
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


def _cuts_record_short(table: DataTable, offered: list[ProbeSeries], used: list[Measurement]) -> bool:
    """Whether many rows with times and nitrogen stand under a line that is not a known header."""
    is_unknown = not (
        table.sensor or any(each.role or each.in_rows for each in offered if each.table is table)
    )
    return is_unknown and any(
        found.table is not table
        and found.table.time.cells is table.time.cells
        and found.series.column.cells.share(table.rows, Kind.NUMBER) * len(table.rows)
        > max(20, len(found.table.rows) / 10)
        for found in used
    )


def describe_unused(
    grids: list[Grid],
    offered: list[ProbeSeries],
    of_others: list[Measurement],
    used: list[Measurement],
    findings: Findings,
) -> None:
    """Lists the columns and sheets that no experiment uses, and warns of those that may belong to this one."""
    advice = Text("If it belongs to the experiment, give it the same headers as the rest.")
    taken = {
        (found.table, line)
        for found in (*used, *of_others)
        for line in found.entry.at
        if not found.series.in_rows
    }
    taken_rows = {found.series for found in (*used, *of_others)}
    for grid in grids:
        own = [series for series in offered if series.grid.place == grid.place]
        if any(found.series.grid.place == grid.place for found in used):
            left = [
                each
                for each in own
                if each not in taken_rows and (each.table, each.table.line(each.column)) not in taken
            ]
            if names := [series.heading or str(series.column.position) for series in left]:
                findings.fact(Text("Not used: {columns}.", columns=quoted(names, 12)), grid.place)
            for table in (each.table for each in left if _cuts_record_short(each.table, offered, used)):
                text = Text(
                    "{place}: the table from row {row} has no known header. It was left out.",
                    place=str(grid.place),
                    row=int(table.rows[0]) + 1,
                )
                findings.warn("table-left-out", text, advice)
        elif not taken_rows.intersection(own):
            findings.fact(Text("Nothing in it was used."), grid.place)
            numbers = max(int((cells.kinds == Kind.NUMBER).sum()) for cells in grid.columns)
            if not any(series.role for series in own) and numbers >= max(found.count for found in used) / 2:
                text = Text(
                    "{place} holds many numbers, but no table with a known header. It was left out.",
                    place=str(grid.place),
                )
                findings.warn("table-left-out", text, advice)
