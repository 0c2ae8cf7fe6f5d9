"""A planner's month in the browser: keeping, editing, scenarios, and every question."""

import csv
import io
import json
import re
from decimal import Decimal

from cli.commands import run
from openpyxl import Workbook, load_workbook
from planner_page.browsing import (
    as_rounded_in,
    block,
    button,
    cell,
    cycle_time_is,
    download,
    drop,
    from_menu,
    go_to,
    hold,
    is_at,
    open_pumps,
    optimise_for,
    paste,
    settle,
    shows_what_evaluate_gives,
    station,
    type_into,
    typed,
    unfold,
)
from planner_page.client import MOWER_ORDERS, MOWERS, POLO, PUMPS, evaluated, served
from playwright.sync_api import expect

import steadyline
from steadyline.schedule.spread import spread_of

MARKUP, FORMULA = "<img src=x onerror=window.hacked=1>", "=1+1"


def choose(page, path):
    page.get_by_label("File name").fill(str(path))
    page.keyboard.press("Enter")
    expect(page.locator("#chooser")).to_be_hidden()


def optimised(page, seconds=20):
    optimise_for(page, seconds)
    expect(page.locator("#outcome")).to_contain_text(re.compile("tasks? moved"))
    settle(page)


def improved(page, client):
    """For a search that uses all of its time, of which a busy machine needs more."""
    for seconds in (2, 8, 32):
        with page.expect_response("**/optimise"):
            optimise_for(page, seconds)
        if not client.settled()["board"]["message"].startswith("No better"):
            break
    expect(page.locator("#outcome")).to_contain_text(re.compile("tasks? moved"))
    settle(page)


def test_a_line_is_saved_noticed_to_change_and_found_again(page, client, tmp_path):
    (folder := tmp_path / "plant").mkdir()
    (folder / "pumps.csv").write_text(PUMPS)
    button(page, "Choose a file…").click()
    typed(page, "File name", str(tmp_path))
    page.get_by_role("option", name="plant/").dblclick()
    page.get_by_role("option", name="pumps.csv").dblclick()
    button(page, "Continue").click()
    block(page, 70).press("Shift+ArrowRight")
    expect(page.locator("#kept")).to_have_text("Kept on this computer")
    page.get_by_label("Takt", exact=True).fill("64")
    page.keyboard.press("Control+s")
    expect(page.locator("#chosen-folder")).to_have_text(str(folder))
    page.keyboard.press("Enter")
    expect(page.locator("#kept")).to_have_text("Saved")
    saved = steadyline.read(project := folder / "pumps.steadyline")
    assert (saved, saved.takt, evaluated(saved)[1]) == (shows_what_evaluate_gives(page, tmp_path), 64, 63)

    project.write_text(project.read_text().replace('"64"', '"66"'))
    expect(page.get_by_text("pumps.steadyline has changed on disk")).to_be_visible()
    button(page, "Save").click()
    button(page, "Replace it").click()
    expect(page.locator(".banner")).to_have_count(0)
    assert steadyline.read(project).takt == 64

    block(page, 40).press("Shift+ArrowRight")
    is_at(page, 40, 2)
    from_menu(page, "File", "Close, and list recent lines")
    expect(page.get_by_label("Recent lines")).to_contain_text("not saved to a file")
    with served() as other:
        (tab := page.context.new_page()).goto(other.address)
        tab.get_by_role("button", name=re.compile("^pumps")).click()
        is_at(tab, 40, 2)
        button(tab, "↶ Undo").click()
        is_at(tab, 40, 1)
        tab.close()
    assert (folder / "pumps.csv").read_text() == PUMPS


def test_a_folder_that_cannot_be_written_is_said_and_the_work_stays(page, home, tmp_path):
    # A file in a folder's place refuses root too, who passes any permission.
    home.write_text("")
    open_pumps(page)
    block(page, 70).press("Shift+ArrowRight")
    expect(page.locator(".banner")).to_contain_text("Your edits are on screen, but cannot be kept on disk")
    button(page, "Save elsewhere…").click()
    typed(page, "File name", str(home / "pumps"))
    expect(page.locator("#chooser-error")).to_contain_text("pumps.steadyline: there is no such folder")
    choose(page, tmp_path / "pumps")
    cycle_time_is(page, "63")
    assert evaluated(steadyline.read(tmp_path / "pumps.steadyline"))[1] == 63


def test_a_line_from_nothing(page, client, tmp_path):
    button(page, "Start from nothing").click()
    type_into(page, 0, "Time (s)", "12,5")
    page.keyboard.press("Home")
    for text, key in {"2": "Tab", "Weld": "Tab", "20": "Tab", "1": "Enter"}.items():
        page.keyboard.type(text)
        page.keyboard.press(key)
    page.keyboard.press("Home")
    paste(page, "3\tGrind\t8\t2\n4\tPaint\t14\t1\n5\tPack\t6\t3, 4\n")
    cycle_time_is(page, "60.5")
    expect(page.locator("#graph g")).to_have_count(5)
    expect(page.locator("#graph path")).to_have_count(5)

    type_into(page, 0, "Predecessors", "3")
    expect(page.get_by_role("alert")).to_contain_text("Precedence loop: '1' -> '2' -> '3' -> '1'")
    expect(cell(page, 0, "Predecessors")).to_have_text("")
    page.locator("[data-vertex='2']").click()
    button(page, "Split").click()
    type_into(page, 2, "Task", "tack")
    type_into(page, 4, "Apart from", "3")
    cell(page, 5, "Task").click(force=True)
    button(page, "Remove").click()
    go_to(page, "Models")
    type_into(page, 1, "Model", "Large")
    go_to(page, "Options")
    page.keyboard.press("Tab")
    type_into(page, 0, "Option", "gloss")
    type_into(page, 0, "Large", "50%")
    go_to(page, "All tasks")
    type_into(page, 4, "Options", "gloss")
    typed(page, "Stations", "3")
    improved(page, client)
    go_to(page, "Stations")
    type_into(page, 2, "Station", "Booth")
    go_to(page, "Balance")
    button(page, "Remove station 2").click()
    button(page, "Add a station after 1").click()
    expect(page.locator(".station .title")).to_have_text(["1", "4", "Booth"])

    line = shows_what_evaluate_gives(page, tmp_path)
    assert [(task.id, task.after, task.when) for task in line.tasks] == [
        ("1", (), ()),
        ("2", ("1",), ()),
        ("tack", ("2",), ()),
        ("3", ("tack",), ()),
        ("4", ("1",), ("gloss",)),
    ]
    assert (line.apart, line.tasks[2].time["Large"], line.options) == ((("4", "3"),), 10, {"gloss": {"Large": 0.5}})
    page.go_back()
    expect(cell(page, 2, "Station")).to_have_text("Booth")


def test_a_whole_table_is_pasted_into_an_empty_line(page, tmp_path):
    button(page, "Start from nothing").click()
    cell(page, 0, "Task").click(force=True)
    paste(page, PUMPS.replace(",", "\t"))
    button(page, "Continue").click()
    cycle_time_is(page, "73")
    assert list(shows_what_evaluate_gives(page, tmp_path).models) == ["Basic", "Plus"]


def test_a_scenario_gets_a_new_shift_and_becomes_today_s(page, tmp_path):
    open_pumps(page)
    go_to(page, "Scenarios")
    typed(page, "Copy Main under the name", "Spring")
    unfold(page, "Shift")
    typed(page, "Length of a shift", "7,5 h")
    typed(page, "Pieces to make", "540")
    typed(page, "Demand of Basic", "2")
    expect(page.get_by_label("Takt", exact=True)).to_have_value("50")
    page.get_by_label("What to find").select_option("takt")
    optimised(page)
    expect(page.get_by_text("✓ The takt is kept")).to_be_visible()
    best = shows_what_evaluate_gives(page, tmp_path)
    page.locator("#trade-off circle").last.click()
    expect(page.locator("#trade-off button").last).to_have_attribute("aria-pressed", "true")
    assert shows_what_evaluate_gives(page, tmp_path) != best
    button(page, "↶ Undo").click()

    from_menu(page, "File", "Save as…")
    choose(page, project := tmp_path / "pumps.steadyline")
    settle(page)
    lines = [steadyline.read(project), steadyline.read(project, scenario="Spring")]
    assert (lines[0].takt, lines[1]) == (None, best)

    def row(label):
        return (
            page.locator("#comparison tr", has=page.get_by_role("rowheader", name=label))
            .locator("td")
            .all_inner_texts()
        )

    for line, per_piece, places, efficiency in zip(
        lines, row("Per piece (s)"), row("Places"), row("Efficiency"), strict=True
    ):
        figures, true = evaluated(line)
        work = sum(time * line.part_set[model] for task in line.tasks for model, time in task.time.items())
        assert (float(per_piece), int(places)) == (as_rounded_in(per_piece, true), sum(line.places))
        assert efficiency == f"{float(work) / sum(line.places) / figures.cycle_time:.1%}"
    moves = sum(old.current != new.current for old, new in zip(*(line.tasks for line in lines), strict=True))
    assert row("Moves from today") == ["0", str(moves)]

    button(page, "Make this today's: Spring").click()
    button(page, "Save").click()
    expect(page.locator("#kept")).to_have_text("Saved")
    assert steadyline.read(project) == best
    workbook = load_workbook(download(page, "Workbook", tmp_path))
    assert dict(workbook["Summary"].values)["Tasks that move"] == moves
    assert any(str(change[1]).startswith("opens") for change in workbook["Changes"].values)
    page.get_by_label("Scenario", exact=True).select_option("Main")
    cycle_time_is(page, "73")
    run("verify", project, download(page, "Solution", tmp_path))


def test_levelling_is_broken_by_hand_and_kept_by_the_search(page, tmp_path):
    drop(
        page,
        "line.yaml",
        "models: {A: 4, B: 4}\nlaunch_order: [A, A, A, A, B, B, B, B]\nstation_times: {A: [5, 1], B: [1, 5]}",
    )
    unfold(page, "Levelling")
    typed(page, "Level", "1")
    expect(page.get_by_label("Broken rules")).to_contain_text("Level")
    optimised(page)
    assert shows_what_evaluate_gives(page, tmp_path).level == 1
    expect(page.get_by_label("Broken rules")).to_be_hidden()


def test_a_plant_with_options_on_a_conveyor_and_its_day(page, client, tmp_path):
    drop(page, "mowers.yaml", MOWERS.read_text())
    line = shows_what_evaluate_gives(page, tmp_path)
    spread = spread_of(line, steadyline.Plan.of_today(line).assignment, 100)
    expect(page.locator("[data-row='Worst piece']")).to_have_text([f"{worst:g}" for worst in spread.worst])
    expect(page.locator(".whisker.usual")).to_have_count(5)
    before = float(page.locator("#overload").inner_text())
    button(page, "▶ Watch it run").click()
    expect(page.locator(".piece").first).to_be_visible()
    improved(page, client)
    line = shows_what_evaluate_gives(page, tmp_path)
    assert float(page.locator("#overload").inner_text()) < before

    go_to(page, "Orders")
    drop(page, "friday.csv", MOWER_ORDERS.read_text())
    breaches = page.locator("#day-breaches")
    assert int(breaches.inner_text()) > 0
    type_into(page, 4, "Position", "1")
    page.get_by_label("Keep the first").fill("1")
    page.get_by_label("Search for").fill("1")
    button(page, "Sequence").click()
    expect(page.locator("#day-figures")).to_contain_text("with the first 1 piece as they stood")
    expect(breaches).to_have_text("0")
    expect(cell(page, 0, "Order")).to_have_text("M-4105")
    third = cell(page, 2, "Order").inner_text()
    hold(page, page.locator("#pieces [data-line='2'] .number"), cell(page, 6, "Order"))
    page.mouse.up()
    expect(cell(page, 6, "Order")).to_have_text(third)
    page.keyboard.press("Alt+ArrowUp")
    expect(cell(page, 5, "Order")).to_have_text(third)

    listed = download(page, "As CSV", tmp_path)
    rows = list(csv.DictReader(io.StringIO(listed.read_text())))
    assert (rows[5]["Order"], rows[0]["Ship to"]) == (third, MOWER_ORDERS.read_text().splitlines()[5].split(",")[-1])
    given = json.loads(
        run("sequence", download(page, "Line", tmp_path), "--orders", listed, "--work-limit", 0.01, "--json").stdout
    )
    shown = float(page.locator("#day-overload").inner_text()), int(breaches.inner_text())
    assert shown == (given["as_given"]["overload"], given["as_given"]["breaches"])
    assert load_workbook(download(page, "Download the list", tmp_path))["Orders"].max_row == len(rows) + 1

    unfold(page, "Conveyor")
    typed(page, "Drift", "")
    assert shows_what_evaluate_gives(page, tmp_path).drift is None
    expect(page.locator("#day-makespan")).to_be_visible()


def test_a_morning_on_a_garment_line(page, tmp_path):
    def person(name):
        return page.locator(f"[data-person='{name}']")

    drop(page, "polo.yaml", POLO.read_text())
    shows_what_evaluate_gives(page, tmp_path)
    hold(page, person("P1"), station(page, 3))
    page.mouse.up()
    expect(station(page, 1).locator("[data-person]")).to_have_text("P3")
    expect(page.get_by_label("Broken rules")).to_contain_text("P1 cannot do it")
    shows_what_evaluate_gives(page, tmp_path)
    button(page, "↶ Undo").click()

    hold(page, person("P3"), page.locator("[data-bench=absent]"))
    page.mouse.up()
    expect(page.get_by_label("Broken rules")).to_contain_text("P3 is absent, and stands at station 3")
    optimised(page)
    expect(page.locator("[data-bench=absent]")).to_contain_text("P3")
    morning = steadyline.compare_with_today(steadyline.read(POLO), without="P3")
    assert evaluated(shows_what_evaluate_gives(page, tmp_path))[1] == morning.best.cycle_time

    go_to(page, "People")
    type_into(page, 7, "Person", "P8")
    type_into(page, 7, "overlock", "120%")
    go_to(page, "Balance")
    person("P8").press("Shift+ArrowRight")
    expect(station(page, 1).locator("[data-person]")).to_have_text("P8")
    line = shows_what_evaluate_gives(page, tmp_path)
    assert {each.name: each.skills for each in line.people}["P8"] == {"overlock": Decimal("1.2")}

    go_to(page, "People")
    drop(page, "skills.csv", "Name,Pace\n" + "".join(f"P{n},0.5\n" for n in range(1, 9)))
    expect(page.locator("#remark")).to_contain_text("8 people from skills.csv")
    assert {each.pace for each in shows_what_evaluate_gives(page, tmp_path).people} == {0.5}


def test_own_columns_print_with_their_tasks_and_the_stations_are_written_back(page, tmp_path):
    sheet = (book := Workbook()).active
    for row in csv.reader(io.StringIO(PUMPS)):
        sheet.append(
            [*(int(text) if text.isdigit() else text for text in row), {"Task": "Torque", "70": "8 Nm"}.get(row[0])]
        )
    sheet["I1"] = "=SUM(C2:C10)"
    book.save(content := io.BytesIO())
    drop(page, "pumps.xlsx", content.getvalue())
    expect(page.get_by_label("What Torque holds").locator("option:checked")).to_have_text("notes")
    button(page, "Continue").click()
    block(page, 70).press("Shift+ArrowRight")
    expect(page.locator("#inspector")).to_contain_text("Torque: 8 Nm")
    go_to(page, "Tasks")
    button(page, "Add column…").click()
    typed(page, "Its header", MARKUP)
    type_into(page, 6, MARKUP, FORMULA)
    type_into(page, 9, "Task", MARKUP)
    go_to(page, "Stations")
    type_into(page, 2, "Station", FORMULA)
    go_to(page, "Scenarios")
    typed(page, "Copy Main under the name", MARKUP)
    expect(page.locator("#comparison")).to_contain_text(MARKUP)
    go_to(page, "Tasks")
    expect(page.locator("#graph")).to_contain_text(MARKUP)

    pages = load_workbook(download(page, "Workbook", tmp_path))["Station pages"]
    texts = [[each.value for each in row if each.value is not None] for row in pages]
    at = texts.index([f"Station {FORMULA}"])
    assert (texts[at + 3][3:5], texts[at + 4][1:5]) == (["Torque", MARKUP], ["70", "Wire the motor", "8 Nm", FORMULA])
    assert "f" not in {each.data_type for row in pages for each in row}

    from_menu(page, "Download", "Write back")
    expect(page.locator("#question")).to_contain_text(f"The table has no row for task '{MARKUP}'")
    copy = load_workbook(download(page, "Download the copy", tmp_path)).active
    sheet = load_workbook(content).active
    for row in range(8, 11):
        sheet.cell(row, 6).value = FORMULA
    assert (list(copy.values), copy["F8"].data_type, copy["I1"].data_type) == (list(sheet.values), "s", "f")
    assert page.evaluate("[window.hacked, document.images.length]") == [None, 1]


def test_a_spreadsheet_that_changed_is_taken_with_the_plan_kept(page, tmp_path):
    (table := tmp_path / "pumps.csv").write_text(PUMPS)
    button(page, "Choose a file…").click()
    choose(page, table)
    button(page, "Continue").click()
    block(page, 70).press("Shift+ArrowRight")
    cycle_time_is(page, "63")
    drop(page, "pumps 2.csv", PUMPS.replace("20,25", "20,45"))
    expect(page.get_by_role("row", name="80 Test for leaks")).to_have_text("80 Test for leakstime Plus2545")
    page.keyboard.press("Escape")
    cycle_time_is(page, "63")

    table.write_text(PUMPS.replace("20,25", "20,55"))
    button(page, "See what changed").click()
    button(page, "Update this line").click()
    expect(page.locator(".banner")).to_have_count(0)
    is_at(page, 70, 3)
    assert shows_what_evaluate_gives(page, tmp_path).tasks[7].time["Plus"] == 55


def test_the_headline_stays_in_sight_and_the_focus_where_it_was(page):
    def focus_is(name):
        settle(page)
        expect(page.locator(":focus")).to_have_accessible_name(name)

    rows = "".join(f"t{n},{10 + n % 7},{20 - n % 5},{n // 4 + 1}\n" for n in range(72))
    drop(page, "wide.csv", f"Task,Time A,Time B,Station\n{rows}")
    button(page, "Continue").click()
    for title in ("Shift", "Levelling", "Conveyor", "Name and limits"):
        unfold(page, title)
    page.get_by_label("Most machines at a station").scroll_into_view_if_needed()
    expect(page.locator("#cycle-time")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    smallest = """Math.min(...[...document.querySelectorAll("#board *")].filter((each) => each.checkVisibility())
        .map((each) => parseFloat(getComputedStyle(each).fontSize)))"""
    assert page.evaluate(smallest) >= 11

    page.get_by_label("Find a task").focus()
    stops = []
    for _ in range(15):
        page.keyboard.press("Tab")
        stops.append(page.evaluate("document.activeElement.id"))
    assert "start" in stops

    button(page, "Add a parallel place at station 9").press("Enter")
    settle(page)
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    focus_is("Add a parallel place at station 9")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    focus_is("Remove station 10")
    optimised(page, 1)
    focus_is("Optimise")
