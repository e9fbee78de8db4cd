"""The one runner: reads experiments, then runs a task on each.

A refused file, or a fault of ours that one file brings out, does not stop the others.
"""

import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from sludgerate.errors import InputError
from sludgerate.ingest import read_logs
from sludgerate.model import Log, Progress
from sludgerate.settings.schema import Experiment
from sludgerate.text import Text
from sludgerate.workers import cores, in_parallel
from sludgerate.workflow.joining import joined_for_settings
from sludgerate.workflow.names import distinct_names, usual_name

if TYPE_CHECKING:
    import pandas as pd

Result = TypeVar("Result")
Task = Callable[[Log, Experiment, Progress | None], Result]

# Work is counted in the rows that could be fitted meanwhile.
ROWS_TO_DRAW_A_REPORT = 2000
_ROWS_TO_START_A_WORKER = 5000
# The fit of a larger log spreads itself over the cores, and several at once would fill the memory.
_MOST_ROWS_FOR_A_WORKER = 75_000
_PROGRESS_STEPS = 1000  # for each experiment


@dataclass(frozen=True)
class Job:
    """One experiment with its log, or with the reason why it cannot be read."""

    experiment: Experiment  # named; where its file holds several, `select` is its label
    log: Log | InputError
    planned: Experiment  # what it was read from: one of these may give several jobs


@contextmanager
def refusing_faults(source: str) -> Iterator[None]:
    """Turns an unexpected error into the refusal of `source`, with the code "fault"."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = [frame for frame in frames if Path(__file__).parents[1] in Path(frame.filename).parents][-1]
        reason = f"{error!r}, {Path(last.filename).name}:{last.lineno}"
        cause = Text("Its analysis failed ({reason}).", reason=reason)
        remedy = Text("The fault is in sludgerate. Please report it, with this message and the file.")
        raise InputError(source, cause, remedy, code="fault") from error


def split(planned: Experiment, source: "Sequence[Path] | pd.DataFrame") -> list[Job]:
    """A job for each experiment in `source`, in its order. Raises InputError if none can be read."""
    jobs = []
    logs = read_logs(source, planned)
    if joined := joined_for_settings(planned, source, logs):
        logs = {"": joined}
    for label, log in logs.items():
        experiment = planned.model_copy(update={"select": label}) if label else planned
        # A name that comes with `select` is that label's own.
        name = planned.name if planned.name and planned.select else usual_name(experiment)
        jobs.append(Job(experiment.model_copy(update={"name": name}), log, planned))
    return jobs


def read_jobs(plan: Sequence[Experiment]) -> list[Job]:
    """The jobs of all planned experiments, each with a name of its own."""
    jobs = []
    for planned in plan:
        try:
            with refusing_faults(str(planned.files[0])):
                jobs += split(planned, planned.files)
        except InputError as error:
            jobs.append(Job(planned.model_copy(update={"name": usual_name(planned)}), error, planned))
    # A label with an entry of its own is not run again with the rest of its file.
    selected = {(job.planned.files, job.experiment.select) for job in jobs if job.planned.select}
    jobs = [
        job
        for job in jobs
        if job.planned.select or (job.planned.files, job.experiment.select) not in selected
    ]
    names = distinct_names([job.experiment for job in jobs], [bool(job.planned.name) for job in jobs])
    return [
        replace(job, experiment=job.experiment.model_copy(update={"name": name}))
        for job, name in zip(jobs, names, strict=True)
    ]


def run_jobs(
    task: Task[Result], jobs: Sequence[Job], progress: Progress | None = None, extra_rows: int = 0
) -> Iterator[Result | InputError]:
    """The task's result or refusal for each job, in order. `task` must be picklable.

    `extra_rows` is its work beside the fit, which helps to decide whether workers are worth starting.
    """

    def advance(place: int, done: int, total: int) -> None:
        if progress:
            progress(place * _PROGRESS_STEPS + _PROGRESS_STEPS * done // total, len(jobs) * _PROGRESS_STEPS)

    workers = _workers([job.log.rows for job in jobs if isinstance(job.log, Log)], extra_rows)
    calls = ((task, job, partial(advance, place) if workers == 1 else None) for place, job in enumerate(jobs))
    with closing(in_parallel(_attempt, calls, workers)) as results:
        for place, result in enumerate(results):
            if len(jobs) > 1:
                advance(place, 1, 1)
            yield result


def _attempt(task: Task[Result], job: Job, progress: Progress | None) -> Result | InputError:
    if isinstance(job.log, InputError):
        return job.log
    label = f" ({job.experiment.select})" if job.experiment.select else ""
    try:
        with refusing_faults(f"{job.experiment.files[0]}{label}"):
            return task(job.log, job.experiment, progress)
    except InputError as error:
        return error


def _workers(rows: Sequence[int], extra_rows: int) -> int:
    if max(rows, default=0) > _MOST_ROWS_FOR_A_WORKER:
        return 1
    work = sum(rows) + extra_rows * len(rows)
    return max(min(len(rows), cores(), work // _ROWS_TO_START_A_WORKER), 1)
