"""How many runs have ended in a proof, as time goes on."""

import altair as alt

from steadyline.report.plots.figure import Figure
from steadyline.report.plots.profile import time_to_proof
from steadyline.report.plots.steps import SHORTEST_SECONDS, by_problem, staircase, step_panels
from steadyline.report.plots.style import expr, log_range
from steadyline.report.results import Results
from steadyline.report.statistics.progress import horizon_of


def figure(results: Results) -> Figure | None:
    proofs = {name: list(filter(None, map(time_to_proof, runs))) for name, runs in results.by_formulation.items()}
    times = [time for own in proofs.values() for time in own]
    if not times:
        return None
    since, until = min(times) / 2, max(horizon_of(results.runs), 1.2 * max(times), 10 * SHORTEST_SECONDS)
    steps = [
        step
        for panel, names in enumerate(results.problems.values())
        for name in names
        for step in staircase(panel, results.series.index(name), proofs[name], since, until, 1)
    ]
    most = max(map(len, results.by_formulation.values()))
    return by_problem(
        results.series,
        list(results.problems),
        steps,
        log_range(since, until) | {"most": most},
        name="proven-over-time",
        title="Proven over time",
        caption=f"Runs that had ended in a proof by each time, out of {most:,} for each formulation."
        + " A plugin's claim counts as a proof." * any(run.claimed for run in results.runs),
        template=template,
    )


def template() -> alt.TopLevelMixin:
    y = alt.Y(
        "y:Q",
        scale=alt.Scale(domain=expr("[0, 1.02 * most]"), nice=False),
        axis=alt.Axis(title="Runs proven", format=",d", tickCount=expr("min(most, 5)")),
    )
    return step_panels("Time [s]", y)
