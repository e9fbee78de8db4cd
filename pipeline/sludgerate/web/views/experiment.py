"""One experiment: its mean rates, its warnings, and one of its cycles."""

from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from sludgerate.model import Analysis, Cycle, Mean
from sludgerate.report import digits
from sludgerate.report.figures.style import RATE_COLOURS
from sludgerate.report.lab import summary
from sludgerate.report.lab.notes import note_lines
from sludgerate.report.names import GRADES, PHASE_SOURCES, SPECIFIC, VOLUMETRIC, process, rate_label
from sludgerate.report.plant.summary import caveats
from sludgerate.report.writers.layout import MISSING
from sludgerate.settings.schema import RATES
from sludgerate.text import Language, Text
from sludgerate.web import markers
from sludgerate.web.forms.experiment import EXPERIMENT_FIELDS
from sludgerate.web.remedies import IN_THE_FORM, notes_for_the_page
from sludgerate.web.views import documents
from sludgerate.web.work import Work

View = dict[str, Any]

_KINDS = {"Nr": Text("nitrification"), "AUR": Text("NH₄ uptake")}
_DENITRIFICATION, _NET = Text("denitrification"), Text("net rate")
_WANTED_FIELDS = {"no-mlvss": "mlvss", "no-volatile-fraction": "volatile_fraction"}  # by the warning
_DATED_ABOVE_MIN = 720  # a longer log is no batch test, and its axes show dates


def from_the_file(work: Work, language: Language) -> dict[str, View]:
    """By field: the value that the file gives while the field is empty, and where in the file it is."""
    if not work.log:
        return {}
    values, typed = {key: stated.value for key, stated in work.log.stated.items()}, work.settings
    found = {}
    for key, stated in work.log.stated.items():
        text, own = (EXPERIMENT_FIELDS[key].text(source, language) for source in (values, typed))
        if own in ("", text):
            origin = language.say("From {origin}", origin=stated.origin)
        else:
            origin = language.say("In place of {value}, from {origin}", value=text, origin=stated.origin)
        # A value that another way of giving it has replaced is no longer what holds.
        if own or not work.analysis or key in work.analysis.log.stated:
            found[key] = {"text": text, "origin": origin}
    solids = work.analysis and work.analysis.log.stated.get("mlvss_by_date")
    if solids and work.log.logged_mlss and isinstance(solids.value, dict):
        low, high = min(solids.value.values()), max(solids.value.values())
        found["mlvss"] = {
            "text": "",
            "origin": language.say("Logged: {low:.1f}–{high:.1f}", low=low, high=high),
        }
    if logged := work.log.channels.get("temperature"):
        low, middle, high = np.percentile(logged.values, [1, 50, 99]).tolist()
        origin = language.say("Logged: {low:.1f}–{high:.1f}", low=low, high=high)
        found.setdefault("temperature", {"text": language.number(middle, ".1f"), "origin": origin})
    return found


def result_view(analysis: Analysis, language: Language) -> View:
    """What holds for the whole experiment: its means, its warnings and how it was read."""
    say, log = language.say, analysis.log
    notes, plant = caveats(analysis) if analysis.plant else analysis.warnings, analysis.plant
    warnings = note_lines(notes_for_the_page(notes), language)
    started = log.started if log.duration_min > _DATED_ABOVE_MIN else None
    wanted = [_WANTED_FIELDS[note.code] for note in notes if note.code in _WANTED_FIELDS]
    # Changes by hand have a place of their own.
    cautions = summary.cautions(replace(analysis, by_hand=(), warnings=tuple(notes)), language)
    return {
        "duration_min": log.duration_min,
        "started": started and started.isoformat(),
        "period_min": analysis.period_min,
        "is_plant": plant is not None,
        "interval": say("± is the total 95% interval. Its parts are under Results."),
        "conditions": _conditions(analysis, language),
        "wants_mlvss": "mlvss" in wanted,
        "wanted_field": next(iter(wanted), None),
        "first_cycle": analysis.cycles[0].number if analysis.cycles else 1,
        "cycle_starts": [round(cycle.start_min, 2) for cycle in analysis.cycles],
        "about": say(
            "Length: {duration}. Cycles: {count}.",
            duration=summary.duration(analysis.period_min[1] - analysis.period_min[0], language),
            count=len(analysis.cycles),
        ),
        "rates": [_mean(analysis, name, language) for name in (analysis.summary if plant else RATES)]
        if analysis.summary
        else [],
        "cautions": cautions if analysis.summary else [summary.why_no_rates(analysis, language)],
        "warnings": warnings,
        "doubts_reading": any(note.code in IN_THE_FORM for note in analysis.warnings),
        "warning_count": say("Warnings to read: {count}", count=len(warnings)),
        "html": documents.as_html(documents.rate_tables(analysis, language), language),
        "literature": [language.words(standing.summary) for standing in analysis.literature.values()],
        "has_literature_chart": any(standing.verdicts for standing in analysis.literature.values()),
        "facts": [language.words(fact) for fact in (*log.facts, PHASE_SOURCES[analysis.phase_source])],
        "by_hand": [language.words(text) for text in analysis.by_hand],
        "stretches": [
            {"stretch": (start, end), "label": _stretch(start, end, started, language)}
            for start, end in analysis.experiment.exclude_min
        ],
    }


def _stretch(start_min: float, end_min: float, started: datetime | None, language: Language) -> str:
    if not started:
        return language.say("{start:.1f} to {end:.1f} min", start=start_min, end=end_min)
    first, last = (started + timedelta(minutes=at) for at in (start_min, end_min))
    return language.say("{low} to {high}", low=first, high=last)


def _conditions(analysis: Analysis, language: Language) -> View | None:
    """How the test stands against its conditions, in a few words."""
    count = Counter(condition.status for condition in analysis.validity)
    if count["not met"]:
        return {"met": False, "text": language.say("Conditions not met: {count}", count=count["not met"])}
    if count["not checked"]:
        return {
            "met": True,
            "text": language.say("Conditions not checked: {count}", count=count["not checked"]),
        }
    return {"met": True, "text": language.say("All conditions met")} if count else None


def _mean(analysis: Analysis, name: str, language: Language) -> View:
    view = _named(analysis, name, language) | {"process": language.words(process(name, analysis))}
    view["kind"] = language.words(_NET if analysis.continuous_feed else _KINDS.get(name, _DENITRIFICATION))
    if not (mean := analysis.summary.get(name)):
        return view | {"value": MISSING, "unit": language.say("Not shown by the data"), "notes": []}
    (value, unit), *others = _figures(mean, language)
    grades = [cycle.rates[name].grade for cycle in analysis.cycles if name in cycle.rates]
    doubtful = sum(grade != "good" for grade in grades)
    return view | {
        "value": value,
        "unit": unit,
        "count": f"n = {mean.n}" + f"/{mean.cycles}" * (mean.cycles > mean.n),
        "notes": [*(" ".join(other) for other in others), language.say("Cycles: {count}", count=mean.n)],
        "doubt": language.say("Graded fair or poor: {count}", count=doubtful) if doubtful else None,
    }


def _named(analysis: Analysis, name: str, language: Language) -> View:
    return {"name": name, "label": rate_label(name, analysis, language), "colour": RATE_COLOURS[name]}


def _figures(mean: Mean, language: Language) -> list[tuple[str, str]]:
    """The specific rate, if there is one, and the volumetric, each with its unit."""
    figures = [
        (mean.specific_mean, mean.specific_total_ci95, SPECIFIC),
        (mean.mean, mean.total_ci95, VOLUMETRIC),
    ]
    return [
        (digits.with_uncertainty(value, interval, language), unit)
        for value, interval, unit in figures
        if value is not None and interval
    ]


def first_to_show(analysis: Analysis) -> Cycle:
    """A long log starts anywhere, so it opens on the first of the cycles with the most good rates."""
    candidates = analysis.cycles if analysis.is_long else analysis.cycles[:1]
    return max(
        candidates, key=lambda one: (sum(rate.grade == "good" for rate in one.rates.values()), len(one.rates))
    )


def cycle_view(analysis: Analysis, cycle: Cycle, language: Language) -> View:
    """One cycle: its markers, its rates, and why any is doubtful or missing."""
    fixed, started = markers.fixed_in(analysis, cycle.number), analysis.log.started
    doubts = [note for rate in cycle.rates.values() for note in rate.reasons]
    notes = [replace(note, cycle=None) for note in (*doubts, *cycle.missing.values())]
    return {
        "number": cycle.number,
        "span": (cycle.start_min, cycle.end_min),
        "began": started
        and language.say("It began on {time}.", time=started + timedelta(minutes=cycle.start_min)),
        "excluded": cycle.excluded,
        "by_hand": cycle.excluded or fixed in analysis.experiment.cycle,
        "has_anoxic": cycle.anoxic is not None,
        "slopes": fixed.slopes if fixed.corners_min is None else len(fixed.corners_min) + 1,
        "handles": [
            {"key": key, "at": at, "limits": [stop.at for stop in markers.stops(analysis, cycle, key)]}
            for key, at in markers.times(analysis, cycle).items()
        ],
        "rates": [
            _named(analysis, name, language)
            | {
                "value": digits.with_uncertainty(rate.rate, rate.ci95, language),
                "grade": rate.grade,
                "grade_name": language.words(GRADES[rate.grade]),
            }
            for name, rate in cycle.rates.items()
        ],
        "notes": note_lines(notes_for_the_page(notes), language),
    }
