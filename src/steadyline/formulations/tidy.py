"""The last step of a solve: among the balances that are as fast, one that a foreman would accept.

It prefers no empty station, then fewer machines, and then even loads. The bound stays as it is, and so does a proof.
A comparison with today's line takes the same kind of step toward fewer moves, or a few more.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from steadyline.formulations.launching import named
from steadyline.formulations.outcome import arrays_of, rule_of, with_schedule
from steadyline.formulations.verified import verified
from steadyline.line import Line, Plan, Solution, Status
from steadyline.line.first_come import is_random
from steadyline.line.plan import moves_of
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import at_worst, judged, keeps_takt, with_bound
from steadyline.schedule import conveyor
from steadyline.schedule.first_come.floor import most_seconds
from steadyline.search.annealing.annealer import Annealer, first_plan
from steadyline.search.annealing.homing import homeward, outward
from steadyline.search.annealing.tidying import tidier
from steadyline.search.budget import EFFORT_PER_WORK_UNIT, Budget
from steadyline.search.goal import Goal, Objective, PlanArrays
from steadyline.search.portfolio import equivalent
from steadyline.search.problem import Problem, problem_from
from steadyline.search.scarcity.machines import machines_of

_MOST_WORK, _MOST_SHARE = 0.2, 0.03
_SAMPLE_ROWS = 1_000

# From a plan to a better one, by the given gauge. It gives the plan itself where it finds none.
_Walk = Callable[[Annealer, Any, PlanArrays], PlanArrays]


def last_step(line: Line, budget: Budget) -> Budget:
    """Takes its budget off that of the search. A work limit stays whole, so that the search is a campaign's own."""
    work = min(_MOST_WORK, _MOST_SHARE * budget.nominal_effort / EFFORT_PER_WORK_UNIT)
    last = Budget(budget.time_limit, work, budget.seed, started=budget.started)
    seconds = min(work, _MOST_SHARE * budget.time_limit)
    if is_random(line):
        # A tidier plan is measured, and then verified, by a run each.
        seconds += min(2 * most_seconds(line), 2 * _MOST_SHARE * budget.time_limit)
    budget.time_limit -= seconds
    return last


def tidied(line: Line, solution: Solution, budget: Budget) -> Solution:
    """`line` is as solved. Where it limits moves, no further task moves for tidiness."""
    if solution.plan is None or not line.tasks:
        return solution
    # A tidier plan would have to be measured again. A run with no overload ends at its shortest.
    if solution.overload and budget.seconds_left < conveyor.most_seconds(line):
        return solution
    machines = machines_of(line)
    held = line if line.max_moves is None else replace(line, max_moves=len(moves_of(line, solution.assignment)))
    problem = problem_from(held, machines if machines.takers else None)
    if problem.is_balanced:
        return solution
    found = _rebalanced(
        problem, solution, budget, partial(tidier, counts_machines=bool(machines.takers), budget=budget)
    )
    if found is solution or not _is_as_good(line, found, solution):
        return solution
    if solution.status == Status.OPTIMAL and judged(found).exact != judged(solution).exact:
        raise AssertionError(f"a plan of {judged(found).value} refutes the optimum of {judged(solution).value}")
    return verified(line, found)


def with_fewer_moves(line: Line, solution: Solution, figure: float, budget: Budget) -> Solution:
    """From its plan to one with that figure and as few moves as it can. An estimate may come out above the figure."""
    own = judged(solution).value or 0.0
    moves = len(moves_of(line, solution.assignment)) if own <= figure else line.max_moves
    problem = problem_from(replace(line, max_moves=len(line.tasks) if moves is None else moves))
    if problem.is_balanced:
        return solution
    # Its bound may hold only for its own moves.
    solution = solution if own <= figure else with_bound(solution, None, False)

    def most(gauged: float) -> float:
        # A gauge is off by some share of a cycle time. An overload may be 0, and has no shares.
        is_paced = flow_of(solution).is_paced
        return gauged + (figure - own) / float(problem.tick) if is_paced else gauged * figure / (own or 1)

    found = _rebalanced(problem, solution, budget, partial(homeward, most=most, budget=budget))
    return found if found is solution else verified(line, replace(found, status=Status.FEASIBLE))


def with_more_moves(line: Line, solution: Solution, moves: int, budget: Budget) -> Solution:
    """Its plan with the further moves that gain the most, up to so many in all. The launch order stays."""
    problem = problem_from(replace(line, max_moves=len(line.tasks)))
    if problem.is_balanced:
        return solution
    # Its bound may hold only for its own moves.
    solution = with_bound(solution, None, False)
    found = _rebalanced(problem, solution, budget, partial(outward, moves=moves, budget=budget))
    return found if found is solution else verified(line, found)


def _rebalanced(problem: Problem, solution: Solution, budget: Budget, walk: _Walk) -> Solution:
    plan = arrays_of(problem, solution.plan or Plan())
    if not solution.sequence:
        plan = replace(plan, sequence=first_plan(problem).sequence)
    if flow_of(solution).is_steered:
        return _steered(problem, plan, solution, walk)
    # The launch order stays, since it has tie-breaks of its own.
    rebalanced = _conveyor if flow_of(solution).is_paced else _first_come
    return rebalanced(replace(problem, sequence=plan.sequence), plan, solution, budget.seed, walk)


def _steered(problem: Problem, plan: PlanArrays, solution: Solution, walk: _Walk) -> Solution:
    rule = rule_of(solution.flow)
    goal = Goal(problem, rule)
    annealer = Annealer(equivalent(goal) or goal)
    start = plan if annealer.goal.objective is rule else PlanArrays(plan.station, plan.sequence)
    found = walk(annealer, annealer.gauge(), start)
    return solution if found is start else with_schedule(solution, problem, rule, found)


def _first_come(problem: Problem, plan: PlanArrays, solution: Solution, seed: int, walk: _Walk) -> Solution:
    from steadyline.schedule.first_come.as_run import with_run
    from steadyline.search.first_come.annealer import FirstComeAnnealer, chance_of

    part_sets = len(plan.sequence) // problem.pieces
    if is_random(problem.line) or (problem.common_places != 1 and problem.models > 1):
        sampler = FirstComeAnnealer(problem, part_sets, *chance_of(problem, seed))
        sampler.set_sample(gauge := sampler.gauge(), 0, _SAMPLE_ROWS)
        found = walk(sampler, gauge, plan)
    else:
        goal = Goal(problem.repeated(part_sets), Objective.ORDERED)
        annealer = Annealer(equivalent(goal) or goal)
        found = walk(annealer, annealer.gauge(), plan)
    return solution if found is plan else with_run(solution, problem.line, named(problem, found), seed)


def _conveyor(problem: Problem, plan: PlanArrays, solution: Solution, seed: int, walk: _Walk) -> Solution:
    from steadyline.search.conveyor.incumbents import ConveyorIncumbents

    [annealer] = ConveyorIncumbents(problem, [len(plan.sequence) // problem.pieces], seed).annealers.values()
    found = walk(annealer, annealer.gauge(), plan)
    return solution if found is plan else conveyor.with_run(solution, problem.line, named(problem, found), seed)


def _is_as_good(line: Line, found: Solution, solution: Solution) -> bool:
    """An estimate may rise within its interval, unless that costs the takt. An exact figure stays exact."""
    value, exact, *_ = judged(found)
    if judged(solution).exact is not None:
        return exact is not None and Fraction(exact) <= (at_worst(solution) or 0)
    loses_takt = bool(line.takt and keeps_takt(line, solution)) and not keeps_takt(line, found)
    return (value or 0) <= (at_worst(solution) or 0) and not loses_takt
