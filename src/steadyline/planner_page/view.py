"""What the page draws, as JSON. `static/types.d.ts` has the same shapes."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import Any

from steadyline.line import Line, Task
from steadyline.line.amounts import SECONDS, per_hour, plain
from steadyline.line.categories import colours_of
from steadyline.line.conveyor import is_conveyor
from steadyline.line.mix import closest_mix, describe_mix
from steadyline.line.options import options_vary
from steadyline.line.plan import moves_of
from steadyline.line.rules import machine_of
from steadyline.line.verdicts import gain_over, pieces_per_shift, reach, takt_missed_by
from steadyline.line.work import mean_times
from steadyline.line.workplaces import Workplace, workplaces
from steadyline.planner_page.board import Board
from steadyline.planner_page.editor import Editor, Step

_MOST_VIOLATIONS = 200


def editor_view(editor: Editor) -> dict[str, Any]:
    return {
        "revision": editor.revision,
        "edits": editor.edits,
        "search": search_view(editor),
        "reading": editor.reading.view() if editor.unread or editor.done else None,
        "board": _step_view(editor.step) if editor.done else None,
        "undo": editor.step.action if len(editor.done) > 1 else None,
        "redo": editor.undone[-1].action if editor.undone else None,
    }


def search_view(editor: Editor) -> dict[str, Any] | None:
    if (search := editor.search) is None:
        return None
    is_of_board = bool(editor.done) and editor.unread is None
    return {
        "doing": search.doing,
        "elapsed": search.elapsed,
        "seconds": search.seconds,
        "best": search.best / sum(editor.step.board.running.part_set.values()) if search.best and is_of_board else None,
        "isStopping": search.stop.is_set(),
    }


def _step_view(step: Step) -> dict[str, Any]:
    board, line = step.board, step.board.line
    pieces, places = board.running.part_set, workplaces(board.running, board.assignment)
    colours = colours_of(task.category for task in line.tasks)
    heaviest = max(Fraction(at.load) / at.places for at in places)
    now, start = board.run, step.start.run
    means = mean_times(board.running)
    scale = sum(pieces.values()) / sum(step.start.running.part_set.values())
    interval = start.cycle_time_interval and (
        start.cycle_time_interval[0] * scale,
        start.cycle_time_interval[1] * scale,
    )
    return {
        "name": line.name,
        "file": step.reading.name,
        "unit": line.unit or "",
        "units": list(SECONDS),
        "takt": "" if line.takt is None else plain(line.takt),
        "cv": "" if line.cv is None else plain(line.cv),
        "maxMoves": line.max_moves,
        "hasTasks": bool(line.tasks),
        "maxMachines": "" if line.max_machines is None else str(line.max_machines),
        "hasMachines": any(at.machines for at in places),
        "models": [{"name": model, "mark": mark} for model, mark in zip(line.models, _marks(line.models), strict=True)],
        "demand": [
            {"name": model, "pieces": line.models.get(model, 0), "typed": plain(typed)}
            for model, typed in board.origin.demand.items()
        ],
        "order": board.order and list(map({model: n for n, model in enumerate(line.models)}.get, board.order)),
        "partSets": len(board.order or ()) // sum(pieces.values()),
        "mixNote": " ".join(filter(None, [_mix_note(line, pieces), *_notes_on_the_figures(line)])),
        "categories": [{"name": name, "colour": f"#{colour}"} for name, colour in colours.items()],
        "stations": [
            _station_view(at, board.running, colours, means)
            | vars(shares)
            | {"isBottleneck": Fraction(at.load) / at.places == heaviest > 0}
            for at, shares in zip(places, now.stations, strict=True)
        ],
        "broken": [vars(violation) for violation in board.violations[:_MOST_VIOLATIONS]],
        "now": _figures(board),
        "start": _figures(step.start),
        "isStart": board is step.start,
        "isRough": board.is_rough or step.start.is_rough,
        "gain": gain_over(start.cycle_time * scale, interval, now.cycle_time, now.cycle_time_interval)
        if now.cycle_time
        else 0,
        "message": step.message,
        "moves": step.before_search and _moves(step.before_search, board),
        "isReordered": bool(step.before_search and step.before_search.order != board.order),
        "tradeOff": [
            {
                "moves": point.moves,
                "perPiece": point.cycle_time / sum(pieces.values()),
                "isShown": point.plan == board.plan,
            }
            for point in step.trade_off
        ],
    }


def _station_view(at: Workplace, line: Line, colours: dict[str, str], means: dict[str, float]) -> dict[str, Any]:
    pieces, times = line.part_set, list(map(float, at.time.values()))

    def task_view(task: Task) -> dict[str, Any]:
        return {
            "id": task.id,
            "description": task.description,
            "machine": machine_of(task) or "",
            "category": task.category,
            "colour": f"#{colours[task.category]}",
            "after": task.after,
            "when": task.when,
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
        "tasks": list(map(task_view, at.tasks)),
    }


def _figures(board: Board) -> dict[str, Any]:
    line, run, pieces = board.running, board.run, sum(board.running.part_set.values())
    per_piece = run.cycle_time / pieces
    fastest, slowest = (Fraction(end) / pieces for end in run.cycle_time_interval or [run.cycle_time_exact or 0] * 2)
    shares = {
        state: sum(k * getattr(at, state) for k, at in zip(line.places, run.stations, strict=True)) / sum(line.places)
        for state in ("working", "blocked", "starved")
    }
    return shares | {
        "perPiece": per_piece,
        "reach": reach(run.cycle_time, run.cycle_time_interval) / pieces,
        "perPartSet": run.cycle_time,
        "pieces": pieces,
        "perHour": per_hour(per_piece, line.unit),
        "perShift": pieces_per_shift(line, run.cycle_time),
        "places": sum(line.places),
        "takt": line.takt and ("kept" if slowest <= line.takt else "missed" if fastest > line.takt else "close"),
        "missedBy": line.takt and takt_missed_by(line, run.cycle_time),
    }


def _moves(before: Board, after: Board) -> list[dict[str, str]]:
    about = {task.id: task.description for task in after.line.tasks}
    return [
        {"task": move.task, "description": about[move.task], "source": move.source, "target": move.destination}
        for move in moves_of(before.line, after.assignment)
    ]


def _mix_note(line: Line, pieces: dict[str, int]) -> str:
    if pieces == line.part_set or line.orders:
        return ""
    if pieces == closest_mix(line.models):
        return describe_mix(line.models, pieces)
    return "The launch order has another mix than the demand, and the figures are for its mix."


def _notes_on_the_figures(line: Line) -> Iterator[str]:
    if options_vary(line):
        yield "The bars weight each option by its take rate. The figures draw the options of each piece."
    if is_conveyor(line):
        yield "The line is a conveyor, and this page runs it first come, first served. `steadyline solve` plans for it."


def _marks(models: Collection[str]) -> list[str]:
    """A letter or two for each model, or else its number."""
    for length in (1, 2):
        for marks in ([model[:length].title() for model in models], [model[-length:].strip() for model in models]):
            if len(set(marks)) == len(marks) and (length > 1 or len(marks) < 10):
                return marks
    return [str(n) for n, _ in enumerate(models, 1)]
