"""The tasks, with their times, predecessors, rules and notes."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from steadyline.formats.table.headers import Role, role_of, same_model, unit_of
from steadyline.formats.table.ids import Ids, tidy
from steadyline.formats.table.numbers import Numbers, is_nothing, is_number
from steadyline.formats.table.options import conditions_in
from steadyline.line import InputError, Line, Task, limits
from steadyline.line.amounts import SECONDS, plain
from steadyline.line.checks import check_amount
from steadyline.line.errors import listed, quoted, unknown
from steadyline.line.line import note_headers
from steadyline.line.options import NOT
from steadyline.line.rules import limited_names
from steadyline.planner_page import typed
from steadyline.planner_page.board import Board
from steadyline.planner_page.grids.grid import NAME, GridColumn, LineGrid, RowChange, renames_in
from steadyline.planner_page.grids.task_changes import tidied, with_tasks_renamed, without_tasks

_RULES = [
    GridColumn("after", "Predecessors", "The tasks that must be done before it, such as 10; 20"),
    GridColumn("current", "Station", "Its station in this scenario"),
    GridColumn("when", "Options", "It is done only on pieces with these options, such as cab; not lights"),
    GridColumn("machine", "Machine"),
    GridColumn("category", "Category", "It colours the chart"),
    GridColumn("stations", "Allowed at", "The only stations that may take it, such as 1; 2"),
    GridColumn("together", "Together with", "Tasks that must be at its station"),
    GridColumn("apart", "Apart from", "Tasks that must not be at its station"),
    GridColumn("cv", "cv", "How much its time varies, where that is not the line's cv", is_number=True),
]
_OF_ROLE = {Role.DESCRIPTION: "description", Role.PREDECESSORS: "after", Role.CURRENT: "current"}
_OF_ROLE |= {Role.ALLOWED: "stations", Role.ID: NAME, Role.TASK: NAME}
_EVERY_MODEL = "times"


class TaskGrid(LineGrid):
    noun, first_name = "task", "0"

    @cached_property
    def columns(self) -> list[GridColumn]:
        line, unit = self.line, f" ({self.line.unit})" * bool(self.line.unit)
        labels = {model: ("Time" if len(line.models) == 1 else model) + unit for model in line.models}
        used = dict.fromkeys([*limited_names(line), *(name for task in line.tasks for name in task.uses)])
        return [
            GridColumn(NAME, "Task"),
            GridColumn("description", "Description"),
            *(GridColumn(f"time:{m}", label, "Empty where the model skips it", True) for m, label in labels.items()),
            *_RULES,
            *(GridColumn(f"uses:{name}", name, "It counts against a limit of the station", True) for name in used),
            *(
                GridColumn(f"note:{h}", h, "Your own column. It is printed with the task")
                for h in note_headers(line.tasks)
            ),
        ]

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        partners = {key: _partners(getattr(self.line, key)) for key in ("together", "apart")}
        return {
            task.id: {
                "description": task.description,
                **{f"time:{model}": plain(time) for model, time in task.time.items()},
                "after": "; ".join(task.after),
                "current": task.current or "",
                "when": "; ".join(task.when),
                "machine": task.machine or "",
                "category": task.category,
                "stations": "; ".join(task.stations or ()),
                **{key: "; ".join(own.get(task.id, ())) for key, own in partners.items()},
                "cv": typed.shown(task.cv),
                **{f"uses:{name}": plain(amount) for name, amount in task.uses.items()},
                **{f"note:{header}": note for header, note in task.notes.items()},
            }
            for task in self.line.tasks
        }

    @cached_property
    def names(self) -> list[str]:
        return [task.id for task in self.line.tasks]

    def may_add_column(self, key: str) -> bool:
        return key.startswith(("note:", "uses:"))

    def key_for(self, header: str, taken: Collection[str]) -> str | None:
        if key := super().key_for(header, taken):
            return key
        role, models = role_of(header), [model for model in self.line.models if same_model(header, model)]
        if len(models) == 1 or role == Role.TIME:
            if (unit := unit_of(header)) and self.line.unit not in (None, unit):
                raise InputError(
                    f"the column {quoted(header)} is in {unit}, and the line's times are in {self.line.unit}"
                )
            return f"time:{models[0]}" if models else _EVERY_MODEL
        key = _OF_ROLE.get(role) if role else None
        return "description" if key == NAME and NAME in taken else key

    def by_headers(self, row: int, cells: list[list[str]]) -> list[RowChange]:
        timed = {
            header: key for header in map(tidy, cells[0]) if (key := self.key_for(header, ()) or "").startswith("time")
        }
        if len(timed) > 1 and (strange := [header for header, key in timed.items() if key == _EVERY_MODEL]):
            raise InputError(f"the column {listed(strange)} names no model of the line: add it under Models first")
        return super().by_headers(row, cells)

    def key_of_unknown(self, header: str) -> str | None:
        return f"note:{header}" if header else None

    def changed(self, changes: Sequence[RowChange]) -> Board:
        if not self.line.tasks:
            raise InputError("the line gives each station's times, and has no tasks: see Stations")
        names = self.with_names(changes)
        line = with_tasks_renamed(self.line, renames_in(names))
        tasks = {task.id: task for task in line.tasks}
        tasks, ids, previous = {name: tasks.get(name) or Task(id=name, time={}) for name in names}, Ids(names), None
        decimal = Numbers(
            (cell for each in changes for key, cell in each.cells.items() if key.startswith("time")), None
        )
        for change in changes:
            for key, cell in change.cells.items():
                with self.at(change.name, key):
                    if key in ("together", "apart"):
                        line = _with_partners(line, key, change.name, _named(ids, cell))
                    else:
                        tasks[change.name] = replace(
                            tasks[change.name], **self._facts(tasks[change.name], key, cell, ids, decimal)
                        )
        for name, task in tasks.items():
            # With no predecessor to join, a new task is most likely meant to be with the row above it.
            if task.current is None and not task.after:
                tasks[name] = task = replace(task, current=previous)
            previous = task.current or previous
        return self.board.with_line(tidied(replace(line, tasks=tuple(tasks.values()))))

    def _facts(self, task: Task, key: str, cell: str, ids: Ids, decimal: Numbers) -> dict[str, Any]:
        kind, _, subject = key.partition(":")
        match kind:
            case "time" | "times":
                models = [subject] if subject else self.line.models
                return {"time": _with(task.time, dict.fromkeys(models, _time(cell, self.line.unit, decimal)))}
            case "uses":
                return {"uses": _with(task.uses, {subject: typed.optional_number(cell, "what a task uses")})}
            case "note":
                return {"notes": _with(task.notes, {subject: cell or None})}
            case "after":
                return {"after": _named(ids, cell)}
            case "current":
                return {"current": self._stations([cell])[0]} if cell and self.is_shown else {}
            case "stations":
                return {"stations": self._stations(self._parts(cell)) if cell else None}
            case "when":
                when = conditions_in(cell, self.line.options)
                for option in (
                    word.removeprefix(NOT) for word in when if word.removeprefix(NOT) not in self.line.options
                ):
                    raise InputError(f"the line has no option {quoted(option)}: add it under Options first")
                return {"when": when}
            case "cv":
                return {"cv": typed.optional_number(cell, "the cv", is_share=True)}
        return {kind: tidy(cell) or (None if kind == "machine" else "")}

    def _parts(self, cell: str) -> list[str]:
        is_one = any(station.name == cell for station in self.line.stations)
        return [cell] if is_one else list(filter(None, map(str.strip, cell.split(";" if ";" in cell else ","))))

    def _stations(self, names: list[str]) -> tuple[str, ...]:
        """Another scenario may lack some of them."""
        known = dict.fromkeys(station.name for station in self.line.stations)
        lacking = [name for name in names if name not in known]
        if not names or (lacking and (self.is_shown or len(lacking) == len(names))):
            raise InputError(unknown("station", next(iter(lacking), ""), known))
        return tuple(name for name in names if name in known)

    def without(self, names: Collection[str]) -> Board:
        return self.board.with_line(without_tasks(self.line, names))


def _with(entries: Mapping[str, Any], changed: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**entries, **changed}.items() if value is not None}


def _time(cell: str, unit: str | None, numbers: Numbers) -> Decimal | None:
    """Also as 1:30 or 2 min, on a line that has a unit."""
    if is_nothing(cell) and cell.casefold() != "x":
        return None
    if not is_number(cell) and unit is None:
        return typed.number(cell, "the time")
    time, own = numbers.duration(cell)
    time = round(
        min(time * SECONDS[own] / SECONDS[unit] if own and unit else time, Decimal(10**12)), limits.MAX_DECIMALS
    )
    check_amount(time := Decimal(plain(time)), "the time")
    return time


def _named(ids: Ids, cell: str) -> tuple[str, ...]:
    mention = ids.mentioned(cell)
    if mention.dashed or mention.either:
        raise InputError(f"{quoted(cell)} can be read in two ways: part the tasks with semicolons, or a range with ..")
    return tuple(dict.fromkeys(mention.tasks))


def _partners(groups: Sequence[Sequence[str]]) -> dict[str, dict[str, None]]:
    partners: dict[str, dict[str, None]] = {}
    for group in groups:
        for name in group:
            partners.setdefault(name, {}).update(dict.fromkeys(other for other in group if other != name))
    return partners


def _with_partners(line: Line, key: str, name: str, wanted: Sequence[str]) -> Line:
    """The task leaves each group that has another than these, and gains a pair for each that is missing."""

    def kept() -> Iterator[tuple[str, ...]]:
        for group in getattr(line, key):
            rest = tuple(other for other in group if other != name)
            if len(group := group if set(rest) <= set(wanted) else rest) > 1:
                yield group

    groups = list(kept())
    have = {name, *(other for group in groups if name in group for other in group)}
    stated: dict[str, Any] = {key: (*groups, *((name, other) for other in wanted if other not in have))}
    return replace(line, **stated)
