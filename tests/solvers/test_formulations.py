"""Whole solves against brute force, and against each other."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from solvers import brute_force
from solvers.random_lines import first_that, random_line

import steadyline
from steadyline.formulations import improve, method


def proven(line, formulation, **options):
    solution = steadyline.solve(line, formulation=formulation, time_limit=None, work_limit=30, **options)
    assert solution.status in ("optimal", "infeasible")
    return solution


def exact(solution):
    return None if solution.cycle_time_exact is None else Fraction(solution.cycle_time_exact)


def plain(line):
    """Within what `published` and `dedicated` can express, but for a fixed sequence."""
    return replace(line, stations=tuple(replace(station, parallel=None, buffer=0) for station in line.stations))


@pytest.mark.parametrize("seed", range(100, 140))
def test_ordered_fifo_and_published_meet_brute_force(seed):
    line = random_line(seed, k=(1, 5))
    for formulation in ("ordered", "fifo"):
        assert exact(proven(line, formulation)) == brute_force.optimum(line, formulation)
    assert exact(proven(plain(line), "published")) == brute_force.optimum(plain(line), "ordered")


@pytest.mark.parametrize("formulation", ["ordered", "fifo"])
@pytest.mark.parametrize("seed", range(30))
def test_the_strengthened_model_closes_the_gap_from_a_poor_incumbent(seed, formulation, monkeypatch):
    monkeypatch.setattr(improve, "_ANNEALING_EFFORT_PER_TIME", 1)
    line = random_line(seed)
    assert exact(proven(line, formulation, options={"method": "scip"})) == brute_force.optimum(line, formulation)


@pytest.mark.parametrize("seed", range(12))
def test_scip_takes_a_turn_where_the_searches_leave_a_gap(seed, monkeypatch):
    monkeypatch.setattr(method, "_EFFORT_BEFORE_SCIP", 1)
    line = random_line(seed, tasks=(7, 9), stations=(3, 3), pieces=(3, 4), k=(1, 1), top=50, extras=0, space=0)
    solution = proven(line, "ordered")
    assert exact(solution) == brute_force.serial_optimum(line)
    if solution.schedule and len(line.models) > 1:
        assert "variables" in solution.statistics


@pytest.mark.parametrize("seed", range(200, 240))
def test_the_exact_formulations_agree_at_k_1_and_are_ordered_above(seed):
    line = replace(plain(random_line(seed, tasks=(0, 5), k=(2, 2))), sequence=None)
    names = ("published", "ordered", "fifo", "dedicated", "free")
    assert len({exact(proven(line, name, k=1)) for name in names}) == 1
    ordered, fifo, dedicated, free = (exact(proven(line, name)) for name in names[1:])
    assert free is None or (free <= ordered <= fifo and free <= dedicated)
    assert dedicated == brute_force.optimum(line, "dedicated")


@pytest.mark.parametrize("seed", range(300, 320))
def test_free_meets_brute_force(seed):
    line = random_line(seed, tasks=(0, 4), stations=(2, 2), pieces=(1, 3), k=(2, 2), extras=0.3)
    assert exact(proven(line, "free")) == brute_force.optimum(line, "free")


@pytest.mark.parametrize("seed", range(30))
def test_baselines_are_best_by_their_own_objective_and_report_the_true_steady_state(seed):
    line, replications = random_line(seed), 1 + seed % 3
    makespan, sequential = proven(line, "makespan", replications=replications), proven(line, "sequential")
    assert makespan.makespan == brute_force.optimum(line, "makespan", replications)
    if makespan.status == "infeasible":
        assert sequential.status == "infeasible"
        return
    assert (makespan.worst_case is None, makespan.lower_bound) == (replications == 1, None)
    assert sequential.statistics["objective"] == float(brute_force.optimum(line, "load"))
    for solution, sequence in ((makespan, makespan.sequence), (sequential, line.sequence)):
        tasks = tuple(replace(task, stations=(solution.assignment[task.id],)) for task in line.tasks)
        assert exact(solution) == brute_force.optimum(replace(line, tasks=tasks, sequence=sequence), "ordered")


@pytest.mark.parametrize("seed", range(25))
def test_a_target_is_met_or_proven_out_of_reach(seed):
    line = first_that(brute_force.balances, partial(random_line, tasks=(5, 8), space=0, extras=0.1), seed)
    optimum = brute_force.optimum(line, "ordered")
    assert exact(steadyline.solve(line, target=optimum)) == optimum
    short = steadyline.solve(line, target=optimum * Fraction(99, 100))
    assert optimum * Fraction(99, 100) < short.lower_bound <= float(optimum)


@pytest.mark.parametrize("formulation", ["ordered", "fifo", "free"])
@pytest.mark.parametrize("seed", range(8))
def test_times_too_fine_for_32_bits_stay_exact(seed, formulation):
    line = random_line(seed, tasks=(3, 4), stations=(2, 2), pieces=(2, 3), k=(1, 2), top=10**10, extras=0, space=0)
    optimum = brute_force.optimum(line, formulation)
    tasks = tuple(replace(t, time={m: time / Decimal(10**6) for m, time in t.time.items()}) for t in line.tasks)
    assert exact(proven(replace(line, tasks=tasks), formulation)) == (optimum and optimum / 10**6)


@pytest.mark.parametrize("seed", range(6))
def test_the_cycle_time_of_a_line_longer_than_a_vector_is_exact(seed):
    line = random_line(seed, tasks=(0, 0), stations=(17, 70), pieces=(20, 40), k=(1, 1), top=99, extras=0)
    solution = steadyline.solve(line, time_limit=None, work_limit=0.02)
    work, _ = brute_force.work_tables(line)
    order = [list(line.models).index(model) for model in solution.sequence]
    assert solution.lower_bound <= solution.cycle_time == np.min(brute_force.serial_cycle_times(work, order))
