"""Runs every compiled search once on a tiny line, which compiles it or loads it from the cache."""

from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import islice

from steadyline.line import Line, Station, Task
from steadyline.native.cache import compile_once
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.annealing.restarts import anneal
from steadyline.search.budget import Budget
from steadyline.search.plan import Goal, Objective
from steadyline.search.problem import problem_from
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.proof.learning.prover import Prover
from steadyline.search.proof.stations.trials import fill_stations
from steadyline.search.record import Record

_LINE = Line(
    name="warm-up",
    models={"A": 1, "B": 1},
    stations=(Station(name="1"), Station(name="2")),
    tasks=tuple(Task(id=str(n), time={"A": Decimal(n), "B": Decimal(5 - n)}) for n in (1, 2, 4)),
)


@cache
def warm_up() -> None:
    compile_once(_exercise)


@cache
def warm_up_first_come() -> None:
    compile_once(_exercise_first_come, "first-come search", "about half a minute")


def _exercise_first_come() -> None:
    from steadyline.search.first_come import first_order, orders, proof, restarts
    from steadyline.search.first_come.standings import Standings

    for cv in (None, Decimal(1)):
        standings = Standings(problem_from(replace(_LINE, parallel=2, cv=cv)), [1], seed=0)
        rules = standings.annealers[1].rules
        standings.orders[1] = order = orders.even_order(rules.pieces)
        list(islice(restarts.anneal(standings, Budget(work_limit=0.001)), 1))
        standings.offer(first_plan(standings.problem))
    list(proof.try_all_plans(Standings(problem_from(_LINE), [1], seed=0), 1))
    list(first_order.repair(rules, order, 0, lambda _: None))
    orders.next_order(rules, orders.cursor_for(rules, rotations_differ=True), 1)


def _exercise() -> None:
    problem = problem_from(_LINE)
    list(islice(anneal(Record(Goal(problem, Objective.MAKESPAN)), Budget()), 2))
    list(enumerate_plans(Record(Goal(problem, Objective.FREE))))
    list(Prover(Record(Goal(problem, Objective.ORDERED)), relaxes=False).search())
    list(fill_stations(Record(Goal(problem, Objective.LOAD))))
