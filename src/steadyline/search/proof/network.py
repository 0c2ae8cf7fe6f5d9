"""The constraint graph of a goal, by position. Which model is where only decides the work arcs.

Node `piece * boundaries + boundary` is that piece's crossing of that boundary. Where the line has lanes, pieces are
counted lane after lane, and the objective is one lane's cycle time.
"""

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.problem import Problem


def node_count(goal: Goal) -> int:
    if goal.objective is Objective.LOAD:
        return 0
    return goal.replications * goal.problem.pieces * (goal.problem.stages + 1)


def lanes_of(goal: Goal, plan: PlanArrays) -> tuple[Ints, Ints]:
    """The plan's models in the graph's order of pieces, and where its lanes end."""
    lanes = goal.lanes
    ends = lanes.ends if lanes and lanes.ends is not None else plan.lane_ends
    sequence = plan.sequence[lanes.positions] if lanes else plan.sequence
    return sequence, np.array([len(sequence)]) if ends is None else ends


def fixed_arcs(goal: Goal, lane_ends: Ints, anchor: int = 0) -> list[tuple[int, int, int]]:
    """Tail, head and wraps: the head is at least as late as the tail, less that many times the objective."""
    problem = goal.problem
    if goal.objective is Objective.FREE:
        return _free_arcs(problem, anchor)
    pieces, boundaries = goal.replications * problem.pieces, problem.stages + 1
    arcs = []
    for piece in range(pieces):
        lane = int(np.searchsorted(lane_ends, piece, side="right")) if goal.lanes else 0
        begin, end = (int(lane_ends[lane - 1]) if lane else 0, int(lane_ends[lane])) if goal.lanes else (0, pieces)
        for stage, places in enumerate(problem.places.tolist()):
            entry = piece * boundaries + stage
            arcs.append((entry, entry + 1, 0))
            wraps, heir = divmod(piece - begin + (1 if goal.lanes else places), end - begin)
            if not (wraps and goal.objective is Objective.MAKESPAN):
                arcs.append((entry + 1, (begin + heir) * boundaries + stage, wraps))
        if goal.objective is Objective.FIFO:
            wraps, follower = divmod(piece + 1, pieces)
            arcs += [(piece * boundaries + at, follower * boundaries + at, wraps) for at in range(boundaries)]
        if goal.objective is Objective.MAKESPAN:
            # No piece may leave later than one makespan after any of the first pieces could start.
            starters = range(min(int(problem.places[0]), pieces))
            arcs += [((piece + 1) * boundaries - 1, first * boundaries, 1) for first in starters]
    return arcs


def free_pieces(problem: Problem) -> Ints:
    """The model of each of the graph's pieces under FREE."""
    return np.repeat(np.arange(problem.models), problem.count) if problem.sequence is None else problem.sequence


def _free_arcs(problem: Problem, anchor: int) -> list[tuple[int, int, int]]:
    """A piece of the graph is the first of its twins, one per part set, to follow piece 0 over the boundary `anchor`.

    The pieces of one model cross it in order. So do those of a fixed sequence, for which it is the entry.
    """
    boundaries, models = problem.stages + 1, free_pieces(problem).tolist()
    arcs = []
    for piece, model in enumerate(models):
        origin = piece * boundaries
        arcs += [(origin + stage, origin + stage + 1, 0) for stage in range(problem.stages)]
        if piece:
            ahead = piece - 1 if problem.sequence is not None or models[piece - 1] == model else 0
            arcs += [(ahead * boundaries + anchor, origin + anchor, 0), (origin + anchor, anchor, 1)]
    return arcs
