"""What a solve may spend, and how searches take turns at it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import inf
from threading import Event
from time import monotonic

# Effort is counted from operations, never read from a clock, so that it is the same on every machine.
# One is about a nanosecond on a current desktop CPU.
EFFORT_PER_WORK_UNIT = 10**9
SLICE = 4_000_000

# A search is a generator: each step does about a slice of work at most, and yields the effort that it took.
Search = Iterator[int]


@dataclass
class Budget:
    time_limit: float = inf
    work_limit: float = inf
    seed: int = 0
    threads: int = 1
    stop: Event = field(default_factory=Event)
    effort: int = 0
    started: float = field(default_factory=monotonic)

    @property
    def seconds(self) -> float:
        return monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return max(self.time_limit - self.seconds, 0.0)

    @property
    def effort_left(self) -> float:
        return max(self.work_limit * EFFORT_PER_WORK_UNIT - self.effort, 0.0)

    @property
    def share_used(self) -> float:
        """Under a work limit the clock only ever ends a solve, and never steers it."""
        if self.work_limit < inf:
            return self.effort / (self.work_limit * EFFORT_PER_WORK_UNIT)
        return self.seconds / self.time_limit

    @property
    def is_spent(self) -> bool:
        return self.stop.is_set() or not self.seconds_left or not self.effort_left

    def spend_on(self, search: Search, until: Callable[[], bool]) -> None:
        for effort in search:
            self.effort += effort
            if until() or self.is_spent:
                return


def take_turns(*searches: tuple[Search, Callable[[], float]]) -> Search:
    """Share the effort between searches in proportion to their weights, which may change as they go."""
    owed = [0.0] * len(searches)
    while owed and min(owed) < inf:
        turn = owed.index(min(owed))
        search, weight = searches[turn]
        effort = next(search, None)
        if effort is None:
            owed[turn] = inf
        else:
            owed[turn] += effort / weight()
            yield effort


def while_(condition: Callable[[], bool], search: Search) -> Search:
    while condition() and (effort := next(search, None)) is not None:
        yield effort
