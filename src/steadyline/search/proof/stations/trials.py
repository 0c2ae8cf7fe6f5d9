"""Closes the gap on the largest load by trials at its lower end, its middle and its upper end, side by side."""

from fractions import Fraction

import numpy as np

from steadyline.search.annealing.annealer import first_plan
from steadyline.search.budget import SLICE, Search, take_turns
from steadyline.search.plan import Plan
from steadyline.search.proof.stations import tree as station_tree
from steadyline.search.proof.stations.reductions import Direction, direction_of
from steadyline.search.record import Record

MOST_TASKS = 3_000


def fill_stations(record: Record) -> Search:
    """For the objective LOAD, on a line that neither space nor a limit on moves holds tight."""
    goal, problem = record.goal, record.goal.problem
    directions = [direction_of(problem, is_backward) for is_backward in (False, True)]
    yield 40_000 * len(problem.task_ids)
    running: dict[Fraction, Search] = {}
    tried: set[Fraction] = set()
    while not record.is_settled:
        running = {limit: trial for limit, trial in running.items() if record.bound <= limit <= record.aim}
        wanted = [goal.at_least((record.bound + record.aim) / 2), record.bound, record.aim]
        for limit in wanted if record.target is None else [record.aim]:
            if limit not in tried and len(running) < len(wanted):
                tried.add(limit)
                running[limit] = take_turns(*((_try(record, way, limit), lambda: 1.0) for way in directions))
        if not running:
            return
        for limit, trial in list(running.items()):
            if record.bound <= limit <= record.aim and (effort := next(trial, None)) is not None:
                yield effort
            else:
                del running[limit]


def _try(record: Record, direction: Direction, limit: Fraction) -> Search:
    problem = record.goal.problem
    fixed = (problem.fixed_work @ problem.count)[problem.stage_of]
    trial = direction.trial(problem.places[problem.stage_of] * limit.numerator // limit.denominator - fixed)
    effort = 100_000 + direction.allowed.size * 10 + len(direction.weight) * 3_000
    outcome = station_tree.REFUTED
    if trial is not None:
        tree, outcome = station_tree.tree_for(trial), station_tree.PAUSED
        while True:
            outcome, spent = station_tree.advance(tree, SLICE // 2)
            if outcome != station_tree.PAUSED:
                break
            yield spent
        effort += spent
        if outcome == station_tree.SOLVED:
            sequence = (record.plan or first_plan(problem)).sequence
            record.offer(Plan(np.ascontiguousarray(direction.balance(tree.solution)), sequence))
    if outcome == station_tree.REFUTED:
        record.rule_out(limit)
    yield effort
