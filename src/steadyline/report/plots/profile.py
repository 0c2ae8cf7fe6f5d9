"""Performance profiles, after Dolan and Moré: of the time to a proof, and of the score."""

from collections.abc import Callable, Sequence

import altair as alt

from steadyline.line.errors import counted
from steadyline.report.plots.figure import Figure
from steadyline.report.plots.steps import SHORTEST_SECONDS, by_problem, lines, staircase, step_panels
from steadyline.report.plots.style import expr, log_range, series
from steadyline.report.results import Results, RunRow, grouped
from steadyline.report.statistics.means import common, ratio
from steadyline.report.statistics.summary import rivals
from steadyline.report.text import listed

_WITHOUT_SCORE = ("unsupported", "infeasible")


def ratios_to_best(
    results: Results,
    names: Sequence[str],
    value: Callable[[RunRow], float | None],
    left_out: Sequence[str] = ("unsupported",),
) -> tuple[dict[str, list[float]], int]:
    """Each run's value over the best on its case and seed, and how many of those there are.

    A run with no value never reaches any ratio. A case where one has a status of `left_out` counts for none.
    """
    cases = common(results, names, lambda run: run.status not in left_out)
    runs = (run for by_name in cases.values() for own in by_name.values() for run in own)
    groups = grouped(runs, lambda run: (run.case, run.seed)).values()
    ratios: dict[str, list[float]] = {name: [] for name in names}
    for group in groups:
        values = {run.formulation: found for run in group if (found := value(run)) is not None}
        for name, own in values.items():
            if (share := ratio(own, min(values.values()))) is not None:
                ratios[name].append(share)
    return ratios, len(groups)


def time_to_proof(run: RunRow) -> float | None:
    return max(run.seconds or 0, SHORTEST_SECONDS) if run.settled else None


def of_times(results: Results) -> Figure | None:
    profiles = {
        problem: ratios_to_best(results, names, time_to_proof)
        for problem in results.problems
        if len(names := rivals(results, problem)) > 1
    }
    profiles = {problem: profile for problem, profile in profiles.items() if any(profile[0].values())}
    if not profiles:
        return None
    until = 2 * max(share for ratios, _ in profiles.values() for own in ratios.values() for share in own)
    steps = [
        step
        for panel, (ratios, count) in enumerate(profiles.values())
        for name, own in ratios.items()
        for step in staircase(panel, results.series.index(name), own, 1, until, 1 / count)
    ]
    return by_problem(
        results.series,
        list(profiles),
        steps,
        log_range(1, until),
        name="performance-profile",
        title="Performance profile",
        caption="The share of runs proven within a factor of the fastest proof of their case."
        + " A plugin's claim counts as a proof." * any(run.claimed for run in results.runs)
        + _left_out(results, [name for ratios, _ in profiles.values() for name in ratios], ("unsupported",)),
        template=times_template,
    )


def of_scores(results: Results) -> Figure | None:
    ratios, count = ratios_to_best(
        results,
        results.contenders,
        lambda run: run.score if run.has_answer else None,
        _WITHOUT_SCORE,
    )
    if len(ratios) < 2 or not any(ratios.values()):
        return None
    until = max(0.01, 1.1 * (max(share for own in ratios.values() for share in own) - 1))
    steps = [
        step
        for name, own in ratios.items()
        for step in staircase(0, results.series.index(name), (share - 1 for share in own), 0, until, 1 / count)
    ]
    return Figure(
        name=f"{results.measure.replace('_', '-')}-profile",
        title=f"Profile of the {results.score_words}",
        caption=f"The share of runs within a margin of the best {results.score_words} of their case."
        + _left_out(results, results.contenders, _WITHOUT_SCORE),
        template=scores_template,
        data={"steps": steps},
        values=series(results.series, 560, steps) | {"domain": [0, until], "measure": results.score_words.capitalize()},
    )


def _left_out(results: Results, names: Sequence[str], statuses: Sequence[str]) -> str:
    runs = [run for name in names for run in results.by_formulation[name] if run.status in statuses]
    if not runs:
        return ""
    cases = counted(len({run.case for run in runs}), "case")
    why = listed(list(dict.fromkeys(f"{run.status} under {run.formulation}" for run in runs)), most=4)
    return f" It leaves out {cases} of {len(results.by_case):,}: {why}."


def _share() -> alt.Y:
    return alt.Y(
        "y:Q",
        scale=alt.Scale(domain=[0, 1.02], nice=False),
        axis=alt.Axis(title="Share of runs", format="%", tickCount=5),
    )


def times_template() -> alt.TopLevelMixin:
    return step_panels("Time over the fastest", _share())


def scores_template() -> alt.TopLevelMixin:
    axis = alt.Axis(title=expr("measure + ' above the best'"), format=".3~%", tickCount=8)
    x = alt.X("x:Q", scale=alt.Scale(domain=expr("domain"), nice=False), axis=axis)
    return lines(x, _share()).properties(data=alt.NamedData("steps"))
