"""Using the page in a browser."""

import pytest
from campaign.folder import wait_until
from planner_page.client import PUMPS, evaluated
from playwright.sync_api import expect

import steadyline

expect.set_options(timeout=60_000)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def block(page, task):
    return page.locator(f"[data-task='{task}']")


def station(page, name):
    return page.get_by_role("region", name=f"Station {name}", exact=True)


def is_at(page, task, name):
    expect(station(page, name).locator(f"[data-task='{task}']")).to_be_visible()


def cycle_time_is(page, text):
    expect(page.locator("#cycle-time")).to_have_text(text)


def drop(page, name, content):
    files = page.evaluate_handle(
        """([name, content]) => {
            const files = new DataTransfer();
            files.items.add(new File([typeof content === "string" ? content : new Uint8Array(content)], name));
            return files;
        }""",
        [name, content if isinstance(content, str) else list(content)],
    )
    page.dispatch_event("body", "drop", {"dataTransfer": files})


def open_pumps(page):
    drop(page, "pumps.csv", PUMPS)
    button(page, "Continue").click()
    cycle_time_is(page, "73")


def hold(page, source, target):
    source.hover()
    page.mouse.down()
    box = target.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 3, steps=3)


def is_firefox(page):
    return page.context.browser.browser_type.name == "firefox"


def double_click(target):
    """Playwright's two clicks reach Firefox as two single ones."""
    if is_firefox(target.page):
        target.dispatch_event("pointerdown", {"button": 1})
        target.evaluate("""(target) => {
            for (const [kind, detail] of [["click", 1], ["click", 2], ["dblclick", 2]])
                target.dispatchEvent(new MouseEvent(kind, { detail, bubbles: true, cancelable: true }));
        }""")
    else:
        target.dblclick()


def from_menu(page, menu, item):
    button(page, menu).click()
    button(page, item).click()


def go_to(page, view):
    page.get_by_role("link", name=view, exact=True).click()
    settle(page)


def unfold(page, title):
    page.locator("summary", has_text=title).click()


def cell(page, row, column):
    """Of the grid that is shown, by the row's number and the column's label."""
    settle(page)
    at = page.locator("[role=columnheader]:visible").all_inner_texts().index(column)
    return page.locator(f"[data-line='{row}'] [data-column='{at}']:visible")


def type_into(page, row, column, text):
    # The field lies over the active cell.
    cell(page, row, column).click(force=True)
    page.keyboard.press("Escape")
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    settle(page)


def paste(page, text):
    """Through the browser's own clipboard."""
    page.evaluate(
        """(text) => addEventListener("copy", (event) => {
            event.clipboardData.setData("text/plain", text);
            event.preventDefault();
            event.stopPropagation();
        }, { once: true, capture: true })""",
        text,
    )
    page.keyboard.press("ControlOrMeta+c")
    page.keyboard.press("ControlOrMeta+v")
    settle(page)


def shows_what_evaluate_gives(page, folder):
    """Returns the line that it downloaded for that."""
    settle(page)
    figures, per_piece = evaluated(line := steadyline.read(download(page, "Line", folder)))
    shown = page.locator("#overload" if figures.overload is not None else "#cycle-time").inner_text()
    assert float(shown) == as_rounded_in(shown, per_piece if figures.overload is None else figures.overload)
    assert page.locator("#broken li").count() == len(figures.violations)
    return line


def as_rounded_in(text, value):
    return pytest.approx(value, abs=0.5001 * 10 ** -len(text.partition(".")[2]))


def download(page, name, folder):
    if not button(page, name).is_visible():
        button(page, "Download").click()
    if is_firefox(page):
        # Playwright does not hear of its downloads. The file is empty until it is whole.
        downloads = page.context.browser.downloads
        button(page, name).click()
        wait_until(lambda: any(file.stat().st_size for file in downloads.iterdir() if file.suffix != ".part"))
        wait_until(lambda: not any(downloads.glob("*.part")))
        [file] = downloads.iterdir()
        return file.replace(folder / file.name)
    with page.expect_download() as kept:
        button(page, name).click()
    kept.value.save_as(folder / kept.value.suggested_filename)
    return folder / kept.value.suggested_filename


def typed(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def settle(page):
    """Until every request is answered, and the longer run has replaced the short one."""
    expect(page.locator("body[aria-busy=false][data-rough=false][data-loading='0']")).to_be_attached()


def optimise_for(page, seconds):
    """In Firefox, Playwright's `fill` adds to what a number field holds."""
    page.get_by_label("Seconds", exact=True).press("ControlOrMeta+a")
    page.keyboard.type(str(seconds))
    button(page, "Optimise").click()
