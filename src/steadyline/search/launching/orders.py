"""Which launch orders are allowed, by `level` and `spacing`, and how to go through all of them."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from steadyline.line import Line, Spacing
from steadyline.native.kernel import Flags, Ints, Scalars, inline, ints, kernel, routine, scalars
from steadyline.search.arrays import NONE

FOUND, PAUSED, EXHAUSTED = range(3)
ANY_LEAD = 2**62


class Rules(NamedTuple):
    """For launch orders of one length L. A model's lead is its count in a stretch less its share, times L."""

    pieces: Ints  # [model]
    largest_lead: int
    is_spaced: Flags  # [spacing rule, model]
    spaced: Ints  # [spacing rule]: its pieces in the launch order
    at_most: Ints
    window: Ints
    scratch: Ints  # [3, model]


class Cursor(NamedTuple):
    """Where a depth-first walk through the allowed orders is. `order[depth]` is the model that was last tried there."""

    order: Ints
    left: Ints  # [model]
    state: Scalars


def rules_for(line: Line, count: Ints, spacing: Sequence[Spacing], is_levelled: bool) -> Rules:
    is_spaced = np.array([[model in rule.models for model in line.models] for rule in spacing], np.bool_)
    is_spaced = is_spaced.reshape(len(spacing), len(count))
    return Rules(
        pieces=count,
        largest_lead=ceil(Fraction(line.level) * int(count.sum())) - 1 if is_levelled and line.level else ANY_LEAD,
        is_spaced=is_spaced,
        spaced=is_spaced @ count,
        at_most=np.array([rule.at_most for rule in spacing], np.int64),
        window=np.array([rule.window for rule in spacing], np.int64),
        scratch=ints(3, len(count)),
    )


def with_models_merged(rules: Rules) -> Rules:
    """Without `level`, models that the same spacing rules name can stand for each other."""
    if rules.largest_lead != ANY_LEAD or not len(rules.window):
        return rules
    is_spaced, kind = np.unique(rules.is_spaced, axis=1, return_inverse=True)
    count = np.bincount(kind.ravel(), rules.pieces).astype(np.int64)
    return rules._replace(pieces=count, is_spaced=np.ascontiguousarray(is_spaced), scratch=ints(3, len(count)))


def even_order(count: Ints) -> Ints:
    """Tijdeman's rule: of the models that are behind, the one whose next piece is due first. It keeps a level of 2."""
    pieces, slack = int(count.sum()), max(2 * len(count) - 2, 2)
    made, order = np.zeros_like(count), ints(pieces)
    for position in range(pieces):
        is_behind = slack * ((position + 1) * count - made * pieces) >= pieces
        order[position] = np.where(is_behind, (slack * (made + 1) - 1) / count, np.inf).argmin()
        made[order[position]] += 1
    return order


def cursor_for(rules: Rules, rotations_differ: bool) -> Cursor:
    """Where rotations are alike, the first piece is of the rarest model."""
    order, left = ints(int(rules.pieces.sum()), fill=NONE), rules.pieces.copy()
    if not rotations_differ:
        order[0] = left.argmin()
        left[order[0]] -= 1
    root = int(not rotations_differ)
    return Cursor(order, left, scalars(depth=root, root=root, steps=0))


@routine
def leads(rules: Rules, order: Ints, known: int) -> tuple[int, int]:
    """The largest lead or lag in any stretch of the first `known` pieces: of all models, and their sum."""
    made, least, most, pieces = rules.scratch[0], rules.scratch[1], rules.scratch[2], len(order)
    for model in range(len(made)):
        made[model] = least[model] = most[model] = 0
    for position in range(known):
        model = order[position]
        lead = made[model] * pieces - position * rules.pieces[model]
        least[model], most[model] = min(least[model], lead), max(most[model], lead + pieces - rules.pieces[model])
        made[model] += 1
    largest = total = 0
    for model in range(len(made)):
        span = most[model] - min(least[model], made[model] * pieces - known * rules.pieces[model])
        largest, total = max(largest, span), total + span
    return largest, total


@inline
def lumpiness(rules: Rules, order: Ints) -> float:
    """In pieces: halfway between the worst model's largest lead and the mean model's."""
    largest, total = leads(rules, order, len(order))
    return (largest + total / len(rules.pieces)) / (2 * len(order))


@routine
def breach(rules: Rules, order: Ints, known: int) -> int:
    """By about how many pieces every order that starts with the first `known` breaks the rules. 0 if none is seen."""
    pieces, excess = len(order), 0
    if rules.largest_lead != ANY_LEAD:
        excess = max(leads(rules, order, known)[0] - rules.largest_lead + pieces - 1, 0) // pieces
    for rule in range(len(rules.window)):
        is_spaced, at_most, window = rules.is_spaced[rule], rules.at_most[rule], rules.window[rule]
        # Each piece lies in `window` of the windows.
        excess += rules.spaced[rule] * window > at_most * pieces
        # A window that is longer than the launch order holds all of it, and the rest.
        at_most, window = at_most - window // pieces * rules.spaced[rule], window % pieces
        inside = made = 0
        for position in range(pieces - window, pieces if known == pieces else 0):
            inside += is_spaced[order[position]]
        for position in range(known):
            made += is_spaced[order[position]]
            inside += is_spaced[order[position]]
            if position >= window or known == pieces:
                inside -= is_spaced[order[position - window]]
            excess += max(inside - at_most, 0)
        if window:
            windows, rest = divmod(pieces - known, window)
            excess += max(rules.spaced[rule] - made - windows * at_most - min(at_most, rest), 0)
    return excess


@inline
def try_next_model(cursor: Cursor) -> bool:
    """Put the next model that is left at the cursor's depth. If there is none, go back one position."""
    order, left, state = cursor.order, cursor.left, cursor.state[0]
    state.steps += 1
    model = order[state.depth]
    if model != NONE:
        left[model] += 1
    model += 1
    while model < len(left) and not left[model]:
        model += 1
    if model == len(left):
        order[state.depth] = NONE
        state.depth -= 1
        return False
    order[state.depth] = model
    left[model] -= 1
    return True


@routine
def step_to_order(rules: Rules, cursor: Cursor, last_step: int) -> int:
    """Move on to the next allowed order, unless the cursor's count of steps reaches `last_step` first."""
    order, state = cursor.order, cursor.state[0]
    if state.root == len(order):
        state.steps += 1
        return FOUND if state.steps == 1 and not breach(rules, order, len(order)) else EXHAUSTED
    while state.depth >= state.root:
        if state.steps >= last_step:
            return PAUSED
        if not try_next_model(cursor) or breach(rules, order, state.depth + 1):
            continue
        if state.depth + 1 == len(order):
            return FOUND
        state.depth += 1
    return EXHAUSTED


@kernel
def next_order(rules: Rules, cursor: Cursor, steps: int) -> int:
    return step_to_order(rules, cursor, cursor.state[0].steps + steps)


@kernel
def judge_order(rules: Rules, order: Ints) -> tuple[bool, float]:
    """Whether the order is allowed, and its lumpiness."""
    return not breach(rules, order, len(order)), lumpiness(rules, order)


def effort_per_step(rules: Rules) -> int:
    return 5 + int(rules.pieces.sum()) * (len(rules.window) + (rules.largest_lead != ANY_LEAD))
