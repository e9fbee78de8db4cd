"""What the stages pass to each other.

Times are minutes from the first sample, concentrations mg N/L, solids g VSS/L, volumetric rates
mg N/(L·h) and specific rates mg N/(g VSS·h). Rates are positive for production and uptake alike.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time
from enum import IntEnum
from functools import cached_property
from math import hypot
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sludgerate.settings.layout import Layout
from sludgerate.settings.schema import NITRIFICATION, Experiment, Role
from sludgerate.text import Text

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
Interval = tuple[float, float]
Progress = Callable[[int, int], None]  # steps done, steps in all

Grade = Literal["good", "fair", "poor"]
PhaseSource = Literal["aeration", "do", "nitrogen"]
Electrode = Literal["nh4", "no3"]
ELECTRODES: tuple[Electrode, ...] = ("nh4", "no3")
Basis = Literal["specific_20", "specific", "volumetric"]
Position = Literal["below", "within", "above"]
# With nitrite logged, "nox" (NO₃-N + NO₂-N) and "nox_demand" (NO₃-N + 0.6 NO₂-N) replace "no3".
Signal = Literal["nh4", "no3", "nox", "nox_demand"]
SIGNAL_LABELS: dict[Signal, str] = {
    "nh4": "NH₄-N",
    "no3": "NO₃-N",
    "nox": "NO₃-N + NO₂-N",
    "nox_demand": "NO₃-N + 0.6 NO₂-N",
}
NITROGEN_LABELS = {"no2": "NO₂-N"} | {str(signal): label for signal, label in SIGNAL_LABELS.items()}

DAY_MIN = 1440
# mg N/(g VSS·h) to g N/(g VSS·d)
PER_HOUR_TO_PER_DAY = 0.024
# A record of more cycles is a long log: neighbouring cycles resemble each other, and it may hold a trend.
MOST_CYCLES_OF_A_TEST = 12


def samples_between(minutes: Floats, start_min: float, end_min: float) -> Ints:
    """The indices of the rising `minutes` from `start_min` to `end_min` inclusive."""
    return np.arange(minutes.searchsorted(start_min), minutes.searchsorted(end_min, "right"))


@dataclass(frozen=True)
class Note:
    """A warning or a reason: a stable code, what happened and, where there is one, what to do."""

    code: str
    text: Text
    advice: Text | None = None
    cycle: int | None = None
    rate: str | None = None


@dataclass(frozen=True)
class SourceFile:
    """A file that was read, and its checksum."""

    name: str
    sha256: str


@dataclass(frozen=True)
class Channel:
    """One measurement on its own clock. Times rise strictly and every value is finite."""

    minutes: Floats
    values: Floats
    header: str = ""
    missing: int = 0  # cells that held no usable value
    held_min: float = 0.0  # how long an analyser held each value, where only one sample a step is kept

    @cached_property
    def interval_min(self) -> float:
        """The usual time from one reading to the next; infinite for a single reading."""
        return float(np.median(np.diff(self.minutes))) if len(self.minutes) > 1 else np.inf


@dataclass(frozen=True)
class Stated:
    """A setting that the log's file gives, and where: in a cell, a column or a label."""

    value: float | str | bool | date | dict[date, float]
    origin: Text
    cells: str = ""  # such as "B2"; or in quotes the name of a sheet that states it
    is_also_given: bool | None = None  # the settings say the same; None until they are applied


@dataclass(frozen=True)
class Log:
    """The channels of one experiment on one time axis, and how they were read."""

    channels: dict[Role, Channel]
    rows: int  # distinct sample times
    files: tuple[SourceFile, ...] = ()
    started: datetime | None = None  # clock time of minute 0, without a zone
    # First sample time of each separately timed part (a sheet per cycle). No line crosses a join.
    joins_min: tuple[float, ...] = ()
    facts: tuple[Text, ...] = ()  # how it was read, and what was left out
    warnings: tuple[Note, ...] = ()
    # What the file's own time column says at minute 0, if it holds times of day or elapsed times.
    first_clock: time | None = None
    first_elapsed_min: float | None = None
    label: str = ""  # its name in a file that holds several experiments
    stated: dict[str, Stated] = field(default_factory=dict)  # by the key of Experiment that each may fill
    # A column of MLSS, under the key that it fills once a volatile fraction is known.
    logged_mlss: dict[str, Stated] = field(default_factory=dict)
    layout: Layout | None = None  # by which it was read

    @property
    def duration_min(self) -> float:
        return max(float(channel.minutes[-1]) for channel in self.channels.values())

    def median(self, role: Role, start_min: float, end_min: float) -> float | None:
        """The middle reading of a channel over a stretch; None where it has no sample there."""
        if role not in self.channels:
            return None
        minutes, values = self.channels[role].minutes, self.channels[role].values
        inside = np.sort(values[samples_between(minutes, start_min, end_min)])
        return float(inside[(len(inside) - 1) // 2] + inside[len(inside) // 2]) / 2 if len(inside) else None


class Exclusion(IntEnum):
    """Why a sample stays out of the fit."""

    NONE = 0
    SPIKE = 1
    HELD = 2
    STEP = 3  # a dose or a calibration, and the settling after it
    BY_HAND = 4


@dataclass(frozen=True)
class Trace:
    """A nitrogen signal with its fit. The arrays have one entry per sample."""

    minutes: Floats
    values: Floats
    excluded: NDArray[np.uint8]  # Exclusion
    fitted: Floats  # what the electrode should read, lag included; NaN where nothing was fitted
    # The reading with the lag, and any step or stated dilution, taken out; NaN where it is excluded.
    corrected: Floats
    noise: float
    response_time_min: float  # the electrode's first-order lag τ


@dataclass(frozen=True)
class Phase:
    """An aerobic or anoxic phase, or a feed."""

    start_min: float
    end_min: float
    by_hand: bool = False


@dataclass(frozen=True)
class Rate:
    """The least-squares line through `Trace.corrected`, from `start_min` to `end_min` inclusive."""

    rate: float
    ci95: tuple[float, float]
    start_min: float
    end_min: float
    points: int
    r2: float
    signal: Signal
    # The ends of the straight line in the tank, which the electrode follows with a lag.
    start_mg_l: float
    end_mg_l: float
    by_hand: bool = False
    grade: Grade = "good"
    reasons: tuple[Note, ...] = ()
    mlvss: float | None = None
    temperature: float | None = None
    specific: float | None = None
    specific_20: float | None = None
    in_mean: bool = True  # false where it is graded poor and is an outlier too
    # Where nitrite is logged: the slopes of nitrate and of nitrite alone, negative for a fall.
    no3_slope: float | None = None
    no2_slope: float | None = None


@dataclass(frozen=True)
class Cycle:
    """An aerobic phase and the anoxic phase after it. Each rate is in `rates` or in `missing`."""

    number: int
    aerobic: Phase | None
    anoxic: Phase | None
    rates: dict[str, Rate] = field(default_factory=dict)
    missing: dict[str, Note] = field(default_factory=dict)
    excluded: bool = False  # by hand: it keeps its number, and has no rates
    derived: dict[str, float] = field(default_factory=dict)  # keys of activity.derived.QUANTITIES
    derived_missing: dict[str, Note] = field(default_factory=dict)  # those that a feed hides, and why
    feed: Phase | None = None  # while ammonium climbs with wastewater, as the air stops
    anammox: bool = False  # ammonium and nitrite fall together in the anoxic phase
    windows: tuple[tuple[str, Interval], ...] = ()  # the rates whose minutes the user has set

    def phase_of(self, rate: str) -> Phase | None:
        """The phase in which a rate is measured. Anammox takes up ammonium without air, and is no DNr."""
        if rate == "AUR" and self.anammox:
            return self.aerobic or self.anoxic
        if rate in NITRIFICATION:
            return self.aerobic
        return None if self.anammox else self.anoxic

    @property
    def start_min(self) -> float:
        return min(phase.start_min for phase in (self.aerobic, self.anoxic) if phase)

    @property
    def end_min(self) -> float:
        return max(phase.end_min for phase in (self.aerobic, self.anoxic) if phase)


@dataclass(frozen=True)
class Uncertainty:
    """An error that every cycle shares, as a share of the value: its SD and its 95% half-width."""

    source: Literal["assumed", "stated", "replicates", "calibrated", "offset-only"]
    relative_sd: float
    relative_95: float

    @property
    def is_assumed(self) -> bool:
        return self.source in ("assumed", "offset-only")


@dataclass(frozen=True)
class LabPoint:
    """One laboratory value, and what the electrode read at that time once its lag is taken out."""

    at_min: float
    laboratory: float
    reading: float | None = None
    typical_sd: float | None = None  # of their difference; it sets the weight in the calibration
    left_out: Text | None = None  # why it is not in the calibration


@dataclass(frozen=True)
class Calibration:
    """reading = gain × concentration + offset, with the uncertainty of the gain."""

    uncertainty: Uncertainty
    gain: float = 1.0
    offset_mg_l: float = 0.0
    samples: tuple[LabPoint, ...] = ()

    @property
    def applied(self) -> bool:
        return self.uncertainty.source != "assumed"


@dataclass(frozen=True)
class DoseCheck:
    """The ammonium dosed, and the median step that the electrode showed for it."""

    dosed_mg_l: float
    seen_mg_l: float
    doses: int

    @property
    def gain(self) -> float:
        return self.seen_mg_l / self.dosed_mg_l


@dataclass(frozen=True)
class Budget:
    """The parts of a mean's total interval, each a 95% half-width as a share of the mean."""

    fit: float
    cycles: float | None  # their scatter beyond what the fits explain; None with one cycle
    electrode: float
    mlvss: float | None

    @property
    def total(self) -> float:
        return hypot(self.fit, self.cycles or 0, self.electrode, self.mlvss or 0)


@dataclass(frozen=True, kw_only=True)
class Mean:
    """One rate over the cycles. `ci95` counts fits and cycles; the totals add electrode and MLVSS."""

    n: int  # cycles in the mean. With one there is no SD, and `ci95` is that fit's
    cycles: int  # that have the phase of this rate
    left_out: tuple[int, ...]  # numbers of the cycles whose rate is not `in_mean`
    independent: int  # how many independent cycles the n are worth
    mean: float
    sd: float | None
    ci95: Interval
    total_ci95: Interval
    budget: Budget
    theta: float
    temperature: float | None = None
    specific_mean: float | None = None
    specific_sd: float | None = None
    specific_ci95: Interval | None = None
    specific_total_ci95: Interval | None = None
    specific_20_mean: float | None = None
    specific_20_ci95: Interval | None = None
    specific_20_total_ci95: Interval | None = None


@dataclass(frozen=True)
class Condition:
    """One condition of a valid test, such as "ph"."""

    name: str
    status: Literal["met", "not met", "not checked"]
    required: Text
    found: Text  # or why it was not checked


@dataclass(frozen=True)
class Study:
    """A published range, converted to mg N/(g·h) on its own basis. Both ends are 0 if it gives no rate."""

    group: str
    low: float
    high: float
    basis: str
    temperature: Interval | None  # lowest and highest, °C
    system: str
    source: str
    via: str  # where it was read
    note: str
    carbon: str = ""  # where it names one
    reference: str = ""  # in full


@dataclass(frozen=True)
class StudyVerdict:
    """Where a measured rate lies against one published range."""

    study: Study
    compared: float  # the measured rate on the study's basis, and at its temperature where both are known
    total_ci95: Interval  # of `compared`
    at_temperature: float | None  # the temperature that `compared` was moved to, if it was
    position: Position


@dataclass(frozen=True)
class LiteratureComparison:
    """Where one mean specific rate stands among the studies of its process."""

    verdicts: tuple[StudyVerdict, ...]  # per MLVSS. Where there is none, `summary` says why
    summary: Text
    per_nitrifier: tuple[StudyVerdict, ...] = ()
    not_compared: tuple[tuple[Study, Text], ...] = ()  # with the reason


@dataclass(frozen=True, kw_only=True)
class Day:
    """One calendar day of a continuously fed tank. It has a capacity or a reason."""

    number: int  # 0 is the day of the log's first sample
    date: date | None
    start_min: float  # its midnight
    wet: bool
    flow_ratio: float | None  # its mean inflow over the dry-weather flow
    solids_ratio: float | None  # its mean solids over those of the days around
    temperature: float | None
    mlvss: float | None
    capacity: float | None = None  # for nitrification, at 4 mg/L of ammonium-N and 2 mg/L of DO
    ci95: Interval | None = None  # without the errors of the electrode's gain
    specific_20: float | None = None
    check_ratio: float | None = None  # the capacity by ammonium over that by nitrate
    reason: Note | None = None

    def on_basis(self, basis: Basis) -> float | None:
        """The capacity per litre, per MLVSS, or per MLVSS at 20 °C."""
        if basis == "specific":
            return self.capacity and self.mlvss and self.capacity / self.mlvss
        return self.capacity if basis == "volumetric" else self.specific_20


@dataclass(frozen=True, kw_only=True)
class Loss:
    """A fall of the capacity by a quarter or more. Days are numbered as `Day.number`."""

    day: int  # the first that shows it
    last_usual_day: int
    ratio: float  # the level after it over that before
    ci95: Interval
    gradual: bool
    recovered_day: int | None
    confirmed: bool  # False where ammonium contradicts what nitrate shows


@dataclass(frozen=True)
class Level:
    """The mean capacity of some dry days."""

    days: tuple[int, ...]  # their numbers
    mean: float

    @property
    def first_day(self) -> int:
        return self.days[0]

    @property
    def last_day(self) -> int:
        return self.days[-1]


@dataclass(frozen=True)
class LastWeek:
    """The latest dry days against those of the weeks before, if there are enough of both."""

    recent: Level
    usual: Level | None = None
    ratio_ci95: Interval | None = None
    verdict: Literal["usual", "lower", "higher", "cannot tell"] = "cannot tell"


@dataclass(frozen=True)
class PlantActivity:
    """What the log of a continuously fed tank says of its sludge."""

    days: tuple[Day, ...]
    signal: Electrode = "nh4"  # the one that gives the capacity
    half_saturation_mg_l: tuple[float, float] | None = None  # for ammonium, and for oxygen
    response_min: dict[Electrode, float] = field(default_factory=dict)  # behind the oxygen probe
    check_ratio: float | None = None  # the median of the dry days'
    feed_follows_air: bool = False
    typical_day: Day | None = None
    modelled: dict[Electrode, Channel] = field(
        default_factory=dict
    )  # the typical day, with NaN at each break
    basis: Basis = "volumetric"  # of the next two
    losses: tuple[Loss, ...] = ()
    last_week: LastWeek | None = None

    def is_alarm(self, loss: Loss) -> bool:
        """Whether the sludge itself lost that much, and not its amount, its warmth or a sensor."""
        return loss.confirmed and self.basis == "specific_20"

    def day(self, number: int) -> Day:
        return self.days[number - self.days[0].number]


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """All that is known of one experiment; reports are made from this alone."""

    experiment: Experiment
    log: Log
    traces: dict[Signal, Trace]
    phase_source: PhaseSource
    cycles: tuple[Cycle, ...]
    warnings: tuple[Note, ...]  # the log's, each missing rate's and each grade's reasons
    period_min: Interval  # the part of the log that was chosen; `cycles` holds only those in it
    by_hand: tuple[Text, ...] = ()  # what the settings fixed or excluded
    continuous_feed: bool = False  # stated or recognised: the slopes are then net rates

    # What `activity.interpretation` adds
    summary: dict[str, Mean] = field(default_factory=dict)  # only the rates that some cycle shows
    literature: dict[str, LiteratureComparison] = field(default_factory=dict)  # empty without MLVSS
    derived: dict[str, float] = field(default_factory=dict)  # keys of activity.derived.QUANTITIES
    calibrations: dict[Electrode, Calibration] = field(default_factory=dict)  # `log` is corrected by them
    mlvss_uncertainty: Uncertainty | None = None
    dose_check: DoseCheck | None = None
    carbon_left: bool = False  # the dose cannot have run out, so no later slope is on another carbon
    validity: tuple[Condition, ...] = ()

    plant: PlantActivity | None = None  # what `capacity.analysis` adds for a continuously fed tank

    @property
    def derived_missing(self) -> dict[str, Note]:
        """The derived quantities that no cycle gives because of a feed, and why."""
        hidden = (item for cycle in self.cycles for item in cycle.derived_missing.items())
        return {key: note for key, note in hidden if key not in self.derived}

    @property
    def has_nitrate_signal(self) -> bool:
        """Whether nitrate was logged, or nitrite alone showed denitrification in its place."""
        on_nitrite = "nox_demand" in self.traces and any(cycle.anoxic for cycle in self.cycles)
        return "no3" in self.log.channels or on_nitrite

    @property
    def anammox_uptake(self) -> bool:
        """Whether some AUR was measured without air, and so is no nitrification."""
        return any("AUR" in cycle.rates and not cycle.aerobic for cycle in self.cycles)

    def cycle(self, number: int) -> Cycle | None:
        """The cycle of that number, if it is in the period."""
        index = number - self.cycles[0].number if self.cycles else -1
        return self.cycles[index] if 0 <= index < len(self.cycles) else None

    @property
    def is_long(self) -> bool:
        return len(self.cycles) > MOST_CYCLES_OF_A_TEST
