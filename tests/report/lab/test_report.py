"""The lab report: its numbers against results.json, and its content for each shape of result."""

import csv
import io
import json
import re

import pytest
from rich.console import Console

from sludgerate.report import experiment, record
from sludgerate.report.blocks import Equation, Picture, Table
from sludgerate.report.output import write_files
from sludgerate.report.writers.terminal import print_document
from sludgerate.settings.schema import RATES
from sludgerate.text import language
from tests.report import cases
from tests.report.reading import document, rendered, settings, text_of, words_of

FIGURE = r"(\d+(?:[.,]\d+)?) ?± ?(\d+(?:[.,]\d+)?)"


def page_text(shape, lang="en"):
    return words_of(document(shape, lang))


def pictures(shape):
    return [block.name for block in document(shape).blocks if isinstance(block, Picture)]


def assert_rounds_to(shown, value):
    decimals = len(re.split("[.,]", shown + ".")[1])
    assert float(shown.replace(",", ".")) == pytest.approx(value, abs=0.5001 * 10**-decimals)


def assert_row(text, start, expected):
    """The first row that starts so holds these (value, upper end of its interval), in order."""
    row = re.search(start + "".join(f" ?{FIGURE}[*†]*" for _ in expected), text)
    assert row, start
    for index, (value, upper) in enumerate(expected):
        assert_rounds_to(row[2 * index + 1], value)
        assert_rounds_to(row[2 * index + 2], upper - value)


@pytest.mark.parametrize("format", ["html", "pdf", "docx"])
@pytest.mark.parametrize("lang", ["en", "el"])
def test_the_numbers_in_each_format_are_those_of_results_json(format, lang):
    results = record.to_dict(cases.analysis("three"))
    text = text_of(rendered("three", lang, format), format)
    assert len(results["cycles"]) == 3
    for cycle in results["cycles"]:
        assert_row(text, f" {cycle['number']}", [(r["rate"], r["ci95"][1]) for r in cycle["rates"].values()])
    means = results["summary"]
    assert_row(text, language(lang).say("Mean"), [(m["mean"], m["ci95"][1]) for m in means.values()])
    for name, mean in means.items():
        specific = mean["specific_mean"], mean["specific_total_ci95"][1]
        per_day = mean["specific_mean_per_day"], specific[1] * 24 / 1000
        at_20 = mean["specific_20_mean"], mean["specific_20_total_ci95"][1]
        assert_row(text, rf"{name} ?\D+3/3", [specific, per_day, at_20])
    assert cases.HASH in text.replace(" ", "")
    assert not re.search(r"\d[.] ?\d+ ±" if lang == "el" else r"\d,\d+ ±", text)


def test_the_worked_calculation_can_be_repeated_by_hand():
    sources = [block.source for block in document("three").blocks if isinstance(block, Equation)]
    slope, specific, at_20 = ([float(n) for n in re.findall(r"\d+\.?\d*", source)] for source in sources[-3:])
    high, low, end, start, per_hour, rate = slope
    assert (high - low) / (end - start) * per_hour == pytest.approx(rate, rel=1e-3)
    assert specific == pytest.approx([rate, 2.6, rate / 2.6, rate / 2.6 * 0.024], rel=1e-3)
    assert at_20 == pytest.approx([20, rate / 2.6, 1.072, 18, 20, rate / 2.6 * 1.072**2], rel=1e-3)


def test_a_result_is_printed_once():
    captions = [block.caption for block in document("three").blocks if isinstance(block, Table)]
    assert sum(caption.startswith("Mean specific rates") for caption in captions) == 1


def test_the_doses_are_checked():
    # 1.62 g of NH₄Cl in 45 L is 9.43 mg N/L, 10 mg N/L takes 1.72 g, and 5 g of acetate is 3.9 g of COD.
    for expected in ("= 9.4 ", "takes 1.72 g", "6% short", "= 86.7 "):
        assert expected in page_text("three")


def test_the_title_block_comes_from_the_settings():
    details = dict(document("three").details)
    assert details["Course"] == "Wastewater laboratory"
    assert (details["Students"], details["Date"]) == ("Student A, Student B", "6 May 2025")


@pytest.mark.parametrize(
    ("shape", "said", "not_said"),
    [
        (
            "three",
            ["inferred from nitrogen alone", "DNr-1 is 2.", "cycles repeat well"],
            ["net rate", "Probes"],
        ),
        ("missing-slope", ["DNr-3 (cycle 1): ", "repeatability cannot be judged"], ["At 20 °C"]),
        ("no-mlvss", ["Without the MLVSS", "Mean volumetric rates"], ["VSS·h", "Comparison with"]),
        (
            "long",
            ["by date", "typical cycles", "Conclusions"],
            ["Rates of each cycle", "Questions", "net rate"],
        ),
        (
            "fed",
            ["Net nitrate removal", "no dissolved oxygen", "not compared with batch tests"],
            ["Rates of each cycle", "iodegradable COD", "Questions", "Theory", "References"],
        ),
        (
            "at-20",
            ["North works", "5 May 2025", "VARiON"],
            ["At 20 °C", "q_{20}", "θ", "Rates of each cycle"],
        ),
        ("carbon-left", ["second slope, with dosed carbon left"], ["Endogenous denitr", "as expected"]),
        ("no-cycle", ["no aerobic or anoxic phase"], ["±"]),
        ("phases-only", ["oxygen gives the phases", "phases but no rates"], ["±"]),
        (
            "ammonium-only",
            ["Ammonium uptake", "Nitrate was not logged", "Take AUR", "whether the sludge was aerated"],
            ["heterotrophic", "Aerobic phase", "intermittent", "pools of carbon"],
        ),
        ("anoxic-only", ["Take DNr-1"], ["autotrophic"]),
        ("hand-samples", ["Too few points", "Sample more often"], ["raised no warning"]),
        ("nitrite", ["NO₃-N + 0.6 NO₂-N", "aeration signal gives", "nitrite alone"], ["by hand:"]),
        ("set-by-hand", ["2 (excluded)", "† Set by hand", "Excluded: cycle 2"], ["Nothing was set"]),
    ],
)
def test_each_shape_of_result_says_what_it_has_and_no_more(shape, said, not_said):
    text = page_text(shape)
    assert [words for words in said if words not in text] == []
    assert [words for words in not_said if words in text] == []
    assert not re.search(r"\b(nan|inf)\b|'None|\w None", text)


def test_a_long_log_draws_a_handful_of_figures():
    assert pictures("three") == ["record", "cycle-1", "cycle-2", "cycle-3", "literature"]
    kinds = [name.split("-")[0] for name in pictures("long")]
    assert kinds[:6] == ["record", "excerpt", "rates", *["cycle"] * 3] and "cycle" not in kinds[6:]
    assert "cycle-2" not in pictures("set-by-hand")


@pytest.mark.parametrize("format", ["html", "pdf", "docx"])
def test_users_text_reaches_the_report_as_typed(format):
    text = text_of(rendered("markup", "en", format), format).replace(" ", "")
    assert text.count(cases.MARKUP.replace(" ", "")) >= 4  # plant, name, carbon source and file


@pytest.mark.parametrize("shape", cases.SHAPES)
@pytest.mark.parametrize("lang", ["en", "el"])
def test_the_summary_fits_80_columns_without_breaking_a_number(shape, lang):
    def printed(width):
        screen = io.StringIO()
        print_document(
            experiment.summary_document(cases.analysis(shape), language(lang)),
            Console(file=screen, width=width),
        )
        return screen.getvalue()

    narrow = printed(80)
    assert max(map(len, narrow.splitlines())) <= 80 and len(narrow.splitlines()) < 50
    assert re.findall(FIGURE, narrow) == re.findall(FIGURE, printed(300))


def test_the_files_of_a_report(tmp_path):
    analysis = cases.analysis("missing-slope")
    written = write_files(tmp_path, experiment.report_files(analysis, settings(formats=("html", "xlsx"))))
    figures = {
        f"figures/{name}.{kind}" for name in ("record", "cycle-1", "literature") for kind in ("png", "svg")
    }
    names = {path.relative_to(tmp_path).as_posix() for path in written}
    assert names == {"report.html", "report.xlsx", "results.json", "rates.csv", *figures}
    assert (tmp_path / "report.html").read_bytes() == rendered(
        "missing-slope", "en", "html"
    )  # drawn twice, alike
    rates = json.loads((tmp_path / "results.json").read_bytes())["cycles"][0]["rates"]
    rows = list(csv.DictReader(io.StringIO((tmp_path / "rates.csv").read_text(encoding="utf-8"))))
    assert [row["name"] for row in rows] == list(RATES[:4])
    for row in rows:
        assert float(row["rate_mg_l_h"]) == pytest.approx(rates[row["name"]]["rate"])
