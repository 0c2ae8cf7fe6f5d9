"""The workbook's sheet of people, which is a skill matrix, and reads back as one."""

from dataclasses import replace
from decimal import Decimal

from openpyxl import Workbook

from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Sheet, as_cell, cleaned
from steadyline.formats.sheets.writing import add_sheet, storable
from steadyline.formats.skills.layout import SkillGrid
from steadyline.formats.skills.reading import Matrix
from steadyline.line import InputError, Line, Person
from steadyline.line.errors import unknown
from steadyline.line.people import usual_pace

TITLE = "People"
_FACTS = {"current": "Station", "pace": "Pace", "pinned": "Pinned", "absent": "Absent"}
# A sheet has no more columns. The hidden one keeps the skills all the same.
_MOST_SKILLS = 16_000


def add_people(book: Workbook, line: Line) -> None:
    """`line` has the plan as today's. Own times are on the stations' pages."""
    add_sheet(book, TITLE, ["Person", *_FACTS.values(), *_skills_of(line)], (_row(line, each) for each in line.people))


def _skills_of(line: Line) -> list[str]:
    skills = list(dict.fromkeys(skill for person in line.people for skill in person.skills))
    return skills if len(skills) <= _MOST_SKILLS else []


def _row(line: Line, person: Person) -> list[object]:
    machines, usual = {task.id: task.machine or "" for task in line.tasks}, usual_pace(person)
    paces = (person.skills.get(s, person.skills.get(machines.get(s, ""), usual)) or None for s in _skills_of(line))
    return [person.name, person.current, usual, "yes" * person.pinned, "yes" * person.absent, *paces]


def people_in(sheet: Sheet, line: Line, kept: Line, decimal: str | None) -> tuple[Person, ...]:
    """A row that is as it was written stands for the kept person. Of any other, only the own times are kept."""
    top, ids = next(iter(sheet.rows)), {task.id for task in line.tasks}
    skills = {_as_read(name): name for task in kept.tasks + line.tasks for name in (task.id, task.machine) if name}
    known = ids | {task.machine for task in line.tasks}
    grid = SkillGrid(sheet, top, {}, {fact: n for n, fact in enumerate(_FACTS, 2)}, [1])
    for column, label in sheet.rows[top].items():
        if column <= 1 + len(_FACTS):
            if label != ["Person", *_FACTS.values()][column - 1]:
                raise InputError(
                    f"the first columns must be Person, {', '.join(_FACTS.values())}", place=sheet.place(top)
                )
        elif label not in skills:
            raise InputError(unknown("task or machine", label, skills), place=sheet.place(top, column))
        else:
            grid.skills[column] = [skills[label]]
    written = {tuple(map(_as_read, _row(kept, person))): person for person in kept.people}
    width, named = max(sheet.rows[top]), {_as_read(person.name): person for person in kept.people}
    rows = {row: tuple(sheet.cell(row, n + 1) for n in range(width)) for row in sheet.rows if row > top}
    is_as_headed = [skill for [skill] in grid.skills.values()] == _skills_of(kept)
    people = {row: written[cells] for row, cells in rows.items() if cells in written and is_as_headed}
    if edited := {row: sheet.rows[row] for row in rows if row not in people}:
        grid.sheet = replace(sheet, rows={top: sheet.rows[top], **edited})
        matrix = Matrix(grid, line, ReadingOptions(decimal=decimal, skills_as="factors"), are_all_people=True)
        for row, person in zip(edited, matrix.people(), strict=True):
            before = named.get(person.name, person)
            people[row] = replace(person, name=before.name, times=before.times)
    return tuple(_within(people[row], known, ids) for row in rows)


def _within(person: Person, skills: set[str | None], ids: set[str]) -> Person:
    """Without the tasks whose rows were deleted."""
    own = {skill: pace for skill, pace in person.skills.items() if skill in skills}
    times = {task: time for task, time in person.times.items() if task in ids}
    is_emptied = usual_pace(person) is None and not (own or times)
    return replace(person, skills=own, times=times, pace=Decimal(0) if is_emptied else person.pace)


def _as_read(value: object) -> str:
    return as_cell(float(value)) if isinstance(value, Decimal) else cleaned(storable(str(value or "")))
