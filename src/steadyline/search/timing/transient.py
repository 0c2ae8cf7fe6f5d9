"""The start of production on an empty line, under the ordered rule."""

from typing import Any

from numpy.typing import NDArray

from steadyline.native.kernel import Ints, inline, kernel


@inline
def launch(work: NDArray[Any], places: Ints, model: int, piece: int, crossing: Ints) -> None:
    """Fill `crossing[piece, boundary]` from the rows before it. Piece i takes the place of piece i - k."""
    stages = len(places)
    time = 0
    for stage in range(stages):
        if piece >= places[stage]:
            time = max(time, crossing[piece - places[stage], stage + 1])
        crossing[piece, stage] = time
        time += work[stage, model]
    crossing[piece, stages] = time


@inline
def run_from_empty(work: NDArray[Any], places: Ints, sequence: Ints, crossing: Ints) -> int:
    """The makespan of as many replications of the sequence as `crossing` has rows for."""
    makespan, position = 0, 0
    for piece in range(len(crossing)):
        launch(work, places, sequence[position], piece, crossing)
        makespan = max(makespan, crossing[piece, len(places)])
        position = position + 1 if position + 1 < len(sequence) else 0
    return makespan


@kernel
def makespan(work: Ints, places: Ints, sequence: Ints, crossing: Ints) -> int:
    return run_from_empty(work, places, sequence, crossing)
