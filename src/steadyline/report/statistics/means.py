"""Means, and the cases that they may be taken over."""

from collections.abc import Callable, Iterable, Sequence
from math import exp, isclose, log
from statistics import fmean

from steadyline.report.results import Case, Results, RunRow, grouped

SHIFT_SECONDS = 0.1
# Cycle times are exact values rounded once, so equal ones differ by far less than this.
TOLERANCE = 1e-13


def mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None


def least(values: Iterable[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)


def shifted_geometric_mean(times: Iterable[float | None]) -> float | None:
    """The shift keeps the shortest runs, whose times are mostly noise, from deciding the mean."""
    logarithm = mean(log(time + SHIFT_SECONDS) for time in times if time is not None)
    return None if logarithm is None else max(exp(logarithm) - SHIFT_SECONDS, 0.0)


def geometric_mean(values: Iterable[float | None]) -> float | None:
    logarithm = mean(log(value) for value in values if value)
    return None if logarithm is None else exp(logarithm)


def ratio(above: float | None, below: float | None, *errors: float | None) -> float | None:
    """1 for two estimates that lie within their `errors`, the reaches of their intervals, of each other."""
    if above is None or below is None:
        return None
    if same(above, below) or abs(above - below) <= sum(filter(None, errors)):
        return 1.0
    return above / below if below else None


def same(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=TOLERANCE)


def common(
    results: Results, names: Sequence[str], counts: Callable[[RunRow], bool] = lambda run: run.solved
) -> dict[Case, dict[str, list[RunRow]]]:
    """The cases on which every run of all these formulations counts, with those runs by formulation."""
    cases = {}
    for case, runs in results.by_case.items():
        theirs = [run for run in runs if run.formulation in names]
        by_name = grouped(theirs, lambda run: run.formulation)
        if theirs and len(by_name) == len(names) and all(map(counts, theirs)):
            cases[case] = by_name
    return cases


def paired(
    results: Results, first: str, second: str, value: Callable[[Sequence[RunRow]], float]
) -> dict[Case, tuple[float, float]]:
    """One value for each of two formulations, on every case that both solved."""
    return {case: (value(runs[first]), value(runs[second])) for case, runs in common(results, [first, second]).items()}


def score_over_seeds(runs: Sequence[RunRow]) -> float:
    return fmean(run.score or 0.0 for run in runs)


def error_over_seeds(runs: Sequence[RunRow]) -> float:
    return fmean(run.error or 0.0 for run in runs)


def time_over_seeds(runs: Sequence[RunRow]) -> float:
    return shifted_geometric_mean(run.seconds for run in runs) or 0.0
