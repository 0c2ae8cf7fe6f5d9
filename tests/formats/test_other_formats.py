"""Benchmark files, older workbooks, the generator and the solution file."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest
from formats.typed import SAMPLES, read

import steadyline
from steadyline import InputError, Row, Solution, Status
from steadyline.formats import solution
from steadyline.formats.generate import generate

BENCH = sorted((SAMPLES.parents[2] / "data" / "bench").glob("*.yaml"))


def times(line):
    return [task.time["product"] for task in line.tasks]


@pytest.mark.parametrize(("sample", "takt"), [("small.IN2", None), ("small.alb", 12), ("plans.dat", 12)])
def test_graphs(tmp_path, sample, takt):
    line = steadyline.read(SAMPLES / sample, stations=2)
    assert (times(line), line.takt, len(line.stations)) == ([4, 7, 3, 9, 2], takt, 2)
    assert [task.after for task in line.tasks] == [(), ("1",), ("1",), ("2", "3"), ("4",)]
    from_dos = (SAMPLES / sample).read_bytes().replace(b"\n", b" \r\n") + b"\r\ngel\x94scht\r\n1,5\x1a"
    assert read(tmp_path, from_dos, ".txt").tasks == line.tasks


def test_a_demand_plan_is_picked_and_said(caplog):
    caplog.set_level("INFO", "steadyline")
    line = steadyline.read(SAMPLES / "plans.dat", columns={"time": "2"})
    assert times(line) == [4.25, 6.5, 3, 9.75, 2]
    assert [task.space for task in line.tasks] == [1, 0.5, 2, 1, 0]
    assert "demand plan 2 of 2" in caplog.text
    with pytest.raises(InputError, match="from 1 to 2"):
        steadyline.read(SAMPLES / "plans.dat", columns={"time": "3"})


def test_probabilities_become_demand_and_arcs_are_joined():
    line = steadyline.read(SAMPLES / "probabilities.yaml")
    assert (line.models, line.takt) == ({"A": 6667, "B": 3333}, 12)
    assert [(task.id, task.after) for task in line.tasks] == [("1", ()), ("2", ("1",)), ("10", ("2",))]
    assert line.tasks[2].time == {"A": 3, "B": 1}


def test_a_flow_shop_is_a_given_balance():
    assert steadyline.read(SAMPLES / "small.fsp").station_times == {"J1": (4, 9), "J2": (7, 2), "J3": (3, 5)}
    with pytest.raises(InputError, match="its own 2 stations"):
        steadyline.read(SAMPLES / "small.fsp", stations=3)


@pytest.mark.parametrize(
    ("sample", "old", "new", "message"),
    [
        ("small.IN2", "9\n", "", "line 6: the file states 5 tasks, but an arc follows after 4 times"),
        ("small.IN2", "9\n", "9\n8\n", "line 7: expected an arc"),
        ("small.IN2", "4,5", "4,6", "line 11: the arc names unknown task 6"),
        ("small.IN2", "7\n", "-7\n", "line 3: the time of task '2' must not be negative"),
        ("small.alb", "5 2\n", "", "line 2: 5 tasks are stated, and 4 have a time"),
        ("small.alb", "4,5", "4,1", "precedence loop"),
        ("small.alb", "<end>", "<linked tasks>\n1,2\n<end>", "'linked tasks' states something"),
        ("small.fsp", " 9 2 5", " 9 2", "line 5: expected 3 times"),
        ("plans.dat", "7\t6.5\t", "7\t", "line 15: expected 2 times and an area"),
    ],
)
def test_faults(tmp_path, sample, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, (SAMPLES / sample).read_text().replace(old, new), (SAMPLES / sample).suffix)


@pytest.mark.parametrize("sample", ["tasks.xls", "tasks.ods"])
def test_other_workbooks(sample):
    line = steadyline.read(SAMPLES / sample)
    assert times(line) == [65, Decimal("7.5"), 4, 9]
    assert [task.after for task in line.tasks] == [(), ("1",), ("1",), ("2", "3")]


def test_the_generator_makes_the_benchmark_lines():
    assert len(BENCH) == 28
    for path in BENCH:
        family, *sizes = path.stem.split("-")
        assert generate(family, *map(int, sizes)) == steadyline.read(path)


@pytest.mark.parametrize("family", ["routed", "common"])
@pytest.mark.parametrize("sizes", [(1, 1, 1), (3, 5, 2), (11, 1, 30), (56, 5, 3)])
def test_the_generator_takes_any_size(family, sizes):
    line = generate(family, *sizes, 0)
    assert (len(line.tasks), len(line.models), len(line.stations)) == sizes


def test_a_solution_of_version_1():
    found = solution.load(SAMPLES / "solution.v1.json")
    assert (found.status, found.k, found.assignment) == (Status.OPTIMAL, 2, {"007": "1", "b": "2"})
    assert found.schedule == (Row(model="m1", enter=(0, 12), leave=(12, 16)),)


def test_every_field_of_a_solution_comes_back(tmp_path):
    full = replace(
        solution.load(SAMPLES / "solution.v1.json"),
        schedule=(Row(model="型", enter=(1 / 3,), leave=(2.0,), place=(1,), rank=(0, -1)),),
        rotation=((2, 1),),
        mix={"型": 1},
        replications=3,
        makespan=9.5,
        worst_case=2.0,
        average=1.5,
        interrupted=True,
        message="stopped",
        statistics={"nodes": 4},
    )
    for each in (full, Solution(instance="x", formulation="free", k=1, status=Status.INFEASIBLE)):
        solution.save(each, tmp_path / "solution.json")
        assert solution.load(tmp_path / "solution.json") == each


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "format version 2 is newer"),
        ({"status": "great"}, "'status': input should be"),
        ({"cycle_time": float("nan")}, "'cycle_time': .*finite"),
        ({"cycle_time_exact": "1/0"}, "'cycle_time_exact': must be"),
        ({"schedule": [{"model": "m1", "enter": [0]}]}, "'schedule' entry 1 'leave': a solution needs this key"),
    ],
)
def test_a_bad_solution(tmp_path, change, message):
    path = tmp_path / "solution.json"
    path.write_text(json.dumps(json.loads((SAMPLES / "solution.v1.json").read_text()) | change))
    with pytest.raises(InputError, match=f"solution.json: {message}"):
        solution.load(path)
