"""The plans that a rebalancing has found, and the trade-off among them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Self

from steadyline.line import Line, Plan, Solution
from steadyline.line.verdicts import Interval, at_worst, judged, pieces_per_shift, reach
from steadyline.planning.study import is_as_good, meets

if TYPE_CHECKING:
    from steadyline.search.rebalancing.bound import Lineup

_MOST_POINTS = 16


@dataclass(frozen=True, kw_only=True)
class Compromise:
    """One plan of a trade-off. Its cycle time is per part set, and on a conveyor it is judged by its overload."""

    places: int
    moves: int
    cycle_time: float
    cycle_time_interval: Interval | None = None
    overload: float | None = None
    overload_interval: Interval | None = None
    pieces_per_shift: float | None = None
    plan: Plan | None = field(default=None, repr=False)

    @classmethod
    def of(cls, line: Line, solution: Solution, moves: int) -> Self:
        return cls(
            places=sum(station.parallel for station in solution.layout or ()),
            moves=moves,
            cycle_time=solution.cycle_time or 0.0,
            cycle_time_interval=solution.cycle_time_interval,
            overload=solution.overload,
            overload_interval=solution.overload_interval,
            pieces_per_shift=pieces_per_shift(line, solution.cycle_time),
            plan=solution.plan,
        )


@dataclass(frozen=True, eq=False)
class Entrant:
    """Its `size` is its places, or its stations where the question counts those."""

    solution: Solution
    lineup: "Lineup"
    size: int
    moves: int

    @property
    def figure(self) -> float:
        return judged(self.solution).value or 0.0

    @property
    def places(self) -> int:
        return sum(k for _, k in self.lineup)


class Aim(NamedTuple):
    """A figure that is good enough: the `target`, or else whatever cannot be told from that of the `rival`."""

    target: Fraction
    rival: Solution | None = None

    @classmethod
    def as_good_as(cls, found: Entrant) -> "Aim":
        return cls(at_worst(found.solution) or Fraction(0), found.solution)

    def is_met_by(self, found: Entrant) -> bool:
        return is_as_good(found.solution, self.rival) if self.rival else meets(found.solution, self.target)

    def to_walk_to(self, found: Entrant) -> float:
        """An estimate's whole interval must be within a target, and the walk's own sample errs too."""
        return float(self.target) - (0 if self.rival else 2 * reach(found.figure, judged(found.solution).interval))


class Front:
    def __init__(self) -> None:
        self.entries: list[Entrant] = []

    def fastest(self, size: int, moves: int) -> Entrant | None:
        within = (each for each in self.entries if each.size <= size and each.moves <= moves)
        return min(within, key=lambda each: (each.figure, each.moves, each.size), default=None)

    def smallest(self, aim: Aim) -> int | None:
        return min((each.size for each in self.entries if aim.is_met_by(each)), default=None)

    def fewest_moves(self, size: int, aim: Aim) -> Entrant | None:
        """Of those that meet the aim. Then come the figure, as far as figures can be told apart, and the size."""
        within = [each for each in self.entries if each.size <= size and aim.is_met_by(each)]
        if (first := min(within, key=lambda each: (each.moves, each.figure), default=None)) is None:
            return None
        level = (each for each in within if each.moves == first.moves and is_as_good(each.solution, first.solution))
        return min(level, key=lambda each: (each.size, each.figure))

    def leader(self, size: int, moves: int) -> Entrant | None:
        """The least figure, and then the fewest moves."""
        fastest = self.fastest(size, moves)
        return fastest and self.fewest_moves(size, Aim.as_good_as(fastest))

    def trade_off(self, best: Entrant, counts: Callable[[Entrant], bool]) -> list[Entrant]:
        """By rising moves. A plan is left out if another is as good with no more places and no more moves."""
        points = [best]
        for found in sorted(filter(counts, self.entries), key=lambda each: (each.moves, each.places, each.figure)):
            if not any(_beats(other, found) for other in points):
                points.append(found)
        points.sort(key=lambda each: (each.moves, each.places))
        return _thinned(points, best)


def _beats(one: Entrant, other: Entrant) -> bool:
    return one.places <= other.places and one.moves <= other.moves and is_as_good(one.solution, other.solution)


def _thinned(points: list[Entrant], best: Entrant) -> list[Entrant]:
    """The first of each number of places stays, and so does the last within each round number of moves."""
    if len(points) <= _MOST_POINTS:
        return points
    firsts = {each.places: each for each in reversed(points)}
    lasts = {next(cap for cap in caps_up_to(3 * each.moves + 1) if cap >= each.moves): each for each in points}
    kept = {best, *firsts.values(), *lasts.values()}
    return [each for each in points if each in kept]


def caps_up_to(moves: int) -> Iterable[int]:
    """The round numbers of moves below that."""
    return (cap for cap in (0, 1, 2, 3, *(step * 10**n for n in range(5) for step in (5, 10, 20))) if cap < moves)
