"""sludgerate analyse"""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sludgerate.cli import options
from sludgerate.cli.console import (
    print_json,
    progress_bar,
    refusals,
    tell,
    tell_refusal,
    tell_saved,
    tell_skipped,
    tell_warning,
)
from sludgerate.errors import InputError
from sludgerate.text import Language
from sludgerate.text import language as language_of

if TYPE_CHECKING:
    from sludgerate.workflow.reporting import Outcome

Paths = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="PATH",
        help="Logs or folders. Default: what config.toml lists, and every other log in raw/.",
    ),
]

_MOST_SHOWN_IN_FULL = 2  # each fills a screen
_MOST_NAMES = 3


@options.taking(options.TEST, options.READING)
def analyse(
    paths: Paths = None,
    *,
    flags: dict[str, Any],
    merge: options.Merge = False,
    config_file: options.ConfigFile = None,
    out: options.Out = None,
    lang: options.Lang = None,
    formats: options.Formats = None,
    as_json: options.Json = False,
) -> None:
    """Find the cycles in each log, fit their rates and write a report."""
    from sludgerate.workflow.experiments import plan, skipped
    from sludgerate.workflow.reporting import analyse_and_report

    config = options.configured(config_file, out, lang, formats)
    language = language_of(config.report.lang)
    tell_skipped(skipped(config, paths or []), language)
    with refusals(language), progress_bar(language.say("Experiments")) as progress:
        outcomes = analyse_and_report(plan(config, paths or [], flags, merge), config, not as_json, progress)

    done = [outcome for outcome in outcomes if not isinstance(outcome, InputError)]
    if as_json or len(done) <= _MOST_SHOWN_IN_FULL:
        for outcome in done:
            _show_one(outcome, language)
    else:
        _show_many(done, config.out, language)
    for error in outcomes:
        if isinstance(error, InputError):
            tell_refusal(error, language)
    if as_json and done:
        print_json(done[0].record if len(outcomes) == 1 else [outcome.record for outcome in done])
    raise typer.Exit(0 if len(done) == len(outcomes) else 1)


def _show_one(outcome: "Outcome", language: Language) -> None:
    from sludgerate.report.writers.terminal import print_document

    if outcome.saved:
        print_document(outcome.summary)
    for line in outcome.warnings:
        tell(language.say("Warning ({name}): {message}", name=outcome.name, message=line))
    if outcome.saved:
        tell_saved(outcome.saved, language)
        tell("")


def _show_many(outcomes: Sequence["Outcome"], out: Path, language: Language) -> None:
    """One table, and each warning about a whole experiment once, with those that it applies to."""
    from sludgerate.report.overview import overview_document
    from sludgerate.report.writers.terminal import print_document

    verdicts = [f"{outcome.name}: {outcome.verdict}" for outcome in outcomes if outcome.verdict]
    print_document(overview_document([outcome.record for outcome in outcomes], language, verdicts))
    concerned = defaultdict(list)
    for outcome in outcomes:
        for line in outcome.general_warnings:
            concerned[line].append(outcome.name)
    for line, names in concerned.items():
        listed = ", ".join(names)
        if len(names) == len(outcomes):
            listed = language.say("{count} experiments", count=len(names))
        elif len(names) > _MOST_NAMES:
            listed = language.say("{name} and {count} more", name=names[0], count=len(names) - 1)
        tell(language.say("Warning ({name}): {message}", name=listed, message=line))
    for saved in filter(None, (outcome.saved for outcome in outcomes)):
        for notice in saved.notices:
            tell_warning(language.words(notice), language)
    tell(language.say("Written: a folder for each experiment in {folder}", folder=str(out)))
