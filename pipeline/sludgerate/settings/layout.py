"""A layout: where one experiment stands in its files, and how its cells are read.

Places are written as in a spreadsheet. Where time runs down, a series is `at` a column such as "B".
Where it runs across, a series is `at` a row such as 3. docs/layouts.md describes every key.
"""

import datetime
import re
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, TypeAdapter, model_validator

from sludgerate.settings.quantities import SOLIDS_G_L, SettingError
from sludgerate.settings.section import Section
from sludgerate.text import Text

ElapsedFormat = Literal["ms", "s", "min", "h", "d"]
TimeFormat = Literal[
    ElapsedFormat,
    "clock",
    "min:s",
    "h.min",
    "h.min.s",
    "hhmm",
    "hhmmss",
    "yyyymmdd",
    "excel",
    "unix",
    "labview",
]
DateOrder = Literal["day-first", "month-first", "year-first"]
Role = Literal["nh4", "no3", "no2", "do", "aeration", "temperature", "ph", "mlvss", "mlss", "flow", "feed"]
StatedKey = Literal[
    "mlvss",
    "mlvss_by_date",
    "temperature",
    "date",
    "plant",
    "treatment",
    "control",
    "inhibitor",
    "dose_mg_l",
    "carbon",
]

_ADDRESS = re.compile(r"([A-Z]{0,3})([1-9]\d{0,6})?")
_SOLIDS = Annotated[float, Field(ge=SOLIDS_G_L[0], le=SOLIDS_G_L[1])]
_STATED_TYPES: dict[str, Any] = {
    "mlvss": _SOLIDS,
    "mlvss_by_date": dict[datetime.date, _SOLIDS],
    "temperature": Annotated[float, Field(ge=0, le=45)],
    "dose_mg_l": Annotated[float, Field(ge=0, allow_inf_nan=False)],
    "date": datetime.date,
    "control": bool,
}


class Address(NamedTuple):
    """A cell, counted from 0. A whole column has no row, and a whole row no column."""

    row: int | None
    column: int | None

    @classmethod
    def of(cls, text: str) -> Self:
        """The place of "B3", "B" or "3". Any other text has neither a row nor a column."""
        match = _ADDRESS.fullmatch(text)
        letters, digits = match.groups() if match else ("", "")
        column = sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))
        return cls(int(digits) - 1 if digits else None, column - 1 if letters else None)

    def __str__(self) -> str:
        letters, column = "", 0 if self.column is None else self.column + 1
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters + ("" if self.row is None else str(self.row + 1))


def _tidied(text: str) -> str:
    """Capitals that look Latin count as Latin, since a Greek keyboard types them."""
    return re.sub(r"[\s$]", "", text).upper().translate(str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX"))


def _line(text: str) -> str:
    if Address.of(_tidied(text)).count(None) != 1:
        cause = Text('"{value}" is not a column or a row.', value=text)
        raise SettingError(cause, Text('Write a column as "B", or a row as 3.'))
    return _tidied(text)


def _cell(text: str) -> str:
    """A cell, which may follow the number of its file and the name of its sheet: "[2]Notes!B3"."""
    place, mark, cell = text.rpartition("!")
    if None in Address.of(_tidied(cell)):
        raise SettingError(Text('"{value}" is not a cell.', value=text), Text('Write it as "B3".'))
    return place + mark + _tidied(cell)


def _range(text: str) -> str:
    first, _, last = map(Address.of, _tidied(text).partition(":"))
    down = last.column == first.column and (last.row is None or last.row > (first.row or 0))
    across = last.row == first.row and (last.column is None or last.column > (first.column or 0))
    if None in first or not (down or across):
        raise SettingError(
            Text('"{value}" is not a range along one column or one row.', value=text),
            Text('Write it as "A5:A40", as "A5:A" to the last row, or as "B2:2" to the last column.'),
        )
    return _tidied(text)


_ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
_ONE_ALONE = PlainSerializer(lambda values: values[0] if len(values) == 1 else list(values))
Line = Annotated[str, AfterValidator(_line)]
Cell = Annotated[str, AfterValidator(_cell)]
Lines = Annotated[tuple[Line, ...], _ONE_OR_MORE, _ONE_ALONE]
TextsByLine = dict[Line, Annotated[tuple[str, ...], _ONE_OR_MORE, _ONE_ALONE]]


class Time(Section):
    """The cells that hold the time of each sample, and how it is written."""

    cells: Annotated[str, AfterValidator(_range)]
    format: TimeFormat
    in_names: bool = False  # the time is part of each sample's name, as in "North 15 min"
    of_day: bool = False  # a number of hours, minutes or seconds counts from midnight
    minutes: Line | None = None
    seconds: Line | None = None
    am_pm: Line | None = None
    date: Line | None = None
    date_format: Literal["written", "digits", "excel"] = "written"
    order: DateOrder | None = None
    swapped: bool = False  # a spreadsheet has exchanged day and month wherever it could
    assumed: bool = False  # 0:30 was taken for hours and minutes, and the reports warn of that

    @property
    def first(self) -> str:
        """The cell of the first time."""
        return self.cells.partition(":")[0]

    @property
    def ends(self) -> tuple[Address, Address]:
        first, last = map(Address.of, self.cells.split(":"))
        return first, last

    @property
    def runs_across(self) -> bool:
        return self.ends[0].column != self.ends[1].column


class Series(Section):
    """The values of one measurement. Those of several columns are averaged."""

    at: Annotated[Lines, Field(min_length=1)]
    unit: str | None = None
    assumed: bool = False  # the file does not state the unit, and the reports warn of that
    where: TextsByLine = {}  # only the rows that hold one of these texts
    valid: TextsByLine = {}  # a value is missing if anything else is written there
    words: dict[str, float] = {}  # texts that stand for numbers
    hold: bool = False  # a value holds until the next one is written
    factor: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 1
    factor_at: Line | None = None
    with_nitrite: bool = False  # nitrate that includes nitrite
    name: str = ""  # for messages

    @model_validator(mode="before")
    @classmethod
    def _from_its_place_alone(cls, value: Any) -> Any:
        return {"at": value} if isinstance(value, str | int | list | tuple) else value


class Block(Section):
    """Series that go by one range of times."""

    file: Annotated[int, Field(ge=1)] = 1
    sheet: str = ""
    part: str = ""  # its cycle or phase; series of different parts are never laid side by side
    time: Time
    where: TextsByLine = {}
    fill: Lines = ()  # where an empty cell repeats the one before it
    nh4: Series | None = None
    no3: Series | None = None
    no2: Series | None = None
    do: Series | None = None
    aeration: Series | None = None
    temperature: Series | None = None
    ph: Series | None = None
    mlvss: Series | None = None
    mlss: Series | None = None
    flow: Series | None = None
    feed: Series | None = None
    expect: dict[Cell, str] = {}  # headers and titles, by which a changed file is noticed
    until: dict[Line, str] = {}  # a text that ends an open range

    @property
    def series(self) -> dict[Role, Series]:
        return {role: own for role in get_args(Role) if (own := getattr(self, role))}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.series:
            raise SettingError(Text("It names no measurement."), Text('Add one, as in no3 = "C".'))
        time = self.time
        lines = [*self.where, *self.fill, *self.until, time.date, time.minutes, time.seconds, time.am_pm]
        for own in self.series.values():
            lines += [*own.at, *own.where, *own.valid, own.factor_at]
        if wrong := [line for line in lines if line and line.isdigit() != time.runs_across]:
            raise SettingError(
                Text(
                    '"{value}" does not run the same way as the times in {cells}.',
                    value=wrong[0],
                    cells=time.cells,
                ),
                Text('Where time runs down, name columns, as "B". Where it runs across, name rows, as 3.'),
            )
        return self


class Statement(Section):
    """A setting that the file states: a `cell` to read, or a `value` with what it was taken from."""

    cell: Cell | None = None
    unit: str | None = None
    value: Any = None
    expect: dict[Cell, str] = {}
    label: str = ""
    assumed: bool = False  # a dose with no unit was taken as mg/L

    @model_validator(mode="before")
    @classmethod
    def _from_its_cell_alone(cls, value: Any) -> Any:
        return {"cell": value} if isinstance(value, str) else value


def stated_value(key: str, value: Any) -> Any:
    """`value` as the type of that setting. Raises ValueError if it cannot be one."""
    return TypeAdapter(_STATED_TYPES.get(key, str)).validate_python(value)


def described(key: str, value: Any) -> Text:
    """A stated setting with its value, for messages and reports."""
    return {
        "mlvss": Text("MLVSS {value} g/L", value=value),
        "mlvss_by_date": Text("MLVSS by date"),
        "temperature": Text("Temperature {value} °C", value=value),
        "date": Text("Date {value}", value=value),
        "plant": Text('Plant "{value}"', value=value),
        "treatment": Text('Treatment "{value}"', value=value),
        "control": Text("The control"),
        "inhibitor": Text('Inhibitor "{value}"', value=value),
        "dose_mg_l": Text("Dose {value} mg/L", value=value),
        "carbon": Text("No carbon dosed")
        if value == "none"
        else Text('Carbon source "{value}"', value=value),
    }[key]


class Layout(Section):
    """One experiment."""

    label: str = ""  # its name in a file that holds several
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    stated: dict[StatedKey, Statement] = {}
    block: Annotated[tuple[Block, ...], _ONE_OR_MORE, Field(min_length=1)]

    def plain(self) -> dict[str, Any]:
        """The layout as config.toml and results.json hold it."""
        return self.model_dump(mode="json", exclude_defaults=True)
