"""The line that a task table states, with a note on how the table was understood."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.demand import with_demand
from steadyline.formats.draft import Draft, Request
from steadyline.formats.sheets.delimited import SEPARATORS
from steadyline.formats.sheets.sheet import Sheet
from steadyline.formats.table import demand, precedence, rows, stations, words
from steadyline.formats.table.choose import best_split, task_table
from steadyline.formats.table.find import LINKING, NAMING, asked_roles
from steadyline.formats.table.headers import Role, same_model, says
from steadyline.formats.table.models import task_times, work_of
from steadyline.formats.table.side_tables import SideTables, cut_out
from steadyline.formats.table.table import Column, joined
from steadyline.formats.table.times import read_times, time_columns
from steadyline.line import InputError, Line, Station, Task, limits
from steadyline.line.amounts import plain
from steadyline.line.errors import listed, unknown
from steadyline.line.line import ZERO
from steadyline.line.validate import check_count


def from_text(text: str, request: Request) -> Draft:
    return from_sheets([best_split(text, asked_roles(request.columns))], request)


def from_sheets(sheets: list[Sheet], request: Request) -> Draft:
    return _Reading(sheets, request).draft()


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


class _Reading:
    """One pass over a file: first what its columns and rows are, then what they state."""

    def __init__(self, sheets: list[Sheet], request: Request) -> None:
        self.request, self.asked, self.side = request, asked_roles(request.columns), SideTables()
        for sheet in sheets:
            if not sheet.hidden:
                cut_out(sheet, self.side)
        table = task_table(sheets, request.sheet, self.asked)
        self.others = [sheet for sheet in sheets if sheet.name != table.sheet.name and not sheet.hidden]
        # With a line on each sheet, the demand beside these tasks is theirs.
        self.side.demand.sort(key=lambda other: other.sheet.name != table.sheet.name)
        named = (model for other in self.side.demand[:1] for model in demand.models_of(other).values())
        self.demanded = list(request.demand or dict.fromkeys(named))
        check_count(len(self.demanded), limits.MAX_MODELS, "models")
        if not table.having(Role.MODEL) and len(table.rows) > 2 * limits.MAX_TASKS:
            raise table.fault(f"{len(table.rows):,} rows follow, and the limit is {limits.MAX_TASKS:,} tasks")
        all_rows, table.rows = table.rows, rows.without_decoration(table)
        self.timed = time_columns(table, self.demanded)
        if not self.timed:
            raise table.fault("--column time= needs a column's header or letter")
        check_count(len(self.timed), limits.MAX_MODELS, "models")
        self.table = table = precedence.with_spilled_lists(table, self.timed, request.decimal)
        self.balanced = bool(table.having(Role.CURRENT)) and not table.having(*NAMING, *LINKING, Role.MODEL)
        mentions = precedence.mentions_in(table, self.side.arcs, self.others)
        self.own = table.having(Role.CURRENT)[0] if self.balanced else rows.id_column(table, self.timed, mentions)
        self.task_of = rows.task_rows(table, self.own, self.timed, mentions)
        if not self.task_of:
            raise table.fault("no tasks follow the header")
        check_count(len(set(self.task_of.values())), limits.MAX_TASKS, "tasks")
        table.rows = list(self.task_of)
        self.passed = [row for row in all_rows if row not in self.task_of]
        self.used = [self.own, *self.timed, *table.having(*LINKING, Role.ALLOWED)]
        self.said: list[str] = []
        self.remarks: list[str] = []

    def draft(self) -> Draft:
        table, request = self.table, self.request
        self.arcs = precedence.read_arcs(table, self.task_of, self.side.arcs, self.others)
        if not self.arcs.sources and Role.PREDECESSORS not in self.asked:
            precedence.refuse_unread_lists(table, self.own, self.arcs, self.task_of)
        models, self.work, naming = work_of(table, self.timed, self.demanded)
        check_count(len(models) * len(self.arcs.ids.position), limits.MAX_TIMES, "times (tasks x models)")
        times = read_times(table, self.timed, request.decimal)
        if not any(times.of.values()):
            raise table.fault("no task has a time", column=self.timed[0])
        self.used += naming
        self.said.append(f"times {joined(self.timed)}" + (f" in {times.unit}" if times.unit else ""))
        self.said += [f"models {joined(naming)}"] if naming else []
        self.said += self.arcs.sources or ["no precedence"]
        self.remarks += times.notes + self.arcs.notes[:3]
        spelling = {model: self._spelled(model, models) for model in models}
        descriptions = self._descriptions()
        tasks = tuple(
            Task(
                id=task,
                time={spelling[model]: time[model] for model in models if model in time},
                after=tuple(self.arcs.after.get(task, ())),
                description=descriptions.get(task, ""),
            )
            for task, time in task_times(table, self.own, self.task_of, self.work, times.of).items()
        )
        line = Line(name=request.name, models=dict.fromkeys(spelling.values(), 1), tasks=tasks)
        line = self._as_given_balance(line) if self.balanced else self._with_stations(line)
        line = self._with_demand(line)
        if takt := demand.find_takt([table.sheet, *self.others], times.unit, request.decimal):
            line = replace(line, takt=Decimal(plain(takt)))
            self.said.append(f"takt {plain(takt)}")
        return Draft(line, self._place_of, self._notes(line))

    def _spelled(self, model: str, models: list[str]) -> str:
        """The model under the name that --demand gives it, such as `Model A` for A."""
        given = [name for name in self.request.demand or () if name not in models]
        alike = [name for name in given if same_model(name, model) and name.casefold() != model.casefold()]
        return alike[0] if len(alike) == 1 and sum(same_model(alike[0], other) for other in models) == 1 else model

    def _descriptions(self) -> dict[str, str]:
        table = self.table
        columns = [c for c in table.having(Role.DESCRIPTION, Role.TASK) if c not in self.used and table.filled(c)]
        if not (columns := [column for column in columns if column.asked or not table.holds_times(column)]):
            return {}
        column = max(columns, key=lambda column: (column.asked, len(set(table.filled(column)))))
        self.used.append(column)
        cells = ((task, table.cell(row, column)) for row, task in reversed(self.task_of.items()))
        return {task: " ".join(cell.split()) for task, cell in cells if cell}

    def _as_given_balance(self, line: Line) -> Line:
        """A table with a row per station, and no tasks."""
        times = {model: tuple(row.time.get(model, ZERO) for row in line.tasks) for model in line.models}
        return replace(line, tasks=(), stations=tuple(Station(name=row.id) for row in line.tasks), station_times=times)

    def _with_stations(self, line: Line) -> Line:
        current = {}
        if column := stations.current_column(self.table):
            current = stations.current_stations(self.table, column, self.task_of)
            names = stations.in_line_order(list(current.values()))
            line = replace(line, stations=tuple(Station(name=name) for name in names))
            self.used.append(column)
            self.said.append(f"current station {column} ({listed(names, 5)})")
        if self.request.stations is not None:
            line = line.with_stations(self.request.stations)
        allowed = stations.allowed_stations(self.table, self.task_of, [station.name for station in line.stations])
        self.said += [f"allowed stations {joined(self.table.having(Role.ALLOWED))}"] if allowed else []
        tasks = (replace(task, current=current.get(task.id), stations=allowed.get(task.id)) for task in line.tasks)
        return replace(line, tasks=tuple(tasks))

    def _with_demand(self, line: Line) -> Line:
        if self.request.demand or (len(line.models) == 1 and len(self.demanded) < 2):
            return line
        if len(line.models) == 1:
            self.remarks.append("the demand is not used, as the tasks have one time for all models")
            return line
        if not (stated := self._stated_demand(list(line.models))):
            self.said.append("no demand, so one piece of each model (--demand sets it)")
            return line
        values: dict[str, Decimal] = {}
        for name, (value, place) in stated.items():
            alike = [name] if name in line.models else [model for model in line.models if same_model(name, model)]
            if len(alike) != 1 and value:
                raise InputError(f"the demand names {unknown('model', name, line.models)}", place=place)
            values |= dict.fromkeys(alike, value)
        try:
            line = with_demand(line, values)
        except InputError as error:
            error.place = next(iter(stated.values()))[1]
            raise
        self.said.append("demand " + ", ".join(f"{model}={count}" for model, count in line.models.items()))
        return line

    def _stated_demand(self, models: list[str]) -> demand.Stated:
        table, asked, decimal = self.table, self.asked.get(Role.DEMAND), self.request.decimal
        for other in self.side.demand:
            if stated := demand.from_table(other, demand.models_of(other), asked, decimal):
                return stated
        # "Quantity" beside a task is as likely its parts as its model's demand.
        columns = [c for c in table.having(Role.DEMAND) if c.asked or says(c.header, words.SURELY_DEMAND)]
        if columns and len(self.timed) == 1 and all(len(work) == 1 for work in self.work.values()):
            self.used += columns
            own = {row: next(iter(work)) for row, work in self.work.items()}
            return demand.from_table(replace(table, columns=columns), own, None, decimal)
        for sheet in (table.sheet, *self.others):
            if stated := demand.from_loose_cells(sheet, models, decimal):
                return stated
            if sheet.rows and sheet is not table.sheet and says(sheet.name or "", words.SURELY_DEMAND):
                cause = f"found no demand for the models {listed(models)}: use the headers 'model' and 'demand'"
                raise InputError(f"{cause}, or give --demand", place=sheet.place())
        return {}

    def _notes(self, line: Line) -> list[str]:
        table = self.table
        source = table.sheet.place() or f"separated by {SEPARATORS.get(table.sheet.separator or '', 'its own mark')}"
        rows_are = (
            f"{len(line.stations)} stations with given times" if self.balanced else _counted(len(line.tasks), "task")
        )
        models = "1 model" if len(line.models) == 1 else f"{len(line.models)} models ({listed(line.models)})"
        ids = f"ids {self.own}" if self.own.index else "tasks numbered from 1"
        if unused := [column for column in table.columns if column not in self.used and self._shows(column)]:
            self.remarks.append(f"not read: {joined(unused)}")
        if idle := [task.id for task in line.tasks if not task.time]:
            self.remarks.append(f"no time: task {listed(idle, 5)}")
        if self.passed:
            shown = ", ".join(map(str, self.passed[:8])) + (", ..." if len(self.passed) > 8 else "")
            self.remarks.append(f"not tasks: {'column' if table.sheet.transposed else 'row'} {shown}")
        first = f"{rows_are}, {models}, {_counted(self.arcs.count, 'arc')} ({source}); {'; '.join([ids, *self.said])}"
        return [first, "; ".join(self.remarks)] if self.remarks else [first]

    def _shows(self, column: Column) -> bool:
        return column.role == Role.TIME or bool(self.table.filled(column))

    def _place_of(self, keys: Sequence[str | int]) -> str | None:
        if len(keys) < 3 or keys[0] != "tasks":
            return self.table.place() or None
        task = list(self.arcs.ids.position)[int(keys[1])]
        if keys[2] == "after":
            return next(iter(self.arcs.after[task].values()))
        own = [row for row, other in self.task_of.items() if other == task]
        for row in own:
            if keys[2] == "time" and keys[-1] in self.work[row]:
                return self.table.place(row, self.work[row][str(keys[-1])])
        return self.table.place(own[0], self.own if keys[2] == "id" else None)
