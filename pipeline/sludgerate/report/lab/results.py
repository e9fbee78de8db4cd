"""Results: the record, the cycles, the rates and what follows from them."""

from collections.abc import Iterator

from sludgerate.activity.derived import QUANTITIES
from sludgerate.model import Analysis
from sludgerate.report import digits, selection
from sludgerate.report.blocks import Heading, Number, Picture, Table
from sludgerate.report.figures.cycle import is_corrected
from sludgerate.report.figures.record import MOST_SHADED_CYCLES, record_figure
from sludgerate.report.figures.trend import trend_figure
from sludgerate.report.lab import summary, tables
from sludgerate.report.lab.doses import DOSE_KEYS
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.slopes import add_slopes
from sludgerate.report.lab.uncertainty import add_calibration, add_uncertainty
from sludgerate.report.lab.validity import add_validity
from sludgerate.report.lab.worked import add_worked_calculation
from sludgerate.text import Language


def add_results(draft: Draft) -> None:
    """Adds the section. A long log's course over time comes before its single cycles."""
    analysis = draft.analysis
    draft.add(Heading(draft.language.say("Results and calculations")))
    _add_record(draft)
    if not analysis.summary:
        return
    if analysis.is_long:
        _add_trend(draft)
    add_slopes(draft)
    if not analysis.is_long and any(mean.n > 1 for mean in analysis.summary.values()):
        _add_means(draft)
    add_worked_calculation(draft)
    _add_derived(draft)
    add_calibration(draft)
    add_uncertainty(draft)
    add_validity(draft)


def _add_record(draft: Draft) -> None:
    analysis, language = draft.analysis, draft.language
    say = language.say
    if analysis.summary:
        draft.add(Heading(say("The record"), 2))
    lead = [say("Figure {figure} shows the whole record.", figure=draft.next_figure)]
    caption = " ".join(_record_caption(analysis, language))
    blocks: list[Picture | Table] = [Picture("record", caption, record_figure(analysis, language))]
    if analysis.is_long:
        cycles = selection.excerpt(analysis)
        lead.append(say("Figure {figure} enlarges a few cycles of it.", figure=draft.next_figure + 1))
        caption = say("Cycles {first}–{last}, enlarged.", first=cycles[0].number, last=cycles[-1].number)
        blocks.append(Picture("excerpt", caption, record_figure(analysis, language, cycles)))
    phases = sum(bool(cycle.aerobic) + bool(cycle.anoxic) for cycle in analysis.cycles)
    if phases > 1 and not (analysis.summary and analysis.is_long):
        lead.append(say("Table {table} gives the times of its phases.", table=draft.next_table))
        blocks.append(tables.phases(analysis, language))
    draft.add(" ".join(lead), *blocks)


def _record_caption(analysis: Analysis, language: Language) -> Iterator[str]:
    say = language.say
    shaded = 0 < len(analysis.cycles) <= MOST_SHADED_CYCLES
    yield say("The whole record, with its phases shaded.") if shaded else say("The whole record.")
    if not analysis.is_long and any(is_corrected(analysis, cycle) for cycle in analysis.cycles):
        yield say("The lines run ahead of the readings by the electrode's lag.")
    if excluded := summary.excluded_samples(analysis):
        yield say(
            "Samples left out of the fit are marked in black ({count} in all); any beyond the axis are at "
            "its edge.",
            count=excluded,
        )


def _add_trend(draft: Draft) -> None:
    analysis, language = draft.analysis, draft.language
    say = language.say
    lead = say(
        "Figure {figure} follows each rate from cycle to cycle, and Table {table} gives its spread.",
        figure=draft.next_figure,
        table=draft.next_table,
    )
    caption = say("The rates of every cycle over the record.")
    draft.add(
        Heading(say("The rates over time"), 2),
        lead,
        Picture("rates", caption, trend_figure(analysis, language)),
        tables.spread(analysis, language),
    )


def _add_means(draft: Draft) -> None:
    say = draft.language.say
    lead = say(
        "Table {table} averages the cycles. Its intervals show how well they repeat; those of Table 1 also "
        "count the errors that all cycles share.",
        table=draft.next_table,
    )
    draft.add(Heading(say("Mean rates"), 2), lead, tables.by_cycle(draft.analysis, draft.language))


def _add_derived(draft: Draft) -> None:
    language, derived = draft.language, draft.analysis.derived
    say = language.say
    rows = tuple(
        (
            language.words(label),
            Number(value, digits.significant_decimals(value, 2 if value < 1 else 3)),
            unit,
        )
        for key, (label, unit) in QUANTITIES.items()
        if key not in DOSE_KEYS and (value := derived.get(key)) is not None
    )
    explanations = {
        "oxygen_used_mg_l_h": say("Each g of N nitrified uses 4.57 g O₂ and 7.14 g of alkalinity as CaCO₃."),
        "oxygen_recovered_mg_l": say("Each g of N denitrified returns 2.86 g O₂ and 3.57 g of alkalinity."),
        "rbcod_mg_l": say(
            "The COD used is 2.86 (DNr-1 − DNr-2) t / (1 − 0.54), where t runs from the start of the fall to "
            "where the two lines cross."
        ),
    }
    notes = [words for key, words in explanations.items() if key in derived]
    notes += dict.fromkeys(language.words(note.text) for note in draft.analysis.derived_missing.values())
    if rows:
        header = (say("Quantity"), say("Value"), say("Unit"))
        table = Table(say("Quantities that follow from the rates, as means"), header, rows, " ".join(notes))
        draft.add(Heading(say("Derived quantities"), 2), table)
