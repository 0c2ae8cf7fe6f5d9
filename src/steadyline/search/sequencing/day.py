"""A day's pieces on their line, in integers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

import numpy as np

from steadyline.line import Line, Order, Spacing, Task, limits
from steadyline.line.checks import check_count
from steadyline.line.conveyor import lengths_of
from steadyline.line.errors import InputError
from steadyline.line.options import conditions_of
from steadyline.native.kernel import Flags, Ints, ints


class PieceTable:
    """The pieces' models and options, with an entry per piece."""

    def __init__(self, line: Line, pieces: Sequence[Order]) -> None:
        self._models = {model: n for n, model in enumerate(line.models)}
        self.model = np.array([self._models[piece.model] for piece in pieces], np.int64)
        self.has = {option: np.zeros(len(pieces), np.bool_) for option in line.options}
        for n, piece in enumerate(pieces):
            for option in piece.options:
                self.has[option][n] = True

    def ticks_of(self, task: Task, scale: int) -> Ints:
        by_model = [int(Fraction(task.time.get(model, 0)) * scale) for model in self._models]
        ticks = np.array(by_model, np.int64)[self.model]
        for option, is_wanted in conditions_of(task).items():
            ticks *= self.has[option] == is_wanted
        return ticks

    def counted_by(self, rule: Spacing) -> Flags:
        counted = np.isin(self.model, [self._models[model] for model in rule.models])
        for option in self.has.keys() & rule.options:
            counted |= self.has[option]
        return counted


@dataclass(frozen=True, kw_only=True)
class Day:
    """Pieces that no station and no rule can tell apart are of one kind. The searches put kinds in order."""

    given: Ints  # [position]: the kinds, as the list has them
    frozen: int  # pieces
    work: Ints  # [kind, station], with the transfer
    places: Ints  # [station]
    buffers: Ints
    takt: int  # 0 unless the line is a conveyor
    lengths: Ints
    counted: Ints  # [rule, kind]: 1 or 0
    at_most: Ints  # [rule]
    window: Ints
    scale: int  # the ticks in a unit of time

    @property
    def is_serial(self) -> bool:
        """Whether it is a first-come line on which no piece can overtake."""
        return not self.takt and bool((self.places == 1).all())

    @property
    def reach(self) -> Ints:
        """For each station of a conveyor, the most by which a place can start a piece late."""
        return np.maximum(self.lengths - self.places * self.takt, 0)

    @property
    def excess(self) -> Ints:
        """[kind, station]: what a piece adds to a place's lateness. More is overload in any order, and less is idle."""
        return np.clip(self.work - self.places * self.takt, -self.reach, self.reach)

    @property
    def first_stages(self) -> Ints:
        """Each station's own stage, which those of its buffer follow."""
        return np.cumsum(1 + self.buffers) - 1 - self.buffers

    def stages(self) -> tuple[Ints, Ints]:
        """The work [kind, stage] and the places, with a stage for each layer of a buffer but the last station's."""
        places = np.repeat(self.places, np.diff(self.first_stages, append=self.first_stages[-1:] + 1))
        work = ints(len(self.work), len(places))
        work[:, self.first_stages] = self.work
        return work, places

    def pieces_in(self, order: Ints) -> Ints:
        """The piece at each position. Those of one kind keep the order of the list."""
        pieces = np.empty_like(order)
        pieces[np.argsort(order, kind="stable")] = np.argsort(self.given, kind="stable")
        return pieces


def tasks_at(line: Line, assignment: Mapping[str, str]) -> list[tuple[int, Task]]:
    """Each with its station's number. A station's given times are one task."""
    if line.station_times is not None:
        rows = line.station_times.items()
        return [(s, Task(id="", time={model: times[s] for model, times in rows})) for s in range(len(line.stations))]
    number = {station.name: s for s, station in enumerate(line.stations)}
    return [(number[assignment[task.id]], task) for task in line.tasks]


def day_from(line: Line, assignment: Mapping[str, str], pieces: Sequence[Order], frozen: int, is_paced: bool) -> Day:
    """Raises InputError past a limit."""
    what = f"passages ({len(pieces):,} pieces x {line.seats:,} places and waiting places)"
    check_count(len(pieces) * line.seats, limits.MAX_DAY_PASSAGES, what)
    if not is_paced:
        check_count(line.seats * line.stages, limits.MAX_FILLING, "places x stages of a first-come line")
    table, tasks = PieceTable(line, pieces), tasks_at(line, assignment)
    takt, lengths = (Fraction(line.takt or 0), lengths_of(line)) if is_paced else (Fraction(0), [])
    transfers = [Fraction(station.transfer) for station in line.stations]
    times = map(Fraction, {time for _, task in tasks for time in task.time.values()})
    scale = lcm(*(time.denominator for time in (takt, *lengths, *transfers, *times)))
    longest = Fraction(sum(max(task.time.values(), default=0) for _, task in tasks)) + sum(transfers)
    if len(pieces) * (longest + max(lengths, default=0) + takt * line.seats) * scale > limits.MAX_DAY_TICKS:
        cause = f"the day's work is more than the limit of {limits.MAX_DAY_TICKS:,} units of the finest decimal"
        raise InputError(f"{cause}: round the times, or use a larger unit", kind="limit")

    # The last row is for a line with neither stations nor rules, whose pieces are all of one kind.
    stations, traits = len(line.stations), ints(len(line.stations) + len(line.spacing) + 1, len(pieces))
    for s, transfer in enumerate(transfers):
        traits[s] = int(transfer * scale)
    for s, task in tasks:
        traits[s] += table.ticks_of(task, scale)
    for r, rule in enumerate(line.spacing):
        traits[stations + r] = table.counted_by(rule)
    numbers: dict[bytes, int] = {}
    given = np.array([numbers.setdefault(own.tobytes(), len(numbers)) for own in traits.T], np.int64)
    of_kinds = traits[:, np.unique(given, return_index=True)[1]]
    return Day(
        given=given,
        frozen=frozen,
        work=of_kinds[:stations].T.copy(),
        places=np.array(line.places, np.int64),
        buffers=np.array([station.buffer for station in line.stations], np.int64),
        takt=int(takt * scale),
        lengths=np.array([int(length * scale) for length in lengths], np.int64),
        counted=of_kinds[stations:-1].copy(),
        at_most=np.array([rule.at_most for rule in line.spacing], np.int64),
        window=np.array([rule.window for rule in line.spacing], np.int64),
        scale=scale,
    )
