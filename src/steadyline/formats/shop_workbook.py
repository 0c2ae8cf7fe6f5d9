"""The plan for the shop floor, as a workbook: the summary, the tasks of each station, and the launch order."""

from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal

from openpyxl import Workbook
from openpyxl.styles import Alignment

from steadyline.formats.files import StrPath
from steadyline.formats.sheets.writing import add_sheet, emphasise, new_workbook, save
from steadyline.line import InputError, Line, Solution, Task
from steadyline.line.first_come import FIRST_COME
from steadyline.line.fit import as_solved
from steadyline.line.launch import launch_order, launched_models
from steadyline.line.line import ZERO
from steadyline.line.mix import describe_mix
from steadyline.line.precedence import workable_order
from steadyline.line.verdicts import differs_first_come, floor_rule, keeps_takt, proof, randomness

Times = list[dict[str, Decimal]]  # each model's time at each station, transfer included
_ANY_ORDER = "As the orders come, in the shares of demand"


def write(line: Line, solution: Solution, path: StrPath) -> None:
    """`line` has the real demand: the solution's k, station count, mix and settings are applied here."""
    if not solution.schedule or solution.cycle_time is None:
        raise InputError(f"the solution is {solution.status}, so there is no plan to write")
    demand, line = line.models, as_solved(line, solution)
    tasks: dict[str, list[Task]] = {station.name: [] for station in line.stations}
    for task in workable_order(line.tasks):
        tasks[solution.assignment[task.id]].append(task)
    times = [
        {
            model: sum((task.time.get(model, ZERO) for task in tasks[station.name]), station.transfer)
            + (line.station_times[model][s] if line.station_times else ZERO)
            for model in line.models
        }
        for s, station in enumerate(line.stations)
    ]
    pieces = line.part_set
    loads = [float(sum(time * pieces[model] for model, time in at.items())) for at in times]
    book = new_workbook()
    _add_summary(book, line, solution, sum(loads), demand)
    if line.tasks:
        _add_tasks(book, line, tasks, times)
    _add_stations(book, line, times, loads, solution.cycle_time)
    if solution.formulation == FIRST_COME:
        launches = enumerate(solution.launch_order, 1) if solution.launch_order else [(None, _ANY_ORDER)]
        add_sheet(book, "Launch order", ["Position", "Model"], launches)
    else:
        _add_timed_launches(book, solution, solution.cycle_time)
    save(book, path)


def _add_summary(book: Workbook, line: Line, solution: Solution, work: float, demand: Mapping[str, int]) -> None:
    cycle_time, pieces = solution.cycle_time or 0.0, Counter(line.part_set)
    order, interval = launched_models(solution), solution.cycle_time_interval
    differs = differs_first_come(cycle_time, solution.first_come_cycle_time)
    moves = [solution.assignment[task.id] != task.current for task in line.tasks if task.current is not None]
    figures = {
        "Line": line.name,
        "Stations": len(line.stations),
        "Places": sum(line.places),
        "Part set": ", ".join(f"{pieces[model]} x {model}" for model in line.models),
        "Mix": describe_mix(demand, solution.mix) if solution.mix else None,
        "Launch order": f"{', '.join(order)}, and then again from the start" if order else _ANY_ORDER,
        "Rule on the floor": floor_rule(line, solution),
        "Cycle time per part set": cycle_time,
        "Cycle time per piece": cycle_time / pieces.total(),
        "95% interval per part set": interval and f"{interval[0]:.6g} to {interval[1]:.6g}",
        "Expected with": randomness(line) or None if interval else None,
        "Per part set if nobody steers": solution.first_come_cycle_time if differs else None,
        "Takt": line.takt,
        "Takt is kept": {True: "yes", False: "no", None: "too close to tell"}[keeps_takt(line, solution)]
        if line.takt
        else None,
        "Efficiency": work / sum(line.places) / cycle_time if cycle_time else None,
        "Tasks that move": sum(moves) if moves else None,
        "Status": proof(line, solution) + " (interrupted)" * solution.interrupted,
        "Lower bound per part set": solution.lower_bound,
        "Formulation": solution.formulation,
    }
    stated = [(label, value) for label, value in figures.items() if value is not None]
    for label, value in add_sheet(book, "Summary", ("Figure", "Value"), stated).iter_rows(min_row=2):
        value.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
        if label.value == "Efficiency":
            value.number_format = "0.0%"
        elif isinstance(value.value, float) and value.value >= 1 and value.value != round(value.value, 3):
            value.number_format = "0.000"


def _add_tasks(book: Workbook, line: Line, tasks: dict[str, list[Task]], times: Times) -> None:
    rows: list[dict[str, object]] = []
    totals = []
    for station, at in zip(line.stations, times, strict=True):
        if station.transfer:
            transfer = _per_model(dict.fromkeys(line.models, station.transfer).items())
            rows.append({"Station": station.name, "Task": "Transfer", **transfer})
        for step, task in enumerate(tasks[station.name], 1):
            rows.append(
                {
                    "Station": station.name,
                    "Step": step,
                    "Task": task.id,
                    "Description": task.description,
                    **_per_model(task.time.items()),
                    "Predecessors": "; ".join(task.after),
                    "Tool": task.tool,
                    "Moves from": task.current if task.current != station.name else None,
                }
            )
        rows.append({"Station": station.name, "Task": "Total", **_per_model(at.items())})
        totals.append(len(rows) + 1)
    header = ["Station", "Step", "Task", "Description", *_per_model(times[0].items())]
    header += ["Predecessors", "Tool", "Moves from"]
    header = [name for name in header if any(row.get(name) not in (None, "") for row in rows)]
    sheet = add_sheet(book, "Tasks", header, ([row.get(name) for name in header] for row in rows))
    for row in totals:
        emphasise(sheet, row, len(header))


def _per_model(times: Iterable[tuple[str, Decimal]]) -> dict[str, Decimal]:
    return {f"Time {model}": time for model, time in times}


def _add_stations(book: Workbook, line: Line, times: Times, loads: list[float], cycle_time: float) -> None:
    header = ["Station", "Places", "Buffer", *_per_model(times[0].items()), "Load per place and part set", "Busy"]
    rows = (
        [station.name, k, station.buffer, *at.values(), load / k, load / k / cycle_time if cycle_time else 0]
        for station, k, at, load in zip(line.stations, line.places, times, loads, strict=True)
    )
    for [busy] in add_sheet(book, "Stations", header, rows).iter_rows(min_row=2, min_col=len(header)):
        busy.number_format = "0.0%"


def _add_timed_launches(book: Workbook, solution: Solution, cycle_time: float) -> None:
    launched = [solution.schedule[n] for n in launch_order(solution)]
    own_lines = solution.formulation == "dedicated"
    rows = []
    entry = 0.0
    for position, piece in enumerate(launched, 1):
        # A piece may enter in another cycle than its row's, so its time is taken within the cycle.
        within = round((piece.enter[0] - launched[0].enter[0] + 1e-7) % cycle_time - 1e-7, 6) if cycle_time else 0
        entry = abs(within) if within >= entry else cycle_time
        rows.append([position, piece.model, entry, *(piece.place[:1] if own_lines and piece.place else ())])
    add_sheet(book, "Launch order", ["Position", "Model", "Enters at", *["Line"] * own_lines], rows)
