"""What passes between the steps of a proposal: measurements, and the experiments that they make."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from sludgerate.ingest.findings import column_name
from sludgerate.ingest.tables.model import DataTable, ProbeSeries
from sludgerate.ingest.tables.titles import SeriesLabels
from sludgerate.ingest.time.formats import Times
from sludgerate.ingest.vocabulary.labels import Label, LabelKind
from sludgerate.model import Floats, Note
from sludgerate.settings.layout import Series, Time
from sludgerate.settings.schema import Role
from sludgerate.text import Text

UNLABELLED = "unlabelled"  # the name of the one experiment that has no label, beside others that have


Member = TypeVar("Member")


def grouped(members: Iterable[Member], by: Callable[[Member], Hashable]) -> list[list[Member]]:
    """The members in groups of equal key, in the order of their first appearance."""
    groups: dict[Hashable, list[Member]] = {}
    for member in members:
        groups.setdefault(by(member), []).append(member)
    return list(groups.values())


def series_name(series: ProbeSeries) -> Text:
    """A series as messages name it: its header and its position."""
    return column_name(series.name, series.column.position)


@dataclass(eq=False)
class Measurement:
    """A series that may be used: how a layout would read it, and the values that this gives."""

    series: ProbeSeries
    role: Role
    entry: Series
    values: Floats  # one for each row of the series; NaN where missing
    notes: list[Note] = field(default_factory=list)
    fault: Note | None = None  # why it cannot be used, and the remedy
    labels: SeriesLabels = field(default_factory=SeriesLabels)
    part: str = ""  # the name of its cycle or phase
    # Time is read only for the tables that are still wanted once copies have been left out.
    time: Time = field(init=False)
    times: Times = field(init=False)

    @property
    def table(self) -> DataTable:
        return self.series.table

    @property
    def name(self) -> Text:
        return series_name(self.series)

    @cached_property
    def count(self) -> int:
        return int(np.isfinite(self.values).sum())

    @cached_property
    def samples(self) -> tuple[Floats, Floats]:
        """Its seconds and values, in order of time and without gaps."""
        seconds = self.times.seconds[self.table.rows.searchsorted(self.series.rows)]
        known = np.flatnonzero(np.isfinite(seconds + self.values))
        known = known[np.argsort(seconds[known], kind="stable")]
        return seconds[known], self.values[known]

    def changed(self, **fields: Any) -> "Measurement":
        """A copy that keeps its time."""
        copy = replace(self, **fields)
        copy.time, copy.times = self.time, self.times
        return copy

    def of_kind(self, *kinds: LabelKind) -> list[Label]:
        return [label for label in self.labels.all if label.kind in kinds]


@dataclass(eq=False)
class LabelledExperiment:
    """The measurements under one label."""

    name: str
    key: frozenset[str] = frozenset()  # the words that only it, or it with some others, has
    labels: list[Label] = field(default_factory=list)  # those that hold these words
    used: list[Measurement] = field(default_factory=list)
    shared: list[Label] = field(default_factory=list)  # those that all experiments of the file have

    def uses(self, table: DataTable) -> bool:
        return any(found.table is table for found in self.used)
