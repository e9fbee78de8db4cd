"""Changes that several rates show at about one time, told as one event."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median_low

from sludgerate.comparison.model import COMPARED, Change, Trend
from sludgerate.text import Text

Found = tuple[Trend, Change]


@dataclass(frozen=True)
class Event:
    """The changes of one history that go the same way at about the same time."""

    when: Text
    fell: bool
    changes: Sequence[Found]


def events(trends: Sequence[Trend]) -> list[Event]:
    """Those of one history, in order. Scatter can move a step by a point, so neighbours are joined."""
    joined: list[list[Found]] = []
    for found in sorted(((trend, change) for trend in trends for change in trend.changes), key=_days):
        if alike := next((others for others in joined if _belongs(found, others)), None):
            alike.append(found)
        else:
            joined.append([found])
    return [
        Event(
            _when(alike), alike[0][1].percent < 0, sorted(alike, key=lambda one: COMPARED.index(one[0].rate))
        )
        for alike in joined
    ]


def _days(found: Found) -> tuple[float, float]:
    """The days between which it happened."""
    trend, change = found
    start, end = (0, -1) if change.kind == "drift" else (change.first - 1, change.first)
    return float(trend.days[start]), float(trend.days[end])


def _belongs(found: Found, others: Sequence[Found]) -> bool:
    (trend, change), last = found, others[-1][1]
    return (
        (change.kind, change.percent < 0) == (last.kind, last.percent < 0)
        and trend.kind == others[-1][0].kind
        and _days(found)[0] <= _days(others[-1])[1]
        and all(trend.rate != other.rate for other, _ in others)
    )


def _when(alike: Sequence[Found]) -> Text:
    trend, change = alike[0]
    starts, ends = zip(*map(_days, alike), strict=True)

    def moment(day: float) -> date | float:
        if trend.started is None:
            return round(day, 1)
        time = trend.started + timedelta(days=day)
        return time if trend.by_cycle else time.date()

    # Dates and numbered days take different articles in Greek, so each has its own phrases.
    start, end = moment(min(starts)), moment(max(ends))
    if change.kind == "drift":
        if trend.started:
            return Text("gradually from {start} to {end}", start=start, end=end)
        return Text("gradually from day {start} to day {end}", start=start, end=end)
    if all(after - before <= 1 for before, after in zip(starts, ends, strict=True)):
        time = moment(median_low(ends))
        return Text("around {time}", time=time) if trend.started else Text("around day {day}", day=time)
    if trend.started:
        return Text("between {before} and {after}", before=start, after=end)
    return Text("between day {before} and day {after}", before=start, after=end)
