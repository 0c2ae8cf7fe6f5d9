"""Goes through the launch orders for one balance, as far as their first pieces leave room for a better plan.

Two bounds grow with each piece at each station. If the places start on time, they overload least. If they start as
late as they can, they idle least, and the overload is the work, less the time that there is, plus the idle time.
"""

from typing import NamedTuple

from steadyline.native.kernel import Ints, inline, ints, kernel
from steadyline.search.conveyor.pacing import Pacing, line_overload
from steadyline.search.launching.orders import (
    EXHAUSTED,
    FOUND,
    PAUSED,
    Cursor,
    Rules,
    breach,
    cursor_for,
    try_next_model,
)

_EARLY, _LATE, _BY_OVERLOAD, _BY_IDLING = range(4)


class OrderTree(NamedTuple):
    pacing: Pacing
    rules: Rules
    work: Ints  # [station, model], in steps
    cursor: Cursor
    after: Ints  # [pieces launched, station]: the last one's two latenesses, and the two bounds


def order_tree(pacing: Pacing, rules: Rules, work: Ints) -> OrderTree:
    after = ints(int(rules.pieces.sum()) + 1, len(work), 4)
    length, pace = pacing.length[:, None], pacing.places[:, None] * pacing.takt
    idle = (pace - ((length - pace).clip(min=0) + work).clip(max=length)).clip(min=0)
    after[0, :, _BY_OVERLOAD] = (work - length).clip(min=0) @ rules.pieces
    after[0, :, _BY_IDLING] = (work - pace + idle) @ rules.pieces
    return OrderTree(pacing, rules, work, cursor_for(rules, rotations_differ=False), after)


@kernel
def next_within(tree: OrderTree, most: int, steps: int) -> int:
    """Move on to the next allowed order whose overload is at most `most`, within so many steps.

    The order has more than one piece.
    """
    order, state = tree.cursor.order, tree.cursor.state[0]
    last_step = state.steps + steps
    if _launch(tree, 0) > most:
        return EXHAUSTED
    while state.depth:
        if state.steps >= last_step:
            return PAUSED
        if not try_next_model(tree.cursor):
            continue
        if _launch(tree, state.depth) > most or breach(tree.rules, order, state.depth + 1):
            continue
        if state.depth + 1 < len(order):
            state.depth += 1
        elif line_overload(tree.pacing, tree.work, order) <= most:
            return FOUND
    return EXHAUSTED


@inline
def _launch(tree: OrderTree, position: int) -> int:
    """Returns the bound on every order that starts as this one does, up to the position."""
    bound = 0
    for station in range(len(tree.work)):
        k, length = tree.pacing.places[station], tree.pacing.length[station]
        work, pace = tree.work[station, tree.cursor.order[position]], k * tree.pacing.takt
        early, late = 0, max(length - pace, 0)
        least_idle = max(pace - min(late + work, length), 0)
        if position >= k:
            early, late = tree.after[position + 1 - k, station, _EARLY], tree.after[position + 1 - k, station, _LATE]
        before, after = tree.after[position, station], tree.after[position + 1, station]
        after[_EARLY], after[_LATE] = max(min(early + work, length) - pace, 0), max(min(late + work, length) - pace, 0)
        after[_BY_OVERLOAD] = before[_BY_OVERLOAD] + max(early + work - length, 0) - max(work - length, 0)
        after[_BY_IDLING] = before[_BY_IDLING] + max(pace - min(late + work, length), 0) - least_idle
        bound += max(after[_BY_OVERLOAD], after[_BY_IDLING])
    return bound
