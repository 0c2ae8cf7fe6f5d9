"""The exact cycle time of a plan: the largest ratio of work to part sets over the cycles of its constraint graph.

A node is one crossing of one boundary. The crossing of rank r at boundary b sits in row r + (the sum of k - 1 over
the stages before b), modulo N. With that skew every arc points to a later row, or to the right in its own row, so
one sweep in reading order advances the whole line by one part set.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from steadyline.native.kernel import Ints, inline, ints, kernel, routine
from steadyline.search.arrays import NONE


class Graph(NamedTuple):
    """Arrays over nodes, numbered row * boundaries + boundary. Only work arcs are stored: the others are regular."""

    source: Ints  # the same piece's crossing of the boundary before
    weight: Ints  # its work in between
    wraps: Ints  # how many part sets earlier that crossing is counted
    time: Ints
    parent: Ints  # the node that last pushed this one later
    parent_weight: Ints
    parent_wraps: Ints
    visitor: Ints


def graph_for(stages: int, pieces: int) -> Graph:
    return Graph(*(ints((stages + 1) * pieces) for _ in Graph._fields))


@inline
def connect(graph: Graph, work: NDArray[Any], places: Ints, sequence: Ints, rank: Ints) -> None:
    for piece in range(len(sequence)):
        connect_piece(graph, work, places, sequence[piece], rank, piece, len(places))


@inline
def connect_piece(
    graph: Graph, work: NDArray[Any], places: Ints, model: int, rank: Ints, piece: int, stages: int
) -> None:
    """Lay one piece's work arcs over its first `stages` stages, in the graph of a line with these `places`."""
    pieces, boundaries = rank.shape[1], len(places) + 1
    skew = 0
    cycle, row = divmod(rank[0, piece], pieces)
    for stage in range(stages):
        skew += places[stage] - 1
        next_cycle, next_row = divmod(rank[stage + 1, piece] + skew, pieces)
        node = next_row * boundaries + stage + 1
        graph.source[node] = row * boundaries + stage
        graph.weight[node] = work[stage, model]
        graph.wraps[node] = next_cycle - cycle
        cycle, row = next_cycle, next_row


@inline
def longer_cycle(graph: Graph, stages: int, pieces: int, in_order: bool, top: int, bottom: int) -> tuple[int, int]:
    """The work and part sets of a cycle whose ratio exceeds top / bottom, by Bellman and Ford.

    Where there is none, it returns (0, 0), and `graph.time` is a schedule for that cycle time, in 1 / bottom ticks.
    `in_order` adds the arcs that keep each boundary's crossings in the order of their ranks.
    """
    for node in range((stages + 1) * pieces):
        graph.time[node] = 0
    return longer_cycle_from_here(graph, stages, pieces, in_order, top, bottom)


@routine
def longer_cycle_from_here(
    graph: Graph, stages: int, pieces: int, in_order: bool, top: int, bottom: int
) -> tuple[int, int]:
    """The same from the times that the graph has. Any will do, and those of a similar plan need few sweeps."""
    nodes, origin = (stages + 1) * pieces, graph.time[0]
    for node in range(nodes):
        graph.time[node] -= origin
        graph.parent[node] = NONE
    _sweep(graph, stages, pieces, in_order, top, bottom)
    while _sweep(graph, stages, pieces, in_order, top, bottom):
        work, wraps = _cycle_of_parents(graph, nodes)
        if wraps:
            return work, wraps
    return 0, 0


@inline
def largest_ratio(graph: Graph, stages: int, pieces: int, in_order: bool, top: int, bottom: int) -> tuple[int, int]:
    """The larger of the cycle time and top / bottom, with its schedule in `graph.time`."""
    while True:
        work, wraps = longer_cycle(graph, stages, pieces, in_order, top, bottom)
        if not wraps:
            return top, bottom
        top, bottom = work, wraps


@kernel
def cycle_time(
    graph: Graph, work: Ints, places: Ints, sequence: Ints, rank: Ints, in_order: bool, top: int, bottom: int
) -> tuple[int, int]:
    connect(graph, work, places, sequence, rank)
    return largest_ratio(graph, len(places), len(sequence), in_order, top, bottom)


@inline
def _sweep(graph: Graph, stages: int, pieces: int, in_order: bool, top: int, bottom: int) -> bool:
    boundaries = stages + 1
    changed = False
    for row in range(pieces):
        row_above = (row - 1 if row else pieces - 1) * boundaries
        wrap = 0 if row else 1
        for boundary in range(boundaries):
            node = row * boundaries + boundary
            time, parent, weight, wraps = graph.time[node], NONE, 0, wrap
            if boundary < stages:
                place_freed = graph.time[row_above + boundary + 1] - wrap * top
                if place_freed > time:
                    time, parent = place_freed, row_above + boundary + 1
            if in_order:
                turn = graph.time[row_above + boundary] - wrap * top
                if turn > time:
                    time, parent = turn, row_above + boundary
            if boundary:
                done = graph.time[graph.source[node]] + graph.weight[node] * bottom - graph.wraps[node] * top
                if done > time:
                    time, parent, weight, wraps = done, graph.source[node], graph.weight[node], graph.wraps[node]
            if parent != NONE:
                changed = True
                graph.time[node] = time
                graph.parent[node] = parent
                graph.parent_weight[node] = weight
                graph.parent_wraps[node] = wraps
    return changed


@inline
def _cycle_of_parents(graph: Graph, nodes: int) -> tuple[int, int]:
    """The cycle of parents with the largest ratio. Each one is longer than the cycle time that the sweeps assumed."""
    for node in range(nodes):
        graph.visitor[node] = NONE
    best_work, best_wraps = 0, 0
    for start in range(nodes):
        node = start
        while node != NONE and graph.visitor[node] == NONE:
            graph.visitor[node] = start
            node = graph.parent[node]
        if node == NONE or graph.visitor[node] != start:
            continue
        work, wraps, first = 0, 0, node
        while True:
            work += graph.parent_weight[node]
            wraps += graph.parent_wraps[node]
            node = graph.parent[node]
            if node == first:
                break
        if not best_wraps or work * best_wraps > best_work * wraps:
            best_work, best_wraps = work, wraps
    return best_work, best_wraps
