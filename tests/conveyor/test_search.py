"""The conveyor's searches, bounds and proofs against known optima and a brute force."""

import csv
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from cli.commands import CASES
from conveyor import by_the_rules
from conveyor.by_the_rules import small_conveyor
from first_come.by_the_rules import allowed_orders, named
from solvers.brute_force import balances
from solvers.random_lines import first_that

import steadyline
from steadyline import Plan, Task
from steadyline.search.conveyor import proof
from steadyline.search.conveyor.bounds import overload_bound
from steadyline.search.conveyor.incumbents import ConveyorIncumbents
from steadyline.search.conveyor.order_tree import next_within, order_tree
from steadyline.search.launching.orders import FOUND
from steadyline.search.problem import problem_from

ROWS = list(csv.DictReader((CASES / "conveyor.csv").read_text().splitlines()))


def solve(line, **settings):
    return steadyline.solve(line, time_limit=None, **{"work_limit": 20} | settings)


def figures(solution):
    return solution.status, Fraction(solution.overload_exact), len(solution.launch_order)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["instance"])
def test_every_case_is_exact_and_proven(row):
    solution = solve(steadyline.read(CASES / f"{row['instance']}.yaml"), part_sets=1)
    assert (solution.formulation, solution.status, solution.overload_exact) == ("conveyor", "optimal", row["overload"])
    assert solution.bound == solution.value == solution.overload


def test_the_milp_proves_a_case():
    solution = solve(steadyline.read(CASES / "conveyor-3.yaml"), part_sets=1, formulation="conveyor_milp")
    assert (solution.status, solution.overload_exact) == ("optimal", "3")


@pytest.mark.parametrize("seed", range(450))
def test_the_search_its_bounds_and_its_proof_agree_with_a_brute_force(seed):
    line = small_conveyor(seed)
    best, solution = by_the_rules.optimum(line, 2), solve(line, seed=seed)
    assert (figures(solution) if solution.has_plan else solution.status) == (
        ("optimal", *best) if best else "infeasible"
    )
    problem, lengths = problem_from(line), [1] if line.sequence or len(line.models) == 1 else [1, 2]
    if problem.tasks.allowed.any(axis=1).all():
        incumbents = ConveyorIncumbents(problem, lengths, seed)
        list(proof.bound_balances(incumbents))
        assert (
            best is None or max(incumbents.bound, overload_bound(problem, incumbents.pacing)) * problem.tick <= best[0]
        )
        # The longer first, so that the shorter has to win its ties afterwards.
        for length in reversed(lengths):
            list(proof.try_all_plans(incumbents, length))
        alone = incumbents.best
        assert best == (alone and (alone.value * problem.tick, len(alone.plan.sequence)))


@pytest.mark.parametrize("seed", range(72))
def test_the_milp_agrees_with_a_brute_force(seed):
    line = small_conveyor(seed, tasks=(0, 4))
    best, solution = by_the_rules.optimum(line, 2), solve(line, formulation="conveyor_milp", work_limit=200)
    assert (figures(solution)[:2] if solution.has_plan else solution.status) == (
        ("optimal", best[0]) if best else "infeasible"
    )


@pytest.mark.parametrize("seed", range(150))
def test_no_order_within_the_aim_is_pruned(seed):
    line = first_that(
        lambda line: len(line.models) > 1 and not line.sequence,
        lambda seed: small_conveyor(seed, tasks=(0, 0), pieces=(4, 6)),
        seed,
    )
    problem = problem_from(line)
    incumbents, names = ConveyorIncumbents(problem, [1], 0), list(line.models)
    rarest = names[problem.count.argmin()]
    true = {order: by_the_rules.overload(line, (), order) for order in allowed_orders(line, 1) if order[0] == rarest}
    most = random.Random(seed).choice([*true.values()] or [0])
    work = problem.work(np.zeros(0, np.int64)) * incumbents.pacing.steps_per_tick
    tree, found = order_tree(incumbents.pacing, incumbents.annealers[1].rules, work), set()
    while next_within(tree, int(most / problem.tick / incumbents.per_piece(1, 1)), 10**9) == FOUND:
        found.add(tuple(names[model] for model in tree.cursor.order))
    assert found == {order for order, overload in true.items() if overload <= most}


@pytest.mark.parametrize("seed", range(90))
def test_a_target_is_met_or_proven_out_of_reach(seed):
    line = first_that(lambda line: by_the_rules.optimum(line, 2), small_conveyor, seed + 1000)
    best = by_the_rules.optimum(line, 2)[0]
    assert Fraction(solve(line, target=best).overload_exact) == best
    missed = solve(line, target=best - Fraction(1, 1000))
    assert float(best) - 0.001 < missed.bound <= float(best)


@pytest.mark.parametrize("seed", range(30))
def test_any_plan_has_the_overload_of_the_rules(seed):
    rng = random.Random(seed)
    line = first_that(
        lambda line: list(balances(line)), lambda seed: small_conveyor(seed, pieces=(2, 7), k=(1, 4)), seed
    )
    line = replace(line, sequence=None, level=None, spacing=())
    balance, order = rng.choice(list(balances(line))), [m for m, made in line.part_set.items() for _ in range(2 * made)]
    rng.shuffle(order)
    figures = steadyline.evaluate(line, Plan(flow="conveyor", assignment=named(line, balance), launch_order=order))
    assert (Fraction(figures.overload_exact), figures.violations) == (by_the_rules.overload(line, balance, order), ())


def chain_of(count, takt):
    times = [{"A": Decimal(3 + n % 4), "B": Decimal(7 - n % 5)} for n in range(count)]
    tasks = tuple(Task(id=f"t{n}", time=time, after=(f"t{n - 2}",) * (n > 1)) for n, time in enumerate(times))
    return steadyline.Line(name="chain", models={"A": 1, "B": 1}, tasks=tasks, takt=Decimal(takt), part_sets=1)


@pytest.mark.parametrize(("takt", "most"), [(9, "0"), (9, "1"), (12, "0.12"), (8, "3"), (7, "0.5")])
def test_the_fewest_stations_that_keep_the_takt(takt, most):
    line = replace(chain_of(5, takt), drift=Decimal("0.25"), max_overload=Decimal(most))
    fewest = next(n for n in range(1, 7) if by_the_rules.optimum(line.with_stations(n), 1)[0] <= Decimal(most))
    answer = steadyline.fewest_stations(line, time_limit=None, work_limit=20)
    assert (answer.stations, answer.proven, answer.solution.overload <= float(most)) == (fewest, True, True)
    assert steadyline.verify(line, answer.solution)


def layouts(line, places):
    for count in range(-(-places // 2), places + 1):
        for ks in np.ndindex(*[2] * count):
            if sum(ks) + count == places:
                stations = zip(line.with_stations(count).stations, ks, strict=True)
                yield replace(line, stations=tuple(replace(station, parallel=1 + k) for station, k in stations))


@pytest.mark.parametrize(("takt", "most"), [(6, "0"), (5, "0.5"), (7, "1")])
def test_the_fewest_places_and_the_least_overload_with_so_many(takt, most):
    line = replace(chain_of(4, takt), drift=Decimal("0.25"), max_overload=Decimal(most))
    least = {places: min(by_the_rules.optimum(each, 1)[0] for each in layouts(line, places)) for places in range(1, 6)}
    answer = steadyline.fewest_places(line, max_parallel=2, time_limit=None, work_limit=20)
    assert (answer.places, answer.proven) == (min(n for n in least if least[n] <= Decimal(most)), True)
    staffed = steadyline.best_staffing(line, 3, max_parallel=2, time_limit=None, work_limit=20).solution
    assert (staffed.status, Fraction(staffed.overload_exact)) == ("optimal", least[3])
    assert steadyline.verify(line, answer.solution) and steadyline.verify(line, staffed)
