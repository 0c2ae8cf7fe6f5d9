"""The recursion of `rows.py` with random times, on sixteen random streams side by side in vector registers.

A station's time on a piece is drawn at once, from Wilson and Hilferty's cube of a normal number: close to a gamma
distribution with the tasks' summed mean and variance. Stream i + 8 takes the negative of stream i's normal numbers,
which cancels most of the noise in their mean. Where pieces have options, each one's kind is drawn, and stands in
place of its model.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyline.native.kernel import Floats, Ints, SmallInts, inline, routine
from steadyline.native.vector import (
    WIDTH,
    all_of,
    gather,
    if_less,
    larger,
    load,
    minus,
    pick,
    plus,
    store,
    times,
    vectors,
)
from steadyline.search.first_come.rows import first_seats
from steadyline.search.launching.kinds import Kinds

SmallFloats = NDArray[np.float32]
PAIRS = WIDTH // 2
# The pool of random numbers stays in the CPU's cache. A sample is a series of stretches from anywhere in it.
_POOL = 1 << 13
_ROWS_PER_STRETCH = 64


class Noise(NamedTuple):
    normal: SmallFloats  # [_POOL]
    kinds: SmallInts  # to draw from: a pool for a random order, or one for each model, or none
    rows_per_pool: int
    is_order_random: bool
    draws_kinds: bool


class Streams(NamedTuple):
    """Each row of the matrices is a vector, with an element per stream. In `mean` and `spread` it is one per model."""

    noise: Noise
    models: int
    blocks: int
    variance_unit: float
    kind_unit: float
    first_seat: Ints
    mean: SmallFloats  # [stage * blocks + block], a block being WIDTH models
    spread: SmallFloats  # a third of the station time's cv
    crossed: SmallFloats  # [boundary]: when it was last crossed; and one more, which is never
    crosser: SmallInts  # [boundary]: the model that did
    done: SmallFloats  # [seat]
    model: SmallInts
    elapsed: Floats  # [stream]: the time that `crossed` and `done` count from


def noise_for(kinds: Kinds, is_order_random: bool, draws_kinds: bool, seed: int) -> Noise:
    random = np.random.default_rng(seed % 2**64)
    half = random.standard_normal((_POOL, PAIRS))
    normal = vectors(_POOL, np.float32)
    normal[:] = np.hstack((half, -half)) / half.std()
    groups = [np.arange(len(kinds.model))] * is_order_random
    if draws_kinds and not is_order_random:
        groups = np.split(np.arange(len(kinds.model)), np.flatnonzero(np.diff(kinds.model)) + 1)
    rows = max(_POOL >> (max(len(groups), 1) - 1).bit_length(), _ROWS_PER_STRETCH)
    drawn = vectors(rows * len(groups), np.int32)
    for own, pool in zip(groups, drawn.reshape(len(groups), rows * WIDTH), strict=True):
        shares = kinds.share[own].cumsum() / kinds.share[own].sum()
        pool[:] = random.permutation(own[np.searchsorted(shares, (np.arange(len(pool)) + 0.5) / len(pool))])
    return Noise(normal, drawn, rows, is_order_random, draws_kinds)


def streams_for(noise: Noise, places: Ints, models: int, variance_unit: float, kind_unit: float) -> Streams:
    first_seat, stages, blocks = first_seats(places), len(places), -(-models // WIDTH)
    return Streams(
        noise=noise,
        models=models,
        blocks=blocks,
        variance_unit=variance_unit,
        kind_unit=kind_unit,
        first_seat=first_seat,
        mean=vectors(stages * blocks, np.float32),
        spread=vectors(stages * blocks, np.float32),
        crossed=vectors(stages + 2, np.float32, -np.inf),
        crosser=vectors(stages + 1, np.int32),
        done=vectors(int(first_seat[-1]), np.float32),
        model=vectors(int(first_seat[-1]), np.int32),
        elapsed=np.zeros(WIDTH),
    )


@inline
def restart(streams: Streams, work: SmallInts) -> None:
    """Start at time 0. `work[stage]` has each model's mean, each one's variance, and then each kind's time."""
    stages, models = work.shape[0], streams.models
    per_stage = streams.mean.size // stages
    for stage in range(stages):
        for model in range(models):
            mean = np.float32(work[stage, model])
            variance = np.float32(work[stage, models + model] * streams.variance_unit)
            streams.mean.flat[stage * per_stage + model] = mean
            streams.spread.flat[stage * per_stage + model] = min(sqrt(variance) / max(3 * mean, np.float32(1)), 1)
        if streams.noise.draws_kinds:
            _share_spread(streams, work, stage, stage * per_stage // WIDTH)
    zero, first_model = all_of(np.float32(0)), all_of(np.int32(0))
    for boundary in range(stages + 1):
        store(streams.crossed, boundary, zero)
        store(streams.crosser, boundary, first_model)
    for seat in range(len(streams.done)):
        store(streams.done, seat, zero)
        store(streams.model, seat, first_model)
    for stream in range(WIDTH):
        streams.elapsed[stream] = 0.0


@routine
def advance(streams: Streams, work: SmallInts, order: Ints, sample: int, first_row: int, last_row: int) -> None:
    """Make these rows, and leave in `elapsed` the mean time of their last crossings. `sample` picks the numbers."""
    stages, noise = len(streams.first_seat) - 1, streams.noise
    position, row = first_row % len(order), first_row
    while row < last_row:
        stretch, offset = divmod(row, _ROWS_PER_STRETCH)
        start = scrambled(sample + stretch)
        rows = min(_ROWS_PER_STRETCH - offset, last_row - row)
        for step in range(offset, offset + rows):
            if len(noise.kinds):
                pool = 0 if noise.is_order_random else order[position] * noise.rows_per_pool
                store(streams.crosser, 0, load(noise.kinds, pool + ((start >> 11) + step & noise.rows_per_pool - 1)))
            else:
                store(streams.crosser, 0, all_of(np.int32(order[position])))
            position = position + 1 if position + 1 < len(order) else 0
            # Each call is compiled for its own case, so a line without options pays nothing for them.
            if noise.draws_kinds:
                _make_row(streams, work, True, start + step * stages)
            else:
                _make_row(streams, work, False, start + step * stages)
        row += rows
        _restart_clock(streams)


@inline
def _make_row(streams: Streams, work: SmallInts, by_kind: bool, first_draw: int) -> None:
    """With each pair of stages one row behind the pair before, no crossing waits for the one just computed."""
    stages = len(streams.first_seat) - 1
    for turn in range(stages):
        stage = 2 * turn if 2 * turn < stages else 2 * turn + 1 - (stages + 1) // 2 * 2
        _cross(streams, work, by_kind, stage, (first_draw + turn) & (_POOL - 1))


@inline
def scrambled(number: int) -> int:
    """24 bits that look unrelated to those of the next number."""
    bits = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64((bits ^ (bits >> np.uint64(29))) * bits >> np.uint64(40))  # type: ignore[return-value]


@inline
def _share_spread(streams: Streams, work: SmallInts, stage: int, row: int) -> None:
    """All kinds take the cv of the stage's models together."""
    squares = variance = 0.0
    for model in range(streams.models):
        squares += float(work[stage, model]) ** 2
        variance += work[stage, streams.models + model] * streams.variance_unit
    store(streams.spread, row, all_of(np.float32(min(sqrt(variance / max(squares, 1.0)) / 3, 1.0))))


@inline
def _cross(streams: Streams, work: SmallInts, by_kind: bool, stage: int, draw: int) -> None:
    blocks = streams.blocks
    model, spread = load(streams.crosser, stage), load(streams.spread, stage * blocks)
    if by_kind:
        mean = gather(work, stage * work.shape[1] + 2 * streams.models, model)
        mean = times(mean, all_of(np.float32(streams.kind_unit)))
    else:
        mean, spread = pick(load(streams.mean, stage * blocks), model), pick(spread, model)
        if blocks > 1:
            mean, spread = _from_block(streams, stage * blocks, 1, model, mean, spread)
            for block in range(2, blocks):
                mean, spread = _from_block(streams, stage * blocks, block, model, mean, spread)
    root = plus(times(spread, minus(load(streams.noise.normal, draw), spread)), all_of(np.float32(1)))
    root = larger(root, all_of(np.float32(0)))
    # A piece enters the first stage as the one before it leaves.
    done = plus(times(times(root, root), times(root, mean)), load(streams.crossed, max(stage, 1)))
    seat, first = streams.first_seat[np.uint64(stage + 1)], streams.first_seat[np.uint64(stage)]
    if seat > first:
        # The loop's own overhead is most of the cost at k = 2, so the last seat stands outside it.
        for later in range(seat - 1, first, -1):
            done, model = _meet(streams, later, done, model)
        done, model = _meet(streams, first, done, model)
    store(streams.crossed, stage + 1, larger(done, load(streams.crossed, stage + 2)))
    store(streams.crosser, stage + 1, model)


@inline
def _from_block(streams: Streams, row: int, block: int, model: Any, mean: Any, spread: Any) -> tuple[Any, Any]:
    lowest = all_of(np.int32(block * WIDTH))
    mean = if_less(model, lowest, mean, pick(load(streams.mean, row + block), model))
    return mean, if_less(model, lowest, spread, pick(load(streams.spread, row + block), model))


@inline
def _meet(streams: Streams, seat: int, done: Any, model: Any) -> tuple[Any, Any]:
    """Of this piece and the one in the seat, the later to finish takes the seat, and the other goes on."""
    other_done, other_model = load(streams.done, seat), load(streams.model, seat)
    first_model = if_less(done, other_done, model, other_model)
    store(streams.done, seat, larger(done, other_done))
    store(streams.model, seat, minus(plus(model, other_model), first_model))
    return if_less(done, other_done, done, other_done), first_model


@inline
def _restart_clock(streams: Streams) -> None:
    """Small times keep their precision in 32 bits. The mean over all stages wavers less than any one of them."""
    stages = len(streams.first_seat) - 1
    total = all_of(np.float32(0))
    for boundary in range(1, stages + 1):
        total = plus(total, load(streams.crossed, boundary))
    origin = times(total, all_of(np.float32(1 / stages)))
    for boundary in range(1, stages + 1):
        store(streams.crossed, boundary, minus(load(streams.crossed, boundary), origin))
    for seat in range(len(streams.done)):
        store(streams.done, seat, minus(load(streams.done, seat), origin))
    store(streams.crossed, 0, origin)
    for stream in range(WIDTH):
        streams.elapsed[stream] += streams.crossed[0, stream]
