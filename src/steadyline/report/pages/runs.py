"""A page for each run."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from steadyline.line.flows import CYCLE_TIME
from steadyline.report.attention import Finding
from steadyline.report.explain.startup import race
from steadyline.report.pages.html import render
from steadyline.report.pages.solution import SolutionView
from steadyline.report.plots import progress
from steadyline.report.plots.figure import Figure, Template
from steadyline.report.plots.precedence import TaskGraph
from steadyline.report.results import Results, RunRow, grouped

_FILES = {"log_file": "Log", "solution_file": "Solution (JSON)", "instance_file": "Instance (Parquet)"}


def write_run_pages(results: Results, findings: Sequence[Finding], folder: Path) -> set[Template]:
    """Returns the templates that the pages' charts need."""
    findings_of = grouped(findings, lambda finding: finding.run)
    templates = set()
    for runs, views in _cases(results):
        for run in runs:
            view, peers = views.get(run), [other for other in runs if other.seed == run.seed]
            problem = next(names for names in results.problems.values() if run.formulation in names)
            rivals = [other for other in peers if other.formulation in problem]
            trace = progress.figure(run, rivals, results.formulations)
            order = _of_the_day(run)
            shown = [*(view.figures.values() if view else ()), trace, order]
            templates |= {figure.template for figure in shown if figure}
            page = render(
                "run.html",
                (),
                assets="../assets/",
                title=f"{run.instance}: {run.formulation}, k = {run.k}, seed {run.seed}",
                run=run,
                view=view,
                trace=trace,
                order=order,
                peers=[other for other in peers if other is not run],
                findings=findings_of.get(run, ()),
                files={label: path for key, label in _FILES.items() if (path := getattr(run, key))},
                record={
                    key: _plain(value) for key, value in run.row.items() if value is not None and key not in _FILES
                },
            )
            (folder / f"{run.run}.html").write_text(page, encoding="utf-8")
    return templates


def _of_the_day(run: RunRow) -> Figure | None:
    if not (run.has_answer and run.line and run.solution and run.solution.order):
        return None
    from steadyline.planning.day_run import DayRun
    from steadyline.report.plots import day

    return day.figure(DayRun.of(run.line, run.solution))


def _cases(results: Results) -> Iterator[tuple[Sequence[RunRow], dict[RunRow, SolutionView]]]:
    """Case by case, so that only a few solutions' charts are in memory at a time."""
    graphs: dict[str | None, TaskGraph] = {}
    for runs in results.by_case.values():
        views = {}
        for run in runs:
            if run.has_schedule and run.line and run.solution:
                if run.instance_file not in graphs:
                    graphs[run.instance_file] = TaskGraph(run.line)
                views[run] = SolutionView(run.line, run.solution, graphs[run.instance_file])
        for run, view in views.items():
            if run.makespan is not None and (other := steady_partner(run, list(views))):
                view.race = race((run.formulation, view.motion), (other.formulation, views[other].motion))
        yield runs, views


def steady_partner(run: RunRow, others: Sequence[RunRow]) -> RunRow | None:
    """The best steady-state run to set beside a makespan run: under the same rule if there is one, as in the paper."""
    return min(
        (
            other
            for other in others
            if other.measure == CYCLE_TIME and not other.has_own_objective and other.pieces == run.pieces
        ),
        key=lambda other: (other.problem != run.declared.flow, other.cycle_time, other.seed != run.seed),
        default=None,
    )


def _plain(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
