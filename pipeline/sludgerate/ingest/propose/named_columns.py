"""Columns that the user names: finding them, and advice on how to name them."""

from collections.abc import Iterable
from typing import get_args

from sludgerate.errors import InputError
from sludgerate.ingest.findings import quoted, safe_in_a_shell
from sludgerate.ingest.tables.model import ProbeSeries
from sludgerate.ingest.vocabulary import subjects
from sludgerate.ingest.vocabulary.headers import likeness
from sludgerate.ingest.vocabulary.labels import labels_in, words_of
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.units import unit_in
from sludgerate.ingest.vocabulary.words import COUNTER, says
from sludgerate.settings.schema import Role
from sludgerate.text import Text


def named_series(
    source: str, everything: list[ProbeSeries], role: Role, wanted: int | str
) -> list[ProbeSeries]:
    """The series that a position, or the best fitting name, stands for. Raises InputError for none."""
    if isinstance(wanted, str):

        def fit(series: ProbeSeries) -> tuple[int, int]:
            names = (series.column.header, series.heading, series.label, series.name)
            placed = f"{series.grid.place} {series.column.group} {series.label}"
            return max(likeness(wanted, name) for name in names), likeness(wanted, placed)

        best = max((fit(series) for series in everything), default=(0, 0))
        level = 0 if best[0] else 1
        found = [series for series in everything if any(best) and fit(series)[level] == best[level]]
        if not found and wanted.strip().isdecimal():
            return named_series(source, everything, role, int(wanted))
    else:
        found = [series for series in everything if series.column.position == wanted]
    # One name may cover several measurements: a column of a long table, or a probe.
    found = [series for series in found if series.role == role] or [
        series for series in found if not (series.in_rows and series.role and len(found) > 1)
    ]
    if not found:
        cause = Text('It has no column of values "{name}" for {role}.', name=str(wanted), role=role)
        raise InputError(source, cause, choose_from(everything), code="columns")
    return found


def column_flags(chosen: Iterable[tuple[Role, ProbeSeries]], everything: list[ProbeSeries]) -> str:
    """The --column flags for the first series of each role. Only named columns are used, so all are there."""
    flags: dict[Role, str] = {}
    for role, series in chosen:
        position = series.column.position
        name = safe_in_a_shell(series.heading)
        beside = [other for other in everything if other.table is series.table]
        namesakes = [
            other for other in beside if likeness(name, other.heading) >= likeness(name, series.heading)
        ]
        in_cycles = words_of(labels_in(series.name, is_header=True), "part")
        by_position = len({other.column.position for other in namesakes}) > 1 and not in_cycles
        flags.setdefault(
            role, f'--column {role}="{name}"' if name and not by_position else f"--column {role}={position}"
        )
    return " ".join(flags[role] for role in get_args(Role) if role in flags)


def known_columns(everything: list[ProbeSeries]) -> list[tuple[Role, ProbeSeries]]:
    """The series to name beside another, so that naming it loses none of them. Plain values come first."""

    def quantity(series: ProbeSeries) -> str:
        return unit.quantity if (unit := unit_in(series.quantity)) else ""

    return [
        (series.role, series)
        for series in sorted(everything, key=lambda each: (each.is_derived, quantity(each) == "percent"))
        if series.role
        and quantity(series) != "signal"
        and not (series.role == "temperature" and says(subjects.NOT_THE_WATER, series.quantity))
    ]


def _may_be_nitrogen(series: ProbeSeries) -> bool:
    unit = unit_in(series.quantity)
    is_other = says(COUNTER, series.heading) or says(subjects.ABSORBANCE, series.quantity)
    return not is_other and (not unit or unit.quantity in ("mass", "molar"))


def choose_from(everything: list[ProbeSeries]) -> Text:
    """The remedy for columns that are not known, with an example that keeps those that are."""
    known = known_columns(everything)
    unknown = [series for series in everything if not series.role and _may_be_nitrogen(series)]
    if not any(role in NITROGEN for role, _ in known):
        if not unknown:
            names = quoted((series.name for series in everything), 20)
            return Text("Export ammonium or nitrate too. The columns are: {names}.", names=names)
        roles: tuple[Role, ...] = ("nh4", "no3") if len(unknown) > 1 else ("no3",)
        known = [*zip(roles, unknown, strict=False), *known]
    columns = (
        f"{series.column.position}: {series.name}" if series.name else str(series.column.position)
        for series in everything
    )
    return Text(
        "Name each column to use, as in {flags} (columns in config.toml). They are: {names}.",
        flags=column_flags(known, everything),
        names=quoted(columns, 20),
    )
