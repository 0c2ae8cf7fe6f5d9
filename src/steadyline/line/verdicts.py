"""What a solution's figures say, in the words that the terminal, the workbook and the pages share."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from steadyline.line.amounts import plain
from steadyline.line.conveyor import allowed_overload
from steadyline.line.errors import counted
from steadyline.line.first_come import cv_of, times_vary
from steadyline.line.flows import CYCLE_TIME, LARGEST_LOAD, Flow, objective_in_words
from steadyline.line.line import ZERO, Line
from steadyline.line.options import options_vary
from steadyline.line.people import absent_in
from steadyline.line.shift import pieces_in
from steadyline.line.solution import Scope, Solution, Status, flow_of, searched_for, word_for_proof

Interval = tuple[float, float]

# A first-come figure that is further than this share from the printed cycle time is shown beside it.
NOTABLE = 0.01
# So many causes of an overload are named at most: stations until this share is left, and options down to this share.
_MOST_CAUSES, _LEFT_UNNAMED, _LEAST_NAMED = 4, 0.2, 0.05


def floor_rule(line: Line, solution: Solution) -> str:
    """What the people on the line must do for the plan to take its cycle time."""
    if max(line.places) == 1 and flow_of(solution).is_steered:
        return "Launch the next piece whenever the first station is free. A finished piece moves on as soon as it can."
    is_in_turn = max(line.places) > 1 and line.people and not flow_of(solution).is_paced
    return flow_of(solution).on_the_floor + " Of several free places it takes the one that was free first." * bool(
        is_in_turn
    )


def scope_of(line: Line) -> Scope:
    """What the line itself narrows."""
    return Scope(
        max_moves=line.max_moves,
        pinned=tuple(task.id for task in line.tasks if task.pinned),
        sequence=line.sequence,
        level=None if line.level is None else float(line.level),
        spacing=bool(line.launch_spacing),
        without=absent_in(line),
        pinned_people=tuple(person.name for person in line.people if person.pinned and not person.absent),
    )


def narrowings(scope: Scope) -> list[str]:
    """What a plan of the scope keeps. The takt and the places are not among them, since they are the question."""
    kept = {
        f"at most {counted(scope.max_moves or 0, 'move')}": scope.max_moves is not None,
        counted(len(scope.pinned), "pinned task"): scope.pinned,
        counted(len(scope.pinned_people), "person").replace(" ", " pinned "): scope.pinned_people,
        f"the fixed sequence of {len(scope.sequence or ())}": scope.sequence,
        f"level {scope.level or 0:.10g}": scope.level,
        "the spacing": scope.spacing,
    }
    return [words for words, is_kept in kept.items() if is_kept]


def proven_within(line: Line, solution: Solution) -> str:
    """For a question's answer on this line, as in "proven with at most 1 move"."""
    kept, word = narrowings(scope_of(line)), word_for_proof(solution)
    return f"{word} with {' and '.join(kept)}" if kept else word


def proof(line: Line, solution: Solution) -> str:
    """Whether the solution is proven optimal, and among which plans. `line` is as solved."""
    is_proven, objective = solution.status == Status.OPTIMAL, searched_for(solution)
    words = f"{word_for_proof(solution)} optimal" if is_proven else "not proven optimal"
    if objective != CYCLE_TIME:
        words += f" for the {objective_in_words(objective)}"
        words += ", and then the best sequence" * (objective == LARGEST_LOAD)
    if not is_proven:
        return words
    # A solution of an earlier release records no scope, so its line must say what narrowed it.
    scope = scope_of(line) if solution.scope == Scope() else solution.scope
    parts = [flow_of(solution).in_words, _span(line, solution)]
    if sizes := _most_places(scope):
        parts.append(f"with at most {' and '.join(sizes)}")
    if scope.without:
        absent = (
            ", ".join(scope.without) if len(scope.without) <= _MOST_CAUSES else counted(len(scope.without), "person")
        )
        parts.append(f"without {absent}")
    if kept := narrowings(replace(scope, sequence=None)):
        parts.append(f"keeping {' and '.join(kept)}")
    return f"{words} ({', '.join(parts)})"


def _span(line: Line, solution: Solution) -> str:
    pieces = sum(line.part_set.values())
    if line.sequence is not None:
        return f"for the fixed sequence of {len(line.sequence)}"
    if (solution.part_sets or 1) > 1:
        return f"over up to {solution.part_sets} part sets of {pieces}"
    return f"over one part set of {pieces}"


def _most_places(scope: Scope) -> list[str]:
    most = {
        f"{counted(scope.places or 0, 'place')} in all": scope.places,
        f"{counted(scope.max_parallel or 0, 'place')} at a station": scope.max_parallel,
        counted(scope.buffers or 0, "more waiting place"): scope.buffers,
    }
    return [words for words, count in most.items() if count is not None]


def places_in_words(line: Line) -> str:
    fewest, most = min(line.places), max(line.places)
    return f"k = {most}" if fewest == most else f"k = {fewest} to {most}"


def conveyor_in_words(line: Line) -> str:
    """As in "a takt of 60 and a drift of 0.25"."""
    is_drifting = any(station.length is None for station in line.stations)
    return f"a takt of {plain(line.takt or ZERO)}" + f" and a drift of {plain(line.drift or ZERO)}" * is_drifting


def randomness(line: Line) -> str:
    """As in "cv 0.15 and a random order". Empty for fixed times and a chosen order."""
    cvs = {cv_of(line, task) for task in line.tasks} or {cv_of(line)}
    varying = f"cv {plain(min(cvs))}" + f" to {plain(max(cvs))}" * (len(cvs) > 1)
    drawn = ["random options"] * options_vary(line) + ["a random order"] * line.random_order
    return " and ".join([varying] * times_vary(line) + (["the orders drawn at random"] if line.orders else drawn))


def reach(value: float, interval: Interval | None) -> float:
    """What stands after ±. An interval may be longer on one side."""
    return max(interval[1] - value, value - interval[0]) if interval else 0.0


class Judged(NamedTuple):
    """What a plan is judged by: its cycle time, or on a conveyor its overload."""

    value: float | None
    exact: str | None
    interval: Interval | None
    bound: float | None


def judged(solution: Solution) -> Judged:
    if flow_of(solution).is_paced:
        bound = solution.statistics.get("objective_bound")
        return Judged(solution.overload, solution.overload_exact, solution.overload_interval, bound)
    return Judged(solution.cycle_time, solution.cycle_time_exact, solution.cycle_time_interval, solution.lower_bound)


def with_bound(solution: Solution, bound: float | None, is_proven: bool) -> Solution:
    """A solution with a plan, whose figure has this lower bound."""
    bound = bound and min(bound, judged(solution).value or 0.0)
    solution = replace(solution, status=Status.OPTIMAL if is_proven else Status.FEASIBLE, certificate=None)
    if not flow_of(solution).is_paced:
        return replace(solution, lower_bound=bound)
    return replace(solution, statistics={**solution.statistics, "objective_bound": bound or 0.0})


def at_worst(solution: Solution) -> Fraction | None:
    """Its exact figure, or else the top of its interval."""
    _, exact, interval, _ = judged(solution)
    if interval is not None:
        return Fraction(interval[1])
    return None if exact is None else Fraction(exact)


def takt_target(line: Line, flow: Flow) -> Fraction:
    """The figure up to which a plan keeps the takt."""
    return Fraction(allowed_overload(line)) if flow.is_paced else Fraction(line.takt or 0) * sum(line.part_set.values())


def keeps_takt(line: Line, solution: Solution) -> bool | None:
    """None where the figure's interval leaves that open."""
    target, interval = takt_target(line, flow_of(solution)), judged(solution).interval
    if (at_worst(solution) or 0) <= target:
        return True
    return None if interval and interval[0] <= target else False


def overload_causes(solution: Solution) -> dict[str, str]:
    """Under their labels: the stations with most of a conveyor's overload, and the options that cause most of it."""
    by_station, by_option = Counter(solution.overload_by_station or {}), Counter(solution.overload_by_option or {})
    if not (whole := solution.overload):
        return {}
    stations, left = [], 1.0
    for name, overload in by_station.most_common(_MOST_CAUSES):
        stations += [f"{name} {min(overload / whole, 1):.0%}"] * (overload > 0 and left > _LEFT_UNNAMED)
        left -= overload / whole
    options = [
        f"{min(saved / whole, 1):.0%} less without the tasks for {name}"
        for name, saved in by_option.most_common(_MOST_CAUSES)
        if saved >= _LEAST_NAMED * whole
    ]
    causes = {"Most of it at": ", ".join(stations), "Caused by options": ", ".join(options)}
    return {label: words for label, words in causes.items() if words}


def pieces_per_shift(line: Line, cycle_time: float | None) -> float | None:
    return pieces_in(line.shift, line.unit, cycle_time and cycle_time / sum(line.part_set.values()))


def takt_in_words(line: Line) -> str:
    """As in "a takt of 64.5 (380 pieces a shift)"."""
    words = f"a takt of {plain(line.takt or ZERO)}"
    if line.shift and line.shift.pieces and line.takt == line.shift_takt:
        words += f" ({counted(line.shift.pieces, 'piece')} a shift)"
    return words


def takt_missed_by(line: Line, cycle_time: float) -> str:
    """Per piece. The two figures may well look alike once they are rounded."""
    return plain(Decimal(f"{cycle_time / sum(line.part_set.values()) - float(line.takt or 0):.3g}"))


def overlap(first: float, first_interval: Interval | None, second: float, second_interval: Interval | None) -> bool:
    """Whether two figures cannot be told apart. One without an interval is exact."""
    (low, high), (other_low, other_high) = first_interval or (first, first), second_interval or (second, second)
    return low <= other_high and other_low <= high


def gain_over(base: float, base_interval: Interval | None, cycle_time: float, interval: Interval | None) -> float:
    """The share by which the throughput rises, or 0 where the two cannot be told apart."""
    return 0.0 if overlap(base, base_interval, cycle_time, interval) else base / cycle_time - 1


def differs_first_come(cycle_time: float | None, first_come: float | None) -> bool:
    return bool(cycle_time and first_come is not None and abs(first_come / cycle_time - 1) > NOTABLE)
