"""The summary per formulation as plain text, for the end of a campaign."""

from pathlib import Path

from rich.cells import cell_len

from steadyline.line.errors import counted
from steadyline.report.results import load
from steadyline.report.statistics.as_run import as_run
from steadyline.report.statistics.means import common, shifted_geometric_mean
from steadyline.report.statistics.summary import quality
from steadyline.report.text import seconds, shorten


def summary_lines(folder: Path) -> list[str]:
    results = load(folder, with_files=False)
    if not results.contenders:
        return []
    shared = common(results, results.contenders)
    over_best = {plan.formulation: plan.mean_over_best for plan in as_run(results)}
    rows = [["Formulation", "Runs", "Solved", "Proven", "Mean gap", "Above best", "As run", "Time"]]
    for row in quality(results):
        if name := row.formulation:
            time = shifted_geometric_mean(run.seconds for runs in shared.values() for run in runs.get(name, ()))
            shares = (
                "-" if share is None else f"{share:z.2%}"
                for share in (row.mean_gap, row.mean_excess, over_best.get(name))
            )
            counts = map(str, (row.runs, row.schedules, row.proven))
            rows.append([shorten(name, 28), *counts, *shares, "-" if time is None else f"{seconds(time)} s"])
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name + " " * (widths[0] - cell_len(name)), *map(str.rjust, figures, widths[1:])])
        for name, *figures in rows
    ]
    return [
        *lines,
        f"Means are over the {counted(len(shared), 'case')} that all solved. Above best compares the cycle times,",
        "and as run the same plans with nobody steering, over each formulation's own cases.",
    ]
