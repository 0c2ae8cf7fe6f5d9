"""The least largest load, by trials of whether the tasks fit under one: SALBP-2."""

from fractions import Fraction

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import Search, while_
from steadyline.search.goal import PlanArrays
from steadyline.search.proof.stations.fitting import Fitting
from steadyline.search.proof.stations.gap import narrow_gap
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.reductions import direction_of
from steadyline.search.record import Record

MOST_TASKS = 3_000


def fill_stations(record: Record) -> Search:
    """For the objective LOAD, on a line with no limit on moves."""
    problem = record.goal.problem
    directions = [direction_of(problem, is_backward) for is_backward in (False, True)]
    fixed = problem.fixed_load
    yield 40_000 * len(problem.bundles)

    def try_limit(limit: Fraction) -> Search:
        capacity = problem.places[problem.stage_of] * limit.numerator // limit.denominator - fixed
        fitting = Fitting(directions, Packing(problem, int(capacity.max())), capacity)
        yield 100_000 + 3_000 * len(problem.bundles)
        yield from fitting.search()
        if fitting.balance is not None:
            record.offer(PlanArrays(fitting.balance, (record.plan or first_plan(problem)).sequence))
        else:
            record.rule_out(limit)

    if record.target is None:
        yield from narrow_gap(record, record.goal, try_limit)
    while not record.is_settled:
        yield from while_(lambda: not record.is_settled, try_limit(record.aim))
