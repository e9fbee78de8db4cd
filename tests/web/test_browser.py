"""The page in Chromium, used as a person would use it."""

import io
import re
from zipfile import ZipFile

from openpyxl import load_workbook
from playwright.sync_api import expect
from pypdf import PdfReader
from pytest import approx

from tests.drawn import NO3, TIME, TRUTH, three_cycles
from tests.web.logs import (
    HEADERS,
    LITERATURE,
    MARKUP,
    csv,
    falling,
    hand_samples,
    plain_log,
    unnamed_log,
    workbook,
)
from tests.web.person import (
    centre,
    download,
    drag,
    drop,
    enter,
    field,
    marker,
    means,
    minutes,
    opened,
    paste,
    point,
    press,
    settle,
    slopes,
    unfold,
)

MLVSS, STUDENTS = "MLVSS, g/L", "Students, with commas between them"


def test_a_student_corrects_a_fit_saves_and_hands_in_the_next_day(context):
    page = opened(context, run=plain_log())
    assert means(page) == approx(TRUTH, rel=0.05)
    for part in (page.locator("#cycle-chart"), page.locator("#rates"), field(page, STUDENTS)):
        expect(part).to_be_in_viewport(ratio=1)
    expect(page.locator("#report-downloads summary")).to_be_in_viewport(ratio=1)
    enter(page, MLVSS, "2.5")
    enter(page, STUDENTS, "First Student")
    page.mouse.click(*centre(page.locator("#record-chart")))
    expect(page.locator("#cycle")).to_have_value("2")
    settle(page)
    first, second = centre(marker(page, "First corner")), centre(marker(page, "Second corner"))
    drag(page, first, (first[0] + second[0]) / 2)
    settle(page)
    assert minutes(page, "First corner") == approx(180, abs=1.5)
    assert 10 < slopes(page)["DNr-1"] < 17  # a blend of 21 and 6.5
    corrected = means(page), slopes(page)

    with page.expect_event("dialog") as asked:
        page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    saved = download(page, "Save", menu=False)
    with page.expect_event("close"):  # without a question
        page.on("dialog", lambda dialog: dialog.dismiss())
        page.close(run_before_unload=True)

    page = opened(context)
    drop(page, saved.name, saved.read_bytes())
    expect(field(page, MLVSS)).to_have_value("2.5")
    press(page, "Next cycle")
    assert (means(page), slopes(page)) == corrected
    slope = page.inner_text("#cycle-rates [data-rate=DNr-1] td")
    press(page, "Report", "tab")
    expect(page.locator("#preview")).to_contain_text("First Student")
    report = " ".join(
        " ".join(sheet.extract_text() for sheet in PdfReader(download(page, "PDF")).pages).split()
    )
    assert "First Student" in report
    assert slope in report


def test_a_chemist_goes_from_pasted_values_to_an_anoxic_volume(context):
    page, rows = opened(context), hand_samples()
    paste(page, [*rows[:-1], [rows[-1][0], "8,9"]])  # the last value is a slip for 8,47
    press(page, "Data", "tab")
    enter(page, f"Row {len(rows)}, column 2", rows[-1][1])
    assert page.eval_on_selector("#typed-chart", "chart => chart.data[0].y.at(-1)") == 8.47
    assert means(page) == approx({"DNr-1": 6}, rel=0.03)
    enter(page, MLVSS, "2000 mg/L")
    enter(page, "Temperature, °C", "20")

    press(page, "Size a tank")
    expect(page.locator("#not-sized")).to_contain_text("Influent flow")
    press(page, "Fill in an invented example plant")
    field(page, "Design temperature, °C").fill("20")
    field(page, "Specific nitrification rate, g N/(g VSS·d)").fill("0,09")
    enter(page, "Temperature of the typed rates, °C", "20")

    # V = Q ΔN / (q (1 − DO) X). ΔN is the example's TKN less both targets and what new sludge takes.
    volume = 10_000 * (48 - 2 - 10 - 0.042 * 240) / (6 / 2 * 0.024 * 0.9 * 2800)
    row = page.locator("#sizing-result tr", has_text="Required anoxic volume").first
    assert float(row.locator("td.number").first.inner_text()) == approx(volume, rel=0.03)
    assert "Required anoxic volume" in download(page, "Web page").read_text(encoding="utf-8")


def test_an_instructor_makes_the_logs_of_a_class_and_checks_one_against_the_key(context):
    page = opened(context)
    press(page, "Practice logs")
    page.get_by_label("Number of students").fill("0")
    press(page, "Only the key")
    expect(page.get_by_label("Number of students")).to_have_accessible_description(re.compile("1–200"))
    page.get_by_label("Number of students").fill("2")
    logs = ZipFile(download(page, "Only the logs, to hand out", menu=False))
    assert logs.namelist() == ["simulated-student-01.xlsx", "simulated-student-02.xlsx"]
    everything = ZipFile(download(page, "Download logs and key", menu=False))
    sheet = load_workbook(io.BytesIO(everything.read("answer-key.xlsx"))).worksheets[0]
    rows = [row for row in sheet.values if any(row)]
    header = next(row for row in rows if "Rate" in row)
    name, specific = header.index("Rate"), header.index("mg N/(g VSS·h)")
    key = {row[name]: row[specific] for row in rows if row[0] == "simulated-student-02"}

    drop(page, "mine.xlsx", logs.read("simulated-student-02.xlsx"))
    expect(page.locator("#rates")).to_contain_text("mg N/(g VSS·h)")  # the title of the sheet has the MLVSS
    assert means(page)["Nr"] == approx(key["Nr"], rel=0.1)
    press(page, "Practice logs")
    press(page, "Analyse them here")
    expect(page.locator("#experiment-list button")).to_have_count(3)


def test_values_are_typed_from_paper(context):
    page = opened(context)
    press(page, "Type values")
    for time, value in hand_samples()[1:9]:
        for text in (time, "", value):
            page.keyboard.type(text)
            page.keyboard.press("Tab")
    settle(page)
    assert means(page) == approx({"DNr-1": 6}, rel=0.05)
    expect(field(page, "Row 10, column 1")).to_be_focused()
    press(page, "Fit", "tab")
    unfold(page, "Add a cycle")
    press(page, "Add this cycle")
    expect(page.locator("#new-cycle")).to_contain_text("needs a start and an end")


def test_every_edit_by_keyboard(context):
    page = opened(context, run=plain_log())
    automatic = means(page)
    press(page, "Next cycle")
    before = minutes(page, "First corner")
    marker(page, "First corner").press("PageUp")
    expect(page.locator("#by-hand")).to_contain_text("Cycle 2: corners at")
    settle(page)
    assert minutes(page, "First corner") == approx(before + 5, abs=0.1)
    expect(marker(page, "First corner")).to_be_focused()

    unfold(page, "Times of the markers")
    enter(page, "Cycle ends", "soon")
    expect(field(page, "Cycle ends")).to_have_accessible_description(re.compile('"soon" is not a time'))
    enter(page, "Cycle ends", "225")
    assert minutes(page, "Cycle ends") == 225
    page.get_by_label("Anoxic slopes").press("ArrowUp")
    expect(page.locator("#cycle-rates tr")).to_have_count(4)
    page.get_by_label("Leave this cycle out").press("Space")
    expect(page.locator("#rates [data-rate=Nr]")).to_contain_text("n = 2")
    press(page, "Return this cycle to automatic")
    assert means(page) == automatic

    unfold(page, "Leave out a stretch")
    field(page, "From, min").fill("90")
    enter(page, "To, min", "98")
    press(page, "Put back: 90.0 to 98.0 min")
    press(page, "Undo: putting back a stretch")
    expect(page.locator("#by-hand")).to_have_text("Excluded: 90.0 to 98.0 min.")
    press(page, "Return everything to automatic")
    assert means(page) == automatic


def test_zooming_and_marking_a_stretch_with_the_mouse(context):
    page = opened(context, run=plain_log())
    first, second = centre(marker(page, "First corner")), centre(marker(page, "Second corner"))
    drag(page, (first[0] - 30, first[1]), second[0] + 30)
    expect(marker(page, "Cycle ends")).to_be_hidden()
    settle(page)
    unfold(page, "Leave out a stretch")
    press(page, "Mark it on the chart")
    first, second = centre(marker(page, "First corner")), centre(marker(page, "Second corner"))
    drag(page, first, second[0])
    expect(page.locator("#stretches li")).to_have_count(1)
    stretch = map(float, re.findall(r"[\d.]+", page.inner_text("#stretches")))
    assert list(stretch) == approx([52, 76], abs=1.5)
    press(page, "Zoom out")
    expect(marker(page, "Cycle ends")).to_be_visible()


def test_the_click_after_typing_counts_and_undo_shows_what_it_changes(context):
    page = opened(context, run=plain_log())
    for text, title in (
        ("2.5", "The sludge"),
        ("much", "Doses and feed"),
    ):  # the refusal moves the folds down
        field(page, MLVSS).fill(text)
        page.mouse.move(*centre(page.locator("summary", has_text=title)))
        with page.expect_response("**/view?*"):
            page.mouse.down()
        page.mouse.up()
        expect(page.locator("details[open]", has_text=title)).to_be_visible()
        settle(page)
        unfold(page, title)
    expect(field(page, MLVSS)).to_have_value("much")
    expect(field(page, MLVSS)).to_have_accessible_description(
        re.compile('^"much" is not .* Still in use: 2.5')
    )
    field(page, MLVSS).press("Escape")
    expect(field(page, MLVSS)).to_have_value("2.5")

    unfold(page, "Electrodes and laboratory samples")
    field(page, "Time 1").focus()
    paste(page, [["10", "", "3.6"], ["38", "", "8.6"]])
    calibrated = means(page)
    assert calibrated["Nr"] < 0.95 * TRUTH["Nr"] / 2.5
    unfold(page, "Electrodes and laboratory samples")
    page.keyboard.press("ControlOrMeta+Z")
    expect(page.locator("#done")).to_have_text('Undone: changing "Laboratory samples"')
    expect(field(page, "Time 1")).to_be_in_viewport()
    expect(field(page, "Time 1")).to_be_empty()
    page.keyboard.press("ControlOrMeta+Y")
    settle(page)
    assert means(page) == calibrated


def test_a_dropped_file_that_is_unclear_is_read_by_pointing_and_an_empty_one_is_not(context):
    page = opened(context, empty=b"")
    expect(page.locator("#refusal")).to_contain_text("empty.csv: ")
    expect(page.locator("#chooser")).to_be_hidden()
    drop(page, "run.csv", unnamed_log(MARKUP))
    expect(page.get_by_role("gridcell", name=MARKUP)).to_be_visible()
    point(page, "Time, down", "A1")
    expect(page.get_by_label("Format: Time, down")).to_be_focused()
    expect(page.get_by_label("Format: Time, down")).to_have_value("min")
    point(page, "Ammonium", "A3")
    expect(page.locator("#pointing-note")).to_contain_text("Cell A3 is among the times.")
    page.locator("[data-cell=B3]").click()
    settle(page)
    point(page, "Nitrate", "C1")
    page.get_by_label("Unit: Nitrate").select_option(label="mg NO3/L")
    expect(page.get_by_role("columnheader", name="Nitrate")).to_contain_text("C")
    press(page, "Fit", "tab")
    expect(page.locator("#cycle-chart")).to_be_visible()
    assert means(page) == approx(TRUTH, rel=0.05)
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_a_warning_leads_to_its_column_and_corrections_go_only_when_asked(context):
    page = opened(context, run=csv(three_cycles().rename(columns={NO3: "NO3 (mg/L)"})))
    page.get_by_label("Leave this cycle out").check()
    page.locator("#warning-count").click()
    press(page, 'Open "Columns and units"')
    expect(page.locator("th.at-fault")).to_have_text("BNitrate")
    page.once("dialog", lambda question: question.dismiss())
    page.get_by_label("Unit: Nitrate").select_option(label="mg NO3/L")
    settle(page)
    expect(page.get_by_label("Unit: Nitrate")).to_have_value("")
    assert means(page)["Nr"] == approx(TRUTH["Nr"], rel=0.05)
    page.once("dialog", lambda question: question.accept())
    page.get_by_label("Unit: Nitrate").select_option(label="mg NO3/L")
    settle(page)
    assert means(page)["Nr"] == approx(TRUTH["Nr"] * 14.007 / 62.004, rel=0.05)


def test_one_choice_for_the_whole_file_mends_a_time_without_a_unit(context):
    page = opened(context, run=csv(three_cycles().rename(columns={TIME: "Time"})))
    expect(page.get_by_label("Unit of elapsed time")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Unit of elapsed time").select_option(label="minutes")
    press(page, "Read the file this way")
    assert means(page) == approx(TRUTH, rel=0.05)


def test_the_keyboard_reaches_and_points_at_any_row_of_a_long_log(context):
    page = opened(context, run=plain_log())
    press(page, "Data", "tab")
    press(page, "Block ends")
    for key, cell in (("Control+End", "A350"), ("ArrowRight", "B350"), ("PageUp", "B335")):
        page.keyboard.press(key)
        expect(page.locator(f"[data-cell={cell}]")).to_be_focused()
    enter(page, "Go to cell", "b201")
    page.keyboard.press("ArrowUp")
    expect(page.locator("[data-cell=B200]")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("[data-target=time]")).to_contain_text("A2:A200")
    expect(page.get_by_role("button", name="Block ends", exact=True)).to_be_focused()
    page.keyboard.press("ControlOrMeta+Z")
    expect(page.locator("[data-target=time] span")).to_have_text("A2:A")


def test_a_missed_experiment_and_its_mlvss_are_pointed_at_on_another_sheet(context):
    page = opened(context)
    sheets = {"One": [[TIME, NO3], *falling(6)], "Two": [["liete", 3000], [], HEADERS, *falling(12)]}
    drop(page, "run.xlsx", workbook(sheets))
    press(page, "Data", "tab")
    page.get_by_label("Sheet", exact=True).select_option(label="Two")
    settle(page)
    point(page, "Another experiment", "A4")
    expect(page.locator("#experiment-list [aria-current=true]")).to_have_text("run (2)")
    point(page, "MLVSS cell", "B1")
    expect(page.get_by_label("Unit: MLVSS cell")).to_have_value("mg/L")
    expect(page.locator("#experiment-mlvss-note")).to_have_text("From cell B1")
    assert means(page)["DNr-1"] == approx(12 / 3, rel=0.03)
    press(page, "Remove: MLVSS cell")
    assert means(page)["DNr-1"] == approx(12, rel=0.03)


def test_plants_are_named_and_compared_and_no_verdict_is_stale(context):
    page = opened(context, north=plain_log(), south=plain_log(1))
    result = page.locator("#comparison-result")
    press(page, "Compare")
    expect(result.locator("article > :is(p, ul)").first).to_contain_text("No MLVSS is known")
    field(page, "Plant: north").fill(MARKUP)
    expect(result).to_be_empty()
    field(page, "Plant: south").fill("South works")
    field(page, "MLVSS, g/L: north").focus()
    paste(page, [["MLVSS"], ["2"], ["4"]])
    expect(field(page, "MLVSS, g/L: south")).to_have_value("4")
    expect(result).to_contain_text("South works")
    expect(result).to_contain_text(MARKUP)
    expect(result).to_contain_text("0.50")  # the same rates per litre, in twice the sludge
    expect(page.locator("img[src=x]")).to_have_count(0)
    enter(page, "MLVSS, g/L: south", "4000")
    expect(page.locator("#members")).to_contain_text("4000 g/L is not a possible")
    expect(result).to_be_empty()
    press(page, "Experiments")
    field(page, MLVSS).focus()
    paste(page, [["3"], ["5"]])
    expect(field(page, "MLVSS, g/L: south")).to_have_value("5")


def test_settings_are_copied_to_all_and_saved_work_returns_in_its_language(context):
    log = "\n".join(map(";".join, hand_samples())).encode()
    page = opened(context, "/?lang=el", first=log, second=log + b"\n")
    unfold(page, "Δόσεις και τροφοδοσία")
    page.fill("#experiment-volume_l", "45")
    press(page, "Εφαρμογή σε όλα τα πειράματα")
    page.set_input_files(
        "[data-key=literature] input", {"name": "a.csv", "mimeType": "", "buffer": LITERATURE}
    )
    page.fill("#experiment-mlvss", "2,5")
    with page.expect_download() as saved:
        page.keyboard.press("ControlOrMeta+S")

    page = opened(context, "/?lang=en")
    drop(page, "sludgerate.zip", saved.value.path().read_bytes())
    expect(page.locator("#experiment-mlvss")).to_have_value("2,5")
    expect(page.locator("[data-key=literature] output")).to_have_text("a.csv")
    press(page, "second")
    expect(page.locator("#experiment-volume_l")).to_have_value("45")


def test_greek_on_a_narrow_screen_with_help_and_a_second_tab(context):
    page = opened(context, "/?lang=el", run=plain_log())
    enter(page, MLVSS, "2,5")
    expect(page.locator("#rates [data-rate=Nr] b")).to_have_text(re.compile(r"4,\d+ ± 0,\d+"))
    for width in (1366, 390):
        page.set_viewport_size({"width": width, "height": 657})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    with context.expect_page() as popup:
        page.get_by_role("link", name="Βοήθεια").click()
    expect(popup.value.get_by_role("heading", name="Οι ρυθμοί")).to_be_visible()
    with context.expect_page() as popup:  # like a duplicated tab, it inherits the first one's storage
        page.evaluate("window.open('/')")
    settle(popup.value)
    expect(popup.value.locator("#places")).to_be_hidden()
    page.get_by_role("link", name="English").click()
    expect(field(page, MLVSS)).to_have_value("2.5")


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


def test_a_plants_log_opens_on_its_activity_and_the_period_drives_it(context):
    page = opened(context)
    page.get_by_role("button", name="A plant's own log").click()
    activity = page.locator("#activity")
    expect(activity).to_contain_text("Alarm (15 Mar 2026)")
    enter(page, "First day", "9/3/2026")
    enter(page, "Last day", "14/3/2026")
    expect(activity).to_contain_text("9–14 Mar")
    expect(activity).not_to_contain_text("Alarm")

    press(page, "Fit", "tab")
    expect(page.locator("#cycle option").last).to_contain_text("14 Mar")
    unfold(page, "Leave out a stretch")
    page.locator("#stretch [name=start]").fill("10/3/2026 08:00")
    page.locator("#stretch [name=end]").fill("10/3/2026")
    press(page, "Leave out")
    expect(page.locator("#stretches")).to_contain_text("10 Mar 2026 08:00 to 11 Mar 2026 00:00")
    page.locator("#exclude-cycle").check()
    expect(page.locator("#by-hand")).to_contain_text(f"cycle {page.locator('#cycle').input_value()}")
