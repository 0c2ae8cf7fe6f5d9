"""Incumbent and bound over time, averaged over a campaign."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import altair as alt

from steadyline.line.errors import counted
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.steps import SHORTEST_SECONDS, by_problem, step_panels
from steadyline.report.plots.style import log_range
from steadyline.report.results import Event, Results
from steadyline.report.statistics.means import common
from steadyline.report.statistics.progress import best_objective, distance, horizon_of, trace
from steadyline.report.statistics.summary import rivals

MOMENTS = 90

# A run's progress, and the best value that any run found for its problem.
Trace = tuple[Sequence[Event], float]


class ProgressMark(NamedTuple):
    panel: int
    series: int
    side: str
    x: float
    y: float


def figure(results: Results) -> Figure | None:
    titles, traces = [], []
    for problem in results.problems:
        cases = common(results, rivals(results, problem))
        by_name: dict[str, list[Trace]] = {}
        for runs in cases.values():
            best = best_objective(run for own in runs.values() for run in own)
            for name, own in runs.items():
                by_name.setdefault(name, []).extend(
                    (steps, best) for run in own if best is not None and (steps := trace(run))
                )
        if any(by_name.values()):
            titles.append(f"{problem} ({counted(len(cases), 'case')})")
            traces.append(by_name)
    if not traces:
        return None
    starts = [steps[0].seconds for by_name in traces for own in by_name.values() for steps, _ in own]
    since = max(min(starts) / 2, SHORTEST_SECONDS / 2)
    until = max(horizon_of(results.runs), *(run.seconds or 0 for run in results.runs if run.solved), 10 * since)
    moments = [since * (until / since) ** (n / MOMENTS) for n in range(MOMENTS)] + [until]
    levels = [
        ProgressMark(panel, results.series.index(name), *level)
        for panel, by_name in enumerate(traces)
        for name, own in by_name.items()
        for level in mean_levels(own, moments)
    ]
    return by_problem(
        results.series,
        titles,
        levels,
        log_range(since, until),
        name="incumbent-and-bound",
        title="Incumbent and bound over time",
        caption="The mean distance from the best value found for the problem: the incumbent's above zero, and the "
        "bound's below. A run that has none yet counts 100%. Each run's page has its own curves.",
        template=template,
    )


def mean_levels(traces: Sequence[Trace], moments: Sequence[float]) -> Iterator[tuple[str, float, float]]:
    """At each moment, in per cent: the incumbents' mean distance, and the bounds' as a negative number."""
    for side, sign in (("incumbent", 100), ("bound", -100)):
        if all(getattr(steps[-1], side) is None for steps, _ in traces):
            continue
        changes = [0.0] * (len(moments) + 1)
        for steps, best in traces:
            gap = 1.0
            for step in steps:
                before, gap = gap, distance(getattr(step, side), best)
                changes[bisect_right(moments, step.seconds * (1 - 1e-12))] += gap - before
        total = float(len(traces))
        for moment, change in zip(moments, changes, strict=False):
            total += change
            yield side, float(f"{moment:.6g}"), round(sign * total / len(traces), 4)


def template() -> alt.TopLevelMixin:
    y = alt.Y(
        "y:Q",
        scale=alt.Scale(type="symlog", constant=0.5, domain=[-100, 100], nice=False),
        axis=alt.Axis(title="Distance from the best [%]", values=[-100, -10, -1, 0, 1, 10, 100]),
    )
    return step_panels("Time [s]", y, detail="side:N")
