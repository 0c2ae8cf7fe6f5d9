"""How a staffing question's time is spent: on the loads, on the race among layouts, and on its favourite."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, inf

from steadyline.planning.staffing.layout_search import LayoutSearch
from steadyline.planning.staffing.loads import Loads
from steadyline.planning.study import Study
from steadyline.search.proof.stations.places import Staffed

# Shares of what is left: for the race among layouts, where they are too many to prove and where they may not be.
_SHARE_OF_RACE, _SHARE_OF_PROOF = 0.25, 0.7
_SHARE_OF_RESTARTS, _SHARES_OF_FAVOURITE = 0.4, (0.6, 1.0)
# Once the cycle time is proven, a cheaper layout is looked for with so many units of work.
_WORK_FOR_TIES = 5.0
_WORK_OF_A_LOOK = 0.002
_MARGIN = 0.04


@dataclass
class Strategy:
    """What it finds is in `rivals`. `tick` is the unit of the loads."""

    study: Study
    rivals: LayoutSearch
    loads: Loads
    tick: Fraction

    def least_cycle_time(self, places: int) -> None:
        if not (self.loads.are_decisive and self._take(self.loads.least_load(places))):
            self.loads.enter_starts(places)
            self._settle(places)

    def fewest_places(self, most: int) -> int:
        """Returns how many are certainly needed, or more than `most`."""
        rivals, loads = self.rivals, self.loads
        at_least, found = loads.fewest_places(most)
        if not (found and loads.are_decisive and self._take(loads.least_load(int(found.places.sum()), found))):
            if found:
                loads.enter(found)
            self._try_counts(at_least, most)
        fewest = most + 1 if rivals.leader is None else rivals.leader.layout.places
        while at_least < fewest and rivals.bound(at_least) == inf:
            at_least += 1
        return at_least

    def _take(self, staffed: Staffed | None) -> bool:
        """Where the loads decide, their layout is the answer. Only its balance may still gain."""
        if staffed is None or (entry := self.loads.enter(staffed)) is None:
            return False
        self.rivals.attempt(entry, _WORK_OF_A_LOOK)
        if self.rivals.bound(entry.layout.places) < staffed.load * self.tick and not self.study.spent:
            self.rivals.attempt(entry)
        return True

    def _settle(self, places: int) -> None:
        """A race among the layouts, most of the rest for its favourite, and then the same again on what is left."""
        rivals, study = self.rivals, self.study

        def is_proven() -> bool:
            return rivals.is_at_floor(places)

        is_open = rivals.race(places, _SHARE_OF_RACE * study.work_left, is_proven)
        if is_open and rivals.has_all(places):
            is_open = rivals.race(places, _SHARE_OF_PROOF * study.work_left, is_proven)
        for share in _SHARES_OF_FAVOURITE:
            if is_open and not study.spent and not is_proven():
                if favourite := rivals.favourite(places):
                    rivals.restart(favourite, _SHARE_OF_RESTARTS * study.work_left)
                if not study.spent and (favourite := rivals.favourite(places)):
                    rivals.attempt(favourite, share=share)
                is_open = rivals.race(places, study.work_left * (1 / 2 if share < 1 else 1), is_proven)
        if is_open:
            rivals.race(places, _WORK_FOR_TIES)

    def _try_counts(self, at_least: int, most: int) -> None:
        """Up from the bound in growing steps, back by halves, and then the best layout of the fewest."""
        rivals, study = self.rivals, self.study
        failed, places, step = at_least - 1, at_least, 1
        while rivals.leader is None and failed < most and not study.spent:
            if not self._keeps_target(places, 1 / 12):
                # A little too many give a first answer soon, and the way back is quick.
                likely = ceil(min(rivals.places_for_target() * (1 + _MARGIN * step), 2 * places))
                failed, places, step = places, min(max(places + step, likely), most), 2 * step
        while rivals.leader and (gap := rivals.leader.layout.places - failed) > 1 and not study.spent:
            failed += 0 if self._keeps_target(failed + gap // 2, 1 / 8) else gap // 2
        while rivals.leader and rivals.leader.layout.places > at_least and not study.spent:
            if not self._keeps_target(rivals.leader.layout.places - 1, 2 / 3):
                break
        if rivals.leader is None and not study.spent:
            self._keeps_target(most, 1)
        if rivals.leader and not study.spent:
            self.loads.enter_starts(rivals.leader.layout.places)
            self._settle(rivals.leader.layout.places)

    def _keeps_target(self, places: int, share: float) -> bool:
        def is_kept() -> bool:
            return self.rivals.leader is not None and self.rivals.leader.layout.places <= places

        self.loads.enter_starts(places)
        self.rivals.race(places, share * self.study.work_left, is_kept)
        return is_kept()
