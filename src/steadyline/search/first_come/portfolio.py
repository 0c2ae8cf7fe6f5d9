"""Lets the searches for a first-come plan, and those of the other formulations that feed them, take turns."""

from dataclasses import replace
from functools import partial
from math import inf, log10

import numpy as np

from steadyline.native.kernel import Ints
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import SLICE, Budget, Search, Weighted, fading, take_turns, while_
from steadyline.search.first_come import proof
from steadyline.search.first_come.first_order import first_order
from steadyline.search.first_come.incumbents import Incumbents
from steadyline.search.first_come.restarts import anneal
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.portfolio import is_plainly_infeasible, portfolio
from steadyline.search.proof.bounds import load_bound
from steadyline.search.record import Record
from steadyline.search.timing.timetable import by_time, timetable_of

# Each search for a start has this share of the budget, up to this effort per task, before it all but rests.
_SHARE_OF_A_START, _START_EFFORT_PER_TASK = 0.04, 10**7
# Against the annealer's 1. With random times only the load search goes on, for its bound.
_WEIGHT_OF_A_START, _WEIGHT_OF_THE_LOAD = 0.1, 0.03
# Below so many moves per decision in the whole budget, each tenfold fewer give `ordered` this share of it first.
_MOVES_WITHOUT_HEAD_START, _HEAD_START_PER_DECADE, _LONGEST_HEAD_START = 4_000, 0.45, 0.9
# After a proof, a shorter launch order that is as fast is looked for with as much effort again, and at least this.
_EFFORT_FOR_A_TIE = 10**9


def settle(incumbents: Incumbents, budget: Budget) -> None:
    """Search until the incumbents are settled, the budget is spent, or nothing but noise is left to gain."""
    problem = incumbents.problem
    if is_plainly_infeasible(problem):
        incumbents.has_balance = False
        return
    if problem.start and len(problem.start.sequence) / problem.pieces in incumbents.annealers:
        incumbents.offer(first_plan(problem.repeated(len(problem.start.sequence) // problem.pieces)))
    incumbents.raise_bound(load_bound(problem))
    last_effort = inf

    def is_done() -> bool:
        nonlocal last_effort
        if incumbents.is_proven:
            last_effort = min(last_effort, budget.effort + max(budget.effort, _EFFORT_FOR_A_TIE))
        return incumbents.is_settled or budget.effort > last_effort

    budget.spend_on(_search(incumbents, budget), is_done)


def _search(incumbents: Incumbents, budget: Budget) -> Search:
    line, lengths = incumbents.problem.line, list(incumbents.annealers)
    ordering = take_turns(*((_find_order(incumbents, length, budget), lambda: 1.0) for length in lengths))
    yield from while_(lambda: not incumbents.orders, ordering)
    if not incumbents.orders:
        return
    is_over = False

    def annealing() -> Search:
        nonlocal is_over
        yield from anneal(incumbents, budget)
        is_over = incumbents.is_random and incumbents.plan is not None

    searches: list[Weighted] = [fading(ordering, 1.0, 10 * SLICE, 0.05)]
    has_rules = line.level is not None or bool(line.launch_spacing)
    if incumbents.keeps_turn:
        searches += [(_as_ordered(incumbents, length, budget, has_rules), lambda: 1.0) for length in lengths]
    else:
        yield from _head_start(incumbents, budget)
        searches += _starts(incumbents, budget)
    if has_rules or not incumbents.keeps_turn:
        searches.append((annealing(), lambda: 3.0 if incumbents.keeps_turn else 1.0))
        if not incumbents.is_random:
            searches.append(fading(_prove(incumbents), 2.0, 2 * 10**9, 1.0))
    yield from while_(lambda: not is_over, take_turns(*searches))


def _find_order(incumbents: Incumbents, length: int, budget: Budget) -> Search:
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


def _prove(incumbents: Incumbents) -> Search:
    for length in incumbents.annealers:
        if proof.suits(incumbents, length):
            yield from while_(partial(incumbents.is_open, length), proof.try_all_plans(incumbents, length))


def _as_ordered(incumbents: Incumbents, length: int, budget: Budget, has_rules: bool) -> Search:
    """Where nobody overtakes, a launch order of several part sets is the sequence of a larger part set."""
    record = Record(Goal(incumbents.problem.repeated(length), Objective.ORDERED))
    record.listeners.append(lambda: incumbents.raise_bound(record.bound / length, length))
    shared = None
    for effort in _feed(incumbents, record, portfolio(record, budget)):
        yield effort
        if not incumbents.is_open(length):
            return
        if (best := incumbents.best) and best is not shared and length % best.part_sets == 0:
            shared = best
            record.offer(PlanArrays(best.plan.station, np.tile(best.plan.sequence, length // best.part_sets)))
    if record.is_proven and record.plan is not None and not has_rules:
        incumbents.close(length)


def _head_start(incumbents: Incumbents, budget: Budget) -> Search:
    """Where the budget buys few first-come moves, the much quicker ones of `ordered` go further with the first part."""
    length = min(incumbents.annealers)
    moves = budget.nominal_effort / incumbents.annealers[length].effort_per_sweep
    if moves >= _MOVES_WITHOUT_HEAD_START:
        return
    share = min(_HEAD_START_PER_DECADE * log10(_MOVES_WITHOUT_HEAD_START / moves), _LONGEST_HEAD_START)
    record = Record(Goal(incumbents.problem.repeated(length), Objective.ORDERED))
    search = while_(lambda: budget.share_used < share, portfolio(record, budget, share, wants_proof=False))
    yield from _feed(incumbents, record, search)


def _starts(incumbents: Incumbents, budget: Budget) -> list[Weighted]:
    """The plans of `sequential`, `ordered` and `free`. The first one's search also gives the load bound."""
    problem, shortest = incumbents.problem, min(incumbents.annealers)
    effort = int(min(_SHARE_OF_A_START * budget.nominal_effort, _START_EFFORT_PER_TASK * (1 + len(problem.bundles))))

    def start(record: Record, later_weight: float) -> Weighted:
        search = portfolio(record, replace(budget, threads=1), 0.0, wants_proof=False)
        return fading(_feed(incumbents, record, search), 3.0, effort, later_weight)

    load = Record(Goal(problem.repeated(shortest), Objective.LOAD))
    load.listeners.append(lambda: incumbents.raise_bound(load.bound / shortest))
    search, weight = start(load, _WEIGHT_OF_THE_LOAD)
    searches: list[Weighted] = [(search, lambda: 1.0 if incumbents.plan is None else weight())]
    if problem.pieces > 1:
        rules = [Objective.ORDERED] + [Objective.FREE] * (problem.common_places != 1)
        later_weight = 0.0 if incumbents.is_random else _WEIGHT_OF_A_START
        searches += [start(Record(Goal(problem.repeated(shortest), rule)), later_weight) for rule in rules]
    return searches


def _feed(incumbents: Incumbents, record: Record, search: Search) -> Search:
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
