"""The work of `sludgerate compare`: runs from logs, stored results and analyses, and their comparison."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeGuard

from sludgerate.analysis import analyse_log
from sludgerate.comparison.analysis import compare_runs
from sludgerate.comparison.basis import listed
from sludgerate.comparison.model import Comparison
from sludgerate.comparison.runs import fill_gaps, run_from
from sludgerate.errors import InputError
from sludgerate.ingest.discovery import OTHER_OUTPUTS, RESULTS
from sludgerate.ingest.results import checked_results, read_results
from sludgerate.model import Analysis, Log, Note, Progress
from sludgerate.report import record
from sludgerate.report.output import recover
from sludgerate.settings.loading import given, validated
from sludgerate.settings.schema import Config, Experiment, Settings
from sludgerate.text import Text
from sludgerate.workflow.experiments import COMMAND_LINE, is_stored, logs_in, plan
from sludgerate.workflow.runner import read_jobs, refusing_faults, run_jobs

# What to compare, and the group to put it in. With None, its plant and treatment decide.
Source = tuple[Experiment | Analysis, str | None]
Results = dict[str, Any]  # as results.json

# What config.toml overrides in stored results. An MLVSS, temperature or carbon only fills a gap.
_LABELS = {"plant", "treatment", "date", "control", "inhibitor", "dose_mg_l", "sludge_sample", "electrode"}


def experiments_in(config: Config, paths: Sequence[Path], flags: Mapping[str, Any]) -> list[Experiment]:
    """What the paths stand for, in their order; with none, all that the config and raw/ hold."""
    if not paths:
        return plan(config, [], flags)
    files = [file for path in paths for file in (_in_folder(path) if path.is_dir() else [path])]
    logs = [file for file in files if not is_stored(file)]
    experiments = plan(config, logs, flags) if logs else []
    entries = {entry.files[0].resolve(): entry for entry in config.experiment}
    experiments += [
        entries.get(file.resolve(), Experiment(files=(file,))) for file in files if is_stored(file)
    ]
    order = {file.resolve(): place for place, file in enumerate(files)}
    return sorted(experiments, key=lambda experiment: order[experiment.files[0].resolve()])


def _is_log(source: Experiment | Analysis) -> TypeGuard[Experiment]:
    return isinstance(source, Experiment) and not is_stored(source.files[0])


def _in_folder(folder: Path) -> list[Path]:
    for file in list(folder.rglob(RESULTS)):
        recover(file.parent)
    stored = {*folder.rglob(RESULTS), *folder.glob("*.json")}
    found = [
        file
        for file in [*logs_in(folder), *sorted(stored)]
        if not file.name.startswith(".")
        and not any(file.with_name(name).exists() for name in OTHER_OUTPUTS)
        and (
            file.name == RESULTS
            or not (file.with_name("rates.csv").exists() and file.with_name(RESULTS).exists())
        )
    ]
    if not found:
        cause = Text("There is no log and no results.json here.")
        raise InputError(str(folder), cause, Text("Check the name and the folder."))
    return found


def compare_sources(
    sources: Sequence[Source],
    settings: Settings | None = None,
    progress: Progress | None = None,
    flags: Mapping[str, Any] | None = None,
) -> Comparison:
    """Compares what can be read, and lists the rest in `failed`. The result may have no group.

    `flags` are the settings that the logs were planned with. In earlier results they only fill gaps.
    """
    fallback = validated(Settings, flags or {}, COMMAND_LINE)
    analysed = _analysed([source for source, _ in sources if _is_log(source)], progress)
    runs, failed, earlier = [], [], []
    for source, group in sources:
        for found in analysed[id(source)] if _is_log(source) else [_earlier(source, fallback)]:
            if isinstance(found, InputError):
                failed.append(found)
                continue
            runs.append(run_from(found, found["name"], group))
            earlier += [] if _is_log(source) else [found["name"]]
    comparison = compare_runs(runs, settings, failed)
    notes = _flags_not_applied(earlier, flags or {}) if earlier else ()
    return replace(comparison, warnings=(*notes, *comparison.warnings))


def _flags_not_applied(earlier: Sequence[str], flags: Mapping[str, Any]) -> Iterator[Note]:
    again = Text("To change them, analyse their logs again.")
    if {"mlvss", "temperature", "volatile_fraction"} & flags.keys():
        text = Text(
            "These results keep their own MLVSS and temperature; a value given now only fills a gap: "
            "{names}.",
            names=listed(earlier),
        )
        yield Note("own-values-kept", text, again)
    if {"from_date", "to_date"} & flags.keys():
        yield Note(
            "own-period-kept",
            Text("These results keep their own period: {names}.", names=listed(earlier)),
            again,
        )


def _analysed(logs: Sequence[Experiment], progress: Progress | None) -> dict[int, list[Results | InputError]]:
    """The experiments in each of the `logs`, by its id."""
    jobs = read_jobs(logs)
    one_file = len({planned.files for planned in logs}) == 1
    analysed = defaultdict(list)
    for job, found in zip(jobs, run_jobs(_results_of_log, jobs, progress), strict=True):
        if one_file and job.experiment.select and not job.planned.name and isinstance(found, dict):
            found["name"] = job.experiment.select  # the file's name would tell nothing apart
        analysed[id(job.planned)].append(found)
    return analysed


def _results_of_log(log: Log, experiment: Experiment, progress: Progress | None) -> Results:
    return _results(analyse_log(log, experiment, progress))


def _results(analysis: Analysis) -> Results:
    return checked_results(record.to_dict(analysis), analysis.experiment.name)


def _earlier(source: Experiment | Analysis, fallback: Settings) -> Results | InputError:
    try:
        if isinstance(source, Experiment):
            with refusing_faults(str(source.files[0])):
                return _stored(source, fallback)
        results = _results(source)
        fill_gaps(results, fallback, source.experiment.name)
    except InputError as error:
        return error
    return results


def _stored(entry: Experiment, fallback: Settings) -> Results:
    file = entry.files[0]
    if len(entry.files) > 1:
        cause = Text("Stored results cannot be merged with other files.")
        raise InputError(str(file), cause, Text("Give each its own [[experiment]] entry."))
    recover(file.parent)
    results = read_results(file)
    labels: dict[str, Any] = entry.model_dump(mode="json", include=_LABELS & given(entry).keys())
    results["settings"] |= labels | {"carbon": results["settings"]["carbon"] or entry.carbon}
    fill_gaps(results, fallback, str(file))
    fill_gaps(results, entry, str(file))
    own_name = (results["name"] or file.resolve().parent.name) if file.name == RESULTS else file.stem
    return results | {"name": entry.name or own_name}
