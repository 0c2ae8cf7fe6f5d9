"""Changes of a line's tasks that reach into its rules and its people's skills."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import count

from steadyline.line import InputError, Line, Person, Task, limits
from steadyline.line.amounts import plain
from steadyline.line.line import ZERO
from steadyline.line.precedence import workable_order
from steadyline.line.rules import groups_among


def with_tasks_renamed(line: Line, names: Mapping[str, str]) -> Line:
    """All at once, so two tasks may swap their ids."""
    if not names:
        return line

    def each(ids: Collection[str]) -> tuple[str, ...]:
        return tuple(names.get(name, name) for name in ids)

    def person(old: Person) -> Person:
        # A skill under a name that is a machine's too stays that machine's.
        skills = {skill: pace for skill, pace in old.skills.items() if skill in machines}
        skills |= zip(each(old.skills), old.skills.values(), strict=True)
        return replace(old, skills=skills, times=dict(zip(each(old.times), old.times.values(), strict=True)))

    machines = {task.machine for task in line.tasks}
    return replace(
        line,
        tasks=tuple(replace(task, id=names.get(task.id, task.id), after=each(task.after)) for task in line.tasks),
        together=tuple(map(each, line.together)),
        apart=tuple(map(each, line.apart)),
        people=tuple(map(person, line.people)),
    )


def without_tasks(line: Line, names: Collection[str]) -> Line:
    """What came after one of them still comes after all that was before it."""
    if all(task.id in names for task in line.tasks):
        raise InputError("a line needs a task")
    before: dict[str, tuple[str, ...]] = {}
    for task in workable_order(line.tasks):
        own = (each for name in task.after for each in (before[name] if name in names else [name]))
        before[task.id] = tuple(dict.fromkeys(own))
    return tidied(replace(line, tasks=tuple(replace(t, after=before[t.id]) for t in line.tasks if t.id not in names)))


def tidied(line: Line) -> Line:
    """Without rules and skills for tasks and machines that are gone."""
    ids = {task.id for task in line.tasks}
    known = ids | {task.machine for task in line.tasks}

    def person(old: Person) -> Person:
        skills = {skill: pace for skill, pace in old.skills.items() if skill in known}
        times = {task: time for task, time in old.times.items() if task in ids}
        # With nothing stated, they could do everything.
        is_emptied = old.pace is None and (old.skills or old.times) and not (skills or times)
        return replace(old, skills=skills, times=times, pace=ZERO if is_emptied else old.pace)

    together, apart = groups_among(line.together, ids), groups_among(line.apart, ids)
    return replace(line, together=together, apart=apart, people=tuple(map(person, line.people)))


def split(line: Line, name: str) -> Line:
    """Into two that follow each other at its station. Each has half of its work, and all of its rules."""
    ids = {task.id for task in line.tasks}
    letters = (f"{name}{chr(ord('b') + n)}" if n < 25 else f"{name}-{n}" for n in count())
    second = next(other for other in letters if other not in ids)
    tasks: list[Task] = []
    for task in line.tasks:
        if task.id == name:
            times, uses = _halves(task.time), _halves(task.uses)
            tasks.append(replace(task, time=times[0], uses=uses[0]))
            tasks.append(replace(task, id=second, after=(name,), time=times[1], uses=uses[1], space=ZERO))
        else:
            tasks.append(replace(task, after=tuple(second if each == name else each for each in task.after)))

    def person(old: Person) -> Person:
        skills = {**old.skills, second: old.skills[name]} if name in old.skills else old.skills
        if (own := old.times.get(name)) is None:
            return replace(old, skills=skills)
        first, rest = _halves(own) if isinstance(own, Mapping) else (half[name] for half in _halves({name: own}))
        return replace(old, skills=skills, times={**old.times, name: first, second: rest})

    apart = [tuple(second if each == name else each for each in group) for group in line.apart if name in group]
    return replace(
        line,
        tasks=tuple(tasks),
        together=tuple((*group, second) if name in group else group for group in line.together),
        apart=(*line.apart, *apart),
        people=tuple(map(person, line.people)),
    )


def _halves(amounts: Mapping[str, Decimal]) -> tuple[dict[str, Decimal], dict[str, Decimal]]:
    first = {key: Decimal(plain(round(Decimal(amount) / 2, limits.MAX_DECIMALS))) for key, amount in amounts.items()}
    return first, {key: amount - first[key] for key, amount in amounts.items()}


def with_note_renamed(line: Line, header: str, name: str) -> Line:
    """An empty name drops it."""

    def notes(task: Task) -> dict[str, str]:
        return {new: note for old, note in task.notes.items() if (new := name if old == header else old)}

    return replace(line, tasks=tuple(replace(task, notes=notes(task)) for task in line.tasks))
