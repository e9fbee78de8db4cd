from pathlib import Path

import pytest
from pytest import approx

import sludgerate
from tests.drawn import TRUTH, rates, warnings
from tests.web.client import Tab
from tests.workflow.sheets import write_sheets

SHARES = {"Test 1": 1, "Test 2": 0.9, "Test 3": 0.8}


@pytest.fixture
def book():
    return write_sheets(Path("run.xlsx"), SHARES)


@pytest.mark.parametrize(
    "settings",
    [
        {"cycle": [{"number": 2, "slopes": 2}]},
        {"cycle": [{"number": 2, "aerobic_start_min": 117, "end_min": 225}]},
        {"exclude_cycles": [2]},
        {"exclude_cycles": [1]},
        {"exclude_min": [[200, 205]]},
        {"lab_samples": [{"at_min": 100, "no3": 2.5}, {"at_min": 330, "no3": 2.4}]},
    ],
)
def test_settings_that_fit_only_the_joined_record_keep_it(book, settings):
    results = sludgerate.analyse(book, **settings).to_dict()
    assert (results["name"], len(results["cycles"])) == ("run", 3)
    assert rates(results["cycles"][2])["Nr"] == approx(0.8 * TRUTH["Nr"], rel=0.03)
    assert "joined-for-settings" in warnings(results)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"cycle": [{"number": 1, "slopes": 2}]},
        {"exclude_min": [[110, 200]]},
        {"lab_samples": [{"at_min": 120, "no3": 2}]},
        {"lab_samples": [{"at_min": 900, "no3": 2}]},
    ],
)
def test_other_settings_leave_the_experiments_apart(book, settings):
    results = sludgerate.analyse_all(book, **settings)
    found = {label: result.to_dict()["summary"]["Nr"]["mean"] for label, result in results.items()}
    assert found == approx({label: share * TRUTH["Nr"] for label, share in SHARES.items()}, rel=0.03)


def test_a_cycle_that_no_reading_has_is_still_refused(book):
    with pytest.raises(sludgerate.InputError, match="no cycle 4"):
        sludgerate.analyse_all(book, exclude_cycles=[4])


def test_on_the_page_they_stay_joined_when_the_correction_is_taken_back(book):
    config = b'[[experiment]]\nfiles = ["run.xlsx"]\nexclude_cycles = [2]'
    tab = Tab()
    tab.add({"config.toml": config, "run.xlsx": book.read_bytes()})
    assert "joined-for-settings" in warnings(tab.results())
    tab.edit("reset-all")
    again = tab.reopened()
    assert (again.names(), again.results()["summary"]["Nr"]["n"]) == (["run"], 3)
