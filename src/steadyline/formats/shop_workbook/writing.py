"""The workbook's tables, and the order of its sheets."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import astuple, replace
from decimal import Decimal
from functools import partial

from openpyxl import Workbook
from openpyxl.styles import Alignment

from steadyline.formats.files import StrPath, write_atomically
from steadyline.formats.sheets.writing import add_sheet, as_bytes, emphasise, new_workbook
from steadyline.formats.shop_workbook.kept_line import add_kept_line
from steadyline.formats.shop_workbook.people import add_people
from steadyline.formats.shop_workbook.station_pages import Row, add_station_pages, note_header, time_header, work_rows
from steadyline.formats.shop_workbook.yamazumi import add_yamazumi
from steadyline.line import InputError, Line, Solution, Unsupported
from steadyline.line.amounts import per_hour
from steadyline.line.changes import changes_of, rows_of
from steadyline.line.conveyor import allowed_overload, lengths_of
from steadyline.line.fit import as_solved, carried_on
from steadyline.line.launch import launch_order, launched_models
from steadyline.line.line import note_headers
from steadyline.line.mix import describe_mix
from steadyline.line.people import absent_in, as_worked, left_over
from steadyline.line.plan import moves_of, new_tasks, people_moved, people_moves_of
from steadyline.line.rules import limited_names
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import (
    differs_first_come,
    floor_rule,
    judged,
    keeps_takt,
    overload_causes,
    pieces_per_shift,
    proof,
    randomness,
    takt_missed_by,
)
from steadyline.line.workplaces import Workplace, efficiency, machines_in_all, own_workplaces, workplaces

ANY_ORDER = "As the orders come, in the shares of demand"
_LONGEST_ORDER = 500  # characters in the summary


def rate_header(model: str) -> str:
    return f"Rate {model}"


def write(line: Line, solution: Solution, path: StrPath) -> None:
    write_atomically(path, dumps(line, solution))


def dumps(line: Line, solution: Solution) -> bytes:
    """`line` has the real demand: the solution's k, stations, mix and settings are applied here."""
    if (plan := solution.plan) is None:
        raise InputError(f"the solution is {solution.status}, so there is no plan to write")
    if solution.cycle_time is None:
        raise Unsupported(f"a workbook shows a cycle time, and a plan under {plan.flow} has none")
    stated, line = line, as_solved(line, solution)
    places = workplaces(line, plan.assignment)
    book = new_workbook()
    _add_summary(book, line, solution, places, stated.models)
    if line.tasks:
        # It reads back as the line, so it has the tasks' own times.
        _add_tasks(book, line, workplaces(replace(line, crews={}), plan.assignment))
        _add_changes(book, replace(stated, parallel=solution.k), line, plan.assignment)
    _add_stations(book, line, places, solution)
    if line.people:
        add_people(book, carried_on(stated, solution))
    add_sheet(book, "Demand", ["Model", "Demand"], stated.models.items())
    if line.options and not line.orders:
        rates = ([option, *(own.get(model, 0) for model in line.models)] for option, own in line.options.items())
        add_sheet(book, "Take rates", ["Option", *map(rate_header, line.models)], rates)
    if not flow_of(plan).is_steered:
        launches = enumerate(plan.launch_order, 1) if plan.launch_order else [(None, ANY_ORDER)]
        add_sheet(book, "Launch order", ["Position", "Model"], launches)
    else:
        _add_timed_launches(book, solution, solution.cycle_time)
    if machines_in_all(places):
        _add_machines(book, places)
    add_yamazumi(book, as_worked(line, plan.assignment), places, solution.cycle_time)
    if line.tasks:
        add_station_pages(book, line, own_workplaces(line, plan.assignment), solution.cycle_time)
    add_kept_line(book, carried_on(stated, solution))
    return as_bytes(book)


def _add_summary(
    book: Workbook, line: Line, solution: Solution, places: list[Workplace], demand: Mapping[str, int]
) -> None:
    cycle_time, pieces = solution.cycle_time or 0.0, Counter(line.part_set)
    order, interval = launched_models(solution), solution.cycle_time_interval
    is_paced, spread = flow_of(solution).is_paced, solution.overload_interval
    differs = differs_first_come(cycle_time, solution.first_come_cycle_time)
    launches = f"{', '.join(order)}, and then again from the start" if order else ANY_ORDER
    figures = {
        "Line": line.name,
        "Stations": len(line.stations),
        "Places": sum(line.places),
        "Machines": machines_in_all(places).total() or None,
        "Part set": ", ".join(f"{pieces[model]} x {model}" for model in line.models),
        "Mix": describe_mix(demand, solution.mix) if solution.mix and not line.orders else None,
        "Launch order": launches if len(launches) <= _LONGEST_ORDER else "See the sheet Launch order",
        "Rule on the floor": floor_rule(line, solution),
        "Unit": line.unit,
        "Cycle time per part set": cycle_time,
        "Cycle time per piece": cycle_time / pieces.total(),
        "Pieces per hour": per_hour(cycle_time / pieces.total(), line.unit),
        "Pieces per shift": pieces_per_shift(line, cycle_time),
        "95% interval per part set": interval and f"{interval[0]:.6g} to {interval[1]:.6g}",
        "Expected with": randomness(line) or None if interval or spread else None,
        "Drift, in takts": line.drift if is_paced else None,
        "Overload per piece": solution.overload and round(solution.overload, 4 if spread else 10),
        "95% interval of the overload": spread and f"{spread[0]:.4g} to {spread[1]:.4g}",
        **overload_causes(solution),
        "Overload that the takt allows": allowed_overload(line) if is_paced else None,
        "Lower bound on the overload": judged(solution).bound if is_paced else None,
        "Per part set if nobody steers": solution.first_come_cycle_time if differs else None,
        "Takt": line.takt,
        "Takt is kept": {True: "yes", False: "no", None: "too close to tell"}[keeps_takt(line, solution)]
        if line.takt
        else None,
        "Takt is missed by": float(takt_missed_by(line, cycle_time))
        if line.takt and keeps_takt(line, solution) is False and not is_paced
        else None,
        "Efficiency": efficiency(places, cycle_time) if cycle_time else None,
        "Tasks that move": len(moves_of(line, solution.assignment))
        if any(task.current for task in line.tasks)
        else None,
        "People who move": people_moved(line, line.crews) or None,
        "Left over": ", ".join(left_over(line)) or None,
        "Absent": ", ".join(absent_in(line)) or None,
        **{f"Only {name} can do": ", ".join(tasks) for name, tasks in (solution.sole_skills or {}).items()},
        "New tasks": len(new_tasks(line)) or None,
        "Status": proof(line, solution) + " (interrupted)" * solution.interrupted,
        "Lower bound per part set": solution.lower_bound,
        "Remark": solution.message,
        "Formulation": solution.formulation,
    }
    stated = [(label, value) for label, value in figures.items() if value is not None]
    for label, value in add_sheet(book, "Summary", ("Figure", "Value"), stated).iter_rows():
        value.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
        if label.value == "Efficiency":
            value.number_format = "0.0%"
        elif isinstance(value.value, float) and value.value >= 1 and value.value != round(value.value, 3):
            value.number_format = "0.000"


def _add_tasks(book: Workbook, line: Line, places: list[Workplace]) -> None:
    rows: list[Row] = []
    totals, timed = [], partial(_per_model, line.unit)
    for at in places:
        rows += [{"Station": at.station.name, **row} for row in work_rows(at, timed)]
        totals.append(len(rows) + 1)
    header = ["Station", "Step", "Task", "Description", "When", *timed(places[0].time)]
    header += ["Predecessors", "Tool", "Machine", "Category", "Moves from", *map(note_header, note_headers(line.tasks))]
    header = [name for name in header if any(row.get(name) not in (None, "") for row in rows)]
    sheet = add_sheet(book, "Tasks", header, ([row.get(name) for name in header] for row in rows))
    for row in totals:
        emphasise(sheet, row, len(header))


def _per_model(unit: str | None, times: Mapping[str, Decimal]) -> Row:
    return {time_header(model, unit): time for model, time in times.items()}


def _add_changes(book: Workbook, today: Line, line: Line, assignment: Mapping[str, str]) -> None:
    about = {task.id: task.description for task in line.tasks}
    if changes := changes_of(today, line, assignment):
        header = ["Station", "Change", "Task", "Description", "Machine or tool"]
        add_sheet(book, "Changes", header, (row for change in changes for row in rows_of(change, line)))
    if moves := moves_of(line, assignment):
        rows = ([move.task, about[move.task], move.source, move.destination] for move in moves)
        add_sheet(book, "Moves", ["Task", "Description", "From", "To"], rows)
    if moved := people_moves_of(line, line.crews):
        add_sheet(book, "People's moves", ["Person", "From", "To"], map(astuple, moved))
    if new := new_tasks(line):
        add_sheet(
            book, "New tasks", ["Task", "Description", "To"], ([t.id, t.description, assignment[t.id]] for t in new)
        )


def _add_stations(book: Workbook, line: Line, places: list[Workplace], solution: Solution) -> None:
    limited, cycle_time, overloads = limited_names(line), solution.cycle_time, solution.overload_by_station
    header = [
        "Station",
        "Places",
        "Buffer",
        *["People"] * bool(line.crews),
        *_per_model(line.unit, places[0].time),
        *(f"Uses {name}" for name in limited),
    ]
    header += ["Length", "Overload per piece"] * bool(overloads) + ["Load per place and part set", "Busy"]
    rows = []
    for at, length in zip(places, lengths_of(line), strict=True):
        load = at.load_per_place
        stated = [at.station.name, at.places, at.station.buffer, *[", ".join(at.people)] * bool(line.crews)]
        stated += [*at.time.values(), *map(at.uses, limited)]
        paced = [float(length), round(overloads[at.station.name], 6)] if overloads else []
        rows.append([*stated, *paced, load, load / cycle_time if cycle_time else 0])
    for [busy] in add_sheet(book, "Stations", header, rows).iter_rows(min_row=2, min_col=len(header)):
        busy.number_format = "0.0%"


def _add_machines(book: Workbook, places: list[Workplace]) -> None:
    """Each place has its own machines. A column for each kind would not fit a page where there are many."""
    rows: list[list[object]] = [[at.station.name, machine, at.places] for at in places for machine in at.machines]
    totals = machines_in_all(places)
    in_all = [
        *(["In all", machine, count] for machine, count in totals.most_common()),
        ["In all", "All kinds", totals.total()],
    ]
    sheet = add_sheet(book, "Machines", ["Station", "Machine", "Number"], [*rows, *in_all])
    for row in range(len(in_all)):
        emphasise(sheet, len(rows) + 2 + row, 3)


def _add_timed_launches(book: Workbook, solution: Solution, cycle_time: float) -> None:
    launched = [solution.schedule[n] for n in launch_order(solution)]
    own_lines = flow_of(solution).has_lanes
    rows = []
    entry = 0.0
    for position, piece in enumerate(launched, 1):
        # A piece may enter in another cycle than its row's, so its time is taken within the cycle.
        within = round((piece.enter[0] - launched[0].enter[0] + 1e-7) % cycle_time - 1e-7, 6) if cycle_time else 0
        entry = abs(within) if within >= entry else cycle_time
        rows.append([position, piece.model, entry, *(piece.place[:1] if own_lines and piece.place else ())])
    add_sheet(book, "Launch order", ["Position", "Model", "Enters at", *["Line"] * own_lines], rows)
