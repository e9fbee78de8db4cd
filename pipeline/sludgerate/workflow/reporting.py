"""The work of `sludgerate analyse`: each experiment's analysis, and its report in a folder of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sludgerate.analysis import analyse_log
from sludgerate.errors import InputError
from sludgerate.model import Log, Progress
from sludgerate.report.blocks import Document
from sludgerate.report.experiment import report_files, summary_document, warning_lines
from sludgerate.report.lab.notes import note_lines
from sludgerate.report.plant.summary import caveats
from sludgerate.report.plant.wording import losses, verdict
from sludgerate.report.record import to_dict
from sludgerate.settings.schema import Config, Experiment, ReportSettings
from sludgerate.text import language as language_of
from sludgerate.workflow.folders import SOURCE_MARK, outdated_folders, report_folders, source_mark
from sludgerate.workflow.runner import ROWS_TO_DRAW_A_REPORT, read_jobs, run_jobs
from sludgerate.workflow.saving import Saved, save


@dataclass(frozen=True)
class Outcome:
    """What the terminal shows of one analysed experiment."""

    name: str
    record: dict[str, Any]  # as results.json
    summary: Document
    warnings: list[str]
    general_warnings: list[str]  # those that are not about a single cycle
    verdict: str  # on the sludge of a plant's log, with any alarm; else empty
    saved: Saved | None = None


def analyse_and_report(
    plan: Sequence[Experiment], config: Config, write: bool, progress: Progress | None = None
) -> list[Outcome | InputError]:
    """An outcome or a refusal for each experiment in the planned files, in order."""
    jobs = read_jobs(plan)
    results = run_jobs(
        partial(_analysed, config.report, write), jobs, progress, ROWS_TO_DRAW_A_REPORT * write
    )
    outcomes: list[Outcome | InputError] = []
    folders = report_folders(jobs, config)
    outdated = outdated_folders(jobs, folders, config.out) if write else {}
    # Only this process writes, so a worker can be stopped at any moment.
    for job, folder, result in zip(jobs, folders, results, strict=True):
        if isinstance(result, InputError):
            outcomes.append(result)
            continue
        outcome, files = result
        try:
            mark = {SOURCE_MARK: source_mark(job.experiment, config.out)}
            left = outdated.pop(frozenset(job.experiment.files), [])
            outcomes.append(replace(outcome, saved=save(folder, files | mark, left)) if write else outcome)
        except InputError as error:
            outcomes.append(error)
    return outcomes


def _analysed(
    settings: ReportSettings, draw: bool, log: Log, experiment: Experiment, progress: Progress | None
) -> tuple[Outcome, dict[str, bytes]]:
    language, analysis = language_of(settings.lang), analyse_log(log, experiment, progress)
    plant = analysis.plant
    general = (note for note in analysis.warnings if note.cycle is None)
    outcome = Outcome(
        experiment.name,
        to_dict(analysis, language),
        summary_document(analysis, language),
        warning_lines(analysis, language),
        note_lines(caveats(analysis) if plant else general, language),
        " ".join([verdict(plant, language), *losses(plant, language)]) if plant else "",
    )
    return outcome, report_files(analysis, settings) if draw else {}
