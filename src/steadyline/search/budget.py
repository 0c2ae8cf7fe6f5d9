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
Weighted = tuple[Search, Callable[[], float]]


@dataclass
class Budget:
    time_limit: float = inf
    work_limit: float = inf
    seed: int = 0
    threads: int = 1
    may_use_scip: bool = True
    may_run_long: bool = True
    has_run_long: bool = False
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
    def nominal_effort(self) -> float:
        """About how much effort the whole budget is."""
        return (self.work_limit if self.work_limit < inf else self.time_limit) * EFFORT_PER_WORK_UNIT

    @property
    def is_spent(self) -> bool:
        return self.stop.is_set() or not self.seconds_left or not self.effort_left

    def spend_on(self, search: Search, until: Callable[[], bool]) -> None:
        for effort in search:
            self.effort += effort
            if until() or self.is_spent:
                return


def take_turns(*searches: Weighted) -> Search:
    """Share the effort between searches in proportion to their weights, which may change as they go.

    A search rests while its weight is 0, and the turns end when only such searches are left.
    """
    running = dict.fromkeys(searches, 0.0)
    now = 0.0
    while awake := [(max(due, now), turn, weight) for turn, due in running.items() if (weight := turn[1]()) > 0]:
        now, turn, weight = min(awake, key=lambda entry: entry[0])
        effort = next(turn[0], None)
        if effort is None:
            del running[turn]
        else:
            running[turn] = now + effort / weight
            yield effort


def counting_first(first: Weighted, *others: Weighted) -> Search:
    """`take_turns`, but as long as the first search runs, the effort of the others does not count."""
    is_running, spent = True, 0

    def counted() -> Search:
        nonlocal is_running, spent
        for step in first[0]:
            spent = step
            yield step
        is_running = False

    for effort in take_turns((counted(), first[1]), *others):
        yield spent if is_running else effort
        spent = 0


def fading(search: Search, weight: float, effort: int, later_weight: float) -> Weighted:
    """A search whose weight drops once it has spent this effort."""
    spent = 0

    def counted() -> Search:
        nonlocal spent
        for step in search:
            spent += step
            yield step

    return counted(), lambda: weight if spent < effort else later_weight


def only_when(condition: Callable[[], bool], weighted: Weighted) -> Weighted:
    search, weight = weighted
    return search, lambda: weight() if condition() else 0.0


def while_(condition: Callable[[], bool], search: Search) -> Search:
    while condition() and (effort := next(search, None)) is not None:
        yield effort
