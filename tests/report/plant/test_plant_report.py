"""The report on a plant's log."""

import io
import json

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from sludgerate.report import experiment
from sludgerate.report.blocks import Picture
from sludgerate.report.record import to_dict
from sludgerate.text import ENGLISH
from tests.capacity.plants import changed, poisoned
from tests.report.reading import settings, words_of


@pytest.mark.parametrize(
    ("lang", "said"),
    [
        ("en", ["less active than usual", "Alarm (15 Mar 2026)", "A storm (6–8 Mar)", "Before, 2–14 Mar"]),
        ("el", ["λιγότερο δραστική", "Συναγερμός (15 Μαρ 2026)", "καταιγίδα (6–8 Μαρ)"]),
    ],
)
def test_the_first_of_at_most_four_pages_gives_the_answer(lang, said):
    pages = PdfReader(io.BytesIO(experiment.report_bytes(poisoned(), settings(lang), "pdf"))).pages
    first = " ".join(pages[0].extract_text().split())
    assert len(pages) <= 4 and [words for words in said if words not in first] == []


def test_it_has_its_own_sections_and_no_literature():
    document = experiment.report_document(poisoned(), settings())
    assert [block.name for block in document.blocks if isinstance(block, Picture)] == [
        "capacity",
        "typical-day",
    ]
    text = words_of(document)
    assert all(words in text for words in ("Week by week", "Net rates", "state of the sensors", "They agree"))
    assert not any(words in text for words in ("Theory", "literature", "Questions"))


def test_a_caveat_is_said_once_and_those_of_single_cycles_stay_in_the_results():
    assert (
        any(note.cycle for note in poisoned().warnings)
        and experiment.warning_lines(poisoned(), ENGLISH) == []
    )
    alone = changed(poisoned(), ["no3"])
    assert words_of(experiment.report_document(alone, settings())).count("from ammonium alone") == 1


def test_without_the_solids_a_fall_is_no_alarm():
    text = words_of(experiment.summary_document(poisoned(mlvss=None), ENGLISH))
    assert "The capacity fell by" in text and "Alarm" not in text and "less active" not in text


def test_the_days_are_the_same_in_json_csv_and_the_workbook():
    files = experiment.report_files(poisoned(), settings(formats=("xlsx",)))
    days = json.loads(files["results.json"])["days"]
    capacities = [day["nitrification_capacity"] for day in days]
    rows = [line.split(",") for line in files["days.csv"].decode().splitlines()[1:]]
    assert [float(row[3]) for row in rows] == pytest.approx(capacities)
    sheet = load_workbook(io.BytesIO(files["report.xlsx"]))["Days"]
    dated = [row for row in sheet.iter_rows(values_only=True) if str(row[0]).startswith("2026-")]
    assert [row[3] for row in dated] == pytest.approx(capacities)


def test_a_null_in_a_day_has_its_reason():
    for day in to_dict(poisoned(mlvss=None))["days"]:
        assert day["nitrification_capacity"] and day["specific_20"] is None and "MLVSS" in day["reason"]
    assert all(day["reason"] is None for day in to_dict(poisoned())["days"])
