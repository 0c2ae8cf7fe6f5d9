"""How many stations does a takt time need?"""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING

from steadyline.formulations.plugins.run import objective_of
from steadyline.line import InputError, Line, Remedy, Solution, Status, limits
from steadyline.line.amounts import plain
from steadyline.line.first_come import work_varies
from steadyline.line.flows import STATIONS
from steadyline.line.line import describes_stations
from steadyline.line.request import Request
from steadyline.line.verdicts import at_worst, judged, proven_within, takt_in_words, with_bound
from steadyline.planning.obstacles import obstacle_to_takt, without_launch_order
from steadyline.planning.rebalancing.loading import rebalancing_study
from steadyline.planning.result import Result
from steadyline.planning.study import Study, is_proven, meets, takt_of
from steadyline.planning.variants import with_balance

if TYPE_CHECKING:
    from steadyline.native.kernel import Ints

_GREEDY_TRIES = 4
# Most of the time that a further station brings to a conveyor is idle.
_STATIONS_PER_OVERLOAD = 3
# The rest is for the best balance on the stations that were found.
_SHARE_OF_PACKING = 9 / 10
_SHARE_OF_COVERING = 1 / 5
# For the answer's figures and the check of its certificate.
_SECONDS_TO_FINISH_A_TASK = 0.001


@dataclass(frozen=True, kw_only=True)
class StationCount(Result):
    """`stations` is the fewest found to keep the takt, and none below `at_least` can.

    Where no count was found, `stations` is None and the solution has no plan. Its `message` says the answer.
    """

    stations: int | None
    at_least: int
    solution: Solution

    @property
    def proven(self) -> bool:
        return self.stations == self.at_least


def fewest_stations(line: Line, request: Request) -> StationCount:
    takt = takt_of(line)
    if line.station_times is not None:
        cause = "the line's balance is given, so a takt cannot change its stations"
        raise InputError(cause, Remedy("let {} choose their places", "max_parallel"), kind="conflict")
    if describes_stations(line):
        return _on_own_stations(rebalancing_study(line, request))
    return _Counting(Study(line, request), takt).answer()


def _on_own_stations(study: Study) -> StationCount:
    from steadyline.planning.rebalancing.questions import Rebalancing
    from steadyline.search.rebalancing.sites import Freedom

    result = Rebalancing(study, study.line, Freedom(counts_stations=True)).fewest_stations()
    count = len(result.solution.stations or ()) or None
    return StationCount(stations=count, at_least=result.least_size or 1, solution=result.solution)


class _Counting:
    """An empty station at the end never slows a line, so a proof for one count holds for all smaller ones."""

    def __init__(self, study: Study, takt: Decimal) -> None:
        from steadyline.search.problem import problem_from

        self.study, self.line, self.takt = study, study.line, plain(takt)
        self.kept = takt_in_words(self.line)
        self.target, self.capacity = study.target, self.line.parallel * Fraction(takt) * study.pieces
        self.single = problem_from(replace(self.line, max_moves=None).with_stations(1))
        self.loads = [load * self.single.tick for load in self.single.task_load.tolist()]
        self.at_least = max(1, ceil((sum(self.loads) - study.spare_load) / self.capacity))
        self.failed = self.at_least - 1
        self.best: Solution | None = None
        # Past one station a task, more stations serve only as buffers.
        self.most = min(study.most_stations, max(len(self.loads) * study.pieces, len(self.line.stations)))
        self.count = self.most + 1
        self.is_final = not study.tidies
        study.keep_back(_SECONDS_TO_FINISH_A_TASK * len(self.loads))

    def answer(self) -> StationCount:
        from steadyline.formulations.conflict import conflict_in

        if not self.single.tasks.allowed.all():
            widest = self.single.line.with_stations(min(len(self.line.tasks), limits.MAX_STATIONS))
            return self._none(Status.INFEASIBLE, conflict_in(widest, self.study.stop))
        if obstacle := obstacle_to_takt(self.study, self.single, [self.line.parallel]):
            cause, needed = obstacle
            return self._none(
                Status.INFEASIBLE,
                f"No number of stations keeps {self.kept}: {cause}.",
                Remedy("{} gives them where they are needed", "max_parallel", needed),
                Remedy("{} at every station", "k", needed),
            )
        if refusal := without_launch_order(self.study):
            return self._none(refusal.status, refusal.message or "")
        self._search()
        if self.best is None and self.at_least > self.most:
            cause = f"No line of up to {self.most} stations keeps {self.kept}"
            moves = "" if self.line.max_moves is None else f" within the limit of {self.line.max_moves} on moves"
            return self._none(Status.INFEASIBLE, f"{cause}{moves}.")
        if self.best is None:
            cause = f"No line was found that keeps {self.kept}. It needs at least {self.at_least} stations."
            return self._none(Status.UNKNOWN, cause)
        if self.count == self.at_least:
            message = f"The fewest stations for {self.kept}: {self.count} ({proven_within(self.line, self.best)})."
        else:
            message = (
                f"The fewest stations found for {self.kept}: {self.count} "
                f"(not proven: at least {self.at_least} are needed)."
            )
        return self._result(self.count, replace(self._smoothed(self.best), message=message))

    def _search(self) -> None:
        study, formulation = self.study, self.study.formulation
        if formulation.is_plugin and objective_of(study.options) == STATIONS:
            self._ask_plugin()
            return
        is_alone = not study.is_helped and (formulation.is_plugin or formulation.is_baseline)
        is_free = self.line.max_moves is None and formulation.proves_its_figure and not is_alone
        if is_free:
            self._start_greedily()
        if not (is_free and self._loads_decide() and self._pack()):
            if not is_alone:
                self._cover()
            self._try_counts()

    def _ask_plugin(self) -> None:
        from steadyline.formulations.plugins.counting import fewest_by_plugin

        self.best, claimed = fewest_by_plugin(self.study.formulation, self.line, self.study.whole(), self.study.options)
        self.at_least = max(self.at_least, claimed)
        self.count = len(self.best.layout or ()) if self.best else self.count
        self.is_final = True

    def _start_greedily(self) -> None:
        """A first answer with no search over balances. Where blocking spoils it, leave the stations more slack."""
        from steadyline.search.greedy import greedy_balance

        capacity = self.capacity
        for _ in range(_GREEDY_TRIES):
            balance = greedy_balance(self.single, capacity // self.single.tick)
            if balance.max() >= self.most or self.study.spent:
                return
            found = self._try_balance(balance)
            if self._meets(found):
                return
            capacity *= min(1 / self._too_few_by(found, int(balance.max()) + 1), Fraction(49, 50))

    def _too_few_by(self, solution: Solution, count: int) -> Fraction:
        """About how many times its stations it would take to keep the takt."""
        if (figure := at_worst(solution)) is None:
            return Fraction(1)
        if not self.study.flow.is_paced:
            return figure / self.target or Fraction(1)
        return 1 + _STATIONS_PER_OVERLOAD * (figure - self.target) * self.study.pieces / (count * self.capacity)

    def _try_balance(self, balance: "Ints") -> Solution:
        count = int(balance.max()) + 1
        line = self.line.with_stations(count)
        at = replace(self.single, line=line).assignment_of(balance)
        balanced = with_balance(line, at, self.study.formulation)
        found = self.study.solve(balanced, 1 / 20, f"filling {count} stations", self.target)
        if self._meets(found):
            # What was proven holds for this balance only. The load bound holds for all.
            bound = float(self.study.least_figure(Fraction(max(sum(self.loads) / count, *self.loads)) / line.parallel))
            is_at_bound = judged(found).exact is not None and bound == judged(found).value
            self.best = with_bound(replace(found, assignment=at), bound, is_at_bound)
            self.count = count
        return found

    def _loads_decide(self) -> bool:
        """Whether a balance keeps the takt if each of its stations does. One piece uses one dedicated lane.

        On a conveyor they share what they may overload, so there the packing is only a bound and a first try.
        """
        uses_all_places = not self.study.flow.has_lanes or self.line.parallel == 1
        return self.study.pieces == 1 and uses_all_places and not work_varies(self.line)

    def _pack(self) -> bool:
        """Search for the fewest stations directly. False if that leaves work to the solves of one count each."""
        from steadyline.search.problem import problem_from
        from steadyline.search.proof.stations.fewest import FewestStations
        from steadyline.search.proof.stations.trials import MOST_TASKS

        if self.count <= self.at_least or self.study.spent or len(self.loads) > MOST_TASKS:
            return False
        budget = self.study.budget(_SHARE_OF_PACKING, f"looking for fewer than {self.count} stations")
        problem = replace(problem_from(self.line.with_stations(self.count - 1)), weighings=self.single.weighings)
        fewest = FewestStations(problem, (self.capacity + self.study.spare_load) // problem.tick)
        budget.spend_on(fewest.search(), until=lambda: False)
        self.at_least = max(self.at_least, min(fewest.at_least, self.count))
        self.failed = self.at_least - 1
        if fewest.balance is not None:
            self._try_balance(fewest.balance)
        return self.count == fewest.count

    def _cover(self) -> None:
        """The covering bound, which holds whatever else slows the line."""
        from steadyline.search.proof.stations.packing import Packing
        from steadyline.search.proof.stations.trials import MOST_TASKS

        if self.count <= self.at_least or self.study.spent or len(self.loads) > MOST_TASKS:
            return
        budget = self.study.budget(_SHARE_OF_COVERING, "bounding the stations")
        packing = Packing(
            self.single, min((self.capacity + self.study.spare_load) // self.single.tick, self.single.total_work)
        )
        budget.spend_on(packing.refute(min(self.count - 1, 2 * self.at_least - 1)), until=lambda: False)
        self.study.give_back(budget)
        self.at_least = max(self.at_least, packing.stations_needed)
        self.failed = max(self.failed, self.at_least - 1)

    def _try_counts(self) -> None:
        self._climb(1 / 8)
        if self.best is None:
            # A slow formulation may have found nothing in so short a time.
            self.failed = self.at_least - 1
            self._climb(1 / 2)
        while self.best and self.count - self.failed > 1 and not self.study.spent:
            self._try((self.failed + self.count) // 2, 1 / 6)
        while self.best and self.count > self.at_least and not self.study.spent:
            if not self._meets(self._try(self.count - 1, 2 / 3)):
                break

    def _climb(self, share: float) -> None:
        """Go up from the load bound in growing steps, to the first count that is enough."""
        count, step = self.at_least, 1
        while self.best is None and self.failed < self.most and not self.study.spent:
            likely = int(count * self._too_few_by(self._try(count, share), count))
            count = min(max(count + step, min(likely, 2 * count)), self.most)
            step *= 2

    def _meets(self, solution: Solution) -> bool:
        return meets(solution, self.target)

    def _try(self, count: int, share: float) -> Solution:
        solution = self.study.solve(self.line.with_stations(count), share, f"trying {count} stations", self.target)
        if self._meets(solution):
            self.best, self.count = solution, count
            return solution
        self.failed = max(self.failed, count)
        # Rounding keeps order, so a bound above the rounded target is above the target.
        if (
            solution.status == Status.INFEASIBLE
            or is_proven(solution)
            or (judged(solution).bound or 0) > float(self.target)
        ):
            self.at_least = max(self.at_least, count + 1)
        return solution

    def _smoothed(self, found: Solution) -> Solution:
        """The search stopped at the first balance that was good enough: look for the best on that many stations."""
        if found.status == Status.OPTIMAL or self.study.spent or self.is_final:
            return found
        share = 1 / 4 if self.count == self.at_least else 1
        other = self.study.solve(self.line.with_stations(self.count), share, f"balancing {self.count} stations")
        return other if meets(other, at_worst(found) or Fraction()) else found

    def _none(self, status: Status, message: str, *remedies: Remedy) -> StationCount:
        return self._result(None, self.study.none(status, message, *remedies))

    def _result(self, count: int | None, solution: Solution) -> StationCount:
        counts = {"stations_at_least": self.at_least} | ({"stations": count} if count else {})
        solution = replace(self.study.final(solution, takt=self.takt), statistics={**solution.statistics, **counts})
        return StationCount(
            stations=count, at_least=self.at_least, solution=self.study.certified(solution, self.single)
        )
