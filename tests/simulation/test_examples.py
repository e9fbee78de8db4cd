import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sludgerate
from sludgerate.settings.schema import RATES, Experiment
from sludgerate.simulation import simulate
from sludgerate.simulation.examples import (
    COURSE_EXERCISE,
    DOSE_SERIES,
    EXAMPLES,
    PLANT_LOG,
    ZINC_HALF_INHIBITION_MG_L,
    example_entries,
    example_files,
    example_runs,
    plant_log_file,
)
from sludgerate.simulation.teaching import student_runs

RAW = Path(__file__).parents[2] / "raw"
NUMBER = r"\d+(?:\.\d+)?"


def as_text(name, content):
    if name.endswith(".xlsx"):
        return pd.read_excel(io.BytesIO(content), header=None, engine="calamine").to_csv()
    return content.decode("latin-1")


def test_the_files_in_raw_hold_what_the_generator_gives():
    for name, content in (example_files() | {PLANT_LOG: plant_log_file()}).items():
        stored, made = as_text(name, (RAW / name).read_bytes()), as_text(name, content)
        assert re.sub(NUMBER, "0", stored) == re.sub(NUMBER, "0", made)
        # Another processor may round a last digit the other way.
        stored_numbers, made_numbers = (
            [float(n) for n in re.findall(NUMBER, text)] for text in (stored, made)
        )
        assert stored_numbers == pytest.approx(made_numbers, abs=0.011)


def test_examples_are_small_reproducible_and_labelled():
    contents = example_files()
    assert contents == example_files()
    for name, content in contents.items():
        assert name.startswith("simulated-")
        assert "simulated" in as_text(name, content)[:100].lower()
        assert len(content) < 100_000


def test_each_file_has_a_valid_entry():
    experiments = [Experiment(**entry) for entry in example_entries()]
    assert [experiment.files for experiment in experiments] == [
        (Path("raw", name),) for name in example_runs()
    ]
    assert len({experiment.plant for experiment in experiments} - {None}) == 3
    assert sum(experiment.control for experiment in experiments) == 1


def test_every_example_and_student_has_five_rates_in_three_cycles():
    for run in (example_runs() | student_runs(30, seed=1)).values():
        assert [tuple(cycle.rates) for cycle in run.cycles] == [RATES] * 3
        assert min(rate.end_min - rate.start_min for cycle in run.cycles for rate in cycle.rates.values()) > 7


def test_the_course_exercise_states_the_ammonium_that_it_was_given():
    example = EXAMPLES[COURSE_EXERCISE]
    dosed = 1000 * example.settings["nh4cl_g"] * 14.007 / 53.49 / example.settings["volume_l"]
    perfect = simulate(replace(example.scenario, lag_min=0, noise_mg_l=0, interval_min=0.1), seed=1)
    steps = np.sort(np.diff(perfect.readings["nh4"]))[-2:]
    assert steps.mean() == pytest.approx(dosed, rel=0.03)


def test_the_sheet_of_doses_gives_its_half_inhibition_with_no_settings():
    curves = sludgerate.compare(RAW / DOSE_SERIES).to_dict()["dose_response"]
    found = {curve["rate"]: curve["half_inhibition_mg_l"] for curve in curves}
    assert found["Nr"] == pytest.approx(ZINC_HALF_INHIBITION_MG_L, rel=0.15)


def test_students_differ_and_a_late_student_changes_nobody():
    small, large = student_runs(3, seed=5), student_runs(4, seed=5)
    assert len({run.mean_rates["Nr"] for run in large.values()}) == 4
    assert all(run.frame().equals(large[name].frame()) for name, run in small.items())
