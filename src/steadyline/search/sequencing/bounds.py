"""What no order of the pieces can be below. Each rule and each station is taken by itself."""

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.timing import time_order, timer_for


def least_breaches(day: Day) -> int:
    rules = zip(day.counted, day.at_most.tolist(), day.window.tolist(), strict=True)
    return sum(
        max(_by_room(counted[day.given], day.frozen, *rule), _by_tiling(counted[day.given], day.frozen, *rule))
        for counted, *rule in rules
        if rule[1] <= len(day.given)
    )


def _by_room(counted: Ints, frozen: int, at_most: int, window: int) -> int:
    """What the frozen pieces breach, and one more for each counted piece beyond the most that add no breach."""
    held = np.concatenate(([0], np.cumsum(counted * (np.arange(len(counted)) < frozen))))
    forced = int(np.maximum(held[window:] - held[:-window] - at_most, 0).sum())
    before = held[: frozen + 1].tolist()
    for position in range(frozen, len(counted)):
        before.append(before[-1] + (before[-1] - before[max(position - window + 1, 0)] < at_most))
    return forced + max(int(counted.sum()) - before[-1], 0)


def _by_tiling(counted: Ints, frozen: int, at_most: int, window: int) -> int:
    """The windows that start a window apart do not overlap, and hold all counted pieces but those at the ends."""
    in_all, held = int(counted.sum()), np.concatenate(([0], np.cumsum(counted[:frozen])))

    def most_before(position: Ints) -> Ints:
        return held[np.minimum(position, frozen)] + np.maximum(position - frozen, 0)

    first = np.arange(window)
    windows = (len(counted) - first) // window
    outside = most_before(first) + most_before(np.array(len(counted))) - most_before(first + windows * window)
    return int(np.maximum(in_all - outside - windows * at_most, 0).sum())


def least_time(day: Day) -> int:
    """Of the overload or the makespan."""
    if not len(day.places):
        return 0
    return _least_overload(day) if day.takt else _least_makespan(day)


def _least_overload(day: Day) -> int:
    """The excess of the pieces that are not frozen is overload, but for what the places may be late at the end."""
    timer, rest = timer_for(day), day.given[day.frozen :]
    frozen = time_order(timer, day.given[: day.frozen])[1]
    late = [timer.late[max(day.frozen - k, 0) : day.frozen, s].sum() for s, k in enumerate(day.places)]
    unavoidable = np.maximum(day.work[rest] - day.lengths, 0).sum()
    beyond = np.array(late) + day.excess[rest].sum(axis=0) - day.places * day.reach
    return frozen + int(unavoidable + np.maximum(beyond, 0).sum())


def _least_makespan(day: Day) -> int:
    """A station's work, the least time until a piece gets there, and the least from there to the end."""
    work = day.work[day.given]
    through = np.cumsum(work, axis=1)
    heads, tails = (through - work).min(axis=0), (through[:, -1:] - through).min(axis=0)
    if day.is_serial and day.frozen:
        heads = (through - work)[0]
    bound = max((heads - work.sum(axis=0) // -day.places + tails).max(), through[:, -1].max())
    if day.is_serial and len(day.places) > 1:
        # With no buffer between them, two stations change pieces together, once the slower is done. At best the pieces
        # meet in the order of their times, and the quickest are alone at the start and at the end.
        ranked = np.sort(work, axis=0)
        pairs = ranked[0, :-1] + np.maximum(ranked[1:, :-1], ranked[1:, 1:]).sum(axis=0) + ranked[0, 1:]
        bound = (heads[:-1] + pairs + tails[1:]).max(where=day.buffers[:-1] == 0, initial=bound)
    return int(bound)
