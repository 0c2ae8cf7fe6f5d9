"""Longest paths between all crossings, at a trial cycle time, kept up to date as the pieces' known work grows.

A trial is refuted by a cycle of positive length. Each arc is made a little shorter (ARC_PENALTY against a unit of
`scale`), so that no cycle has length 0 and a longest path can be read back from the distances alone.

Under FREE, a place stays empty for an `instant` between two pieces, and the trial is longer by all such instants. That
refutes the cycles of no work that span no part set, which are deadlocks, and no others.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, Scalars, copy, inline, ints, scalars
from steadyline.search.arrays import NONE, Lists, lists_from
from steadyline.search.goal import Goal, Objective
from steadyline.search.proof.network import fixed_arcs, node_count

UNREACHABLE = -(2**61)
ARC_PENALTY = 1
_SNAPSHOT_BYTES = 1 << 21
# Under FREE, the last rows of `length` hold the handover that leaves each node.
_HANDOVER_ROWS = _HANDOVER_LENGTH, _HANDOVER_HEAD, _HANDOVER_LITERAL = -3, -2, -1


class Distances(NamedTuple):
    boundaries: int
    stage_of: Ints
    heads: Lists  # [node]: the arcs that do not depend on the balance
    wraps: Ints  # [arc]: how many trial cycle times it is shortened by
    length: Ints  # [node, node], and below them [last station, node]: the work arcs as `length` knows them
    snapshots: Ints  # [level]: `length` before that level's decision; 0 has no work arc at all
    state: Scalars


def scale_of(goal: Goal) -> tuple[int, int]:
    """The length of a tick over a trial's denominator, and of an instant."""
    nodes = node_count(goal)
    if goal.objective is not Objective.FREE:
        return nodes + 1, 0
    # An instant for every node is still less than the step from one possible cycle time to the next.
    return (nodes + 1) * (nodes * (int(goal.problem.places.sum()) + 1) + 1), nodes + 1


def distances_for(goal: Goal, lane_ends: Ints, anchor: int = 0) -> Distances:
    nodes, (scale, instant) = node_count(goal), scale_of(goal)
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(nodes)]
    for tail, head, wraps in fixed_arcs(goal, lane_ends, anchor) if nodes else ():
        arcs[tail].append((head, wraps))
    rows = nodes + goal.problem.stations + (len(_HANDOVER_ROWS) if instant else 0)
    return Distances(
        boundaries=goal.problem.stages + 1,
        stage_of=goal.problem.stage_of,
        heads=lists_from([[head for head, _ in out] for out in arcs]),
        wraps=lists_from([[wraps for _, wraps in out] for out in arcs]).items,
        length=ints(rows, nodes),
        snapshots=ints(max(3, _SNAPSHOT_BYTES // (8 * rows * max(nodes, 1))), rows, nodes),
        state=scalars(trial=0, tick=0, scale=scale, instant=instant),
    )


def set_trial(distances: Distances, limit: Fraction) -> None:
    """`limit` is one lane's cycle time where the line has lanes."""
    state, empty = distances.state, distances.snapshots[0]
    state["trial"], state["tick"] = limit.numerator * state["scale"], limit.denominator * state["scale"]
    nodes = empty.shape[1]
    state["trial"] += nodes * state["instant"]
    empty[:] = UNREACHABLE
    length = empty[:nodes]
    tails = np.repeat(np.arange(nodes), np.diff(distances.heads.start))
    arcs = -distances.wraps * (state["trial"] - state["instant"]) - ARC_PENALTY
    np.maximum.at(length, (tails, distances.heads.items), arcs)
    np.fill_diagonal(length, 0)
    for via in range(nodes):
        np.maximum(length, length[:, via, None] + length[via], out=length)


@inline
def ends_of(distances: Distances, piece: int, first: int, last: int) -> tuple[int, int]:
    """The piece's entry into one station, and its exit from another."""
    origin = piece * distances.boundaries
    return origin + distances.stage_of[first], origin + distances.stage_of[last] + 1


@inline
def time_allowed(distances: Distances, entry: int, departure: int) -> int:
    """The most ticks that may pass between two crossings of one piece."""
    state = distances.state[0]
    return int(-distances.length[departure, entry] // state.tick)


@inline
def raise_work(distances: Distances, entry: int, departure: int, last: int, work: int) -> int:
    """Lengthen a work arc, which must fit into `time_allowed`. Returns the effort spent."""
    length, nodes = distances.length, distances.length.shape[1]
    arc = work * distances.state[0].tick - ARC_PENALTY
    if arc <= length[entry, departure]:
        return 0
    length[nodes + last, entry] = arc
    return _spread(length, entry, departure, arc)


@inline
def handover_length(distances: Distances, wraps: int) -> int:
    state = distances.state[0]
    return int(state.instant - wraps * state.trial - ARC_PENALTY)


@inline
def lay_handover(distances: Distances, tail: int, head: int, arc: int, literal: int) -> int:
    """It must close no cycle that is too long. Returns the effort spent."""
    length = distances.length
    if arc <= length[tail, head]:
        return 0
    length[_HANDOVER_LENGTH, tail], length[_HANDOVER_HEAD, tail], length[_HANDOVER_LITERAL, tail] = arc, head, literal
    return _spread(length, tail, head, arc)


@inline
def _spread(length: Ints, tail: int, head: int, arc: int) -> int:
    nodes = length.shape[1]
    onward, effort = length[head], nodes
    for node in range(nodes):
        row = length[node]
        so_far = row[tail] + arc
        if so_far > row[head] and row[tail] > UNREACHABLE // 2:
            for other in range(nodes):
                row[other] = max(row[other], so_far + onward[other])
            effort += 5 + nodes // 4
    return effort


@inline
def next_on_path(distances: Distances, node: int, goal: int) -> tuple[int, int, int]:
    """The node after `node` on the longest path to `goal`, and a work arc's last station or a handover's literal."""
    length, nodes, state = distances.length, distances.length.shape[1], distances.state[0]
    for arc in range(distances.heads.start[node], distances.heads.start[node + 1]):
        head = distances.heads.items[arc]
        if (
            length[head, goal] - distances.wraps[arc] * (state.trial - state.instant) - ARC_PENALTY
            == length[node, goal]
        ):
            return head, NONE, NONE
    origin = node - node % distances.boundaries
    for last in range(len(distances.stage_of)):
        head = origin + distances.stage_of[last] + 1
        if length[nodes + last, node] + length[head, goal] == length[node, goal]:
            return head, last, NONE
    if state.instant and length[_HANDOVER_HEAD, node] >= 0:
        head = length[_HANDOVER_HEAD, node]
        if length[_HANDOVER_LENGTH, node] + length[head, goal] == length[node, goal]:
            return head, NONE, length[_HANDOVER_LITERAL, node]
    raise AssertionError("the distances hold a path that the arcs do not")


@inline
def remember(distances: Distances, level: int) -> None:
    if level < len(distances.snapshots):
        copy(distances.length, distances.snapshots[level])


@inline
def recall(distances: Distances, level: int) -> None:
    """Go back to a level, or to an earlier one: the next propagation lays the missing work arcs again."""
    copy(distances.snapshots[min(level, len(distances.snapshots) - 1)], distances.length)
