"""The searches for a first-come plan, and those of the other formulations that feed them."""

from collections.abc import Generator
from functools import partial
from math import log10

import numpy as np

from steadyline.search.budget import Budget, Search, Weighted, fading, while_
from steadyline.search.first_come import proof
from steadyline.search.first_come.incumbents import FirstComeIncumbents
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.launching.portfolio import feed, load_start, settle, start
from steadyline.search.portfolio import portfolio
from steadyline.search.proof.bounds import load_bound
from steadyline.search.record import Record

# Against the annealer's 1, with fixed times.
_WEIGHT_OF_A_START = 0.1
# Below so many moves per decision in the whole budget, each tenfold fewer give `ordered` this share of it first.
_MOVES_WITHOUT_HEAD_START, _HEAD_START_PER_DECADE, _LONGEST_HEAD_START = 4_000, 0.45, 0.9


def search_first_come(incumbents: FirstComeIncumbents, budget: Budget) -> None:
    settle(incumbents, budget, lambda: load_bound(incumbents.problem), partial(_searches, incumbents, budget))


def _searches(
    incumbents: FirstComeIncumbents, budget: Budget, annealing: Search
) -> Generator[int, None, list[Weighted]]:
    line, lengths = incumbents.problem.line, list(incumbents.annealers)
    searches: list[Weighted] = []
    has_rules = line.level is not None or bool(line.launch_spacing)
    if incumbents.keeps_turn:
        searches += [(_as_ordered(incumbents, length, budget, has_rules), lambda: 1.0) for length in lengths]
    else:
        yield from _head_start(incumbents, budget)
        searches += _starts(incumbents, budget)
    if has_rules or not incumbents.keeps_turn:
        searches.append((annealing, lambda: 3.0 if incumbents.keeps_turn else 1.0))
        if not incumbents.is_random:
            searches.append(fading(_prove(incumbents), 2.0, 2 * 10**9, 1.0))
    return searches


def _prove(incumbents: FirstComeIncumbents) -> Search:
    for length in incumbents.annealers:
        if proof.suits(incumbents, length):
            yield from while_(partial(incumbents.is_open, length), proof.try_all_plans(incumbents, length))


def _as_ordered(incumbents: FirstComeIncumbents, length: int, budget: Budget, has_rules: bool) -> Search:
    """Where nobody overtakes, a launch order of several part sets is the sequence of a larger part set."""
    record = Record(Goal(incumbents.problem.repeated(length), Objective.ORDERED))
    record.listeners.append(lambda: incumbents.raise_bound(record.bound / length, length))
    shared = None
    for effort in feed(incumbents, record, portfolio(record, budget)):
        yield effort
        if not incumbents.is_open(length):
            return
        if (best := incumbents.best) and best is not shared and length % best.part_sets == 0:
            shared = best
            record.offer(PlanArrays(best.plan.station, np.tile(best.plan.sequence, length // best.part_sets)))
    if record.is_proven and record.plan is not None and not has_rules:
        incumbents.close(length)


def _head_start(incumbents: FirstComeIncumbents, budget: Budget) -> Search:
    """Where the budget buys few first-come moves, the much quicker ones of `ordered` go further with the first part."""
    length = min(incumbents.annealers)
    moves = budget.nominal_effort / incumbents.annealers[length].effort_per_sweep
    if moves >= _MOVES_WITHOUT_HEAD_START:
        return
    share = min(_HEAD_START_PER_DECADE * log10(_MOVES_WITHOUT_HEAD_START / moves), _LONGEST_HEAD_START)
    record = Record(Goal(incumbents.problem.repeated(length), Objective.ORDERED))
    search = while_(lambda: budget.share_used < share, portfolio(record, budget, share, wants_proof=False))
    yield from feed(incumbents, record, search)


def _starts(incumbents: FirstComeIncumbents, budget: Budget) -> list[Weighted]:
    """The plans of `sequential`, `ordered` and `free`."""
    problem = incumbents.problem
    rules = ([Objective.ORDERED] + [Objective.FREE] * (problem.common_places != 1)) * (problem.pieces > 1)
    records = (Record(Goal(problem.repeated(min(incumbents.annealers)), rule)) for rule in rules)
    later_weight = 0.0 if incumbents.is_random else _WEIGHT_OF_A_START
    others = (start(incumbents, budget, record, later_weight) for record in records)
    return [load_start(incumbents, budget, lambda load: load), *others]
