"""With several seeds: how much a formulation's results vary, and whether two formulations really differ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import erfc, log, sqrt

from steadyline.report.results import Results
from steadyline.report.statistics.means import (
    SHIFT_SECONDS,
    common,
    cycle_time_over_seeds,
    geometric_mean,
    mean,
    paired,
    ratio,
    time_over_seeds,
)
from steadyline.report.statistics.summary import rivals

# Up to this many differences, the test counts all ways to sign them. Beyond it the normal approximation is as good.
MOST_EXACT = 200


@dataclass(frozen=True, kw_only=True)
class Spread:
    """A range is a case's longest cycle time over its shortest, less 1. `time_ratio` is slowest over fastest."""

    formulation: str
    cases: int
    varying: int
    mean_range: float | None
    largest_range: float | None
    time_ratio: float | None


@dataclass(frozen=True, kw_only=True)
class PairedTest:
    measure: str
    first: str
    second: str
    cases: int
    first_better: int
    second_better: int
    p: float
    p_holm: float = 1.0


def spreads(results: Results) -> list[Spread]:
    rows = []
    for name in results.contenders:
        cases = [runs[name] for runs in common(results, [name]).values() if len(runs[name]) > 1]
        cycle_times = [[run.cycle_time or 0.0 for run in runs] for runs in cases]
        times = [[(run.seconds or 0.0) + SHIFT_SECONDS for run in runs] for runs in cases]
        ranges = [(ratio(max(values), min(values)) or 1) - 1 for values in cycle_times]
        rows.append(
            Spread(
                formulation=name,
                cases=len(cases),
                varying=sum(share > 0 for share in ranges),
                mean_range=mean(ranges),
                largest_range=max(ranges, default=None),
                time_ratio=geometric_mean(max(values) / min(values) for values in times),
            )
        )
    return rows


def paired_tests(results: Results) -> list[PairedTest]:
    """A case is one pair, with its seeds averaged: seeds of one case are not independent evidence."""
    cycle_times = [
        _test("cycle time", *names, list(paired(results, *names, cycle_time_over_seeds).values()), 0)
        for names in combinations(results.contenders, 2)
    ]
    times = [
        _test("run time", *names, list(paired(results, *names, time_over_seeds).values()), SHIFT_SECONDS)
        for problem in results.problems
        for names in combinations(rivals(results, problem), 2)
    ]
    return [
        replace(test, p_holm=adjusted)
        for family in (cycle_times, times)
        for test, adjusted in zip(family, holm([test.p for test in family]), strict=True)
    ]


def _test(measure: str, first: str, second: str, pairs: Sequence[tuple[float, float]], shift: float) -> PairedTest:
    # Rounded, so that equal ratios tie.
    differences = [round(log(ratio(one + shift, other + shift) or 1), 12) for one, other in pairs]
    return PairedTest(
        measure=measure,
        first=first,
        second=second,
        cases=len(pairs),
        first_better=sum(difference < 0 for difference in differences),
        second_better=sum(difference > 0 for difference in differences),
        p=signed_rank_p(differences),
    )


def signed_rank_p(differences: Sequence[float]) -> float:
    """Wilcoxon's two-sided test, with zeros dropped and ties given their mean rank."""
    import numpy as np

    values = np.array([difference for difference in differences if difference])
    _, group, ties = np.unique(np.abs(values), return_inverse=True, return_counts=True)
    # Twice the mean ranks, which makes them whole.
    doubled = (2 * ties.cumsum() - ties + 1)[group]
    smaller = min(doubled[values > 0].sum(), doubled[values < 0].sum())
    if len(values) > MOST_EXACT:
        deviation = sqrt(np.square(doubled, dtype=float).sum()) / 2
        return erfc((doubled.sum() / 2 - smaller) / deviation / sqrt(2))
    chance = np.zeros(doubled.sum() + 1)
    chance[0] = 1
    for rank in doubled:
        chance = (chance + np.roll(chance, rank)) / 2
    return min(1.0, 2 * float(chance[: smaller + 1].sum()))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted for having made all these tests."""
    adjusted, running = [1.0] * len(p_values), 0.0
    for position, index in enumerate(sorted(range(len(p_values)), key=lambda index: p_values[index])):
        running = max(running, (len(p_values) - position) * p_values[index])
        adjusted[index] = min(running, 1.0)
    return adjusted
