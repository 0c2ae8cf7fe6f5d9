"""The summary per formulation as plain text, for the end of a campaign."""

from collections.abc import Mapping
from pathlib import Path

from rich.cells import cell_len

from steadyline.line.errors import counted
from steadyline.line.flows import CYCLE_TIME, objective_in_words
from steadyline.report.headline import verdict
from steadyline.report.league import LeagueView, league_views
from steadyline.report.results import STARVED, load
from steadyline.report.statistics.as_run import as_run
from steadyline.report.statistics.means import common, shifted_geometric_mean
from steadyline.report.statistics.summary import quality
from steadyline.report.text import seconds, shorten


def summary_lines(folder: Path) -> list[str]:
    results = load(folder, with_files=False)
    over_best = {plan.formulation: plan.mean_over_best for plan in as_run(results)}
    lines = [line for league in league_views(results) if league.results.contenders for line in _of(league, over_best)]
    if starved := sum(run.core_share is not None for run in results.runs):
        lines.append(f"warning: {counted(starved, 'run')} got less than {STARVED:.0%} of a core, and so did less.")
    return lines


def _of(league: LeagueView, over_best: Mapping[str, float | None]) -> list[str]:
    results, is_timed = league.results, league.results.measure == CYCLE_TIME
    shared, notes = common(results, results.contenders), {}
    rows = [["Formulation", "Runs", "Solved", "Proven", "Mean gap", "Above best", *["As run"] * is_timed, "Time"]]
    for row in quality(results):
        if name := row.formulation:
            time = shifted_geometric_mean(run.seconds for runs in shared.values() for run in runs.get(name, ()))
            figures = row.mean_gap, row.mean_excess, *[over_best.get(name)] * is_timed
            shares = ("-" if share is None else f"{share:z.2%}" for share in figures)
            proofs = f"{row.claimed} claimed" if row.claimed else str(row.proven)
            if row.proven and (run := results.by_formulation[name][0]).has_own_objective:
                proofs, notes[name] = (
                    f"{proofs}*",
                    f"* {shorten(name, 28)} proves only its {objective_in_words(run.sought)}.",
                )
            counts = str(row.runs), str(row.schedules), proofs
            rows.append([shorten(name, 28), *counts, *shares, "-" if time is None else f"{seconds(time)} s"])
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name + " " * (widths[0] - cell_len(name)), *map(str.rjust, figures, widths[1:])])
        for name, *figures in rows
    ]
    means = f"Means are over the {counted(len(shared), 'case')} that all solved."
    said = [means + " As run is with nobody steering." * is_timed, *notes.values(), *verdict(league)]
    return [*[f"{league.title.capitalize()}:"] * bool(league.title), *lines, *said]
