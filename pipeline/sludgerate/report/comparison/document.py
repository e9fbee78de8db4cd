"""The full report of a comparison, as blocks."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from sludgerate.activity.literature import load_studies
from sludgerate.comparison.changes import SHORTEST_LEVEL
from sludgerate.comparison.model import CAPACITY, Comparison
from sludgerate.model import Study
from sludgerate.report.blocks import Block, Document, Equation, Heading, Items, Paragraph, Picture
from sludgerate.report.comparison import figures, tables, wording
from sludgerate.report.comparison.findings import changed_first, findings
from sludgerate.report.comparison.selection import MOST_RATIOS, contrasts, differing, sorted_into
from sludgerate.report.comparison.summary import cautions, from_files, title
from sludgerate.report.comparison.time_figures import histories_figure, trend_figure
from sludgerate.report.plant.wording import ALARM, DEFINITION
from sludgerate.settings.schema import Config
from sludgerate.text import Language, Text
from sludgerate.text import language as language_of
from sludgerate.version import __version__

_MOST_FIGURES = 6
_MOST_OVERVIEW_ROWS = 150


def comparison_document(comparison: Comparison, config: Config) -> Document:
    """Conclusions and warnings first, then the tables and figures behind them, then the method."""
    settings, language = config.report, language_of(config.report.lang)
    say = language.say
    details = {
        say("Course"): settings.course,
        say("Students"): settings.students,
        say("Student group"): settings.group,
        say("Date"): settings.date,
        say("Experiments"): sum(len(group.runs) for group in comparison.groups),
        say("Groups"): len(comparison.groups),
        say("Compared"): wording.BASES[comparison.scale.basis],
        say("Program"): f"sludgerate {__version__}",
    }
    lines = findings(comparison, language)
    blocks = (
        Heading(say("Conclusions")),
        *([Items(tuple(lines))] if lines else []),
        *cautions(comparison, language),
        *from_files(comparison, language),
        *_groups(comparison, language),
        *_inhibition(comparison, language),
        *_differences(comparison, language),
        *_trends(comparison, language),
        *_literature(comparison, load_studies(config.literature), language),
        *_method(comparison, language),
        Heading(say("Experiments")),
        tables.experiments(comparison, language),
    )
    filled = tuple((label, language.format_field(value, "")) for label, value in details.items() if value)
    return Document(title(language), filled, tuple(_with_pointers(blocks, language)), language)


def _with_pointers(blocks: Sequence[Block], language: Language) -> list[Block]:
    """The blocks, with each row of figures named in the text: on paper, a figure may move to another page."""
    pointed: list[Block] = []
    last = 0
    for are_pictures, alike in groupby(blocks, lambda block: isinstance(block, Picture)):
        row = list(alike)
        if are_pictures:
            first, last = last + 1, last + len(row)
            several = language.say("See Figures {first} to {last}.", first=first, last=last)
            words = several if last > first else language.say("See Figure {first}.", first=first)
            if isinstance(before := pointed[-1], Paragraph):
                pointed[-1] = Paragraph(f"{before.text} {words}")
            else:
                pointed.append(Paragraph(words))
        pointed += row
    return pointed


def _groups(comparison: Comparison, language: Language) -> Iterator[Block]:
    if comparison.means:
        yield Heading(language.say("Groups"))
        yield tables.overview(comparison, language, _MOST_OVERVIEW_ROWS, intervals=True)


def _literature(comparison: Comparison, studies: Sequence[Study], language: Language) -> Iterator[Block]:
    if not comparison.means:
        return
    say = language.say
    if comparison.scale.basis == "volumetric":
        yield Heading(say("The means"))
        yield Paragraph(say("Rates per litre cannot be set against the literature."))
    elif all(mean.kinds <= {"net", "capacity"} for mean in comparison.means):
        yield Heading(say("The means"))
    else:
        yield Heading(say("Against the literature"))
        yield Paragraph(
            say(
                "Each rate is drawn with the studies that all its groups can be set against. The studies are "
                "at their own temperatures, and most of their values are quoted second-hand."
            )
        )
    for number, (rates, figure) in enumerate(figures.groups_figures(comparison, studies, language), 1):
        yield Picture(
            f"groups-{number}",
            say("The groups' means of {rates}.", rates=[wording.rate_name(rate, language) for rate in rates]),
            figure,
        )


def _differences(comparison: Comparison, language: Language) -> Iterator[Block]:
    if not (pairs := contrasts(comparison)):
        return
    say = language.say
    yield Heading(say("Differences between groups"))
    if any(pair.contrast == "other" and pair.rate == pairs[0].rate for pair in comparison.differences):
        yield Paragraph(
            say(
                "Two groups are set against each other here unless they differ in both plant and treatment. "
                "A dose is set only against its control. differences.csv has every pair."
            )
        )
    yield tables.ratios(comparison, language)
    if len(pairs) > MOST_RATIOS and differing(pairs):
        yield tables.ranking(comparison, language)


def _inhibition(comparison: Comparison, language: Language) -> Iterator[Block]:
    if not comparison.inhibition:
        return
    say = language.say
    yield Heading(say("Inhibition"))
    yield Paragraph(
        say(
            "Each treatment is set against the control of the same plant, and of the same day where there is "
            "one. The inhibition I follows from its rate q and the control's q₀, and is negative where q is "
            "the higher:"
        )
    )
    yield Equation(r"I = 1 − \frac{q}{q_{0}}")
    yield tables.inhibition(comparison, language)
    if not comparison.dose_responses:
        return
    yield Paragraph(
        say(
            "J is the concentration that halves the rate. Over several doses C, the curve below is fitted to "
            "the logarithms of the rates, with one point for each experiment. Where it misses the measured "
            "inhibition, J is instead interpolated between the two doses that bracket it, on a logarithmic "
            "scale of dose."
        )
    )
    yield Equation(r"q = q_{0} \frac{J}{J + C}")
    yield tables.half_inhibition(comparison, language)
    series = sorted_into(comparison.dose_responses, lambda curve: (curve.plant, curve.inhibitor))
    for number, curves in enumerate(list(series.values())[:_MOST_FIGURES], 1):
        caption = say(
            "{name}: each experiment against its control, with the fitted curve or, where that does not fit, "
            "a line through the doses. The band is the 95% interval of J.",
            name=wording.series_name(curves[0], language),
        )
        if any(curve.no_rate_from_mg_l for curve in curves):
            caption += " " + say("A cross marks a dose at which no rate was found.")
        yield Picture(f"doses-{number}", caption, figures.dose_figure(comparison, curves, language))


def _trends(comparison: Comparison, language: Language) -> Iterator[Block]:
    if not (histories := changed_first(comparison)):
        return
    say = language.say
    yield Heading(say("Rates over time"))
    yield Paragraph(
        say(
            "The figures show the rates over time, above the temperature where it is known. A point is the "
            "mean of one day, or one cycle of a log shorter than two weeks."
        )
    )
    if table := tables.changes(comparison, language):
        yield table
    searched = [trends for trends in histories if any(trend.fitted is not None for trend in trends)]
    for number, trends in enumerate(searched[:_MOST_FIGURES], 1):
        caption = say(
            "{name} over time. The line is the fitted level, with what the temperature may still explain; a "
            "dashed upright line marks a step.",
            name=trends[0].label,
        )
        if any(trend.wet is not None and trend.wet.any() for trend in trends):
            caption += " " + say("Wet days are hollow, or left out, and set no level.")
        yield Picture(f"trend-{number}", caption, trend_figure(comparison, trends, language))
    short = [trends for trends in histories[len(searched) :] if trends[0].started]
    short = [trends for trends in short if trends[0].basis == short[0][0].basis][:_MOST_FIGURES]
    if short:
        caption = say("Groups with too few dates to search for a lasting change.")
        yield Picture("dates", caption, histories_figure(comparison, short, language))
    if hidden := len(histories) - len(short) - len(searched[:_MOST_FIGURES]):
        yield Paragraph(say("Groups not drawn: {count}. Their rates are in experiments.csv.", count=hidden))


def _method(comparison: Comparison, language: Language) -> Iterator[Block]:
    say = language.say
    yield Heading(say("Method"))
    bases = {comparison.scale.basis, *(row.basis for row in comparison.inhibition)}
    if "specific_20" in bases | {trend.basis for trend in comparison.trends}:
        alike = sorted_into(
            (rate for rate in comparison.rates if rate != CAPACITY), comparison.scale.theta.get
        )
        thetas = [Text("θ = {theta} ({rates})", theta=theta, rates=rates) for theta, rates in alike.items()]
        yield Paragraph(
            say(
                "Each cycle's rate is divided by its own MLVSS and brought from its own temperature T to 20 "
                "°C, with {thetas}.",
                thetas=thetas,
            )
        )
        yield Equation(r"q_{20} = \frac{q}{θ^{T − 20}}")
    yield Paragraph(
        say(
            "The cycles of one experiment share one sample of sludge. Where a group has several "
            "experiments, each therefore counts once, with its mean. Two lone experiments are compared by "
            "their cycles. Against a group of several, a lone experiment must differ by more than those "
            "experiments differ from each other. A few values say little about their scatter, so each "
            "group's is blended with that of the rest."
        )
    )
    yield Paragraph(
        say(
            "Every interval also includes the errors that no repeat of cycles shows: those of the "
            "electrode's gain and of the MLVSS. Where two experiments had one electrode on one day, or one "
            "sample of sludge with one MLVSS, that error cancels in their ratio."
        )
    )
    yield Paragraph(
        say(
            "Ratios are tested on the logarithmic scale. Their intervals and p-values are corrected for the "
            "number of pairs (Tukey) and of rates (Šidák), so that equal sludges are called different in "
            "about one report of twenty. The interval of a single mean is not corrected: judge a difference "
            "by its ratio, not by whether two intervals overlap."
        )
    )
    if CAPACITY in comparison.rates:
        yield Paragraph(f"{language.words(DEFINITION)} {language.words(ALARM)}")
    if any(trend.fitted is not None and trend.kind != "capacity" for trend in comparison.trends):
        yield Paragraph(
            say(
                "Steps in time are located by least squares. A step counts if its level lasts at "
                "least {count} points. A step or a gradual change is reported only if neither correlated "
                "scatter nor any plausible θ explains it.",
                count=SHORTEST_LEVEL,
            )
        )
