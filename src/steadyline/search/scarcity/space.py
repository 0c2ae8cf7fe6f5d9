"""A task takes its own space, and a tool takes its space once at each station where a task needs it."""

from collections.abc import Iterator

from steadyline.line import Line
from steadyline.search.scarcity.resource import Resource, Taker


def resources(line: Line) -> Iterator[Resource]:
    room = [station.space for station in line.stations]
    if any(space is not None for space in room):
        users: dict[str, list[str]] = {tool: [] for tool in line.tools}
        for task in line.tasks:
            if task.tool is not None:
                users[task.tool].append(task.id)
        tools = [Taker(line.tools[tool], tasks) for tool, tasks in users.items()]
        yield Resource("space", room, [Taker(task.space, [task.id]) for task in line.tasks] + tools)
