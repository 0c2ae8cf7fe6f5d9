"""The searches for a line with people, by what each is to lower: the figure, or one of the counts."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from math import inf

from steadyline.search.budget import SLICE, Budget, Search, Weighted, fading, take_turns, while_
from steadyline.search.launching.first_order import first_order
from steadyline.search.people import covering, lineups
from steadyline.search.people.filling import CrewFilling, SoughtPlan
from steadyline.search.people.pool import Counts, Pool, Timed
from steadyline.search.people.prices import figure_bound, prices_of
from steadyline.search.people.runs import Annealing
from steadyline.search.people.trials import LoadTrials, prove
from steadyline.search.people.workforce import Roster
from steadyline.search.resources import is_short_in_all

# Against the annealer's 1: the beam where loads give the figure, and elsewhere at first and later.
_WEIGHT_OF_THE_BEAM, _WEIGHTS_OF_A_START, _WEIGHT_OF_THE_BOUND, _WEIGHT_OF_A_PROOF = 10.0, (0.5, 0.03), 0.4, 2.0
# The LP starts once the first plans have narrowed the gap, by when the beams have proven most small lines.
_WEIGHT_OF_COVERING, _EFFORT_BEFORE_COVERING = 2.0, 3 * 10**8
_MOST_TASKS_FOR_THE_BEAM, _MOST_TASKS_TO_PROVE_MOVES, _SHARE_OF_A_START = 150, 40, 0.1
_FIRST_EFFORT_PER_TASK, _GROWTH, _MOST_EFFORT_PER_TASK = 100_000, 1.6, 10**8


class CrewSearch:
    """Each of its steps goes on until it has a proof, or has taken that share of what is left of the budget."""

    def __init__(self, pool: Pool, budget: Budget, threads: ThreadPoolExecutor) -> None:
        self.pool, self.budget, self.annealing = pool, budget, Annealing(pool, budget, threads)
        self._filling, self._end = cache(self._filling_for), 1.0

    def start_from(self, roster: Roster) -> None:
        self.annealing.start = roster

    def begin(self) -> bool:
        """Finds a launch order. False if there is nothing to search with."""
        pool, force = self.pool, self.pool.force
        places = [force.choices[site][0] for site, stays in enumerate(force.must_stay) if stays]
        tasks = force.problem.tasks
        allowed = tasks.allowed & [bool(choices) for choices in force.choices]
        is_short = not force.latitude.opens_and_closes and is_short_in_all(
            tasks.resources._replace(room=tasks.resources.room[:-1])
        )
        is_stuck = not (force.able.any(axis=0).all() and allowed.any(axis=1).all())
        if is_stuck or is_short or max(sum(places), min(k[0] for k in force.choices if k)) > pool.most.places:
            pool.raise_bound(pool.most, pool.ceiling)
            return False
        self.budget.spend_on(self._find_orders(), until=lambda: False)
        if len(pool.conflicts) == len(pool.lengths):
            pool.raise_bound(pool.most, pool.ceiling)
        return bool(pool.orders)

    def _find_orders(self) -> Search:
        """Once there is one, the other lengths get a few turns."""
        pool, problem = self.pool, self.pool.force.problem

        def find(length: int) -> Search:
            found = yield from first_order(pool.force.line, problem.count * length, problem.sequence, self.budget)
            (pool.conflicts if isinstance(found, tuple) else pool.orders)[length] = found  # type: ignore[assignment]

        searches = take_turns(*((find(length), lambda: 1.0) for length in pool.lengths))
        yield from while_(lambda: not pool.orders, searches)
        last = self.budget.effort + 10 * SLICE
        yield from while_(lambda: self.budget.effort < last, searches)

    def lower_figure(self, most: Counts, share: float, target: Fraction | None = None) -> None:
        """With a `target`, only until it is known whether some plan reaches it."""
        pool = self.pool

        def is_settled() -> bool:
            if target is not None and (any(pool.within(most, target)) or pool.is_refuted(most, target)):
                return True
            best = pool.fastest(most)
            return pool.is_proven_for(most) or (best is not None and best.value <= pool.bound_of(most))

        self._spend(share, self._toward_figure(most, target), is_settled)

    def _toward_figure(self, most: Counts, target: Fraction | None) -> Search:
        pool, force, filling = self.pool, self.pool.force, self._filling(most.places)
        pool.raise_bound(most, figure_bound(force, filling.prices, most.places))
        if self.annealing.start and not pool.entries and (roster := self.annealing.first_roster(most.places)):
            pool.offer(roster)
        yield pool.take_effort()
        searches: list[Weighted] = [(self.annealing.speed_up(most, self._effort_left), lambda: 1.0)]
        tasks = len(force.problem.bundles)
        if filling.suits and (
            most.moves >= len(force.problem.tasks.current.items) or tasks <= _MOST_TASKS_TO_PROVE_MOVES
        ):
            trials, (first, later) = LoadTrials(filling, most, target), _WEIGHTS_OF_A_START
            if force.is_judged_by_loads:
                weight = _WEIGHT_OF_THE_BEAM if tasks <= _MOST_TASKS_FOR_THE_BEAM else first
                searches.insert(0, (trials.lower(), lambda: weight))
            else:
                effort = int(min(_SHARE_OF_A_START * self._effort_left(), 1e10))
                search, own = fading(trials.lower(), first, effort, later)
                searches.insert(0, (search, lambda: own() if pool.entries else first))
            searches.append((trials.raise_low(), lambda: _WEIGHT_OF_THE_BOUND))
            if covering.suits(force, most.places):
                own_weight = _WEIGHT_OF_COVERING if force.is_judged_by_loads else _WEIGHT_OF_THE_BOUND / 4
                start = self.budget.effort + _EFFORT_BEFORE_COVERING
                searches.append(
                    (
                        covering.raise_low(trials),
                        lambda: own_weight * (self.budget.effort > start and bool(pool.entries)),
                    )
                )
        if filling.can_time and not force.is_judged_by_loads:
            searches.append((self._prove_figure(filling, most, target), lambda: _WEIGHT_OF_A_PROOF))
        yield from take_turns(*searches)

    def _prove_figure(self, filling: CrewFilling, most: Counts, target: Fraction | None) -> Search:
        tried = None

        def least() -> Fraction | None:
            return best.value if (best := self.pool.fastest(most)) else None

        while True:
            if (aim := least()) is None or aim == tried:
                # The other searches may yet bring an aim that is easier to refute.
                yield SLICE
                continue
            tried, is_strict = aim, target is None or aim <= target
            search = prove(filling, SoughtPlan(most, aim if is_strict else target or Fraction(0), True, is_strict))
            yield from while_(lambda: not is_strict or least() == tried, search)  # noqa: B023

    def lower_count(self, name: str, most: Counts, figure: Fraction, share: float, effort: float | None = None) -> None:
        """Among the plans within the counts and the figure, of which there is one. It ends at that `effort` in all."""
        pool = self.pool

        def least() -> Timed:
            return min(pool.within(most, figure), key=lambda entry: (getattr(entry.counts, name), entry.value))

        def fewer() -> Counts:
            return most._replace(**{name: getattr(least().counts, name) - 1})

        def toward_fewer() -> Search:
            while True:
                wanted = fewer()
                yield from while_(lambda: fewer() == wanted, self._toward_count(name, wanted, figure))  # noqa: B023
                if fewer() == wanted:
                    return

        self._spend(
            share, toward_fewer(), lambda: pool.is_refuted(fewer(), figure) or self.budget.effort > (effort or inf)
        )

    def fewest_places(self, most: Counts, figure: Fraction) -> int:
        """That the bound allows for the figure."""

        def may_do(places: int) -> bool:
            bound = figure_bound(self.pool.force, self._filling(places).prices, places)
            self.pool.raise_bound(most._replace(places=places), bound)
            return bound <= figure

        return bisect_left(range(1, most.places + 1), True, key=may_do) + 1

    def _toward_count(self, name: str, most: Counts, figure: Fraction) -> Search:
        force = self.pool.force
        if name == "places":
            if most.places >= sum(force.choices[site][0] for site, stays in enumerate(force.must_stay) if stays):
                yield from self._toward_figure(most, figure)
            else:
                self.pool.raise_bound(most, self.pool.ceiling)
                yield 0
            return
        filling = self._filling(most.places)
        is_small = filling.suits and len(force.problem.bundles) <= _MOST_TASKS_TO_PROVE_MOVES
        if is_small if force.is_judged_by_loads else filling.can_time:
            yield from prove(filling, SoughtPlan(most, figure, not force.is_judged_by_loads))

    def send_home(self, most: Counts, figure: Fraction, share: float) -> None:
        """Toward fewer moves by annealing alone."""

        def least() -> Timed:
            return min(self.pool.within(most, figure), key=lambda entry: entry.counts[1:3])

        last = self.budget.effort + _MOST_EFFORT_PER_TASK * len(self.pool.force.problem.bundles)
        self._spend(
            share, self._homeward(figure, least), lambda: not any(least().counts[1:3]) or self.budget.effort > last
        )

    def _homeward(self, figure: Fraction, least: Callable[[], Timed]) -> Search:
        force = self.pool.force
        effort = float(_FIRST_EFFORT_PER_TASK * len(force.problem.bundles))
        while True:
            roster = lineups.renamed(force, least().roster) if force.are_sites_alike else least().roster
            left = self._effort_left()
            yield from self.annealing.hold(roster, figure, left if 2.5 * effort > left else effort, counts_moves=True)
            effort *= _GROWTH

    def set_out(self, most: Counts, share: float) -> None:
        """From today's plan to ever more moves: on its stations as far as there are people, and then on all."""
        pool, force = self.pool, self.pool.force
        todays = sum(choices[0] for choices in force.choices[:-1])
        standing = min(max(int((force.home >= 0).sum()), todays), most.places)
        starts = [self.annealing.first_roster(places) for places in dict.fromkeys((standing, most.places))]

        def runs(found: list[Roster]) -> Search:
            for n, start in enumerate(found):
                pool.offer(start)
                effort = min(self._effort_left() / (len(found) - n), _FIRST_EFFORT_PER_TASK * len(start.station) ** 2)
                yield from self.annealing.set_out(start, effort)

        self._spend(share, runs(list(filter(None, starts))), lambda: False)

    def send_people_home(self, entry: Timed) -> None:
        """At next to no cost, so it is done however little of the budget is left."""
        if (roster := lineups.with_people_home(self.pool.force, entry.roster)).crews != entry.roster.crews:
            self.pool.offer(roster)

    def even_out(self, entry: Timed, effort: float) -> None:
        for spent in self.annealing.hold(entry.roster, entry.value, effort, counts_moves=False):
            self.budget.effort += spent

    def _filling_for(self, places: int) -> CrewFilling:
        return CrewFilling(self.pool, prices_of(self.pool.force.load, places))

    def _spend(self, share: float, search: Search, until: Callable[[], bool]) -> None:
        budget = self.budget
        self._end = budget.share_used + share * (1 - budget.share_used)
        if not until() and not budget.is_spent:
            budget.spend_on(search, lambda: until() or budget.share_used >= self._end)

    def _effort_left(self) -> float:
        """Of the present step, for the annealer's part in it. A clock shows how effort and time compare."""
        budget = self.budget
        if budget.nominal_effort == inf:
            return inf
        whole = budget.nominal_effort
        if budget.work_limit == inf and budget.seconds > 0.2:
            whole = min(whole, budget.effort / budget.share_used)
        return max(0.85 * (self._end - budget.share_used) * whole, 1e5)


@contextmanager
def searching(pool: Pool, budget: Budget) -> Iterator[CrewSearch]:
    with ThreadPoolExecutor(budget.threads) as threads:
        yield CrewSearch(pool, budget, threads)
