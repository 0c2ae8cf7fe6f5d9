"""A line with people as integer arrays, and the stations that a question lets it have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from steadyline.line import InputError, Line, Person, Remedy, Station, limits
from steadyline.line.first_come import is_random
from steadyline.line.line import ZERO, new_station_names
from steadyline.line.options import shares_done, weights_of_orders
from steadyline.line.people import can_do, own_time, present
from steadyline.native.kernel import Flags, Floats, Ints, ints
from steadyline.search.arrays import NONE, Lists, array_of, rows_of
from steadyline.search.problem import Problem, narrow_by_precedence, problem_from

_MILLION = 10**limits.MAX_DECIMALS


class Latitude(NamedTuple):
    """What a question may change. Without `most_parallel`, each station has the places that the line gives it."""

    opens_and_closes: bool = False
    most_parallel: int | None = None
    most_stations: int = limits.MAX_STATIONS
    counts_moves: bool = False


class Roster(NamedTuple):
    """A plan. Each station stands on a site: one of the line's stations, or a new one."""

    sites: tuple[int, ...]
    crews: tuple[tuple[int, ...], ...]
    station: Ints  # [task]
    sequence: Ints

    @property
    def places(self) -> tuple[int, ...]:
        return tuple(map(len, self.crews))


@dataclass(frozen=True)
class Workforce:
    """`problem` has a station for each site, and the time of whoever is slowest. The last site stands for new ones."""

    line: Line
    latitude: Latitude
    is_paced: bool
    problem: Problem
    people: tuple[Person, ...]  # who are present
    own_times: Mapping[str, Floats]  # by task: [person, model], in the line's unit and whatever the options
    time: Ints  # [person, task, model]
    able: Flags  # [person, task]

    @property
    def new_site(self) -> int:
        return len(self.line.stations)

    @cached_property
    def choices(self) -> list[range]:
        """[site]: the places that it may have."""
        most, sites = self.latitude.most_parallel, self.problem.line
        own = [
            range(1, min(station.max_parallel or most, len(self.people)) + 1) if most else range(k, k + 1)
            for station, k in zip(sites.stations, sites.places, strict=True)
        ]
        return [*own[:-1], own[-1] if self.latitude.opens_and_closes else range(0)]

    @cached_property
    def widest(self) -> int:
        return max(each[-1] for each in self.choices if each)

    @cached_property
    def is_random(self) -> bool:
        return is_random(self.line)

    @property
    def is_judged_by_loads(self) -> bool:
        """Whether the cycle time is the largest load."""
        return self.problem.models == self.widest == 1 and not (self.is_paced or self.is_random)

    @cached_property
    def home(self) -> Ints:
        """[person]: today's site. It is one past the last if that station is gone, and NONE without any."""
        sites = {station.name: s for s, station in enumerate(self.line.stations)} | {None: NONE}
        return array_of(sites.get(person.current, self.new_site + 1) for person in self.people)

    @cached_property
    def is_pinned(self) -> Flags:
        return np.array([person.pinned for person in self.people], np.bool_)

    @cached_property
    def must_stay(self) -> Flags:
        """[site], without the new one."""
        stays = np.full(self.new_site, not self.latitude.opens_and_closes)
        allowed = self.problem.tasks.allowed
        tied = allowed[(allowed.sum(axis=1) == 1) & ~allowed[:, -1]].argmax(axis=1)
        stays[[*self.home[self.is_pinned], *tied]] = True
        return stays

    @cached_property
    def are_sites_alike(self) -> bool:
        """Whether any station may as well be a new one, but for its name."""
        tasks, is_plain = self.problem.tasks, all(each == Station(name=each.name) for each in self.line.stations)
        is_free = (tasks.allowed == tasks.allowed[:, -1:]).all() and not self.is_pinned.any()
        return bool(self.latitude.opens_and_closes and is_plain and is_free)

    @cached_property
    def load(self) -> Floats:
        """[person, task]: on a part set, and infinite if they cannot.

        Where places share a station, each might get the pieces that suit them. So there it is the task's least load,
        times the least by which that person is slower on any model.
        """
        load = (self.time @ self.problem.count).astype(np.float64)
        if self.widest > 1 and self.problem.models > 1:
            least = np.where(self.able[:, :, None], self.time, self.problem.time).min(axis=0)
            slower = np.where(least > 0, self.time / np.maximum(least, 1), np.inf).min(axis=2)
            load = np.where(slower < np.inf, slower, 0) * (least @ self.problem.count) * (1 - 1e-12)
        return np.where(self.able, load, np.inf)

    @cached_property
    def takt(self) -> int:
        return self._in_ticks(self.line.takt or ZERO) * self.is_paced

    @cached_property
    def lengths(self) -> Ints:
        """[site, places]: on a conveyor."""
        drift = self._in_ticks((self.line.drift or ZERO) * (self.line.takt or ZERO)) * self.is_paced
        lengths = np.tile(np.arange(self.widest + 1) * self.takt + drift, (self.new_site + 1, 1))
        for site, station in enumerate(self.line.stations):
            if station.length is not None and self.is_paced:
                lengths[site] = self._in_ticks(station.length)
        return lengths

    def _in_ticks(self, time: Decimal) -> int:
        return int(Fraction(time) / self.problem.tick)

    def problem_on(self, sites: Sequence[int], places: Sequence[int]) -> Problem:
        """With these stations. Its line still has all the sites."""
        problem, tasks, at = self.problem, self.problem.tasks, list(sites)
        allowed = np.ascontiguousarray(tasks.allowed[:, at])
        narrow_by_precedence(allowed, rows_of(tasks.before), rows_of(tasks.after))
        position = ints(self.new_site + 2, fill=len(at))
        position[at] = np.arange(len(at))
        stages = array_of(1 + problem.line.stations[site].buffer for site in at)
        stage_of, fixed_work = stages.cumsum() - stages, ints(stages.sum(), problem.models)
        fixed_work[stage_of] = problem.fixed_work[problem.stage_of[at]]
        tasks = tasks._replace(
            allowed=allowed,
            resources=tasks.resources._replace(room=tasks.resources.room[at]),
            current=Lists(tasks.current.start, position[tasks.current.items]),
        )
        places_of = np.repeat(array_of(places), stages)
        return replace(problem, stage_of=stage_of, places=places_of, fixed_work=fixed_work, tasks=tasks)


def workforce_of(line: Line, latitude: Latitude, is_paced: bool) -> Workforce:
    """The line is valid, and somebody is present. Raises InputError past a limit."""
    people, stations = tuple(present(line)), (*line.stations, Station(name=next(new_station_names(line))))
    most_moves = len(line.tasks) if latitude.counts_moves and line.max_moves is None else line.max_moves
    problem = problem_from(replace(line, stations=stations, max_moves=most_moves), is_in_order=False)
    millionths = {task.id: _in_millionths([own_time(p, task) for p in people], line) for task in line.tasks}
    means = _at_mean_options(line, millionths)
    able = np.array([[all(can_do(p, task) for task in bundle) for bundle in problem.bundles] for p in people], np.bool_)
    time = np.stack([sum(means[task.id] for task in bundle) for bundle in problem.bundles], axis=1) * able[:, :, None]

    transfers, takt = [Fraction(station.transfer) for station in stations], Fraction(line.takt or 0)
    paces = [takt, takt * Fraction(line.drift or 0), *(Fraction(station.length or 0) for station in stations)]
    whole = [Fraction(int(np.gcd.reduce(time, axis=None)), _MILLION), *transfers, *paces * is_paced]
    bottom = lcm(*(each.denominator for each in whole))
    tick = Fraction(gcd(*(int(each * bottom) for each in whole)) or 1, bottom)
    slowest = Fraction(float(time.max(axis=0).sum(axis=0, dtype=np.float64) @ problem.count)) / _MILLION
    if (slowest + problem.pieces * sum([*transfers, *paces * is_paced])) / tick > limits.MAX_TOTAL_TICKS:
        cause = f"with its people's times, the part set's work is past the limit of {limits.MAX_TOTAL_TICKS:,} units"
        remedy = Remedy("a lower {} helps too", "max_pieces")
        raise InputError(f"{cause} of the finest decimal: round the times, or use a larger unit", remedy, kind="limit")
    top, bottom = (tick * _MILLION).as_integer_ratio()
    time, fixed_work = time // top * bottom, np.zeros_like(problem.fixed_work)
    fixed_work[problem.stage_of] = [[int(transfer / tick)] for transfer in transfers]
    problem = replace(problem, tick=tick, time=time.max(axis=0), fixed_work=fixed_work)
    own_times = {task: times / _MILLION for task, times in millionths.items()}
    return Workforce(line, latitude, is_paced, problem, people, own_times, time, able)


def _in_millionths(times: Sequence[Mapping[str, Decimal]], line: Line) -> Ints:
    return np.array([[int(own.get(model, 0) * _MILLION) for model in line.models] for own in times], np.int64)


def _at_mean_options(line: Line, times: Mapping[str, Ints]) -> Mapping[str, Ints]:
    """Rounded down, so that bounds hold."""
    shares, weights = shares_done(line), weights_of_orders(line) if line.orders else {}

    def mean(task: str) -> Ints:
        share = np.array([float(shares.get(task, {}).get(m, 1) * weights.get(m, 1)) for m in line.models])
        # To as many decimals as a scaled time has.
        return np.where(share == 1, times[task], (times[task] * share * (1 - 1e-12)).astype(np.int64) // 100 * 100)

    return {task: mean(task) if task in shares or weights else own for task, own in times.items()}
