"""Each formulation in a few figures: its scores among all, and its speed among those of its problem."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from steadyline.report.results import Case, Results, RunRow, grouped
from steadyline.report.statistics.means import common, least, mean, ratio, same, shifted_geometric_mean
from steadyline.report.statistics.progress import best_objective, horizon_of, objective, primal_integral, trace

# The runs that stand for one case and seed: a formulation's one run, or all the rivals' for the virtual best.
Team = Sequence[RunRow]


@dataclass(frozen=True, kw_only=True)
class Quality:
    """`formulation` is None for the virtual best. The means are over `cases` cases, and the gap over their
    `bounded` runs.
    """

    formulation: str | None
    runs: int
    schedules: int
    proven: int | None
    checked: int | None
    claimed: int | None
    best_found: int
    unsupported: int
    failed: int
    cases: int
    bounded: int | None
    mean_gap: float | None
    mean_excess: float | None


@dataclass(frozen=True, kw_only=True)
class Speed:
    """`proof_seconds` is over the `proven_cases` that all proved, and the other means are over `cases`."""

    problem: str
    formulation: str | None
    runs: int
    proven: int
    claimed: int
    best_found: int
    cases: int
    seconds: float | None
    seconds_to_best: float | None
    primal_integral: float | None
    proven_cases: int
    proof_seconds: float | None


def quality(results: Results) -> list[Quality]:
    shared = common(results, results.contenders)
    best = {case: _score(runs) for case, runs in results.by_case.items()}
    errors = {case: _error(runs) for case, runs in results.by_case.items()}
    rows = []
    for name, teams in _teams(results, results.formulations):
        ratios = [ratio(_score(team), best[team[0].case], _error(team), errors[team[0].case]) for team in teams]
        averaged = [team for team in teams if team[0].case in shared and any(run.solved for run in team)]
        excess = mean(ratio(_score(team), best[team[0].case]) for team in averaged)
        rows.append(
            Quality(
                formulation=name,
                runs=len(teams),
                schedules=sum(any(run.solved for run in team) for team in teams),
                # A proof or a gap belongs to one problem, and this virtual best spans several.
                proven=None if name is None else sum(team[0].proven for team in teams),
                checked=None if name is None else sum(team[0].checked for team in teams),
                claimed=None if name is None else sum(team[0].claimed for team in teams),
                best_found=ratios.count(1.0),
                unsupported=sum(all(run.status == "unsupported" for run in team) for team in teams),
                failed=sum(all(run.failed for run in team) for team in teams),
                cases=len({team[0].case for team in averaged}),
                bounded=None if name is None else sum(team[0].gap_left is not None for team in averaged),
                mean_gap=None if name is None else mean(team[0].gap_left for team in averaged),
                mean_excess=None if excess is None else excess - 1,
            )
        )
    return rows


def speed(results: Results) -> list[Speed]:
    return [row for problem in results.problems for row in _speed_within(results, problem)]


def rivals(results: Results, problem: str) -> list[str]:
    """The formulations of a problem that solved anything. One that never ran would leave no case to average."""
    return [name for name in results.contenders if name in results.problems[problem]]


def _speed_within(results: Results, problem: str) -> Iterable[Speed]:
    names = results.problems[problem]
    shared = common(results, rivals(results, problem))
    all_proved = common(results, rivals(results, problem), lambda run: run.settled)
    by_case = grouped((run for name in names for run in results.by_formulation[name]), lambda run: run.case)
    best = {case: best_objective(runs) for case, runs in by_case.items()}

    def integral(team: Team) -> float | None:
        case: Case = team[0].case
        target = best[case]
        steps = sorted((step for run in team if run.solved for step in trace(run)), key=lambda step: step.seconds)
        return primal_integral(steps, target, horizon_of(by_case[case])) if steps and target is not None else None

    for name, teams in _teams(results, names):
        averaged = [team for team in teams if team[0].case in shared and any(run.solved for run in team)]
        proofs = [team for team in teams if team[0].case in all_proved and any(run.settled for run in team)]
        yield Speed(
            problem=problem,
            formulation=name,
            runs=len(teams),
            proven=sum(any(run.proven for run in team) for team in teams),
            claimed=sum(any(run.claimed for run in team) and not any(run.proven for run in team) for team in teams),
            best_found=sum(ratio(best_objective(team), best[team[0].case]) == 1 for team in teams),
            cases=len({team[0].case for team in averaged}),
            seconds=shifted_geometric_mean(map(_seconds, averaged)),
            seconds_to_best=shifted_geometric_mean(map(_seconds_to_best, averaged)),
            primal_integral=mean(map(integral, averaged)),
            proven_cases=len({team[0].case for team in proofs}),
            proof_seconds=shifted_geometric_mean(map(_seconds, proofs)),
        )


def _teams(results: Results, names: Sequence[str]) -> Iterable[tuple[str | None, list[list[RunRow]]]]:
    for name in names:
        yield name, [[run] for run in results.by_formulation[name]]
    if len(names) > 1:
        runs = (run for name in names for run in results.by_formulation[name])
        yield None, list(grouped(runs, lambda run: (run.case, run.seed)).values())


def _score(team: Team) -> float | None:
    return least(run.score for run in team if run.has_answer)


def _error(team: Team) -> float | None:
    """That of the team's lowest score."""
    lowest = _score(team)
    return next((run.error for run in team if run.score == lowest), None)


def _seconds(team: Team) -> float | None:
    """The first proof, or else the first run to end with a schedule."""
    return least(run.seconds for run in [run for run in team if run.settled] or [run for run in team if run.solved])


def _seconds_to_best(team: Team) -> float | None:
    best = best_objective(team) or 0.0
    return least(run.seconds_to_best for run in team if run.solved and same(objective(run) or 0.0, best))
