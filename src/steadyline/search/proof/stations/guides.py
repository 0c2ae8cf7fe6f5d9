"""What a beam prefers besides little idle time: a penalty for each task that it has used up."""

from collections.abc import Callable, Sequence

import numpy as np

from steadyline.native.kernel import Floats
from steadyline.search.proof.stations.reductions import Direction

# How sharply a task's worth rises at half a station, and how much that worth counts against its plain weight.
_STEEPNESS, _STRENGTH = 12, 0.6
# The ranges from which a pass draws how much each counts: the LP's worth, that by length alone, the longest chain of
# tasks behind a task, and all the work behind it.
_LEAST_SHARES, _MOST_SHARES = (0.25, 0.45, 0.15, 0.0), (0.45, 0.6, 0.35, 0.15)


def penalties(direction: Direction, capacity: int, turn: int) -> Floats:
    """The guides take turns, since each fails on lines that another finds easy."""
    guides: tuple[Callable[[Direction, int], Floats], ...] = (_fewest_tasks, _long_tasks_first, _long_tails_first)
    if not direction.allowed.all():
        guides = (_due_first, *guides)
    return guides[turn % len(guides)](direction, capacity)


def penalties_by_worth(direction: Direction, capacity: int, worth: Floats, seed: Sequence[int]) -> Floats:
    """A load costs what it is worth less than a station. `worth` is the covering LP's, by the problem's numbers."""
    share = direction.weight / capacity
    urgent = (share * (behind.mean() - behind) / max(behind.max(), 1) for behind in (direction.chain, direction.tail))
    parts = np.array([share - worth[direction.original], share - _worth_by_length(share), *urgent])
    return capacity * (np.random.default_rng(seed).uniform(_LEAST_SHARES, _MOST_SHARES) @ parts)


def _fewest_tasks(direction: Direction, capacity: int) -> Floats:
    """Short tasks fill gaps, so they are kept for the end. Among as many tasks, uneven ones go first."""
    share = direction.weight / capacity
    return _as_tie_break(len(share) + share * (1 - share))


def _long_tasks_first(direction: Direction, capacity: int) -> Floats:
    """A task above half a station uses up nearly a whole one wherever it goes, so idle time beside it is no loss."""
    share = direction.weight / capacity
    excess = share - _worth_by_length(share)
    return _STRENGTH * capacity * (excess - excess.min())


def _worth_by_length(share: Floats) -> Floats:
    return 1 / (1 + np.exp(_STEEPNESS * (0.5 - share)))


def _long_tails_first(direction: Direction, capacity: int) -> Floats:
    """Tasks with much work behind them leave the most choice for the next stations."""
    return _as_tie_break(direction.weight / capacity * (direction.tail.max() - direction.tail))


def _due_first(direction: Direction, capacity: int) -> Floats:
    """A task that could have waited takes room from those whose last allowed station is near."""
    latest = direction.allowed.shape[1] - 1 - direction.allowed[:, ::-1].argmax(axis=1)
    return _as_tie_break(direction.weight / capacity * latest)


def _as_tie_break(penalty: Floats) -> Floats:
    """Less than a tick in all, so that idle time decides."""
    return penalty / (float(penalty.sum()) + 1)
