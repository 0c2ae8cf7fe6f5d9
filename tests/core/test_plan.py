"""A plan as a value: built by hand, evaluated, stored, and on stations of its own."""

import json
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from cli.commands import TABLE3, run
from first_come import by_the_rules
from openpyxl import load_workbook
from solvers import brute_force
from solvers.random_lines import first_that, random_line

import steadyline
from steadyline import InputError, Line, Plan, Station, StationSize, Task, evaluate, solve, verify

MODELS = ["m1", "m2", "m3", "m4", "m5"]
FLOWS = ("ordered", "fifo", "dedicated", "free", "first_come")
PRESS = Line(
    name="press",
    models={"A": 1},
    stations=(Station(name="prep"), Station(name="press", transfer=Decimal(1), space=Decimal(1)), Station(name="test")),
    tasks=(
        Task(id="cut", time={"A": Decimal(4)}, current="prep"),
        Task(id="fold", time={"A": Decimal(5)}, after=("cut",), current="prep", space=Decimal(2)),
        Task(id="press", time={"A": Decimal(6)}, after=("fold",), stations=("press",), current="press"),
        Task(id="look", time={"A": Decimal(1)}, after=("press",), current="test"),
    ),
)


def on(*names, **assignment):
    return Plan(stations=[StationSize(name=name) for name in names], assignment=assignment)


def feasible(seed, **sizes):
    return first_that(brute_force.balances, lambda seed: random_line(seed, **sizes), seed)


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("seed", range(8))
def test_a_solutions_plan_has_the_solutions_figures_and_survives_a_file(seed, flow, tmp_path):
    line = feasible(seed, tasks=(0, 5), extras=0 if flow == "dedicated" else 0.3)
    solution = solve(line, formulation=flow, time_limit=None, work_limit=0.02)
    for saved in (solution, solution.plan):
        steadyline.save(saved, tmp_path / "saved.json")
        assert steadyline.load(tmp_path / "saved.json") == saved
    figures = evaluate(line, solution.plan)
    assert (figures.cycle_time_exact, figures.violations) == (solution.cycle_time_exact, ())
    assert (figures.objective, figures.value) == ("cycle_time", solution.cycle_time)
    assert steadyline.simulate(line, solution.plan).cycle_time == pytest.approx(solution.cycle_time)


@pytest.mark.parametrize("seed", range(30))
def test_any_balance_and_sequence_take_what_brute_force_says(seed):
    line, rng = replace(feasible(seed, tasks=(2, 5)), sequence=None), random.Random(seed)
    at = {
        task.id: line.stations[s].name
        for task, s in zip(line.tasks, rng.choice(brute_force.balances(line)), strict=True)
    }
    order = rng.choice(list(brute_force.sequences(line)))
    order = tuple(list(line.models)[model] for model in order)
    fixed = replace(line, tasks=tuple(replace(task, stations=(at[task.id],)) for task in line.tasks), sequence=order)
    for flow in ("ordered", "fifo"):
        figures = evaluate(line, Plan(flow=flow, assignment=at, sequence=order))
        assert Fraction(figures.cycle_time_exact) == brute_force.optimum(fixed, flow)
    figures = evaluate(line, Plan(assignment=at, launch_order=order))
    assert Fraction(figures.cycle_time_exact) == by_the_rules.optimum(fixed, 1)[0]


def test_with_random_times_the_figure_is_an_estimate():
    figures = evaluate(replace(PRESS, cv=Decimal("0.2")), Plan.of_today(PRESS))
    low, high = figures.cycle_time_interval
    assert (figures.cycle_time_exact, 9 < low < figures.cycle_time < high < 9.5) == (None, True)


def test_stations_open_and_close_anywhere_and_keep_what_the_line_states(tmp_path):
    plan = on("prep", "new", "press", cut="prep", fold="new", press="press", look="press")
    assert (evaluate(PRESS, Plan.of_today(PRESS)).cycle_time, evaluate(PRESS, plan).cycle_time) == (9, 6 + 1 + 1)
    assert verify(PRESS, plan)
    steadyline.write_plan(PRESS, plan, tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert [row[0] for row in book["Stations"].values] == ["Station", "prep", "new", "press"]
    assert dict(book["Summary"].values)["Tasks that move"] == 2
    steadyline.plot(PRESS, plan, tmp_path / "loads.svg", chart="loads")
    assert ">new<" in (tmp_path / "loads.svg").read_text()


@pytest.mark.parametrize(
    ("plan", "rules"),
    [
        (on("prep", "press", cut="prep", fold="press", press="press", look="press"), ["space"]),
        (on("prep", "new", cut="prep", fold="prep", press="new", look="new"), ["eligibility"]),
        (on("new", "prep", "press", cut="prep", fold="new", press="press", look="press"), ["precedence"]),
    ],
)
def test_a_plan_that_breaks_a_rule_has_figures_and_says_so(plan, rules, tmp_path):
    figures = evaluate(PRESS, plan)
    assert ([violation.rule for violation in figures.violations], figures.cycle_time > 0) == (rules, True)
    with pytest.raises(InputError, match=rules[0]):
        steadyline.write_plan(PRESS, plan, tmp_path / "plan.xlsx")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sequence": ()}, "needs its sequence"),
        ({"sequence": ["m1", "m2"]}, "the plan makes the models 'm1', 'm2', and the line has"),
        ({"sequence": MODELS * 2}, "the part set once"),
        ({"flow": "belt"}, "unknown flow 'belt'"),
        ({"flow": "fifo", "lanes": [1, 1, 2, 2, 2]}, "has no lanes"),
        ({"flow": "dedicated", "lanes": [1, 1, 2, 2, 3]}, "a number from 1 to 2"),
        ({"flow": "free", "ranks": [[0], [1], [2], [3]]}, "one per boundary"),
        (
            {"flow": "free", "ranks": [[0, 3, 3, 3], [1, 1, 1, 1], [2, 2, 2, 2], [3, 0, 0, 0], [4, 4, 4, 4]]},
            "no line can run",
        ),
        ({"stations": [StationSize(name="1")]}, "its stations cannot change"),
        ({"assignment": {"x": "1"}}, "the line has no task x"),
        ({"stations": ["1", "2", "3"]}, "is a StationSize"),
        ({"k": 0}, "parallel places"),
    ],
)
def test_a_plan_that_cannot_run_is_bad_input(changes, cause):
    plan = Plan(**{"k": 2, "sequence": MODELS} | changes)
    with pytest.raises(InputError, match=cause):
        evaluate(steadyline.read(TABLE3), plan)


def test_the_lines_own_stations_keep_their_order():
    with pytest.raises(InputError, match="'test' stands before 'prep'"):
        evaluate(PRESS, on("test", "prep", "press", cut="test", fold="prep", press="press", look="press"))


def test_the_commands_take_a_saved_plan(tmp_path):
    plan = solve(steadyline.read(TABLE3), 2, "free").plan
    steadyline.save(plan, path := tmp_path / "plan.json")
    assert "valid: cycle time 16 under free" in run("verify", TABLE3, path).stdout
    assert json.loads(run("simulate", TABLE3, path, "--json").stdout)["cycle_time"] == 16
    path.write_text(path.read_text().replace('"parallel"', '"places"', 1))
    assert (
        "plan.json: 'stations' entry 1 'places': a plan has no such key" in run("verify", TABLE3, path, code=2).stderr
    )
