"""Duplicate channels: two series that give the same measurement for the same time."""

import re

import numpy as np

from sludgerate.ingest.findings import Findings, refusal, safe_in_a_shell
from sludgerate.ingest.follow.values import ion_share
from sludgerate.ingest.propose.model import Measurement, grouped
from sludgerate.ingest.propose.named_columns import column_flags
from sludgerate.ingest.time.dates import DAY, HOUR, at_night
from sludgerate.ingest.time.samples import repeats
from sludgerate.ingest.vocabulary import subjects
from sludgerate.ingest.vocabulary.labels import Label, labels_in, words_of
from sludgerate.ingest.vocabulary.roles import CONDITIONS, NITROGEN, ROLE_NAMES
from sludgerate.ingest.vocabulary.words import says
from sludgerate.model import Note
from sludgerate.settings.schema import Role, Settings
from sludgerate.text import Text

# Two probes in one tank read this close: in °C, which moves a rate at 20 °C by a tenth, in pH and in g/L.
_SAME_CONDITION: dict[Role, float] = {"temperature": 1.5, "ph": 0.5, "mlvss": 0.1, "mlss": 0.1}
_NUMBERED_WORD = re.compile(r"(?!probe|sensor)([^\W\d]+)(\d+)")


def _simultaneous(one: Measurement, other: Measurement) -> bool:
    first, second = one.samples[0], other.samples[0]
    start, end = max(first[0], second[0]), min(first[-1], second[-1])
    if start >= end:
        return one.series.rows is other.series.rows and 1 in (one.count, other.count)
    rows, timing = (one.series.rows, other.series.rows), one.times.timing
    one_after_another = rows[0][-1] < rows[1][0] or rows[1][-1] < rows[0][0]
    if one.table is other.table and not (one_after_another and one.series.label_columns):
        return one.part == other.part or timing == "dated"
    if timing == other.times.timing == "dated":
        return _on_the_same_dates(one, other, start, end)
    # Cycles have names, or times of day of their own. A stopwatch starts each at zero.
    is_unnamed = one.series.grid is other.series.grid and not (one.part or other.part)
    return (
        is_unnamed
        and timing == "clock"
        and (start > HOUR or end > DAY - HOUR)
        and np.array_equal(first, second)
    )


def _on_the_same_dates(one: Measurement, other: Measurement, start: float, end: float) -> bool:
    first, second = one.samples[0], other.samples[0]
    if end - start < HOUR < abs(first[0] - second[0]) and at_night(start) and at_night(end):
        return False  # one download ends and the next begins in the hour that autumn repeats
    if one.role in CONDITIONS and end - start > 0.9 * np.ptp(first):
        return True  # one of them is enough, whether or not they agree
    shared = min(int(((each >= start) & (each <= end)).sum()) for each in (first, second))
    return shared > 1 and not repeats(*one.samples, *other.samples)


def _names(found: Measurement) -> list[Label]:
    own = (*found.labels.sheet, *labels_in(found.series.name, is_header=True))
    return [label for label in own if label.kind == "name"]


def _is_lesser(found: Measurement, kept: Measurement) -> bool:
    """Whether a series is calculated where the other is measured, or has under a quarter of its samples."""
    spacing = [np.ptp(each.samples[0]) / each.count for each in (found, kept)]
    return bool(found.series.is_derived > kept.series.is_derived or spacing[0] > 4 * spacing[1])


def _is_second_form(found: Measurement, kept: Measurement) -> bool:
    """Whether a series is a fitted line, a few laboratory values or a copy, and not another reactor."""
    seconds, values = found.samples
    if len(values) == 1 or (says(subjects.INITIAL, found.series.heading) and not np.ptp(values)):
        return True
    own, others = _names(found), words_of(_names(kept))
    new = [label for label in own if label.words - others]
    is_named = new and (others - words_of(own) or any(label.is_known for label in new))
    if is_named or (found.series.label_columns and found.series.column is kept.series.column):
        return False
    shares = [1, ion_share(found.role, "")] if found.entry.assumed else [1]
    copies = (np.isclose(values * share, np.interp(seconds, *kept.samples), 0.005, 0.02) for share in shares)
    is_in_one_file = found.series.grid.source == kept.series.grid.source
    return _is_lesser(found, kept) or (is_in_one_file and any(same.mean() > 0.95 for same in copies))


def _agrees(found: Measurement, kept: Measurement) -> bool:
    """Whether a second probe of oxygen, air or a condition adds nothing to `kept`."""
    values, other = found.samples[1], np.interp(found.samples[0], *kept.samples)
    if found.role in _SAME_CONDITION:
        return bool(abs(np.median(values - other)) <= _SAME_CONDITION[found.role])
    return bool(not np.ptp(values) or (np.ptp(other) and np.corrcoef(other, values)[0, 1] > 0.9))


def _nearness(found: Measurement, nitrogen: list[Measurement]) -> tuple[bool, ...]:
    """How surely a series is of the nitrogen probes' tank: "t1_airflow" more than "total_airflow"."""
    own, probes = words_of(_names(found)), words_of(label for each in nitrogen for label in _names(each))
    return (
        bool(own) and own <= probes,
        not says(subjects.TOTAL, found.series.heading),
        found.role == "temperature" and says(subjects.WATER, found.series.quantity),
        any(each.table is found.table for each in nitrogen),
    )


def _best_first(group: list[Measurement], nitrogen: list[Measurement]) -> list[Measurement]:
    def drawbacks(found: Measurement) -> tuple[bool, ...]:
        is_flat = not np.ptp(found.samples[1]) and found.role not in CONDITIONS
        far = (not near for near in _nearness(found, nitrogen) if found.role not in NITROGEN)
        return found.count < most / 4, is_flat, *far, found.series.is_derived, found.entry.assumed

    most = max(found.count for found in group)
    return sorted((found for found in group if len(found.samples[0])), key=drawbacks) if group[1:] else group


def without_second_forms(used: list[Measurement]) -> list[Measurement]:
    """The measurements, without nitrogen that only repeats or explains another series."""
    kept = [found for found in used if found.role not in NITROGEN]
    for group in grouped((found for found in used if found.role in NITROGEN), lambda found: found.role):
        start = len(kept)
        for found in _best_first(group, []):
            if not any(
                _simultaneous(found, other) and _is_second_form(found, other) for other in kept[start:]
            ):
                kept.append(found)
    return [found for found in used if found in kept]


def _two_probes(duplicates: list[Measurement], chosen: list[Measurement]) -> Note:
    duplicates = sorted(duplicates, key=lambda found: found.series.column.position)
    role, grids = duplicates[0].role, list(dict.fromkeys(found.series.grid for found in duplicates))
    names = [
        Text("{column} in {place}", column=found.name, place=str(found.series.grid.place))
        if grids[1:]
        else found.name
        for found in duplicates[:8]
    ]
    cause = Text(
        "{role} is given more than once for the same time: {columns}.", role=ROLE_NAMES[role], columns=names
    )
    if len({grid.source for grid in grids}) > 1:
        return Note("two-files", cause, Text("Analyse these files separately, or keep one of them."))
    if grids[1:]:
        sheet = f'"{safe_in_a_shell(grids[0].sheet)}"'
        return Note(
            "sheet", cause, Text("Choose one with --sheet {sheet} (sheet in config.toml).", sheet=sheet)
        )
    if len({(found.series.heading, found.series.column.position) for found in duplicates}) < len(duplicates):
        return Note("two-probes", cause, Text("Put each probe or reactor in a file of its own."))
    # Naming nitrogen turns the search for other columns off. Naming another column does not.
    wanted = [
        duplicates[0],
        *sorted(chosen if role in NITROGEN else (), key=lambda found: found.entry.assumed),
    ]
    flags = column_flags(((found.role, found.series) for found in wanted), [found.series for found in chosen])
    return Note("columns", cause, Text("Choose one, as in {flags} (columns in config.toml).", flags=flags))


def _one_at_a_time(
    group: list[Measurement], chosen: list[Measurement], findings: Findings
) -> list[Measurement]:
    nitrogen = [found for found in chosen if found.role in NITROGEN]

    def gives_way(found: Measurement, other: Measurement) -> bool:
        is_further = _nearness(found, nitrogen) < _nearness(other, nitrogen)
        return found not in nitrogen and (is_further or _is_lesser(found, other) or _agrees(found, other))

    kept: list[Measurement] = []
    for found in (ranked := _best_first(group, nitrogen)):
        rivals = [other for other in kept if _simultaneous(found, other)]
        if not all(gives_way(found, other) for other in rivals):
            doubt = _two_probes(
                [each for each in ranked if each in rivals or _simultaneous(each, rivals[0])], chosen
            )
            if found in nitrogen:
                raise refusal(found.series.grid.source, doubt)
            findings.warn(
                "column-left-out", Text("{reason} None of them was used.", reason=doubt.text), doubt.advice
            )
            return []
        kept += [found] * (not rivals)
    return kept


def _in_another_tank(found: Measurement, chosen: list[Measurement]) -> bool:
    """Whether a name has another number than that of the nitrogen probes: "t2_do" beside "t1_no3"."""

    def numbered(each: Measurement) -> set[tuple[str, ...]]:
        return {
            match.groups() for word in words_of(_names(each)) if (match := _NUMBERED_WORD.fullmatch(word))
        }

    own, probes = numbered(found), set().union(*(numbered(each) for each in chosen if each.role in NITROGEN))
    return not own & probes and bool({stem for stem, _ in own} & {stem for stem, _ in probes})


def without_duplicates(
    chosen: list[Measurement], settings: Settings, findings: Findings
) -> list[Measurement]:
    """One series at a time for each role. Raises InputError for two nitrogen probes that both count."""
    unnamed = {"do", "aeration", "mlss"} - settings.columns.keys()
    here = [found for found in chosen if not (found.role in unnamed and _in_another_tank(found, chosen))]
    kept = {
        found
        for group in grouped(here, lambda found: found.role)
        for found in _one_at_a_time(group, chosen, findings)
    }
    return [found for found in chosen if found in kept]
