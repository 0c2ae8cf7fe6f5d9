"""With several seeds: how much a formulation's results vary."""

from dataclasses import dataclass

from steadyline.report.results import Results
from steadyline.report.statistics.means import (
    SHIFT_SECONDS,
    common,
    geometric_mean,
    mean,
    ratio,
)


@dataclass(frozen=True, kw_only=True)
class Spread:
    """A range is a case's highest score over its lowest, less 1. `time_ratio` is slowest over fastest."""

    formulation: str
    cases: int
    varying: int
    mean_range: float | None
    largest_range: float | None
    time_ratio: float | None


def spreads(results: Results) -> list[Spread]:
    rows = []
    for name in results.contenders:
        cases = [runs[name] for runs in common(results, [name]).values() if len(runs[name]) > 1]
        scores = [[run.score or 0.0 for run in runs] for runs in cases]
        times = [[(run.seconds or 0.0) + SHIFT_SECONDS for run in runs] for runs in cases]
        ranges = [(ratio(max(values), min(values)) or 1) - 1 for values in scores]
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
