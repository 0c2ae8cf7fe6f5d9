"""A line with a plan, and what it does when nobody steers the pieces."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from steadyline.formulations.evaluate import solution_for
from steadyline.line import InputError, Line, Plan, Solution, Task
from steadyline.line.errors import unknown
from steadyline.line.first_come import is_random
from steadyline.line.fit import as_todays, with_mix
from steadyline.line.mix import closest_mix
from steadyline.line.options import check_rates_are_known
from steadyline.line.precedence import workable_order
from steadyline.line.validate import check_has_work, check_part_set, validate
from steadyline.schedule.first_come.floor import Floor, check_size
from steadyline.schedule.simulation import Simulation
from steadyline.search.arrays import array_of
from steadyline.search.launching.orders import even_order
from steadyline.verifier import Violation
from steadyline.verifier.balance import check_balance
from steadyline.verifier.launches import check_level_and_spacing

# The simulator's steps for an answer while the user waits: at least, and for each task, and at most.
_FEWEST_STEPS, _STEPS_PER_TASK, _MOST_STEPS = 750_000, 15_000, 5_000_000
# With fixed times a run ends where it repeats. So many steps show every repeat that the search sees.
_STEPS_TO_REPEAT = 2_000_000


@dataclass(frozen=True)
class Origin:
    """What a board's line and plan were made from, so that edits do not wear it down one after another.

    `line` is as its file states it, and `demand` as it was typed. `order` is the last launch order that somebody chose.
    """

    line: Line
    demand: Mapping[str, Decimal]
    order: Sequence[str] | None

    @classmethod
    def of(cls, line: Line) -> Self:
        return cls(line, {model: Decimal(pieces) for model, pieces in line.models.items()}, line.launch_order)


class Board:
    """`facts` is the file's line with the user's demand, settings and pins. The plan may break rules.

    `line` is the two as one, with the plan as today's.
    """

    def __init__(self, facts: Line, plan: Plan, origin: Origin | None = None) -> None:
        self.facts, self.plan, self.origin = facts, plan, origin or Origin.of(facts)
        self.line = as_todays(facts, plan)
        self._reported: Simulation | None = None
        self.assignment, self.order, line = plan.assignment, plan.launch_order, self.line
        validate(line)
        check_has_work(line)
        check_rates_are_known(line)
        # Two figures compare fairly only on one mix, and a launch order has its own.
        made = Counter(self.order) if self.order else closest_mix(line.models)
        self.running = with_mix(line, made, "the launch order")
        check_part_set(self.running, made)
        check_size(line)

    @cached_property
    def floor(self) -> Floor:
        return Floor(self.running, self.assignment, self.order)

    @property
    def run(self) -> Simulation:
        return self._reported or self._short_run

    @property
    def is_rough(self) -> bool:
        """Whether `refine` would change its figures."""
        return self._reported is None and self._short_run.cycle_time_exact is None

    def refine(self) -> None:
        """From now on its figures are those of `evaluate`, and of its downloads."""
        if self.is_rough:
            self._reported = self.floor.reported()

    @cached_property
    def _short_run(self) -> Simulation:
        fewest = _FEWEST_STEPS if is_random(self.line) else _STEPS_TO_REPEAT
        return self.floor.measure(steps=min(max(_STEPS_PER_TASK * len(self.line.tasks), fewest), _MOST_STEPS))

    @cached_property
    def violations(self) -> list[Violation]:
        line = self.line
        found = [
            *check_balance(line, self.assignment),
            *(check_level_and_spacing(line, self.order) if self.order else ()),
        ]
        if line.sequence not in (None, self.order):
            found.append(Violation("sequence", f"the line fixes the launch order {' '.join(line.sequence or ())}"))
        return found

    def task(self, name: str) -> Task:
        if name not in self.assignment:
            raise InputError(unknown("task", name, self.assignment))
        return next(task for task in self.line.tasks if task.id == name)

    def obstacles(self, name: str) -> list[list[Violation]]:
        """For each station: the rules that the task would break there. Only the tasks that bear on it are checked."""
        line, task = self.line, self.task(name)
        groups = {key: tuple(group for group in getattr(line, key) if name in group) for key in ("together", "apart")}
        related = {name, *task.after, *(other for own in groups.values() for group in own for other in group)}
        near: list[Task] = []
        others: dict[str, list[Task]] = {station.name: [] for station in line.stations}
        for other in line.tasks:
            after = task.after if other is task else (name,) * (name in other.after)
            kept = near if after or other.id in related else others[other.current or ""]
            kept.append(replace(other, after=after, pinned=False))
        found = []
        for station, here in others.items():
            few = replace(
                line, tasks=(*near, *here), max_moves=None, together=groups["together"], apart=groups["apart"]
            )
            at = {other.id: station if other.id == name else other.current or "" for other in few.tasks}
            found.append([violation for violation in check_balance(few, at) if name in violation.tasks])
        return found

    def with_plan(self, **decisions: Any) -> "Board":
        return Board(self.facts, replace(self.plan, **decisions), self.origin)

    def with_chosen(self, plan: Plan) -> "Board":
        """With a plan whose launch order is worth keeping."""
        return Board(self.facts, plan, replace(self.origin, order=plan.launch_order))

    def with_facts(self, **facts: Any) -> "Board":
        return Board(replace(self.facts, **facts), self.plan, self.origin)

    def solution(self) -> Solution:
        """It fits the line as it is saved, and also says how that differs from the stated one."""
        line, stated, part_set = self.line, self.origin.line, self.running.part_set
        return replace(
            solution_for(line, self.plan),
            mix=None if part_set == line.part_set == stated.part_set else part_set,
            cv=None if line.cv == stated.cv else float(line.cv or 0),
            message=" ".join(f"It breaks a rule ({violation})." for violation in self.violations[:10]) or None,
        )


def even_launches(line: Line, part_sets: int = 1) -> tuple[str, ...] | None:
    mix = closest_mix(line.models)
    names, order = list(mix), even_order(array_of(mix.values())).tolist()
    return None if line.random_order or line.orders else tuple(names[model] for model in order) * part_sets


def whole_plan(line: Line, assignment: Mapping[str, str], order: Sequence[str] | None) -> Plan:
    """A task without a station of the line joins its last predecessor. The order must make every model."""
    position = {station.name: s for s, station in enumerate(line.stations)}
    at: dict[str, int] = {}
    for task in workable_order(line.tasks):
        at[task.id] = position.get(assignment.get(task.id, ""), max(map(at.__getitem__, task.after), default=0))
    return replace(
        Plan.of_today(line),
        assignment={task.id: line.stations[at[task.id]].name for task in line.tasks},
        launch_order=order if order and set(order) == set(line.models) and not line.orders else even_launches(line),
    )
