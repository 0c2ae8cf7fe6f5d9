"""A board's figures, and the scenarios side by side."""

from fractions import Fraction
from typing import Any

from steadyline.line.amounts import per_hour, plain
from steadyline.line.conveyor import allowed_overload
from steadyline.line.people import absent_in, present
from steadyline.line.plan import moves_of, people_moved
from steadyline.line.verdicts import gain_over, pieces_per_shift, reach, takt_missed_by
from steadyline.line.workplaces import efficiency
from steadyline.planner_page.board import Board
from steadyline.planner_page.steps import Step


def figures_view(board: Board) -> dict[str, Any]:
    line, run, pieces = board.running, board.run, sum(board.running.part_set.values())
    per_piece = run.cycle_time / pieces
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
        "takt": line.takt and _verdict_on_the_takt(board),
        "missedBy": line.takt and takt_missed_by(line, run.cycle_time),
        "overload": run.overload,
        "overloadReach": reach(run.overload or 0.0, run.overload_interval),
        "allowedOverload": float(allowed_overload(line)) if board.is_paced else None,
    }


def _verdict_on_the_takt(board: Board) -> str:
    line, run = board.running, board.run
    if board.is_paced:
        ends, most = run.overload_interval or [run.overload_exact or 0] * 2, Fraction(allowed_overload(line))
    else:
        ends = run.cycle_time_interval or [run.cycle_time_exact or 0] * 2
        most = Fraction(line.takt or 0) * sum(line.part_set.values())
    return "kept" if Fraction(ends[1]) <= most else "missed" if Fraction(ends[0]) > most else "close"


def gain_of(board: Board, baseline: Board) -> float:
    """In output, by the piece, since the two may have different mixes."""
    now, then = board.run, baseline.run
    scale = sum(board.running.part_set.values()) / sum(baseline.running.part_set.values())
    interval = then.cycle_time_interval and (then.cycle_time_interval[0] * scale, then.cycle_time_interval[1] * scale)
    return (
        gain_over(then.cycle_time * scale, interval, now.cycle_time, now.cycle_time_interval) if now.cycle_time else 0
    )


def scenarios_view(step: Step) -> list[dict[str, Any]]:
    today = step.named(step.today)
    return [
        {
            "name": board.name,
            "figures": figures_view(board),
            "isRough": board.is_rough,
            "gain": gain_of(board, today),
            "takt": board.line.takt and plain(board.line.takt),
            "demand": {model: plain(pieces) for model, pieces in board.scenario.demand.items()},
            "stations": len(board.line.stations),
            "efficiency": efficiency(board.workplaces, board.run.cycle_time) if board.run.cycle_time else None,
            "present": len(present(board.line)) if board.line.people else None,
            "absent": absent_in(board.line),
            "moves": len(moves_of(today.line, board.assignment)),
            "peopleMoved": people_moved(today.line, board.line.crews) if board.line.people else None,
            "broken": len(board.violations),
        }
        for board in step.boards
    ]
