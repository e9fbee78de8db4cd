"""The setting `select`: one experiment of a file by its label, or all of them as cycles of one."""

import re
from collections.abc import Iterable
from dataclasses import replace

from sludgerate.errors import InputError
from sludgerate.ingest.findings import quoted, safe_in_a_shell
from sludgerate.ingest.propose.model import LabelledExperiment, Measurement
from sludgerate.ingest.vocabulary.headers import role_of
from sludgerate.ingest.vocabulary.labels import labels_in
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.words import fold
from sludgerate.text import Text

_ALL = "all"
_MOST_SHOWN = 20


def listed(labels: Iterable[str]) -> list[str]:
    """Labels for a message."""
    return quoted(labels, _MOST_SHOWN)


def _fit(wanted: str, label: str) -> int:
    """3 for the label itself, 2 for all of its words and numbers, 1 for some of them."""
    typed, written = (
        re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", fold(each).replace(",", ".")) for each in (wanted, label)
    )
    return (
        3
        if fold(wanted) == fold(label)
        else bool(typed) * ((typed == written) + (set(typed) <= set(written)))
    )


def _choose_one(label: str) -> Text:
    return Text(
        'Choose one with --select "{label}" (select in config.toml), or give --select all if they are '
        "cycles of one test.",
        label=safe_in_a_shell(label),
    )


def several_experiments(source: str, labels: list[str]) -> InputError:
    """The refusal of a caller that can take only one."""
    cause = Text("It holds several experiments: {labels}.", labels=listed(labels))
    return InputError(source, cause, _choose_one(labels[0]), code="several-experiments")


def as_selected(
    experiments: list[LabelledExperiment], used: list[Measurement], wanted: str | None
) -> list[LabelledExperiment]:
    """The experiments, or one without a label where there is one or the user joins them."""
    joins_all = fold(wanted or "") == _ALL and not any(fold(each.name) == _ALL for each in experiments)
    for each in experiments if joins_all else ():
        for found in each.used:
            found.part = f"{each.name} {found.part}".strip()
    return [LabelledExperiment("", used=used)] if joins_all or not experiments else experiments


def series_selected(
    wanted: str | None, experiments: list[LabelledExperiment], used: list[Measurement]
) -> list[Measurement]:
    """The series that `wanted` names, where it is a phase, sheet or duplicate and no label."""
    if not wanted or fold(wanted) == _ALL or any(_fit(wanted, each.name) for each in experiments):
        return []
    fits = {}
    for found in (found for found in used if found.role in NITROGEN):
        labels = (*found.labels.all, *labels_in(found.series.heading, is_header=True))
        texts = [found.series.grid.sheet, *(label.text for label in labels)]
        fits[found] = max(_fit(wanted, text) for text in (*texts, " ".join(texts)))
    if best := max(fits.values(), default=0):
        return [found for found, fit in fits.items() if fit == best]
    return [own for found in used for own in _in_rows_named(wanted, found)]


def _in_rows_named(wanted: str, found: Measurement) -> list[Measurement]:
    """The series in the rows where another column holds `wanted`, with or without its header."""
    series = found.series
    for column in (column for column in found.table.columns if not role_of(column.header)):
        texts = column.cells.texts(series.rows)
        for text in texts if 1 < len(texts) <= _MOST_SHOWN else ():
            if max(_fit(wanted, text), _fit(wanted, f"{column.header} {text}")) > 1:
                kept = column.cells.among(series.rows, [text])
                rows = replace(series, rows=series.rows[kept], label_columns=(*series.label_columns, column))
                return [replace(found, series=rows, values=found.values[kept])]
    return []


def check_selected(source: str, label: str, wanted: str | None) -> None:
    """Raises InputError if there is only one experiment, and `wanted` asks for another."""
    if wanted and fold(wanted) != _ALL and not _fit(wanted, label):
        cause = Text('It holds one experiment, so "{label}" cannot be selected.', label=wanted)
        remedy = Text("Leave out --select (select in config.toml).")
        raise InputError(source, cause, remedy, code="unknown-label")


def selected(
    source: str, experiments: list[LabelledExperiment], wanted: str | None
) -> list[LabelledExperiment]:
    """The experiments to read. Raises InputError where `wanted` does not pick out one."""
    if not wanted or len(experiments) == 1:
        check_selected(source, experiments[0].name, wanted)
        return experiments
    fits = [_fit(wanted, each.name) for each in experiments]
    best = [each for each, fit in zip(experiments, fits, strict=True) if fit == max(fits)]
    if len(best) > 1:
        labels = listed(each.name for each in experiments)
        cause = Text(
            '"{label}" does not pick out one of its experiments: {labels}.', label=wanted, labels=labels
        )
        raise InputError(source, cause, _choose_one(best[0].name), code="unknown-label")
    return best
