"""Each exact search, alone, against brute force on lines with rules on sharing a station."""

import itertools
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from first_come import by_the_rules
from solvers import brute_force
from solvers.random_lines import first_that, random_line, with_rules
from solvers.test_formulations import exact, plain, proven
from solvers.test_proofs import goal_for, learn, optimum_of, proven_by

import steadyline
from steadyline.formulations import improve
from steadyline.search.annealing.annealer import Annealer, first_plan
from steadyline.search.annealing.journal import journal_for
from steadyline.search.goal import PlanArrays
from steadyline.search.greedy import greedy_balance
from steadyline.search.problem import problem_from
from steadyline.search.proof.bounds import quick_bound
from steadyline.search.proof.learning.overtaking import FreeProver
from steadyline.search.proof.stations.fewest import FewestStations
from steadyline.search.proof.stations.trials import fill_stations
from steadyline.search.record import fits
from steadyline.search.resources import shortage_of, used_by
from steadyline.verifier.balance import check_balance


def ruled(seed, chance=0.5, **sizes):
    return with_rules(random_line(seed, **{"tasks": (4, 7), "stations": (2, 4), "arcs": 0.15} | sizes), seed, chance)


def test_the_lines_are_a_fair_mix_of_infeasible_ones_and_of_ones_whose_rules_bind():
    lines = [ruled(seed) for seed in range(60)]
    optima = [brute_force.optimum(line, "load") for line in lines]
    free = [brute_force.optimum(random_line(s, tasks=(4, 7), stations=(2, 4), arcs=0.15), "load") for s in range(60)]
    assert 8 < optima.count(None) < 30
    assert sum(ours is not None and ours > theirs for ours, theirs in zip(optima, free, strict=True)) > 10


@pytest.mark.parametrize("seed", range(40))
def test_solvers_verifier_and_brute_force_allow_the_same_balances(seed):
    line = ruled(seed, tasks=(4, 5), stations=(2, 3))
    problem, allowed = problem_from(line), set(brute_force.balances(line))
    for balance in itertools.product(range(len(line.stations)), repeat=len(line.tasks)):
        assignment = by_the_rules.named(line, balance)
        station = problem.balance_of(assignment)
        is_kept = problem.assignment_of(station) == assignment and fits(problem, PlanArrays(station, station[:0]))
        assert is_kept == (not list(check_balance(line, assignment))) == (balance in allowed)


@pytest.mark.parametrize("objective", ["ordered", "fifo", "dedicated", "makespan", "load"])
@pytest.mark.parametrize("seed", range(40))
def test_learning_and_quick_bounds(seed, objective):
    goal = goal_for(ruled(seed, pieces=(1, 3)), objective)
    optimum = optimum_of(goal)
    assert proven_by(learn, goal) == optimum
    assert optimum is None or quick_bound(goal) * goal.problem.tick <= optimum


@pytest.mark.parametrize("seed", range(20))
def test_handovers(seed):
    goal = goal_for(ruled(seed, 0.3, tasks=(4, 5), stations=(2, 2), pieces=(2, 3), k=(2, 2), extras=0), "free")
    assert proven_by(lambda record: FreeProver(record).search(), goal) == optimum_of(goal)


@pytest.mark.parametrize("seed", range(300))
def test_beams(seed):
    """Short times make many tasks alike, which is where a wrong dominance would show."""
    line = ruled(seed, 0.35, tasks=(6, 8), stations=(3, 4), pieces=(1, 2), top=(3, 30)[seed % 2], space=0.3)
    goal = goal_for(replace(line, max_moves=None), "load")
    assert proven_by(fill_stations, goal) == optimum_of(goal)


@pytest.mark.parametrize("seed", range(25))
def test_the_milps(seed, monkeypatch):
    monkeypatch.setattr(improve, "_ANNEALING_EFFORT_PER_TIME", 1)
    line = ruled(seed, 0.35, pieces=(1, 3))
    assert exact(proven(plain(line), "published")) == brute_force.optimum(plain(line), "ordered")
    assert exact(proven(line, "fifo", options={"method": "scip"})) == brute_force.optimum(line, "fifo")


@pytest.mark.parametrize("seed", range(20))
def test_first_come(seed):
    line = replace(ruled(seed, 0.35, tasks=(4, 5), stations=(2, 3), pieces=(2, 3), k=(2, 2)), part_sets=1)
    optimum = by_the_rules.optimum(line, 1)
    assert exact(proven(line, "first_come")) == (optimum and optimum[0])


def alike(seed, tasks=(5, 6), **sizes):
    """A line whose stations can be recounted."""
    line = random_line(seed, tasks=tasks, arcs=0.2, extras=0, space=0, **sizes)
    tasks = tuple(replace(task, stations=None) for task in line.tasks)
    return with_rules(replace(line, stations=(), tasks=tasks, parallel=1), seed)


@pytest.mark.parametrize("seed", range(40))
def test_the_fewest_stations(seed):
    line = alike(seed, tasks=(5, 5), pieces=(1, 1))
    problem = problem_from(line.with_stations(5))
    if not problem.tasks.allowed.all():
        assert brute_force.optimum(line.with_stations(5), "load") is None
        assert steadyline.fewest_stations(line, 1000).solution.status == "infeasible"
        return
    capacity = int(problem.task_load.max()) + 1 + seed % 9
    loads = (brute_force.optimum(line.with_stations(count), "load") for count in itertools.count(1))
    fewest = next(n for n, load in enumerate(loads, 1) if load is not None and load <= capacity * problem.tick)
    search = FewestStations(problem, capacity)
    list(search.search())
    assert search.at_least == search.count == fewest
    greedy = greedy_balance(problem, capacity)
    assert fits(problem, PlanArrays(greedy, greedy[:0]))
    assert np.bincount(greedy, problem.task_load).max() <= capacity
    answer = steadyline.fewest_stations(line, Decimal(int(capacity * problem.tick)))
    assert (answer.stations, answer.proven) == (fewest, True)


@pytest.mark.parametrize("seed", range(15))
def test_the_walk_s_books_agree_with_a_count_from_nothing(seed):
    make = partial(ruled, chance=1.0, tasks=(20, 30), stations=(4, 6), space=0.7, extras=0.5)
    goal = goal_for(first_that(lambda line: problem_from(line).tasks.allowed.any(axis=1).all(), make, seed), "ordered")
    problem = goal.problem
    annealer = Annealer(goal)
    walker = annealer.walker_at(first_plan(problem), journal_for(1), seed)
    annealer.advance(walker, 50.0, 1.0, 500_000, Fraction(0))
    balance, resources = walker.balance, problem.tasks.resources
    assert (balance.used == used_by(resources, balance.station)).all()
    assert balance.tally["shortage"] == shortage_of(resources, balance.used)
    assert balance.tally["moved"] == problem.moves(balance.station)
