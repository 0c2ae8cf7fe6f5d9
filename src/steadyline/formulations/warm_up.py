"""Runs every compiled search once on a tiny line, which compiles it or loads it from the cache."""

from decimal import Decimal
from functools import cache
from itertools import islice

from steadyline.line import Line, Station, Task
from steadyline.native.cache import compile_once
from steadyline.search.annealing.restarts import anneal
from steadyline.search.budget import Budget
from steadyline.search.plan import Goal, Objective
from steadyline.search.problem import problem_from
from steadyline.search.proof.enumeration import enumerate_plans
from steadyline.search.proof.learning.prover import Prover
from steadyline.search.proof.stations.trials import fill_stations
from steadyline.search.record import Record


@cache
def warm_up() -> None:
    compile_once(_exercise)


def _exercise() -> None:
    line = Line(
        name="warm-up",
        models={"A": 1, "B": 1},
        stations=(Station(name="1"), Station(name="2")),
        tasks=tuple(Task(id=str(n), time={"A": Decimal(n), "B": Decimal(5 - n)}) for n in (1, 2, 4)),
    )
    problem = problem_from(line)
    list(islice(anneal(Record(Goal(problem, Objective.MAKESPAN)), Budget()), 2))
    list(enumerate_plans(Record(Goal(problem, Objective.FREE))))
    list(Prover(Record(Goal(problem, Objective.ORDERED)), relaxes=False).search())
    list(fill_stations(Record(Goal(problem, Objective.LOAD))))
