"""One solve and its verification, as it runs in the supervised process."""

import json
import sys
import threading
import traceback
import warnings
from dataclasses import astuple, is_dataclass, replace
from pathlib import Path
from typing import Any

from steadyline.campaign.questions import request_of, takes_k
from steadyline.campaign.runs import Instance, PlannedRun
from steadyline.campaign.settings import as_key
from steadyline.campaign.store import FORMAT_VERSION
from steadyline.campaign.supervise import Send
from steadyline.formats import solution as solution_format
from steadyline.line import InputError, Line, Solution, Status, Unsupported
from steadyline.line.errors import with_remedies, worded
from steadyline.line.flows import COUNTS, DAY
from steadyline.line.mix import mix_remark
from steadyline.line.request import Effort, Question, Running, with_running
from steadyline.line.settings import given_in, settings_of
from steadyline.line.solution import flow_of, status_of_answer
from steadyline.line.verdicts import randomness, reach
from steadyline.planning.answer import answer
from steadyline.planning.result import Result
from steadyline.planning.today import Comparison
from steadyline.verifier.verify import verify_with_bound

COPIED = (
    *("proof", "message", "cycle_time", "cycle_time_exact", "lower_bound", "gap", "seconds", "seconds_to_best"),
    *("interrupted", "makespan", "worst_case", "average", "replications", "first_come_cycle_time", "value", "bound"),
    *("objective", "overload", "breaches"),
)
COUNTED = ("nodes", "variables", "constraints")


def attempt(send: Send, stop: threading.Event, *, line: Line, instance: Instance, run: PlannedRun, log: Path) -> None:
    """Send each step of progress, and then the run's row with its solution, if it has one."""
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {worded(message, as_key)}", file=sys.stderr)
    try:
        request = request_of(
            instance.asked,
            **{name: getattr(run.solver, name) for name in (*settings_of(Effort), "formulation", "options")},
            k=run.k_on(instance) if takes_k(instance.asked) else None,
            seed=run.seed,
            max_pieces=instance.max_pieces,
            log=log,
            stop=stop,
            tidies=False,
            is_helped=False,
        )
        # The steps of any other question are those of its trials, each on another line.
        followed = Question.CYCLE_TIME, Question.DAY, *[Question.STAFFING] * bool(line.people)
        if request.question_for(request.applied_to(line)) in followed:
            request = replace(request, on_progress=lambda progress: send({"progress": astuple(progress)}))
        result = answer(line, request)
    except InputError as error:
        status = "unsupported" if isinstance(error, Unsupported) else "error"
        send({"row": {"status": status, "message": error.worded(as_key)}})
        return
    except Exception as error:
        traceback.print_exc()
        cause = "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"
        send({"row": {"status": "error", "message": cause, "interrupted": stop.is_set()}})
        return
    solution = result.solution
    if stop.is_set() and status_of_answer(solution) in (Status.FEASIBLE, Status.UNKNOWN):
        solution = replace(solution, interrupted=True)
    files = {"solution": solution_format.dumps(solution), "result": _beside_solution(result)}
    send({"row": _row(line, solution) | _of_today(result), **files})


def _beside_solution(result: Result) -> str | None:
    rest = {name: value for name, value in vars(result).items() if not isinstance(value, Solution)}
    document = {"format_version": FORMAT_VERSION, **rest}
    return json.dumps(document, default=lambda part: vars(part) if is_dataclass(part) else dict(part)) if rest else None


def _of_today(result: Result) -> dict[str, Any]:
    if not isinstance(result, Comparison):
        return {}
    moves = len(result.moves) if result.best.has_plan else None
    return {
        "moves": moves,
        **{f"todays_{name}": getattr(result.today, name, None) for name in ("cycle_time", "overload")},
    }


def _row(line: Line, solution: Solution) -> dict[str, Any]:
    row = {name: getattr(solution, name) for name in COPIED}
    row["status"] = status_of_answer(solution)
    is_of_a_day = flow_of(solution) is DAY
    if solution.objective in COUNTS or is_of_a_day:
        row["gap"] = _gap_of_count(solution.value, solution.bound)
    if solution.as_given:
        row["as_given"] = getattr(solution.as_given, solution.objective.removeprefix("total_"))
    if solution.message:
        row["message"] = with_remedies(solution.message, solution.remedies, as_key)
    row["variation"] = "" if is_of_a_day else randomness(with_running(line, **given_in(solution, Running)))
    row |= {name: int(solution.statistics[name]) for name in COUNTED if name in solution.statistics}
    row["root_bound"] = solution.statistics.get("root_bound")
    row["cycle_time_error"] = _reach(solution.cycle_time, solution.cycle_time_interval)
    row["first_come_error"] = _reach(solution.first_come_cycle_time, solution.first_come_interval)
    row["overload_error"] = _reach(solution.overload, solution.overload_interval)
    if solution.mix and not solution.message and not line.orders:
        row["message"] = mix_remark(line.models, solution.mix).worded(as_key)
    if solution.has_plan:
        verdict = verify_with_bound(line, solution)
        row |= {
            "verified": bool(verdict),
            "bound_checked": verdict.bound_checked,
            "pieces": len(solution.order or ()) or sum((solution.mix or line.part_set).values()),
        }
        if not verdict:
            row |= {
                "status": "error",
                "proof": None,
                "message": f"the verifier refused the solution: {verdict.violations[0]}",
            }
    return row


def _gap_of_count(value: float | None, bound: float | None) -> float | None:
    if value == 0:
        return 0.0
    return 1 - bound / value if value and bound else None


def _reach(estimate: float | None, interval: tuple[float, float] | None) -> float | None:
    return None if estimate is None or interval is None else reach(estimate, interval)
