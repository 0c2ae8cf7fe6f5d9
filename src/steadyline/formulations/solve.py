"""One solve of a line on its stations: state the problem, run the formulation, and verify what it found."""

from dataclasses import replace
from fractions import Fraction
from math import inf
from threading import Event

from steadyline.formulations import registry
from steadyline.formulations.formulation import Supports
from steadyline.formulations.statement import statement_of
from steadyline.formulations.trial import Trial
from steadyline.line import Line, Solution
from steadyline.line.request import Request


def solve(line: Line, request: Request, trial: Trial | None = None) -> Solution:
    """The line has the request applied."""
    statement = statement_of(line, request)
    line, formulation = statement.line, statement.formulation
    registry.load(formulation.name)

    from steadyline.formulations.certified import certified
    from steadyline.formulations.job import Job
    from steadyline.formulations.last_steps import finished
    from steadyline.formulations.tidy import last_step
    from steadyline.formulations.verified import formulate
    from steadyline.search.budget import Budget
    from steadyline.search.problem import problem_from

    limits = float(request.time_limit or inf), float(request.work_limit or inf)
    budget = Budget(*limits, seed=int(request.seed), threads=int(request.threads), stop=request.stop or Event())
    is_tidied = request.tidies and not trial and line.tasks and Supports.TIDYING in formulation.supports
    tidying = last_step(line, budget) if is_tidied else None
    problem = problem_from(line)
    aim = None if request.target is None else Fraction(str(request.target)) / problem.tick
    job = Job(
        formulation,
        problem,
        budget,
        int(request.replications),
        aim,
        statement.options,
        request.on_progress,
        request.log,
    )
    solution = formulate(job, trial or Trial())
    # A planner's question makes many trials, and shows few of them.
    if trial:
        return replace(solution, **statement.changes)
    solution = statement.answered_by(finished(line, solution, tidying, budget.stop))
    return certified(line, solution, problem, None if formulation.is_plugin or formulation.is_baseline else budget)
