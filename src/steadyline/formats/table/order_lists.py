"""A list of orders has ids and numbers too, and would pass for a line whose tasks may go in any order."""

from steadyline.formats.options import any_column
from steadyline.formats.table import words
from steadyline.formats.table.headers import Role, is_just, says
from steadyline.formats.table.table import LINKING, Table, joined
from steadyline.line.errors import Remark


def doubt_on_orders(table: Table) -> list[Remark]:
    """Such a table is refused, unless the user has named its times or its ids."""
    of_tasks = [
        column
        for column in table.having(Role.TASK, Role.ID, Role.DESCRIPTION)
        if says(column.header, words.TASK) and not says(column.header, words.ORDERS)
    ]
    if of_tasks or table.having(*LINKING, Role.MATRIX):
        return []
    kinds = "sales work customer production purchase de"
    ids = [column for column in table.columns if is_just(column.header, words.ORDERS, words.ID, kinds)]
    facts = [column for column in table.columns if column not in ids and says(column.header, words.OF_AN_ORDER)]
    if not (ids and facts):
        return []
    cause = f"with the columns {joined(ids + facts)}, this looks like a list of orders, and not of one piece's tasks"
    if any(column.asked for column in table.having(Role.TIME, Role.ID)):
        return [Remark(cause)]
    raise table.doubt(cause, any_column("if its rows are tasks, name their times with {}", "time"))
