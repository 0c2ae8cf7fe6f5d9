"""Which rows of a table are tasks."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from steadyline.formats.sheets.sheet import is_error
from steadyline.formats.table import words
from steadyline.formats.table.demand import is_demand_label
from steadyline.formats.table.footer import find_footer, is_summary
from steadyline.formats.table.headers import Role, folded, heads_station, normal, says
from steadyline.formats.table.ids import Ids, tidy
from steadyline.formats.table.naming import ROW_NUMBERS, holds_codes, is_code, resolved
from steadyline.formats.table.numbers import Numbers, in_percent, is_duration, is_nothing, why_not
from steadyline.formats.table.table import LINKING, NAMING, Column, Table
from steadyline.formats.table.totals import Run, TimedRow, find_totals
from steadyline.line import InputError
from steadyline.line.amounts import SECONDS
from steadyline.line.errors import listed, quoted

_SUMMING = f"{words.TOTAL} {words.SUMMARY}"
_MOST_WARNINGS = 3
_NUMBER_THEM = "number the tasks in a column"


@dataclass
class TaskRows:
    """`task_of` has the id in each row that is a task. `warnings` name the rows that may have been misjudged."""

    task_of: dict[int, str]
    warnings: list[str]


def without_decoration(table: Table) -> list[int]:
    """The rows, less rules, repeated headers, comments, the demand, and those whose label says only `Total`."""
    header = table.sheet.rows[table.header_row]
    referred = referred_in(table.mentions())
    kept = []
    for row in table.rows:
        cells = table.sheet.rows[row]
        first = next(iter(cells.values()))
        ruled = all(re.fullmatch(r"[-=_:+|─━═┼ ]+", cell) for cell in cells.values())
        comment = table.sheet.separator is not None and re.match(r"#(?!\d)|//", first) and not is_error(first)
        # A task may be called "Count" or "Final total", but then it has an id before it, or predecessors.
        summing = first in ("Σ", "∑") or is_summary(first, _SUMMING) or is_demand_label(first)
        summing = summing or (" " in folded(first) and is_summary(first, words.FIGURES))
        summing = summing and first.casefold() not in referred
        summing = summing and (not table.is_linked(row) or says(first, words.TOTAL))
        if not (ruled or comment or cells == header or summing):
            kept.append(row)
    return sorted({*kept, *_among_tasks(table, set(kept))})


def _among_tasks(table: Table, kept: set[int]) -> Iterator[int]:
    """Rows such as `Mix` or `Count` with a task right above them and another right below."""

    def is_task(row: int) -> bool:
        first, *others = table.sheet.rows[row].values()
        figure = says(first, f"{_SUMMING} {words.FIGURES} {words.FIGURE_HINTS}") or first.endswith(":")
        return row in kept and not figure and any(map(is_duration, others))

    waiting: list[int] = []
    below_task = False
    for above, row in pairwise([table.header_row, *table.rows]):
        if table.sheet.above(row) != above:
            waiting, below_task = [], False
        if _may_be_work(table, row):
            waiting += [row] * below_task
            continue
        if below_task := is_task(row):
            yield from waiting
        waiting = []


def _may_be_work(table: Table, row: int) -> bool:
    first, *others = table.sheet.rows[row].values()
    verb = first.casefold() in words.ALSO_WORK.split()
    return verb and any(map(is_duration, others)) and not any(map(in_percent, others))


def doubt_on_labels(table: Table, own: Column, passed: list[int]) -> list[str]:
    """`Mix` or `Count` next to the first or the last task may be one of them."""
    tasks = set(table.rows)
    beside = {table.sheet.above(row) for row in tasks}.union(row for row in passed if table.sheet.above(row) in tasks)
    doubtful = [row for row in passed if row in beside and table.cell(row, own) and _may_be_work(table, row)]
    if not doubtful or holds_codes(table, own):
        return []
    named = [f"{table.sheet.row_name(row)} ({quoted(table.cell(row, own))})" for row in doubtful[:_MOST_WARNINGS]]
    return [f"{row} is not read as a task: if it is one, {_NUMBER_THEM}" for row in named]


def task_rows(table: Table, own: Column, timed: list[Column], mentions: list[str], decimal: str | None) -> TaskRows:
    referred = referred_in(mentions)
    entries = _entries(table, timed, _named_rows(table, own, timed, referred), referred, decimal)
    totals, doubtful = _totals(table, list(entries.values()))
    tasks = {row: entry for row, entry in entries.items() if entry not in totals}
    footer = find_footer(table, timed, tasks, {entry.row: run for entry, run in totals.items()})
    if footer.rows:
        # Figures right below a total hide that it closes the table.
        totals, doubtful = _totals(table, [entry for row, entry in entries.items() if row < footer.rows[0]])
        tasks = {row: entry for row, entry in tasks.items() if row < footer.rows[0] and entry not in totals}
    task_of: dict[int, str] = {}
    for row, entry in tasks.items():
        if entry.name:
            task_of[row] = str(len(task_of) + 1) if own is ROW_NUMBERS else entry.name
        elif not (entry.labelled or any(is_summary(cell, _SUMMING) for cell in table.sheet.rows[row].values())):
            raise table.fault("the row has a time or precedence, but no task id", row, own)
    guessed = {entry: run for entry, run in totals.items() if entry.name and not entry.labelled}
    warnings = _warning(table, guessed, "left out as a total of", f"if it is a task, {_NUMBER_THEM}")
    doubtful = {entry: run for entry, run in doubtful.items() if entry.row in task_of}
    warnings += _warning(table, doubtful, "read as a task, but may be a total of", "if it is one, call it only 'Total'")
    if names := [entries[row].name for row in footer.unexplained if entries[row].name]:
        verdict = f"from {table.sheet.row_name(footer.rows[0])} on, the rows are left out as figures below the table"
        warnings.append(f"{verdict}: if {listed(names, 3)} are tasks, {_NUMBER_THEM}")
    return TaskRows(task_of, warnings)


def _totals(table: Table, entries: list[TimedRow]) -> tuple[dict[TimedRow, Run], dict[TimedRow, Run]]:
    """With a row for each task and model, a total may add up one model's rows."""
    by_model: dict[str, list[TimedRow]] = {}
    for column in table.having(Role.MODEL)[:1]:
        for entry in entries:
            by_model.setdefault(table.shared_cell(entry.row, column), []).append(entry)
    own = {entry: run for each in by_model.values() for entry, run in find_totals(each)[0].items() if entry.labelled}
    totals, doubtful = find_totals([entry for entry in entries if entry not in own])
    return own | totals, doubtful


def _warning(table: Table, runs: Mapping[TimedRow, Run], verdict: str, remedy: str) -> list[str]:
    name = table.sheet.row_name
    said = [
        f"{name(entry.row)} ({quoted(entry.name)}) is {verdict} {name(runs[entry][0])} to {name(runs[entry][1])}"
        for entry in sorted(runs, key=lambda entry: entry.row)
    ]
    more = f", and so are {len(said) - _MOST_WARNINGS:,} more" * (len(said) > _MOST_WARNINGS)
    return [f"{'; '.join(said[:_MOST_WARNINGS])}{more}: {remedy}"] if said else []


def referred_in(mentions: list[str]) -> set[str]:
    return {normal(part).casefold() for cell in mentions for part in (cell, *re.split("[,;\n]", cell))} - {""}


def _named_rows(table: Table, own: Column, timed: list[Column], referred: set[str]) -> dict[int, str]:
    """The rows that are no headings or remarks, each with its id. The id is empty where the row has none."""
    coded, models = holds_codes(table, own), table.having(Role.MODEL)
    named: dict[int, str] = {}
    last = table.header_row
    for row in _above_footer(table, own, referred) if coded and own is not ROW_NUMBERS else table.rows:
        name, cells = tidy(table.cell(row, own)), table.sheet.rows[row]
        times = [cell for column in timed if (cell := table.cell(row, column))]
        has_time = any(is_duration(cell) and cell.strip("0.,:") for cell in times)
        linked, below_tasks = table.is_linked(row), last in named
        if own is ROW_NUMBERS and (times or linked):
            name = next((tidy(cell) for cell in cells.values() if not is_duration(cell)), "no name")
        elif not name and models and below_tasks and has_time and table.cell(row, models[0]):
            name = named[last]
        if is_error(name) and own is not ROW_NUMBERS:
            raise table.fault(why_not(name, "an id"), row, own)
        if not name or (is_nothing(name) and not name.isalnum() and own is not ROW_NUMBERS):
            if has_time or linked:
                named[row] = ""
            continue
        foreign = is_code(name) != coded and own is not ROW_NUMBERS
        if not linked and name.casefold() not in referred:
            alone = len(cells) == 1 and not (coded and any(map(str.isdigit, name))) and not times
            footer = foreign and table.sheet.above(row) > last and below_tasks and (name.endswith(":") or not has_time)
            summed = coded and says(name, words.TOTAL)
            if (alone and (len(name) > 2 or not is_code(name))) or footer or (foreign and (not times or summed)):
                continue
        named[row], last = name, row
    return named


def _above_footer(table: Table, own: Column, referred: set[str]) -> list[int]:
    """The rows up to the first gap after the last one with a code as its id, unless tasks go on below."""
    ids = {row: table.cell(row, own) for row in table.rows}
    sure = [
        n
        for n, row in enumerate(table.rows)
        if (ids[row] and (is_code(ids[row]) or ids[row].casefold() in referred))
        or any(table.cell(row, c) for c in table.having(Role.MODEL))
    ]
    if not sure:
        return table.rows
    end = sure[-1] + 1
    while end < len(table.rows) and table.sheet.above(table.rows[end]) == table.rows[end - 1]:
        end += 1
    known = Ids(ids[row] for row in table.rows[:end] if ids[row])
    links = [table.cell(row, column) for row in table.rows[end:] for column in table.having(*LINKING)]
    return table.rows if resolved(known, links) else table.rows[:end]


def _entries(
    table: Table, timed: list[Column], named: Mapping[int, str], referred: Collection[str], decimal: str | None
) -> dict[int, TimedRow]:
    numbers = Numbers({cell for column in timed for cell in table.filled(column)}, decimal, usual=".,")

    @cache
    def amount(cell: str) -> float:
        try:
            value, unit = numbers.duration(cell)
        except InputError:
            return 0.0  # if the row is a task, the cell is refused when the times are read
        return max(float(value * SECONDS[unit or "s"]), 0.0)

    patterns = {row: _pattern(name) for row, name in named.items()}
    usual = {pattern for pattern, count in Counter(patterns.values()).items() if pattern and 2 * count > len(named)}
    others = [column for column in table.columns[:50] if column not in timed and column.role not in LINKING]
    filled = [column for column in others if 2 * len(table.filled(column)) > len(table.rows)]
    naming, dividing = table.having(*NAMING), table.having(Role.SECTION, Role.CURRENT)[:1]
    entries: dict[int, TimedRow] = {}
    block, section = 0, ""
    for row, name in named.items():
        above, section = section, "".join(table.cell(row, column) for column in dividing) or section
        block += table.sheet.above(row) not in entries or section != above
        linked, numbered = table.is_linked(row) or name.casefold() in referred, patterns[row] in usual
        traits: set[object] = {column.index for column in filled if table.shared_cell(row, column)}
        cells = [table.cell(row, column) for column in timed]
        decimals = len(re.sub(r"^[^.,]*[.,]?([0-9]*).*", r"\1", max(cells, key=len), flags=re.S))
        texts = (cell for cell in table.sheet.rows[row].values() if not cell[0].isdigit())
        blank = not name and all(is_nothing(table.cell(row, column)) for column in naming)
        heading = not (linked or numbered) and heads_station(name)
        entries[row] = TimedRow(
            row=row,
            name=name,
            times=tuple(amount(cell) if cell else 0.0 for cell in cells),
            slack=max(10.0**-decimals * (decimals > 0), 0.1 * blank),
            traits=frozenset(traits | {patterns[row]} & usual),
            block=block,
            linked=linked,
            numbered=numbered,
            blank=blank,
            labelled=not linked and (any(says(cell, words.TOTAL) for cell in texts) or heading),
        )
    return entries


def _pattern(name: str) -> str:
    """What an id has in common with the others of its series: `OP10` and `OP20` are `OP9`, and letters are `A`."""
    if not name or not is_code(name):
        return ""
    return "A" if name.isalpha() else re.sub(r"\d+", "9", name.casefold())
