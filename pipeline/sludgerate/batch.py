"""Analyses several experiments and writes their reports. One that is refused does not stop the rest."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, chdir
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from joblib import Parallel, cpu_count, delayed

from sludgerate.analysis import analyse_experiment
from sludgerate.errors import InputError
from sludgerate.experiments import folder_name
from sludgerate.model import Progress
from sludgerate.report.blocks import Document
from sludgerate.report.lab import summary_document, warning_lines, write_report
from sludgerate.report.record import to_dict
from sludgerate.settings import Config, Experiment, Format
from sludgerate.text import language as language_of

# Drawing is the slow part of a short log. A long one spreads its own fit over the cores, and shows progress.
REPORTS_FOR_WORKERS = 4
LONG_LOG_BYTES = 1_000_000


@dataclass
class Outcome:
    name: str
    record: dict[str, Any] | None = None
    summary: Document | None = None
    warnings: list[str] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)
    refusal: InputError | None = None


def outcomes(
    experiments: Sequence[Experiment],
    config: Config,
    record_only: bool,
    progress_bar: Callable[[str], AbstractContextManager[Progress]],
) -> Iterator[Outcome]:
    """In the order of `experiments`. With `record_only`, nothing is written."""
    files = [file for experiment in experiments for file in experiment.files if file.is_file()]
    short = all(file.stat().st_size < LONG_LOG_BYTES for file in files)
    if short and not record_only and len(experiments) >= REPORTS_FOR_WORKERS:
        # A worker process may be left from an earlier call, made in another folder.
        folder = Path.cwd()
        workers = Parallel(min(len(experiments) // 2, cpu_count()), return_as="generator")
        yield from workers(delayed(_outcome_in)(folder, experiment, config) for experiment in experiments)
        return
    for experiment in experiments:
        with progress_bar(experiment.name) as progress:
            outcome = _outcome(experiment, config, record_only, progress)
        yield outcome


def _outcome_in(folder: Path, experiment: Experiment, config: Config) -> Outcome:
    with chdir(folder):
        return _outcome(experiment, config, False, None)


def _outcome(experiment: Experiment, config: Config, record_only: bool, progress: Progress | None) -> Outcome:
    language, outcome = language_of(config.report.lang), Outcome(experiment.name)
    try:
        analysis = analyse_experiment(experiment, progress)
        outcome.warnings = warning_lines(analysis, language)
        if record_only:
            outcome.record = to_dict(analysis, language)
            return outcome
        outcome.summary = summary_document(analysis, language)
        folder = config.out / folder_name(experiment.name)
        write_report(analysis, config.report, folder)
    except InputError as error:
        outcome.refusal = error
        return outcome
    for suffix in get_args(Format):
        report = folder / f"report.{suffix}"
        if suffix in config.report.formats:
            outcome.written.append(report)
        elif report.exists():
            stale = language.say("{file} is from an earlier run, and was not updated.", file=str(report))
            outcome.warnings.append(stale)
    return outcome
