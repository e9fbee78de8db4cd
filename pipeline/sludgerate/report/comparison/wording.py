"""The short phrases and numbers that the findings, tables and figures of a comparison share."""

from datetime import date, timedelta

from sludgerate.comparison.model import Basis, Change, Difference, DoseResponse, Interval, Trend
from sludgerate.report.digits import significant
from sludgerate.report.names import SPECIFIC, VOLUMETRIC
from sludgerate.text import Language, Text

# With more groups than this, a report names only the ends of each ranking.
MOST_NAMED_GROUPS = 12

BASES: dict[Basis, Text] = {
    "specific_20": Text("Specific rate at 20 °C, {unit}", unit=SPECIFIC),
    "specific": Text("Specific rate as measured, {unit}", unit=SPECIFIC),
    "volumetric": Text("Volumetric rate as measured, {unit}", unit=VOLUMETRIC),
}
VERDICTS = {"slower": Text("slower"), "faster": Text("faster"), "cannot tell": Text("cannot tell")}


def span(ends: Interval, language: Language) -> str:
    return " – ".join(significant(end, language) if end < 1e4 else ">9999" for end in ends)


def percent(value: float, language: Language, sign: str = "") -> str:
    """A limit just short of zero or of 100% keeps a decimal, since its side of them matters."""
    if abs(value) > 999:
        return ">999" if value > 0 else "<−999"
    places = 1 if abs(value) < 0.95 or 99.4 < abs(value) < 100 else 0
    return language.number(value, f"{sign}.{places}f").replace("-", "−")


def percent_span(ends: Interval, language: Language, sign: str = "") -> str:
    low, high = (percent(end, language, sign) for end in ends)
    return language.say("{low} to {high}", low=low, high=high)


def marks(pair: Difference) -> str:
    return "†" * pair.depends_on_theta + "‡" * pair.carbon_differs


def mark_notes(pairs: list[Difference], language: Language) -> list[str]:
    notes = []
    if any(pair.depends_on_theta for pair in pairs):
        notes.append(
            language.say("† The temperatures differ, and another plausible θ would halve this difference.")
        )
    if any(pair.carbon_differs for pair in pairs):
        notes.append(language.say("‡ The carbon sources differ."))
    return notes


def series_name(curve: DoseResponse, language: Language) -> str:
    inhibitor = curve.inhibitor or language.say("Inhibitor")
    return f"{inhibitor} ({curve.plant})" if curve.plant else inhibitor


def half_inhibition(curve: DoseResponse, language: Language) -> tuple[str, str]:
    """J and its interval. Where the doses leave a side open, only the bound that they give."""
    low, high = (end and significant(end, language, 2) for end in curve.ci95)
    if low and high and curve.half_inhibition_mg_l:
        return significant(curve.half_inhibition_mg_l, language, 2), f"{low} – {high}"
    value = curve.half_inhibition_mg_l if curve.bracketed else None
    bound = f"> {low}" if low else f"< {high}" if high else "–"
    return significant(value, language, 2) if value else "–", bound


def moment(trend: Trend, point: int) -> date | Text:
    day = float(trend.days[point])
    if trend.started is None:
        return Text("day {day}", day=round(day, 1))
    time = trend.started + timedelta(days=day)
    return time if trend.by_cycle else time.date()


def when(trend: Trend, change: Change) -> Text:
    if change.kind == "drift":
        return Text("gradually from {start} to {end}", start=moment(trend, 0), end=moment(trend, -1))
    if trend.days[change.first] - trend.days[change.first - 1] <= 1:
        return Text("around {time}", time=moment(trend, change.first))
    before, after = moment(trend, change.first - 1), moment(trend, change.first)
    return Text("between {before} and {after}", before=before, after=after)
