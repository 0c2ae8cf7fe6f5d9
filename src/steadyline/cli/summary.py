"""A solution in the words of a planner."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from rich.cells import cell_len

from steadyline.cli.cautions import cautions
from steadyline.cli.layout import estimate, labelled, number, table
from steadyline.line import Line, Solution, Status
from steadyline.line.amounts import plain
from steadyline.line.changes import changes_of, in_words, rows_of
from steadyline.line.conveyor import allowed_overload
from steadyline.line.errors import counted
from steadyline.line.fit import as_solved
from steadyline.line.flows import objective_in_words
from steadyline.line.launch import launch_order, launched_models
from steadyline.line.options import options_vary, with_options
from steadyline.line.people import absent_in, left_over
from steadyline.line.plan import moves_of, new_tasks, people_moves_of
from steadyline.line.rules import limited_names, machine_of
from steadyline.line.solution import CLAIMED, flow_of, word_for_proof
from steadyline.line.verdicts import (
    conveyor_in_words,
    judged,
    keeps_takt,
    overload_causes,
    pieces_per_shift,
    places_in_words,
    proof,
    randomness,
    takt_missed_by,
)
from steadyline.line.workplaces import Workplace, efficiency, machines_in_all, workplaces

_MOST_MODEL_COLUMNS = 8


def summary(line: Line, solution: Solution) -> str:
    if not solution.has_plan:
        return _without_plan(line, solution)
    today, line = replace(line, parallel=solution.k), as_solved(line, solution)
    places = workplaces(line, solution.assignment)
    sizes = [counted(len(line.tasks), "task")] if line.tasks else []
    sizes += [counted(len(line.models), "model"), counted(len(line.stations), "station"), places_in_words(line)]
    blocks = [
        [f"{line.name}: {', '.join(sizes)}, formulation {solution.formulation}"],
        _station_table(line, solution, places),
        _tasks(line, places),
        _changes(today, line, solution),
        _people(line, solution),
        labelled([*_launches(solution), *_figures(line, solution, places), ("Status", [_status(line, solution)])]),
        [solution.message] if solution.message else [],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _without_plan(line: Line, solution: Solution) -> str:
    if solution.status == Status.INFEASIBLE:
        verdict = f"infeasible ({solution.proof})."
        advice = "No balance keeps all of the line's rules."
    else:
        verdict = "stopped before any schedule was found." if solution.interrupted else "no schedule was found."
        advice = "A longer --time-limit may find one."
    return f"{line.name}: {verdict}\n{solution.message or advice}"


def _station_table(line: Line, solution: Solution, places: Sequence[Workplace]) -> list[str]:
    models, limited = list(line.models) if len(line.models) <= _MOST_MODEL_COLUMNS else [], limited_names(line)
    buffers, risks = any(station.buffer for station in line.stations), _risks(line, solution)
    rows = [
        [
            "Station",
            *["People"] * bool(line.crews),
            "Places",
            *["Buffer"] * buffers,
            *models,
            "Load",
            "Busy",
            *risks,
            *limited,
        ]
    ]
    for s, at in enumerate(places):
        load, sizes = at.load_per_place, [at.places, *[at.station.buffer] * buffers]
        times, uses = (number(float(at.time[model])) for model in models), (number(float(at.uses(n))) for n in limited)
        busy = f"{load / solution.cycle_time:.1%}" if solution.cycle_time else "-"
        rows.append(
            [
                at.station.name,
                *[", ".join(at.people)] * bool(line.crews),
                *map(str, sizes),
                *times,
                number(load),
                busy,
                *(own[s] for own in risks.values()),
                *uses,
            ]
        )
    legend = f"Under a model is its {'mean ' * options_vary(line)}time at the station. " if models else ""
    legend += "Load is per place and part set." + " Times are those of its people." * bool(line.crews)
    return [*table(rows, ("<<" if line.crews else "<").ljust(len(rows[0]), ">")), legend]


def _risks(line: Line, solution: Solution) -> dict[str, list[str]]:
    """Columns for what a station's mean hides."""
    columns = {}
    if options_vary(line):
        from steadyline.schedule.spread import spread_of

        spread = spread_of(line, solution.assignment, float(line.takt or 0))
        columns["Worst piece"] = [f"{time:.4g}" for time in spread.worst.tolist()]
        columns |= {"Above takt": [f"{share:.0%}" for share in spread.above.tolist()]} if line.takt else {}
    if overloads := solution.overload_by_station:
        columns["Overload"] = [number(round(overloads[station.name], 3)) for station in line.stations]
    return columns


def _tasks(line: Line, places: Sequence[Workplace]) -> list[str]:
    """A row for each task where there is more to say of it than its id."""
    heading = "Tasks, in a workable order" + " [and their options]" * any(task.when for task in line.tasks)
    if not any(task.description or machine_of(task) for task in line.tasks):
        ids = [(at.station.name, list(map(with_options, at.tasks)) or ["none"]) for at in places]
        return labelled([("Station", [heading]), *ids]) if line.tasks else []
    width = max(cell_len(with_options(task)) for task in line.tasks)
    rows = [["Station", heading, "Machine" if machines_in_all(places) else ""]]
    for at in places:
        rows += [[at.station.name, "none", ""]] * (not at.tasks)
        for step, task in enumerate(at.tasks):
            named = f"{with_options(task)}{' ' * (width - cell_len(with_options(task)))}  {task.description}"
            rows.append(["" if step else at.station.name, named, machine_of(task) or ""])
    return table(rows, "<<<")


def _changes(today: Line, line: Line, solution: Solution) -> list[str]:
    if all(task.current is None for task in line.tasks):
        return []
    changes, moves = changes_of(today, line, solution.assignment), moves_of(line, solution.assignment)
    rows = [[row[0] * (not n), *row[1:]] for change in changes for n, row in enumerate(rows_of(change, line))]
    header = ["Station", "Change", "Task", "", "Machine or tool" * any(row[-1] for row in rows)]
    shown = [n for n in range(len(header)) if any(row[n] for row in rows)]
    listing = table([[row[n] for n in shown] for row in [header, *rows]], "<" * len(shown)) if rows else []
    in_all = [counted(len(moves), "move"), *[counted(new := len(new_tasks(line)), "new task")] * bool(new)]
    return [*listing, f"In all, {' and '.join(in_all)}." if moves or new else "No task leaves its current station."]


def _people(line: Line, solution: Solution) -> list[str]:
    """Who moves, who is not needed, and where the line is thin."""
    moves = [[move.person, in_words(move)] for move in people_moves_of(line, solution.people)]
    sole = [(f"Only {name} can do", list(tasks)) for name, tasks in (solution.sole_skills or {}).items()]
    rest = [("Left over", left_over(line)), ("Absent", list(absent_in(line))), *sole]
    listing = table([["Person", "Change"], *moves], "<<") if moves else []
    return [*listing, *labelled(named)] if (named := [(label, names) for label, names in rest if names]) else listing


def _launches(solution: Solution) -> list[tuple[str, list[str]]]:
    if not (solution.launch_order or flow_of(solution).has_schedule):
        return []
    launches = [("Launch order", list(launched_models(solution) or ["as the orders come, in the shares of demand"]))]
    if flow_of(solution).has_lanes:
        rows = [solution.schedule[n] for n in launch_order(solution)]
        for lane in sorted({row.place[0] for row in rows if row.place}):
            launches.append((f"  line {lane}", [row.model for row in rows if row.place and row.place[0] == lane]))
    return launches


def _figures(line: Line, solution: Solution, places: Sequence[Workplace]) -> list[tuple[str, list[str]]]:
    if solution.cycle_time is None:
        return [(objective_in_words(solution.objective).capitalize(), [number(solution.value)])]
    cycle_time, pieces = solution.cycle_time, sum(line.part_set.values())
    value, exact, interval, _ = judged(solution)
    shown, is_paced = estimate(value, interval), flow_of(solution).is_paced
    if exact and Fraction(shown) != Fraction(exact):
        shown += f" ({exact})"
    why = f"expected with {randomness(line)}" if randomness(line) else "estimated since the line does not repeat"
    expected = [f"{why} (95% interval)"] * bool(interval)
    figures = {"Part set": [f"{model}={count}" for model, count in line.part_set.items()]}
    if solution.mix:
        figures["Part set"][-1] += " (about the orders' shares)" if line.orders else " (in place of the demand's own)"
    if is_paced:
        figures["Overload"] = [f"{shown} per piece", f"with {conveyor_in_words(line)}", *expected]
        figures |= {label: words.split(", ") for label, words in overload_causes(solution).items()}
    else:
        figures["Cycle time"] = [f"{shown} per part set", f"{number(cycle_time / pieces)} per piece", *expected]
    if line.takt:
        verdicts = {True: "is kept", False: "is not kept", None: "is within the interval, so it may not be kept"}
        figures["Takt"] = [f"{plain(line.takt)} {verdicts[is_kept := keeps_takt(line, solution)]}"]
        if is_paced:
            figures["Takt"] += [f"with an overload of up to {plain(allowed_overload(line))} allowed"]
        elif is_kept is False:
            figures["Takt"] += [f"by {takt_missed_by(line, cycle_time)} a piece"]
    if line.shift and (made := pieces_per_shift(line, cycle_time)):
        wanted = [f"and {line.shift.pieces:,} are wanted"] if line.shift.pieces else []
        figures["Per shift"] = [counted(int(made), "piece"), *wanted]
    if cycle_time:
        figures["Efficiency"] = [f"{efficiency(places, cycle_time):.1%}"]
    if machines := machines_in_all(places):
        figures["Machines"] = [
            f"{machines.total()} in all",
            *(f"{count} {name}" for name, count in machines.most_common()),
        ]
    if solution.makespan is not None:
        figures["Makespan"] = [f"{number(solution.makespan)} for {counted(solution.replications or 0, 'part set')}"]
        if solution.worst_case is not None:
            figures["Makespan"] += [f"worst case {number(solution.worst_case)}", f"average {number(solution.average)}"]
    figures |= cautions(line, solution)
    return list(figures.items())


def _status(line: Line, solution: Solution) -> str:
    words = proof(line, solution)
    if solution.status != Status.OPTIMAL and solution.gap is not None:
        bound = "the loads alone allow" if randomness(line) and judged(solution).interval else "the lower bound is"
        bound = "it claims a lower bound of" if word_for_proof(solution) == CLAIMED else bound
        words += f": {bound} {number(judged(solution).bound)}" + f", a gap of {solution.gap:.2%}" * (solution.gap < 1)
    return f"{words}, {solution.seconds:.1f} s" + " (interrupted)" * solution.interrupted
