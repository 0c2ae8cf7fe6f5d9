"""Reads an order list, and gives a line its orders."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path

from steadyline.formats.demand import with_demand
from steadyline.formats.detect import read_side_file
from steadyline.formats.draft import ONLY_MODEL, Draft
from steadyline.formats.files import StrPath, naming
from steadyline.formats.orders import words as of_lists
from steadyline.formats.orders.columns import (
    ID,
    MODEL,
    QUANTITY,
    ListColumns,
    Names,
    Sought,
    find_columns,
    names_in,
    order_column,
    split_list,
)
from steadyline.formats.sheets.sheet import RECALCULATE, UNCOMPUTED, Date, Number, is_error
from steadyline.formats.table import words
from steadyline.formats.table.headers import is_just, normal
from steadyline.line import InputError, Line, Order, limits
from steadyline.line.amounts import plain
from steadyline.line.errors import LineError, Remark, counted, listed, quoted, unknown
from steadyline.line.line import ListRow
from steadyline.line.options import NOT, check_options, conditions_of, with_orders


def with_order_list(draft: Draft, path: StrPath, asked: Mapping[str, str], encoding: str | None) -> Draft:
    """The list replaces the line's demand, its take rates and any orders of its own."""
    line, name = draft.line, Path(path).name
    check_options(replace(line, tasks=(), orders=()))
    sought = Sought(Names(line.models), Names([*line.options, *_used_options(line)]), asked)
    with naming(path):
        columns = find_columns(read_side_file(path, encoding, lambda text: split_list(text, sought)), sought)
        if list(line.models) == [ONLY_MODEL]:
            line, sought = _with_models_of_the_list(line, columns, sought)
        elif len(line.models) > 1 and MODEL not in columns.roles:
            cause, place = f"no column names the models {listed(line.models)}", columns.place(columns.header_row)
            raise InputError(cause, order_column("name it with {}", MODEL), kind="missing", place=place)
        orders = dict(_orders(line, columns, sought))
        _check_options_are_found(line, columns, list(orders.values()))
        ordered = Counter(order.model for order in orders.values())
        line = with_demand(replace(line, sequence=None), {model: Decimal(ordered[model]) for model in line.models})
        if draft.line.spacing and not (line.spacing or line.tasks or line.station_times):
            raise InputError("the line is nothing but spacing rules, and no order is for a model that they name")
        line = with_orders(line, list(orders.values()), columns.of_option)
        try:
            check_options(replace(line, tasks=()))
        except LineError as error:
            is_of_a_row = error.keys[0] == "orders" and len(error.keys) > 1
            at = columns.place(list(orders)[int(error.keys[1])]) if is_of_a_row else None
            raise InputError(error.cause, kind=error.kind, place=at) from None
    if draft.line.sequence:
        columns.doubts.append(Remark("the orders replace the demand, so the line's fixed sequence is left out"))
    doubts = [Remark(f"{name}: {doubt.cause}", *doubt.remedies, kind=doubt.kind) for doubt in columns.doubts]
    notes = [*draft.notes, f"read {_how(line, columns)} of {name}" + _carried(columns)]
    return replace(draft, line=line, notes=notes, warnings=[*draft.warnings, *doubts])


def _used_options(line: Line) -> dict[str, None]:
    of_tasks = (option for task in line.tasks for option in conditions_of(task))
    return dict.fromkeys([*of_tasks, *(option for rule in line.spacing for option in rule.options)])


def _with_models_of_the_list(line: Line, columns: ListColumns, sought: Sought) -> tuple[Line, Sought]:
    """A line that names no model has no use for the list's, unless it is only rules, and they name some."""
    of_rules = [model for rule in line.spacing for model in rule.models]
    if line.tasks or line.station_times or not of_rules or MODEL not in columns.roles:
        columns.roles.pop(MODEL, None)
        return line, sought
    ruled = Names(of_rules)
    listed_models = dict.fromkeys(ruled.find(text) or text for text in columns.values(columns.roles[MODEL]))
    if idle := [model for model in ruled.all if model not in listed_models]:
        columns.doubts.append(Remark(f"a spacing rule names model {listed(idle)}, and no order does"))
    models = dict.fromkeys([*listed_models, *idle], 1)
    return replace(line, models=models), replace(sought, models=Names(models))


def _orders(line: Line, columns: ListColumns, sought: Sought) -> Iterator[tuple[int, Order]]:
    """Each with its row."""
    headers, separator = tuple(columns.headers.values()), columns.sheet.separator
    quantity_at = list(columns.headers).index(columns.roles[QUANTITY]) if QUANTITY in columns.roles else None
    row_of: dict[str, int] = {}
    empty, pieces = [], 0
    for number, row in enumerate(_rows_of_orders(columns, sought), 1):
        order_id = _needed(columns, row, ID) if ID in columns.roles else str(number)
        if row_of.setdefault(order_id, row) != row:
            cause = f"order {quoted(order_id)} is stated twice, first in {columns.sheet.row_name(row_of[order_id])}"
            remedy = order_column("if another column has the ids, name it with {}", ID)
            raise InputError(cause, remedy, place=columns.place(row, columns.roles[ID]))
        if not (quantity := _quantity(columns, row)):
            empty.append(order_id)
            continue
        if (pieces := pieces + quantity) > limits.MAX_ORDERED:
            cause = f"the list has more than the limit of {limits.MAX_ORDERED:,} ordered pieces"
            raise InputError(cause, kind="limit", place=columns.place(row))
        model = next(iter(line.models))
        if MODEL in columns.roles:
            text = _needed(columns, row, MODEL)
            if not (model := sought.models.find(text) or ""):
                raise InputError(unknown("model", text, line.models), place=columns.place(row, columns.roles[MODEL]))
        cells = tuple(columns.cell(row, column) for column in columns.headers)
        own = ListRow(headers=headers, cells=cells, quantity=quantity_at, separator=separator)
        options = _options(line, columns, row, sought.options)
        yield row, Order(id=order_id, model=model, options=options, quantity=quantity, row=own)
    if not pieces:
        raise InputError("the list has no order under its header", place=columns.place(columns.header_row))
    if empty:
        columns.doubts.append(Remark(f"left out for a quantity of 0: order {listed(empty)}"))


def _rows_of_orders(columns: ListColumns, sought: Sought) -> Iterator[int]:
    """Without totals, and notes under the table."""
    sheet, left_out = columns.sheet, []
    last = max((row for row in columns.rows if len(sheet.rows[row]) > 1), default=max(sheet.rows))
    has_long_ids = any(" " in columns.cell(row, columns.roles.get(ID)) for row in columns.rows if row <= last)
    for row in columns.rows:
        first, *rest = sheet.rows[row].values()
        is_prose = row > last and " " in first and not has_long_ids
        is_note = not rest and (is_prose or bool(re.fullmatch(r"# .*|\W{3,}", first)))
        order_id, model = (columns.cell(row, columns.roles.get(role)) for role in (ID, MODEL))
        # A customer may be called Total.
        is_total = is_just(first, words.TOTAL, words.ORDERS, "grand sub of") and order_id in ("", first)
        if is_note or (is_total and not sought.models.find(model)):
            left_out.append(f"{sheet.row_name(row)} ({quoted(first)})")
        else:
            yield row
    if left_out:
        columns.doubts.append(
            Remark(f"left out as no order: {', '.join(left_out[:5])}" + ", ..." * (len(left_out) > 5))
        )


def _read(columns: ListColumns, row: int, column: int | None) -> str:
    if (text := columns.cell(row, column)) == UNCOMPUTED:
        raise InputError(f"this formula has no value: {RECALCULATE}", place=columns.place(row, column))
    if is_error(text):
        raise InputError(f"this cell holds the error {text}", place=columns.place(row, column))
    return text


def _needed(columns: ListColumns, row: int, role: str) -> str:
    if not (text := _read(columns, row, columns.roles[role])):
        raise InputError(f"this order has no {role}", kind="missing", place=columns.place(row, columns.roles[role]))
    return str.__str__(text)


def _quantity(columns: ListColumns, row: int) -> int:
    text = _read(columns, row, column := columns.roles.get(QUANTITY))
    if re.fullmatch(r"[0-9](\.[0-9]{1,9})?[eE]\+?0?[0-9]", text):
        text = plain(Decimal(text))
    # Three decimals may be thousands.
    if found := re.fullmatch(r"\+?([0-9]{1,9})(?:[.,]0{1,2})?(?: ?(?:x|pcs?|stk)\.?)?", normal(text).lower() or "1"):
        return int(found[1])
    cause = f"the quantity must be a whole number such as 2, not {quoted(text)}"
    raise InputError(cause, place=columns.place(row, column))


def _options(line: Line, columns: ListColumns, row: int, known: Names) -> tuple[str, ...]:
    options = [option for option, column in columns.of_option.items() if _has(columns, row, column, option)]
    for column in columns.of_names:
        for name in names_in(text := _read(columns, row, column), known):
            # A line that states take rates knows all of its options. For any other, the list declares them.
            if name not in known.all and ((any(line.options.values()) and not line.orders) or name.startswith(NOT)):
                raise InputError(unknown("option", name, known.all), place=columns.place(row, column))
            if isinstance(text, Date | Number) and name not in known.all:
                raise InputError(f"expected the names of options, not {quoted(text)}", place=columns.place(row, column))
            options.append(name)
    return tuple(dict.fromkeys(options))


def _flag(text: str) -> bool | None:
    word = re.sub(r"(?<=^[01])[.,]0+$", "", normal(text).casefold())
    return True if word in of_lists.YES else False if not word or word in of_lists.NO else None


def _has(columns: ListColumns, row: int, column: int, option: str) -> bool:
    text = _read(columns, row, column)
    if (has := _flag(text)) is None and text.casefold() != option.casefold():
        cause = f"an order has option {quoted(option)} (1, x, yes) or lacks it (0, no, empty), not {quoted(text)}"
        raise InputError(cause, place=columns.place(row, column))
    return has is not False


def _check_options_are_found(line: Line, columns: ListColumns, orders: list[Order]) -> None:
    """A slip in a name must not pass for an option that nobody has ordered."""
    used, named = _used_options(line), dict.fromkeys(option for order in orders for option in order.options)
    others = [name for name in named if name not in used and name not in line.options]
    if not (columns.roles or columns.carried) and all(order.options for order in orders):
        columns.doubts.append(Remark("an empty row is no order: if some have no option, add a column of ids"))
    if others:
        columns.doubts.append(Remark(f"no task and no rule is for option {listed(others)}"))
    missing = [option for option in used if option not in columns.of_option and option not in named]
    if columns.of_names and not columns.of_option:
        if undeclared := [option for option in missing if option not in line.options]:
            columns.doubts.append(Remark(f"no order has option {listed(undeclared)}"))
        return
    if not missing:
        return
    of_flags = (c for c in columns.carried if all(_flag(text) is not None for text in set(columns.values(c))))
    spare = {columns.headers[column].casefold(): columns.headers[column] for column in of_flags}
    place, anywhere = columns.place(columns.header_row), order_column("name its column with {}", missing[0])
    for option in missing:
        for close in get_close_matches(option.casefold(), spare, n=1):
            remedy = order_column(f"if {quoted(spare[close])} is meant, give {{}}", option, spare[close])
            cause = f"no column is for option {quoted(option)}: add an empty one if no order has it"
            raise InputError(cause, remedy, kind="ambiguous", place=place)
    if not (columns.of_option or columns.of_names):
        raise InputError(f"no column is for option {listed(missing)}", anywhere, kind="missing", place=place)
    columns.doubts.append(Remark(f"no column is for option {listed(missing)}, so no order has it", anywhere))


def _how(line: Line, columns: ListColumns) -> str:
    pieces = sum(order.quantity for order in line.orders)
    roles = [f"{role} {quoted(columns.headers[column])}" for role, column in columns.roles.items()]
    roles += [f"options {listed(columns.headers[column] for column in columns.of_names)}"] * bool(columns.of_names)
    roles += [f"{counted(len(columns.of_option), 'option')} with a column each"] * bool(columns.of_option)
    sizes = counted(len(line.orders), "order") + f" for {counted(pieces, 'piece')}" * (pieces > len(line.orders))
    return sizes + f" ({', '.join(roles)})" * bool(roles)


def _carried(columns: ListColumns) -> str:
    headers = list(filter(None, map(columns.headers.get, columns.carried)))
    return f"; carried along: {listed(headers)}" if headers else ""
