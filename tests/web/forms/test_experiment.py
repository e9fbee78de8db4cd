import re
from typing import get_args

import pytest
from pytest import approx

from sludgerate.settings.schema import Experiment, ReportSettings
from sludgerate.web.forms.experiment import EXPERIMENT_FIELDS, REPORT_FIELDS
from sludgerate.web.reading import ReadingSetting
from sludgerate.web.work import CORRECTIONS
from tests.drawn import TRUTH
from tests.web.logs import LITERATURE, plain_log


def test_no_setting_is_missing_from_the_page(tab):
    with_a_field = {key.split(".")[0] for key in EXPERIMENT_FIELDS}
    by_dropping, by_pointing, in_the_mlvss_field = {"files"}, {"layout"}, {"mlvss_replicates"}
    elsewhere = {*get_args(ReadingSetting), *CORRECTIONS, *by_dropping, *by_pointing, *in_the_mlvss_field}
    assert with_a_field | elsewhere == Experiment.model_fields.keys()
    assert {*REPORT_FIELDS, "lang", "formats"} == ReportSettings.model_fields.keys()
    page = tab.client.get("/").text
    assert set(re.findall(r'data-key="(.*?)"', page)) >= {*EXPERIMENT_FIELDS, *REPORT_FIELDS}
    assert {*re.findall(r'name="(\w+)" data-setting', page), "columns", "units"} == {
        *get_args(ReadingSetting)
    }


@pytest.mark.parametrize(
    ("key", "text", "setting", "value"),
    [
        ("mlvss", "2,4; 2,6", "mlvss_replicates", [2.4, 2.6]),
        ("mlvss_sd", "0,13", "mlvss_sd", 0.13),
        (
            "mlvss_by_date",
            "2026-03-01\t2,5\n2026-04-01\t3",
            "mlvss_by_date",
            {"2026-03-01": 2.5, "2026-04-01": 3},
        ),
        (
            "lab_samples",
            "10\t\t4\n40\t2\t9,9",
            "lab_samples",
            [{"at_min": 10, "no3": 4}, {"at_min": 40, "nh4": 2, "no3": 9.9}],
        ),
        ("theta.DNr-2", "1,05", "theta", {"DNr-2": 1.05}),
        ("response_time_min.no3", "0,8", "response_time_min", {"no3": 0.8}),
        ("continuous_feed", "false", "continuous_feed", False),
        ("slopes", "2", "slopes", 2),
        ("carbon", "μεθανόλη", "carbon", "methanol"),
        ("sampling_date", "2026-03-31", "sampling_date", "2026-03-31"),
        ("dose_mg_l", "0", "dose_mg_l", 0),
    ],
)
def test_a_field_sets_its_setting_shows_it_again_and_clears_it(tab, key, text, setting, value):
    tab.type(date="15/3/2026")
    assert tab.type(**{key: text}) == {}
    assert tab.results()["settings"][setting] == value
    assert tab.view(lang="el")["current"]["texts"][key] == text
    assert tab.type(**{key: ""}) == {}
    assert tab.results()["settings"] == {"name": "run", "date": "2026-03-15"}


def test_the_solids_are_given_in_one_way_at_a_time(tab):
    tab.type(mlvss="2")
    assert "volatile fraction" in tab.type(mlss="4000 mg/L")["mlss"]
    assert tab.type(volatile_fraction="0.75", mlss="4000 mg/L") == {}
    assert tab.results()["summary"]["Nr"]["specific_mean"] == approx(TRUTH["Nr"] / 3, rel=0.03)
    assert tab.view()["current"]["details"]["mlvss"] == ""


def test_one_response_time_of_a_config_stays_for_the_other_electrode(tab):
    config = b'[[experiment]]\nfiles = "run.csv"\nresponse_time_min = 1'
    (key,) = tab.add({"config.toml": config}).json["added"]
    tab.type(key, response_time_min__no3="0.5")
    assert tab.results(key)["settings"]["response_time_min"] == {"nh4": 1, "no3": 0.5}


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("temperature", "68", 'Temperature cannot be "68". It must be at most 45.'),
        ("theta.nitrification", "0,9", 'θ for nitrification cannot be "0,9". It must be at least 1.'),
        ("volume_l", "45 L", '"45 L" is not a number.'),
        ("mlvss", "2600", "2600 g/L is not a possible sludge concentration."),
        (
            "response_time_min.nh4",
            "99",
            'Response time, NH₄ electrode cannot be "99". It must be at most 30.',
        ),
        ("date", "31/2/2026", '"31/2/2026" is not a date.'),
        ("mlvss_by_date", "1/3/2026\t2\n2026-03-01\t3", "A date is listed twice."),
        ("lab_samples", "10\t\t", "Row 1 needs"),
        ("lab_samples", "\t\t5", "Row 1 needs"),
        ("literature", "other.csv", "A file cannot be typed."),
    ],
)
def test_a_refusal_is_in_the_words_of_its_field(tab, key, text, reason):
    before = tab.view()
    said = tab.type(**{key: text})[key]
    assert said.startswith(reason)
    assert "_" not in said
    assert tab.view() == before


def test_a_column_fills_its_rows_in_one_step_and_a_bad_cell_does_not_stop_the_others(tab):
    tab.add({"b.csv": plain_log(1), "c.csv": plain_log(2)})
    entries = [{"owner": key, "key": "mlvss", "text": text} for key, text in enumerate(("2", "?", "4"), 1)]
    (refused,) = tab.post("fields", entries=entries).json["refused"]
    assert (refused["owner"], refused["text"]) == (2, "?")
    assert [entry["details"]["mlvss"] for entry in tab.view()["experiments"]] == ["2", "", "4"]
    tab.post("undo")
    assert [entry["details"]["mlvss"] for entry in tab.view()["experiments"]] == ["", "", ""]


def test_a_file_is_attached_refused_and_removed(tab):
    tab.type(mlvss="2")
    assert tab.attach("literature", "bad.csv", b"a,b\n1,2").json["error"].startswith("bad.csv: ")
    assert tab.attach("name", "ours.csv", LITERATURE).status_code == 404
    tab.attach("literature", "ours.csv", LITERATURE)
    assert tab.view()["current"]["texts"]["literature"] == "ours.csv"
    assert "Our own 2026" in tab.get("experiments/1/report.json").text
    tab.type(literature="")
    assert "Our own 2026" not in tab.get("experiments/1/report.json").text
