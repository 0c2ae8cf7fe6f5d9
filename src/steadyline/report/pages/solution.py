"""What a page shows of one solution, whether it is a run's page or `steadyline plot` makes it."""

from functools import cached_property

from steadyline.line import Line, Solution, Status
from steadyline.line.launch import launched_models
from steadyline.line.options import options_vary, with_options
from steadyline.line.verdicts import differs_first_come, judged, overload_causes, places_in_words, proof
from steadyline.line.workplaces import efficiency
from steadyline.report.explain.critical import critical_cycle
from steadyline.report.explain.motion import Motion
from steadyline.report.explain.startup import Race
from steadyline.report.pages.html import render
from steadyline.report.plots import drift, gantt, lead, loads, precedence, spread, startup
from steadyline.report.plots.figure import Figure
from steadyline.report.tables.table import ReportColumn, ReportTable, Value
from steadyline.report.text import number, percent

_CAUSES = {"work": "it leaves the step before", "place": "a place comes free", "order": "its turn comes"}


class SolutionView:
    """`graph` is the line's, where several of its solutions share one."""

    def __init__(self, line: Line, solution: Solution, graph: precedence.TaskGraph | None = None) -> None:
        self.motion = Motion(line, solution)
        self.critical = None if self.motion.is_first_come else critical_cycle(self.motion)
        self.race: Race | None = None
        self._graph = graph

    @property
    def heading(self) -> str:
        motion, solution, places = self.motion, self.motion.solution, places_in_words(self.motion.line)
        figure = (
            f"{'overload per piece' if motion.flow.is_paced else 'cycle time'} {number(judged(solution).value or 0)}"
        )
        return f"{solution.instance}: {solution.formulation}, {places}, {figure}"

    def heading_of(self, figure: Figure) -> str:
        if self.race and figure.name in ("startup", "lead"):
            return f"{self.motion.solution.instance}: {self.race.first.name} beside {self.race.second.name}"
        return self.heading

    @cached_property
    def figures(self) -> dict[str, Figure]:
        line = self.motion.line
        if self.motion.flow.is_paced:
            schedule = drift.figure(self.motion)
        elif self.motion.is_first_come:
            schedule = gantt.of_stretch(self.motion)
        else:
            schedule = gantt.figure(self.motion, self.critical)
        figures = [schedule, loads.figure(self.motion)]
        if self.motion.flow.is_paced or options_vary(line):
            figures.append(spread.figure(self.motion))
        if line.tasks:
            graph = self._graph or precedence.TaskGraph(line)
            figures.append(precedence.figure(graph, line.stations, self.motion.solution.assignment))
        if self.race:
            figures += [startup.figure(self.race), lead.figure(self.race)]
        return {figure.name: figure for figure in figures}

    @property
    def facts(self) -> list[tuple[str, str]]:
        motion, solution = self.motion, self.motion.solution
        status = proof(motion.line, solution) if solution.status == Status.OPTIMAL else str(solution.status)
        facts = [
            ("Cycle time per part set", number(motion.cycle_time)),
            ("Per piece", number(motion.cycle_time / motion.pieces)),
            ("Status", status + ", interrupted" * solution.interrupted),
        ]
        value, _, interval, bound = judged(solution)
        if motion.flow.is_paced:
            facts[:2] = [
                ("Overload per piece", number(value or 0)),
                ("Takt", number(motion.cycle_time / motion.pieces)),
            ]
        if interval:
            facts.insert(1, ("95% interval", " to ".join(map(number, interval))))
        if differs_first_come(motion.cycle_time, solution.first_come_cycle_time):
            facts.append(("If nobody steers", number(solution.first_come_cycle_time or 0)))
        if bound is not None:
            facts.append(("Lower bound", number(bound)))
        facts += overload_causes(solution).items()
        if solution.makespan is not None:
            facts.append((f"Makespan, R = {solution.replications}", number(solution.makespan)))
        if motion.cycle_time:
            facts.append(("Efficiency", percent(efficiency(motion.workplaces, motion.cycle_time))))
        return facts

    @property
    def launch_order(self) -> list[str]:
        return list(launched_models(self.motion.solution) or ["as the orders come"])

    @property
    def stations(self) -> ReportTable:
        motion = self.motion
        columns = [ReportColumn("station", "Station", "text"), ReportColumn("places", "Places", "count")]
        columns += [ReportColumn("buffer", "Buffer places", "count"), ReportColumn("load", "Load per place")]
        tasks = motion.line.tasks
        rows: list[list[Value]] = []
        for at in motion.workplaces:
            named = ", ".join(
                with_options(task) + f" ({task.description})" * bool(task.description) for task in at.tasks
            )
            rows.append(
                [at.station.name, at.places, at.station.buffer * at.places, at.load_per_place, *[named] * bool(tasks)]
            )
        columns += [ReportColumn("tasks", "Tasks, in a workable order", "prose")] * bool(tasks)
        return ReportTable(name="stations", title="Stations", columns=columns, rows=rows)

    @property
    def chain(self) -> ReportTable | None:
        if self.critical is None:
            return None
        models, stations = self.motion.solution.sequence, self.motion.line.stations
        return ReportTable(
            name="critical-cycle",
            title="The critical cycle, step by step",
            columns=[
                ReportColumn("start", "From"),
                ReportColumn("work", "Work"),
                ReportColumn("model", "Model", "text"),
                ReportColumn("piece", "Position", "count"),
                ReportColumn("station", "Station", "text"),
                ReportColumn("cause", "Starts as soon as", "text"),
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
