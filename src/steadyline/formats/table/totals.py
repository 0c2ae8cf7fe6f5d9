"""Rows that add up other rows, in any language.

A time may equal a sum by chance, so the sum alone decides only where chance is no explanation: the run is long, or
such sums close most of the table. Otherwise the row needs a second sign: its label, or a cell that it lacks.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from math import sqrt

_LONG_RUN = 5
_ROUNDS = 8  # each finds one kind of total, such as those below sections, or the one above all
_STALE = 0.15  # how far a labelled total may be off, as after a change to one task


@dataclass(frozen=True, eq=False)
class TimedRow:
    """A row that has a time or a name, and so may be a task.

    `traits` are what it shares with the table's usual row: the columns that it fills, and an id of their pattern.
    `block` changes at each empty row, heading and new section. `slack` is the unit of its last decimal.
    It is `labelled` if it says that it is a total, and `blank` if it has neither an id nor a description.
    """

    row: int
    name: str
    times: tuple[float, ...]
    slack: float
    traits: frozenset[object]
    block: int
    linked: bool
    numbered: bool
    labelled: bool
    blank: bool


Run = tuple[int, int]  # the first and the last row that a total adds up


def find_totals(entries: list[TimedRow]) -> tuple[dict[TimedRow, Run], dict[TimedRow, Run]]:
    """The totals, and the tasks that look a little like one."""
    totals: dict[TimedRow, Run] = {}
    if all(entry.linked or (entry.numbered and not entry.labelled) for entry in entries):
        return totals, {}
    # A total stands below its rows or above them, so they are searched both ways. The surest signs go first.
    ways = [_Stretches(entries, totals), _Stretches(entries[::-1], totals)]
    for _ in range(_ROUNDS):
        for find in (_Stretches.labelled, _Stretches.closing, _Stretches.unusual, _Stretches.stale):
            if found := max(map(find, ways), key=_extent):
                totals |= found
                ways = [_Stretches(entries, totals), _Stretches(entries[::-1], totals)]
                break
        else:
            break
    return totals, {entry: run for way in ways for entry, run in way.doubtful()}


def _extent(totals: Mapping[TimedRow, Run]) -> tuple[int, int]:
    return len(totals), sum(last - first for first, last in totals.values())


class _Stretches:
    """The entries that are not known to be totals, and the runs of them that end just before each one."""

    def __init__(self, entries: list[TimedRow], totals: Mapping[TimedRow, Run]) -> None:
        self.entries: list[TimedRow] = []
        self.starts, self.others = {0}, bool(totals)
        for before, entry in zip([*entries[:1], *entries], entries, strict=False):
            if entry in totals or entry.block != before.block:
                self.starts.add(len(self.entries))
            if entry not in totals:
                self.entries.append(entry)
        # A row that a known total adds up is a task, whatever else it equals.
        rows = sorted(entry.row for entry in self.entries)
        spans = ((bisect_left(rows, first), bisect_right(rows, last)) for first, last in set(totals.values()))
        self.summed = {row for start, end in spans for row in rows[start:end]}
        self.sums = cache(lambda model: [0.0, *accumulate(entry.times[model] for entry in self.entries)])

    def labelled(self) -> dict[TimedRow, Run]:
        """Sums that say so, or that name no task."""

        def is_total(start: int, end: int, opening: int) -> bool:
            entry, whole = self.entries[end], start in self.starts
            if entry.numbered:
                return entry.labelled and whole and end - start > 1
            # One task as long as the one before is common, so a section of one needs more than its label.
            sure = end - start > 1 or (whole and (self.others or self._lacks(start, end)))
            return entry.blank or (entry.labelled and sure)

        return self._in_turn(is_total)

    def unusual(self) -> dict[TimedRow, Run]:
        """Sums of a whole run that lack one of its cells, and sums of a long run from the top."""

        def is_total(start: int, end: int, opening: int) -> bool:
            whole = start in self.starts and end - start > 1 and not self.entries[end].numbered
            return whole and (self._lacks(start, end) or (start == opening and end - start >= _LONG_RUN))

        return self._in_turn(is_total)

    def _in_turn(self, is_total: Callable[[int, int, int], bool]) -> dict[TimedRow, Run]:
        """Each total that is found opens the next run."""
        found, opening = {}, 0
        for end, start in self._sums(self.starts):
            if start >= opening and is_total(start, end, opening):
                found[self.entries[end]], opening = self._run(start, end), end + 1
                self.starts.add(opening)
        return found

    def closing(self) -> dict[TimedRow, Run]:
        """Sums with no other sign that close section after section, and so cover most of the table."""
        size = len(self.entries)
        # With an empty row after every task, any three rows would make a section.
        edges = {0, size} | (self.starts if 2 * len(self.starts) <= size else set())
        if size:
            largest = max(range(size), key=lambda n: sum(self.entries[n].times))
            edges |= {1} if largest == 0 else {largest} if largest == size - 1 else set()
        opened, start_of = set(edges), {}
        for end, start in self._sums(opened):
            if start in opened and not self.entries[end].numbered:
                opened.add(end + 1)
                start_of[end] = start
        closed: dict[int, int] = {}
        reached = size
        for edge in sorted(edges, reverse=True):
            while edge <= reached and edge - 1 in start_of:
                closed[edge - 1] = reached = edge = start_of[edge - 1]
        runs = [end - start for end, start in closed.items() if end - start > 1]
        if sum(runs) + len(self.summed) < 3 or not runs or 2 * (sum(runs) + len(runs) + len(self.summed)) <= size:
            return {}
        return {self.entries[end]: self._run(start, end) for end, start in closed.items()}

    def stale(self) -> dict[TimedRow, Run]:
        """Rows labelled as totals that are near their sum, or whose formula has no value."""
        found = {}
        for start, end in self._outsized():
            entry = self.entries[end]
            own, added = sum(entry.times), sum(sum(other.times) for other in self.entries[start:end])
            if not own or abs(own - added) <= _STALE * added or self._lacks(start, end):
                found[entry] = self._run(start, end)
        return found

    def doubtful(self) -> Iterator[tuple[TimedRow, Run]]:
        spans = [(start, end) for end, start in self._sums(self.starts) if start in self.starts and end - start > 2]
        for start, end in (*spans, *self._outsized()):
            if not self.entries[end].numbered:
                yield self.entries[end], self._run(start, end)

    def _outsized(self) -> Iterator[tuple[int, int]]:
        """The run before each row that is labelled as a total, and is larger than any row of that run."""
        start = 0
        for end, entry in enumerate(self.entries):
            # A total may stand apart from its rows.
            start = end if end in self.starts and not entry.labelled else start
            if entry.labelled and not (entry.numbered or entry.row in self.summed) and end - start > 1:
                if not any(entry.times) or sum(entry.times) > max(sum(e.times) for e in self.entries[start:end]):
                    yield start, end
                start = end + 1

    def _sums(self, preferred: Collection[int]) -> Iterator[tuple[int, int]]:
        """Each entry whose times are the sums of a run before it, with that run's start."""
        for end, entry in enumerate(self.entries):
            if entry.linked or entry.row in self.summed or not any(entry.times):
                continue
            models = [model for model, time in enumerate(entry.times) if time]
            sums = self.sums(models[0])
            rest, reach = sums[end] - entry.times[models[0]], self._slack(0, end)
            first, last = bisect_left(sums, rest - reach, hi=end), bisect_right(sums, rest + reach, hi=end)
            # Tasks with no time make several starts fit.
            near = [*range(first, last)[:8], *range(first, last)[8:][-8:]]
            if starts := [start for start in near if all(self._adds_up(start, end, model) for model in models)]:
                yield end, next((start for start in starts if start in preferred), starts[0])

    def _adds_up(self, start: int, end: int, model: int) -> bool:
        sums = self.sums(model)
        return abs(sums[end] - sums[start] - self.entries[end].times[model]) <= self._slack(start, end)

    def _slack(self, start: int, end: int) -> float:
        """Rows that are shown rounded need not add up to the last decimal."""
        return self.entries[end].slack * sqrt(end - start) / 2 + 1e-6

    def _lacks(self, start: int, end: int) -> bool:
        shared = self.entries[start].traits - self.entries[end].traits
        return any(all(trait in self.entries[n].traits for n in range(start, end)) for trait in shared)

    def _run(self, start: int, end: int) -> Run:
        first, last = sorted((self.entries[start].row, self.entries[end - 1].row))
        return first, last
