import json
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest

import sludgerate
from sludgerate.simulation import Scenario, simulate
from tests.comparison import made
from tests.drawn import TRUTH
from tests.workflow.sheets import slowed


def analysed(seed, activity=1.0, mlvss=2.6, temperature=20.0, **settings):
    log = simulate(Scenario(activity=activity, mlvss=mlvss, temperature=temperature), seed)
    return sludgerate.analyse(log.frame(), mlvss=mlvss, temperature=temperature, **settings)


@pytest.fixture(scope="module")
def logs():
    return (
        analysed(1),
        analysed(2, mlvss=3.4, temperature=15.0),
        analysed(3, 0.7, mlvss=2.0, temperature=24.0),
    )


def test_simulated_logs_end_to_end(logs):
    found = sludgerate.compare(dict(zip(["first", "equal", "weaker"], logs, strict=True))).to_dict()
    pairs = {(pair["a"], pair["b"]): pair for pair in found["differences"] if pair["rate"] == "Nr"}
    assert found["groups"]["first"]["Nr"]["mean"] == pytest.approx(5, rel=0.05)
    assert pairs["first", "equal"]["verdict"] == "cannot tell"
    assert (pairs["first", "weaker"]["ratio"], pairs["first", "weaker"]["verdict"]) == (
        pytest.approx(0.7, abs=0.05),
        "slower",
    )
    assert json.loads(json.dumps(found, allow_nan=False)) == found


def test_a_group_called_control_is_the_control(logs):
    row = sludgerate.compare({"Control": logs[:2], "copper": logs[2]}).to_dict()["inhibition"][0]
    assert (row["control"], row["percent"]) == (["Control"], pytest.approx(30, abs=5))


def test_a_result_and_its_stored_copy_count_once(logs, tmp_path):
    stored = tmp_path / "results.json"
    stored.write_text(json.dumps(logs[0].to_dict()), encoding="utf-8")
    found = sludgerate.compare([logs[0], stored, logs[2]]).to_dict()
    assert len(found["groups"]) == 2
    assert list(tmp_path.iterdir()) == [stored]


def test_tables_figure_and_notebook_view(logs):
    result = sludgerate.compare({"<b>A</b>": logs[0], "B": logs[2]})
    assert result.groups.query("rate == 'Nr'")["group"].tolist() == ["<b>A</b>", "B"]
    assert result.differences["ratio"].median() == pytest.approx(0.7, abs=0.05)
    assert "&lt;b&gt;A" in result._repr_html_()
    assert "2 groups" in repr(result)
    assert "B" in [text.get_text() for text in result.plot().axes[0].texts]


def test_a_refused_file_warns_and_is_listed(logs, tmp_path):
    with pytest.warns(UserWarning, match="none.csv"):
        found = sludgerate.compare([logs[0], tmp_path / "none.csv", logs[2]]).to_dict()
    assert (len(found["groups"]), len(found["failed"])) == (2, 1)


@pytest.mark.parametrize("source", [[], {}, "none.json"])
def test_nothing_readable_is_refused(source):
    with pytest.raises(sludgerate.InputError):
        sludgerate.compare(source)


def test_a_config_labels_stored_results_and_fills_their_gaps(tmp_path):
    for name, level in (("a", 5), ("b", 4)):
        content = made.results(
            made.run(name, level * np.array([0.99, 1.01]), plant="old", mlvss=2.5 if name == "a" else None)
        )
        (tmp_path / f"{name}.json").write_text(json.dumps(content), encoding="utf-8")
    config = tmp_path / "config.toml"
    entries = (f'[[experiment]]\nfiles = "{name}.json"\nplant = "{name.upper()}"\n' for name in "ab")
    config.write_text("mlvss = 5\n" + "".join(entries), encoding="utf-8")
    groups = sludgerate.compare(config=config).to_dict()["groups"]
    assert {name: rates["Nr"]["mean"] for name, rates in groups.items()} == pytest.approx({"A": 5, "B": 2})


def test_a_dated_mlvss_tells_less_sludge_from_slower_sludge():
    # The solids fall from 3 to 2 g/L between one noon and the next, and the rates per litre with them.
    solids = np.interp(np.arange(16), [2, 13], [3.0, 2.0])
    log = simulate(Scenario(cycles=16, activity=solids / 3, mlvss=3.0, started=datetime(2026, 3, 1, 9)), 4)

    def changes(mlvss):
        result = sludgerate.analyse(log.frame(), mlvss=mlvss, temperature=20)
        return sludgerate.compare(result).to_dict()["trends"][0]["changes"]

    assert changes(3.0)[0]["alarm"]
    assert changes({date(2026, 3, 1): 3.0, date(2026, 3, 2): 2.0}) == []


def test_an_mlvss_and_a_temperature_serve_logs_and_fill_gaps_but_rewrite_nothing(logs, tmp_path):
    simulate(Scenario(mlvss=4.0, temperature=14.0), 7).frame().to_csv(tmp_path / "log.csv", index=False)
    bare = sludgerate.analyse(simulate(Scenario(mlvss=4.0, temperature=14.0), 8).frame())
    sources = {"log": tmp_path / "log.csv", "bare": bare, "own": logs[0]}
    found = sludgerate.compare(sources, mlvss="4000 mg/L", temperature=14).to_dict()
    assert [rates["Nr"]["mean"] for rates in found["groups"].values()] == pytest.approx([5] * 3, rel=0.06)
    assert (found["basis"], found["warnings"][0]["code"]) == ("specific_20", "own-values-kept")


def test_logs_of_which_only_one_states_an_mlvss_are_compared_per_litre():
    Path("a.csv").write_text("MLVSS 2.5 g/L\n" + slowed(1).to_csv(index=False), encoding="utf-8")
    slowed(0.5, seed=1).to_csv("b.csv", index=False)
    results = [sludgerate.analyse(name) for name in ("a.csv", "b.csv")]
    assert results[0].to_dict()["settings"]["mlvss"] == 2.5
    Path("a.json").write_text(json.dumps(results[0].to_dict()), encoding="utf-8")
    for sources in (["a.csv", "b.csv"], ["a.json", "b.csv"], results):
        found = sludgerate.compare(sources).to_dict()
        means = {name: group["Nr"]["mean"] for name, group in found["groups"].items()}
        assert means == pytest.approx({"a": TRUTH["Nr"], "b": TRUTH["Nr"] / 2}, rel=0.03)
        assert (found["basis"], found["failed"]) == ("volumetric", [])
        assert "there is none for: b. So all are compared per litre" in found["warnings"][0]["message"]
    with pytest.raises(sludgerate.InputError, match="The MLVSS is missing"):
        sludgerate.compare([sludgerate.analyse("a.csv", mlvss=2.5), results[1]])
