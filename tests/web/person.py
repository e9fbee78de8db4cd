"""What a person does on the page, and reads from it. Nothing here waits for a time to pass."""

from pathlib import Path

from playwright.sync_api import expect


def settle(page):
    """Waits until the page has answered everything, its slow documents included."""
    page.wait_for_selector("body[data-state=idle]:not(:has([aria-busy=true]))")


def opened(context, path="/", **logs):
    page = context.new_page()
    page.goto(path)
    settle(page)
    if logs:
        files = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": log} for name, log in logs.items()]
        page.set_input_files("#files", files)
        expect(page.locator("#experiment-list")).to_contain_text(list(logs)[-1])
        settle(page)
    return page


def drop(page, name, content):
    script = """([name, bytes]) => {
        const dropped = new DataTransfer();
        dropped.items.add(new File([new Uint8Array(bytes)], name));
        return dropped;
    }"""
    page.dispatch_event("main", "drop", {"dataTransfer": page.evaluate_handle(script, [name, list(content)])})


def paste(page, rows):
    """As Excel on Windows puts cells on the clipboard."""
    page.evaluate(
        "text => navigator.clipboard.writeText(text)", "".join("\t".join(row) + "\r\n" for row in rows)
    )
    page.keyboard.press("ControlOrMeta+V")
    settle(page)


def field(page, label):
    return page.get_by_role("textbox", name=label, exact=True)


def enter(page, label, text):
    field(page, label).fill(text)
    field(page, label).press("Enter")
    settle(page)


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).press("Enter")
    settle(page)


def point(page, target, cell):
    press(page, target)
    page.locator(f"[data-cell={cell}]").click()
    settle(page)


def unfold(page, title):
    page.locator("summary:visible", has_text=title).press("Enter")


def download(page, name, menu=True):
    if menu:
        unfold(page, "Download")
    with page.expect_download() as started:
        press(page, name)
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def _figures(page, rows, cell):
    script = "(rows, cell) => rows.map((row) => [row.dataset.rate, row.querySelector(cell).textContent])"
    found = page.eval_on_selector_all(rows, script, cell)
    return {name: float(text.split()[0].replace(",", ".")) for name, text in found if "±" in text}


def means(page):
    return _figures(page, "#rates li", "b")


def slopes(page):
    return _figures(page, "#cycle-rates tr", "td")


def centre(locator):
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
