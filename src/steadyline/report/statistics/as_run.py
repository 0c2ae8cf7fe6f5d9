"""Each formulation's plans as they would run, first come, first served, against the cycle times that they claim."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from steadyline.line.flows import CYCLE_TIME
from steadyline.report.results import Case, Results, RunRow, grouped
from steadyline.report.statistics.means import mean, ratio


@dataclass(frozen=True)
class AsRun:
    """Shares by case, with seeds averaged: how far the first-come figure is above the claim, and above the best one.

    The latter is only on the cases that all solved whose options state the same `variation`.
    """

    formulation: str
    variation: str
    over_claim: Mapping[Case, float]
    over_best: Mapping[Case, float]

    @property
    def mean_over_claim(self) -> float:
        return mean(self.over_claim.values()) or 0.0

    @property
    def mean_over_best(self) -> float | None:
        return mean(self.over_best.values())


def as_run(results: Results) -> list[AsRun]:
    runs = [run for run in results.runs if run.solved and run.first_come_cycle_time and run.measure == CYCLE_TIME]
    plans = [plan for alike in grouped(runs, lambda run: run.stated_variation).values() for plan in _of_alike(alike)]
    return sorted(plans, key=lambda plan: results.formulations.index(plan.formulation))


def _of_alike(runs: Sequence[RunRow]) -> Iterator[AsRun]:
    by_name = grouped(runs, lambda run: run.formulation)
    best = {
        case: min(own, key=lambda run: run.first_come_cycle_time or 0)
        for case, own in grouped(runs, lambda run: run.case).items()
        if len({run.formulation for run in own}) == len(by_name) and len({run.pieces for run in own}) == 1
    }

    def over_claim(run: RunRow) -> float:
        return (ratio(run.first_come_cycle_time, run.cycle_time, run.first_come_error, run.cycle_time_error) or 1) - 1

    def over_best(run: RunRow) -> float:
        other = best[run.case]
        errors = run.first_come_error, other.first_come_error
        return (ratio(run.first_come_cycle_time, other.first_come_cycle_time, *errors) or 1) - 1

    for name, own in by_name.items():
        cases = grouped(own, lambda run: run.case)
        claims = {case: fmean(map(over_claim, seeds)) for case, seeds in cases.items()}
        yield AsRun(name, own[0].stated_variation, claims, {case: fmean(map(over_best, cases[case])) for case in best})
