"""Finds the columns whose cells say which experiment or cycle a row belongs to.

A column is a label only where time starts again, repeats or breaks off with it, or where reactors are
read in a fixed turn. One that changes along one record, such as the tank that is being fed, is not.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sludgerate.ingest.files.cell_kinds import Kind
from sludgerate.ingest.files.cells import Cells, pick
from sludgerate.ingest.follow.stated import differ_widely
from sludgerate.ingest.tables.agreement import are_phases
from sludgerate.ingest.tables.model import Column, DataTable
from sludgerate.ingest.tables.time_steps import TimeSteps, rough_times, time_steps
from sludgerate.ingest.time.formats import TIME_IN_NAME, half_of_day
from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.headers import role_of
from sludgerate.ingest.vocabulary.labels import cell_labels, is_known_subject
from sludgerate.ingest.vocabulary.units import is_unit, time_unit_in
from sludgerate.ingest.vocabulary.words import fold, says
from sludgerate.model import Floats, Ints, Mask

_MOST_LABELS = 200
_FEWEST_ROWS = 3  # under one label
# Shares of a column's changes. Two reactors in alternate rows change half of the time at a repeated time.
_AT_RESTARTS, _AT_REPEATS = 0.8, 0.3
_MOST_SAMPLES = 2000  # with names of their own
_SAMPLE_NUMBER = re.compile(rf"[-_ .]*(t=?)?(?:{TIME_IN_NAME.pattern})|([-_ .]+t?)?\d+$", re.IGNORECASE)
_SLIPS = 0.1  # of the rows under one label
_CLOSE = 0.1  # of the range of the values; replicate analyses differ by less
_JUMP = 5  # times the usual difference between two readings


def _codes(column: Column, rows: Ints) -> Ints:
    """The same number for rows with the same text. All get 0 where the texts are too many for labels."""
    codes, distinct = pd.factorize(pick(column.cells.codes, rows))
    if len(distinct) > min(_MOST_LABELS, len(rows) / _FEWEST_ROWS + 1):
        return np.zeros(len(rows), np.intp)
    texts = [fold(column.cells.text(row)) for row in rows[np.unique(codes, return_index=True)[1]]]
    return np.asarray(pd.factorize(np.array(texts, object))[0][codes])


def _without_sample_numbers(column: Column, rows: Ints) -> Column:
    """Names of samples such as "North-1" and "North t10", cut to the part that a series of them shares."""
    if len(rows) > _MOST_SAMPLES or column.cells.share(rows, Kind.TEXT) < 1 or _codes(column, rows).any():
        return column
    names = map(column.cells.text, range(len(column.cells.codes)))
    return replace(column, cells=Cells.of([_SAMPLE_NUMBER.sub("", name) for name in names]))


def _may_be_label(header: str, texts: list[str]) -> bool:
    if role_of(header) == "aeration" or says((subjects.DILUTION, words.PHASE), header):
        return False
    if says((subjects.REMARKS, subjects.PAPERWORK), header):
        return sum(map(is_known_subject, texts)) > len(texts) / 2
    parts = [label for text in texts for label in cell_labels(header, text) if label.kind == "part"]
    is_phase = parts and len(parts) >= len(texts) - 1 and all(label.number is None for label in parts)
    return not is_phase and not all(map(half_of_day, texts))


def _is_reading(column: Column, table: DataTable) -> bool:
    """Whether a column holds dates or measured numbers, which may differ from cycle to cycle by chance."""
    if column is table.date or role_of(column.header) or says(subjects.SOLIDS, column.header):
        return True
    named = is_known_subject(column.header) or says(words.CYCLE, column.header)
    formats = column.cells.formats(table.rows)
    measured = says(subjects.OTHER_QUANTITY, column.header) or any("mark" in each.parts for each in formats)
    return not named and measured and all(each.kind != Kind.TEXT for each in formats)


def _is_ditto(text: str) -> bool:
    return not any(char.isalnum() or char == "+" for char in text) and len(text.strip("-−")) > 0


def _one_for_each_run(column: Column, rows: Ints, steps: TimeSteps, is_known: bool) -> Column:
    """The column as its author meant it, who may write a label once, use ditto marks or mistype one.

    Each run of time gets the label that is usual in it. If few cells are written, a run without any
    continues the one above, and a text that is not known to be a label counts only at a run's start.
    """
    cells, starts = column.cells, np.append(True, steps.restarts if steps.restarts.any() else steps.pauses)
    written = (cells.kinds_in(rows) != Kind.EMPTY) & ~cells.where(rows, _is_ditto)
    is_sparse = written.mean() < 1 / _FEWEST_ROWS
    filled = replace(column, cells=cells.filled(rows)) if written[0] and not written.all() else column
    if not 1 < starts.sum() <= _MOST_LABELS:
        return filled
    sources = [-1]
    for run in np.split(np.arange(len(rows)), np.flatnonzero(starts)[1:]):
        own = rows[run[written[run] & (starts[run] | is_known | ~is_sparse)]]
        usual = own[cells.codes[own] == np.bincount(cells.codes[own], minlength=1).argmax()]
        if len(own) - len(usual) > (0 if is_sparse else max(1, _SLIPS * len(run))):
            return filled
        sources += [usual[0] if len(usual) else sources[-1] if is_sparse else -1] * len(run)
    if np.array_equal(cells.codes[sources[1:]], cells.codes[rows]):
        return column
    return replace(column, cells=cells.copied(rows, np.array(sources[1:])))


def _parts_time(changes: Mask, steps: TimeSteps, with_pauses: bool) -> bool:
    apart = (steps.restarts | steps.repeats | (steps.pauses & with_pauses))[changes]
    return bool(len(apart) and (apart.mean() >= _AT_RESTARTS or steps.repeats[changes].mean() >= _AT_REPEATS))


def _takes_turns(codes: Ints, values: Floats) -> bool:
    """Whether reactors are read in a fixed order: on every row the next, or with a jump at each change."""
    changes = np.diff(codes) != 0
    turns = codes[np.append(True, changes)]
    following = pd.crosstab(turns[:-1], turns[1:]).to_numpy()
    if len(turns) <= 2 * _FEWEST_ROWS or following.max(axis=1).sum() < _AT_RESTARTS * following.sum():
        return False
    jumps = np.nan_to_num(np.abs(np.diff(values)))
    return bool(
        changes.mean() > _AT_RESTARTS or np.quantile(jumps[changes], 0.25) > _JUMP * jumps[~changes].mean()
    )


def _are_replicates(column: Column, table: DataTable, steps: TimeSteps, values: Floats) -> bool:
    """Whether a column only counts the analyses of one sample, which are averaged later."""
    labels = [label for text in column.cells.texts(table.rows) for label in cell_labels(column.header, text)]
    kinds = {label.kind for label in labels}
    if not steps.repeats.any() or kinds - {"part", "counter"}:
        return False
    if kinds == {"part"} and not table.time.cells.share(table.rows, Kind.NUMBER):
        return True  # cycles cannot share a clock time
    apart = np.nan_to_num(np.abs(np.diff(values))[steps.repeats])
    is_close = np.quantile(apart, 0.75) <= _CLOSE * np.ptp(np.nan_to_num(values))
    return bool(is_close and not any(says(subjects.CYCLE_PROPER, label.text) for label in labels))


def _sets_rows_apart(
    column: Column, table: DataTable, steps: TimeSteps, values: Floats, is_known: bool
) -> bool:
    codes = _codes(column, table.rows)
    changes = np.diff(codes) != 0
    if not changes.any() or _are_replicates(column, table, steps, values):
        return False
    if is_known:
        return _parts_time(changes, steps, True) or _takes_turns(codes, values)
    # Dry, rain, dry on three days is the weather, and North, South, North under "Plant" two plants.
    recurs = changes.sum() > codes.max()
    return _parts_time(changes, steps, not recurs) and not are_phases(
        np.split(values, np.flatnonzero(changes) + 1)
    )


def _explains_restarts(column: Column, rows: Ints, times: Floats, others: list[Column]) -> bool:
    """Whether a column of readings alone explains why time starts again inside the other labels' groups."""
    keys = np.array([np.zeros(len(rows), np.intp), *(_codes(other, rows) for other in others)])
    order = np.lexsort(keys)
    steps, inside = time_steps(times[order]), ~np.diff(keys[:, order]).any(axis=0)
    changes, numbers = (np.diff(_codes(column, rows)[order]) != 0) & inside, column.cells.numbers(rows)
    repeats = steps.repeats & inside
    constant = changes.sum() <= steps.restarts[inside].sum() or changes[repeats].sum() > 0.95 * repeats.sum()
    is_varied = not np.isfinite(numbers).all() or differ_widely([numbers.min(), numbers.max()])
    return bool(constant and is_varied and _parts_time(changes, steps, False))


def _worth_trying(table: DataTable, candidates: list[Column]) -> list[Column]:
    """The candidates with few enough texts, and the date where time is elapsed."""
    rows = table.rows
    if any(is_unit(each.header) and time_unit_in(each.header) == "h" for each in table.columns):
        candidates = [each for each in candidates if not is_unit(each.header)]  # Day | Hour | Minute
    if table.date and table.time.cells.share(rows, Kind.NUMBER) > 0.5:
        candidates = [*candidates, table.date]
    if not any(is_known_subject(column.header) for column in candidates):
        candidates = [_without_sample_numbers(column, rows) for column in candidates]
    return [each for each in candidates if len(pd.unique(each.cells.codes[rows[:2000]])) <= _MOST_LABELS]


def _names_things(column: Column, texts: list[str]) -> bool:
    """Whether its header, or every text in it, speaks of a reactor, a plant, a treatment or a probe."""
    is_known = is_known_subject(column.header) or says(words.SOURCE, column.header)
    return is_known or all(map(is_known_subject, filter(None, texts)))


def find_label_columns(table: DataTable, candidates: list[Column], measured: list[Column]) -> list[Column]:
    """Those of `candidates`, and the date of elapsed times, that are labels; with their gaps filled."""
    if not (candidates := _worth_trying(table, candidates)):
        return []
    rows, times = table.rows, rough_times(table, table.time)
    # Rows that another logger has written between those of the nitrogen probes say nothing of labels.
    numbers = [column.cells.numbers(rows) for column in measured] or [np.zeros(len(rows))]
    kept = np.isfinite(numbers).any(axis=0)
    if kept.sum() < 2:
        return []
    values = max(numbers[::-1], key=lambda each: np.isfinite(each).sum())[kept]
    own, steps, own_steps = replace(table, rows=rows[kept]), time_steps(times), time_steps(times[kept])
    readings, labels = [column for column in candidates if _is_reading(column, table)], []
    for column in (each for each in candidates if each not in readings and _codes(each, rows).any()):
        if _may_be_label(column.header, texts := column.cells.texts(rows)):
            is_known = _names_things(column, texts)
            forms = (_one_for_each_run(column, rows, steps, is_known), column)
            labels += [form for form in forms if _sets_rows_apart(form, own, own_steps, values, is_known)][:1]
    for column in readings if own_steps.go_back else ():
        filled = _one_for_each_run(column, rows, steps, True)
        if _explains_restarts(filled, own.rows, times[kept], labels):
            labels.append(filled)
    return labels
