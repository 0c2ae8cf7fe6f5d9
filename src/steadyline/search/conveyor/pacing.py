"""A conveyor in whole numbers, and the exact overload of a launch order with fixed times."""

from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

from numpy.typing import NDArray

from steadyline.line import InputError
from steadyline.line.conveyor import lengths_of
from steadyline.native.kernel import Ints, kernel, routine
from steadyline.search.arrays import array_of
from steadyline.search.problem import Problem

_MOST_STEPS = 2**61


class Pacing(NamedTuple):
    """Times count steps. A tick is `steps_per_tick` of them, so that the takt and the lengths are whole too."""

    steps_per_tick: int
    takt: int
    places: Ints  # [station]
    length: Ints


def pacing_of(problem: Problem) -> Pacing:
    line = problem.line
    ticks = [time / problem.tick for time in (Fraction(line.takt or 0), *lengths_of(line))]
    steps = lcm(*(time.denominator for time in ticks))
    takt, *lengths = (int(time * steps) for time in ticks)
    per_part_set = problem.total_work * steps + problem.pieces * (sum(lengths) + takt * sum(line.places))
    if per_part_set * (line.part_sets or 1) > _MOST_STEPS:
        cause = "the takt, the drift and the times have too many digits between them: round the takt or the drift"
        raise InputError(cause, kind="limit")
    return Pacing(steps, takt, problem.places, array_of(lengths))


@routine
def station_overload(work: NDArray[Any], order: Ints, k: int, takt: Any, length: Any) -> Any:
    """Of one launch order in the long run. `work` is by model.

    A place meets every k-th piece, so the order falls into rounds. A round that has more work than time ends up as
    late as it can be, and any other as early. One lap from there reaches that state, and the next one is measured.
    """
    pieces, pace = len(order), k * takt
    rounds, total = gcd(k, pieces), 0 * takt
    step, latest = k % pieces, max(length - pace, 0 * takt)
    for first in range(rounds):
        excess = 0 * takt
        for position in range(first, pieces, rounds):
            excess += work[order[position]] - pace
        late, position = latest if excess > 0 else 0 * takt, first
        for lap in range(2):
            for _ in range(pieces // rounds):
                end = late + work[order[position]]
                total += lap * max(end - length, 0)
                late = max(min(end, length) - pace, 0)
                position += step - pieces * (position + step >= pieces)
    return total


@routine
def line_overload(pacing: Pacing, work: Ints, order: Ints) -> int:
    """`work` is [station, model], in steps."""
    total = 0
    for station in range(len(work)):
        total += station_overload(work[station], order, pacing.places[station], pacing.takt, pacing.length[station])
    return total


@kernel
def exact_overload(pacing: Pacing, work: Ints, order: Ints) -> int:
    return line_overload(pacing, work, order)
