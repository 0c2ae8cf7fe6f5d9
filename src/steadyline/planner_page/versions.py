"""A new version of the line's file. What has changed in the file is taken, and what was changed in the page stays."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from steadyline.formats.scenario import Scenario, SourceFile
from steadyline.line import InputError, Line, Person, Task
from steadyline.line.amounts import plain
from steadyline.line.errors import listed
from steadyline.planner_page.board import Board
from steadyline.planner_page.grids.mix import with_models_like
from steadyline.planner_page.grids.task_changes import tidied, with_tasks_renamed
from steadyline.planner_page.steps import Step

# A task's station and pin are the plan's, and so are the stations themselves.
_OF_A_TASK = ("description", "time", "after", "when", "machine", "category", "stations", "space", "tool", "cv", "uses")
_OF_THE_WORK = ("unit", "tools", "options", "together", "apart", "max_machines", "limits")
_OF_TODAY = ("takt", "shift", "cv", "drift", "max_overload", "level", "spacing")
_OF_A_PERSON = ("pace", "skills", "times", "absent")
_LABELS = {"after": "predecessors", "when": "options", "stations": "allowed at", "options": "take rate", "notes": ""}
_MOST_SHOWN = 500


@dataclass
class NewVersion:
    step: Step
    source: SourceFile

    @cached_property
    def _renamed(self) -> dict[str, str]:
        """Tasks that were renamed in the page, and that the file still has under their old ids."""
        ids, before = {task.id for task in self.source.line.tasks}, self.step.source
        renamed = before.renamed if before else {}
        return {old: new for old, new in renamed.items() if old in ids and (new not in ids or new in renamed)}

    @cached_property
    def _then(self) -> Line:
        """The last version. A line that had no file has lost nothing that this one lacks."""
        before = self.step.source
        return with_tasks_renamed(before.line, before.renamed) if before else self.step.named(self.step.today).stated

    @cached_property
    def _now(self) -> Line:
        return with_tasks_renamed(self.source.line, self._renamed)

    @property
    def is_of_this_line(self) -> bool:
        """Whether most of its tasks are the line's. Ids such as 1, 2, 3 are every line's, so descriptions count too."""
        own = {task.id: task for task in (*self.step.board.stated.tasks, *self._then.tasks)}
        shared = [task for task in self._now.tasks if task.id in own and own[task.id].description == task.description]
        return 2 * len(shared) > min(len(own), len(self._now.tasks))

    @cached_property
    def taken(self) -> Step:
        if not (self._now.tasks and self.step.board.stated.tasks):
            raise InputError("a new version is matched by its tasks, and one of the two lines has none")
        step = self.step.with_shared(self._updated)
        return replace(step, source=replace(self.source, renamed=self._renamed))

    def _updated(self, board: Board) -> Board:
        then, now, is_today = self._then, self._now, board.name == self.step.today
        demand = _merged(Scenario.of("", then).demand, Scenario.of("", now).demand, own := board.scenario.demand)
        demand = {model: pieces if is_today else own.get(model, pieces) for model, pieces in demand.items()}
        line = board.stated
        facts = _fields(then, now, line, _OF_THE_WORK + _OF_TODAY * is_today)
        line = replace(line, **facts, tasks=tuple(self._tasks(line)), people=tuple(self._people(line)))
        line = with_models_like(line, {model: model for model in demand}, {})
        line = replace(
            line,
            models={model: now.models.get(model) or line.models[model] for model in demand},
            spacing=tuple(rule for rule in line.spacing if set(rule.models) <= demand.keys()),
            orders=_merged(then.orders, now.orders, line.orders) if is_today or demand == board.scenario.demand else (),
        )
        return board.with_line(tidied(line), demand=demand)

    def _tasks(self, line: Line) -> Iterator[Task]:
        """In the file's order. One that was added in the page stays behind the task that it follows."""
        then, now, own = ({task.id: task for task in each.tasks} for each in (self._then, self._now, line))
        following, last = dict[str | None, list[str]](), None
        for name in own:
            if name in now:
                last = name
            elif name not in then:
                following.setdefault(last, []).append(name)
        from_file = [name for name in now if name in own or name not in then]
        names = [*following.get(None, ()), *(each for name in from_file for each in (name, *following.get(name, ())))]
        kept, stations = set(names), {station.name for station in line.stations}
        for name in names:
            task = own.get(name) or replace(now[name], pinned=now[name].pinned and now[name].current in stations)
            if name in now and name in own:
                task = replace(task, **_fields(then.get(name, task), now[name], task, (*_OF_A_TASK, "notes")))
            allowed = tuple(at for at in task.stations or () if at in stations) or task.stations
            yield replace(task, after=tuple(before for before in task.after if before in kept), stations=allowed)

    def _people(self, line: Line) -> Iterator[Person]:
        """One who has left the file is absent, since they may still stand somewhere."""
        then, now, own = ({each.name: each for each in whose.people} for whose in (self._then, self._now, line))
        for name, person in own.items():
            if name in now:
                yield replace(person, **_fields(then.get(name, person), now[name], person, _OF_A_PERSON))
            else:
                yield replace(person, absent=True) if now and name in then else person
        new = (person for name, person in now.items() if name not in own and name not in then)
        yield from (replace(person, current=None, pinned=False) if own else person for person in new)

    def view(self) -> dict[str, Any]:
        before, after = (step.named(self.step.today) for step in (self.step, self.taken))
        rows = [dict(zip(("subject", "what", "before", "after"), row, strict=True)) for row in _changes(before, after)]
        stated = {task.id: task.current for task in self._then.tasks}
        elsewhere = [
            task.id
            for task in self._now.tasks
            if task.current not in (None, stated.get(task.id), after.assignment.get(task.id, task.current))
        ]
        remark = f"The file has task {listed(elsewhere)} at another station. The plan is kept as it is here."
        return {"changes": rows[:_MOST_SHOWN], "count": len(rows), "remark": remark * bool(elsewhere)}


def _merged(then: Any, now: Any, own: Any) -> Any:
    """A mapping is merged entry by entry."""
    if then == now:
        return own
    if not all(isinstance(each, Mapping) for each in (then, now, own)):
        return now
    entries = {key: _merged(then.get(key), now.get(key), own.get(key)) for key in {**own, **now}}
    return {key: value for key, value in entries.items() if value is not None}


def _fields(then: object, now: object, own: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: _merged(*(getattr(each, name) for each in (then, now, own))) for name in names}


def _changes(before: Board, after: Board) -> Iterator[tuple[str, ...]]:
    old, new = before.stated, after.stated
    yield from _differences("The line", "demand", before.scenario.demand, after.scenario.demand)
    for key in (*_OF_THE_WORK, *_OF_TODAY):
        yield from _differences("The line", key, getattr(old, key), getattr(new, key))
    were, are = ({task.id: task for task in line.tasks} for line in (old, new))
    for name, task in {**were, **are}.items():
        title = f"{name} {task.description}".strip()
        if name not in were or name not in are:
            at = f"station {task.current}"
            yield (title, "new", "", at) if name in are else (title, "removed", at, "")
        for key in (*_OF_A_TASK, "notes") if name in were else ():
            yield from _differences(title, key, getattr(were[name], key), getattr(task, key))
    known = {person.name: person for person in old.people}
    for person in new.people:
        for key in _OF_A_PERSON if person.name in known else ():
            yield from _differences(person.name, key, getattr(known[person.name], key), getattr(person, key))
        if person.name not in known:
            yield person.name, "new", "", f"station {person.current}" if person.current else "left over"


def _differences(subject: str, key: str, old: Any, new: Any) -> Iterator[tuple[str, ...]]:
    label = _LABELS.get(key, key.replace("_", " "))
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for entry in (entry for entry in {**old, **new} if old.get(entry) != new.get(entry)):
            yield subject, f"{label} {entry}".strip(), _text(old.get(entry)), _text(new.get(entry))
    elif old != new:
        yield subject, label, _text(old), _text(new)


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_text(own)}" for key, own in value.items() if own)
    if isinstance(value, tuple):
        return ("; " if value and not isinstance(value[0], str) else ", ").join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal | int):
        return plain(Decimal(value))
    return _text(vars(value)) if hasattr(value, "__dict__") and not isinstance(value, str) else value or ""
