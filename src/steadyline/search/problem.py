"""A line as integer arrays. Times count ticks: the largest unit that divides them all."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from steadyline.line import Line
from steadyline.line.options import at_mean_options
from steadyline.line.rules import with_pins_as_stations
from steadyline.native.kernel import Flags, Ints, ints
from steadyline.search.arrays import Lists, array_of, in_units, lists_from, owners, rows_of
from steadyline.search.bundles import Bundle, bundles_of
from steadyline.search.resources import Resources, fits_alone, resources_from
from steadyline.search.scarcity import resources_of
from steadyline.search.scarcity.resource import Resource


class Tasks(NamedTuple):
    """What a balance must respect. Tasks are numbered so that each comes after its predecessors."""

    allowed: Flags  # [task, station], less the stations that precedence or a resource rules out
    before: Lists
    after: Lists
    resources: Resources
    current: Lists  # [task]: a station for each of the line's tasks in it whose move would count
    max_moves: int


class Start(NamedTuple):
    """Where the searches begin. The balance may break any rule, and the sequence be for another part set."""

    station: Ints
    sequence: Ints


class Weighing(NamedTuple):
    """A proof that the tasks need so many stations, if a station has no more time for them than `room` a piece.

    With `widest`, both speak of places, of which a station has up to so many. With `capacities`, each person has one.
    """

    room: Fraction  # in the line's unit
    needed: int
    capacity: int
    weights: Ints  # [task]
    widest: int | None = None
    capacities: Mapping[str, int] | None = None

    def outdoes(self, other: "Weighing") -> bool:
        return self.widest == other.widest and self.room >= other.room and self.needed >= other.needed


@dataclass(frozen=True)
class Problem:
    """A stage is a station, or one of the task-less stations that stand for its buffer.

    A task here is a bundle of the line's tasks: one, or several that must share a station.
    """

    line: Line
    bundles: tuple[Bundle, ...]
    tick: Fraction
    time: Ints  # [task, model]: the mean, where it depends on options
    count: Ints  # [model]: pieces in the part set
    stage_of: Ints  # [station]
    places: Ints  # [stage]
    fixed_work: Ints  # [stage, model]: transfers and given station times
    tasks: Tasks
    sequence: Ints | None
    start: Start | None = None
    # The searches on it and on its variants leave these here, for the answer's certificate.
    weighings: list[Weighing] = field(default_factory=list, compare=False)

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
    def fixed_load(self) -> Ints:
        """[station]: its time over a whole part set, with no task."""
        return (self.fixed_work @ self.count)[self.stage_of]

    @cached_property
    def total_work(self) -> int:
        return int(self.task_load.sum() + (self.fixed_work @ self.count).sum())

    @cached_property
    def common_places(self) -> int | None:
        """The k that all stations share, if they do."""
        return int(self.places[0]) if (self.places == self.places[0]).all() else None

    @property
    def limits_moves(self) -> bool:
        return self.tasks.max_moves < len(self.tasks.current.items)

    @property
    def is_tight(self) -> bool:
        """Whether a resource or the limit on moves can rule a balance out."""
        return self.limits_moves or len(self.tasks.resources.weight) > 0

    @cached_property
    def is_balanced(self) -> bool:
        """Whether no task has a choice of station."""
        return bool((self.tasks.allowed.sum(axis=1) <= 1).all())

    def note(self, new: Weighing) -> None:
        if not any(old.outdoes(new) for old in self.weighings):
            self.weighings[:] = [*(old for old in self.weighings if not new.outdoes(old)), new]

    def moves(self, station: Ints) -> int:
        return int((self.tasks.current.items != station[owners(self.tasks.current)]).sum())

    def balance_of(self, assignment: Mapping[str, str]) -> Ints:
        """Each bundle goes where its first task is."""
        position = {station.name: index for index, station in enumerate(self.line.stations)}
        return array_of(position[assignment[bundle[0].id]] for bundle in self.bundles)

    def assignment_of(self, station: Ints) -> dict[str, str]:
        at = {task.id: s for bundle, s in zip(self.bundles, station.tolist(), strict=True) for task in bundle}
        return {task.id: self.line.stations[at[task.id]].name for task in self.line.tasks}

    def work(self, station: Ints) -> Ints:
        """[stage, model] under the balance that puts each task at `station[task]`."""
        work = self.fixed_work.copy()
        np.add.at(work, self.stage_of[station], self.time)
        return work

    def loads_of(self, station: Ints) -> Ints:
        """[station]: its time over a whole part set, under that balance."""
        loads = self.fixed_load.copy()
        np.add.at(loads, station, self.task_load)
        return loads

    def nearest_balance(self, wanted: Ints) -> Ints:
        """Each task as near to its wanted station as its predecessors and its allowed stations let it be."""
        allowed, station, last = self.tasks.allowed, wanted.tolist(), self.stations - 1
        for task, before in enumerate(rows_of(self.tasks.before)):
            low = max((station[other] for other in before), default=0)
            if not allowed[task, at := min(max(station[task], low), last)]:
                choices = low + np.flatnonzero(allowed[task, low:])
                at = int(choices[np.abs(choices - at).argmin()])
            station[task] = at
        return array_of(station)

    def repeated(self, part_sets: int) -> Self:
        """The problem whose part set is so many of this one's."""
        return self if part_sets == 1 else replace(self, count=self.count * part_sets)

    def with_balance(self, station: Ints) -> Self:
        return replace(self, tasks=self.tasks._replace(allowed=station[:, None] == np.arange(self.stations)))


def problem_from(line: Line, counted: Resource | None = None, is_in_order: bool = True) -> Problem:
    """The line must be valid and within the limits, which is what keeps every sum here inside 63 bits.

    `counted` becomes the last resource, even if there is enough of it. Unless the stations stand
    `is_in_order`, precedence rules none of them out.
    """
    line = with_pins_as_stations(line)
    bundles, mean = bundles_of(line), at_mean_options(line, for_loads=True)
    mean_time = {task.id: task.time for task in mean.tasks}
    models = {name: index for index, name in enumerate(line.models)}
    given = mean.station_times or {}
    tick, ticks = in_units(
        chain((station.transfer for station in line.stations), *given.values(), *(t.time.values() for t in mean.tasks))
    )
    time = ints(len(bundles), len(models))
    for row, bundle in zip(time, bundles, strict=True):
        for own in (mean_time[task.id] for task in bundle):
            row += [ticks[own[model]] if model in own else 0 for model in models]
    stages_per_station = np.array([1 + station.buffer for station in line.stations])
    stage_of = np.cumsum(stages_per_station) - stages_per_station
    fixed_work = ints(stages_per_station.sum(), len(models))
    fixed_work[stage_of] = np.array([[ticks[station.transfer]] for station in line.stations])
    for model, times in given.items():
        fixed_work[stage_of, models[model]] += [ticks[value] for value in times]
    return Problem(
        line=line,
        bundles=bundles,
        tick=tick,
        time=time,
        count=array_of(line.part_set.values()),
        stage_of=stage_of,
        places=np.repeat(array_of(line.places), stages_per_station),
        fixed_work=fixed_work,
        tasks=_task_rules(line, bundles, counted, is_in_order),
        sequence=None if line.sequence is None else array_of(models[model] for model in line.sequence),
    )


def _task_rules(line: Line, bundles: tuple[Bundle, ...], counted: Resource | None, is_in_order: bool) -> Tasks:
    number = {task.id: index for index, bundle in enumerate(bundles) for task in bundle}
    stations = {station.name: index for index, station in enumerate(line.stations)}
    before = [
        sorted({number[name] for task in bundle for name in task.after} - {index})
        for index, bundle in enumerate(bundles)
    ]
    after: list[list[int]] = [[] for _ in bundles]
    for index, predecessors in enumerate(before):
        for earlier in predecessors:
            after[earlier].append(index)
    resources = resources_from(resources_of(line), number, len(stations), counted)
    allowed = fits_alone(resources)
    current: list[list[int]] = [[] for _ in bundles]
    for task in line.tasks:
        row = allowed[number[task.id]]
        if task.stations is not None:
            is_named = np.zeros_like(row)
            is_named[[stations[name] for name in task.stations]] = True
            row &= is_named
        if line.max_moves is not None and task.current is not None:
            # A task whose station is gone gets one past the last, which it can never stay at.
            current[number[task.id]].append(today := stations.get(task.current, len(stations)))
            if line.max_moves == 0:
                row &= np.arange(len(stations)) == today
    if is_in_order:
        narrow_by_precedence(allowed, before, after)
    return Tasks(
        allowed=allowed,
        before=lists_from(before),
        after=lists_from(after),
        resources=resources,
        current=lists_from(current),
        max_moves=len(line.tasks) if line.max_moves is None else min(line.max_moves, len(line.tasks)),
    )


def narrow_by_precedence(allowed: Flags, before: list[list[int]], after: list[list[int]]) -> None:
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
