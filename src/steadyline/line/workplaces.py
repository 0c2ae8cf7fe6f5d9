"""A balance as the people at each station see it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from steadyline.line.line import ZERO, Line, Station, Task
from steadyline.line.people import as_worked
from steadyline.line.precedence import workable_order
from steadyline.line.rules import machine_of
from steadyline.line.work import station_loads, station_work


@dataclass(frozen=True)
class Workplace:
    """`tasks` are in a workable order. `time` is each model's, and `load` a part set's, with the transfer.

    All times are those of its `people`.
    """

    station: Station
    places: int
    tasks: list[Task]
    time: dict[str, Decimal]
    load: Decimal
    people: tuple[str, ...] = ()

    @property
    def load_per_place(self) -> float:
        return float(self.load) / self.places

    @property
    def machines(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(machine_of, self.tasks))))

    def uses(self, name: str) -> Decimal:
        return sum((task.uses.get(name, ZERO) for task in self.tasks), ZERO)


def workplaces(line: Line, assignment: Mapping[str, str]) -> list[Workplace]:
    crews, line = line.crews, as_worked(line, assignment)
    tasks: dict[str, list[Task]] = {station.name: [] for station in line.stations}
    for task in workable_order(line.tasks):
        tasks[assignment[task.id]].append(task)
    work = station_work(line, assignment)
    sized = zip(line.stations, line.places, station_loads(work, line.part_set), strict=True)
    return [
        Workplace(
            station,
            k,
            tasks[station.name],
            {m: times[s] for m, times in work.items()},
            load,
            crews.get(station.name, ()),
        )
        for s, (station, k, load) in enumerate(sized)
    ]


def own_workplaces(line: Line, assignment: Mapping[str, str]) -> list[Workplace]:
    """One for each person, with the times that are theirs. Without people, one for each station."""
    if not line.crews:
        return workplaces(line, assignment)
    turns = [
        workplaces(
            replace(line, crews={at: crew[turn:][:1] or crew[:1] for at, crew in line.crews.items()}), assignment
        )
        for turn in range(max(line.places))
    ]
    return [turns[turn][s] for s, k in enumerate(line.places) for turn in range(k)]


def efficiency(places: Sequence[Workplace], cycle_time: float) -> float:
    """The share of all places' time that is work."""
    return float(sum(at.load for at in places)) / sum(at.places for at in places) / cycle_time


def machines_in_all(places: Iterable[Workplace]) -> Counter[str]:
    """Each of a station's places needs its own."""
    return Counter(machine for at in places for machine in at.machines * at.places)
