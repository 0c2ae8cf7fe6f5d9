"""What the loads alone say of a staffing question: bounds for the layout search, and layouts with a first balance."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import ceil, inf

from steadyline.line.first_come import work_varies
from steadyline.planning.staffing.layout_search import Candidate, LayoutSearch
from steadyline.planning.staffing.layouts import Layout, unbuffered
from steadyline.search.budget import Search
from steadyline.search.goal import Goal, Objective
from steadyline.search.portfolio import portfolio
from steadyline.search.problem import Problem, problem_from
from steadyline.search.proof.stations.places import Least, Staffed, Staffer
from steadyline.search.record import Record

# Shares of what is left: where the loads are the whole answer, for each tie-break after that, and where they are not.
_SHARE_IF_DECISIVE, _SHARE_OF_A_TIE, _SHARE_OF_A_START = 0.7, 0.3, 0.01
# Where rules bind, annealing is slow to find a first balance of its own.
_SHARE_OF_A_TIGHT_START = 0.03


class Loads:
    """With one piece and fixed times they are `decisive`: the cycle time is the largest load per place."""

    def __init__(self, rivals: LayoutSearch, problem: Problem) -> None:
        self._rivals, self._study, self._layouts, self._problem = rivals, rivals.study, rivals.layouts, problem
        line = self._layouts.line
        self._staffer = Staffer(problem, self._layouts.most_parallel or 1, self._layouts.is_recounted)
        self._can_search = self._staffer.can_search and self._layouts.most_parallel is not None
        is_steady = problem.pieces == 1 and not work_varies(line) and not self._study.flow.is_paced
        self.are_decisive = self._can_search and is_steady and (line.max_moves is None or self._staffer.is_given)
        self._start_share = _SHARE_OF_A_TIGHT_START if problem.is_tight else _SHARE_OF_A_START
        self._share = _SHARE_IF_DECISIVE if self.are_decisive else self._start_share

    def fewest_places(self, most: int) -> tuple[int, Staffed | None]:
        """No fewer keep the takt. With the balance on the fewest that were found."""
        study = self._study
        load = Fraction(study.line.takt or 0) * study.pieces + study.spare_load
        least = self._staffer.fewest_places(load / self._problem.tick, most)
        self._pursue(least, self._share, "looking for the fewest places")
        if least.bound > 1:
            self._rivals.rule_out(int(least.bound) - 1, inf)
        return int(least.bound), least.best

    def least_load(self, places: int, known: Staffed | None = None) -> Staffed | None:
        """Bounds the layouts with at most so many places. Where the loads decide, it also settles the ties."""
        if self._layouts.most_parallel is None:
            self._bound_own_places(places)
            return None
        least = self._staffer.least_load(places)
        self._pursue(least, self._share, f"spreading {places} places", known)
        is_infeasible = least.is_proven and least.best is None
        self._rivals.rule_out(
            places, inf if is_infeasible else self._study.least_figure(least.bound * self._problem.tick)
        )
        if (best := least.best) is None or not self.are_decisive:
            return best
        fewer = self._staffer.fewest_places(best.load, int(best.places.sum()))
        best = self._pursue(fewer, _SHARE_OF_A_TIE, "doing with fewer places", best) or best
        return self._pursue(
            self._staffer.fewest_extras(best), _SHARE_OF_A_TIE, "doing with fewer parallel places", best
        )

    def enter_starts(self, places: int) -> None:
        """The least load may lie on many narrow stations, while blocking favours a few wide ones."""
        layouts = self._layouts
        found = [self.least_load(places)]
        fewest = ceil(places / (layouts.most_parallel or 1))
        for count in sorted({fewest, (fewest + places) // 2}) if layouts.is_recounted else ():
            if 1 < count <= self._problem.stations:
                least = self._staffer.least_load(places, count)
                found.append(self._pursue(least, self._start_share, f"filling {count} stations"))
        by_loads = dict(self._start_of(staffed) for staffed in reversed(found) if staffed)
        even: dict[Layout, dict[str, str]] = {layout: {} for layout in layouts.even(places) if layout not in by_loads}
        # Where rules bind, the beams' balances are the ones that are known to keep them.
        starts = by_loads | even if self._problem.is_tight else even | by_loads
        if found[0] and not layouts.is_recounted:
            own = dict(map(self._start_of, self._filled(found[0], places))) | by_loads
            starts = own if self._staffer.is_given else own | starts
        starts = {layout: balance for layout, balance in starts.items() if layouts.allows(layout, places)}
        buffered = {
            more: balance for layout, balance in starts.items() for more in islice(layouts.with_even_buffers(layout), 1)
        }
        fewer = {more: starts[layout] for layout in list(starts)[:1] for more in layouts.with_even_buffers(layout)}
        self._rivals.put_forward(buffered | starts | fewer)

    def _filled(self, staffed: Staffed, places: int) -> Iterator[Staffed]:
        """Its balance with all the places, spread by the stations' mean loads, and more and more by their longest."""
        problem, loads = self._problem, self._problem.loads_of(staffed.station)
        longest = problem.work(staffed.station)[problem.stage_of].max(axis=1) * problem.pieces
        for quarters in range(5):
            yield staffed._replace(places=self._staffer.spread(4 * loads + quarters * (longest - loads), places))

    def enter(self, staffed: Staffed) -> Candidate | None:
        layout, balance = self._start_of(staffed)
        if not self._layouts.allows(layout, layout.places):
            return None
        self._rivals.put_forward({layout: balance})
        return self._rivals.entries[layout]

    def _start_of(self, staffed: Staffed) -> tuple[Layout, dict[str, str]]:
        layout = unbuffered(tuple(staffed.places.tolist()))
        return layout, replace(self._problem, line=self._layouts.line_of(layout)).assignment_of(staffed.station)

    def _pursue(self, least: Least, share: float, doing: str, known: Staffed | None = None) -> Staffed | None:
        if known is not None:
            least.offer(known)
        if self._can_search:
            self._spend(least.search, share, doing)
        return least.best

    def _bound_own_places(self, places: int) -> None:
        record = Record(Goal(problem_from(self._layouts.line), Objective.LOAD))
        budget = self._study.budget(5 * _SHARE_OF_A_START, "balancing the loads")
        budget.spend_on(portfolio(record, budget), until=lambda: record.is_settled)
        self._study.give_back(budget)
        is_infeasible = record.is_proven and record.plan is None
        load = record.bound * record.goal.problem.tick
        self._rivals.rule_out(places, inf if is_infeasible else self._study.least_figure(load))

    def _spend(self, search: Search, share: float, doing: str) -> None:
        budget = self._study.budget(share, doing)
        budget.spend_on(search, until=lambda: False)
        self._study.give_back(budget)
