"""The end of the report: questions for a student, or conclusions computed from the results."""

from collections.abc import Iterator

from sludgerate.model import Analysis
from sludgerate.report import digits
from sludgerate.report.blocks import Heading, Items
from sludgerate.report.lab import summary, tables
from sludgerate.report.lab.draft import Draft
from sludgerate.report.names import SPECIFIC, VOLUMETRIC, process
from sludgerate.settings.schema import DENITRIFICATION, ReportSettings
from sludgerate.text import Language


def asks_questions(analysis: Analysis, settings: ReportSettings) -> bool:
    """A long log is no exercise, so it gets questions only where the settings name them."""
    return settings.questions and (not analysis.is_long or "questions" in settings.model_fields_set)


def add_questions(draft: Draft) -> None:
    """Adds open questions on this experiment, with lines to write on."""
    questions = tuple(_questions(draft.analysis, draft.language))
    heading = Heading(draft.language.say("Questions and conclusions"))
    draft.add(heading, Items(questions, numbered=True, answer_lines=3))


def _questions(analysis: Analysis, language: Language) -> Iterator[str]:
    say = language.say
    slopes = sum(name in analysis.summary for name in DENITRIFICATION)
    if analysis.carbon_left:
        yield say("The dosed carbon cannot have run out. What dose would show the later stages?")
    elif slopes == len(DENITRIFICATION):
        yield say("What limits denitrification on each slope? What would a larger carbon dose change?")
    elif slopes:
        yield say("Why does the record show fewer than three slopes? How would you change the test?")
    if "nitrogen_balance" in analysis.derived:
        yield say("Why can Nr and AUR differ? Which of the two do you trust more here?")
    if analysis.literature:
        yield say("Which differences in sludge, feed or temperature could explain the published range?")
    else:
        yield say("Why can a volumetric rate not be compared with that of another plant?")
    yield say("Which source of error matters most here? How would you reduce it?")
    yield say("What do you conclude about this sludge?")


def add_conclusions(draft: Draft) -> None:
    """Adds each rate with its place in the literature, and the limits of the result."""
    analysis, language = draft.analysis, draft.language
    points = [" ".join(_of_rate(name, analysis, language)) for name in analysis.summary]
    points += [*summary.cautions(analysis, language), summary.validity_in_brief(analysis, language)]
    draft.add(Heading(language.say("Conclusions")), Items(tuple(filter(None, points)), numbered=True))


def _of_rate(name: str, analysis: Analysis, language: Language) -> Iterator[str]:
    say, mean = language.say, analysis.summary[name]
    value = f"{digits.with_uncertainty(mean.mean, mean.total_ci95, language)} {VOLUMETRIC}"
    if mean.specific_mean is not None:
        value = f"{tables.with_interval(mean.specific_mean, mean.specific_total_ci95, language)} {SPECIFIC}"
    if mean.temperature is not None:
        value = say("{value} at {temperature:g} °C", value=value, temperature=round(mean.temperature, 1))
    yield f"{language.words(process(name, analysis))}: {name} = {value}."
    if name in analysis.literature:
        yield language.words(analysis.literature[name].summary)
