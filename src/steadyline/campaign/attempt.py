"""One solve and its verification, as it runs in the supervised process."""

import sys
import threading
import traceback
import warnings
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

from steadyline.campaign.runs import Solver
from steadyline.campaign.settings import as_key
from steadyline.campaign.supervise import Send
from steadyline.formats import solution as solution_format
from steadyline.line import InputError, Line, Solution, Status, Unsupported
from steadyline.line.errors import worded
from steadyline.line.mix import mix_remark
from steadyline.line.request import Effort, Request
from steadyline.line.settings import settings_of
from steadyline.line.verdicts import reach
from steadyline.planning.answer import answer
from steadyline.verifier.verify import verify

COPIED = (
    *("status", "message", "cycle_time", "cycle_time_exact", "lower_bound", "gap", "seconds", "seconds_to_best"),
    *("interrupted", "makespan", "worst_case", "average", "replications", "first_come_cycle_time", "value", "bound"),
)
COUNTED = ("nodes", "variables", "constraints")


def attempt(
    send: Send, stop: threading.Event, *, line: Line, k: int, solver: Solver, seed: int, pieces: int | None, log: Path
) -> None:
    """Send each step of progress, and then the run's row with its solution, if it has one."""
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {worded(message, as_key)}", file=sys.stderr)
    try:
        request = Request(
            **{name: getattr(solver, name) for name in (*settings_of(Effort), "formulation", "options")},
            k=k,
            seed=seed,
            max_pieces=pieces,
            on_progress=lambda progress: send({"progress": astuple(progress)}),
            log=log,
            stop=stop,
            tidies=False,
        )
        solution = answer(line, request).solution
    except InputError as error:
        status = "unsupported" if isinstance(error, Unsupported) else "error"
        send({"row": {"status": status, "message": error.worded(as_key)}})
        return
    except Exception as error:
        traceback.print_exc()
        cause = "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"
        send({"row": {"status": "error", "message": cause, "interrupted": stop.is_set()}})
        return
    if stop.is_set() and solution.status in (Status.FEASIBLE, Status.UNKNOWN):
        solution = replace(solution, interrupted=True)
    send({"row": _row(line, solution), "solution": solution_format.dumps(solution)})


def _row(line: Line, solution: Solution) -> dict[str, Any]:
    row = {name: getattr(solution, name) for name in COPIED}
    row |= {name: int(solution.statistics[name]) for name in COUNTED if name in solution.statistics}
    row["root_bound"] = solution.statistics.get("root_bound")
    row["cycle_time_error"] = _reach(solution.cycle_time, solution.cycle_time_interval)
    row["first_come_error"] = _reach(solution.first_come_cycle_time, solution.first_come_interval)
    if solution.mix and not solution.message:
        row["message"] = mix_remark(line.models, solution.mix).worded(as_key)
    if solution.has_plan:
        verdict = verify(line, solution)
        row |= {"verified": bool(verdict), "pieces": sum((solution.mix or line.part_set).values())}
        if not verdict:
            row |= {"status": "error", "message": f"the verifier refused the solution: {verdict.violations[0]}"}
    return row


def _reach(estimate: float | None, interval: tuple[float, float] | None) -> float | None:
    return None if estimate is None or interval is None else reach(estimate, interval)
