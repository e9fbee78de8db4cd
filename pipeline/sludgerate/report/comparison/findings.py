"""What a comparison found, in a few sentences however large it is."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

from sludgerate.comparison.basis import listed
from sludgerate.comparison.changes import FEWEST_POINTS
from sludgerate.comparison.model import CAPACITY, Change, Comparison, DoseResponse, Inhibition, Trend
from sludgerate.report.comparison import wording
from sludgerate.report.comparison.events import events
from sludgerate.report.comparison.selection import (
    contrasts,
    differing,
    shown_ratios,
    slower_first,
    sorted_into,
)
from sludgerate.report.digits import significant
from sludgerate.text import Language, Text

_MOST_SENTENCES = 8
_FEWEST_DATES_SHOWN = 3  # any two points look like a trend


def warning_lines(comparison: Comparison, language: Language) -> list[str]:
    """A line for each kind of warning, with its advice."""
    lines = []
    for alike in sorted_into(wording.warnings(comparison, language), lambda note: note.code).values():
        sentences = [language.words(note.text) for note in alike[:3]]
        if len(alike) > 3:
            sentences.append(language.say("More like these: {count}.", count=len(alike) - 3))
        lines.append(" ".join([*sentences, *([language.words(alike[0].advice)] if alike[0].advice else [])]))
    return lines


def findings(comparison: Comparison, language: Language) -> list[str]:
    """The conclusions: lasting changes, inhibition, differences, and what could not be told."""
    many = (
        len({name for pair in contrasts(comparison) for name in (pair.a, pair.b)}) > wording.MOST_NAMED_GROUPS
    )
    topics = [
        _trends(comparison, language),
        _inhibition(comparison, language),
        _ends_of_rankings(comparison, language) if many else _differing_pairs(comparison, language),
    ]
    lines = []
    for sentences in map(list, topics):
        lines += sentences[:_MOST_SENTENCES]
        if len(sentences) > _MOST_SENTENCES:
            more = len(sentences) - _MOST_SENTENCES
            lines.append(
                language.say("More findings of this kind, in the report's tables: {count}.", count=more)
            )
    return [*lines, *_undecided(comparison, language), *_quiet_trends(comparison, language)]


def _differing_pairs(comparison: Comparison, language: Language) -> Iterator[str]:
    by_pair = sorted_into(differing(shown_ratios(comparison)), slower_first)
    every_pair = sorted_into(differing(contrasts(comparison)), slower_first)
    outpaced = Counter(slower for slower, _ in every_pair)
    told = sorted(by_pair, key=lambda names: -outpaced[names[0]])[: _MOST_SENTENCES - 1]
    for slower, faster in told:
        pairs = by_pair[slower, faster]
        gaps = [
            Text(
                "{rate} by {percent}%",
                rate=wording.rate_name(pair.rate, language) + wording.marks(pair),
                percent=wording.percent(100 * (1 - min(pair.ratio, 1 / pair.ratio)), language),
            )
            for pair in pairs
        ]
        values = {"slower": comparison.label(slower), "faster": comparison.label(faster), "gaps": gaps}
        sentence = language.say("{slower} is slower than {faster}: {gaps}.", **values)
        if pairs[0].rate == CAPACITY:
            values["gaps"] = (
                wording.percent(100 * (1 - min(pairs[0].ratio, 1 / pairs[0].ratio)), language) + "%"
            )
            sentence = language.say(
                "{slower} has {gaps} less nitrification capacity than {faster}.", **values
            )
            sentence += wording.marks(pairs[0])
        elif all(
            "net" in mean.kinds
            for mean in comparison.means
            if mean.group in (slower, faster) and mean.rate != CAPACITY
        ):
            sentence = language.say("{slower} has lower net rates than {faster}: {gaps}.", **values)
        yield " ".join([sentence, *wording.mark_notes(pairs, language)])
    if more := len(every_pair) - len(told):
        yield language.say("More findings of this kind, in the report's tables: {count}.", count=more)


def _ends_of_rankings(comparison: Comparison, language: Language) -> Iterator[str]:
    for rate, pairs in sorted_into(contrasts(comparison), lambda pair: pair.rate).items():
        means = comparison.means_of(rate)
        yield language.say(
            "{rate} runs from {low} ({slowest}) to {high} ({fastest}). Pairs that differ: {count} of "
            "{pairs}.",
            rate=wording.rate_name(rate, language),
            low=significant(means[-1].mean, language),
            slowest=comparison.label(means[-1].group),
            high=significant(means[0].mean, language),
            fastest=comparison.label(means[0].group),
            count=sum(pair.verdict != "cannot tell" for pair in pairs),
            pairs=len(pairs),
        )


def _undecided(comparison: Comparison, language: Language) -> Iterator[str]:
    if not comparison.means:
        yield language.say("No experiment shows a rate, so there is nothing to compare.")
    elif undecided := len(contrasts(comparison)) - len(differing(contrasts(comparison))):
        first = language.say("The data cannot tell which group is faster, in any rate.")
        if differing(contrasts(comparison)):
            first = language.say(
                "In {count} of the {total} ratios, the data cannot tell which group is faster.",
                count=undecided,
                total=len(contrasts(comparison)),
            )
        yield " ".join([first, language.say("That does not show that the groups are equal.")])


def _inhibition(comparison: Comparison, language: Language) -> Iterator[str]:
    for curves in sorted_into(
        comparison.dose_responses, lambda curve: (curve.plant, curve.inhibitor)
    ).values():
        yield _doses(curves, language)
    for (group, controls), rows in sorted_into(
        comparison.inhibition, lambda row: (row.group, row.controls)
    ).items():
        if any(group in curve.groups for curve in comparison.dose_responses):
            continue  # the curve speaks for them
        label = language.words(comparison.label(group))
        if rows[0].dose_mg_l and "mg/l" not in label.casefold():
            label += f", {wording.dose(rows[0], language)}"
        names = {"group": label, "control": [comparison.label(name) for name in controls]}
        by_verdict = sorted_into(rows, lambda row: row.verdict)
        effects = {
            verdict: [_effect(row, language) for row in alike] for verdict, alike in by_verdict.items()
        }
        parts = [language.say("{group}, against {control}.", **names)]
        if "slower" in effects:
            parts.append(language.say("Inhibited: {effects}.", effects=effects["slower"]))
        if "faster" in effects:
            parts.append(language.say("Faster than the control: {effects}.", effects=effects["faster"]))
        if "cannot tell" in effects:
            parts.append(
                language.say(
                    "Cannot tell: {rates}.",
                    rates=[wording.rate_name(row.rate, language) for row in by_verdict["cannot tell"]],
                )
            )
        yield " ".join(parts)


def _effect(row: Inhibition, language: Language) -> Text:
    low, high = sorted(abs(end) for end in row.ci95)
    return Text(
        "{rate} by {percent}% ({interval}%)",
        rate=wording.rate_name(row.rate, language),
        percent=wording.percent(abs(row.percent), language),
        interval=wording.percent_span((low, high), language),
    )


def _doses(curves: list[DoseResponse], language: Language) -> str:
    name = wording.series_name(curves[0], language)
    values = []
    for curve in curves:
        if curve.bracketed:
            value, interval = wording.half_inhibition(curve, language)
            values.append(
                Text("{rate} at {value} mg/L ({interval})", rate=curve.rate, value=value, interval=interval)
            )
    parts = [language.say("{name} halves {values}.", name=name, values=values)] if values else []
    if outside := [curve.rate for curve in curves if not curve.bracketed]:
        parts.append(
            language.say(
                "The half-inhibition concentration of {name} is not bracketed by the doses for: {rates}.",
                name=name,
                rates=outside,
            )
        )
    if misfits := [curve.rate for curve in curves if curve.bracketed and not curve.follows_curve]:
        parts.append(
            language.say(
                "It is interpolated between the doses, because the usual curve does not fit, for: {rates}.",
                rates=misfits,
            )
        )
    unreached = [curve for curve in curves if not curve.bracketed and curve.remaining.min() > 0.5]
    for dose, alike in sorted_into(unreached, lambda curve: curve.no_rate_from_mg_l).items():
        if dose:
            parts.append(
                language.say(
                    "At {dose} mg/L no rate was found for: {rates}. If that is complete inhibition, they "
                    "halve below this dose.",
                    dose=dose,
                    rates=[curve.rate for curve in alike],
                )
            )
    return " ".join(parts)


def changed_first(comparison: Comparison) -> list[list[Trend]]:
    """The trends of each history, those with an alarm first."""

    def urgency(trends: list[Trend]) -> tuple[bool, bool, bool]:
        alarm = any(trend.is_alarm(change) for trend in trends for change in trend.changes)
        return (
            alarm,
            any(trend.changes for trend in trends),
            any(trend.fitted is not None for trend in trends),
        )

    drawn = [trend for trend in comparison.trends if len(trend.days) >= _FEWEST_DATES_SHOWN]
    histories = sorted_into(drawn, lambda trend: (str(trend.label), trend.by_cycle))
    return sorted(histories.values(), key=urgency, reverse=True)


def _trends(comparison: Comparison, language: Language) -> Iterator[str]:
    """Changes of the sludge come before those of operation."""
    found = [(trends, event) for trends in changed_first(comparison) for event in events(trends)]
    for trends, event in sorted(found, key=lambda own: own[1].changes[0][0].kind == "net"):
        sizes = [
            Text(
                "{rate} by {percent}%",
                rate=trend.rate,
                percent=wording.percent(abs(change.percent), language),
            )
            for trend, change in event.changes
        ]
        values = {"name": trends[0].label, "when": event.when, "sizes": sizes}
        direction = language.say("fell") if event.fell else language.say("rose")
        trend, change = event.changes[0]
        if trend.kind == "capacity":
            yield _loss_of_capacity(trend, change, event.when, language)
        elif trend.kind == "net":
            yield language.say(
                "The net rates of {name} {direction} {when}: {sizes}. That is a change in load or "
                "operation, and no measure of the sludge.",
                direction=direction,
                **values,
            )
        elif trend.basis != "specific_20":
            yield language.say(
                "The rates of {name} {direction} {when}: {sizes}. Without both MLVSS and temperature, "
                "the data cannot tell whether the sludge itself changed.",
                direction=direction,
                **values,
            )
        elif event.fell:
            yield language.say(
                "{name} lost activity {when}: {sizes}. The temperature does not explain it.", **values
            )
        else:
            yield language.say("{name} gained activity {when}: {sizes}.", **values)


def _loss_of_capacity(trend: Trend, change: Change, when: Text, language: Language) -> str:
    say = language.say
    values = {"name": trend.label, "percent": wording.percent(-change.percent, language), "when": when}
    if trend.is_alarm(change):
        alarm = say("Alarm: {name} lost {percent}% of its nitrification capacity {when}.", **values)
        if change.recovered_day is None:
            return f"{alarm} {say('It has not fully recovered.')}"
        day = trend.started.date() + timedelta(days=change.recovered_day) if trend.started else None
        return f"{alarm} " + say(
            "It recovered later ({day}).", day=day or say("day {day}", day=change.recovered_day)
        )
    fall = say("The nitrification capacity of {name} fell by {percent}% {when}.", **values)
    if change.confirmed:
        return f"{fall} {say('Without both MLVSS and temperature, that is no alarm.')}"
    return f"{fall} {say('Nitrate shows it and ammonium does not, so check the nitrate sensor.')}"


def _quiet_trends(comparison: Comparison, language: Language) -> Iterator[str]:
    quiet, short = [], []
    searched = [trend for trend in comparison.trends if trend.kind == "capacity" and trend.fitted is not None]
    if sound := [trend.label for trend in searched if not trend.changes]:
        yield language.say(
            "No loss of a quarter of the nitrification capacity was found in: {names}.", names=listed(sound)
        )
    for trends in changed_first(comparison):
        if trends[0].label in [trend.label for trend in searched]:
            continue
        if all(trend.fitted is None for trend in trends):
            short.append(trends[0].label)
        elif not any(trend.changes for trend in trends):
            quiet.append(trends[0].label)
    if quiet:
        yield language.say(
            "No lasting change was found in: {names}. A small one may still be hidden by the scatter.",
            names=listed(quiet),
        )
    if short:
        yield language.say(
            "A lasting change takes at least {count} dates to find. There are fewer for: {names}.",
            count=FEWEST_POINTS,
            names=listed(short),
        )
