"""What any solution's plan does on a floor where nobody steers the pieces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from steadyline.line import Line, Plan, Solution, Unsupported
from steadyline.line.fit import as_solved
from steadyline.line.launch import launched_models
from steadyline.line.request import with_running
from steadyline.line.solution import flow_of
from steadyline.schedule.simulation import Simulation


def run_plan(line: Line, assignment: Mapping[str, str], launches: Sequence[str] | None) -> Simulation | None:
    """None where the line is too large to be run."""
    from steadyline.schedule.first_come.floor import Floor

    try:
        return Floor(line, assignment, launches).measure()
    except Unsupported:
        return None


def run_first_come(line: Line, solution: Solution, cv: float | None = None) -> Simulation | None:
    """Its balance and printed launch order, with `cv` in place of the line's."""
    return run_plan(with_running(as_solved(line, solution), cv=cv), solution.assignment, launched_models(solution))


def with_first_come_figure(line: Line, solution: Solution) -> Solution:
    if not solution.schedule or solution.first_come_cycle_time is not None or flow_of(solution).is_paced:
        return solution
    if (run := run_first_come(line, solution)) is None:
        return solution
    return replace(solution, first_come_cycle_time=run.cycle_time, first_come_interval=run.cycle_time_interval)


def with_run(solution: Solution, line: Line, plan: Plan, seed: int = 0, searched: Fraction | None = None) -> Solution:
    """A `first_come` solution with this plan and its figures. `searched` is a search's exact figure, if it has one."""
    from steadyline.schedule.first_come.floor import Floor, first_launches

    assignment, order = plan.assignment, tuple(plan.launch_order or ()) or None
    run = Floor(line, assignment, order).reported(seed)
    exact = run.cycle_time_exact
    if exact and searched is not None:
        # The search's own figure, so that the verifier holds one against the other.
        exact = str(searched)
    cycle_time = float(Fraction(exact)) if exact else max(run.cycle_time, solution.lower_bound or 0.0)
    interval = run.cycle_time_interval and (run.cycle_time_interval[0], max(run.cycle_time_interval[1], cycle_time))
    return replace(
        solution,
        cycle_time=cycle_time,
        cycle_time_exact=exact,
        cycle_time_interval=interval,
        first_come_cycle_time=cycle_time,
        first_come_interval=interval,
        assignment=assignment,
        people=line.crews or None,
        launch_order=order,
        sequence=order or (),
        schedule=first_launches(line, assignment, order),
    )
