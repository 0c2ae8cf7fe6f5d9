"""What a question asked for beyond its line: a takt to keep, a count to give, and the most places."""

from collections.abc import Iterator
from fractions import Fraction

from steadyline.line import Line, Solution, flows
from steadyline.line.amounts import plain
from steadyline.line.conveyor import allowed_overload
from steadyline.line.solution import flow_of
from steadyline.verifier import Violation
from steadyline.verifier.claims import check_value


def check_answer(line: Line, solution: Solution) -> Iterator[Violation]:
    scope, places = solution.scope, sum(line.places)
    if count := {flows.STATIONS: len(line.stations), flows.PLACES: places}.get(solution.objective):
        yield from check_value(solution, count)
    for name, taken in (("places", places), ("max_parallel", max(line.places, default=0))):
        if taken > (getattr(scope, name) or taken):
            yield Violation("scope", f"its {name} is {getattr(scope, name)}, and the plan takes {taken}")
    if flow_of(solution).is_paced:
        overload, most = Fraction(solution.overload_exact or solution.overload or 0), allowed_overload(line)
        if solution.objective in flows.COUNTS and overload > most:
            yield Violation("takt", f"a piece overloads {float(overload):.10g}, and the takt allows {plain(most)}")
    elif scope.takt and line.takt and solution.cycle_time is not None:
        per_piece = Fraction(solution.cycle_time_exact or solution.cycle_time) / sum(line.part_set.values())
        if per_piece > line.takt:
            yield Violation("takt", f"a piece takes {float(per_piece):.10g}, and the takt is {scope.takt}")
