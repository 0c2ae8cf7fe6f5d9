"""Where the order list is in its file, and what each column holds.

Only a column that is named as an option of the line is one. So a colour code of 0s and 1s does no harm.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from steadyline.formats.orders import words as of_lists
from steadyline.formats.sheets import delimited
from steadyline.formats.sheets.sheet import Sheet, letter
from steadyline.formats.table import words
from steadyline.formats.table.headers import folded, is_just, normal
from steadyline.line import InputError
from steadyline.line.errors import Remark, Remedy, listed, quoted, unknown

ID, MODEL, QUANTITY, OPTIONS, SHEET = ROLES = "id", "model", "quantity", "options", "sheet"
_ROWS_ABOVE_THE_HEADER = 30


class Names:
    """The line's names of models or of options, which a list may spell in another case."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = dict.fromkeys(names)
        spellings = Counter(map(_spelling, self.all))
        self._by_spelling = {_spelling(name): name for name in self.all if spellings[_spelling(name)] == 1}

    def find(self, text: str) -> str | None:
        return text if text in self.all else self._by_spelling.get(_spelling(text))


def _spelling(name: str) -> str:
    return re.sub(r"(?<=\w)[ _-]+(?=[^\W\d])", "", normal(name).casefold())


@dataclass(frozen=True)
class Sought:
    """What the line and the user say of the list."""

    models: Names
    options: Names
    asked: Mapping[str, str]

    def option_of(self, header: str) -> str | None:
        """As in `cab`, `Cab?`, `Cab (y/n)` and `Option: cab`."""
        bare = re.sub(r"\s*(\(.*\)|[?:*])$", "", header)
        first, *rest = re.split(r"[\s_:.-]+", bare, maxsplit=1)
        spellings = [header, bare, *rest * is_just(first, of_lists.BEFORE_AN_OPTION)]
        return next(filter(None, map(self.options.find, spellings)), None)

    def merit(self, cells: Iterable[str]) -> int:
        """Of a row as the header."""
        named = set(map(folded, self.asked.values()))
        known = {cell for cell in cells if folded(cell) in named or role_of(cell) or self.option_of(cell)}
        # A row of data may name many options too, but hardly a role.
        return sum(3 if folded(cell) in named or role_of(cell) else 1 for cell in known)


def role_of(header: str) -> str | None:
    header = re.sub(r"(?<=\S)\s*\(.*\)$", "", header)
    if _names_orders(header) or is_just(header, of_lists.PIECE_ID, words.ID):
        return ID
    if is_just(header, of_lists.QUANTITY, words.ORDERS, "ordered number no of"):
        return QUANTITY
    if is_just(header, of_lists.MODEL, words.ID, "name"):
        return MODEL
    return OPTIONS if is_just(re.sub(r"[0-9]+$", "", header), of_lists.OPTIONS, "code codes list") else None


def _names_orders(header: str) -> bool:
    vocabulary = re.sub(r"\*(?=\s|$)", "", words.ORDERS) + f" {of_lists.ORDER_ID} auftrags bestellung"
    return is_just(header, vocabulary, words.ID, of_lists.KINDS_OF_ORDER)


def order_column(action: str, role: str, header: str | None = None) -> Remedy:
    return Remedy(action, "order_columns", header or "HEADER", role, is_example=header is None)


@dataclass
class ListColumns:
    sheet: Sheet
    header_row: int
    roles: dict[str, int] = field(default_factory=dict)  # id, model and quantity
    of_names: list[int] = field(default_factory=list)
    of_option: dict[str, int] = field(default_factory=dict)
    doubts: list[Remark] = field(default_factory=list)

    @cached_property
    def rows(self) -> list[int]:
        """Under the header, which a printed list repeats on every page."""
        header = self.sheet.rows[self.header_row]
        return [row for row, cells in self.sheet.rows.items() if row > self.header_row and cells != header]

    @cached_property
    def headers(self) -> dict[int, str]:
        """Of every column that holds anything."""
        columns = {column for row in (self.header_row, *self.rows) for column in self.sheet.rows[row]}
        return {column: self.cell(self.header_row, column) for column in sorted(columns)}

    @property
    def carried(self) -> list[int]:
        read = {*self.roles.values(), *self.of_names, *self.of_option.values()}
        return [column for column in self.headers if column not in read]

    def cell(self, row: int, column: int | None) -> str:
        return self.sheet.cell(*self.sheet.merged.get((row, column), (row, column))) if column else ""

    def values(self, column: int) -> list[str]:
        return [text for row in self.rows if (text := self.sheet.cell(row, column))]

    def place(self, row: int, column: int | None = None) -> str:
        return self.sheet.place(row, column, self.headers.get(column or 0, ""))


def split_list(text: str, sought: Sought) -> Sheet:
    """At the separator that shows the best header."""
    head = "\n".join(text[:200_000].split("\n")[:150]).replace('"', "")

    def merit(separator: str) -> tuple[bool, int]:
        known = _header(delimited.split(head, separator), sought)[0]
        # Spaces also cut `Order date` and `Sales order` into words that look like headers.
        return known > 0 and separator != " ", known

    # A list of one column has no separator at all.
    return delimited.split(text, max([*delimited.separators(text), ","], key=merit))


def _header(sheet: Sheet, sought: Sought) -> tuple[int, int]:
    """Its merit and its row."""
    rows = islice(sheet.rows.items(), _ROWS_ABOVE_THE_HEADER)
    merits = ((sought.merit(cells.values()), len(cells), -row) for row, cells in rows)
    merit, _, row = max(merits, default=(0, 0, 0))
    return merit, -row


def find_columns(sheets: list[Sheet], sought: Sought) -> ListColumns:
    for role in sought.asked:
        if role not in ROLES and not sought.options.find(role):
            raise InputError(unknown("role", role, [*ROLES, *sought.options.all]), setting="order_columns")
    columns = _best_sheet(sheets, sought)
    for role, header in sought.asked.items():
        if role == OPTIONS:
            columns.of_names.append(_asked_column(columns, header))
        elif role in (ID, MODEL, QUANTITY) and header:
            columns.roles[role] = _asked_column(columns, header)
        elif role not in ROLES:
            columns.of_option[sought.options.find(role) or role] = _asked_column(columns, header)
    _find_options(columns, sought)
    by_role: dict[str | None, list[int]] = {}
    for column in columns.carried:
        by_role.setdefault(role_of(columns.headers[column]), []).append(column)
    if ID not in sought.asked:
        _find_ids(columns, by_role.get(ID, []))
    if QUANTITY not in sought.asked and QUANTITY in by_role:
        columns.roles[QUANTITY] = _only(columns, by_role[QUANTITY], "the quantity", QUANTITY)
    if MODEL not in sought.asked:
        _find_models(columns, sought, by_role.get(MODEL, []))
    if OPTIONS not in sought.asked and sought.options.all.keys() - columns.of_option.keys():
        unread = by_role.get(OPTIONS) or (c for c in columns.carried if _names_options(columns.values(c), sought))
        columns.of_names = list(unread)
    return columns


def _best_sheet(sheets: list[Sheet], sought: Sought) -> ListColumns:
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if name := sought.asked.get(SHEET):
        names = Names(sheet.name or "" for sheet in sheets if sheet.name)
        if not (shown := [sheet for sheet in sheets if sheet.name and sheet.name == names.find(name)]):
            raise InputError(unknown("sheet", name, names.all))
    found = [(*_header(sheet, sought), sheet) for sheet in shown]
    best = max((merit for merit, _, _ in found), default=0)
    if not best:
        cause = "no row is the header of an order list, such as Order, Model, Quantity and the line's options"
        raise InputError(cause, order_column("add one, or name a column with {}", ID), kind="missing")
    (row, sheet), *others = ((row, sheet) for merit, row, sheet in found if merit == best)
    if others:
        cause = f"the sheets {listed(each.name for _, each in [(row, sheet), *others])} each hold an order list"
        raise InputError(cause, order_column("pick one, as in {}", SHEET, sheet.name), kind="ambiguous")
    return ListColumns(sheet, row)


def _asked_column(columns: ListColumns, header: str) -> int:
    """By its header, or else by its letter."""
    for spell in (str, folded):
        if found := [column for column, own in columns.headers.items() if own and spell(own) == spell(header)]:
            return found[0]
    if found := [column for column in columns.headers if letter(column) == header]:
        return found[0]
    known = list(filter(None, columns.headers.values()))
    raise InputError(unknown("column", header, known), place=columns.place(columns.header_row))


def _only(columns: ListColumns, found: list[int], what: str, role: str) -> int:
    if len(found) > 1:
        both = " and ".join(f"{letter(column)} ({quoted(columns.headers[column])})" for column in found[:2])
        remedy, place = order_column("pick one, as in {}", role, letter(found[0])), columns.place(columns.header_row)
        raise InputError(f"the columns {both} may both hold {what}", remedy, kind="ambiguous", place=place)
    return found[0]


def _find_options(columns: ListColumns, sought: Sought) -> None:
    found: dict[str, list[int]] = {}
    for column in columns.carried:
        if (option := sought.option_of(columns.headers[column])) and option not in columns.of_option:
            found.setdefault(option, []).append(column)
    for option, own in found.items():
        exact = [column for column in own if sought.options.find(columns.headers[column])]
        columns.of_option[option] = _only(columns, exact or own, f"option {quoted(option)}", option)


def _find_ids(columns: ListColumns, headed: list[int]) -> None:
    def distinct(column: int) -> int:
        return len(set(columns.values(column)))

    # A bare `No.` or `Code` may be anything, so it must tell all rows apart.
    bare = (column for column in columns.carried if is_just(columns.headers[column], words.ID))
    if found := headed or [column for column in bare if distinct(column) == len(columns.rows)]:
        columns.roles[ID] = max(found, key=distinct)


def _find_models(columns: ListColumns, sought: Sought, headed: list[int]) -> None:
    def share(column: int) -> float:
        values = Counter(columns.values(column))
        return sum(count for text, count in values.items() if sought.models.find(text)) / max(values.total(), 1)

    # Numbers may be anything, so only a header says that they are models.
    others = [c for c in columns.carried if share(c) > 0.5 and not all(map(str.isdecimal, columns.values(c)))]
    plain = [column for column in headed if is_just(columns.headers[column], words.MODEL, words.ID, "name")]
    if found := [column for column in headed if share(column)] or others or plain:
        columns.roles[MODEL] = max(found, key=share)


def _names_options(values: Iterable[str], sought: Sought) -> bool:
    """Whether most of its names are options of the line."""
    are_known = [name in sought.options.all for cell in islice(values, 200) for name in names_in(cell, sought.options)]
    return 2 * sum(are_known) > len(are_known)


def names_in(cell: str, options: Names) -> list[str]:
    """The options in a cell. Those of the line are spelled as it has them."""
    parts = [cell]
    for separators in (r"[,;|\n，、]", r"[+/&]| and ", r"\s+"):
        split = ([part] if options.find(part) else re.split(separators, part) for part in parts)
        pieces = [[piece for each in own if (piece := each.strip(" '\"[]"))] for own in split]
        # Only a comma or the like parts two names that the line does not know.
        is_plain = separators.startswith("[,")
        parts = [
            name
            for part, own in zip(parts, pieces, strict=True)
            for name in (own if is_plain or any(map(options.find, own)) else [part])
        ]
    return [options.find(name) or name for name in parts if options.find(name) or name.casefold() not in of_lists.NO]
