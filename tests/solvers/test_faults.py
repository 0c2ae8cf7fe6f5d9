"""Lines on which a solver once went wrong, and lines of the same kinds."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pyscipopt
import pytest
from cli.commands import CASES
from solvers import brute_force
from solvers.random_lines import first_that, random_line

import steadyline
from steadyline.formulations import improve
from steadyline.search import exact
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import problem_from
from steadyline.search.proof.learning import learner, prover
from steadyline.search.proof.learning.distances import UNREACHABLE, distances_for, set_trial
from steadyline.search.proof.network import lanes_of
from steadyline.search.proof.relaxation import Relaxation
from steadyline.search.record import Record


def fault(name):
    return steadyline.read(CASES / "faults" / f"{name}.yaml")


def tight_line(seed):
    return random_line(seed, tasks=(7, 9), stations=(3, 4), pieces=(3, 4), k=(1, 1), top=90, space=1, extras=0)


@pytest.mark.parametrize("allowance", [1, 100_000, 200_000])
def test_the_learner_never_resumes_after_it_has_refuted_everything(monkeypatch, allowance):
    outcomes, refuted = [], 0

    def watched(search, *arguments):
        assert learner.loop.REFUTED_FOR_ALL not in outcomes
        outcome, effort = search(*arguments)
        outcomes.append(outcome)
        return outcome, effort

    monkeypatch.setattr(learner, "with_state", lambda search, solver: partial(watched, search, solver))
    monkeypatch.setattr(prover, "_FIRST_ALLOWANCE", allowance)
    for line in (fault("resumed-refutation"), *map(tight_line, range(25, 50))):
        outcomes.clear()
        record = Record(Goal(problem := problem_from(line), Objective.ORDERED))
        if problem.tasks.allowed.any(axis=1).all():
            list(prover.Prover(record, relaxes=False).search())
            assert (record.value * problem.tick if record.plan else None) == brute_force.serial_optimum(line)
            refuted += learner.loop.REFUTED_FOR_ALL in outcomes
    assert refuted


def with_large_spaces(seed):
    """Millions of units, of which the last few decide what fits."""
    rng, line = random.Random(seed), random_line(seed, tasks=(6, 8), stations=(3, 4), pieces=(2, 3), space=1, extras=0)

    def large(space):
        return space * 10**7 + rng.randint(0, 2)

    return replace(
        line,
        parallel=1,
        tools={name: large(space) for name, space in line.tools.items()},
        stations=tuple(replace(s, space=s.space and large(s.space) + rng.randint(0, 3)) for s in line.stations),
        tasks=tuple(replace(task, space=large(task.space)) for task in line.tasks),
    )


@pytest.mark.parametrize("formulation", ["ordered", "published"])
@pytest.mark.parametrize("seed", [None, *range(10), 92, 123])
def test_large_spaces_are_exact_in_the_milps(monkeypatch, formulation, seed):
    monkeypatch.setattr(improve, "anneal", lambda *_: iter(()))
    line = fault("scip-false-optimum") if seed is None else with_large_spaces(seed)
    options = {"method": "scip"} if formulation == "ordered" else {}
    solution = steadyline.solve(line, formulation=formulation, options=options)
    optimum = brute_force.serial_optimum(line)
    assert (solution.status, solution.cycle_time) == ("infeasible" if optimum is None else "optimal", optimum)
    assert seed is not None or optimum == 72006


@pytest.mark.parametrize("formulation", ["ordered", "published"])
@pytest.mark.parametrize("seed", range(10))
def test_scip_bounds_nothing_above_the_optimum_where_times_are_fine(monkeypatch, formulation, seed):
    monkeypatch.setattr(improve, "_ANNEALING_EFFORT_PER_TIME", 1)
    make = partial(random_line, tasks=(5, 7), stations=(2, 3), pieces=(2, 3), k=(1, 1), extras=0)
    rng, line = random.Random(seed), first_that(brute_force.balances, make, seed)
    unit = 10 ** (4 + seed % 4)
    tasks = (replace(t, time={m: time * unit + rng.randint(0, 2) for m, time in t.time.items()}) for t in line.tasks)
    line = replace(line, tasks=tuple(tasks))
    solution = steadyline.solve(
        line, formulation=formulation, options={"method": "scip"} if formulation == "ordered" else {}
    )
    optimum = steadyline.solve(line, options={"method": "search"}).cycle_time
    assert solution.lower_bound <= optimum <= solution.cycle_time


def test_a_line_whose_paths_would_overflow_is_solved_without_the_learner():
    solution = steadyline.solve(fault("overflow-crash"), time_limit=None, work_limit=0.5)
    assert solution.lower_bound <= solution.cycle_time == pytest.approx(900_000_000)


@pytest.mark.parametrize("objective", [Objective.ORDERED, Objective.FIFO, Objective.DEDICATED, Objective.MAKESPAN])
def test_the_guard_against_overflow_covers_every_path(objective):
    for seed in range(40):
        line = random_line(
            seed, stations=(2, 4), pieces=(2, 4), k=(1, 40), extras=0.7 * (objective.name != "DEDICATED")
        )
        goal = Goal(problem := problem_from(line), objective)
        ends = lanes_of(goal, PlanArrays(np.zeros(0, int), np.zeros(problem.pieces, int)))[1]
        distances, highest = distances_for(goal, ends), goal.below(Fraction(problem.total_work + 1))
        set_trial(distances, Fraction(highest // goal.lanes.scale) if goal.lanes else highest)
        lengths = distances.snapshots[0]
        assert np.abs(lengths[lengths > UNREACHABLE // 2]).max() <= exact.longest_length(goal)


def test_the_lp_does_not_stall_on_fine_times(monkeypatch):
    iterations = []

    class Counted(pyscipopt.LP):
        def solve(self, *arguments):
            try:
                return super().solve(*arguments)
            finally:
                iterations.append(self.getNIterations() / self.nrows())

    monkeypatch.setattr(pyscipopt, "LP", Counted)
    goal = Goal(problem_from(line := fault("lp-overrun")), Objective.ORDERED)
    bounds = [
        Relaxation(goal).bound(PlanArrays(np.zeros(0, int), np.array(order))) for order in brute_force.sequences(line)
    ]
    assert len(iterations) == 24
    assert max(iterations) < 10
    assert min(bounds) * goal.problem.tick <= steadyline.solve(line, time_limit=None, work_limit=0.1).cycle_time


def test_an_lp_that_meets_its_limit_still_gives_a_true_bound(monkeypatch):
    line = replace(fault("lp-overrun"), sequence=tuple("ABCDE"))
    goal, plan = Goal(problem_from(line), Objective.ORDERED), PlanArrays(np.zeros(0, int), np.arange(5))
    whole = Relaxation(goal).bound(plan)
    monkeypatch.setattr("steadyline.search.proof.relaxation._ITERATIONS_PER_ROW", 0)
    assert Relaxation(goal).bound(plan) < whole <= Fraction(steadyline.solve(line).cycle_time_exact) * 1000
