"""Proof by trying every sequence, on a line whose balance is given."""

from steadyline.search.budget import Search
from steadyline.search.goal import PlanArrays
from steadyline.search.proof.bounds import windows
from steadyline.search.proof.sequence_tree import arrangements
from steadyline.search.record import Record, fits

_EFFORT_PER_PLAN = 100_000


def enumerate_plans(record: Record) -> Search:
    problem = record.goal.problem
    balance = windows(problem)[0]
    if fits(problem, PlanArrays(balance, balance[:0])):
        for step in arrangements(record.goal, problem.work(balance), balance, lambda: record.aim):
            if isinstance(step, PlanArrays):
                record.offer(step)
            yield step if isinstance(step, int) else _EFFORT_PER_PLAN
    record.rule_out(record.aim)
