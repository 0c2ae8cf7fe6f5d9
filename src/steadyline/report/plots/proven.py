"""How many runs have ended in a proof, as time goes on."""

import altair as alt

from steadyline.report.plots.figure import Figure
from steadyline.report.plots.profile import time_to_proof
from steadyline.report.plots.steps import SHORTEST_SECONDS, lines, log_scale, staircase
from steadyline.report.plots.style import expr, log_axis, log_range, panel_size, panels, series
from steadyline.report.results import Results
from steadyline.report.statistics.progress import horizon_of
from steadyline.report.text import printable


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
        for step in staircase(panel, results.formulations.index(name), proofs[name], since, until, 1)
    ]
    most = max(map(len, results.by_formulation.values()))
    width, height, row = panel_size(len(results.problems))
    return Figure(
        name="proven-over-time",
        title="Proven over time",
        caption=f"Runs that had ended in a proof by each time, out of {most:,} for each formulation.",
        template=template,
        data={"steps": steps},
        values=series(results.formulations, row)
        | log_range(since, until)
        | {"panels": [printable(f"Problem: {problem}") for problem in results.problems], "most": most},
        width=width,
        height=height,
    )


def template() -> alt.TopLevelMixin:
    y = alt.Y(
        "y:Q",
        scale=alt.Scale(domain=expr("[0, 1.02 * most]"), nice=False),
        axis=alt.Axis(title="Runs proven", format=",d", tickCount=expr("min(most, 5)")),
    )
    return panels(lines(alt.X("x:Q", scale=log_scale(), axis=log_axis("Time [s]")), y), "steps")
