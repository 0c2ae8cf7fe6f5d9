"""A solution: a balance, a sequence and one part set of their endless schedule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True, kw_only=True)
class Row:
    """One piece's way down the line. The same piece of the next part set does all of it one cycle time later.

    `enter`, `leave` and `place` have an entry per station; places count from 1.
    `rank` has an entry per boundary: the line's entry, then each station's exit followed by the exit of each of its
    buffer stages. It counts crossings of that boundary in time order, so the same piece of the next part set has
    rank + N. At the entry it is the row's index, from 0; further on it may be negative, or N and above.
    """

    model: str
    enter: tuple[float, ...]
    leave: tuple[float, ...]
    place: tuple[int, ...] | None = None
    rank: tuple[int, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class StationSize:
    """A station's places, and the waiting places after each of them."""

    name: str
    parallel: int
    buffer: int = 0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The best value and bound of the formulation's own objective, at a moment when either changed."""

    seconds: float
    incumbent: float | None
    bound: float | None


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The fields are the keys of the solution file.

    `k` is the number of places of each station that states none. A piece that uses place p of station s in one
    cycle uses place `rotation[s][p - 1]` in the next. `mix` is the part set that was solved, where it only
    approximates the demand. `statistics` holds what the solver counted, such as `nodes` and `root_bound`.

    Under `first_come` the plan is `assignment` and `launch_order`, and `schedule` only shows the first launches on an
    empty line. A cycle time that is estimated has its 95% `cycle_time_interval`, and no `cycle_time_exact`.
    `first_come_cycle_time` is what any plan takes when nobody steers the pieces. `cv`, `random_order` and `level` are
    None unless the solve replaced the line's own. `part_sets` is the most that the launch order could span.

    `stations` replace the line's, where staffing chose their places or buffers.
    """

    instance: str
    formulation: str
    k: int
    status: Status
    cycle_time: float | None = None
    cycle_time_exact: str | None = None
    lower_bound: float | None = None
    seconds: float = 0.0
    seconds_to_best: float | None = None
    assignment: Mapping[str, str] = field(default_factory=dict)
    sequence: tuple[str, ...] = ()
    schedule: tuple[Row, ...] = ()
    rotation: tuple[tuple[int, ...], ...] | None = None
    mix: Mapping[str, int] | None = None
    replications: int | None = None
    makespan: float | None = None
    worst_case: float | None = None
    average: float | None = None
    interrupted: bool = False
    message: str | None = None
    statistics: Mapping[str, float] = field(default_factory=dict)
    launch_order: tuple[str, ...] | None = None
    cycle_time_interval: tuple[float, float] | None = None
    first_come_cycle_time: float | None = None
    first_come_interval: tuple[float, float] | None = None
    cv: float | None = None
    random_order: bool | None = None
    part_sets: int | None = None
    level: float | None = None
    stations: tuple[StationSize, ...] | None = None

    @property
    def gap(self) -> float | None:
        """The share of the cycle time that the lower bound leaves unproven."""
        if self.cycle_time is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.cycle_time if self.cycle_time else 0.0
