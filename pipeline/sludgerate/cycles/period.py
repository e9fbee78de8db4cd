"""The days that the settings choose or leave out, as minutes of the log.

Minutes and cycles are always counted from the log's first sample, so that a correction by hand means the
same whichever period is chosen.
"""

from datetime import date, datetime, time, timedelta

from sludgerate.errors import InputError
from sludgerate.model import DAY_MIN, Interval, Log
from sludgerate.settings.schema import Experiment
from sludgerate.text import Text

_BEFORE_MIDNIGHT_MIN = 1e-3


def _started(log: Log, experiment: Experiment) -> datetime:
    if log.started:
        return log.started
    if not experiment.date:
        cause = Text("Days are chosen by date, but the log has no dates.")
        raise InputError(experiment.name, cause, Text("Give the date of its first day, or use all of it."))
    return datetime.combine(experiment.date, log.first_clock or time())


def _minutes(first: date | None, last: date | None, log: Log, experiment: Experiment) -> Interval:
    """From the start of the first day to the end of the last, cut to the log. An open end is the log's."""
    started = _started(log, experiment)

    def midnight(day: date) -> float:
        return (datetime.combine(day, time()) - started) / timedelta(minutes=1)

    start = max(midnight(first), 0.0) if first else 0.0
    end = min(midnight(last) + DAY_MIN - _BEFORE_MIDNIGHT_MIN, log.duration_min) if last else log.duration_min
    return start, end


def chosen_period(log: Log, experiment: Experiment) -> Interval:
    """The minutes between `from_date` and `to_date`. Raises InputError if the log has none of them."""
    if not any(experiment.period):
        return 0.0, log.duration_min
    start, end = _minutes(*experiment.period, log, experiment)
    if start >= end:
        first = _started(log, experiment)
        last = first + timedelta(minutes=log.duration_min)
        advice = Text("Choose days from {first} to {last}.", first=first.date(), last=last.date())
        raise InputError(experiment.name, Text("The log has no readings in the chosen period."), advice)
    return start, end


def with_days_excluded(log: Log, experiment: Experiment) -> Experiment:
    """The settings with `exclude_dates` among the excluded minutes. Days outside the log exclude nothing."""
    stretches = (_minutes(first, last, log, experiment) for first, last in experiment.exclude_dates)
    inside = [(start, end) for start, end in stretches if start < end]
    return experiment.model_copy(update={"exclude_min": (*experiment.exclude_min, *inside)})
