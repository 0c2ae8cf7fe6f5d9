"""What a solution's figures say, in the words that the terminal, the workbook and the pages share."""

from fractions import Fraction

from steadyline.line.amounts import plain
from steadyline.line.first_come import FIRST_COME, cv_of, times_vary
from steadyline.line.line import Line
from steadyline.line.solution import Solution, Status

Interval = tuple[float, float]

# A first-come figure that is further than this share from the printed cycle time is shown beside it.
NOTABLE = 0.01
_OBJECTIVES = {"sequential": "the largest load, and then the best sequence", "makespan": "the makespan"}
# For each rule of flow: its name in a few words, and what the floor must do.
_RULES = {
    "ordered": (
        "with pieces steered in turn",
        "Steer each piece to its planned place: at a station with k places, it takes that of the piece k before it in "
        "the solution's sequence, and waits for it even if another is free.",
    ),
    "fifo": ("with no overtaking", "No piece passes another: pieces leave each station in the order of launch."),
    "dedicated": ("on separate serial lines", "Each piece stays on the line on which it is launched."),
    "free": (
        "with pieces steered freely",
        "Steer the pieces: they enter and leave each station in the order of the solution's schedule.",
    ),
    FIRST_COME: (
        "first come, first served",
        "First come, first served. Launch the next piece whenever the first station has a free place. A finished "
        "piece takes any free place ahead, and of several the one that finished first goes first.",
    ),
}


def floor_rule(line: Line, solution: Solution) -> str:
    """What the people on the line must do for the plan to take its cycle time."""
    if max(line.places) == 1 and solution.formulation != FIRST_COME:
        return "Launch the next piece whenever the first station is free. A finished piece moves on as soon as it can."
    return _RULES.get(solution.formulation, _RULES["ordered"])[1]


def proof(line: Line, solution: Solution) -> str:
    """Whether the solution is proven optimal, and among which plans. `line` is as solved."""
    is_proven = solution.status == Status.OPTIMAL
    words = "proven optimal" if is_proven else "not proven optimal"
    if solution.formulation in _OBJECTIVES:
        words += f" for {_OBJECTIVES[solution.formulation]}"
    if not is_proven:
        return words
    pieces = sum(line.part_set.values())
    rule = _RULES.get(solution.formulation, _RULES["ordered"])[0]
    if line.sequence is not None:
        span = f"for the fixed sequence of {len(line.sequence)}"
    elif (solution.part_sets or 1) > 1:
        span = f"over up to {solution.part_sets} part sets of {pieces}"
    else:
        span = f"over one part set of {pieces}"
    kept = [f"level {plain(line.level)}"] if line.level is not None else []
    kept += ["the spacing"] * bool(line.spacing)
    return f"{words} ({rule}, {span}{', keeping ' * bool(kept)}{' and '.join(kept)})"


def places_in_words(line: Line) -> str:
    fewest, most = min(line.places), max(line.places)
    return f"k = {most}" if fewest == most else f"k = {fewest} to {most}"


def randomness(line: Line) -> str:
    """As in "cv 0.15 and a random order". Empty for fixed times and a chosen order."""
    cvs = {cv_of(line, task) for task in line.tasks} or {cv_of(line)}
    varying = f"cv {plain(min(cvs))}" + f" to {plain(max(cvs))}" * (len(cvs) > 1)
    return " and ".join([varying] * times_vary(line) + ["a random order"] * line.random_order)


def slowest(solution: Solution) -> Fraction | None:
    """The exact cycle time, or else the top of its interval."""
    if solution.cycle_time_interval is not None:
        return Fraction(solution.cycle_time_interval[1])
    return None if solution.cycle_time_exact is None else Fraction(solution.cycle_time_exact)


def keeps_takt(line: Line, solution: Solution) -> bool | None:
    """None where the takt lies within the cycle time's interval."""
    target = Fraction(line.takt or 0) * sum(line.part_set.values())
    if (slowest(solution) or 0) <= target:
        return True
    return None if solution.cycle_time_interval and solution.cycle_time_interval[0] <= target else False


def overlap(first: float, first_interval: Interval | None, second: float, second_interval: Interval | None) -> bool:
    """Whether two figures cannot be told apart. One without an interval is exact."""
    (low, high), (other_low, other_high) = first_interval or (first, first), second_interval or (second, second)
    return low <= other_high and other_low <= high


def gain_over(base: float, base_interval: Interval | None, cycle_time: float, interval: Interval | None) -> float:
    """The share by which the throughput rises, or 0 where the two cannot be told apart."""
    return 0.0 if overlap(base, base_interval, cycle_time, interval) else base / cycle_time - 1


def differs_first_come(cycle_time: float | None, first_come: float | None) -> bool:
    return bool(cycle_time and first_come is not None and abs(first_come / cycle_time - 1) > NOTABLE)
