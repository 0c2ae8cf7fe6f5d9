"""The verifier's own run of an unsteered line, against the rules as written and against known truths."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
from first_come import by_the_rules
from pytest import approx
from schedule.by_hand import timed_line
from solvers.random_lines import random_line

import steadyline
from steadyline.schedule.first_come import floor
from steadyline.verifier.unsteered import Unsteered


def drawn(seed):
    rng, line = random.Random(seed), random_line(seed, stations=(1, 5), k=(1, 4), top=(3, 12, 90)[seed % 3], extras=0.5)
    balance = [rng.randrange(len(line.stations)) for _ in line.tasks]
    order = [model for model, count in line.part_set.items() for _ in range(count)] * rng.randint(1, 2)
    rng.shuffle(order)
    return line, balance, {task.id: line.stations[s].name for task, s in zip(line.tasks, balance, strict=True)}, order


@pytest.mark.parametrize("seed", range(200))
def test_with_fixed_times_it_is_exact(seed):
    line, balance, assignment, order = drawn(seed)
    run = Unsteered(line, assignment, order)
    assert run.exact_cycle_time(patience=1) == by_the_rules.cycle_time(line, balance, order)
    rows = floor.first_launches(line, assignment, order)
    assert [times.tolist() for times in run.first_launches()] == [
        [list(r.enter) for r in rows],
        [list(r.leave) for r in rows],
    ]


def test_two_stations_with_exponential_times_make_two_thirds_of_their_rate():
    line = replace(timed_line({"A": [10, 10]}), cv=Decimal(1))
    cycle_time, error = Unsteered(line, {}, ["A"]).estimate(seed=1)
    assert (cycle_time, error < 0.02) == (approx(15, abs=5 * error), True)


@pytest.mark.parametrize("seed", range(10))
def test_with_random_times_it_agrees_with_the_simulator(seed):
    line, _, assignment, order = drawn(seed)
    tasks = tuple(replace(task, cv=Decimal(n % 3) / 4) if n % 2 else task for n, task in enumerate(line.tasks))
    line, order = replace(line, tasks=tasks, cv=Decimal("0.3"), random_order=seed % 2 == 1), None if seed % 2 else order
    cycle_time, error = Unsteered(line, assignment, order).estimate(seed)
    assert floor.Floor(line, assignment, order).measure(seed).cycle_time == approx(cycle_time, abs=7 * error + 1e-9)


def test_a_simulator_that_errs_is_caught(monkeypatch):
    line, draws = replace(timed_line({"A": [10, 10]}), cv=Decimal("0.3")), floor.draws_for
    monkeypatch.setattr(floor, "draws_for", lambda line, *rest: draws(replace(line, cv=(line.cv or 0) / 2), *rest))
    with pytest.raises(RuntimeError, match="the verifier refuses: cycle time"):
        steadyline.solve(line)
