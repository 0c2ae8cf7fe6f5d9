"""The rules on which tasks may share a station."""

from collections.abc import Iterator, Mapping, Sequence

from steadyline.line import Line, Station, Task
from steadyline.line.amounts import plain
from steadyline.line.line import ZERO
from steadyline.line.rules import limits_at, machine_of, max_machines_at
from steadyline.verifier import Violation


def check_sharing(line: Line, assignment: Mapping[str, str]) -> Iterator[Violation]:
    yield from _check_groups(line, assignment)
    tasks: dict[str, list[Task]] = {station.name: [] for station in line.stations}
    for task in line.tasks:
        tasks[assignment[task.id]].append(task)
    for station in line.stations:
        yield from _check_station(line, station, tasks[station.name])


def _check_groups(line: Line, assignment: Mapping[str, str]) -> Iterator[Violation]:
    for group in line.together:
        if other := next((task for task in group if assignment[task] != assignment[group[0]]), None):
            yield Violation(
                "together",
                f"tasks {group[0]} and {other} must share a station, "
                f"and are at {assignment[group[0]]} and {assignment[other]}",
                tuple(group),
            )
    for group in line.apart:
        first_at: dict[str, str] = {}
        for task in group:
            if (other := first_at.setdefault(assignment[task], task)) != task:
                yield Violation(
                    "apart",
                    f"tasks {other} and {task} must not share a station, and both are at {assignment[task]}",
                    (other, task),
                )


def _check_station(line: Line, station: Station, tasks: Sequence[Task]) -> Iterator[Violation]:
    tools = {task.tool for task in tasks if task.tool is not None}
    space = sum((task.space for task in tasks), ZERO) + sum(line.tools[tool] for tool in tools)
    if station.space is not None and space > station.space:
        yield Violation(
            "space",
            f"tasks and tools at station {station.name} take {plain(space)}, and it has {plain(station.space)}",
            tuple(task.id for task in tasks if task.space or task.tool),
        )
    machines, most = list(dict.fromkeys(filter(None, map(machine_of, tasks)))), max_machines_at(line, station)
    if most is not None and len(machines) > most:
        yield Violation(
            "machines",
            f"station {station.name} needs {', '.join(machines)}, and its max_machines is {most}",
            tuple(task.id for task in tasks if machine_of(task)),
        )
    for name, limit in limits_at(line, station).items():
        if (used := sum((task.uses.get(name, ZERO) for task in tasks), ZERO)) > limit:
            yield Violation(
                "limits",
                f"tasks at station {station.name} use {plain(used)} of {name}, and its limit is {plain(limit)}",
                tuple(task.id for task in tasks if task.uses.get(name)),
            )
