"""The three staffing questions, and their answers in words."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any

from steadyline.formulations.statement import check_argument
from steadyline.line import InputError, Line, Solution, Status, Unsupported, limits
from steadyline.line.amounts import plain
from steadyline.line.errors import counted
from steadyline.line.first_come import FIRST_COME
from steadyline.line.line import describes_stations
from steadyline.line.solution import StationSize
from steadyline.planning.staffing.layout_search import Candidate, LayoutSearch
from steadyline.planning.staffing.layouts import Layouts
from steadyline.planning.study import Study
from steadyline.planning.takt import too_long, with_takt, without_launch_order
from steadyline.schedule.infeasible import explain
from steadyline.verifier import BASELINES

DEFAULT_MAX_PARALLEL = 3


@dataclass(frozen=True, kw_only=True)
class Staffing:
    """`places` are those of the solution's `stations`, in all. They are None where it has no schedule.

    `proven` speaks of the question: the fewest places for a takt, or else the cycle time. For a takt, no fewer places
    than `at_least` keep it. The solution's `message` says the answer.
    """

    places: int | None
    at_least: int | None
    proven: bool
    solution: Solution


def fewest_places(
    line: Line,
    takt: Decimal | float | str | None = None,
    max_parallel: int = DEFAULT_MAX_PARALLEL,
    *,
    stations: int | None = None,
    **settings: Any,
) -> Staffing:
    """The fewest places in all that keep `takt`, with 1 to `max_parallel` at each station.

    The number of stations is chosen too, unless `stations` gives it or the line describes its own. `settings` are the
    arguments of `solve`, and their limit is for the whole search.
    """
    line, takt = with_takt(line, takt)
    return _Question(line, max_parallel, stations, 0, takt, settings).fewest_places(takt)


def best_staffing(
    line: Line,
    places: int,
    max_parallel: int = DEFAULT_MAX_PARALLEL,
    *,
    stations: int | None = None,
    buffers: int = 0,
    **settings: Any,
) -> Staffing:
    """The least cycle time with at most so many places, and `buffers` more waiting places. See `fewest_places`."""
    check_argument("places", places, 1, limits.MAX_PLACES)
    question = _Question(line, max_parallel, stations, buffers, None, settings)
    if places < (count := question.layouts.counts[0]):
        raise InputError(f"--places {places} is too few for the line's {count} stations, which need one each")
    return question.least_cycle_time(int(places), buffers)


def best_buffers(line: Line, buffers: int, **settings: Any) -> Staffing:
    """The least cycle time with at most so many more waiting places. One stage of buffer costs its station's k."""
    if not line.stations:
        raise InputError("the line states no stations: say how many with --stations, or let --places choose them")
    question = _Question(line, None, None, buffers, None, settings)
    return question.least_cycle_time(sum(question.layouts.line.places), buffers)


class _Question:
    def __init__(
        self,
        line: Line,
        max_parallel: int | None,
        stations: int | None,
        buffers: int,
        takt: Decimal | None,
        settings: dict[str, Any],
    ) -> None:
        check_argument("max_parallel", 1 if max_parallel is None else max_parallel, 1, limits.MAX_K)
        check_argument("buffers", buffers, 0, limits.MAX_PLACES)
        if max_parallel is not None and settings.get("k") is not None:
            raise InputError("--places and --max-parallel choose each station's places, so leave out -k")
        if (formulation := settings.get("formulation")) in (*BASELINES, "published", "dedicated"):
            raise Unsupported(f"{formulation} cannot choose places or buffers: use ordered, fifo, free or first_come")
        is_recounted = max_parallel is not None and stations is None and not describes_stations(line)
        self.study = Study(line if stations is None else line.with_stations(stations), **settings)
        line = self.study.line
        self.layouts = Layouts(line, is_recounted, max_parallel, int(buffers), self.study.formulation == FIRST_COME)

        from steadyline.planning.staffing.loads import Loads
        from steadyline.planning.staffing.strategy import Strategy
        from steadyline.search.problem import problem_from

        # Loads never need more stations than there are tasks.
        widest = line.with_stations(min(len(line.tasks), self.layouts.counts[-1])) if is_recounted else line
        self.problem = problem_from(replace(widest, max_moves=None))
        target = None if takt is None else Fraction(takt) * self.study.pieces
        self.rivals = LayoutSearch(self.study, self.layouts, self.problem.total_work * self.problem.tick, target)
        self.strategy = Strategy(self.study, self.rivals, Loads(self.rivals, self.problem), self.problem.tick)

    def least_cycle_time(self, places: int, buffers: int) -> Staffing:
        rivals = self.rivals
        if refusal := self._refusal():
            return self._answer(refusal)
        self.strategy.least_cycle_time(places)
        if rivals.leader is None:
            return self._answer(self._none_within(places))
        solution, layout = self._best(rivals.leader, places), rivals.leader.layout
        limit, taken = [], []
        if chooses_places := self.layouts.most_parallel is not None:
            limit.append(f"at most {counted(places, 'place')}")
            taken.append(f"{counted(layout.places, 'place')} at {counted(len(layout.parallel), 'station')}")
        if buffers or not chooses_places:
            limit.append(f"at most {counted(buffers, 'more waiting place')}")
            taken.append(counted(layout.waiting, "more waiting place"))
        is_proven = solution.status == Status.OPTIMAL
        message = (
            f"The least cycle time{' found' * (not is_proven)} with {' and '.join(limit)} takes {' and '.join(taken)} "
            f"({'proven' if is_proven else 'not proven'})."
        )
        return self._answer(replace(solution, message=message))

    def fewest_places(self, takt: Decimal) -> Staffing:
        rivals, layouts, kept = self.rivals, self.layouts, f"a takt of {plain(takt)}"
        parallel, target = layouts.most_parallel or 1, rivals.target or Fraction()
        if refusal := self._refusal():
            return self._answer(refusal)
        if long := too_long(self.problem, takt, parallel):
            return self._answer(
                self._none(True, f"No line keeps {kept}: {long[0]}, which --max-parallel {long[1]} allows.")
            )
        # Past one station a task and piece, more stations serve only as buffers.
        most = parallel * min(
            layouts.counts[-1], max(len(self.problem.bundles) * self.problem.pieces, layouts.counts[0])
        )
        at_least = self.strategy.fewest_places(target, most)
        if rivals.leader is None and at_least > most:
            size = f"{'up to ' * layouts.is_recounted}{counted(most // parallel, 'station')}"
            cause = f"No line of {size}, with at most {counted(parallel, 'place')} at each, keeps {kept}."
            return self._answer(self._none(True, self._why_no_balance(most) or cause), at_least)
        if rivals.leader is None:
            cause = f"No line was found that keeps {kept}. It needs at least {counted(at_least, 'place')}."
            return self._answer(self._none(False, cause), at_least)
        fewest = rivals.leader.layout.places
        proof = "proven" if fewest == at_least else f"not proven: at least {at_least} are needed"
        where = f"{fewest} at {counted(len(rivals.leader.layout.parallel), 'station')}"
        message = f"The fewest places{' found' * (fewest > at_least)} for {kept}: {where} ({proof})."
        return self._answer(replace(self._best(rivals.leader, fewest), message=message), at_least)

    def _best(self, leader: Candidate, places: int) -> Solution:
        """The leader's solution, with what is known of all layouts with so many places."""
        solution = leader.solution
        assert solution is not None
        bound, exact = self.rivals.bound(places), solution.cycle_time_exact
        is_proven = exact is not None and bound >= Fraction(exact)
        stations = self.layouts.line_of(leader.layout).stations
        return replace(
            solution,
            status=Status.OPTIMAL if is_proven else Status.FEASIBLE,
            lower_bound=min(float(bound), solution.cycle_time or 0.0),
            stations=tuple(StationSize(name=s.name, parallel=s.parallel or 1, buffer=s.buffer) for s in stations),
        )

    def _refusal(self) -> Solution | None:
        if not self.problem.tasks.allowed.any(axis=1).all():
            return self._none(True, self._why_no_balance(limits.MAX_PLACES) or "")
        return without_launch_order(self.study)

    def _none_within(self, places: int) -> Solution:
        if self.rivals.bound(places) < inf:
            return self._none(False, "")
        return self._none(True, self.rivals.refusal or self._why_no_balance(places) or "")

    def _why_no_balance(self, places: int) -> str | None:
        """None unless the widest line that the places allow is shown to have no balance."""
        from steadyline.formulations.conflict import conflict_in, has_no_balance

        line = self.layouts.line
        if self.layouts.is_recounted:
            line = line.with_stations(min(places, max(self.problem.stations, len(line.stations))))
        is_known = self.rivals.target is None or not self.problem.tasks.allowed.any(axis=1).all()
        if not is_known and not has_no_balance(line, self.study.stop):
            return None
        return explain(line) or conflict_in(line, self.study.stop)

    def _none(self, is_proven: bool, message: str) -> Solution:
        line, status = self.layouts.line, Status.INFEASIBLE if is_proven else Status.UNKNOWN
        return Solution(
            instance=line.name,
            formulation=self.study.formulation,
            k=line.parallel,
            status=status,
            message=message or None,
        )

    def _answer(self, solution: Solution, at_least: int | None = None) -> Staffing:
        places = sum(size.parallel for size in solution.stations) if solution.stations else None
        counts = {"places": places, "places_at_least": at_least}
        solution = replace(solution, statistics={name: count for name, count in counts.items() if count})
        proven = (
            solution.status == Status.OPTIMAL
            if self.rivals.target is None
            else places is not None and places == at_least
        )
        return Staffing(places=places, at_least=at_least, proven=proven, solution=self.study.final(solution))
