import json
import re
from pathlib import Path

import pytest
from pytest import approx
from typer.testing import CliRunner

from sludgerate.cli import app
from tests.drawn import TRUTH, three_cycles
from tests.workflow.sheets import write_labelled

NR = TRUTH["Nr"]


def invoke(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False, env={"COLUMNS": "80"})


def specific_nr(*arguments):
    printed = json.loads(invoke("analyse", "--json", *arguments).stdout)
    records = printed if isinstance(printed, list) else [printed]
    return {record["name"]: record["summary"]["Nr"]["specific_mean"] for record in records}


@pytest.fixture
def plants():
    shares = {"North": 1, "South": 0.5}
    return str(write_labelled(Path("raw/plants.csv"), "Plant", shares, **{"MLVSS (g/L)": [2, 4]}))


def test_each_label_gets_a_report_and_keeps_its_folder_when_selected(plants):
    assert invoke("analyse", plants).exit_code == 0
    assert invoke("analyse", plants, "--select", "south", "--mlvss", "3").exit_code == 0
    stored = {
        path.parent.name: json.loads(path.read_bytes()) for path in Path("reports").glob("*/results.json")
    }
    found = {name: results["summary"]["Nr"]["specific_mean"] for name, results in stored.items()}
    assert found == approx({"plants-North": NR / 2, "plants-South": NR / 2 / 3}, rel=0.03)
    assert json.loads(invoke("compare", "reports", "--json").stdout)["groups"].keys() == {"North", "South"}


def test_a_flag_overrides_a_labels_entry_which_overrides_the_file(plants):
    south = f'[[experiment]]\nfiles = "{plants}"\nselect = "South"\nmlvss = 5\n'
    Path("config.toml").write_text(south, encoding="utf-8")
    assert specific_nr() == approx({"plants-South": NR / 2 / 5}, rel=0.03)
    assert specific_nr("--select", "North") == approx({"plants-North": NR / 2}, rel=0.03)

    Path("config.toml").write_text(f'[[experiment]]\nfiles = "{plants}"\n{south}name = "S"', encoding="utf-8")
    assert specific_nr() == approx({"plants-North": NR / 2, "S": NR / 2 / 5}, rel=0.03)
    assert specific_nr(plants, "--select", "south") == approx({"S": NR / 2 / 5}, rel=0.03)
    assert specific_nr("--mlvss", "1") == approx({"plants-North": NR, "S": NR / 2}, rel=0.03)


def test_an_unknown_label_is_refused_with_those_that_exist(plants):
    result = invoke("analyse", plants, "--select", "East")
    assert (result.exit_code, "North" in result.stderr, "South" in result.stderr) == (1, True, True)


def test_inspect_lists_the_experiments(plants):
    output = " ".join(invoke("inspect", plants).stdout.split())
    assert "2 experiments" in output
    assert "North 349 348.0 min South 349 348.0 min" in output
    assert '--select "North"' in output


def test_one_sheet_of_doses_gives_the_inhibition_curve_with_no_config():
    shares = {dose: 1 / (1 + dose / 4) for dose in (0, 1, 2, 4, 8)}
    write_labelled(Path("doses.csv"), "Cu dose (mg/L)", shares)
    found = json.loads(invoke("compare", "doses.csv", "--mlvss", "2.6", "--json").stdout)
    [curve] = [curve for curve in found["dose_response"] if curve["rate"] == "Nr"]
    assert curve["half_inhibition_mg_l"] == approx(4, rel=0.1)


def outdated(*arguments):
    """The folders that a run calls outdated."""
    told = invoke("analyse", *arguments).stderr.replace("\\", "/")
    return re.findall(r"not updated: (.*)\. Delete", told)


def test_a_rerun_that_writes_other_folders_names_the_earlier_ones(plants):
    three_cycles().to_csv("other.csv", index=False)
    assert outdated(plants, "other.csv") == []
    assert outdated(plants, "--select", "North") == []
    assert outdated(plants, "--select", "all") == ["reports/plants-North, reports/plants-South"]
    Path("reports/other/results.json").write_text("[", encoding="utf-8")
    assert outdated(plants) == ["reports/plants-all"]
