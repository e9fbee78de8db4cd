import io
import re
import zipfile
from dataclasses import replace
from statistics import linear_regression

import openpyxl
import pytest

from sludgerate.report import experiment, record
from sludgerate.report.workbook import data
from tests.report import cases
from tests.report.reading import converted, needs_office, rendered, settings

RECALCULATED = [
    ("three", "el"),
    ("missing-slope", "en"),
    ("no-mlvss", "en"),
    ("long", "en"),
    ("nitrite", "en"),
]


def load(content, values=True):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def rate_rows(sheet):
    """The rows that start with a rate's name; an empty text is None."""
    rows = [[None if value == "" else value for value in row] for row in sheet.values]
    named = [[str(row[0]).removesuffix(" (net)"), *row[1:]] for row in rows]
    return [row for row in named if row[0] in record.RATES]


def cells(book):
    return {
        (sheet.title, cell.coordinate): cell for sheet in book for row in sheet.iter_rows() for cell in row
    }


@pytest.mark.parametrize("shape", cases.SHAPES)
def test_the_stored_values_are_those_of_results_json(shape):
    results = record.to_dict(cases.analysis(shape))
    book = load(rendered(shape, "en", "xlsx"))
    means, slopes = book["Means"], book["Slopes"]
    keys = ("n", "mean", "sd", "specific_mean", "specific_mean_per_day", "specific_20_mean")
    expected = {name: [mean[key] for key in keys] for name, mean in results["summary"].items() if mean}
    found = {row[0]: [*row[1:4], row[5], *row[8:10]] for row in rate_rows(means)}
    assert found == {name: pytest.approx(values) for name, values in expected.items()}
    keys = ("start_min", "end_min", "rate", "specific", "specific_20")
    rates = {
        (name, c["number"]): rate for c in results["cycles"] for name, rate in c["rates"].items() if rate
    }
    found = {tuple(row[:2]): [row[column] for column in (2, 3, 7, 14, 16)] for row in rate_rows(slopes)}
    assert found == {place: pytest.approx([rate[key] for key in keys]) for place, rate in rates.items()}


@pytest.mark.parametrize("shape", ["three", "set-by-hand", "nitrite"])
def test_slope_of_the_corrected_cells_repeats_each_rate(shape):
    """Follows each formula to the cells that it names, as a student would."""
    book = load(rendered(shape, "en", "xlsx"), values=False)

    def slope(formula):
        factor, *ranges = re.fullmatch(r"=(-?60)\*SLOPE\(Data!(.*),Data!(.*)\)", formula).groups()
        values, times = ([cell.value for (cell,) in book["Data"][cells]] for cells in ranges)
        pairs = [(time, value) for time, value in zip(times, values, strict=True) if value is not None]
        return int(factor) * linear_regression(*zip(*pairs, strict=True)).slope

    rows = rate_rows(book["Slopes"])
    assert len(rows) >= 5
    assert [slope(row[9]) for row in rows] == pytest.approx([row[7] for row in rows], rel=1e-9)
    raw = [slope(row[11]) for row in rows]
    assert raw == pytest.approx([row[7] for row in rows], rel=0.15)
    assert raw != pytest.approx([row[7] for row in rows], rel=1e-3)


def test_the_total_interval_is_that_of_the_report():
    rows = rate_rows(load(rendered("three", "en", "xlsx"))["Means"])
    totals = [mean.specific_total_ci95[1] for mean in cases.analysis("three").summary.values()]
    assert [row[5] + row[7] for row in rows] == pytest.approx(totals)


def test_a_rate_left_out_of_the_mean_stands_below_the_averaged_rows():
    analysis = cases.analysis("three")
    first, *others = analysis.cycles
    first = replace(first, rates=first.rates | {"Nr": replace(first.rates["Nr"], in_mean=False)})
    summary = analysis.summary | {"Nr": replace(analysis.summary["Nr"], n=2, independent=2)}
    changed = replace(analysis, cycles=(first, *others), summary=summary)
    book = load(experiment.report_bytes(changed, settings(), "xlsx"), values=False)
    assert [book["Slopes"][f"B{row}"].value for row in (3, 4, 5)] == [2, 3, 1]
    assert book["Slopes"]["R5"].value.endswith("not in the mean")
    assert rate_rows(book["Means"])[0][1] == "=COUNT(Slopes!$H$3:$H$4)"


def test_every_sample_is_on_the_data_sheet():
    header, *rows = load(rendered("three", "en", "xlsx"))["Data"].values
    kept = header.index("NO₃-N\nmg N/L")
    readings = [row[kept] if row[kept + 2] is None else row[kept + 1] for row in rows]
    assert readings == pytest.approx(cases.analysis("three").log.channels["no3"].values)


def test_the_charts_are_native():
    parts = zipfile.ZipFile(io.BytesIO(rendered("three", "en", "xlsx"))).namelist()
    assert sum(part.startswith("xl/charts/chart") for part in parts) == 5  # means, record, three cycles
    assert not any(part.startswith("xl/media") for part in parts)


def test_users_text_is_no_formula():
    book = load(rendered("markup", "en", "xlsx"), values=False)
    kinds = [cell.data_type for cell in cells(book).values() if cell.value == cases.MARKUP]
    assert kinds == ["s", "s"]


def test_a_record_too_long_for_the_sheet_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(data, "MOST_ROWS", 150)
    book = load(experiment.report_bytes(cases.analysis("three"), settings(), "xlsx"))
    assert book["Data"]["A1"].value.startswith("Only the first 150 of")
    rows = rate_rows(book["Slopes"])
    assert len(rows) == 15 and all((row[9] is None) == (row[3] > 149) for row in rows)


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """openpyxl saves formulas without their values, so LibreOffice has to work them out."""
    folder = tmp_path_factory.mktemp("books")
    for shape, lang in RECALCULATED:
        load(rendered(shape, lang, "xlsx"), values=False).save(folder / f"{shape}.xlsx")
    book = load(rendered("no-mlvss", "en", "xlsx"), values=False)
    ((sheet, cell),) = book.defined_names["MLVSS"].destinations
    book[sheet][cell] = 2.0
    book.save(folder / "typed-in.xlsx")
    return converted(folder / "*.xlsx", "xlsx")


@needs_office
@pytest.mark.parametrize(("shape", "lang"), RECALCULATED)
def test_libreoffice_recalculates_the_same_numbers(recalculated, shape, lang):
    content = rendered(shape, lang, "xlsx")
    stored, fresh = cells(load(content)), cells(load((recalculated / f"{shape}.xlsx").read_bytes()))
    live = [place for place, cell in cells(load(content, values=False)).items() if cell.data_type == "f"]
    assert len(live) > 50
    assert [place for place, cell in fresh.items() if cell.data_type == "e"] == []
    assert {at: fresh[at].value or None for at in live} == pytest.approx(
        {at: stored[at].value or None for at in live}
    )


@needs_office
def test_specific_rates_follow_the_mlvss_cell(recalculated):
    rows = rate_rows(load((recalculated / "typed-in.xlsx").read_bytes())["Means"])
    assert len(rows) == 5
    assert [row[5] for row in rows] == pytest.approx([row[2] / 2.0 for row in rows])
