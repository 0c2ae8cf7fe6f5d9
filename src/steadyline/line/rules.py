"""How a line states `together`, `apart`, `max_machines`, `limits` and pins."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from steadyline.line import limits
from steadyline.line.checks import check_amount, check_count, check_name, check_whole
from steadyline.line.errors import InputError, LineError, listed, quoted, unknown
from steadyline.line.line import Line, Station, Task

_NO_MACHINE = frozenset({"manual", "hand", "helper", "none"})


def machine_of(task: Task) -> str | None:
    return None if task.machine is None or task.machine.strip().casefold() in _NO_MACHINE else task.machine


def max_machines_at(line: Line, station: Station) -> int | None:
    return line.max_machines if station.max_machines is None else station.max_machines


def limits_at(line: Line, station: Station) -> dict[str, Decimal]:
    return {**line.limits, **station.limits}


def limited_names(line: Line) -> list[str]:
    """What the line or any of its stations limits."""
    return list(dict.fromkeys([*line.limits, *(name for station in line.stations for name in station.limits)]))


def groups_among(groups: Iterable[tuple[str, ...]], tasks: Container[str]) -> tuple[tuple[str, ...], ...]:
    """What is left of `together` or `apart` when only these tasks are."""
    left = ((group, tuple(name for name in group if name in tasks)) for group in groups)
    return tuple(rest for group, rest in left if len(rest) > 1 or rest == group)


def without_rules(line: Line) -> Line:
    """The line on which any task may be at any station, whatever else is there. It has no people."""
    tasks = (Task(id=task.id, time=task.time, cv=task.cv, when=task.when) for task in line.tasks)
    return replace(line, tasks=tuple(tasks), tools={}, max_moves=None, together=(), apart=(), people=(), crews={})


def with_pins_as_stations(line: Line) -> Line:
    """The line as solvers see it: a pinned task may only be at its current station."""
    if not any(task.pinned for task in line.tasks):
        return line
    names, tasks = dict.fromkeys(station.name for station in line.stations), list(line.tasks)
    for n, task in enumerate(tasks):
        if task.pinned:
            if (at := task.current or "") not in names:
                raise InputError(f"task {quoted(task.id)} is pinned at {unknown('station', at, names)}")
            if task.stations is not None and at not in task.stations:
                cause = f"task {quoted(task.id)} is pinned at station {quoted(at)}"
                raise InputError(f"{cause}, and may only be at {listed(task.stations)}")
            tasks[n] = replace(task, stations=(at,), pinned=False)
    return replace(line, tasks=tuple(tasks))


def check_rules(line: Line) -> None:
    ids = dict.fromkeys(task.id for task in line.tasks)
    _check_groups(line.together, "together", ids)
    _check_groups(line.apart, "apart", ids)
    _check_most(line, "")
    for n, station in enumerate(line.stations):
        _check_most(station, f" of station {quoted(station.name)}", "stations", n)
    for n, task in enumerate(line.tasks):
        if task.machine is not None:
            check_name(task.machine, f"the machine of task {quoted(task.id)}", "tasks", n, "machine")
        if task.category:
            check_name(task.category, f"the category of task {quoted(task.id)}", "tasks", n, "category")
        for name, amount in task.uses.items():
            check_name(name, f"the name of what task {quoted(task.id)} uses", "tasks", n, "uses", name)
            check_amount(amount, f"the {quoted(name)} of task {quoted(task.id)}", "tasks", n, "uses", name)
    names = {*limited_names(line), *(name for task in line.tasks for name in task.uses)}
    check_count(len(names), limits.MAX_LIMITS, "names in 'limits' and 'uses'", "limits")


def _check_groups(groups: Sequence[Sequence[str]], key: str, ids: Mapping[str, None]) -> None:
    check_count(len(groups), limits.MAX_GROUPS, f"groups of '{key}'", key)
    check_count(sum(map(len, groups)), limits.MAX_GROUPED, f"tasks in the groups of '{key}'", key)
    for n, group in enumerate(groups):
        if isinstance(group, str):
            raise LineError(f"'{key}' takes groups of tasks, not the text {quoted(group)}", key, n)
        seen = set()
        for place, task in enumerate(group):
            if task not in ids:
                raise LineError(f"a group of '{key}' names {unknown('task', task, ids)}", key, n, place)
            if task in seen:
                raise LineError(f"a group of '{key}' names task {quoted(task)} twice", key, n, place)
            seen.add(task)


def _check_most(owner: Line | Station, whose: str, *keys: str | int) -> None:
    if owner.max_machines is not None:
        check_whole(owner.max_machines, 0, limits.MAX_TASKS, f"'max_machines'{whose}", *keys, "max_machines")
    for name, amount in owner.limits.items():
        check_name(name, f"the name of a limit{whose}", *keys, "limits", name)
        check_amount(amount, f"the limit on {quoted(name)}{whose}", *keys, "limits", name)
