"""A solution in the words of a planner."""

from collections.abc import Sequence
from fractions import Fraction

from steadyline.cli.layout import counted, labelled, number, table
from steadyline.line import Line, Solution, Status
from steadyline.line.launch import launch_order
from steadyline.line.precedence import workable_order
from steadyline.planning.today import moves_of
from steadyline.schedule.fit import as_solved
from steadyline.schedule.rules import BASELINES
from steadyline.schedule.work import Work, station_work

_MOST_MODEL_COLUMNS = 8
_OBJECTIVES = {"sequential": "the largest load, and then the best sequence", "makespan": "the makespan"}


def summary(line: Line, solution: Solution) -> str:
    if solution.cycle_time is None:
        return _without_schedule(line, solution)
    line = as_solved(line, solution)
    work = station_work(line, solution.assignment)
    loads = [float(sum(work[model][s] for model in solution.sequence)) for s in range(len(line.stations))]
    sizes = [counted(len(line.tasks), "task")] if line.tasks else []
    sizes += [counted(len(line.models), "model"), counted(len(line.stations), "station"), f"k = {solution.k}"]
    blocks = [
        [f"{line.name}: {', '.join(sizes)}, formulation {solution.formulation}"],
        _station_table(line, solution, work, loads),
        _tasks(line, solution),
        _moves(line, solution),
        labelled([*_launches(solution), *_figures(line, solution, sum(loads))]),
        [solution.message] if solution.message else [],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _without_schedule(line: Line, solution: Solution) -> str:
    if solution.status == Status.INFEASIBLE:
        verdict = "infeasible (proven)."
        advice = "No balance keeps precedence, allowed stations and space together."
    else:
        verdict = "stopped before any schedule was found." if solution.interrupted else "no schedule was found."
        advice = "A longer --time-limit may find one."
    return f"{line.name}: {verdict}\n{solution.message or advice}"


def _station_table(line: Line, solution: Solution, work: Work, loads: Sequence[float]) -> list[str]:
    models = list(work) if len(work) <= _MOST_MODEL_COLUMNS else []
    buffers = any(station.buffer for station in line.stations)
    rows = [["Station", "Places", *["Buffer"] * buffers, *models, "Load", "Busy"]]
    for s, (station, k) in enumerate(zip(line.stations, line.places, strict=True)):
        times = [number(float(work[model][s])) for model in models]
        busy = f"{loads[s] / k / solution.cycle_time:.1%}" if solution.cycle_time else "-"
        rows.append([station.name, str(k), *[str(station.buffer)] * buffers, *times, number(loads[s] / k), busy])
    legend = "Under a model is its time at the station. " if models else ""
    return [*table(rows, "<" + ">" * (len(rows[0]) - 1)), f"{legend}Load is per place and part set."]


def _tasks(line: Line, solution: Solution) -> list[str]:
    if not line.tasks:
        return []
    at: dict[str, list[str]] = {station.name: [] for station in line.stations}
    for task in workable_order(line.tasks):
        at[solution.assignment[task.id]].append(task.id)
    return labelled([("Station", ["Tasks, in a workable order"]), *((name, at[name] or ["none"]) for name in at)])


def _moves(line: Line, solution: Solution) -> list[str]:
    if all(task.current is None for task in line.tasks):
        return []
    moves = moves_of(line, solution)
    if not moves:
        return ["No task leaves its current station."]
    about = {task.id: task.description for task in line.tasks}
    rows = [[move.task, move.source, move.destination, about[move.task]] for move in moves]
    return [*table([["Move", "From", "To", ""], *rows], "<<<<"), f"In all, {counted(len(moves), 'move')}."]


def _launches(solution: Solution) -> list[tuple[str, list[str]]]:
    rows = [solution.schedule[n] for n in launch_order(solution)]
    launches = [("Launch order", [row.model for row in rows])]
    if solution.formulation == "dedicated":
        for lane in sorted({row.place[0] for row in rows if row.place}):
            launches.append((f"  line {lane}", [row.model for row in rows if row.place and row.place[0] == lane]))
    return launches


def _figures(line: Line, solution: Solution, total_work: float) -> list[tuple[str, list[str]]]:
    exact, pieces = Fraction(solution.cycle_time_exact or 0), len(solution.sequence)
    shown = number(float(exact))
    if Fraction(shown) != exact:
        shown += f" ({exact})"
    figures = {
        "Part set": [f"{model}={count}" for model, count in line.part_set.items()],
        "Cycle time": [f"{shown} per part set", f"{number(float(exact / pieces))} per piece"],
    }
    if solution.mix:
        figures["Part set"][-1] += " (in place of the demand's own)"
    if line.takt:
        figures["Takt"] = [
            f"{number(float(line.takt))} is {'' if exact <= Fraction(line.takt) * pieces else 'not '}kept"
        ]
    if exact:
        figures["Efficiency"] = [f"{total_work / sum(line.places) / exact:.1%}"]
    if solution.makespan is not None:
        figures["Makespan"] = [f"{number(solution.makespan)} for {counted(solution.replications or 0, 'part set')}"]
        if solution.worst_case is not None:
            figures["Makespan"] += [f"worst case {number(solution.worst_case)}", f"average {number(solution.average)}"]
    figures["Status"] = [
        proof(solution),
        f"{solution.seconds:.1f} s" + (" (interrupted)" if solution.interrupted else ""),
    ]
    return list(figures.items())


def proof(solution: Solution) -> str:
    proven = solution.status == Status.OPTIMAL
    if solution.formulation in BASELINES:
        return f"{'proven' if proven else 'not proven'} optimal for {_OBJECTIVES[solution.formulation]}"
    if proven:
        return "proven optimal"
    if solution.gap is None:
        return "not proven optimal"
    return f"not proven optimal: the lower bound is {number(solution.lower_bound)}, a gap of {solution.gap:.2%}"
