"""The ways to put places and buffers along a line."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from operator import le
from typing import NamedTuple

from steadyline.line import Line, limits
from steadyline.line.precedence import workable_order
from steadyline.line.work import task_loads

Sizes = tuple[int, ...]

_MOST_SHIFTS = 300


class Cost(NamedTuple):
    """What decides between equal cycle times. An extra is a duplicated place, which needs its own equipment."""

    places: int
    waiting: int
    extras: int


class Layout(NamedTuple):
    parallel: Sizes
    buffers: Sizes  # beyond the line's own

    @property
    def places(self) -> int:
        return sum(self.parallel)

    @property
    def waiting(self) -> int:
        return sum(k * buffer for k, buffer in zip(self.parallel, self.buffers, strict=True))

    @property
    def has_one_k(self) -> bool:
        return len(set(self.parallel)) == 1

    @property
    def cost(self) -> Cost:
        return Cost(self.places, self.waiting, self.places - len(self.parallel))


def unbuffered(parallel: Sizes) -> Layout:
    return Layout(parallel, (0,) * len(parallel))


def even_shares(total: int, parts: int) -> Sizes:
    return tuple(total * (n + 1) // parts - total * n // parts for n in range(parts))


@dataclass(frozen=True)
class Layouts:
    """Those that a question allows. `most_parallel` is None where the line keeps its own places."""

    line: Line
    is_recounted: bool
    most_parallel: int | None
    most_waiting: int
    is_first_come: bool

    @cached_property
    def most_stages(self) -> int:
        pieces = sum(self.line.part_set.values()) * (self.line.part_sets or 1)
        return min(limits.MAX_STAGES, limits.MAX_CROSSINGS // pieces)

    @cached_property
    def counts(self) -> range:
        """The numbers of stations."""
        if self.is_recounted:
            return range(1, min(limits.MAX_STATIONS, self.most_stages) + 1)
        return range(len(self.line.stations), len(self.line.stations) + 1)

    def widest(self, stations: int) -> Sizes:
        """The most places of each, on a layout of so many."""
        most = self.most_parallel or limits.MAX_K
        return (most,) * stations if self.is_recounted else tuple(s.max_parallel or most for s in self.line.stations)

    def line_of(self, layout: Layout) -> Line:
        line = self.line.with_stations(len(layout.parallel))
        sized = zip(line.stations, *layout, strict=True)
        return replace(line, stations=tuple(replace(s, parallel=k, buffer=s.buffer + more) for s, k, more in sized))

    def allows(self, layout: Layout, most_places: int) -> bool:
        if len(layout.parallel) not in self.counts or layout.places > most_places or layout.buffers[-1]:
            return False
        if min(layout.parallel) < 1 or min(layout.buffers) < 0 or layout.waiting > self.most_waiting:
            return False
        own = [0] * len(layout.buffers) if self.is_recounted else [station.buffer for station in self.line.stations]
        stages = [1 + buffer + more for buffer, more in zip(own, layout.buffers, strict=True)]
        seats = sum(k * count for k, count in zip(layout.parallel, stages, strict=True))
        return (
            all(map(le, layout.parallel, self.widest(len(stages))))
            and max(stages) <= 1 + limits.MAX_BUFFER
            and sum(stages) <= self.most_stages
            and not (self.is_first_come and seats * sum(stages) > limits.MAX_FILLING)
        )

    def even(self, places: int) -> Iterator[Layout]:
        """The same k everywhere, and then all the places spread evenly over about as many stations."""
        if self.most_parallel is None:
            yield unbuffered(self.line.places)
            return
        for k in range(min(self.most_parallel, places), 0, -1):
            for count in (places // k, -(-places // k)):
                count = min(max(count, self.counts[0]), self.counts[-1])
                for parallel in ((min(k, places // count),) * count, even_shares(places, count)):
                    yield unbuffered(tuple(map(min, parallel, self.widest(count))))

    def with_even_buffers(self, layout: Layout) -> Iterator[Layout]:
        """As many as there may be, and then ever fewer, which may do as well."""
        gaps = len(layout.parallel) - 1
        stages = min(self.most_waiting // min(layout.parallel), self.most_stages - gaps - 1, gaps * limits.MAX_BUFFER)
        while stages > 0:
            after = Counter((n + 1) * gaps // (stages + 1) for n in range(stages))
            buffered = layout._replace(buffers=tuple(after[s] for s in range(gaps + 1)))
            if is_allowed := self.allows(buffered, layout.places):
                yield buffered
            stages = stages // 2 if is_allowed else stages * 19 // 20

    def near(self, layout: Layout) -> Iterator[Layout]:
        """One change away. Not all of them are allowed."""
        parallel, buffers = layout
        if self.most_waiting:
            yield from (Layout(parallel, changed) for changed in _shifted(buffers))
        if self.most_parallel is None:
            return
        yield from (Layout(changed, buffers) for changed in _shifted(parallel))
        for s, k in enumerate(parallel if self.is_recounted else ()):
            for parts in [(), (k, 1), (1, k), *((part, k - part) for part in range(1, k))]:
                own = (0, buffers[s])[: len(parts)]
                yield Layout(parallel[:s] + parts + parallel[s + 1 :], buffers[:s] + own + buffers[s + 1 :])
            if s:
                yield Layout(
                    (*parallel[: s - 1], parallel[s - 1] + k, *parallel[s + 1 :]), buffers[: s - 1] + buffers[s:]
                )

    def with_places(self, places: int) -> Iterator[Layout]:
        """Every one that has just so many. Not all of them are allowed."""
        if self.most_parallel is None:
            parallels = iter([self.line.places] * (sum(self.line.places) == places))
        else:
            fewest = -(-places // self.most_parallel) if self.is_recounted else self.counts[0]
            counts = range(fewest, min(self.counts[-1], places) + 1)
            parallels = (
                tuple(1 + extra for extra in extras)
                for count in counts
                for extras in _spreads(places - count, [most - 1 for most in self.widest(count)])
            )
        for parallel in parallels:
            most = [min(self.most_waiting // k, limits.MAX_BUFFER) for k in parallel[:-1]] + [0]
            for stages in range(min(self.most_waiting // min(parallel), sum(most)) + 1):
                yield from (Layout(parallel, buffers) for buffers in _spreads(stages, most))


def _shifted(sizes: Sizes) -> Iterator[Sizes]:
    """With one more, one fewer, or one moved. On a long line it moves only a few stations."""
    reach = max(_MOST_SHIFTS // len(sizes), 2)
    for s in range(len(sizes)):
        yield from ((*sizes[:s], sizes[s] + step, *sizes[s + 1 :]) for step in (1, -1))
        for to in range(max(s - reach, 0), min(s + reach + 1, len(sizes))) if sizes[s] else ():
            moved = list(sizes)
            moved[s] -= 1
            moved[to] += 1
            yield tuple(moved)


def _spreads(total: int, most: list[int]) -> Iterator[Sizes]:
    """Every way to write the total as a sum whose parts are at most these, in lexical order from the last part."""
    parts, room = [0] * len(most), total
    end = len(most)
    while True:
        for n in range(end):
            parts[n] = min(room, most[n])
            room -= parts[n]
        if room:
            return
        yield tuple(parts)
        # The first part that can take one from those before it. They are then filled again from the front.
        for end in range(len(most)):
            if room and parts[end] < most[end]:
                break
            room += parts[end]
        else:
            return
        parts[end], room = parts[end] + 1, room - 1


def recut(source: Line, assignment: Mapping[str, str], target: Line) -> dict[str, str]:
    """The tasks in the same order, with each as far along the target's places as it was along the source's."""
    if source.places == target.places:
        return dict(assignment)
    loads = task_loads(source)
    here: dict[str, list[tuple[str, float]]] = {station.name: [] for station in source.stations}
    for task in workable_order(source.tasks):
        here[assignment[task.id]].append((task.id, float(loads[task.id])))
    ends = [end * sum(source.places) / sum(target.places) for end in accumulate(target.places[:-1])]
    cut = {}
    for tasks, k, end in zip(here.values(), source.places, accumulate(source.places), strict=True):
        whole = sum(load for _, load in tasks) * (1 + 1e-9) or 1.0
        for (name, load), done in zip(tasks, accumulate(load for _, load in tasks), strict=True):
            cut[name] = target.stations[bisect_right(ends, end - k + k * (done - load / 2) / whole)].name
    return cut
