"""What a beam prefers besides little idle time: a penalty for each task that it has used up."""

from collections.abc import Callable, Sequence

import numpy as np

from steadyline.native.kernel import Floats
from steadyline.search.proof.stations.reductions import Direction

# How sharply a task's worth rises at half a station, and how much that worth counts against its plain weight.
_STEEPNESS, _STRENGTH = 12, 0.6
# How much each counts: the LP's worth, that by length alone, the heaviest chain behind a task, and all the work behind
# it. The first row is for stations that can be filled to the brim, and the second for those that must be partly idle.
_SHARES = (0.7, 0.0, 0.12, 0.0), (0.35, 0.52, 0.25, 0.07)
# The share of idle time that the bound leaves in each case.
_IDLE_SHARES = 0.005, 0.018
# Each pass draws its place between the two, and each share, by so much.
_SWAY, _NOISE = 0.25, 0.2


def penalties(direction: Direction, capacity: int, turn: int) -> Floats:
    """The guides take turns, since each fails on lines that another finds easy."""
    guides: tuple[Callable[[Direction, int], Floats], ...] = (_fewest_tasks, _long_tasks_first, _long_tails_first)
    if not direction.allowed.all():
        guides = (_due_first, *guides)
    return guides[turn % len(guides)](direction, capacity)


def penalties_by_worth(
    direction: Direction, capacity: int, worth: Floats, at_least: int, seed: Sequence[int]
) -> Floats:
    """A load costs what it is worth less than a station. `worth` is the covering LP's, which needs `at_least`."""
    share, draws = direction.weight / capacity, np.random.default_rng(seed)
    looseness = np.interp(1 - share.sum() / at_least, _IDLE_SHARES, (0, 1))
    looseness = np.clip(looseness + draws.uniform(-_SWAY, _SWAY), 0, 1)
    counts = [1 - looseness, looseness] @ np.array(_SHARES) * draws.uniform(1 - _NOISE, 1 + _NOISE, len(_SHARES[0]))
    urgent = (share * (behind.mean() - behind) / max(behind.max(), 1) for behind in (direction.chain, direction.tail))
    parts = np.array([share - worth[direction.original], share - _worth_by_length(share), *urgent])
    return np.asarray(capacity * (counts @ parts))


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
