"""The line that a file of tables states, with notes on how it was understood."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.demand import with_demand
from steadyline.formats.detect import read_arcs
from steadyline.formats.draft import Draft
from steadyline.formats.options import ReadingOptions
from steadyline.formats.sheets.delimited import SEPARATORS
from steadyline.formats.sheets.sheet import RECALCULATE, Sheet
from steadyline.formats.table import demand, order, stations, tasks, words
from steadyline.formats.table.choose import best_split, task_tables
from steadyline.formats.table.find import asked_roles
from steadyline.formats.table.headers import Role, same_model, says
from steadyline.formats.table.links import Arcs
from steadyline.formats.table.listing import Listing
from steadyline.formats.table.options import OptionColumns
from steadyline.formats.table.precedence import Elsewhere, add_stated, refuse_unread_lists
from steadyline.formats.table.rules import RuleColumns, with_uses_asked
from steadyline.formats.table.side_tables import SideTables, cut_out
from steadyline.formats.table.table import Column, joined
from steadyline.formats.table.times import model_names, rounded
from steadyline.line import InputError, Line, Station, Task, limits
from steadyline.line.amounts import plain
from steadyline.line.checks import check_count
from steadyline.line.errors import Remark, Remedy, as_remark, counted, listed, quoted, unknown
from steadyline.line.line import ZERO

_OF_WORK = (Role.DEVIATION, Role.MACHINE, Role.CATEGORY, Role.TOGETHER, Role.APART, Role.USES, Role.WHEN, Role.RATE)


def from_text(text: str, options: ReadingOptions) -> Draft:
    return from_sheets([best_split(text, asked_roles(with_uses_asked(options).columns))], options)


def from_sheets(sheets: list[Sheet], options: ReadingOptions) -> Draft:
    return _Pass(sheets, with_uses_asked(options)).draft()


class _Pass:
    """One pass over a file. It has one listing of tasks, or one for each model if each has a sheet."""

    def __init__(self, sheets: list[Sheet], options: ReadingOptions) -> None:
        self.options, self.asked, self.side = options, asked_roles(options.columns), SideTables()
        for sheet in sheets:
            if not sheet.hidden:
                cut_out(sheet, self.side)
        tables, doubts = task_tables(sheets, options.sheet, self.asked, self._demanded())
        self.warnings: list[str | Remark] = [*doubts]
        names = [table.sheet.name for table in tables]
        self.sheets = [table.sheet for table in tables]
        self.others = [sheet for sheet in sheets if sheet.name not in names and not sheet.hidden]
        # With a line on each sheet, the demand beside these tasks is theirs.
        self.side.demand.sort(key=lambda other: other.sheet.name not in names)
        self.demanded = self._demanded()
        self.elsewhere = Elsewhere(
            self.side, self.others, read_arcs(options.arcs, options.encoding) if options.arcs else None
        )
        mentions = self.elsewhere.mentions()
        self.first = Listing(tables[0], options, self.demanded if len(tables) == 1 else (), mentions, None)
        self.listings = [self.first, *(Listing(table, options, (), mentions, self.first.own) for table in tables[1:])]
        self.said: list[str] = []
        self.remarks: list[str] = []
        self.remedies: list[Remedy] = []

    def _demanded(self) -> list[str]:
        named = (model for other in self.side.demand[:1] for model in demand.models_of(other).values())
        models = list(map(str, self.options.demand or dict.fromkeys(named)))
        check_count(len(models), limits.MAX_MODELS, "models")
        return models

    def draft(self) -> Draft:
        options = self.options
        self.arcs = self._arcs()
        for listing in self.listings:
            listing.read_work()
        models, unit = self._models(), tasks.common_unit(self.listings)
        check_count(len(models) * len(self.arcs.ids.position), limits.MAX_TIMES, "times (tasks x models)")
        times, notes = rounded(tasks.task_times(self.listings, unit, self._model_of))
        self.remarks += notes + self.arcs.notes[:3]
        spelling = {model: self._spelled(model, models) for model in models}
        descriptions, cvs = tasks.task_descriptions(self.listings), tasks.task_cvs(self.listings)
        listed_tasks = tuple(
            Task(
                id=task,
                time={spelling[model]: times[task, model] for model in models if (task, model) in times},
                after=tuple(self.arcs.after.get(task, ())),
                description=descriptions.get(task, ""),
                cv=cvs.get(task),
            )
            for task in self.arcs.ids.position
        )
        line = Line(name=options.name, models=dict.fromkeys(spelling.values(), 1), tasks=listed_tasks, unit=unit)
        line = self._as_given_balance(line) if self.first.balanced else self._with_rules(self._with_stations(line))
        line = self._with_demand(self._with_places(self._with_options(line, spelling)))
        if takt := demand.find_takt([*self.sheets, *self.others], unit, options.decimal):
            line = replace(line, takt=Decimal(plain(takt)))
            self.said.append(f"takt {plain(takt)}")
        for listing in self.listings:
            listing.refuse_idle_roles()
        line = self._with_unread_columns(line)
        cells = tuple(filter(None, (listing.station_cells() for listing in self.listings)))
        noted = {(column.index, column.header) for column in self.first.note_columns().values() if line.tasks}
        draft = Draft(line, self._place_of, self._notes(line), self._warnings(), self.first.roles())
        return replace(draft, station_cells=cells, note_columns=noted)

    def _with_unread_columns(self, line: Line) -> Line:
        notes, left_out = tasks.task_notes(self.listings)
        if left_out and line.tasks:
            self.remarks.append(f"only {limits.MAX_NOTES} columns are kept as notes, and not {listed(left_out, 3)}")
        return replace(line, tasks=tuple(replace(task, notes=notes.get(task.id, {})) for task in line.tasks))

    def _arcs(self) -> Arcs:
        arcs, keep = Arcs(tasks.unite_ids(self.listings)), self.options.keep_order
        check_count(len(arcs.ids.position), limits.MAX_TASKS, "tasks")
        for listing in self.listings:
            add_stated(arcs, listing.table, listing.task_of)
        self.elsewhere.add_to(arcs, [sheet.name for sheet in self.sheets])
        settled = Role.PREDECESSORS in self.asked
        for listing in self.listings if not (arcs.sources or settled) else ():
            refuse_unread_lists(listing.table, listing.own, arcs, listing.task_of)
        for listing in self.listings if keep else ():
            if listing.balanced:
                raise listing.table.doubt(
                    "these rows are stations, and only tasks keep an order", Remedy("leave out {}", "keep_order")
                )
            order.add_row_order(arcs, listing.table, listing.task_of, str(keep))
            listing.used += listing.table.having(Role.SECTION) if keep == "sections" else []
        if not (arcs.count or settled or self.first.balanced) and len(arcs.ids.position) > 1:
            self.warnings.append(order.FREE_ORDER)
        self.said += list(dict.fromkeys(arcs.sources)) or ["no precedence"]
        return arcs

    def _models(self) -> list[str]:
        self.sheet_models: dict[Listing, str] = {}
        if len(self.listings) == 1:
            return self.first.models
        for listing in self.listings:
            if len(listing.models) > 1:
                cause = f"the sheet has the models {listed(listing.models)}, so it cannot be one model among others"
                raise listing.table.doubt(cause, Remedy("pick one sheet with {}", "sheet"))
        names = model_names([Column(n, sheet.name or "", None) for n, sheet in enumerate(self.sheets, 1)])
        self.sheet_models = dict(zip(self.listings, names, strict=True))
        return names

    def _model_of(self, listing: Listing, model: str) -> str:
        return self.sheet_models.get(listing, model)

    def _spelled(self, model: str, models: list[str]) -> str:
        """The model under the name that the given demand has for it, such as `Model A` for A."""
        given = [name for name in map(str, self.options.demand or ()) if name not in models]
        alike = [name for name in given if same_model(name, model) and name.casefold() != model.casefold()]
        return alike[0] if len(alike) == 1 and sum(same_model(alike[0], other) for other in models) == 1 else model

    def _as_given_balance(self, line: Line) -> Line:
        """A table with a row per station. Where it says more of the work than its time, each has one task."""
        table = self.first.table
        if of_tasks := [column for column in table.having(Role.ALLOWED, Role.SECTION) if column.asked]:
            raise table.fault(
                f"these rows are stations, and only tasks have the role {of_tasks[0].role}", column=of_tasks[0]
            )
        line = replace(line, stations=tuple(Station(name=row.id) for row in line.tasks))
        if any(column.asked for column in table.having(*_OF_WORK)):
            tied = (replace(task, current=task.id, stations=(task.id,)) for task in line.tasks)
            return self._with_rules(replace(line, tasks=tuple(tied)))
        times = {model: tuple(row.time.get(model, ZERO) for row in line.tasks) for model in line.models}
        return replace(line, tasks=(), station_times=times)

    def _with_places(self, line: Line) -> Line:
        at = {task.id: task.current for task in line.tasks} or {each.name: each.name for each in line.stations}
        places: dict[str, int] = {}
        for listing in self.listings:
            # Beside a task, a head count may be a share of a person, or a crew on one piece.
            by_header = listing.unused() if listing.balanced and Role.PLACES not in self.asked else []
            if column := stations.places_column(listing.table, by_header):
                stations.add_places(
                    places, listing.table, column, {row: at[task] for row, task in listing.task_of.items()}
                )
                listing.used.append(column)
                listing.read_as[column] = Role.PLACES
                self.said += [f"places {column}"] if listing is self.first else []
        return replace(line, stations=tuple(replace(each, parallel=places.get(each.name)) for each in line.stations))

    def _with_stations(self, line: Line) -> Line:
        current, source = tasks.task_stations(self.listings)
        if source:
            names = stations.in_line_order(list(current.values()))
            line = replace(line, stations=tuple(Station(name=name) for name in names))
            self.said.append(f"current station {source} ({listed(names, 5)})")
        if self.options.stations is not None:
            line = line.with_stations(self.options.stations)
        allowed: dict[str, tuple[str, ...]] = {}
        for listing in self.listings:
            own = stations.allowed_stations(listing.table, listing.task_of, [each.name for each in line.stations])
            allowed |= own | {
                task: tuple(filter({*allowed[task]}.__contains__, own[task])) for task in own.keys() & allowed
            }
        self.said += [f"allowed stations {joined(self.first.table.having(Role.ALLOWED))}"] if allowed else []
        placed = (replace(task, current=current.get(task.id), stations=allowed.get(task.id)) for task in line.tasks)
        return replace(line, tasks=tuple(placed))

    def _with_rules(self, line: Line) -> Line:
        columns = RuleColumns(self.listings, self.options)
        line = columns.applied_to(line)
        self.said += columns.said
        self.warnings += columns.warnings
        return line

    def _with_options(self, line: Line, spelling: dict[str, str]) -> Line:
        if not line.tasks:
            return line
        columns = OptionColumns(
            self.listings,
            self.side.rates,
            self.options,
            lambda listing, model: spelling[self._model_of(listing, model)],
        )
        line = columns.applied_to(line)
        self.said += columns.said
        self.warnings += columns.warnings
        return line

    def _with_demand(self, line: Line) -> Line:
        asked, beside = self.asked.get(Role.DEMAND), self.first.table.having(Role.DEMAND)
        if asked and not (self.side.demand or beside):
            raise self.first.table.fault(f"no column is named {quoted(asked)}, here or in a table of models and demand")
        if self.options.demand:
            self.first.used += [column for column in beside if column.asked]
            self.remarks += ["the demand that is given replaces the file's"] * bool(asked)
            return line
        if len(line.models) == 1 and len(self.demanded) < 2:
            return line
        if len(line.models) == 1:
            self.remarks.append("the demand is not used, as the tasks have one time for all models")
            return line
        if not (stated := self._stated_demand(list(line.models))):
            self.said.append("no demand, so one piece of each model")
            self.remedies.append(Remedy("{} sets it", "demand"))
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
        first, table = self.first, self.first.table
        asked, decimal = self.asked.get(Role.DEMAND), self.options.decimal
        for other in self.side.demand:
            if stated := demand.from_table(other, demand.models_of(other), asked, decimal):
                return stated
        # "Quantity" beside a task is as likely its parts as its model's demand.
        columns = [c for c in table.having(Role.DEMAND) if c.asked or says(c.header, words.SURELY_DEMAND)]
        if self.sheet_models:
            if stated := demand.from_own_sheets(dict(zip(models, self.sheets, strict=True)), decimal):
                return stated
        elif columns and len(first.timed) == 1 and all(len(work) == 1 for work in first.work.values()):
            first.used += columns
            own = {row: next(iter(work)) for row, work in first.work.items()}
            return demand.from_table(replace(table, columns=columns), own, None, decimal)
        for sheet in (*self.sheets, *self.others):
            task_rows = {row for listing in self.listings if listing.table.sheet is sheet for row in listing.task_of}
            if stated := demand.from_loose_cells(sheet, models, decimal, task_rows):
                return stated
            if sheet.rows and sheet in self.others and says(sheet.name or "", words.SURELY_DEMAND):
                cause = f"found no demand for the models {listed(models)}: use the headers 'model' and 'demand'"
                raise InputError(cause, Remedy("else give {}", "demand"), kind="missing", place=sheet.place())
        return {}

    def _notes(self, line: Line) -> list[str | Remark]:
        first, sheet = self.first, self.sheets[0]
        source = sheet.place() or f"separated by {SEPARATORS.get(sheet.separator or '', 'its own mark')}"
        if self.sheet_models:
            source = f"a model on each of the sheets {listed(sheet.name for sheet in self.sheets)}"
        rows_are = (
            f"{len(line.stations)} stations with given times" if first.balanced else counted(len(line.tasks), "task")
        )
        models = "1 model" if len(line.models) == 1 else f"{len(line.models)} models ({listed(line.models)})"
        if idle := [task.id for task in line.tasks if not task.time]:
            self.remarks.append(f"no time: task {listed(idle, 5)}")
        if self.options.sheet is None and (unread := self.elsewhere.unread()):
            self.remarks.append(f"not read: sheet {listed(unread)}")
        remarks = [*self.remarks, *self._of_each(lambda listing: listing.remarks + listing.left_out())]
        said = "; ".join([*first.said, *self.said])
        summary = f"{rows_are}, {models}, {counted(self.arcs.count, 'arc')} ({source}); {said}"
        return [Remark(summary, *self.remedies), *filter(None, ["; ".join(map(str, remarks))])]

    def _warnings(self) -> list[str | Remark]:
        own = self._of_each(lambda listing: [*listing.warnings, *listing.offers()])
        for sheet in self.sheets:
            if sheet.zero_formulas:
                own.append(f"every formula on {sheet.place()} holds 0: unless that is right, {RECALCULATE}")
        return own + self.warnings

    def _of_each(self, tell: Callable[[Listing], Sequence[str | Remark]]) -> list[str | Remark]:
        """What the listings have to say, under the sheet's name unless all say it."""
        told = [(listing, as_remark(said)) for listing in self.listings for said in tell(listing)]
        counts = Counter(str(remark) for _, remark in told)
        for listing, remark in told:
            if counts[str(remark)] != len(self.listings):
                remark.place = listing.table.place()
        return list({str(remark): remark for _, remark in told}.values())

    def _place_of(self, keys: Sequence[str | int]) -> str | None:
        if len(keys) < 3 or keys[0] != "tasks":
            return self.first.table.place() or None
        task = list(self.arcs.ids.position)[int(keys[1])]
        if keys[2] == "after":
            return next(iter(self.arcs.after[task].values()))
        own = [(listing, row) for listing in self.listings for row, other in listing.task_of.items() if other == task]
        for listing, row in own if keys[2] == "time" else ():
            for model, column in listing.work[row].items():
                if self._model_of(listing, model) == keys[-1]:
                    return listing.table.place(row, column)
        listing, row = own[0]
        return listing.table.place(row, listing.own if keys[2] == "id" else None)
