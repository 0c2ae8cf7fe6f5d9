"""The rules of the balance and of the sequence."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from steadyline.line import Line, Solution
from steadyline.verifier import Violation
from steadyline.verifier.sharing import check_sharing


def check_assignment(line: Line, assignment: Mapping[str, str]) -> Iterator[Violation]:
    """Equation (2): every task is at one station."""
    stations = {station.name for station in line.stations}
    for task in line.tasks:
        if task.id not in assignment:
            yield Violation("assignment", f"task {task.id} has no station")
        elif assignment[task.id] not in stations:
            yield Violation("assignment", f"task {task.id} is at station {assignment[task.id]}, which the line lacks")
    tasks = {task.id for task in line.tasks}
    for name in assignment:
        if name not in tasks:
            yield Violation("assignment", f"the line has no task {name}")


def check_balance(line: Line, assignment: Mapping[str, str]) -> Iterator[Violation]:
    """Eligibility, pins, precedence (3), sharing and moves, of an assignment that passed `check_assignment`."""
    position = {station.name: s for s, station in enumerate(line.stations)}
    for task in line.tasks:
        at = assignment[task.id]
        if task.stations is not None and at not in task.stations:
            allowed = ", ".join(task.stations)
            yield Violation(
                "eligibility", f"task {task.id} is at station {at}, and may only be at {allowed}", (task.id,)
            )
        if task.pinned and at != task.current:
            yield Violation("pinned", f"task {task.id} is at station {at}, and is pinned at {task.current}", (task.id,))
        for earlier in task.after:
            if position[assignment[earlier]] > position[at]:
                yield Violation(
                    "precedence",
                    f"task {task.id} is at station {at}, before its predecessor {earlier} at {assignment[earlier]}",
                    (task.id, earlier),
                )
    yield from check_sharing(line, assignment)
    moves = sum(task.current not in (None, assignment[task.id]) for task in line.tasks)
    if line.max_moves is not None and moves > line.max_moves:
        yield Violation("moves", f"{moves} tasks leave their current station, and at most {line.max_moves} may")


def check_part_set(line: Line, solution: Solution) -> Iterator[Violation]:
    """Equations (6) and (7): the sequence is the part set, and the schedule has a row for each of its pieces."""
    made, wanted = Counter(solution.sequence), line.part_set
    for model in {**wanted, **made}:
        if made[model] != wanted.get(model, 0):
            yield Violation(
                "part set", f"the sequence has {made[model]} of model {model}, and the part set {wanted.get(model, 0)}"
            )
    if [row.model for row in solution.schedule] != list(solution.sequence):
        yield Violation("part set", "the schedule must have one row for each piece of the sequence, in its order")


def check_fixed_sequence(line: Line, sequence: Sequence[str]) -> Iterator[Violation]:
    if line.sequence is None:
        return
    fixed, found = tuple(line.sequence), tuple(sequence)
    if not any(found[start:] + found[:start] == fixed for start in range(len(found))):
        yield Violation("sequence", f"the line fixes the cyclic sequence {' '.join(fixed)}")
