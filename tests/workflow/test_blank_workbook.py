import io
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx
from typer.testing import CliRunner

import sludgerate
from sludgerate.cli import app
from sludgerate.ingest import read_logs
from sludgerate.settings.schema import Config, Settings
from sludgerate.text import language
from sludgerate.workflow.blank_workbook import blank_workbook
from sludgerate.workflow.comparing import experiments_in
from sludgerate.workflow.experiments import plan
from tests.web.client import Tab

MINUTES = np.arange(0, 121, 5)
AIR_OFF_MIN = 60
CONDITIONS = {"mlvss": 2.6, "temperature": 18.5, "date": date(2026, 3, 4)}
COLUMNS = ("nh4", "no3", "no2", "do")
TRUTH = {"nh4": {"AUR": 12}, "no3": {"Nr": 11, "DNr-1": 8}}
both_languages = pytest.mark.parametrize("code", ["en", "el"])


def fill(sheet, columns, conditions, share=1.0):
    """An hour with air and an hour without, at `share` of the true rates."""
    aerated, unaerated = np.minimum(MINUTES, AIR_OFF_MIN) / 60, np.maximum(MINUTES - AIR_OFF_MIN, 0) / 60
    values = {
        "nh4": 20 - share * 12 * aerated,
        "no3": 3 + share * (11 * aerated - 8 * unaerated),
        "no2": np.full(len(MINUTES), 0.2),
        "do": np.where(MINUTES <= AIR_OFF_MIN, 4.0, 0.1),
    }
    for row, key in enumerate(CONDITIONS, 1):
        sheet.cell(row, 2, conditions.get(key))
    noise = np.random.default_rng(round(10 * share))
    for place, minute in enumerate(MINUTES):
        sheet.cell(6 + place, 1, int(minute))
        for role in columns:
            value = round(values[role][place] + noise.normal(0, 0.02), 2)
            sheet.cell(6 + place, 2 + COLUMNS.index(role), value)


def blank(code):
    return load_workbook(io.BytesIO(blank_workbook(language(code))))


def assert_true(result, columns, conditions, share=1.0):
    results = result.to_dict()
    true = {name: share * rate for role in columns for name, rate in TRUTH.get(role, {}).items()}
    assert {name: mean["mean"] for name, mean in results["summary"].items() if mean} == approx(true, rel=0.03)
    stated = {key: str(value) for key, value in results["settings"].items() if key in CONDITIONS}
    assert stated == {key: str(value) for key, value in conditions.items()}


def reading_warnings():
    return [note.code for log in read_logs([Path("mine.xlsx")], Settings()).values() for note in log.warnings]


@both_languages
@pytest.mark.parametrize(
    ("columns", "given"),
    [
        (COLUMNS, CONDITIONS),
        (COLUMNS, ()),
        (COLUMNS, ["temperature"]),
        (COLUMNS, ["date"]),
        (["nh4", "no3"], ["mlvss"]),
        (["nh4"], ["mlvss", "temperature"]),
        (["no3", "do"], CONDITIONS),
    ],
)
def test_one_sheet_is_read_right(code, columns, given):
    book, conditions = blank(code), {key: CONDITIONS[key] for key in given}
    fill(book.active, columns, conditions)
    book.save("mine.xlsx")
    assert_true(sludgerate.analyse("mine.xlsx"), columns, conditions)
    assert reading_warnings() == []


@pytest.mark.parametrize("columns", [COLUMNS, ["nh4", "no3"]])
@pytest.mark.parametrize("keeps_the_blank", [False, True])
@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("en", ["North", "South"]),
        ("en", ["Test 2", "Test 3"]),
        ("en", ["Test 1 (2)", "Test 1 (3)"]),
        ("el", ["Κοζάνη", "Βόλος"]),
        ("el", ["Δοκιμή 2", "Δοκιμή 3"]),
    ],
)
def test_each_copy_of_the_sheet_is_an_experiment(code, names, keeps_the_blank, columns):
    book = blank(code)
    tests = [(CONDITIONS, 1.0), ({"mlvss": 3.4, "temperature": 12.5}, 0.5)]
    for name, test in zip(names, tests, strict=True):
        sheet = book.copy_worksheet(book.worksheets[0])
        sheet.title = name
        fill(sheet, columns, *test)
    if not keeps_the_blank:
        book.remove(book.worksheets[0])
    book.save("mine.xlsx")
    results = sludgerate.analyse_all("mine.xlsx")
    assert list(results) == names
    for result, test in zip(results.values(), tests, strict=True):
        assert_true(result, columns, *test)
    assert reading_warnings() == []


@both_languages
def test_every_cell_to_fill_is_checked_and_the_page_offers_the_workbook(code):
    response = Tab().get("blank.xlsx", lang=code)
    assert f"hand-samples-{code}.xlsx" in response.headers["Content-Disposition"]
    sheet = load_workbook(io.BytesIO(response.data)).active
    assert sheet["A5"].value == {"en": "Time (min)", "el": "Χρόνος (min)"}[code]
    checks = sheet.data_validations.dataValidation
    for cell in ("B1", "B2", "B3", "A6", "B6", "E500"):
        assert [bool(check.prompt and check.error) for check in checks if cell in check] == [True]


def test_init_writes_both_where_no_command_takes_them_for_logs():
    CliRunner().invoke(app, ["init", "lab"], catch_exceptions=False)
    assert {path.name for path in Path("lab/blank").iterdir()} == {
        "hand-samples-en.xlsx",
        "hand-samples-el.xlsx",
    }
    for planned in (plan, experiments_in):
        assert {one.files[0].parent.name for one in planned(Config(), [Path("lab")], {})} == {"raw"}
