"""Picks the series to use: those that the settings name, or else those whose headers are known."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.findings import Findings, quoted, refusal
from sludgerate.ingest.propose.measurements import measure
from sludgerate.ingest.propose.model import Measurement, grouped, series_name
from sludgerate.ingest.propose.named_columns import choose_from, column_flags, known_columns, named_series
from sludgerate.ingest.tables.agreement import is_copy
from sludgerate.ingest.tables.model import ProbeSeries, joined
from sludgerate.ingest.tables.operation import FEWEST_VALUES, plainest
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.labels import is_known_subject
from sludgerate.ingest.vocabulary.roles import CONDITIONS, NITROGEN, OPERATION, ROLE_NAMES
from sludgerate.ingest.vocabulary.units import is_unit, unit_in
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Note
from sludgerate.settings.schema import Role, Settings
from sludgerate.text import Text

_TON = words.pattern("<ton>")


def _with_way_round(fault: Note, role: Role, everything: list[ProbeSeries]) -> Note:
    """An electrode that logged only its signal can be left out, if another one gives nitrogen."""
    others = [known for known in known_columns(everything) if known[0] != role]
    if fault.code != "electrode-signal" or not any(own in NITROGEN for own, _ in others):
        return fault
    advice = Text(
        "Export it in mg/L, or use only the other columns with {flags} (columns in config.toml).",
        flags=column_flags(others, everything),
    )
    return replace(fault, advice=advice)


def _usable(
    candidates: list[Measurement], named: bool, everything: list[ProbeSeries], findings: Findings
) -> list[Measurement]:
    """A faulty nitrogen column stops the reading, unless the file has a sound one as well."""
    sound = [found for found in candidates if found.count and not found.fault]
    for found in candidates:
        series, grid = found.series, found.series.grid
        is_blank = not (named or series.in_rows or series.column.cells.kinds_in(series.rows).any())
        if is_blank or any(other.series.grid is grid for other in sound):
            continue
        is_needed = (named or found.role in NITROGEN) and all(
            other.series.grid.source != grid.source for other in sound
        )
        if found.fault and found.count and is_needed:
            raise refusal(grid.source, _with_way_round(found.fault, found.role, everything))
        text = found.fault.text if found.fault else Text("{column} holds no valid value.", column=found.name)
        text = Text("{places}: {fact}", places=quoted([grid.sheet]), fact=text) if grid.sheet else text
        advice = found.fault.advice if found.fault else None
        findings.warn("column-left-out", Text("{reason} It was left out.", reason=text), advice)
    return sound


def _is_influent(series: ProbeSeries) -> bool:
    """A unit such as "(in mg/L)" names no place, and "raw influent" is a substrate."""
    parts = re.split(r"[()\[\]]", joined(series.column.group, series.heading))
    header = joined(*(part.strip() for part in parts if not is_unit(part)))
    return says(subjects.INFLUENT, header) and not says(subjects.RAW_WATER, header)


def _are_standards(series: ProbeSeries) -> bool:
    """Whether a column is called so, or holds round numbers in order beside an absorbance or a potential."""
    if says(subjects.STANDARDS, joined(series.column.group, series.column.header)):
        return True
    beside = (
        each.header for each in series.table.columns if abs(each.position - series.column.position) == 1
    )
    signals = (
        says(subjects.ABSORBANCE, each) or getattr(unit_in(each), "quantity", "") == "signal"
        for each in beside
    )
    values = series.column.cells.numbers(
        series.rows[series.column.cells.kinds_in(series.rows) == Kind.NUMBER]
    )
    return any(signals) and bool((np.diff(values) > 0).all() and (values % 0.5 == 0).mean() > 0.6)


def _of_role(role: Role, everything: list[ProbeSeries]) -> list[ProbeSeries]:
    """The series of a role, without a table of standards, or the temperature of the air or the logger."""
    found = [each for each in everything if each.role == role]
    if role == "temperature":
        return [each for each in found if not says(subjects.NOT_THE_WATER, each.quantity)]
    if role in OPERATION:
        tables = {each.table for each in everything if each.role and each.role not in CONDITIONS}
        return plainest(role, [own for own in found if own.table in tables or len(own.rows) >= FEWEST_VALUES])
    if role == "no3" and not found:
        return [each for each in everything if says(_TON, each.quantity)]
    return [each for each in found if not (role in NITROGEN and found[1:] and _are_standards(each))] or found


def _in_the_tank(role: Role, everything: list[ProbeSeries], findings: Findings) -> list[ProbeSeries]:
    """The series of a role, without those of the influent if the tank is measured."""
    candidates, inside = _of_role(role, everything), [each for each in everything if not _is_influent(each)]
    tank = [each.name for each in inside if each.role in NITROGEN]
    # Beside "acetate", the influent is the carbon of a batch test.
    if (
        role in ("aeration", "flow", "feed")
        or not tank
        or any(says((subjects.CARBON, subjects.ENDOGENOUS), name) for name in tank)
    ):
        return candidates
    for series in (each for each in candidates if role in NITROGEN and each not in inside):
        name, flags = series_name(series), column_flags([(role, series), *known_columns(inside)], everything)
        text = Text("{column} is named as the influent, and not as the tank. It was left out.", column=name)
        advice = Text("To use it all the same, give {flags} (columns in config.toml).", flags=flags)
        findings.warn("influent-left-out", text, advice)
    return [each for each in candidates if each in inside]


def _check_role(found: Measurement, named: bool, findings: Findings) -> None:
    if found.series.role and found.series.role != found.role:
        text = Text(
            "{column} was named as {role}, though its header says: {meaning}.",
            column=found.name,
            role=found.role,
            meaning=ROLE_NAMES[found.series.role],
        )
    elif not (named or found.series.role):
        text = Text(
            "{column} was taken for total oxidised nitrogen, and not for organic nitrogen.", column=found.name
        )
    else:
        return
    findings.warn("column-mismatch", text, Text("Check --column (columns in config.toml)."))


def _nothing_usable(source: str, everything: list[ProbeSeries], roles: Sequence[Role]) -> InputError:
    if empty := [series for series in everything if series.role in NITROGEN and series.role in roles]:
        cause = Text("There is no valid value under {names}.", names=quoted(series.name for series in empty))
        remedy = Text(
            "Check the probe and the export. If the cells hold formulas, open the workbook and save it again."
        )
        return InputError(source, cause, remedy)
    cause = Text("No column is known to be ammonium, nitrate, nitrite, oxygen or aeration.")
    return InputError(source, cause, choose_from(everything), code="columns")


def select(
    source: str, everything: list[ProbeSeries], settings: Settings, findings: Findings
) -> list[Measurement]:
    """The usable measurements. Once a nitrogen column is named, no other is looked for but solids."""
    given = {
        role: named_series(source, everything, role, settings.columns[role])
        for role in ROLE_NAMES
        if role in settings.columns
    }
    only_named = bool(given.keys() & set(NITROGEN))
    roles = [role for role in ROLE_NAMES if role in (*given, "mlvss", "mlss") or not only_named]
    others = [series for series in everything if not any(series in own for own in given.values())]
    chosen: list[Measurement] = []
    for role in roles:
        measured = [
            measure(series, role, settings)
            for series in given.get(role) or _in_the_tank(role, others, findings)
        ]
        for found in _usable(measured, role in given, everything, findings):
            _check_role(found, role in given, findings)
            chosen.append(found)
    if all(found.role in CONDITIONS for found in chosen):
        raise _nothing_usable(source, everything, roles)
    return chosen


def _is_calculation(found: Measurement, other: Measurement, comes_later: bool) -> bool:
    """Whether `found` only serves to explain or to work on `other`, in another table of its file."""
    own, main = found.series, other.series
    if found.role != other.role or own.table is main.table or own.grid.source != main.grid.source:
        return False
    if found.count < 8 and other.count > 10 * found.count and not is_known_subject(own.grid.sheet):
        return True
    if says(words.EXAMPLE, own.grid.sheet) > says(words.EXAMPLE, main.grid.sheet):
        return found.count < other.count
    if own.grid is main.grid and own.is_derived > main.is_derived:
        return found.count <= other.count
    is_named = all(is_known_subject(joined(each.grid.sheet, each.name)) for each in (own, main))
    may_be_copy = found.count < other.count or (comes_later and not is_named)
    return (
        may_be_copy
        and not (found.of_kind("part") and other.of_kind("part"))
        and is_copy(found.values, other.values)
    )


def without_calculations(chosen: list[Measurement], findings: Findings) -> list[Measurement]:
    """Drops the tables that people put next to their data: copies, fitted lines, a few points, examples."""
    nitrogen = [found for found in chosen if found.role in NITROGEN]
    longest = sorted(nitrogen, key=lambda found: -found.count)[:12]
    for own in grouped(nitrogen, lambda found: found.table):
        table, order = own[0].table, list(dict.fromkeys(found.table for found in nitrogen))
        others = [
            (other, order.index(table) > order.index(other.table)) for other in longest if other in chosen
        ]
        if all(any(_is_calculation(found, *other) for other in others) for found in own):
            chosen = [found for found in chosen if found.table is not table]
            text = Text(
                "The table from row {row}, column {column} was left out: "
                "it is a copy, a calculation or an example, or has only a few rows.",
                row=int(table.rows[0]) + 1,
                column=table.time.position,
            )
            findings.fact(text, table.grid.place)
    return chosen
