"""Each exact search and each bound, alone, against brute force. No annealing helps them to the optimum here."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np
import pytest
from solvers import brute_force
from solvers.random_lines import first_that, random_line

from steadyline.search.budget import Budget
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import problem_from
from steadyline.search.proof.bounds import quick_bound
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.proof.learning import prover
from steadyline.search.proof.learning.prover import Prover
from steadyline.search.proof.relaxation import Relaxation
from steadyline.search.proof.stations.trials import fill_stations
from steadyline.search.record import Record

CYCLIC = ["ordered", "fifo", "dedicated"]


def goal_for(line, objective):
    if objective == "dedicated":
        line = replace(line, sequence=None, stations=tuple(replace(s, parallel=None) for s in line.stations))
    return Goal(problem_from(line), Objective[objective.upper()], 2 if objective == "makespan" else 1)


def optimum_of(goal):
    return brute_force.optimum(goal.problem.line, goal.objective.name.lower(), goal.replications)


def proven_by(search, goal):
    if not goal.problem.tasks.allowed.any(axis=1).all():
        return None
    record = Record(goal)
    for _ in search(record):
        pass
    assert record.is_proven
    return record.value * goal.problem.tick if record.plan else None


def learn(record):
    return Prover(record).search()


@pytest.mark.parametrize("objective", [*CYCLIC, "makespan"])
@pytest.mark.parametrize("seed", range(60))
def test_learning_and_quick_bounds(seed, objective):
    goal = goal_for(random_line(seed), objective)
    optimum = optimum_of(goal)
    assert proven_by(learn, goal) == optimum
    if optimum is not None:
        assert quick_bound(goal) * goal.problem.tick <= optimum


@pytest.mark.parametrize("objective", [*CYCLIC, "makespan"])
@pytest.mark.parametrize("seed", range(55))
def test_sequence_tree(seed, objective):
    sizes = {"pieces": (5, 6), "stations": (2, 4), "k": (1, 2), "extras": 0.1} if seed < 15 else {}
    goal = goal_for(random_line(seed, tasks=(0, 0), **sizes), objective)
    assert proven_by(enumerate_plans, goal) == optimum_of(goal)


@pytest.mark.parametrize("seed", range(80))
def test_learning_over_many_conflicts_and_arrangements(seed):
    """Large enough that clauses outlive their arrangement, and that facts are learned at level 0."""
    line = random_line(seed, tasks=(11, 14), stations=(3, 4), pieces=(4, 5), k=(1, 1), top=60, arcs=0.45, extras=0.05)
    assert proven_by(learn, goal_for(line, "ordered")) == brute_force.serial_optimum(line)


@pytest.mark.parametrize("objective", [*CYCLIC, "makespan"])
@pytest.mark.parametrize("seed", range(12))
def test_learning_in_rounds_never_bounds_above_the_optimum(seed, objective, monkeypatch):
    """With next to no allowance, every arrangement survives the first round and goes through the relaxation."""
    monkeypatch.setattr(prover, "_FIRST_ALLOWANCE", 1)
    monkeypatch.setattr("steadyline.search.proof.learning.learner.SLICE", 4)
    goal = goal_for(random_line(seed, tasks=(6, 8), stations=(2, 3), pieces=(3, 4), top=40), objective)
    assert proven_by(learn, goal) == optimum_of(goal)


@pytest.mark.parametrize("objective", [*CYCLIC, "makespan"])
@pytest.mark.parametrize("seed", range(24))
def test_probes_never_bound_above_the_optimum(seed, objective, monkeypatch):
    """On every other line they go through the survivors of a first round, with the bounds of their LPs."""
    monkeypatch.setattr(prover, "_FIRST_ALLOWANCE", 1)
    monkeypatch.setattr("steadyline.search.proof.learning.learner.SLICE", 4)
    make = partial(random_line, tasks=(5, 7), stations=(2, 3), pieces=(3, 4), top=40)
    goal = goal_for(first_that(brute_force.balances, make, seed), objective)
    optimum = optimum_of(goal)
    record = Record(goal)
    proof = Prover(record)
    if seed % 2:
        Budget().spend_on(proof.search(), until=lambda: proof.has_bounds)
    list(proof.probes())
    assert goal.below(record.aim) <= record.bound <= optimum / goal.problem.tick


@pytest.mark.parametrize("seed", range(12))
def test_an_lp_gives_the_same_bound_from_the_basis_of_another_sequence(seed):
    make = partial(random_line, tasks=(6, 9), stations=(2, 4), pieces=(4, 4), top=40, space=0)
    line = replace(first_that(brute_force.balances, make, seed), sequence=None)
    goal = goal_for(line, "ordered")
    plans, reused = (
        [PlanArrays(np.zeros(0, int), np.array(order)) for order in brute_force.sequences(line)],
        Relaxation(goal),
    )
    assert [reused.bound(plan) for plan in plans] == [Relaxation(goal).bound(plan) for plan in plans]


@pytest.mark.parametrize("objective", ["ordered", "fifo", "makespan"])
@pytest.mark.parametrize("seed", range(25))
def test_relaxation_bounds_its_sequence_and_is_exact_for_a_given_balance(seed, objective):
    make = partial(random_line, tasks=(0, 0) if seed % 3 == 0 else (3, 6), extras=0.3, space=0)
    line = first_that(brute_force.balances, make, seed)
    sequence = brute_force.sequences(line)[-1]
    goal = goal_for(replace(line, sequence=tuple(list(line.models)[model] for model in sequence)), objective)
    bound = Relaxation(goal).bound(PlanArrays(np.zeros(0, int), np.array(sequence))) * goal.problem.tick
    assert bound <= optimum_of(goal) if line.tasks else bound == optimum_of(goal)


@pytest.mark.parametrize("seed", range(250))
def test_station_tree_with_its_dominance_and_packing_bounds(seed):
    top = (4, 30, 1000)[seed % 3]
    line = random_line(seed, tasks=(5, 9), stations=(2, 4), pieces=(1, 2), top=top, arcs=0.25, extras=0.3, space=0)
    goal = goal_for(replace(line, max_moves=None), "load")
    optimum = optimum_of(goal)
    assert proven_by(fill_stations, goal) == optimum
    assert optimum is None or quick_bound(goal) * goal.problem.tick <= optimum


@pytest.mark.parametrize("seed", range(60))
def test_learning_finds_the_least_load_under_space_and_moves(seed):
    goal = goal_for(random_line(seed, tasks=(6, 10), stations=(2, 4), top=40, extras=0.4, space=0.9), "load")
    assert proven_by(learn, goal) == optimum_of(goal)


@pytest.mark.parametrize("seed", range(20))
def test_no_value_lies_between_the_steps_of_an_objective(seed):
    """Bounds are rounded up to the next possible value, so a value that the steps miss would be a wrong proof."""
    line = random_line(seed, tasks=(0, 0), stations=(2, 4), pieces=(2, 5), k=(1, 4), top=50, extras=0.4)
    work, places = brute_force.work_tables(line)
    for objective in ("ordered", "fifo"):
        goal = goal_for(line, objective)
        for order in islice(brute_force.sequences(line), 6):
            value = brute_force.least_cycle_time(work, places, order, in_order=objective == "fifo") / goal.problem.tick
            assert goal.at_least(value) == value == goal.above(goal.below(value))
            assert goal.at_least(value - Fraction(1, 10**6)) == value
