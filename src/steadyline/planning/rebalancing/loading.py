"""What the other questions need to hand a line over, without loading the compiler."""

from functools import cache

from steadyline.formulations.declared.built_in import warm_up
from steadyline.formulations.formulation import Supports
from steadyline.line import Line
from steadyline.line.checks import check_whole
from steadyline.line.limits import MAX_STATIONS
from steadyline.line.line import describes_stations
from steadyline.line.request import Request
from steadyline.planning.study import Study


@cache
def load() -> None:
    warm_up("REBALANCING")


def rebalancing_study(line: Line, request: Request, needed: Supports = Supports.STUDIES) -> Study:
    """Its clock starts once all compiled code is there."""
    return Study(line, request, needed, load)


def is_restationed(line: Line, count: int | None) -> bool:
    """Whether a search must choose which stations open or close for that number, since not just the last ones can."""
    if count in (None, len(line.stations)) or not line.tasks:
        return False
    check_whole(count, 1, MAX_STATIONS, "the number of stations")
    return describes_stations(line)
