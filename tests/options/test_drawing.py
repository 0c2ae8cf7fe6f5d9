"""Options are drawn for each piece: the simulators, the verifier and the searches against plain rules."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod

import numpy as np
import pytest
from cli.commands import ROOT
from pytest import approx

import steadyline
from steadyline import Line, Order, Plan, Station, Task, Unsupported
from steadyline.line.mix import closest_mix
from steadyline.line.options import with_orders
from steadyline.search.conveyor.incumbents import ConveyorIncumbents
from steadyline.search.first_come.incumbents import FirstComeIncumbents
from steadyline.search.goal import PlanArrays
from steadyline.search.launching import kinds
from steadyline.search.problem import problem_from

OPTIONS = ("cab", "loader", "lights")
WHENS = [(), (), ("cab",), ("not cab",), ("loader",), ("cab", "lights"), ("not loader", "lights")]
QUICK = {"time_limit": None, "work_limit": 0.05}


def plant(seed, k=1):
    rng = random.Random(seed)
    tasks = tuple(
        Task(
            id=f"t{n}", time={m: Decimal(rng.randint(2, 12)) for m in "AB"}, when=rng.choice(WHENS), current=str(n % 3)
        )
        for n in range(9)
    )
    rates = {name: {m: Decimal(rng.randint(0, 10)) / 10 for m in "AB"} for name in OPTIONS}
    stations = tuple(Station(name=str(s)) for s in range(3))
    line = Line(name="plant", models={"A": 2, "B": 1}, options=rates, tasks=tasks, stations=stations, parallel=k)
    line = replace(line, random_order=True, takt=Decimal(round(14 / k)), drift=Decimal("0.5"))
    if seed % 3:
        return line
    picked = (
        Order(id=str(n), model="AB"[n % 2], options=tuple(rng.sample(OPTIONS, n % 3)), quantity=n + 1) for n in range(5)
    )
    return with_orders(line, list(picked))


def kinds_of(line):
    """Each kind of piece: its chance, and its work at each of today's stations."""
    if line.orders:
        pieces = [
            (order.quantity / sum(line.models.values()), order.model, set(order.options)) for order in line.orders
        ]
    else:
        pieces = [
            (
                made / 3 * prod(abs(float(line.options[o][model]) - (o not in own)) for o in OPTIONS),
                model,
                own,
            )
            for model, made in line.models.items()
            for own in (
                {o for o, has in zip(OPTIONS, flags, strict=True) if has} for flags in product((0, 1), repeat=3)
            )
        ]
    work = np.zeros((len(pieces), 3), int)
    for (n, (_, model, own)), task in product(enumerate(pieces), line.tasks):
        if all(word[4:] not in own if word.startswith("not ") else word in own for word in task.when):
            work[n, int(task.current)] += int(task.time[model])
    return np.array([chance for chance, *_ in pieces]), work


def true_overload(line):
    """From the exact chain on half seconds of lateness."""
    (chance, work), total = kinds_of(line), 0
    pace, length = int(2 * line.parallel * line.takt), int(2 * (line.parallel + line.drift) * line.takt)
    for times in 2 * work.T:
        ends = np.arange(length - pace + 1)[:, None] + times
        moves = np.zeros((len(ends), len(ends)))
        np.add.at(moves, (np.arange(len(ends))[:, None], (ends.clip(max=length) - pace).clip(min=0)), chance)
        total += np.linalg.matrix_power(moves, 4096)[0] @ (ends - length).clip(min=0) @ chance / 2
    return total


@cache
def true_time_per_piece(seed):
    """With one place at each station, a piece leaves once it is done and the one before has left the next."""
    chance, work = kinds_of(plant(seed))
    left, pieces = [0] * 4, work[np.random.default_rng(0).choice(len(work), 30_000, p=chance)].tolist()
    for times in pieces:
        now = left[0]
        for s, time in enumerate(times):
            now = left[s] = max(now + time, left[s + 1])
    return left[0] / len(pieces)


def todays(line, flow):
    return replace(Plan.of_today(line), flow=flow, launch_order=None)


def searched(incumbents, line):
    problem = incumbents.problem
    plan = PlanArrays(problem.balance_of(Plan.of_today(line).assignment), np.repeat(np.arange(2), problem.count))
    return float(incumbents.offer(plan).value * problem.tick)


@pytest.mark.parametrize("seed", range(9))
def test_the_overload_is_that_of_the_exact_chain(seed):
    line = plant(seed, k=1 + seed % 2)
    true, figures = true_overload(line), steadyline.evaluate(line, todays(line, "conveyor"))
    assert (figures.overload, figures.violations) == (approx(true, rel=0.01, abs=0.001 * float(line.takt)), ())
    assert searched(ConveyorIncumbents(problem_from(line), [1], 0), line) == approx(true, rel=0.02, abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_the_time_per_piece_is_that_of_a_plain_run(seed):
    line, true = plant(seed), true_time_per_piece(seed)
    figures, pieces = steadyline.evaluate(line, todays(line, "first_come")), sum(line.part_set.values())
    assert (figures.cycle_time / pieces, figures.violations) == (approx(true, rel=0.007), ())
    assert searched(FirstComeIncumbents(problem_from(line), [1], 0), line) / pieces == approx(true, rel=0.007)


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
@pytest.mark.parametrize(("flow", "judge"), [("first_come", FirstComeIncumbents), ("conveyor", ConveyorIncumbents)])
def test_the_searches_agree_with_the_simulators_on_a_chosen_order_and_varying_times(seed, flow, judge):
    line = replace(plant(seed, k=1 + seed % 2), random_order=False, cv=Decimal("0.2") if seed > 2 else None)
    figures = steadyline.evaluate(line, replace(todays(line, flow), launch_order=("A", "A", "B")))
    true = figures.cycle_time if figures.overload is None else figures.overload
    assert searched(judge(problem_from(line), [1], 0), line) == approx(true, rel=0.02, abs=0.03)
    assert figures.violations == ()


def test_a_sample_stands_for_too_many_kinds(monkeypatch):
    line = plant(1)
    monkeypatch.setattr(kinds, "_MOST_KINDS", 64)
    named = {f"o{n}": dict.fromkeys("AB", Decimal("0.25")) for n in range(12)}
    line = replace(line, options=named, tasks=tuple(replace(t, when=(f"o{n}",)) for n, t in enumerate(line.tasks)))
    problem = problem_from(line)
    sample = kinds.kinds_of(problem, 0)
    assert len(sample.share) <= 64
    assert sample.time @ sample.share == approx(problem.task_load / problem.pieces, rel=0.1)


@pytest.mark.parametrize("seed", range(0, 30, 3))
def test_the_loads_of_a_mix_never_exceed_those_of_its_orders(seed):
    """Else a lower bound could be above the optimum."""
    line = plant(seed)
    (chance, work), problem = kinds_of(line), problem_from(replace(line, models=closest_mix(line.models, 2)))
    loads = problem.work(problem.balance_of(Plan.of_today(line).assignment)) @ problem.count
    per_piece = np.array([float(load * problem.tick / problem.pieces) for load in loads.tolist()])
    assert (per_piece <= chance @ work + 1e-9).all() and per_piece == approx(chance @ work, abs=0.01)


@pytest.mark.parametrize("formulation", ["first_come", "conveyor"])
def test_the_search_keeps_apart_what_averages_would_put_together(formulation):
    """Each station takes 20 a piece on average either way, but only one way does every piece take that."""
    times = [("a", ("cab",)), ("b", ("cab",)), ("c", ("not cab",)), ("d", ("not cab",))]
    tasks = tuple(Task(id=name, time={"A": Decimal(20)}, when=when) for name, when in times)
    line = Line(name="cabs", models={"A": 1}, options={"cab": {"A": Decimal("0.5")}}, tasks=tasks, takt=Decimal(20))
    solution = steadyline.solve(line.with_stations(2), formulation=formulation, **QUICK)
    assert solution.assignment["a"] != solution.assignment["b"] and solution.assignment["c"] != solution.assignment["d"]
    assert (solution.cycle_time, solution.overload or 0, solution.status) == (approx(20), 0, "feasible")


def test_rates_of_0_and_1_are_exact_under_any_formulation():
    rates = {"cab": {"A": Decimal(1)}, "loader": {"B": Decimal(1)}, "lights": dict.fromkeys("AB", Decimal(1))}
    line = replace(plant(1), options=rates, random_order=False, drift=None, part_sets=1)
    has = {"A": {"cab", "lights", "not loader"}, "B": {"loader", "lights", "not cab"}}
    tasks = (replace(t, when=(), time={m: t.time[m] for m in "AB" if has[m] >= set(t.when)}) for t in line.tasks)
    optimum = Fraction(steadyline.solve(replace(line, tasks=tuple(tasks), options={})).cycle_time_exact)
    for formulation in (None, "ordered", "published"):
        solution = steadyline.solve(line, formulation=formulation)
        assert (solution.status, Fraction(solution.cycle_time_exact)) == ("optimal", optimum)
        assert solution.formulation == (formulation or "first_come") and steadyline.verify(line, solution)


def test_no_schedule_steers_random_options():
    line = replace(plant(1), drift=None, random_order=False)
    with pytest.raises(Unsupported, match="use the formulation first_come or conveyor"):
        steadyline.solve(line, formulation="ordered")
    whole = steadyline.solve(replace(line, tasks=tuple(replace(task, when=()) for task in line.tasks)), **QUICK)
    assert [violation.rule for violation in steadyline.verify(line, whole).violations] == ["options"]
    with pytest.raises(Unsupported, match="first_come="):
        steadyline.simulate(line, whole)
    assert steadyline.simulate(line, whole, first_come=True).cycle_time < whole.cycle_time


def test_orders_imply_a_random_order_and_leave_spacing_to_the_day():
    folder = ROOT / "data" / "plant"
    line = steadyline.read(folder / "mowers.yaml", orders=folder / "mowers-orders.csv")
    line = replace(line, spacing=(steadyline.Spacing(models=("Estate",), at_most=1, window=2),))
    solution = steadyline.solve(line, **QUICK)
    assert (solution.random_order, solution.launch_order, bool(steadyline.verify(line, solution))) == (True, None, True)
