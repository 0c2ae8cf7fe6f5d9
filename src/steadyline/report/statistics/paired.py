"""Whether two formulations really differ, and by how much, on the cases that both solved."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import erfc, exp, log, sqrt
from statistics import NormalDist, fmean, stdev

from steadyline.line.flows import objective_in_words
from steadyline.report.results import Results
from steadyline.report.statistics.means import (
    SHIFT_SECONDS,
    common,
    error_over_seeds,
    paired,
    ratio,
    score_over_seeds,
    time_over_seeds,
)
from steadyline.report.statistics.summary import rivals

# Up to this many differences, the test counts all ways to sign them. Beyond it the normal approximation is as good.
MOST_EXACT = 200
SIGNIFICANT = 0.05
TIME_TO_PROOF = "time to a proof"
# Student's t for a 95% interval, where the degrees of freedom are too few for its series.
_STUDENT = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 5: 2.571}


@dataclass(frozen=True)
class MeanRatio:
    """A geometric mean, with its 95% interval if there are two ratios or more."""

    ratio: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, kw_only=True)
class PairedTest:
    """The ratio is the first's figure over the second's. `effect` is from 1, where the first always wins, to -1."""

    measure: str
    first: str
    second: str
    cases: int
    first_better: int
    second_better: int
    ratio: float
    low: float | None
    high: float | None
    effect: float
    p: float
    p_holm: float = 1.0

    @property
    def tells(self) -> bool:
        return self.p_holm < SIGNIFICANT

    def turned(self) -> "PairedTest":
        low, high = (bound and 1 / bound for bound in (self.high, self.low))
        return replace(
            self,
            first=self.second,
            second=self.first,
            first_better=self.second_better,
            second_better=self.first_better,
            ratio=1 / self.ratio,
            low=low,
            high=high,
            effect=-self.effect,
        )


def paired_tests(results: Results) -> list[PairedTest]:
    """A case is one pair, with its seeds averaged: seeds of one case are not independent evidence."""

    def of_scores(*names: str) -> PairedTest:
        scores, errors = (paired(results, names[0], names[1], of) for of in (score_over_seeds, error_over_seeds))
        ratios = [ratio(*pair, *errors[case]) or 1 for case, pair in scores.items()]
        return _test(objective_in_words(results.measure), names, ratios)

    def of_times(*names: str) -> PairedTest:
        # A run that ends at its limit says nothing of its speed.
        cases = common(results, names, lambda run: run.settled).values()
        return _test(TIME_TO_PROOF, names, [time_ratio(*(time_over_seeds(runs[n]) for n in names)) for runs in cases])

    scores = [of_scores(*names) for names in combinations(results.contenders, 2)]
    times = [of_times(*names) for problem in results.problems for names in combinations(rivals(results, problem), 2)]
    families = ([test for test in family if test.cases] for family in (scores, times))
    return [
        replace(test, p_holm=adjusted)
        for family in families
        for test, adjusted in zip(family, holm([test.p for test in family]), strict=True)
    ]


def ranked(results: Results, tests: Iterable[PairedTest]) -> list[str]:
    """By wins less losses against each other formulation, and then by the runs that each solved."""
    points = dict.fromkeys(results.contenders, 0)
    for test in tests:
        if test.measure != TIME_TO_PROOF:
            won = (test.ratio < 1) - (test.ratio > 1)
            points[test.first] += won
            points[test.second] -= won
    return sorted(points, key=lambda name: (-points[name], -sum(run.solved for run in results.by_formulation[name])))


def time_ratio(above: float, below: float) -> float:
    return (above + SHIFT_SECONDS) / (below + SHIFT_SECONDS)


def mean_ratio(ratios: Sequence[float]) -> MeanRatio:
    logarithms = list(map(log, ratios))
    middle = fmean(logarithms) if ratios else 0.0
    if len(ratios) < 2:
        return MeanRatio(exp(middle))
    reach = student(len(ratios) - 1) * stdev(logarithms) / sqrt(len(ratios))
    return MeanRatio(exp(middle), exp(middle - reach), exp(middle + reach))


def student(freedom: int) -> float:
    """By Fisher's expansion, which is right to three digits from six degrees of freedom on."""
    z = NormalDist().inv_cdf(0.975)
    terms = z, (z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96, (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
    return _STUDENT.get(freedom) or sum(term / freedom**power for power, term in enumerate(terms))


def _test(measure: str, names: Sequence[str], ratios: Sequence[float]) -> PairedTest:
    # Rounded, so that equal ratios tie.
    differences = [round(log(each), 12) for each in ratios]
    p, effect = signed_rank_test(differences)
    return PairedTest(
        measure=measure,
        first=names[0],
        second=names[1],
        cases=len(ratios),
        first_better=sum(difference < 0 for difference in differences),
        second_better=sum(difference > 0 for difference in differences),
        **vars(mean_ratio(ratios)),
        effect=effect,
        p=p,
    )


def signed_rank_test(differences: Sequence[float]) -> tuple[float, float]:
    """Wilcoxon's two-sided p, with zeros dropped and ties given their mean rank, and the rank-biserial correlation."""
    import numpy as np

    values = np.array([difference for difference in differences if difference])
    _, group, ties = np.unique(np.abs(values), return_inverse=True, return_counts=True)
    # Twice the mean ranks, which makes them whole.
    doubled = (2 * ties.cumsum() - ties + 1)[group]
    below, above = doubled[values < 0].sum(), doubled[values > 0].sum()
    smaller, effect = min(below, above), float((below - above) / max(below + above, 1))
    if len(values) > MOST_EXACT:
        deviation = sqrt(np.square(doubled, dtype=float).sum()) / 2
        return erfc((doubled.sum() / 2 - smaller) / deviation / sqrt(2)), effect
    chance = np.zeros(doubled.sum() + 1)
    chance[0] = 1
    for rank in doubled:
        chance = (chance + np.roll(chance, rank)) / 2
    return min(1.0, 2 * float(chance[: smaller + 1].sum())), effect


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted for having made all these tests."""
    adjusted, running = [1.0] * len(p_values), 0.0
    for position, index in enumerate(sorted(range(len(p_values)), key=lambda index: p_values[index])):
        running = max(running, (len(p_values) - position) * p_values[index])
        adjusted[index] = min(running, 1.0)
    return adjusted
