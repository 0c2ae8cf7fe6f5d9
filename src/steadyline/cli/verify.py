"""`steadyline verify`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

import typer

from steadyline.cli.layout import as_json as json_of
from steadyline.cli.layout import estimate, number
from steadyline.cli.options import AsJson, File, Given, SolutionFile, flag_of, taking
from steadyline.cli.reading import read_both, reads_a_line
from steadyline.cli.terminal import show
from steadyline.formulations import registry
from steadyline.line import Line, Solution, Status
from steadyline.line.errors import counted, listed
from steadyline.line.fit import as_solved
from steadyline.line.flows import FIGURES, objective_in_words
from steadyline.line.request import Request
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import proof

if TYPE_CHECKING:
    from steadyline.verifier.verify import Verdict


@reads_a_line
@taking("asked", Request, "max_moves")
def verify(file: File, solution_file: SolutionFile, *, asked: Given, as_json: AsJson = False, reading: Given) -> None:
    """Check a solution against its line, rule by rule."""
    from steadyline.verifier import Violation
    from steadyline.verifier.verify import verify_with_bound

    line, solution = read_both(file, reading, solution_file)
    line = Request(**asked).applied_to(line)
    registry.warn_if_unknown(solution)
    verdict = verify_with_bound(line, solution)
    violations = verdict.violations
    solved = as_solved(line, solution) if solution.has_plan and not violations else None
    if solved and (stations := reading.get("stations")) not in (None, len(solved.stations)):
        says = f"the schedule has {counted(len(solved.stations), 'station')}, not {stations}"
        violations, solved = (Violation("shape", says),), None
    if as_json:
        stated = {key: getattr(solution, key) for key in ("status", "flow", "objective", "value", "bound")}
        stated["bound_checked"] = verdict.bound_checked if solved else None
        broken = [asdict(violation) for violation in violations]
        claim = {"claim": proof(solved, solution) if solved else None, "scope": asdict(solution.scope)}
        show(json_of({"valid": bool(solved), "violations": broken, **stated, **claim, "reading": dict(line.reading)}))
    elif violations:
        show("\n".join([f"{solution_file} is not valid.", *map(str, violations)]))
    elif solved:
        remarks = *_remarks(line, solved, solution), *_on_proof(solved, solution, verdict)
        show("\n".join([f"{solution_file} is valid: {_in_short(solved, solution)}.", *remarks]))
    else:
        show(f"{solution_file} has no schedule to check: its status is {solution.status}.")
    raise typer.Exit(0 if solved else 1)


def _in_short(line: Line, solution: Solution) -> str:
    places = f"k = {solution.k}"
    if solution.stations:
        places = (
            f"{counted(sum(line.places), 'place')} in all and {counted(line.seats - sum(line.places), 'waiting place')}"
        )
    figure = f"cycle time {solution.cycle_time_exact or estimate(solution.cycle_time, solution.cycle_time_interval)}"
    if flow_of(solution).is_paced:
        figure = f"overload {solution.overload_exact or estimate(solution.overload, solution.overload_interval)}"
    elif solution.cycle_time is None:
        figure = f"{objective_in_words(solution.objective)} {number(solution.value)}"
    return f"{figure} under {solution.flow}, on {counted(len(line.stations), 'station')} with {places}"


def _remarks(line: Line, solved: Line, solution: Solution) -> Iterator[str]:
    """All in which the check went by the solution, and not by the file."""
    ours, theirs = ([station.name for station in each.stations] for each in (line, solved))
    if ours and len(ours) != len(theirs):
        yield f"The file itself has {counted(len(ours), 'station')}."
    for verb, names, others in (("opens", theirs, set(ours)), ("closes", ours, set(theirs))):
        if ours and solution.stations and (changed := [name for name in names if name not in others]):
            yield f"The plan {verb} station {listed(changed)}."
    stated = {key: getattr(solution, key) for key in ("cv", "random_order", "level", "drift", "max_overload")}
    stated["takt"] = solution.scope.takt if solved.takt != line.takt and flow_of(solution).is_paced else None
    if replaced := [f"{key}: {str(value).lower()}" for key, value in stated.items() if value is not None]:
        yield f"It was solved, and is checked, with {', '.join(replaced)} in place of the file's own."
    if solution.mix and not line.orders:
        made = ", ".join(f"{model}={count}" for model, count in solution.mix.items())
        yield f"It makes the mix {made}, in place of the demand's own part set."
    if recalled := [flag_of(name) for name, value in solution.reading.items() if line.reading.get(name) == value]:
        yield f"The file is read as the solution records, with its {', '.join(recalled)}."


def _on_proof(solved: Line, solution: Solution, verdict: "Verdict") -> Iterator[str]:
    checked, bound = verdict.bound_checked, solution.bound
    if solution.status == Status.OPTIMAL:
        is_confirmed = checked == solution.value and solution.objective in FIGURES
        claim = f"It claims to be {proof(solved, solution).removeprefix('claimed ')}."
        yield claim + " The proof is not repeated." * (not is_confirmed)
    if verdict.is_certificate_past_limit:
        yield "Its certificate is past the limits of what is checked."
    if checked is not None:
        means = "its certificate" if solution.certificate and not verdict.is_certificate_past_limit else "the loads"
        extent = "all is confirmed" if checked == bound else f"{number(checked)} is confirmed"
        what = f"Of its bound of {number(bound)} on the {objective_in_words(solution.objective)}"
        yield f"{what}, {extent} by {means}." + " So none can be lower." * (checked == solution.value)
