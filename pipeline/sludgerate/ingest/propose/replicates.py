"""Columns that are one measurement: duplicate analyses and their mean, or a column for each phase."""

import re
from dataclasses import replace

import numpy as np

from sludgerate.ingest.follow.values import mean_of
from sludgerate.ingest.propose.model import Measurement, grouped
from sludgerate.ingest.tables.agreement import are_duplicates, is_mean_of
from sludgerate.ingest.vocabulary import subjects
from sludgerate.ingest.vocabulary.labels import labels_in, words_of
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Note
from sludgerate.text import Text

COUNTED = re.compile(r"(?P<name>.*?)(?:[ _#-]+(?P<letter>[^\W\d])|[ _#-]*(?P<digit>\d))")  # Cu a, Control 2
_ORDINAL = re.compile(r"\d(\.|[^\W\d]{1,2}) ")  # 1st analysis, 2η μέτρηση


def _in_the_same_rows(used: list[Measurement]) -> list[list[Measurement]]:
    groups = grouped(
        used, lambda found: (found.table, found.role, found.series.rows[0], len(found.series.rows))
    )
    return [group for group in groups if len(group) > 1]


def _are_replicates(parts: list[Measurement], mean: Measurement) -> bool:
    """Whether the columns that a mean is of are analyses of one sample, and no cycles or treatments."""
    own, *others = (labels_in(found.series.name, is_header=True) for found in (mean, *parts))
    labels = [label for each in others for label in each]
    if any(says(subjects.CYCLE_PROPER, label.text) for label in labels):
        return False
    if len({words_of(each, "name") for each in others}) == 1:
        return True
    names = [label.text for label in labels if label.kind == "name"]
    are_counted = all(COUNTED.fullmatch(name) or _ORDINAL.match(name) for name in names)
    return are_counted and (bool(words_of(own, "name")) or are_duplicates([part.values for part in parts]))


def with_stated_means(used: list[Measurement]) -> list[Measurement]:
    """A mean stands for the duplicates beside it. That of cycles or treatments is dropped instead."""
    dropped: set[Measurement] = set()
    for group in _in_the_same_rows([found for found in used if found.role in NITROGEN]):
        says_mean = {found: says(subjects.MEAN, found.series.heading) for found in group}
        before: list[Measurement] = []
        for found in group[::-1] if says_mean[group[0]] > says_mean[group[-1]] else group:
            # "NO3-N" after "NO3-N 1" and "NO3-N 2" may be their mean too.
            may_be = says_mean[found] or not (
                labels_in(found.series.name, is_header=True) or found.series.is_derived
            )
            choices = (before[at:] for at in range(len(before) - 1) if may_be)
            parts = next(
                (each for each in choices if is_mean_of(found.values, [part.values for part in each])), []
            )
            if (
                parts
                and _are_replicates(parts, found)
                and (says_mean[found] or found.series.name != parts[0].series.name)
            ):
                dropped, before = dropped | set(parts), []
            elif parts and says_mean[found]:
                dropped.add(found)
            else:
                before.append(found)
    return [found for found in used if found not in dropped]


def _are_one(group: list[Measurement]) -> bool:
    """Whether columns of one name agree, or take turns as those do that people make for a chart."""
    values = [found.values for found in group]
    parts = [found.of_kind("part") for found in group]
    if len({(found.entry.unit, found.entry.factor, found.series.is_derived) for found in group}) > 1:
        return False
    if len(set(map(words_of, parts))) == 1:
        return group[0].role == "mlvss" or (group[0].role in NITROGEN and are_duplicates(values))
    are_phases = not any(label.number for own in parts for label in own)
    return are_phases and (np.isfinite(values).sum(axis=0) > 1).mean() < 0.1


def _averaged(group: list[Measurement]) -> Measurement:
    first = group[0]
    valid = {line: texts for found in group for line, texts in found.entry.valid.items()}
    entry = first.entry.model_copy(update={"at": tuple(found.entry.at[0] for found in group), "valid": valid})
    shared = set.intersection(*(set(found.labels.all) for found in group))
    labels = first.labels.changed(lambda label: [label] * (label in shared or label.kind == "name"))
    mean = replace(first, entry=entry, values=mean_of([found.values for found in group]), labels=labels)
    is_said = any(says((subjects.MEAN, subjects.SPREAD), column.header) for column in first.table.columns)
    if (
        first.role in NITROGEN
        and not is_said
        and len({words_of(found.of_kind("part")) for found in group}) == 1
    ):
        text = Text(
            "{columns} agree as duplicates do, and were averaged.", columns=[each.name for each in group]
        )
        advice = Text("If they are different reactors, give each a name in its header.")
        mean.notes.append(Note("duplicates-averaged", text, advice))
    return mean


def with_columns_averaged(used: list[Measurement]) -> list[Measurement]:
    """Columns of one name are averaged only if those of every nitrogen species in their table allow it."""
    for named in grouped(used, lambda found: (found.table, words_of(found.of_kind("name")))):
        groups = _in_the_same_rows(named)
        is_one_reactor = all(_are_one(group) for group in groups if group[0].role in NITROGEN)
        for group in filter(_are_one, groups if is_one_reactor else ()):
            used = [
                _averaged(group) if found is group[0] else found for found in used if found not in group[1:]
            ]
    return used
