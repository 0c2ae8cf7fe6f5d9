"""A depth-first search over the ranks of FREE, station by station, for given station times and order of entry.

The graph of the stages ranked so far, with the work arcs of the pieces ranked so far, is part of the graph of every
completion. A cycle that is too long in it cuts the branch off.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from steadyline.native.kernel import Ints, Scalars, inline, ints, kernel, scalars
from steadyline.search.budget import SLICE
from steadyline.search.plan import Plan
from steadyline.search.problem import NONE, Problem
from steadyline.search.proof.sequence_tree import EXHAUSTED, FOUND, PAUSED
from steadyline.search.timing import cycle_ratio
from steadyline.search.timing.timetable import unchanging_ranks


class Tree(NamedTuple):
    work: Ints
    places: Ints
    sequence: Ints
    rank: Ints
    delay: Ints  # [stage, piece]: its shift in rank plus k - 1, or NONE. A stage's delays add up to N * (k - 1).
    taken: Ints  # [stage, exit rank modulo N]
    graph: cycle_ratio.Graph
    state: Scalars


def rankings(problem: Problem, work: Ints, plan: Plan, limit: Callable[[], Fraction]) -> Iterator[int | Plan]:
    """The plan with each choice of ranks that stays within the limit of the moment, and in between the effort spent."""
    stages, pieces = problem.stages, problem.pieces
    tree = Tree(
        work=work,
        places=problem.places,
        sequence=plan.sequence,
        rank=unchanging_ranks(stages, pieces),
        delay=ints(stages, pieces, fill=NONE),
        taken=ints(stages, pieces),
        graph=cycle_ratio.graph_for(stages, pieces),
        state=scalars(depth=0),
    )
    outcome = PAUSED
    while outcome != EXHAUSTED:
        outcome, effort = advance(tree, limit().numerator, limit().denominator, SLICE)
        yield effort + 30_000
        if outcome == FOUND:
            yield replace(plan, rank=tree.rank.copy())


@kernel
def advance(tree: Tree, top: int, bottom: int, effort: int) -> tuple[int, int]:
    state = tree.state[0]
    stages, pieces = tree.delay.shape
    spent = 0
    while spent < effort:
        stage, piece = divmod(state.depth, pieces)
        spent += 30
        if not _next_delay(tree, stage, piece):
            if state.depth == 0:
                return EXHAUSTED, spent
            state.depth -= 1
            continue
        spent += 12 * (stage + 2) * pieces
        if _is_within(tree, stage, piece, top, bottom):
            if state.depth == stages * pieces - 1:
                return FOUND, spent
            state.depth += 1
    return PAUSED, spent


@inline
def _next_delay(tree: Tree, stage: int, piece: int) -> bool:
    pieces, lead = len(tree.sequence), tree.places[stage] - 1
    delay, earliest = tree.delay[stage], tree.rank[stage, piece] - lead
    if delay[piece] != NONE:
        tree.taken[stage, (earliest + delay[piece]) % pieces] = 0
    spare = pieces * lead
    for other in range(piece):
        spare -= delay[other]
    for choice in range(max(delay[piece] + 1, spare if piece == pieces - 1 else 0), spare + 1):
        if not tree.taken[stage, (earliest + choice) % pieces]:
            tree.taken[stage, (earliest + choice) % pieces] = 1
            delay[piece], tree.rank[stage + 1, piece] = choice, earliest + choice
            return True
    delay[piece] = NONE
    return False


@inline
def _is_within(tree: Tree, stage: int, last_ranked: int, top: int, bottom: int) -> bool:
    graph, pieces, places = tree.graph, len(tree.sequence), tree.places[: stage + 1]
    for row in range(pieces):
        # An exit that no piece has taken yet gets a loop that never binds.
        node = row * (stage + 2) + stage + 1
        graph.source[node], graph.weight[node], graph.wraps[node] = node, 0, 0
    for piece in range(pieces):
        ranked_stages = stage + (piece <= last_ranked)
        cycle_ratio.connect_piece(graph, tree.work, places, tree.sequence[piece], tree.rank, piece, ranked_stages)
    return cycle_ratio.longer_cycle(graph, stage + 1, pieces, True, top, bottom)[1] == 0
