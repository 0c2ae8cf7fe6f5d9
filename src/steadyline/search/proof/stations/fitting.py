"""Do the tasks fit under these capacities? Beams of growing width answer it from both ends of the line."""

from collections.abc import Sequence
from functools import partial
from itertools import count

import numpy as np

from steadyline.native.kernel import Floats, Ints, ints
from steadyline.search.budget import SLICE, Search, Weighted, take_turns, while_
from steadyline.search.proof.stations import beam as beams
from steadyline.search.proof.stations.guides import penalties, penalties_by_worth
from steadyline.search.proof.stations.packing import Packing
from steadyline.search.proof.stations.reductions import Direction, Extras, Reduced

_STEPS_PER_NODE = 3_000
_EFFORT_PER_TRIAL, _EFFORT_PER_PASS = 100_000, 250_000
_STATIONS_PER_LOOK, _EFFORT_PER_TASK_LOOKED_AT = 12, 500
# Against 1 for the end of the line with the narrower beams.
_WEIGHT_OF_WIDER = 3.0
# Where a station has so few tasks, wide beams are wasted until the LP guides them. Elsewhere it seldom pays.
_FEW_TASKS_PER_STATION, _WEIGHT_OF_LP_IF_FEW, _WEIGHT_OF_LP = 3, 30.0, 0.5
_WEIGHT_OF_CUTS_IF_FEW, _WEIGHT_OF_CUTS = 1.5, 0.15
# On more stations a beam is seldom complete, so they mainly look for a balance.
MOST_STATIONS_TO_PROVE = 150
# Most trials end sooner than the LP would.
_PASSES_BEFORE_LP = 5


class Fitting:
    """`search` ends with a `balance`, or else there is none. No capacity may be above the packing's."""

    def __init__(
        self,
        directions: Sequence[Direction],
        packing: Packing,
        capacity: Ints,
        first_pass: int = 0,
        extras: Extras | None = None,
    ) -> None:
        self.balance: Ints | None = None
        self.last_pass = first_pass
        self._pass_number = [first_pass, first_pass]
        self._directions, self._packing, self._capacity = directions, packing, capacity
        self._extras = extras
        self._places = len(capacity) if extras is None else extras.places
        self._can_prove = len(capacity) <= MOST_STATIONS_TO_PROVE
        self._has_long_tasks = len(packing.weight) <= _FEW_TASKS_PER_STATION * len(capacity)
        self._spare = int((capacity.sum() if extras is None else extras.capacity) - packing.weight.sum())
        self._is_refuted = capacity.min() < 0 or self._spare < 0
        # [is_backward, count]: no balance has less idle time in so many stations at that end.
        self._least_idle = ints(2, len(capacity) + 1)

    def search(self) -> Search:
        passes: list[Weighted] = [(self._passes(way), partial(self._weight_of, way)) for way in self._directions]
        return while_(self._is_open, take_turns(*passes, (self._packing.refinement, self._weight_of_lp)))

    def _is_open(self) -> bool:
        is_short = self._packing.stations_needed > len(self._capacity) or self._packing.places_needed > self._places
        return self.balance is None and not self._is_refuted and not is_short

    def _weight_of(self, direction: Direction) -> float:
        """The end whose beams have grown wider for their effort has fewer loads, and so the smaller tree."""
        own, opposite = self._pass_number[:: -1 if direction.is_backward else 1]
        return _WEIGHT_OF_WIDER if own > opposite else 1.0

    def _weight_of_lp(self) -> float:
        count = self._places if self._packing.counts_places else len(self._capacity)
        if max(self._pass_number) < _PASSES_BEFORE_LP or not self._packing.is_worth_refining(count):
            return 0.0
        if self._packing.is_cutting:
            return (_WEIGHT_OF_CUTS_IF_FEW if self._has_long_tasks else _WEIGHT_OF_CUTS) * bool(self._packing.rests)
        return _WEIGHT_OF_LP_IF_FEW if self._has_long_tasks else _WEIGHT_OF_LP

    def _passes(self, direction: Direction) -> Search:
        packing, measures, by_place, trial = self._packing, None, None, None
        for number in count(self._pass_number[direction.is_backward]):
            self._pass_number[direction.is_backward] = number
            if measures is not packing.measures or by_place is not packing.by_place:
                measures, by_place = packing.measures, packing.by_place
                trial = direction.trial(self._capacity, measures, self._extras, by_place)
                self._is_refuted |= trial is None
                yield _EFFORT_PER_TRIAL + 4 * len(self._capacity) * len(direction.weight)
            if trial is not None:
                yield from self._pass(direction, trial, number)

    def _penalties(self, direction: Direction, number: int) -> Floats:
        """Passes that go by idle time prove more of the two ends, so they keep every second turn where that counts."""
        capacity, worth = self._packing.capacity, self._packing.worth
        if worth is None or not self._has_long_tasks or not direction.allowed.all() or self._extras_matter:
            return penalties(direction, capacity, number)
        if self._can_prove and number % 2 == 0:
            return penalties(direction, capacity, number // 2)
        seed = number, len(self._capacity), direction.is_backward
        return penalties_by_worth(direction, capacity, worth, self._packing.stations_needed, seed)

    @property
    def _extras_matter(self) -> bool:
        """The LP knows only the widest station, so its worth says little where stations may be narrower."""
        return self._extras is not None and bool((self._extras.least < self._capacity).any())

    def _pass(self, direction: Direction, trial: Reduced, number: int) -> Search:
        """The idle time that one end must have is not there for the other end to spend."""
        own, opposite = self._least_idle[:: -1 if direction.is_backward else 1]
        if self._extras is not None:
            # A balance may end before the last station, so the two ends do not meet at a known one.
            opposite = np.zeros_like(opposite)
        size = 2**number
        beam = beams.beam_for(
            trial,
            self._penalties(direction, number),
            most_idle=self._spare - opposite[-2::-1],
            width=min(size, beams.widest(len(trial.weight))),
            steps_per_station=min(size * _STEPS_PER_NODE, beams.ENDLESS),
        )
        outcome, effort, next_look = beams.PAUSED, _EFFORT_PER_PASS, _STATIONS_PER_LOOK
        while outcome == beams.PAUSED:
            yield effort
            outcome, effort = beams.advance(beam, SLICE // 2)
            if outcome == beams.PAUSED and self._packing.is_cutting and self._can_prove:
                is_left, station = beams.rest_at_hand(beam)
                self._packing.doubt(is_left[direction.original.argsort()], len(self._capacity) - station)
            if outcome == beams.PAUSED and len(beam.filler.least_time) and beam.state[0]["station"] >= next_look:
                beams.forget_done_tasks(beam)
                effort += _EFFORT_PER_TASK_LOOKED_AT * len(trial.weight)
                next_look = beam.state[0]["station"] + _STATIONS_PER_LOOK
        if outcome == beams.SOLVED:
            self.balance, self.last_pass = direction.balance(beam.solution, len(self._capacity)), number
        else:
            np.maximum(own, np.maximum.accumulate(beam.least_idle), out=own)
            self._is_refuted |= bool((own + opposite[::-1] > self._spare).any())
        yield effort
