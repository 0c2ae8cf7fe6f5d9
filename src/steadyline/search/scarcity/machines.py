"""A station has room for so many different machines."""

from collections.abc import Iterator
from decimal import Decimal

from steadyline.line import Line
from steadyline.line.rules import machine_of, max_machines_at
from steadyline.search.scarcity.resource import Resource, Taker


def resources(line: Line) -> Iterator[Resource]:
    room = [max_machines_at(line, station) for station in line.stations]
    if any(most is not None for most in room):
        yield machines_of(line)._replace(room=room)


def machines_of(line: Line) -> Resource:
    """With no limit on them."""
    users: dict[str, list[str]] = {}
    for task in line.tasks:
        if (machine := machine_of(task)) is not None:
            users.setdefault(machine, []).append(task.id)
    return Resource("machines", [None] * len(line.stations), [Taker(Decimal(1), tasks) for tasks in users.values()])
