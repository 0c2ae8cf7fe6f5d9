"""What a formulation from another package is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A balance and a sequence for the `ordered` problem. Steadyline times, schedules and verifies it.

    `assignment` maps task ids to station names. `lower_bound` is in the line's unit of time, per part set.
    Without a `sequence` it says that nothing was found, or with `optimal` that nothing exists.
    """

    assignment: Mapping[str, str] = field(default_factory=dict)
    sequence: Sequence[str] = ()
    lower_bound: float | None = None
    optimal: bool = False


@dataclass(frozen=True, kw_only=True)
class Run:
    """`stopped` turns true at the time limit or on an interrupt. `report` takes each better answer on the way."""

    seed: int
    threads: int
    options: Mapping[str, Any]
    seconds_left: Callable[[], float]
    stopped: Callable[[], bool]
    report: Callable[[Answer], None]
