"""Between FREE and the learner: which handovers there can be, and the ranks of a plan that it has found."""

from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, ints
from steadyline.search.goal import PlanArrays
from steadyline.search.problem import Problem
from steadyline.search.proof.bounds import settled_work
from steadyline.search.proof.learning.distances import Distances
from steadyline.search.proof.network import free_pieces
from steadyline.search.timing.timetable import Timetable, by_time


class Frame(NamedTuple):
    anchor: int  # the boundary at which one part set's crossings lie within one cycle
    wraps: Ints  # [stage, piece, heir]: the two ends of the range of a handover's wraps


NO_FRAME = Frame(0, ints(0, 0, 0, 2))


def frame_for(problem: Problem, plan: PlanArrays, limit: Fraction) -> Frame:
    """It holds for every cycle time within the limit. The plan only says where the line is fullest."""
    anchor = 0
    if problem.sequence is None and problem.stages > 1:
        load = problem.work(plan.station) @ problem.count / problem.places
        anchor = 1 + int((load[:-1] + load[1:]).argmax())
    pieces = free_pieces(problem)
    work = settled_work(problem)[:, pieces].astype(object)
    # Stays in cycles. The trial that the learner makes of the limit is a little above it.
    shortest = work / (limit + Fraction(1, limit.denominator))
    longest = problem.places[:, None] - (shortest.sum(axis=1, keepdims=True) - shortest)
    # A crossing's time in cycles, from piece 0's crossing of the anchor.
    earliest, latest = np.zeros((2, problem.stages + 1, len(pieces)), object)
    latest[anchor, 1:] = 1
    for stage in range(anchor, problem.stages):
        earliest[stage + 1], latest[stage + 1] = earliest[stage] + shortest[stage], latest[stage] + longest[stage]
    for stage in reversed(range(anchor)):
        earliest[stage], latest[stage] = earliest[stage + 1] - longest[stage], latest[stage + 1] - shortest[stage]
    wraps = ints(problem.stages, len(pieces), len(pieces), 2)
    for stage, piece, heir in np.ndindex(wraps.shape[:3]):
        fewest = floor(earliest[stage + 1, piece] - latest[stage, heir]) + 1
        most = floor(latest[stage, piece] + longest[stage, piece] - earliest[stage, heir])
        if piece == heir:
            fewest, most = 1, floor(longest[stage, piece])
        wraps[stage, piece, heir] = fewest, max(most + 1, fewest)
    return Frame(anchor, wraps)


def ranked(plan: PlanArrays, distances: Distances) -> PlanArrays:
    """The plan with the ranks of the earliest schedule that the distances allow."""
    instant, nodes = int(distances.state["instant"][0]), distances.length.shape[1]
    # Rounding up to whole instants takes the arcs' penalties out.
    time = -(-distances.length[:nodes].max(axis=0) // instant).reshape(-1, distances.boundaries).T
    period = int(distances.state["trial"][0]) // instant
    table = by_time(Timetable(period, 1, plan.sequence, time - time[0, 0], np.empty_like(time)))
    return PlanArrays(plan.station, table.sequence, rank=table.rank)
