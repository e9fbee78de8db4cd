"""Reads TOML files into validated settings, with errors that a non-programmer can act on."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from sludgerate.errors import InputError, unopened
from sludgerate.settings.schema import LAYOUT_HINTS, Config, Experiment, SettingError, Settings
from sludgerate.text import Text, language_codes

Model = TypeVar("Model", bound=BaseModel)

CONFIG_NAME = "config.toml"
_PATH_KEYS = ("literature", "lab_file")
# Ways of giving one thing.
_ALTERNATIVES = ({"mlvss", "mlvss_by_date", "mlvss_replicates", "mlss"}, {"lab_samples", "lab_file"})


def read_toml(path: Path) -> dict[str, Any]:
    """The values in a TOML file, however an editor saved it."""
    try:
        return parse_toml(path.read_bytes(), str(path))
    except OSError as error:
        raise unopened(path, error) from None


def parse_toml(content: bytes, source: str) -> dict[str, Any]:
    """The values in the bytes of a TOML file. `source` names it in a refusal."""
    # Notepad saves "Unicode" as UTF-16, and older versions put a byte-order mark before UTF-8.
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if utf16 else "utf-8-sig")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        # Settings pasted from a document or a web page bring no-break spaces around their = signs.
        return tomllib.loads(re.sub(r"(?m)^[^\"'#\n]*", lambda start: start[0].replace("\xa0", " "), text))
    except UnicodeDecodeError as error:
        cause = Text("Line {line} is not UTF-8 text.", line=content.count(b"\n", 0, error.start) + 1)
        remedy = Text("Save the file again with the encoding UTF-8.")
    except tomllib.TOMLDecodeError as error:
        cause = Text("It is not valid TOML: {reason}.", reason=str(error))
        remedy = Text("Put text in straight quotes, write numbers with a decimal point, and use / in paths.")
    raise InputError(source, cause, remedy)


def validated(model: type[Model], values: Mapping[str, Any], source: str) -> Model:
    """`values` as `model`, or an InputError that names `source`, the key and the remedy."""
    values = dict(values)
    version = re.fullmatch(r"\s*(\d+)(\.0)?\s*", str(values.get("version")))
    if version and "version" in model.model_fields:
        values["version"] = int(version[1])
        if values["version"] > 1:
            cause = Text("It was written for a newer sludgerate.")
            raise InputError(source, cause, Text("Upgrade sludgerate."))
    while True:
        try:
            return model.model_validate(values)
        except ValidationError as error:
            # A mistyped key also makes the right one missing; the typo is the cause.
            problem = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        respelt = _respelt(values, problem)
        if respelt == values:
            raise InputError(source, *_explained(problem, model))
        values = respelt


def _choices(problem: ErrorDetails) -> list[str]:
    return re.findall(r"'(.*?)'", problem["ctx"]["expected"]) if problem["type"] == "literal_error" else []


def _respelt(values: dict[str, Any], problem: ErrorDetails) -> dict[str, Any]:
    """`values` with a word such as "PDF" or "Day first" spelt as the one choice that it stands for."""

    def letters(word: str) -> str:
        return re.sub(r"[\s_-]", "", word.casefold())

    typed = problem["input"]
    meant = [choice for choice in _choices(problem) if letters(choice) == letters(str(typed))]

    def replaced(value: Any, steps: Sequence[int | str]) -> Any:
        if not steps:
            return meant[0] if value is typed else value
        step, *rest = steps
        if isinstance(value, Mapping) and step in value:
            if rest == ["[key]"] and meant[0] not in value:
                return {meant[0] if key == step else key: inner for key, inner in value.items()}
            return {**value, step: replaced(value[step], rest)}
        if isinstance(value, list | tuple) and isinstance(step, int):
            return [replaced(inner, rest) if place == step else inner for place, inner in enumerate(value)]
        return replaced(value, rest)  # one of pydantic's own steps

    return replaced(values, problem["loc"]) if len(meant) == 1 else values


def _explained(problem: ErrorDetails, model: type[BaseModel]) -> tuple[Text, Text]:
    # pydantic's own steps, such as a union's member, have brackets or are type names.
    steps = [step for step in problem["loc"] if "[" not in str(step) and step not in ("int", "str")]
    key = ".".join(str(step + 1 if isinstance(step, int) else step) for step in steps)
    context = problem.get("ctx", {})
    if isinstance(inner := context.get("error"), SettingError):
        return (Text("{key}: {cause}", key=key, cause=inner.cause) if key else inner.cause), inner.remedy
    if problem["type"] == "extra_forbidden":
        unknown = Text('There is no setting "{key}".', key=key)
        return unknown, _suggestion(str(steps[-1]), _keys_at(model, steps[:-1]), model)
    if "mlvss_by_date" in steps and problem["loc"][-1] == "[key]":
        return Text('"{value}" is not a date.', value=str(problem["input"])), Text(
            "Write the date as 2026-03-31. A label gets its MLVSS in its own [[experiment]], "
            'with select = "{label}".',
            label=str(problem["input"]),
        )
    if problem["type"] == "missing":
        return Text('"{key}" is missing.', key=key), Text("Add it.")
    cause = Text('{key} cannot be "{value}".', key=key, value=str(problem["input"]))
    if problem["type"] == "literal_error":
        choices = _choices(problem) or [context["expected"]]
        if problem["loc"][-1] == "[key]":
            cause = Text('There is no setting "{key}".', key=key)
        return cause, _suggestion(str(problem["input"]), choices)
    return cause, _expectation(problem["type"], context)


def _expectation(kind: str, context: Mapping[str, Any]) -> Text:
    remedies = {
        "greater_than_equal": Text("It must be at least {limit}.", limit=context.get("ge")),
        "greater_than": Text("It must be above {limit}.", limit=context.get("gt")),
        "less_than_equal": Text("It must be at most {limit}.", limit=context.get("le")),
        "less_than": Text("It must be below {limit}.", limit=context.get("lt")),
        "too_long": Text("Give at most {limit} values.", limit=context.get("max_length")),
        "int": Text("Give a whole number."),
        "float": Text("Give a number."),
        "finite": Text("Give a number."),
        "bool": Text("Write true or false."),
        "date": Text("Write the date as 2026-03-31."),
        "dict": Text("Give names and values in braces, as in theta = {{ nitrification = 1.07 }}."),
        "string": Text("Put the text in quotes."),
        "tuple": Text("Give a list in square brackets; a repeated section takes two, as in [[experiment]]."),
    }
    fallback = Text("The file that sludgerate init writes shows how to write it.")
    return next((remedy for start, remedy in remedies.items() if kind.startswith(start)), fallback)


def _suggestion(typed: str, choices: list[str], model: type[BaseModel] | None = None) -> Text:
    if model and typed in model.model_fields:
        return Text("It belongs at the top of the file, above the first [section].")
    for section, field in model.model_fields.items() if model else ():
        if any(typed in inner.model_fields for inner in _models(field.annotation)):
            return Text("It belongs in the section [{section}].", section=section)
    by_lower = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(typed.lower(), by_lower, n=1, cutoff=0.66):
        return Text('Did you mean "{choice}"?', choice=by_lower[close[0]])
    return Text("Choose one of: {choices}.", choices=choices)


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _models(inner)


def _keys_at(model: type[BaseModel], steps: list[int | str]) -> list[str]:
    for step in steps:
        if step in model.model_fields:
            model = next(_models(model.model_fields[str(step)].annotation), model)
    return list(model.model_fields)


def load_config(path: Path | None = None) -> Config:
    """The named file, else the current folder's config.toml, else the defaults."""
    if path is None and not Path(CONFIG_NAME).is_file():
        return Config()
    path = path or Path(CONFIG_NAME)
    return config_from(read_toml(path), str(path), path.parent)


def config_from(values: Mapping[str, Any], source: str, folder: Path) -> Config:
    """A config with its paths joined to `folder`, and its experiments with the defaults filled in."""
    config = validated(Config, values, source)

    def located(file: Path) -> Path:
        return folder / str(file).replace("\\", "/")  # a config may travel from Windows

    def with_paths(settings: Settings, values: dict[str, Any]) -> dict[str, Any]:
        return values | {key: located(file) for key in _PATH_KEYS if (file := getattr(settings, key))}

    defaults = with_paths(config, experiment_defaults(config))
    experiments = []
    for number, entry in enumerate(config.experiment, 1):
        if not entry.files:
            cause = Text("Experiment {number} names no file.", number=number)
            raise InputError(source, cause, Text('Add files = ["raw/run.xlsx"].'))
        own = with_paths(entry, given(entry)) | {"files": [located(file) for file in entry.files]}
        experiments.append(validated(Experiment, layered(defaults, own), source))
    update = {"raw": located(config.raw), "out": located(config.out), "experiment": tuple(experiments)}
    return config.model_copy(update=update | {key: defaults.get(key) for key in _PATH_KEYS})


def stated_language(path: Path | None) -> str:
    """The language that a config asks for, even if it has a mistake that must be told in that language."""
    with suppress(InputError, KeyError, TypeError):
        code = str(read_toml(path or Path(CONFIG_NAME))["report"]["lang"]).strip().lower()
        if code in language_codes():
            return code
    return "en"


def given(settings: BaseModel) -> dict[str, Any]:
    """The settings that were set, as opposed to left at their defaults."""
    return settings.model_dump(exclude_unset=True, exclude_none=True)


def experiment_defaults(config: Config) -> dict[str, Any]:
    """The top-level settings, which every experiment inherits."""
    return {key: value for key, value in given(config).items() if key in Settings.model_fields}


def layered(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """`above` over `below`. Any way of giving the solids, or the laboratory samples, replaces the others.

    A choice of columns, units and the like replaces a layout, which would otherwise silence it.
    """
    above = {key: value for key, value in above.items() if value is not None}
    replaced = {key for keys in _ALTERNATIVES if keys & above.keys() for key in keys}
    replaced |= {"layout"} if LAYOUT_HINTS & above.keys() else set()
    return {key: value for key, value in below.items() if key not in replaced} | above
