"""What a plugin is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from steadyline.line import InputError
from steadyline.line.flows import CYCLE_TIME, STATIONS


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A balance and a sequence for the `ordered` problem. Steadyline times, schedules and verifies it.

    `assignment` maps task ids to station names. `bound` is on the run's objective, and `lower_bound` on the cycle time,
    in the line's unit and per part set. Without a plan it says that none was found, or with `optimal` that none exists.
    """

    assignment: Mapping[str, str] = field(default_factory=dict)
    sequence: Sequence[str] = ()
    lower_bound: float | None = None
    optimal: bool = False
    bound: float | None = None
    nodes: int | None = None


@dataclass(frozen=True, kw_only=True)
class Run:
    """`stopped` turns true at the time limit or on an interrupt. `report` takes each better answer on the way."""

    seed: int
    threads: int
    options: Mapping[str, Any]
    seconds_left: Callable[[], float]
    stopped: Callable[[], bool]
    report: Callable[[Answer], None]
    objective: str = CYCLE_TIME


class PluginFault(InputError, RuntimeError):
    """The plugin did not do what a plugin must."""


def objective_of(options: Mapping[str, Any]) -> str:
    """What a plugin seeks by itself. Any other value of that option is the plugin's own business."""
    return STATIONS if options.get("objective") == STATIONS else CYCLE_TIME
