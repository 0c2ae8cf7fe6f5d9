"""`steadyline sequence`, its outputs, and what the other commands make of its solution."""

import csv
import json
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from cli.commands import run, words
from openpyxl import Workbook, load_workbook

import steadyline
from steadyline import InputError, Plan, Status, Unsupported
from steadyline.line.solution import DayFigures

LINE = """
models: {Basic: 2, Pro: 1}
unit: s
takt: 10
stations: [frame, trim]
tasks:
  - {id: axle, time: 8, current: frame}
  - {id: roof, time: 6, when: [cab], after: [axle], current: frame}
  - {id: seat, time: {Basic: 7, Pro: 11}, after: [axle], current: trim}
"""
LIST = "Order;Model;Qty;cab;Note\n007;Pro;2;x;=1+1\nA2;Basic;1;x;-5\nA3;Basic;2;;Zürich\n"
DAY = ["sequence", "line.yaml", "--orders", "day.csv"]
PACED = [*DAY, "--drift", "0.4"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.yaml").write_text(LINE)
    Path("day.csv").write_text(LIST, encoding="utf-8")


def answer(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def test_a_conveyor():
    """A cab makes the frame 4 late, which is all that it may be, and a piece without one makes up for 2."""
    found = answer(*PACED)
    assert (found["overload"], found["as_given"]["overload"], found["makespan"]) == (4, 8, None)
    assert (found["flow"], found["formulation"], found["objective"]) == ("day", "conveyor", "total_overload")
    assert (found["status"], found["bound"], found["drift"]) == ("optimal", 4, 0.4)
    assert (found["overload_by_station"], found["overload_by_option"]) == ({"frame": 4, "trim": 0}, {"cab": 4})
    assert answer(*PACED, "--takt", 12)["overload"] == answer(*PACED, "-k", 2)["overload"] == 0


def test_frozen_rows_stay_first_and_count():
    found = answer(*PACED, "--frozen", 2)
    assert (found["order"], found["overload"], found["frozen"]) == (["007", "007", "A2", "A3", "A3"], 8, 2)
    assert "day.csv: --frozen must be at most" in run(*DAY, "--frozen", 4, code=2).stderr


def test_breaches_go_before_the_makespan():
    assert answer(*DAY)["makespan"] == 65
    Path("line.yaml").write_text(LINE + "spacing: [{models: [Basic], at_most: 1, in: 2}]")
    found = answer(*DAY)
    assert (found["objective"], found["breaches"], found["as_given"]["breaches"]) == ("breaches", 0, 2)
    assert (found["order"][1::2], found["makespan"]) == (["007", "007"], 68)


def test_without_a_list_the_whole_demand_is_put_in_order():
    Path("line.yaml").write_text("models: {A: 4, B: 2}\nspacing: [{models: [A], at_most: 2, in: 3}]")
    found = answer("sequence", "line.yaml")
    assert (sorted(found["order"]), found["breaches"], found["makespan"]) == (list("AAAABB"), 0, None)
    Path("line.yaml").write_text(LINE + "options: {cab: 0.4}")
    assert "which pieces have option 'cab': give the day's list with --orders" in run(*DAY[:2], code=2).stderr


def test_the_summary():
    printed = words(run(*PACED, "--cv", 0.2).stdout)
    assert printed[0] == "line: 3 orders, 5 pieces, 2 stations, k = 1, a conveyor with a takt of 10 and a drift of 0.4"
    assert {"Overload (s)", "As given 8", "In this order 4", "Most of it at frame 100%"} <= set(printed)
    assert any(re.fullmatch(r"Expected with cv 0.2 [0-9.]+", line) for line in printed)
    assert printed[-1].startswith("Status proven optimal")


def test_the_list_as_csv_keeps_its_cells_and_calls_no_formula():
    run(*PACED, "--frozen", 3, "-o", "out.csv")
    assert list(csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines(), delimiter=";")) == [
        ["Order", "Model", "Qty", "cab", "Note", "Position", "Launch time (s)", "Overloads"],
        ["007", "Pro", "1", "x", "'=1+1", "1", "0", ""],
        ["007", "Pro", "1", "x", "'=1+1", "2", "10", "frame"],
        ["A2", "Basic", "1", "x", "-5", "3", "20", "frame"],
        ["A3", "Basic", "1", "", "Zürich", "4", "30", ""],
        ["A3", "Basic", "1", "", "Zürich", "5", "40", ""],
    ]


def test_a_workbook_keeps_text_numbers_and_dates():
    book, row = Workbook(), ["007", "Pro", "x", "=1+1", 12.5, datetime(2026, 5, 4, 14, 30), "0012"]
    book.active.append(["Order", "Model", "cab", "Note", "Price", "Due", "Position"])
    book.active.append(row)
    book.active["D2"].data_type = "s"
    book.save("day.xlsx")
    run("sequence", "line.yaml", "--orders", "day.xlsx", "-o", "out.xlsx")
    header, cells = load_workbook("out.xlsx").active.iter_rows()
    assert [cell.value for cell in header[6:]] == ["Position", "New position", "Launch time (s)"]
    assert ([cell.value for cell in cells], cells[3].data_type) == ([*row, 1, 0], "s")


def test_a_plan_brings_its_stations_and_its_conveyor():
    assignment = {"axle": "frame", "roof": "trim", "seat": "trim"}
    sizes = [steadyline.StationSize(name="frame"), steadyline.StationSize(name="trim", parallel=2)]
    steadyline.save(Plan(stations=sizes, assignment=assignment), "plan.json")
    run(*PACED, "--takt", 8, "--plan", "plan.json", "-o", "first.json")
    found = answer(*DAY, "--plan", "first.json")
    assert (found["assignment"], found["drift"], found["scope"]["takt"]) == (assignment, 0.4, "8")
    assert ([size["parallel"] for size in found["stations"]], found["overload"]) == ([1, 2], 0)
    assert "is valid" in run("verify", "line.yaml", "first.json").stdout
    steadyline.save(Plan(assignment=assignment | {"axle": "trim", "roof": "frame"}), "plan.json")
    assert "plan.json: --plan: the plan does not fit" in run(*DAY, "--plan", "plan.json", code=2).stderr


def test_a_plan_that_was_solved_for_another_list():
    Path("other.csv").write_text("Model,cab\nPro,x\nPro,\n")
    solving = ["--orders", "other.csv", "--drift", 0.5, "--takt", 12, "--stations", 2, "--work-limit", 0.01]
    run("solve", "line.yaml", *solving, "-o", "plan.json")
    found, plan = answer(*DAY, "--plan", "plan.json"), steadyline.load("plan.json")
    assert (found["assignment"], found["drift"], found["scope"]["takt"]) == (plan.assignment, 0.5, "12")
    assert (found["formulation"], len(found["order"])) == ("conveyor", 5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (LINE.replace(", current: trim", ""), "task 'seat' has no current station: give a balance with --plan"),
        (LINE.replace("takt: 10", "drift: 1"), "a conveyor needs a takt"),
        (LINE.replace("[frame, trim]", "[{name: frame, buffer: 1}, trim]\ndrift: 1"), "a conveyor has none"),
    ],
)
def test_a_line_that_cannot_run(line, message):
    Path("line.yaml").write_text(line)
    assert message in run(*DAY, code=2).stderr


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("models: {A: 20001}\nstation_times: {A: [1]}", "20,001 pieces of a day"),
        ("models: {A: 20000}\nparallel: 100\nstation_times: {A: [1, 1, 1]}", "limit of 4,000,000"),
        ("models: {A: 20000}\nstation_times: {A: [999999999.000001]}", "units of the finest decimal"),
    ],
)
def test_a_day_past_a_limit_is_refused(keys, message):
    Path("line.yaml").write_text(keys)
    assert message in run(*DAY[:2], code=2).stderr


def test_no_input_is_overwritten():
    assert "never overwritten" in run(*DAY, "-o", "day.csv", code=2).stderr


def test_todays_balance_runs_whatever_rules_it_breaks():
    Path("line.yaml").write_text(LINE + "apart: [axle, roof]")
    assert "Today's balance is used, though it breaks a rule" in run(*DAY).stderr


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"order": ("007", "007", "A2", "A3", "A2")}, "order"),
        ({"order": ("A3", "007", "007", "A2", "A3")}, "frozen"),
        ({"order": ("007", "007", "A2", "A3", "A3")}, "overload"),
        ({"order": 5}, "shape"),
        ({"frozen": 4}, "frozen"),
        ({"breaches": 1}, "breaches"),
        ({"makespan": 60.0}, "makespan"),
        ({"drift": 0.5}, "overload"),
        ({"as_given": DayFigures(overload=9)}, "as given"),
        ({"overload_by_station": {"frame": 0, "trim": 4}}, "overload"),
        ({"as_given": None}, "as given"),
        ({"assignment": {"axle": "trim", "roof": "frame", "seat": "trim"}}, "precedence"),
        ({"statistics": {"objective_bound": 1}}, "status"),
        ({"formulation": "ordered"}, "shape"),
    ],
)
def test_the_verifier_sees_each_fault(change, rule):
    line = steadyline.read("line.yaml", orders="day.csv")
    solution = steadyline.sequence(line, frozen=1, drift="0.4")
    assert solution.status == Status.OPTIMAL
    assert steadyline.verify(line, replace(solution, **change)).violations[0].rule == rule


def test_the_other_commands_take_its_solution():
    Path("line.yaml").write_text(LINE + "spacing: [{options: [cab], at_most: 1, in: 3}]")
    run(*PACED, "--frozen", 1, "-o", "day.json", "-o", "day.html")
    assert "is valid" in run("verify", "line.yaml", "day.json").stdout
    run("plot", "line.yaml", "day.json", "-o", "day.svg")
    assert all(f">{label}<" in Path("day.svg").read_text() for label in ("Pro", "cab", "cab, 1 in 3", "frame"))
    assert "one chart" in run("plot", "line.yaml", "day.json", "--chart", "gantt", "-o", "day.svg", code=2).stderr
    assert "no simulator" in run("simulate", "line.yaml", "day.json", code=2).stderr
    run("convert", *DAY[1:], "-o", "whole.yaml")
    Path("day.csv").unlink()
    assert "is valid" in run("verify", "whole.yaml", "day.json").stdout


def test_in_python():
    line = steadyline.read("line.yaml", orders="day.csv")
    steadyline.write_plan(line, solution := steadyline.sequence(line), "out.csv")
    assert [row.split(";")[0] for row in Path("out.csv").read_text("utf-8").splitlines()[1:]] == list(solution.order)
    assert steadyline.sequence(line, formulation="conveyor").overload == 14
    with pytest.raises(Unsupported, match="use the formulation first_come or conveyor"):
        steadyline.sequence(line, formulation="free")
    with pytest.raises(InputError, match="a day's orders do not take this"):
        steadyline.sequence(line, level=2)
    with pytest.raises(InputError, match="day"):
        steadyline.evaluate(line, solution)
