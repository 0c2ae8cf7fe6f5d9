"""A plugin that seeks the fewest stations by itself."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil
from typing import Any

from steadyline.formulations.evaluate import solution_for
from steadyline.formulations.formulation import Formulation
from steadyline.formulations.plugins.answers import ask, check_balanced
from steadyline.formulations.plugins.run import Answer, PluginFault
from steadyline.formulations.verified import verified
from steadyline.line import Line, Plan, Solution, limits
from steadyline.line.errors import quoted
from steadyline.line.flows import ORDERED, STATIONS
from steadyline.line.verdicts import keeps_takt
from steadyline.search.budget import Budget

_TOLERANCE = 1e-6


def fewest_by_plugin(
    formulation: Formulation, line: Line, budget: Budget, options: Mapping[str, Any]
) -> tuple[Solution | None, int]:
    """Its best plan, and how many stations it claims to be needed."""
    best: Solution | None = None
    fewest, claimed, nodes = limits.MAX_STATIONS + 1, 0, None

    def take(answer: Answer) -> None:
        nonlocal best, fewest, claimed, nodes
        nodes = nodes if answer.nodes is None else answer.nodes
        claimed = max(claimed, ceil(float(answer.bound or 0) - _TOLERANCE))
        count = _count_in(answer) if answer.sequence else limits.MAX_STATIONS + 1
        if count < fewest:
            best, fewest = replace(_timed(line.with_stations(count), answer), seconds_to_best=budget.seconds), count
        claimed = max(claimed, count * answer.optimal)
        if claimed > fewest:
            raise PluginFault("false claim: its bound is above one of its own answers")

    ask(formulation.name, replace(line, stations=()), budget, options, take, objective=STATIONS)
    statistics = {} if nodes is None else {"nodes": nodes}
    return best and replace(best, formulation=formulation.name, statistics=statistics), claimed


def _count_in(answer: Answer) -> int:
    for name in answer.assignment.values():
        if not (name.isascii() and name.isdecimal() and len(name) < 10 and 1 <= int(name) <= limits.MAX_STATIONS):
            raise PluginFault(f"false plan: its stations must be numbered from 1, and one is {quoted(name)}")
    return max(map(int, answer.assignment.values()), default=1)


def _timed(line: Line, answer: Answer) -> Solution:
    names = {str(number): station.name for number, station in enumerate(line.stations, 1)}
    assignment = {task.id: names.get(answer.assignment.get(task.id, ""), "") for task in line.tasks}
    check_balanced(line, replace(answer, assignment=assignment))
    plan = Plan(flow=ORDERED.name, assignment=assignment, sequence=tuple(answer.sequence))
    solution = solution_for(line, plan)
    if not keeps_takt(line, solution):
        raise PluginFault(f"false plan: its cycle time of {solution.cycle_time_exact} does not keep the takt")
    return verified(line, solution)
