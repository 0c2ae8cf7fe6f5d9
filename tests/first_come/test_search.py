"""The first-come search against known optima and a brute force, and what it does with random times."""

import csv
import random
import threading
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from cli.commands import CASES, ROOT
from first_come import by_the_rules
from pytest import approx
from schedule.by_hand import timed_line
from solvers import brute_force
from solvers.random_lines import first_that, random_line

import steadyline
from steadyline import Spacing
from steadyline.line import limits
from steadyline.search.first_come import incumbents as incumbents_module
from steadyline.search.first_come.incumbents import FirstComeIncumbents
from steadyline.search.first_come.proof import try_all_plans
from steadyline.search.problem import problem_from
from steadyline.verifier.launches import worst_lump

ROWS = list(csv.DictReader((CASES / "first_come.csv").read_text().splitlines()))
BICYCLES = steadyline.read(ROOT / "data" / "raw" / "bicycles.yaml")


def solve(line, work_limit=20, **settings):
    return steadyline.solve(line, formulation="first_come", time_limit=None, work_limit=work_limit, **settings)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(row.values()).replace("/", ":"))
def test_every_case_is_exact_and_proven(row):
    line = steadyline.read(CASES / f"{row['instance']}.yaml")
    solution = solve(line, k=int(row["k"]), part_sets=int(row["part_sets"]), level=row["level"] or None)
    assert (solution.status, solution.cycle_time_exact) == ("optimal", row["cycle_time"])
    assert solution.lower_bound == solution.cycle_time == solution.first_come_cycle_time
    assert steadyline.verify(line, solution)


def small_line(seed):
    rng = random.Random(seed)
    line = random_line(seed, tasks=(0, 4), stations=(2, 3), pieces=(1, 3), top=rng.choice((3, 15)), extras=0.3)
    spacing = (Spacing(models=(next(iter(line.models)),), at_most=rng.randint(1, 2), window=rng.randint(2, 3)),)
    level = Decimal(rng.choice(("0.6", "1", "1.5")))
    return replace(
        line, part_sets=2, spacing=spacing * (rng.random() < 0.2), level=level if rng.random() < 0.2 else None
    )


@pytest.mark.parametrize("seed", range(120))
def test_the_search_agrees_with_a_brute_force(seed):
    line = small_line(seed)
    best, solution = by_the_rules.optimum(line, 2), solve(line, seed=seed)
    if best is None:
        assert solution.status == "infeasible"
    else:
        assert (solution.status, Fraction(solution.cycle_time_exact), len(solution.launch_order)) == ("optimal", *best)


@pytest.mark.parametrize("seed", range(120, 200))
def test_the_proof_alone_agrees_with_a_brute_force(seed):
    line = small_line(seed)
    problem, lengths = problem_from(line), [1] if line.sequence else [1, 2]
    incumbents = FirstComeIncumbents(problem, lengths, seed)
    # The longer first, so that the shorter has to win its ties afterwards.
    for length in reversed(lengths):
        list(try_all_plans(incumbents, length))
    best = incumbents.best
    assert by_the_rules.optimum(line, 2) == (best and (best.value * problem.tick, len(best.plan.sequence)))


@pytest.mark.parametrize("seed", range(200, 240))
def test_no_bound_passes_the_optimum_where_lines_are_not_seen_to_repeat(seed, monkeypatch):
    monkeypatch.setattr(incumbents_module, "_CROSSINGS_TO_REPEAT", 1)
    monkeypatch.setattr(FirstComeIncumbents, "most_laps", lambda *_: 4)
    line = replace(first_that(brute_force.balances, small_line, seed), level=None, spacing=(), parallel=3)
    best, solution = by_the_rules.optimum(line, 2), solve(line, work_limit=0.03)
    assert solution.lower_bound <= float(best[0]) <= solution.cycle_time
    assert solution.status == "feasible" or Fraction(solution.cycle_time_exact) == best[0]


def test_longer_launch_orders_pay_on_a_serial_line():
    found = [solve(BICYCLES, 0.7, part_sets=part_sets) for part_sets in (1, 2, 3)]
    assert [(round(each.cycle_time), len(each.launch_order)) for each in found] == [(1340, 6), (1287, 12), (1257, 18)]
    assert found[0].status == "optimal"


def test_a_large_line_that_meets_the_load_bound_is_proven():
    times = {f"M{n}": [20, n % 5, 7 - n % 3] for n in range(15)}
    solution = solve(timed_line(times), k=2)
    assert (solution.status, solution.cycle_time, len(solution.launch_order)) == ("optimal", 150, 15)


def test_a_line_that_does_not_repeat_is_only_feasible(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CROSSINGS_TO_REPEAT", 10_000)
    solution = solve(timed_line({"A": [9_999, 10_000]}, stations=[{"buffer": 2}, {}]))
    assert (solution.status, solution.cycle_time, solution.cycle_time_exact) == ("feasible", 10_000, None)
    assert solution.cycle_time_interval == (10_000, 10_000)


def test_the_launch_order_stays_within_max_pieces():
    with pytest.warns(UserWarning, match="at most 1: max_pieces= allows more"):
        solution = solve(BICYCLES, part_sets=2, max_pieces=11)
    assert (solution.part_sets, solution.cycle_time) == (1, 1340)


def test_a_fixed_sequence_is_the_launch_order_from_its_first_piece():
    order = ("electric", *["city"] * 6, "electric", *["trekking"] * 4)
    assert solve(replace(BICYCLES, sequence=order), k=2, work_limit=0.05).launch_order == order
    with pytest.raises(steadyline.InputError, match="minimal part set once"):
        steadyline.solve(replace(BICYCLES, sequence=order))


@pytest.mark.parametrize("threads", [1, 2])
def test_random_times_reach_the_reference_plan_and_repeat(threads):
    first, second = (solve(BICYCLES, k=3, cv=0.15, work_limit=0.4, threads=threads) for _ in range(2))
    assert (first.status, first.cycle_time_exact, first.cv) == ("feasible", None, 0.15)
    assert first.cycle_time == approx(414.85, rel=0.004)
    assert first.lower_bound <= first.cycle_time_interval[0] < first.cycle_time < first.cycle_time_interval[1]
    assert replace(first, seconds=0, seconds_to_best=0) == replace(second, seconds=0, seconds_to_best=0)


def test_with_random_times_it_stops_by_itself():
    solution = steadyline.solve(steadyline.read(CASES / "tasks-1.yaml"), k=2, cv=0.2, time_limit=None)
    assert (solution.formulation, solution.status, solution.interrupted) == ("first_come", "feasible", False)


def test_where_the_order_does_not_matter_it_is_short_and_level():
    """One station is so slow that it never waits."""
    line = replace(timed_line({"A": [3, 40, 1], "B": [1, 41, 4], "C": [2, 39, 2]}), models={"A": 9, "B": 4, "C": 2})
    order = solve(line, k=2, cv=0.15, work_limit=0.5).launch_order
    assert len(order) == 15
    assert worst_lump(order).excess < 1.5


def test_a_random_order_has_only_a_balance():
    solution = solve(BICYCLES, k=2, random_order=True, cv=0.15, work_limit=0.4)
    assert (solution.launch_order, solution.sequence, solution.status) == (None, (), "feasible")
    assert solution.cycle_time == approx(659.63, rel=0.005)
    assert steadyline.verify(BICYCLES, solution)


def test_an_interrupt_keeps_the_best_so_far():
    stop = threading.Event()
    solution = solve(BICYCLES, k=2, cv=0.15, stop=stop, on_progress=lambda step: step.incumbent and stop.set())
    assert (solution.status, solution.interrupted) == ("feasible", True)


@pytest.mark.parametrize(
    ("keys", "settings", "formulation"),
    [
        ({}, {}, "ordered"),
        ({}, {"part_sets": 1}, "first_come"),
        ({}, {"options": {"level": 2}}, "first_come"),
        ({"cv": Decimal(0)}, {}, "first_come"),
        ({"random_order": True}, {}, "first_come"),
        ({"cv": Decimal("0.1")}, {"formulation": "fifo"}, "fifo"),
    ],
)
def test_the_default_formulation(keys, settings, formulation):
    line = timed_line({"A": [1, 2], "B": [2, 1]}, **keys)
    assert steadyline.solve(line, time_limit=None, work_limit=0.02, **settings).formulation == formulation


def test_every_solution_says_what_it_takes_first_come():
    for formulation in ("ordered", "free", "dedicated", "sequential"):
        line = steadyline.read(CASES / "table-1.yaml")
        solution = steadyline.solve(line, 3, formulation)
        order = [solution.schedule[n].model for n in steadyline.line.launch.launch_order(solution)]
        assert solution.first_come_cycle_time == float(by_the_rules.cycle_time(replace(line, parallel=3), (), order))
    varied = steadyline.solve(timed_line({"A": [1, 1]}), formulation="ordered", cv=1)
    assert (varied.cycle_time, varied.first_come_cycle_time) == (1, approx(1.5, rel=0.005))
