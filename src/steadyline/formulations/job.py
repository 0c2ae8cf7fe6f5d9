"""One solve, as a formulation sees it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Protocol

from steadyline.formulations.formulation import Formulation
from steadyline.line import Progress
from steadyline.search.budget import Budget
from steadyline.search.goal import Goal, Objective
from steadyline.search.problem import Problem
from steadyline.search.record import Record


class Followed(Protocol):
    """What a solve shows the progress of: a `Record`, or what stands for one in another search."""

    listeners: list[Callable[[], None]]

    @property
    def plan(self) -> object: ...
    @property
    def value(self) -> Fraction: ...
    @property
    def bound(self) -> Fraction: ...
    @property
    def is_proven(self) -> bool: ...


@dataclass
class Job:
    formulation: Formulation
    problem: Problem
    budget: Budget
    replications: int = 1
    target: Fraction | None = None  # a cycle time, in ticks
    options: Mapping[str, Any] = field(default_factory=dict)
    on_progress: Callable[[Progress], None] | None = None
    log: Path | None = None
    statistics: dict[str, float] = field(default_factory=dict)
    seconds_to_best: float | None = None
    followed: Followed | None = None

    def record_for(self, objective: Objective) -> Record:
        """The record of the formulation's own objective: the one whose progress the user sees."""
        is_cycle_time = objective not in (Objective.LOAD, Objective.MAKESPAN)
        goal = Goal(self.problem, objective, self.replications if objective is Objective.MAKESPAN else 1)
        record = Record(goal, self.target if is_cycle_time else None)
        self.follow(record)
        return record

    def follow(self, record: Followed) -> None:
        self.followed = record
        self.time_improvements(record)
        record.listeners.append(lambda: self._show(record))

    def time_improvements(self, record: Followed) -> None:
        plan = record.plan

        def note() -> None:
            nonlocal plan
            if record.plan is not plan:
                plan, self.seconds_to_best = record.plan, self.budget.seconds

        record.listeners.append(note)

    def note_objective(self, record: Record) -> None:
        """A baseline's own objective and bound, from which the solution takes its `value` and `bound`."""
        values = {"objective": record.value, "objective_bound": record.bound}
        self.statistics.update({name: self.in_line_units(ticks) for name, ticks in values.items()})

    def in_line_units(self, ticks: Fraction) -> float:
        return float(ticks * self.problem.tick)

    def _show(self, record: Followed) -> None:
        if self.on_progress and (record.plan or not record.is_proven):
            incumbent = self.in_line_units(record.value) if record.plan else None
            bound = self.in_line_units(record.bound) if record.bound or not self.formulation.is_plugin else None
            self.on_progress(Progress(seconds=self.budget.seconds, incumbent=incumbent, bound=bound))
