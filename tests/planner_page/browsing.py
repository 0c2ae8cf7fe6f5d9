"""Using the page in a browser."""

from campaign.folder import wait_until
from planner_page.client import PUMPS
from playwright.sync_api import expect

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


def drop(page, name, text):
    files = page.evaluate_handle(
        "([name, text]) => { const files = new DataTransfer(); files.items.add(new File([text], name)); return files }",
        [name, text],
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


def download(page, name, folder):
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
    expect(page.locator("body[aria-busy=false][data-rough=false]")).to_be_attached()


def optimise_for(page, seconds):
    """In Firefox, Playwright's `fill` adds to what a number field holds."""
    page.get_by_label("Seconds").press("ControlOrMeta+a")
    page.keyboard.type(str(seconds))
    button(page, "Optimise").click()
