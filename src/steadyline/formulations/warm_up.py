"""The exercises that reach every kernel on a tiny line, so that none is compiled during a solve.

A new kernel needs an exercise in the lists at the end, unless one that is there calls it already.
"""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from steadyline.line import Line, Order, Person, Station, Task
from steadyline.native.random import stream
from steadyline.schedule.first_come.floor import Floor
from steadyline.search.annealing.annealer import first_plan
from steadyline.search.annealing.restarts import anneal
from steadyline.search.budget import Budget, Search
from steadyline.search.goal import Goal, Objective
from steadyline.search.insertion.chain import chain_for, reinsert
from steadyline.search.problem import problem_from
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.proof.learning.prover import Prover
from steadyline.search.proof.stations import pricing
from steadyline.search.proof.stations.trials import fill_stations
from steadyline.search.record import Record
from steadyline.verifier.loads import too_heavy
from steadyline.verifier.unsteered import Unsteered

if TYPE_CHECKING:
    from steadyline.search.people.pool import Pool
    from steadyline.search.sequencing.record import DayRecord

_LINE = Line(
    name="warm-up",
    models={"A": 1, "B": 1},
    stations=(Station(name="1"), Station(name="2")),
    tasks=tuple(Task(id=str(n), time={"A": Decimal(n), "B": Decimal(5 - n)}) for n in (1, 2, 4)),
)
_CONVEYOR = replace(_LINE, takt=Decimal(3), drift=Decimal("0.5"))
_BALANCE = {task.id: "1" for task in _LINE.tasks}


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


def _weigh() -> None:
    problem = problem_from(_LINE)
    list(pricing.lightened(pricing.pricer_for(problem.tasks, problem.task_load, 9), problem.task_load, 9))
    too_heavy(_LINE, dict.fromkeys(_BALANCE, 1), 2, dict.fromkeys(_BALANCE, 1), 1, 10)


def _insert() -> None:
    reinsert(chain_for(np.ones((2, 2), np.int32), np.arange(2), True, stream(0)), 1.0, 1)


def _simulate() -> None:
    Floor(_LINE, _BALANCE, None).trace(1)


def _verify() -> None:
    Unsteered(_LINE, _BALANCE, None).first_launches()


def _time() -> None:
    _record(Objective.ORDERED).offer(first_plan(problem_from(_LINE)))


def _enumerate() -> None:
    problem = problem_from(_LINE)
    _run(enumerate_plans(Record(Goal(problem.with_balance(first_plan(problem).station), Objective.ORDERED))))


def _anneal_first_come() -> None:
    from steadyline.search.first_come.incumbents import FirstComeIncumbents
    from steadyline.search.launching import orders, restarts

    for cv in (None, Decimal(1)):
        incumbents = FirstComeIncumbents(problem_from(replace(_LINE, parallel=2, cv=cv)), [1], seed=0)
        incumbents.orders[1] = orders.even_order(incumbents.annealers[1].rules.pieces)
        _run(restarts.anneal(incumbents, Budget(work_limit=0.001)), steps=1)
        incumbents.offer(first_plan(incumbents.problem))


def _order_first_come() -> None:
    from steadyline.search.first_come import proof
    from steadyline.search.first_come.incumbents import FirstComeIncumbents
    from steadyline.search.launching import first_order, orders

    incumbents = FirstComeIncumbents(problem_from(_LINE), [1], seed=0)
    rules = incumbents.annealers[1].rules
    _run(proof.try_all_plans(incumbents, 1))
    list(first_order.repair(rules, orders.even_order(rules.pieces), 0, lambda _: None))
    orders.next_order(rules, orders.cursor_for(rules, rotations_differ=True), 1)


def _search_conveyor() -> None:
    from steadyline.search.conveyor import proof
    from steadyline.search.conveyor.incumbents import ConveyorIncumbents
    from steadyline.search.launching import orders, restarts

    for cv in (Decimal(1), None):
        incumbents = ConveyorIncumbents(problem_from(replace(_CONVEYOR, cv=cv)), [1], seed=0)
        incumbents.orders[1] = orders.even_order(incumbents.annealers[1].rules.pieces)
        _run(proof.prove(incumbents))
        _run(restarts.anneal(incumbents, Budget(work_limit=0.001)), steps=1)
        incumbents.offer(first_plan(incumbents.problem))


def _run_conveyor() -> None:
    from steadyline.schedule.conveyor import Belt
    from steadyline.verifier.paced import estimate

    Belt(_CONVEYOR, _BALANCE, None).trace(1)
    estimate(_CONVEYOR, _BALANCE, None, 0, pieces=100)


def _day(is_paced: bool) -> "DayRecord":
    from steadyline.search.sequencing.day import day_from
    from steadyline.search.sequencing.record import DayRecord

    line, pieces = replace(_LINE, takt=Decimal(7), drift=Decimal(1)), [Order(id=m, model=m) for m in "ABAB"]
    return DayRecord(day_from(line, _BALANCE, pieces, 0, is_paced))


def _walk_day(is_paced: bool) -> None:
    from steadyline.search.sequencing.walking import Walking

    day = _day(is_paced).day
    Walking(day, True, day.given, stream(0)).anneal(0.0, 1)


def _walk_paced_day() -> None:
    _walk_day(is_paced=True)


def _walk_unpaced_day() -> None:
    _walk_day(is_paced=False)


def _time_day() -> None:
    from steadyline.search.sequencing.portfolio import try_all_orders
    from steadyline.search.sequencing.stretches import StretchAnnealer

    _run(try_all_orders(record := _day(is_paced=False)))
    StretchAnnealer(record.day, record.order, stream(0)).anneal(0.0, 1)


def _mend() -> None:
    from steadyline.search.rebalancing.mender import Mender
    from steadyline.search.rebalancing.sites import Freedom, sites_of

    _run(Mender(sites_of(_LINE, Freedom(), None, 2), 0).fewest_moves(Fraction(15), 2, 0, 1))


def _pool() -> "Pool":
    from steadyline.search.people.pool import Pool
    from steadyline.search.people.workforce import Latitude, workforce_of

    line = replace(_LINE, people=(Person(name="1"), Person(name="2", pace=Decimal(2))))
    pool = Pool(workforce_of(line, Latitude(), is_paced=False), [1], 2, seed=0)
    pool.orders[1] = np.arange(2)
    return pool


def _anneal_people() -> None:
    from steadyline.search.people.annealer import CrewAnnealer
    from steadyline.search.people.workforce import Roster

    roster = Roster((0, 1), ((0,), (1,)), np.arange(3) // 2, np.arange(2))
    CrewAnnealer(_pool().sheets, roster, 0).expected_value(roster, 0, 1)


def _fill_with_people() -> None:
    from steadyline.search.people.filling import CrewFilling, SoughtPlan
    from steadyline.search.people.trials import prove

    pool = _pool()
    _run(prove(CrewFilling(pool, np.ones(2)), SoughtPlan(pool.most, pool.ceiling, is_timed=True)))


def _order() -> None:
    from steadyline.search.launching import first_order, orders

    rules = orders.rules_for(_LINE, np.ones(2, np.int64), (), is_levelled=True)
    list(first_order.repair(rules, orders.even_order(rules.pieces), 0, lambda _: None))


# The longest to compile come first, so that the cores finish together.
TIMING = (_simulate, _time)
SEARCHES = (_learn, _anneal, _fill_stations, _weigh, _enumerate, *TIMING, _insert)
FIRST_COME = (_anneal_first_come, *SEARCHES[:3], _order_first_come, _verify, *SEARCHES[3:])
CONVEYOR = (_search_conveyor, *SEARCHES[:3], _order_first_come, _run_conveyor, *SEARCHES[3:])
SEQUENCING = (_time_day, _walk_unpaced_day, _walk_paced_day)
REBALANCING = (_mend,)
PEOPLE = (_anneal_people, _fill_with_people, _weigh, _simulate, _verify, _run_conveyor, _time, _order)
