"""Closes a gap by trials near its lower end, in its middle and near its upper end."""

from collections.abc import Callable, Generator
from fractions import Fraction
from math import inf
from typing import Protocol

from steadyline.search.budget import Search, take_turns, while_
from steadyline.search.goal import Grid

# A trial away from the end of the gap may take so many times the effort of the last one that ended.
_PATIENCE = 4
_STRIDE_GROWTH = 4


class Gap(Protocol):
    """The values that are still in question, from `bound` up to `aim`."""

    bound: Fraction
    aim: Fraction


def narrow_gap(gap: Gap, grid: Grid, try_limit: Callable[[Fraction], Search]) -> Search:
    """By its end, each trial has moved the bound above its limit, or the aim below it."""
    trials = _Trials(gap, grid, try_limit)
    searches = trials.bisect(), trials.gallop(is_upward=True), trials.gallop(is_upward=False)
    return while_(lambda: gap.bound <= gap.aim, take_turns(*((search, lambda: 1.0) for search in searches)))


class _Trials:
    """Trials get harder toward the optimum from both sides. Searches that want the same limit share its trial."""

    def __init__(self, gap: Gap, grid: Grid, try_limit: Callable[[Fraction], Search]) -> None:
        self._gap, self._grid, self._try = gap, grid, try_limit
        self._running: dict[Fraction, Search] = {}

    def bisect(self) -> Search:
        gap = self._gap
        while True:
            yield from self._work_on(self._grid.at_least((gap.bound + gap.aim) / 2))

    def gallop(self, is_upward: bool) -> Search:
        """Narrow the gap from one end, in strides that grow while the trials stay easy."""
        gap, stride, patience = self._gap, 0, inf
        while True:
            stride = min(stride, (gap.aim - gap.bound) // 3)
            limit = self._grid.at_least(gap.bound + stride if is_upward else gap.aim - stride)
            effort = yield from self._work_on(limit, patience if stride else inf)
            if self._is_in_gap(limit):
                stride //= _STRIDE_GROWTH
            else:
                stride, patience = _STRIDE_GROWTH * stride + 1, _PATIENCE * effort

    def _is_in_gap(self, limit: Fraction) -> bool:
        return self._gap.bound <= limit <= self._gap.aim

    def _work_on(self, limit: Fraction, most_effort: float = inf) -> Generator[int, None, int]:
        is_own = limit not in self._running
        trial, spent = self._running.setdefault(limit, self._try(limit)), 0
        while self._is_in_gap(limit) and spent <= most_effort:
            spent += (effort := next(trial, 0))
            yield effort
        if is_own:
            del self._running[limit]
        return spent
