"""The walk's moves and temperatures, for the breaches alone or for the time."""

from steadyline.native.kernel import Ints
from steadyline.native.random import Stream
from steadyline.search.sequencing.day import Day
from steadyline.search.sequencing.splice import SpliceMix
from steadyline.search.sequencing.walk import restart_walker, walk_orders, walker_at

_FOR_BREACHES = SpliceMix(
    swaps=0.15, reversals=0.7, near=0.2, nearby=12, longest_reversal=400, farthest_shift=400, chance_to_grow=0.5
)
_FOR_TIME = SpliceMix(
    swaps=0.35, reversals=0.15, near=0.4, nearby=6, longest_reversal=8, farthest_shift=400, chance_to_grow=0.7
)
_AIMED = 0.3
# From hot to cold.
_CHANCE_OF_BREACH = (0.0003, 0.00001)
_SHARE_OF_DELAYS = (0.0015, 0.00002)


class Walking:
    """One that `is_timed` never adds a breach."""

    def __init__(self, day: Day, is_timed: bool, start: Ints, random: Stream) -> None:
        mix, aimed = (_FOR_TIME, 0.0) if is_timed else (_FOR_BREACHES, _AIMED)
        self._walker, self._is_timed = walker_at(day, start, is_timed, mix, aimed, random), is_timed
        self.order = self._walker.kinds

    def restart(self, order: Ints, first: int, end: int) -> None:
        restart_walker(self._walker, order, first, end)

    def anneal(self, way: float, effort: int) -> tuple[int, Ints | None]:
        chance, share = (hot * (cold / hot) ** way for hot, cold in (_CHANCE_OF_BREACH, _SHARE_OF_DELAYS))
        best = self._walker.state[["best_breaches", "best_time"]]
        before = best.item()
        spent = walk_orders(self._walker, 0.0 if self._is_timed else chance, share, effort)
        return spent, self._walker.best_kinds if best.item() < before else None
