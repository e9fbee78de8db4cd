"""The report on a plant's log, section by section. It keeps within four pages however long the log is."""

from itertools import groupby

from sludgerate.capacity import thresholds as limit
from sludgerate.model import Analysis, PlantActivity
from sludgerate.report import selection
from sludgerate.report.blocks import Document, Heading, Items, Picture
from sludgerate.report.figures.record import record_figure
from sludgerate.report.lab import opening
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.notes import note_lines
from sludgerate.report.names import at_most, measurement
from sludgerate.report.plant import figures, summary, tables, wording
from sludgerate.settings.schema import ReportSettings
from sludgerate.text import language
from sludgerate.version import __version__

_MOST_ITEMS = 6  # of the caveats, the files or the corrections by hand


def build(analysis: Analysis, plant: PlantActivity, settings: ReportSettings) -> Document:
    """The answer and its figure come first, so that page 1 can be read alone."""
    draft = Draft(analysis, language(settings.lang))
    say = draft.language.say
    add_answer(draft, plant)
    if lines := note_lines(summary.caveats(analysis), draft.language):
        draft.add(Heading(say("To keep in mind")), Items(at_most(lines, _MOST_ITEMS, draft.language)))
    add_weeks(draft, plant)
    if analysis.summary:
        draft.add(Heading(say("Net rates")), *summary.net_rates(analysis, draft.language))
    add_typical_day(draft, plant)
    draft.add(Heading(say("The state of the sensors")))
    add_sensors(draft, plant)
    _add_method(draft, plant)
    details = opening.details(analysis, settings, draft.language)
    return Document(
        opening.title(analysis, settings, draft.language), details, tuple(draft.blocks), draft.language
    )


def add_answer(draft: Draft, plant: PlantActivity) -> None:
    """Adds the verdict, the capacity by day, the weather and the last week."""
    analysis, language = draft.analysis, draft.language
    draft.add(*summary.answer(analysis, plant, language))
    if sum(bool(day.on_basis(plant.basis)) for day in plant.days) > 1:
        caption = language.say(
            "The capacity of each day. Bars are 95% intervals; most of that error is the same on all days."
        )
        if len(plant.days) > figures.MOST_INTERVALS:
            caption = language.say("The capacity of each day.")
        draft.add(Picture("capacity", caption, figures.capacity_figure(analysis, plant, language)))
    draft.add(wording.weather(plant, language), tables.last_week(plant, language))
    draft.add(language.words(wording.DEFINITION), *summary.from_the_file(analysis, language))


def add_weeks(draft: Draft, plant: PlantActivity) -> None:
    """Adds the weekly means of a log that has more than one week."""
    if len(plant.days) > limit.WEEK_DAYS and (plant.last_week or draft.analysis.summary):
        draft.add(
            Heading(draft.language.say("Week by week")), tables.weeks(draft.analysis, plant, draft.language)
        )


def add_typical_day(draft: Draft, plant: PlantActivity) -> None:
    """Where no day has a capacity, a few cycles show the net rates instead."""
    analysis, language = draft.analysis, draft.language
    say = language.say
    if day := plant.typical_day:
        lead = say(
            "Figure {figure} shows a day that the model fits neither better nor worse than most. If the line "
            "misses the rises and falls of the readings, do not trust the capacity.",
            figure=draft.next_figure,
        )
        caption = say("The readings and the model, whose level is set afresh every six hours.")
        figure = figures.typical_day_figure(analysis, plant, day, language)
        draft.add(Heading(say("A typical day")), lead, Picture("typical-day", caption, figure))
    else:
        cycles = selection.excerpt(analysis) if analysis.is_long else ()
        caption = (
            say("A few cycles, with the lines of their net rates.") if cycles else say("The whole record.")
        )
        draft.add(
            Heading(say("The record")), Picture("record", caption, record_figure(analysis, language, cycles))
        )


def add_sensors(draft: Draft, plant: PlantActivity) -> None:
    """Adds the cross-check, the table of sensors, and why some days have no capacity."""
    language = draft.language
    draft.add(wording.cross_check(plant, language), tables.sensors(draft.analysis, plant, language))
    lacking = sorted(((day.reason, day) for day in plant.days if day.reason), key=lambda own: own[0].code)
    lines = [
        f"{wording.spans((day for _, day in alike), plant, language)}: {language.words(reason.text)}"
        for reason, alike in groupby(lacking, key=lambda own: own[0])
    ]
    if lines and len(lacking) < len(plant.days):
        draft.add(language.say("Days without a capacity:"), Items(tuple(lines)))


def _add_method(draft: Draft, plant: PlantActivity) -> None:
    analysis, language = draft.analysis, draft.language
    say, log, experiment = language.say, analysis.log, analysis.experiment
    sentences = []
    if plant.half_saturation_mg_l and plant.typical_day:
        sentences.append(
            say(
                "The air switches faster than the load changes, so the way that nitrogen answers it shows "
                "what the sludge can do. Each day was fitted with Monod's kinetics, with half-saturation "
                "constants of {ammonium:.2f} mg/L for ammonium-N and {oxygen:.1f} mg/L for oxygen. The "
                "method's errors were measured on simulated plants only.",
                ammonium=plant.half_saturation_mg_l[0],
                oxygen=plant.half_saturation_mg_l[1],
            )
        )
    if plant.basis == "specific_20":
        sentences.append(language.words(wording.ALARM))
        sentences.append(
            say("Rates were brought to 20 °C with θ = {theta}.", theta=experiment.theta_of("Nr"))
        )
    if solids := log.stated.get("mlvss_by_date"):
        sentences.append(say("The MLVSS is from {origin}.", origin=solids.origin))
    columns = [
        f'{measurement(role, language)} "{own.header}"' for role, own in log.channels.items() if own.header
    ]
    files = at_most([file.name for file in log.files], _MOST_ITEMS, language)
    sentences.append(
        say("Read by sludgerate {version}: {files}.", version=__version__, files=files or experiment.name)
    )
    sentences += [say("Columns: {columns}.", columns=columns)] * bool(columns)
    sentences += at_most([language.words(text) for text in analysis.by_hand], _MOST_ITEMS, language)
    draft.add(Heading(say("Method and source")), " ".join(sentences))
