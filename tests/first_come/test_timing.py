"""Three ways to time a first-come line agree: the search's rows, the simulator's events, and the rules as written."""

import os
import random
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from first_come import by_the_rules
from llvmlite.binding import get_host_cpu_features
from pytest import approx
from schedule.by_hand import station, task, timed_line
from solvers.random_lines import random_line

import steadyline
from steadyline import Line, Unsupported
from steadyline.line import limits
from steadyline.schedule.first_come import events
from steadyline.schedule.first_come.floor import Floor
from steadyline.search.first_come.incumbents import FirstComeIncumbents
from steadyline.search.first_come.rows import rows_for, time_laps
from steadyline.search.goal import PlanArrays
from steadyline.search.problem import problem_from


def any_plan(seed, **sizes):
    """A line with ties, zeros, buffers, transfers and unequal k, and any balance and launch order on it."""
    rng = random.Random(seed)
    line = replace(random_line(seed, extras=0.5, space=0, **sizes), sequence=None, max_moves=None)
    balance = [rng.randrange(len(line.stations)) for _ in line.tasks]
    order = [model for model, count in line.part_set.items() for _ in range(count)] * rng.randint(1, 3)
    rng.shuffle(order)
    return line, balance, order


def as_arrays(problem, balance, order):
    line = problem.line
    at = {task.id: s for task, s in zip(line.tasks, balance, strict=True)}
    stations = np.array([at[task.id] for [task] in problem.bundles], np.int64)
    return PlanArrays(stations, np.array([list(line.models).index(model) for model in order]))


@pytest.mark.parametrize("first_seed", range(0, 1500, 250))
def test_fixed_times_agree_exactly(first_seed):
    periods = set()
    for seed in range(first_seed, first_seed + 250):
        line, balance, order = any_plan(seed, stations=(1, 5), pieces=(1, 5), k=(1, 4), top=(2, 5, 30)[seed % 3])
        problem = problem_from(line)
        plan = as_arrays(problem, balance, order)
        time, laps, _ = time_laps(rows_for(problem.places), problem.work(plan.station), plan.sequence, 2**16)
        run = Floor(line, by_the_rules.named(line, balance), order).measure()
        assert laps > 0
        by_rows = Fraction(time * problem.pieces, laps * len(order)) * problem.tick
        assert by_rows == Fraction(run.cycle_time_exact) == by_the_rules.cycle_time(line, balance, order), seed
        periods.add(laps)
    assert max(periods) > 3


def expected(line, balance, order, rows=300_000):
    problem = problem_from(line)
    part_sets = len(order) // problem.pieces
    annealer = FirstComeIncumbents(problem, [part_sets], seed=0).annealers[part_sets]
    return annealer.expected_value(as_arrays(problem, balance, order), 0, rows) * float(problem.tick)


@pytest.mark.parametrize("seed", range(30))
def test_random_times_agree_with_the_simulator(seed):
    many = (17, 40) if seed % 5 == 0 else (1, 5)
    line, balance, order = any_plan(seed, stations=(2, 6), tasks=(0, 14), pieces=many, top=30)
    cvs = [None, None, Decimal(0), Decimal("0.6")]
    tasks = tuple(replace(task, cv=cvs[n % 4]) for n, task in enumerate(line.tasks))
    line = replace(line, tasks=tasks, cv=Decimal(("0.1", "0.3", "0")[seed % 3]), random_order=seed % 3 == 2)
    run = Floor(line, by_the_rules.named(line, balance), order).measure()
    assert expected(line, balance, order) == approx(run.cycle_time, rel=0.008)


@pytest.mark.parametrize("features", ["+avx2,+fma", "+sse2"])
def test_picking_from_a_vector_on_other_cpus(features, tmp_path):
    if not get_host_cpu_features().get("avx2"):
        pytest.skip("needs an x86 CPU with AVX2")
    script = """
import numba, numpy as np
from steadyline.native.vector import load, pick, store
table, indices = np.arange(16, dtype=np.float32)[None] * 2, (np.arange(16, dtype=np.int32)[None] * 7 + 3)
numba.njit(lambda table, indices: store(table, 0, pick(load(table, 0), load(indices, 0))))(table, indices)
assert (table == indices % 16 * 2).all()
"""
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features}
    subprocess.run([sys.executable, "-c", script], env=environment | {"STEADYLINE_CACHE": str(tmp_path)}, check=True)


def test_the_first_piece_decides_the_period():
    line = timed_line(
        {"m1": [12, 4, 6], "m2": [4, 6, 6], "m3": [4, 6, 4], "m4": [4, 7, 7], "m5": [6, 6, 4]}, parallel=2
    )
    found = set()
    for seed in range(40):
        order = random.Random(seed).sample(list(line.models), 5)
        found.add(len({Floor(line, {}, order[n:] + order[:n]).measure().cycle_time_exact for n in range(5)}))
    assert max(found) > 1


def test_two_exponential_stations_make_two_pieces_in_three():
    """The textbook case: equal rates and no buffer give a throughput of 2/3, and one buffer place gives 3/4."""
    for buffer, per_piece in ((0, 3 / 2), (1, 4 / 3)):
        line = timed_line({"A": [1, 1]}, stations=[{"buffer": buffer}, {}], cv=Decimal(1))
        run = Floor(line, {}, ["A"]).measure()
        assert run.cycle_time == approx(per_piece, rel=0.005)
        assert run.stations[0].blocked == approx(1 - 1 / per_piece, abs=0.005) == run.stations[1].starved


def test_the_interval_holds_the_truth_about_as_often_as_it_says():
    floor = Floor(timed_line({"A": [1, 1]}, cv=Decimal(1)), {}, ["A"])
    intervals = [floor.measure(seed, cycles=2_000).cycle_time_interval for seed in range(400)]
    assert 0.91 <= np.mean([low <= 1.5 <= high for low, high in intervals]) <= 0.985


def test_a_tasks_own_cv_goes_first_and_transfers_stay_fixed():
    tasks = (task("a", 10, cv=Decimal(0)), task("b", 20), task("c", 30, cv=Decimal("0.1")))
    stations = (station(1, transfer=Decimal(5)), station(2), station(3))
    line = Line(name="three", models={"A": 1}, stations=stations, tasks=tasks, cv=Decimal("0.4"))
    _, stays = Floor(line, {"a": "1", "b": "2", "c": "3"}, ["A"]).trace(20_000)
    work = stays[:, :, events.DONE] - stays[:, :, events.ENTER]
    assert work.mean(axis=0) == approx([15, 20, 30], rel=0.01)
    assert work.std(axis=0) == approx([0, 8, 3], rel=0.03, abs=1e-6)


def test_a_random_order_draws_by_the_shares_of_demand():
    line = replace(timed_line({"A": [1], "B": [1]}), models={"A": 3, "B": 1}, random_order=True)
    models, _ = Floor(line, {}, None).trace(20_000)
    assert models.count("B") / 20_000 == approx(0.25, abs=0.01)
    assert "".join(models).count("BBB") > 100


def test_a_line_that_does_not_repeat_in_time_is_estimated(monkeypatch):
    """The buffer fills by one tick a piece."""
    line = timed_line({"A": [9_999, 10_000]}, stations=[{"buffer": 2}, {}])
    assert Floor(line, {}, ["A"]).measure().cycle_time_exact == "10000"
    monkeypatch.setattr(limits, "MAX_CROSSINGS_TO_REPEAT", 10_000)
    run = Floor(line, {}, ["A"]).measure()
    assert (run.cycle_time, run.cycle_time_exact, run.cycle_time_interval) == (10_000, None, (10_000, 10_000))


def test_a_line_too_large_to_fill_is_refused_and_others_still_solve_it():
    line = timed_line({"A": [1] * 150}, parallel=100)
    with pytest.raises(Unsupported, match="limit is 2,000,000"):
        steadyline.solve(line, formulation="first_come")
    solution = steadyline.solve(line)
    assert (solution.cycle_time, solution.first_come_cycle_time) == (0.01, None)


def test_the_interval_holds_while_the_buffers_of_an_even_line_still_fill():
    stations = tuple(steadyline.Station(name=str(n), buffer=5) for n in range(10))
    times = {"A": (Decimal(10),) * 10}
    line = steadyline.Line(name="even", models={"A": 1}, stations=stations, station_times=times, cv=Decimal("0.02"))
    truth = 10.0017  # of two runs of a million pieces
    intervals = [
        steadyline.evaluate(line, steadyline.Plan(flow="first_come"), seed=n).cycle_time_interval for n in range(8)
    ]
    intervals += [
        steadyline.simulate(line, steadyline.Plan(), cycles=2000, seed=n).cycle_time_interval for n in range(4)
    ]
    assert [low <= truth <= high for low, high in intervals] == [True] * 12
    assert max(high - low for low, high in intervals[:8]) < 0.001 * truth
