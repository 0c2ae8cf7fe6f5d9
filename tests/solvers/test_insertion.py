"""The search by insertion, against a plain recursion."""

from decimal import Decimal
from itertools import permutations

import numpy as np
import pytest

import steadyline
from steadyline.native.kernel import kernel
from steadyline.native.random import stream
from steadyline.search.annealing import restarts
from steadyline.search.insertion.chain import chain_for, reinsert
from steadyline.search.insertion.scan import LONGEST_BLOCK, PRESENT, START, TARGET, VALUE, find_positions, scan_for


@kernel
def scan_once(scan, sequence, size):
    find_positions(scan, sequence, size)


def last_departure(work, sequence, left=None):
    """A piece leaves a stage when it is done and the piece before it has left the next. `left` is updated."""
    left = [0] * (len(work) + 1) if left is None else left
    for model in sequence:
        time = left[0]
        for stage, times in enumerate(work.tolist()):
            left[stage] = time = max(time + times[model], left[stage + 1])
    return left[-2]


def cycle_time(work, sequence):
    """The longest path from a stage's exit round to itself."""

    def lap_from(stage):
        left = [0 if other == stage else -(10**9) for other in range(len(work) + 1)]
        last_departure(work, sequence, left)
        return left[stage]

    return max(map(lap_from, range(len(work))))


def random_shop(seed, pieces):
    random = np.random.default_rng(seed)
    work = random.integers(0, 30, (random.integers(1, 7), random.integers(2, pieces + 1)), np.int32)
    return random, work, random.integers(0, work.shape[1], pieces)


@pytest.mark.parametrize("seed", range(30))
def test_a_scan_finds_each_blocks_best_other_position(seed):
    random, work, sequence = random_shop(seed, pieces=2 + seed)
    size, scan = int(random.integers(1, min(LONGEST_BLOCK, len(sequence) - 1) + 1)), scan_for(work, len(sequence))
    scan.blocks[START] = random.integers(0, len(sequence) - size + 1, scan.blocks.shape[1])
    scan_once(scan, sequence, size)
    for start, target, value, present in scan.blocks[[START, TARGET, VALUE, PRESENT]].T:
        block, rest = sequence[start : start + size], np.delete(sequence, range(start, start + size))
        values = {at: last_departure(work, np.insert(rest, at, block)) for at in range(len(rest) + 1)}
        assert present == values.pop(start)
        assert value == values[target] == min(values.values())


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("value_of", [last_departure, cycle_time])
def test_a_chain_reaches_the_optimum_and_knows_its_value(seed, value_of):
    _, work, sequence = random_shop(seed, pieces=6)
    chain = chain_for(work, sequence, value_of is cycle_time, stream(seed))
    reinsert(chain, 5.0, 10**6)
    assert sorted(chain.best_sequence) == sorted(sequence)
    assert chain.state["value"] == value_of(work, chain.sequence)
    optimum = min(value_of(work, order) for order in set(permutations(sequence)))
    assert chain.state["best"] == value_of(work, chain.best_sequence) == optimum


def long_line(unit=1):
    times = np.random.default_rng(0).integers(1, 100, (61, 8)).tolist()
    return steadyline.Line(
        name="long",
        models={f"m{model}": 1 for model in range(len(times))},
        stations=tuple(steadyline.Station(name=str(station)) for station in range(8)),
        station_times={f"m{model}": tuple(Decimal(time * unit + 1) for time in row) for model, row in enumerate(times)},
    )


@pytest.mark.parametrize(
    ("formulation", "k", "unit"), [("makespan", 1, 1), ("ordered", 1, 1), ("ordered", 2, 1), ("ordered", 1, 10**6)]
)
def test_a_long_sequence_beats_that_of_the_walk_alone(formulation, k, unit, monkeypatch):
    def value():
        solution = steadyline.solve(
            long_line(unit), k, formulation, None, work_limit=0.2, replications=1, max_pieces=100
        )
        return solution.makespan or solution.cycle_time

    by_insertion = value()
    monkeypatch.setattr(restarts, "suits", lambda goal: False)
    assert by_insertion < value()


def test_two_threads_repeat_their_answer():
    first, second = (
        steadyline.solve(long_line(), time_limit=None, work_limit=0.05, threads=2, max_pieces=100) for _ in range(2)
    )
    assert first.sequence == second.sequence
