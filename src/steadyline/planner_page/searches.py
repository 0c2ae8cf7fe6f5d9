"""The solves that the page asks for. They run in a thread of their own, between requests."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate
from math import ceil, isqrt
from operator import attrgetter
from time import monotonic
from typing import Annotated, cast

from pydantic import BaseModel, Field

from steadyline.formulations import registry
from steadyline.line import InputError, Line, Plan, Progress, Solution, Status, limits
from steadyline.line.errors import counted
from steadyline.line.flows import FIRST_COME
from steadyline.line.mix import closest_mix
from steadyline.line.people import present
from steadyline.line.precedence import workable_order
from steadyline.line.request import Question, Request
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import judged, narrowings
from steadyline.line.work import mean_times
from steadyline.planner_page.board import Board, whole_plan
from steadyline.planner_page.day import ShownDay
from steadyline.planner_page.wording import text_of
from steadyline.planning.answer import answer
from steadyline.planning.rebalancing.front import Compromise
from steadyline.planning.study import takt_of
from steadyline.planning.today import Comparison

OPTIMISING, SEQUENCING, FINDING_A_FIRST_PLAN = "Optimising", "Sequencing", "Finding a first plan"
MAX_SECONDS = 3_600
FIRST_PLAN_SECONDS = 4.0
_FIRST_PLAN_WORK = 0.7


@dataclass(frozen=True)
class Found:
    """`plan` is None where the board stays as it is. The search of a day has the pieces' `order` in its place."""

    plan: Plan | None
    message: str
    trade_off: tuple[Compromise, ...] = ()
    order: tuple[int, ...] | None = None


class Wish(BaseModel):
    """What Optimise is to find: the best figure on the same stations or on so many `places`, or a plan for the takt."""

    seconds: Annotated[float, Field(gt=0, le=MAX_SECONDS)]
    moves: Annotated[int, Field(ge=0, le=limits.MAX_TASKS)] | None
    for_takt: bool = False
    places: Annotated[int, Field(ge=1, le=limits.MAX_PLACES)] | None = None
    max_parallel: Annotated[int, Field(ge=1, le=limits.MAX_K)] | None = None


class Search:
    """`finish` is called in the search's thread, with what it found. Its clock starts once `load` has returned."""

    def __init__(
        self,
        doing: str,
        seconds: float,
        load: Callable[[], object],
        work: Callable[[Request], Found],
        finish: Callable[[Found], None],
    ) -> None:
        self.doing, self.seconds, self.stop = doing, seconds, threading.Event()
        self.best: float | None = None  # the figure, as a solution has it
        self.is_loading, self._started = True, monotonic()
        self.thread = threading.Thread(target=self._run, args=(load, work, finish), daemon=True)

    @property
    def elapsed(self) -> float:
        return monotonic() - self._started

    def _note(self, progress: Progress) -> None:
        if progress.incumbent is not None:
            self.best = progress.incumbent if self.best is None else min(progress.incumbent, self.best)

    def _run(
        self, load: Callable[[], object], work: Callable[[Request], Found], finish: Callable[[Found], None]
    ) -> None:
        try:
            load()
            self.is_loading, self._started = False, monotonic()
            found = work(Request(time_limit=self.seconds, stop=self.stop, on_progress=self._note))
        except InputError as error:
            found = Found(None, f"{(text := text_of(error))[0].upper()}{text[1:]}")
        except Exception:
            logging.getLogger(__name__).exception("the search failed")
            found = Found(None, "The search failed. The terminal says why.")
        finish(found)


def load_for(line: Line, flow: str = FIRST_COME.name) -> None:
    if line.people:
        registry.load_for_people()
    else:
        registry.load(registry.of_flow(flow).name)


def first_plan(line: Line, request: Request) -> Found:
    """For a line whose tasks have no stations. If it has none either, its takt or its size gives their number."""
    mixed = line if line.sequence else replace(line, models=closest_mix(line.models))
    formulation = registry.of_flow(FIRST_COME.name).name
    request = replace(request, formulation=formulation, work_limit=_FIRST_PLAN_WORK, part_sets=line.part_sets or 1)
    solution, why = None, "This first plan is Steadyline's. Optimise searches longer."
    if line.takt and not line.stations:
        solution = answer(mixed, request).solution
        why = f"{solution.message or ''} {why}".strip()
    if solution and solution.layout:
        count = len(solution.layout)
    else:
        count = len(line.stations) or len(present(line)) // line.parallel or _likely_count(mixed)
        why = (
            why
            if line.stations or line.people
            else f"The file gives no number of stations, so {count} is a guess. {why}"
        )
        mixed = mixed.with_stations(count)
        solution = answer(mixed, request).solution
    line = line.with_stations(count)
    if not solution.has_plan:
        spread = whole_plan(line, _in_equal_parts(mixed), Plan.of_today(line).launch_order)
        return Found(spread, f"{_why_none(solution)} The tasks are only spread evenly.")
    order = None if line.random_order else line.launch_order or solution.launch_order
    return Found(replace(whole_plan(line, solution.assignment, order), people=solution.people), why)


def _likely_count(line: Line) -> int:
    times = mean_times(line).values()
    return max(min(isqrt(len(times)) + 1, int(sum(times) / (max(times) or 1))), 1)


def _in_equal_parts(line: Line) -> dict[str, str]:
    tasks = workable_order(line.tasks)
    times = list(map(mean_times(line).__getitem__, (task.id for task in tasks)))
    share = (sum(times) or 1) * (1 + 1e-9) / len(line.stations)
    middles = (done - time / 2 for done, time in zip(accumulate(times), times, strict=True))
    return {task.id: line.stations[int(middle / share)].name for task, middle in zip(tasks, middles, strict=True)}


def optimised(board: Board, wish: Wish, request: Request) -> Found:
    """The best plan that keeps the board's pins, with as few moves as reach it."""
    line = replace(board.running, max_moves=wish.moves if board.line.tasks else None, crews={})
    restations = wish.for_takt or wish.places is not None
    if not (line.tasks or board.order or restations):
        return Found(None, "With a given balance and a random order, there is nothing to choose.")
    request = replace(
        request,
        question=Question.COMPARISON,
        formulation=registry.of_flow(board.plan.flow).name,
        takt=takt_of(line) if wish.for_takt else None,
        places=wish.places,
        max_parallel=wish.max_parallel if restations else None,
    )
    result = cast(Comparison, answer(line, request))
    best, today, stopped = result.best, result.today, "Stopped. " * result.best.interrupted
    if (plan := best.plan) is None:
        return Found(None, _why_none(best))
    decided = attrgetter("assignment", "launch_order", "people")
    is_same = decided(plan) == decided(board.plan) and best.layout == board.plan.stations
    if restations:
        return Found(None if is_same else plan, stopped + (best.message or ""), result.trade_off * (not is_same))
    figure = (today.overload if board.is_paced else today.cycle_time) if today else None
    if is_same or (figure is not None and not board.violations and figure <= (judged(best).value or 0)):
        return Found(None, stopped + (_proof(line, best) or f"No {_better(best)} plan was found.{_gap(line, best)}"))
    return Found(
        plan, stopped + (_proof(line, best) or f"This is the best plan found.{_gap(line, best)}"), result.trade_off
    )


def sequenced(day: ShownDay, frozen: int, request: Request) -> Found:
    """The first pieces stay as they stand now."""
    request = replace(request, question=Question.DAY, plan=day.board.plan, frozen=frozen)
    solution = answer(day.line_piece_by_piece, request).solution
    within = f" with the first {counted(frozen, 'piece')} as they stood" * bool(frozen)
    is_proven = solution.status == Status.OPTIMAL
    words = f"No order is better{within}: that is proven." if is_proven else f"This is the best order found{within}."
    return Found(None, "Stopped. " * solution.interrupted + words, order=tuple(map(int, solution.order or ())))


def _better(solution: Solution) -> str:
    return "better" if flow_of(solution).is_paced else "faster"


def _gap(line: Line, best: Solution) -> str:
    value, _, _, bound = judged(best)
    if not (value and bound) or flow_of(best).is_paced:
        return ""
    kept = " and ".join(_narrowings(line, best))
    share = ceil(1000 * (1 - bound / value)) / 10
    return f" No plan saves more than {share:g}% of its time{', for ' * bool(kept)}{kept}."


def _narrowings(line: Line, best: Solution) -> list[str]:
    kept = narrowings(best.scope)
    if best.scope.without:
        kept.append(f"the {counted(len(present(line)), 'person')} who came")
    if len(line.models) > 1 and best.part_sets and not line.sequence:
        kept.append(f"launch orders of up to {counted(best.part_sets, 'part set')}")
    return kept


def _proof(line: Line, best: Solution) -> str | None:
    """It names the limits within which it holds, since an edit can go past them."""
    if best.status != Status.OPTIMAL:
        return None
    kept = _narrowings(line, best)
    return f"No plan is {_better(best)}: that is proven{' for ' * bool(kept)}{' and '.join(kept)}."


def _why_none(solution: Solution) -> str:
    if solution.message and (solution.scope.takt or solution.scope.places) and not solution.interrupted:
        return solution.message
    if solution.status == Status.INFEASIBLE:
        return f"No plan keeps all the rules. {solution.message or ''}".strip()
    return (
        "Stopped before any plan was found."
        if solution.interrupted
        else "No plan that keeps all the rules was found in time."
    )
