"""What one task table states: first what its columns and rows are, then its tasks."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.draft import StationCells
from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Sheet, letter
from steadyline.formats.table import optional, precedence, rows, stations, words
from steadyline.formats.table.below import without_other_blocks
from steadyline.formats.table.blocks import from_blocks
from steadyline.formats.table.find import asked_roles
from steadyline.formats.table.headers import Role, names_station, says
from steadyline.formats.table.ids import tidy
from steadyline.formats.table.matrix import with_matrix
from steadyline.formats.table.models import refuse_repeats, work_of
from steadyline.formats.table.naming import holds_codes, id_column, told_apart
from steadyline.formats.table.order_lists import doubt_on_orders
from steadyline.formats.table.station_columns import from_station_columns
from steadyline.formats.table.table import LINKING, NAMING, Column, Table, joined, these_columns
from steadyline.formats.table.times import doubt_on_models, doubt_on_unread, read_times, summed, time_columns
from steadyline.line import limits
from steadyline.line.checks import check_count
from steadyline.line.errors import Remark, Remedy, listed, quoted

_WHY_IDLE: dict[Role | None, tuple[str, *tuple[Remedy, ...]]] = {
    Role.SECTION: ("the order within sections is not kept", Remedy("give {}", "keep_order", "sections")),
    Role.MODEL: ("the models have a column each, or it names none",),
    Role.DEMAND: ("a demand beside the tasks needs a row for each task and model",),
}


def _with_tasks_down(table: Table, demanded: Collection[str]) -> Table:
    """Stations that stand across the columns become one column, unless the user named those columns as times."""
    asked = [column for column in table.having(Role.TIME) if column.asked]
    if len(asked) > 1 or any(names_station(column.header) for column in asked):
        return table
    return from_blocks(table, demanded) or from_station_columns(table, demanded) or table


class Listing:
    """`said`, `remarks` and `warnings` tell the user how the table was understood."""

    def __init__(
        self,
        table: Table,
        options: ReadingOptions,
        demanded: Collection[str],
        elsewhere: list[str],
        like: Column | None,
    ) -> None:
        """`demanded` are the models that a demand names, and `elsewhere` the cells of any precedence kept apart.

        `like` is the column of ids on an earlier sheet of the same line.
        """
        self.asked, decimal = asked_roles(options.columns), options.decimal
        if not table.having(Role.MODEL) and len(table.rows) > 2 * limits.MAX_TASKS:
            raise table.fault(f"{len(table.rows):,} rows follow, and the limit is {limits.MAX_TASKS:,} tasks")
        table = _with_tasks_down(with_matrix(table), demanded)
        if Role.CURRENT in self.asked:
            table = table.with_role(Role.UNRELATED, [c for c in table.having(Role.CURRENT) if not c.asked])
        all_rows, table = table.rows, replace(table, rows=rows.without_decoration(table))
        doubts = doubt_on_orders(table)
        self.timed = time_columns(table, demanded)
        check_count(len(self.timed), limits.MAX_MODELS, "models")
        table, other_blocks = without_other_blocks(table, self.timed, rows.referred_in(table.mentions() or elsewhere))
        table = precedence.with_spilled_lists(table, self.timed, decimal)
        mentions = table.mentions() or elsewhere
        listing = table.having(*NAMING, *LINKING, Role.MODEL, Role.MATRIX) or mentions
        self.balanced = bool(table.having(Role.CURRENT)) and not listing
        self.own = table.having(Role.CURRENT)[0] if self.balanced else id_column(table, self.timed, mentions, like)
        found = rows.task_rows(table, self.own, self.timed, mentions, decimal)
        if not found.task_of:
            raise table.fault("no tasks follow the header")
        self.table = table = replace(table.with_role(Role.ID, [self.own]), rows=list(found.task_of))
        self.own = replace(self.own, role=Role.ID)
        self.task_of = found.task_of if self.balanced else told_apart(table, self.own, found.task_of, mentions)
        check_count(len(set(self.task_of.values())), limits.MAX_TASKS, "tasks")
        self.passed = [row for row in all_rows if row not in self.task_of]
        self.used = [self.own, *self.timed, *table.having(*LINKING, Role.ALLOWED, Role.MATRIX)]
        self.read_as: dict[Column, Role | None] = {}  # where that is not what the header said
        self.said = [f"ids {self.own}" if self.own.index else "tasks numbered from 1"]
        self.warnings: list[str | Remark] = [
            *doubts,
            *other_blocks,
            *found.warnings,
            *doubt_on_models(table, self.timed, demanded),
        ]
        self.warnings += [
            *rows.doubt_on_labels(table, self.own, self.passed),
            *doubt_on_unread(table, self.timed, demanded),
        ]
        renamed = [name for row, name in self.task_of.items() if name != found.task_of[row]]
        self.remarks = [f"a repeated name is a task of its own: {listed(renamed, 3)}"] if renamed else []
        self.demanded, self.decimal = demanded, decimal

    def read_work(self) -> None:
        """Sets `models`, `unit`, `work`, the `times` by row and model, and the rows' `spreads`."""
        table = self.table
        tasks = len(set(self.task_of.values()))
        check_count(len(self.timed) * tasks, limits.MAX_TIMES, "times (tasks x models)")
        timed, times = summed(table, self.timed, read_times(table, self.timed, self.decimal))
        self.models, self.work, naming = work_of(table, timed, self.demanded)
        check_count(len(self.models) * tasks, limits.MAX_TIMES, "times (tasks x models)")
        if not any(times.of.values()):
            raise table.fault("no task has a time", column=self.timed[0])
        refuse_repeats(table, self.own, self.task_of, self.work)
        counts = optional.frequencies(table, self.work, self.models, self.decimal)
        self.times: dict[tuple[int, str], Decimal] = {
            (row, model): time * counts.get((row, model), 1)
            for row in self.task_of
            for model, column in self.work[row].items()
            if (time := times.of.get((row, column)))
        }
        self.spreads = optional.variations(table, self.work, self.models, times, self.decimal)
        self.unit = times.unit
        self.used += naming + table.having(*optional.OPTIONAL_ROLES)
        parts = {column.index: str(column) for column in self.timed}
        named = ", ".join(" + ".join(map(parts.__getitem__, each)) for each in table.sums[:8]) or joined(timed)
        self.said.append(f"times {named}" + (f" in {times.unit}" if times.unit else ""))
        self.said += [f"models {joined(naming)}"] if naming else []
        self.said += [f"{role} {joined(table.having(role))}" for role in optional.OPTIONAL_ROLES if table.having(role)]
        self.remarks += times.notes

    def descriptions(self) -> dict[str, str]:
        table = self.table
        columns = [c for c in table.having(Role.DESCRIPTION, Role.TASK) if c not in self.used and table.filled(c)]
        columns = [column for column in columns if column.asked or not table.holds_times(column)]
        worded = (c for c in table.having(Role.ID) if c not in self.used and not holds_codes(table, c))
        if not (columns := columns or list(worded)):
            return {}
        column = max(columns, key=lambda column: (column.asked, len(set(table.filled(column)))))
        self.used.append(column)
        self.read_as[column] = Role.DESCRIPTION
        cells = ((task, table.cell(row, column)) for row, task in reversed(self.task_of.items()))
        return {task: " ".join(cell.split()) for task, cell in cells if cell}

    def current_stations(self) -> tuple[Mapping[str, str], str]:
        """Each task's station today, and what says so."""
        if column := stations.current_column(self.table):
            self.used.append(column)
            return stations.current_stations(self.table, column, self.task_of), str(column)
        if Role.CURRENT in self.asked:
            return {}, ""
        return stations.headed_stations(self.table, self.task_of), "from the headings"

    def unread(self) -> list[Column]:
        table = self.table
        return [c for c in table.columns if c not in self.used and (c.role == Role.TIME or table.filled(c))]

    def unused(self) -> list[Column]:
        """The unread ones that may yet be read by their header."""
        return [column for column in self.unread() if column.role != Role.IGNORE]

    def note_columns(self) -> dict[str, Column]:
        """By a header of its own. What a column says of stations would contradict the plan that it is printed with."""
        named: dict[str, Column] = {}
        for column in self.unused():
            if column.index and not says(column.header, words.STATION):
                header = tidy(column.header)[: limits.MAX_NAME_LENGTH - 10] or "Column"
                is_taken = header in named or not column.header
                named[f"{header} {letter(column.index)}" if is_taken else header] = column
        return named

    def station_cells(self) -> StationCells | None:
        """None unless each task has rows of its own in the file."""
        table, sheet = self.table, self.table.sheet
        if self.balanced or type(sheet) is not Sheet:
            return None
        columns = [column for column in table.having(Role.CURRENT) if column in self.used or not table.filled(column)]
        column = max(columns, key=self.used.__contains__).index if columns else None
        return StationCells(sheet.name, sheet.separator, table.header_row, column, self.task_of, sheet.transposed)

    def refuse_idle_roles(self) -> None:
        """A column that the user gave a role is read, or else this says why not."""
        for column in (column for column in self.unused() if column.asked):
            why, *remedies = _WHY_IDLE.get(column.role, ("another column has it already",))
            leave = these_columns("{} leaves it out", column.role or Role.UNRELATED, [])
            cause = f"the role {column.role} would do nothing, since {why}"
            raise self.table.doubt(cause, *remedies, *[leave] * (column.role in _WHY_IDLE), column=column)

    def roles(self) -> dict[tuple[int, str], str]:
        """What each column was read as, by its number and header."""
        roles = {column: column.role for column in self.used} | dict.fromkeys(self.timed, Role.TIME) | self.read_as
        return {(column.index, column.header): role for column, role in roles.items() if role}

    def offers(self) -> list[Remark]:
        # A total time has its frequency in it already.
        is_total = any(says(column.header, words.TOTAL) for column in self.timed)
        return optional.offers(self.table, self.unused(), [*self.asked, *[Role.FREQUENCY] * is_total])

    def left_out(self) -> list[str]:
        """Remarks on the columns and rows that were not read. A row that holds a time is shown with its label."""
        table, remarks = self.table, []
        if unread := self.unread():
            remarks.append(f"not read: {joined(unread)}")
        if self.passed:
            shown = []
            for row in self.passed[:8]:
                label = next((cell for cell in table.sheet.rows[row].values() if cell[0].isalpha()), "")
                timed = label and any(table.cell(row, column) for column in self.timed)
                shown.append(table.sheet.row_name(row) + (f" ({quoted(label)})" if timed else ""))
            remarks.append(f"not tasks: {', '.join(dict.fromkeys(shown))}" + ", ..." * (len(self.passed) > 8))
        return remarks
