"""Today's stations, and the vacant sites between them where new ones may open."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyline.line import Line, Station, limits
from steadyline.line.line import new_station_names
from steadyline.line.work import task_loads
from steadyline.native.kernel import Flags, Ints
from steadyline.search.arrays import owners
from steadyline.search.problem import Problem, problem_from

_SPARE_SITES = 2


class Freedom(NamedTuple):
    """What a question may change. Without `most_parallel`, each station keeps its places."""

    opens_and_closes: bool = True
    most_parallel: int | None = None
    counts_stations: bool = False  # in place of places, as a layout's size


class Limit(NamedTuple):
    """The load that a place may have, in ticks, and the `spare` load that a conveyor's helper takes at most."""

    load: Fraction
    spare: Fraction = Fraction(0)

    def of(self, places: int) -> int:
        (load, parts), (spare, its_parts) = self.load.as_integer_ratio(), self.spare.as_integer_ratio()
        return (load * int(places) * its_parts + spare * parts) // (parts * its_parts)


@dataclass(frozen=True)
class Sites:
    """The problem's stations are the sites. A layout is each site's number of places, and 0 where it is closed."""

    problem: Problem
    is_new: Flags
    freedom: Freedom

    def __len__(self) -> int:
        return len(self.is_new)

    @cached_property
    def choices(self) -> list[range]:
        """[site]: the places that it may have while it is open."""
        line, most = self.problem.line, self.freedom.most_parallel
        sized = zip(line.stations, line.places, strict=True)
        return [range(k, k + 1) if most is None else range(1, (s.max_parallel or most) + 1) for s, k in sized]

    @cached_property
    def new_choices(self) -> range:
        return self.choices[0] if self.freedom.opens_and_closes else range(0)

    @cached_property
    def is_confined(self) -> Flags:
        """[task]: whether it can only be at one of today's stations."""
        allowed = self.problem.tasks.allowed
        return np.asarray((allowed.sum(axis=1) == 1) & ~allowed[:, self.is_new].any(axis=1))

    @cached_property
    def own_load(self) -> Ints:
        """[site]: with the tasks that can be nowhere else."""
        load = self.problem.fixed_load.copy()
        np.add.at(load, self._confined_at, self.problem.task_load[self.is_confined])
        return load

    @cached_property
    def must_stay(self) -> Flags:
        return np.asarray((np.bincount(self._confined_at, minlength=len(self)) > 0) | (not self.new_choices))

    @cached_property
    def _confined_at(self) -> Ints:
        return self.problem.tasks.allowed[self.is_confined].argmax(axis=1)

    @cached_property
    def at_home(self) -> NDArray[np.int16]:
        """[task, site]: how many of the line's tasks in it are there today."""
        current, counts = self.problem.tasks.current, np.zeros((len(self.problem.bundles), len(self) + 1), np.int16)
        np.add.at(counts, (owners(current), current.items), 1)
        return counts[:, :-1]

    @cached_property
    def todays(self) -> Ints:
        """The balance nearest to today's that keeps precedence. A task with no station follows its predecessors."""
        return self.problem.nearest_balance(np.where(self.at_home.any(axis=1), self.at_home.argmax(axis=1), 0))

    @cached_property
    def keepable(self) -> list[Ints]:
        """[site]: the load, beyond its own, of keeping one of today's tasks, two, and so on, from the shortest.

        A bundle of tasks may be kept in part, which only weakens a bound.
        """
        keepable, free_load = [], self.problem.task_load * ~self.is_confined
        for at_home in (self.at_home * self.problem.tasks.allowed).T:
            counts = at_home[here := np.flatnonzero(at_home)]
            keepable.append(np.sort(np.repeat(free_load[here] // counts, counts)).cumsum())
        return keepable

    @property
    def movable(self) -> int:
        """How many of the line's tasks have a station today."""
        return len(self.problem.tasks.current.items)

    @cached_property
    def widest(self) -> int:
        return max(choices[-1] for choices in self.choices)

    def size_of(self, places: int) -> int:
        """What a station with so many places counts for."""
        return min(places, 1) if self.freedom.counts_stations else places

    def size_of_all(self, layout: Ints) -> int:
        return int(np.count_nonzero(layout) if self.freedom.counts_stations else layout.sum())

    def fitting(self, site: int, limit: Limit) -> range:
        """The site's choices that hold its own load."""
        choices, own = self.choices[site], int(self.own_load[site])
        return range(next((k for k in choices if limit.of(k) >= own), choices.stop), choices.stop)


def sites_of(line: Line, freedom: Freedom, load: Fraction | None, places: int) -> Sites:
    """With room for a layout of about so many places, none of which has more than that load."""
    vacant = _vacancies(line, load, places) if freedom.opens_and_closes else [0] * (len(line.stations) + 1)
    names, own = new_station_names(line), {station.name for station in line.stations}
    stations: list[Station] = []
    for s, count in enumerate(vacant):
        stations += [*(Station(name=next(names)) for _ in range(count)), *line.stations[s : s + 1]]
    problem = problem_from(replace(line, stations=tuple(stations), max_moves=len(line.tasks)))
    return Sites(problem, np.array([station.name not in own for station in stations]), freedom)


def _vacancies(line: Line, load: Fraction | None, places: int) -> list[int]:
    """The vacant sites before each of today's stations, and after the last.

    They are for the load that either neighbour must give up, a share of the further places, and a few more.
    """
    loads, position = task_loads(line), {station.name: s for s, station in enumerate(line.stations)}
    today, homeless = [0.0] * (len(position) + 2), 0.0
    for task in line.tasks:
        if task.current in position:
            today[position[task.current] + 1] += float(loads[task.id])
        else:
            homeless += float(loads[task.id])
    each = float(load or 0) or (sum(today) + homeless) / places or 1.0
    wanted = [max(ceil(own / each) - 1, 0) for own in today]
    spare = _SPARE_SITES + int(homeless / each) + max(places - sum(wanted) - len(position), 0) // (len(position) + 1)
    most = max(4 * limits.MAX_STATIONS // (len(position) + 1), 1)
    return [min(spare + max(wanted[s : s + 2]), places, most) for s in range(len(position) + 1)]
