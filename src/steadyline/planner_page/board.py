"""A scenario, and what its line does when nobody steers the pieces."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from steadyline.formats.scenario import Scenario
from steadyline.formulations.evaluate import solution_for
from steadyline.line import InputError, Line, Plan, Solution, Task
from steadyline.line.conveyor import is_conveyor
from steadyline.line.errors import unknown
from steadyline.line.first_come import is_random
from steadyline.line.fit import as_todays, with_crews, with_mix
from steadyline.line.flows import CONVEYOR, FIRST_COME
from steadyline.line.mix import closest_mix
from steadyline.line.options import check_rates_are_known, options_vary
from steadyline.line.precedence import workable_order
from steadyline.line.validate import check_has_work, check_part_set, validate
from steadyline.line.workplaces import Workplace, workplaces
from steadyline.planner_page.crews import crewed, crews_of
from steadyline.planner_page.launch_orders import at_mix
from steadyline.schedule.conveyor import Belt
from steadyline.schedule.first_come.floor import Floor, check_size
from steadyline.schedule.simulation import Simulation
from steadyline.schedule.spread import WorkSpread, spread_of
from steadyline.search.arrays import array_of
from steadyline.search.launching.orders import even_order
from steadyline.verifier import Violation
from steadyline.verifier.balance import check_balance
from steadyline.verifier.launches import check_level_and_spacing
from steadyline.verifier.people import check_people

# The simulator's steps for an answer while the user waits: at least, and for each task, and at most.
_FEWEST_STEPS, _STEPS_PER_TASK, _MOST_STEPS = 750_000, 2_500, 5_000_000
# With fixed times a run ends where it repeats. So many steps show every repeat that the search sees.
_STEPS_TO_REPEAT = 2_000_000
# The seed of the runs behind a solution's figures.
_REPORTED = 2**63
_MOST_CLOSED = 2_000


class Board:
    """Its plan may break rules. Nothing is worked out until it is asked for, since most scenarios are not shown."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.name, self.stated = scenario, scenario.name, scenario.line
        self._reported: Simulation | None = None
        self.spread: WorkSpread | None = None

    @cached_property
    def line(self) -> Line:
        """With the scenario's demand, and its people at their places."""
        line = self.scenario.line_in_demand
        return with_crews(line, crews_of(line))

    @cached_property
    def is_paced(self) -> bool:
        """A line that is not all that a conveyor must be is run first come, first served."""
        line = self.stated
        return is_conveyor(line) and line.takt is not None and not any(each.buffer for each in line.stations)

    @cached_property
    def plan(self) -> Plan:
        plan = replace(Plan.of_today(self.line), flow=(CONVEYOR if self.is_paced else FIRST_COME).name)
        return replace(
            plan, people=self.line.crews or None, launch_order=None if self.line.orders else plan.launch_order
        )

    @property
    def assignment(self) -> Mapping[str, str]:
        return self.plan.assignment

    @property
    def order(self) -> Sequence[str] | None:
        return self.plan.launch_order

    @cached_property
    def running(self) -> Line:
        """Two figures compare fairly only on one mix, and a launch order has its own."""
        return with_mix(self.line, Counter(self.order or closest_mix(self.line.models)), "the launch order")

    def checked(self) -> Self:
        """Raises InputError unless it can be run."""
        validate(self.line)
        check_has_work(self.line)
        check_rates_are_known(self.line)
        check_part_set(self.running, self.running.models)
        check_size(self.line)
        return self

    @cached_property
    def workplaces(self) -> list[Workplace]:
        return workplaces(self.running, self.assignment)

    @cached_property
    def simulator(self) -> Floor | Belt:
        return (Belt if self.is_paced else Floor)(self.running, self.assignment, self.order)

    @property
    def run(self) -> Simulation:
        return self._reported or self._short_run

    @property
    def is_rough(self) -> bool:
        """Whether `refine` would change its figures."""
        exact = self._short_run.overload_exact if self.is_paced else self._short_run.cycle_time_exact
        return self._reported is None and exact is None

    def refine(self) -> None:
        """From now on its figures are those of `evaluate` and of its downloads, and options have their `spread`."""
        if self.is_rough:
            if options_vary(self.line):
                self.spread = spread_of(self.running, self.assignment, float(self.line.takt or 0))
            # A simulator keeps its seed, and the page may be asking this board's for a replay.
            self._reported = type(self.simulator)(self.running, self.assignment, self.order).measure(_REPORTED)

    @cached_property
    def _short_run(self) -> Simulation:
        line, fewest = self.running, _FEWEST_STEPS if is_random(self.line) else _STEPS_TO_REPEAT
        steps = min(max(_STEPS_PER_TASK * len(line.tasks), fewest), _MOST_STEPS)
        if isinstance(self.simulator, Floor):
            return self.simulator.measure(steps=steps)
        return self.simulator.measure(cycles=1 + steps // sum(line.part_set.values()) // (len(line.tasks) + line.seats))

    @cached_property
    def violations(self) -> list[Violation]:
        line = self.line
        found = [
            *check_balance(line, self.assignment),
            *check_people(line, self.assignment),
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
            broken = (*check_balance(few, at), *check_people(replace(few, tasks=(task,)), at))
            found.append([violation for violation in broken if name in violation.tasks])
        return found

    def with_line(self, line: Line, **own: Any) -> "Board":
        """`line` takes the place of the stated one, and `own` are other fields of the scenario.

        What that leaves open is settled: a task's station, who stands at a place, and the launch order of another mix.
        """
        names = {station.name for station in line.stations}
        if any(task.current not in names for task in line.tasks):
            at = whole_plan(line, Plan.of_today(line).assignment, None).assignment
            line = replace(line, tasks=tuple(replace(task, current=at[task.id]) for task in line.tasks))
        ever = dict.fromkeys([*self.scenario.closed, *(station.name for station in self.stated.stations)])
        closed = tuple(name for name in ever if name not in names)[-_MOST_CLOSED:]
        scenario = replace(self.scenario, line=replace(crewed(line), crews={}), closed=closed, **own)
        return Board(_with_launches_for(scenario, is_new_mix=scenario.demand != self.scenario.demand)).checked()

    def with_facts(self, **facts: Any) -> "Board":
        return self.with_line(replace(self.stated, **facts))

    def with_plan(self, plan: Plan, **own: Any) -> "Board":
        return self.with_line(as_todays(self.stated, plan), **own)

    def with_decisions(self, **decisions: Any) -> "Board":
        """People stay at their stations, as far as those have places for them."""
        return self.with_plan(replace(self.plan, people=None, **decisions))

    def with_chosen(self, plan: Plan) -> "Board":
        """With a plan whose launch order is worth keeping."""
        return self.with_plan(plan, chosen_order=plan.launch_order)

    def named(self, name: str) -> "Board":
        return self if name == self.name else Board(replace(self.scenario, name=name))

    def solution(self) -> Solution:
        """It fits the line as it is saved, and also one with the file's own demand and cv."""
        line, part_set = self.line, self.running.part_set
        return replace(
            solution_for(line, self.plan),
            mix=None if part_set == line.part_set == self.stated.part_set else part_set,
            cv=float(line.cv or 0),
            message=" ".join(f"It breaks a rule ({violation})." for violation in self.violations[:10]) or None,
        )


def _with_launches_for(scenario: Scenario, is_new_mix: bool) -> Scenario:
    """A launch order that somebody chose keeps its pattern, and any other is spread evenly."""
    line, order, chosen = scenario.line_in_demand, scenario.line.launch_order, scenario.chosen_order
    if line.random_order or line.orders:
        return scenario
    made = replace(line, models=Counter(order)).part_set if order else {}
    if made.keys() == line.models.keys() and not (is_new_mix and made != closest_mix(line.models)):
        return scenario
    order = at_mix(chosen, closest_mix(line.models)) if chosen else even_launches(line)
    return replace(scenario, line=replace(scenario.line, launch_order=order))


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
        people=None,
    )
