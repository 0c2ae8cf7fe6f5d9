"""Each bound and pruning rule of the search over stations, against trying every set of tasks."""

import random
from decimal import Decimal
from functools import cache
from itertools import count, takewhile

import numpy as np
import pytest
from solvers import brute_force
from solvers.random_lines import random_line

from steadyline import Line, Task, solve
from steadyline.formats.generate import generate
from steadyline.search.arrays import rows_of
from steadyline.search.goal import PlanArrays
from steadyline.search.problem import problem_from
from steadyline.search.proof.stations import beam as beams
from steadyline.search.proof.stations.bits import bits_of
from steadyline.search.proof.stations.fewest import FewestStations
from steadyline.search.proof.stations.fitting import Fitting
from steadyline.search.proof.stations.guides import penalties
from steadyline.search.proof.stations.measures import Measures, rounding_measures
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.reductions import direction_of
from steadyline.search.record import fits

# The last two are large, and the last is scaled down for the table of sums.
CAPACITIES = (10, 100, 5_000, 10**7)


def problem_of(times, before, stations):
    tasks = (
        Task(id=str(number), time={"A": Decimal(time)}, after=tuple(map(str, earlier)))
        for number, (time, earlier) in enumerate(zip(times, before, strict=True))
    )
    return problem_from(Line(name="test", models={"A": 1}, tasks=tuple(tasks)).with_stations(stations))


@cache
def case(seed):
    """A problem with a station for each task, a capacity, and the sets that so many first stations can hold."""
    draw, capacity = random.Random(seed), CAPACITIES[seed % 4]
    low, high = draw.choice([(0, 0.5), (0, 1), (0.2, 0.7)])
    times = [1, *(round(draw.uniform(low, high) * capacity) for _ in range(draw.randint(6, 10)))]
    density = draw.choice([0, 0.15, 0.4])
    before = [[other for other in range(task) if draw.random() < density] for task in range(len(times))]
    problem = problem_of(times, before, len(times))
    weight, sets = weights_of_sets(problem), np.arange(2 ** len(times))
    for task, earlier in enumerate(rows_of(problem.tasks.before)):
        needed = sum(1 << other for other in earlier)
        sets = sets[(sets >> task & 1 == 0) | (sets & needed == needed)]
    leads_to = (sets[:, None] & ~sets == 0) & (weight[sets] - weight[sets][:, None] <= capacity)
    reached = [sets == 0]
    while not reached[-1][-1]:
        reached.append(leads_to[reached[-1]].any(axis=0))
    completes = [sets == sets[-1]]
    while len(completes) <= len(times) + 1:
        completes.append(leads_to[:, completes[-1]].any(axis=1))
    return problem, capacity, len(reached) - 1, (weight[sets], reached, completes)


def members(tasks):
    return np.arange(2**tasks)[:, None] >> np.arange(tasks) & 1


def weights_of_sets(problem):
    return members(len(problem.task_load)) @ problem.task_load


def no_measures(problem):
    return Measures(np.zeros((len(problem.task_load), 1), np.int64), np.ones(1, np.int64))


def run_beam(direction, trial, width, steps, guide=0, effort=10**9):
    spare = trial.capacity.sum() - trial.weight.sum()
    penalty = penalties(direction, int(trial.capacity[0]), guide)
    beam = beams.beam_for(trial, penalty, np.full(len(trial.capacity), spare), width, steps)
    while (outcome := beams.advance(beam, effort)[0]) == beams.PAUSED:
        pass
    return beam, outcome


def assert_keeps(problem, station, capacity):
    assert fits(problem, PlanArrays(station, np.zeros(1, np.int64)))
    assert (np.bincount(station, problem.task_load, len(capacity)) <= capacity).all()


@pytest.mark.parametrize("seed", range(120))
def test_tasks_that_fit_a_station_fit_it_under_every_rounding(seed):
    problem, capacity, fewest, _ = case(seed)
    packing = Packing(problem, capacity)
    list(takewhile(lambda _: not packing.is_cutting, packing.refinement))
    loads, measures = (
        members(len(problem.task_load))[weights_of_sets(problem) <= capacity],
        rounding_measures(problem.task_load, capacity),
    )
    assert (loads @ measures.size <= measures.capacity).all()
    assert packing.stations_needed <= fewest


def test_the_lp_sees_what_rounding_misses():
    stronger = 0
    for seed in range(40):
        weight = np.random.default_rng(seed).integers(20, 70, 40)
        packing = Packing(problem_of(weight.tolist(), [[]] * 40, 40), 100)
        list(packing.refute(25))
        stronger += packing.stations_needed > rounding_measures(weight, 100).stations_needed
    assert stronger


@pytest.mark.parametrize("rule", ["maximal loads", "dominance", "windows", "measures"])
@pytest.mark.parametrize("seed", range(60))
def test_a_beam_that_drops_nothing_is_exact_with_each_rule(seed, rule):
    problem, capacity, fewest, _ = case(seed)
    direction = direction_of(problem, is_backward=seed % 8 < 4)
    measures = rounding_measures(problem.task_load, capacity) if rule == "measures" else no_measures(problem)
    for stations in range(max(fewest - 1, 1), fewest + 1):
        trial = direction.trial(np.full(stations, capacity), measures)
        if trial is None:
            assert stations < fewest
            continue
        if rule != "dominance":
            trial = trial._replace(yields_to=np.zeros_like(trial.yields_to))
        if rule != "windows":
            latest = np.full_like(trial.latest, stations - 1)
            due = bits_of(latest <= np.arange(stations)[:, None])
            trial = trial._replace(allowed=np.ones_like(trial.allowed), latest=latest, due=due)
        beam, outcome = run_beam(direction, trial, 2_000, 10**9)
        assert (outcome == beams.SOLVED) == (stations == fewest)
        if outcome == beams.SOLVED:
            assert_keeps(problem, direction.balance(beam.solution, stations), trial.capacity)
        else:
            assert beam.least_idle[-1] == beams.ENDLESS


@pytest.mark.parametrize("seed", range(200))
def test_a_narrow_beam_claims_no_more_idle_time_than_any_balance_has(seed):
    problem, capacity, fewest, (weight, reached, completes) = case(seed)
    least = [(k * capacity - weight[reached[k] & completes[fewest - k]]).min() for k in range(fewest + 1)]
    direction = direction_of(problem, is_backward=False)
    trial = direction.trial(np.full(fewest, capacity), rounding_measures(problem.task_load, capacity))
    for guide in range(3):
        for width, steps in ((1, 0), (1, 10**6), (2, 30), (3, 10**6)):
            assert (run_beam(direction, trial, width, steps, guide)[0].least_idle <= least).all()


@pytest.mark.parametrize("seed", range(20))
def test_pauses_change_nothing(seed):
    problem, capacity, fewest, _ = case(seed)
    direction = direction_of(problem, is_backward=True)
    trial = direction.trial(np.full(fewest, capacity), no_measures(problem))
    whole, paused = (run_beam(direction, trial, 3, 10**6, effort=effort)[0] for effort in (10**9, 1))
    assert (whole.solution == paused.solution).all()
    assert (whole.least_idle == paused.least_idle).all()


@pytest.mark.parametrize("seed", range(200))
def test_the_fewest_stations_are_found_and_proven(seed):
    problem, capacity, fewest, _ = case(seed)
    search = FewestStations(problem, capacity)
    for _ in search.search():
        assert search.at_least <= fewest <= search.count
    assert search.at_least == search.count == search.balance.max() + 1
    assert_keeps(problem, search.balance, np.full(fewest, capacity))


@pytest.mark.parametrize("seed", range(150))
def test_both_ends_together_decide_uneven_capacities_and_allowed_stations(seed):
    line = random_line(seed, tasks=(6, 8), stations=(3, 4), pieces=(1, 1), top=30, arcs=0.25, extras=0, space=0)
    problem = problem_from(line)
    order = [line.tasks.index(bundle[0]) for bundle in problem.bundles]
    balances = np.array(list(brute_force.balances(line)), int).reshape(-1, len(order))[:, order]
    loads = (balances[:, None] == np.arange(problem.stations)[:, None]) @ problem.task_load
    directions = [direction_of(problem, is_backward) for is_backward in (False, True)]
    uneven = np.random.default_rng(seed).integers(0, 12, problem.stations)
    for base in count(max(problem.total_work // problem.stations - 8, 0), 2) if len(loads) else ():
        capacity = base + uneven
        fitting = Fitting(directions, Packing(problem, int(capacity.max())), capacity)
        list(fitting.search())
        assert (fitting.balance is not None) == (loads <= capacity).all(axis=1).any()
        if fitting.balance is not None:
            assert_keeps(problem, fitting.balance, capacity)
            break


@pytest.mark.parametrize("seed", range(12))
def test_a_planted_balance_of_many_tasks_is_never_refuted(seed):
    """Every station is full to the tick, and the sets of tasks take several words."""
    draw, capacity, stations = random.Random(seed), CAPACITIES[1 + seed % 3], 40
    cuts = [[0, *sorted(draw.sample(range(1, capacity), draw.randint(1, 5))), capacity] for _ in range(stations)]
    times = [int(time) for station in cuts for time in np.diff(station)]
    before = [draw.sample(range(max(task - 12, 0), task), min(task, 2)) for task in range(len(times))]
    problem = problem_of(times, before, stations + 3)
    search = FewestStations(problem, capacity // problem.tick)
    list(search.search())
    assert search.at_least == search.count == stations
    assert_keeps(problem, search.balance, np.full(stations, capacity // problem.tick))


@pytest.mark.parametrize("size", [(300, 1, 60, 3), (500, 1, 50, 4)])
def test_many_stations_with_tasks_that_are_tied_to_a_few_are_filled_to_the_load_bound(size):
    """A beam that takes no notice of a task's last station ends 7 to 20% above it."""
    assert solve(generate("common", *size), work_limit=2).status == "optimal"
