"""Laboratory samples from the settings, a small file or a sheet, placed on the log's time axis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time
from pathlib import Path

from sludgerate.errors import InputError
from sludgerate.ingest.findings import quoted
from sludgerate.ingest.reader import read_logs
from sludgerate.ingest.vocabulary.words import fold
from sludgerate.model import DAY_MIN, ELECTRODES, Electrode, LabPoint, Log, Note
from sludgerate.settings.schema import Experiment, LabSample, Settings
from sludgerate.text import Text

# A file with more values of one kind is a log, named by mistake.
MOST_SAMPLES = 500


@dataclass(frozen=True)
class LabSamples:
    """The laboratory's values for each electrode."""

    points: dict[Electrode, list[LabPoint]]  # in order of time
    warnings: tuple[Note, ...] = ()  # the reader's doubts about their file


def read_lab_samples(log: Log, experiment: Experiment) -> LabSamples:
    """The samples of `lab_samples`, and those of `lab_file` or `lab_sheet`.

    Raises InputError where their times cannot be placed in this log.
    """
    source = experiment.name or "lab_samples"
    values = [
        (electrode, LabPoint(_minute(sample, log, source), value))
        for sample in experiment.lab_samples
        for electrode in ELECTRODES
        if (value := getattr(sample, electrode)) is not None
    ]
    warnings = []
    unlabelled = bool(values)
    if experiment.lab_file or experiment.lab_sheet:
        path, tables = _read_tables(experiment)
        own = tables.get("") or next(
            (one for one in tables.values() if fold(one.label) == fold(log.label)), None
        )
        if own:
            values += _of_table(_checked(own, str(path)), log, str(path))
            warnings += [replace(note, text=_about_samples(note.text)) for note in own.warnings]
        else:
            text = Text("None has this experiment's label. Theirs are: {labels}.", labels=quoted(tables))
            warnings.append(Note("lab-sample-not-used", _about_samples(text)))
        unlabelled |= "" in tables
    if log.label and unlabelled:
        text = Text(
            'The file holds several experiments, and the laboratory samples were taken to be from "{label}".',
            label=log.label,
        )
        advice = Text(
            "If they are not, label them as the log is, or give them to their own experiment alone."
        )
        warnings.append(Note("lab-samples-unlabelled", text, advice))
    points: dict[Electrode, list[LabPoint]] = {}
    for electrode, point in sorted(values, key=lambda value: value[1].at_min):
        points.setdefault(electrode, []).append(point)
    return LabSamples(points, tuple(warnings))


def _about_samples(doubt: Text) -> Text:
    return Text("Laboratory samples: {doubt}", doubt=doubt)


def _read_tables(experiment: Experiment) -> tuple[Path, dict[str, Log]]:
    """The samples by label. They are a short log, so they may be saved in any way that a log may."""
    path = experiment.lab_file or next(iter(experiment.files), None)
    if path is None:
        cause = Text("lab_sheet names a sheet, but there is no workbook.")
        raise InputError("lab_sheet", cause, Text("Give the workbook's path as lab_samples."))
    reading = Settings(
        sheet=experiment.lab_sheet, time_unit=experiment.time_unit, date_order=experiment.date_order
    )
    try:
        tables = read_logs([path], reading)
    except InputError as error:
        remedy = Text(
            'Give the laboratory samples two rows or more under headers such as "Time (min)" and '
            '"NO3-N (mg/L)", check lab_sheet, or type them as lab_samples = [{{ at_min = 10, no3 = 5.2 }}].'
        )
        raise InputError(str(path), error.cause, remedy) from None
    return path, {label: table for label, table in tables.items() if isinstance(table, Log)}


def _checked(table: Log, source: str) -> Log:
    if not table.channels.keys() & set(ELECTRODES):
        cause = Text("The laboratory samples have no column of ammonium or nitrate.")
        raise InputError(source, cause, Text('Head it "NH4-N (mg/L)" or "NO3-N (mg/L)".'))
    if table.rows > MOST_SAMPLES:
        cause = Text("It has {rows} rows, so it is a log and not laboratory samples.", rows=table.rows)
        raise InputError(
            source, cause, Text("Name the samples' own file in lab_samples, or their lab_sheet.")
        )
    if table.joins_min:
        cause = Text("The times of the laboratory samples start again part of the way down.")
        raise InputError(source, cause, Text("Count them all from the start of the log, in one table."))
    return table


def _of_table(table: Log, log: Log, source: str) -> Iterator[tuple[Electrode, LabPoint]]:
    if table.first_elapsed_min is not None:
        # Both were timed with one stopwatch, which need not have stood at zero at the first reading.
        first_min = table.first_elapsed_min - (log.first_elapsed_min or 0.0)
    else:
        first_min = _minute_of_clock(table.started or table.first_clock, log, source)
    for electrode in ELECTRODES:
        if channel := table.channels.get(electrode):
            for minute, value in zip(channel.minutes.tolist(), channel.values.tolist(), strict=True):
                yield electrode, LabPoint(first_min + minute, value)


def _minute(sample: LabSample, log: Log, source: str) -> float:
    return _minute_of_clock(sample.at, log, source) if sample.at_min is None else sample.at_min


def _minute_of_clock(moment: datetime | time | None, log: Log, source: str) -> float:
    if isinstance(moment, datetime) and log.started:
        return (moment.replace(tzinfo=None) - log.started).total_seconds() / 60
    first_clock = log.started.time() if log.started else log.first_clock
    if moment is None or first_clock is None or log.joins_min:
        raise InputError(
            source,
            Text("The laboratory samples have clock times, but the log has no one clock to place them by."),
            Text("Give their times in minutes from the log's first sample."),
        )
    if log.duration_min >= DAY_MIN:
        raise InputError(
            source,
            Text("The log runs for over a day, so a time of day does not say when a sample was taken."),
            Text("Give dates in both, or the samples' times in minutes from the log's first sample."),
        )
    # Of the days on which that time could fall, the one nearest to the log.
    earliest = (log.duration_min - DAY_MIN) / 2
    return (_minute_of_day(moment) - _minute_of_day(first_clock) - earliest) % DAY_MIN + earliest


def _minute_of_day(moment: datetime | time) -> float:
    return 60 * moment.hour + moment.minute + moment.second / 60
