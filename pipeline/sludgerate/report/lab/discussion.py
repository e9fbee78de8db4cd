"""The discussion: statements computed from the results, and every warning with its remedy."""

from itertools import pairwise
from statistics import fmean

from sludgerate.activity.validity import BALANCED
from sludgerate.model import Analysis
from sludgerate.report.blocks import Heading, Items
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.notes import warning_lines
from sludgerate.settings.schema import DENITRIFICATION
from sludgerate.text import Language

_GOOD_REPEATABILITY = 0.10  # SD as a share of the mean


def add_discussion(draft: Draft, with_literature: bool) -> None:
    """Adds the section. The literature's verdicts are left to the conclusions where there are any."""
    analysis, language = draft.analysis, draft.language
    say = language.say
    warnings = tuple(warning_lines(analysis, language))
    if not (analysis.summary or warnings):
        return
    draft.add(Heading(say("Discussion")))
    draft.add(*(part(analysis, language) for part in (_stages, _scatter, _balance)))
    if analysis.literature and with_literature:
        verdicts = tuple(language.words(found.summary) for found in analysis.literature.values())
        draft.add(say("Against the literature:"), Items(verdicts))
    if warnings:
        draft.add(say("The checks of the data and of each slope found the following:"), Items(warnings))


def _stages(analysis: Analysis, language: Language) -> str:
    """Ratios come from the cycles that show both slopes, since the two means may rest on different ones."""
    say = language.say
    ratios, in_order = [], True
    for fast, slow in pairwise(name for name in DENITRIFICATION if name in analysis.summary):
        both = [
            (c.rates[fast].rate, c.rates[slow].rate)
            for c in analysis.cycles
            if all(name in c.rates and c.rates[name].in_mean for name in (fast, slow))
        ]
        if both and (below := fmean(rate for _, rate in both)) > 0:
            ratio = fmean(rate for rate, _ in both) / below
            ratios.append(say("{fast} is {ratio:.1f} times {slow}.", fast=fast, ratio=ratio, slow=slow))
            in_order &= all(first > second for first, second in both)
    if not ratios:
        return ""
    if analysis.carbon_left:
        meaning = say(
            "Dosed carbon was still present when denitrification slowed, so the later slopes cannot be put "
            "down to other kinds of carbon. Low nitrate, or a dose smaller than stated, could explain them."
        )
    elif in_order:
        meaning = say(
            "Denitrification slows from each slope to the next, as expected when the easiest carbon is used "
            "first."
        )
    else:
        meaning = say(
            "Not every slope of denitrification is slower than the one before, so the slopes may not stand "
            "for the three kinds of carbon."
        )
    return " ".join([meaning, *ratios])


def _scatter(analysis: Analysis, language: Language) -> str:
    say = language.say
    shares = {name: m.sd / m.mean for name, m in analysis.summary.items() if m.sd is not None and m.mean > 0}
    if not shares:
        return say("No rate was measured twice, so repeatability cannot be judged.") * bool(analysis.summary)
    listed = [
        f"{name} {language.number(share, '.1%' if share < 0.1 else '.0%')}" for name, share in shares.items()
    ]
    loose = [name for name, share in shares.items() if share > _GOOD_REPEATABILITY]
    if loose:
        meaning = say(
            "It exceeds {limit:.0%} for {rates}, where one cycle alone would be a weak guide.",
            limit=_GOOD_REPEATABILITY,
            rates=loose,
        )
    else:
        meaning = say("None exceeds {limit:.0%}, so the cycles repeat well.", limit=_GOOD_REPEATABILITY)
    lead = say(
        "From cycle to cycle, the standard deviation as a share of the mean is: {shares}.", shares=listed
    )
    return f"{lead} {meaning}"


def _balance(analysis: Analysis, language: Language) -> str:
    say, ratio = language.say, analysis.derived.get("nitrogen_balance")
    if ratio is None:
        return ""
    if ratio < BALANCED[0]:
        meaning = say(
            "Less nitrate appears than ammonium disappears, which points to nitrite building up, to "
            "denitrification during aeration or to an electrode's calibration."
        )
    elif ratio > BALANCED[1]:
        meaning = say(
            "More nitrate appears than ammonium disappears, which points to ammonium that is released or fed "
            "during aeration, or to an electrode's calibration."
        )
    else:
        meaning = say("That is near 1: the ammonium that disappears is largely found again as nitrate.")
    return say("The nitrogen balance Nr/AUR is {ratio:.2f}.", ratio=ratio) + " " + meaning
