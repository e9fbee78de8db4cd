import numpy as np
import pytest

from sludgerate.comparison.analysis import compare_runs
from sludgerate.report.blocks import Picture, Table
from sludgerate.report.comparison.document import comparison_document
from sludgerate.report.comparison.findings import findings
from sludgerate.report.html import render
from sludgerate.settings import Config
from sludgerate.text import ENGLISH
from tests.comparison import made

NR = {"rates": ["Nr"]}
CYCLES = np.array([0.99, 1.0, 1.01])


def page(runs, lang="en"):
    return render(comparison_document(compare_runs(runs), Config(report={"lang": lang}))).decode()


def test_the_slower_group_is_named_first_whatever_the_order():
    runs = [made.run("slow", 3.5 * CYCLES), made.run("fast", 5 * CYCLES)]
    for order in (runs, runs[::-1]):
        assert findings(compare_runs(order), ENGLISH) == ["slow is slower than fast: Nr by 30%."]


def test_a_hundred_experiments_give_a_short_report():
    random = np.random.default_rng(1)
    runs = [
        made.drawn(random, f"run-{n}", random.lognormal(0, 0.2), rates=["Nr", "DNr-1"]) for n in range(100)
    ]
    comparison = compare_runs(runs)
    blocks = comparison_document(comparison, Config()).blocks
    assert len(findings(comparison, ENGLISH)) <= 5
    assert sum(isinstance(block, Picture) for block in blocks) == 1
    # Each group's means and each experiment's conditions, and little else.
    assert sum(len(block.rows) for block in blocks if isinstance(block, Table)) < 260


def test_a_dose_series_in_greek_has_decimal_commas_and_its_curve():
    text = page(made.dose_series(np.random.default_rng(2), 40, [0, 0.5, 2, 5], **NR), "el")
    assert "Cu 0,5 mg/L" in text
    assert "εκτός του εύρους των δόσεων" in text
    assert text.count("<img") == 2


def test_a_loss_is_dated_in_words():
    text = page(made.history(np.random.default_rng(3), [1] * 8 + [0.6] * 8, 7, **NR))
    assert "Plant lost activity between 23 Feb 2026 and 2 Mar 2026: Nr by" in text


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        (made.run("idle", {}), "No experiment shows a rate"),
        (made.run("<script>$x$", [5.0], mlvss=None), "&lt;script&gt;$x$"),
        (made.run("undated", [5.0] * 10 + [3.0] * 10, temperature=None), "fell around day 0.8: Nr by 40%"),
    ],
    ids=["no rates", "markup", "no dates"],
)
def test_odd_comparisons_still_give_a_report(run, expected):
    assert expected in page([run])
