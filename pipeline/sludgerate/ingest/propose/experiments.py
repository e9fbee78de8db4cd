"""Splits the measurements of a file into experiments, by the labels in which they differ."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sludgerate.ingest.findings import Findings, shortened
from sludgerate.ingest.follow.stated import differ_widely
from sludgerate.ingest.propose.experiment_choice import listed
from sludgerate.ingest.propose.model import UNLABELLED, LabelledExperiment, Measurement, grouped
from sludgerate.ingest.propose.replicates import COUNTED
from sludgerate.ingest.tables.agreement import are_phases
from sludgerate.ingest.tables.model import DataTable
from sludgerate.ingest.time.numeric_time import typical_step
from sludgerate.ingest.time.samples import repeats
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.labels import Label, labels_in, words_of
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.words import fold, says
from sludgerate.settings.numbers import readings
from sludgerate.text import Text

_RUNS_ON_STEPS = 10  # a record that goes on within so many sampling intervals is the same record
_LONGEST_ADDITION = 30  # characters; a longer label joins a name only where it is needed

_Marks = dict[Measurement, list[Label]]  # the labels that may set each series apart


def _counted_replicates(labels: set[Label]) -> dict[Label, tuple[Label, ...]]:
    """For "Control 1", "Control 2", "Cu 1" and "Cu 2": each as a name and the number of a replicate.

    Without a control, which has no dose, only letters count replicates.
    """
    matches = {label: match for label in labels if (match := COUNTED.fullmatch(label.text))}
    stems = grouped(matches.values(), lambda match: match["name"])
    counters = {frozenset(match["letter"] or match["digit"] for match in own) for own in stems}
    names, first = [own[0]["name"] for own in stems], next(iter(counters), frozenset(""))
    is_place = any(says((words.VESSEL, subjects.PLANT), name) or len(name) < 2 for name in names)
    is_regular = len(stems) > 1 and len(counters) == 1 and len(first) > 1
    if is_place or not is_regular or not (says(subjects.CONTROL, " ".join(names)) or min(first).isalpha()):
        return {}
    return {
        label: (
            *(replace(name, subject=label.subject, cell=label.cell) for name in labels_in(match["name"])),
            *labels_in(f"replicate {match['letter'] or match['digit']}"),
        )
        for label, match in matches.items()
    }


def name_parts(used: list[Measurement]) -> None:
    """Gives each series the name of its cycle, replicate or phase, where the file sets those apart."""
    nitrogen = [found for found in used if found.role in NITROGEN]
    is_dated = any(
        found.times.timing == "dated" for found in used
    )  # replicates then cannot follow one another
    counted = (
        {}
        if is_dated
        else _counted_replicates({label for found in nitrogen for label in found.of_kind("name")})
    )
    for own in grouped(used, lambda found: found.table):
        # "Nitrification" over ammonium and "Denitrification" over nitrate are not two parts.
        in_parts = len({found.role for found in own}) < len(own)
        for found in own:
            found.labels = found.labels.changed(lambda label: counted.get(label, (label,)))
            parts = (found if in_parts else own[0]).of_kind("part")
            is_one_phase = sum(not label.number for label in parts) == 1
            found.part = " ".join(
                dict.fromkeys(label.text for label in parts if label.number or is_one_phase)
            )
    for found in used if len({fold(found.part) for found in nitrogen}) == 1 else ():
        found.part = ""


def _are_cycles(peers: list[Measurement], proper: bool) -> bool:
    """Whether the names of cycles or phases alone tell these series apart.

    With `proper`, "Run 1" and "Run 2" do not count: people call different tests so too.
    """
    parts = [
        [
            part
            for part in peer.of_kind("part")
            if not (proper and part.number) or says(subjects.CYCLE_PROPER, part.text)
        ]
        for peer in peers
    ]
    return all(parts) and len(set(map(words_of, parts))) == len(peers)


def _names(peers: list[Measurement]) -> _Marks:
    """The names of each series. Another wording of a header is none."""
    marks = {}
    for group in grouped(peers, lambda peer: peer.series.grid):
        headers_differ = len({words_of(peer.labels.header) for peer in group}) > 1
        for peer in group:
            header = [label for label in peer.labels.header if label.is_known or headers_differ]
            marks[peer] = [
                label for label in replace(peer.labels, header=tuple(header)).all if label.kind == "name"
            ]
    return marks


def _without_remarks(marks: _Marks) -> _Marks:
    """What a title says of a cycle is a remark, unless it names a reactor, a treatment or another carbon."""
    carbons = {
        match[0]
        for own in marks.values()
        for name in own
        if (match := subjects.CARBON.search(fold(name.text)))
    }

    def is_remark(name: Label) -> bool:
        return not name.is_known or (says(subjects.CARBON, name.text) and len(carbons) < 2)

    return {
        peer: [name for name in own if name in peer.labels.rows or not is_remark(name)]
        for peer, own in marks.items()
    }


def warn_of_named_cycles(used: list[Measurement], findings: Findings) -> None:
    """Cycles that each have a name of their own may be separate experiments."""
    peers = max(
        grouped((each for each in used if each.role in NITROGEN), lambda each: each.role), key=len, default=[]
    )
    marks = _names(peers).values() if len(peers) > 1 and _are_cycles(peers, proper=True) else [[]]
    common = frozenset.intersection(*map(words_of, marks))
    own = [", ".join(name.text for name in names if name.words - common) for names in marks]
    if all(own) and len(set(own)) == len(own):
        text = Text("{names} were taken for remarks on the cycles of one experiment.", names=listed(own))
        findings.warn(
            "cycles-joined",
            text,
            Text("If they are separate experiments, do not call them cycles or phases."),
        )


def _add_weak_labels(group: list[Measurement], marks: _Marks) -> None:
    """Among series of one name that are not called cycles, a date, a reading or a bare number may decide."""
    readings = [label for peer in group for label in peer.of_kind("reading")]
    by_unit = grouped(readings, lambda label: min(label.words)[-1])
    decides = {
        "reading": any(differ_widely([label.number or 0 for label in own]) for own in by_unit),
        "date": all(peer.times.timing != "dated" for peer in group),
    }
    for kind in ("reading", "date"):
        for peer in group if decides[kind] and all(peer.of_kind(kind) for peer in group) else ():
            marks[peer] += peer.of_kind(kind)
    for alike in grouped(group, lambda peer: words_of(marks[peer])):
        spans = sorted((int(peer.series.rows[0]), int(peer.series.rows[-1])) for peer in alike)
        overlap = len({peer.table for peer in alike}) == 1 and any(
            after[0] <= before[1] for before, after in pairwise(spans)
        )
        for peer in (
            alike if overlap or not _count_cycles([peer.of_kind("counter") for peer in alike]) else ()
        ):
            marks[peer] += peer.of_kind("counter")


def _count_cycles(counters: list[list[Label]]) -> bool:
    """1, 2, 3 and A, B, C may count cycles. 0, 5, 10 and 2025, 2026 do not."""
    numbers = sorted({found[0] for own in counters if own and (found := readings(own[0].text))})
    return len(numbers) < 2 or (0 < numbers[0] < 100 and not (np.diff(numbers) != 1).any())


def _runs_on(groups: list[list[Measurement]]) -> bool:
    """Whether each group takes up the time where another left off, as the sheets of two months do."""
    if len({peer.times.timing for group in groups for peer in group}) > 1:
        return False
    records = [np.concatenate([peer.samples for peer in group], axis=1) for group in groups]
    for before, after in pairwise(sorted(records, key=lambda record: record[0].min())):
        pause = after[0].min() - before[0].max()
        is_repeated = np.isin(after[0], before[0]).any() and repeats(*after, *before)
        if pause > _RUNS_ON_STEPS * typical_step(before[0]) or (pause < 0 and not is_repeated):
            return False
    return True


def _experiments_of(peers: list[Measurement]) -> list[LabelledExperiment]:
    """The experiments that the series of one measurement in one file make; none if they are one."""
    marks = _without_remarks(_names(peers)) if _are_cycles(peers, proper=True) else _names(peers)
    for group in grouped(peers, lambda peer: words_of(marks[peer])):
        if len(group) > 1 and not _are_cycles(group, proper=False):
            _add_weak_labels(group, marks)
    common = frozenset.intersection(*map(words_of, marks.values()))
    groups, found = grouped(peers, lambda peer: words_of(marks[peer])), []
    for group in groups:
        key = words_of(marks[group[0]]) - common
        own = [label for label in marks[group[0]] if label.words & key]
        shared = [label for label in marks[group[0]] if label.words and label not in own]
        counters = [label for label in group[0].labels.header if label.kind == "counter"]
        found.append(LabelledExperiment("", key, own or shared[-1:] or counters[:1], group, shared))
    is_known = any(label.is_known for each in found for label in each.labels if each.key)
    return [] if len(groups) < 2 or (not is_known and _runs_on(groups)) else found


def _are_phases_of_one(experiments: list[LabelledExperiment]) -> bool:
    """Whether what seem experiments, such as "Aeration" and "Mixing", are the rise and fall of one record."""
    peers = [found for each in experiments for found in each.used]
    are_places = any(label.is_known for each in experiments for label in each.labels if each.key)
    follow = len({found.table for found in peers}) == len(peers) and all(
        each.times.timing != "dated" for each in peers
    )
    return follow and not are_places and are_phases([found.samples[1] for found in peers])


def homes_of(found: Measurement, experiments: list[LabelledExperiment]) -> list[LabelledExperiment]:
    """The experiments that a series may belong to. One temperature may serve several reactors."""
    said = words_of(found.labels.all)
    own = said & frozenset().union(*(each.key for each in experiments))
    exact = [each for each in experiments if each.key == own and (own or found.role in NITROGEN)]
    within = sorted(
        (each for each in experiments if each.key and each.key <= said), key=lambda each: len(each.key)
    )
    homes = exact or [each for each in experiments if own <= each.key] or within[-1:]
    on_its_sheet = [
        each for each in homes if any(other.series.grid is found.series.grid for other in each.used)
    ]
    return [each for each in homes if each.uses(found.table)] or on_its_sheet or homes


def _name(experiment: LabelledExperiment, experiments: list[LabelledExperiment]) -> str:
    """The labels that tell it from the others, and any short one that names its treatment."""
    shown: list[Label] = []
    others = [other for other in experiments if other is not experiment]
    for label in experiment.labels:
        alike = [other for other in others if label.words & experiment.key <= other.key]
        adds = label.is_known and len(label.text) <= _LONGEST_ADDITION and not label.words <= words_of(shown)
        if len(alike) < len(others) or adds or not experiment.key:
            shown, others = [*(each for each in shown if not each.words < label.words), label], alike
    grid = experiment.used[0].series.grid
    sheet = grid.sheet * any(other.used[0].series.grid is not grid for other in experiments)
    name = shortened(", ".join(label.text for label in shown) or sheet or UNLABELLED)
    is_taken = any(other.name.casefold() == name.casefold() for other in experiments)
    return f"{name} ({experiments.index(experiment) + 1})" if is_taken else name


def _splits(used: list[Measurement]) -> Iterator[list[LabelledExperiment]]:
    """The experiments that each nitrogen species of each file shows, if several of its series vary."""
    nitrogen = (each for each in used if each.role in NITROGEN)
    for peers in grouped(nitrogen, lambda found: (found.series.grid.source, found.role)):
        sampled = [each for each in peers if len(peers) > 1 and len(each.samples[0]) > 1]
        varying = [each for each in sampled if each.series.label_columns or np.ptp(each.samples[1])]
        if len(varying) > 1:
            yield _experiments_of(varying)


def _by_nitrogen(used: list[Measurement]) -> list[LabelledExperiment]:
    """The experiments that the nitrogen species with the most of them shows, and any that it lacks."""
    splits = sorted(_splits(used), key=len, reverse=True) or [[]]
    if any(len(split) == len(splits[0]) and _are_phases_of_one(split) for split in splits):
        for found in used:
            found.part = ", ".join(label.text for label in found.of_kind("name"))
        return []
    experiments = splits[0]
    for other in (each for split in splits[1:] for each in split):
        said = words_of(other.used[0].labels.all)
        if not any(each.key <= said if each.key else not other.key for each in experiments):
            experiments.append(other)
    return experiments


def split_experiments(used: list[Measurement], tables: list[DataTable]) -> list[LabelledExperiment]:
    """The experiments in file order; an empty list where the measurements are of one.

    A nitrogen series whose labels fit several experiments is in none.
    """
    experiments = _by_nitrogen(used)
    placed = {found for each in experiments for found in each.used}
    for found, homes in [(found, homes_of(found, experiments)) for found in used if found not in placed]:
        for home in homes if len(homes) == 1 or found.role not in NITROGEN else ():
            home.used.append(found)
    experiments.sort(
        key=lambda each: (tables.index((own := each.used[0].series).table), own.rows[0], own.column.position)
    )
    for each in experiments:
        each.name = _name(each, experiments)
    for each in experiments:
        each.used.sort(key=used.index)
    return experiments
