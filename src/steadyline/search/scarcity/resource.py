"""Something of which a station has only so much."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple


class Taker(NamedTuple):
    """It takes its amount once at every station that has any of these tasks."""

    amount: Decimal
    tasks: Sequence[str]


class Resource(NamedTuple):
    name: str
    room: Sequence[Decimal | int | None]  # at each station; None for no limit
    takers: Sequence[Taker]
