"""The work of `sludgerate inspect`: how each file is read, as documents."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import tomlkit

from sludgerate.errors import InputError
from sludgerate.ingest import ROLE_NAMES, preview, with_stated
from sludgerate.model import Log
from sludgerate.report.blocks import Block, Document, Heading, Items, Number, Table
from sludgerate.report.names import CHANNEL_UNITS
from sludgerate.settings.schema import Experiment
from sludgerate.settings.writing import as_toml
from sludgerate.text import Language
from sludgerate.workflow.folders import place_from
from sludgerate.workflow.runner import Job, read_jobs, refusing_faults

_ROWS_SHOWN, _COLUMNS_SHOWN = 8, 8


def inspection(
    plan: Sequence[Experiment], folder: Path, language: Language
) -> Iterator[Document | str | InputError]:
    """What to show of each file in turn: its experiments and how each is read, or why it is refused.

    A text is an entry for the config.toml in `folder`, with the layout of one experiment.
    """
    for _, group in groupby(read_jobs(plan), lambda job: job.planned):
        jobs = list(group)
        if len(jobs) > 1:
            yield _experiments(jobs, language)
        for job in jobs:
            if isinstance(job.log, Log):
                yield _understood(job.experiment.name, with_stated(job.log, job.experiment)[0], language)
                yield _entry(job.log, job.experiment, folder, language)
                continue
            if len(jobs) == 1 and (first_rows := _first_rows(job.experiment, language)):
                yield first_rows
            yield job.log


def _entry(log: Log, experiment: Experiment, folder: Path, language: Language) -> str:
    entry = {
        "files": [place_from(folder, file) for file in experiment.files],
        "layout": log.layout and as_toml(log.layout),
    }
    advice = language.say("Its layout. To keep or to correct this reading, paste it into config.toml.")
    return f"# {advice}\n{tomlkit.dumps({'experiment': [entry]})}"


def _experiments(jobs: Sequence[Job], language: Language) -> Document:
    header = (language.say("Label"), language.say("Sample times"), language.say("Length"))
    rows = tuple(
        (str(job.experiment.select), Number(job.log.rows, 0), _length(job.log, language))
        if isinstance(job.log, Log)
        else (str(job.experiment.select), "–", "–")
        for job in jobs
    )
    note = language.say('To take only one, add --select "{label}".', label=jobs[0].experiment.select)
    table = Table(language.say("{count} experiments", count=len(jobs)), header, rows, note)
    return Document(jobs[0].planned.files[0].name, (), (table,), language)


def _length(log: Log, language: Language) -> str:
    return f"{language.number(log.duration_min, '.1f')} min"


def _channels(log: Log, language: Language) -> Table:
    header = (
        language.say("Measurement"),
        language.say("Unit"),
        language.say("Values"),
        language.say("Missing"),
        language.say("Lowest"),
        language.say("Highest"),
        language.say("Interval (s)"),
    )
    rows = tuple(
        (
            language.words(ROLE_NAMES[role]),
            CHANNEL_UNITS.get(role, ""),
            Number(len(channel.values), 0),
            Number(channel.missing, 0),
            Number(float(channel.values.min()), 2),
            Number(float(channel.values.max()), 2),
            Number(channel.interval_min * 60, 0) if len(channel.minutes) > 1 else "",
        )
        for role, channel in log.channels.items()
    )
    return Table(language.say("What was read"), header, rows)


def _understood(name: str, log: Log, language: Language) -> Document:
    details = [(language.say("Files"), ", ".join(file.name for file in log.files))]
    if log.started:
        details.append((language.say("First sample"), language.format_field(log.started, "")))
    details.append((language.say("Length"), _length(log, language)))
    details.append((language.say("Sample times"), str(log.rows)))
    blocks: list[Block] = [_channels(log, language)]
    blocks += [Heading(language.say("How it was read")), Items(tuple(map(language.words, log.facts)))]
    if log.warnings:
        lines = (
            " ".join(language.words(text) for text in (note.text, note.advice) if text)
            for note in log.warnings
        )
        blocks += [Heading(language.say("Warnings")), Items(tuple(lines))]
    return Document(name, tuple(details), tuple(blocks), language)


def _first_rows(experiment: Experiment, language: Language) -> Document | None:
    """What a refused file looks like, with the positions that --column takes."""
    try:
        with refusing_faults(experiment.name):
            seen = preview(experiment.files[0], experiment)
    except InputError:
        return None
    width = min(len(seen.rows[0]), _COLUMNS_SHOWN)
    header = (language.say("Row"), *(str(position) for position in range(1, width + 1)))
    rows = tuple(
        (str(number), *(cell[:40] for cell in row[:width]))
        for number, row in enumerate(seen.rows[:_ROWS_SHOWN], seen.first_row)
    )
    details = ((language.say("Sheet"), seen.sheet),) if seen.sheet else ()
    return Document(
        experiment.files[0].name, details, (Table(language.say("First rows"), header, rows),), language
    )
