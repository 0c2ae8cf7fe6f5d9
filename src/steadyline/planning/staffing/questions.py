"""The three staffing questions, and their answers in words."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, inf
from typing import TYPE_CHECKING, Any

from steadyline.formulations.terms import check_argument
from steadyline.line import InputError, Line, Solution, Status, Unsupported, limits
from steadyline.line.amounts import plain
from steadyline.line.first_come import FIRST_COME
from steadyline.line.line import describes_stations
from steadyline.line.solution import StationSize
from steadyline.planning.inquiry import Inquiry
from steadyline.planning.staffing.contest import Contest, Entry
from steadyline.planning.staffing.layouts import Layouts
from steadyline.planning.takt import too_long, with_takt, without_launch_order
from steadyline.schedule.infeasible import explain
from steadyline.schedule.rules import BASELINES

if TYPE_CHECKING:
    from steadyline.search.proof.stations.places import Staffed

DEFAULT_MAX_PARALLEL = 3
# Shares of what is left: for the race among layouts, where they are too many to prove and where they may not be.
_SHARE_OF_RACE, _SHARE_OF_PROOF = 0.25, 0.7
_SHARE_OF_RESTARTS, _SHARES_OF_FAVOURITE = 0.4, (0.6, 1.0)
# Once the cycle time is proven, a cheaper layout is looked for with so many units of work.
_WORK_FOR_TIES = 5.0
_WORK_OF_A_LOOK = 0.002
_MARGIN = 0.04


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
    return question.least_cycle_time(int(places), f"at most {_counted(places, 'place')}", buffers)


def best_buffers(line: Line, buffers: int, **settings: Any) -> Staffing:
    """The least cycle time with at most so many more waiting places. One stage of buffer costs its station's k."""
    if not line.stations:
        raise InputError("the line states no stations: say how many with --stations, or let --places choose them")
    question = _Question(line, None, None, buffers, None, settings)
    return question.least_cycle_time(sum(question.layouts.line.places), "", buffers)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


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
        self.inquiry = Inquiry(line if stations is None else line.with_stations(stations), **settings)
        line = self.inquiry.line
        self.layouts = Layouts(line, is_recounted, max_parallel, int(buffers), self.inquiry.formulation == FIRST_COME)

        from steadyline.planning.staffing.loads import Loads
        from steadyline.search.problem import problem_from

        # Loads never need more stations than there are tasks.
        widest = line.with_stations(min(len(line.tasks), self.layouts.counts[-1])) if is_recounted else line
        self.problem = problem_from(replace(widest, max_moves=None))
        target = None if takt is None else Fraction(takt) * self.inquiry.pieces
        self.contest = Contest(self.inquiry, self.layouts, self.problem.total_work * self.problem.tick, target)
        self.loads = Loads(self.contest, self.problem)

    def least_cycle_time(self, places: int, within: str, buffers: int) -> Staffing:
        contest = self.contest
        if refusal := self._refusal():
            return self._answer(refusal)
        if not (self.loads.are_decisive and self._take(self.loads.least_load(places))):
            self.loads.enter_starts(places)
            self._settle(places)
        if contest.leader is None:
            return self._answer(self._none_within(places))
        solution, layout = self._best(contest.leader, places), contest.leader.layout
        limit, taken = (
            [within] * bool(within),
            [f"{_counted(layout.places, 'place')} at {_counted(len(layout.parallel), 'station')}"] * bool(within),
        )
        if buffers or not within:
            limit.append(f"at most {_counted(buffers, 'more waiting place')}")
            taken.append(_counted(layout.waiting, "more waiting place"))
        is_proven = solution.status == Status.OPTIMAL
        message = (
            f"The least cycle time{' found' * (not is_proven)} with {' and '.join(limit)} takes {' and '.join(taken)} "
            f"({'proven' if is_proven else 'not proven'})."
        )
        return self._answer(replace(solution, message=message))

    def fewest_places(self, takt: Decimal) -> Staffing:
        contest, layouts, kept = self.contest, self.layouts, f"a takt of {plain(takt)}"
        parallel, target = layouts.most_parallel or 1, contest.target or Fraction()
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
        at_least, found = self.loads.fewest_places(target, most)
        if not (
            found and self.loads.are_decisive and self._take(self.loads.least_load(int(found.places.sum()), found))
        ):
            if found:
                self.loads.enter(found)
            self._try_counts(at_least, most)
        fewest = most + 1 if contest.leader is None else contest.leader.layout.places
        while at_least < fewest and contest.bound(at_least) == inf:
            at_least += 1
        if contest.leader is None and at_least > most:
            size = f"{'up to ' * layouts.is_recounted}{_counted(most // parallel, 'station')}"
            cause = f"No line of {size}, with at most {_counted(parallel, 'place')} at each, keeps {kept}."
            return self._answer(self._none(True, self._why_no_balance(most) or cause), at_least)
        if contest.leader is None:
            cause = f"No line was found that keeps {kept}. It needs at least {_counted(at_least, 'place')}."
            return self._answer(self._none(False, cause), at_least)
        proof = "proven" if fewest == at_least else f"not proven: at least {at_least} are needed"
        where = f"{fewest} at {_counted(len(contest.leader.layout.parallel), 'station')}"
        message = f"The fewest places{' found' * (fewest > at_least)} for {kept}: {where} ({proof})."
        return self._answer(replace(self._best(contest.leader, fewest), message=message), at_least)

    def _take(self, staffed: "Staffed | None") -> bool:
        """Where the loads decide, their layout is the answer. Only its balance may still gain."""
        if staffed is None or (entry := self.loads.enter(staffed)) is None:
            return False
        self.contest.attempt(entry, _WORK_OF_A_LOOK)
        if self.contest.bound(entry.layout.places) < staffed.load * self.problem.tick and not self.inquiry.spent:
            self.contest.attempt(entry)
        return True

    def _settle(self, places: int) -> None:
        """A race among the layouts, most of the rest for its favourite, and then the same again on what is left."""
        contest, inquiry = self.contest, self.inquiry

        def is_proven() -> bool:
            return contest.is_at_floor(places)

        is_open = contest.race(places, _SHARE_OF_RACE * inquiry.work_left, is_proven)
        if is_open and contest.has_all(places):
            is_open = contest.race(places, _SHARE_OF_PROOF * inquiry.work_left, is_proven)
        for share in _SHARES_OF_FAVOURITE:
            if is_open and not inquiry.spent and not is_proven():
                if favourite := contest.favourite(places):
                    contest.restart(favourite, _SHARE_OF_RESTARTS * inquiry.work_left)
                if not inquiry.spent and (favourite := contest.favourite(places)):
                    contest.attempt(favourite, share=share)
                is_open = contest.race(places, inquiry.work_left * (1 / 2 if share < 1 else 1), is_proven)
        if is_open:
            contest.race(places, _WORK_FOR_TIES)

    def _try_counts(self, at_least: int, most: int) -> None:
        """Up from the bound in growing steps, back by halves, and then the best layout of the fewest."""
        contest, inquiry = self.contest, self.inquiry
        failed, places, step = at_least - 1, at_least, 1
        while contest.leader is None and failed < most and not inquiry.spent:
            if not self._keeps_target(places, 1 / 12):
                # A little too many give a first answer soon, and the way back is quick.
                likely = ceil(min(contest.places_for_target() * (1 + _MARGIN * step), 2 * places))
                failed, places, step = places, min(max(places + step, likely), most), 2 * step
        while contest.leader and (gap := contest.leader.layout.places - failed) > 1 and not inquiry.spent:
            failed += 0 if self._keeps_target(failed + gap // 2, 1 / 8) else gap // 2
        while contest.leader and contest.leader.layout.places > at_least and not inquiry.spent:
            if not self._keeps_target(contest.leader.layout.places - 1, 2 / 3):
                break
        if contest.leader is None and not inquiry.spent:
            self._keeps_target(most, 1)
        if contest.leader and not inquiry.spent:
            self.loads.enter_starts(contest.leader.layout.places)
            self._settle(contest.leader.layout.places)

    def _keeps_target(self, places: int, share: float) -> bool:
        def is_kept() -> bool:
            return self.contest.leader is not None and self.contest.leader.layout.places <= places

        self.loads.enter_starts(places)
        self.contest.race(places, share * self.inquiry.work_left, is_kept)
        return is_kept()

    def _best(self, leader: Entry, places: int) -> Solution:
        """The leader's solution, with what is known of all layouts with so many places."""
        solution = leader.solution
        assert solution is not None
        bound, exact = self.contest.bound(places), solution.cycle_time_exact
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
        return without_launch_order(self.inquiry)

    def _none_within(self, places: int) -> Solution:
        if self.contest.bound(places) < inf:
            return self._none(False, "")
        return self._none(True, self.contest.refusal or self._why_no_balance(places) or "")

    def _why_no_balance(self, places: int) -> str | None:
        """None unless the widest line that the places allow is shown to have no balance."""
        from steadyline.formulations.conflict import conflict_in, has_no_balance

        line = self.layouts.line
        if self.layouts.is_recounted:
            line = line.with_stations(min(places, max(self.problem.stations, len(line.stations))))
        is_known = self.contest.target is None or not self.problem.tasks.allowed.any(axis=1).all()
        if not is_known and not has_no_balance(line, self.inquiry.stop):
            return None
        return explain(line) or conflict_in(line, self.inquiry.stop)

    def _none(self, is_proven: bool, message: str) -> Solution:
        line, status = self.layouts.line, Status.INFEASIBLE if is_proven else Status.UNKNOWN
        return Solution(
            instance=line.name,
            formulation=self.inquiry.formulation,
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
            if self.contest.target is None
            else places is not None and places == at_least
        )
        return Staffing(places=places, at_least=at_least, proven=proven, solution=self.inquiry.final(solution))
