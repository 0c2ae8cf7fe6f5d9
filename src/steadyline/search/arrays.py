"""Lists and exact amounts as the integer arrays that kernels take."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, pairwise
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Ints

NONE = -1


class Lists(NamedTuple):
    """Lists of numbers laid end to end: list i is `items[start[i]:start[i + 1]]`."""

    start: Ints
    items: Ints


def array_of(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def lists_from(rows: Sequence[Sequence[int]]) -> Lists:
    return Lists(array_of([0, *map(len, rows)]).cumsum(), array_of(chain.from_iterable(rows)))


def rows_of(lists: Lists) -> list[list[int]]:
    items, start = lists.items.tolist(), lists.start.tolist()
    return [items[begin:end] for begin, end in pairwise(start)]


def owners(lists: Lists) -> Ints:
    """[item]: the list that it is in."""
    return np.repeat(np.arange(len(lists.start) - 1), np.diff(lists.start))


def in_units(values: Iterable[Decimal]) -> tuple[Fraction, dict[Decimal, int]]:
    """The largest unit that divides all the values, and each value in that unit."""
    ratios = {value: value.as_integer_ratio() for value in set(values)}
    denominator = lcm(*(ratio[1] for ratio in ratios.values()))
    whole = {value: top * (denominator // bottom) for value, (top, bottom) in ratios.items()}
    divisor = gcd(*whole.values()) or 1
    return Fraction(divisor, denominator), {value: number // divisor for value, number in whole.items()}
