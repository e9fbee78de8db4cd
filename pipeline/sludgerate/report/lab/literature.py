"""The comparison with published rates, and the references."""

from collections.abc import Iterator, Sequence

from sludgerate.activity.derived import ASSUMED_NITRIFIER_FRACTION
from sludgerate.model import PER_HOUR_TO_PER_DAY, Analysis, Interval, Study, StudyVerdict
from sludgerate.report import digits
from sludgerate.report.blocks import Heading, Items, Picture, Table
from sludgerate.report.figures.literature import literature_figure
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.uncertainty import assumption_references
from sludgerate.report.names import SPECIFIC_PER_DAY, rate_label
from sludgerate.report.writers.layout import MISSING
from sludgerate.settings.schema import (
    DENITRIFICATION,
    NITRIFICATION,
    THETA_DENITRIFICATION,
    THETA_NITRIFICATION,
)
from sludgerate.text import Language, Text

_POSITIONS = {"below": Text("below"), "within": Text("agrees"), "above": Text("above")}
# The descriptions in the packaged table. Those of a user's own table are shown as written.
_DESCRIPTIONS = {
    text.template: text
    for text in (
        Text("continuous flow"),
        Text("continuous, bench scale"),
        Text("continuous, full-scale Biodenipho"),
        Text("SBR, ammonium sulphate and urea"),
        Text("full-scale SBR, methanol"),
        Text("batch, Biodenipho, wastewater"),
        Text("batch, full-scale Phoredox"),
        Text("batch, synthetic feed"),
        Text("range over studies"),
        Text("ammonia oxidisers"),
        Text("rbCOD or acetate"),
        Text("municipal wastewater"),
        Text("batch tests, eight European plants"),
        Text("methanol"),
        Text("ethanol"),
        Text("pre-denitrification, acetate"),
        Text("pre-denitrification, methanol"),
        Text("pre-denitrification, ethanol"),
        Text("Alexandria plant, acetate"),
        Text("Alexandria plant, methanol"),
        Text("Blue Plains plant, methanol"),
        Text("Melidis, laboratory handout"),
        Text("Melidis, laboratory handout, after Vaiopoulou 2006"),
        Text("a worked example of the manual"),
        Text("the paper's abstract"),
        Text("the thesis's abstract"),
    )
}


def described(description: str, language: Language) -> str:
    """A study's system or origin in the report's language, where the package knows the words."""
    return language.words(_DESCRIPTIONS[description]) if description in _DESCRIPTIONS else description


def add_literature(draft: Draft) -> None:
    """Adds the section, unless no specific rate has a study of its kind."""
    analysis, language = draft.analysis, draft.language
    if not (tables := literature_tables(analysis, language)):
        return
    say = language.say
    draft.add(
        Heading(say("Comparison with the literature")),
        say(
            "A rate is above or below a study only if its whole total interval is; otherwise it agrees with "
            "it. Together the studies span so wide a range that the position among them says more than "
            "lying inside it. Most values are quoted second-hand; the references say where each was read."
        ),
    )
    if figure := literature_figure(analysis, language):
        pointer = say(
            "Figure {figure} shows the comparison in mg per hour. The tables give the same values in g per "
            "day, that is, times 0.024.",
            figure=draft.next_figure,
        )
        caption = say("The mean specific rates and the published ranges that they can be compared with.")
        draft.add(pointer, Picture("literature", caption, figure))
    draft.add(*tables)


def literature_tables(analysis: Analysis, language: Language) -> list[Table]:
    """For each process, every study with its verdict or the reason for none."""
    tables = []
    # Nr and AUR face the same studies, so they share a table.
    for process in (NITRIFICATION, *((name,) for name in DENITRIFICATION)):
        if names := [name for name in process if name in analysis.literature and _studies(analysis, name)]:
            tables.append(_table(analysis, names, language))
    return tables


def _verdicts(analysis: Analysis, name: str) -> tuple[StudyVerdict, ...]:
    return analysis.literature[name].verdicts + analysis.literature[name].per_nitrifier


def _studies(analysis: Analysis, name: str) -> list[Study]:
    not_compared = analysis.literature[name].not_compared
    return [verdict.study for verdict in _verdicts(analysis, name)] + [study for study, _ in not_compared]


def _table(analysis: Analysis, names: Sequence[str], language: Language) -> Table:
    say, first = language.say, analysis.literature[names[0]]
    rows = []
    for index, verdict in enumerate(first.verdicts):
        positions = [_position(analysis.literature[name].verdicts[index], language) for name in names]
        named = ", ".join(f"{name} {position}" for name, position in zip(names, positions, strict=True))
        outcome = named if len(set(positions)) > 1 else positions[0]
        rows.append((*_study(verdict.study, language), outcome))
    for verdict in first.per_nitrifier:
        outcome = say(
            "per mass of nitrifiers, Nr {position}", position=_position(verdict, language, with_value=True)
        )
        rows.append((*_study(verdict.study, language), outcome))
    for study, reason in first.not_compared:
        rows.append((*_study(study, language), say("not compared: {reason}", reason=reason)))
    measured = []
    for name in names:
        mean = analysis.summary[name]
        assert mean.specific_mean is not None and mean.specific_total_ci95 is not None
        per_day = _per_day(mean.specific_mean, mean.specific_total_ci95, language)
        measured.append(f"{rate_label(name, analysis, language)} = {per_day}")
    caption = say("The studies for {rates} {unit}", rates=measured, unit=SPECIFIC_PER_DAY)
    header = (say("Study"), say("System"), say("Published") + f"\n{SPECIFIC_PER_DAY}", say("This test"))
    return Table(caption, header, tuple(rows), " ".join(_notes(analysis, names[0], language)))


def _per_day(specific: float, interval: Interval, language: Language) -> str:
    low, high = (end * PER_HOUR_TO_PER_DAY for end in interval)
    return digits.with_uncertainty(specific * PER_HOUR_TO_PER_DAY, (low, high), language)


def _span(ends: Sequence[float], language: Language) -> str:
    return "–".join(language.number(float(f"{end:.3g}")) for end in dict.fromkeys(ends))


def _study(study: Study, language: Language) -> tuple[str, ...]:
    temperature = study.temperature and f"{_span(study.temperature, language)} °C"
    system = ", ".join(filter(None, (described(study.system, language), temperature)))
    published = _span([end * PER_HOUR_TO_PER_DAY for end in (study.low, study.high)], language)
    return study.source, system or MISSING, published if study.high else MISSING


def _position(verdict: StudyVerdict, language: Language, with_value: bool = False) -> str:
    position = language.words(_POSITIONS[verdict.position])
    rate = _span([verdict.compared * PER_HOUR_TO_PER_DAY], language)
    if verdict.at_temperature is None:
        return f"{position} ({rate})" if with_value else position
    return language.say(
        "{position} ({rate} at {at:g} °C)", position=position, rate=rate, at=verdict.at_temperature
    )


def _notes(analysis: Analysis, name: str, language: Language) -> Iterator[str]:
    say, per_nitrifier = language.say, analysis.literature[name].per_nitrifier
    if per_nitrifier or any(verdict.at_temperature is not None for verdict in _verdicts(analysis, name)):
        yield say("In brackets is the measured rate in g N/(g·d), on the study's basis.")
    if per_nitrifier:
        fraction = analysis.derived["nitrifier_fraction"]
        if ratio := analysis.experiment.bod_tkn_ratio:
            yield say(
                "Nitrifiers are taken as {share:.1%} of the MLVSS, for a BOD₅/TKN of {ratio:g}.",
                share=fraction,
                ratio=ratio,
            )
        else:
            yield say(
                "Nitrifiers are assumed to be {share:.0%} of the MLVSS (Aivazidis 2000).", share=fraction
            )
        yield say("That share was not measured, so the verdicts that rest on it are only a guide.")
        yield say("The counts of studies in the text leave them out.")
    temperatures = (verdict.study.temperature for verdict in _verdicts(analysis, name))
    if analysis.summary[name].temperature is None and any(temperatures):
        yield say("The test's temperature is unknown, so its rate is not referred to a study's.")


def add_references(draft: Draft) -> None:
    """Only what this report uses, and each study with the place where its value was read."""
    analysis, language = draft.analysis, draft.language
    studies = [study for name in analysis.literature for study in _studies(analysis, name)]
    references = {
        language.say(
            "{reference}. Value taken from: {via}.", reference=one, via=described(study.via, language)
        )
        if study.via
        else f"{one}."
        for study in studies
        for one in ([study.reference.rstrip(".")] if study.reference else study.source.split("; "))
    }
    if any(study.via.startswith("Melidis") for study in studies):
        references.add(language.say("Melidis P. Laboratory handout. Democritus University of Thrace."))
    references |= {*_method_references(analysis, language), *assumption_references(analysis, language)}
    if references:
        listed = Items(tuple(sorted(references, key=str.casefold)), numbered=True)
        draft.add(Heading(language.say("References")), listed)


def _method_references(analysis: Analysis, language: Language) -> Iterator[str]:
    say = language.say
    thetas = {
        mean.theta for mean in analysis.summary.values() if mean.specific_20_mean and mean.temperature != 20
    }
    if THETA_NITRIFICATION in thetas:
        yield say("Metcalf & Eddy, Wastewater Engineering, 5th edition (θ of nitrification).")
    if THETA_DENITRIFICATION in thetas:
        yield say("Amanatidou, design exercise (θ of denitrification).")
    if {"rbcod_mg_l", "cod_to_nitrogen"} & analysis.derived.keys():
        yield say("Muller, Wentzel & Ekama, Water SA 30(5), doi:10.4314/wsa.v30i5.5113 (anoxic yield).")
    if "nitrifier_fraction" in analysis.derived and analysis.experiment.bod_tkn_ratio:
        yield say("Tchobanoglous et al. 2003 (share of nitrifiers).")
    elif "nitrifier_fraction" in analysis.derived:
        yield say("Aivazidis 2000 (the assumed {share:.0%} of nitrifiers).", share=ASSUMED_NITRIFIER_FRACTION)
