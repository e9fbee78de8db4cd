"""The short phrases and numbers that the findings, tables and figures of a comparison share."""

from dataclasses import replace
from typing import Any

from sludgerate.comparison.model import CAPACITY, Comparison, Difference, DoseResponse, Inhibition
from sludgerate.model import Basis, Interval, Note
from sludgerate.report.digits import significant
from sludgerate.report.names import PROCESSES, SPECIFIC, VOLUMETRIC, carbon_source
from sludgerate.text import Language, Text

# With more groups than this, a report names only the ends of each ranking.
MOST_NAMED_GROUPS = 12

BASES: dict[Basis, Text] = {
    "specific_20": Text("Specific rate at 20 °C, {unit}", unit=SPECIFIC),
    "specific": Text("Specific rate as measured, {unit}", unit=SPECIFIC),
    "volumetric": Text("Volumetric rate as measured, {unit}", unit=VOLUMETRIC),
}
VERDICTS = {"slower": Text("slower"), "faster": Text("faster"), "cannot tell": Text("cannot tell")}


def rate_name(rate: str, language: Language) -> str:
    """The slopes have symbols, which need no translation."""
    return language.say("Capacity") if rate == CAPACITY else rate


def rate_title(comparison: Comparison, rate: str, language: Language) -> str:
    """The rate's name with its process, if that is the same in every experiment."""
    if rate == CAPACITY:
        return language.say("Nitrification capacity, on dry days")
    kinds = {kind for mean in comparison.means_of(rate) for kind in mean.kinds}
    process = Text("not of the same kind in every group")
    if len(kinds) == 1:
        process = {
            "batch": PROCESSES[rate],
            "net": Text("Net rate of a continuously fed tank"),
            "carbon left": Text("Later slope, with dosed carbon left"),
            "anammox": Text("Ammonium uptake by anammox"),
        }[kinds.pop()]
    return f"{rate}: {language.words(process)}"


def dose(row: Inhibition, language: Language) -> str:
    """Such as "Cu 10 mg/L", or as much of it as is known."""
    amount = language.say("{dose} mg/L", dose=row.dose_mg_l) if row.dose_mg_l else None
    return " ".join(filter(None, (row.inhibitor, amount)))


def span(ends: Interval, language: Language, figures: int = 3) -> str:
    """An interval of rates or of conditions."""
    return " – ".join(significant(end, language, figures) if end < 1e4 else ">9999" for end in ends)


def percent(value: float, language: Language, sign: str = "") -> str:
    """A limit just short of zero or of 100% keeps a decimal, since its side of them matters."""
    if abs(value) > 999:
        return ">999" if value > 0 else "<−999"
    places = 1 if abs(value) < 0.95 or 99.4 < abs(value) < 100 else 0
    return language.number(value, f"{sign}.{places}f").replace("-", "−")


def percent_span(ends: Interval, language: Language, sign: str = "") -> str:
    """An interval of percentages, which may be negative."""
    low, high = (percent(end, language, sign) for end in ends)
    return language.say("{low} to {high}", low=low, high=high)


def marks(pair: Difference) -> str:
    """The signs that point to `mark_notes`."""
    return "†" * pair.depends_on_theta + "‡" * pair.carbon_differs + "§" * pair.kind_differs


def mark_notes(pairs: list[Difference], language: Language) -> list[str]:
    """What each mark on these pairs means."""
    notes = []
    if any(pair.depends_on_theta for pair in pairs):
        notes.append(
            language.say("† The temperatures differ, and another plausible θ would halve this difference.")
        )
    if any(pair.carbon_differs for pair in pairs):
        notes.append(language.say("‡ The carbon sources differ."))
    if any(pair.kind_differs for pair in pairs):
        notes.append(language.say("§ The two rates are not of the same kind: see the warnings."))
    return notes


def series_name(curve: DoseResponse, language: Language) -> str:
    """The inhibitor, with its plant if one is named."""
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


def warnings(comparison: Comparison, language: Language) -> list[Note]:
    """The warnings, with the usual carbon sources named in the report's language."""

    def named(value: Any, key: str = "") -> Any:
        if isinstance(value, Text):
            return Text(value.template, **{name: named(part, name) for name, part in value.values.items()})
        if isinstance(value, list):
            return [named(part) for part in value]
        return carbon_source(value, language) if key == "carbon" else value

    return [replace(note, text=named(note.text)) for note in comparison.warnings]
