import csv
import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx
from typer.testing import CliRunner

import sludgerate
from sludgerate.cli import app
from sludgerate.simulation.examples import plant_log_file
from tests.drawn import TRUTH, three_cycles


def invoke(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def in_a_process(*arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


@pytest.fixture
def log():
    Path("raw").mkdir()
    three_cycles().round(2).to_csv("raw/run.csv", index=False)
    return Path("raw/run.csv")


def test_init_then_analyse_works_with_greek_home_temporary_and_working_folders(monkeypatch):
    home = Path("Γιώργος Παπάς").resolve()
    (home / "Εργαστήριο").mkdir(parents=True)
    monkeypatch.chdir(home / "Εργαστήριο")
    assert invoke("init").exit_code == 0
    before = {path: path.read_bytes() for path in Path("raw").iterdir()}
    places = dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"), str(home))
    done = in_a_process("-m", "sludgerate", "analyse", COLUMNS="80", **places)
    assert (done.returncode, b"Traceback" in done.stderr) == (0, False)
    assert done.stdout.count(b"DNr-1") == 1  # one table for all
    assert len(done.stdout.splitlines()) + len(done.stderr.splitlines()) < 3 * len(before)
    assert {path: path.read_bytes() for path in Path("raw").iterdir()} == before
    reports = [path.parent for path in Path("reports").rglob("results.json")]
    assert len(reports) == len(before) + 3  # the sheet of doses holds four experiments
    for report in reports:
        name = report.name.removeprefix("simulated-zinc-doses-").replace("_", "/")
        assert name.encode() in done.stdout
        stored = json.loads((report / "results.json").read_text(encoding="utf-8"))
        assert stored["days"] or [mean["n"] for mean in stored["summary"].values()] == 5 * [3]
        assert (report / "report.html").stat().st_size > 50_000
    assert b"Alarm (15 Mar 2026)" in b" ".join(done.stdout.split())


def test_a_plants_log_takes_a_volatile_fraction_and_a_period():
    Path("works.csv").write_bytes(plant_log_file())
    done = invoke(
        "analyse",
        "works.csv",
        "--volatile-fraction",
        "0.75",
        "--from",
        "2026-03-03",
        "--to",
        "2026-03-04",
        "--json",
    )
    days = json.loads(done.stdout)["days"]
    assert [day["date"] for day in days] == ["2026-03-03", "2026-03-04"]
    assert all(day["specific_20"] and not day["reason"] for day in days)


def test_init_overwrites_nothing():
    Path("config.toml").write_text("mlvss = 3", encoding="utf-8")
    assert "config.toml" in invoke("init").stderr
    assert Path("config.toml").read_text(encoding="utf-8") == "mlvss = 3"


def test_json_prints_the_result_and_writes_nothing(log):
    result = invoke("analyze", str(log), "--mlvss", "2,6", "--json")
    printed = json.loads(result.stdout)
    assert printed == sludgerate.analyze(log, mlvss=2.6).to_dict()
    assert {name: mean["specific_mean"] * 2.6 for name, mean in printed["summary"].items()} == approx(
        TRUTH, rel=0.03
    )
    assert not Path("reports").exists()


def test_flags_reach_their_settings(log):
    flags = "--mlvss 2.6 --mlvss-sd 0,1 --carbon methanol --slopes 2 --continuous-feed no --time-unit MIN"
    settings = json.loads(invoke("analyse", "--json", *flags.split()).stdout)["settings"]
    expected = {
        "mlvss_sd": 0.1,
        "carbon": "methanol",
        "slopes": 2,
        "continuous_feed": False,
        "time_unit": "min",
    }
    assert {key: settings[key] for key in expected} == expected


def test_one_refused_file_does_not_stop_the_others(log):
    Path("raw/bad.csv").write_text("nothing here", encoding="utf-8")
    result = invoke("analyse", "--mlvss", "2600 mg/L")
    assert result.exit_code == 1
    assert "bad.csv" in result.stderr
    with Path("reports/run/rates.csv").open(encoding="utf-8") as file:
        first = next(csv.DictReader(file))
    assert (first["name"], float(first["specific_mg_g_h"])) == ("Nr", approx(12 / 2.6, rel=0.02))


def test_logs_with_one_stem_keep_their_own_folders_from_run_to_run(log):
    Path("old").mkdir()
    three_cycles(seed=1).round(2).to_csv("old/run.csv", index=False)

    def hashes():
        stored = {
            path.parent.name: json.loads(path.read_bytes()) for path in Path("reports").glob("*/results.json")
        }
        return {name: result["source"]["files"][0]["sha256"] for name, result in stored.items()}

    invoke("analyse", str(log))
    invoke("analyse", "old/run.csv")
    files = {"run": log, "run-2": Path("old/run.csv")}
    expected = {name: hashlib.sha256(file.read_bytes()).hexdigest() for name, file in files.items()}
    assert hashes() == expected
    invoke("analyse", "old/run.csv", str(log))
    assert hashes() == expected


def test_results_written_among_the_logs_are_not_taken_for_logs(log):
    Path("raw/comparison").mkdir()
    for name in ("comparison.json", "groups.csv"):
        Path("raw/comparison", name).write_text("{}", encoding="utf-8")
    assert invoke("analyse", "--json").exit_code == 0


def test_the_skipped_files_of_a_folder_are_named(log):
    Path("raw/scan.pdf").touch()
    result = invoke("analyse", "--json")
    assert (result.exit_code, "scan.pdf" in result.stderr) == (0, True)


def test_a_mistake_in_a_greek_config_is_told_in_greek():
    Path("config.toml").write_text('mlvs = 2\n[report]\nlang = "el"', encoding="utf-8")
    assert "Μήπως εννοείτε" in invoke("analyse").stderr


def test_a_report_left_from_an_earlier_run_is_pointed_out(log):
    Path("reports/run").mkdir(parents=True)
    Path("reports/run/report.pdf").write_bytes(b"old")
    assert "report.pdf is from an earlier run" in invoke("analyse").stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--mlvss", "2600"], 1, "2600 mg/L"),
        (["--mlvss", "0"], 1, "above zero"),
        (["missing.csv"], 1, "missing.csv"),
        (["--config", "missing.toml"], 1, "missing.toml"),
        (["--out", "raw/run.csv"], 1, "need a folder"),
        (["--format", "word"], 2, "docx"),
        (["--lang", "xx"], 2, "el"),
        (["--column", "no3"], 2, "role=value"),
    ],
)
def test_refusals_and_wrong_usage(log, arguments, status, message):
    result = invoke("analyse", *arguments)
    assert result.exit_code == status
    assert message in result.stderr


def test_a_console_without_greek_or_subscripts_does_not_crash(log):
    done = in_a_process(
        "-m", "sludgerate", "analyse", "--mlvss", "2.6", "--lang", "el", PYTHONIOENCODING="cp437"
    )
    assert done.returncode == 0
    assert b"DNr-1" in done.stdout


def imports_of(*arguments):
    done = in_a_process("-X", "importtime", "-m", "sludgerate", *arguments)
    assert done.returncode == 0
    return {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}


def test_help_imports_no_numerical_library():
    imported = imports_of("--help")
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "pandas", "matplotlib", "ruptures"}


def test_the_course_exercise_needs_none_of_the_slow_imports():
    exercise = Path(__file__).parents[2] / "raw" / "simulated-course-exercise.xlsx"
    imported = imports_of("analyse", str(exercise), "--mlvss", "2.6")
    assert "matplotlib.figure" in imported
    assert not imported & {"ruptures", "scipy.optimize", "scipy.signal", "scipy.stats", "docx", "xlsxwriter"}
