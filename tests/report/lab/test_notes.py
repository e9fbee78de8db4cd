from dataclasses import replace

from sludgerate.model import Note
from sludgerate.report.experiment import warning_lines
from sludgerate.text import ENGLISH, Text
from tests.report import cases


def lines(notes):
    return warning_lines(replace(cases.analysis("no-cycle"), warnings=tuple(notes)), ENGLISH)


def low_oxygen(cycle, rate, level):
    return Note("do", Text("DO was {level:.1f}.", level=level), Text("Aerate."), cycle, rate)


def test_like_warnings_share_a_line_and_their_advice():
    notes = [low_oxygen(cycle, rate, 1.0) for cycle in (1, 3) for rate in ("Nr", "AUR")]
    notes += [low_oxygen(2, "Nr", 2.0), Note("gaps", Text("A gap."))]
    assert lines(notes) == ["Nr, AUR (cycles 1, 3): DO was 1.0. Nr (cycle 2): DO was 2.0. Aerate.", "A gap."]


def test_a_years_warnings_become_one_line():
    notes = [low_oxygen(cycle, "Nr", cycle / 10) for cycle in range(1, 5001)]
    assert lines(notes) == ["Nr (5000 cycles). For example, Nr (cycle 1): DO was 0.1. Aerate."]


def test_a_long_log_lists_its_common_warnings_first_and_counts_the_rare():
    analysis = cases.analysis("long")
    notes = [Note("a", Text("Rare."), cycle=1), *(Note("b", Text("Often."), cycle=n) for n in range(1, 21))]
    long = replace(analysis, cycles=analysis.cycles * 4, warnings=(*notes, Note("c", Text("All."))))
    assert warning_lines(long, ENGLISH) == [
        "All.",
        "20 cycles: Often.",
        "Further kinds of warning, each in under 5% of the cycles: 1. results.json has them.",
    ]
