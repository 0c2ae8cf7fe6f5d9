"""The page under decimals, double clicks, second thoughts and a second tab."""

import random

from openpyxl import load_workbook
from planner_page.browsing import (
    block,
    button,
    cycle_time_is,
    double_click,
    download,
    drop,
    from_menu,
    is_at,
    open_pumps,
    optimise_for,
    settle,
    shows_what_evaluate_gives,
    station,
    typed,
)
from planner_page.client import LARGE, PUMPS
from playwright.sync_api import expect

THREE = "Task,Time A,Time B,Time C,Station\na,10,20,30,1\nb,30,20,10,2\nc,15,15,15,2\n"


def opened(page, name, text):
    drop(page, name, text)
    button(page, "Continue").click()


def test_three_columns_of_times_are_three_models(page):
    drop(page, "times.csv", "Task,TA,TB,TC,Station\na,10,20,60,1\n")
    button(page, "Read each as the time of a model").click()
    cycle_time_is(page, "30")


def test_a_demand_in_shares_stays_as_typed_and_an_order_made_by_hand_is_kept(page):
    opened(page, "three.csv", THREE)
    launches = page.locator(".launch")
    launches.first.press("Shift+ArrowRight")
    expect(launches).to_have_text(list("BAC"))
    shares = {"A": "0.5", "B": "0,3", "C": "0.2"}
    for model, share in shares.items():
        typed(page, f"Demand of {model}", share)
    expect(launches).to_have_text(list("BAACBABAAC"))
    for model, share in shares.items():
        expect(page.get_by_label(f"Demand of {model}")).to_have_value(share.replace(",", "."))
    for model in shares:
        typed(page, f"Demand of {model}", "7")
    expect(launches).to_have_text(list("BAC"))
    double_click(button(page, "One part set more"))
    expect(launches).to_have_text(list("BACBACBAC"))


def test_another_reading_asks_before_it_drops_edits(page):
    open_pumps(page)
    block(page, 70).press("Shift+ArrowRight")
    cycle_time_is(page, "63")
    from_menu(page, "File", "How it was read")
    page.keyboard.press("Control+z")

    asked = []
    page.once("dialog", lambda question: (asked.append(question.message), question.dismiss()))
    page.get_by_label("What Plus (s) holds").select_option("")
    expect(page.get_by_label("What Plus (s) holds")).to_have_value("time")
    assert "without your 1 edit" in asked[0]
    settle(page)
    cycle_time_is(page, "63")
    page.once("dialog", lambda question: question.accept())
    page.get_by_label("What Plus (s) holds").select_option("")
    cycle_time_is(page, "54")


def test_a_wrong_role_stays_in_view_and_any_column_can_be_left_unread(page):
    drop(page, "pumps.csv", PUMPS)
    role = page.get_by_label("What Description holds")
    role.select_option("predecessors")
    expect(page.get_by_role("alert")).to_contain_text("unknown task 'Load the casing'")
    expect(role).to_have_value("predecessors")
    role.select_option("")
    expect(page.get_by_role("heading", name="How pumps.csv was read")).to_be_visible()
    expect(block(page, 70)).to_have_text("70")
    role.select_option("automatic")
    expect(role).to_have_value("description")
    cycle_time_is(page, "73")


def test_a_tab_that_is_out_of_date_changes_and_downloads_nothing(page, client):
    open_pumps(page)
    client.edit("remove", station="1")
    button(page, "Add a parallel place at station 2").click()
    expect(page.get_by_role("alert")).to_contain_text("changed in another tab")
    expect(station(page, 1)).to_have_count(0)
    assert client.edit("takt", text="99")["now"]["places"] == 2

    with page.expect_response("**/api/download/yaml") as answer:
        from_menu(page, "Download", "Line")
    expect(page.get_by_label("Takt", exact=True)).to_have_value("99")
    assert answer.value.status == 409

    other = page.context.new_page()
    other.goto(client.address)
    button(other, "Remove station 3").click()
    is_at(page, 90, 2)


def test_a_missed_takt_does_not_look_like_the_cycle_time(page):
    drop(page, "line.yaml", "models: [A, B, C]\nstation_times: {A: [223], B: [223], C: [224]}")
    cycle_time_is(page, "223.33")
    typed(page, "Takt", "223.33")
    cycle_time_is(page, "223.333")
    expect(page.get_by_text("✕ The takt is missed by 0.00333")).to_be_visible()
    typed(page, "Takt", "50%")
    expect(page.get_by_role("alert")).to_contain_text("The takt must be a number")
    drop(page, "line.yaml", "models: [A, B, C]\ntakt: 0.7\nstation_times: {A: [0.7], B: [0.7], C: [0.7]}")
    expect(page.get_by_text("✓ The takt is kept")).to_be_visible()


def test_the_example_loads_once_and_gains_from_more_stations(page):
    double_click(button(page, "Take the example"))
    before = float(page.locator("#cycle-time").inner_text())
    settle(page)
    expect(button(page, "↶ Undo")).to_be_disabled()
    expect(page.get_by_role("alert")).to_be_hidden()
    typed(page, "Stations", "6")
    expect(page.locator(".station")).to_have_count(6)
    assert float(page.locator("#cycle-time").inner_text()) < 0.85 * before
    typed(page, "Stations", "3")
    expect(page.locator(".station .title")).to_have_text(["frame", "drivetrain", "finish"])


def test_a_double_click_removes_one_station_and_leaves_its_pins(page, tmp_path):
    open_pumps(page)
    double_click(block(page, 60))
    expect(button(page, "Pinned")).to_be_visible()
    button(page, "Add a station after 1").click()
    button(page, "Remove station 4").click()
    expect(station(page, 4)).to_have_count(0)
    assert dict(load_workbook(download(page, "Workbook", tmp_path))["Summary"].values)["Tasks that move"] == 0

    button(page, "Remove station 2").click()
    expect(station(page, 2)).to_have_count(0)
    expect(block(page, 60)).to_have_accessible_name("60 Mount the motor, 29.5 s, pinned")
    button(page, "↶ Undo").click()
    # However wide the columns are by then, the second click meets a button.
    button(page, "Remove station 3").click()
    expect(station(page, 3)).to_have_count(0)
    button(page, "Remove station 2").dispatch_event("click", {"detail": 2, "bubbles": True})
    settle(page)
    expect(page.locator(".station")).to_have_count(2)


def test_a_double_click_does_not_stop_the_search(page, client):
    drop(page, "large.yaml", LARGE.read_text())
    expect(page.get_by_text("Finding a first plan…")).to_be_visible()
    client.post("stop")
    optimise_for(page, 3600)
    expect(button(page, "■ Stop")).to_be_visible()
    button(page, "■ Stop").dispatch_event("click", {"detail": 2, "bubbles": True})
    settle(page)
    assert client.get("search")["isStopping"] is False
    button(page, "■ Stop").click()
    expect(page.locator("#outcome")).to_contain_text("Stopped.")


def test_the_first_click_after_typing_counts(page, client):
    open_pumps(page)
    page.get_by_label("Takt", exact=True).fill("60")
    button(page, "Add a buffer after station 1").hover()
    with page.expect_response("**/api/edit"):
        page.mouse.down()
    page.evaluate("new Promise((resolve) => setTimeout(resolve, 100))")
    page.mouse.up()
    cycle_time_is(page, "65.5")

    page.get_by_label("Takt", exact=True).fill("70")
    unit = page.get_by_label("Unit").element_handle()
    unit.focus()
    expect(page.get_by_text("✓ The takt is kept")).to_be_visible()
    assert unit.evaluate("(list) => list === document.activeElement")


def test_a_folder_is_called_one(page):
    open_pumps(page)
    # A folder comes as a file that cannot be read.
    page.evaluate("() => { Blob.prototype.arrayBuffer = () => Promise.reject(new DOMException('', 'NotFoundError')) }")
    drop(page, "plans", "")
    expect(page.get_by_role("alert")).to_contain_text("plans is a folder")
    cycle_time_is(page, "73")


def test_a_random_walk_shows_the_figures_of_what_it_downloads(page, tmp_path):
    rng = random.Random(page.context.browser.browser_type.name)
    open_pumps(page)

    def click(selector):
        rng.choice(page.locator(f"{selector}:enabled").all()).click()

    def shift(selector):
        rng.choice(page.locator(selector).all()).press(rng.choice(["Shift+ArrowLeft", "Shift+ArrowRight"]))

    steps = [
        lambda: shift("button.block"),
        lambda: shift(".launch"),
        lambda: click(".station .row button"),
        lambda: click(".station [data-repeats] button"),
        lambda: click("#launches > button"),
        lambda: typed(page, f"Demand of {rng.choice(['Basic', 'Plus'])}", rng.choice(["1", "2", "0.5", "3"])),
        lambda: typed(page, "cv", rng.choice(["", "0.1", "20%"])),
        lambda: page.keyboard.press("Control+z"),
        lambda: page.keyboard.press("Control+Shift+z"),
        page.reload,
    ]
    for step in [*rng.sample(steps, len(steps)), *rng.choices(steps, k=4)]:
        step()
        line = shows_what_evaluate_gives(page, tmp_path)
        assert page.get_by_role("row", name="Places").locator("td").first.inner_text() == str(sum(line.places))
