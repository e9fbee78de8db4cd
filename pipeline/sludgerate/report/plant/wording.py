"""What a plant's log says, in sentences that the terminal, the page and the report share."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from math import hypot
from statistics import median

from sludgerate.capacity import thresholds as limit
from sludgerate.capacity.notes import disagree
from sludgerate.comparison.basis import listed
from sludgerate.model import Analysis, Basis, Day, Interval, Level, Loss, PlantActivity
from sludgerate.report.digits import significant
from sludgerate.report.names import SPECIFIC, VOLUMETRIC, day_and_month
from sludgerate.text import Language, Text

UNITS: dict[Basis, Text] = {
    "specific_20": Text("{unit} at 20 °C", unit=SPECIFIC),
    "specific": Text("{name}", name=SPECIFIC),
    "volumetric": Text("{name}", name=VOLUMETRIC),
}
DEFINITION = Text(
    "The capacity is how fast the sludge would nitrify with 4 mg/L of ammonium-N and 2 mg/L of oxygen. "
    "Unlike the slopes in the log, it hardly depends on the load or the set point."
)
ALARM = Text(
    "An alarm means that three dry days lay a quarter or more below the best week of the month before."
)
_DAYS_WITHOUT_YEARS = 300
_MOST_TOLD = 2  # losses or storms, so that the first page holds them


def day_name(day: Day, language: Language, with_year: bool = False) -> str:
    """Such as "7 Nov", or "day 3" of a log without dates."""
    if not day.date:
        return language.say("day {day}", day=day.number)
    return day_and_month(day.date, language) + f" {day.date.year}" * with_year


def span(first: Day, last: Day, language: Language, with_year: bool = False) -> str:
    """Such as "14–21 Nov"."""
    end = day_name(last, language, with_year)
    if first.number == last.number:
        return end
    if not (first.date and last.date):
        return language.say("days {first}–{last}", first=first.number, last=last.number)
    if first.date.replace(day=1) == last.date.replace(day=1):
        return f"{first.date.day}–{end}"
    return f"{day_name(first, language)} – {end}"


def runs_of(days: Iterable[Day]) -> list[list[Day]]:
    """The days, parted wherever one is skipped."""
    grouped = groupby(enumerate(days), key=lambda own: own[1].number - own[0])
    return [[day for _, day in run] for _, run in grouped]


def spans(days: Iterable[Day], plant: PlantActivity, language: Language) -> str:
    """Such as "7–12 Nov, 26 Nov", cut short if they are many."""
    return language.words(
        listed([span(run[0], run[-1], language, needs_years(plant)) for run in runs_of(days)])
    )


def needs_years(plant: PlantActivity) -> bool:
    """Whether a day and a month alone could be mistaken."""
    return len(plant.days) > _DAYS_WITHOUT_YEARS


def level_span(level: Level, plant: PlantActivity, language: Language) -> str:
    """From its first dry day to its last."""
    return span(plant.day(level.first_day), plant.day(level.last_day), language)


def total_interval(level: Level, analysis: Analysis, plant: PlantActivity) -> Interval:
    """A day's own errors are mostly shared by all days, so a mean keeps them. Gain and MLVSS are added."""
    days = [day for day in plant.days if level.first_day <= day.number <= level.last_day]
    ratios = [
        (day.ci95[0] / day.capacity, day.ci95[1] / day.capacity) for day in days if day.ci95 and day.capacity
    ]
    shared = [analysis.calibrations[plant.signal].uncertainty, analysis.mlvss_uncertainty]
    further = [error.relative_95 for error in shared if error]
    below, above = median(1 / low - 1 for low, _ in ratios), median(high - 1 for _, high in ratios)
    return level.mean / (1 + hypot(below, *further)), level.mean * (1 + hypot(above, *further))


def _percent(ratio: float, language: Language) -> str:
    return language.number(ratio - 1, "+.0%").replace("-", "−")


def verdict(plant: PlantActivity, language: Language) -> str:
    """The answer, in one sentence."""
    say, verdict = language.say, plant.last_week and plant.last_week.verdict
    if not verdict:
        return say("The log does not show the sludge's activity.")
    if verdict == "cannot tell":
        return say("The log cannot tell whether the sludge is as active as usual.")
    if plant.basis != "specific_20":
        return {
            "usual": say("The capacity is as usual."),
            "lower": say(
                "The capacity is lower than usual, which may be due to the solids or the temperature."
            ),
            "higher": say(
                "The capacity is higher than usual, which may be due to the solids or the temperature."
            ),
        }[str(verdict)]
    return {
        "usual": say("The sludge is as active as usual."),
        "lower": say("The sludge is less active than usual."),
        "higher": say("The sludge is more active than usual."),
    }[str(verdict)]


def grounds(analysis: Analysis, plant: PlantActivity, language: Language) -> str:
    """The figures behind the verdict; or why there are none."""
    say, week = language.say, plant.last_week
    if not week:
        return why_no_capacity(plant, language)
    low, high = (significant(end, language, 2) for end in total_interval(week.recent, analysis, plant))
    sentences = [
        say(
            "On the latest dry days ({days}) its nitrification capacity was {value} {unit} (95% interval "
            "{low} to {high}).",
            days=level_span(week.recent, plant, language),
            value=significant(week.recent.mean, language, 2),
            unit=UNITS[plant.basis],
            low=low,
            high=high,
        ),
    ]
    if week.usual and week.ratio_ci95:
        low, high = (_percent(end, language) for end in week.ratio_ci95)
        change = _percent(week.recent.mean / week.usual.mean, language)
        sentences.append(
            say(
                "The change from the weeks before is {change} ({low} to {high}).",
                change=change,
                low=low,
                high=high,
            )
        )
    else:
        sentences.append(say("A verdict takes three dry days in one week, and three more before it."))
    last = plant.day(week.recent.last_day)
    if (
        week.usual
        and week.verdict != "lower"
        and (last.on_basis(plant.basis) or 0) < limit.ALARM_RATIO * week.usual.mean
    ):
        sentences.append(say("The last of these days is over a quarter lower, but one day makes no alarm."))
    later = [day for day in plant.days if day.number > week.recent.last_day]
    if len(later) > 1:
        sentences.append(say("Since then there were too few dry days with a capacity to judge."))
    return " ".join(sentences)


def why_no_capacity(plant: PlantActivity, language: Language) -> str:
    """The commonest reason, where no dry day has a capacity."""
    reasons = [day.reason for day in plant.days if day.reason]
    if len(reasons) < len(plant.days):
        return language.say("Only wet days have a capacity.")
    commonest = max(reasons, key=reasons.count)
    if commonest.advice:
        return f"{language.words(commonest.text)} {language.words(commonest.advice)}"
    return f"{language.say('No day has a capacity.')} {language.words(commonest.text)}"


def _loss(loss: Loss, plant: PlantActivity, language: Language) -> Iterator[str]:
    say, first, before = language.say, plant.day(loss.day), plant.day(loss.last_usual_day)
    when = span(first if loss.day - before.number == 1 else before, first, language, with_year=True)
    values = {
        "when": say("gradually, around {day}", day=when) if loss.gradual else when,
        "share": 1 - loss.ratio,
        "low": 1 - loss.ci95[1],
        "high": 1 - loss.ci95[0],
    }
    if plant.is_alarm(loss):
        yield say(
            "Alarm ({when}): the sludge lost {share:.0%} of its capacity ({low:.0%} to {high:.0%}).", **values
        )
    else:
        yield say("The capacity fell by {share:.0%} ({when}).", **values)
    if not loss.confirmed:
        yield say("Nitrate shows it and ammonium does not, so check the nitrate sensor.")
    elif not plant.is_alarm(loss):
        yield say("Without both MLVSS and temperature, that is no alarm.")
    elif loss.recovered_day is None:
        yield say("It has not fully recovered.")
    else:
        yield say("It recovered later ({day}).", day=day_name(plant.day(loss.recovered_day), language))


def losses(plant: PlantActivity, language: Language) -> list[str]:
    """A line for each of the latest losses, and one for the rest."""
    lines = [" ".join(_loss(loss, plant, language)) for loss in plant.losses[-_MOST_TOLD:]]
    if earlier := [plant.day(loss.day) for loss in plant.losses[:-_MOST_TOLD]]:
        lines.append(
            language.say("Earlier falls of a quarter or more: {days}.", days=spans(earlier, plant, language))
        )
    return lines


def _severity(run: Sequence[Day]) -> float:
    """1 or more for a storm."""
    flows = [day.flow_ratio / limit.STORM_FLOW_RATIO for day in run if day.flow_ratio]
    return max(
        flows or [limit.STORM_SOLIDS_RATIO / day.solids_ratio for day in run if day.solids_ratio] or [0]
    )


def _storm(run: Sequence[Day], plant: PlantActivity, language: Language) -> str:
    say, days = language.say, span(run[0], run[-1], language, needs_years(plant))
    flow = max(day.flow_ratio or 0 for day in run)
    dip = 1 - min(day.solids_ratio or 1 for day in run)
    if not flow:
        return say(
            "The tank's solids dipped by {dip:.0%}, as they do in a storm ({days}).", dip=dip, days=days
        )
    if 1 - dip > limit.WET_SOLIDS_RATIO:
        return say("A storm ({days}) brought {flow:.1f} times the dry-weather inflow.", days=days, flow=flow)
    return say(
        "A storm ({days}) brought {flow:.1f} times the dry-weather inflow, and the tank's solids dipped by "
        "{dip:.0%}.",
        days=days,
        flow=flow,
        dip=dip,
    )


def weather(plant: PlantActivity, language: Language) -> str:
    """The worst storms, and the count of wet days; empty where the weather is unknown."""
    wet = [day for day in plant.days if day.wet]
    if not wet:
        is_known = any(day.flow_ratio or day.solids_ratio for day in plant.days) and len(plant.days) > 2
        return language.say("No day was wet.") * is_known
    storms = sorted((run for run in runs_of(wet) if _severity(run) >= 1), key=_severity)[-_MOST_TOLD:]
    count = language.say(
        "Wet days ({wet} of {count}) do not count in the means or the verdict.",
        wet=len(wet),
        count=len(plant.days),
    )
    return " ".join(
        [*(_storm(run, plant, language) for run in sorted(storms, key=lambda run: run[0].number)), count]
    )


def cross_check(plant: PlantActivity, language: Language) -> str:
    """How the two estimates compare, unless a warning says so; and the days on which they part."""
    say, usual = language.say, plant.check_ratio
    if usual is None:
        return ""
    source = say("The capacity comes from nitrate, and ammonium checks it.")
    if plant.signal == "nh4":
        source = say("The capacity comes from ammonium, and nitrate checks it on the days that it can.")
    sentences = [source]
    if not disagree(plant):
        sentences.append(
            say(
                "They agree: ammonium gives {ratio:.2f} times as much, and 1.1 to 1.4 is usual, since new "
                "cells take up ammonium too.",
                ratio=usual,
            )
        )
    ratios = [(day, day.check_ratio) for day in plant.days if day.capacity and not day.wet]
    stray = [day for day, own in ratios if not own or max(own / usual, usual / own) > limit.STRAY_DAY_FACTOR]
    if stray and plant.signal == "no3":
        sentences.append(
            say(
                "On some dry days ammonium gave no capacity, or a very different one, which points to a "
                "sensor: {days}.",
                days=spans(stray, plant, language),
            )
        )
    return " ".join(sentences)
