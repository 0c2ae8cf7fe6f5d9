"""A depth-first search over sequences, for station times that are given, or known from below.

It builds sequences of models, not of pieces, and only the least rotation of each, so a part set with repeated
models pays nothing for its symmetry.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, Scalars, inline, ints, kernel, scalars, with_state
from steadyline.search.arrays import NONE
from steadyline.search.budget import SLICE
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.timing import cycle_ratio, transient
from steadyline.search.timing.timetable import unchanging_ranks

PAUSED, FOUND, EXHAUSTED = range(3)
_BY_LANES, _BY_GRAPH, _BY_GRAPH_IN_ORDER, _BY_MAKESPAN = range(4)
_METHODS = {Objective.FIFO: _BY_GRAPH_IN_ORDER, Objective.MAKESPAN: _BY_MAKESPAN}
_NEVER = -(2**60)


class Tree(NamedTuple):
    method: int
    work: Ints  # [stage, model], and one more model that stands in for every open position
    places: Ints
    left: Ints  # [model]: pieces without a position
    fixed: Ints  # [position]: the model that must go there, or NONE
    lane_ends: Ints
    lane_of: Ints  # [position]
    is_cyclic: bool
    sequence: Ints
    period: Ints  # [position]: of the lane up to there
    paths: Ints  # [position, stage, stage]: the lane's max-plus matrix up to there
    graph: cycle_ratio.Graph
    rank: Ints
    crossing: Ints
    state: Scalars


def arrangements(goal: Goal, work: Ints, station: Ints, limit: Callable[[], Fraction]) -> Iterator[int | PlanArrays]:
    """Each plan that stays within the limit of the moment at this `work`, and in between the effort spent."""
    lanes = goal.lanes
    for lane_ends in _lane_splits(goal):
        tree = _tree(goal, work, lane_ends)
        advance_tree, outcome = with_state(advance, tree), PAUSED
        while outcome != EXHAUSTED:
            highest = limit() / lanes.scale if lanes else limit()
            outcome, effort = advance_tree(highest.numerator, highest.denominator, SLICE)
            yield effort + 20_000
            if outcome == FOUND:
                sequence = tree.sequence[lanes.positions.argsort()] if lanes else tree.sequence.copy()
                yield PlanArrays(
                    station, sequence, lane_ends=lane_ends if goal.objective is Objective.DEDICATED else None
                )


def _lane_splits(goal: Goal) -> Iterator[Ints]:
    lanes, pieces = goal.lanes, goal.problem.pieces
    if lanes is None:
        yield np.array([pieces])
    elif lanes.ends is not None:
        yield lanes.ends
    else:
        # Taking a piece out never slows a lane, so some best plan has a piece in every lane.
        yield from map(np.cumsum, _partitions(pieces, lanes.count, 1))


def _partitions(total: int, parts: int, smallest: int) -> Iterator[list[int]]:
    if parts == 1:
        yield [total]
        return
    for size in range(total // parts, smallest - 1, -1):
        yield from ([size, *rest] for rest in _partitions(total - size, parts - 1, size))


def _tree(goal: Goal, work: Ints, lane_ends: Ints) -> Tree:
    problem, lanes = goal.problem, goal.lanes
    stages, pieces = problem.stages, problem.pieces
    method = _BY_LANES if lanes else _METHODS.get(goal.objective, _BY_GRAPH)
    fixed = ints(pieces, fill=NONE) if problem.sequence is None else problem.sequence
    return Tree(
        method=method,
        work=np.hstack((work, ints(stages, 1))),
        places=problem.places,
        left=problem.count.copy(),
        fixed=fixed[lanes.positions] if lanes else fixed,
        lane_ends=lane_ends,
        lane_of=np.searchsorted(lane_ends, np.arange(pieces), side="right"),
        is_cyclic=problem.sequence is None and method != _BY_MAKESPAN,
        sequence=ints(pieces, fill=problem.models),
        period=ints(pieces),
        paths=ints(pieces if lanes else 0, stages, stages),
        graph=cycle_ratio.graph_for(stages, pieces),
        rank=unchanging_ranks(stages, pieces),
        crossing=ints(pieces * goal.replications, stages + 1),
        state=scalars(depth=0),
    )


@kernel
def advance(tree: Tree, top: int, bottom: int, effort: int) -> tuple[int, int]:
    """Go on to the next sequence whose value is at most top / bottom."""
    state, sequence = tree.state[0], tree.sequence
    stages, models, pieces = len(tree.places), len(tree.left), len(sequence)
    effort_per_node = stages * (2 * stages + models if tree.method == _BY_LANES else 15 * len(tree.crossing))
    spent = 0
    while spent < effort:
        position = state.depth
        model = 0
        if sequence[position] < models:
            tree.left[sequence[position]] += 1
            model = sequence[position] + 1
        while model < models and not _may_go(tree, position, model):
            model += 1
        sequence[position] = model
        spent += 20
        if model == models:
            if position == 0:
                return EXHAUSTED, spent
            state.depth -= 1
            continue
        tree.left[model] -= 1
        spent += effort_per_node
        if _is_within(tree, position, top, bottom):
            if position == pieces - 1:
                return FOUND, spent
            state.depth += 1
    return PAUSED, spent


@inline
def _may_go(tree: Tree, position: int, model: int) -> bool:
    """Keep each lane the least of its rotations (Fredricksen, Kessler and Maiorana), and equal lanes in order."""
    if not tree.left[model] or tree.fixed[position] not in (NONE, model):
        return False
    if not tree.is_cyclic:
        return True
    lane = tree.lane_of[position]
    begin, end = tree.lane_ends[lane - 1] if lane else 0, tree.lane_ends[lane]
    if position == begin:
        tree.period[position] = 1
        twin = 2 * begin - end
        if lane and twin == (tree.lane_ends[lane - 2] if lane > 1 else 0) and model < tree.sequence[twin]:
            return False
        # A lane starts with its least model, so a lesser one that is left needs a later lane that may start lower.
        if (len(tree.sequence) - begin) == (end - begin) * (len(tree.lane_ends) - lane):
            for lesser in range(model):
                if tree.left[lesser]:
                    return False
        return True
    repeated = tree.sequence[position - tree.period[position - 1]]
    tree.period[position] = tree.period[position - 1] if model == repeated else position - begin + 1
    return bool(model >= repeated and (position < end - 1 or (end - begin) % tree.period[position] == 0))


@inline
def _is_within(tree: Tree, position: int, top: int, bottom: int) -> bool:
    if tree.method == _BY_LANES:
        return _lane_is_within(tree, position, top // bottom)
    _fill_stand_in(tree)
    if tree.method == _BY_MAKESPAN:
        return _makespan_is_within(tree, position, top // bottom)
    cycle_ratio.connect(tree.graph, tree.work, tree.places, tree.sequence, tree.rank)
    in_order = tree.method == _BY_GRAPH_IN_ORDER
    return cycle_ratio.longer_cycle(tree.graph, len(tree.places), len(tree.sequence), in_order, top, bottom)[1] == 0


@inline
def _load_left(tree: Tree, stage: int) -> int:
    load = 0
    for model in range(len(tree.left)):
        load += tree.left[model] * tree.work[stage, model]
    return load


@inline
def _fill_stand_in(tree: Tree) -> None:
    """An open position takes at least the least time of the models that are left."""
    for stage in range(len(tree.places)):
        least = -_NEVER
        for model in range(len(tree.left)):
            if tree.left[model]:
                least = min(least, tree.work[stage, model])
        tree.work[stage, -1] = least


@inline
def _lane_is_within(tree: Tree, position: int, limit: int) -> bool:
    """A path through the lane so far that returns to its stage can go on along that stage, through the rest."""
    stages, lane = len(tree.places), tree.lane_of[position]
    starts_lane = position == 0 or tree.lane_of[position - 1] != lane
    paths, model = tree.paths[position], tree.sequence[position]
    for origin in range(stages):
        if starts_lane:
            for stage in range(stages):
                paths[origin, stage] = 0 if stage == origin else _NEVER
        before = paths[origin] if starts_lane else tree.paths[position - 1, origin]
        departure = before[0]
        for stage in range(stages):
            departure = max(departure + tree.work[stage, model], before[stage + 1] if stage + 1 < stages else _NEVER)
            paths[origin, stage] = departure
        later_lanes = len(tree.lane_ends) - lane - 1
        if position == tree.lane_ends[lane] - 1:
            if paths[origin, origin] > limit or _load_left(tree, origin) > later_lanes * limit:
                return False
        elif paths[origin, origin] + max(_load_left(tree, origin) - later_lanes * limit, 0) > limit:
            return False
    return True


@inline
def _makespan_is_within(tree: Tree, position: int, limit: int) -> bool:
    if transient.run_from_empty(tree.work, tree.places, tree.sequence, tree.crossing) > limit:
        return False
    repeats = len(tree.crossing) // len(tree.sequence) - 1
    for stage, places in enumerate(tree.places):
        # From the moment that each place is free, the places must still do all the work that is left.
        busy = (repeats + 1) * _load_left(tree, stage)
        for piece in range(position + 1):
            busy += repeats * tree.work[stage, tree.sequence[piece]]
            busy += tree.crossing[piece, stage + 1] if piece > position - places else 0
        if busy > places * limit:
            return False
    return True
