"""A seeded generator (xorshift64*) whose state is an array, so that each search owns its stream."""

import numpy as np
from numpy.typing import NDArray

from steadyline.native.kernel import inline

Stream = NDArray[np.uint64]


def stream(*seeds: int) -> Stream:
    entropy = [seed % 2**64 for seed in seeds]
    # Padded to two cache lines, so that the streams of two threads never share one.
    return np.random.SeedSequence(entropy).generate_state(16, np.uint64) | np.uint64(1)


@inline
def _bits32(state: Stream) -> np.uint64:
    value = state[0]
    value ^= value >> np.uint64(12)
    value ^= value << np.uint64(25)
    value ^= value >> np.uint64(27)
    state[0] = value
    return (value * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32)


@inline
def below(state: Stream, count: int) -> int:
    return np.int64((_bits32(state) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@inline
def uniform(state: Stream) -> float:
    """Strictly between 0 and 1."""
    return (float(_bits32(state)) + 0.5) / 2.0**32
