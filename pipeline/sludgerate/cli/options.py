"""Options that several commands share, and the settings they stand for."""

from collections.abc import Callable, Sequence
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from sludgerate.errors import InputError
from sludgerate.text import Text, language_codes

if TYPE_CHECKING:
    from sludgerate.settings.schema import Config

Command = Callable[..., None]

ConfigFile = Annotated[
    Path | None,
    typer.Option("--config", metavar="FILE", help="Settings file. Default: config.toml, if there is one."),
]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="FOLDER", help="Folder for the reports. Default: reports.")
]
Lang = Annotated[
    str | None, typer.Option("--lang", metavar="CODE", help=f"Language: {', '.join(language_codes())}.")
]
Formats = Annotated[
    str | None, typer.Option("--format", metavar="LIST", help="Any of html,pdf,docx,xlsx. Default: html.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON and write no file.")]
Merge = Annotated[bool, typer.Option("--merge", help="Join the files into one experiment.")]


def _flag(name: str, metavar: str, help: str, kind: Any = str, flag: str = "") -> Parameter:
    """An option that stands for the setting `name`. It has that name too, unless `flag` gives another."""
    option = typer.Option(flag or f"--{name.replace('_', '-')}", metavar=metavar, help=help)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option])


TEST = (
    _flag("mlvss", "G/L", 'Volatile solids: 2.6 (g/L) or "2600 mg/L".'),
    _flag("mlvss_sd", "G/L", "Standard uncertainty of the MLVSS. Default: a typical one is assumed."),
    _flag("volatile_fraction", "SHARE", "MLVSS over MLSS, such as 0.75, for a log with a column of solids."),
    _flag("temperature", "DEGREES", "Temperature of the test in °C; overrides a logged one."),
    _flag("carbon", "NAME", "The carbon that was dosed, such as acetate, or none."),
    _flag("slopes", "COUNT", "Denitrification slopes in each cycle: 1, 2 or 3. Default: as the data show."),
    _flag("feed_fraction", "SHARE", "Share of the tank that is fed in each cycle, such as 0.2."),
    _flag("continuous_feed", "YES|NO", "Whether the tank is fed all the time. Default: recognised."),
    _flag("lab_samples", "FILE", "Laboratory values against which to calibrate the electrodes."),
    _flag("from_date", "DATE", "First day to use of a long log, such as 2026-03-02.", flag="--from"),
    _flag("to_date", "DATE", "Last day to use of a long log.", flag="--to"),
)
READING = (
    _flag("select", "LABEL", "Take one experiment of a file that holds several."),
    _flag("column", "ROLE=NAME", 'A column by header or position: no3="R1 NO3-N". Repeatable.', list[str]),
    _flag("unit", "ROLE=UNIT", 'A column\'s unit, such as no3="mg NO3/L". Repeatable.', list[str]),
    _flag("time_unit", "UNIT", "Unit of elapsed time: s, min, h or d."),
    _flag("date_order", "ORDER", "day-first or month-first."),
    _flag("decimal", "MARK", "Decimal mark: . or ,"),
    _flag("encoding", "NAME", "Text encoding, such as cp1253."),
    _flag("sheet", "NAME", "The sheet of a workbook to read."),
    _flag("dilution", "CHOICE", "apply or ignore a column of dilution factors."),
)


def taking(*groups: Sequence[Parameter]) -> Callable[[Command], Command]:
    """Gives a command these options in place of its parameter `flags`, which receives their settings."""
    shared = [option for group in groups for option in group]

    def decorated(command: Command) -> Command:
        @wraps(command)
        def with_flags(**arguments: Any) -> None:
            typed = {option.name: arguments.pop(option.name) for option in shared}
            command(flags=_settings(**typed), **arguments)

        own = signature(command).parameters.values()
        parameters = [option for each in own for option in (shared if each.name == "flags" else [each])]
        # Typer reads both of these.
        with_flags.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_flags

    return decorated


def _pairs(option: str, entries: list[str] | None) -> dict[str, str]:
    pairs = {}
    for entry in entries or ():
        role, equals, value = entry.partition("=")
        if not equals:
            raise typer.BadParameter(f'write role=value, such as no3="{entry}".', param_hint=option)
        pairs[role.strip().lower()] = value.strip().strip("\"'")
    return pairs


def _check_choice(option: str, value: str | None, choices: list[str]) -> None:
    if value is not None and value not in choices:
        raise typer.BadParameter(f"choose from {', '.join(choices)}.", param_hint=option)


def _settings(column: list[str] | None, unit: list[str] | None, **flags: Any) -> dict[str, Any]:
    """The experiment settings that the flags give, to be laid over the config's."""
    for name, choices in (("time_unit", "s min h d"), ("date_order", "day-first month-first")):
        _check_choice(f"--{name.replace('_', '-')}", flags.get(name) and flags[name].lower(), choices.split())
    named = _pairs("--column", column).items()
    positioned = {role: int(name) if name.isdecimal() else name for role, name in named}
    settings = {**flags, "columns": positioned or None, "units": _pairs("--unit", unit) or None}
    return {key: value for key, value in settings.items() if value is not None}


def language_code(typed: str | None) -> str | None:
    """The code that --lang gives, in whichever case it was typed."""
    code = typed and typed.strip().lower()
    _check_choice("--lang", code, language_codes())
    return code


def configured(file: Path | None, out: Path | None, lang: str | None, formats: str | None) -> "Config":
    """The config with the output flags laid over it. Ends the command if it is refused."""
    from sludgerate.cli.console import refusals
    from sludgerate.settings.loading import load_config, stated_language
    from sludgerate.settings.schema import Format
    from sludgerate.text import language

    lang = language_code(lang)
    # PowerShell may hand over pdf,docx as "pdf docx".
    wanted = tuple(dict.fromkeys((formats or "").lower().replace(",", " ").split()))
    for name in wanted:
        _check_choice("--format", name, list(get_args(Format)))
    with refusals(language(lang or stated_language(file))):
        config = load_config(file)
        folder = out or config.out
        if blocking := next((path for path in (folder, *folder.parents) if path.is_file()), None):
            cause = Text("It is a file, and reports need a folder.")
            raise InputError(str(blocking), cause, Text("Choose a folder with --out."))
    flags = {"lang": lang or config.report.lang, "formats": wanted or config.report.formats}
    report = config.report.model_copy(update=flags)
    return config.model_copy(update={"report": report, "out": folder})
