"""The recursion of `first_come/streams.py`, where each piece takes the times of the place that it finds free."""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, SmallInts, inline, routine
from steadyline.native.vector import WIDTH, all_of, gather, if_less, larger, load, minus, plus, store, times, vectors
from steadyline.search.first_come.rows import first_seats
from steadyline.search.first_come.streams import Noise, SmallFloats, scrambled

_ROWS_PER_STRETCH, _STEPS_OF_A_SPREAD = 64, 2.0**16


class CrewStreams(NamedTuple):
    """A place's columns of work are each model's mean, each kind's time, and each kind's variance."""

    noise: Noise
    models: int
    share: Floats  # [kind]
    variance_unit: float
    first_seat: Ints
    spread: SmallInts  # [stage, place]: a third of the cv
    crossed: SmallFloats  # [stage]: when its last piece left; and one more, which is never
    free: SmallInts  # [stage]: the place that has been free longest
    done: SmallFloats  # [seat]
    kind: SmallInts
    place: SmallInts


def crew_streams(noise: Noise, places: Ints, models: int, share: Floats, variance_unit: float) -> CrewStreams:
    first_seat, stages = first_seats(places), len(places)
    done, kind, place = (vectors(int(first_seat[-1]), form) for form in (np.float32, np.int32, np.int32))
    spread = np.zeros((stages, places.max()), np.int32)
    crossed, free = vectors(stages + 1, np.float32, -np.inf), vectors(stages, np.int32)
    return CrewStreams(noise, models, share, variance_unit, first_seat, spread, crossed, free, done, kind, place)


@routine
def sampled_lap(streams: CrewStreams, work: SmallInts, order: Ints, sample: int, warm_up: int, laps: int) -> float:
    """The mean time of so many launch orders, after a warm-up of so many rows."""
    noise, stages, began = streams.noise, len(streams.free), 0.0
    _restart(streams, work)
    for row in range(warm_up + laps * len(order)):
        if row == warm_up:
            began = _mean_time(streams)
        start, step, model = (
            scrambled(sample + row // _ROWS_PER_STRETCH),
            row % _ROWS_PER_STRETCH,
            order[row % len(order)],
        )
        kind = all_of(np.int32(model))
        if len(noise.kinds):
            pool = 0 if noise.is_order_random else model * noise.rows_per_pool
            kind = load(noise.kinds, pool + ((start >> 11) + step & noise.rows_per_pool - 1))
        for stage in range(stages):
            normal = load(noise.normal, start + step * stages + stage & len(noise.normal) - 1)
            kind = _cross(streams, work, stage, kind, normal)
    return (_mean_time(streams) - began) / laps


@inline
def _restart(streams: CrewStreams, work: SmallInts) -> None:
    kinds = len(streams.share)
    for stage in range(len(streams.free)):
        first, seats = streams.first_seat[stage], streams.first_seat[stage + 1] - streams.first_seat[stage]
        store(streams.crossed, stage, all_of(np.float32(0)))
        store(streams.free, stage, all_of(np.int32(0)))
        for seat in range(seats):
            store(streams.done, first + seat, all_of(np.float32(0)))
            store(streams.kind, first + seat, all_of(np.int32(0)))
            store(streams.place, first + seat, all_of(np.int32(seat + 1)))
        for place in range(seats + 1):
            own, squares, variance = work[stage, place * (streams.models + 2 * kinds) + streams.models :], 1.0, 0.0
            for kind in range(kinds):
                squares += streams.share[kind] * float(own[kind]) ** 2
                variance += streams.share[kind] * own[kinds + kind] * streams.variance_unit
            streams.spread[stage, place] = min(sqrt(variance / squares) / 3, 1.0) * _STEPS_OF_A_SPREAD


@inline
def _cross(streams: CrewStreams, work: SmallInts, stage: int, kind: Any, normal: Any) -> Any:
    """A piece of that kind enters. Returns the kind of the one that leaves."""
    place, columns = load(streams.free, stage), all_of(np.int32(streams.models + 2 * len(streams.share)))
    mean = gather(work, stage * work.shape[1] + streams.models, plus(times(place, columns), kind))
    spread = gather(streams.spread, stage * streams.spread.shape[1], place)
    spread = times(spread, all_of(np.float32(1 / _STEPS_OF_A_SPREAD)))
    root = larger(plus(times(spread, minus(normal, spread)), all_of(np.float32(1))), all_of(np.float32(0)))
    done = plus(times(times(root, root), times(root, mean)), load(streams.crossed, max(stage - 1, 0)))
    for seat in range(streams.first_seat[stage + 1] - 1, streams.first_seat[stage] - 1, -1):
        seated, its_kind, its_place = load(streams.done, seat), load(streams.kind, seat), load(streams.place, seat)
        store(streams.done, seat, larger(done, seated))
        store(streams.kind, seat, if_less(done, seated, its_kind, kind))
        store(streams.place, seat, if_less(done, seated, its_place, place))
        kind, place = if_less(done, seated, kind, its_kind), if_less(done, seated, place, its_place)
        done = if_less(done, seated, done, seated)
    store(streams.crossed, stage, larger(done, load(streams.crossed, stage + 1)))
    store(streams.free, stage, place)
    return kind


@inline
def _mean_time(streams: CrewStreams) -> float:
    total = 0.0
    for stage in range(len(streams.free)):
        for stream in range(WIDTH):
            total += streams.crossed[stage, stream]
    return total / (WIDTH * len(streams.free))
