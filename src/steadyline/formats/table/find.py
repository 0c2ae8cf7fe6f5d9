"""Finding a sheet's table by its header row."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, islice

from steadyline.formats.sheets.sheet import Sheet, letter
from steadyline.formats.table.headers import Role, folded, heads_station, names_station, normal, role_of, unit_named
from steadyline.formats.table.numbers import is_duration, is_nothing, is_number
from steadyline.formats.table.table import LINKING, NAMING, Column, Table
from steadyline.line import InputError, limits
from steadyline.line.errors import listed, quoted, unknown

ASKABLE = [role.value for role in Role if role not in (Role.TASK, Role.ORDER, Role.MATRIX, Role.UNRELATED)]
_ALIASES = {"task": "id", "name": "description", "after": "predecessors", "station": "current"}
_ROWS_SEARCHED = 100


def asked_roles(columns: Mapping[str, str] | None) -> dict[Role, str]:
    asked = {}
    for name, header in (columns or {}).items():
        role = _ALIASES.get(name.lower(), name.lower())
        role = next((known for known in ASKABLE if role in (f"{known}s", known.removesuffix("s"))), role)
        if role not in ASKABLE:
            raise InputError(unknown("role", name, ASKABLE), setting="columns")
        if role in asked:
            raise InputError(f"the role {role} is given twice", setting="columns")
        asked[Role(role)] = str(header)
    return asked


def strength(table: Table) -> int:
    """How much the headers look like those of a task table."""
    roles = {column.role for column in table.columns}
    kinds = (NAMING, (Role.TIME,), LINKING, (Role.CURRENT, Role.MODEL))
    return sum(weight for kind, weight in zip(kinds, (2, 2, 2, 1), strict=True) if roles.intersection(kind))


def find_table(sheet: Sheet, asked: Mapping[Role, str]) -> Table | None:
    """The sheet's table, with the tasks in its rows or, failing that, in its columns."""
    table = _best_table(sheet, asked)
    if table is None or strength(table) < 4:
        flipped = _best_table(sheet.flipped(), asked)
        if flipped and strength(flipped) >= 4 and any(map(flipped.holds_times, flipped.having(Role.TIME))):
            return flipped
    if table is None and Role.TIME in asked:
        return _by_letters(sheet, asked)
    return table


def with_asked(table: Table, asked: Mapping[Role, str]) -> Table:
    """The table with the roles that the user gave, which no other column then has."""
    columns = {column.index: column for column in table.columns}
    sums = table.sums
    for role, names in asked.items():
        if role == Role.DEMAND and not _named(table, names):
            continue  # it may stand in the demand's own table
        for column in columns.values():
            if column.role == role and not column.asked:
                columns[column.index] = replace(column, role=Role.UNRELATED)
        groups = [_one_each(table, name, "+" if role == Role.TIME else ",") for name in _parts(table, names, ",")]
        for column in chain(*groups):
            if (former := columns[column.index]).asked and former.role != role:
                raise table.fault(f"the column is given two roles, {former.role} and {role}", column=column)
            columns[column.index] = replace(column, role=role, asked=True)
        if any(len(group) > 1 for group in groups):
            sums = tuple(tuple(dict.fromkeys(column.index for column in group)) for group in groups)
    return replace(table, columns=list(columns.values()), sums=sums)


def _parts(table: Table, names: str, mark: str) -> list[str]:
    """A header may have the mark in it."""
    return [names] if _named(table, names) else list(filter(str.strip, names.split(mark)))


def _one_each(table: Table, names: str, mark: str) -> list[Column]:
    columns = []
    for name in _parts(table, names, mark) or [names]:
        if len(found := _named(table, name)) != 1:
            cause = "several columns are" if found else "no column is"
            headers = listed((column.label for column in table.columns), 20)
            raise table.fault(f"{cause} named {quoted(name)}: give one of {headers}, or a column's letter")
        columns += found
    return columns


def _named(table: Table, name: str) -> list[Column]:
    name = normal(name)
    return (
        [column for column in table.columns if name and column.header == name]
        or [column for column in table.columns if name and is_named(column.header, name)]
        or [column for column in table.columns if letter(column.index) == name.upper()]
    )


def is_named(header: str, name: str) -> bool:
    """Brackets may be left out. A plus may not: `A+B` names two columns, and not one that is headed `A B`."""
    spellings = folded(header), folded(re.split(r"[(\[]", header)[0])
    return bool(folded(name)) and folded(name) in spellings and ("+" in header or "+" not in name)


def _best_table(sheet: Sheet, asked: Mapping[Role, str]) -> Table | None:
    best, most = None, 0.0
    for row, cells in islice(sheet.rows.items(), _ROWS_SEARCHED):
        if not 2 <= len(cells) <= 2 * limits.MAX_MODELS:
            continue
        columns = [Column(index, text, _role(text, asked)) for index, text in cells.items()]
        # A row of data may hold words such as "after", but it also holds numbers, as a title's values do.
        score = strength(Table(sheet, row, columns, [])) - 2.5 * any(map(is_duration, cells.values()))
        known = any(column.role in (*NAMING, *LINKING, Role.TIME, Role.CURRENT) for column in columns)
        if score + 1 > most and (known or heads_station(columns[1].header)):
            table = _table_at(sheet, row, asked)
            timed = any(map(table.holds_times, table.having(Role.TIME) or table.having(None)))
            if table.rows and (score := score + timed + 0.01 * min(len(cells), 9)) > most:
                best, most = table, score
    return best


def _role(header: str, asked: Mapping[Role, str]) -> Role | None:
    for role, names in asked.items():
        if any(is_named(header, name) for name in (names, *names.split(","), *re.split("[,+]", names))):
            return role
    return role_of(header)


def _table_at(sheet: Sheet, row: int, asked: Mapping[Role, str]) -> Table:
    headers, rows = dict(sheet.rows[row]), [other for other in sheet.rows if other > row]
    if _continues_header(headers, sheet.rows.get(row + 1, {})):
        headers = _stacked(headers, sheet.rows[rows.pop(0)])
    elif len(set(headers.values())) < len(headers) and len(sheet.rows.get(row - 1, {})) > 1:
        above = sheet.rows[row - 1].values()
        repeated = {index: text for index, text in headers.items() if list(headers.values()).count(text) > 1}
        # Where the tasks' own header is repeated too, the row above labels whole blocks.
        if not any(role_of(text) in NAMING for text in repeated.values()) or not any(map(names_station, above)):
            headers |= {n: text for n, text in _stacked(sheet.rows[row - 1], repeated).items() if n in repeated}
    used = sorted({index for other in rows for index in sheet.rows[other]} | headers.keys())
    columns = [Column(n, normal(headers.get(n, "")), _role(headers.get(n, ""), asked)) for n in used[:4000]]
    return Table(sheet, row, columns, rows)


def _continues_header(headers: dict[int, str], below: dict[int, str]) -> bool:
    """Whether the next row holds units, the models under one header for all times, or a matrix's tasks."""
    covered = {role_of(text) for index, text in headers.items() if index in below}
    if not below or covered & {*NAMING} or (covered & {*LINKING} and (len(covered) > 1 or len(below) < 3)):
        return False
    if any(unit_named(text) for text in below.values()):
        return True
    numbered = list(below.values()) == [str(n + 1) for n in range(len(below))]
    spread = len(below) > 1 and not below.keys() <= headers.keys() and min(below) in headers
    return spread and (numbered or not any(is_number(text) or is_nothing(text) for text in below.values()))


def _stacked(upper: dict[int, str], lower: dict[int, str]) -> dict[int, str]:
    """Two header rows as one. An upper header reaches to the right, up to the next one."""
    headers = dict(upper)
    for index, text in lower.items():
        start = index
        while start not in upper and start - 1 in lower:
            start -= 1
        over = upper.get(start, "")
        headers[index] = f"{over} ({text})" if unit_named(text) and not text.isupper() else f"{over} {text}"
    return headers


def _by_letters(sheet: Sheet, asked: Mapping[Role, str]) -> Table | None:
    """A table with no known header, whose time column is given by its letter."""
    wanted = re.split("[,+]", asked[Role.TIME])[0].strip().upper()
    for row, cells in islice(sheet.rows.items(), _ROWS_SEARCHED):
        if any(letter(index) == wanted and is_duration(text) for index, text in cells.items()):
            return _table_at(replace(sheet, rows={row - 1: {}} | sheet.rows), row - 1, {})
    return None
