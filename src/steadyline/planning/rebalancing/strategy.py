"""How a rebalancing spends its time on each of its three goals: the size, the moves and the figure."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, isqrt, log

import numpy as np

from steadyline.formulations.formulation import Supports
from steadyline.formulations.tidy import with_fewer_moves, with_more_moves
from steadyline.line import Solution
from steadyline.line.first_come import is_random
from steadyline.line.flows import FIRST_COME
from steadyline.line.verdicts import at_worst, judged
from steadyline.planning.rebalancing.attempts import Attempts, Query
from steadyline.planning.rebalancing.front import Aim, Entrant, caps_up_to
from steadyline.planning.rebalancing.loads import LoadSearch
from steadyline.planning.study import just_below, meets
from steadyline.search.rebalancing.bound import Lineup

# Up to so many moves, solves under a cap find the fewest sooner than a walk back does.
_FEW_MOVES = 10
# Of a goal's work: for a first try at its proof, which settles a small line at once.
_SHARE_OF_A_PROOF, _MOST_FOR_A_FIRST_PROOF = 0.15, 3.0
# Most of the time that a further place brings to a conveyor is idle.
_PLACES_PER_OVERLOAD = 3
_STEPS_OF_LOAD = 3
_LEAST_LOOK, _LOOK_PER_TASK = 3.0, 0.015
# For each task: with random times, annealing under a cap needs so much to do better than a greedy walk.
_WORK_FOR_ANNEALING = 0.03
_FEWEST_CAPS, _WORK_PER_OVERHEAD = 4, 4


class Rebalancer:
    """Each method takes about so many units of `work`, and leaves what it finds in the `front`."""

    def __init__(self, attempts: Attempts, most_size: int, start: Solution | None = None) -> None:
        """No search goes beyond `most_size`, though a proof may. A solve on today's stations may begin at `start`."""
        self.attempts, self.study, self.front = attempts, attempts.study, attempts.front
        self.loads, self._most_size, self._start = LoadSearch(attempts, most_size), most_size, start
        self._refuted: list[Query] = []
        # However long the limit is, a good plan should come soon, since the user may stop the search.
        self._work_of_a_look = _LEAST_LOOK + _LOOK_PER_TASK * len(attempts.line.tasks)

    # The size

    def shrink(self, target: Fraction, at_least: int, work: float) -> None:
        """Up from the bound in growing steps, back by halves, and then one less again with more patience."""
        study, aim, last = self.study, Aim(target), self.study.work_left - work
        failed = at_least - 1
        for most_work in (self._work_of_a_look, work):
            size, step = at_least, 1
            while self.front.smallest(aim) is None and not study.spent:
                size, each = (
                    min(size, self._most_size),
                    min(work, study.work_left) / (3 if self.loads.is_decisive else 8),
                )
                if self.reach(size, target, min(each, most_work)) or size == self._most_size:
                    break
                failed, size, step = size, max(size + step, self._likely_size(size, target)), 2 * step
        while (found := self.front.smallest(aim)) and found - failed > 1 and study.work_left > last and not study.spent:
            size = (failed + found) // 2
            failed = failed if self.reach(size, target, (study.work_left - last) / 4) else size
        while (found := self.front.smallest(aim)) and found > at_least and study.work_left > last and not study.spent:
            if self.prove_size(target, _first_proof(work)) or not self.reach(found - 1, target, study.work_left - last):
                break

    def prove_size(self, target: Fraction, work: float) -> bool:
        def smaller() -> Query:
            return Query(
                (self.front.smallest(Aim(target)) or self._most_size + 1) - 1, self.attempts.most_moves, target
            )

        return self._refute(smaller, work)

    def reach(self, size: int, target: Fraction, work: float) -> bool:
        """Any plan of that size that keeps the target."""
        last, moves = self.study.work_left - work, self.attempts.most_moves
        if self.loads.is_decisive and not self.front.fewest_moves(size, Aim(target)):
            self.loads.fewest_moves(size, self.attempts.limit_of(target).load, moves, work * 0.7)
        if not self.front.fewest_moves(size, Aim(target)):
            self.speed_up(size, moves, self.study.work_left - last, target)
        return self.front.fewest_moves(size, Aim(target)) is not None

    def _likely_size(self, size: int, target: Fraction) -> int:
        if self.loads.is_decisive or (fastest := self.front.fastest(size, self.attempts.most_moves)) is None:
            return size
        if self.study.flow.is_paced:
            more = _PLACES_PER_OVERLOAD * (fastest.figure - float(target)) / float(self.attempts.line.takt or 1)
            return min(size + ceil(more), 2 * size)
        return min(ceil(size * fastest.figure / float(target)), 2 * size)

    # The figure

    def speed_up(self, size: int, moves: int, work: float, target: Fraction | None = None) -> None:
        """The loads choose the stations and a first balance, and a solve goes on from there."""
        study, loads, last = self.study, self.loads, self.study.work_left - work
        is_capped = moves < self.attempts.sites.movable
        share = 0.2 if not loads.is_decisive else 0.9 if is_capped else 0.5
        lightest = loads.lightest(size, moves, share * work) if loads.is_of_use else None
        fastest = self.front.fastest(size, moves)
        enough = max(loads.least_figure(size, moves), target or 0) if loads.is_of_use else None
        if fastest and (study.spent or (enough is not None and meets(fastest.solution, enough))):
            return
        start = lightest if lightest and (fastest is None or lightest.size > fastest.size) else fastest
        if start or not self.attempts.sites.new_choices:
            lineup = start.lineup if start else self.todays_lineup
            self._improve(start, lineup, moves, study.work_left - last, target)

    def _improve(
        self, start: Entrant | None, lineup: Lineup, moves: int, work: float, target: Fraction | None
    ) -> Entrant | None:
        """A solve, or else a walk from the start, where plans take long to measure and few tasks may move."""
        study, attempts = self.study, self.attempts
        is_slow = (
            is_random(attempts.line) and study.flow is FIRST_COME and Supports.TIDYING in study.formulation.supports
        )
        is_short = work < _WORK_FOR_ANNEALING * len(attempts.line.tasks) and moves < attempts.most_moves / 2
        if not (is_slow and is_short and start and start.lineup == lineup and start.moves < moves):
            return attempts.solve(lineup, moves, work, target, self._start)
        work = max(work - study.overhead_of(attempts.line), work / 2)
        budget = study.budget(study.share_of(work), f"making up to {moves} moves")
        other = with_more_moves(attempts.line_of(lineup), start.solution, moves, budget)
        study.give_back(budget)
        return attempts.enter(other, lineup)

    def prove_figure(self, size: int, moves: int, work: float) -> bool:
        def faster() -> Query:
            fastest = self.front.fastest(size, moves)
            return Query(size, moves, just_below(_at_worst(fastest)) if fastest else self.attempts.beyond_all)

        fastest = self.front.fastest(size, moves)
        if fastest and judged(fastest.solution).exact and meets(fastest.solution, self.loads.least_figure(size, moves)):
            return True
        return self._refute(faster, work)

    def climb(self, size: int, work: float) -> None:
        """The least figure under each round cap on the moves, each from the one before."""
        work = min(work, self._work_of_a_look)
        study, last = self.study, self.study.work_left - work
        caps = self._caps(size, work)
        floor = self.loads.least_figure(size, self.attempts.most_moves)
        for n, cap in enumerate(caps):
            fastest = self.front.fastest(size, cap)
            if study.spent or study.work_left <= last or (fastest and meets(fastest.solution, floor)):
                return
            each = (study.work_left - last) * _weight_of(cap) / sum(map(_weight_of, caps[n:]))
            self.speed_up(size, cap, each * (1 - _SHARE_OF_A_PROOF))
            if self.attempts.sites.new_choices:
                self.prove_figure(size, cap, _first_proof(each))
                self._close_empty_stations(self.front.fastest(size, cap))

    def _caps(self, size: int, work: float) -> list[int]:
        """As many as the work affords, since each one's plan must be measured."""
        attempts = self.attempts
        fewest = self.loads.least_moves(size, attempts.beyond_all)
        caps = sorted(
            (cap for cap in caps_up_to(attempts.most_moves) if cap > fewest), key=lambda cap: abs(log(cap / 10))
        )
        if fewest < attempts.most_moves:
            caps.insert(len(caps) if self.front.fastest(size, int(fewest)) else 0, int(fewest))
        affordable = work / self.study.overhead_of(attempts.line)
        return sorted(caps[: int(max(affordable / _WORK_PER_OVERHEAD, min(affordable / 2, _FEWEST_CAPS)))])

    # The moves

    def send_home(self, size: int, aim: Aim, work: float) -> None:
        """Fewer moves for a plan that meets the aim."""
        study, loads, last = self.study, self.loads, self.study.work_left - work
        if self._has_fewest_moves(size, aim, 0.0):
            return
        if loads.is_decisive:
            load = self.attempts.limit_of(aim.target).load
            loads.renamed(self._best(size, aim))
            loads.fewest_moves(size, load, 0, work / 10)
            if not self._has_fewest_moves(size, aim, _first_proof(work)):
                loads.fewest_moves(size, load, 0, study.work_left - last)
            if self._best(size, aim).moves > _FEW_MOVES and study.work_left - last > work / 10:
                self._walk_back(size, aim, (study.work_left - last) / 2)
            return
        if loads.is_of_use:
            loads.renamed(self._best(size, aim))
            self._try_loads(size, aim, work / 3)
        if not self._has_fewest_moves(size, aim, _first_proof(work) * (self._best(size, aim).moves <= _FEW_MOVES)):
            self._walk_out(size, aim, (study.work_left - last) / 2)
            self._walk_back(size, aim, (study.work_left - last) * 2 / 3)
            self._try_caps(size, aim, last)

    def prove_moves(self, size: int, aim: Aim, work: float) -> bool:
        def fewer() -> Query:
            best = self.front.fewest_moves(size, aim)
            return Query(size, best.moves - 1 if best else self.attempts.most_moves, aim.target)

        return self._refute(fewer, work)

    def _has_fewest_moves(self, size: int, aim: Aim, work: float) -> bool:
        return self.study.spent or self.prove_moves(size, aim, work)

    def _best(self, size: int, aim: Aim) -> Entrant:
        best = self.front.fewest_moves(size, aim)
        assert best is not None
        return best

    def _try_loads(self, size: int, aim: Aim, work: float) -> None:
        """The more load a place may have, the fewer tasks move, and the more the figure suffers."""
        last = self.study.work_left - work
        if (loads := self.loads.loads_to_try(size, aim.target, work / 8)) is None:
            return
        low, load, high = loads
        for steps in range(_STEPS_OF_LOAD, -1, -1):
            if self.study.spent or self.study.work_left <= last:
                return
            found = self.loads.fewest_moves(size, load, 0, (self.study.work_left - last) / (steps + 1))
            if found is None or aim.is_met_by(found):
                low = load
            else:
                high = load
            if high - low < 1:
                return
            load = (low + high) / 2

    def _walk_back(self, size: int, aim: Aim, work: float) -> None:
        """A new search under a cap seldom finds so good a plan again, while most of this one's moves are of no use."""
        if (best := self._best(size, aim)).moves > _FEW_MOVES:
            self._walk(best, max(aim.to_walk_to(best), best.figure), work, "sending tasks back to their stations")

    def _walk_out(self, size: int, aim: Aim, work: float) -> None:
        """From a plan with far fewer moves that misses a takt. With random times, each good move shows at once."""
        best = self._best(size, aim)
        start = self.front.fastest(size, best.moves // 2)
        if start and start.size >= best.size and aim.rival is None and is_random(self.attempts.line):
            self._walk(start, aim.to_walk_to(start), work, "moving tasks until the takt is kept")

    def _walk(self, start: Entrant, figure: float, work: float, doing: str) -> None:
        study = self.study
        if Supports.TIDYING in study.formulation.supports and not study.spent:
            budget = study.budget(study.share_of(work), doing)
            other = with_fewer_moves(self.attempts.line_of(start.lineup), start.solution, figure, budget)
            study.give_back(budget)
            self.attempts.enter(other, start.lineup)

    def _try_caps(self, size: int, aim: Aim, last: float) -> None:
        study, too_few = self.study, int(self.loads.least_moves(size, aim.target)) - 1
        while (best := self._best(size, aim)).moves > too_few + 1 and study.work_left > last and not study.spent:
            cap = max(isqrt((too_few + 1) * (best.moves - 1)), too_few + (best.moves - too_few + 2) // 4, too_few + 1)
            start = self.front.fastest(size, cap)
            lineup = start.lineup if start and start.size >= best.size else best.lineup
            work = (study.work_left - last) / (best.moves - too_few).bit_length()
            found = self._improve(start, lineup, cap, work, aim.target)
            too_few = too_few if found and aim.is_met_by(found) else cap

    # All three

    @property
    def todays_lineup(self) -> Lineup:
        return tuple(enumerate(self.attempts.line.places))

    def trim(self, best: Entrant, work: float) -> None:
        """The same figure and moves on fewer places: without the empty stations, or else by a proof."""
        self._close_empty_stations(best)
        aim = Aim.as_good_as(best)

        def smaller() -> Query:
            sizes = (each.size for each in self.front.entries if each.moves <= best.moves and aim.is_met_by(each))
            return Query(min(sizes) - 1, best.moves, aim.target)

        self._refute(smaller, _first_proof(work))

    def _close_empty_stations(self, found: Entrant | None) -> None:
        """All of them, or else those at the end: one in between may be of use as a buffer."""
        if found is None or self.attempts.sites.freedom.counts_stations:
            return
        used = np.unique(balance := self.attempts.balance_of(found))
        for kept in (used, np.arange(used[-1] + 1)):
            if len(kept) < len(found.lineup) and not self.study.spent:
                self.attempts.time_on(tuple(found.lineup[s] for s in kept), np.searchsorted(kept, balance))

    def _refute(self, asked: Callable[[], Query], work: float) -> bool:
        if any(map(asked().is_within, self._refuted)):
            return True
        if is_refuted := self.attempts.refute(asked, work):
            self._refuted.append(asked())
        return is_refuted


def _first_proof(work: float) -> float:
    return min(_SHARE_OF_A_PROOF * work, _MOST_FOR_A_FIRST_PROOF)


def _weight_of(cap: int) -> float:
    """Of a cap's search in the trade-off. A few moves are found soon, and many are of less interest."""
    return 3.0 if 5 <= cap <= 20 else 1.0


def _at_worst(found: Entrant) -> Fraction:
    return at_worst(found.solution) or Fraction(0)
