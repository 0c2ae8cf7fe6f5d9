"""The exercises that reach every kernel on a tiny line, so that none is compiled during a solve.

A new kernel needs a line in one of the two tables, unless a search that is there calls it on the tiny line.
"""

from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import islice

import numpy as np

from steadyline.line import Line, Station, Task
from steadyline.native.exercises import make_ready
from steadyline.native.random import stream
from steadyline.schedule.first_come import floor
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.annealing.restarts import anneal
from steadyline.search.budget import Budget, Search
from steadyline.search.goal import Goal, Objective
from steadyline.search.insertion.chain import chain_for, reinsert
from steadyline.search.problem import problem_from
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.proof.learning.prover import Prover
from steadyline.search.proof.stations.packing_lp import lp_measure
from steadyline.search.proof.stations.trials import fill_stations
from steadyline.search.record import Record

_LINE = Line(
    name="warm-up",
    models={"A": 1, "B": 1},
    stations=(Station(name="1"), Station(name="2")),
    tasks=tuple(Task(id=str(n), time={"A": Decimal(n), "B": Decimal(5 - n)}) for n in (1, 2, 4)),
)


@cache
def warm_up(with_first_come: bool) -> None:
    # The longest to compile come first, so that the cores finish together.
    exercises = [_learn, _anneal, _fill_stations, _enumerate, _simulate, _insert]
    if with_first_come:
        exercises = [_anneal_first_come, *exercises, _order_first_come]
    named = {exercise.__name__: exercise for exercise in exercises}
    make_ready(named, "Compiling the solvers for this machine. It takes up to a minute, once.")


def _record(objective: Objective) -> Record:
    return Record(Goal(problem_from(_LINE), objective))


def _run(search: Search, steps: int | None = None) -> None:
    list(islice(search, steps))


def _learn() -> None:
    _run(Prover(_record(Objective.ORDERED), relaxes=False).search())


def _anneal() -> None:
    _run(anneal(_record(Objective.MAKESPAN), Budget()), steps=2)


def _fill_stations() -> None:
    _run(fill_stations(_record(Objective.LOAD)))
    list(lp_measure(problem_from(_LINE).task_load, 9))


def _insert() -> None:
    reinsert(chain_for(np.ones((2, 2), np.int32), np.arange(2), True, stream(0)), 1.0, 1)


def _simulate() -> None:
    floor.EXERCISES["simulator"]()


def _enumerate() -> None:
    problem = problem_from(_LINE)
    _run(enumerate_plans(Record(Goal(problem.with_balance(first_plan(problem).station), Objective.ORDERED))))


def _anneal_first_come() -> None:
    from steadyline.search.first_come import orders, restarts
    from steadyline.search.first_come.incumbents import Incumbents

    for cv in (None, Decimal(1)):
        incumbents = Incumbents(problem_from(replace(_LINE, parallel=2, cv=cv)), [1], seed=0)
        incumbents.orders[1] = orders.even_order(incumbents.annealers[1].rules.pieces)
        _run(restarts.anneal(incumbents, Budget(work_limit=0.001)), steps=1)
        incumbents.offer(first_plan(incumbents.problem))


def _order_first_come() -> None:
    from steadyline.search.first_come import first_order, orders, proof
    from steadyline.search.first_come.incumbents import Incumbents

    incumbents = Incumbents(problem_from(_LINE), [1], seed=0)
    rules = incumbents.annealers[1].rules
    _run(proof.try_all_plans(incumbents, 1))
    list(first_order.repair(rules, orders.even_order(rules.pieces), 0, lambda _: None))
    orders.next_order(rules, orders.cursor_for(rules, rotations_differ=True), 1)
