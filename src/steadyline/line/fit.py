"""The line as a plan or a solution runs it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from steadyline.line.checks import check_amount
from steadyline.line.conveyor import is_conveyor
from steadyline.line.errors import InputError, listed, quoted
from steadyline.line.launch import launched_models
from steadyline.line.line import Line, Station, without_closed
from steadyline.line.people import Crews, absent_in, crews_fault, todays_crews, with_todays_crews, without_people
from steadyline.line.plan import Plan, StationSize, layout_of
from steadyline.line.request import Request, Running, with_running
from steadyline.line.settings import given_in
from steadyline.line.solution import Solution, flow_of
from steadyline.line.validate import check_settings, check_stations


def as_solved(line: Line, solution: Solution) -> Line:
    """The line with the solution's k, stations, mix, settings and scope. Raises InputError where they misfit."""
    line, scope = with_running(replace(line, parallel=solution.k), **given_in(solution, Running)), solution.scope
    check_settings(line)
    if solution.stations is not None:
        line = with_layout(line, solution.stations)
    elif count := len(solution.schedule[0].enter if solution.schedule else solution.layout or ()):
        line = line.with_stations(count)
    if scope.per_shift and line.shift:
        line = Request(per_shift=scope.per_shift).applied_to(line)
    if scope.takt or scope.sequence or scope.max_moves is not None:
        cap = min((cap for cap in (line.max_moves, scope.max_moves) if cap is not None), default=None)
        line = Request(takt=scope.takt, sequence=line.sequence or scope.sequence, max_moves=cap).applied_to(line)
        check_amount(line.takt or 0, "the takt of its scope")
    line = with_crews(without_people(line, scope.without) if scope.without else line, solution.people)
    return line if solution.mix is None else with_mix(line, solution.mix, "the solution")


def as_planned(line: Line, plan: Plan) -> Line:
    """The line on the plan's stations, with its people at them."""
    line = with_crews(line if plan.k is None else replace(line, parallel=plan.k), plan.people)
    if plan.stations is None or isinstance(plan.stations, int):
        return line if plan.stations is None else line.with_stations(plan.stations)
    if not all(isinstance(size, StationSize) for size in plan.stations):
        raise InputError("each of a plan's stations is a StationSize: leave them out to keep the line's own")
    return with_layout(line, plan.stations)


def with_crews(line: Line, crews: Crews | None) -> Line:
    return replace(line, crews={at: tuple(crew) for at, crew in (crews or {}).items()}) if crews or line.crews else line


def staffed(line: Line, plan: Plan | None) -> Line:
    """`line` is as planned. Where the plan names no people, today's stay where they are."""
    crews = plan.people if plan and plan.people else todays_crews(line) if line.people else None
    if fault := crews_fault(line, crews if crews and any(crews.values()) else None):
        raise InputError(f"the plan does not fit the line: {fault}" if plan else f"today {fault}")
    return with_crews(line, crews)


def as_todays(line: Line, plan: Plan) -> Line:
    """The line on which the plan is today's."""
    line = as_planned(line, plan)
    line = with_todays_crews(line, plan.people) if plan.people else line
    tasks = tuple(replace(task, current=plan.assignment[task.id]) for task in line.tasks)
    return replace(line, tasks=tasks, launch_order=tuple(plan.launch_order or ()) or line.launch_order)


def carried_on(line: Line, solution: Solution) -> Line:
    """The line with the solution's plan as today's. What narrowed only that search, such as its moves, is not kept."""
    if (plan := solution.plan) is None:
        raise InputError(f"the solution is {solution.status}, so there is no plan to write")
    solved = as_solved(line, solution)
    of_the_line = "models", "sequence", "max_moves", "part_sets"
    kept = replace(solved, **{key: getattr(line, key) for key in of_the_line})
    kept, absent = as_todays(kept, replace(plan, launch_order=launched_models(solution))), absent_in(line)
    kept = replace(kept, crews={}, people=tuple(replace(each, absent=each.name in absent) for each in kept.people))
    return replace(kept, drift=Decimal(0)) if flow_of(plan).is_paced and not is_conveyor(kept) else kept


def with_mix(line: Line, mix: Mapping[str, int], whose: str) -> Line:
    if set(mix) != set(line.models):
        raise InputError(f"{whose} makes the models {listed(mix)}, and the line has {listed(line.models)}")
    return replace(line, models={model: mix[model] for model in line.models})


def with_layout(line: Line, layout: Sequence[StationSize]) -> Line:
    """The line's own stations go by name, and keep their order. The others open, and those that are left out close."""
    own, names = {station.name: station for station in line.stations}, [size.name for size in layout]
    kept = dict.fromkeys(name for name in names if name in own)
    if not names:
        raise InputError("a line needs a station")
    if line.station_times is not None and names != list(own):
        raise InputError("the line gives each station's times and no tasks, so its stations cannot change")
    for ours, theirs in zip((name for name in own if name in kept), kept, strict=True):
        if ours != theirs:
            raise InputError(f"station {quoted(theirs)} stands before {quoted(ours)}, and the line has it after")

    def sized(size: StationSize) -> Station:
        station = own.get(size.name) or Station(name=size.name)
        is_default = size.parallel == min(line.parallel, station.max_parallel or line.parallel) != station.parallel
        return replace(station, parallel=None if is_default else size.parallel, buffer=size.buffer)

    tasks = without_closed(line.tasks, own.keys() - kept.keys())
    line = replace(line, stations=tuple(map(sized, layout)), tasks=tasks)
    check_stations(line)
    return line


def without_stations(line: Line, closed: Sequence[str]) -> Line:
    return with_layout(line, [size for size in layout_of(line) if size.name not in closed])
