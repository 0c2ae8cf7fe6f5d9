"""Pairs the runs of two campaigns, and says what changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from steadyline.report.diff.folders import case_of
from steadyline.report.results import RunRow, grouped
from steadyline.report.statistics.means import geometric_mean, ratio, same
from steadyline.report.statistics.paired import MeanRatio, mean_ratio, time_ratio
from steadyline.report.statistics.progress import objective

Verdict = Literal["better", "worse", "same", "interrupted"]
# A bound that moves by less than this share of itself has only been rounded otherwise.
_BOUND_TOLERANCE = 1e-5


class Pair(NamedTuple):
    old: RunRow
    new: RunRow
    verdict: Verdict
    detail: str


class Contradiction(NamedTuple):
    old: RunRow
    new: RunRow
    detail: str


@dataclass(frozen=True, kw_only=True)
class Changes:
    """Ratios are new over old. That of the time is over the `timed_cases` that both settled, each with its seeds
    averaged. `formulation` is None for all of them together.
    """

    formulation: str | None
    pairs: int
    better: int
    worse: int
    same: int
    value_ratio: float | None
    timed_cases: int
    time_ratio: MeanRatio | None


@dataclass(frozen=True, kw_only=True)
class Difference:
    pairs: list[Pair]
    only_old: list[RunRow]
    only_new: list[RunRow]
    contradictions: list[Contradiction]
    changes: list[Changes]
    cautions: list[str]


def difference(old: Sequence[RunRow], new: Sequence[RunRow]) -> Difference:
    pairs = [Pair(before, after, *_change(before, after)) for before, after in _paired(old, new)]
    taken = {run for pair in pairs for run in pair[:2]}
    by_name = grouped(pairs, lambda pair: pair.new.formulation)
    return Difference(
        pairs=pairs,
        only_old=[run for run in old if run not in taken],
        only_new=[run for run in new if run not in taken],
        contradictions=list(_contradictions(old, new)),
        changes=[*(_changes_in(name, own) for name, own in by_name.items()), _changes_in(None, pairs)],
        cautions=list(_cautions(pairs)),
    )


def _paired(old: Sequence[RunRow], new: Sequence[RunRow]) -> Iterator[tuple[RunRow, RunRow]]:
    before, after = (grouped(runs, lambda run: (case_of(run), run.formulation, run.seed)) for runs in (old, new))
    for key, runs in after.items():
        # Copies of one line go with their namesakes, and then in order.
        left = {run.instance: run for run in before.get(key, ())}
        namesakes = {run: left.pop(run.instance) for run in runs if run.instance in left}
        rest = iter(left.values())
        yield from ((partner, run) for run in runs if (partner := namesakes.get(run) or next(rest, None)))


def _change(old: RunRow, new: RunRow) -> tuple[Verdict, str]:
    """By the first of these that differs: having an answer, its value, its proof, and its bound."""
    if old.interrupted or new.interrupted:
        return "interrupted", ""
    if _standing(old) != _standing(new):
        return ("better" if _standing(new) > _standing(old) else "worse"), "outcome"
    if old.has_answer and new.has_answer and ratio(new.score, old.score, old.error, new.error) != 1:
        return ("better" if (new.score or 0) < (old.score or 0) else "worse"), "value"
    if old.settled != new.settled:
        return ("better" if new.settled else "worse"), "proof"
    before, after = old.score_bound or 0, new.score_bound or 0
    if not old.settled and abs(after - before) > _BOUND_TOLERANCE * max(before, after):
        return ("better" if after > before else "worse"), "bound"
    return "same", ""


def _standing(run: RunRow) -> int:
    return 2 if run.has_answer or run.settled else 0 if run.failed else 1


def _contradictions(old: Sequence[RunRow], new: Sequence[RunRow]) -> Iterator[Contradiction]:
    """Between any two runs of one problem, whatever their formulations and seeds. Each run has one at most."""
    before, after = (
        grouped((run for run in runs if not run.failed), lambda run: (case_of(run), run.replications))
        for runs in (old, new)
    )
    for key in (key for key in after if key in before):
        for claims, answers, whose, other in ((before, after, "old", "new"), (after, before, "new", "old")):
            best = min((run for run in answers[key] if objective(run) is not None), key=_upper, default=None)
            for run in claims[key] if best else ():
                if best and (claim := _refuted(run, best)):
                    found = f"the {other} run of {best.formulation} found {objective(best):.10g}"
                    sides = (run, best) if whose == "old" else (best, run)
                    yield Contradiction(*sides, f"The {whose} run of {run.formulation} {claim}, and {found}.")


def _upper(run: RunRow) -> float:
    """An estimate refutes a bound only with its whole interval."""
    return (objective(run) or 0.0) + (run.error or 0.0)


def _refuted(run: RunRow, best: RunRow) -> str | None:
    verb = "claims" if run.declared.is_plugin else "proved"
    if run.status == "infeasible":
        return f"{verb} that no plan exists"
    bound = objective(run) if run.settled else run.bound if run.has_own_objective else run.score_bound
    if bound is None or bound <= _upper(best) or same(bound, _upper(best)):
        return None
    return f"{verb} {'an optimum' if run.settled else 'a lower bound'} of {bound:.10g}"


def _changes_in(name: str | None, pairs: Sequence[Pair]) -> Changes:
    verdicts = [pair.verdict for pair in pairs]
    solved = [pair for pair in pairs if pair.old.solved and pair.new.solved]
    settled = grouped((pair for pair in pairs if pair.old.settled and pair.new.settled), lambda pair: pair.new.case)
    times = [
        geometric_mean(time_ratio(pair.new.seconds or 0, pair.old.seconds or 0) for pair in own) or 1
        for own in settled.values()
    ]
    return Changes(
        formulation=name,
        pairs=len(pairs),
        better=verdicts.count("better"),
        worse=verdicts.count("worse"),
        same=verdicts.count("same"),
        value_ratio=geometric_mean(ratio(new.score, old.score, old.error, new.error) for old, new, *_ in solved),
        timed_cases=len(times),
        time_ratio=mean_ratio(times) if times else None,
    )


def _cautions(pairs: Sequence[Pair]) -> Iterator[str]:
    def differ(*keys: str) -> int:
        return sum(
            any(getattr(old, key) != getattr(new, key) for key in keys) for old, new, *_ in pairs if old.cpu and new.cpu
        )

    counts = {
        "had other limits or threads": differ("time_limit", "work_limit", "threads"),
        "had other options": differ("options"),
        "ran on another kind of processor": differ("cpu"),
        "had a run that was starved of CPU": sum(
            (old.core_share, new.core_share) != (None, None) for old, new, *_ in pairs
        ),
        "had an interrupted run, and are not compared": sum(pair.verdict == "interrupted" for pair in pairs),
    }
    yield from (f"{count:,} of the {len(pairs):,} pairs {what}." for what, count in counts.items() if count)
