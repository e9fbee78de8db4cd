"""The first rows of an experiment's files, and the choices for reading them."""

import re
from typing import Any, get_args

from sludgerate.errors import InputError
from sludgerate.ingest import ROLE_NAMES, Choice, preview
from sludgerate.settings.layout import Address
from sludgerate.settings.schema import ColumnRole, Experiment
from sludgerate.text import ENGLISH, Language, Text
from sludgerate.web.reading import ReadingSetting
from sludgerate.web.remedies import IN_THE_FORM
from sludgerate.web.uploads import on_disk
from sludgerate.web.work import Work

_MOST_COLUMNS = 60  # of the rows shown; every column can still be chosen
_MOST_FILES = 6
_LONGEST_CELL = 60
_NAMING_COLUMNS = ("column", "columns", "other", "reason")  # the values of a message that hold headers

_ROLE_NAMES: dict[str, Text] = {"time": Text("Time"), "date": Text("Date, if in a column of its own")}
_ROLE_NAMES |= {str(role): name for role, name in ROLE_NAMES.items()}
_IONS = {"nh4": "NH4", "no3": "NO3", "no2": "NO2"}
_UNITS: dict[str, tuple[str, ...]] = {
    role: ("mg N/L", f"mg {ion}/L", "µg N/L", "mmol/L") for role, ion in _IONS.items()
}
_UNITS |= {"do": ("mg/L", "%"), "temperature": ("°C", "°F", "K")}


def chooser_view(work: Work, sheet: str | None, language: Language) -> dict[str, Any]:
    """`sheet` is the one to look at: "" for any, and None for that of the settings."""
    experiment = work.experiment
    settings = experiment if sheet is None else experiment.model_copy(update={"sheet": sheet or None})
    previews = {}
    with on_disk(work.uploads[:_MOST_FILES]) as paths:
        for path in paths:
            try:
                previews[path.name] = preview(path, settings)
            except InputError:
                continue  # the experiment's own error says why it is not a table
    choices = [choice for shown in previews.values() for choice in shown.choices]
    # Files of one experiment may hold different things at the same position.
    options = {_value(choice, len(previews) > 1): choice for choice in choices}
    roles = [_role(role, options, work, language) for role in get_args(ColumnRole)]
    faults = _faults(work, choices)
    return {
        "tables": [
            {
                "name": ", ".join(filter(None, (name, shown.sheet))),
                "first_row": shown.first_row,
                "rows": [[cell[:_LONGEST_CELL] for cell in row[:_MOST_COLUMNS]] for row in shown.rows],
            }
            for name, shown in previews.items()
        ],
        "sheets": list(dict.fromkeys(name for shown in previews.values() for name in shown.sheets)),
        "columns": [
            {"value": value, "label": f"{choice.position}: {choice.header[:_LONGEST_CELL]}"}
            for value, choice in options.items()
        ],
        "roles": roles,
        # Naming columns turns their detection off, so they are sent only when there is a reason.
        "names_columns": bool(experiment.columns or (work.error and _has_duplicates(choices))),
        "settings": _settings(settings),
        "named": experiment.model_dump(include={"columns", "units"}),
        "faults": faults,
        "in_doubt": [
            {"sheet": shown.sheet, "line": _line(position, shown.turned)}
            for shown in previews.values()
            for position in faults["positions"]
            if len(previews) == 1
        ],
    }


def _faults(work: Work, choices: list[Choice]) -> dict[str, list[Any]]:
    """What to mark for a refusal or a warning: columns by position, and the controls that mend them."""
    doubts = [(note.code, note.text) for note in work.analysis.warnings] if work.analysis else []
    positions, controls = set(), set()
    for code, text in [(work.error.code, work.error.cause)] if work.error else doubts:
        if code not in IN_THE_FORM:
            continue
        control, role = IN_THE_FORM[code][0], text.values.get("role")
        named = " ".join(ENGLISH.format_field(text.values.get(key, ""), "") for key in _NAMING_COLUMNS)
        meant = [one for one in choices if one.header and re.search(_whole(one.header), named)]
        meant = meant or [one for one in choices if role and one.role == role]
        positions |= {choice.position for choice in meant}
        if control in ("column", "unit"):
            chosen = {one: other for other, one in work.experiment.columns.items()}
            roles = {chosen.get(choice.value, choice.role) for choice in meant} - {None}
            controls |= {f"{control} {one}" for one in roles or ("nh4", "no3")}
        else:
            controls.add("column time" if control == "time" else control)
    return {"positions": sorted(positions), "controls": sorted(controls)}


def _line(position: int, turned: bool) -> str:
    return str(Address(position - 1, None) if turned else Address(None, position - 1))


def _read_at(work: Work, role: str) -> set[int]:
    """The positions, from 1, at which the layout has a measurement."""
    blocks = work.layout.block if work.layout else ()
    places = (Address.of(line) for block in blocks if (own := getattr(block, role)) for line in own.at)
    return {(place.row or place.column or 0) + 1 for place in places}


def _whole(header: str) -> str:
    return rf"(?<!\w){re.escape(header)}(?!\w)"


def _value(choice: Choice, by_header: bool) -> int | str:
    return choice.header if by_header and choice.header and isinstance(choice.value, int) else choice.value


def _has_duplicates(choices: list[Choice]) -> bool:
    return any(sum(choice.role == role for choice in choices) > 1 for role in _IONS)


def _settings(experiment: Experiment) -> dict[str, Any]:
    return experiment.model_dump(include={*get_args(ReadingSetting)} - {"columns", "units"})


def _role(role: Any, options: dict[int | str, Choice], work: Work, language: Language) -> dict[str, Any]:
    experiment, is_clock = work.experiment, role in ("time", "date")
    column = experiment.columns.get(role)
    if not experiment.columns and not is_clock:
        likely = [value for value, choice in options.items() if choice.role == role]
        if positions := _read_at(work, role):
            read = [value for value, choice in options.items() if choice.position in positions]
            likely = ([value for value in read if value in likely] or read or likely)[:1]
        elif work.layout:
            likely = []
        column = (
            likely[0] if len(likely) == 1 else None
        )  # between duplicate channels, only the user can choose
    return {
        "role": role,
        "label": language.words(_ROLE_NAMES[role]),
        "is_clock": is_clock,
        "column": column,
        "units": _UNITS.get(role, ()),
        "unit": experiment.units.get(role),
    }
