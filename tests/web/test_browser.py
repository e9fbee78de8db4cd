"""The page in Chromium, used as a person would use it."""

import json
import re
from pathlib import Path

from playwright.sync_api import expect
from pypdf import PdfReader
from pytest import approx
from typer.testing import CliRunner

from sludgerate.cli import app as command_line
from tests.drawn import NO3, TRUTH
from tests.web.logs import MARKUP, plain_log, unnamed_log


def settle(page):
    page.wait_for_selector("body[data-state=idle]")


def opened(context, path="/", **logs):
    page = context.new_page()
    page.goto(path)
    settle(page)
    if logs:
        upload(page, **logs)
    return page


def upload(page, **logs):
    files = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": log} for name, log in logs.items()]
    page.set_input_files("#files", files)
    expect(page.locator("#experiment-list")).to_contain_text(list(logs)[-1])
    settle(page)


def enter(page, field, text):
    field.fill(text)
    field.press("Enter")
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")
    settle(page)


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def figures(page, rows, cell):
    found = {
        row.get_attribute("data-rate"): row.locator(cell).first.inner_text()
        for row in page.locator(rows).all()
    }
    return {name: float(text.split()[0].replace(",", ".")) for name, text in found.items() if "±" in text}


def means(page):
    return figures(page, "#rates li", "b")


def slopes(page):
    return figures(page, "#cycle-rates tr", "td")


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, end_x):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(end_x, start[1], steps=4)
    page.mouse.up()


def marker(page, name):
    return page.get_by_role("slider", name=name)


def minutes(page, name):
    return float(marker(page, name).get_attribute("aria-valuenow"))


def test_upload_drag_download_and_repeat_on_the_command_line(context):
    page = opened(context, run=plain_log())
    assert means(page) == approx(TRUTH, rel=0.05)
    enter(page, page.get_by_role("textbox", name="MLVSS"), "2.5")
    assert means(page)["DNr-1"] == approx(TRUTH["DNr-1"] / 2.5, rel=0.05)
    page.locator("#literature").scroll_into_view_if_needed()
    page.wait_for_selector("#literature-chart:not(.stale)")
    assert page.locator("#literature-chart").evaluate("image => image.naturalWidth") > 0

    page.mouse.click(*centre(page.locator("#record-chart")))
    expect(page.locator("#cycle")).to_have_value("2")
    settle(page)
    first, second = centre(marker(page, "First corner")), centre(marker(page, "Second corner"))
    drag(page, first, (first[0] + second[0]) / 2)
    settle(page)
    assert minutes(page, "First corner") == approx(180, abs=1.5)
    assert 10 < slopes(page)["DNr-1"] < 17  # a blend of 21 and 6.5
    assert means(page)["DNr-1"] < 0.95 * TRUTH["DNr-1"] / 2.5

    page.get_by_text("Names on the report").click()
    enter(page, page.get_by_label("Students, with"), "First Student")
    report = " ".join(
        " ".join(sheet.extract_text() for sheet in PdfReader(download(page, "PDF")).pages).split()
    )
    assert "First Student" in report
    assert page.inner_text("#cycle-rates [data-rate=DNr-1] td") in report

    download(page, "config.toml")
    Path("raw").mkdir()
    Path("raw/run.csv").write_bytes(plain_log())
    repeated = json.loads(CliRunner().invoke(command_line, ["analyse", "--json"]).stdout)
    assert repeated == json.loads(download(page, "JSON").read_bytes())
    assert repeated["cycles"][1]["rates"]["DNr-1"]["rate"] == approx(slopes(page)["DNr-1"], abs=0.5)


def test_every_edit_by_keyboard(context):
    page = opened(context, run=plain_log())
    automatic = means(page)
    press(page, "Next cycle")
    before = minutes(page, "First corner")
    marker(page, "First corner").press("PageUp")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#by-hand")).to_contain_text("Cycle 2: corners at")
    settle(page)
    assert minutes(page, "First corner") == approx(before + 5.5, abs=0.1)
    expect(marker(page, "First corner")).to_be_focused()
    expect(page.get_by_role("status")).to_contain_text("DNr-1")

    enter(page, page.get_by_role("textbox", name="Cycle ends"), "225")
    assert minutes(page, "Cycle ends") == 225
    page.get_by_label("Denitrification slopes").press("ArrowUp")
    expect(page.locator("#cycle-rates tr")).to_have_count(4)
    page.get_by_label("Leave this cycle out").press("Space")
    expect(page.locator("#rates [data-rate=Nr]")).to_contain_text("Cycles: 2")
    press(page, "Return this cycle to automatic")
    assert means(page) == automatic

    page.get_by_label("From, min").fill("90")
    enter(page, page.get_by_label("To, min"), "98")
    press(page, "Put back: 90.0 to 98.0 min")
    press(page, "Undo")
    expect(page.locator("#by-hand")).to_have_text("Excluded: 90.0 to 98.0 min.")
    press(page, "Return everything to automatic")
    assert means(page) == automatic


def test_zooming_and_marking_a_stretch_with_the_mouse(context):
    page = opened(context, run=plain_log())
    first, second = centre(marker(page, "First corner")), centre(marker(page, "Second corner"))
    drag(page, (first[0] - 30, first[1]), second[0] + 30)
    expect(marker(page, "Cycle ends")).to_be_hidden()
    settle(page)
    press(page, "Mark it on the chart")
    first, second = centre(marker(page, "First corner")), centre(marker(page, "Second corner"))
    drag(page, first, second[0])
    expect(page.locator("#stretches li")).to_have_count(1)
    stretch = map(float, re.findall(r"[\d.]+", page.inner_text("#stretches")))
    assert list(stretch) == approx([52, 76], abs=1.5)
    press(page, "Zoom out")
    expect(marker(page, "Cycle ends")).to_be_visible()


def test_a_dropped_file_that_is_unclear_gets_its_columns_chosen(context):
    page = opened(context)
    dropped = page.evaluate_handle(
        "log => { const d = new DataTransfer(); d.items.add(new File([log], 'run.csv')); return d }",
        unnamed_log(MARKUP).decode(),
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#refusal")).to_contain_text("run.csv: ")
    expect(page.get_by_role("cell", name=MARKUP)).to_be_visible()
    page.get_by_label("Ammonium", exact=True).select_option(label="2: Channel A")
    page.get_by_label("Nitrate", exact=True).select_option(label=f"3: {MARKUP}")
    page.get_by_label("Unit: Nitrate").select_option(label="mg NO3/L")
    page.get_by_label("Unit of elapsed time").select_option(label="minutes")
    press(page, "Read the file this way")
    expect(page.locator("#chooser")).to_be_hidden()
    assert means(page) == approx(TRUTH, rel=0.05)
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_greek_on_a_narrow_screen_with_an_error_and_a_second_tab(context):
    page = opened(context, "/?lang=el", run=plain_log())
    page.set_viewport_size({"width": 390, "height": 800})
    mlvss = page.get_by_role("textbox", name="MLVSS")
    enter(page, mlvss, "2,5")
    expect(page.locator("#rates [data-rate=Nr] b")).to_have_text(re.compile(r"4,\d+ ± 0,\d+"))
    good = means(page)
    enter(page, mlvss, "πολύ")
    expect(page.locator("#error-text")).to_contain_text("πολύ")
    expect(mlvss).to_have_value("2,5")
    assert means(page) == good
    enter(page, mlvss, "5")
    expect(page.locator("#error")).to_be_hidden()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    with context.expect_page() as popup:  # like a duplicated tab, it inherits the first one's storage
        page.evaluate("window.open('/')")
    settle(popup.value)
    expect(popup.value.locator("#places")).to_be_hidden()
    page.get_by_role("link", name="English").click()
    expect(page.get_by_role("heading", name="Mean rates")).to_be_visible()
    assert means(page)["Nr"] == approx(TRUTH["Nr"] / 5, rel=0.05)


def test_plants_are_named_and_compared(context):
    page = opened(context, north=plain_log(), south=plain_log(1))
    press(page, "Compare")
    enter(page, page.get_by_label("MLVSS, g/L: north"), "2")
    expect(page.locator("#not-compared")).to_contain_text("MLVSS")
    page.get_by_label("Plant: north").fill(MARKUP)
    page.get_by_label("Plant: south").fill("South works")
    enter(page, page.get_by_label("MLVSS, g/L: south"), "4")
    result = page.locator("#comparison-result")
    expect(result).to_contain_text("South works")
    expect(result).to_contain_text(MARKUP)
    expect(result).to_contain_text("0.50")  # the same rates per litre, in twice the sludge
    expect(page.locator("img[src=x]")).to_have_count(0)
    assert "South works" in download(page, "Web page").read_text(encoding="utf-8")


def test_slow_work_shows_progress_and_a_lost_server_is_explained(context):
    page = opened(context)
    held = []
    page.route("**/examples/*", lambda route: held.append(route))
    page.get_by_role("button", name="The course exercise").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    held.pop().abort()
    expect(page.locator("#error-text")).to_contain_text("does not answer")
    page.unroute("**/examples/*")
    page.get_by_role("button", name="The course exercise").click()
    expect(page.locator("#rates li")).to_have_count(5)
    expect(page.get_by_role("progressbar")).to_be_hidden()


def test_typing_the_good_value_again_ends_the_error(context):
    page = opened(context, run=plain_log())
    mlvss = page.get_by_role("textbox", name="MLVSS")
    enter(page, mlvss, "2.6")
    enter(page, mlvss, "abc")
    expect(page.locator("#error-text")).to_contain_text("abc")
    enter(page, mlvss, "2.6")
    expect(page.locator("#error")).to_be_hidden()


def test_a_warning_about_a_unit_opens_the_form(context):
    page = opened(context, run=plain_log().replace(NO3.encode(), b"NO3 (mg/L)"))
    press(page, 'Open "Columns and units"')
    expect(page.locator("#chooser")).to_be_focused()
    expect(page.locator("#chooser-title")).to_be_in_viewport()


def test_a_narrow_screen_shows_whole_charts_and_every_field(context):
    def right_edge(locator):
        box = locator.bounding_box()
        return box["x"] + box["width"]

    page = opened(context, first=plain_log(), second=plain_log(1))
    page.set_viewport_size({"width": 375, "height": 800})
    enter(page, page.get_by_role("textbox", name="MLVSS"), "2.5")
    chart = page.locator("#literature-chart")
    assert right_edge(chart) <= 375
    page.get_by_role("checkbox", name="Enlarge the charts").check()
    assert right_edge(chart) > 600
    press(page, "Compare")
    assert max(right_edge(field) for field in page.locator("#members input").all()) <= 375
