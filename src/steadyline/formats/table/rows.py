"""Which column names the tasks, and which rows are tasks."""

import re
from collections import Counter
from decimal import Decimal

from steadyline.formats.table import words
from steadyline.formats.table.demand import is_demand_label
from steadyline.formats.table.find import LINKING, NAMING
from steadyline.formats.table.headers import Role, is_just, normal, says
from steadyline.formats.table.ids import Ids, tidy
from steadyline.formats.table.numbers import Numbers, is_duration, is_nothing, why_not
from steadyline.formats.table.table import Column, Table, joined

ROW_NUMBERS = Column(0, "", Role.ORDER)  # stands in for the id column of a table that has none
_SUMMING = f"{words.TOTAL} {words.SUMMARY}"
_AROUND_SUMS = (
    words.TIME,
    words.FILLER,
    words.TASK,
    words.STATION,
    words.MODEL,
    words.COUNT,
    "line",
    *words.UNITS.values(),
)


def without_decoration(table: Table) -> list[int]:
    """The rows, less rules, repeated headers, comments, totals and the demand."""
    header = table.sheet.rows[table.header_row]
    referred = _referred([cell for column in table.having(*LINKING) for cell in table.filled(column)])
    kept = []
    for row in table.rows:
        cells = table.sheet.rows[row]
        first = next(iter(cells.values()))
        ruled = all(re.fullmatch(r"[-=_:+|─━═┼ ]+", cell) for cell in cells.values())
        comment = table.sheet.name is None and re.match(r"#(?!\d)|//", first)
        # A task may be called "Count" or "Final total", but then it has an id before it, or predecessors.
        linked = any(not is_nothing(table.cell(row, column)) for column in table.having(*LINKING))
        summing = first in ("Σ", "∑") or _is_sum(first) or is_demand_label(first)
        summing = summing and first.casefold() not in referred
        if not (ruled or comment or cells == header or (summing and (not linked or says(first, words.TOTAL)))):
            kept.append(row)
    return kept


def _referred(mentions: list[str]) -> set[str]:
    return {normal(part).casefold() for cell in mentions for part in (cell, *re.split("[,;\n]", cell))}


def _is_sum(text: str) -> bool:
    return not text[0].isdigit() and is_just(re.sub(r"\s\d+\b|[(\[].*", "", text[:80]), _SUMMING, *_AROUND_SUMS)


def id_column(table: Table, timed: list[Column], mentions: list[str]) -> Column:
    """Of the columns that may name the tasks, the one whose cells the precedence refers to."""
    if asked := [column for column in table.having(Role.ID) if column.asked]:
        return asked[0]
    rows = [row for row in table.rows if any(is_duration(table.cell(row, column)) for column in timed)]
    columns = [column for column in table.having(*NAMING) if column not in timed and table.filled(column)]
    columns += [column for column in table.columns[:1] if column.role is None and column not in timed]
    models = table.having(Role.MODEL)[:1]

    def merit(column: Column) -> tuple[int, bool, int]:
        cells = table.filled(column) if column.index else [str(n + 1) for n in range(len(table.rows))]
        keys = [(table.cell(row, column), *(table.cell(row, model) for model in models)) for row in rows]
        distinct = not column.index or 10 * len(set(keys)) > 8 * len(keys)
        repeats = models and len(set(cells)) < len(cells)
        rank = -1 if not column.index else 1 + (NAMING[::-1].index(column.role) if column.role in NAMING else -1)
        return _resolved(Ids(map(tidy, cells)), mentions), distinct or bool(models), rank + 4 * bool(repeats)

    merits = {column: merit(column) for column in columns or [ROW_NUMBERS]}
    best = max(merits, key=merits.__getitem__)
    if (best.role != Role.ID and not merits[best][0] and merit(ROW_NUMBERS)[0]) and _shape_of(table, best) == "words":
        return ROW_NUMBERS
    rivals = [column for column in columns if merits[column] == merits[best]]
    if merits[best][0] and any(table.filled(rival) != table.filled(best) for rival in rivals):
        raise table.fault(f"the columns {joined(rivals)} may each name the tasks: pick one with --column id=HEADER")
    return best


def _resolved(ids: Ids, mentions: list[str]) -> int:
    probes = map(ids.probe, mentions[:300])
    return sum(bool(mention.tasks or mention.dashed) and not mention.unknown for mention in probes)


def _shape(text: str) -> str:
    text = normal(text)
    return "code" if len(text) <= 2 or re.fullmatch(r"(\w+ )?\S*\d\S*", text) else "words"


def _shape_of(table: Table, column: Column) -> str:
    shapes = Counter(map(_shape, table.filled(column)[:300]))
    return "words" if shapes["words"] > shapes["code"] else "code"


def task_rows(table: Table, own: Column, timed: list[Column], mentions: list[str]) -> dict[int, str]:
    """The id in each row that is a task. Headings, remarks and sums with no label are passed over."""
    referred = _referred(mentions)
    shape, long = _shape_of(table, own), bool(table.having(Role.MODEL))
    task_of: dict[int, str] = {}
    last = table.header_row
    for row in _above_footer(table, own, referred) if shape == "code" and own is not ROW_NUMBERS else table.rows:
        name = tidy(table.cell(row, own))
        times = [cell for column in timed if (cell := table.cell(row, column))]
        has_time = any(is_duration(cell) and cell.strip("0.,:") for cell in times)
        linked = any(not is_nothing(table.cell(row, column)) for column in table.having(*LINKING))
        if own is ROW_NUMBERS and (times or linked):
            name = str(len(task_of) + 1)
        elif not name and long and task_of and has_time and table.cell(row, table.having(Role.MODEL)[0]):
            name = task_of[last]
        if not name or (is_nothing(name) and not name.isalnum()):
            cells = table.sheet.rows[row].values()
            labelled = any(_is_sum(cell) or (not linked and says(cell, words.TOTAL)) for cell in cells)
            if (has_time or linked) and not labelled and not _sums_up(table, row, timed, task_of):
                raise table.fault("the row has a time or precedence, but no task id", row, own)
            continue
        if name.startswith("#") and name.endswith("!"):
            raise table.fault(why_not(name, "an id"), row, own)
        foreign = _shape(name) != shape and own is not ROW_NUMBERS
        if not linked and name.casefold() not in referred:
            alone = len(table.sheet.rows[row]) == 1 and (shape == "words" or not any(map(str.isdigit, name)))
            footer = foreign and row > last + 1 and bool(task_of) and (name.endswith(":") or not has_time)
            if (alone and len(name) > 2) or footer or (foreign and (not times or says(name, words.TOTAL))):
                continue
        task_of[row], last = name, row
    return task_of


def _above_footer(table: Table, own: Column, referred: set[str]) -> list[int]:
    """The rows up to the first gap after the last one with a code as its id, unless tasks go on below."""
    ids = {row: table.cell(row, own) for row in table.rows}
    sure = [
        n
        for n, row in enumerate(table.rows)
        if (ids[row] and (_shape(ids[row]) == "code" or ids[row].casefold() in referred))
        or any(table.cell(row, c) for c in table.having(Role.MODEL))
    ]
    if not sure:
        return table.rows
    end = sure[-1] + 1
    while end < len(table.rows) and table.rows[end] == table.rows[end - 1] + 1:
        end += 1
    known = Ids(ids[row] for row in table.rows[:end] if ids[row])
    links = [table.cell(row, column) for row in table.rows[end:] for column in table.having(*LINKING)]
    return table.rows if _resolved(known, links) else table.rows[:end]


def _sums_up(table: Table, row: int, timed: list[Column], task_of: dict[int, str]) -> bool:
    """Whether the row is a total with no label: of all tasks so far, or of the last few."""
    column = next((column for column in timed if is_duration(table.cell(row, column))), None)
    if column is None or any(table.cell(row, other) for other in table.having(*NAMING, *LINKING)):
        return False
    numbers, rest = Numbers(table.filled(column), None, usual=".,"), Decimal(0)
    for other in (row, *reversed(task_of)):
        if is_duration(cell := table.cell(other, column)):
            with table.at(other, column):
                rest += numbers.duration(cell)[0] * (1 if other == row else -1)
            if other != row and abs(rest) < Decimal("0.051"):
                return True
    return False
