"""The corrections that the user can make to a fit, each as the settings that it changes."""

import re
from datetime import datetime, time, timedelta
from typing import Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict

from sludgerate.errors import InputError
from sludgerate.model import Analysis, Cycle, Progress
from sludgerate.settings.loading import given
from sludgerate.settings.quantities import SettingError, typed_number
from sludgerate.text import Text
from sludgerate.web import markers
from sludgerate.web.forms.fields import as_date
from sludgerate.web.markers import DECIMALS
from sludgerate.web.words import WORDS
from sludgerate.web.work import CORRECTIONS, Work

Changes = dict[str, Any]
Fixed = dict[int, dict[str, Any]]  # the [[cycle]] entries by their number
Handle = Literal["aerobic_start_min", "anoxic_start_min", "corner_1", "corner_2", "end_min"]


def _fixed(analysis: Analysis) -> Fixed:
    return {entry.number: given(entry) for entry in analysis.experiment.cycle}


def _entries(fixed: Fixed) -> Changes:
    chosen = {
        number: {key: value for key, value in entry.items() if key != "number" and value not in (None, {})}
        for number, entry in fixed.items()
    }
    return {"cycle": [{"number": number} | chosen[number] for number in sorted(chosen) if chosen[number]]}


def _start_key(cycle: Cycle) -> str:
    return "aerobic_start_min" if cycle.aerobic else "anoxic_start_min"


def _shared(analysis: Analysis, cycle: Cycle, to: float | None = None) -> dict[str, tuple[int, str]]:
    """For each end that touches a neighbour, or would if moved `to` a time: its number and its key for it."""
    before, after = markers.neighbours(analysis, cycle)
    reach = (cycle.start_min, cycle.end_min) if to is None else (cycle.start_min, cycle.end_min, to)
    shared = {}
    if before and min(reach) - before.end_min < 10**-DECIMALS:
        shared[_start_key(cycle)] = (before.number, "end_min")
    if after and after.start_min - max(reach) < 10**-DECIMALS:
        shared["end_min"] = (after.number, _start_key(after))
    return shared


def _minutes(typed: float | str, analysis: Analysis) -> float:
    """A dragged or typed time, which may have a decimal comma."""
    duration = analysis.log.duration_min
    try:
        minutes = typed_number(typed, (0, duration + 0.1)) if isinstance(typed, str) else typed
    except SettingError as error:
        raise InputError(analysis.experiment.name, error.cause, error.remedy) from None
    if minutes is None or not 0 <= minutes <= duration + 0.1:
        raise InputError(
            analysis.experiment.name,
            Text('"{value}" is not a time within the record.', value=typed),
            Text("Give minutes from the first sample, from 0 to {duration:.1f}.", duration=duration),
        )
    return round(minutes, DECIMALS)


def _moment(typed: float | str, usual: time, analysis: Analysis) -> float:
    """As `_minutes`; or a date, at the `usual` time of day if it has none."""
    dated = re.fullmatch(r"\s*(\d+[-./]\d+[-./]\d+)(?:[ T]+([01]?\d|2[0-3]):([0-5]\d))?\s*", str(typed))
    if not (dated and analysis.log.started):
        return _minutes(typed, analysis)
    moment = datetime.combine(as_date(dated[1]), time(int(dated[2]), int(dated[3])) if dated[2] else usual)
    minutes = (moment - analysis.log.started) / timedelta(minutes=1)
    return round(min(max(minutes, 0.0), analysis.log.duration_min), DECIMALS)


class Edit(BaseModel):
    """One request of the page."""

    model_config = ConfigDict(extra="forbid")
    pane: ClassVar[str | None] = "fit"  # where the page shows its effect

    def applied(self, work: Work, progress: Progress) -> Work:
        raise NotImplementedError

    def described(self) -> Text:
        """What Undo calls it."""
        raise NotImplementedError


class FitEdit(Edit):
    """An edit that needs an analysis. `of_analysis` gives the settings that it changes."""

    def applied(self, work: Work, progress: Progress) -> Work:
        if work.analysis is None:
            raise work.error or LookupError("no analysis")
        return work.changed(work.settings | self.of_analysis(work.analysis), progress)

    def of_analysis(self, analysis: Analysis) -> Changes:
        raise NotImplementedError


class CycleEdit(FitEdit):
    """An edit of one cycle. `of_cycle` also gets what is already set by hand, by cycle number."""

    cycle: int

    def of_analysis(self, analysis: Analysis) -> Changes:
        if not (cycle := analysis.cycle(self.cycle)):
            raise self.out_of_date(analysis)
        return self.of_cycle(analysis, cycle, _fixed(analysis))

    def of_cycle(self, analysis: Analysis, cycle: Cycle, fixed: Fixed) -> Changes:
        raise NotImplementedError

    def out_of_date(self, analysis: Analysis) -> InputError:
        cause = Text("Cycle {cycle} has changed in the meantime.", cycle=self.cycle)
        return InputError(analysis.experiment.name, cause, Text("Look at it again, and repeat the change."))


class Move(CycleEdit):
    """Sets a phase boundary or a corner to a time."""

    action: Literal["move"]
    handle: Handle
    to: float | str

    def described(self) -> Text:
        return Text('moving "{marker}" of cycle {cycle}', marker=WORDS[self.handle], cycle=self.cycle)

    def of_cycle(self, analysis: Analysis, cycle: Cycle, fixed: Fixed) -> Changes:
        times = markers.times(analysis, cycle)
        if self.handle not in times:
            raise self.out_of_date(analysis)
        at = times[self.handle] = _minutes(self.to, analysis)
        markers.refuse_passing(analysis, cycle, self.handle, at)
        own = fixed.setdefault(cycle.number, {})
        if self.handle.startswith("corner"):
            own |= {"corners_min": [times[key] for key in times if key.startswith("corner")], "slopes": None}
        else:
            own[self.handle] = at
        # A neighbour gives way by itself but does not grow, so a shared boundary is set on both sides.
        if neighbour := _shared(analysis, cycle, at).get(self.handle):
            fixed.setdefault(neighbour[0], {})[neighbour[1]] = at
        return _entries(fixed)


class SetSlopes(CycleEdit):
    """Fixes the number of denitrification slopes, or with None frees it. Corners set by hand are dropped."""

    action: Literal["slopes"]
    count: int | None

    def described(self) -> Text:
        return Text("the number of slopes of cycle {cycle}", cycle=self.cycle)

    def of_cycle(self, analysis: Analysis, cycle: Cycle, fixed: Fixed) -> Changes:
        fixed.setdefault(cycle.number, {}).update(slopes=self.count, corners_min=None)
        return _entries(fixed)


class ExcludeCycle(CycleEdit):
    """Leaves a cycle out of the means, or puts it back."""

    action: Literal["exclude-cycle"]
    excluded: bool

    def described(self) -> Text:
        if self.excluded:
            return Text("leaving out cycle {cycle}", cycle=self.cycle)
        return Text("putting back cycle {cycle}", cycle=self.cycle)

    def of_cycle(self, analysis: Analysis, cycle: Cycle, fixed: Fixed) -> Changes:
        others = set(analysis.experiment.exclude_cycles) - {cycle.number}
        return {"exclude_cycles": sorted(others | {cycle.number} if self.excluded else others)}


class ResetCycle(CycleEdit):
    """Drops a cycle's corrections, also of the boundaries that it shares with its neighbours."""

    action: Literal["reset-cycle"]

    def described(self) -> Text:
        return Text("returning cycle {cycle} to automatic", cycle=self.cycle)

    def of_cycle(self, analysis: Analysis, cycle: Cycle, fixed: Fixed) -> Changes:
        fixed.pop(cycle.number, None)
        for number, key in _shared(analysis, cycle).values():
            fixed.get(number, {}).pop(key, None)
        others = [number for number in analysis.experiment.exclude_cycles if number != cycle.number]
        return _entries(fixed) | {"exclude_cycles": others}


class AddCycle(FitEdit):
    """A cycle that was not found, after the last that was. It may lack either phase."""

    action: Literal["add-cycle"]
    aerobic_start_min: str = ""
    anoxic_start_min: str = ""
    end_min: str

    def described(self) -> Text:
        return Text("adding a cycle")

    def of_analysis(self, analysis: Analysis) -> Changes:
        typed = self.model_dump(exclude={"action"})
        times = {key: _minutes(text, analysis) for key, text in typed.items() if text.strip()}
        last_end = analysis.cycles[-1].end_min if analysis.cycles else 0
        if len(times) < 2 or "end_min" not in times or min(times.values()) < round(last_end, DECIMALS):
            raise InputError(
                analysis.experiment.name,
                Text("A new cycle needs a start and an end, from {start:.1f} min on.", start=last_end),
                Text("To make room for it, move the end of the last cycle."),
            )
        number = analysis.cycles[-1].number + 1 if analysis.cycles else 1
        return _entries(_fixed(analysis) | {number: times})


class ExcludeStretch(FitEdit):
    """Leaves the samples between two times out of the fit."""

    action: Literal["exclude-stretch"]
    start: float | str
    end: float | str

    def described(self) -> Text:
        return Text("leaving out a stretch")

    def of_analysis(self, analysis: Analysis) -> Changes:
        start, end = sorted((_moment(self.start, time.min, analysis), _moment(self.end, time.max, analysis)))
        if start == end:
            cause = Text("The stretch has no length.")
            raise InputError(analysis.experiment.name, cause, Text("Give two different times."))
        return {"exclude_min": sorted({*analysis.experiment.exclude_min, (start, end)})}


class RestoreStretch(FitEdit):
    """Removes one entry of `exclude_min`."""

    action: Literal["restore-stretch"]
    stretch: tuple[float, float]

    def described(self) -> Text:
        return Text("putting back a stretch")

    def of_analysis(self, analysis: Analysis) -> Changes:
        return {"exclude_min": [other for other in analysis.experiment.exclude_min if other != self.stretch]}


class ResetAll(Edit):
    """Drops every correction by hand, also where they keep the log from being analysed."""

    action: Literal["reset-all"]

    def described(self) -> Text:
        return Text("returning everything to automatic")

    def applied(self, work: Work, progress: Progress) -> Work:
        if work.error and not work.is_corrected:
            raise work.error
        return work.changed(work.settings | dict.fromkeys(CORRECTIONS), progress)


AnyCorrection = (
    Move | SetSlopes | ExcludeCycle | ResetCycle | AddCycle | ExcludeStretch | RestoreStretch | ResetAll
)
