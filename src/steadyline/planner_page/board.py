"""A line on which every task has its station, and what it does when nobody steers the pieces."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from steadyline.line import InputError, Line, Solution, Status, Task
from steadyline.line.errors import unknown
from steadyline.line.first_come import FIRST_COME, is_random
from steadyline.line.limits import DEFAULT_PART_SETS
from steadyline.line.mix import closest_mix
from steadyline.line.precedence import workable_order
from steadyline.line.solution import StationSize
from steadyline.line.validate import check_part_set, validate
from steadyline.schedule.first_come.as_run import with_run
from steadyline.schedule.first_come.floor import Floor, check_size
from steadyline.schedule.simulation import Simulation
from steadyline.search.arrays import array_of
from steadyline.search.first_come.orders import even_order
from steadyline.verifier import Violation
from steadyline.verifier.balance import check_balance
from steadyline.verifier.launches import check_level_and_spacing

# The simulator's steps for an answer while the user waits: at least, and for each task, and at most.
_FEWEST_STEPS, _STEPS_PER_TASK, _MOST_STEPS = 750_000, 15_000, 5_000_000
# With fixed times a run ends where it repeats. So many steps show every repeat that the search sees.
_STEPS_TO_REPEAT = 2_000_000


class Board:
    """Each task is at its `current` station, and the models go in the line's `launch_order`. Rules may be broken.

    `stated` is the line as its file has it.
    """

    def __init__(self, line: Line, stated: Line | None = None) -> None:
        validate(line)
        self.line, self.stated = line, stated or line
        self.assignment = {task.id: task.current or "" for task in line.tasks}
        self.order = None if line.random_order else line.launch_order
        # Two figures compare fairly only on one mix, and a launch order has its own.
        made = Counter(self.order) if self.order else closest_mix(line.models)
        self.running = replace(line, models={model: made[model] for model in line.models})
        check_part_set(self.running, made)
        check_size(line)

    @cached_property
    def floor(self) -> Floor:
        return Floor(self.running, self.assignment, self.order)

    @cached_property
    def run(self) -> Simulation:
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

    def solution(self) -> Solution:
        """It fits the line as it is saved, and also says how that differs from the stated one."""
        line, stated, part_set = self.running, self.stated, self.running.part_set
        sizes = zip(line.stations, line.places, strict=True)
        spanned = len(self.order or ()) // sum(part_set.values())
        bare = Solution(
            instance=line.name,
            formulation=FIRST_COME,
            k=line.parallel,
            status=Status.FEASIBLE,
            mix=None if part_set == self.line.part_set == stated.part_set else part_set,
            cv=None if line.cv == stated.cv else float(line.cv or 0),
            part_sets=max(spanned, line.part_sets or DEFAULT_PART_SETS) if spanned else None,
            stations=tuple(StationSize(name=station.name, parallel=k, buffer=station.buffer) for station, k in sizes),
            message=" ".join(f"It breaks a rule of {violation}." for violation in self.violations[:10]) or None,
        )
        return with_run(bare, line, self.assignment, self.order)


def with_even_order(line: Line, part_sets: int = 1) -> Line:
    mix = closest_mix(line.models)
    names, order = list(mix), even_order(array_of(mix.values())).tolist()
    return replace(line, launch_order=tuple(names[model] for model in order) * part_sets)


def with_all_placed(line: Line, assignment: Mapping[str, str]) -> Line:
    """A task without a station of the line joins its last predecessor. The launch order must make every model."""
    position = {station.name: s for s, station in enumerate(line.stations)}
    at: dict[str, int] = {}
    for task in workable_order(line.tasks):
        at[task.id] = position.get(assignment.get(task.id, ""), max(map(at.__getitem__, task.after), default=0))
    line = replace(line, tasks=tuple(replace(task, current=line.stations[at[task.id]].name) for task in line.tasks))
    order = line.launch_order or line.sequence
    if line.random_order:
        return line
    return replace(line, launch_order=order) if order and set(order) == set(line.models) else with_even_order(line)
