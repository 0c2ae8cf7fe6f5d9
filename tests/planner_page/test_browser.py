"""The page in Chromium and Firefox."""

import re
import threading

from cli.commands import ROOT, run
from planner_page.browsing import (
    block,
    button,
    cycle_time_is,
    download,
    drop,
    from_menu,
    hold,
    is_at,
    open_pumps,
    optimise_for,
    station,
)
from planner_page.client import LARGE, PUMPS
from playwright.sync_api import expect

import steadyline
from steadyline.formulations import registry
from steadyline.planner_page.editor import Editor
from steadyline.planner_page.server import Server

MARKUP = "<img src=x onerror=window.hacked=1>"


def test_the_page_opens_and_says_so_while_the_solvers_compile(browser, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(registry, "load", lambda _: compiled.wait())
    with Server(Editor(), 0) as server, browser.new_page() as page:
        threading.Thread(target=server.run, args=(None,), daemon=True).start()
        try:
            page.goto(server.address)
            expect(page.get_by_text("compiles the solvers")).to_be_visible()
            expect(button(page, "Take the example")).to_be_hidden()
        finally:
            compiled.set()
        expect(button(page, "Take the example")).to_be_visible()
        expect(page.get_by_text("compiles the solvers")).to_be_hidden()


def test_the_whole_way(page, tmp_path):
    drop(page, "pumps.csv", PUMPS)
    expect(page.get_by_label("What Predecessors holds")).to_have_value("predecessors")
    button(page, "Continue").click()
    cycle_time_is(page, "73")
    expect(station(page, 2)).to_contain_text("Bottleneck")
    expect(block(page, 70)).to_have_text("70 Wire the motor")

    hold(page, block(page, 70), station(page, 3))
    expect(station(page, 3)).to_contain_text("✓ allowed")
    expect(station(page, 1)).to_contain_text("✕ precedence")
    page.mouse.up()
    is_at(page, 70, 3)
    cycle_time_is(page, "63")
    expect(page.get_by_role("row", name="Per piece")).to_have_text("Per piece6373")

    hold(page, block(page, 90), station(page, 1))
    page.mouse.up()
    is_at(page, 90, 1)
    broken = page.get_by_label("Broken rules")
    expect(broken).to_contain_text("Precedence: task 90 is at station 1, before its predecessor 80 at 3")
    expect(block(page, 90)).to_contain_text("⚠")
    button(page, "↶ Undo").click()
    is_at(page, 90, 3)
    expect(broken).to_be_hidden()

    block(page, 40).click()
    page.keyboard.press("Shift+ArrowRight")
    is_at(page, 40, 2)
    page.keyboard.press("p")
    expect(button(page, "Pinned")).to_be_visible()
    button(page, "Add a station after 3").click()
    button(page, "Optimise").click()
    expect(page.get_by_label("Tasks that moved")).to_contain_text("3 → 4 90 Label and pack")
    is_at(page, 40, 2)
    optimum = page.locator("#cycle-time").inner_text()
    assert float(optimum) < 63

    page.reload()
    cycle_time_is(page, optimum)
    line, solution, workbook = (download(page, name, tmp_path) for name in ("Line", "Solution", "Workbook"))
    assert (line.name, solution.name, workbook.name) == ("pumps-line.yaml", "pumps-solution.json", "pumps-plan.xlsx")
    run("verify", line, solution)

    from_menu(page, "File", "Close, and list recent lines")
    button(page, "Choose a file…").click()
    with page.expect_file_chooser() as chooser:
        button(page, "Upload…").click()
    chooser.value.set_files(line)
    cycle_time_is(page, optimum)
    is_at(page, 90, 4)
    expect(block(page, 40)).to_have_accessible_name("40 Fit the seal, 11.5 s, pinned")


def test_the_walkthrough(page):
    text = (ROOT / "docs" / "walkthrough.md").read_text(encoding="utf-8")
    before, after = re.findall(r"The line (?:now )?takes ([\d.]+) s", text)
    drop(page, "pumps.csv", re.search(r"```csv\n(.*?)```", text, re.DOTALL)[1])
    button(page, "Continue").click()
    for model, pieces in {"Basic": "300", "Plus": "200", "Pro": "100"}.items():
        page.get_by_label(f"Demand of {model}").fill(pieces)
        page.keyboard.press("Enter")
    cycle_time_is(page, before)
    expect(station(page, 2)).to_contain_text("Bottleneck")
    block(page, 70).press("Shift+ArrowRight")
    cycle_time_is(page, after)


def test_a_search_shows_its_progress_outlives_a_reload_and_is_stopped(page, client, tmp_path):
    drop(page, "large.yaml", LARGE.read_text())
    expect(page.get_by_text("Finding a first plan…")).to_be_visible()
    client.post("stop")
    optimise_for(page, 3600)
    expect(page.locator("#progress")).to_contain_text("Best so far")
    page.reload()
    button(page, "■ Stop").click()
    expect(page.locator("#outcome")).to_contain_text("Stopped.")
    run("verify", LARGE, download(page, "Solution", tmp_path))


def test_a_plan_of_the_trade_off_is_one_click_away(page, tmp_path):
    open_pumps(page)
    optimise_for(page, 20)
    plans = page.locator("#trade-off button")
    expect(plans.last).to_have_attribute("aria-pressed", "true", timeout=60_000)
    (unmoved := plans.filter(has_text="0 moves")).dblclick()
    expect(unmoved).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#outcome")).to_contain_text("0 tasks moved")
    saved = steadyline.read(download(page, "Line", tmp_path))
    per_piece = steadyline.evaluate(saved, steadyline.Plan.of_today(saved)).cycle_time / 2
    expect(unmoved).to_contain_text(f"{per_piece:.4g}")
    button(page, "↶ Undo").click()
    expect(plans.last).to_have_attribute("aria-pressed", "true")


def test_places_buffers_fields_and_the_launch_order(page):
    open_pumps(page)
    button(page, "Add a buffer after station 1").click()
    cycle_time_is(page, "65.5")
    button(page, "Add a parallel place at station 2").click()
    cycle_time_is(page, "61.5")
    page.get_by_label("Takt", exact=True).fill("60")
    page.keyboard.press("Enter")
    expect(page.get_by_text("✕ The takt is missed")).to_be_visible()
    page.get_by_label("Demand of Basic").fill("3")
    page.keyboard.press("Enter")
    expect(page.get_by_text("✓ The takt is kept")).to_be_visible()
    launches = page.locator(".launch")
    hold(page, launches.filter(has_text="Plus"), launches.first)
    page.mouse.up()
    expect(launches).to_have_text(["Plus", "Basic", "Basic", "Basic"])
    launches.first.press("Shift+ArrowRight")
    expect(launches).to_have_text(["Basic", "Plus", "Basic", "Basic"])
    page.keyboard.press("Control+z")
    expect(launches).to_have_text(["Plus", "Basic", "Basic", "Basic"])
    page.get_by_label("Show").select_option("Plus")
    expect(block(page, 20)).to_have_accessible_name("20 Press the bearings, 26 s")
    page.get_by_label("cv", exact=True).fill("lots")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("The cv must be a number")
    expect(page.get_by_label("cv", exact=True)).to_have_value("")


def test_the_example_runs_and_blocking_can_be_seen(page):
    button(page, "Take the example").click()
    button(page, "▶ Watch it run").click()
    expect(page.locator(".piece.is-blocked").first).to_be_visible()
    button(page, "■ Stop watching").click()
    expect(page.locator(".piece")).to_have_count(0)


def test_a_bad_upload_says_why_and_loses_nothing(page):
    open_pumps(page)
    drop(page, "typo.csv", PUMPS.replace("24,35", "24,3o5"))
    expect(page.get_by_role("alert")).to_contain_text("typo.csv: row 7")
    expect(page.get_by_role("alert")).to_contain_text("'3o5'")
    button(page, "Close").click()
    cycle_time_is(page, "73")


def test_an_ambiguous_column_is_settled_with_a_click(page):
    drop(page, "odd.csv", "Task,Alpha,Beta,Station\na,5,700,1\nb,7,900,2\n")
    button(page, "Read Alpha as time").click()
    cycle_time_is(page, "7")
    page.get_by_label("What Beta holds").select_option("time")
    button(page, "Continue").click()
    expect(page.locator(".launch")).to_have_text(["Alpha", "Beta"])


def test_names_stay_text(page):
    table = f"Task,Description,Time {MARKUP},Time B,Predecessors,Station,Machine,Category\n"
    table += f"{MARKUP},{MARKUP},5,6,,{MARKUP},{MARKUP},{MARKUP}\nb,,7,8,{MARKUP},end,saw,waste\n"
    drop(page, f"{MARKUP}.csv", table)
    expect(page.get_by_role("dialog")).to_contain_text(MARKUP)
    button(page, "Continue").click()
    expect(block(page, MARKUP)).to_have_text(f"{MARKUP} {MARKUP}")
    hold(page, block(page, "b"), station(page, MARKUP))
    expect(page.locator("#ghost")).to_contain_text(f"Allowed at {MARKUP}")
    page.mouse.up()
    block(page, MARKUP).press("Shift+ArrowRight")
    expect(page.get_by_label("Broken rules")).to_contain_text(f"its predecessor {MARKUP}")
    button(page, "Optimise").click()
    expect(page.get_by_label("Tasks that moved")).to_contain_text(MARKUP)
    assert page.evaluate("[window.hacked, document.querySelectorAll('img:not([src=\"icon.svg\"])').length]") == [
        None,
        0,
    ]
