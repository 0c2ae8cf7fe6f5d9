"""A line: its models, stations and tasks."""

import itertools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from math import gcd
from typing import Any, Self

from steadyline.line.errors import InputError
from steadyline.line.limits import MAX_STATIONS

ZERO = Decimal(0)


@dataclass(frozen=True, kw_only=True)
class Station:
    """`parallel` and `max_machines` are None where the station takes the line's, and `space` where it has no limit.

    Each of its `limits` replaces the line's of that name. On a conveyor, a piece stays in it for the time `length`.
    """

    name: str
    parallel: int | None = None
    space: Decimal | None = None
    buffer: int = 0
    transfer: Decimal = ZERO
    max_machines: int | None = None
    limits: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    length: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Task:
    """`time` leaves out the models that skip the task. `stations` is None where any station may take it.

    `cv` is the standard deviation of its time over the mean, and is None where the task takes the line's.
    `uses` counts against the limits of its station. Only plans and charts show the `category`.
    A task that is `pinned` stays at its `current` station. It is done only on the pieces that have every option of
    `when`, and lack each that stands there as "not cab".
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

    The five fields from `cv` on describe a line on which nobody steers the pieces. Task times vary by `cv`. With
    `random_order` each piece's model is drawn by the shares of demand. Otherwise the launch order repeats after at most
    `part_sets` part sets, and keeps `spacing`. In any stretch, a model's count is less than `level` from its share.

    `options` has each option's take rate by model, and leaves out the models that never have it. Where there are
    `orders`, each piece is one of theirs, and the demand and the take rates only sum them up. On a conveyor, a piece
    stays in a station for `drift` takts more than it has places. Up to `max_overload` a piece, the takt is kept.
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
    # The options with which it was read. They are no key of a line, and only go on into its solutions.
    reading: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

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
        return tuple(station.parallel or self.parallel for station in self.stations)

    @property
    def stages(self) -> int:
        """Stations and stages of buffer."""
        return sum(1 + station.buffer for station in self.stations)

    @property
    def seats(self) -> int:
        """Places and waiting places."""
        return sum(k * (1 + station.buffer) for station, k in zip(self.stations, self.places, strict=True))

    def with_stations(self, count: int) -> Self:
        """The same line on `count` stations. Those that remain keep their names, and new ones are numbered on."""
        if count == len(self.stations) > 0:
            return self
        if not 1 <= count <= MAX_STATIONS:
            raise InputError(f"the number of stations must be from 1 to {MAX_STATIONS:,}, not {count}")
        if _is_tied(self) or _pinned_at(self) & {station.name for station in self.stations[count:]}:
            raise InputError(f"the line describes its own {len(self.stations)} stations, so it cannot run on {count}")
        own = [station.name for station in self.stations]
        names = itertools.islice(itertools.chain(own, new_names(own)), count)
        return replace(self, stations=tuple(Station(name=name) for name in names))


def describes_stations(line: Line) -> bool:
    """Whether it says more of its stations than their names, so that no search may choose their number."""
    return _is_tied(line) or bool(line.stations and _pinned_at(line))


def _pinned_at(line: Line) -> set[str | None]:
    return {task.current for task in line.tasks if task.pinned}


def _is_tied(line: Line) -> bool:
    plain = all(station == Station(name=station.name) for station in line.stations)
    tied = line.station_times is not None or any(task.stations for task in line.tasks)
    return bool(line.stations) and (tied or not plain)


def new_names(names: list[str]) -> Iterator[str]:
    """More like them: WS08 and WS09 are followed by WS10."""
    last = re.fullmatch(r"(.*?)([0-9]{1,9})", names[-1]) if names else None
    prefix, digits = last.groups() if last else ("", str(len(names)))
    for number in itertools.count(int(digits) + 1):
        if (name := f"{prefix}{number:0{len(digits)}}") not in names:
            yield name
