"""A plan: all that is decided about a line, and none of what follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from steadyline.line import flows
from steadyline.line.line import Line, Task
from steadyline.line.people import Crews, present, todays_crews


@dataclass(frozen=True, kw_only=True)
class StationSize:
    """A station's places, and the waiting places after each of them."""

    name: str
    parallel: int = 1
    buffer: int = 0


@dataclass(frozen=True, kw_only=True)
class Move:
    task: str
    source: str
    destination: str


def moves_of(line: Line, assignment: Mapping[str, str]) -> tuple[Move, ...]:
    """The tasks that a balance takes from their current station."""
    return tuple(
        Move(task=task.id, source=task.current, destination=assignment[task.id])
        for task in line.tasks
        if task.current is not None and assignment.get(task.id, task.current) != task.current
    )


@dataclass(frozen=True, kw_only=True)
class PersonMove:
    """One who steps in has no `source`, and one who is left over has no `destination`."""

    person: str
    source: str | None
    destination: str | None


def people_moves_of(line: Line, crews: Crews | None) -> tuple[PersonMove, ...]:
    """Of those who are present, on a line where anybody has a station today."""
    if not crews or all(person.current is None for person in line.people):
        return ()
    at = {name: station for station, crew in crews.items() for name in crew}
    return tuple(
        PersonMove(person=person.name, source=person.current, destination=at.get(person.name))
        for person in present(line)
        if person.current != at.get(person.name)
    )


def people_moved(line: Line, crews: Crews | None) -> int:
    """Those who leave their current station. To step in is no move, as a new task is none."""
    return sum(move.source is not None for move in people_moves_of(line, crews))


def new_tasks(line: Line) -> list[Task]:
    """Those with no station today, on a line that runs."""
    new = [task for task in line.tasks if task.current is None]
    return new if len(new) < len(line.tasks) else []


def layout_of(line: Line) -> tuple[StationSize, ...]:
    sizes = zip(line.stations, line.places, strict=True)
    return tuple(StationSize(name=station.name, parallel=k, buffer=station.buffer) for station, k in sizes)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Stations, a balance, and the arrangement of the pieces that its `flow` needs.

    A station with a name of the line is that station, with all that the line states of it. Any other is new, and one
    that is left out is closed. None stands for the line's own stations and a number for so many of them, with `k`
    places at each that states none.

    A steered flow has a `sequence` of one part set. For each of its pieces `dedicated` has one of the `lanes`, from 1,
    and `free` the `ranks` of a schedule's row. `first_come` has a `launch_order`, unless nobody chooses one. The flow
    is by default the one that the arrangement belongs to. `people` has, by station, a name for each of its places.
    """

    flow: str = ""
    stations: Sequence[StationSize] | int | None = None
    k: int | None = None
    assignment: Mapping[str, str] = field(default_factory=dict)
    sequence: Sequence[str] = ()
    lanes: Sequence[int] | None = None
    ranks: Sequence[Sequence[int]] | None = None
    launch_order: Sequence[str] | None = None
    people: Mapping[str, Sequence[str]] | None = None

    def __post_init__(self) -> None:
        arranged = {flows.DEDICATED: self.lanes, flows.FREE: self.ranks, flows.FIRST_COME: self.launch_order}
        implied = next((flow for flow, given in arranged.items() if given is not None), flows.ORDERED)
        object.__setattr__(self, "flow", self.flow or implied.name)
        # As tuples, so that a plan equals itself once it is saved and loaded.
        for name in ("stations", "sequence", "lanes", "ranks", "launch_order"):
            if isinstance(items := getattr(self, name), list):
                object.__setattr__(self, name, tuple(tuple(i) if isinstance(i, list) else i for i in items))
        if isinstance(self.people, Mapping):
            crews = {at: (crew,) if isinstance(crew, str) else tuple(crew) for at, crew in self.people.items()}
            object.__setattr__(self, "people", crews)

    @classmethod
    def of_today(cls, line: Line) -> Self:
        """The line's stations, its tasks' and people's `current` ones, and its `launch_order`, with nobody steering."""
        return cls(
            flow=flows.FIRST_COME.name,
            stations=layout_of(line),
            assignment={task.id: task.current for task in line.tasks if task.current is not None},
            launch_order=None if line.random_order else line.launch_order or line.sequence,
            people=todays_crews(line) if line.people else None,
        )
