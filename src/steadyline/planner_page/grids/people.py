"""The skill matrix. Each scenario has its own people."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from steadyline.formats.skills.layout import names_person
from steadyline.line import InputError, Person
from steadyline.line.amounts import plain
from steadyline.line.line import ZERO
from steadyline.line.people import ONE, check_pace, usual_pace
from steadyline.planner_page import typed
from steadyline.planner_page.board import Board
from steadyline.planner_page.grids.grid import NAME, GridColumn, LineGrid, RowChange

_TIME = "time"
_OF_A_SKILL = "A pace such as 85%, or 0 for cannot. Empty is the usual pace."


class PeopleGrid(LineGrid):
    is_shared, noun, first_name = False, "person", "P0"

    @cached_property
    def columns(self) -> list[GridColumn]:
        """A task that has a machine has a column only where somebody has a skill or a time for it."""
        tasks, named = self.line.tasks, {key for each in self.line.people for key in (*each.skills, *each.times)}
        own_time = f"{_OF_A_SKILL} “{_TIME} 14” is their own time."
        hints = {task.machine: f"The machine. {_OF_A_SKILL}" for task in tasks if task.machine}
        hints |= {t.id: f"{t.description or 'The task'}. {own_time}" for t in tasks if t.id in named or not t.machine}
        return [
            GridColumn(NAME, "Person"),
            GridColumn("absent", "Absent", "Yes, or empty"),
            GridColumn("pace", "Usual pace", "For all that has no cell of its own. 0 is for nothing else.", True),
            *(GridColumn(f"skill:{skill}", skill, hint, True) for skill, hint in hints.items()),
        ]

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        return {
            person.name: {"absent": "yes" * person.absent, "pace": _in_percent(usual_pace(person) or ZERO)}
            | {f"skill:{skill}": _in_percent(pace) for skill, pace in person.skills.items()}
            | {f"skill:{task}": f"{_TIME} {_own_time(time)}" for task, time in person.times.items()}
            # By name, since the line's own list changes its order as people change places.
            for person in sorted(
                self.line.people, key=lambda each: (len(each.name) * each.name[-1].isdigit(), each.name)
            )
        }

    def key_for(self, header: str, taken: Collection[str]) -> str | None:
        return super().key_for(header, taken) or (NAME if names_person(header) else None)

    def changed(self, changes: Sequence[RowChange]) -> Board:
        self.with_names(changes)
        people = {person.name: person for person in self.line.people}
        new = []
        for change in changes:
            person = replace(people[change.row], name=change.name) if change.row else Person(name=change.name, pace=ONE)
            for key, cell in change.cells.items():
                with self.at(change.name, key):
                    person = self._with_cell(replace(person, pace=usual_pace(person)), key, cell)
            if change.row:
                people[change.row] = person
            else:
                new.append(person)
        return self.board.with_facts(people=(*people.values(), *new))

    def _with_cell(self, person: Person, key: str, cell: str) -> Person:
        if key == "absent":
            return replace(person, absent=typed.flag(cell))
        if key == "pace":
            return replace(person, pace=_pace(cell) if cell else ZERO)
        skill = key.partition(":")[2]
        skills = {other: pace for other, pace in person.skills.items() if other != skill}
        times = {task: time for task, time in person.times.items() if task != skill}
        if cell.casefold().startswith(_TIME):
            if all(task.id != skill for task in self.line.tasks):
                raise InputError("a machine has a pace, and only a task has a time")
            times[skill] = typed.number(cell[len(_TIME) :], "the time")
        elif cell:
            skills[skill] = _pace(cell)
        return replace(person, skills=skills, times=times, pace=person.pace if skills or times else person.pace or ZERO)

    def without(self, names: Collection[str]) -> Board:
        people = tuple(person for person in self.line.people if person.name not in names)
        if 0 < len(people) < sum(self.line.places):
            raise InputError(
                "nobody is left over to step in: mark them absent and optimise, or remove their place first"
            )
        return self.board.with_facts(people=people)


def _pace(cell: str) -> Decimal:
    check_pace(pace := typed.number(cell, "a pace", is_share=True), "a pace")
    return pace


def _in_percent(pace: Decimal) -> str:
    return f"{plain(100 * pace)}%" if pace else "0"


def _own_time(time: Decimal | Mapping[str, Decimal]) -> str:
    return (
        "; ".join(f"{model} {plain(own)}" for model, own in time.items()) if isinstance(time, Mapping) else plain(time)
    )
