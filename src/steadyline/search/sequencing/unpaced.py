"""A first-come line, one launch at a time, as `first_come/rows.py` runs it.

A state has each stage's last exit, and then the k - 1 pieces that each stage holds between launches: when each is
done, and its kind. Times count from the next launch, so two orders that leave the line alike have equal states.
"""

from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints, inline, ints
from steadyline.search.sequencing.day import Day

_ALWAYS_FREE = -(2**62)


class UnpacedLine(NamedTuple):
    work: Ints  # [kind, stage]; the last kind has none, and fills the line at the start
    first_seat: Ints  # [stage], and one more: where its pieces start in a state, the first to finish first
    empty: Ints  # the state at the start


def unpaced_line(day: Day) -> UnpacedLine:
    work, places = day.stages()
    first_seat = len(places) + 1 + 2 * np.concatenate(([0], np.cumsum(places - 1)))
    empty = ints(first_seat[-1])
    empty[len(places)] = _ALWAYS_FREE
    empty[first_seat[0] + 1 :: 2] = len(work)
    return UnpacedLine(np.vstack((work, ints(1, len(places)))), first_seat, empty)


@inline
def launch(line: UnpacedLine, before: Ints, kind: int, after: Ints) -> int:
    """Returns the time until the next launch."""
    stages = line.work.shape[1]
    if len(before) == stages + 1:
        return _launch_in_series(line.work[kind], before, after)
    for index in range(len(before)):
        after[index] = before[index]
    _pass_on(line, after, 0, kind, 0)
    origin = after[0]
    for stage in range(stages):
        # How long a blocked piece has been done changes nothing: its seat says when its turn is.
        for seat in range(line.first_seat[stage], line.first_seat[stage + 1], 2):
            after[seat] = max(after[seat], after[stage]) - origin
        after[stage] -= origin
    return int(origin)


@inline
def _launch_in_series(work: Ints, before: Ints, after: Ints) -> int:
    origin, now = max(work[0], before[1]), 0
    for stage in range(len(work)):
        now = max(now + work[stage], before[stage + 1])
        after[stage] = now - origin
    after[len(work)] = _ALWAYS_FREE
    return int(origin)


@inline
def run_empty(line: UnpacedLine, state: Ints) -> int:
    """When the last piece leaves, if no more are launched. The state is used up."""
    stages = line.work.shape[1]
    for stage in range(stages):
        for seat in range(line.first_seat[stage], line.first_seat[stage + 1], 2):
            state[stage] = max(state[seat], state[stage + 1])
            _pass_on(line, state, stage + 1, state[seat + 1], state[stage])
    return int(state[stages - 1])


@inline
def _pass_on(line: UnpacedLine, state: Ints, first_stage: int, kind: int, now: int) -> None:
    """A piece fills the stage, so the first there to finish goes on and fills the next."""
    for stage in range(first_stage, line.work.shape[1]):
        done, seat = now + line.work[kind, stage], line.first_seat[stage + 1]
        while seat > line.first_seat[stage]:
            seat -= 2
            other_done, other_kind = state[seat], state[seat + 1]
            passes = done < other_done
            state[seat], state[seat + 1] = max(done, other_done), other_kind if passes else kind
            done, kind = min(done, other_done), kind if passes else other_kind
        now = state[stage] = max(done, state[stage + 1])
