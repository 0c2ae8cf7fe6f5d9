"""One solve, as a built-in formulation sees it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from steadyline.line import Progress
from steadyline.search.budget import Budget, Search
from steadyline.search.plan import Goal, Objective
from steadyline.search.problem import Problem
from steadyline.search.record import Record

if TYPE_CHECKING:
    from steadyline.search.first_come.standings import Standings


@dataclass
class Job:
    problem: Problem
    budget: Budget
    replications: int = 1
    target: Fraction | None = None  # a cycle time, in ticks
    options: Mapping[str, Any] = field(default_factory=dict)
    on_progress: Callable[[Progress], None] | None = None
    log: Path | None = None
    statistics: dict[str, float] = field(default_factory=dict)
    seconds_to_best: float | None = None

    def record_for(self, objective: Objective) -> Record:
        """The record of the formulation's own objective: the one whose progress the user sees."""
        is_cycle_time = objective not in (Objective.LOAD, Objective.MAKESPAN)
        goal = Goal(self.problem, objective, self.replications if objective is Objective.MAKESPAN else 1)
        record = Record(goal, self.target if is_cycle_time else None)
        self.follow(record)
        return record

    def follow(self, record: "Record | Standings") -> None:
        self.time_improvements(record)
        record.listeners.append(lambda: self._show(record))

    def time_improvements(self, record: "Record | Standings") -> None:
        plan = record.plan

        def note() -> None:
            nonlocal plan
            if record.plan is not plan:
                plan, self.seconds_to_best = record.plan, self.budget.seconds

        record.listeners.append(note)

    def pursue(self, record: Record, search: Search) -> None:
        self.budget.spend_on(search, until=lambda: record.is_settled)

    def note_objective(self, record: Record) -> None:
        """A baseline's own objective and bound, which have no field in the solution."""
        values = {"objective": record.value, "objective_bound": record.bound}
        self.statistics.update({name: self.in_line_units(ticks) for name, ticks in values.items()})

    def in_line_units(self, ticks: Fraction) -> float:
        return float(ticks * self.problem.tick)

    def _show(self, record: "Record | Standings") -> None:
        if self.on_progress and (record.plan or not record.is_proven):
            incumbent = self.in_line_units(record.value) if record.plan else None
            bound = self.in_line_units(record.bound)
            self.on_progress(Progress(seconds=self.budget.seconds, incumbent=incumbent, bound=bound))
