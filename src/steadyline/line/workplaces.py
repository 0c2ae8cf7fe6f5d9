"""A balance as the people at each station see it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from steadyline.line.line import ZERO, Line, Station, Task
from steadyline.line.precedence import workable_order
from steadyline.line.rules import machine_of


@dataclass(frozen=True)
class Workplace:
    """`tasks` are in a workable order. `time` is each model's, and `load` a part set's, with the transfer."""

    station: Station
    places: int
    tasks: list[Task]
    time: dict[str, Decimal]
    load: Decimal

    @property
    def machines(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(machine_of, self.tasks))))

    def uses(self, name: str) -> Decimal:
        return sum((task.uses.get(name, ZERO) for task in self.tasks), ZERO)


def workplaces(line: Line, assignment: Mapping[str, str]) -> list[Workplace]:
    tasks: dict[str, list[Task]] = {station.name: [] for station in line.stations}
    for task in workable_order(line.tasks):
        tasks[assignment[task.id]].append(task)
    pieces, found = line.part_set, []
    for s, (station, k) in enumerate(zip(line.stations, line.places, strict=True)):
        time = {
            model: station.transfer + (line.station_times[model][s] if line.station_times else 0) for model in pieces
        }
        for task in tasks[station.name]:
            for model in task.time.keys() & time.keys():
                time[model] += task.time[model]
        load = sum((time[model] * count for model, count in pieces.items()), ZERO)
        found.append(Workplace(station, k, tasks[station.name], time, load))
    return found


def machines_in_all(places: Iterable[Workplace]) -> Counter[str]:
    """Each of a station's places needs its own."""
    return Counter(machine for at in places for machine in at.machines * at.places)


def mean_time(task: Task, part_set: Mapping[str, int]) -> float:
    """Per piece of the mix."""
    return float(sum(task.time.get(model, ZERO) * count for model, count in part_set.items())) / sum(part_set.values())
