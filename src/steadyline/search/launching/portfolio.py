"""Finds a launch order that keeps the rules, and lets a flow's searches and those that feed them take turns."""

from collections.abc import Callable, Generator
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import SLICE, Budget, Search, Weighted, fading, take_turns, while_
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.launching.first_order import first_order
from steadyline.search.launching.incumbents import Incumbents
from steadyline.search.launching.restarts import anneal
from steadyline.search.portfolio import is_plainly_infeasible, portfolio
from steadyline.search.record import Record
from steadyline.search.timing.timetable import by_time, timetable_of

# Each search for a start has this share of the budget, up to this effort per task, before it all but rests.
_SHARE_OF_A_START, _START_EFFORT_PER_TASK = 0.04, 10**7
# Against the annealer's 1. The load search goes on for its bound.
_WEIGHT_OF_THE_LOAD = 0.03
# After a proof, a shorter launch order that is as fast is looked for with as much effort again, and at least this.
_EFFORT_FOR_A_TIE = 10**9

# Given the annealing, it may search first, and returns the searches that then take turns.
Portfolio = Callable[[Search], Generator[int, None, list[Weighted]]]


def settle(incumbents: Incumbents[Any], budget: Budget, quick_bound: Callable[[], Fraction], own: Portfolio) -> None:
    """Search until the incumbents are settled, the budget is spent, or nothing but noise is left to gain."""
    problem = incumbents.problem
    if is_plainly_infeasible(problem):
        incumbents.has_balance = False
        return
    if problem.start and len(problem.start.sequence) / problem.pieces in incumbents.annealers:
        incumbents.offer(first_plan(problem.repeated(len(problem.start.sequence) // problem.pieces)))
    incumbents.raise_bound(quick_bound())
    last_effort = inf

    def is_done() -> bool:
        nonlocal last_effort
        if incumbents.is_proven:
            last_effort = min(last_effort, budget.effort + max(budget.effort, _EFFORT_FOR_A_TIE))
        return incumbents.is_settled or budget.effort > last_effort

    budget.spend_on(_search(incumbents, budget, own), is_done)


def _search(incumbents: Incumbents[Any], budget: Budget, own: Portfolio) -> Search:
    ordering = take_turns(*((_find_order(incumbents, length, budget), lambda: 1.0) for length in incumbents.annealers))
    yield from while_(lambda: not incumbents.orders, ordering)
    if not incumbents.orders:
        return
    is_over = False

    def annealing() -> Search:
        nonlocal is_over
        yield from anneal(incumbents, budget)
        is_over = incumbents.is_random and incumbents.plan is not None

    searches = yield from own(annealing())
    yield from while_(lambda: not is_over, take_turns(fading(ordering, 1.0, 10 * SLICE, 0.05), *searches))


def _find_order(incumbents: Incumbents[Any], length: int, budget: Budget) -> Search:
    problem = incumbents.problem
    search = first_order(problem.line, problem.count * length, problem.sequence, budget)
    try:
        while not (shorter := [n for n in incumbents.orders if length % n == 0]):
            yield next(search)
        incumbents.orders[length] = np.tile(incumbents.orders[shorter[0]], length // shorter[0])
    except StopIteration as end:
        if isinstance(end.value, tuple):
            incumbents.conflicts[length] = end.value
            return
        incumbents.orders[length] = end.value
    incumbents.offer(PlanArrays(first_plan(problem).station, incumbents.orders[length]))
    yield incumbents.take_effort()


def start(incumbents: Incumbents[Any], budget: Budget, record: Record, later_weight: float) -> Weighted:
    """Another goal's search, for its plans."""
    tasks = len(incumbents.problem.bundles)
    effort = int(min(_SHARE_OF_A_START * budget.nominal_effort, _START_EFFORT_PER_TASK * (1 + tasks)))
    search = portfolio(record, replace(budget, threads=1), 0.0, wants_proof=False)
    return fading(feed(incumbents, record, search), 3.0, effort, later_weight)


def load_start(incumbents: Incumbents[Any], budget: Budget, bound_from: Callable[[Fraction], Fraction]) -> Weighted:
    """The search of `sequential`. It bounds the largest load per place, and finds out if there is no balance."""
    shortest = min(incumbents.annealers)
    load = Record(Goal(incumbents.problem.repeated(shortest), Objective.LOAD))
    load.listeners.append(lambda: incumbents.raise_bound(bound_from(load.bound / shortest)))
    search, weight = start(incumbents, budget, load, _WEIGHT_OF_THE_LOAD)
    return search, lambda: 1.0 if incumbents.plan is None else weight()


def feed(incumbents: Incumbents[Any], record: Record, search: Search) -> Search:
    """Run another goal's search, and offer its plans: at once until there is one, and then now and again."""
    offered, owed = None, 0

    def offer() -> None:
        nonlocal offered
        if record.plan is None:
            incumbents.has_balance = incumbents.has_balance and not record.is_proven
        elif record.plan is not offered:
            offered = record.plan
            if not incumbents.offer(PlanArrays(offered.station, _launch_order(record.goal, offered))):
                incumbents.offer(PlanArrays(offered.station, incumbents.orders[min(incumbents.orders)]))

    for effort in search:
        owed -= effort
        if owed <= 0 or incumbents.plan is None:
            offer()
        took = incumbents.take_effort()
        owed = max(owed, 10 * took)
        yield effort + took
    offer()
    yield incumbents.take_effort()


def _launch_order(goal: Goal, plan: PlanArrays) -> Ints:
    problem = goal.problem
    if problem.sequence is not None:
        return problem.sequence
    if goal.objective is Objective.ORDERED and problem.common_places != 1:
        return by_time(timetable_of(problem, goal.objective, plan)).sequence
    return plan.sequence
