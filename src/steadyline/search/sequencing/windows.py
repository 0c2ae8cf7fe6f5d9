"""What a move does to the breaches. Only the windows that lie across a joint change, also in a reversed run.

A vector holds a block of rules. A window is counted at the first joint that it lies across.
"""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, Scalars, SmallInts, inline, ints, scalars
from steadyline.native.vector import WIDTH, all_of, larger, load, minus, plus, store, total, vectors
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.splice import RUNS, Splice, rearrange, run_of, source_of

_UNKNOWN, _NEVER = -1, 2**30


class RuleWindows(NamedTuple):
    """A group is the rules of a block that have the same window."""

    counted: SmallInts  # [kind * blocks + block]
    first_group: Ints  # [block], and one more
    window: Ints  # [group], in rising order
    at_most: SmallInts  # [group]
    before: SmallInts  # [n]: the counted pieces among the n before a joint
    after: SmallInts
    across: Ints  # [position]: the breaches of all windows across the cut before it, where they are known
    state: Scalars


def breakable_rules(day: Day) -> Ints:
    """Those whose breaches may depend on the order, by their windows."""
    pieces = len(day.given)
    counts = day.counted @ np.bincount(day.given)
    is_open = (day.at_most < np.minimum(day.window, counts)) & (counts < pieces)
    rules = np.flatnonzero(is_open & (day.window > 1) & (day.window < pieces))
    return rules[np.argsort(day.window[rules], kind="stable")]


def windows_for(day: Day) -> RuleWindows:
    rules = breakable_rules(day)
    blocks = [rules[first : first + WIDTH] for first in range(0, len(rules), WIDTH)]
    groups = [(block, window) for block in blocks for window in np.unique(day.window[block])]
    counted, at_most = vectors(len(day.work) * len(blocks), np.int32), vectors(len(groups), np.int32)
    for number, block in enumerate(blocks):
        counted[number :: len(blocks), : len(block)] = day.counted[block].T
    for number, (block, window) in enumerate(groups):
        at_most[number, : len(block)] = np.where(day.window[block] == window, day.at_most[block], _NEVER)
    longest = int(day.window[rules].max(initial=1))
    return RuleWindows(
        counted=counted,
        first_group=np.cumsum([0, *(len(set(day.window[block])) for block in blocks)], dtype=np.int64),
        window=np.array([window for _, window in groups], np.int64),
        at_most=at_most,
        before=vectors(longest, np.int32),
        after=vectors(longest, np.int32),
        across=ints(len(day.given) + 1, fill=_UNKNOWN),
        state=scalars(steps=0, breached=day.frozen),
    )


def forget_cuts(rules: RuleWindows) -> None:
    rules.across[:] = _UNKNOWN


@inline
def more_breaches(rules: RuleWindows, kinds: Ints, splice: Splice, allowed: int) -> int:
    """It stops counting once they are more than `allowed`."""
    more, earlier, pieces = 0, 0, len(kinds)
    for cut in (splice.first, splice.gap, splice.gap_end, splice.end):
        if cut > earlier:
            more -= _across_cut(rules, kinds, splice, cut, earlier)
            earlier = cut
    joint, before = splice.first, (splice.first - 1, 1, splice.first)
    for run in range(1, RUNS):
        start, step, length = after = run_of(splice, run, pieces)
        if length:
            more += _across(rules, kinds, splice, joint, before, after)
            if more > allowed:
                break
            joint, before = joint + length, (start + step * (length - 1), step, length)
    return more


@inline
def follow_splice(rules: RuleWindows, spare: Ints, splice: Splice) -> None:
    """What is known of a cut moves with it, unless a joint is within a window of it."""
    rearrange(rules.across, spare, splice, 1)
    joint, reach = splice.first, len(rules.before) - 1
    for run in range(1, RUNS):
        for cut in range(max(joint - reach + 1, 0), min(joint + reach, len(rules.across))):
            rules.across[cut] = _UNKNOWN
        joint += run_of(splice, run, 0)[2]


@inline
def _across_cut(rules: RuleWindows, kinds: Ints, splice: Splice, cut: int, earlier: int) -> int:
    """In the old order, of the windows that start at the `earlier` cut or after it."""
    known, is_all = rules.across[cut], cut - earlier >= min(len(rules.before) - 1, cut)
    if known == 0:
        return 0
    if known == _UNKNOWN or not is_all:
        known = _across(rules, kinds, splice, cut, (cut - 1, 1, cut - earlier), (cut, 1, len(kinds) - cut))
        if is_all:
            rules.across[cut] = known
    if known:
        rules.state[0].breached = cut
    return int(known)


@inline
def _across(
    rules: RuleWindows,
    kinds: Ints,
    splice: Splice,
    joint: int,
    before: tuple[int, int, int],
    after: tuple[int, int, int],
) -> int:
    """Of the windows that start in the run before the joint. Each run is given from the piece at the joint."""
    (last, back, room), (start, step, length) = before, after
    blocks, zero = len(rules.first_group) - 1, all_of(np.int32(0))
    breaches, steps = zero, 0
    for block in range(blocks):
        reach = rules.window[rules.first_group[block + 1] - 1] - 1
        left, right = min(reach, room), min(reach, len(kinds) - joint)
        inside = zero
        for n in range(left):
            inside = plus(inside, load(rules.counted, kinds[np.uint64(last - back * n)] * blocks + block))
            store(rules.before, n + 1, inside)
        inside = zero
        for n in range(right):
            position = start + step * n if n < length else source_of(splice, joint + n)
            inside = plus(inside, load(rules.counted, kinds[np.uint64(position)] * blocks + block))
            store(rules.after, n + 1, inside)
        steps += left + right
        for group in range(rules.first_group[block], rules.first_group[block + 1]):
            window, at_most = rules.window[np.uint64(group)], load(rules.at_most, group)
            for n in range(max(window - left, 1), min(window - 1, right) + 1):
                inside = plus(load(rules.before, window - n), load(rules.after, n))
                breaches = plus(breaches, larger(minus(inside, at_most), zero))
            steps += min(window, left)
    rules.state[0].steps += steps
    return total(breaches)
