"""What a page shows of one solution, whether it is a run's page or `steadyline plot` makes it."""

from functools import cached_property

from steadyline.line import Line, Solution, Status
from steadyline.line.launch import launched_models
from steadyline.line.verdicts import differs_first_come, places_in_words, proof
from steadyline.report.explain.critical import critical_cycle
from steadyline.report.explain.flow import Flow
from steadyline.report.explain.startup import Race
from steadyline.report.pages.html import render
from steadyline.report.plots import gantt, lead, loads, precedence, startup
from steadyline.report.plots.figure import Figure
from steadyline.report.results import grouped
from steadyline.report.tables.table import Column, Table, Value
from steadyline.report.text import number, percent

_CAUSES = {"work": "it leaves the step before", "place": "a place comes free", "order": "its turn comes"}


class SolutionView:
    """`graph` is the line's, where several of its solutions share one."""

    def __init__(self, line: Line, solution: Solution, graph: precedence.TaskGraph | None = None) -> None:
        self.flow = Flow(line, solution)
        self.critical = None if self.flow.is_first_come else critical_cycle(self.flow)
        self.race: Race | None = None
        self._graph = graph

    @property
    def heading(self) -> str:
        flow, solution, places = self.flow, self.flow.solution, places_in_words(self.flow.line)
        return f"{solution.instance}: {solution.formulation}, {places}, cycle time {number(flow.cycle_time)}"

    def heading_of(self, figure: Figure) -> str:
        if self.race and figure.name in ("startup", "lead"):
            return f"{self.flow.solution.instance}: {self.race.first.name} beside {self.race.second.name}"
        return self.heading

    @cached_property
    def figures(self) -> dict[str, Figure]:
        line = self.flow.line
        schedule = gantt.of_stretch(self.flow) if self.flow.is_first_come else gantt.figure(self.flow, self.critical)
        figures = [schedule, loads.figure(self.flow)]
        if line.tasks:
            graph = self._graph or precedence.TaskGraph(line)
            figures.append(precedence.figure(graph, line.stations, self.flow.solution.assignment))
        if self.race:
            figures += [startup.figure(self.race), lead.figure(self.race)]
        return {figure.name: figure for figure in figures}

    @property
    def facts(self) -> list[tuple[str, str]]:
        flow, solution = self.flow, self.flow.solution
        status = proof(flow.line, solution) if solution.status == Status.OPTIMAL else str(solution.status)
        facts = [
            ("Cycle time per part set", number(flow.cycle_time)),
            ("Per piece", number(flow.cycle_time / flow.pieces)),
            ("Status", status + ", interrupted" * solution.interrupted),
        ]
        if solution.cycle_time_interval:
            facts.insert(1, ("95% interval", " to ".join(map(number, solution.cycle_time_interval))))
        if differs_first_come(flow.cycle_time, solution.first_come_cycle_time):
            facts.append(("If nobody steers", number(solution.first_come_cycle_time or 0)))
        if solution.lower_bound is not None:
            facts.append(("Lower bound", number(solution.lower_bound)))
        if solution.makespan is not None:
            facts.append((f"Makespan, R = {solution.replications}", number(solution.makespan)))
        if flow.cycle_time:
            work = sum(load * k for load, k in zip(loads.station_loads(flow), flow.line.places, strict=True))
            facts.append(("Efficiency", percent(work / sum(flow.line.places) / flow.cycle_time)))
        return facts

    @property
    def launch_order(self) -> list[str]:
        return list(launched_models(self.flow.solution) or ["as the orders come"])

    @property
    def stations(self) -> Table:
        flow = self.flow
        columns = [Column("station", "Station", "text"), Column("places", "Places", "count")]
        columns += [Column("buffer", "Buffer places", "count"), Column("load", "Load per place")]
        tasks = (self._graph or precedence.TaskGraph(flow.line)).tasks
        members = grouped(tasks, lambda task: flow.solution.assignment[task.id])
        named = {
            station: ", ".join(task.id + f" ({task.description})" * bool(task.description) for task in own)
            for station, own in members.items()
        }
        rows: list[list[Value]] = [
            [station.name, k, station.buffer * k, load, *[named.get(station.name, "")] * bool(tasks)]
            for station, k, load in zip(flow.line.stations, flow.line.places, loads.station_loads(flow), strict=True)
        ]
        columns += [Column("tasks", "Tasks, in a workable order", "prose")] * bool(tasks)
        return Table(name="stations", title="Stations", columns=columns, rows=rows)

    @property
    def chain(self) -> Table | None:
        if self.critical is None:
            return None
        models, stations = self.flow.solution.sequence, self.flow.line.stations
        return Table(
            name="critical-cycle",
            title="The critical cycle, step by step",
            columns=[
                Column("start", "From"),
                Column("work", "Work"),
                Column("model", "Model", "text"),
                Column("piece", "Position", "count"),
                Column("station", "Station", "text"),
                Column("cause", "Starts as soon as", "text"),
            ],
            rows=[
                [start, work, models[piece], piece + 1, stations[station].name, _CAUSES[cause]]
                for piece, _, station, start, work, cause in self.critical.steps
            ],
            note="Each step starts as the one before it ends, and the last leads back to the first. With this balance "
            "and sequence, the cycle time falls only if one of them gets shorter or the chain is broken, by a buffer "
            "or another place.",
        )

    def page(self) -> str:
        return render("solution.html", self.figures.values(), title=self.heading, view=self)
