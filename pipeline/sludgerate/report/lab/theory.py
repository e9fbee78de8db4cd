"""The theory of the rates that the experiment measured, and of no others."""

from sludgerate.report.blocks import Equation, Heading
from sludgerate.report.lab import tables
from sludgerate.report.lab.draft import Draft
from sludgerate.report.names import aeration_is_known
from sludgerate.settings.schema import DENITRIFICATION, NITRIFICATION

_NITRIFICATION = Equation(
    r"NH_{4}^{+} + 2 \text{O}_{2} → NO_{3}^{−} + 2 \text{H}^{+} + \text{H}_{2} \text{O}"
)
_DENITRIFICATION = Equation(
    r"2 NO_{3}^{−} + 12 \text{H}^{+} + 10 \text{e}^{−} → \text{N}_{2} + 6 \text{H}_{2} \text{O}"
)


def add_theory(draft: Draft) -> None:
    """Adds the section, unless the analysis has no rate."""
    found = draft.analysis.summary.keys()
    if not found:
        return
    draft.add(Heading(draft.language.say("Theory")))
    if draft.analysis.anammox_uptake:
        draft.add(
            draft.language.say(
                "Without oxygen, anammox bacteria oxidise ammonium with nitrite, mostly to nitrogen gas. "
                "Ammonium falls on a straight line, whose slope is the ammonium uptake rate AUR."
            )
        )
    elif found & set(NITRIFICATION):
        _add_nitrification(draft)
    if found & set(DENITRIFICATION):
        _add_denitrification(draft)
    _add_definitions(draft)


def _add_nitrification(draft: Draft) -> None:
    analysis, say = draft.analysis, draft.language.say
    draft.add(
        say("While the sludge is aerated, autotrophic bacteria oxidise ammonium to nitrate (nitrification):"),
        _NITRIFICATION,
    )
    slopes = []
    if "Nr" in analysis.summary:
        slopes.append(say("Nitrate then rises on a straight line, whose slope is the nitrification rate Nr."))
    if "AUR" in analysis.summary:
        slopes.append(say("Ammonium falls on a straight line, whose slope is the ammonium uptake rate AUR."))
    if not aeration_is_known(analysis):
        slopes.append(
            say(
                "Growth and anammox take up ammonium too. Ammonium alone does not show which process was at "
                "work, so AUR is a nitrification rate only if the sludge was aerated."
            )
        )
    draft.add(
        say(
            "The rate r depends on the ammonium concentration S as in Monod's equation. Well above the "
            "half-saturation constant K, which is typically below 1 mg N/L, the kinetics are of zero order:"
        ),
        Equation(r"r = r_{max} \frac{S}{K + S} ≈ r_{max}"),
        " ".join(slopes),
    )


def _add_denitrification(draft: Draft) -> None:
    say = draft.language.say
    draft.add(
        say(
            "Without oxygen, heterotrophic bacteria oxidise organic carbon with nitrate, which leaves as "
            "nitrogen gas (denitrification):"
        ),
        _DENITRIFICATION,
    )
    draft.add(
        say(
            "They use the easiest carbon first, so nitrate falls in up to three stages, each slower than "
            "the last: DNr-1 on readily biodegradable COD (rbCOD), DNr-2 on slowly biodegradable COD, "
            "which must first be hydrolysed (hbCOD), and DNr-3 on the endogenous substrate of the "
            "biomass itself. The fall also bends as nitrate runs out. That bend is not a stage."
        )
    )


def _add_definitions(draft: Draft) -> None:
    say = draft.language.say
    words = [
        say("Each rate r is the slope of a concentration C against time t."),
        say(
            "Dividing it by the volatile solids X of the mixed liquor (MLVSS) gives the specific rate q, "
            "which can be compared between sludges."
        ),
    ]
    formulas = [r"r = \frac{\text{|ΔC|}}{\text{Δt}}", r"q = \frac{r}{X}"]
    if tables.has_20(draft.analysis):
        words.append(say("The coefficient θ refers it from the temperature T to 20 °C."))
        formulas.append(r"q_{20} = \frac{q}{θ^{T − 20}}")
    draft.add(" ".join(words).removesuffix(".") + ":", Equation(r" \text{,    } ".join(formulas)))
