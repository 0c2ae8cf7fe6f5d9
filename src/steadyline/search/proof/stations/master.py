"""An LP whose columns are generated, on SCIP's LP solver. It only proposes weights, and no bound rests on it."""

from collections.abc import Generator, Iterable, Sequence

import numpy as np

from steadyline.native.kernel import Floats
from steadyline.search.budget import SLICE

_EFFORT_PER_SOLVE, _EFFORT_PER_ENTRY, _EFFORT_PER_PIVOT, _EFFORT_PER_PIVOT_AND_COLUMN = 100_000, 400, 3_000, 6
_PIVOTS_TO_START, _FEWEST_PIVOTS = 20, 100

# Its cost, and the rows in which it has a 1.
Column = tuple[int, tuple[int, ...]]


class GivenUpError(Exception):
    """The loads are too many, or the LP solver has failed."""


class Master:
    """The least cost at which each of the first rows has its demand, and none of the others more than its limit."""

    def __init__(self, demands: int, limits: Sequence[int] = ()) -> None:
        from pyscipopt import LP

        self._lp = lp = LP()
        lp.addRows(
            [[] for _ in range(demands + len(limits))],
            [1.0] * demands + [-lp.infinity()] * len(limits),
            [lp.infinity()] * demands + list(map(float, limits)),
        )
        self._columns: set[Column] = set()
        self._waiting: list[Column] = []

    def set_demands(self, demands: Floats) -> None:
        for row, demand in enumerate(demands.tolist()):
            self._lp.chgSide(row, demand, self._lp.infinity())

    def add(self, columns: Iterable[Column]) -> bool:
        """Whether any was new."""
        new = [column for column in dict.fromkeys(columns) if column not in self._columns]
        self._columns.update(new)
        self._waiting += new
        return bool(new)

    def solve(self) -> Generator[int, None, tuple[float, Floats]]:
        """Its value, and the size of each row's dual. The simplex pauses at a limit, and goes on from its basis."""
        from pyscipopt import SCIP_LPPARAM

        lp, new, self._waiting = self._lp, self._waiting, []
        if new:
            lp.addCols([[(row, 1.0) for row in rows] for _, rows in new], [float(cost) for cost, _ in new])
        yield _EFFORT_PER_ENTRY * sum(len(rows) for _, rows in new)
        per_pivot = _EFFORT_PER_PIVOT + _EFFORT_PER_PIVOT_AND_COLUMN * lp.ncols()
        most_pivots = 4 * SLICE // per_pivot + _FEWEST_PIVOTS
        while True:
            lp.setIntParam(SCIP_LPPARAM.LPITLIM, most_pivots)
            try:
                value = lp.solve(dual=not new)
            except Exception as error:  # PySCIPOpt raises nothing more specific when the LP solver gives up
                raise GivenUpError from error
            yield _EFFORT_PER_SOLVE + per_pivot * (lp.getNIterations() + _PIVOTS_TO_START)
            if lp.isOptimal():
                return value, np.abs(lp.getDual())
            if lp.getNIterations() < most_pivots:
                raise GivenUpError
            # A restart forgets how the simplex was breaking ties, so ever longer runs keep it from going round.
            most_pivots += most_pivots // 4
