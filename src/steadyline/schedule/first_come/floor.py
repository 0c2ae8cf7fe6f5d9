"""A balance and a launch order, set up for the event loop, and the figures that a run of them gives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import ceil

import numpy as np

from steadyline.line import Line, Row, Unsupported, limits
from steadyline.line.first_come import at_mean_times, is_random, times_vary
from steadyline.line.options import at_mean_options
from steadyline.line.people import by_place
from steadyline.line.verdicts import reach
from steadyline.line.work import in_ticks, station_loads, station_work
from steadyline.native.kernel import Floats
from steadyline.schedule.draws import draws_for, draws_per_piece, seeded
from steadyline.schedule.first_come import events
from steadyline.schedule.simulation import BATCHES, Simulation, batch_means, shares_of

# A run is cut into this many equal parts: first the warm-up, then the batches.
_PARTS = BATCHES * 5 // 4
# A run with random times doubles until its interval reaches no further than this share to either side. Its steps stay
# within these numbers if the line's size allows it. A step is one drawn task time, and a crossing is several.
_PRECISION = 0.0005
_FEWEST_STEPS, _MOST_STEPS = 1_000_000, 18_000_000
_STEPS_PER_CROSSING, _SECONDS_PER_STEP = 3, 1.4e-8


def places_times_stages(line: Line) -> int:
    """The crossings that it takes to fill the line once."""
    return line.stages * line.seats


def check_size(line: Line) -> None:
    if (size := places_times_stages(line)) > limits.MAX_FILLING:
        raise Unsupported(
            f"the line is too large to be run first come, first served: its places x stages are {size:,}, "
            f"and the limit is {limits.MAX_FILLING:,}"
        )


def most_seconds(line: Line) -> float:
    """About how long `Floor.measure` may take."""
    steps_per_piece = _STEPS_PER_CROSSING * line.stages + len(line.tasks) * times_vary(line)
    pieces = sum(line.part_set.values())
    shortest = steps_per_piece * _PARTS * max(pieces, sum(line.places) / (_PARTS - BATCHES))
    return _SECONDS_PER_STEP * max(shortest, _MOST_STEPS)


def first_launches(line: Line, assignment: Mapping[str, str], launches: Sequence[str] | None) -> tuple[Row, ...]:
    """One launch order's way down the empty line at mean times. Without a launch order, one part set's."""
    floor = Floor(replace(line, random_order=False), assignment, launches, at_means=True)
    models, stays = floor.trace(len(launches or ()) or sum(line.part_set.values()))
    return tuple(
        Row(model=model, enter=tuple(times[events.ENTER]), leave=tuple(times[events.LEAVE]))
        for model, times in zip(models, stays.transpose(0, 2, 1).tolist(), strict=True)
    )


class Floor:
    """`launches` is the launch order, unless the line's is random. `at_means` keeps times from varying."""

    def __init__(
        self, line: Line, assignment: Mapping[str, str], launches: Sequence[str] | None, at_means: bool = False
    ) -> None:
        check_size(line)
        timed, assignment = by_place(line, assignment)
        timed = at_mean_times(timed) if at_means else timed
        self.line, self._is_random = line, is_random(timed)
        self._part_set = [model for model, count in line.part_set.items() for _ in range(count)]
        self._launches = self._part_set if line.random_order or launches is None else launches
        exact = station_work(at_mean_options(timed, for_loads=True), assignment)
        self._scale = in_ticks(exact)[1]
        # Unlike people do not share a station's pieces evenly, so its loads bound nothing.
        sharing = [k == 1 for k in line.places for _ in range(k)] if line.crews else [True] * len(line.places)
        loads = zip(station_loads(exact, line.part_set), timed.places, sharing, strict=True)
        self._load_bound = max(Fraction(load) / k * is_even for load, k, is_even in loads)
        # Nothing ever waits after the last station.
        lengths = [1 + station.buffer for station in line.stations[:-1]] + [1]
        station = np.full(sum(lengths), events.BUFFER, np.int64)
        station[np.cumsum(lengths) - lengths] = np.arange(len(lengths))
        self._layout = events.Stages(
            first_seat=np.concatenate(([0], np.repeat(line.places, lengths).cumsum())),
            station=station,
            draws=draws_for(timed, assignment, self._launches, self._scale),
            has_crews=bool(line.crews),
        )

    def trace(self, pieces: int, seed: int = 0) -> tuple[list[str], Floats]:
        """The models of the first pieces on an empty line, and their ENTER, DONE and LEAVE at each station."""
        state, random = events.empty_line(self._layout, pieces), seeded(self._layout.draws, seed)
        completed = pieces
        while np.isnan(state.stays[:, -1, events.LEAVE]).any():
            events.run(self._layout, state, random, completed, False)
            completed += pieces
        names = list(self.line.models)
        return [names[model] for model in self._layout.draws.model_of[state.sorts]], state.stays / self._scale

    def reported(self, seed: int = 0) -> Simulation:
        """The run behind a solution's figures. On the numbers of `simulate`, that would only repeat it."""
        return self.measure(2**63 + seed % 2**63)

    def measure(self, seed: int = 0, cycles: int | None = None, steps: int | None = None) -> Simulation:
        """Exact where the line repeats, and otherwise an estimate with its interval.

        The run is `cycles` part sets long, or about so many `steps`, or else as long as its precision takes.
        """
        state, random = events.empty_line(self._layout, 0), seeded(self._layout.draws, seed)
        may_repeat = not self._is_random
        if cycles:
            part = ceil(cycles * len(self._part_set) / _PARTS / len(self._launches)) * len(self._launches)
        else:
            part = self._part(
                steps or (limits.MAX_CROSSINGS_TO_REPEAT * _STEPS_PER_CROSSING if may_repeat else _FEWEST_STEPS)
            )
        # At the end of each part: the time, the pieces launched, then each station's work, then its blocking.
        marks = [self._mark(state)]
        while True:
            while len(marks) <= _PARTS:
                if events.run(self._layout, state, random, part * len(marks), may_repeat):
                    return self._exact(state, random, cycles)
                marks.append(self._mark(state))
            estimate = self._estimate(np.array(marks), part // len(self._part_set), seed)
            is_precise = reach(estimate.cycle_time, estimate.cycle_time_interval) <= estimate.cycle_time * _PRECISION
            is_affordable = 2 * _PARTS * part * self._steps_per_piece <= _MOST_STEPS
            if cycles or steps or may_repeat or not is_affordable or is_precise:
                return estimate
            marks, part = marks[::2], 2 * part

    @cached_property
    def _steps_per_piece(self) -> float:
        return _STEPS_PER_CROSSING * len(self._layout.station) + draws_per_piece(self._layout.draws)

    def _part(self, steps: int) -> int:
        """The pieces of one part of a run of so many steps: whole launch orders, and a warm-up that fills the line."""
        pieces = max(steps / self._steps_per_piece / _PARTS, self._layout.first_seat[-1] / (_PARTS - BATCHES))
        return ceil(pieces / len(self._launches)) * len(self._launches)

    def _mark(self, state: events.State) -> Floats:
        time = state.clock["origin"] + state.clock["now"]
        return np.concatenate((time, state.clock["launched"] * self._scale, state.worked, state.blocked)) / self._scale

    def _exact(self, state: events.State, random: np.random.Generator, cycles: int | None) -> Simulation:
        clock, size = state.clock[0], len(self._part_set)
        pieces = int(clock["launched"] - clock["kept_launched"])
        cycle_time = Fraction(int(clock["origin"] - clock["kept_origin"]) * size, pieces * self._scale)
        warm_up, warm_up_time = int(clock["kept_launched"]) // size, int(clock["kept_origin"]) / self._scale
        # From one completion to the same one a period later, for the stations' shares.
        events.run(self._layout, state, random, int(clock["completed"]) + 1, False)
        before = self._mark(state)
        events.run(self._layout, state, random, int(clock["completed"]) + pieces, False)
        duration, _, worked, blocked = np.split(self._mark(state) - before, [1, 2, 2 + len(state.worked)])
        events.run(self._layout, state, random, (cycles or 0) * size, False)
        return Simulation(
            cycle_time=float(cycle_time),
            cycle_time_exact=str(cycle_time),
            throughput=float(size / cycle_time) if cycle_time else None,
            cycles=cycles or int(clock["completed"]) // size,
            warm_up=warm_up,
            warm_up_time=warm_up_time,
            period=pieces // size,
            first_come=True,
            stations=shares_of(self.line, worked.tolist(), blocked.tolist(), float(duration[0])),
        )

    def _estimate(self, marks: Floats, part_sets: int, seed: int) -> Simulation:
        measured = marks[_PARTS - BATCHES :]
        duration, launched, worked, blocked = np.split(measured[-1] - measured[0], [1, 2, 2 + len(self.line.stations)])
        pieces = len(self._part_set)
        at_entry = float(duration[0] * pieces / max(launched[0], 1))
        # A station that is never idle makes the estimate scatter around its load, and the truth is never below that.
        figures = batch_means(measured[:, 0].tolist(), part_sets, pieces, at_entry, float(self._load_bound))
        return Simulation(
            **figures,
            cycles=_PARTS * part_sets,
            warm_up=(_PARTS - BATCHES) * part_sets,
            warm_up_time=float(measured[0, 0]),
            cv=float(self.line.cv or 0),
            seed=seed if self._is_random else None,
            first_come=True,
            stations=shares_of(self.line, worked.tolist(), blocked.tolist(), float(duration[0])),
        )
