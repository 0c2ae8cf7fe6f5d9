"""The questions that may change a line's stations or count its moves, and how each shares its time out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil
from typing import Any

from steadyline.formulations.verified import verified
from steadyline.line import Line, Solution, Status, limits
from steadyline.line.amounts import plain
from steadyline.line.fit import as_solved
from steadyline.line.flows import MOVES, PLACES, STATIONS
from steadyline.line.line import ZERO
from steadyline.line.plan import moves_of
from steadyline.line.verdicts import judged, with_bound
from steadyline.line.work import task_loads
from steadyline.planning.rebalancing import words
from steadyline.planning.rebalancing.attempts import Attempts
from steadyline.planning.rebalancing.front import Aim, Compromise, Entrant
from steadyline.planning.rebalancing.refusals import none_within, refusal, takt_missed, too_few
from steadyline.planning.rebalancing.strategy import Rebalancer
from steadyline.planning.study import Study
from steadyline.search.arrays import NONE
from steadyline.search.rebalancing.sites import Freedom, sites_of

# With a takt, the trade-off has up to so many places more than the fewest.
_FURTHER_PLACES = 2
_MOST_TIMES_THE_MOVES = 3


@dataclass(frozen=True)
class Rebalanced:
    """`least_size` and `least_moves` are lower bounds. It is `proven` if all that its question ranks by is."""

    solution: Solution
    trade_off: tuple[Compromise, ...] = ()
    least_size: int | None = None
    least_moves: int | None = None
    proven: bool = False

    def saying(self, message: str) -> "Rebalanced":
        return replace(self, solution=replace(self.solution, message=message))


class Rebalancing:
    """`line` has today's stations. Each question is asked once."""

    def __init__(self, study: Study, line: Line, freedom: Freedom) -> None:
        self.study, self.line, self.freedom = study, line, freedom
        # The last plan must still be measured, and the answer verified.
        study.keep_back(2 * study.overhead_of(line))
        self._scope: dict[str, Any] = {"max_parallel": freedom.most_parallel}

    def on_own_stations(self, today: Solution | None, is_answer: bool) -> Rebalanced:
        """The least figure, and then the fewest moves. `today` is a start, and may be an answer itself."""
        size = sum(self.line.places)
        self._set_up(size, None, today)
        attempts, search = self.attempts, self.search
        if not (self.study.formulation.proves_its_figure and attempts.sites.problem.tasks.allowed.any(axis=1).all()):
            best = self.study.solve(self.line, 3 / 4, "the best line")
            found = attempts.enter(best, search.todays_lineup)
            return self._answer(best, found, lambda _: True) if found else Rebalanced(self.study.final(best))
        if today and is_answer:
            attempts.enter(today, search.todays_lineup)
        if (best_found := self._fastest(size, has_trade_off=True)) is None:
            return Rebalanced(self.study.final(attempts.last_whole or self.study.none(Status.UNKNOWN, None)))
        told = ("part_sets", "statistics", "message", "remedies") if attempts.last_whole else ()
        solution = replace(best_found.solution, **{name: getattr(attempts.last_whole, name) for name in told})
        return self._with_least_figure(solution, best_found, size)

    def least_figure(self, size: int, has_trade_off: bool = True) -> Rebalanced:
        """With at most that size, or just so many stations. Then the fewest moves, and then the smallest size."""
        self._set_up(size, None)
        self._scope |= {} if self.freedom.counts_stations else {"places": size}
        if refused := refusal(self.attempts, None):
            return self._none(refused)
        if (best := self._fastest(size, has_trade_off)) is None:
            return self._none(none_within(self.search, size))
        if self.freedom.counts_stations and best.size < size:
            lineup = (*best.lineup, *[(NONE, self.line.parallel)] * (size - best.size))
            best = self.attempts.time_on(lineup, self.attempts.balance_of(best)) or best
        result = self._with_least_figure(self._bare(best), best, size)
        return result.saying(words.least_figure(self.attempts, size, best, result.solution, result.least_moves))

    def fewest_moves(self, most: int | None) -> Rebalanced:
        """That keep the takt, on at most that size or else on the smallest. Then the least figure."""
        study, aim = self.study, Aim(self.study.target)
        at_least, refused = self._least_size(most)
        if refused:
            return self._none(refused, at_least)
        search, front = self.search, self.attempts.front
        if most is None:
            search.shrink(aim.target, at_least, 0.4 * study.work_left)
        elif not search.reach(most, aim.target, 0.6 * study.work_left):
            is_ruled_out = search.prove_moves(most, aim, study.work_left / 2)
            if not is_ruled_out:
                search.reach(most, aim.target, study.work_left)
        if (size := front.smallest(aim)) is None:
            return self._none(takt_missed(search, at_least, most), at_least)
        size = most or size
        search.send_home(size, aim, 0.5 * study.work_left)
        search.prove_moves(size, aim, 0.15 * study.work_left)
        if best := front.fewest_moves(size, aim):
            search.speed_up(size, best.moves, 0.12 * study.work_left)
            search.prove_figure(size, best.moves, 0.2 * study.work_left)
        if best := front.fewest_moves(size, aim):
            search.trim(best, study.work_left)
        self._explore_sizes(aim, at_least, most)
        search.send_home(most or front.smallest(aim) or size, aim, 0.8 * study.work_left)
        return self._keeping_takt(aim, at_least, most)

    def fewest_stations(self) -> Rebalanced:
        """That keep the takt. Then the least figure, and only then the fewest moves."""
        study, aim = self.study, Aim(self.study.target)
        at_least, refused = self._least_size(None)
        if not refused:
            self.search.shrink(aim.target, at_least, 0.6 * study.work_left)
        if refused or (size := self.attempts.front.smallest(aim)) is None:
            return self._none(refused or takt_missed(self.search, at_least, None), at_least)
        at_least = size if self.search.prove_size(aim.target, 0.2 * study.work_left) else at_least
        leader = self._fastest(size, has_trade_off=False)
        best = leader if leader and aim.is_met_by(leader) else self.attempts.front.fewest_moves(size, aim)
        assert best is not None
        solution = self._counted(self._bare(best), STATIONS, best.size, at_least)
        solution = replace(solution, message=f"{words.smallest(self.attempts, best, at_least)}.")
        return replace(self._with_least_figure(solution, best, best.size), least_size=at_least)

    def _set_up(self, size: int, load: Fraction | None, start: Solution | None = None) -> None:
        line, study = self.line, self.study
        own = len(line.stations) if self.freedom.counts_stations else sum(line.places)
        # Beyond this, further stations serve only as buffers.
        useful = own + 2 * len(line.tasks) * (self.freedom.most_parallel or line.parallel)
        sites = sites_of(line, self.freedom, load, min(size, useful))
        smallest = sites.size_of(sites.new_choices[0]) if sites.new_choices else 1
        in_all = sum(sites.size_of(choices[-1]) for choices in sites.choices)
        self.attempts = Attempts(study, line, sites)
        self.search = Rebalancer(self.attempts, min(in_all, max(study.most_stations * smallest, own)), start)

    def _fastest(self, size: int, has_trade_off: bool) -> Entrant | None:
        study, search, front, moves = self.study, self.search, self.attempts.front, self.attempts.most_moves
        is_free = self.freedom.opens_and_closes
        search.loads.bound_load(size, (0.15 if search.loads.is_decisive else 0.03) * study.work_left)
        if has_trade_off:
            search.climb(size, 0.22 * study.work_left)
        search.speed_up(size, moves, (0.55 if is_free else 0.62) * study.work_left)
        if is_free:
            search.prove_figure(size, moves, (0.25 if front.entries else 1) * study.work_left)
        if leader := front.fastest(size, moves):
            search.send_home(size, Aim.as_good_as(leader), 0.9 * study.work_left)
        if leader := front.fastest(size, moves):
            search.prove_moves(size, Aim.as_good_as(leader), 0.8 * study.work_left)
        if is_free and not self.freedom.counts_stations and (leader := front.leader(size, moves)):
            search.trim(leader, study.work_left)
        return front.leader(size, moves)

    def _least_size(self, most: int | None) -> tuple[int, Solution | None]:
        """It sets the search up. With the size that the takt needs comes any refusal."""
        study, line = self.study, self.line
        load = Fraction(line.takt or 0) * study.pieces
        likely = ceil(
            Fraction(sum(task_loads(line).values())) / load / (line.parallel if self.freedom.counts_stations else 1)
        )
        self._scope |= {"takt": plain(line.takt or ZERO), "places": most}
        self._set_up(most or 2 * likely + _FURTHER_PLACES, load)
        if refused := refusal(self.attempts, study.target):
            return 1, refused
        sites = self.attempts.sites
        every = min(sites.widest * (len(line.stations) + len(line.tasks)), limits.MAX_PLACES)
        share = 0.15 if self.search.loads.is_decisive else 0.03
        at_least = self.search.loads.least_size(study.target, every, share * study.work_left)
        if most is None and 2 * likely < at_least <= every:
            self._set_up(2 * at_least, load)
            self.search.loads.least_size(study.target, every, share * study.work_left)
        if at_least <= min(most or every, every):
            return at_least, None
        return at_least, too_few(self.search, at_least, every, most)

    def _explore_sizes(self, aim: Aim, at_least: int, most: int | None) -> None:
        """For the trade-off: the fewest moves on the smallest size, and on a little more."""
        study, search, front = self.study, self.search, self.attempts.front
        if most is not None and not study.spent:
            search.shrink(aim.target, at_least, 0.3 * study.work_left)
        fewest = front.smallest(aim) or at_least
        sizes = range(fewest + (most is None), min(fewest + _FURTHER_PLACES + 1, most or limits.MAX_PLACES))
        for n, size in enumerate(sizes):
            work, best = study.work_left / (len(sizes) - n + 0.3), front.fewest_moves(size, aim)
            if study.spent or best is None or best.moves <= search.loads.least_moves(size, aim.target):
                continue
            if not search.loads.is_decisive and size > fewest:
                search.speed_up(
                    size, max(best.moves // 2, int(search.loads.least_moves(size, aim.target))), work / 3, aim.target
                )
            search.send_home(size, aim, work * 2 / 3 if not search.loads.is_decisive else work)
        if most is None:
            search.prove_size(aim.target, study.work_left / 2)

    def _keeping_takt(self, aim: Aim, at_least: int, most: int | None) -> Rebalanced:
        study, search, front = self.study, self.search, self.attempts.front
        fewest = front.smallest(aim) or at_least
        at_least, size = fewest if search.prove_size(aim.target, 0) else at_least, most or fewest
        has_fewest_moves = search.prove_moves(size, aim, study.work_left / 2)
        search.prove_figure(size, self._best(size, aim).moves, study.work_left)
        best = self._best(size, aim)
        least_moves = best.moves if has_fewest_moves else int(search.loads.least_moves(size, aim.target))
        bound = self._least_figure(size, best.moves)
        is_proven = has_fewest_moves and (most is not None or at_least == size) and _is_at(best, bound)
        count = (PLACES, size, at_least) if most is None else (MOVES, best.moves, least_moves)
        solution = self._counted(with_bound(self._bare(best), float(bound), is_proven), *count)
        self._scope |= {"places": size, "max_moves": best.moves}

        def is_of_interest(found: Entrant) -> bool:
            """A plan from an early search may be a little faster for many times the moves."""
            is_near = found.size < best.size or found.moves <= _MOST_TIMES_THE_MOVES * (best.moves + 1)
            return is_near and aim.is_met_by(found) and found.size <= (most or size + _FURTHER_PLACES)

        result = self._answer(solution, best, is_of_interest)
        result = replace(result, least_size=at_least, least_moves=least_moves, proven=is_proven)
        moves = words.moves(self.attempts, result.solution, least_moves)
        if most is None:
            return result.saying(f"{words.smallest(self.attempts, best, at_least)}, with {moves}.")
        return result.saying(words.fewest_moves(self.attempts, most, best, moves, has_fewest_moves))

    def _best(self, size: int, aim: Aim) -> Entrant:
        best = self.attempts.front.fewest_moves(size, aim)
        assert best is not None
        return best

    def _with_least_figure(self, solution: Solution, best: Entrant, size: int) -> Rebalanced:
        search, bound = self.search, self._least_figure(size, self.attempts.most_moves)
        aim = Aim.as_good_as(self.attempts.front.fastest(size, self.attempts.most_moves) or best)
        has_fewest_moves = search.prove_moves(size, aim, 0)
        least_moves = (
            best.moves if has_fewest_moves else min(int(search.loads.least_moves(size, aim.target)), best.moves)
        )
        # A baseline's status and bound would speak of its own objective.
        if self.study.formulation.proves_its_figure:
            solution = with_bound(solution, float(bound), _is_at(best, bound))
        result = self._answer(solution, best, lambda found: found.size <= size)
        return replace(result, least_moves=least_moves, proven=solution.status == Status.OPTIMAL and has_fewest_moves)

    def _least_figure(self, size: int, moves: int) -> Fraction | float:
        search, fastest = self.search, self.attempts.front.fastest(size, moves)
        by_loads = search.loads.least_figure(size, moves) if search.loads.is_of_use else Fraction(0)
        if not self.freedom.opens_and_closes:
            return max(by_loads, self.attempts.bound(search.todays_lineup, moves))
        exact = fastest and judged(fastest.solution).exact
        return Fraction(exact) if exact and search.prove_figure(size, moves, 0) else by_loads

    def _answer(self, solution: Solution, best: Entrant, counts: Callable[[Entrant], bool]) -> Rebalanced:
        """The last step may tidy the plan, with no more moves."""
        study, line = self.study, self.line
        held = replace(line, max_moves=best.moves) if self.attempts.sites.movable else line
        solution = replace(solution, stations=solution.layout)
        verified(as_solved(line, solution), solution)
        solution = study.final(solution, held, tells_spare=not self.freedom.opens_and_closes, **self._scope)
        moves = len(moves_of(line, solution.assignment))
        if MOVES in solution.statistics:
            solution = replace(solution, statistics={**solution.statistics, MOVES: moves})
        if solution.objective in (STATIONS, PLACES):
            solution = study.certified(solution, self.search.loads.on_plain_stations)
        points = self.attempts.front.trade_off(replace(best, solution=solution, moves=moves), counts)
        return Rebalanced(solution, tuple(Compromise.of(line, each.solution, each.moves) for each in points))

    def _bare(self, found: Entrant) -> Solution:
        """Without what its own solve counted and said, which is not about the question."""
        kept = {name: value for name, value in found.solution.statistics.items() if name == "objective"}
        return replace(found.solution, statistics=kept, message=None, remedies=())

    def _counted(self, solution: Solution, name: str, count: int, at_least: int) -> Solution:
        return replace(solution, statistics={**solution.statistics, name: count, f"{name}_at_least": at_least})

    def _none(self, solution: Solution, at_least: int | None = None) -> Rebalanced:
        if at_least is not None:
            name = STATIONS if self.freedom.counts_stations else MOVES if self._scope["places"] else PLACES
            solution = replace(solution, statistics={f"{name}_at_least": 0 if name == MOVES else at_least})
        return Rebalanced(
            self.study.final(solution, **self._scope), least_size=at_least, proven=solution.status == Status.INFEASIBLE
        )


def _is_at(best: Entrant, bound: Fraction | float) -> bool:
    exact = judged(best.solution).exact
    return exact is not None and bound >= Fraction(exact)
