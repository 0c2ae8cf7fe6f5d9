"""The three staffing questions, and their answers in words."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any

from steadyline.formulations.formulation import Supports
from steadyline.line import InputError, Line, Remedy, Solution, Status, limits
from steadyline.line.amounts import plain
from steadyline.line.errors import counted
from steadyline.line.flows import PLACES, objective_in_words
from steadyline.line.line import describes_stations
from steadyline.line.request import DEFAULT_MAX_PARALLEL, Request
from steadyline.line.verdicts import judged, proven_within, takt_in_words, with_bound
from steadyline.planning.obstacles import obstacle_to_takt, without_launch_order
from steadyline.planning.result import Result
from steadyline.planning.staffing.layout_search import Candidate, LayoutSearch
from steadyline.planning.staffing.layouts import Layouts
from steadyline.planning.study import Study, takt_of
from steadyline.schedule.infeasible import explain


@dataclass(frozen=True, kw_only=True)
class Staffing(Result):
    """`places` are those of the solution's `stations`, in all. They are None where it has no plan.

    `proven` speaks of the question: the fewest places for a takt, or else the cycle time. For a takt, no fewer places
    than `at_least` keep it. The solution's `message` says the answer.
    """

    places: int | None
    at_least: int | None
    proven: bool
    solution: Solution


def fewest_places(line: Line, request: Request) -> Staffing:
    takt = takt_of(line)
    return _LayoutChoice(line, request, request.max_parallel or DEFAULT_MAX_PARALLEL, takt).fewest_places(takt)


def least_cycle_time(line: Line, request: Request) -> Staffing:
    """With so many places in all, or else with the line's own."""
    if request.places is None and not line.stations:
        remedies = Remedy("say how many with {}", "stations"), Remedy("let {} choose them", "places")
        raise InputError("the line states no stations", *remedies, kind="missing")
    staffing = _LayoutChoice(line, request, request.places and (request.max_parallel or DEFAULT_MAX_PARALLEL), None)
    places = int(request.places or sum(staffing.layouts.line.places))
    if places < (count := staffing.layouts.counts[0]):
        raise InputError(f"{places} is too few for the line's {count} stations, which need one each", setting="places")
    return staffing.least_cycle_time(places, staffing.layouts.most_waiting)


def _keeps_stations(line: Line) -> bool:
    """Where no task may move, the stations that they are at are given."""
    is_all_there = line.max_moves == 0 and {task.current for task in line.tasks} == {s.name for s in line.stations}
    return describes_stations(line) or is_all_there


class _LayoutChoice:
    """`max_parallel` is None where the line keeps its places."""

    def __init__(self, line: Line, request: Request, max_parallel: int | None, takt: Decimal | None) -> None:
        is_recounted = max_parallel is not None and request.stations is None and not _keeps_stations(line)
        self.study = Study(line, request, Supports.STAFFING)
        line, flow = self.study.line, self.study.flow
        if flow.is_paced and request.buffers is not None:
            raise InputError("a conveyor has no buffers", Remedy("leave out {}", "buffers"), kind="conflict")
        is_first_come = flow.has_launch_order and not flow.is_paced
        self.layouts = Layouts(line, is_recounted, max_parallel, int(request.buffers or 0), is_first_come)
        asked = {"places": request.places, "max_parallel": max_parallel, "buffers": request.buffers}
        self.scope: dict[str, Any] = {name: int(most) for name, most in asked.items() if most is not None}
        self.scope["takt"] = takt and plain(takt)

        from steadyline.planning.staffing.loads import Loads
        from steadyline.planning.staffing.strategy import Strategy
        from steadyline.search.problem import problem_from

        # Loads never need more stations than there are tasks.
        widest = line.with_stations(min(len(line.tasks), self.layouts.counts[-1])) if is_recounted else line
        self.problem = problem_from(
            widest if _keeps_stations(line) and line.max_moves == 0 else replace(widest, max_moves=None)
        )
        target = None if takt is None else self.study.target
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
            f"The least {objective_in_words(self.study.formulation.objective)}{' found' * (not is_proven)} "
            f"with {' and '.join(limit)} takes {' and '.join(taken)} "
            f"({proven_within(self.study.line, solution) if is_proven else 'not proven'})."
        )
        return self._answer(replace(solution, message=message))

    def fewest_places(self, takt: Decimal) -> Staffing:
        rivals, layouts, kept = self.rivals, self.layouts, takt_in_words(self.study.line)
        parallel = layouts.most_parallel or 1
        if refusal := self._refusal():
            return self._answer(refusal)
        if obstacle := obstacle_to_takt(self.study, self.problem, layouts.widest(self.problem.stations)):
            return self._answer(self._none(True, f"No line keeps {kept}: {obstacle.cause}.", *obstacle.remedies))
        # Past one station a task and piece, more stations serve only as buffers.
        count = min(layouts.counts[-1], max(len(self.problem.bundles) * self.problem.pieces, layouts.counts[0]))
        most = sum(layouts.widest(count))
        at_least = self.strategy.fewest_places(most)
        if rivals.leader is None and at_least > most:
            size = f"{'up to ' * layouts.is_recounted}{counted(count, 'station')}"
            cause = f"No line of {size}, with at most {counted(parallel, 'place')} at each, keeps {kept}."
            return self._answer(self._none(True, self._why_no_balance(most) or cause), at_least)
        if rivals.leader is None:
            cause = f"No line was found that keeps {kept}. It needs at least {counted(at_least, 'place')}."
            return self._answer(self._none(False, cause), at_least)
        fewest = rivals.leader.layout.places
        best = self._best(rivals.leader, fewest)
        unproven = f"not proven: at least {at_least} are needed"
        proof = proven_within(self.study.line, best) if fewest == at_least else unproven
        where = f"{fewest} at {counted(len(rivals.leader.layout.parallel), 'station')}"
        message = f"The fewest places{' found' * (fewest > at_least)} for {kept}: {where} ({proof})."
        return self._answer(replace(best, message=message), at_least)

    def _best(self, leader: Candidate, places: int) -> Solution:
        """The leader's solution, with what is known of all layouts with so many places."""
        solution = leader.solution
        assert solution is not None
        bound, exact = self.rivals.bound(places), judged(solution).exact
        is_proven = exact is not None and bound >= Fraction(exact)
        return with_bound(replace(solution, stations=solution.layout), float(bound), is_proven)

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

    def _none(self, is_proven: bool, message: str, *remedies: Remedy) -> Solution:
        return self.study.none(Status.INFEASIBLE if is_proven else Status.UNKNOWN, message, *remedies)

    def _answer(self, solution: Solution, at_least: int | None = None) -> Staffing:
        places = sum(size.parallel for size in solution.stations) if solution.stations else None
        counts = {"places": places, "places_at_least": at_least}
        statistics: dict[str, float] = {name: count for name, count in counts.items() if count}
        statistics |= {name: bound for name, bound in solution.statistics.items() if name == "objective_bound"}
        solution = replace(self.study.final(solution, **self.scope), statistics=statistics)
        solution = solution if self.rivals.target is None else replace(solution, objective=PLACES)
        if self.layouts.is_recounted:
            solution = self.study.certified(solution, self.problem)
        if self.rivals.target is None:
            return Staffing(places=places, at_least=None, proven=solution.status == Status.OPTIMAL, solution=solution)
        is_proven = places is not None and places == at_least
        return Staffing(places=places, at_least=at_least, proven=is_proven, solution=solution)
