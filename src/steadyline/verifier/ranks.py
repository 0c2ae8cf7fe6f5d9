"""The rules that ranks obey whatever the times are. They settle what ties leave open."""

from collections.abc import Iterator

import numpy as np

from steadyline.line import Line
from steadyline.verifier import Violation
from steadyline.verifier.timetable import Ranks


def check_ranks(line: Line, rank: Ranks) -> Iterator[Violation]:
    pieces = rank.shape[1]
    if (rank[0] != np.arange(pieces)).any():
        yield Violation("rank", "the rows must be in the order in which they enter the first station")
        return
    stages = [
        (f"buffer stage {stage} after station {station.name}" if stage else f"station {station.name}", k)
        for station, k in zip(line.stations, line.places, strict=True)
        for stage in range(1 + station.buffer)
    ]
    for b, (stage, k) in enumerate(stages, 1):
        shifts = rank[b] - rank[b - 1]
        if len(set((rank[b] % pieces).tolist())) != pieces:
            yield Violation("rank", f"two pieces of the endless sequence leave {stage} with the same rank")
        elif rank[b].sum() != rank[0].sum():
            yield Violation("rank", f"the ranks out of {stage} must have the same sum as those into the line")
        elif shifts.min() <= -k:
            yield Violation(
                "rank",
                f"piece {shifts.argmin() + 1} gains {-shifts.min()} on the others in {stage}, "
                f"where k = {k} lets it pass at most {k - 1}",
            )
