"""Every answer has an objective, a value and a bound, and a claim names what narrows it."""

import json
import random
import shutil
from dataclasses import replace

import pytest
from cli.commands import ROOT, TABLE3, run
from solvers.random_lines import random_line

import steadyline
from steadyline import solve, verify

PUMPS = ROOT / "tests" / "data" / "stored-1b2d829" / "pumps.csv"
TODAY = """
models: [A, B]
stations: 2
tasks:
  - {id: a, time: {A: 2, B: 3}, current: 1}
  - {id: b, time: 2, current: 1}
  - {id: c, time: 2, current: 1}
  - {id: d, time: 2, current: 1}
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "line.yaml").write_text(TODAY)
    return tmp_path / "line.yaml"


def rules(line, solution):
    return [violation.rule for violation in verify(line, solution).violations]


def verdict_on(file, document, code):
    (edited := file.with_name("edited.json")).write_text(json.dumps(document))
    return json.loads(run("verify", file, edited, "--json", code=code).stdout)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, ("cycle_time", 9, 9)),
        ({"formulation": "makespan", "replications": 1}, ("makespan", 13, 13)),
        ({"formulation": "sequential"}, ("largest_load", 9, 9)),
        ({"takt": 3}, ("stations", 4, 4)),
        ({"takt": 3, "max_parallel": 3}, ("places", 3, 3)),
        ({"takt": 1}, ("stations", None, 9)),
        ({"places": 1}, ("cycle_time", 17, 17)),
        ({"buffers": 1}, ("cycle_time", 9, 9)),
        ({"max_moves": 1}, ("cycle_time", 12, 12)),
    ],
    ids=str,
)
def test_python_and_the_command_line_ask_the_same_questions(file, settings, expected):
    solution = solve(steadyline.read(file), **settings)
    assert (solution.objective, solution.value, solution.bound) == expected
    words = [word for name, value in settings.items() for word in (f"--{name.replace('_', '-')}", value)]
    printed = json.loads(run("solve", file, *words, "--json", code=int(expected[1] is None)).stdout)
    assert (printed["objective"], printed["value"], printed["bound"]) == expected


def test_every_questions_result_has_them(file):
    line = steadyline.read(file)
    results = [
        steadyline.fewest_stations(line, 3),
        steadyline.fewest_places(line, 3),
        steadyline.compare_with_today(line),
        steadyline.equipment(line, [2], [1]),
    ]
    expected = [("stations", 4, 4), ("places", 3, 3), ("cycle_time", 9, 9), ("cycle_time", 9, 9)]
    assert [(result.objective, result.value, result.bound) for result in results] == expected
    for command in ("compare", "equipment"):
        printed = json.loads(run(command, file, "--json").stdout)
        assert (printed["objective"], printed["value"], printed["bound"]) == expected[-1]


@pytest.mark.parametrize(
    ("words", "changes", "rule"),
    [
        ([], {"value": 8}, "value"),
        ([], {"bound": 3}, "value"),
        ([], {"objective": "overload"}, "objective"),
        ([], {"flow": "belt"}, "unknown flow"),
        ([], {"flow": "../steered"}, "unknown flow"),
        ([], {"flow": "free"}, "shape"),
        ([], {"scope": {"max_moves": 1}}, "moves"),
        ([], {"scope": {"takt": "4"}}, "takt"),
        ([], {"scope": {"takt": "NaN"}}, "shape"),
        ([], {"scope": {"places": 1}}, "scope"),
        (["-k", 2], {"layout": [{"name": "1", "parallel": 1}, {"name": "2", "parallel": 1}]}, "layout"),
        (["--takt", 3], {"value": 3, "bound": 3, "statistics": {"stations": 3, "stations_at_least": 3}}, "value"),
        (["--takt", 3], {"bound": 5, "statistics": {"stations": 4, "stations_at_least": 5}}, "bound"),
        (
            ["--formulation", "sequential"],
            {"value": 8, "bound": 8, "statistics": {"objective": 8, "objective_bound": 8}},
            "value",
        ),
    ],
    ids=str,
)
def test_a_false_statement_is_refused(file, words, changes, rule):
    document = json.loads(run("solve", file, *words, "--json").stdout)
    assert verdict_on(file, document, 0)["valid"]
    assert {violation["rule"] for violation in verdict_on(file, document | changes, 1)["violations"]} == {rule}


@pytest.mark.parametrize("seed", range(40))
def test_any_questions_answer_is_valid_on_the_line_as_it_was_given(seed, tmp_path):
    rng, line = random.Random(seed), random_line(seed, tasks=(4, 6), stations=(2, 3), pieces=(1, 3), extras=0, space=0)
    tasks = (replace(task, stations=None, current=line.stations[n // 3].name) for n, task in enumerate(line.tasks))
    line = replace(line, tasks=tuple(tasks), parallel=1)
    takt = 1 + max(time for task in line.tasks for time in task.time.values())
    asked = [{}, {"takt": 2 * takt}, {"takt": takt, "max_parallel": 6}, {"places": 4, "buffers": 1}, {"buffers": 2}][
        seed % 5
    ]
    order = [model for model, count in line.part_set.items() for _ in range(count)]
    narrowed = rng.choice([{}, {"max_moves": 4}, {"sequence": rng.sample(order, len(order))}, {"level": 2}])
    steadyline.save(solve(line, time_limit=None, work_limit=0.2, **asked, **narrowed), tmp_path / "solution.json")
    solution = steadyline.load(tmp_path / "solution.json")
    assert (solution.has_plan, rules(line, solution)) == (True, [])
    assert [name for name in asked | narrowed if not getattr(solution.scope, name)] == []
    assert steadyline.evaluate(line, solution.plan).cycle_time_exact == solution.cycle_time_exact


def test_the_verifier_goes_by_the_flow_and_not_by_the_name(tmp_path):
    file = shutil.copy(TABLE3, tmp_path / "line.yaml")
    document = json.loads(run("solve", file, "-k", 2, "--formulation", "free", "--json").stdout)
    assert verdict_on(file, document | {"formulation": "ordered"}, 0)["flow"] == "free"
    assert not verdict_on(file, document | {"flow": "ordered"}, 1)["valid"]


def test_implied_fields_follow_a_change_and_stated_ones_stay():
    line = steadyline.read(TABLE3)
    solution = solve(line, 2)
    slower = replace(solution, status="feasible", cycle_time=20.0, cycle_time_exact="20", lower_bound=None)
    assert (slower.value, slower.bound, rules(line, slower)) == (20, None, [])
    assert rules(line, replace(solution, value=16)) == ["value"]
    assert replace(solution, formulation="fifo").flow == "fifo"


@pytest.mark.parametrize(
    ("words", "edit", "named"),
    [
        (["--max-moves", 1], "", "keeping at most 1 move)"),
        ([], "pinned: true, ", "keeping 1 pinned task)"),
        (["--sequence", "BA"], "", "for the fixed sequence of 2)"),
        (["--level", 2, "--max-moves", 0], "", "keeping at most 0 moves and level 2)"),
        (["--places", 4, "--max-parallel", 2], "", "with at most 4 places in all and 2 places at a station)"),
    ],
)
def test_a_proof_names_what_narrows_it_wherever_it_is_shown(file, words, edit, named):
    file.write_text(TODAY.replace("id: b, ", f"id: b, {edit}"))
    solution, page = file.with_name("solution.json"), file.with_name("page.html")
    assert named in run("solve", file, *words, "-o", solution).stdout
    assert named in run("verify", file, solution).stdout
    run("plot", file, solution, "-o", page)
    assert named in page.read_text(encoding="utf-8")


def test_the_other_questions_name_it_too(file):
    assert "(proven with at most 1 move)" in run("solve", file, "--takt", 7, "--max-moves", 1).stdout
    assert "(proven with at most 1 move)" in run("solve", file, "--places", 3, "--max-moves", 1).stdout
    assert "keeping at most 1 move)" in run("compare", file, "--max-moves", 1).stdout
    # Its search for few moves, and today's fixed sequence, narrow nothing.
    best = json.loads(run("compare", file, "--sequence", "AB", "--json").stdout)["best"]
    assert not any(best["scope"].values())


def test_verify_needs_no_reading_option_repeated(tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/tasks.csv").write_text("Task;X;Y;Z;Machine\na;1,5;2;9;saw\nb;3;1,25;9;drill\nc;2;2;9;saw\n")
    (tmp_path / "in/arcs.csv").write_text("from,to\na,b\nb,c\n")
    options = [
        "--column",
        "time=X,Y",
        "--arcs",
        "in/arcs.csv",
        "--demand",
        "X=2,Y=1",
        "--stations",
        3,
        "--max-machines",
        1,
    ]
    monkeypatch.chdir(tmp_path)
    run("solve", "in/tasks.csv", *options, "-o", "solution.json")
    run("convert", "in/tasks.csv", *options, "-o", "line.yaml")
    monkeypatch.chdir(tmp_path / "in")
    assert (
        "as the solution records, with its --stations, --demand"
        in run("verify", "tasks.csv", "../solution.json").stdout
    )
    assert "is valid" in run("verify", "../line.yaml", "../solution.json").stdout
    assert "part set" in run("verify", "tasks.csv", "../solution.json", "--demand", "X=1,Y=1", code=1).stdout
    solution = steadyline.load("../solution.json")
    line = steadyline.read("tasks.csv", like=solution)
    assert (line.max_machines, line.tasks[2].after, bool(verify(line, solution))) == (1, ("b",), True)
    # Without its arcs the table is another line, so it is not checked at all.
    (tmp_path / "in/arcs.csv").unlink()
    assert "arcs.csv: no such file" in run("verify", "tasks.csv", "../solution.json", code=2).stderr


@pytest.mark.parametrize("reading", [{"colour": "red"}, {"encoding": 5}, {"demand": "A=1"}, {"stations": [2]}], ids=str)
def test_a_record_of_odd_reading_options_is_bad_input(file, reading):
    document = json.loads(run("solve", file, "--json").stdout) | {"reading": reading}
    (solution := file.with_name("solution.json")).write_text(json.dumps(document))
    assert f"solution.json: 'reading' '{next(iter(reading))}'" in run("verify", file, solution, code=2).stderr


def test_a_model_that_was_left_out_is_not_missed_in_the_converted_line(tmp_path):
    options = ["--demand", "Basic=1,Plus=1,Pro=0"]
    run("solve", PUMPS, *options, "-o", tmp_path / "solution.json")
    run("convert", PUMPS, *options, "-o", tmp_path / "line.yaml")
    for file in (PUMPS, tmp_path / "line.yaml"):
        assert "is valid" in run("verify", file, tmp_path / "solution.json").stdout


def test_a_proof_needs_its_bound_unless_it_is_a_baseline_s(file):
    line = steadyline.read(file)
    assert rules(line, replace(solve(line), lower_bound=None)) == ["status"]
    assert rules(line, solve(line, formulation="sequential")) == []


def test_a_formulation_that_is_not_known_is_checked_with_a_warning(file):
    solution = replace(solve(line := steadyline.read(file)), formulation="orderd")
    steadyline.save(solution, file.with_name("odd.json"))
    assert "warning: unknown formulation 'orderd'" in run("verify", file, file.with_name("odd.json")).stderr
    with pytest.warns(UserWarning, match="checked by the rules of the flow ordered"):
        assert "cycle time" in rules(line, replace(solution, cycle_time_exact="1"))


def test_each_meaning_of_the_sequence_has_a_flag_of_its_own(file):
    assert json.loads(run("solve", file, "--fixed-sequence", "BA", "--json").stdout)["scope"]["sequence"] == ["B", "A"]
    compared = json.loads(run("compare", file, "--todays-sequence", "BBAA", "--json").stdout)
    assert (compared["today"]["sequence"], compared["best"]["scope"]["sequence"]) == (list("BBAA"), None)
