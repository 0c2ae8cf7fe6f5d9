"""The line in motion: pieces start from an empty line, follow a plan's ranks, and move as early as they can."""

from collections import deque
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil

from steadyline.line import Line, Plan
from steadyline.line.solution import flow_of

# One part set's work, by row and station. Whole numbers stay whole, so a run with fixed times is exact.
PartSet = Sequence[Sequence[float]]


class SteeredLine:
    """Each `step` makes one part set's worth of crossings at every boundary.

    `mean` is the usual work, and `draw` gives that of each new part set. A piece is complete as it leaves the line.
    `launched` and `completed` have a time for each part set.
    """

    def __init__(self, line: Line, plan: Plan, mean: PartSet, draw: Callable[[], PartSet]) -> None:
        self.launched: list[float] = []
        self.completed: list[float] = []
        self.worked: list[float] = [0] * len(line.stations)
        self.blocked: list[float] = [0] * len(line.stations)
        self._draw = draw
        self._pieces = pieces = len(plan.sequence)
        self._steps = 0
        self._in_turn = flow_of(plan).keeps_turn
        # Each stage's station, or -1 in a buffer, and its places.
        stages = [
            (-1 if stage else s, k)
            for s, (station, k) in enumerate(zip(line.stations, line.places, strict=True))
            for stage in range(1 + (station.buffer if s < len(line.stations) - 1 else 0))
        ]
        self._exit = len(stages)
        lanes = list(dict.fromkeys(plan.lanes or ()))
        lane_of = dict(enumerate(map(lanes.index, plan.lanes or ())))
        # When each free place of a stage was freed. A piece takes the one at the front.
        self._free: list[list[deque[float]]] = [
            [deque([0] * (1 if lanes else k)) for _, k in stages] for _ in range(len(lanes) or 1)
        ]
        self._last_crossing: list[float] = [0] * (len(stages) + 1)
        self._since: dict[int, float] = {}
        self._work: dict[int, PartSet] = {}
        self._open: dict[int, tuple[int, float]] = {}

        overtaking, of_row = plan.ranks is not None, plan.ranks or [[row] * (len(stages) + 1) for row in range(pieces)]
        rank = [[each - of_row[0][0] for each in boundary] for boundary in zip(*of_row, strict=True)]
        crossings = []
        lead = 0
        for b in range(len(stages) + 1):
            # An exit may await an entry up to k - 1 ranks later. With this lead, all that a crossing awaits is made.
            lead += stages[b - 1][1] - 1 if b and overtaking else 0
            for row in range(pieces):
                lag, slot = divmod(rank[b][row] + lead, pieces)
                crossings.append((slot, b, row, lag, stages[b - 1][0] if b else -1, self._free[lane_of.get(row, 0)]))
        self._crossings = [crossing[1:] for crossing in sorted(crossings, key=lambda crossing: crossing[:2])]

        # The hold-back closes new loops of constraints. One does at most all the work, which is `depth` times the load
        # bound on the cycle time, and spans more part sets than that, so it never sets the pace.
        loads = [Fraction(sum(work[s] for work in mean)) for s in range(len(line.stations))]
        bound = max(load / k for load, k in zip(loads, line.places, strict=True))
        depth = ceil(sum(loads) / bound) if bound else 0
        # These part sets fill every place, so that random times can use the whole of each buffer too.
        filling = ceil((max(rank[len(stages)]) + 1 + sum(k for _, k in stages)) / pieces)
        self.hold_back = depth + filling + (len(stages) if lanes else 0)

    @property
    def crossings_per_step(self) -> int:
        return len(self._crossings)

    def step(self) -> None:
        cycle, pieces, line_exit = self._steps, self._pieces, self._exit
        since, last, work, worked, blocked = self._since, self._last_crossing, self._work, self.worked, self.blocked
        self._steps += 1
        work[cycle] = self._draw()
        released = self.completed[cycle - self.hold_back] if cycle >= self.hold_back else 0
        for b, row, lag, station, free in self._crossings:
            if lag > cycle:
                continue
            piece = (cycle - lag) * pieces + row
            ready = since[piece] if b else released
            if station >= 0:
                time = work[cycle - lag][row][station]
                worked[station] += time
                ready += time
            now = ready
            if b < line_exit and (freed := free[b].popleft()) > now:
                now = freed
            if self._in_turn:
                if last[b] > now:
                    now = last[b]
                last[b] = now
            if station >= 0:
                blocked[station] += now - ready
            if b:
                free[b - 1].append(now)
            elif not row:
                self.launched.append(now)
            if b < line_exit:
                since[piece] = now
            else:
                del since[piece]
                self._complete(cycle - lag, now)

    def _complete(self, part_set: int, now: float) -> None:
        count, latest = self._open.pop(part_set, (0, now))
        if count + 1 < self._pieces:
            self._open[part_set] = count + 1, max(latest, now)
        else:
            self.completed.append(max(latest, now))
            del self._work[part_set]

    def state(self) -> list[float] | None:
        """All that the future depends on, counted from the last completion. None while the line is still filling."""
        if len(self.completed) <= self.hold_back:
            return None
        times = [time for lane in self._free for stage in lane for time in stage]
        times += self._since.values()
        times += self.completed[-self.hold_back :]
        times += (latest for _, latest in self._open.values())
        if self._in_turn:
            times += self._last_crossing
        return [time - self.completed[-1] for time in times]
