"""Sets of small numbers as rows of 64-bit words."""

import numpy as np
from numpy.typing import NDArray

from steadyline.native.kernel import Flags, inline

Bits = NDArray[np.uint64]

# A de Bruijn sequence: times a power of two, its top six bits differ for each of the 64 powers.
_SEQUENCE = 0x03F79D71B4CB0A89
_POSITION = np.argsort([(_SEQUENCE << power) % 2**64 >> 58 for power in range(64)])


def words_for(numbers: int) -> int:
    return numbers // 64 + 1


def bits_of(flags: Flags) -> Bits:
    """The last axis as a set."""
    padded = np.zeros((*flags.shape[:-1], 64 * words_for(flags.shape[-1])), bool)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<u8").astype(np.uint64)


def flags_of(bits: Bits, numbers: int) -> Flags:
    return np.unpackbits(bits.astype("<u8").view(np.uint8), count=numbers, bitorder="little").astype(bool)


@inline
def bit(number: int) -> np.uint64:
    """The number within its word, which is `number >> 6`."""
    return np.uint64(1) << np.uint64(number & 63)


@inline
def lowest(word: int, bits: np.uint64) -> int:
    """The least number in that word of a set."""
    power = bits & (~bits + np.uint64(1))
    return 64 * word + _POSITION[(power * np.uint64(_SEQUENCE)) >> np.uint64(58)]


@inline
def without_lowest(bits: np.uint64) -> np.uint64:
    return bits & (bits - np.uint64(1))
