"""sludgerate inspect"""

from pathlib import Path
from typing import Annotated, Any

import typer

from sludgerate.cli import options
from sludgerate.cli.console import printable, refusals, tell_refusal, tell_skipped
from sludgerate.errors import InputError
from sludgerate.text import language as language_of


@options.taking(options.READING)
def inspect(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH", help="Logs or folders.")],
    *,
    flags: dict[str, Any],
    merge: options.Merge = False,
    config_file: options.ConfigFile = None,
    lang: options.Lang = None,
) -> None:
    """Show how a log is read: its experiments, columns, units and clock, what is left out, and its layout."""
    from sludgerate.report.writers.terminal import print_document
    from sludgerate.workflow.experiments import plan, skipped
    from sludgerate.workflow.inspecting import inspection

    config = options.configured(config_file, None, lang, None)
    language = language_of(config.report.lang)
    tell_skipped(skipped(config, paths), language)
    with refusals(language):
        planned = plan(config, paths, flags, merge)

    refused = False
    for shown in inspection(planned, config_file.parent if config_file else Path(), language):
        if isinstance(shown, InputError):
            tell_refusal(shown, language)
            refused = True
        elif isinstance(shown, str):
            print(printable(shown))
        else:
            print_document(shown)
            print()
    raise typer.Exit(1 if refused else 0)
