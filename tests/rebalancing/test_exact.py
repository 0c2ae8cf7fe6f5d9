"""The answers, bounds and proofs of a rebalancing, against every plan."""

import csv
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import inf
from pathlib import Path
from random import Random

import pytest
from rebalancing.every_plan import outcomes, running_line

import steadyline
from steadyline import Status, compare_with_today, evaluate, verify
from steadyline.line.verdicts import judged
from steadyline.search.rebalancing.bound import MovesBound, least_load
from steadyline.search.rebalancing.sites import Freedom, Limit, sites_of

pytestmark = pytest.mark.filterwarnings("ignore:The line has no station")
CASES = Path(__file__).parents[1] / "data" / "cases"
with (CASES / "rebalance.csv").open() as file:
    ROWS = list(csv.DictReader(file))
ENOUGH = {"time_limit": None, "work_limit": 60}


def answered(line, **asked):
    """The places, moves and figure, or None. Each plan of the trade-off must be what it says."""
    result = compare_with_today(line, **ENOUGH, **asked)
    best = result.best
    if not best.has_plan:
        assert best.message
        return result, None
    assert verify(line, best)
    paced = replace(line, takt=Decimal(asked.get("takt", line.takt or 1)))
    for point in result.trade_off:
        timed = evaluate(paced, point.plan)
        assert (timed.cycle_time, timed.overload, timed.violations) == (point.cycle_time, point.overload, ())
    return result, (sum(size.parallel for size in best.stations), len(result.moves), Fraction(judged(best).exact))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['instance']} {row['options']}")
def test_the_cases(row):
    result, found = answered(steadyline.read(CASES / f"{row['instance']}.yaml"), takt=row["options"].split()[1])
    assert found == (int(row["places"]), int(row["moves"]), Fraction(row["cycle_time"]))
    assert (result.proven, result.best.status) == (True, Status.OPTIMAL)
    assert (result.places_at_least, result.moves_at_least) == found[:2]


def check_questions(line, plans, most, target, **asked):
    kept = [(places, moves, figure) for (places, _, moves), figure in plans.items() if figure <= target]
    result, found = answered(line, **asked)
    if kept:
        assert (found, result.proven) == (min(kept), True)
    else:
        assert found is None or found[0] > most

    result, found = answered(line, places=most, **asked)
    assert found == min(kept, key=lambda plan: (plan[1], plan[2], plan[0]), default=None)
    assert result.proven

    del asked["takt"]
    result, found = answered(line, places=most, **asked)
    every = [(places, moves, figure) for (places, _, moves), figure in plans.items()]
    assert found == min(every, key=lambda plan: (plan[2], plan[1], plan[0]), default=None)
    assert result.proven
    assert [point.moves for point in result.trade_off[:1]] == sorted(moves for _, moves, _ in every)[:1]


@pytest.mark.parametrize("seed", range(60))
def test_one_model(seed):
    rng, line = Random(seed), running_line(seed)
    most, max_parallel, takt = rng.randint(2, 4), rng.choice([None, None, 2, 3]), rng.randint(6, 16)
    check_questions(line, outcomes(line, most, max_parallel), most, takt, takt=takt, max_parallel=max_parallel)


@pytest.mark.parametrize("seed", range(30))
def test_two_models(seed):
    rng, line = Random(seed), running_line(seed, models=2, tasks=5)
    most, takt = rng.randint(2, 4), rng.randint(7, 15)
    asked = {"formulation": "first_come", "part_sets": 1} if seed % 3 == 0 else {}
    check_questions(line, outcomes(line, most), most, 2 * takt, takt=takt, **asked)


def overloads(line, work):
    """Per piece of A, B, A, B and so on, once the lateness has settled."""
    takt, length = int(line.takt), int(line.takt * (1 + line.drift))
    late = total = 0 * work[:, :, 0]
    for piece in range(2 * (length + 1)):
        end = late + work[:, :, piece % 2]
        total = total + (end - length).clip(0) * (piece >= 2 * length)
        late = (end.clip(0, length) - takt).clip(0)
    return [Fraction(each, 2) for each in total.sum(axis=1).tolist()]


@pytest.mark.parametrize("seed", range(21))
def test_a_conveyor(seed):
    rng = Random(seed)
    most, takt, allowed = rng.randint(2, 4), rng.choice([8, 10, 12]), rng.randint(0, 2)
    keys = {"takt": Decimal(takt), "drift": Decimal("0.5"), "max_overload": Decimal(allowed), "part_sets": 1}
    line = replace(running_line(seed, models=2, tasks=5), **keys)
    check_questions(line, outcomes(line, most, figures=overloads), most, allowed, takt=takt)


@pytest.mark.parametrize("seed", range(21))
def test_a_number_of_stations_on_a_line_that_describes_them(seed):
    line = running_line(seed, models=1 + seed % 2, tasks=5)
    stations = tuple(replace(station, parallel=None, max_parallel=1) for station in line.stations)
    line, count, takt = replace(line, stations=stations), len(stations) + (1 if seed % 3 else -1), 8 + seed % 7
    plans = outcomes(line, 4)
    _, found = answered(line, stations=count)
    best = min(((figure, moves) for (_, size, moves), figure in plans.items() if size == count), default=None)
    assert found == (best and (count, best[1], best[0]))

    fewest = steadyline.fewest_stations(line, takt, **ENOUGH)
    kept = [(size, figure) for (_, size, _), figure in plans.items() if figure <= takt * len(line.models)]
    if kept:
        assert (fewest.stations, fewest.solution.cycle_time, fewest.proven) == (*min(kept), True)
        assert verify(line, fewest.solution)
    else:
        assert fewest.stations is None or fewest.stations > 4


@pytest.mark.parametrize("seed", range(60))
def test_the_bounds_are_never_above_the_optimum(seed):
    line, max_parallel = replace(running_line(seed), max_moves=None), [None, 2][seed % 2]
    plans, sites = outcomes(line, 4, max_parallel), sites_of(line, Freedom(True, max_parallel), None, 4)
    tick = sites.problem.tick
    for size, load in ((size, load) for size in (2, 3, 4) for load in range(4, 24, 3)):
        within = [(moves, figure) for (places, _, moves), figure in plans.items() if places <= size]
        fewest = min((moves for moves, figure in within if figure <= load), default=inf)
        assert MovesBound(sites, Limit(load / tick), size).moves(size) <= fewest
        if capped := [figure for moves, figure in within if moves <= load // 4]:
            assert least_load(sites, size, load // 4) * tick <= min(capped)
