"""The proof for FREE against brute force: its optima, and that it cuts off no schedule within its limit."""

from itertools import count, islice
from math import prod

import numpy as np
import pytest
from solvers import brute_force
from solvers.random_lines import first_that, random_line
from solvers.test_formulations import exact, proven
from solvers.test_learner import dive, learned, truth_of

from steadyline.formulations import improve
from steadyline.search.annealing.restarts import anneal
from steadyline.search.arrays import rows_of
from steadyline.search.budget import Budget
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import problem_from
from steadyline.search.proof.bounds import quick_bound
from steadyline.search.proof.learning import solver as loop
from steadyline.search.proof.learning.clauses import ARRANGED
from steadyline.search.proof.learning.frame import frame_for, ranked
from steadyline.search.proof.learning.learner import Learner
from steadyline.search.proof.learning.overtaking import FreeProver
from steadyline.search.proof.network import free_pieces
from steadyline.search.record import Record
from steadyline.search.timing.timetable import value_of

# Brute force goes through every ranking, so a line can be large in only one way at a time.
SIZES = [
    {"pieces": (2, 2), "k": (2, 3), "stations": (2, 3), "extras": 0.2},
    {"pieces": (2, 3), "k": (1, 2), "stations": (2, 2), "extras": 0.35},
    {"pieces": (3, 3), "k": (2, 2), "stations": (2, 2), "extras": 0.1, "top": 2},
    {"pieces": (3, 4), "k": (1, 1), "stations": (2, 4), "extras": 0.3},
]
MOST_SCHEDULES = 100


def line_for(seed, tasks):
    lines = (random_line(draw, tasks=tasks, **SIZES[seed % len(SIZES)]) for draw in count(seed, 1000))
    return next(line for line in lines if schedules_of(line) <= MOST_SCHEDULES)


def schedules_of(line):
    problem = problem_from(line)
    rankings = prod(k**problem.pieces - (k - 1) ** problem.pieces for k in problem.places.tolist())
    return rankings * len(brute_force.sequences(line))


def proven_value(record):
    list(FreeProver(record).search())
    assert record.is_settled
    return record.value * record.goal.problem.tick if record.plan else None


@pytest.mark.parametrize("seed", range(60))
def test_the_proof_alone_meets_the_optimum(seed):
    line = line_for(seed, tasks=(0, 5))
    goal, optimum = Goal(problem_from(line), Objective.FREE), brute_force.optimum(line, "free")
    if not goal.problem.tasks.allowed.any(axis=1).all():
        assert optimum is None
        return
    assert proven_value(Record(goal)) == optimum
    if optimum is not None:
        assert quick_bound(goal) * goal.problem.tick <= optimum
        # The narrowest frame that must still hold the optimum.
        assert proven_value(Record(goal, target=optimum / goal.problem.tick)) == optimum


def handovers_of(problem, anchor, plan):
    """Stage, piece, heir and wraps of a plan's handovers, with the pieces numbered as in the learner's graph."""
    leader = 0 if problem.sequence is not None else plan.sequence.argmin()
    rank = plan.rank - (plan.rank[anchor] - plan.rank[anchor, leader]) // problem.pieces * problem.pieces
    if problem.sequence is None:
        rank = rank[:, np.lexsort((rank[anchor], plan.sequence))]
    for stage, piece in np.ndindex(problem.stages, problem.pieces):
        wraps, rest = np.divmod(rank[stage + 1, piece] + problem.places[stage] - rank[stage], problem.pieces)
        yield stage, piece, rest.argmin(), wraps[rest.argmin()]


def truth_of_plan(problem, anchor, encoding, plan):
    """[literal]"""
    table, implied = encoding.handovers, rows_of(encoding.clauses.implied)
    truth = np.resize([False, True], len(implied))
    of_balance = truth_of(problem, plan.station[None])[0]
    truth[: len(of_balance)] = of_balance
    holding = {ARRANGED}
    for stage, piece, heir, wraps in handovers_of(problem, anchor, plan):
        fewest, end = table.wraps[stage, piece, heir]
        assert fewest <= wraps < end
        holding.add(table.first[stage, piece, heir] + 2 * (wraps - fewest))
    while new := {other for literal in holding for other in implied[literal]} - holding:
        holding |= new
    for literal in holding:
        truth[literal], truth[literal ^ 1] = True, False
    return truth


def good_plans(goal):
    """What annealing meets on its way, from several seeds."""
    plans = []
    for seed in range(6):
        record = Record(goal)
        record.listeners.append(lambda record=record: plans.append(record.plan))
        list(islice(anneal(record, Budget(seed=seed)), 8))
    return [plan for plan in plans if plan.rank is not None]


@pytest.mark.parametrize("seed", range(50))
def test_the_learner_derives_only_what_every_schedule_within_the_limit_keeps(seed):
    sizes = {
        "tasks": (4, 7),
        "stations": (2, 3),
        "pieces": (3, 4),
        "k": (1 + seed % 2, 3),
        "top": (3, 12, 30)[seed % 3],
    }

    def drawn(seed):
        goal = Goal(problem_from(random_line(seed, **sizes, space=0, extras=0.15)), Objective.FREE)
        return goal, goal.problem.tasks.allowed.any(axis=1).all() and good_plans(goal)

    goal, plans = first_that(lambda found: found[1], drawn, seed)
    problem, random = goal.problem, np.random.default_rng(seed)
    values = [
        brute_force.least_cycle_time(
            problem.work(plan.station)[None], problem.places.tolist(), plan.sequence, plan.rank.tolist(), in_order=True
        )
        for plan in plans
    ]
    limit = sorted(values)[min(random.choice((0, 6)), len(values) - 1)]
    frame = frame_for(problem, plans[0], limit)
    learner = Learner(goal, frame)
    solver = learner._solver_for(np.array([problem.pieces]))
    learner._set_limit(solver, limit)
    within = [plan for plan, value in zip(plans, values, strict=True) if value <= limit]
    truth = np.array([truth_of_plan(problem, frame.anchor, solver.encoding, plan) for plan in within])
    clauses, entry = solver.encoding.clauses, loop.REARRANGED
    for _ in range(3):
        clauses.activity[:] = random.random(len(clauses.activity)) * clauses.state["bump"]
        assert dive(solver, free_pieces(problem), entry, truth) == loop.SATISFIED
        assert all(truth[:, clause].any(axis=1).all() for clause in learned(clauses))
        found = ranked(PlanArrays(solver.encoding.workload.low.copy(), free_pieces(problem)), solver.distances)
        assert value_of(goal, found) <= limit
        entry = loop.TIGHTENED


@pytest.mark.parametrize("seed", range(24))
def test_the_milp_meets_the_optimum_from_a_poor_incumbent(seed, monkeypatch):
    monkeypatch.setattr(improve, "_ANNEALING_EFFORT_PER_TIME", 1)
    line = line_for(seed, tasks=(0, 4))
    assert exact(proven(line, "free", options={"method": "scip"})) == brute_force.optimum(line, "free")
