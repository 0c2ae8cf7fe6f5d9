"""Which column names the tasks, and the ids of tasks that share a name."""

import re
from collections import Counter
from collections.abc import Collection, Mapping

from steadyline.formats.options import any_column
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, normal, says
from steadyline.formats.table.ids import Ids, tidy
from steadyline.formats.table.numbers import is_duration
from steadyline.formats.table.table import LINKING, NAMING, Column, Table
from steadyline.line import limits
from steadyline.line.checks import check_count
from steadyline.line.errors import quoted

ROW_NUMBERS = Column(0, "", Role.ORDER)  # stands in for the id column of a table that has none


def is_code(text: str) -> bool:
    """An id such as 7, B or OP 10, as against a name in words."""
    text = normal(text)
    return len(text) <= 1 + (max(text, default="") < "\u3000") or bool(re.fullmatch(r"(\w+ )?\S*\d\S*", text))


def holds_codes(table: Table, column: Column) -> bool:
    cells = table.filled(column)[:300]
    return 2 * sum(map(is_code, cells)) >= len(cells)


def id_column(table: Table, timed: list[Column], mentions: list[str], like: Column | None) -> Column:
    """Of the columns that may name the tasks, the one whose cells the precedence refers to.

    `like` is the column that names them on an earlier sheet of the same line.
    """
    if asked := [column for column in table.having(Role.ID) if column.asked]:
        return asked[0]
    if like and like.header and (same := [column for column in table.columns if column.header == like.header]):
        return same[0]
    rows = [row for row in table.rows[:1000] if any(is_duration(table.cell(row, column)) for column in timed)]
    rows = [row for row in rows if not any(says(cell, words.TOTAL) for cell in table.sheet.rows[row].values())]
    columns = [column for column in table.having(*NAMING) if column not in timed and table.filled(column)]
    columns += [c for c in table.columns[:1] if c not in timed and (c.role is None or (not columns and _may_name(c)))]
    models = table.having(Role.MODEL)[:1]

    def merit(column: Column) -> tuple[int, int, int]:
        cells = table.filled(column) if column.index else [str(n + 1) for n in range(len(table.rows))]
        keys = [(table.cell(row, column), *(table.cell(row, model) for model in models)) for row in rows]
        distinct = not column.index or 10 * len(set(keys)) > 8 * len(keys)
        repeats = models and len(set(cells)) < len(cells)
        rank = -1 if not column.index else 1 + (NAMING[::-1].index(column.role) if column.role in NAMING else -1)
        # Names may repeat, while numbers that start again in each section tell no task from another.
        telling = 2 if distinct or models else not holds_codes(table, column)
        return resolved(Ids(map(tidy, cells)), mentions), telling, rank + 4 * bool(repeats)

    merits = {column: merit(column) for column in columns or [ROW_NUMBERS]}
    best = max(merits, key=merits.__getitem__)
    if best.role != Role.ID and not merits[best][0] and merit(ROW_NUMBERS)[0] and not holds_codes(table, best):
        return ROW_NUMBERS
    if mentions and not merits[best][0]:
        # The precedence shows which column it means, whatever that column's header says.
        others = [c for c in table.columns[:50] if c not in (*timed, *table.having(*LINKING), *merits) and not c.asked]
        merits |= {column: found for column in others if (found := merit(column))[0] and found[1] == 2}
        best = max(merits, key=merits.__getitem__)
    rivals = [column for column in merits if merits[column] == merits[best]]
    if merits[best][0] and any(table.filled(rival) != table.filled(best) for rival in rivals):
        raise table.undecided(rivals, "name the tasks", Role.ID)
    return best


def _may_name(column: Column) -> bool:
    """A header such as `Total operations list` or `Component`, where no other names the tasks."""
    return not column.asked and (
        column.role == Role.SECTION or (column.role == Role.UNRELATED and says(column.header, words.TASK))
    )


def resolved(ids: Ids, mentions: list[str]) -> int:
    probes = map(ids.probe, mentions[:300])
    return sum(bool(mention.tasks or mention.dashed) and not mention.unknown for mention in probes)


def told_apart(table: Table, own: Column, task_of: Mapping[int, str], mentions: list[str]) -> dict[int, str]:
    """Work such as `Walk` may be done several times. From the second time on it is `Walk (2)`.

    Names are left as they are, and so refused later, where a repeat may be the same task again.
    """
    counts = Counter(task_of.values())
    repeated = {name for name, count in counts.items() if count > 1}
    if not repeated or holds_codes(table, own):
        return dict(task_of)
    ids = Ids(counts)
    linked = {name for row, name in task_of.items() if table.is_linked(row)}
    if repeated & linked:
        return dict(task_of)
    mentioned = 0
    for cell in mentions:
        if not repeated.isdisjoint(tasks := ids.probe(cell).tasks):
            return dict(task_of)
        check_count(mentioned := mentioned + len(tasks), 2 * limits.MAX_ARCS, "tasks in lists of precedence")
    models = table.having(Role.MODEL)[:1]
    seen: Counter[tuple[str, ...]] = Counter()
    named = {}
    for row, name in task_of.items():
        seen[key := (name, *(table.shared_cell(row, column) for column in models))] += 1
        named[row] = name if seen[key] == 1 else f"{name} ({seen[key]})"
    if not models and not table.having(Role.CURRENT):
        _refuse_a_repeated_list(table, own, task_of, named, repeated)
    return named


def _refuse_a_repeated_list(
    table: Table, own: Column, task_of: Mapping[int, str], named: Mapping[int, str], repeated: Collection[str]
) -> None:
    """The same tasks again are another model's, or another day's readings. Adding them up would double the work."""
    names = len(set(task_of.values()))
    first, last = min(task_of), max(task_of)
    between = (cells for row, cells in table.sheet.rows.items() if first < row < last and row not in task_of)
    headed = any(len(cells) == 1 and says(text, words.MODEL) for cells in between for text in cells.values())
    if headed or (names > 2 and 5 * len(repeated) >= 4 * names):
        row = next(row for row in named if named[row] != task_of[row])
        raise table.fault(
            f"task {quoted(task_of[row])} is stated twice, as if the list began again",
            row,
            own,
            any_column(
                "name each row's model in a column ({}), or number the rows if each is a task of its own", "model"
            ),
        )
