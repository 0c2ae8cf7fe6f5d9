"""A planner's questions on a first-come line, and what the commands say about it."""

import json
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import openpyxl
import pytest
from cli.commands import CASES, ROOT, TABLE3, run, words
from planning.lines import chain
from pytest import approx
from schedule.by_hand import timed_line

import steadyline
from steadyline import Spacing
from steadyline.formats import yaml_line
from steadyline.report.explain.startup import race
from steadyline.report.pages.solution import SolutionView

BICYCLES = ROOT / "data" / "raw" / "bicycles.yaml"
QUICK = {"time_limit": None, "work_limit": 0.6}


def saved(line, folder):
    (folder / "line.yaml").write_text(yaml_line.dumps(line))
    return folder / "line.yaml"


def test_variation_costs_a_station():
    line = chain([5] * 4)
    assert steadyline.fewest_stations(line, 10, formulation="first_come", **QUICK).stations == 2
    count = steadyline.fewest_stations(line, "10.2", cv=0.2, **QUICK)
    assert (count.stations > 2, count.at_least, count.proven) == (True, 2, False)
    assert count.solution.cycle_time_interval[1] <= 10.2
    assert steadyline.verify(line, count.solution)


def test_no_number_of_stations_mends_a_spacing_rule():
    line = chain([5] * 4, spacing=(Spacing(models=("A",), at_most=1, window=2),))
    solution = steadyline.fewest_stations(line, 10, **QUICK).solution
    assert (solution.status, "spacing of at most 1 of 'A' in 2" in solution.message) == ("infeasible", True)


def test_todays_line_keeps_the_variation_of_each_task():
    """Four tasks of cv 1 at a station have a cv of 0.5 together."""
    line = chain([1] * 8, current="11112222", stations=2)
    today = steadyline.compare_with_today(line, cv=1, **QUICK).today
    lumped = steadyline.solve(timed_line({"A": [4, 4]}), cv=0.5, **QUICK)
    assert today.cycle_time == approx(lumped.cycle_time, rel=0.005)


def test_no_task_moves_for_a_gain_within_the_noise(tmp_path):
    """Moving the tiny task evens the loads by less than an interval."""
    line = chain([100, "0.01", "0.01", "99.98"], current="1112", stations=2, cv=Decimal("0.3"))
    result = steadyline.compare_with_today(line, **QUICK)
    assert result.moves == ()
    assert (
        "Today's line cannot be told from the best one."
        in run("compare", saved(line, tmp_path), "--work-limit", 0.5).stdout
    )


def test_todays_batches_are_run_as_given_and_their_faults_listed():
    line = replace(timed_line({"A": [1, 5], "B": [5, 1]}), level=Decimal(1))
    result = steadyline.compare_with_today(line, "AAABBB", **QUICK)
    assert (result.today.cycle_time, result.best.cycle_time) == (approx(26 / 3), 6)
    assert [fault.partition(":")[0] for fault in result.today.faults] == ["level"]
    steered = steadyline.compare_with_today(replace(line, level=None), "AAABBB", **QUICK).today
    assert steered.first_come_cycle_time == steered.cycle_time == approx(26 / 3)


def test_a_whole_days_launches_can_be_todays_sequence():
    line = timed_line({"A": [1, 5], "B": [5, 1]})
    result = steadyline.compare_with_today(line, "A" * 200 + "B" * 200, formulation="first_come", **QUICK)
    assert (result.today.cycle_time, result.best.cycle_time) == (approx(9.98), 6)


def test_max_moves_holds():
    line = chain([2] * 6, current="111112", stations=2, max_moves=1)
    assert steadyline.solve(line, cv=0.01, **QUICK).cycle_time == approx(8, rel=0.002)


def test_positions_whose_intervals_overlap_are_not_ranked(tmp_path):
    file = saved(timed_line({"A": [10, 10, 10, 1]}, cv=Decimal("0.3")), tmp_path)
    printed = words(run("equipment", file, "-k", 1, "--work-limit", 1).stdout)
    assert any(line.startswith("3 ") and "within noise" in line for line in printed)
    [verdict] = [line for line in printed if "for a buffer place" in line]
    assert "which cannot be told apart" in verdict
    assert "stations 1, 2," in verdict or "stations 2, 1," in verdict


def test_equipment_shows_what_a_steered_plan_would_really_take(tmp_path):
    printed = run("equipment", BICYCLES, "-k", "1,3", "--work-limit", 8, "-o", tmp_path / "study.csv").stdout
    [row] = [line.split() for line in printed.splitlines() if line.split()[:2] == ["4", "3"]]
    assert (row[3], row[6], row[7]) == ("502", "+166.9%", "proven")
    assert float(row[8]) < 497
    assert "--formulation first_come plans for that" in printed
    assert "first_come_cycle_time" in (tmp_path / "study.csv").read_text()


def test_solve_says_what_its_proof_is_about_and_what_it_leaves_out():
    printed = " ".join(words(run("solve", BICYCLES, "-k", 3).stdout))
    assert "proven optimal (with pieces steered in turn, over one part set of 6)" in printed
    assert "if nobody steers the pieces, --formulation first_come plans for that" in printed
    assert "first come with cv 0.15, --cv 0.15 plans for that" in printed
    assert "--level" not in printed
    printed = " ".join(words(run("solve", TABLE3, "-k", 2, "--part-sets", 1).stdout))
    assert "Cycle time 16 per part set" in printed
    assert "proven optimal (first come, first served, over one part set of 5)" in printed
    assert "nobody steers" not in printed


def test_a_lumpy_launch_order_is_pointed_out(tmp_path):
    line = replace(timed_line({"A": [1, 2], "B": [2, 1]}), models={"A": 5, "B": 4}, sequence=tuple("AAAAABBBB"))
    printed = " ".join(words(run("solve", saved(line, tmp_path)).stdout))
    assert "5 of 5 pieces in a row are A, whose share of them is 2.78, --level 2 plans an even one" in printed


@pytest.mark.parametrize("options", [["--cv", 0.15, "--level", 2], ["--random-order"], ["--part-sets", 2]])
def test_from_the_line_to_the_floor(tmp_path, options):
    line, plan = CASES / "tasks-1.yaml", tmp_path / "plan.json"
    run("solve", line, "-k", 2, *options, "--work-limit", 0.3, "-o", plan, "-o", tmp_path / "plan.xlsx")
    solution = json.loads(plan.read_text())
    assert "is valid" in run("verify", line, plan).stdout
    simulated = json.loads(run("simulate", line, plan, "--seed", 3, "--json").stdout)
    assert (simulated["first_come"], simulated["cycle_time"]) == (True, approx(solution["cycle_time"], rel=0.006))
    run("plot", line, plan, "-o", tmp_path / "gantt.svg")
    assert "A simulated stretch" in (tmp_path / "gantt.svg").read_text()
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    summary = dict(book["Summary"].values)
    assert summary["Rule on the floor"].startswith("First come, first served.")
    assert summary["Cycle time per part set"] == approx(solution["cycle_time"])
    launches = [model for _, model in book["Launch order"].values][1:]
    assert launches == (solution["launch_order"] or ["As the orders come, in the shares of demand"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--cv", -1], "error: --cv: the cv must not be negative"),
        (["--cv", "nan"], "error: --cv: the cv must be a finite number"),
        (["--cv", 15], "0.15 for 15%"),
        (["--part-sets", 0], "error: --part-sets must be a whole number from 1"),
        (["--level", "even"], "the level must be a number"),
        (["--random-order", "--level", 2], "can keep no level"),
        (["--random-order", "--sequence", "m1,m2,m3,m4,m5"], "can keep no sequence"),
        (["--level", 2, "--formulation", "free"], "free cannot keep a level"),
    ],
)
def test_bad_options_are_bad_input(options, message):
    assert message in run("solve", TABLE3, *options, code=2).stderr


def test_the_stretch_that_is_drawn_is_one_that_the_line_can_run():
    line = steadyline.read(CASES / "buffer-1.yaml")
    view = SolutionView(line, steadyline.solve(line, 2, cv=0.3, **QUICK))
    bars = view.figures["gantt"].data["bars"]
    for y in {bar.y for bar in bars}:
        own = [bar for bar in bars if bar.y == y]
        assert all(earlier.leave <= later.enter for earlier, later in pairwise(own))
    assert len({bar.y for bar in bars if not bar.waiting}) == 6
    assert len({round(bar.done - bar.start, 3) for bar in bars if not bar.waiting}) > 20


def test_a_first_come_plan_races_a_steered_one():
    line = steadyline.read(TABLE3)
    ours, theirs = (
        SolutionView(line, steadyline.solve(line, 2, name, part_sets=1)).motion for name in ("first_come", "fifo")
    )
    leads = race(("first_come", ours), ("fifo", theirs)).leads
    assert (leads[-1] - leads[-5]) / 4 == approx(2, abs=0.6)
