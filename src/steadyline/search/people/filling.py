"""Sets the beam up, and runs its passes: ever wider, and from both ends of the line."""

from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations
from math import comb, factorial, lcm, perm, prod
from typing import NamedTuple

import numpy as np

from steadyline.native.kernel import Floats, Ints, ints, scalars, with_state
from steadyline.search.arrays import NONE, Lists, array_of
from steadyline.search.budget import SLICE
from steadyline.search.launching import orders
from steadyline.search.people import fronts
from steadyline.search.people.beam import FOUND, PAUSED, fill
from steadyline.search.people.course import Choice, CrewBeam, SiteTable, Staff
from steadyline.search.people.lineups import renamed
from steadyline.search.people.pool import Counts, Pool
from steadyline.search.people.prices import guessed_costs
from steadyline.search.people.timing import clockwork_for
from steadyline.search.people.workforce import Roster

_MOST_CREWS, _MOST_BYTES = 3_000, 256 * 2**20
# For a pass that times its plans.
_MOST_TASKS, _MOST_ORDERS, _MOST_ORDERS_TO_SIFT, _MOST_LAPS = 30, 20_000, 2_000_000, 2**12
# Of the search for one crew's loads.
_STEPS_PER_STATE, _MOST_STEPS = 400, 5_000_000
_EFFORT_PER_PASS, _LARGEST_BOTTOM = 400_000, 2**22


class SoughtPlan(NamedTuple):
    """A plan within the counts. If it `is_timed`, its figure must reach the `aim`, and otherwise only its loads."""

    most: Counts
    aim: Fraction
    is_timed: bool = False
    is_strict: bool = False  # the figure must be below the aim


class Way(NamedTuple):
    """The prices count to the power of `sway`.

    With a `leeway` a pass proves nothing. It then passes over a crew's loads that are worth less than its best so far
    by that share of the trial load, which leaves room for other crews, and goes by costs that differ with the `draw`.
    """

    is_reversed: bool = False
    sway: float = 1.0
    leeway: float | None = None
    draw: int = 0


class Passed(NamedTuple):
    """It `is_whole` if it found nothing, and dropped no state for lack of room."""

    roster: Roster | None
    is_whole: bool


@dataclass
class CrewFilling:
    pool: Pool
    prices: Floats

    @cached_property
    def _sizes(self) -> list[int]:
        return sorted({k for choices in self.pool.force.choices for k in choices})

    @property
    def suits(self) -> bool:
        return sum(comb(len(self.prices), k) for k in self._sizes) <= _MOST_CREWS

    @cached_property
    def can_time(self) -> bool:
        force, problem = self.pool.force, self.pool.force.problem
        crews, count = sum(perm(len(self.prices), k) for k in self._sizes), problem.count * max(self.pool.lengths)
        if force.is_random or len(problem.bundles) > _MOST_TASKS or crews > _MOST_CREWS:
            return False
        choices = factorial(count.sum()) // prod(map(factorial, count.tolist()))
        return (problem.sequence is not None or choices <= _MOST_ORDERS_TO_SIFT) and len(self._orders) <= _MOST_ORDERS

    @cached_property
    def _orders(self) -> Ints:
        """The shorter come first, so that they win a tie."""
        force, problem, found = self.pool.force, self.pool.force.problem, list[list[int]]()
        for length in self.pool.lengths if problem.sequence is None else ():
            rules = orders.rules_for(force.line, problem.count * length, force.line.launch_spacing, is_levelled=True)
            cursor = orders.cursor_for(rules, rotations_differ=force.widest > 1)
            while len(found) <= _MOST_ORDERS and orders.next_order(rules, cursor, 2**62) == orders.FOUND:
                found.append(cursor.order.tolist())
        found += [] if problem.sequence is None else [problem.sequence.tolist()]
        longest = problem.pieces * max(self.pool.lengths)
        return np.array([[len(order), *order, *[0] * (longest - len(order))] for order in found], np.int64, ndmin=2)

    def widest(self, most: Counts) -> int:
        bits = len(self.pool.force.problem.bundles) + len(self.prices)
        return _MOST_BYTES // (8 * (most.places + 4) * (fronts.BITS + 1 + bits // 64))

    def run(
        self, sought: SoughtPlan, width: int, way: Way | None = None, only_proves: bool = False
    ) -> Generator[int, None, Passed]:
        """One pass. If it `only_proves`, it ends once it cannot."""
        way = way or Way()
        force, most = self.pool.force, sought.most
        counts = most.moves < len(force.problem.tasks.current.items), most.people_moved < (force.home >= 0).sum()
        is_nameless = force.are_sites_alike and not any(counts)
        own = [] if is_nameless else list(range(force.new_site))[:: -1 if way.is_reversed else 1]
        beam = self._beam(sought, [*own, force.new_site], width, way, *counts)
        advance, tally, outcome = with_state(fill, beam), beam.fronts.tally, PAUSED
        yield _EFFORT_PER_PASS + 60 * force.load.size + 20 * width
        while outcome == PAUSED and (tally["is_whole"][0] or not only_proves):
            outcome = advance(SLICE // 2)
            yield 2 * int(beam.cursor["effort"][0])
        if outcome != FOUND:
            return Passed(None, bool(tally["is_whole"][0]))
        roster = self._roster(beam, [*own, force.new_site], way.is_reversed)
        return Passed(renamed(force, roster) if is_nameless else roster, False)

    def _beam(
        self,
        sought: SoughtPlan,
        sites: list[int],
        width: int,
        way: Way,
        counts_moves: bool,
        counts_people: bool,
    ) -> CrewBeam:
        force, problem, most = self.pool.force, self.pool.force.problem, sought.most
        tasks, count, stations = problem.tasks, len(problem.bundles), min(most.places, force.latitude.most_stations)
        is_reversed, position = way.is_reversed, ints(force.new_site + 3, fill=len(sites))
        position[sites], position[NONE] = np.arange(len(sites)), NONE
        allowed = np.ascontiguousarray(tasks.allowed[:, sites] & [bool(force.choices[site]) for site in sites])
        tasks = tasks._replace(
            allowed=allowed,
            before=tasks.after if is_reversed else tasks.before,
            after=tasks.before if is_reversed else tasks.after,
            resources=tasks.resources._replace(room=tasks.resources.room[sites]),
            current=Lists(tasks.current.start, position[tasks.current.items]),
        )
        is_paced = force.is_paced and sought.is_timed
        load, slack = (force.takt * problem.pieces, sought.aim * problem.pieces) if is_paced else (sought.aim, 0)
        launches = (
            self._orders[self._orders[:, 0] <= most.part_sets * problem.pieces] if sought.is_timed else ints(0, 1)
        )
        own = self._sites(sites)
        stages, pieces = stations + int(own.buffer.sum()), problem.pieces * max(self.pool.lengths)
        laps = min(self.pool.most_laps(pieces, stages, stages * force.widest), _MOST_LAPS)
        # An aim with a larger bottom is no figure, so one just above it will do.
        aim = min(sought.aim, self.pool.ceiling)
        aim = aim if aim.denominator < _LARGEST_BOTTOM else Fraction(int(aim * 1024) + 1, 1024)
        return CrewBeam(
            tasks=tasks,
            order=np.arange(count)[:: -1 if is_reversed else 1].copy(),
            last_site=len(sites) - 1 - allowed[:, ::-1].argmax(axis=1),
            sites=own,
            staff=self._staff(way, position[force.home], permutations if sought.is_timed else combinations),
            choice=Choice(
                ints(count),
                ints(count, force.widest + 1),
                *(np.zeros(count), np.zeros(count), np.zeros(count)),
                *(ints(count), ints(count), ints(count), ints(count)),
                np.zeros(count),
                ints(len(tasks.resources.weight)),
                np.zeros(tasks.resources.shared, np.int32),
            ),
            fronts=fronts.fronts_for(stations, width, count + len(force.people)),
            clock=clockwork_for(
                stages, force.widest, problem.models, force.takt, lcm(*self._sizes) if is_paced else 1, pieces, laps
            ),
            orders=launches,
            limit=scalars(
                load=float(load) * (1 + 1e-12),  # of a place
                slack=float(slack) * (1 + 1e-12),  # what a conveyor's helper may do beyond that
                longest=float(load + slack if force.widest == 1 else problem.total_work) * (1 + 1e-12),  # of one task
                top=aim.numerator,
                bottom=aim.denominator,
                is_strict=int(sought.is_strict),
                is_serial=int(force.widest == 1),
                pieces=problem.pieces,
                **most._asdict(),
                counts_moves=int(counts_moves),
                counts_people=int(counts_people),
                people_with_a_home=int((force.home >= 0).sum()),
                # Where only loads count, a task that fits may as well be taken.
                takes_most=int(not (sought.is_timed or counts_moves)),
                most_closed=2 * width.bit_length(),  # stations in a row
                # A proof needs every load of every state, however many states share the level.
                fewest_steps=_STEPS_PER_STATE if way.leeway else min(max(width, _STEPS_PER_STATE), _MOST_STEPS),
                steps_per_level=min(_STEPS_PER_STATE * width, _MOST_STEPS),
                leeway=1e30 if way.leeway is None else way.leeway,
            ),
            cursor=scalars(
                **dict.fromkeys(("parent", "choice", "effort", "open_tasks", "size", "places_left", "moves"), 0),
                **dict.fromkeys(("stages", "order"), 0),
                **dict.fromkeys(("room", "capacity", "rest"), 0.0),
            ),
        )

    def _sites(self, sites: list[int]) -> SiteTable:
        force, problem = self.pool.force, self.pool.force.problem
        to_stay = np.where([*force.must_stay[sites[:-1]], True], np.arange(len(sites)), len(sites))
        return SiteTable(
            fewest=array_of(min(force.choices[site], default=1) for site in sites),
            most=array_of(max(force.choices[site], default=0) for site in sites),
            fixed_load=problem.fixed_load[sites].astype(np.float64),
            next_to_stay=np.minimum.accumulate(to_stay[::-1])[::-1].copy(),
            transfer=problem.fixed_work[problem.stage_of[sites], 0],
            buffer=array_of(problem.line.stations[site].buffer for site in sites),
            length=force.lengths[sites],
        )

    def _staff(self, way: Way, home: Ints, groups: Callable[[list[int], int], Iterable[tuple[int, ...]]]) -> Staff:
        force, prices = self.pool.force, self.prices**way.sway
        cost = prices[:, None] * force.load
        if way.leeway is not None:
            prices, cost = guessed_costs(force, prices, np.random.default_rng(way.draw))
        by_price = np.argsort(-prices, kind="stable")
        crews = (crew for k in self._sizes for crew in groups(by_price.tolist(), k))
        return Staff(
            time=np.ascontiguousarray(force.time),
            load=np.ascontiguousarray(force.load),
            price=prices,
            cost=np.ascontiguousarray(cost),
            by_price=by_price,
            cheapest=cost.argsort(axis=0, kind="stable").T.copy(),
            home=home,
            is_pinned=force.is_pinned,
            crews=np.array([[*crew, *[NONE] * (force.widest - len(crew))] for crew in crews], np.int64, ndmin=2),
        )

    def _roster(self, beam: CrewBeam, sites: list[int], is_reversed: bool) -> Roster:
        path = [beam.fronts.child]
        for level in range(int(beam.fronts.tally["level"][0]), 0, -1):
            path.append(beam.fronts.states[level, path[-1][fronts.PARENT]])
        tasks = np.arange(len(beam.order))
        done = sum(state[fronts.BITS + tasks // 64] >> tasks % 64 & 1 for state in path)
        path, station = (path, done - 1) if is_reversed else (path[::-1], len(path) - done)
        crews = (beam.staff.crews[state[fronts.CREW]] for state in path)
        if len(beam.orders):
            length, *order = beam.orders[beam.cursor["order"][0]]
        else:
            length = len(order := list(self.pool.orders[min(self.pool.orders)]))
        return Roster(
            sites=tuple(sites[state[fronts.SITE]] for state in path),
            crews=tuple(tuple(crew[crew != NONE].tolist()) for crew in crews),
            station=np.asarray(station),
            sequence=array_of(order[:length]),
        )
