"""Everything that the clause learner derives is true of every balance that brute force finds within the limit.

An optimum rarely shows an unsound clause, since another balance of the same value may survive it. So this dives at
random, under limits that leave many balances, and checks each fact, each reason and each learned clause on the way.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numba
import numpy as np
import pytest
from solvers import brute_force
from solvers.random_lines import first_that, random_line

from steadyline.search.goal import Goal, Objective
from steadyline.search.problem import problem_from
from steadyline.search.proof.learning import conflicts
from steadyline.search.proof.learning import solver as loop
from steadyline.search.proof.learning.clauses import ARRANGED, DECIDED, HEADER, SIZE, held_before
from steadyline.search.proof.learning.encoding import _Encoder
from steadyline.search.proof.learning.learner import Learner


@numba.njit(_nrt=False)
def explain_trail(encoding, causes, reasons):
    """A row per implied literal: its causes and its negation, which no balance may have together. 0 is "true"."""
    clauses, rows = encoding.clauses, 0
    for literal in clauses.trail[: clauses.state[0].assigned]:
        variable = literal >> 1
        if clauses.level[variable] > 1 and clauses.reason_kind[variable] != DECIDED:
            count = conflicts._explain(
                encoding, literal, clauses.reason_kind[variable], clauses.reason[variable], causes
            )
            reasons[rows, 0] = literal ^ 1
            for index in range(count):
                if not held_before(clauses, causes[index], clauses.position[variable]):
                    raise AssertionError("a cause must come before its effect")
                reasons[rows, index + 1] = causes[index]
            rows += 1
    return rows


def truth_of(problem, stations):
    """[balance, literal]. A taker is at a station, and a task has moved, only where the balance forces it."""
    encoder = _Encoder(problem)
    encoder.keep_precedence(), encoder.limit_resources(), encoder.limit_moves()
    holds = np.zeros((len(stations), encoder.variables), bool)
    holds[:, 0] = True
    for task, literals in enumerate(encoder.done_before):
        for boundary, literal in enumerate(literals):
            if literal > 1:
                holds[:, literal >> 1] = stations[:, task] < boundary
    truth = np.stack((holds, ~holds), axis=2).reshape(len(stations), -1)
    for clause in encoder.clauses:
        unmet = ~truth[:, clause].any(axis=1)
        for literal in (max(clause),) if unmet.any() else ():
            truth[unmet, literal], truth[unmet, literal ^ 1] = True, False
    return truth


def learned(clauses):
    start, arena = 0, clauses.arena[: clauses.state["arena_end"][0]].tolist()
    while start < len(arena):
        yield arena[start + HEADER : start + HEADER + arena[start + SIZE]]
        start += HEADER + arena[start + SIZE]


def dive(solver, sequence, entry, truth):
    """One decision at a time, until there is a balance or none. `truth` has the rows that nothing may cut off."""
    clauses, causes = solver.encoding.clauses, solver.lesson.causes.copy()
    while True:
        outcome, _ = loop.search(solver, sequence, entry, 0)
        if outcome in (loop.REFUTED, loop.REFUTED_FOR_ALL):
            return outcome
        entry, reasons = loop.GO_ON, np.zeros((len(clauses.trail), len(causes) + 1), np.int64)
        reasons = reasons[: explain_trail(solver.encoding, causes, reasons)]
        assert not truth[:, reasons[:, reasons.any(axis=0)]].all(axis=2).any() or not len(reasons)
        trail = clauses.trail[: clauses.state["assigned"][0]]
        assert truth[:, trail[clauses.level[trail >> 1] == 0]].all()
        assert truth[truth[:, ARRANGED]][:, trail[clauses.level[trail >> 1] == 1]].all()
        if outcome == loop.SATISFIED:
            return outcome


@pytest.mark.parametrize("seed", range(160))
def test_the_learner_derives_only_what_every_balance_within_the_limit_keeps(seed):
    random = np.random.default_rng(seed)
    sizes = {"tasks": (8, 10), "stations": (3, 4), "pieces": (3, 4), "k": (1, 1), "top": (4, 9)[seed % 2]}
    make = partial(random_line, **sizes, arcs=0.2, extras=0.15, space=0.5)
    line = replace(first_that(brute_force.balances, make, seed), sequence=None)
    problem, balances = problem_from(line), np.array(brute_force.balances(line))
    stations = balances[:, [line.tasks.index(bundle[0]) for bundle in problem.bundles]]
    work = np.tile(problem.fixed_work, (len(stations), 1, 1))
    for task, at in enumerate(problem.stage_of[stations.T]):
        work[np.arange(len(work)), at] += problem.time[task]
    orders = [random.permutation(np.repeat(np.arange(problem.models), problem.count)) for _ in range(4)]
    times = [brute_force.serial_cycle_times(work, order.tolist()) for order in orders]
    limit = int(np.sort(times[0])[min(random.choice((0, 3, 20, 60)), len(work) - 1)])
    fitting = np.flatnonzero((work @ problem.count).max(axis=1) <= limit)
    loose = truth_of(problem, stations[fitting])

    learner = Learner(Goal(problem, Objective.ORDERED))
    solver = learner._solver_for(np.array([problem.pieces]))
    learner._set_limit(solver, Fraction(limit))
    clauses = solver.encoding.clauses
    for order, cycle_times in zip(orders, times, strict=True):
        arranged = loose[cycle_times[fitting] <= limit]
        arranged[:, [ARRANGED, ARRANGED ^ 1]] = True, False
        truth, entry = np.vstack((arranged, loose[:300])), loop.REARRANGED
        for _ in range(12):
            # As if the store of clauses were full, so that it is tidied between dives.
            solver.progress["most_learned"] = random.choice((0, 4_000, 4_000))
            clauses.activity[:] = random.random(len(clauses.activity)) * clauses.state["bump"]
            clauses.phase[:] = 2 * np.arange(len(clauses.phase)) + random.integers(2, size=len(clauses.phase))
            outcome, entry = dive(solver, order, entry, truth), loop.TIGHTENED
            assert outcome == (loop.SATISFIED if len(arranged) else loop.REFUTED)
            assert all(truth[:, clause].any(axis=1).all() for clause in learned(clauses))
            if outcome != loop.SATISFIED:
                break
            assert cycle_times[(stations == solver.encoding.workload.low).all(axis=1)].item() <= limit


def test_an_arrangement_that_level_0_refutes_is_not_held_against_the_next():
    problem = problem_from(random_line(3, tasks=(6, 6), stations=(3, 3), pieces=(3, 3), k=(1, 1), space=0, extras=0))
    learner, order = Learner(Goal(problem, Objective.ORDERED)), np.repeat(np.arange(problem.models), problem.count)
    solver = learner._solver_for(np.array([problem.pieces]))
    learner._set_limit(solver, Fraction(problem.total_work))
    solver = solver._replace(encoding=solver.encoding._replace(units=np.append(solver.encoding.units, ARRANGED ^ 1)))
    entries = loop.TIGHTENED, loop.REARRANGED, loop.TIGHTENED
    assert [loop.search(solver, order, entry, 10**9)[0] for entry in entries] == [loop.REFUTED, *[loop.SATISFIED] * 2]
