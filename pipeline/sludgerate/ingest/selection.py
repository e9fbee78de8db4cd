"""Picks the series to use: those that the settings name, or else those whose headers are known."""

from typing import get_args

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.findings import Findings, quoted
from sludgerate.ingest.headers import CONDITIONS, NITROGEN, likeness
from sludgerate.ingest.measurements import ROLE_NAMES, Measurement, measure
from sludgerate.ingest.series import Series
from sludgerate.ingest.tables import Table
from sludgerate.settings import Role, Settings
from sludgerate.text import Text

# Temperature comes first because oxygen in % is converted with it.
_ROLES: tuple[Role, ...] = tuple(sorted(get_args(Role), key=lambda role: role != "temperature"))
_FEWEST_COPIED = 6


def _named(source: str, everything: list[Series], role: Role, wanted: int | str) -> list[Series]:
    if isinstance(wanted, str):

        def fit(series: Series) -> tuple[int, int]:
            names = (series.column.header, series.label, series.name)
            return max(likeness(wanted, name) for name in names), likeness(
                wanted, f"{series.table.grid.place} {series.name}"
            )

        best = max((fit(series) for series in everything), default=(0, 0))
        level = 0 if best[0] else 1
        found = [series for series in everything if any(best) and fit(series)[level] == best[level]]
        if not found and wanted.strip().isdecimal():
            return _named(source, everything, role, int(wanted))
    else:
        found = [series for series in everything if series.column.position == wanted]
    # One name may cover several measurements: a column of a long table, or a probe.
    found = [series for series in found if series.role == role] or [
        series for series in found if not (series.in_rows and series.role and len(found) > 1)
    ]
    if not found:
        cause = Text('It has no column of values "{name}" for {role}.', name=str(wanted), role=role)
        raise InputError(source, cause, choose_from(everything))
    return found


def choose_from(everything: list[Series]) -> Text:
    names = (
        f"{series.column.position}: {series.name}" if series.name else str(series.column.position)
        for series in everything
    )
    return Text(
        "Name the columns with --column, such as --column no3=2 (columns in config.toml). They are: {names}.",
        names=quoted(names, 20),
    )


def _usable(candidates: list[Measurement], named: bool, findings: Findings) -> list[Measurement]:
    """A faulty nitrogen column stops the reading, unless the file has a sound one as well."""
    sound = [found for found in candidates if found.count and not found.fault]
    for found in candidates:
        if found in sound or any(other.series.table.grid is found.series.table.grid for other in sound):
            continue
        if found.fault and found.count and (named or found.role in NITROGEN):
            raise InputError(found.series.table.grid.source, *found.fault)
        text = found.fault[0] if found.fault else Text("{column} holds no valid value.", column=found.name)
        findings.warn(
            "column-left-out", Text("{reason} It was left out.", reason=text), found.fault and found.fault[1]
        )
    return sound


def _is_excerpt(found: Measurement, others: list[Measurement]) -> bool:
    values = found.values[np.isfinite(found.values)]
    return len(np.unique(values)) >= _FEWEST_COPIED and any(
        other.role == found.role
        and other.count > len(values)
        and other.series.table is not found.series.table
        and other.series.table.grid.source == found.series.table.grid.source
        and not (other.series.cycle and found.series.cycle)
        and values.tobytes() in other.values[np.isfinite(other.values)].tobytes()
        for other in others
    )


def _without_workings(chosen: list[Measurement], findings: Findings) -> list[Measurement]:
    """Drops what people put next to their data: copies of a straight part, and a few picked points."""
    by_table: dict[Table, list[Measurement]] = {}
    for found in chosen:
        if found.role in NITROGEN:
            by_table.setdefault(found.series.table, []).append(found)
    if len(by_table) < 2:
        return chosen
    longest = sorted((found for own in by_table.values() for found in own), key=lambda found: -found.count)[
        :12
    ]
    dropped = set()
    for table, own in by_table.items():
        few = all(
            found.count < 8
            and any(
                other.role == found.role
                and other.count > 10 * found.count
                and other.series.table.grid.source == table.grid.source
                for other in longest
            )
            for found in own
        )
        if few or all(_is_excerpt(found, longest) for found in own):
            dropped.add(table)
            text = Text(
                "The table from row {row}, column {column} was left out: "
                "it repeats other rows, or has only a few.",
                row=int(table.rows[0]) + 1,
                column=table.time.position,
            )
            findings.fact(text, table.grid.place)
    return [found for found in chosen if found.series.table not in dropped]


def select(
    source: str, everything: list[Series], settings: Settings, findings: Findings
) -> list[Measurement]:
    named = {role: settings.columns[role] for role in _ROLES if role in settings.columns}
    chosen: list[Measurement] = []
    celsius = settings.temperature
    for role in named or _ROLES:
        if named:
            candidates = _named(source, everything, role, named[role])
        else:
            candidates = [series for series in everything if series.role == role]
        measured = [
            measure(series, role, settings, 20.0 if celsius is None else celsius) for series in candidates
        ]
        usable = _usable(measured, bool(named), findings)
        for found in usable:
            if found.series.role not in (role, None):
                text = Text(
                    "{column} was named as {role}, though its header says: {meaning}.",
                    column=found.name,
                    role=role,
                    meaning=ROLE_NAMES[found.series.role or role],
                )
                findings.warn("column-mismatch", text, Text("Check --column (columns in config.toml)."))
        if role == "temperature" and usable and celsius is None:
            celsius = usable[0].middle
        chosen += usable
    if all(found.role in CONDITIONS for found in chosen):
        empty = [
            series for series in everything if series.role in NITROGEN and series.role in (named or _ROLES)
        ]
        if empty:
            cause = Text(
                "There is no valid value under {names}.", names=quoted(series.name for series in empty)
            )
            remedy = Text(
                "Check the probe and the export. "
                "If the cells hold formulas, open the workbook and save it again."
            )
            raise InputError(source, cause, remedy)
        cause = Text("No column is known to be ammonium, nitrate, nitrite, oxygen or aeration.")
        raise InputError(source, cause, choose_from(everything))
    return _without_workings(chosen, findings)
