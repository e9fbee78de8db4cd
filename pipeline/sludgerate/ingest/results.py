"""Reads a stored results.json back, and refuses any other file."""

import datetime
import json
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from sludgerate.errors import InputError, unopened
from sludgerate.settings.schema import RateName
from sludgerate.text import Text

NEWEST_SCHEMA = 1

# The bounds only keep a damaged number from overflowing the arithmetic that follows.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=-1e9, lt=1e9)]
Positive = Annotated[Number, Field(gt=0)]
Count = Annotated[int, Field(strict=True, ge=0)]
Celsius = Annotated[Number, Field(ge=-50, le=150)]
EmptyIsNull = BeforeValidator(lambda value: None if value == {} else value)


class _Stored(BaseModel):
    # A later release may add fields without changing the schema.
    model_config = ConfigDict(extra="allow")


class _StoredFile(_Stored):
    name: str
    sha256: str


class _StoredStatement(_Stored):
    value: Number | None
    cells: str


class _StoredSource(_Stored):
    files: list[_StoredFile]
    rows: Count
    started: datetime.datetime | None = None
    duration_min: Number = 0
    stated: dict[Literal["mlvss", "mlvss_by_date", "temperature", "dose_mg_l"], _StoredStatement] = {}


class _StoredSettings(_Stored):
    plant: str | None = None
    treatment: str | None = None
    date: datetime.date | None = None
    control: bool = False
    inhibitor: str | None = None
    dose_mg_l: Annotated[Number, Field(ge=0)] | None = None
    carbon: str | None = None
    acetate_g: Positive | None = None
    sludge_sample: str | None = None
    electrode: str | None = None


class _StoredRate(_Stored):
    rate: Number
    ci95: tuple[Number, Number]
    specific: Number | None = None
    specific_20: Number | None = None
    mlvss: Positive | None = None
    temperature: Celsius | None = None
    start_min: Number
    end_min: Number
    grade: Literal["good", "fair", "poor"] = "good"
    in_mean: bool = True


class _StoredCycle(_Stored):
    number: Count
    rates: dict[RateName, Annotated[_StoredRate | None, EmptyIsNull]]


class _StoredDay(_Stored):
    day: Count
    start_min: Number
    nitrification_capacity: Positive | None
    ci95: tuple[Positive, Positive] | None
    wet: bool
    mlvss: Positive | None
    temperature: Celsius | None
    check_ratio: Positive | None

    @model_validator(mode="after")
    def _has_its_interval(self) -> Self:
        if self.nitrification_capacity and not self.ci95:
            raise ValueError("ci95")
        return self


class _StoredCapacity(_Stored):
    signal: Literal["nh4", "no3"]


class _StoredMean(_Stored):
    n: Count
    mean: Number | None
    sd: Number | None = None
    theta: Annotated[Number, Field(ge=1, le=2)] | None = None
    temperature: Celsius | None = None
    specific_mean: Number | None = None
    specific_20_mean: Number | None = None
    specific_ci95: tuple[Number, Number] | None = None
    specific_20_ci95: tuple[Number, Number] | None = None


class _StoredRelativeError(_Stored):
    source: str
    relative_sd: Annotated[Number, Field(ge=0)]
    relative_95: Annotated[Number, Field(ge=0)]


class _StoredElectrode(_StoredRelativeError):
    gain: Number = 1


class _StoredUncertainties(_Stored):
    mlvss: _StoredRelativeError | None = None
    electrodes: dict[str, _StoredElectrode] = {}


class _StoredWarning(_Stored):
    code: str
    message: str
    rate: str | None = None


class _StoredResults(_Stored):
    name: str = ""
    source: _StoredSource
    settings: _StoredSettings = _StoredSettings()
    cycles: list[_StoredCycle]
    summary: dict[RateName, Annotated[_StoredMean | None, EmptyIsNull]]
    warnings: list[_StoredWarning] = []
    # The first release wrote neither of these.
    continuous_feed: bool | None = None
    uncertainty: _StoredUncertainties = _StoredUncertainties()
    # Nor did the second write these.
    days: list[_StoredDay] = []
    capacity: _StoredCapacity | None = None


def read_results(path: Path | str) -> dict[str, Any]:
    """The content of a results.json, or of the one in a report's folder, as `checked_results` returns it."""
    try:
        if Path(path).is_dir():
            path = Path(path, "results.json")
        # From bytes, json also reads the UTF-16 that PowerShell's ">" writes.
        content = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise unopened(path, error) from None
    except (ValueError, RecursionError):
        raise InputError(str(path), Text("It is not complete, valid JSON."), _analyse_again()) from None
    return checked_results(content, str(path))


def checked_results(content: Any, source: str) -> dict[str, Any]:
    """`content` if it is one experiment's results, else an InputError that names `source`.

    The optional fields of the models above are filled in, so that a caller can index them. A rate
    that the data do not show may be None or absent.
    """
    schema = content.get("schema") if isinstance(content, dict) else None
    if type(schema) is int and schema > NEWEST_SCHEMA:
        cause = Text("It was written by a newer sludgerate (schema {schema}).", schema=schema)
        raise InputError(source, cause, Text("Update sludgerate, or analyse the log again with this one."))
    if type(schema) is not int or schema < 1 or "cycles" not in content:
        raise InputError(source, Text("It does not hold the results of one experiment."), _analyse_again())
    try:
        return _StoredResults.model_validate(content).model_dump(mode="json")
    except ValidationError as error:
        steps = error.errors()[0]["loc"]
        key = ".".join(str(step + 1 if isinstance(step, int) else step) for step in steps)
        cause = Text('Its entry "{key}" is missing or damaged.', key=key)
        raise InputError(source, cause, _analyse_again()) from None


def _analyse_again() -> Text:
    return Text("Give the results.json that sludgerate analyse writes, or analyse the log again.")
