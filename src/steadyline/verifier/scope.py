"""What a question asked for beyond its line: a takt to keep, a count to give, and the most places."""

from collections.abc import Iterator
from fractions import Fraction
from math import isclose

from steadyline.line import Line, Solution, flows
from steadyline.line.amounts import plain
from steadyline.line.conveyor import allowed_overload
from steadyline.line.shift import net_time
from steadyline.line.solution import flow_of
from steadyline.verifier import Violation
from steadyline.verifier.claims import check_value


def check_answer(line: Line, solution: Solution) -> Iterator[Violation]:
    scope, places = solution.scope, sum(line.places)
    moves = sum(task.current not in (None, solution.assignment[task.id]) for task in line.tasks)
    counts = {flows.STATIONS: len(line.stations), flows.PLACES: places, flows.MOVES: moves}
    if solution.objective in counts:
        yield from check_value(solution, counts[solution.objective])
    # A station's own most goes first, and the line could not be laid out against that.
    widest = max((k for s, k in zip(line.stations, line.places, strict=True) if s.max_parallel is None), default=0)
    for name, taken in (("places", places), ("max_parallel", widest)):
        if taken > (getattr(scope, name) or taken):
            yield Violation("scope", f"its {name} is {getattr(scope, name)}, and the plan takes {taken}")
    if line.shift and solution.cycle_time and (stated := solution.pieces_per_shift) is not None:
        made = float(net_time(line.shift, line.unit)) * sum(line.part_set.values()) / solution.cycle_time
        if not isclose(stated, made, abs_tol=1e-5):
            yield Violation("shift", f"pieces_per_shift is {stated:.10g}, and the cycle time makes {made:.10g}")
    if flow_of(solution).is_paced:
        overload, most = Fraction(solution.overload_exact or solution.overload or 0), allowed_overload(line)
        if solution.objective in flows.COUNTS and overload > most:
            yield Violation("takt", f"a piece overloads {float(overload):.10g}, and the takt allows {plain(most)}")
    elif scope.takt and line.takt and solution.cycle_time is not None:
        per_piece = Fraction(solution.cycle_time_exact or solution.cycle_time) / sum(line.part_set.values())
        if per_piece > line.takt:
            yield Violation("takt", f"a piece takes {float(per_piece):.10g}, and the takt is {scope.takt}")
