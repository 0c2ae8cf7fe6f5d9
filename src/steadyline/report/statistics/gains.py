"""How much lower one formulation's scores are than another's, and how they fall as k grows."""

from collections.abc import Mapping
from dataclasses import dataclass

from steadyline.report.results import Case, Results, grouped
from steadyline.report.statistics.means import (
    common,
    error_over_seeds,
    geometric_mean,
    mean,
    paired,
    ratio,
    score_over_seeds,
)


@dataclass(frozen=True)
class Gain:
    """`by_case` is the share by which the formulation's score is below the baseline's, wherever both solved."""

    formulation: str
    baseline: str
    by_case: Mapping[Case, float]

    @property
    def mean(self) -> float:
        return mean(self.by_case.values()) or 0.0

    @property
    def tally(self) -> tuple[int, int, int]:
        """The cases on which it is shorter, equal and longer."""
        gains = list(self.by_case.values())
        return sum(gain > 0 for gain in gains), gains.count(0), sum(gain < 0 for gain in gains)

    def by_k(self) -> dict[int, "Gain"]:
        groups = grouped(sorted(self.by_case.items(), key=lambda item: item[0].k), lambda item: item[0].k)
        return {k: Gain(self.formulation, self.baseline, dict(items)) for k, items in groups.items()}


def gains(results: Results) -> list[Gain]:
    """Every formulation over each baseline, and the rest over the reference."""
    if not results.contenders:
        return []
    reference, *others = results.contenders
    baselines = [name for name in others if results.by_formulation[name][0].declared.is_baseline]
    rest = [name for name in others if name not in baselines]
    pairs = [(name, reference) for name in rest] + [(name, base) for base in baselines for name in [reference, *rest]]
    found = []
    for name, baseline in pairs:
        times, errors = (paired(results, name, baseline, of) for of in (score_over_seeds, error_over_seeds))
        ratios = {case: ratio(*pair, *errors[case]) for case, pair in times.items()}
        if by_case := {case: 1 - share for case, share in ratios.items() if share is not None}:
            found.append(Gain(name, baseline, by_case))
    return found


def relative_to_least_k(results: Results) -> tuple[dict[tuple[str, int], float], int]:
    """Each formulation's score at each k, as a geometric mean of shares of the reference's at the least k.

    Also the number of instances behind it: those that all solved at every k.
    """
    cases = common(results, results.contenders)
    ks = sorted({case.k for case in cases})
    instances = [name for name, own in grouped(cases, lambda case: case.instance).items() if len(own) == len(ks)]

    def score(instance: str, k: int, name: str) -> float:
        return score_over_seeds(cases[Case(instance, k)][name])

    means = {
        (name, k): geometric_mean(
            ratio(score(instance, k, name), score(instance, ks[0], results.contenders[0])) for instance in instances
        )
        for name in results.contenders
        for k in ks
    }
    return {key: value for key, value in means.items() if value is not None}, len(instances)
