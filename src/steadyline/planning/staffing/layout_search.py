"""Layouts compete: each gets a short solve, the better ones longer solves, and those near the best ones come next.

A layout is out once its bound shows that it cannot beat the leader. Where the layouts are few, all of them enter, and
the leader is proven when no other is left.
"""

from collections import Counter, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice
from math import inf
from random import Random

from steadyline.formulations.trial import Trial
from steadyline.line import Solution, Status
from steadyline.line.verdicts import at_worst, judged
from steadyline.planning.staffing.layouts import Cost, Layout, Layouts, recut
from steadyline.planning.study import Study, is_as_good, just_below, meets

# All layouts enter if they are no more than these, or fewer in proportion on a line of many places.
_MOST_LAYOUTS, _LONG = 10_000, 15
# A layout with one k is timed much faster, so a long solve gains more on it. It may be this far behind to get one.
_HANDICAP = 0.01
# A first solve's units of work: for each task and piece, at least, and at most as a share of the whole.
_WORK_PER_SIZE, _LEAST_WORK, _MOST_SHARE = 1e-4, 0.01, 1 / 100
_KNOWN_PER_FRESH = 1.5  # of the work
# So many times that, and a solve from nothing has about settled.
_SETTLING, _FEWEST_RESTARTS, _MOST_RESTARTS = 6, 4, 30

Value = Fraction | float  # a float only for infinity


@dataclass(eq=False)
class Candidate:
    """Its first solve starts from `assignment`, or else from the plan of its `parent`."""

    layout: Layout
    assignment: Mapping[str, str] | None = None
    parent: "Candidate | None" = None
    solution: Solution | None = None
    bound: Value = Fraction(0)
    spent: float = 0.0
    is_exhausted: bool = False

    @property
    def figure(self) -> float:
        return inf if self.solution is None else judged(self.solution).value or 0.0


class LayoutSearch:
    """With a `target`, a layout must keep it, and fewer places go before a shorter cycle time."""

    def __init__(self, study: Study, layouts: Layouts, total_work: Fraction, target: Fraction | None) -> None:
        self.study, self.layouts, self.target = study, layouts, target
        self.entries: dict[Layout, Candidate] = {}
        self.leader: Candidate | None = None
        self.refusal: str | None = None  # why the last infeasible layout is so
        self._total_work = total_work
        self._floors: dict[int, Value] = {}
        self._complete: set[int] = set()  # numbers of places whose layouts have all entered
        self._too_many: set[int] = set()
        self._fresh: deque[Candidate] = deque()
        self._tried: list[Candidate] = []
        self._expanded: set[tuple[Layout, int]] = set()
        self._random = Random(study.seed)
        size = (len(study.line.tasks) + study.pieces) * study.pieces
        self._settling_work = _SETTLING * max(_WORK_PER_SIZE * size, _LEAST_WORK)
        self._first_work = max(min(_WORK_PER_SIZE * size, _MOST_SHARE * study.work_left), _LEAST_WORK)

    def rule_out(self, places: int, bound: Value) -> None:
        """Take note that no layout with so many places or fewer is below the bound."""
        self._floors[places] = max(self._floors.get(places, 0), bound)

    def put_forward(self, starts: Mapping[Layout, Mapping[str, str]]) -> None:
        """These layouts are tried next, each from its balance if it has one."""
        for layout, assignment in reversed(list(starts.items())):
            entry = self.entries.setdefault(layout, Candidate(layout))
            entry.assignment = assignment or entry.assignment or {}
            self._fresh.appendleft(entry)

    def bound(self, places: int) -> Value:
        """On the layouts with at most so many places that could beat the leader. Infinite if none can."""
        bounds = [self._floor(count) for count in self._open_counts(places) if count not in self._complete]
        entries = (entry for entry in self.entries.values() if entry.layout.places <= places)
        return min([*bounds, *(self._bound_of(entry) for entry in entries if self._can_win(entry))], default=inf)

    def is_at_floor(self, places: int) -> bool:
        """Whether the loads alone prove the leader's figure."""
        solution = self.leader.solution if self.leader else None
        return solution is not None and meets(solution, self._floor(places))

    def has_all(self, places: int) -> bool:
        return self._complete.issuperset(self._open_counts(places))

    def is_hopeful(self, entry: Candidate) -> bool:
        return not entry.is_exhausted and self._can_win(entry)

    def favourite(self, places: int) -> Candidate | None:
        """The layout on which a long solve is likeliest to give the best plan."""
        hopeful = (entry for entry in self._tried if entry.layout.places <= places and self.is_hopeful(entry))
        return min(hopeful, key=lambda e: e.figure * (1 - _HANDICAP * e.layout.has_one_k), default=None)

    def places_for_target(self) -> float:
        """About how many it takes, if they were used as well as on the best layout so far."""
        if self.study.flow.is_paced:
            takt = float(self.study.line.takt or 1)
            return min((entry.layout.places + entry.figure / takt for entry in self._tried), default=inf)
        used = (entry.figure * entry.layout.places for entry in self._tried)
        return min(used, default=inf) / float(self.target or 1)

    def race(self, places: int, work: float, until: Callable[[], bool] = lambda: False) -> bool:
        """Among the layouts with at most so many places. False if none was left to try."""
        study, last, leader = self.study, self.study.work_left - work, self.leader
        lead_of_fresh = 0.0
        self._enter_all(places)
        while not (study.spent or until() or (study.work_left <= last and self._tried)):
            if self.leader is not leader and (leader := self.leader):
                self._enter_near(leader, places)
            known = self._next_known(places)
            fresh = self._next_fresh(places) if known is None or lead_of_fresh <= 0 else None
            if (entry := fresh or known) is None:
                return False
            before = entry.spent
            self.attempt(entry, max(self._first_work, entry.spent))
            lead_of_fresh += (entry.spent - before) * (_KNOWN_PER_FRESH if fresh else -1)
        return True

    def restart(self, entry: Candidate, work: float) -> None:
        """Solves from nothing. Where they have the time to settle, the best of many beats one long solve."""
        last = self.study.work_left - work
        each = max(self._settling_work, work / _MOST_RESTARTS)
        while _FEWEST_RESTARTS * each <= work and self.study.work_left - each >= last and self.is_hopeful(entry):
            if self.study.spent:
                return
            self.attempt(entry, each, is_afresh=True)

    def attempt(self, entry: Candidate, work: float | None = None, share: float = 1.0, is_afresh: bool = False) -> None:
        """A solve of so many units of work, or else one without a cutoff for that share of what is left."""
        line, doing = self.layouts.line_of(entry.layout), _in_words(entry.layout)
        trial = Trial() if is_afresh else self._start_of(entry)
        trial.seed = self._random.getrandbits(60)
        if work is None:
            solution = self.study.solve(line, share, doing, trial=trial)
        else:
            cutoff = inf if entry is self.leader or is_afresh else self._cutoff(entry.layout.cost)
            target = cutoff if isinstance(cutoff, Fraction) else None
            solution = self.study.solve_within(line, work, doing, target, trial)
            # With random times a solve ends by itself once it gains only noise.
            entry.is_exhausted = target is None and trial.work < work and not self.study.spent
        self._tried += [] if entry.spent else [entry]
        entry.spent += trial.work + trial.overhead + 1e-9
        entry.bound = inf if solution.status == Status.INFEASIBLE else max(entry.bound, trial.bound)
        self.refusal = solution.message if solution.status == Status.INFEASIBLE else self.refusal
        if solution.has_plan and (
            entry.solution is None or (at_worst(solution) or 0) < (at_worst(entry.solution) or 0)
        ):
            entry.solution = solution
            self._rank()

    def _start_of(self, entry: Candidate) -> Trial:
        if entry.solution:
            return Trial(entry.solution.assignment, entry.solution.sequence)
        parent = entry.parent or self.leader
        if entry.assignment is not None or parent is None or parent.solution is None:
            return Trial(entry.assignment or {})
        source, target = (self.layouts.line_of(each.layout) for each in (parent, entry))
        return Trial(recut(source, parent.solution.assignment, target), parent.solution.sequence)

    def _rank(self) -> None:
        solved = {
            e: e.solution for e in self._tried if e.solution and (self.target is None or meets(e.solution, self.target))
        }
        if not solved:
            return
        fewest = min(entry.layout.places for entry in solved)
        rivals = [entry for entry in solved if self.target is None or entry.layout.places == fewest]
        fastest = min((solved[entry] for entry in rivals), key=lambda s: (judged(s).value, at_worst(s)))
        level = (entry for entry in rivals if is_as_good(solved[entry], fastest))
        self.leader = min(level, key=lambda entry: (entry.layout.cost, entry.figure))

    def _cutoff(self, cost: Cost) -> Value:
        """The worst figure with which a layout of that cost would take the lead."""
        leader = self.leader
        if leader is None or leader.solution is None:
            return inf if self.target is None else self.target
        if self.target is not None and cost.places < leader.layout.places:
            return self.target
        if self.target is not None and cost.places > leader.layout.places:
            return Fraction(-1)
        best = at_worst(leader.solution) or Fraction(0)
        return best if cost < leader.layout.cost else just_below(best)

    def _floor(self, places: int) -> Value:
        by_load = self.study.least_figure(self._total_work / places, places)
        return max([by_load, *(bound for most, bound in self._floors.items() if most >= places)])

    def _bound_of(self, entry: Candidate) -> Value:
        return max(entry.bound, self._floor(entry.layout.places))

    def _can_win(self, entry: Candidate) -> bool:
        return (bound := self._bound_of(entry)) < inf and bound <= self._cutoff(entry.layout.cost)

    def _open_counts(self, places: int) -> list[int]:
        """The numbers of places at which the loads leave some layout a chance."""
        if self.layouts.most_parallel is None:
            cheapest = [next(self.layouts.even(places)).cost]
        else:
            counts = self.layouts.counts
            most = min(places, sum(self.layouts.widest(counts[-1])))
            cheapest = [Cost(count, 0, max(count - counts[-1], 0)) for count in range(counts[0], most + 1)]
        floors = ((cost, self._floor(cost.places)) for cost in cheapest)
        return [cost.places for cost, floor in floors if floor < inf and floor <= self._cutoff(cost)]

    def _enter_all(self, places: int) -> None:
        if self.leader is None and self.target is None and self._fresh:
            return
        counts = [count for count in self._open_counts(places)[::-1] if count not in self._complete]
        if self._too_many.issubset(counts) and self._too_many:
            return
        most = _MOST_LAYOUTS * _LONG // max(places, _LONG)
        layouts = list(islice(chain.from_iterable(map(self.layouts.with_places, counts)), most + 1))
        if len(layouts) > most:
            self._too_many = {layout.places for layout in layouts}
            return
        self._complete.update(counts)
        for layout in layouts:
            if layout not in self.entries and self.layouts.allows(layout, places):
                self._fresh.append(self.entries.setdefault(layout, Candidate(layout)))

    def _enter_near(self, parent: Candidate, places: int) -> None:
        if (parent.layout, places) in self._expanded:
            return
        self._expanded.add((parent.layout, places))
        near = [
            layout for layout in dict.fromkeys(self.layouts.near(parent.layout)) if self.layouts.allows(layout, places)
        ]
        self._random.shuffle(near)
        entries = [self.entries.setdefault(layout, Candidate(layout)) for layout in near]
        for entry in entries:
            entry.parent = parent
        # Those that the question has put forward stay ahead.
        ahead = [entry for entry in self._fresh if entry.assignment is not None and not entry.spent]
        self._fresh = deque(dict.fromkeys([*ahead, *entries, *self._fresh]))

    def _next_fresh(self, places: int) -> Candidate | None:
        for _ in range(2):
            if entry := self._take_fresh(places):
                return entry
            self._enter_all(places)
        parents = (entry for entry in self._tried if entry.solution and entry.layout.places <= places + 1)
        for parent in sorted(parents, key=lambda entry: entry.figure):
            self._enter_near(parent, places)
            if entry := self._take_fresh(places):
                return entry
        return None

    def _take_fresh(self, places: int) -> Candidate | None:
        for _ in range(len(self._fresh)):
            entry = self._fresh.popleft()
            if not entry.spent and self._can_win(entry):
                if entry.layout.places <= places:
                    return entry
                self._fresh.append(entry)
        return None

    def _next_known(self, places: int) -> Candidate | None:
        """The n-th best gets about 1 / n² of the work. Those with one k are ranked apart, and get twice that."""
        hopeful = [e for e in self._tried if e.layout.places <= places and self.is_hopeful(e)]
        ranks: Counter[bool] = Counter()
        due = {}
        for entry in sorted(hopeful, key=lambda entry: entry.figure):
            ranks[has_one_k := entry.layout.has_one_k] += 1
            due[entry] = entry.spent * ranks[has_one_k] ** 2 / (1 + has_one_k)
        return min(due, key=due.__getitem__, default=None)


def _in_words(layout: Layout) -> str:
    waiting = f" and {layout.waiting} more waiting places" if layout.waiting else ""
    return f"{layout.places} places at {len(layout.parallel)} stations{waiting}"
