"""In which order should a day's pieces be built, on a balance that stays as it is?"""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from math import inf
from threading import Event

from steadyline.formulations.declared.built_in import warm_up
from steadyline.formulations.verified import verified
from steadyline.line import InputError, Line, Order, Plan, Progress, Remedy, Solution, Status, Unsupported, flows
from steadyline.line.amounts import plain
from steadyline.line.conveyor import check_conveyor, is_conveyor
from steadyline.line.errors import Remark, listed, quoted, unknown, warn
from steadyline.line.first_come import times_vary
from steadyline.line.fit import as_planned, staffed
from steadyline.line.limits import DEFAULT_PART_SETS
from steadyline.line.people import absent_in, as_worked
from steadyline.line.plan import layout_of
from steadyline.line.request import Request, Running, with_running
from steadyline.line.settings import given_in, settings_of
from steadyline.line.solution import Scope, flow_of
from steadyline.line.validate import validate
from steadyline.planning.day_run import DayRun, figures_of, pieces_of
from steadyline.search.budget import EFFORT_PER_WORK_UNIT, Budget
from steadyline.search.sequencing.day import Day, day_from
from steadyline.search.sequencing.portfolio import find_order
from steadyline.search.sequencing.record import DayRecord
from steadyline.verifier.balance import check_assignment, check_balance
from steadyline.verifier.flows import day as checks
from steadyline.verifier.people import check_people

_log = logging.getLogger("steadyline.planning")
# The verifier's two runs and the last figures are part of the answer. They may take this share of the time limit.
_SECONDS_PER_PASSAGE, _SECONDS_FOR_THE_EXPECTED, _MOST_FOR_THE_FIGURES = 12e-6, 0.6, 0.3
_OF_OTHER_QUESTIONS = ("places", "max_parallel", "buffers", "sequence", "level", "random_order", "part_sets")


@dataclass(frozen=True)
class StatedDay:
    """`line` is as it will run. `bare` is a solution that says how that differs from the line that was given."""

    line: Line
    pieces: list[Order]
    day: Day
    bare: Solution


@cache
def load() -> None:
    """The compiled code, so that it counts in no run's time."""
    warm_up("SEQUENCING")


def sequence(line: Line, request: Request) -> Solution:
    """The line has the request applied."""
    stated = stated_day(line, request)
    load()
    limits = float(request.time_limit or inf), float(request.work_limit or inf)
    budget = Budget(*limits, seed=int(request.seed), threads=int(request.threads), stop=request.stop or Event())
    day, is_random = stated.day, bool(stated.line.stations) and times_vary(stated.line)
    for_figures = _SECONDS_PER_PASSAGE * len(day.given) * stated.line.stages + _SECONDS_FOR_THE_EXPECTED * is_random
    budget.time_limit -= min(for_figures, _MOST_FOR_THE_FIGURES * budget.time_limit)
    record = DayRecord(day)
    follower = _Follower(record, budget, request)
    find_order(record, budget)

    pieces = [stated.pieces[n] for n in day.pieces_in(record.order)]
    run = DayRun(stated.line, stated.bare.assignment, pieces, replace(day, given=record.order))
    statistics = {"objective_bound": follower.shown(record.bound), "work": budget.effort / EFFORT_PER_WORK_UNIT}
    if stated.line.spacing and stated.line.stations:
        statistics["overload_bound" if day.takt else "makespan_bound"] = record.bound[1] / day.scale
    solution = replace(
        stated.bare,
        status=Status.OPTIMAL if record.is_proven else Status.FEASIBLE,
        order=tuple(piece.id for piece in pieces),
        **vars(figures_of(day, record.value)),
        as_given=figures_of(day, record.as_given),
        expected=run.expected(budget.seed) if is_random else None,
        overload_by_station=run.overload_by_station() or None,
        overload_by_option=run.overload_by_option() or None,
        statistics=statistics,
        seconds_to_best=follower.seconds_to_best,
        interrupted=budget.stop.is_set() and not record.is_proven,
    )
    return replace(verified(line, solution), seconds=budget.seconds)


def stated_day(line: Line, request: Request) -> StatedDay:
    """Raises InputError for all that is wrong with the question, and runs no compiled code."""
    for name in _OF_OTHER_QUESTIONS:
        if getattr(request, name) not in (None, False):
            raise InputError("a day's orders do not take this", kind="conflict", setting=name)
    plan, asked = _as_asked(line, request)
    validate(replace(asked, part_sets=asked.part_sets or DEFAULT_PART_SETS))
    assignment, is_paced = _balance(asked, plan), _is_paced(asked, plan, request)
    asked = staffed(asked, plan)
    if asked.people and max(asked.places) > 1:
        raise Unsupported("a day's orders take only one person at a station, where the line states its people")
    crews, asked = asked.crews, as_worked(asked, assignment)
    if is_paced:
        check_conveyor(asked)
    elif request.has_takt:
        warn(Remark("Only a conveyor launches by the takt.", Remedy("make it one with {}", "drift"), kind="conflict"))
    pieces, rows = pieces_of(asked), int(request.frozen or 0)
    if rows > (most := len(asked.orders or pieces)):
        whose = "list's orders" if asked.orders else "demand's pieces"
        raise InputError(f"must be at most {most:,}, the number of the {whose}, not {rows:,}", setting="frozen")
    frozen = sum(order.quantity for order in asked.orders[:rows]) if asked.orders else rows
    is_takt_replaced = is_paced and (request.has_takt or asked.takt != line.takt)
    bare = Solution(
        instance=line.name,
        formulation=(flows.CONVEYOR if is_paced else flows.FIRST_COME).name,
        flow=flows.DAY.name,
        objective=flows.BREACHES if line.spacing else flows.TOTAL_OVERLOAD if is_paced else flows.MAKESPAN,
        status=Status.UNKNOWN,
        scope=Scope(takt=plain(asked.takt) if is_takt_replaced and asked.takt else None, without=absent_in(line)),
        k=asked.parallel,
        layout=layout_of(asked) or None,
        stations=layout_of(asked) if plan and layout_of(asked) != layout_of(line) else None,
        assignment=assignment,
        people=crews or None,
        frozen=rows,
        cv=None if asked.cv == line.cv else float(asked.cv or 0),
        drift=None if asked.drift == line.drift else float(asked.drift or 0),
        reading=line.reading,
    )
    for violation in check_people(replace(line, crews=crews), assignment):
        raise InputError(f"the day cannot run: {violation.message}")
    return StatedDay(asked, pieces, day_from(asked, assignment, pieces, frozen, is_paced), bare)


def _as_asked(line: Line, request: Request) -> tuple[Plan | None, Line]:
    """On the plan's stations, and on the conveyor that it was made for. The request's own settings go first."""
    if isinstance(plan := request.plan, Solution):
        if plan.plan is None:
            raise InputError(f"the solution is {plan.status}, so it has no balance", setting="plan")
        if flow_of(plan).is_paced or plan.formulation == flows.CONVEYOR.name:
            takt = None if request.has_takt else plan.scope.takt
            line = with_running(Request(takt=takt).applied_to(line), drift=plan.drift)
        line, plan = replace(line, parallel=plan.k), replace(plan.plan, flow=_moving(plan))
    elif not isinstance(plan, Plan | None):
        raise InputError(f"must be a plan or a solution, not {quoted(plan)}", setting="plan")
    line = as_planned(line, plan) if plan else line
    line = line if request.k is None else replace(line, parallel=int(request.k))
    in_options = {name: value for name, value in (request.options or {}).items() if name in ("cv", "drift")}
    # A campaign's variant may also balance lines, with settings that mean nothing for a day.
    for name in (request.options or {}).keys() - settings_of(Running).keys():
        raise InputError(f"a day's orders have no option {quoted(name)}; theirs: cv, drift", setting="options")
    return plan, with_running(line, **in_options | given_in(request, Running))


def _moving(solution: Solution) -> str:
    """The flow by which its pieces move."""
    return solution.formulation if flow_of(solution) is flows.DAY else solution.flow


def _is_paced(line: Line, plan: Plan | None, request: Request) -> bool:
    if request.formulation not in (None, flows.CONVEYOR.name, flows.FIRST_COME.name):
        able = f"{flows.FIRST_COME.name} or {flows.CONVEYOR.name}"
        raise Unsupported(f"{request.formulation} cannot put a day's orders in order: use the formulation {able}")
    if request.formulation or not line.stations:
        return bool(line.stations) and request.formulation == flows.CONVEYOR.name
    return is_conveyor(line) or bool(plan and flow_of(plan).is_paced)


def _balance(line: Line, plan: Plan | None) -> Mapping[str, str]:
    if plan:
        for violation in [*check_assignment(line, plan.assignment)] or checks.check_balance(line, plan.assignment):
            raise InputError(f"the plan does not fit the line: {violation.message}", setting="plan")
        return dict(plan.assignment)
    names, remedy = dict.fromkeys(station.name for station in line.stations), Remedy("give a balance with {}", "plan")
    if unplaced := [task.id for task in line.tasks if task.current is None]:
        which = "no task has a" if len(unplaced) == len(line.tasks) else f"task {listed(unplaced)} has no"
        raise InputError(f"{which} current station", remedy, kind="missing")
    for task in line.tasks:
        if task.current not in names:
            cause = f"task {quoted(task.id)} is today at {unknown('station', task.current or '', names)}"
            raise InputError(cause, remedy)
    assignment = Plan.of_today(line).assignment
    for violation in list(check_balance(line, assignment))[:1]:
        warn(Remark(f"Today's balance is used, though it breaks a rule of {violation}", kind="conflict"))
    return assignment


class _Follower:
    """Shows the progress of the objective. Where that is the breaches, the step's name has the time."""

    def __init__(self, record: DayRecord, budget: Budget, request: Request) -> None:
        self._record, self._budget, self._on_progress = record, budget, request.on_progress
        self._order, self.seconds_to_best = record.order, budget.seconds
        record.listeners.append(self._note)
        self._note()

    def shown(self, value: tuple[int, int]) -> float:
        return value[0] if len(self._record.day.window) else value[1] / self._record.day.scale

    def _note(self) -> None:
        record, day, seconds = self._record, self._record.day, self._budget.seconds
        if record.order is not self._order:
            self._order, self.seconds_to_best = record.order, seconds
        if len(day.window) and len(day.places):
            _log.debug("%s %.10g, breaches", "overload" if day.takt else "makespan", record.value[1] / day.scale)
        if self._on_progress:
            incumbent, bound = self.shown(record.value), self.shown(record.bound)
            self._on_progress(Progress(seconds=seconds, incumbent=incumbent, bound=bound))
