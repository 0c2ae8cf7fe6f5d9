"""Limits, repeatability, threads, interruption and the lines of the benchmark."""

import csv
from dataclasses import replace
from pathlib import Path
from threading import Event

import numpy as np
import pytest

import steadyline
from steadyline.formats.generate import generate
from steadyline.formulations import improve
from steadyline.native import child
from steadyline.search import portfolio
from steadyline.search.annealing import restarts
from steadyline.search.annealing.annealer import Annealer, first_plan
from steadyline.search.annealing.journal import journal_for
from steadyline.search.goal import Goal, Objective
from steadyline.search.problem import problem_from
from steadyline.search.record import Record, fits
from steadyline.search.subset_sum import subset_with_sum
from steadyline.search.timing.timetable import value_of

BENCH = Path(__file__).parents[2] / "data" / "bench"
REFERENCE = list(csv.DictReader((BENCH / "reference.csv").read_text().splitlines()))
FORMULATIONS = ["published", "ordered", "fifo", "dedicated", "free", "first_come", "sequential", "makespan"]


def timeless(solution):
    return replace(solution, seconds=0, seconds_to_best=None)


@pytest.mark.parametrize(
    "row", [r for r in REFERENCE if r["best_known"] == r["lower_bound"]], ids=lambda r: r["instance"]
)
def test_optima_that_other_solvers_proved_are_proven_again(row):
    solution = steadyline.solve(steadyline.read(BENCH / f"{row['instance']}.yaml"), time_limit=None, work_limit=20)
    assert (solution.status, solution.cycle_time_exact) == ("optimal", row["best_known"])


@pytest.mark.parametrize("seed", range(3))
def test_a_proof_over_thousands_of_conflicts_does_not_depend_on_the_seed(seed):
    line = steadyline.read(BENCH / "common-52-7-5-1.yaml")
    solution = steadyline.solve(line, seed=seed, time_limit=None, work_limit=30)
    assert (solution.status, solution.cycle_time) == ("optimal", 1299)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_proof_repeats_whatever_the_time_limit(threads):
    line = generate("routed", 52, 7, 3, 4)
    first, second = (steadyline.solve(line, time_limit=limit, seed=5, threads=threads) for limit in (300, 1000))
    assert first.status == "optimal"
    assert timeless(first) == timeless(second)


def test_a_proof_repeats_even_when_a_run_that_follows_the_clock_met_it(monkeypatch):
    line = generate("common", 100, 15, 10, 1)
    first = steadyline.solve(line, 3, time_limit=None)
    monkeypatch.setattr(restarts, "_SHARE_BEFORE_LONG_RUN", 0)
    monkeypatch.setattr(portfolio, "_REPEAT_EFFORT", 10**6)
    monkeypatch.setattr(restarts, "by_budget", lambda budget, end: restarts.by_effort(10**9))
    second = steadyline.solve(line, 3, time_limit=600)
    assert first.status == "optimal"
    assert timeless(first) == timeless(second)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_work_limit_makes_an_unfinished_solve_repeat(formulation):
    line = generate("common", 60, 9, 5, 3)
    first, second = (steadyline.solve(line, 2, formulation, None, work_limit=0.2) for _ in range(2))
    assert first.status in ("feasible", "unknown", "optimal")
    assert timeless(first) == timeless(second)


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_stopping_returns_the_best_so_far(formulation):
    stop, trace = Event(), []

    def on_progress(progress):
        trace.append(progress)
        if progress.incumbent is not None:
            stop.set()

    line = generate("common", 100, 7, 5, 1)
    solution = steadyline.solve(line, 2, formulation, 600, stop=stop, on_progress=on_progress)
    assert (solution.status, solution.interrupted) == ("feasible", True)
    assert all(step.incumbent is None or step.bound <= step.incumbent for step in trace)


@pytest.mark.parametrize(("formulation", "options"), [("published", {}), ("free", {"method": "scip"})])
def test_scip_gives_the_same_answer_where_there_is_no_fork(monkeypatch, formulation, options):
    monkeypatch.setattr(improve, "anneal", lambda *_: iter(()))
    line = generate("common", 8, 3, 2, 1)
    forked = steadyline.solve(line, 2, formulation, options=options)
    monkeypatch.setattr(child, "CAN_FORK", False)
    monkeypatch.delattr("os.fork")
    assert forked.status == "optimal"
    assert timeless(steadyline.solve(line, 2, formulation, options=options)) == timeless(forked)


def test_the_shortest_time_limit_still_gives_a_schedule():
    for formulation in FORMULATIONS[1:]:
        assert steadyline.solve(generate("common", 300, 20, 15, 1), 2, formulation, 1e-6).status == "feasible"


@pytest.mark.parametrize("objective", list(Objective))
@pytest.mark.parametrize("family", ["routed", "common"])
def test_walkers_that_share_a_journal_stay_one_walk_and_time_it_right(family, objective):
    line = replace(generate(family, 60, 6, 18 if family == "common" else 4, 2), parallel=2)
    goal = Goal(problem_from(line), objective)
    annealer, journal, start = Annealer(goal), journal_for(2), first_plan(goal.problem)
    one, other = walkers = [annealer.walker_at(start, journal, seed) for seed in range(2)]
    for walker in walkers * 20:
        annealer.advance(walker, 2.0, 1.0, 500_000, 0)
    annealer.advance(one, 1.0, 1.0, 0, 0)
    assert (one.balance.station != start.station).any()
    for mine, theirs in zip(
        (*one.arrangement, *one.balance[:8]), (*other.arrangement, *other.balance[:8]), strict=True
    ):
        assert (mine == theirs).all()
    plan = annealer.best_plan(one)
    assert fits(goal.problem, plan)
    assert annealer.estimate(one) == pytest.approx(float(value_of(goal, plan)))


def test_two_threads_on_a_large_line_give_a_verified_answer():
    line = generate("common", 200, 15, 10, 1)
    assert steadyline.verify(line, steadyline.solve(line, time_limit=1, threads=2))


@pytest.mark.parametrize("seed", range(5))
def test_meeting_in_the_middle_finds_a_planted_subset(seed):
    random = np.random.default_rng(seed)
    vectors = random.integers(-30, 30, (30, 3))
    total = vectors[random.random(30) < 0.4].sum(axis=0)
    chosen, _ = subset_with_sum(vectors, total, random)
    assert (vectors[chosen].sum(axis=0) == total).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"k": 0}, "k must be"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"threads": 0}, "threads"),
        ({"formulation": "makespan", "replications": 0}, "replications"),
        ({"formulation": "orderd"}, "orderd"),
        ({"options": {"speed": 1}}, "no option"),
        ({"options": {"method": "magic"}}, "magic"),
        ({"formulation": "published", "options": {"scip": {"limits/nods": 1}}}, "limits/nods"),
    ],
)
def test_a_bad_request_names_its_cause(arguments, cause):
    with pytest.raises(steadyline.InputError, match=cause):
        steadyline.solve(generate("common", 8, 2, 2, 1), **arguments)


@pytest.mark.parametrize(
    ("size", "k"), [((40, 10, 6), 2), ((60, 12, 8), 3), ((120, 15, 10), 2), ((90, 7, 5), 2), ((30, 9, 4), 1)]
)
def test_free_makes_the_whole_search_of_ordered_under_a_work_limit(size, k, monkeypatch):
    line, found = generate("common", *size, 5), []
    offer = Record.offer

    def noting(record, plan):
        if (is_better := offer(record, plan)) and record.goal.objective is Objective.ORDERED:
            found[-1].append(record.value)
        return is_better

    monkeypatch.setattr(Record, "offer", noting)
    solutions = []
    for formulation in ("ordered", "free"):
        found.append([])
        solutions.append(steadyline.solve(line, k, formulation, time_limit=None, work_limit=0.2))
    assert solutions[1].cycle_time <= solutions[0].cycle_time
    assert found[1] == found[0] or solutions[1].cycle_time <= solutions[0].lower_bound
