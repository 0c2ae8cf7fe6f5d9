"""Each task's time per model: from a column per model, a row per model, or ticks that say who needs the task."""

import re
from collections.abc import Collection, Mapping

from steadyline.formats.draft import ONLY_MODEL
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, is_just, names_model, normal, same_model
from steadyline.formats.table.numbers import is_nothing, is_tick
from steadyline.formats.table.table import Column, Table
from steadyline.formats.table.times import model_names
from steadyline.line import limits
from steadyline.line.checks import check_count
from steadyline.line.errors import quoted

Work = dict[int, dict[str, Column]]  # per row, the models that it speaks of and the column with each one's time


def work_of(table: Table, timed: list[Column], demanded: Collection[str]) -> tuple[list[str], Work, list[Column]]:
    """The models, the work in each row, and the columns besides `timed` that say so."""
    if len(timed) > 1:
        by_model = dict(zip(model_names(timed), timed, strict=True))
        return list(by_model), dict.fromkeys(table.rows, by_model), []
    for column in table.having(Role.MODEL):
        table.refuse_errors(column)
        if listed := _listed_models(table, column):
            models = list(dict.fromkeys(model for names in listed.values() for model in names))
            if len(listed) < len(table.rows):
                models += [name for name in demanded if not any(same_model(name, model) for model in models)]
            check_count(len(models), limits.MAX_MODELS, "models")
            return models, {row: dict.fromkeys(listed.get(row, models), timed[0]) for row in table.rows}, [column]
    if len(counted := table.having(Role.FREQUENCY)) > 1:
        by_model = dict.fromkeys(model_names(counted, f"{words.FREQUENCY} {words.QUANTITY}"), timed[0])
        return list(by_model), dict.fromkeys(table.rows, by_model), []
    named = [column for column in table.having(None) if column.header and _may_be_model(column, demanded)]
    for column in named if len(named) > 1 else ():
        table.refuse_errors(column)
    ticked = [column for column in named if table.holds_flags(column)]
    if len(ticked) > 1:
        by_model = dict(zip(model_names(ticked), ticked, strict=True))
        work = {
            row: {model: timed[0] for model, column in by_model.items() if is_tick(table.cell(row, column))}
            for row in table.rows
        }
        return list(by_model), work, ticked
    name = next(iter(demanded)) if len(demanded) == 1 else ONLY_MODEL
    return [name], {row: {name: timed[0]} for row in table.rows}, []


def _may_be_model(column: Column, demanded: Collection[str]) -> bool:
    coded = re.fullmatch(r"[A-Z]{1,2}[- ]?[0-9]*", column.header)
    return bool(coded) or names_model(column.header, demanded)


def _listed_models(table: Table, column: Column) -> dict[int, list[str]]:
    """The models that each row names. A row that is left out is for all of them."""
    cells = {row: normal(table.shared_cell(row, column)) for row in table.rows}
    filled = [cell for cell in cells.values() if cell]
    # Each model is named once, at the top of its block of rows.
    blocks = len(set(filled)) == len(filled) > 1 and cells[table.rows[0]] and 2 * len(filled) <= len(cells)
    alone = {cell.casefold() for cell in filled}
    spelling: dict[str, str] = {}
    listed, above = {}, ""
    for row, cell in cells.items():
        cell = above = cell or (above if blocks else "")
        if (
            not cell
            or cell == "*"
            or is_just(cell, words.ALL, words.MODEL)
            or (is_nothing(cell) and not cell.isalnum())
        ):
            continue
        names = [name.strip() for name in re.split("[,;、]", cell) if name.strip()]
        # A slash or a plus may be part of a name, so it separates only models that also stand alone.
        if len(names) == 1 and alone >= {name.strip().casefold() for name in re.split("[/+&]", cell)}:
            names = [name.strip() for name in re.split("[/+&]", cell)]
        listed[row] = [spelling.setdefault(name.casefold(), name) for name in names]
    return listed


def refuse_repeats(table: Table, own: Column, task_of: Mapping[int, str], work: Work) -> None:
    """A task may have several rows only if they speak of different models."""
    first: dict[tuple[str, str], int] = {}
    for row, task in task_of.items():
        for model in work[row]:
            if (earlier := first.setdefault((task, model), row)) != row:
                cause = f"task {quoted(task)} is stated twice, first in {table.sheet.row_name(earlier)}"
                raise table.fault(cause, row, own)
