"""`sludgerate.analyse`, `sludgerate.analyse_all` and their result."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from sludgerate.analysis import analyse_log
from sludgerate.errors import InputError
from sludgerate.model import Analysis
from sludgerate.report import record
from sludgerate.settings.loading import layered, validated
from sludgerate.settings.schema import Experiment
from sludgerate.text import ENGLISH, Text
from sludgerate.workflow.names import TABLE_NAME
from sludgerate.workflow.runner import Job, split

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Source: TypeAlias = str | PathLike[str] | Iterable[str | PathLike[str]] | pd.DataFrame
Mlvss = float | str | Sequence[float | str] | Mapping[Any, float | str]


class Result:
    """The rates of one experiment. In a notebook it shows as a table."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis

    def to_dict(self) -> dict[str, Any]:
        """What results.json holds, in plain Python types."""
        return record.to_dict(self._analysis)

    @property
    def rates(self) -> pd.DataFrame:
        """One row for each rate of each cycle, as in rates.csv."""
        return pd.DataFrame(record.rate_rows(self._analysis), columns=record.RATE_COLUMNS)

    def plot(self) -> "Figure":
        """The whole record, with its phases and fitted lines."""
        from sludgerate.report.figures.record import record_figure

        return record_figure(self._analysis, ENGLISH)

    def __repr__(self) -> str:
        means = ", ".join(f"{name} {mean.mean:.3g}" for name, mean in self._analysis.summary.items())
        rates = f"{means} mg N/(L·h)" if means else "no rates"
        counts = f"{len(self._analysis.cycles)} cycles, {len(self._analysis.warnings)} warnings"
        return f"<Result {self._analysis.experiment.name!r}: {rates}; {counts}>"

    def _repr_html_(self) -> str:
        from dataclasses import replace

        from sludgerate.report.blocks import Paragraph
        from sludgerate.report.experiment import summary_document, warning_lines
        from sludgerate.report.writers.html import fragment

        summary = summary_document(self._analysis, ENGLISH)
        warnings = (Paragraph(line, warning=True) for line in warning_lines(self._analysis, ENGLISH))
        return fragment(replace(summary, blocks=(*summary.blocks, *warnings)))


def analyse(
    source: Source,
    *,
    mlvss: Mlvss | None = None,
    temperature: float | str | None = None,
    columns: Mapping[str, str | int] | None = None,
    time_unit: str | None = None,
    **settings: Any,
) -> Result:
    """Finds the cycles of one experiment and fits their rates. Writes nothing.

    Parameters
    ----------
    source
        A log, several files of one experiment, or a DataFrame.
    mlvss
        Volatile solids in g/L, or text with a unit such as "2600 mg/L", or a mapping of dates to either.
        Without it the rates are volumetric only.
    temperature
        In °C. It overrides a logged temperature.
    columns
        Columns by header or by position from 1, for the roles time, date, nh4, no3, no2, do, aeration,
        temperature, ph, mlvss, mlss, flow and feed. Only the named measurements are then used.
    time_unit
        "s", "min", "h" or "d", for an elapsed-time column whose header has no unit.
    **settings
        Any other key of an [[experiment]] in config.toml, such as `select`, the label of one experiment in
        a file that holds several, `volatile_fraction` for a log with a column of solids, or `from_date`
        and `to_date`. What is given here overrides what the file states.

    Raises
    ------
    InputError
        If a file or a setting is refused, or the file holds several experiments and none is selected.
    """
    named = {"mlvss": mlvss, "temperature": temperature, "columns": columns, "time_unit": time_unit}
    planned, data = _planned(source, settings | named)
    jobs = split(planned, data)
    if len(jobs) > 1:
        labels = [str(job.experiment.select) for job in jobs]
        raise InputError(
            _source_name(planned.files),
            Text("It holds {count} experiments: {labels}.", count=len(jobs), labels=labels),
            Text('Pick one with select="{label}", or call analyse_all for all of them.', label=labels[0]),
            code="several-experiments",
        )
    return _result(jobs[0])


def analyse_all(
    source: Source,
    *,
    mlvss: Mlvss | None = None,
    temperature: float | str | None = None,
    columns: Mapping[str, str | int] | None = None,
    time_unit: str | None = None,
    **settings: Any,
) -> dict[str, Result]:
    """Analyses each experiment of a file that holds several, such as a control and its treatments.

    It takes the arguments of `analyse`, and applies them to every experiment. Writes nothing.

    Returns
    -------
    dict
        Each label and its result, in the file's order. A file with one experiment gives one entry,
        under that experiment's name.

    Raises
    ------
    InputError
        If a setting, the file or one of its experiments is refused. `select` still reaches the others.
    """
    named = {"mlvss": mlvss, "temperature": temperature, "columns": columns, "time_unit": time_unit}
    jobs = split(*_planned(source, settings | named))
    return {job.experiment.select or job.experiment.name: _result(job) for job in jobs}


def _planned(source: Source, settings: Mapping[str, Any]) -> tuple[Experiment, list[Path] | pd.DataFrame]:
    is_table = isinstance(source, pd.DataFrame)
    files = [] if is_table else _paths(source)
    values = layered({}, {**settings, "files": files})
    return validated(Experiment, values, _source_name(files)), source if is_table else files


def _source_name(files: Sequence[Path]) -> str:
    return files[0].name if files else TABLE_NAME


def _result(job: Job) -> Result:
    if isinstance(job.log, InputError):
        raise job.log
    return Result(analyse_log(job.log, job.experiment))


def _paths(source: object) -> list[Path]:
    given = list(source) if isinstance(source, Iterable) and not isinstance(source, str) else [source]
    paths = [Path(file) for file in given if isinstance(file, str | PathLike)]
    if not paths or len(paths) < len(given):
        raise InputError(
            type(source).__name__,
            Text("It is neither a path, a list of paths nor a DataFrame."),
            Text("Give the name of a file, or one DataFrame with a column of times."),
        )
    return paths


analyze = analyse
