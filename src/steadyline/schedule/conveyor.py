"""The simulator of a paced conveyor: what a balance and a launch order overload, and why."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from math import ceil, gcd, lcm, sqrt
from typing import NamedTuple

import numpy as np

from steadyline.line import Line, Plan, Row, Solution
from steadyline.line.conveyor import check_conveyor, lengths_of
from steadyline.line.first_come import is_random, times_vary
from steadyline.line.options import NOT, named_options
from steadyline.line.people import by_place
from steadyline.line.work import station_work
from steadyline.native.kernel import Floats, Ints, ints, kernel
from steadyline.schedule.draws import Draws, draw_work, draws_for, draws_per_piece, sample_of, seeded, without_condition
from steadyline.schedule.simulation import BATCHES, STUDENT_95, Simulation, StationShares

# A run is cut into this many equal parts: first the warm-up, then the batches.
_PARTS = BATCHES * 5 // 4
# It doubles until its interval reaches no further than these shares of the overload or of the takt, within these
# numbers of steps. A step is one station or one drawn task of a piece.
_PRECISION, _PRECISION_OF_THE_TAKT = 0.004, 0.0003
_FEWEST_STEPS, _MOST_STEPS = 2_000_000, 64_000_000
_SECONDS_PER_STEP, _SECONDS_PER_RANDOM_TIME = 6e-9, 2e-8
_STEPS_AT_ONCE, _STEPS_FOR_ALL_OPTIONS = 20_000, 12_000_000


class _Places(NamedTuple):
    """Each station's, which take the pieces in turn."""

    k: Ints
    timed_as: Ints  # [station, place]: its column of the work
    pace: Floats
    length: Floats
    turn: Ints
    late: Floats  # [station, place]
    overload: Floats  # [station]: so far
    worked: Floats


@kernel
def _move(places: _Places, work: Floats, started_late: Floats) -> None:
    """Both have a row for each piece. The second has a column for each station."""
    for piece in range(len(work)):
        for station in range(len(places.k)):
            place = places.turn[station]
            started_late[piece, station] = late = places.late[station, place]
            time = work[piece, places.timed_as[station, place]]
            done = min(time, places.length[station] - late)
            places.overload[station] += time - done
            places.worked[station] += done
            places.late[station, place] = max(late + done - places.pace[station], 0.0)
            places.turn[station] = place + 1 if place + 1 < places.k[station] else 0


class Belt:
    """`launches` is the launch order. The line's `random_order` overrides it."""

    def __init__(self, line: Line, assignment: Mapping[str, str], launches: Sequence[str] | None) -> None:
        check_conveyor(line)
        self.line, self._timed = line, by_place(line, assignment)
        k = np.array(line.places, np.int64)
        first = k.cumsum() - k if line.crews else np.arange(len(k))
        self._timed_as = first[:, None] + np.arange(k.max()) * bool(line.crews)
        self._part_set = [model for model, count in line.part_set.items() for _ in range(count)]
        self.launches = self._part_set if line.random_order or launches is None else launches
        self.takt, self.lengths = Fraction(line.takt or 0), lengths_of(line)
        self._draws = draws_for(*self._timed, self.launches)
        self._steps_per_piece = len(self._timed[0].stations) + draws_per_piece(self._draws)

    def first_launches(self) -> tuple[Row, ...]:
        edges = [Fraction(0), *accumulate(self.lengths)]
        times = ([float(n * self.takt + edge) for edge in edges] for n in range(len(self.launches)))
        return tuple(
            Row(model=m, enter=tuple(t[:-1]), leave=tuple(t[1:])) for m, t in zip(self.launches, times, strict=True)
        )

    def trace(self, pieces: int, seed: int = 0) -> tuple[list[str], Floats, Floats]:
        """The first pieces on an empty line: their models, and by station their work and how late it starts."""
        (work, models), names = sample_of(self._draws, pieces, seed), list(self.line.models)
        _move(places := self._empty(), work, late := np.zeros((pieces, len(places.k))))
        met = self._timed_as[np.arange(len(places.k)), np.arange(pieces)[:, None] % places.k]
        return [names[model] for model in models], np.take_along_axis(work, met, axis=1), late

    def measure(self, seed: int = 0, cycles: int | None = None) -> Simulation:
        """Exact with fixed times. Otherwise the run is `cycles` part sets long, or as long as its precision takes."""
        return self._estimate(seed, cycles) if is_random(self.line) else self._exact()

    def savings(self, seed: int = 0) -> dict[str, float]:
        """By condition: the overload per piece that goes if its tasks take no time. All runs meet the same pieces."""
        named = named_options(self.line)
        words = dict.fromkeys(word for task in self.line.tasks for word in task.when) if len(self._draws.option) else {}
        pieces = max(int(_STEPS_FOR_ALL_OPTIONS / self._steps_per_piece / (len(words) + 1)), 10)

        def overload(draws: Draws) -> float:
            return float(next(self._marks(draws, seed, pieces))[0].sum() / pieces)

        whole, saved = overload(self._draws) if words else 0.0, {}
        for word in words if whole else ():
            option = named.index(word.removeprefix(NOT))
            saved[word] = whole - overload(without_condition(self._draws, option, not word.startswith(NOT)))
        return {word: saved[word] for word in sorted(saved, key=lambda word: -saved[word]) if saved[word] > 0}

    def _empty(self) -> _Places:
        count, length = np.array(self.line.places, np.int64), np.array(self.lengths, np.float64)
        late, (overload, worked) = np.zeros((len(count), count.max())), np.zeros((2, len(count)))
        pace = count.astype(np.float64) * float(self.takt)
        return _Places(count, self._timed_as, pace, length, ints(len(count)), late, overload, worked)

    def _marks(self, draws: Draws, seed: int, part: int) -> Iterator[Floats]:
        """After every so many pieces: each station's overload so far, and its work."""
        places, random, launched = self._empty(), seeded(draws, seed), 0
        at_once = min(ceil(_STEPS_AT_ONCE / len(self.lengths)), part)
        work, late = (np.zeros((at_once, len(columns))) for columns in (draws.steady_work, self.lengths))
        sorts = ints(at_once)
        while True:
            for first in range(launched, launched := launched + part, at_once):
                count = min(at_once, launched - first)
                draw_work(draws, random, first, work[:count], sorts)
                _move(places, work[:count], late)
            yield np.array((places.overload, places.worked))

    def _estimate(self, seed: int, cycles: int | None) -> Simulation:
        size, lap = len(self._part_set), len(self.launches)
        wanted = cycles * size if cycles else max(_FEWEST_STEPS / self._steps_per_piece, 40 * max(self.line.places))
        part = ceil(wanted / _PARTS / lap) * lap
        run, every = self._marks(self._draws, seed, part), 1
        marks = [np.zeros((2, len(self.lengths)))]
        while True:
            marks += [next(run) for _ in range(_PARTS * every + 1 - len(marks))]
            measured = np.array(marks[(_PARTS - BATCHES) * every :: every]) / (part * every)
            batches = np.diff(measured[:, 0].sum(axis=1))
            mean, error = float(batches.mean()), STUDENT_95 * float(batches.std(ddof=1)) / sqrt(BATCHES)
            is_precise = error <= max(_PRECISION * mean, _PRECISION_OF_THE_TAKT * self.takt)
            if cycles or is_precise or 2 * every * part * _PARTS * self._steps_per_piece > _MOST_STEPS:
                break
            every *= 2
        warm_up = (_PARTS - BATCHES) * part * every
        return replace(
            self._figures(*((measured[-1] - measured[0]) / BATCHES).tolist()),
            overload=mean,
            overload_interval=(max(mean - error, 0.0), mean + error),
            cycles=_PARTS * part * every // size,
            warm_up=warm_up // size,
            warm_up_time=float(warm_up * self.takt),
            cv=float(self.line.cv or 0),
            seed=seed,
        )

    def _exact(self) -> Simulation:
        by_model, pieces = station_work(*self._timed), len(self.launches)
        overloads, worked = [], []
        for s, (k, length) in enumerate(zip(self.line.places, self.lengths, strict=True)):
            # Where people are alike, the other places meet the same pieces in the same order as one of these.
            columns, met = (
                self._timed_as[s, : k if self.line.crews else gcd(k, pieces)].tolist(),
                pieces // gcd(k, pieces),
            )
            over = work = Fraction(0)
            for place, column in enumerate(columns):
                times = {model: Fraction(own[column]) for model, own in by_model.items()}
                scale = lcm(*(time.denominator for time in (self.takt, length, *times.values())))
                whole = {model: int(time * scale) for model, time in times.items()}
                turns = [whole[self.launches[(place + k * n) % pieces]] for n in range(met)]
                over += Fraction(_settled_overload(turns, int(k * self.takt * scale), int(length * scale)), scale)
                work += Fraction(sum(turns), scale)
            overloads.append(over / (met * len(columns)))
            worked.append((work - over) / (met * len(columns)))
        figures = self._figures(list(map(float, overloads)), list(map(float, worked)))
        period = pieces // len(self._part_set)
        return replace(
            figures, overload=float(sum(overloads)), overload_exact=str(sum(overloads)), cycles=period, period=period
        )

    def _figures(self, overloads: list[float], worked: list[float]) -> Simulation:
        """From each station's, per piece."""
        stations, cycle_time = [], self.takt * len(self._part_set)
        for station, k, overload, work in zip(self.line.stations, self.line.places, overloads, worked, strict=True):
            busy = min(work / float(k * self.takt), 1.0)
            stations.append(
                StationShares(name=station.name, working=busy, blocked=0.0, starved=1 - busy, overload=overload)
            )
        return Simulation(
            cycle_time=float(cycle_time),
            cycle_time_exact=str(cycle_time),
            throughput=float(1 / self.takt),
            cycles=0,
            warm_up=0,
            warm_up_time=0.0,
            stations=tuple(stations),
        )


def _settled_overload(work: list[int], pace: int, length: int) -> int:
    """Of a place that meets these pieces again and again. With more work than time it gets as late as it can."""
    late, overload = max(length - pace, 0) * (sum(work) > pace * len(work)), 0
    for _ in range(2):
        overload = 0
        for time in work:
            overload += max(late + time - length, 0)
            late = max(min(late + time, length) - pace, 0)
    return overload


def most_seconds(line: Line) -> float:
    """About how long a solution's runs may take: for its figure, its causes, and the verifier's."""
    per_step = _SECONDS_PER_RANDOM_TIME if times_vary(line) else _SECONDS_PER_STEP
    return per_step * (_MOST_STEPS + 2 * _STEPS_FOR_ALL_OPTIONS) * is_random(line)


def with_run(solution: Solution, line: Line, plan: Plan, seed: int = 0, searched: Fraction | None = None) -> Solution:
    """A conveyor's solution with this plan and its figures. `searched` is a search's exact overload, if it has one."""
    order = tuple(plan.launch_order or ()) or None
    belt = Belt(line, plan.assignment, order)
    # On the numbers of `simulate`, that would only repeat this run.
    run = belt.measure(2**63 + seed % 2**63)
    # The search's own figure, so that the verifier holds one against the other.
    exact = run.overload_exact if searched is None else str(searched)
    overload = (
        float(Fraction(exact)) if exact else max(run.overload or 0.0, solution.statistics.get("objective_bound", 0))
    )
    return replace(
        solution,
        cycle_time=run.cycle_time,
        cycle_time_exact=run.cycle_time_exact,
        overload=overload,
        overload_exact=exact,
        overload_interval=run.overload_interval and (run.overload_interval[0], max(run.overload_interval[1], overload)),
        overload_by_station={station.name: station.overload or 0.0 for station in run.stations},
        assignment=plan.assignment,
        people=line.crews or None,
        launch_order=order,
        sequence=order or (),
        schedule=belt.first_launches(),
    )


def with_savings(line: Line, solution: Solution) -> Solution:
    """`line` is as solved."""
    if not solution.overload or not any(task.when for task in line.tasks):
        return solution
    return replace(
        solution, overload_by_option=Belt(line, solution.assignment, solution.launch_order).savings() or None
    )
