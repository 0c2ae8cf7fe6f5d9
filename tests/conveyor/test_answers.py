"""A conveyor as its users meet it: commands, files, pictures, and a verifier that takes nothing on trust."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest
from cli.commands import CASES, ROOT, run, words
from openpyxl import load_workbook
from pytest import approx

import steadyline
from steadyline import InputError, Unsupported

MOWERS = ROOT / "data" / "plant" / "mowers.yaml"
EXACT = steadyline.read(CASES / "conveyor-2.yaml")
QUICK = {"time_limit": None, "work_limit": 0.1}


@pytest.fixture(scope="module")
def solved():
    line = steadyline.read(MOWERS)
    return {"random": (line, steadyline.solve(line, **QUICK)), "exact": (EXACT, steadyline.solve(EXACT, part_sets=1))}


def bumped(mapping):
    return {name: value + 1 for name, value in mapping.items()}


@pytest.mark.parametrize("kind", ["random", "exact"])
@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (lambda s: {"overload": s.overload + 0.5}, "overload"),
        (lambda s: {"overload_exact": "1/7"}, "overload"),
        (lambda s: {"overload_interval": None if s.overload_interval else (0.0, 9.0)}, "overload"),
        (lambda s: {"overload_by_station": bumped(s.overload_by_station)}, "overload"),
        (lambda s: {"statistics": {"objective_bound": s.overload + 1}}, "bound"),
        (lambda s: {"status": "optimal", "statistics": {"objective_bound": -1}}, "status"),
        (lambda s: {"lower_bound": 1.0}, "bound"),
        (lambda s: {"cycle_time": 1.0, "cycle_time_exact": "1"}, "cycle time"),
        (lambda s: {"schedule": s.schedule[1:] + s.schedule[:1]}, "schedule"),
        (lambda s: {"scope": replace(s.scope, takt="9")}, "overload"),
        (lambda s: {"launch_order": None}, "launch order"),
    ],
)
def test_the_verifier_refuses_a_false_claim(solved, kind, change, rule):
    line, solution = solved[kind]
    assert rule in {
        violation.rule for violation in steadyline.verify(line, replace(solution, **change(solution))).violations
    }


def test_a_count_must_keep_what_the_takt_allows():
    line = replace(EXACT, stations=(), drift=Decimal("0.25"), max_overload=Decimal(3))
    solution = steadyline.fewest_stations(line, part_sets=1).solution
    assert 0 < solution.overload <= 3
    [violation] = steadyline.verify(replace(line, max_overload=Decimal(0)), solution).violations
    assert violation.rule == "takt"


def test_the_answer_names_its_causes_and_every_command_agrees(tmp_path):
    plan, book = tmp_path / "plan.json", tmp_path / "plan.xlsx"
    shown = words(run("solve", MOWERS, "--random-order", "--work-limit", 0.1, "-o", plan, "-o", book).stdout)
    stored = json.loads(plan.read_text())
    worst = max(stored["overload_by_station"], key=stored["overload_by_station"].get)
    assert any(line.startswith(f"Most of it at {worst} ") for line in shown)
    assert any("less without the tasks for cab" in line for line in shown)
    assert any("roof-lamps [cab, lights]" in line for line in shown)
    assert (stored["cycle_time"], stored["launch_order"], stored["objective"]) == (500, None, "overload")
    assert "is valid: overload" in run("verify", MOWERS, plan).stdout
    simulated = json.loads(run("simulate", MOWERS, plan, "--json").stdout)
    assert simulated["overload"] == approx(stored["overload"], abs=0.1)
    assert sum(station["overload"] for station in simulated["stations"]) == approx(simulated["overload"])
    rows = {row[2]: row[3:6] for row in load_workbook(book)["Tasks"].values}
    assert rows["cab"] == ("cab", 46, 46)
    again = steadyline.read(book)
    assert (again.options, again.drift, again.random_order) == (steadyline.read(MOWERS).options, Decimal("0.25"), True)
    assert [task.when for task in again.tasks] == [task.when for task in steadyline.read(MOWERS).tasks]


def test_the_pictures(solved, tmp_path):
    line, solution = solved["random"]
    for chart, text in {None: "leaves at 125", "spread": "takt 100", "loads": "weighted by their take rates"}.items():
        steadyline.plot(line, solution, tmp_path / "chart.svg", chart=chart)
        assert text in (tmp_path / "chart.svg").read_text()
    with pytest.raises(InputError, match="its schedule is the chart drift"):
        steadyline.plot(line, solution, tmp_path / "chart.svg", chart="gantt")


def test_todays_line_beside_the_best():
    line = steadyline.read(MOWERS)
    result = steadyline.compare_with_today(line, random_order=True, max_moves=2, time_limit=None, work_limit=0.3)
    today = steadyline.evaluate(
        replace(line, random_order=True), replace(steadyline.Plan.of_today(line), flow="conveyor")
    )
    assert result.today.overload == approx(today.overload, abs=0.1)
    assert len(result.moves) in (1, 2) and result.best.overload < result.today.overload - 0.5


def test_a_takt_beside_given_stations_is_the_pace():
    slower = steadyline.solve(EXACT, takt=12, part_sets=1)
    assert (slower.objective, slower.cycle_time, slower.scope.takt) == ("overload", 60, "12")
    assert steadyline.verify(EXACT, slower)
    plain = replace(EXACT, stations=(), takt=None)
    assert steadyline.solve(plain, takt=12, stations=2, drift=0, part_sets=1).objective == "overload"
    assert steadyline.solve(plain, takt=12, drift=0, part_sets=1).objective == "stations"


def test_any_balance_can_be_tried_on_a_conveyor():
    line = replace(EXACT, stations=()).with_stations(3)
    steered = steadyline.solve(line)
    overloads = [steadyline.simulate(line, steered, drift=drift).overload for drift in (0, 0.5, 100)]
    assert overloads[0] > overloads[1] >= overloads[2]


@pytest.mark.parametrize(
    ("change", "settings", "kind", "message"),
    [
        ({"takt": None}, {}, InputError, "a conveyor needs a takt"),
        ({"stations": (replace(EXACT.stations[0], buffer=1), *EXACT.stations[1:])}, {}, InputError, "has a buffer"),
        ({}, {"drift": -1}, InputError, "must not be negative"),
        ({}, {"buffers": 2}, InputError, "a conveyor has no buffers"),
        ({}, {"formulation": "conveyor_milp", "cv": 0.1}, Unsupported, "needs fixed times"),
    ],
)
def test_what_a_conveyor_cannot_have(change, settings, kind, message):
    with pytest.raises(kind, match=message):
        steadyline.solve(replace(EXACT, **change), **settings)
