"""The first page says what was measured, how many cycles stand behind it, and what is missing."""

from dataclasses import replace

import pytest

from sludgerate.model import Note
from sludgerate.report.lab import opening
from sludgerate.report.lab.draft import Draft
from sludgerate.settings.schema import ReportSettings
from sludgerate.text import ENGLISH, Text
from tests.report import cases
from tests.report.reading import words_of


def first_page(analysis):
    draft = Draft(analysis, ENGLISH)
    opening.add_summary(draft)
    return words_of(draft)


@pytest.mark.parametrize(
    ("shape", "title"),
    [
        ("three", "Nitrification and denitrification rates of activated sludge"),
        ("ammonium-only", "Ammonium uptake rate"),
        ("anoxic-only", "Denitrification rates of activated sludge"),
        ("fed", "Activity of the sludge in a continuously fed tank"),
    ],
)
def test_the_title_names_what_was_measured(shape, title):
    assert opening.title(cases.analysis(shape), ReportSettings(), ENGLISH) == title


def test_the_operator_and_the_days_of_a_log_are_in_the_title_block():
    def details(shape):
        return dict(opening.details(cases.analysis(shape), ReportSettings(), ENGLISH))

    assert details("at-20")["Operator"] == "Student C"
    assert details("long")["Date"] == "1 Mar 2025 – 2 Mar 2025"
    assert "Operator" not in details("long")


def test_a_missing_slope_is_given_with_its_reason():
    analysis = cases.analysis("missing-slope")
    assert f"DNr-3: {analysis.cycles[0].missing['DNr-3'].text}" in first_page(analysis)
    assert "Missing slopes" not in first_page(cases.analysis("three"))


def test_a_long_log_gives_the_commonest_reason_for_a_missing_slope():
    analysis = cases.analysis("long")
    reasons = [Note("x", Text("Rare.")), *[Note("x", Text("Common."))] * 2]
    missing = [{"Nr": note} for note in reasons] + [{}] * 10
    cycles = tuple(replace(cycle, missing=own) for cycle, own in zip(analysis.cycles, missing, strict=True))
    assert list(opening.missing_slopes(replace(analysis, cycles=cycles), ENGLISH)) == [
        "Nr, in 3 of 13 cycles. The commonest reason, in 2: Common."
    ]


def test_a_mean_of_few_cycles_says_so():
    analysis = cases.analysis("three")
    summary = analysis.summary | {"DNr-3": replace(analysis.summary["DNr-3"], n=1)}
    note = Note("most-cycles-without-rate", Text("Most cycles have no DNr-3."), rate="DNr-3")
    page = first_page(replace(analysis, summary=summary, warnings=(note,)))
    assert "'1/3'" in page and "Paragraph(text='Most cycles have no DNr-3." in page


def test_conditions_that_were_not_recorded_are_named():
    assert "Conditions not checked: DO during nitrification" in first_page(cases.analysis("three"))


def test_an_assumed_unit_is_on_the_first_page():
    doubt = Note("unit-assumed", Text("NO3 was read as nitrogen."))
    assert "NO3 was read as nitrogen." in first_page(replace(cases.analysis("three"), warnings=(doubt,)))
