"""The workbook as a line again. What its sheets show goes before the line that it keeps, so that an edit counts.

A cell cannot hold every text exactly. So one that is as it was written stands for the kept value.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.demand import with_demand
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.sheet import Sheet, cleaned
from steadyline.formats.sheets.writing import storable
from steadyline.formats.shop_workbook import kept_line, people
from steadyline.formats.shop_workbook.station_pages import NOTE, note_header, time_header
from steadyline.formats.shop_workbook.writing import ANY_ORDER, rate_header
from steadyline.formats.table import demand
from steadyline.formats.table.headers import Role
from steadyline.formats.table.ids import Ids
from steadyline.formats.table.links import Arcs
from steadyline.formats.table.numbers import Numbers, is_nothing
from steadyline.formats.table.options import conditions_in, take_rates
from steadyline.formats.table.table import Column, Table, joined
from steadyline.line import InputError, Line, Station, Task, limits
from steadyline.line.amounts import SECONDS, plain
from steadyline.line.checks import check_count
from steadyline.line.errors import counted, listed, quoted, unknown
from steadyline.line.line import ZERO, note_headers
from steadyline.line.rules import groups_among, machine_of

_OF_TASKS = (
    "Station",
    "Step",
    "Task",
    "Description",
    "When",
    "Predecessors",
    "Tool",
    "Machine",
    "Category",
    "Moves from",
)
_NOTHING_KEPT = (
    f"the workbook has no sheet {quoted(kept_line.TITLE)}, so the line has only what the others show: no rules, "
    "allowed stations, pins, space or cv"
)


def parse(sheets: list[Sheet], options: ReadingOptions) -> Draft:
    return _ReadBack(sheets, options).draft()


def _as_read(text: str | None) -> str:
    return cleaned(storable(text or ""))


def _spellings(names: Iterable[str]) -> dict[str, str]:
    return {_as_read(name): name for name in names}


def _table(sheet: Sheet) -> Table:
    top, *rows = sheet.rows
    indexes = sorted({index for cells in sheet.rows.values() for index in cells})
    return Table(sheet, top, [Column(index, sheet.cell(top, index), None) for index in indexes], rows)


def _column(table: Table, header: str) -> Column:
    if (column := _optional(table, header)) is None:
        raise table.fault(f"the column {quoted(header)} is missing")
    return column


def _optional(table: Table, header: str) -> Column | None:
    return next((column for column in table.columns if column.header == header), None)


class _ReadBack:
    def __init__(self, sheets: list[Sheet], options: ReadingOptions) -> None:
        self.tables = {sheet.name: _table(sheet) for sheet in sheets if sheet.rows}
        self.decimal, self.warnings = options.decimal, [_NOTHING_KEPT] * (kept_line.TITLE not in self.tables)
        self.kept = Line(name=options.name, models={})
        if kept_line.TITLE in self.tables:
            self.kept = kept_line.kept_line(self.tables[kept_line.TITLE].sheet, options.name)
        self.summary = summary = self.tables["Summary"]
        self.figure_at = {summary.cell(row, summary.columns[0]): row for row in summary.rows}
        self.unit = self._figure("Unit") or None
        self.task_rows: dict[str, int] = {}

    def draft(self) -> Draft:
        kept, name = self.kept, self._figure("Line")
        line = replace(kept, name=kept.name if name in ("", _as_read(kept.name)) else name, unit=self.unit)
        takt = self._amounts(self.summary, [self.figure_at.get("Takt", 0)], self.summary.columns[1])
        drift = self._amounts(self.summary, [self.figure_at.get("Drift, in takts", 0)], self.summary.columns[1])
        line = replace(line, takt=next(iter(takt.values()), None), stations=self._stations())
        line = replace(line, drift=next(iter(drift.values()), kept.drift))
        line = self._with_tasks(line) if "Tasks" in self.tables or kept.tasks else self._with_station_times(line)
        line = self._with_demand(self._with_rates(self._with_launch_order(line)))
        if people.TITLE in self.tables and line.tasks:
            line = replace(line, people=people.people_in(self.tables[people.TITLE].sheet, line, kept, self.decimal))
        titles = "Tasks", "Stations", people.TITLE, "Demand", "Take rates", "Launch order"
        read = listed(name for name in titles if name in self.tables)
        note = (
            f"a plan that Steadyline wrote, which is now today's: {counted(len(line.tasks), 'task')} on "
            f"{counted(len(line.stations), 'station')}, from the sheets {read}, with the summary's takt and unit"
        )
        return Draft(line, lambda keys: self._place_of(line, keys), [note], self.warnings)

    def _figure(self, label: str) -> str:
        return self.summary.cell(self.figure_at.get(label, 0), self.summary.columns[1])

    def _amounts(self, table: Table, rows: Iterable[int], column: Column) -> dict[int, Decimal]:
        cells = {row: cell for row in rows if not is_nothing(cell := table.cell(row, column))}
        numbers, amounts = Numbers(cells.values(), self.decimal), {}
        for row, cell in cells.items():
            with table.at(row, column):
                if cell.endswith("%"):
                    raise InputError(f"expected a number, not {quoted(cell)}")
                amounts[row] = Decimal(plain(round(min(numbers.number(cell), Decimal(10**12)), limits.MAX_DECIMALS)))
        return amounts

    def _stations(self) -> tuple[Station, ...]:
        table, stations = self.tables["Stations"], []
        check_count(len(table.rows), limits.MAX_STATIONS, "stations")
        own, names = {_as_read(station.name): station for station in self.kept.stations}, _column(table, "Station")
        sizes = {column: self._amounts(table, table.rows, column) for column in table.columns[1:3]}
        for row in table.rows:
            station = own.get(name := table.cell(row, names)) or Station(name=name)
            for column, amounts in sizes.items():
                if amounts.get(row, ZERO) % 1:
                    raise table.fault(f"expected a whole number, not {amounts[row]}", row, column)
            places, buffer = (int(amounts[row]) if row in amounts else None for amounts in sizes.values())
            is_as_kept = places == (station.parallel or self.kept.parallel)
            stations.append(replace(station, parallel=station.parallel if is_as_kept else places, buffer=buffer or 0))
        return tuple(stations)

    def _time_columns(self, table: Table) -> dict[str, Column]:
        own = {_as_read(time_header(model, self.kept.unit)): model for model in self.kept.models}
        columns: dict[str, Column] = {}
        for column in table.columns:
            if found := re.fullmatch(rf"Time (.+?)(?: \(({'|'.join(SECONDS)})\))?", column.header, re.S):
                if column.header not in own and found[2] not in (None, self.unit):
                    raise table.fault(f"the unit is {self.unit or 'not stated'} on the sheet 'Summary'", column=column)
                if columns.setdefault(own.get(column.header, found[1]), column) != column:
                    raise table.fault("an earlier column has this model's times", column=column)
        if not columns:
            raise table.fault("no column has a model's times, under a header such as 'Time A'")
        check_count(len(columns) * len(table.rows), 2 * limits.MAX_TIMES, "times (rows x models)")
        return columns

    def _with_station_times(self, line: Line) -> Line:
        table, times = self.tables["Stations"], {}
        for model, column in self._time_columns(table).items():
            whole = self._amounts(table, table.rows, column)
            at = zip(table.rows, line.stations, strict=True)
            times[model] = tuple(whole.get(row, station.transfer) - station.transfer for row, station in at)
        return replace(line, models=dict.fromkeys(times, 1), station_times=times)

    def _with_tasks(self, line: Line) -> Line:
        if (table := self.tables.get("Tasks")) is None:
            raise InputError("the sheet 'Tasks' is missing, or empty")
        timed, at, step = self._time_columns(table), _column(table, "Station"), _optional(table, "Step")
        times = {model: self._amounts(table, self._work_rows(table, step), column) for model, column in timed.items()}
        own, ids = {task.id: task for task in self.kept.tasks}, _column(table, "Task")
        spelled, stations = _spellings(own), _spellings(station.name for station in line.stations)
        headers = {_as_read(note_header(header)): header for header in note_headers(self.kept.tasks)}
        noted = {
            headers.get(c.header, c.header.removeprefix(NOTE)): c for c in table.columns if c.header.startswith(NOTE)
        }
        tasks, transfers = {}, {}
        for row in self._work_rows(table, step):
            name, station = table.cell(row, ids), stations.get(cell := table.cell(row, at), cell)
            time = {model: amounts[row] for model, amounts in times.items() if row in amounts}
            if name == "Transfer" and not (step and table.cell(row, step)):
                transfers[station] = self._one_time(table, row, time)
                continue
            if not name:
                raise table.fault("the row has no task id", row, ids)
            if self.task_rows.setdefault(name := spelled.get(name, name), row) != row:
                raise table.fault(f"task {quoted(name)} is stated twice, first in row {self.task_rows[name]}", row, ids)
            if station and cell not in stations:
                raise table.fault(f"{unknown('station', cell, stations)}: add it on the sheet 'Stations'", row, at)
            task = replace(own.get(name) or Task(id=name, time={}), time=time, current=station or None)
            tasks[name] = replace(_with_texts(task, table, row), notes=_notes(task, table, row, noted))
        known = [*timed.values(), *noted.values()]
        if unread := [column for column in table.columns if column.header not in _OF_TASKS and column not in known]:
            self.warnings.append(f"{table.place()}: not read: {joined(unread)}")
        after = self._changed_predecessors(table, tasks)
        in_order = (tasks[name] for name in dict.fromkeys([*own, *tasks]) if name in tasks)
        return replace(
            line,
            models=dict.fromkeys(timed, 1),
            stations=tuple(replace(each, transfer=transfers.get(each.name, ZERO)) for each in line.stations),
            tasks=tuple(replace(task, after=after.get(task.id, task.after)) for task in in_order),
            tools=dict.fromkeys(filter(None, (task.tool for task in tasks.values())), ZERO) | dict(line.tools),
            together=groups_among(line.together, tasks),
            apart=groups_among(line.apart, tasks),
        )

    @staticmethod
    def _work_rows(table: Table, step: Column | None) -> list[int]:
        ids = _column(table, "Task")
        return [row for row in table.rows if table.cell(row, ids) != "Total" or (step and table.cell(row, step))]

    @staticmethod
    def _one_time(table: Table, row: int, time: Mapping[str, Decimal]) -> Decimal:
        if len(set(time.values())) > 1:
            raise table.fault("a transfer takes the same time for every model", row)
        return next(iter(time.values()), ZERO)

    def _changed_predecessors(self, table: Table, tasks: Mapping[str, Task]) -> dict[str, tuple[str, ...]]:
        if (column := _optional(table, "Predecessors")) is None:
            return {}
        changed = {
            row: name
            for name, row in self.task_rows.items()
            if table.cell(row, column) != _as_read("; ".join(tasks[name].after))
        }
        arcs = Arcs(Ids(tasks))
        arcs.add_columns(table.with_role(Role.PREDECESSORS, [column]), changed)
        return {name: tuple(arcs.after.get(name, ())) for name in changed.values()}

    def _with_launch_order(self, line: Line) -> Line:
        if (table := self.tables.get("Launch order")) is None:
            return line
        cells, models = table.filled(_column(table, "Model")), _spellings(line.models)
        if cells == [ANY_ORDER]:
            return line if self.kept.models else replace(line, random_order=True)
        return replace(line, launch_order=tuple(models.get(cell, cell) for cell in cells) or None)

    def _with_rates(self, line: Line) -> Line:
        if (table := self.tables.get("Take rates")) is None:
            return line
        options, names = _spellings(line.options), _column(table, "Option")
        columns = {model: _column(table, _as_read(rate_header(model))) for model in line.models}
        rates = {model: take_rates(table, column, self.decimal) for model, column in columns.items()}
        rows = {options.get(name, name): row for row in table.rows if (name := table.cell(row, names))}
        stated = {option: {m: own[row] for m, own in rates.items() if own.get(row)} for option, row in rows.items()}
        # A rate of 0 may have been stated, or left out.
        kept = {option: {m: rate for m, rate in own.items() if rate} for option, own in line.options.items()}
        return line if stated == kept else replace(line, options=stated)

    def _with_demand(self, line: Line) -> Line:
        models = _spellings(line.models)
        if table := self.tables.get("Demand"):
            names = _column(table, "Model")
            named = {row: models.get(name, name) for row in table.rows if (name := table.cell(row, names))}
            stated = demand.from_table(table, named, "Demand", self.decimal)
            values = {model: value for model, (value, _) in stated.items()}
        elif self.kept.models:
            values = {model: Decimal(pieces) for model, pieces in self.kept.models.items()}
        else:
            counts = re.findall(r"([0-9]{1,12}) x (.+?)(?=, [0-9]+ x |$)", self._figure("Part set"))
            values = {model: Decimal(count) for count, model in counts}
        try:
            return with_demand(line, values)
        except InputError as error:
            error.place = (table or self.summary).place()
            raise

    def _place_of(self, line: Line, keys: Sequence[str | int]) -> str | None:
        key, number = keys[0] if keys else None, keys[1] if len(keys) > 1 and isinstance(keys[1], int) else None
        if key == "tasks":
            return self.tables["Tasks"].place(None if number is None else self.task_rows[line.tasks[number].id])
        if key in ("takt", "unit"):
            return self.summary.place(self.figure_at.get(str(key).title()))
        titles = {"stations": "Stations", "station_times": "Stations", "launch_order": "Launch order"}
        titles["people"] = people.TITLE
        if (table := self.tables.get(titles.get(str(key), ""))) is None:
            return None
        return table.place(table.rows[number] if number is not None and number < len(table.rows) else None)


def _with_texts(task: Task, table: Table, row: int) -> Task:
    written = {
        "Description": task.description,
        "Tool": task.tool,
        "Machine": machine_of(task),
        "Category": task.category,
        "When": "; ".join(task.when),
    }
    cells = {header: table.cell(row, column) for header in written if (column := _optional(table, header))}
    changed = {header: cell for header, cell in cells.items() if cell != _as_read(written[header])}
    return replace(
        task,
        description=changed.get("Description", task.description),
        tool=changed.get("Tool", task.tool) or None,
        machine=changed.get("Machine", task.machine) or None,
        category=changed.get("Category", task.category),
        when=conditions_in(changed["When"]) if "When" in changed else task.when,
    )


def _notes(task: Task, table: Table, row: int, columns: Mapping[str, Column]) -> dict[str, str]:
    cells = {header: str.__str__(table.cell(row, column)) for header, column in columns.items()}
    changed = {header: cell for header, cell in cells.items() if cell != _as_read(task.notes.get(header))}
    return {header: note for header, note in {**task.notes, **changed}.items() if note}
