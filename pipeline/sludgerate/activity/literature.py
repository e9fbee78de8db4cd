"""Where the mean specific rates stand among published ones."""

import re
from collections import Counter
from collections.abc import Sequence

from sludgerate.activity.studies import GROUP_OF_RATE, MLVSS, NITRIFIERS, load_studies
from sludgerate.model import Analysis, LiteratureComparison, Mean, Position, Study, StudyVerdict
from sludgerate.text import Text

__all__ = ["GROUP_OF_RATE", "carbon_names", "comparable", "compare_with_studies", "load_studies"]

WASTEWATER = "wastewater"
_CARBON_FORMS = {
    "acetate": r"ac[eé]t(at|ic)|\b(nao?|h)ac\b|ch[3₃]coo|οξε?ικ|essig|ацетат",
    "methanol": r"m[eé]th?anol|meoh|ch[3₃]oh|μεθαν[οό]λ|метанол",
    "ethanol": r"(?<!m)[eé]th?anol|etoh|αιθαν[οό]λ|этанол",
    WASTEWATER: r"waste ?water|sewage|influent|rbcod|λ[υύ]μ[αά]|abwasser",
}
# The carbon that a "readily biodegradable" row stands for when it names none.
_USUAL_CARBON = (None, "acetate", WASTEWATER)
_SET_ASIDE_BY_NOTE = {
    "synthetic feed; not comparable": Text("per MLVSS of a sludge grown on synthetic feed"),
    "not comparable": Text("noted as not comparable"),
    "column uncertain": Text("its column in the handout's table is uncertain"),
}
_BASES = {
    NITRIFIERS: Text("per mass of nitrifiers"),
    "active ammonia oxidisers": Text("per mass of active ammonia oxidisers"),
    "ash-free denitrifying sludge": Text("per mass of ash-free denitrifying sludge"),
}
_ORDER: tuple[Position, ...] = ("above", "within", "below")
_COUNTS = (
    *(Text("one study"), Text("two studies"), Text("three studies"), Text("four studies")),
    *(Text("five studies"), Text("six studies"), Text("seven studies"), Text("eight studies")),
    *(Text("nine studies"), Text("ten studies"), Text("eleven studies"), Text("twelve studies")),
)
_CARBON_NAMES = {"acetate": Text("acetate"), "methanol": Text("methanol"), "ethanol": Text("ethanol")}


def comparable(rate: str, studies: Sequence[Study], carbon: str | None = None) -> tuple[Study, ...]:
    """The studies that a rate per MLVSS can be set against. `carbon` is what was dosed."""
    rows = _rows_of(rate, studies, _carbon(carbon))
    return tuple(study for study in rows if not _why_not(rate, study, _carbon(carbon), MLVSS))


def compare_with_studies(analysis: Analysis, studies: Sequence[Study]) -> dict[str, LiteratureComparison]:
    """For each specific rate: a verdict against each study of its process, or the reason for none."""
    settings = analysis.experiment
    carbon = _carbon(settings.carbon or ("acetate" if settings.acetate_g else None))
    found = {}
    for rate, mean in analysis.summary.items():
        if mean.specific_mean is None:
            continue
        rows = _rows_of(rate, studies, carbon)
        if analysis.continuous_feed:
            summary = Text(
                "{rate} is not compared: it is a net rate, and the studies are batch tests.", rate=rate
            )
            found[rate] = LiteratureComparison((), summary)
        elif analysis.anammox_uptake and rate == "AUR":
            summary = Text("AUR is not compared: it is anammox, and the studies are of nitrifiers.")
            found[rate] = LiteratureComparison((), summary)
        elif analysis.carbon_left and rate in ("DNr-2", "DNr-3"):
            summary = Text("{rate} is not compared: the dosed carbon had not run out.", rate=rate)
            reasons = tuple((study, Text("dosed carbon was left")) for study in rows)
            found[rate] = LiteratureComparison((), summary, not_compared=reasons)
        else:
            found[rate] = _comparison(rate, mean, rows, carbon, analysis.derived.get("nitrifier_fraction"))
    return found


def carbon_names(typed: str) -> list[str]:
    """The table's words for the carbon sources in a text, however they were typed."""
    return [word for word, forms in _CARBON_FORMS.items() if re.search(forms, typed.casefold())]


def _carbon(typed: str | None) -> str | None:
    """The table's word for a carbon source; else the typed word in lower case."""
    name = (typed or "").strip().casefold()
    return next(iter(carbon_names(name)), name or None)


def _rows_of(rate: str, studies: Sequence[Study], carbon: str | None) -> list[Study]:
    """The rows of the rate's process. Those on a named carbon are listed only for a test on the same."""
    if rate != "DNr-1":
        return [study for study in studies if study.group == GROUP_OF_RATE[rate]]
    return [
        study
        for study in studies
        if (study.group == GROUP_OF_RATE[rate] and not study.carbon)
        or (
            study.group in (GROUP_OF_RATE[rate], "external carbon")
            and _carbon(study.carbon) == (carbon or "acetate")
        )
    ]


def _why_not(rate: str, study: Study, carbon: str | None, basis: str) -> Text | None:
    if not study.high:
        return Text("it gives no rate, only a half-saturation constant")
    for words, reason in _SET_ASIDE_BY_NOTE.items():
        if words in study.note.casefold():
            return reason
    if study.basis != basis:
        return _BASES.get(study.basis) or Text("per {basis}, not per MLVSS", basis=study.basis)
    if rate == "DNr-1" and not study.carbon and carbon not in _USUAL_CARBON:
        return Text("another carbon than {carbon}", carbon=_CARBON_NAMES.get(carbon or "", carbon))
    return None


def _comparison(
    rate: str, mean: Mean, rows: Sequence[Study], carbon: str | None, nitrifier_fraction: float | None
) -> LiteratureComparison:
    verdicts, per_nitrifier, not_compared = [], [], []
    for study in rows:
        if not (reason := _why_not(rate, study, carbon, MLVSS)):
            verdicts.append(_verdict(mean, study))
        elif rate == "Nr" and nitrifier_fraction and not _why_not(rate, study, carbon, NITRIFIERS):
            per_nitrifier.append(_verdict(mean, study, nitrifier_fraction))
        else:
            not_compared.append((study, reason))
    if verdicts:
        summary = _sentence(rate, verdicts, mean.temperature is not None)
    else:
        summary = Text(
            "{rate} is not compared: the table has no study on {carbon}.",
            rate=rate,
            carbon=_CARBON_NAMES.get(carbon or "", carbon),
        )
    return LiteratureComparison(tuple(verdicts), summary, tuple(per_nitrifier), tuple(not_compared))


def _verdict(mean: Mean, study: Study, fraction: float = 1.0) -> StudyVerdict:
    """Below or above only where the whole total interval is, at the study's nearest temperature."""
    assert mean.specific_mean is not None and mean.specific_total_ci95 is not None
    factor, moved_to = 1 / fraction, None
    if study.temperature and mean.temperature is not None:
        nearest = min(max(mean.temperature, study.temperature[0]), study.temperature[1])
        if nearest != mean.temperature:
            moved_to = nearest
            factor *= mean.theta ** (nearest - mean.temperature)
    low, high = (factor * end for end in mean.specific_total_ci95)
    position: Position = "below" if high < study.low else "above" if low > study.high else "within"
    return StudyVerdict(study, factor * mean.specific_mean, (low, high), moved_to, position)


def _sentence(rate: str, verdicts: Sequence[StudyVerdict], temperature_known: bool) -> Text:
    counts = Counter(verdict.position for verdict in verdicts)
    parts = [_clause(position, counts[position]) for position in _ORDER if counts[position]]
    if len(parts) > 1:
        sentence = Text("{rate} {first} and {last}.", rate=rate, first=parts[:-1], last=parts[-1])
    else:
        sentence = Text("{rate} {clause}; no other is comparable.", rate=rate, clause=parts[0])
    if not temperature_known and any(verdict.study.temperature for verdict in verdicts):
        return Text(
            "{sentence} The test's temperature is unknown, so it was not corrected to theirs.",
            sentence=sentence,
        )
    return sentence


def _clause(position: Position, count: int) -> Text:
    studies = _COUNTS[count - 1] if count <= len(_COUNTS) else Text("{count} studies", count=count)
    return {
        "above": Text("is above {studies}", studies=studies),
        "within": Text("agrees with {studies}", studies=studies),
        "below": Text("is below {studies}", studies=studies),
    }[position]
