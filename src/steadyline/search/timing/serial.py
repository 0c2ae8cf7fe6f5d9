"""The cycle time of a serial line, fast enough to anneal on.

One part set maps the stages' departure times to their next ones by a max-plus matrix. Diagonal entry s is the
longest path that starts and ends at the exit of stage s, and the cycle time is the largest entry.
"""

import numpy as np

from steadyline.native.kernel import Floats, Ints, SmallInts, inline
from steadyline.native.vector import WIDTH, all_of, larger, load, plus, store, vectors

NEVER = -(2**30)
# Paths that stray further than this from their stage are left out, which keeps the work linear in the stages.
# Only a line with more stages and more pieces than this has such paths; its result is then an estimate from below.
REACH = 32


def departure_rows(stages: int) -> SmallInts:
    """Scratch rows for `diagonal`, followed by the rows of the max-plus identity."""
    rows = vectors(stages + WIDTH + 2, np.int32, NEVER)
    np.fill_diagonal(rows[-WIDTH:], 0)
    return rows


@inline
def diagonal(work: SmallInts, sequence: Ints, begin: int, end: int, rows: SmallInts, entries: Floats) -> None:
    """Fill `entries[stage]` for the lane `sequence[begin:end]`, for WIDTH stages at a time."""
    stages, models = work.shape
    reach = min(REACH, end - begin)
    never = load(rows, stages + 1)
    for block in range(0, stages, WIDTH):
        low, high = max(0, block - reach), min(stages, block + WIDTH + reach)
        for stage in range(low, high + 1):
            own = block <= stage < min(high, block + WIDTH)
            store(rows, stage, load(rows, stages + 2 + stage - block) if own else never)
        for position in range(begin, end):
            cell = np.uint64(low * models + sequence[position])
            departure = load(rows, low)
            for stage in range(low, high):
                departure = larger(plus(departure, all_of(work.flat[cell])), load(rows, stage + 1))
                store(rows, stage, departure)
                cell += np.uint64(models)
        for stage in range(block, min(stages, block + WIDTH)):
            entries[stage] = rows[stage, stage - block]
