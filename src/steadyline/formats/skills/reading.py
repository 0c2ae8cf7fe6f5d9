"""The people of a skill matrix."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from steadyline.formats.draft import Draft
from steadyline.formats.files import naming
from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Sheet, is_error
from steadyline.formats.skills import words as own
from steadyline.formats.skills.layout import SkillGrid, Skills, grids_of, is_about_person, is_footer, names_person
from steadyline.formats.skills.long import as_matrix
from steadyline.formats.skills.paces import FACTORS, PERCENT, TIMES, Paces
from steadyline.formats.table import words
from steadyline.formats.table.headers import folded, is_just, normal, says
from steadyline.formats.table.numbers import is_nothing, is_number, is_tick, why_not
from steadyline.line import InputError, Line, Person, Remedy, limits
from steadyline.line.checks import check_amount, check_count, check_name
from steadyline.line.errors import Remark, counted, listed, quoted, unknown
from steadyline.line.people import can_do


def with_skill_matrix(draft: Draft, options: ReadingOptions) -> Draft:
    """From the file that the options name, or else from the draft's own sheet. Its line is valid but for its people."""
    from steadyline.formats.detect import read_side_file

    sheets, path = [draft.skills] if draft.skills else [], options.people
    if path is not None:
        sheets = read_side_file(path, options.encoding, lambda text: _split(text, Skills(draft.line)))
    with naming(path) if path is not None else nullcontext():
        return with_people_of(draft, sheets, options, None if path is None else Path(path).name)


def with_people_of(draft: Draft, sheets: Sequence[Sheet], options: ReadingOptions, source: str | None) -> Draft:
    if not draft.line.tasks:
        raise InputError("a skill matrix needs tasks, and the line has none", kind="conflict")
    matrix = Matrix(_best_grid(sheets, Skills(draft.line)), draft.line, options)
    line = replace(draft.line, people=matrix.people())
    if idle := [each.name for each in line.people if not any(can_do(each, task) for task in line.tasks)]:
        matrix.warnings.append(f"by the skill matrix, {listed(idle)} can do no task")
    note = f"{counted(len(line.people), 'person')} from {source or matrix.grid.sheet.place()}, {matrix.in_words()}"
    return replace(
        draft, line=line, notes=[*draft.notes, note], warnings=[*draft.warnings, *matrix.warnings], skills=None
    )


def _split(text: str, skills: Skills) -> Sheet:
    from steadyline.formats.sheets import delimited

    def merit(separator: str) -> tuple[int, bool]:
        try:
            head = delimited.split("\n".join(text[:200_000].split("\n")[:150]), separator)
        except InputError:
            return -1, False
        grids = (grid for grid in grids_of(as_matrix(head, skills) or head, skills) if _is_wide(grid))
        return max((grid.merit for grid in grids), default=0), separator != " "

    return delimited.split(text, max(delimited.separators(text), key=merit))


def _is_wide(grid: SkillGrid) -> bool:
    """Whether it has a row below its header, with more than a name."""
    return any(len(cells) > 1 for row, cells in grid.sheet.rows.items() if row > grid.header)


def _best_grid(sheets: Sequence[Sheet], skills: Skills) -> SkillGrid:
    shown = [as_matrix(sheet, skills) or sheet for sheet in sheets if not sheet.hidden and sheet.rows]

    def rank(grid: SkillGrid) -> tuple[bool, int, bool]:
        # Numbered tasks can be found in a row of values, or among numbered people.
        is_named = any(names_person(grid.label(column)) for column in grid.others)
        return (
            says(grid.sheet.name or "", own.MATRIX),
            len({n for s in grid.skills.values() for n in s}) * 2 + ("pace" in grid.facts) + is_named,
            not grid.sheet.transposed,
        )

    if grid := max(
        filter(_is_wide, (grid for sheet in shown for grid in grids_of(sheet, skills))), key=rank, default=None
    ):
        return grid
    needs = f"people one way, and the other way tasks or machines, such as {listed(skills.names, 3)}"
    cause = f"found no skill matrix: it needs {needs}"
    raise InputError(cause, kind="missing", place=shown[0].place() or None if shown else None)


class Matrix:
    """Unless its rows `are_all_people`, sums, legends and further rows of the header are passed over."""

    def __init__(self, grid: SkillGrid, line: Line, options: ReadingOptions, are_all_people: bool = False) -> None:
        self.grid, self.line, self.warnings = grid, line, list[str | Remark]()
        below = [row for row in grid.sheet.rows if row > grid.header]
        self._names = self._column_of_names(below)
        self._rows = below if are_all_people else list(self._rows_of_people(below))
        check_count(len(self._rows), limits.MAX_PEOPLE, "people")
        if not self._rows:
            raise InputError("the skill matrix has no people", kind="missing", place=grid.sheet.place(grid.header))
        self._unread = self._unread_columns()
        self._skills = Paces(self._cells(*grid.skills), options, options.skills_as, line.unit)
        column = grid.facts.get("pace", 0)
        kind = PERCENT if "%" in grid.label(column) else FACTORS if options.skills_as == FACTORS else None
        self._usual = Paces(self._cells(column), replace(options, skill_levels=None), kind, None)
        if self._skills.is_guessed:
            remedy = Remedy("if they are each person's times, give {}", "skills_as", TIMES)
            self.warnings.append(Remark("the skill matrix's numbers are read as percentages of the usual pace", remedy))

    def in_words(self) -> str:
        kind = "times" if self._skills.kind == TIMES else "paces"
        said = [f"with {kind} for {counted(len(self.grid.skills), 'task or machine')}"] * bool(self.grid.skills)
        said += [f"{fact} {quoted(self.grid.label(column))}" for fact, column in self.grid.facts.items()]
        return "; ".join([*said, *[f"not read: {listed(self._unread)}"] * bool(self._unread)])

    def people(self) -> tuple[Person, ...]:
        rows: dict[str, int] = {}
        for row in self._rows:
            with self._at(row, self._names):
                check_name(name := self.grid.sheet.cell(row, self._names), "a person's name")
                if is_error(name):
                    raise InputError(why_not(name, "a name"))
                if (first := rows.setdefault(normal(name).casefold(), row)) != row:
                    raise InputError(f"{quoted(name)} is stated twice, first in {self.grid.sheet.row_name(first)}")
        return tuple(map(self._person, self._rows))

    def _person(self, row: int) -> Person:
        grid, name = self.grid, self.grid.sheet.cell(row, self._names)
        cells = {fact: grid.sheet.cell(row, column) for fact, column in grid.facts.items()}
        skills, times, pace = dict[str, Decimal](), dict[str, Decimal](), None
        if not is_nothing(cells.get("pace", "")):
            with self._at(row, grid.facts["pace"]):
                pace = self._usual.of(cells["pace"], f"the pace of {quoted(name)}")
        for column, named in grid.skills.items():
            with self._at(row, column):
                if self._skills.kind != TIMES:
                    own_pace = self._skills.of(grid.sheet.cell(row, column), f"the pace of {quoted(name)}")
                    skills |= dict.fromkeys(named, own_pace)
                elif time := self._skills.time_of(grid.sheet.cell(row, column)):
                    check_amount(time, f"the time of {quoted(name)}")
                    times |= dict.fromkeys(self._as_tasks(named), time)
                else:
                    skills |= dict.fromkeys(named, Decimal(0))
        skills = self._shortest(skills, pace)
        is_absent = self._flag(row, "absent") or ("present" in cells and not self._flag(row, "present"))
        current, is_pinned = self._station(row), self._flag(row, "pinned")
        if is_pinned and current is None:
            raise InputError(
                f"{quoted(name)} is pinned, and has no station", place=self._place(row, grid.facts["pinned"])
            )
        # Somebody with no cell filled can do none of the matrix's tasks, and not all.
        pace = Decimal(0) if pace is None and grid.skills and not (skills or times) else pace
        return Person(
            name=str(name), pace=pace, skills=skills, times=times, current=current, pinned=is_pinned, absent=is_absent
        )

    def _shortest(self, skills: dict[str, Decimal], pace: Decimal | None) -> dict[str, Decimal]:
        """A 0 is kept only where something else would let them do the task."""
        otherwise = {task.id for task in self.line.tasks if skills.get(task.machine or "")}
        return {skill: own for skill, own in skills.items() if own or pace or skill in otherwise}

    def _as_tasks(self, named: list[str]) -> list[str]:
        if machines := set(named) - {task.id for task in self.line.tasks}:
            raise InputError(f"{listed(machines)} is a machine, and only a task can have a time")
        return named

    def _flag(self, row: int, fact: str) -> bool:
        cell, said = (
            self.grid.sheet.cell(row, self.grid.facts.get(fact, 0)),
            {"absent": own.ABSENT, "present": own.PRESENT},
        )
        if fact in said and (
            words_said := [
                name for name, each in said.items() if is_just(cell, each) or cell.upper() == name[0].upper()
            ]
        ):
            return words_said == [fact]
        if is_tick(cell) or is_nothing(cell) or cell == "0" or is_just(cell, own.NO):
            return is_tick(cell)
        raise InputError(why_not(cell, "yes or no"), place=self._place(row, self.grid.facts[fact]))

    def _station(self, row: int) -> str | None:
        cell = self.grid.sheet.cell(row, self.grid.facts.get("current", 0))
        names = dict.fromkeys(station.name for station in self.line.stations)
        if cell in names or (is_nothing(cell) or not names):
            return None if is_nothing(cell) and cell not in names else str(cell)
        if len(alike := [name for name in names if folded(name) == folded(cell.removesuffix(".0"))]) == 1:
            return alike[0]
        raise InputError(unknown("station", cell, names), place=self._place(row, self.grid.facts["current"]))

    def _column_of_names(self, rows: list[int]) -> int:
        """By its header, or else the one before the skills that has most different words."""
        grid, sheet = self.grid, self.grid.sheet
        first = min([*grid.skills, *grid.facts.values()])
        before = {column for row in rows for column in sheet.rows[row] if column < first}

        def merit(column: int) -> tuple[bool, ...]:
            label, cells = grid.label(column), [sheet.cell(row, column) for row in rows if sheet.cell(row, column)]
            is_other = bool(label) and not names_person(label) and is_about_person(label)
            is_named = names_person(label) and not says(label, words.ID)
            return bool(cells), is_named, not is_other, not all(map(is_number, cells)), len(set(cells)) == len(cells)

        if not (columns := sorted(before | {column for column in grid.others if names_person(grid.label(column))})):
            raise InputError("the skill matrix has no names before its skills", place=sheet.place(grid.header, first))
        return max(columns, key=merit)

    def _rows_of_people(self, rows: list[int]) -> Iterator[int]:
        grid, sheet = self.grid, self.grid.sheet
        columns, found = [*grid.skills, *grid.facts.values()], 0
        for row in rows:
            name, cells = sheet.cell(row, self._names), [sheet.cell(row, column) for column in columns]
            first = next(iter(sheet.rows[row].values()))
            if found and says(first, own.LEGEND):
                return
            is_header = cells == [grid.label(column) for column in columns]
            # A second row of the header has the tasks' descriptions, machines or times.
            is_subheader = not found and (not name or names_person(name)) and row <= grid.header + 3
            is_after_a_gap = sheet.above(row) not in sheet.rows and found and not any(cells)
            if (
                is_footer(name or first)
                or is_header
                or is_subheader
                or is_after_a_gap
                or not (folded(name) or any(cells))
            ):
                continue
            if not name:
                raise InputError("the row has skills, and no name", place=sheet.place(row, self._names))
            found += 1
            yield row

    def _unread_columns(self) -> list[str]:
        """One with paces under an unknown name is refused, since a slip in a task's name looks just like it."""
        grid, unread, seen = self.grid, [], dict[str, int]()
        for column, named in grid.skills.items():
            for name in named:
                if seen.setdefault(name, column) != column:
                    raise InputError(
                        f"the skill {quoted(name)} is stated twice", place=self._place(grid.header, column)
                    )
        known, first = {self._names, *grid.skills, *grid.facts.values()}, min(grid.skills, default=0)
        for column in sorted({column for row in self._rows for column in grid.sheet.rows[row]} - known):
            label, cells = grid.label(column), self._cells(column).values()
            is_like_skills = any(is_number(cell) or is_tick(cell) for cell in cells) or first < column < max(
                grid.skills, default=0
            )
            is_inside = first < column < max(grid.skills, default=0)
            if is_like_skills and (is_inside or not is_about_person(label)) and (label or column > first):
                cause = (
                    unknown("task or machine", label, Skills(self.line).names)
                    if label
                    else "these cells have no header"
                )
                raise InputError(cause, place=grid.sheet.place(grid.header, column))
            unread += [label] * bool(label)
        return unread

    def _cells(self, *columns: int) -> dict[str, str]:
        sheet = self.grid.sheet
        return {self._place(row, c): cell for row in self._rows for c in columns if (cell := sheet.cell(row, c))}

    def _place(self, row: int, column: int) -> str:
        return self.grid.sheet.place(row, column, self.grid.label(column))

    @contextmanager
    def _at(self, row: int, column: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(error.cause, *error.remedies, place=self._place(row, column)) from None
