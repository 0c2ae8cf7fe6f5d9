"""The verifier refuses each way in which a first-come solution can be wrong, and the line's new keys are kept."""

from dataclasses import replace
from decimal import Decimal
from functools import cache

import pytest
from cli.commands import CASES

import steadyline
from steadyline import InputError, Spacing, Status
from steadyline.formats import parquet, yaml_line
from steadyline.formats import solution as solution_file

LINE = steadyline.read(CASES / "tasks-1.yaml")


@cache
def solved(**settings):
    return steadyline.solve(LINE, 1, "first_come", None, work_limit=0.3, part_sets=2, **settings)


def broken(solution, line=LINE):
    return {violation.rule for violation in steadyline.verify(line, solution).violations}


def test_a_plan_with_fixed_times_is_run_again():
    good = solved()
    order, faster = good.launch_order, good.cycle_time - 1
    assert (good.cycle_time, broken(good)) == (31, set())
    assert broken(replace(good, cycle_time=faster, cycle_time_exact="30", lower_bound=faster)) == {"cycle time"}
    assert broken(replace(good, cycle_time_exact=None)) == {"cycle time"}
    assert broken(replace(good, lower_bound=faster)) == {"status"}
    assert broken(replace(good, launch_order=order[1:])) == {"part set"}
    assert broken(replace(good, launch_order=None)) == {"launch order"}
    assert broken(replace(good, launch_order=7)) == {"shape"}
    assert broken(replace(good, part_sets=1)) == {"launch order"}
    assert broken(replace(good, cv=-1)) == {"shape"}
    assert broken(replace(good, assignment=dict.fromkeys(good.assignment, "1"))) >= {"cycle time"}
    assert broken(replace(good, schedule=(replace(good.schedule[0], enter=(1, 2, 3)), *good.schedule[1:]))) == {
        "schedule"
    }
    other = tuple(sorted(order)[::2] * 2)
    assert broken(replace(good, launch_order=other, sequence=other)) == {"schedule", "cycle time"}


def test_the_lines_rules_hold_for_it():
    good = solved()
    model = good.launch_order[0]
    assert broken(good, replace(LINE, level=Decimal("0.7"))) == {"level"}
    assert broken(good, replace(LINE, spacing=(Spacing(models=(model,), at_most=0, window=2),))) == {"spacing"}
    assert broken(good, replace(LINE, sequence=good.launch_order[1:] + good.launch_order[:1])) == {"sequence"}
    assert broken(good, replace(LINE, random_order=True)) == {"launch order"}
    assert broken(good, replace(LINE, cv=Decimal("0.2"))) == {"cycle time", "status"}
    assert broken(steadyline.solve(LINE), replace(LINE, level=Decimal("0.1"))) == {"level"}


@pytest.mark.parametrize("settings", [{"cv": 0.2}, {"random_order": True}])
def test_an_estimate_is_measured_again(settings):
    good = solved(**settings)
    assert broken(good) == set()
    for share in (0.985, 1.015):
        figure, interval = good.cycle_time * share, (good.cycle_time * 0.9, good.cycle_time * 1.1)
        wrong = replace(good, cycle_time=figure, first_come_cycle_time=figure, cycle_time_interval=interval)
        assert broken(wrong) == {"cycle time"}
    assert broken(replace(good, cycle_time_interval=None)) == {"cycle time"}
    assert broken(replace(good, status=Status.OPTIMAL, lower_bound=good.cycle_time)) == {"status"}


def test_a_solution_is_stored_whole(tmp_path):
    solution = solved(cv=0.2, level=2)
    solution_file.save(solution, tmp_path / "plan.json")
    assert solution_file.load(tmp_path / "plan.json") == solution


def test_simulate_follows_the_formulation_unless_told_otherwise():
    line = steadyline.read(CASES / "table3.yaml")
    fifo = steadyline.solve(line, 2, "fifo")
    assert steadyline.simulate(line, fifo).cycle_time == 18
    run = steadyline.simulate(line, fifo, first_come=True)
    assert (run.first_come, run.cycle_time) == (True, fifo.first_come_cycle_time)
    assert run.stations[0].working == pytest.approx(15 / run.cycle_time)
    assert steadyline.simulate(LINE, solved()).cycle_time_exact == "31"
    varied = solved(cv=0.2)
    assert steadyline.simulate(LINE, varied, seed=5).cycle_time == pytest.approx(varied.cycle_time, rel=0.005)
    assert steadyline.simulate(LINE, varied, cv=0).cycle_time_exact is not None


TEXT = """name: all
models: {A: 2, B: 1}
cv: 0.15
part_sets: 2
level: 1.5
spacing:
  - {models: [B], at_most: 1, in: 3}
stations: 2
tasks:
  - {id: a, time: 3, cv: 0}
  - {id: b, time: 4, cv: 0.3}
"""


@pytest.mark.parametrize(
    "text", [TEXT, "name: drawn\nmodels: {A: 1}\nrandom_order: true\ntasks:\n  - {id: a, time: 1}\n"]
)
def test_the_new_keys_survive_yaml_and_parquet(tmp_path, text):
    (tmp_path / "line.yaml").write_text(text)
    parquet.write(steadyline.read(tmp_path / "line.yaml"), tmp_path / "line.parquet")
    assert yaml_line.dumps(steadyline.read(tmp_path / "line.parquet")) == text


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("cv: 0.15", "cv: 15", "line 3", "0.15 for 15%"),
        ("cv: 0.15", "cv: -0.1", "line 3", "must not be negative"),
        ("cv: 0.3", "cv: high", "line 11", "must be a number"),
        ("models: [B]", "models: [Z]", "line 7", "unknown model 'Z'"),
        (", in: 3", "", "line 7", "has no 'in'"),
        ("in: 3", "in: 0", "line 7", "from 1 to"),
        ("level: 1.5", "level: 0", "line 5", "above 0"),
        ("part_sets: 2", "random_order: true", "line 5", "can keep no level"),
        ("part_sets: 2", "random_order: maybe", "line 4", "true or false"),
    ],
)
def test_bad_keys_are_named_with_their_place(tmp_path, old, new, place, cause):
    (tmp_path / "line.yaml").write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=cause) as error:
        steadyline.read(tmp_path / "line.yaml")
    assert error.value.place.startswith(place)


def test_a_model_without_demand_leaves_its_rules(tmp_path):
    (tmp_path / "line.yaml").write_text(TEXT)
    assert steadyline.read(tmp_path / "line.yaml", demand={"A": 1, "B": 0}).spacing == ()
