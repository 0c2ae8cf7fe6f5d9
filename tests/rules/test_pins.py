"""What the planner's page keeps in a line: pins, today's launch order, and the unit."""

import json
import random
from dataclasses import replace

import pytest
from cli.commands import run
from first_come import by_the_rules
from solvers import brute_force
from solvers.random_lines import random_line
from solvers.test_formulations import exact, plain, proven

import steadyline
from steadyline import InputError

YAML = """\
name: lamp
models: {A: 2, B: 1}
unit: min
stations: 3
tasks:
  - {id: base, time: 4, current: "1"}
  - {id: stem, time: {A: 3, B: 9}, after: [base], current: "1", pinned: true}
  - {id: shade, time: {A: 6, B: 1}, after: [stem], current: "2"}
launch_order: [A, A, A, A, B, B]
"""


@pytest.fixture
def lamp(tmp_path):
    (tmp_path / "lamp.yaml").write_text(YAML)
    return tmp_path / "lamp.yaml"


def pinned(seed, **sizes):
    line, rng = random_line(seed, **{"tasks": (4, 6), "stations": (2, 3)} | sizes), random.Random(seed)
    tasks = list(line.tasks)
    for n in rng.sample(range(len(tasks)), 2):
        tasks[n] = replace(tasks[n], pinned=True, current=rng.choice(line.stations).name, stations=None)
    return replace(line, tasks=tuple(tasks))


@pytest.mark.parametrize("seed", range(20))
def test_a_pin_holds_in_every_solve(seed):
    line = pinned(seed, pieces=(1, 3), k=(1, 2))
    for formulation in ("ordered", "fifo"):
        assert exact(proven(line, formulation)) == brute_force.optimum(line, formulation)
    optimum = by_the_rules.optimum(replace(line, part_sets=1), 1)
    assert exact(proven(replace(line, part_sets=1), "first_come")) == (optimum and optimum[0])
    if seed < 6:
        assert exact(proven(plain(line), "published")) == brute_force.optimum(plain(line), "ordered")


@pytest.mark.parametrize(
    "options",
    [["--formulation", name] for name in ("free", "dedicated", "sequential", "makespan")]
    + [["--places", 4], ["--buffers", 1], ["--takt", 6, "--max-parallel", 3], ["--stations", 4], ["--cv", 0.1]],
    ids=str,
)
def test_a_pin_holds_in_every_question(lamp, options):
    def station_of_stem():
        return json.loads(run("solve", lamp, *options, "--work-limit", 0.1, "--json").stdout)["assignment"]["stem"]

    lamp.write_text(YAML.replace('"1", pinned', '"3", pinned'))
    assert station_of_stem() == "3"


def test_the_verifier_knows_a_pin(lamp):
    line = steadyline.read(lamp)
    free = steadyline.solve(replace(line, tasks=tuple(replace(task, pinned=False) for task in line.tasks)))
    assert list(map(str, steadyline.verify(line, free).violations)) == [
        "pinned: task stem is at station 2, and is pinned at 1"
    ]


def test_they_are_kept_in_yaml_and_parquet(lamp, tmp_path):
    assert run("convert", lamp).stdout == YAML
    run("convert", lamp, "-o", tmp_path / "lamp.parquet")
    assert steadyline.read(tmp_path / "lamp.parquet") == steadyline.read(lamp)


def test_the_launch_order_is_today_s_and_fixes_nothing(lamp):
    def compared(*options):
        return json.loads(run("compare", lamp, *options, "--json").stdout)

    batches = compared()
    assert batches["today"]["sequence"] == list("AAAABB")
    assert batches["today"]["cycle_time"] == compared("--sequence", "AAAABB")["today"]["cycle_time"]
    assert compared("--sequence", "ABA")["today"]["sequence"] == list("ABA")
    assert len(batches["best"]["sequence"]) == 3


@pytest.mark.parametrize(
    ("key", "options", "how"),
    [("", [], "as given"), ("random_order: true", [], "the best for it"), ("", ["--random-order"], "the best for it")],
)
def test_the_launch_order_is_called_given_only_where_it_was_run(lamp, key, options, how):
    lamp.write_text(YAML + key)
    assert f"Today's sequence ({how}):" in run("compare", lamp, "--formulation", "ordered", *options).stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('current: "1", pinned', "pinned", "line 7: task 'stem' is pinned, so it needs its 'current' station"),
        ("pinned: true", "pinned: firmly", "line 7: 'pinned' in entry 2 of 'tasks' must be true or false"),
        ('"1", pinned', '"7", pinned', "task 'stem' is pinned at unknown station '7'"),
        ("pinned: true", 'pinned: true, stations: ["2"]', "is pinned at station '1', and may only be at '2'"),
        ("B, B]", "B, C]", "line 9: the launch order names unknown model 'C'"),
        ("unit: min", "unit: weeks", "line 3: unknown unit 'weeks'"),
    ],
)
def test_bad_input(lamp, old, new, message):
    lamp.write_text(YAML.replace(old, new))
    with pytest.raises(InputError, match=message):
        steadyline.solve(steadyline.read(lamp))
