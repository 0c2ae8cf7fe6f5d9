"""A line: its models, stations and tasks."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from math import gcd
from typing import Any, Self

from steadyline.line.errors import InputError, Remedy
from steadyline.line.limits import MAX_STATIONS
from steadyline.line.shift import Shift, takt_from

ZERO = Decimal(0)


@dataclass(frozen=True, kw_only=True)
class Station:
    """`parallel` and `max_machines` are None where the station takes the line's, and `space` where it has no limit.

    Each of its `limits` replaces the line's of that name. On a conveyor, a piece stays in it for the time `length`.
    No question gives it more places than its `max_parallel`.
    """

    name: str
    parallel: int | None = None
    space: Decimal | None = None
    buffer: int = 0
    transfer: Decimal = ZERO
    max_machines: int | None = None
    limits: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    length: Decimal | None = None
    max_parallel: int | None = None


@dataclass(frozen=True, kw_only=True)
class Task:
    """`time` leaves out the models that skip the task. `stations` is None where any station may take it.

    `cv` is the standard deviation of its time over the mean, and is None where the task takes the line's.
    `uses` counts against the limits of its station. Only plans and charts show the `category`.
    A task that is `pinned` stays at its `current` station. It is done only on the pieces that have every option of
    `when`, and lack each that stands there as "not cab". Its `notes` are the planner's own, by their headers.
    """

    id: str
    time: Mapping[str, Decimal]
    after: tuple[str, ...] = ()
    stations: tuple[str, ...] | None = None
    space: Decimal = ZERO
    tool: str | None = None
    description: str = ""
    current: str | None = None
    cv: Decimal | None = None
    machine: str | None = None
    uses: Mapping[str, Decimal] = field(default_factory=dict)
    category: str = ""
    pinned: bool = False
    when: tuple[str, ...] = ()
    notes: Mapping[str, str] = field(default_factory=dict, compare=False)


@dataclass(frozen=True, kw_only=True)
class Person:
    """A task takes them its time over their pace for it, unless they have their own in `times`: one, or one per model.

    `skills` has paces by task or else by machine, and `pace` holds for the rest. They cannot do a task for which they
    have none, or 0. With nothing stated their pace is 1. One who is `pinned` stays at their `current` station.
    """

    name: str
    pace: Decimal | None = None
    skills: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    times: Mapping[str, Decimal | Mapping[str, Decimal]] = field(default_factory=dict, hash=False)
    current: str | None = None
    pinned: bool = False
    absent: bool = False


@dataclass(frozen=True, kw_only=True)
class Spacing:
    """Of any `window` pieces that are launched in a row, at most `at_most` are of these models.

    A rule with `options` in place of models counts the pieces that have any of them, and binds only a day's orders.
    """

    models: tuple[str, ...] = ()
    at_most: int
    window: int
    options: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ListRow:
    """An order's row as it was read. `quantity` is the index of that column, and only a text has a `separator`."""

    headers: tuple[str, ...]
    cells: tuple[str, ...]
    quantity: int | None = None
    separator: str | None = None


@dataclass(frozen=True, kw_only=True)
class Order:
    """A row of an order list: `quantity` pieces of one model, each with these options and no others."""

    id: str
    model: str
    options: tuple[str, ...] = ()
    quantity: int = 1
    row: ListRow | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line has `tasks` to balance, or `station_times` where the balance is given.

    `models` maps each model to its demand. `stations` is empty when the file states none: see `with_stations`.
    `max_moves` limits how many tasks may leave their `current` station. Each group of `together` shares a station,
    and no two of a group of `apart` do. One station has at most `max_machines` different machines, and its tasks use
    no more than the `limits`. `launch_order` is today's, and fixes nothing. `unit` is that of all times.
    A line that states no `takt` has that of its `shift`.

    The five fields from `cv` on describe a line on which nobody steers the pieces. Task times vary by `cv`. With
    `random_order` each piece's model is drawn by the shares of demand. Otherwise the launch order repeats after at most
    `part_sets` part sets, and keeps `spacing`. In any stretch, a model's count is less than `level` from its share.

    `options` has each option's take rate by model, and leaves out the models that never have it. Where there are
    `orders`, each piece is one of theirs, and the demand and the take rates only sum them up. On a conveyor, a piece
    stays in a station for `drift` takts more than it has places. Up to `max_overload` a piece, the takt is kept.

    Where there are `people`, every place has one of them.
    """

    name: str
    models: Mapping[str, int]
    stations: tuple[Station, ...] = ()
    tasks: tuple[Task, ...] = ()
    station_times: Mapping[str, tuple[Decimal, ...]] | None = None
    tools: Mapping[str, Decimal] = field(default_factory=dict)
    parallel: int = 1
    sequence: tuple[str, ...] | None = None
    takt: Decimal | None = None
    unit: str | None = None
    launch_order: tuple[str, ...] | None = None
    max_moves: int | None = None
    together: tuple[tuple[str, ...], ...] = ()
    apart: tuple[tuple[str, ...], ...] = ()
    max_machines: int | None = None
    limits: Mapping[str, Decimal] = field(default_factory=dict)
    cv: Decimal | None = None
    random_order: bool = False
    part_sets: int | None = None
    level: Decimal | None = None
    spacing: tuple[Spacing, ...] = ()
    options: Mapping[str, Mapping[str, Decimal]] = field(default_factory=dict)
    orders: tuple[Order, ...] = ()
    drift: Decimal | None = None
    max_overload: Decimal | None = None
    shift: Shift | None = None
    people: tuple[Person, ...] = ()
    # By station, the people of the plan that it runs. They are no key of a line.
    crews: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False, repr=False)
    # The options with which it was read. They are no key of a line, and only go on into its solutions.
    reading: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.takt is None:
            object.__setattr__(self, "takt", self.shift_takt)

    @property
    def shift_takt(self) -> Decimal | None:
        """The takt that the shift gives, whatever one is stated."""
        if self.shift is not None:
            with suppress(InputError):  # which `validate` raises
                return takt_from(self.shift, self.unit)
        return None

    @property
    def part_set(self) -> dict[str, int]:
        """Pieces of each model in the minimal part set."""
        divisor = gcd(*self.models.values())
        return {model: demand // divisor for model, demand in self.models.items()}

    @property
    def launch_spacing(self) -> tuple[Spacing, ...]:
        """The rules that bind a launch order, which knows only models. A line with orders has none."""
        return tuple(rule for rule in self.spacing if rule.models and not self.orders)

    @property
    def places(self) -> tuple[int, ...]:
        """The k of each station."""
        return tuple(each.parallel or min(self.parallel, each.max_parallel or self.parallel) for each in self.stations)

    @property
    def stages(self) -> int:
        """Stations and stages of buffer."""
        return sum(1 + station.buffer for station in self.stations)

    @property
    def seats(self) -> int:
        """Places and waiting places."""
        return sum(k * (1 + station.buffer) for station, k in zip(self.stations, self.places, strict=True))

    def with_stations(self, count: int) -> Self:
        """The same line on `count` stations. New ones are numbered on, and the last that no task is fixed to close."""
        if count == len(self.stations) > 0:
            return self
        if not 1 <= count <= MAX_STATIONS:
            raise InputError(f"the number of stations must be from 1 to {MAX_STATIONS:,}, not {count}")
        own = [station.name for station in self.stations]
        if _states_more_than_names(self):
            cause = f"the line describes its own {len(own)} stations, so it cannot run on {count}"
            raise InputError(cause, *[Remedy("{} opens and closes them", "takt")] * bool(self.tasks))
        needed = _needed_stations(self)
        spare = [name for name in own if name not in needed]
        if count < len(own) - len(spare):
            raise InputError(f"tasks are fixed to {len(own) - len(spare)} stations, so the line cannot run on {count}")
        closed = set(spare[len(spare) - max(len(own) - count, 0) :])
        names = itertools.chain((name for name in own if name not in closed), new_names(own))
        stations = tuple(Station(name=name) for name in itertools.islice(names, count))
        return replace(self, stations=stations, tasks=without_closed(self.tasks, closed))


def note_headers(tasks: Iterable[Task]) -> list[str]:
    return list(dict.fromkeys(header for task in tasks for header in task.notes))


def describes_stations(line: Line) -> bool:
    """Whether it says more of its stations than their names, so that it matters which of them open or close."""
    return _states_more_than_names(line) or bool(line.stations and _needed_stations(line))


def _states_more_than_names(line: Line) -> bool:
    is_plain = all(station == Station(name=station.name) for station in line.stations)
    return bool(line.stations) and (line.station_times is not None or not is_plain)


def _needed_stations(line: Line) -> set[str | None]:
    """Enough for every task to have one."""
    needed = {task.current for task in line.tasks if task.pinned}
    needed |= {person.current for person in line.people if person.pinned and not person.absent}
    for choices in sorted((task.stations for task in line.tasks if task.stations), key=len):
        if needed.isdisjoint(choices):
            needed.add(choices[0])
    return needed


def without_closed(tasks: tuple[Task, ...], closed: set[str]) -> tuple[Task, ...]:
    """A task that has lost all of its stations keeps their names, so that the verifier can say so."""
    return tuple(
        replace(task, stations=tuple(name for name in task.stations if name not in closed) or task.stations)
        if task.stations
        else task
        for task in tasks
    )


def new_station_names(line: Line) -> Iterator[str]:
    """None is that of a station which is gone, since a task that goes there would seem not to move."""
    gone = {task.current for task in line.tasks} | {person.current for person in line.people}
    return (name for name in new_names([station.name for station in line.stations]) if name not in gone)


def new_names(names: list[str]) -> Iterator[str]:
    """More like them: WS08 and WS09 are followed by WS10."""
    last = re.fullmatch(r"(.*?)([0-9]{1,9})", names[-1]) if names else None
    prefix, digits = last.groups() if last else ("", str(len(names)))
    for number in itertools.count(int(digits) + 1):
        if (name := f"{prefix}{number:0{len(digits)}}") not in names:
            yield name
