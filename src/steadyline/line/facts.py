"""A line's rules as single facts, so that a few of them can be kept, and told."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from steadyline.line.amounts import plain
from steadyline.line.errors import quoted
from steadyline.line.line import Line, Task
from steadyline.line.rules import limited_names, limits_at, machine_of, max_machines_at

_MOST_NAMED = 8


class Fact(NamedTuple):
    """`key` is the line's or the task's. `detail` is a group's number, a limit's name, or a predecessor."""

    key: str
    task: str
    detail: Any = None


def facts_of(line: Line) -> list[Fact]:
    """Those that a planner is likeliest to give up come first."""
    limited = limited_names(line)
    facts = [
        Fact(key, task, n) for key in ("together", "apart") for n, g in enumerate(getattr(line, key)) for task in g
    ]
    facts += [Fact("machine", task.id) for task in line.tasks if machine_of(task)]
    facts += [Fact("uses", task.id, name) for name in limited for task in line.tasks if task.uses.get(name)]
    facts += [Fact("stations", task.id) for task in line.tasks if task.stations]
    facts += [Fact("space", task.id) for task in line.tasks if task.space or task.tool]
    facts += [Fact("current", task.id) for task in line.tasks if task.current and line.max_moves is not None]
    return facts + [Fact("after", task.id, earlier) for task in line.tasks for earlier in dict.fromkeys(task.after)]


def keeping(line: Line, facts: Sequence[Fact]) -> Line:
    """The line of these facts alone. It has only the tasks that they speak of, each with a time of 1."""
    kept = set(facts)
    named = {fact.task for fact in facts} | {fact.detail for fact in facts if fact.key == "after"}

    def reduced(task: Task) -> Task:
        keys = [key for key in ("machine", "stations", "current", "space") if Fact(key, task.id) in kept]
        return Task(
            id=task.id,
            time={"": Decimal(1)},
            after=tuple(earlier for earlier in task.after if Fact("after", task.id, earlier) in kept),
            uses={name: amount for name, amount in task.uses.items() if Fact("uses", task.id, name) in kept},
            **{key: getattr(task, key) for key in keys + ["tool"] * ("space" in keys)},
        )

    def groups(key: str) -> tuple[tuple[str, ...], ...]:
        own = (tuple(t for t in group if Fact(key, t, n) in kept) for n, group in enumerate(getattr(line, key)))
        return tuple(filter(None, own))

    tasks = tuple(reduced(task) for task in line.tasks if task.id in named)
    return replace(line, models={"": 1}, sequence=None, tasks=tasks, together=groups("together"), apart=groups("apart"))


def in_words(line: Line) -> list[str]:
    """A clause for each rule of a line that `keeping` has made."""
    return [*_groups(line), *_amounts(line), *_positions(line)]


def _groups(line: Line) -> Iterator[str]:
    yield from (f"{_joined(list(map(quoted, group)))} must be apart" for group in line.apart)
    yield from (f"{_joined(list(map(quoted, group)))} must be together" for group in line.together)


def _amounts(line: Line) -> Iterator[str]:
    if machines := [f"{quoted(task.id)} needs {quoted(task.machine)}" for task in line.tasks if task.machine]:
        yield f"{_joined(machines)}, and max_machines is {_range([max_machines_at(line, s) for s in line.stations])}"
    for name in limited_names(line):
        if uses := [f"{quoted(task.id)} uses {plain(task.uses[name])}" for task in line.tasks if name in task.uses]:
            most = _range([limits_at(line, station).get(name) for station in line.stations])
            yield f"{_joined(uses)} of {quoted(name)}, and a station's limit is {most}"
    spaces = [
        f"{quoted(task.id)} takes {plain(task.space)}" + (f" with the tool {quoted(task.tool)}" if task.tool else "")
        for task in line.tasks
        if task.space or task.tool
    ]
    if spaces:
        yield f"{_joined(spaces)} of space, and a station has {_range([station.space for station in line.stations])}"


def _positions(line: Line) -> Iterator[str]:
    tied = [
        f"{quoted(task.id)} may only be at station {_joined(list(map(quoted, task.stations)), 'or')}"
        for task in line.tasks
        if task.stations
    ]
    placed = [f"{quoted(task.id)} is at {quoted(task.current)}" for task in line.tasks if task.current]
    arcs = [f"{quoted(task.id)} comes after {quoted(earlier)}" for task in line.tasks for earlier in task.after]
    yield from (_joined(items) for items in (tied, arcs) if items)
    if placed:
        yield f"{_joined(placed)} today, and the limit on moves is {line.max_moves}"


def _joined(items: Sequence[str], word: str = "and") -> str:
    shown = (
        list(items)
        if len(items) <= _MOST_NAMED
        else [*items[: _MOST_NAMED - 2], f"{len(items) - _MOST_NAMED + 2} more"]
    )
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else shown[0]


def _range(limits: Sequence[Decimal | int | None]) -> str:
    stated = sorted(Decimal(limit) for limit in limits if limit is not None)
    span = " to ".join(dict.fromkeys(map(plain, stated[:1] + stated[-1:])))
    return span + " where it is stated" * (None in limits)
