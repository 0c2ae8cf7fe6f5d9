"""Each formulation against the optima and bounds that were known."""

from dataclasses import dataclass

from steadyline.report.results import Results, RunRow
from steadyline.report.statistics.means import mean


@dataclass(frozen=True, kw_only=True)
class Standing:
    """Counts of runs. `mean_excess` is over those that have an answer, and is above the best known value."""

    formulation: str
    runs: int
    answers: int
    better: int
    equal: int
    worse: int
    closed: int
    mean_excess: float | None


def slack_of(known: float) -> float:
    """15.7 may stand for 47/3, so a known figure with decimals holds to half of its last one."""
    decimals = len(f"{known:.9f}".rstrip("0").partition(".")[2])
    return 0.5 * 10**-decimals if decimals else 0


def standings(results: Results) -> list[Standing]:
    rows = []
    for name, runs in results.by_formulation.items():
        if known := [run for run in runs if run.known[1] is not None]:
            excess = [_excess(run) for run in known if run.solved]
            rows.append(
                Standing(
                    formulation=name,
                    runs=len(known),
                    answers=len(excess),
                    better=sum(share < 0 for share in excess),
                    equal=excess.count(0),
                    worse=sum(share > 0 for share in excess),
                    closed=sum(run.proven and not run.has_own_objective and len(set(run.known)) > 1 for run in known),
                    mean_excess=mean(excess),
                )
            )
    return rows


def _excess(run: RunRow) -> float:
    score, best = run.score or 0.0, run.known[1] or 0.0
    return 0.0 if abs(score - best) <= slack_of(best) + (run.error or 0) or not best else score / best - 1
