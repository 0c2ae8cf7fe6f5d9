"""The solves that the page asks for. They run in a thread of their own, between requests."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate
from math import isqrt
from time import monotonic
from typing import cast

from steadyline.formulations.registry import of_flow
from steadyline.line import InputError, Line, Plan, Progress, Solution, Status
from steadyline.line.errors import counted
from steadyline.line.flows import FIRST_COME
from steadyline.line.mix import closest_mix
from steadyline.line.precedence import workable_order
from steadyline.line.request import Question, Request
from steadyline.line.verdicts import narrowings
from steadyline.line.work import mean_times
from steadyline.planner_page.board import Board, whole_plan
from steadyline.planning.answer import answer
from steadyline.planning.rebalancing.front import Compromise
from steadyline.planning.today import Comparison

FIRST_PLAN_SECONDS = 4.0
_FIRST_PLAN_WORK = 0.7


@dataclass(frozen=True)
class Found:
    """`plan` is None where the board stays as it is."""

    plan: Plan | None
    message: str
    trade_off: tuple[Compromise, ...] = ()


class Search:
    """`finish` is called in the search's thread, with what it found."""

    def __init__(
        self, doing: str, seconds: float, work: Callable[[Request], Found], finish: Callable[[Found], None]
    ) -> None:
        self.doing, self.seconds, self.stop = doing, seconds, threading.Event()
        self.best: float | None = None  # per part set
        self._started = monotonic()
        self.thread = threading.Thread(target=self._run, args=(work, finish), daemon=True)

    @property
    def elapsed(self) -> float:
        return monotonic() - self._started

    def _note(self, progress: Progress) -> None:
        if progress.incumbent is not None:
            self.best = min(progress.incumbent, self.best or progress.incumbent)

    def _run(self, work: Callable[[Request], Found], finish: Callable[[Found], None]) -> None:
        try:
            formulation = of_flow(FIRST_COME.name).name
            found = work(
                Request(formulation=formulation, time_limit=self.seconds, stop=self.stop, on_progress=self._note)
            )
        except InputError as error:
            found = Found(None, f"{error.cause[0].upper()}{error.cause[1:]}.")
        except Exception:
            logging.getLogger(__name__).exception("the search failed")
            found = Found(None, "The search failed. The terminal says why.")
        finish(found)


def first_plan(line: Line, request: Request) -> Found:
    """For a line whose tasks have no stations. If it has none either, its takt or its size gives their number."""
    mixed = line if line.sequence else replace(line, models=closest_mix(line.models))
    request = replace(request, work_limit=_FIRST_PLAN_WORK, part_sets=line.part_sets or 1)
    solution, why = None, "This first plan is Steadyline's. Optimise searches longer."
    if line.takt and not line.stations:
        solution = answer(mixed, request).solution
        why = f"{solution.message or ''} {why}".strip()
    if solution and solution.layout:
        count = len(solution.layout)
    else:
        count = len(line.stations) or _likely_count(mixed)
        why = why if line.stations else f"The file gives no number of stations, so {count} is a guess. {why}"
        mixed = mixed.with_stations(count)
        solution = answer(mixed, request).solution
    line = line.with_stations(count)
    if not solution.has_plan:
        spread = whole_plan(line, _in_equal_parts(mixed), Plan.of_today(line).launch_order)
        return Found(spread, f"{_why_none(solution)} The tasks are only spread evenly.")
    order = None if line.random_order else line.launch_order or solution.launch_order
    return Found(whole_plan(line, solution.assignment, order), why)


def _likely_count(line: Line) -> int:
    times = mean_times(line).values()
    return max(min(isqrt(len(times)) + 1, int(sum(times) / (max(times) or 1))), 1)


def _in_equal_parts(line: Line) -> dict[str, str]:
    tasks = workable_order(line.tasks)
    times = list(map(mean_times(line).__getitem__, (task.id for task in tasks)))
    share = (sum(times) or 1) * (1 + 1e-9) / len(line.stations)
    middles = (done - time / 2 for done, time in zip(accumulate(times), times, strict=True))
    return {task.id: line.stations[int(middle / share)].name for task, middle in zip(tasks, middles, strict=True)}


def optimised(board: Board, max_moves: int | None, request: Request) -> Found:
    """The best plan for the board's stations and pins, with as few moves as reach it."""
    line = replace(board.running, max_moves=max_moves if board.line.tasks else None)
    if not (line.tasks or board.order):
        return Found(None, "With a given balance and a random order, there is nothing to choose.")
    result = cast(Comparison, answer(line, replace(request, question=Question.COMPARISON)))
    best, today = result.best, result.today
    if not best.has_plan:
        return Found(None, _why_none(best))
    stopped, proof = "Stopped. " * best.interrupted, _proof(line, best)
    is_same = best.assignment == board.assignment and best.launch_order == board.order
    if is_same or (today and not board.violations and today.cycle_time <= (best.cycle_time or 0)):
        return Found(None, stopped + (proof or "No faster plan was found."))
    return Found(best.plan, stopped + (proof or "This is the best plan found."), result.trade_off)


def _proof(line: Line, best: Solution) -> str | None:
    """It names the limits within which it holds, since an edit can go past them."""
    if best.status != Status.OPTIMAL:
        return None
    limits = narrowings(best.scope)
    if len(line.models) > 1 and best.part_sets and not line.sequence:
        limits.append(f"launch orders of up to {counted(best.part_sets, 'part set')}")
    return f"No plan is faster: that is proven{' for ' * bool(limits)}{' and '.join(limits)}."


def _why_none(solution: Solution) -> str:
    if solution.status == Status.INFEASIBLE:
        return f"No plan keeps all the rules. {solution.message or ''}".strip()
    return (
        "Stopped before any plan was found."
        if solution.interrupted
        else "No plan that keeps all the rules was found in time."
    )
