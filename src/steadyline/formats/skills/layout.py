"""Where a sheet has its people and their skills."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.skills import words as own
from steadyline.formats.table import words
from steadyline.formats.table.headers import folded, is_just, normal, says
from steadyline.line import Line

_ROWS_TO_A_HEADER = 30
# What a column may say of a person, by the words that it has and those that it may have.
_FACTS = {
    "current": (words.STATION, words.CURRENT, words.ID, own.NAME, words.FILLER),
    "pace": (own.PACE, own.PERSON, words.AVERAGE, words.FILLER, "% factor overall usual rest other others"),
    "absent": (own.ABSENT, words.CURRENT),
    "present": (own.PRESENT, words.CURRENT),
    "pinned": (own.PINNED,),
}
_SUMS = f"{words.TOTAL} {words.AVERAGE} {words.COUNT}"


class Skills:
    """The line's tasks and machines, under the labels that a matrix may give them."""

    def __init__(self, line: Line) -> None:
        self.names = dict.fromkeys([*(task.id for task in line.tasks), *(t.machine for t in line.tasks if t.machine)])
        self._spelled: dict[str, list[str]] = defaultdict(list)
        self._described: dict[str, list[str]] = defaultdict(list)
        for name in self.names:
            self._spelled[normal(name).casefold()].append(name)
        for task in line.tasks:
            labels = [task.description, f"{task.id} {task.description}"] if task.description else []
            for label in {folded(each) for each in (task.id, *labels, *([f"task {task.id}"] * task.id.isdigit()))}:
                self._described[label].append(task.id)
        for machine in {task.machine for task in line.tasks if task.machine}:
            self._described[folded(machine)].append(machine)

    def named_by(self, label: str) -> list[str]:
        """A description may be that of several tasks."""
        if label in self.names:
            return [label]
        spelled = self._spelled.get(normal(label).casefold(), [])
        return spelled if len(spelled) == 1 else self._described.get(folded(label) or "\0", [])


@dataclass
class SkillGrid:
    """People are down the sheet, which may be a flipped one. `header` is a row, and the rest are columns."""

    sheet: Sheet
    header: int
    skills: dict[int, list[str]]
    facts: dict[str, int]
    others: list[int] = field(default_factory=list)

    def label(self, column: int) -> str:
        return label_at(self.sheet, self.header, column)

    @property
    def merit(self) -> int:
        return 2 * len(self.skills) + ("pace" in self.facts)


def label_at(sheet: Sheet, row: int, column: int) -> str:
    return sheet.cell(*sheet.merged.get((row, column), (row, column)))


def names_person(header: str) -> bool:
    return is_just(header, f"{own.PERSON} {own.NAME}", words.ID, words.FILLER, words.TASK, words.MACHINE, own.MATRIX)


def is_about_person(header: str) -> bool:
    """Neither a skill nor a fact that is read."""
    return says(header, f"{own.ABOUT} {own.PERSON} {own.NAME} {own.MATRIX} {words.ID} {words.ORDER} {_SUMS}")


def is_footer(cell: str) -> bool:
    vocabulary = (
        f"{_SUMS} {own.LEGEND} {words.TIME} {words.MACHINE} coverage gap target required needed trained qualified"
    )
    return is_just(
        cell, vocabulary, own.PERSON, own.MATRIX, words.FILLER, words.STANDARD, words.KIND, "min sec s # skilled"
    )


def grids_of(sheet: Sheet, skills: Skills) -> Iterator[SkillGrid]:
    """One for each row that could be the header, and for each such column."""
    for side in (sheet, sheet.flipped()):
        for row in islice(side.rows, _ROWS_TO_A_HEADER):
            grid = SkillGrid(side, row, {}, {})
            merged = (column for at, column in side.merged if at == row and side.merged[at, column][1] == column)
            for column in sorted({*side.rows[row], *merged}):
                _settle(grid, column, skills)
            if grid.merit:
                yield grid


def _settle(grid: SkillGrid, column: int, skills: Skills) -> None:
    label = grid.label(column)
    # The first column has the names, even if a task is called "Operator".
    is_first = not (grid.skills or grid.others or grid.facts) and names_person(label)
    if (named := skills.named_by(label)) and not is_first:
        grid.skills[column] = named
    elif fact := next((name for name, vocabulary in _FACTS.items() if is_just(label, *vocabulary)), None):
        if grid.facts.setdefault(fact, column) != column:
            grid.others.append(column)
    else:
        grid.others.append(column)
