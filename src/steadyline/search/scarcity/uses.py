"""What a station's tasks use adds up to no more than its limit."""

from collections.abc import Iterator

from steadyline.line import Line
from steadyline.line.rules import limited_names, limits_at
from steadyline.search.scarcity.resource import Resource, Taker


def resources(line: Line) -> Iterator[Resource]:
    for name in limited_names(line):
        room = [limits_at(line, station).get(name) for station in line.stations]
        yield Resource(name, room, [Taker(task.uses[name], [task.id]) for task in line.tasks if name in task.uses])
