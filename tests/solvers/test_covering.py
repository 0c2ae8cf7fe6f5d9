"""The covering bound and the verifier's check of its weights, against trying every set of tasks."""

import itertools
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from people import every_roster
from pyscipopt import Model, quicksum
from rules.test_staffing import least_loads
from solvers import brute_force
from solvers.random_lines import first_that, with_rules

from steadyline import Line, Station, Task
from steadyline.search.people import covering as with_people
from steadyline.search.people.workforce import Latitude, workforce_of
from steadyline.search.problem import problem_from
from steadyline.search.proof.stations import fitting, pricing
from steadyline.search.proof.stations.covering import Covering
from steadyline.search.proof.stations.fewest import FewestStations
from steadyline.search.proof.stations.master import GivenUpError
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.places import Staffer
from steadyline.search.proof.stations.pricing import CAPACITY
from steadyline.verifier.loads import TooMuchWorkError, too_heavy

# The last is too large for an exact knapsack table.
ROOMS = (12, 100, 10**7)


def ended(search):
    while True:
        try:
            next(search)
        except StopIteration as end:
            return end.value


def long_tasks(seed, count, has_rules, has_space=False):
    draw, room = random.Random(seed), ROOMS[seed % 3]
    (low, high), density = draw.choice([(0, 0.7), (0.15, 0.6), (0.3, 0.7)]), draw.choice([0, 0.2, 0.5])
    tasks = [
        Task(
            id=f"t{n}",
            time={"A": Decimal(round(draw.uniform(low, high) * room) if n else 1)},
            after=tuple(f"t{other}" for other in range(max(n - 5, 0), n) if draw.random() < density),
            space=Decimal(draw.randint(0, 2) * has_space),
            tool=draw.choice(["press", "drill", None]) if has_space else None,
        )
        for n in range(count)
    ]
    line = Line(name="long", models={"A": 1}, tasks=tuple(tasks), tools={"press": Decimal(2), "drill": Decimal(1)})
    line = with_rules(line, seed) if has_rules else line
    return replace(line, stations=(Station(name="1", space=Decimal(5) if has_space else None),)), room


@cache
def case(seed):
    """A line with one station that can take each task, a room, and the time of every load."""

    def is_possible(made):
        problem = problem_from(made[0])
        return problem.tasks.allowed.all() and problem.task_load.max() <= made[1] and problem.tick == 1

    line, room = first_that(is_possible, lambda own: long_tasks(own, 8, seed % 2, seed % 4 == 3), seed)
    return line, room, every_load(line)


def every_load(line):
    """A set leaves no gap if some balance has it, and nothing else, between two other stations."""
    names, loads = [task.id for task in line.tasks], {}
    for at in itertools.product((0, 1, 2), repeat=len(names)):
        where = dict(zip(names, at, strict=True))
        is_in_order = all(where[name] <= where[task.id] for task in line.tasks for name in task.after)
        if is_in_order and all(len({where[name] for name in group}) == 1 for group in line.together):
            loads[frozenset(name for name in names if where[name] == 1)] = None
    return {
        load: sum(int(task.time["A"]) for task in line.tasks if task.id in load)
        for load in loads
        if all(
            keeps(replace(line, together=()), [0 if name in load else n + 1 for n, name in enumerate(names)])
            for keeps in brute_force.RULES
        )
    }


def heaviest(loads, room, weights):
    return max(sum(weights.get(name, 0) for name in load) for load, time in loads.items() if time <= room)


def by_name(problem, weights):
    return {bundle[0].id: int(weight) for bundle, weight in zip(problem.bundles, weights, strict=True)}


@pytest.mark.parametrize("seed", range(120))
def test_pricing_lowers_weights_just_where_a_load_is_too_heavy(seed):
    line, room, loads = case(seed)
    problem = problem_from(line)
    given = np.random.default_rng(seed).integers(0, 1000, len(problem.bundles)) * (seed % 5 + 1) // 5
    most = heaviest(loads, room, by_name(problem, given))
    pricer = pricing.pricer_for(problem.tasks, problem.task_load, room)
    weights, listed = ended(pricing.lightened(pricer, given, most))
    assert (list(weights), listed) == (list(given), [])
    for capacity in (most - 1, most // 2):
        weights, listed = ended(pricing.lightened(pricer, given, capacity))
        assert heaviest(loads, room, by_name(problem, weights)) <= capacity
        assert listed
        assert all(loads[frozenset(t.id for n in load for t in problem.bundles[n])] <= room for load in listed)


@pytest.mark.parametrize("seed", range(120))
def test_the_verifier_finds_a_load_just_where_one_is_too_heavy(seed):
    line, room, loads = case(seed)
    draw, times = random.Random(seed), {task.id: int(task.time["A"]) for task in line.tasks}
    weights = {name: draw.choice([0, 1, draw.randint(1, 10**12)]) for name in times} | {"t0": 1}
    most = heaviest(loads, room, weights)
    shuffled = replace(line, tasks=tuple(draw.sample(line.tasks, len(times))))
    assert too_heavy(shuffled, times, room, weights, most, 10**6) is None
    load = frozenset(too_heavy(shuffled, times, room, weights, most - 1, 10**6))
    assert (loads[load] <= room, sum(weights[name] for name in load)) == (True, most)
    with pytest.raises(TooMuchWorkError):
        too_heavy(shuffled, times, room, weights, most - 1, 0)


def lp_over(line, costs):
    model = Model()
    model.hideOutput()
    used = {load: model.addVar(obj=cost) for load, cost in costs.items()}
    for task in line.tasks:
        model.addCons(quicksum(share for load, share in used.items() if task.id in load) >= 1)
    model.optimize()
    return model.getObjVal()


@pytest.mark.parametrize("seed", range(60))
def test_generated_columns_reach_the_lp_over_all_loads_and_no_more(seed):
    line, room, loads = case(seed)
    problem, widest = problem_from(line), 1 + seed // 4 % 3
    covering = Covering(problem.tasks, problem.task_load, range(room, widest * room + 1, room))
    list(covering.bound())
    costs = {load: max(-(-time // room), 1) for load, time in loads.items() if load and time <= widest * room}
    assert -1e-6 < lp_over(line, costs) - covering.weights.sum() / CAPACITY < 0.021
    rest = ended(covering.weights_for(np.arange(len(problem.bundles)) % 3 > 0))
    for weights, k in itertools.product((covering.weights, rest), range(1, widest + 1)):
        assert heaviest(loads, k * room, by_name(problem, weights)) <= k * CAPACITY


def test_arcs_and_rules_each_raise_the_bound():
    times = {"a": 3, "b": 8, "c": 3, "d": 8, "e": 3}
    free = Line(name="five", models={"A": 1}, tasks=tuple(Task(id=n, time={"A": Decimal(t)}) for n, t in times.items()))
    chain = [replace(task, after=(earlier.id,)) for earlier, task in itertools.pairwise(free.tasks)]
    needed = []
    for line in (free, replace(free, apart=(("a", "c"),)), replace(free, tasks=(free.tasks[0], *chain))):
        packing = Packing(problem_from(line.with_stations(5)), 10)
        list(packing.refute(4))
        needed.append(packing.stations_needed)
    assert needed == [3, 4, 5]


def test_pricing_that_gives_up_leaves_the_other_measures(monkeypatch):
    monkeypatch.setattr(pricing, "_MOST_STEPS_PER_FIRST_TASK", 0)
    line, room, _ = case(0)
    problem = problem_from(line)
    with pytest.raises(GivenUpError):
        ended(pricing.lightened(pricing.pricer_for(problem.tasks, problem.task_load, room), problem.task_load, room))
    packing = Packing(problem, room)
    before = packing.measures
    list(packing.refinement)
    assert (packing.measures is before, packing.has_bound) == (True, False)


@pytest.fixture
def lp_first(monkeypatch):
    """Tiny lines are settled before the LP's turn, and before any beam pauses."""
    monkeypatch.setattr(fitting, "_PASSES_BEFORE_LP", 0)
    monkeypatch.setattr(fitting, "_WEIGHT_OF_LP_IF_FEW", 1e9)
    monkeypatch.setattr(fitting, "_WEIGHT_OF_LP", 1e9)
    monkeypatch.setattr(fitting, "_WEIGHT_OF_CUTS_IF_FEW", 1e9)
    monkeypatch.setattr(fitting, "SLICE", 200)


@pytest.mark.usefixtures("lp_first")
@pytest.mark.parametrize("seed", range(60))
def test_beams_that_the_lp_prunes_and_guides_stay_exact(seed):
    line, _, _ = case(seed - seed % 4 + seed % 2)
    line, most_parallel = replace(line, stations=()), 1 + seed // 2 % 3
    problem = problem_from(line.with_stations(8))
    staffer = Staffer(problem, most_parallel, is_recounted=True)
    for places, optimum in list(enumerate(least_loads(line, most_parallel)))[2:6]:
        least = staffer.least_load(places)
        list(least.search)
        assert (least.best and least.best.load) == optimum


def fewest_by_sets(line, room):
    """Breadth first over the sets of tasks that first stations can hold."""
    times = [int(task.time["A"]) for task in line.tasks]
    before = [sum(1 << int(name[1:]) for name in task.after) for task in line.tasks]
    least = {0: (1, 0)}
    for _ in times:
        grown = {}
        for done, (count, used) in least.items():
            for n, time in enumerate(times):
                if not done >> n & 1 and not before[n] & ~done:
                    state = (count, used + time) if used + time <= room else (count + 1, time)
                    grown[done | 1 << n] = min(state, grown.get(done | 1 << n, state))
        least = grown
    return min(least.values())[0]


@pytest.mark.usefixtures("lp_first")
def test_cuts_are_found_and_cut_off_no_balance():
    cuts = 0
    for seed in range(20):
        line, room = first_that(
            lambda made: sum(len(t.after) for t in made[0].tasks) > 9, lambda s: long_tasks(s, 22, False), seed
        )
        search, fewest = FewestStations(problem_from(line.with_stations(22)), room), fewest_by_sets(line, room)
        for _ in search.search():
            assert search.at_least <= fewest <= search.count
        assert search.at_least == search.count
        cuts += (search._packing.measures.capacity == CAPACITY).sum() > 1
    assert cuts


@pytest.mark.parametrize("seed", range(60))
def test_no_load_that_people_can_keep_is_refuted_and_most_others_are(seed):
    def has_plan(line):
        return any(every_roster.every_plan(line))

    line = first_that(has_plan, lambda own: every_roster.random_line(own, models=1, tasks=5), seed)
    force = workforce_of(line, Latitude(), is_paced=False)
    optimum = min(every_roster.every_plan(line)).figure / force.problem.tick
    assert not ended(with_people.refutes(force, 3, int(optimum), []))
    assert ended(with_people.refutes(force, 3, int((optimum - force.problem.fixed_load.max()) * Fraction(2, 5)), []))
