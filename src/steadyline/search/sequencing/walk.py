"""Annealing on the order: very many small moves, of which any that costs nothing is made."""

from math import log
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, Scalars, copy, inline, ints, kernel, scalars
from steadyline.native.random import Stream, below, uniform
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.retiming import Retimer, keep_times, more_time, retimer_for, time_all, typical_change
from steadyline.search.sequencing.splice import Splice, SpliceMix, draw_splice, rearrange
from steadyline.search.sequencing.windows import RuleWindows, follow_splice, forget_cuts, more_breaches, windows_for

_EFFORT_PER_TRY, _EFFORT_PER_MOVE, _EFFORT_PER_STEP_OF_RULES = 60, 50, 3
# The temperature starts at this share of a typical change, and falls by this share with each move that costs time.
_FIRST_HEAT, _FEEDBACK = 0.03, 0.01


class OrderWalker(NamedTuple):
    """In its state, the breaches and the time count from its start, and it moves pieces from `lowest` to `highest`."""

    rules: RuleWindows
    timer: Retimer
    mix: SpliceMix
    aimed: float  # the share of the moves that start at a breach
    pieces: Ints  # [position]
    kinds: Ints
    best_kinds: Ints
    spare: Ints
    random: Stream
    state: Scalars


def walker_at(day: Day, order: Ints, is_timed: bool, mix: SpliceMix, aimed: float, random: Stream) -> OrderWalker:
    timer = retimer_for(day, is_timed)
    temperature = _FIRST_HEAT * max(typical_change(timer), 1.0)
    values = dict.fromkeys(("breaches", "time", "best_breaches", "best_time", "is_at_best"), 0)
    state = scalars(**values, is_new=1, temperature=temperature, lowest=day.frozen, highest=len(order) - 1)
    arrays = np.arange(len(order)), order.copy(), order.copy(), ints(len(order) + 1)
    return OrderWalker(windows_for(day), timer, mix, aimed, *arrays, random, state)


def restart_walker(walker: OrderWalker, order: Ints, first: int, end: int) -> None:
    """It keeps its temperature."""
    walker.kinds[:] = walker.best_kinds[:] = order
    forget_cuts(walker.rules)
    walker.state[["breaches", "time", "best_breaches", "best_time"]] = 0
    walker.state[["is_new", "lowest", "highest"]] = 1, first, end - 1


@kernel
def walk_orders(walker: OrderWalker, chance_of_breach: float, share_of_delays: float, effort: int) -> int:
    """Returns the effort spent.

    A move with n more breaches is made with `chance_of_breach` to the power n, and one with fewer always. Among the
    others, the temperature settles where `share_of_delays` of those that cost time are made.
    """
    state, rules, timer, random = walker.state[0], walker.rules, walker.timer, walker.random
    has_rules, is_timed = len(rules.window) > 0, len(timer.entries) > 0
    if state.is_new:
        time_all(timer, walker.pieces, walker.kinds)
    state.is_new = rules.state[0].steps = timer.state[0].steps = spent = 0
    while spent + _effort_of_steps(walker) < effort:
        spent += _EFFORT_PER_TRY
        splice = draw_splice(walker.mix, random, _position(walker), state.lowest, state.highest)
        if _swaps_alike(walker.kinds, splice):
            continue
        breaches = allowed = 0
        if has_rules:
            while uniform(random) < chance_of_breach:
                allowed += 1
            breaches = more_breaches(rules, walker.kinds, splice, allowed)
            if breaches > allowed:
                continue
        time = more_time(timer, walker.pieces, walker.kinds, splice) if is_timed else 0
        if time > 0 and not breaches:
            if time > -state.temperature * log(uniform(random)):
                state.temperature *= 1 + _FEEDBACK * share_of_delays
                continue
            state.temperature *= 1 - _FEEDBACK
        spent += _EFFORT_PER_MOVE + _move(walker, splice, breaches, time)
    _save_best(walker)
    return spent + _effort_of_steps(walker)


@inline
def _effort_of_steps(walker: OrderWalker) -> int:
    timed = walker.timer.state[0]
    return int(walker.rules.state[0].steps * _EFFORT_PER_STEP_OF_RULES + timed.steps * timed.effort_per_step)


@inline
def _position(walker: OrderWalker) -> int:
    random, lowest, highest = walker.random, walker.state[0].lowest, walker.state[0].highest
    if walker.aimed and uniform(random) < walker.aimed:
        return min(max(walker.rules.state[0].breached - below(random, 2), lowest), highest)
    return lowest + below(random, highest + 1 - lowest)


@inline
def _swaps_alike(kinds: Ints, splice: Splice) -> bool:
    are_single = splice.gap - splice.first == 1 == splice.end - splice.gap_end
    return are_single and kinds[splice.first] == kinds[splice.gap_end]


@inline
def _move(walker: OrderWalker, splice: Splice, breaches: int, time: int) -> int:
    """Returns its effort. The best order is only copied when the walk is about to leave it for a worse one."""
    state = walker.state[0]
    if (breaches, time) > (0, 0):
        _save_best(walker)
    rearrange(walker.kinds, walker.spare, splice, 0)
    if len(walker.timer.entries):
        rearrange(walker.pieces, walker.spare, splice, 0)
        keep_times(walker.timer)
    if len(walker.rules.window):
        follow_splice(walker.rules, walker.spare, splice)
    state.breaches, state.time = state.breaches + breaches, state.time + time
    if (state.breaches, state.time) < (state.best_breaches, state.best_time):
        state.best_breaches, state.best_time, state.is_at_best = state.breaches, state.time, 1
    return splice.end - splice.gap_end + splice.gap - splice.first + 4 * len(walker.rules.before)


@inline
def _save_best(walker: OrderWalker) -> None:
    if walker.state[0].is_at_best:
        copy(walker.kinds, walker.best_kinds)
        walker.state[0].is_at_best = 0
