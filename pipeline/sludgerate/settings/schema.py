"""The settings of an experiment and of config.toml, validated. `loading.py` reads them from a file."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    field_validator,
    model_validator,
)

from sludgerate.settings.carbon import carbon_source
from sludgerate.settings.layout import Layout
from sludgerate.settings.layout import Role as Role
from sludgerate.settings.quantities import (
    ANY_SIZE,
    BELOW_A_THOUSAND,
    moment,
    solids_g_l,
    solids_sd_g_l,
    typed_number,
)
from sludgerate.settings.quantities import SOLIDS_G_L as SOLIDS_G_L
from sludgerate.settings.quantities import SettingError as SettingError
from sludgerate.settings.section import Section as Section
from sludgerate.text import Text, language_codes

ColumnRole = Literal["time", "date", Role]
RateName = Literal["Nr", "AUR", "DNr-1", "DNr-2", "DNr-3"]
Format = Literal["html", "pdf", "docx", "xlsx"]

RATES: tuple[str, ...] = get_args(RateName)
NITRIFICATION, DENITRIFICATION = RATES[:2], RATES[2:]
# The settings that steer the proposal of a layout.
LAYOUT_HINTS = frozenset({"columns", "units", "time_unit", "date_order", "sheet", "dilution"})

# Metcalf & Eddy, 5th ed., and Amanatidou's design exercise.
THETA_NITRIFICATION = 1.072
THETA_DENITRIFICATION = 1.09


def _number(value: Any, possible: tuple[float, float], series: Sequence[str] = ()) -> Any:
    if isinstance(value, bool):
        return str(value)  # true is not 1
    found = typed_number(value, possible, series) if isinstance(value, str) else None
    return value if found is None else found


def _rising_numbers(values: Any) -> Any:
    """In [900, "1,200"], the order settles the second. A TOML float's point says nothing of the text's."""
    if not isinstance(values, list | tuple):
        return values
    series = [f"{value:.0f}" if isinstance(value, float) else str(value) for value in values]
    return [_number(value, ANY_SIZE, series) for value in values]


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | Path | int) else value


def _as_stretches(value: Any) -> Any:
    one_stretch = isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple)
    return [value] if one_stretch else value


def _as_stretches_of_days(value: Any) -> Any:
    """One day may stand alone. Just two bare dates could be days or the ends of a stretch."""
    value = [value] if isinstance(value, str | datetime.date) else value
    if not isinstance(value, list | tuple):
        return value
    if len(value) == 2 and not any(isinstance(each, list | tuple) for each in value):
        raise SettingError(
            Text("These could be two days, or the first and the last of a stretch."),
            Text("Write each stretch as [first, last], such as [[2026-03-02, 2026-03-05]]."),
        )
    return [each if isinstance(each, list | tuple) else (each, each) for each in value]


def _as_formats(value: Any) -> Any:
    return [name.strip().lower() for name in value.split(",")] if isinstance(value, str) else value


def _path(value: Any) -> Any:
    if isinstance(value, str) and re.search(r"[\x00-\x1f]", value):
        raise SettingError(
            Text("Between double quotes, a backslash changes the letter after it."),
            Text('Write the path with /, as in "raw/run.csv".'),
        )
    return value


File = Annotated[Path, BeforeValidator(_path)]
# Results are passed on, and the user's folders are nobody else's business.
FileShownByName = Annotated[File, PlainSerializer(lambda file: file.name, return_type=str, when_used="json")]
Finite = Annotated[float, Field(allow_inf_nan=False)]
Number = Annotated[Finite, BeforeValidator(lambda value: _number(value, BELOW_A_THOUSAND))]
Large = Annotated[Finite, BeforeValidator(lambda value: _number(value, ANY_SIZE))]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Large, Field(ge=0)]
Stretch = Annotated[tuple[NotNegative, NotNegative], BeforeValidator(_rising_numbers)]
Corners = Annotated[tuple[NotNegative, ...], Field(max_length=2), BeforeValidator(_rising_numbers)]
Days = tuple[datetime.date, datetime.date]  # the first and the last
Solids = Annotated[float, BeforeValidator(solids_g_l)]
Theta = Annotated[Number, Field(ge=1, le=1.3)]
ResponseTime = Annotated[Number, Field(ge=0, le=30)]


class CycleSettings(Section):
    """What the user fixes in one cycle, in minutes from the first sample."""

    number: Annotated[int, Field(ge=1)]
    aerobic_start_min: NotNegative | None = None
    anoxic_start_min: NotNegative | None = None
    end_min: NotNegative | None = None
    corners_min: Corners | None = None
    slopes: Annotated[int, Field(ge=1, le=3)] | None = None
    windows_min: dict[RateName, Stretch] = {}  # the minutes over which a rate's line is drawn

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        slopes = [
            time
            for name, window in sorted(self.windows_min.items())
            if name in DENITRIFICATION
            for time in window
        ]
        if slopes != sorted(slopes) or any(start >= end for start, end in self.windows_min.values()):
            raise SettingError(
                Text("The windows of cycle {cycle} are out of order.", cycle=self.number),
                Text("Write each as [start, end]. DNr-1 ends before DNr-2 starts, and DNr-2 before DNr-3."),
            )
        times = [self.aerobic_start_min, self.anoxic_start_min, *(self.corners_min or ()), self.end_min]
        if any(early >= late for early, late in pairwise(time for time in times if time is not None)):
            raise SettingError(
                Text("The times of cycle {cycle} are out of order.", cycle=self.number),
                Text("The order is: aerobic start, anoxic start, corners, end."),
            )
        if self.slopes and self.corners_min is not None and len(self.corners_min) != self.slopes - 1:
            raise SettingError(
                Text("The corners of cycle {cycle} do not make that number of slopes.", cycle=self.number),
                Text("Give one corner fewer than slopes, or only one of the two settings."),
            )
        return self


class LabSample(Section):
    """Laboratory values in mg N/L, at a minute from the first sample or at a clock time."""

    at_min: NotNegative | None = None
    at: Annotated[datetime.datetime | datetime.time | None, BeforeValidator(moment)] = None
    nh4: Annotated[Number, Field(ge=0, le=10_000)] | None = None
    no3: Annotated[Number, Field(ge=0, le=10_000)] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.at_min is None) == (self.at is None) or (self.nh4 is None and self.no3 is None):
            raise SettingError(
                Text("A laboratory sample needs one time, and nh4 or no3."),
                Text('Write it as {{ at_min = 10, no3 = 5.2 }} or {{ at = "10:35", nh4 = 7.1 }}.'),
            )
        return self


class Settings(Section):
    """What may be set for one experiment, or as a default for all."""

    # Reading
    columns: dict[ColumnRole, int | str] = {}
    units: dict[Role, str] = {}
    time_unit: Literal["s", "min", "h", "d"] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    select: str | None = None  # the label of one experiment in a file of several
    dilution: Literal["apply", "ignore"] | None = None  # what to do with a file's dilution factors
    layout: Layout | None = None  # where the experiment stands; with it, nothing is guessed

    # The sludge
    mlvss: Solids | None = None
    mlvss_by_date: dict[datetime.date, Solids] = {}
    mlvss_replicates: tuple[Solids, ...] = ()
    mlvss_sd: Annotated[float, BeforeValidator(solids_sd_g_l), Field(ge=0)] | None = None
    mlss: Solids | None = None
    volatile_fraction: Annotated[Number, Field(gt=0, le=1)] | None = None
    temperature: Annotated[Number, Field(ge=0, le=45)] | None = None
    theta: dict[Literal["nitrification", "denitrification", RateName], Theta] = {}
    bod_tkn_ratio: Positive | None = None
    literature: File | None = None

    # The test
    carbon: Annotated[str, BeforeValidator(carbon_source)] | None = None  # "none" where none was dosed
    continuous_feed: bool | None = None  # recognised from the log if None
    feed_fraction: Annotated[Number, Field(gt=0, lt=1)] | None = None  # of the tank, replaced by each feed
    volume_l: Annotated[Large, Field(gt=0)] | None = None
    nh4cl_g: Positive | None = None
    acetate_g: Positive | None = None
    acetate_trihydrate: bool = False
    # In a comparison, experiments with the same name here share that error.
    sludge_sample: str | None = None
    electrode: str | None = None

    # Printed in the report; they change no number
    sludge_origin: str | None = None
    sampling_date: datetime.date | None = None
    probes: str | None = None
    operator: str | None = None

    # The electrodes' calibration
    lab_samples: tuple[LabSample, ...] = ()
    lab_file: FileShownByName | None = None
    lab_sheet: str | None = None

    # The period of a dated log. Both ends are whole days, and count.
    from_date: datetime.date | None = None
    to_date: datetime.date | None = None
    exclude_dates: Annotated[tuple[Days, ...], BeforeValidator(_as_stretches_of_days)] = ()

    # The fit
    response_time_min: ResponseTime | dict[Literal["nh4", "no3"], ResponseTime] | None = None
    slopes: Annotated[int, Field(ge=1, le=3)] | None = None
    exclude_min: Annotated[tuple[Stretch, ...], BeforeValidator(_as_stretches)] = ()
    exclude_cycles: Annotated[tuple[Annotated[int, Field(ge=1)], ...], BeforeValidator(_as_list)] = ()
    cycle: tuple[CycleSettings, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _by_form(cls, values: Any) -> Any:
        """mlvss and lab_samples may be given in other forms, which have keys of their own."""
        if not isinstance(values, dict):
            return values
        mlvss, samples = values.get("mlvss"), values.get("lab_samples")
        if isinstance(mlvss, str) and ";" in mlvss:
            mlvss = mlvss.strip("; ").split(";")
        if isinstance(mlvss, dict | list | tuple):
            key = "mlvss_by_date" if isinstance(mlvss, dict) else "mlvss_replicates"
            values = {**values, "mlvss": None, key: mlvss}
        if isinstance(samples, str | Path):
            values = {**values, "lab_samples": (), "lab_file": samples}
        return values

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (
            sum(bool(value) for value in (self.mlvss, self.mlvss_by_date, self.mlvss_replicates, self.mlss))
            > 1
        ):
            raise SettingError(
                Text("The sludge concentration is given twice."),
                Text("Keep one of mlvss, mlvss_by_date and mlss."),
            )
        if self.mlss and not self.volatile_fraction:
            raise SettingError(
                Text("mlss is given without its volatile fraction."),
                Text("Add volatile_fraction, such as 0.7, or give mlvss."),
            )
        solids = self.mlvss_g_l or min(self.mlvss_by_date.values(), default=SOLIDS_G_L[1])
        if self.mlvss_sd and self.mlvss_sd > solids / 2:
            raise SettingError(
                Text("mlvss_sd is {sd} g/L, over half the MLVSS itself.", sd=self.mlvss_sd),
                Text('Write it in g/L, such as 0.13, or with its unit, such as "130 mg/L".'),
            )
        if any(start >= end for start, end in self.exclude_min):
            raise SettingError(
                Text("A stretch in exclude_min ends before it starts."),
                Text("Write each as [start, end], such as [[20, 25]]."),
            )
        if any(first and last and first > last for first, last in (self.period, *self.exclude_dates)):
            raise SettingError(
                Text("A period ends before it starts."), Text("Give its first day first, as 2026-03-02.")
            )
        if len({fixed.number for fixed in self.cycle}) < len(self.cycle):
            raise SettingError(Text("A cycle is listed twice."), Text("Join its settings in one entry."))
        return self

    @property
    def mlvss_g_l(self) -> float | None:
        """The one MLVSS of the experiment; None where it is unknown or dated."""
        if self.mlss and self.volatile_fraction:
            return self.mlss * self.volatile_fraction
        return fmean(self.mlvss_replicates) if self.mlvss_replicates else self.mlvss

    @property
    def period(self) -> tuple[datetime.date | None, datetime.date | None]:
        return self.from_date, self.to_date

    @property
    def no_carbon(self) -> bool:
        return self.carbon == "none"

    def theta_of(self, rate: str) -> float:
        given = {str(key): value for key, value in self.theta.items()}
        if rate in NITRIFICATION:
            return given.get(rate, given.get("nitrification", THETA_NITRIFICATION))
        return given.get(rate, given.get("denitrification", THETA_DENITRIFICATION))


class Experiment(Settings):
    """One `[[experiment]]`: its files, what tells it from others, and its settings."""

    name: str = ""  # the first file's stem when empty
    files: Annotated[tuple[File, ...], BeforeValidator(_as_list)] = ()
    plant: str | None = None
    treatment: str | None = None
    date: datetime.date | None = None  # for a log that has no calendar dates
    control: bool = False  # the uninhibited run that doses are compared with
    inhibitor: str | None = None
    dose_mg_l: NotNegative | None = None


class ReportSettings(Section):
    """`[report]`: the language, the formats and the title page."""

    lang: str = "en"
    formats: Annotated[tuple[Format, ...], BeforeValidator(_as_formats)] = ("html",)
    title: str | None = None
    course: str | None = None
    students: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = ()
    group: str | None = None
    date: datetime.date | str | None = None
    questions: bool = True

    @field_validator("lang")
    @classmethod
    def _known_language(cls, code: str) -> str:
        code = code.strip().lower()
        if code not in language_codes():
            raise SettingError(
                Text('There is no language "{code}".', code=code),
                Text("Choose one of: {choices}.", choices=language_codes()),
            )
        return code


class Config(Settings):
    """config.toml. Its top-level settings are the defaults of every experiment."""

    version: Literal[1] = 1
    raw: File = Path("raw")
    out: File = Path("reports")
    report: ReportSettings = ReportSettings()
    experiment: tuple[Experiment, ...] = ()
