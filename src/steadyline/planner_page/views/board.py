"""The scenario that is shown: its chart, its fields, and what the last step did to it."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import Any

from steadyline.line import Line, Task
from steadyline.line.amounts import SECONDS, plain
from steadyline.line.categories import colours_of
from steadyline.line.changes import in_words
from steadyline.line.conveyor import is_conveyor
from steadyline.line.errors import listed
from steadyline.line.mix import closest_mix, describe_mix
from steadyline.line.options import options_vary
from steadyline.line.people import as_worked, sole_skills
from steadyline.line.plan import layout_of, moves_of, people_moves_of
from steadyline.line.rules import limited_names, machine_of
from steadyline.line.work import mean_times
from steadyline.line.workplaces import Workplace
from steadyline.planner_page.board import Board
from steadyline.planner_page.steps import Aftermath, Step
from steadyline.planner_page.typed import shown
from steadyline.planner_page.views.figures import figures_view, gain_of
from steadyline.planning.rebalancing.front import Compromise

_MOST_VIOLATIONS = 200


def board_view(step: Step) -> dict[str, Any]:
    board, baseline, line = step.board, step.baseline, step.board.line
    pieces, colours = board.running.part_set, colours_of(task.category for task in line.tasks)
    is_about_it = step.aftermath.scenario == step.shown and not step.aftermath.is_of_the_day
    return {
        "name": line.name,
        "file": step.reading["name"],
        "scenario": step.shown,
        "today": step.today,
        "scenarios": [each.name for each in step.boards],
        **_fields_view(board),
        "hasTasks": bool(line.tasks),
        "hasMachines": any(at.machines for at in board.workplaces),
        "isPaced": board.is_paced,
        "hasOptions": options_vary(line),
        "models": [{"name": model, "mark": mark} for model, mark in zip(line.models, _marks(line.models), strict=True)],
        "order": board.order and list(map({model: n for n, model in enumerate(line.models)}.get, board.order)),
        "partSets": len(board.order or ()) // sum(pieces.values()),
        "mixNote": " ".join(filter(None, [_mix_note(line, pieces), *_notes_on_the_figures(board)])),
        "categories": [{"name": name, "colour": f"#{colour}"} for name, colour in colours.items()],
        "stations": _stations_view(board, colours),
        "people": _people_view(line),
        "broken": [vars(violation) for violation in board.violations[:_MOST_VIOLATIONS]],
        "now": figures_view(board),
        "start": figures_view(baseline),
        "isStart": board.stated == baseline.stated and board.scenario.demand == baseline.scenario.demand,
        "isRough": board.is_rough or baseline.is_rough,
        "gain": gain_of(board, baseline),
        **_aftermath_view(step.aftermath if is_about_it else Aftermath(), board),
    }


def _fields_view(board: Board) -> dict[str, Any]:
    line, shift = board.line, board.line.shift
    used = dict.fromkeys([*limited_names(line), *(name for task in line.tasks for name in task.uses)])
    return {
        "unit": line.unit or "",
        "units": list(SECONDS),
        "takt": shown(line.takt),
        "cv": shown(line.cv),
        "maxMoves": line.max_moves,
        "maxMachines": shown(line.max_machines),
        "limits": [{"name": name, "most": shown(line.limits.get(name))} for name in used],
        "drift": shown(line.drift),
        "maxOverload": shown(line.max_overload),
        "level": shown(line.level),
        "mostPartSets": shown(line.part_sets),
        "launching": "random" if line.random_order else "fixed" if line.sequence else "chosen",
        "shift": {
            "length": shift.length if shift else "",
            "breaks": shift.breaks if shift and shift.breaks != "0" else "",
            "availability": f"{plain(100 * shift.availability)}%" if shift and shift.availability != 1 else "",
            "pieces": shown(shift.pieces if shift else None),
        },
        "demand": [
            {"name": model, "pieces": line.models.get(model, 0), "typed": plain(typed)}
            for model, typed in board.scenario.demand.items()
        ],
    }


def _stations_view(board: Board, colours: dict[str, str]) -> list[dict[str, Any]]:
    line, spread = board.running, board.spread
    # On a conveyor, a light station may well be the one that overloads.
    strains = [
        shares.overload if board.run.overload else Fraction(at.load) / at.places
        for at, shares in zip(board.workplaces, board.run.stations, strict=True)
    ]
    worst = max(filter(None, strains), default=None)
    means = mean_times(as_worked(line, board.assignment))
    return [
        _station_view(at, line.part_set, colours, means)
        | vars(shares)
        | {"isBottleneck": strains[s] == worst}
        | {"spread": spread and {key: float(getattr(spread, key)[s]) for key in ("low", "high", "worst", "above")}}
        for s, (at, shares) in enumerate(zip(board.workplaces, board.run.stations, strict=True))
    ]


def _station_view(
    at: Workplace, pieces: dict[str, int], colours: dict[str, str], means: dict[str, float]
) -> dict[str, Any]:
    times = list(map(float, at.time.values()))

    def task_view(task: Task) -> dict[str, Any]:
        return {
            "id": task.id,
            "description": task.description,
            "machine": machine_of(task) or "",
            "category": task.category,
            "colour": f"#{colours[task.category]}",
            "after": task.after,
            "when": task.when,
            "notes": task.notes,
            "pinned": task.pinned,
            "mean": means[task.id],
            "times": [float(task.time.get(model, 0)) for model in pieces],
        }

    return {
        "places": at.places,
        "buffer": at.station.buffer,
        "mean": float(at.load) / sum(pieces.values()),
        "times": times,
        "worst": times.index(max(times)),
        "machines": at.machines,
        "people": at.people,
        "tasks": list(map(task_view, at.tasks)),
    }


def _people_view(line: Line) -> list[dict[str, Any]]:
    at = {name: station for station, crew in line.crews.items() for name in crew}
    sole = sole_skills(line) if line.people else {}
    return [
        {"name": person.name, "station": at.get(person.name), "absent": person.absent, "pinned": person.pinned}
        | {"soleSkills": sole.get(person.name, ())}
        for person in line.people
    ]


def _aftermath_view(after: Aftermath, board: Board) -> dict[str, Any]:
    before, pieces = after.before, sum(board.running.part_set.values())
    about = {task.id: task.description for task in board.line.tasks} if before else {}
    return {
        "message": after.message,
        "moves": before
        and [
            {"task": move.task, "description": about[move.task], "source": move.source, "target": move.destination}
            for move in moves_of(before.line, board.assignment)
        ],
        "otherChanges": list(_other_changes(before, board)) if before else [],
        "isReordered": bool(before and before.order != board.order),
        "tradeOff": [
            {"moves": point.moves, "places": point.places, "perPiece": point.cycle_time / pieces}
            | {"overload": point.overload, "isShown": _is_shown(point, board)}
            for point in after.trade_off
        ],
    }


def _is_shown(point: Compromise, board: Board) -> bool:
    plan, own = point.plan, board.plan
    if plan is None or (plan.assignment, plan.launch_order, plan.people) != (
        own.assignment,
        own.launch_order,
        own.people,
    ):
        return False
    return not isinstance(plan.stations, tuple) or plan.stations == own.stations


def _other_changes(before: Board, after: Board) -> Iterator[str]:
    were, are = ({size.name: size.parallel for size in layout_of(board.line)} for board in (before, after))
    for name in {**were, **are}:
        if name not in were or name not in are:
            yield f"Station {name} {'opens' if name in are else 'closes'}"
        elif were[name] != are[name]:
            yield f"Station {name} goes from {were[name]} to {are[name]} places"
    for move in people_moves_of(before.line, after.line.crews):
        yield f"{move.person} {in_words(move)}"


def _mix_note(line: Line, pieces: dict[str, int]) -> str:
    if pieces == line.part_set or line.orders:
        return ""
    if pieces == closest_mix(line.models):
        return describe_mix(line.models, pieces)
    return "The launch order has another mix than the demand, and the figures are for its mix."


def _notes_on_the_figures(board: Board) -> Iterator[str]:
    line = board.line
    if options_vary(line):
        yield "The bars weight each option by its take rate. The figures draw the options of each piece."
    if is_conveyor(line) and not board.is_paced:
        yield "A conveyor needs a takt and has no buffers, so this line is run first come, first served."
    standing = {name for crew in line.crews.values() for name in crew}
    if absent := [person.name for person in line.people if person.absent and person.name in standing]:
        yield f"The figures are as if {listed(absent)} had come. Optimise plans for those who did."


def _marks(models: Collection[str]) -> list[str]:
    """A letter or two for each model, or else its number."""
    for length in (1, 2):
        for marks in ([model[:length].title() for model in models], [model[-length:].strip() for model in models]):
            if len(set(marks)) == len(marks) and (length > 1 or len(marks) < 10):
                return marks
    return [str(n) for n, _ in enumerate(models, 1)]
