"""Precedence from columns of predecessors and successors."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

from steadyline.formats.table.headers import Role
from steadyline.formats.table.ids import Ids, Mention
from steadyline.formats.table.numbers import is_number
from steadyline.formats.table.table import LINKING, Column, Table
from steadyline.line import limits
from steadyline.line.checks import check_count
from steadyline.line.errors import listed, quoted


@dataclass
class Arcs:
    """`after[task][before]` is the place in the file that states the arc."""

    ids: Ids
    after: dict[str, dict[str, str]] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    count: int = 0

    def add(self, before: str, later: str, place: str) -> None:
        if before not in self.after.setdefault(later, {}):
            self.after[later][before] = place
            self.count += 1
            check_count(self.count, limits.MAX_ARCS, "precedence arcs")

    def add_columns(self, table: Table, task_of: Mapping[int, str]) -> None:
        for column in table.having(*LINKING):
            mentions, named = {}, 0
            for row in task_of:
                top, left = table.sheet.merged.get((row, column.index), (row, column.index))
                if cell := table.sheet.cell(top if left == column.index and top in task_of else row, column.index):
                    with table.at(row, column):
                        mentions[row] = self.ids.mentioned(cell)
                        check_count(named := named + len(mentions[row].tasks), limits.MAX_ARCS, "precedence arcs")
            self._settle_words(table, column, mentions, task_of)
            self._settle_dashes(table, column, mentions)
            self._settle_zeros(table, column, mentions, task_of)
            for row, mention in mentions.items():
                place = table.place(row, column)
                for other in mention.tasks:
                    pair = (other, task_of[row]) if column.role == Role.PREDECESSORS else (task_of[row], other)
                    self.add(*pair, place)

    def _settle_words(
        self, table: Table, column: Column, mentions: dict[int, Mention], task_of: Mapping[int, str]
    ) -> None:
        """In `B E C` the E is a task or means "and". The column's other lists tell which, or else the tasks' order."""
        doubted = {row: mention for row, mention in mentions.items() if mention.doubtful}
        joiners = {joiner for mention in mentions.values() for joiner in mention.joiners}
        own = {row: [task_of[row]] for row in doubted}
        earlier = column.role == Role.PREDECESSORS
        named = (each.tasks + own[row] if earlier else own[row] + each.tasks for row, each in doubted.items())
        lists = [[self.ids.position[name] for name in names] for names in named]
        if "space" in joiners and "word" not in joiners:
            return
        is_word = bool(joiners) or any(each != sorted(set(each)) for each in lists)
        for row, mention in doubted.items():
            if is_word:
                del mention.tasks[len(mention.tasks) - 1 - mention.tasks[::-1].index(mention.doubtful[-1])]
            cell, word = quoted(table.cell(row, column)), quoted(mention.doubtful[-1])
            self.notes.append(f"in {cell}, {word} is read as {'the word for and' if is_word else 'a task'}")

    def _settle_dashes(self, table: Table, column: Column, mentions: dict[int, Mention]) -> None:
        """2-5 is a range where the column separates its lists in another way, and two tasks where dashes do that."""
        dashed = [(row, names) for row, mention in mentions.items() for names in mention.dashed]
        lists = any(len(names) > 2 or not self.ids.count(*names) for _, names in dashed)
        ranges = not lists and any(len(each.tasks) + len(each.dashed) > 1 for each in mentions.values())
        noted, named = False, 0
        for row, names in dashed:
            if not lists and self.ids.count(*names) > 2:
                typed = quoted("-".join(names))
                if not ranges and len(dashed) == 1:
                    cause = f"{typed} may be two tasks or a range: type {names[0]}, {names[1]} or {'..'.join(names)}"
                    raise table.fault(cause, row, column)
                if not noted:
                    self.notes.append(f"{typed} is read as {'a range of tasks' if ranges else 'two tasks'}")
                names, noted = self.ids.span(*names) if ranges else names, True
            with table.at(row, column):
                check_count(named := named + len(names), limits.MAX_ARCS, "precedence arcs")
            mentions[row].tasks += names

    def _settle_zeros(
        self, table: Table, column: Column, mentions: dict[int, Mention], task_of: Mapping[int, str]
    ) -> None:
        """The number 9.1 was typed as 9,1 or 9,10. The habits of the column's other cells may tell which."""
        position = self.ids.position
        for mention in mentions.values():
            mention.tasks += [options[0] for options in mention.either if len(options) == 1]
            mention.either = [options for options in mention.either if len(options) > 1]
        sides = {position[other] < position[task_of[row]] for row, each in mentions.items() for other in each.tasks}
        lists = [[position[name] for name in each.tasks] for each in mentions.values() if len(each.tasks) > 1]
        ascending = bool(lists) and all(typed == sorted(typed) for typed in lists)
        if table.sheet.name is None:
            self._remark_lost_zero(table, column, mentions, task_of)
        for row, mention in mentions.items():
            own = position[task_of[row]]
            for options in mention.either:
                likely = [name for name in options if position[name] != own and (position[name] < own) in sides]
                if len(likely) > 1 and ascending:
                    likely = [name for name in likely if position[name] > position[mention.tasks[-1]]]
                cell = quoted(table.cell(row, column))
                if len(likely) != 1:
                    cause = f"the list became the number {cell}, whose last task may be any of {listed(options)}"
                    raise table.fault(f"{cause}: type it again with a semicolon between the tasks", row, column)
                mention.tasks += likely
                self.notes.append(
                    f"{cell} in {table.sheet.row_name(row)} is read as tasks {' and '.join(mention.tasks)}"
                )

    def _remark_lost_zero(
        self, table: Table, column: Column, mentions: dict[int, Mention], task_of: Mapping[int, str]
    ) -> None:
        """A spreadsheet with decimal commas exports the list 9,10 as 9,1, which is also a list."""
        for row in mentions:
            if pair := re.fullmatch(r"([0-9]+),([0-9]+)", table.cell(row, column)):
                padded = self.ids.find(pair[2] + "0")
                if padded and padded != task_of[row] and int(pair[2]) < int(pair[1]) < int(pair[2] + "0"):
                    self.notes.append(f"check {quoted(pair[0])} in row {row}: it may have been typed as {pair[0]}0")


def lists_tasks(table: Table, column: Column, ids: Ids, task_of: Mapping[int, str]) -> bool:
    """Whether the column reads like precedence: lists of tasks, or single tasks all above or all below their row."""
    steps: list[int] = []
    lists = unknown = 0
    for row, task in islice(task_of.items(), 300):
        mention = ids.probe(cell := table.cell(row, column))
        if mention.unknown:
            unknown += 1
            continue
        others = mention.tasks + [name for names in mention.dashed for name in names]
        steps += [ids.position[other] - ids.position[task] for other in others]
        lists += len(others) > 1 and not is_number(cell)
    return len(steps) > 4 * unknown and (lists > 0 or min(steps) > 0 or max(steps) < 0)
