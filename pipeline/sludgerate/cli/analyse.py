"""sludgerate analyse"""

from pathlib import Path
from typing import Annotated

import typer

from sludgerate.cli import options
from sludgerate.cli.console import print_json, progress_bar, refusals, tell, tell_refusal
from sludgerate.errors import InputError
from sludgerate.text import language as language_of

Paths = Annotated[
    list[Path] | None,
    typer.Argument(help="Logs or folders. Default: what config.toml lists, and every other log in raw/."),
]


def analyse(
    paths: Paths = None,
    mlvss: options.Mlvss = None,
    temperature: options.Temperature = None,
    column: options.Columns = None,
    unit: options.Units = None,
    time_unit: options.TimeUnit = None,
    date_order: options.DateOrder = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    merge: options.Merge = False,
    config_file: options.ConfigFile = None,
    out: options.Out = None,
    lang: options.Lang = None,
    formats: options.Formats = None,
    as_json: options.Json = False,
) -> None:
    """Find the cycles in each log, fit their rates and write a report."""
    from sludgerate.analysis import analyse_experiment
    from sludgerate.experiments import folder_name, plan
    from sludgerate.report.lab import summary_document, warning_lines, write_report
    from sludgerate.report.record import to_dict
    from sludgerate.report.terminal import print_document

    flags = options.flag_settings(
        column,
        unit,
        mlvss=mlvss,
        temperature=temperature,
        time_unit=time_unit,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )
    config = options.configured(config_file, out, lang, formats)
    language = language_of(config.report.lang)
    with refusals(language):
        experiments = plan(config, paths or [], flags, merge)

    results, refused = [], False
    for experiment in experiments:
        try:
            with progress_bar(experiment.name) as progress:
                analysis = analyse_experiment(experiment, progress)
            if as_json:
                results.append(to_dict(analysis, language))
            else:
                print_document(summary_document(analysis, language))
            for line in warning_lines(analysis, language):
                tell(language.say("Warning ({name}): {message}", name=experiment.name, message=line))
            if not as_json:
                folder = config.out / folder_name(experiment.name)
                write_report(analysis, config.report, folder)
                reports = [str(folder / f"report.{suffix}") for suffix in config.report.formats]
                tell(language.say("Written: {files}", files=reports) + "\n")
        except InputError as error:
            tell_refusal(error, language)
            refused = True
    if results:
        print_json(results[0] if len(experiments) == 1 else results)
    raise typer.Exit(1 if refused else 0)
