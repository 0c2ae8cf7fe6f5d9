"""A solution's question with nothing left but the loads, and the bounds that follow from them."""

from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from math import ceil, gcd
from typing import NamedTuple

from steadyline.line import Line, Solution, Station, Task, flows, limits
from steadyline.line.conveyor import allowed_overload
from steadyline.line.fit import as_solved
from steadyline.line.line import ZERO, new_station_names
from steadyline.line.options import at_mean_options
from steadyline.line.solution import Certificate, flow_of
from steadyline.verifier.people import as_each_could

_OF_LOADS = flows.CYCLE_TIME, flows.LARGEST_LOAD, flows.MAKESPAN, flows.OVERLOAD, flows.STATIONS, flows.PLACES
_FINEST = 10**limits.MAX_DECIMALS
# A bound is stated as a float, which may be rounded up.
_JUST_BELOW = 1 - Fraction(1, 10**15)


class _Kind(NamedTuple):
    """Of a station. `fixed` is its time for a part set with no task."""

    places: int
    fixed: Fraction = Fraction()


class Holder(NamedTuple):
    """A station or a person, of whom a certificate says that no load within the room is above the capacity."""

    times: dict[str, int]  # of the tasks that it can take
    room: int
    capacity: int
    name: str = "a station"


def is_bounded_by_loads(solution: Solution) -> bool:
    return solution.objective in _OF_LOADS and flow_of(solution).has_schedule


def _at_least_times(line: Line) -> Line:
    own: dict[str, list[Task]] = {task.id: [] for task in line.tasks}
    for each in as_each_could(line).values():
        for task in each.tasks:
            own[task.id].append(task)
    least = (
        replace(first, time={model: min(t.time.get(model, ZERO) for t in (first, *others)) for model in first.time})
        for first, *others in own.values()
    )
    return replace(line, tasks=tuple(least))


class Relaxed:
    """It allows all that the question does, and more: a task may be at any station, and takes its least mean time.

    `times` are those of a part set, in whole `unit`s. Where the question may choose the stations, `line` has all that
    it could choose from, and a plain new one.
    """

    def __init__(self, line: Line, solution: Solution) -> None:
        self._solution, self._flow, scope = solution, flow_of(solution), solution.scope
        self.line = solved = as_solved(line, solution)
        self._pieces, self._takt = sum(solved.part_set.values()), Fraction(solved.takt or 0)
        self._is_count = solution.objective in flows.COUNTS
        given = self._at_mean(solved).station_times or {}
        self._kinds = [
            _Kind(k, Fraction(each.transfer * self._pieces + sum(solved.part_set[m] * given[m][s] for m in given)))
            for s, (each, k) in enumerate(zip(solved.stations, solved.places, strict=True))
        ]
        self._stations, self._places = len(solved.stations), sum(solved.places)
        self._fixed = sum((kind.fixed for kind in self._kinds), Fraction())
        if self._is_count or solution.stations is not None or scope.places is not None:
            self._let_it_choose(line, solved)
            self._fixed *= bool(given)
        self.widest = max(kind.places for kind in self._kinds)
        self.chooses_places = bool(scope.max_parallel) and self.widest > 1

        # People who share a station may each get the models that suit them.
        by_person = {"": _at_least_times(solved)} if solved.people and self.widest > 1 else as_each_could(solved)
        loads = {name: self._loads_of(own) for name, own in by_person.items()}
        unit = gcd(*(load for own in loads.values() for load in own.values())) or 1
        self.unit = Fraction(unit, _FINEST)
        self._own_times = {name: {task: load // unit for task, load in own.items()} for name, own in loads.items()}
        self.times: dict[str, int] = {}
        for own in self._own_times.values():
            self.times |= {task: min(time, self.times.get(task, time)) for task, time in own.items()}

    def _let_it_choose(self, line: Line, solved: Line) -> None:
        scope, k = self._solution.scope, self._solution.k
        stations = (*line.stations, *solved.stations, Station(name=next(new_station_names(solved))))
        self.line = replace(solved, stations=stations)
        if scope.max_parallel:
            sizes = {1, scope.max_parallel, *solved.places, *(station.max_parallel or 1 for station in stations)}
        else:
            sizes = {k, *solved.places, *replace(line, parallel=k).places}
        self._kinds = [_Kind(places) for places in range(min(sizes), max(sizes) + 1)]
        self._places = scope.places or self._stations * max(sizes)
        self._stations = self._places // min(sizes) if scope.places else self._stations

    def _at_mean(self, line: Line) -> Line:
        return at_mean_options(line, for_loads=not self._flow.is_steered)

    def _loads_of(self, line: Line) -> dict[str, int]:
        count, tasks = line.part_set, self._at_mean(line).tasks
        return {task.id: sum(int(time * _FINEST) * count[m] for m, time in task.time.items()) for task in tasks}

    def room_at(self, takt: Fraction) -> int:
        """Of the roomiest station."""
        return max(self._rooms(takt))

    def _rooms(self, takt: Fraction, spare: Fraction = Fraction()) -> list[int]:
        return [max((places * takt * self._pieces + spare - fixed) // self.unit, 0) for places, fixed in self._kinds]

    @property
    def _spare(self) -> Fraction:
        """The work of a part set that a conveyor may leave undone, and still keep its takt."""
        return Fraction(allowed_overload(self.line)) * self._pieces if self._flow.is_paced else Fraction()

    def plain_bound(self) -> Fraction:
        """By the total load and the longest task."""
        work, objective = sum(self.times.values()) * self.unit + self._fixed, self._solution.objective
        if self._is_count:
            each = self._takt * self._pieces * (self.widest if objective == flows.STATIONS else 1)
            if not self._flow.is_paced and not self._fixed and self._has_whole_loads(objective == flows.STATIONS):
                each -= each % self.unit
            return Fraction(max(ceil((work - self._spare) / each), 1) if each else 1)
        mean, longest = work / self._places, self._least_load([max([0, *self.times.values()])] * len(self._kinds))
        if objective == flows.OVERLOAD:
            return max(self._figure(mean) * self._places, self._figure(longest))
        if self._has_whole_loads(True):
            # Some station has at least the mean on each of its places.
            mean = self._least_load([max(ceil((mean * k - fixed) / self.unit), 0) for k, fixed in self._kinds])
        return self._figure(max(mean, longest, *(fixed / places for places, fixed in self._kinds)))

    def _has_whole_loads(self, is_by_station: bool) -> bool:
        """People who share a station split its pieces in any ratio."""
        return self.widest == 1 or (is_by_station and not self.line.people)

    def holders(self, certificate: Certificate) -> list[Holder]:
        rooms, capacity = self._rooms(Fraction(certificate.takt)), certificate.capacity
        if certificate.per_place:
            most = {places: room for room, (places, _) in sorted(zip(rooms, self._kinds, strict=True))}
            return [Holder(self.times, room, k * capacity, f"a station with k = {k}") for k, room in most.items()]
        if own := self._capacities(certificate):
            return [Holder(self._own_times[name], max(rooms), most, name) for name, most in own.items()]
        return [Holder(self.times, max(rooms), capacity)]

    def _capacities(self, certificate: Certificate) -> dict[str, int]:
        """They count only where each station is one person's."""
        if certificate.capacities is None or certificate.per_place or not self.line.people or self.widest > 1:
            return {}
        return {name: certificate.capacities.get(name, certificate.capacity) for name in self._own_times}

    def bound_by(self, certificate: Certificate) -> Fraction:
        """If it is true of its holders."""
        weight, rooms = sum(certificate.weights.values()), self._rooms(Fraction(certificate.takt))
        rooms = rooms if certificate.per_place else [max(rooms)] * len(rooms)
        needed = -(-weight // certificate.capacity)
        if own := self._capacities(certificate):
            needed = 1 + sum(held < weight for held in accumulate(sorted(own.values(), reverse=True)))
        if self._is_count:
            is_by_station = certificate.per_place and self._solution.objective == flows.STATIONS
            return Fraction(-(-needed // self.widest) if is_by_station else needed) * self._allow_the_takt(rooms)
        if needed <= (self._places if certificate.per_place else self._stations):
            return Fraction()
        if not self._has_whole_loads(True):
            return self._figure(self._least_load(rooms))
        return self._figure(self._least_load([room + 1 for room in rooms]))

    def _allow_the_takt(self, rooms: list[int]) -> bool:
        asked = self._rooms(self._takt, self._spare)
        return bool(self._takt) and all(room >= own for room, own in zip(rooms, asked, strict=True))

    def takt_for(self, room: Fraction, per_place: bool) -> Fraction:
        """At which no station, or no place, has more time a piece for its tasks. The line's own, if that is as good."""
        takt = room if per_place else min((room + fixed / self._pieces) / places for places, fixed in self._kinds)
        rooms, own = self._rooms(takt), self._rooms(self._takt)
        return self._takt if self._is_count and (rooms == own if per_place else max(rooms) == max(own)) else takt

    def to_refute(self) -> tuple[Fraction, int]:
        """A place's load, and the stations or else the chosen places, that must fail for the whole bound to hold."""
        bound, objective = Fraction(self._solution.bound or 0), self._solution.objective
        if self._is_count:
            return self._takt * self._pieces + self._spare, int(bound) - 1
        load = bound / (self._solution.replications or 1) if objective == flows.MAKESPAN else bound
        load = (bound + self._takt) * self._pieces if objective == flows.OVERLOAD else load
        return load * _JUST_BELOW, self._places if self.chooses_places else self._stations

    def _least_load(self, units: list[int]) -> Fraction:
        """On a place, if a station of some kind has so much work in its tasks."""
        return min((fixed + own * self.unit) / k for own, (k, fixed) in zip(units, self._kinds, strict=True))

    def _figure(self, load: Fraction) -> Fraction:
        """The least value of a plan in which a place has that load."""
        if self._solution.objective == flows.OVERLOAD:
            return max(load / self._pieces - self._takt, Fraction())
        return load * ((self._solution.replications or 1) if self._solution.objective == flows.MAKESPAN else 1)
