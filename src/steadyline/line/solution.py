"""A solution: a plan, its figures, and how it was found."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from steadyline.line import flows
from steadyline.line.errors import Remedy
from steadyline.line.flows import Flow
from steadyline.line.plan import Plan, StationSize

# The form of `cycle_time_exact`.
EXACT = re.compile(r"[0-9]{1,40}(\.[0-9]{1,40}|/[1-9][0-9]{0,40})?")

# A plugin's proof is only claimed, since nobody can check it.
PROVEN, CLAIMED = "proven", "claimed"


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
class Progress:
    """The best value and bound of the formulation's own objective, at a moment when either changed."""

    seconds: float
    incumbent: float | None
    bound: float | None


@dataclass(frozen=True, kw_only=True)
class Scope:
    """What narrowed the plans that were searched, and so narrows any bound or proof."""

    max_moves: int | None = None
    pinned: tuple[str, ...] = ()
    sequence: tuple[str, ...] | None = None
    level: float | None = None
    spacing: bool = False
    takt: str | None = None
    per_shift: int | None = None
    places: int | None = None
    max_parallel: int | None = None
    buffers: int | None = None
    without: tuple[str, ...] = ()
    pinned_people: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Figures:
    """What a plan does on its line. `value` is that of the `objective`.

    A cycle time is per part set, and `mix` is that part set where it is not the demand's. An estimate has its 95%
    `cycle_time_interval`, and no `cycle_time_exact`. `first_come_cycle_time` is what the plan takes when nobody steers.
    A piece of the `schedule` that uses place p of station s in one cycle uses place `rotation[s][p - 1]` in the next.
    Under `first_come` the schedule only shows the first launches on an empty line, and a flow may have none.
    On a conveyor the `overload` is per piece, and is exact or has an interval, as a cycle time is or has.
    `pieces_per_shift` is what the cycle time makes in the line's shift.
    """

    objective: str = ""
    value: float | None = None
    cycle_time: float | None = None
    cycle_time_exact: str | None = None
    cycle_time_interval: tuple[float, float] | None = None
    first_come_cycle_time: float | None = None
    first_come_interval: tuple[float, float] | None = None
    pieces_per_shift: float | None = None
    overload: float | None = None
    overload_exact: str | None = None
    overload_interval: tuple[float, float] | None = None
    overload_by_station: Mapping[str, float] | None = None
    mix: Mapping[str, int] | None = None
    rotation: tuple[tuple[int, ...], ...] | None = None
    schedule: tuple[Row, ...] = ()


@dataclass(frozen=True, kw_only=True)
class DayFigures:
    """What a day's orders take in one order. A conveyor has a total `overload`, and any other line a `makespan`."""

    breaches: int = 0
    overload: float | None = None
    makespan: float | None = None


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """No station that keeps the `takt` can hold tasks whose `weights` add up to more than the `capacity`.

    If it is `per_place`, a station has that capacity for each of its places. `capacities` has lower ones by person.
    The solution's whole bound rests on it, unless it `proves` only so much, and a search has raised the bound further.
    """

    takt: str
    capacity: int
    weights: Mapping[str, int]
    per_place: bool | None = None
    capacities: Mapping[str, int] | None = None
    proves: float | None = None


class _ImpliedName(str):
    """A value that other fields imply. Unlike a stated one, it follows them through `dataclasses.replace`."""


class _ImpliedNumber(float):
    """As `_ImpliedName`."""


@dataclass(frozen=True, kw_only=True)
class Solution(Figures):
    """The fields are the keys of the solution file. `flow`, `objective`, `value` and `bound` may be left to the others.

    `layout` has the stations that it was solved on. `k` is the number of places of each that states none, and
    `stations` replace the line's, where the plan has its own. The settings of `Running` are None unless the
    solve replaced the line's own. `part_sets` is the most that the launch order could span. `reading` has the options
    with which the line was read, and `statistics` what the solver counted, such as `nodes` and `root_bound`.
    `proof` always follows the others: it says who stands behind an optimal `value`, or behind there being no plan.
    `overload_by_option` is what would go if the tasks for an option, or for "not" it, took no time.
    `people` has each station's, and `sole_skills` has by person the tasks that nobody else who is present can do.

    For a day's orders, `order` has an id for each piece, and `overload` is the day's total. The first `frozen` rows of
    the list stayed first. `as_given` is for the list as it came, and `expected` for this order with the line's cv.
    """

    instance: str
    formulation: str
    flow: str = ""
    status: Status
    proof: str | None = None
    bound: float | None = None
    lower_bound: float | None = None
    certificate: Certificate | None = None
    scope: Scope = field(default_factory=Scope)
    k: int
    layout: tuple[StationSize, ...] | None = None
    stations: tuple[StationSize, ...] | None = None
    assignment: Mapping[str, str] = field(default_factory=dict)
    people: Mapping[str, tuple[str, ...]] | None = None
    sole_skills: Mapping[str, tuple[str, ...]] | None = None
    sequence: tuple[str, ...] = ()
    launch_order: tuple[str, ...] | None = None
    replications: int | None = None
    makespan: float | None = None
    worst_case: float | None = None
    average: float | None = None
    cv: float | None = None
    random_order: bool | None = None
    part_sets: int | None = None
    level: float | None = None
    overload_by_option: Mapping[str, float] | None = None
    drift: float | None = None
    max_overload: float | None = None
    order: tuple[str, ...] | None = None
    frozen: int | None = None
    breaches: int | None = None
    as_given: DayFigures | None = None
    expected: DayFigures | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    seconds: float = 0.0
    seconds_to_best: float | None = None
    interrupted: bool = False
    message: str | None = None
    remedies: tuple[Remedy, ...] = ()
    statistics: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        flow, objective = flows.OF_FORMULATION.get(str(self.formulation)) or (
            self.flow or flows.OF_A_PLUGIN[0],
            self.objective or flows.OF_A_PLUGIN[1],
        )
        counted = (name for name in flows.COUNTS if f"{name}_at_least" in (self.statistics or ()))
        self._imply("flow", flow)
        self._imply("objective", next(counted, objective))
        for name, figure in zip(("value", "bound"), self.restated or (), strict=False):
            self._imply(name, figure)
        is_shown = status_of_answer(self) in (Status.OPTIMAL, Status.INFEASIBLE)
        object.__setattr__(self, "proof", word_for_proof(self) if is_shown else None)

    def _imply(self, name: str, implied: Any) -> None:
        stated = getattr(self, name)
        if stated in (None, "", implied) or isinstance(stated, _ImpliedName | _ImpliedNumber):
            kind = _ImpliedName if isinstance(implied, str) else _ImpliedNumber
            object.__setattr__(self, name, kind(implied) if isinstance(implied, str | int | float) else None)

    @property
    def restated(self) -> tuple[float | None, float | None] | None:
        """The value and the bound, where other fields have them too."""
        counts = self.statistics or {}
        if self.objective in flows.COUNTS:
            return counts.get(self.objective), counts.get(f"{self.objective}_at_least")
        return {
            flows.CYCLE_TIME: (self.cycle_time, self.lower_bound),
            flows.MAKESPAN: (self.makespan, counts.get("objective_bound")),
            flows.OVERLOAD: (self.overload, counts.get("objective_bound")),
            flows.TOTAL_OVERLOAD: (self.overload, counts.get("objective_bound")),
            flows.BREACHES: (self.breaches, counts.get("objective_bound")),
            flows.LARGEST_LOAD: (counts.get("objective"), counts.get("objective_bound")),
        }.get(str(self.objective))

    @property
    def has_plan(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @property
    def plan(self) -> Plan | None:
        if not self.has_plan:
            return None
        flow, rows = flow_of(self), self.schedule
        stations = self.stations or self.layout
        return Plan(
            flow=flow.name,
            stations=stations or (len(rows[0].enter) if rows else None),
            k=None if stations else self.k,
            assignment=self.assignment,
            sequence=() if flow.has_launch_order else self.sequence,
            lanes=tuple(row.place[0] for row in rows if row.place) or None if flow.has_lanes else None,
            ranks=tuple(row.rank or () for row in rows) if flow.has_ranks and not flow.has_lanes else None,
            launch_order=self.launch_order,
            people=self.people,
        )

    @property
    def gap(self) -> float | None:
        """The share of the cycle time, or of a conveyor's overload, that the lower bound leaves unproven."""
        if flow_of(self).is_paced and self.overload is not None:
            return 1 - self.statistics.get("objective_bound", 0) / self.overload if self.overload else 0.0
        if self.cycle_time is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.cycle_time if self.cycle_time else 0.0


def flow_of(decided: Plan | Solution) -> Flow:
    return flows.flow_named(str(decided.flow))


def searched_for(solution: Solution) -> str:
    """The objective that its status speaks of."""
    if solution.objective in flows.COUNTS:
        return flows.OF_FORMULATION.get(solution.formulation, flows.OF_A_PLUGIN)[1]
    return solution.objective


def status_of_answer(solution: Solution) -> Status:
    """The status of its `value`. For a count, the solution's own speaks of the cycle time on those stations."""
    if solution.objective not in flows.COUNTS or not solution.has_plan:
        return solution.status
    return Status.OPTIMAL if solution.value is not None and solution.value == solution.bound else Status.FEASIBLE


def word_for_proof(solution: Solution) -> str:
    is_plugins = str(solution.formulation) not in flows.OF_FORMULATION and solution.flow == flows.OF_A_PLUGIN[0]
    return CLAIMED if is_plugins else PROVEN
