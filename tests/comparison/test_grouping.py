from dataclasses import replace

import numpy as np
import pytest

from sludgerate.comparison.analysis import compare_runs
from tests.comparison.made import codes, run

CYCLES = np.array([4.9, 5.0, 5.2])
FILE = frozenset({"a1"})


def members(*runs):
    return {group.name: [run.name for run in group.runs] for group in compare_runs(runs).groups}


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ([{}, {}], ["1", "2"]),
        ([{"plant": "Xanthi"}, {"plant": "XANTHI"}, {}], ["Xanthi", "3"]),
        ([{"plant": "A", "treatment": "x"}, {"plant": "A", "treatment": "y"}], ["x", "y"]),
        ([{"plant": "A", "treatment": "x"}, {"plant": "B", "treatment": "x"}], ["A, x", "B, x"]),
        (
            [{"treatment": "Cu", "dose_mg_l": 0.5}, {"treatment": "Cu", "dose_mg_l": 2.0}],
            ["Cu 0.5 mg/L", "Cu 2 mg/L"],
        ),
        ([{"plant": "A"}, {"plant": "A", "inhibitor": "Zn", "dose_mg_l": 2.0}], ["A", "Zn 2 mg/L"]),
        ([{"plant": "2"}, {}], ["2", "2 (2)"]),
    ],
)
def test_a_group_is_a_plant_treatment_and_dose_else_one_experiment(labels, names):
    assert list(members(*(run(str(n), n * CYCLES, **own) for n, own in enumerate(labels, 1)))) == names


def test_a_log_and_its_stored_results_count_once_in_the_fuller_version():
    log = run("log", CYCLES, mlvss=None, checksums=FILE)
    stored = run("stored", CYCLES * 1.004, plant="A", checksums=FILE)
    comparison = compare_runs([log, stored])
    assert members(log, stored) == {"A": ["stored"]}
    assert "given-twice" in codes(comparison)


def test_one_log_saved_in_two_formats_counts_once():
    assert members(run("csv", CYCLES, plant="A"), run("xlsx", CYCLES, plant="A")) == {"A": ["csv"]}


def test_two_reactors_of_one_file_are_two_experiments():
    left = run("left", CYCLES, plant="A", checksums=FILE, part="left")
    right = run("right", CYCLES * 1.004, plant="A", checksums=FILE, part="right")
    assert members(left, right) == {"A": ["left", "right"]}


def test_two_stretches_of_one_file_are_two_experiments():
    early = run("early", CYCLES, checksums=FILE)
    rates = {"Nr": replace(early.rates["Nr"], minutes=early.rates["Nr"].minutes + 400)}
    assert list(members(early, replace(early, name="late", rates=rates))) == ["early", "late"]


def test_the_same_data_in_two_groups_are_kept_with_a_warning():
    comparison = compare_runs([run("a", CYCLES, plant="A"), run("b", CYCLES, plant="B")])
    assert (len(comparison.groups), codes(comparison)[-1]) == (2, "same-data")


def test_two_experiments_of_one_name_stay_apart():
    assert list(members(run("run", CYCLES), run("run", 2 * CYCLES))) == ["run", "run (2)"]
