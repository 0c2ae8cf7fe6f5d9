"""A line as integer arrays. Times count ticks: the largest unit that divides them all."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import chain, pairwise
from math import gcd, lcm
from typing import NamedTuple, Self

import numpy as np

from steadyline.line import InputError, Line, Task
from steadyline.line.limits import MAX_TOTAL_TICKS
from steadyline.native.kernel import Flags, Ints, ints

NONE = -1


class Lists(NamedTuple):
    """Lists of numbers laid end to end: list i is `items[start[i]:start[i + 1]]`."""

    start: Ints
    items: Ints


class Tasks(NamedTuple):
    """What a balance must respect. Tasks are numbered so that each comes after its predecessors."""

    allowed: Flags  # [task, station], less the stations that precedence or space rules out
    before: Lists
    after: Lists
    space: Ints
    tool: Ints  # NONE for a task without one
    tool_space: Ints
    tool_tasks: Lists
    room: Ints  # [station]; one without a limit has room for everything
    current: Ints  # NONE where moving the task is free
    max_moves: int


@dataclass(frozen=True)
class Problem:
    """A stage is a station, or one of the task-less stations that stand for its buffer."""

    line: Line
    task_ids: tuple[str, ...]
    tick: Fraction
    time: Ints  # [task, model]
    count: Ints  # [model]: pieces in the part set
    stage_of: Ints  # [station]
    places: Ints  # [stage]
    fixed_work: Ints  # [stage, model]: transfers and given station times
    tasks: Tasks
    sequence: Ints | None

    @property
    def stations(self) -> int:
        return len(self.stage_of)

    @property
    def stages(self) -> int:
        return len(self.places)

    @property
    def models(self) -> int:
        return len(self.count)

    @cached_property
    def pieces(self) -> int:
        return int(self.count.sum())

    @cached_property
    def task_load(self) -> Ints:
        """Each task's time over a whole part set."""
        return self.time @ self.count

    @cached_property
    def total_work(self) -> int:
        return int(self.task_load.sum() + (self.fixed_work @ self.count).sum())

    @cached_property
    def common_places(self) -> int | None:
        """The k that all stations share, if they do."""
        return int(self.places[0]) if (self.places == self.places[0]).all() else None

    @cached_property
    def is_tight(self) -> bool:
        """Whether space or the limit on moves can rule a balance out."""
        tasks = self.tasks
        needed = tasks.space.sum() + tasks.tool_space.sum()
        return bool((tasks.room < needed).any() or tasks.max_moves < (tasks.current != NONE).sum())

    @cached_property
    def is_balanced(self) -> bool:
        """Whether no task has a choice of station."""
        return bool((self.tasks.allowed.sum(axis=1) <= 1).all())

    def work(self, station: Ints) -> Ints:
        """[stage, model] under the balance that puts each task at `station[task]`."""
        work = self.fixed_work.copy()
        np.add.at(work, self.stage_of[station], self.time)
        return work

    def repeated(self, part_sets: int) -> Self:
        """The problem whose part set is so many of this one's."""
        return self if part_sets == 1 else replace(self, count=self.count * part_sets)

    def with_balance(self, station: Ints) -> Self:
        return replace(self, tasks=self.tasks._replace(allowed=station[:, None] == np.arange(self.stations)))


def problem_from(line: Line) -> Problem:
    """The line must be valid and within the limits, which is what keeps every sum here inside 63 bits."""
    by_id = {task.id: task for task in line.tasks}
    tasks = [by_id[name] for name in TopologicalSorter({task.id: task.after for task in line.tasks}).static_order()]
    models = {name: index for index, name in enumerate(line.models)}
    given = line.station_times or {}
    tick, ticks = _in_units(
        chain((station.transfer for station in line.stations), *given.values(), *(t.time.values() for t in tasks))
    )
    time = ints(len(tasks), len(models))
    for row, task in zip(time, tasks, strict=True):
        row[[models[model] for model in task.time]] = [ticks[value] for value in task.time.values()]
    stages_per_station = np.array([1 + station.buffer for station in line.stations])
    stage_of = np.cumsum(stages_per_station) - stages_per_station
    fixed_work = ints(stages_per_station.sum(), len(models))
    fixed_work[stage_of] = np.array([[ticks[station.transfer]] for station in line.stations])
    for model, times in given.items():
        fixed_work[stage_of, models[model]] += [ticks[value] for value in times]
    return Problem(
        line=line,
        task_ids=tuple(task.id for task in tasks),
        tick=tick,
        time=time,
        count=_array(line.part_set.values()),
        stage_of=stage_of,
        places=np.repeat(_array(line.places), stages_per_station),
        fixed_work=fixed_work,
        tasks=_task_rules(line, tasks),
        sequence=None if line.sequence is None else _array(models[model] for model in line.sequence),
    )


def lists_from(rows: Sequence[Sequence[int]]) -> Lists:
    return Lists(_array([0, *map(len, rows)]).cumsum(), _array(chain.from_iterable(rows)))


def rows_of(lists: Lists) -> list[list[int]]:
    items, start = lists.items.tolist(), lists.start.tolist()
    return [items[begin:end] for begin, end in pairwise(start)]


def _task_rules(line: Line, tasks: Sequence[Task]) -> Tasks:
    number = {task.id: index for index, task in enumerate(tasks)}
    stations = {station.name: index for index, station in enumerate(line.stations)}
    before = [sorted({number[name] for name in task.after}) for task in tasks]
    after: list[list[int]] = [[] for _ in tasks]
    users: dict[str, list[int]] = {}
    for index, task in enumerate(tasks):
        for earlier in before[index]:
            after[earlier].append(index)
        if task.tool is not None:
            users.setdefault(task.tool, []).append(index)
    tools = {name: index for index, name in enumerate(users)}

    unit, units = _in_units(chain((task.space for task in tasks), (line.tools[name] for name in tools)))
    space = _array(units[task.space] for task in tasks)
    tool = _array(NONE if task.tool is None else tools[task.tool] for task in tasks)
    tool_space = _array(units[line.tools[name]] for name in tools)
    everything = sum(space.tolist()) + sum(tool_space.tolist())
    if everything > MAX_TOTAL_TICKS * 1000:
        raise InputError("the spaces are too large for their number of decimals: round them")
    room = _array(
        everything if station.space is None else min(everything, Fraction(station.space) // unit)
        for station in line.stations
    )

    allowed = (space + np.append(tool_space, 0)[tool])[:, None] <= room
    for row, task in zip(allowed, tasks, strict=True):
        if task.stations is not None:
            is_named = np.zeros_like(row)
            is_named[[stations[name] for name in task.stations]] = True
            row &= is_named
    limited = line.max_moves is not None
    # A task whose station is gone gets one past the last, which it can never stay at.
    current = _array(
        stations.get(task.current, len(room)) if limited and task.current is not None else NONE for task in tasks
    )
    if line.max_moves == 0:
        allowed &= (current[:, None] == NONE) | (current[:, None] == np.arange(len(room)))
    _narrow_by_precedence(allowed, before, after)
    return Tasks(
        allowed=allowed,
        before=lists_from(before),
        after=lists_from(after),
        space=space,
        tool=tool,
        tool_space=tool_space,
        tool_tasks=lists_from(list(users.values())),
        room=room,
        current=current,
        max_moves=len(tasks) if line.max_moves is None else min(line.max_moves, len(tasks)),
    )


def _narrow_by_precedence(allowed: Flags, before: list[list[int]], after: list[list[int]]) -> None:
    """No task can be earlier than a predecessor's earliest station, nor later than a successor's latest."""
    if allowed.all():
        return
    for view, neighbours, order in (
        (allowed, before, range(len(before))),
        (allowed[:, ::-1], after, reversed(range(len(before)))),
    ):
        nearest = [0] * len(before)
        for task in order:
            view[task, : max((nearest[other] for other in neighbours[task]), default=0)] = False
            nearest[task] = int(view[task].argmax())


def _in_units(values: Iterable[Decimal]) -> tuple[Fraction, dict[Decimal, int]]:
    """The largest unit that divides all the values, and each value in that unit."""
    ratios = {value: value.as_integer_ratio() for value in set(values)}
    denominator = lcm(*(ratio[1] for ratio in ratios.values()))
    whole = {value: top * (denominator // bottom) for value, (top, bottom) in ratios.items()}
    divisor = gcd(*whole.values()) or 1
    return Fraction(divisor, denominator), {value: number // divisor for value, number in whole.items()}


def _array(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)
