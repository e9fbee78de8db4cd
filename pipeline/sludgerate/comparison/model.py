"""What the steps of a comparison pass to each other."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Any, Literal

import numpy as np

from sludgerate.errors import InputError
from sludgerate.model import DAY_MIN, MOST_CYCLES_OF_A_TEST, Basis, Floats, Interval, Mask, Note, Uncertainty
from sludgerate.settings.schema import RATES
from sludgerate.text import Text

Unit = Literal["experiment", "cycle", "day"]
Verdict = Literal["slower", "faster", "cannot tell"]
# A slope of a batch test; a fed tank's net rate or its capacity; a slope with dosed carbon left; or anammox
Kind = Literal["batch", "net", "capacity", "carbon left", "anammox"]
ErrorSource = Literal["electrode", "mlvss", "model"]

# A plant's daily nitrification capacity is compared like a rate, with its dry days in place of cycles.
CAPACITY = "capacity"
COMPARED = (CAPACITY, *RATES)

REFERENCE_C = 20.0


def verdict(ratio_ci95: Interval) -> Verdict:
    """What the interval of a ratio says of its numerator."""
    return "slower" if ratio_ci95[1] < 1 else "faster" if ratio_ci95[0] > 1 else "cannot tell"


@dataclass(frozen=True)
class Measured:
    """One rate in the cycles of one run. The arrays have an entry for each cycle that shows it."""

    cycles: tuple[int, ...]
    minutes: Floats
    volumetric: Floats
    fit_error: Floats  # standard error of the slope, as a share of it
    specific: Floats | None
    temperature: Floats | None
    theta: float | None  # the one it was analysed with
    poor: int  # cycles graded poor
    gain_error: Uncertainty  # of its electrode
    gain: float = 1.0  # by which laboratory samples corrected that electrode
    model_sd: float = 0.0  # the relative error that all days of a capacity share

    @property
    def mlvss(self) -> Floats | None:
        """In g/L."""
        return None if self.specific is None else self.volumetric / self.specific


@dataclass(frozen=True)
class PlantDays:
    """The days of a plant's log."""

    wet_starts_min: Floats  # the midnight of each wet day
    capacity: Measured | None  # on wet days too; its cycles are the days' numbers
    check_ratio: Floats  # of those days; NaN where ammonium does not check nitrate

    def is_wet(self, minutes: Floats) -> Mask:
        """Whether each of these minutes lies in a wet day."""
        starts = np.append(-np.inf, self.wet_starts_min)
        return np.asarray(minutes - starts[starts.searchsorted(minutes, "right") - 1] < DAY_MIN)


@dataclass(frozen=True)
class Run:
    """One analysed experiment."""

    name: str
    rates: dict[str, Measured]
    mlvss_error: Uncertainty
    stated: Mapping[str, Any] = field(default_factory=dict, compare=False)  # `source.stated` of its results
    group: str | None = None  # chosen by the caller, in place of plant and treatment
    plant: str | None = None
    treatment: str | None = None
    control: bool = False
    inhibitor: str | None = None
    dose_mg_l: float | None = None
    carbon: str | None = None
    fed: bool = False  # continuously
    days: PlantDays | None = None
    carbon_left: bool = False
    anammox: bool = False  # its AUR is anammox, not nitrification
    # Runs with one name here share that error. `shared_errors` names those that the user did not.
    sludge_sample: str | None = None
    electrode: str | None = None
    started: datetime | None = None
    ended: datetime | None = None  # only by the log's own clock
    checksums: frozenset[str] = frozenset()
    part: str = ""  # the sheet, columns and label read, which tell two reactors of one file apart

    @property
    def mlvss_from_file(self) -> bool:
        """Whether the log states the MLVSS, and the settings give none."""
        return bool({"mlvss", "mlvss_by_date"} & self.stated.keys())

    @property
    def has_mlvss(self) -> bool:
        """Whether every rate is also known per MLVSS."""
        return all(rate.specific is not None for rate in self.rates.values())

    @property
    def has_temperature(self) -> bool:
        """Whether every rate can be corrected to 20 °C."""
        return all(rate.temperature is not None for rate in self.rates.values())

    @property
    def cycles(self) -> int:
        """The number of cycles that show any rate."""
        return len({cycle for rate in self.rates.keys() & RATES for cycle in self.rates[rate].cycles})

    @property
    def is_long(self) -> bool:
        """Whether it is a long log, which may hold a trend, and not a test of one sample."""
        return self.cycles > MOST_CYCLES_OF_A_TEST

    @property
    def day(self) -> date | None:
        """The day on which it started."""
        return self.started.date() if self.started else None

    @property
    def is_treated(self) -> bool:
        """Whether it would be set against a control."""
        return not self.control and bool(self.treatment or self.inhibitor or self.dose_mg_l)

    def kind(self, rate: str) -> Kind:
        """What a rate of this name measures in this run."""
        if rate == CAPACITY:
            return "capacity"
        if self.anammox and rate == "AUR":
            return "anammox"
        return "net" if self.fed else "carbon left" if self.carbon_left and rate in RATES[3:] else "batch"


@dataclass(frozen=True)
class Group:
    """The runs of one plant, treatment and dose."""

    label: Text
    runs: tuple[Run, ...]
    named: bool  # False for an experiment that has no plant or treatment

    @property
    def name(self) -> str:
        """The label in English, which is the group's key."""
        return str(self.label)


@dataclass(frozen=True)
class Scale:
    """The basis on which rates are compared, and the θ of each rate for the correction to 20 °C."""

    basis: Basis
    theta: dict[str, float]

    def values(self, run: Run, rate: str) -> Floats:
        """Each cycle's rate: in mg N/(L·h), q in mg N/(g VSS·h), or q₂₀ = q/θ^(T − 20)."""
        return self.of(run.rates[rate], rate)

    def of(self, measured: Measured, rate: str) -> Floats:
        """The same, of values that stand apart from a run."""
        if self.basis == "volumetric":
            return measured.volumetric
        assert measured.specific is not None
        if self.basis == "specific":
            return measured.specific
        assert measured.temperature is not None
        return measured.specific / self.theta[rate] ** (measured.temperature - REFERENCE_C)


@dataclass(frozen=True)
class GroupMean:
    """One rate of one group, with its total 95% interval."""

    group: str
    rate: str
    n: int
    unit: Unit  # what `n` counts
    mean: float
    ci95: Interval
    temperature: float | None
    rank: int  # 1 is the fastest
    kinds: frozenset[Kind]


@dataclass(frozen=True)
class Difference:
    """The ratio b/a of two groups' means, with its total 95% interval."""

    rate: str
    a: str
    b: str
    ratio: float
    ci95: Interval
    p: float
    verdict: Verdict  # of b
    # A treatment against its control, groups that differ in one thing, or a pair that answers no question
    contrast: Literal["control", "groups", "other"]
    repeated: bool  # False where the scatter of cycles is assumed
    cancelled: tuple[ErrorSource, ...]  # the errors that both sides share
    depends_on_theta: bool
    carbon_differs: bool
    kind_differs: bool


@dataclass(frozen=True)
class Inhibition:
    """A treated group against its controls: the ratio q/q₀, with its total 95% interval."""

    group: str
    controls: tuple[str, ...]  # groups
    rate: str
    inhibitor: str | None
    dose_mg_l: float | None
    basis: Basis
    ratio: float
    ratio_ci95: Interval
    p: float
    verdict: Verdict
    repeated: bool  # False where the scatter of cycles is assumed
    cancelled: tuple[ErrorSource, ...]  # the errors that both sides share

    @property
    def percent(self) -> float:
        """100 (1 − q/q₀)."""
        return 100 * (1 - self.ratio)

    @property
    def ci95(self) -> Interval:
        """That of `percent`."""
        return 100 * (1 - self.ratio_ci95[1]), 100 * (1 - self.ratio_ci95[0])


@dataclass(frozen=True)
class DoseResponse:
    """The dose J that halves a rate. A J or a limit that the doses leave open is None."""

    plant: str | None
    inhibitor: str
    groups: tuple[str, ...]  # the dosed ones
    rate: str
    half_inhibition_mg_l: float | None
    ci95: tuple[float | None, float | None]
    bracketed: bool
    follows_curve: bool  # q = q₀ J / (J + C); if not, J is interpolated between the doses
    run_groups: tuple[str, ...]  # this and the next two have an entry for each run
    doses_mg_l: Floats
    remaining: Floats  # each run's rate as a share of its control's
    no_rate_from_mg_l: float | None  # from this dose on, no rate of the process was found


@dataclass(frozen=True)
class Change:
    """A lasting change of a rate, as a percentage of its level before."""

    kind: Literal["step", "drift"]
    first: int  # the first point that shows a step, in full or in part; 0 for a drift
    percent: float
    ci95: Interval
    confirmed: bool = True  # False where one sensor shows a loss of capacity that the other does not
    recovered_day: int | None = None  # of a capacity


@dataclass(frozen=True)
class Trend:
    """One rate over time. A point is a day's mean, or a cycle of a log that lasts only days."""

    label: Text
    rate: str
    basis: Basis
    started: datetime | None  # day 0
    days: Floats
    by_cycle: bool
    values: Floats
    temperature: Floats | None
    one_mlvss: bool  # the same throughout, so probably not measured again
    fitted: Floats | None = None  # None where the points are too few to search
    changes: tuple[Change, ...] = ()
    kind: Kind = "batch"
    wet: Mask | None = None  # the points of a capacity that are shown, and set no level

    def is_alarm(self, change: Change) -> bool:
        """Whether it is a loss of activity that neither the season, the solids nor operation can explain."""
        return change.percent < 0 and change.confirmed and self.basis == "specific_20" and self.kind != "net"


@dataclass(frozen=True)
class Comparison:
    """All that a comparison found."""

    scale: Scale
    groups: tuple[Group, ...]
    means: tuple[GroupMean, ...]  # by rate, then by rank
    differences: tuple[Difference, ...]
    inhibition: tuple[Inhibition, ...]
    dose_responses: tuple[DoseResponse, ...]
    trends: tuple[Trend, ...]
    warnings: tuple[Note, ...]
    failed: tuple[InputError, ...]

    @property
    def rates(self) -> list[str]:
        """The rates that any group shows."""
        return list(dict.fromkeys(mean.rate for mean in self.means))

    def label(self, name: str) -> Text:
        """A group's name, ready for translation."""
        return self._labels[name]

    @cached_property
    def _labels(self) -> dict[str, Text]:
        return {group.name: group.label for group in self.groups}

    def means_of(self, rate: str) -> list[GroupMean]:
        """The groups' means of one rate, fastest first."""
        return [mean for mean in self.means if mean.rate == rate]
