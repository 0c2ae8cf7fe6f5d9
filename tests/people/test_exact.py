"""The searches for a line with people, against trying every plan."""

import csv
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from cli.commands import CASES, run
from people.every_roster import every_lineup, every_plan, figure_of, orders_of, random_line, steps_of

import steadyline
from steadyline import Plan, Status
from steadyline.search.people.filling import CrewFilling, SoughtPlan, Way
from steadyline.search.people.pool import Pool
from steadyline.search.people.prices import figure_bound, figure_from_load, prices_of
from steadyline.search.people.workforce import Latitude, workforce_of

PACED = {"takt": Decimal(7), "drift": Decimal("0.25")}
AMPLE = {"work_limit": 3, "time_limit": None}
KINDS = {
    "one model": {"models": 1, "tasks": 5},
    "serial": {},
    "parallel": {"places": (2, 1), "part_sets": 1},
    "parallel last": {"places": (1, 2), "people": 3, "part_sets": 2},
    "conveyor": {"part_sets": 1, **PACED},
    "parallel conveyor": {"places": (2, 1), "part_sets": 2, **PACED, "takt": Decimal(5)},
}


def exact(solution):
    return solution.has_plan and Fraction(solution.overload_exact or solution.cycle_time_exact)


def least(line, **keys):
    return min(every_plan(line, part_sets=line.part_sets or 1, **keys), default=None)


@pytest.mark.parametrize("row", list(csv.DictReader((CASES / "people.csv").read_text().splitlines())), ids=str)
@pytest.mark.parametrize("formulation", ["ordered", "people_milp"])
def test_the_cases_are_exact_and_proven(row, formulation, tmp_path):
    file, saved = CASES / f"{row['instance']}.yaml", tmp_path / "solution.json"
    run("solve", file, *row["options"].split(), "--formulation", formulation, "-o", saved)
    solution = steadyline.load(saved)
    assert (solution.status, solution.cycle_time_exact) == (Status.OPTIMAL, row["cycle_time"])
    assert "valid" in run("verify", file, saved).output


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(30))
def test_a_solve_proves_the_optimum(kind, seed):
    line = random_line(seed, **KINDS[kind])
    solution, best = steadyline.solve(line, **AMPLE), least(line)
    assert (solution.status, exact(solution)) == ((Status.OPTIMAL, best.figure) if best else (Status.INFEASIBLE, False))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(30, 60))
def test_no_bound_and_no_pruning_rule_cuts_off_the_optimum(kind, seed):
    """With no annealer to find the plan first, and at any prices."""
    line = random_line(seed, **KINDS[kind])
    force, best = workforce_of(line, Latitude(), line.drift is not None), least(line)
    pool = Pool(force, list(range(1, (line.part_sets or 1) + 1)), sum(line.places), seed)
    pool.orders[1] = np.repeat(np.arange(len(line.models)), force.problem.count)
    optimum = best.figure / force.problem.tick if best else pool.ceiling
    if not force.able.any(axis=0).all():
        assert best is None
    for prices in (
        (prices_of(force.load, pool.most.places), np.random.default_rng(seed).uniform(0.2, 1, len(line.people)))
        if force.able.any(axis=0).all()
        else ()
    ):

        def passed(sought, is_reversed=False):
            search = CrewFilling(pool, prices).run(sought, 5_000, Way(is_reversed))  # noqa: B023
            try:
                while True:
                    next(search)
            except StopIteration as end:
                return end.value

        assert figure_bound(force, prices, pool.most.places) <= optimum
        assert passed(SoughtPlan(pool.most, optimum, is_timed=True, is_strict=True)) == (None, True)
        if best:
            assert pool.offer(passed(SoughtPlan(pool.most, optimum, is_timed=True)).roster).value == optimum
            load = (optimum + force.takt) * force.problem.pieces if force.is_paced else optimum
            assert figure_from_load(force, load) == optimum
            assert all(passed(SoughtPlan(pool.most, load), is_reversed).roster for is_reversed in (False, True))


@pytest.mark.parametrize(("kind", "most"), [("one model", 1), ("serial", 1), ("conveyor", 1), ("one model", 2)])
@pytest.mark.parametrize("seed", range(20))
def test_an_absence_takes_the_least_figure_then_the_fewest_tasks_then_the_fewest_people(kind, most, seed):
    line = random_line(seed, **KINDS[kind] | {"tasks": 4, "people": 4 - (seed % 3 == 0)}, is_running=True)
    name = line.people[seed % 3].name
    morning = replace(line, people=tuple(replace(person, absent=person.name == name) for person in line.people))
    plans = list(every_plan(morning, every_lineup(line, len(line.people) - 1, most)))
    result = steadyline.compare_with_today(line, without=name, max_parallel=most if most > 1 else None, **AMPLE)
    moved = sum(move.source is not None for move in result.people_moves)
    assert (exact(result.best), len(result.moves), moved) == (min(plans)[:3] if plans else (False, 0, 0))
    assert result.proven
    front = {min((plan.figure, plan.moves) for plan in plans if plan.moves <= n) for n in {p.moves for p in plans}}
    shown = {
        (point.cycle_time if point.overload is None else point.overload, point.moves) for point in result.trade_off
    }
    assert shown == {(float(figure), moves) for figure, moves in front}


@pytest.mark.parametrize("seed", range(20))
def test_a_takt_takes_the_fewest_people_and_then_the_fewest_moves(seed):
    line = random_line(seed, models=1 + seed % 2, people=3, is_running=True)
    plans, pieces = list(every_plan(line, every_lineup(line, 3))), sum(line.part_set.values())
    takt = 6 + seed % 9
    kept = min(((p.places, p.moves, p.figure) for p in plans if p.figure <= takt * pieces), default=None)
    result = steadyline.compare_with_today(line, takt=takt, **AMPLE)
    assert (len(result.best.layout or ()), len(result.moves), exact(result.best)) == (kept or (0, 0, False))
    assert result.proven
    count = steadyline.fewest_stations(line, takt, **AMPLE)
    assert (count.stations, count.proven) == ((kept[0], True) if kept else (None, False))


@pytest.mark.parametrize("seed", range(20))
def test_without_stations_there_are_as_many_places_as_people(seed):
    line = random_line(seed, people=3, rules=False, part_sets=1 if seed % 2 else None)
    line = replace(line, stations=(), people=tuple(replace(person, current=None) for person in line.people))
    best = least(line, lineups=every_lineup(line, 3, 1 + seed % 2))
    solution = steadyline.solve(line, max_parallel=2 if seed % 2 else None, **AMPLE)
    assert (exact(solution), sum(map(len, (solution.people or {}).values()))) == (
        (best.figure, best.places) if best else (False, 0)
    )
    assert solution.proof == "proven"


@pytest.mark.parametrize("kind", ["parallel", "parallel conveyor"])
@pytest.mark.parametrize("seed", range(20))
def test_the_simulator_and_the_verifier_run_unlike_places_by_the_rules(kind, seed):
    line = random_line(seed, **KINDS[kind] | {"places": (2, 3, 1), "people": 6, "tasks": 6}, rules=False)
    line = replace(line, people=tuple(replace(p, pace=p.pace or Decimal(1), skills={}) for p in line.people))
    at, order = {task.id: n // 2 for n, task in enumerate(line.tasks)}, sorted(orders_of(line))[seed % 2]
    crews = line.people[:2], line.people[2:5], line.people[5:]
    plan = Plan(
        flow="conveyor" if line.drift else "first_come",
        assignment={task: "abc"[station] for task, station in at.items()},
        launch_order=["AB"[model] for model in order],
        people={station: [person.name for person in crew] for station, crew in zip("abc", crews, strict=True)},
    )
    figures = steadyline.evaluate(line, plan)
    assert Fraction(figures.overload_exact or figures.cycle_time_exact) == figure_of(
        line, steps_of(line), line.stations, crews, at, [order]
    )
    assert not figures.violations


@pytest.mark.parametrize("keys", [{"cv": Decimal("0.2")}, {"random_order": True}, {"cv": Decimal("0.2"), **PACED}])
def test_with_random_times_the_plan_beats_that_for_like_people(keys):
    line = replace(random_line(3, tasks=8, places=(2, 1, 1), people=4, rules=False), **keys)
    line = replace(
        line, people=tuple(replace(p, pace=Decimal(n) / 2, skills={}, times={}) for n, p in enumerate(line.people, 1))
    )
    solution, alike = (steadyline.solve(each, work_limit=0.15) for each in (line, replace(line, people=())))
    assert solution.bound <= solution.value < 0.95 * steadyline.evaluate(line, alike.plan).value
