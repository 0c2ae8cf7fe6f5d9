"""What needs a look before any figure is believed: runs that failed, and runs that contradict each other."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from steadyline.campaign.questions import CHOOSING_PLACES
from steadyline.formulations.formulation import Supports
from steadyline.line.flows import COUNTS, CYCLE_TIME, DEDICATED, FIFO, FREE, ORDERED, STEERED
from steadyline.report.results import Results, RunRow, grouped
from steadyline.report.statistics.known import slack_of
from steadyline.report.statistics.means import same
from steadyline.report.statistics.progress import objective

KINDS = ("contradiction", "unverified", "error", "unreadable", "interrupted", "unsupported", "no schedule", "starved")

# Pairs of flows in which the first one's optimum is never the longer.
_ALWAYS = {(ORDERED.name, FIFO.name), (FREE.name, FIFO.name)}
# A fixed sequence is the order of entry under `free`, but only says who takes whose place under `ordered`.
_UNLESS_FIXED = {(FREE.name, ORDERED.name), (FREE.name, DEDICATED.name)}


class Finding(NamedTuple):
    kind: str
    run: RunRow
    detail: str
    other: RunRow | None = None


class _Claim(NamedTuple):
    """The optimum of `problem` is at least `lower` and at most `upper`, says the run or its known optimum."""

    run: RunRow
    problem: str
    lower: float | None
    upper: float | None
    known: bool = False


def findings(results: Results) -> list[Finding]:
    found = [finding for run in results.runs for finding in _faults(run)]
    for runs in results.by_case.values():
        found += _infeasible_yet_solved(runs)
        # Runs that approximated the demand differently have part sets of different lengths.
        for alike in grouped(runs, lambda run: run.pieces).values():
            found += _clashes(alike)
    return sorted(found, key=lambda finding: KINDS.index(finding.kind))


def _faults(run: RunRow) -> Iterator[Finding]:
    if run.status in ("error", "unsupported"):
        yield Finding(run.status, run, run.message or "No cause was recorded.")
    elif run.failed:
        yield Finding("unverified", run, run.message or "The verifier did not pass this answer.")
    elif run.interrupted:
        yield Finding("interrupted", run, "It was stopped early, so it is left out of the means.")
    elif run.status == "unknown":
        yield Finding("no schedule", run, "It found no schedule within its limit, and no proof that none exists.")
    if run.core_share is not None:
        detail = f"It got {run.core_share:.0%} of a core, so it did less than its {run.seconds:.1f} s allow."
        yield Finding("starved", run, detail)
    if run.unreadable:
        yield Finding("unreadable", run, run.unreadable)


def _infeasible_yet_solved(runs: Sequence[RunRow]) -> Iterator[Finding]:
    """Every balance has a schedule under every formulation, so they all agree on whether there is one.

    Only `first_come` may also lack a launch order, by rules that are its variant's own, and any flow may miss a takt.
    """
    for run in runs:
        has_own_rules = Supports.RUNNING in run.declared.supports or run.measure in COUNTS
        peers = (other for other in runs if not has_own_rules or other.problem == run.problem)
        witness = next((other for other in peers if other.has_answer), None) if run.status == "infeasible" else None
        if witness:
            yield Finding(
                "contradiction", run, f"It claims that no balance exists, but {_who(witness)} found one.", witness
            )
        elif run.status == "infeasible" and run.known[1] is not None:
            yield Finding("contradiction", run, "It claims that no balance exists, but an optimum is known.")


def _claims(runs: Iterable[RunRow]) -> Iterator[_Claim]:
    for run in runs:
        lower, upper = run.known
        if (lower, upper) != (None, None) and not run.has_own_objective:
            yield _Claim(run, run.problem, lower and lower - slack_of(lower), upper and upper + slack_of(upper), True)
        if run.failed:
            continue
        value = objective(run)
        problem, bound = run.problem, run.score_bound
        if run.has_own_objective:
            # Its proof is of its own objective, but its steady state is still a schedule of its flow.
            yield _Claim(run, run.declared.flow, None, run.cycle_time if run.has_schedule else None)
            problem += f" {run.replications}" if run.replications else ""
            bound = run.solution.bound if run.solution else run.bound
        bounds = [claim for claim in (bound, value if run.settled else None) if claim is not None]
        yield _Claim(run, problem, max(bounds, default=None), value)


def _clashes(runs: Sequence[RunRow]) -> Iterator[Finding]:
    """For each run at most one finding: its bound against the best answer that it covers, or a known optimum."""
    line = next((run.line for run in runs if run.line), None)
    serial = (
        line is not None
        and all((station.parallel or runs[0].k) == 1 for station in line.stations)
        and (bool(line.stations) or runs[0].k == 1)
        and not runs[0].asked.keys() & CHOOSING_PLACES
    )
    is_free = line is not None and line.sequence is None and "sequence" not in runs[0].asked
    ordered = _ALWAYS | (_UNLESS_FIXED if is_free else set())

    def covers(low: str, high: str) -> bool:
        return low == high or (low, high) in ordered or (serial and {low, high} <= STEERED)

    claims = list(_claims(runs))
    answers = sorted((claim for claim in claims if claim.upper is not None), key=lambda claim: claim.upper or 0)
    best = [same_problem[0] for same_problem in grouped(answers, lambda claim: claim.problem).values()]
    known = {claim.problem: claim for claim in claims if claim.known}.values()
    for claim in claims:
        if claim.known:
            continue
        if beaten := next(
            (k for k in known if covers(k.problem, claim.problem) and _above(k.lower, claim.upper)), None
        ):
            score = "cycle time" if claim.run.measure == CYCLE_TIME else "answer"
            detail = f"Its {score} of {claim.upper:.10g} beats the {_known(beaten.run, 0)}"
            yield Finding("contradiction", claim.run, detail + f" for {beaten.problem}.")
        elif answer := next(
            (a for a in best if covers(claim.problem, a.problem) and _above(claim.lower, a.upper)), None
        ):
            yield Finding("contradiction", claim.run, _bound_above(claim, answer), None if answer.known else answer.run)


def _above(bound: float | None, answer: float | None) -> bool:
    return bound is not None and answer is not None and bound > answer and not same(bound, answer)


def _bound_above(claim: _Claim, answer: _Claim) -> str:
    what = "proven optimum" if claim.run.proven else "claimed optimum" if claim.run.claimed else "lower bound"
    measure = " for its own objective" * claim.run.has_own_objective
    ours, theirs = f"Its {what} of {claim.lower:.10g}{measure}", f"{answer.upper:.10g}"
    if answer.known:
        return f"{ours} is above the {_known(answer.run, 1)} for {answer.problem}."
    if answer.run is claim.run:
        return f"Its lower bound of {claim.lower:.10g}{measure} is above its own answer of {theirs}."
    if claim.problem != answer.problem:
        rule = f"on this line {claim.problem} can do whatever {answer.problem} can"
        return f"{ours} is above the {theirs} that {_who(answer.run)} found, though {rule}."
    if answer.run.problem != claim.run.problem:
        return f"{ours} is above the steady state of {theirs} that {_who(answer.run)} reached under the same rule."
    if claim.run.proven and answer.run.proven:
        return f"{ours} differs from the {theirs} that {_who(answer.run)} proved for the same problem."
    return f"{ours} is above the {theirs} that {_who(answer.run)} found for the same problem."


def _known(run: RunRow, side: int) -> str:
    what = "optimum" if run.known_optimum is not None else ("lower bound", "answer")[side]
    return f"known {what} of {run.known[side]:.10g}"


def _who(run: RunRow) -> str:
    return f"{run.formulation} (seed {run.seed})"
