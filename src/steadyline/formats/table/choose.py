"""Which sheets hold the tasks, and which separator a text has."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import islice

from steadyline.formats.options import any_column
from steadyline.formats.sheets import delimited
from steadyline.formats.sheets.sheet import Sheet, letter
from steadyline.formats.table import words
from steadyline.formats.table.find import find_table, strength, with_asked
from steadyline.formats.table.headers import Role, folded, heads_station, names_model, normal, qualifier, says
from steadyline.formats.table.naming import is_code
from steadyline.formats.table.numbers import is_duration
from steadyline.formats.table.table import LINKING, NAMING, Column, Table
from steadyline.line import InputError
from steadyline.line.errors import Remark, Remedy, listed, quoted, unknown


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


def task_tables(
    sheets: list[Sheet], name: str | None, asked: Mapping[Role, str], demanded: Collection[str]
) -> tuple[list[Table], list[Remark]]:
    """The table with the tasks, or a table for each model, and any warning about that choice."""
    searched = _sheets_named(sheets, str(name)) if name is not None else [sheet for sheet in sheets if not sheet.hidden]
    tables = [table for sheet in searched if (table := find_table(sheet, asked))]
    if not tables or (name is not None and len(tables) < len(searched)):
        raise _no_table([sheet for sheet in searched if all(sheet.name != table.sheet.name for table in tables)])
    chosen, warnings = _choose(tables, demanded) if name is None and len(tables) > 1 else (tables, [])
    return [with_asked(table, asked) for table in chosen], warnings


def _choose(tables: list[Table], demanded: Collection[str]) -> tuple[list[Table], list[Remark]]:
    merits = {table.sheet.name or "": _merit(table) for table in tables}
    by_name = {table.sheet.name or "": table for table in tables}
    best = [name for name in merits if merits[name] == max(merits.values())]
    timed = [name for name in merits if merits[name][:2] == (True, True)]
    models = [name for name in timed if names_model(name, demanded) and (qualifier(name) or name in demanded)]
    if len(models) > 1 and set(models) & set(best):
        # A model that the demand forgot must be missed aloud, not dropped.
        kin = [name for name in best if not any(says(model, words.MODEL) for model in models) and _may_be_model(name)]
        return [by_name[name] for name in timed if name in (*models, *kin)], []
    if len(best) > 1 and len(named := [name for name in best if says(name, words.TIME)]) == 1:
        best = named
    first = by_name[best[0]]
    alike = [name for name in timed if _may_be_model(name) and _share_tasks(first, by_name[name])]
    if len(best) == 1 or not merits[best[0]][0]:
        remedy = Remedy(f"if {listed(alike)} are a model each, give {{}}", "sheet", ",".join(alike))
        doubt = Remark(f"only the sheet {quoted(best[0])} is read", remedy)
        return [first], [doubt] * (len(alike) > 1 and best[0] in alike)
    if set(best) <= set(alike):
        remedy = Remedy("if not, give {}", "sheet", "NAME", is_example=True)
        doubt = Remark(f"the sheets {listed(alike)} list the same tasks, so each is read as a model", remedy)
        return [by_name[name] for name in alike], [doubt]
    raise InputError(
        f"the sheets {listed(best)} each hold a task table",
        Remedy("pick one with {}", "sheet"),
        Remedy("one per model as in {}", "sheet", ",".join(best[:2])),
        kind="ambiguous",
    )


def _merit(table: Table) -> tuple[bool, ...]:
    def has_times(columns: Iterable[Column]) -> bool:
        return any(column.header and table.holds_times(column) and not table.holds_flags(column) for column in columns)

    timed = any(map(table.holds_times, table.having(Role.TIME)))
    listed_times = timed or has_times(table.having(None))
    numbered = listed_times or has_times(column for column in table.columns if heads_station(column.header))
    return numbered, bool(table.having(*NAMING)), numbered and bool(table.having(*LINKING)), timed, listed_times


def _may_be_model(name: str) -> bool:
    """Sheets with the same tasks may also be lines, versions or dates."""
    dated = re.search(r"\b(19|20)[0-9]{2}\b|[0-9][-./][0-9]{1,2}[-./][0-9]|\([0-9]\)$", name)
    return bool(qualifier(name)) and not dated and not says(name, f"{words.NOT_A_MODEL} {words.STATION}")


def _share_tasks(one: Table, other: Table) -> bool:
    """Whether the tables have mostly the same names. Any two lists share their numbers, so those must all agree."""
    first, second = ({folded(c) for n in each.having(*NAMING) for c in each.filled(n)[:300]} for each in (one, other))
    named = [{name for name in each if not is_code(name)} for each in (first, second)]
    if not all(named):
        return bool(first & second) and first - named[0] == second - named[1]
    return 3 * len(named[0] & named[1]) >= 2 * min(map(len, named))


def _sheets_named(sheets: list[Sheet], name: str) -> list[Sheet]:
    parts = [name] if any(sheet.name == name for sheet in sheets) else list(filter(str.strip, name.split(",")))
    return list({id(sheet): sheet for sheet in (_sheet_named(sheets, part) for part in parts or [name])}.values())


def _sheet_named(sheets: list[Sheet], name: str) -> Sheet:
    names = [sheet.name or "" for sheet in sheets]
    if names == [""]:
        raise InputError("this is for workbooks, and the file is text", kind="conflict", setting="sheet")
    for spellings in (names, [normal(other).casefold() for other in names], [str(n + 1) for n in range(len(names))]):
        for wanted in (name, normal(name).casefold()):
            if wanted in spellings:
                return sheets[spellings.index(wanted)]
    raise InputError(unknown("sheet", name, names))


def _no_table(sheets: list[Sheet]) -> InputError:
    cause = "found no task table: it needs a header row such as 'task, time, predecessors' with tasks below it"
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        return InputError(cause, kind="missing")
    sheet = next(filter(_likely_times, filled), filled[0])
    row, cells = max(islice(sheet.rows.items(), 20), key=lambda pair: len(pair[1]))
    cause += f". This row reads {quoted(' | '.join(cells.values()))}"
    if column := _likely_times(sheet):
        action = "other headers, or column letters, can be given for id, time and predecessors, as in {}"
        return InputError(cause, any_column(action, "time", letter(column)), kind="missing", place=sheet.place(row))
    cause += (
        ", and no column holds a number for each row. If the file is in some program's own format, export its tasks "
        "as a table, or type them into the workbook that `steadyline init` writes"
    )
    return InputError(cause, kind="missing", place=sheet.place(row))


def _likely_times(sheet: Sheet) -> int | None:
    """A column with a number in most rows, where most rows are alike. The first is more likely to number them."""
    rows = list(islice(sheet.rows.values(), 300))
    numbers = Counter(index for cells in rows for index, cell in cells.items() if is_duration(cell))
    columns = sorted(index for index, count in numbers.items() if 3 * count >= 2 * (len(rows) - 1))
    return columns[len(columns) > 1 and columns[0] == 1] if columns else None
