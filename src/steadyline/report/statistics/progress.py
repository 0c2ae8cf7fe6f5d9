"""How quickly a run closed in on the best value known for its problem."""

from collections.abc import Iterable, Sequence

from steadyline.report.results import Event, RunRow
from steadyline.report.statistics.means import least


def trace(run: RunRow) -> list[Event]:
    """The run's incumbent and bound after each change, up to its end."""
    events = list(run.progress)
    if run.has_answer and not run.has_own_objective and run.seconds is not None:
        # A formulation need not report progress, but its result says when the last values came.
        found = run.seconds if run.seconds_to_best is None else run.seconds_to_best
        events += [Event(found, run.score, None), Event(run.seconds, None, run.score_bound)]
    steps: list[Event] = []
    incumbent = bound = None
    for event in sorted(events, key=lambda event: event.seconds):
        if event.incumbent is not None and (incumbent is None or event.incumbent < incumbent):
            incumbent = event.incumbent
        if event.bound is not None and (bound is None or event.bound > bound):
            bound = event.bound
        steps.append(Event(event.seconds, incumbent, bound))
    return steps


def objective(run: RunRow) -> float | None:
    """The final value of what the run itself minimised."""
    if not run.has_answer:
        return None
    if not run.has_own_objective:
        return run.score
    # The tables of an earlier release have no `value`.
    for value in (run.value, run.makespan, run.solution.value if run.solution else None):
        if value is not None:
            return value
    return least(event.incumbent for event in run.progress)


def best_objective(runs: Iterable[RunRow]) -> float | None:
    return least(map(objective, runs))


def distance(value: float | None, best: float) -> float:
    """The difference as a share of the larger of the two: 1 while there is no value, and 0 at the best."""
    if value is None:
        return 1.0
    return 0.0 if value == best else abs(value - best) / max(abs(value), abs(best))


def primal_integral(steps: Iterable[Event], best: float, horizon: float) -> float:
    """The incumbent's distance from `best`, integrated over the first `horizon` seconds."""
    total, since, gap = 0.0, 0.0, 1.0
    for step in steps:
        now = min(step.seconds, horizon)
        total += gap * (now - since)
        since, gap = now, min(gap, distance(step.incumbent, best))
    return total + gap * (horizon - since)


def horizon_of(runs: Sequence[RunRow]) -> float:
    """The time limit, or the longest run where there was none. A run that stops early keeps its last gap."""
    return max(run.time_limit or run.seconds or 0.0 for run in runs)
