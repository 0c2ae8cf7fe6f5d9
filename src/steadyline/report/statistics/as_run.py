"""Each formulation's plans as they would run, first come, first served, against the cycle times that they claim."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from statistics import fmean

from steadyline.report.results import Case, Results, RunRow, grouped
from steadyline.report.statistics.means import mean, ratio


@dataclass(frozen=True)
class AsRun:
    """Shares by case, with seeds averaged: how far the first-come figure is above the claim, and above the best one."""

    formulation: str
    over_claim: Mapping[Case, float]
    over_best: Mapping[Case, float]

    @property
    def mean_over_claim(self) -> float:
        return mean(self.over_claim.values()) or 0.0

    @property
    def mean_over_best(self) -> float:
        return mean(self.over_best.values()) or 0.0


def as_run(results: Results) -> list[AsRun]:
    runs = [run for run in results.runs if run.solved and run.first_come_cycle_time]
    best = {
        floor: min(alike, key=lambda run: run.first_come_cycle_time or 0)
        for floor, alike in grouped(runs, _floor).items()
    }

    def over_claim(run: RunRow) -> float:
        errors = run.first_come_error, run.cycle_time_error
        return (ratio(run.first_come_cycle_time, run.cycle_time, *errors) or 1) - 1

    def over_best(run: RunRow) -> float:
        other = best[_floor(run)]
        errors = run.first_come_error, other.first_come_error
        return (ratio(run.first_come_cycle_time, other.first_come_cycle_time, *errors) or 1) - 1

    by_name, rows = grouped(runs, lambda run: run.formulation), []
    for name in results.formulations:
        if cases := grouped(by_name.get(name, ()), lambda run: run.case):
            shares = ({case: fmean(map(of, own)) for case, own in cases.items()} for of in (over_claim, over_best))
            rows.append(AsRun(name, *shares))
    return rows


def _floor(run: RunRow) -> Hashable:
    """Plans are held against each other only where they meet the same variation."""
    options = json.loads(run.options or "{}")
    return run.case, run.pieces, str(options.get("cv") or ""), bool(options.get("random_order"))
