"""Lets annealing, the exact searches and the searches on related goals take turns on one record."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.annealing.restarts import anneal, polish
from steadyline.search.budget import Budget, Search, Weighted, counting_first, fading, only_when, take_turns, while_
from steadyline.search.exact import exact_searches
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.greedy import fill_greedily
from steadyline.search.problem import Problem
from steadyline.search.proof.bounds import makespan_bound, quick_bound
from steadyline.search.record import Record, fits
from steadyline.search.resources import is_short_in_all
from steadyline.search.timing.timetable import by_time, timetable_of

# After a proof that a clock-led run met, so many times its effort may go into meeting the same value repeatably.
_REPEAT_EFFORT = 20

# Searches from outside this package that take turns on a record too.
Guests = Callable[[Record], list[Weighted]]


class _Fade(NamedTuple):
    """A side search's weight against the annealer's 1, the effort for which it has it, and its weight from then on."""

    weight: float
    effort: int
    later_weight: float


# Both settle most lines at once or not at all. The load only gives a bound, and ORDERED also gives FIFO its plans.
_LEAST_LOAD, _ORDERED_BELOW_FIFO = _Fade(0.3, 5 * 10**7, 0.03), _Fade(0.3, 3 * 10**8, 0.1)
# The stricter rule's weight under FREE: while overtaking has gained nothing, while it has gained less than the share
# _CLEAR_LEAD, which is a lucky run's worth, and after that. Until then its much faster search is the better use.
_WEIGHT_AT_NO_LEAD, _WEIGHT_AT_SMALL_LEAD, _WEIGHT_AT_CLEAR_LEAD, _CLEAR_LEAD = 14.0, 8.0, 1.0, 0.002
# Under a work limit it must reach its end, which the others may delay by about as much again.
_WEIGHT_AT_CLEAR_LEAD_IF_REPEATED = 6.0
# A long run's best plan comes at its very end. So a lead of less than what it gains says nothing, and it ends early
# enough for overtaking to improve on that plan.
_GAIN_OF_LONG_RUN, _WEIGHT_IN_LONG_RUN = 0.015, 80.0
_SHARE_BEFORE_POLISH, _WEIGHT_OF_POLISH = 0.93, 1000.0
# Dedicated lines seldom beat the other rules, but reach plans that lie far from theirs.
_WEIGHT_OF_LANES = 0.1
_WEIGHT_OF_GREEDY = 20.0


def _nobody(_: Record) -> list[Weighted]:
    return []


def pursue(record: Record, budget: Budget, search: Search) -> None:
    budget.spend_on(search, until=lambda: record.is_settled)


def settle(record: Record, budget: Budget, guests: Guests = _nobody) -> None:
    """Search until the record is settled or the budget is spent."""
    pursue(record, budget, portfolio(record, budget, guests=guests))
    if record.is_proven and budget.has_run_long and budget.work_limit == inf:
        # A long run follows the clock, so which of several optimal plans it met was luck. Prefer the one that the
        # search meets first without long runs, which is the same on every machine.
        again, most_effort = Record(record.goal, record.target), _REPEAT_EFFORT * budget.effort
        budget.may_run_long = False
        budget.spend_on(portfolio(again, budget), lambda: again.value == record.value or budget.effort > most_effort)
        if again.value == record.value:
            record.plan = again.plan


def portfolio(
    record: Record, budget: Budget, last_share: float = 1.0, wants_proof: bool = True, guests: Guests = _nobody
) -> Search:
    """`last_share` is the share of the budget by which a large line should have its best answer."""
    goal = record.goal
    if is_plainly_infeasible(goal.problem):
        record.declare_infeasible()
        return
    if simpler := equivalent(goal):
        twin = _relay(record, simpler, plans=lambda plan: plan, bounds=lambda bound: bound, target=record.target)
        yield from portfolio(twin, budget, last_share, wants_proof, guests)
        return
    record.raise_bound(quick_bound(goal))
    if goal.objective is Objective.FREE:
        yield from while_(lambda: not record.is_settled, _overtaking(record, budget, guests))
        return
    proofs = exact_searches(record, budget, wants_proof)
    searches = [(anneal(record, budget, None if proofs else last_share), lambda: 1.0), *proofs, *guests(record)]
    if goal.objective is not Objective.LOAD and not goal.problem.is_balanced:
        searches.append(_least_load(record, budget))
    if goal.objective is Objective.LOAD and not proofs and goal.problem.is_tight and not goal.problem.limits_moves:
        searches.append((fill_greedily(record), lambda: _WEIGHT_OF_GREEDY))
    if goal.objective is Objective.FIFO:
        searches.append(_ordered_below_fifo(record, budget))
    yield from while_(lambda: not record.is_settled, take_turns(*searches))


def is_plainly_infeasible(problem: Problem) -> bool:
    """A task has no station left, the whole line is short of a resource, or the only balance breaks a rule."""
    if not problem.tasks.allowed.any(axis=1).all() or is_short_in_all(problem.tasks.resources):
        return True
    return problem.is_balanced and not fits(problem, first_plan(problem))


def equivalent(goal: Goal) -> Goal | None:
    """A simpler goal that gives every plan the same value."""
    problem, objective = goal.problem, goal.objective
    if objective in (Objective.MAKESPAN, Objective.LOAD):
        return None
    if problem.pieces == 1:
        one_lane = replace(problem, places=np.ones_like(problem.places))
        return Goal(one_lane if objective is Objective.DEDICATED else problem, Objective.LOAD)
    if problem.common_places == 1 and objective is not Objective.ORDERED:
        return Goal(problem, Objective.ORDERED)
    return None


def _relay(
    record: Record,
    goal: Goal,
    plans: Callable[[PlanArrays], PlanArrays] | None = None,
    bounds: Callable[[Fraction], Fraction] | None = None,
    target: Fraction | None = None,
) -> Record:
    """A record for another goal on the same tasks, which passes its plans or its bounds on, translated."""
    side = Record(goal, target)
    passed_on = None

    def pass_on() -> None:
        nonlocal passed_on
        if side.plan is None and side.is_proven:
            record.declare_infeasible()
            return
        if plans and side.plan is not None and side.plan is not passed_on:
            passed_on = side.plan
            record.offer(plans(side.plan))
        if bounds:
            record.raise_bound(bounds(side.bound))

    side.listeners.append(pass_on)
    return side


def _least_load(record: Record, budget: Budget) -> Weighted:
    """Inequality (5) with whole tasks and the rules. It also finds a first balance, or shows that there is none."""
    goal = record.goal

    def to_bound(load_per_place: Fraction) -> Fraction:
        return makespan_bound(goal, load_per_place) if goal.objective is Objective.MAKESPAN else load_per_place

    load = _relay(record, Goal(goal.problem, Objective.LOAD), plans=lambda plan: plan, bounds=to_bound)

    def can_help() -> bool:
        return record.plan is None or load.plan is None or goal.at_least(to_bound(load.value)) > record.bound

    search, weight = fading(while_(can_help, portfolio(load, replace(budget, threads=1), 0.0)), *_LEAST_LOAD)
    return search, lambda: 1.0 if record.plan is None else weight()


def _ordered_below_fifo(record: Record, budget: Budget) -> Weighted:
    ordered = _relay(record, Goal(record.goal.problem, Objective.ORDERED), lambda plan: plan, lambda bound: bound)
    return fading(portfolio(ordered, budget, last_share=0.0), *_ORDERED_BELOW_FIFO)


def _overtaking(record: Record, budget: Budget, guests: Guests) -> Search:
    """Every schedule of a stricter rule is one of FREE, so their searches feed it. ORDERED may reorder the entries.

    Under a work limit, the stricter rule's search is step for step that of its own solve, and while it runs, only its
    effort counts. So FREE cannot end worse. The clock allows no such thing: there it gets most of the time.
    """
    problem, repeats = record.goal.problem, budget.work_limit < inf
    stricter = _stricter(record, problem, Objective.ORDERED if problem.sequence is None else Objective.FIFO)

    def lead() -> Fraction:
        return 1 - record.value / stricter.value if stricter.value else Fraction(0)

    def weight() -> float:
        if budget.has_run_long and not repeats and lead() < _GAIN_OF_LONG_RUN:
            return _WEIGHT_IN_LONG_RUN
        if lead() >= _CLEAR_LEAD:
            return _WEIGHT_AT_CLEAR_LEAD_IF_REPEATED if repeats else _WEIGHT_AT_CLEAR_LEAD
        return _WEIGHT_AT_SMALL_LEAD if lead() > 0 else _WEIGHT_AT_NO_LEAD

    def guests_without_lead(side: Record) -> list[Weighted]:
        return [only_when(lambda: repeats or lead() < _CLEAR_LEAD, guest) for guest in guests(side)]

    own = [(anneal(record, budget), lambda: 1.0), *exact_searches(record, budget, wants_proof=True)]
    if not problem.is_balanced:
        own.append(_least_load(record, budget))
    if problem.sequence is None and problem.common_places:
        lanes = _stricter(record, problem, Objective.DEDICATED)
        search = while_(lambda: record.value > lanes.bound, portfolio(lanes, budget, 0.0))
        own.append((search, lambda: _WEIGHT_OF_LANES))
    last_share = 1.0 if repeats else _SHARE_BEFORE_POLISH
    search = portfolio(stricter, budget, last_share, wants_proof=repeats, guests=guests_without_lead)
    strict = while_(lambda: record.value > stricter.bound, search), weight
    if repeats:
        return counting_first(strict, *own)

    last = polish(record, budget), lambda: _WEIGHT_OF_POLISH
    return take_turns(strict, *own, only_when(lambda: budget.has_run_long and budget.share_used >= last_share, last))


def _stricter(record: Record, problem: Problem, rule: Objective) -> Record:
    def with_ranks(plan: PlanArrays) -> PlanArrays:
        if rule is Objective.FIFO:
            return plan
        table = by_time(timetable_of(problem, rule, plan))
        return PlanArrays(plan.station, table.sequence, rank=table.rank)

    return _relay(record, Goal(problem, rule), plans=with_ranks)
