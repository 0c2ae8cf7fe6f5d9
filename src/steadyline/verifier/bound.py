"""How much of a claimed bound follows from the total load, the longest task, and a certificate."""

from collections.abc import Iterator
from fractions import Fraction
from math import isclose
from typing import NamedTuple

from steadyline.line import Line, Solution, limits
from steadyline.line.errors import listed
from steadyline.line.solution import EXACT, Certificate
from steadyline.verifier import Violation
from steadyline.verifier.relaxed import Relaxed, is_bounded_by_loads
from steadyline.verifier.timetable import moment


class Checked(NamedTuple):
    """`bound` is None where nothing is claimed that the loads could confirm."""

    bound: float | None
    violations: tuple[Violation, ...] = ()
    is_past_limit: bool = False


def check_bound(line: Line, solution: Solution, most_steps: int = limits.MAX_CERTIFICATE_STEPS) -> Checked:
    """Of a solution whose plan is valid."""
    certificate, claimed = solution.certificate, solution.bound
    if claimed is None or not is_bounded_by_loads(solution):
        return Checked(None, _faults("it has a certificate, and no bound that one could prove") * bool(certificate))
    relaxed = Relaxed(line, solution)
    plain = _up_to(claimed, relaxed.plain_bound())
    if certificate is None:
        return Checked(plain)
    if faults := _faults(*_faults_of_form(line, certificate)):
        return Checked(plain, faults)
    rests = claimed if certificate.proves is None else certificate.proves
    if _up_to(rests, gives := relaxed.bound_by(certificate)) < rests:
        return Checked(plain, _faults(f"a bound of {moment(rests)} rests on it, and it gives {moment(float(gives))}"))

    from steadyline.verifier.loads import TooMuchWorkError, too_heavy

    holders, weights = relaxed.holders(certificate), certificate.weights
    for times, room, capacity, name in holders:
        try:
            load = too_heavy(relaxed.line, times, room, weights, capacity, most_steps // len(holders))
        except TooMuchWorkError:
            return Checked(plain, is_past_limit=True)
        if load:
            weight = sum(weights.get(task, 0) for task in load)
            says = f"{name} could hold the tasks {listed(load)}, of weight {weight}, and the capacity is {capacity}"
            return Checked(plain, (Violation("certificate", says, tuple(load)),))
    return Checked(max(plain, _up_to(claimed, gives)))


def _up_to(claimed: float, shown: Fraction) -> float:
    return claimed if shown >= claimed or isclose(shown, claimed, rel_tol=1e-15) else float(shown)


def _faults(*causes: str) -> tuple[Violation, ...]:
    return tuple(Violation("certificate", cause) for cause in causes[:1])


def _faults_of_form(line: Line, certificate: Certificate) -> Iterator[str]:
    if not (isinstance(certificate.takt, str) and EXACT.fullmatch(certificate.takt)):
        yield 'its takt must be a number as text, such as "1000" or "34/3"'
    if not isinstance(certificate.capacity, int) or certificate.capacity < 1:
        yield "its capacity must be a whole number above 0"
    people = {person.name for person in line.people}
    for name, capacity in (certificate.capacities or {}).items():
        if name not in people:
            yield f"the line has nobody called {name}"
        elif not isinstance(capacity, int) or capacity < 0:
            yield f"the capacity of {name} must be a whole number of 0 or more"
    tasks = {task.id for task in line.tasks}
    for name, weight in certificate.weights.items():
        if name not in tasks:
            yield f"the line has no task {name}"
        elif not isinstance(weight, int) or weight < 0:
            yield f"the weight of task {name} must be a whole number of 0 or more"
