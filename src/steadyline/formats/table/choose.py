"""Which sheet holds the tasks, and which separator a text has."""

from collections.abc import Mapping
from itertools import islice

from steadyline.formats.sheets import delimited
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table.find import LINKING, NAMING, find_table, strength, with_asked
from steadyline.formats.table.headers import Role, normal
from steadyline.formats.table.table import Table
from steadyline.line import InputError
from steadyline.line.errors import listed, quoted, unknown


def best_split(text: str, asked: Mapping[Role, str]) -> Sheet:
    """The text, split at the separator that shows the most convincing table in its first lines."""
    head = "\n".join(text[:200_000].split("\n")[:150])

    def merit(separator: str) -> tuple[int, bool, float]:
        try:
            sheet = delimited.split(head, separator)
        except InputError:
            sheet = delimited.split(head.replace('"', ""), separator)
        if (table := find_table(sheet, asked)) is None:
            return 0, False, (separator.strip(" ") != "") * sum(len(cells) > 1 for cells in sheet.rows.values())
        timed = any(map(table.holds_times, table.having(Role.TIME) or table.having(None)))
        split = sum(len(table.sheet.rows[row]) > 1 for row in table.rows)
        convincing = timed and 3 * split > len(table.rows)
        return convincing * (1 + strength(table)), separator.strip(" ") != "", split + (separator != " ")

    return delimited.split(text, max(delimited.separators(text), key=merit))


def task_table(sheets: list[Sheet], name: str | None, asked: Mapping[Role, str]) -> Table:
    searched = [_sheet_named(sheets, name)] if name is not None else [sheet for sheet in sheets if not sheet.hidden]
    tables = [table for sheet in searched if (table := find_table(sheet, asked))]
    if not tables:
        raise _no_table(searched)
    merits = [_merit(table) for table in tables]
    best = [table for table, merit in zip(tables, merits, strict=True) if merit == max(merits)]
    if len(best) > 1 and max(merits)[0]:
        names = listed(table.sheet.name for table in best)
        raise InputError(f"the sheets {names} each hold a task table: pick one with --sheet")
    return with_asked(best[0], asked)


def _merit(table: Table) -> tuple[bool, bool, bool, bool]:
    timed = any(map(table.holds_times, table.having(Role.TIME)))
    numbered = timed or any(table.holds_times(column) for column in table.having(None) if column.header)
    return numbered, bool(table.having(*NAMING)), numbered and bool(table.having(*LINKING)), timed


def _sheet_named(sheets: list[Sheet], name: str) -> Sheet:
    names = [sheet.name or "" for sheet in sheets]
    if names == [""]:
        raise InputError("--sheet is for workbooks, and this is a text file")
    for spellings in (names, [normal(other).casefold() for other in names], [str(n + 1) for n in range(len(names))]):
        for wanted in (name, normal(name).casefold()):
            if wanted in spellings:
                return sheets[spellings.index(wanted)]
    raise InputError(unknown("sheet", name, names))


def _no_table(sheets: list[Sheet]) -> InputError:
    cause = (
        "found no task table: it needs a header row such as 'task, time, predecessors' with tasks below it. "
        "Other headers, or column letters, can be given as in --column id=A --column time=B --column predecessors=C"
    )
    for sheet in sheets:
        if rows := list(islice(sheet.rows.items(), 20)):
            row, cells = max(rows, key=lambda pair: len(pair[1]))
            return InputError(f"{cause}. This row reads {quoted(' | '.join(cells.values()))}", place=sheet.place(row))
    return InputError(cause)
