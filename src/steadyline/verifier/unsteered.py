"""The verifier's own run of a line on which nobody steers. It follows each launch down the line, and keeps no agenda.

A stage with k places holds k - 1 pieces between launches. The next one to arrive fills it. Then the piece that finishes
first leaves, as soon as the stage ahead has freed a place, and arrives there in its turn.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from steadyline.line import Line, limits
from steadyline.line.options import at_mean_options
from steadyline.native.kernel import Floats, Ints, Scalars, inline, ints, kernel, scalars
from steadyline.verifier.people import places_as_stations
from steadyline.verifier.pieces import Pieces, at_random, at_their_means, row_of, time_at, varying_per_piece
from steadyline.verifier.work import largest_load, work_in_ticks

# A run is cut into equal parts, of which the first few are warm-up. It doubles until its standard error is this share
# of the cycle time, within these numbers of steps. A step is one drawn time, and a crossing is several.
_PARTS, _WARM_UP_PARTS, _PRECISION = 25, 5, 0.00025
_FEWEST_STEPS, _MOST_STEPS, _STEPS_PER_CROSSING = 1_000_000, 18_000_000, 3


class _Held(NamedTuple):
    """Each stage's pieces in their order of arrival, and when its last place came free. Fixed times are ticks."""

    taken: Ints  # [stage]
    freed: Floats  # [stage], and one more for the exit, which is always free
    piece: Ints  # [stage, place]
    row: Ints
    done: Floats
    worker: Ints  # whose times that piece takes; beyond those that are taken, the next ones' in their order


class _Rerun(NamedTuple):
    places: Ints  # [stage]
    pieces: Pieces
    lap: int  # the pieces of a launch order
    held: _Held
    earlier: _Held
    crossed: Floats  # [piece, boundary] of the first pieces
    clock: Scalars


@kernel
def _run(run: _Rerun, random: np.random.Generator, completed: int, until_as_earlier: bool) -> bool:
    """Until so many pieces are complete, or a launch order ends with the line as `earlier`, which it then says."""
    clock, held = run.clock[0], run.held
    while clock.completed < completed or clock.launched % run.lap:
        _launch(run, random, row_of(run.pieces, random, clock.launched))
        if until_as_earlier and not clock.launched % run.lap:
            # Counted from the next launch, times stay small enough to be exact.
            now, is_same = held.freed[0], True
            clock.origin += int(now)
            for stage in range(len(run.places)):
                held.freed[stage] -= now
                is_same &= (
                    held.freed[stage] == run.earlier.freed[stage] and held.taken[stage] == run.earlier.taken[stage]
                )
                for place in range(held.taken[stage]):
                    held.done[stage, place] -= now
                    is_same &= held.done[stage, place] == run.earlier.done[stage, place]
                    is_same &= held.row[stage, place] == run.earlier.row[stage, place]
                    is_same &= held.worker[stage, place] == run.earlier.worker[stage, place]
            if is_same:
                return True
    return False


@inline
def _launch(run: _Rerun, random: np.random.Generator, row: int) -> None:
    clock, held = run.clock[0], run.held
    piece, now = clock.launched, held.freed[0]
    clock.launched += 1
    for stage in range(len(run.places)):
        if piece < len(run.crossed):
            run.crossed[piece, stage] = now
        last = held.taken[stage]
        worker = held.worker[stage, last]
        done = now + (time_at(run.pieces, random, piece, row, worker) if worker >= 0 else 0.0)
        held.piece[stage, last], held.row[stage, last], held.done[stage, last] = piece, row, done
        if last + 1 < run.places[stage]:
            held.taken[stage] += 1
            return
        first = 0
        for place in range(1, last + 1):
            if held.done[stage, place] < held.done[stage, first]:
                first = place
        piece, row, worker = held.piece[stage, first], held.row[stage, first], held.worker[stage, first]
        now = held.freed[stage] = max(held.done[stage, first], held.freed[stage + 1])
        for place in range(first, last):
            held.piece[stage, place], held.row[stage, place] = (
                held.piece[stage, place + 1],
                held.row[stage, place + 1],
            )
            held.done[stage, place] = held.done[stage, place + 1]
            held.worker[stage, place] = held.worker[stage, place + 1]
        held.worker[stage, last] = worker
    if piece < len(run.crossed):
        run.crossed[piece, len(run.places)] = now
    clock.completed += 1
    clock.last_completed = now


class Unsteered:
    """A balance and a launch order, which is None where each piece's model is drawn."""

    def __init__(self, line: Line, assignment: Mapping[str, str], order: Sequence[str] | None) -> None:
        (self._line, self._assignment), self._is_drawn = places_as_stations(line, assignment), order is None
        self._has_crews = bool(line.crews)
        self.order = order or [model for model, count in line.part_set.items() for _ in range(count)]
        self._means, self._scale = at_their_means(self._line, self._assignment, self.order)
        # Nothing ever waits after the last station.
        lengths = [1 + station.buffer for station in line.stations[:-1]] + [1]
        self._stage_of, self._places = np.cumsum(lengths) - lengths, np.repeat(np.array(line.places, np.int64), lengths)
        self._pieces = sum(line.part_set.values())

    def first_launches(self) -> tuple[Floats, Floats]:
        """When the first pieces enter and leave each station of the empty line, at mean times."""
        run = self._from_empty(self._means, traced=len(self.order))
        while np.isnan(run.crossed).any():
            _run(run, np.random.default_rng(0), int(run.clock[0]["completed"]) + 1, False)
        return run.crossed[:, self._stage_of] / self._scale, run.crossed[:, self._stage_of + 1] / self._scale

    def exact_cycle_time(self, patience: float) -> Fraction | None:
        """For fixed times. None unless the line repeats within so many times the run that a solve gives it."""
        run, most = self._from_empty(self._means), patience * _PARTS * self._part(self._fixed_steps, 0)
        clock, random = run.clock[0], np.random.default_rng(0)
        while clock["completed"] < most:
            origin, launched = int(clock["origin"]), int(clock["launched"])
            if _run(run, random, min(2 * int(clock["completed"]) + 1, ceil(most)), True):
                time, pieces = int(clock["origin"]) - origin, int(clock["launched"]) - launched
                return Fraction(time * self._pieces, pieces * self._scale)
            for now, earlier in zip(run.held, run.earlier, strict=True):
                np.copyto(earlier, now)
        return None

    def estimate(self, seed: int) -> tuple[float, float]:
        """The cycle time and its standard error, by the means of long batches."""
        pieces = at_random(self._line, self._assignment, self.order, self._is_drawn)
        run, random, draws = self._from_empty(pieces), np.random.default_rng(seed), varying_per_piece(pieces)
        ticks, scale = work_in_ticks(at_mean_options(self._line, for_loads=True), self._assignment)
        is_random, clock = self._is_drawn or bool(draws), run.clock[0]
        part, marks = self._part(_FEWEST_STEPS if is_random else self._fixed_steps, draws), [(0.0, 0)]
        while True:
            while len(marks) <= _PARTS:
                _run(run, random, part * len(marks), False)
                marks.append((float(clock["last_completed"]), int(clock["completed"])))
            time, made = np.diff(marks[_WARM_UP_PARTS:], axis=0).T
            batches = time / made * self._pieces
            mean, error = float(batches.mean()), float(batches.std(ddof=1)) / sqrt(len(batches))
            if not is_random or error <= _PRECISION * mean or 2 * part > self._part(_MOST_STEPS, draws):
                # Unlike people do not share the pieces evenly, so their loads are no floor.
                return max(mean, 0 if self._has_crews else largest_load(self._line, ticks) / scale), error
            marks, part = marks[::2], 2 * part

    @property
    def _fixed_steps(self) -> int:
        return limits.MAX_CROSSINGS_TO_REPEAT * _STEPS_PER_CROSSING

    def _part(self, steps: int, draws: float) -> int:
        """The pieces in a part of a run of so many steps: whole launch orders, and a warm-up that fills the line."""
        pieces = steps / (_STEPS_PER_CROSSING * len(self._places) + draws) / _PARTS
        return ceil(max(pieces, self._places.sum() / _WARM_UP_PARTS) / len(self.order)) * len(self.order)

    def _from_empty(self, pieces: Pieces, traced: int = 0) -> _Rerun:
        stages = len(self._places)
        shape, widths = (stages, int(self._places.max())), self._places[self._stage_of]
        # A buffer has nobody. Like people all take their station's times.
        worker = ints(*shape, fill=-1)
        worker[self._stage_of] = np.arange(len(widths))[:, None]
        if self._has_crews:
            worker[self._stage_of] = (widths.cumsum() - widths)[:, None] + np.arange(shape[1])
        held, earlier = (
            _Held(
                ints(stages, fill=n), np.zeros(stages + 1), ints(*shape), ints(*shape), np.zeros(shape), worker.copy()
            )
            for n in (0, -1)
        )
        held.freed[-1] = -np.inf
        return _Rerun(
            places=self._places,
            pieces=pieces,
            lap=len(self.order),
            held=held,
            earlier=earlier,
            crossed=np.full((traced, stages + 1), np.nan),
            clock=scalars(launched=0, completed=0, last_completed=0.0, origin=0),
        )
