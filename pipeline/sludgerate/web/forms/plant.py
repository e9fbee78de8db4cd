"""The fields of a plant to be sized. The plant file's models give each method's keys and their limits."""

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel, create_model

from sludgerate.errors import InputError
from sludgerate.report.sizing.keys import PLANT_KEYS
from sludgerate.settings.loading import validated
from sludgerate.settings.plant import Plant, plant_from
from sludgerate.settings.schema import DENITRIFICATION
from sludgerate.sizing.example import EXAMPLE_PLANT
from sludgerate.text import Text
from sludgerate.web.forms.fields import (
    ChoiceField,
    Field,
    FieldGroup,
    LargeNumberField,
    TickField,
    Values,
    by_key,
    with_value,
)

_CHOICES = {
    "method": {
        "rates": Text("Specific rates"),
        "sludge-age": Text("Sludge age"),
        "snip": Text("Separate stages (SNiP)"),
    },
    "anoxic_tank": {"pre": Text("Before the aerobic"), "post": Text("After the aerobic")},
    "rates.measured": {
        "both": Text("Both"),
        "nitrification": Text("Nitrification only"),
        "denitrification": Text("Denitrification only"),
    },
    "rates.slope": {"": Text("By the tank's place")}
    | {name: Text("{name}", name=name) for name in DENITRIFICATION},
    "carbon": {"methanol": Text("methanol"), "ethanol": Text("ethanol")},
    "reactor": {"mixed": Text("Completely mixed"), "plug-flow": Text("Plug flow")},
}
_IN_VIEW = (
    *("flow", "temperature", "influent.bod5", "influent.cod", "influent.tkn", "influent.nh4", "effluent.nh4"),
    *(
        "effluent.no3",
        "mlvss",
        "volume",
        "sludge_age",
        "recycle.sludge",
        "recycle.internal",
        "ph",
        "anoxic_tank",
    ),
)


class PlantKey(NamedTuple):
    """One key of a plant file."""

    annotation: Any  # with its limits
    default: Any
    required: bool


class _Quantity(LargeNumberField):
    def allows(self, value: float) -> bool:
        try:
            _check(value, _annotation(self.key))
        except InputError:
            return False
        return True


def _check(value: Any, annotation: Any) -> None:
    validated(create_model("PlantValue", value=(annotation, ...)), {"value": value}, "sludgerate")


def _annotation(key: str) -> Any:
    return next(keys[key].annotation for keys in KEYS.values() if key in keys)


def _keys(model: type[BaseModel], prefix: str = "", needed: bool = True) -> Iterator[tuple[str, PlantKey]]:
    for name, info in model.model_fields.items():
        kinds = get_args(info.annotation) or (info.annotation,)
        required = needed and info.is_required()
        if section := next((kind for kind in kinds if hasattr(kind, "model_fields")), None):
            yield from _keys(section, f"{prefix}{name}.", required)
        elif name != "version":
            default = None if info.is_required() else info.default
            yield prefix + name, PlantKey(info.rebuild_annotation(), default, required)


# By method, and by dotted key
KEYS = {get_args(model.model_fields["method"].annotation)[0]: dict(_keys(model)) for model in get_args(Plant)}


def _field(key: str) -> Field:
    label, unit = PLANT_KEYS[key]
    annotation = _annotation(key)
    if key in _CHOICES:
        return ChoiceField(key, label, choices=_CHOICES[key])
    assert get_origin(annotation) is not Literal, f"{key} has no words for its choices"
    return {bool: TickField, str: Field}.get(annotation, _Quantity)(key, label, unit=unit)


def _group(title: Text | None, keys: list[str] | tuple[str, ...]) -> FieldGroup:
    return FieldGroup(title, tuple(map(_field, keys)))


def _folded(*starts: str) -> list[str]:
    return [key for key in PLANT_KEYS if key.startswith(starts) and key not in (*_IN_VIEW, "method")]


METHOD = _field("method")
_SECTIONS = ("rates.", "theta.", "influent.", "effluent.", "inhibitor.", "existing.")
GROUPS = (
    _group(None, _IN_VIEW),
    _group(Text("Rates and θ"), _folded("rates.", "theta.")),
    _group(Text("More about the wastewater"), _folded("influent.", "effluent.", "inhibitor.")),
    _group(Text("Design choices"), [key for key in _folded("") if not key.startswith(_SECTIONS)]),
    _group(Text("An existing plant"), _folded("existing.")),
)
PLANT_FIELDS = {METHOD.key: METHOD} | by_key(*GROUPS)


def method_of(values: Mapping[str, Any]) -> str:
    """The sizing method that the values name; "rates" until one is chosen."""
    return str(values.get("method", "rates"))


def plant_values(values: Mapping[str, Any]) -> Values:
    """The content of a plant file: of all that was typed, what the chosen method takes."""
    plant: Values = {}
    for key in KEYS[method_of(values)]:
        plant = with_value(plant, key, PLANT_FIELDS[key].value(values))
    return {"method": method_of(values)} | plant


def checked(values: Values, key: str) -> Values:
    """`values`, unless the one at `key` cannot be right. The others may still be missing."""
    value, keys = PLANT_FIELDS[key].value(values), KEYS.get(method_of(values))
    if keys is None:
        plant_from(values, "sludgerate")  # it names the methods
    elif value is not None and key in keys:
        _check(value, keys[key].annotation)
    return values


def opened_plant(values: Values, source: str) -> Values:
    """The content of a plant file. It may be unfinished, but it may hold no key that would be ignored."""
    whole = {"method": "rates"} | with_value(values, "version", None)
    if method_of(values) not in KEYS or plant_values(values) != whole:
        plant_from(values, source)  # it names the key at fault
    return plant_values(values)


def example_plant() -> Values:
    """The invented town of `sludgerate init`, without its rates: those are the user's to give."""
    return with_value(tomllib.loads(EXAMPLE_PLANT), "rates", None)
