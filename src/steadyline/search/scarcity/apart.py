"""A station has room for one task of each group that must be apart."""

from collections.abc import Iterator
from decimal import Decimal

from steadyline.line import Line
from steadyline.search.scarcity.resource import Resource, Taker


def resources(line: Line) -> Iterator[Resource]:
    room = [1] * len(line.stations)
    for group in line.apart:
        yield Resource("apart", room, [Taker(Decimal(1), [task]) for task in group])
