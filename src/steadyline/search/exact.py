"""Picks the exact search from a goal's structure and size."""

from math import factorial, inf, prod

from steadyline.search import recut
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Budget, Search, Weighted, fading, only_when
from steadyline.search.goal import Goal, Objective
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.proof.learning.distances import scale_of
from steadyline.search.proof.learning.overtaking import FreeProver
from steadyline.search.proof.learning.prover import Prover
from steadyline.search.proof.network import node_count
from steadyline.search.proof.stations.trials import MOST_TASKS, fill_stations
from steadyline.search.record import Record

# A choice is a pair of a task and a station that may take it: a variable of the clause learner.
# For the least load, it tables every run of stations at each step, and scans its variables for each decision.
_MOST_STATIONS_FOR_LOAD, _MOST_CHOICES_FOR_LOAD = 60, 30_000
# For a cycle time, it spends milliseconds on each sequence, and keeps the distance between every two crossings.
_MOST_SEQUENCES_TO_LEARN, _MOST_CROSSINGS_TO_LEARN, _MOST_CHOICES_TO_LEARN = 50_000, 260, 5_000
# Under FREE it has a variable for each stage, two pieces, and the part sets between them, which the places bound.
_MOST_PIECES_TO_HAND_OVER, _MOST_CROSSINGS_TO_HAND_OVER, _MOST_PLACES_TO_HAND_OVER = 16, 80, 48
# It starts once the other searches have found a fair plan.
_EFFORT_BEFORE_HANDOVERS = 3 * 10**7
# The sequence tree cuts most prefixes off, and keeps a matrix over the stages for each position.
_MOST_SEQUENCES_IN_TREE, _MOST_ENTRIES_IN_TREE = 10**12, 10**6
# Sums of a few lengths must stay clear of the learner's mark for "unreachable", at 2**61.
_LONGEST_LENGTH = 2**58

# Weights against the annealer's 1. These three searches also find the best plans sooner than it does.
_WEIGHT_OF_BEAMS, _WEIGHT_OF_HANDOVERS, _WEIGHT_OF_LEARNING = 4.0, 5.0, 2.0
_EFFORT_BEFORE_BEAMS, _WEIGHT_OF_LEARNING_BESIDE_BEAMS = 3 * 10**7, 0.9
# A learner that has stopped making headway may still finish, which only matters to a caller who wants the proof.
_WEIGHT_WHEN_STALLED, _WEIGHT_WHEN_STALLED_AND_UNWANTED = 0.2, 0.01
# From then on, probes raise the bound. Their weight until one has succeeded, and after that.
_WEIGHTS_OF_PROBES = 0.2, 0.7


def exact_searches(record: Record, budget: Budget, wants_proof: bool) -> list[Weighted]:
    """The exact searches that have a chance to finish. Without `wants_proof`, one that stalls is all but dropped."""
    goal, problem = record.goal, record.goal.problem
    choices = problem.tasks.allowed.sum(axis=1)
    if goal.objective is Objective.LOAD:
        if problem.is_balanced:
            return [(_only_balance(record), lambda: 1.0)]
        return _least_load(record)
    if longest_length(goal) >= _LONGEST_LENGTH:
        return []
    if goal.objective is Objective.FREE:
        is_small = (
            problem.pieces <= _MOST_PIECES_TO_HAND_OVER
            and node_count(goal) <= _MOST_CROSSINGS_TO_HAND_OVER
            and problem.places.sum() <= _MOST_PLACES_TO_HAND_OVER
            and choices.sum() <= _MOST_CHOICES_TO_LEARN
        )
        return [_handovers(record, budget)] if is_small else []
    sequences = sequence_count(goal)
    if problem.is_balanced:
        is_small = sequences <= _MOST_SEQUENCES_IN_TREE and problem.pieces * problem.stages**2 <= _MOST_ENTRIES_IN_TREE
        return [(enumerate_plans(record), lambda: 1.0)] if is_small else []
    is_small = (
        sequences <= _MOST_SEQUENCES_TO_LEARN
        and node_count(goal) <= _MOST_CROSSINGS_TO_LEARN
        and choices.sum() <= _MOST_CHOICES_TO_LEARN
    )
    return _learning(record, budget, wants_proof) if is_small else []


def longest_length(goal: Goal) -> int:
    """No path is longer, either way, in the whole numbers that the searches for a cycle time count in.

    A trial cycle time's denominator scales all work, and a lane's trial is up to k times as long. The learner scales
    that again. And a path loses one trial for every part set that its arcs wrap around: under FREE, a handover can
    span as many as there are places on either side of it.
    """
    problem = goal.problem
    places = int(problem.places.sum())
    scale = int(problem.places.max()) if goal.lanes or goal.objective is Objective.MAKESPAN else places + 1
    wraps = (problem.stages if goal.lanes else places + problem.stages) + 2
    if goal.objective is Objective.FREE:
        wraps *= 2 * node_count(goal)
    return (problem.total_work * goal.replications + 1) * scale * scale_of(goal)[0] * wraps


def _least_load(record: Record) -> list[Weighted]:
    """Beams are the better at loads. The learner settles most lines at once where it is the rules that bind."""
    problem = record.goal.problem
    is_small = problem.stations <= _MOST_STATIONS_FOR_LOAD and problem.tasks.allowed.sum() <= _MOST_CHOICES_FOR_LOAD
    has_beams = not problem.limits_moves and len(problem.bundles) <= MOST_TASKS
    if not is_small or (has_beams and not problem.is_tight):
        return [(fill_stations(record), lambda: _WEIGHT_OF_BEAMS)] if has_beams else []
    if not has_beams:
        return [(Prover(record).search(), lambda: 1.0)]
    learning, weight = fading(Prover(record).search(), 1.0, _EFFORT_BEFORE_BEAMS, _WEIGHT_OF_LEARNING_BESIDE_BEAMS)
    return [(learning, weight), (fill_stations(record), lambda: _WEIGHT_OF_BEAMS * (weight() < 1))]


def _learning(record: Record, budget: Budget, wants_proof: bool) -> list[Weighted]:
    prover = Prover(record, budget.may_use_scip)
    stalled = _WEIGHT_WHEN_STALLED if wants_proof else _WEIGHT_WHEN_STALLED_AND_UNWANTED
    searches: list[Weighted] = [(prover.search(), lambda: _WEIGHT_OF_LEARNING if prover.is_promising else stalled)]
    if wants_proof:
        searches.append((prover.probes(), lambda: prover.has_stalled * _WEIGHTS_OF_PROBES[prover.probes_done > 0]))
    if budget.may_use_scip and recut.suits(record.goal):
        recuts = recut.recut(record, lambda: prover.survivors, budget.seed)
        searches.append((recuts, lambda: 1.0 if prover.has_bounds and recut.is_due(record) else 0.0))
    return searches


def _handovers(record: Record, budget: Budget) -> Weighted:
    prover, start = FreeProver(record), budget.effort + _EFFORT_BEFORE_HANDOVERS
    weighted = prover.search(), lambda: _WEIGHT_OF_HANDOVERS if prover.is_promising else _WEIGHT_WHEN_STALLED
    return only_when(lambda: budget.effort >= start, weighted)


def _only_balance(record: Record) -> Search:
    record.offer(first_plan(record.goal.problem))
    record.rule_out(record.aim)
    yield 0


def sequence_count(goal: Goal) -> float:
    problem = goal.problem
    if problem.sequence is not None:
        return 1
    orders = factorial(problem.pieces) // prod(map(factorial, problem.count.tolist()))
    # Far above every limit, and within a float.
    return inf if orders > 10**30 else orders / (1 if goal.objective is Objective.MAKESPAN else problem.pieces)
