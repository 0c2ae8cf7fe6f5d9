"""What a line does with a day's pieces in one order: their launches, their overloads, and what causes those."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from steadyline.formats.orders.writing import Launched
from steadyline.line import InputError, Line, Order, Remedy, Solution, flows, limits
from steadyline.line.checks import check_count
from steadyline.line.errors import quoted
from steadyline.line.first_come import cv_of
from steadyline.line.fit import as_solved
from steadyline.line.options import conditions_of
from steadyline.line.people import as_worked
from steadyline.line.solution import DayFigures
from steadyline.native.kernel import Ints
from steadyline.search.sequencing.day import Day, PieceTable, day_from, tasks_at
from steadyline.search.sequencing.timing import time_order, timer_for

# The expected figure is the mean of so many days: as many as make these draws, within these numbers.
_DRAWS, _FEWEST_DAYS, _MOST_DAYS = 5_000_000, 10, 4_000
# Drawn times are rounded to ticks, so those are made as fine as this total allows.
_TICKS_OF_A_DRAWN_DAY = 10**15


def pieces_of(line: Line) -> list[Order]:
    """An entry for each piece of the list. Without one they are the whole demand, and each has its model as its id."""
    if line.orders:
        return [order for order in line.orders for _ in range(order.quantity)]
    check_count(sum(line.models.values()), limits.MAX_ORDERED, "pieces of a day", "models")
    used = [*(o for task in line.tasks for o in conditions_of(task)), *(o for r in line.spacing for o in r.options)]
    for option in used:
        if option not in line.options or set(line.options[option].values()) - {0, 1}:
            cause = f"the line does not say which pieces have option {quoted(option)}"
            raise InputError(cause, Remedy("give the day's list with {}", "orders"), kind="missing")
    having = {m: tuple(option for option, rates in line.options.items() if rates.get(m) == 1) for m in line.models}
    return [piece for m, demand in line.models.items() for piece in [Order(id=m, model=m, options=having[m])] * demand]


def figures_of(day: Day, value: tuple[int, float]) -> DayFigures:
    breaches, time = value[0], value[1] / day.scale if len(day.places) else None
    return DayFigures(breaches=breaches, overload=time) if day.takt else DayFigures(breaches=breaches, makespan=time)


class DayRun:
    """`line` is as solved, and `day` has the pieces in the order in which they are launched."""

    def __init__(self, line: Line, assignment: Mapping[str, str], pieces: Sequence[Order], day: Day) -> None:
        self.line, self.pieces, self.day, self._tasks = line, pieces, day, tasks_at(line, assignment)
        self.timer = timer_for(day)
        self.value = time_order(self.timer, day.given)

    @classmethod
    def of(cls, line: Line, solution: Solution) -> Self:
        """The solution has passed the verifier."""
        line = as_worked(as_solved(line, solution), solution.assignment)
        by_id = {piece.id: piece for piece in pieces_of(line)}
        pieces, is_paced = [by_id[name] for name in solution.order or ()], solution.formulation == flows.CONVEYOR.name
        rows = solution.frozen or 0
        frozen = sum(order.quantity for order in line.orders[:rows]) if line.orders else rows
        return cls(line, solution.assignment, pieces, day_from(line, solution.assignment, pieces, frozen, is_paced))

    @cached_property
    def table(self) -> PieceTable:
        return PieceTable(self.line, self.pieces)

    def launched(self) -> list[Launched]:
        names = [station.name for station in self.line.stations]
        return [
            Launched(
                piece,
                time / self.day.scale if names else None,
                [names[s] for s in np.flatnonzero(overload)] if self.day.takt else None,
            )
            for piece, time, overload in zip(
                self.pieces, self.timer.launches.tolist(), self.timer.overload, strict=True
            )
        ]

    def overload_by_station(self) -> dict[str, float]:
        overloads = zip(self.line.stations, self.timer.overload.sum(axis=0).tolist(), strict=False)
        return {station.name: overload / self.day.scale for station, overload in overloads}

    def overload_by_option(self) -> dict[str, float]:
        """For each condition, such as `cab` or `not cab`: the overload that would go if its tasks took no time."""
        day, overloads = self.day, self.timer.overload.sum(axis=0)
        work: dict[str, dict[int, Ints]] = {}
        for s, task in self._tasks:
            for word in task.when if day.takt and overloads[s] else ():
                left = work.setdefault(word, {}).setdefault(s, day.work[day.given, s])
                left -= self.table.ticks_of(task, day.scale)
        saved: Counter[str] = Counter()
        for word, left_at in work.items():
            stations = list(left_at)
            sizes = {name: getattr(day, name)[stations] for name in ("places", "buffers", "lengths")}
            without = replace(self._piece_by_piece, work=np.column_stack(list(left_at.values())), **sizes)
            saved[word] = int(overloads[stations].sum()) - time_order(timer_for(without), without.given)[1]
        return {word: ticks / day.scale for word, ticks in (+saved).most_common()}

    def expected(self, seed: int) -> DayFigures:
        """With random task times. A station's are drawn at once, as a gamma distribution with their moments."""
        day, work = self.day, self.day.work[self.day.given]
        mean, variance = np.zeros((2, *work.shape[::-1]))
        for s, task in self._tasks:
            if cv := float(cv_of(self.line, task)):
                ticks = self.table.ticks_of(task, day.scale)
                mean[s] += ticks
                variance[s] += (cv * ticks) ** 2
        varies = variance.T > 0
        mean, variance = mean.T[varies], variance.T[varies]
        finer = max(_TICKS_OF_A_DRAWN_DAY // (int(work.sum() + day.lengths.sum()) + day.takt * len(work) + 1), 1)
        drawn = replace(self._piece_by_piece, work=work * finer, takt=day.takt * finer, lengths=day.lengths * finer)
        timer, random = timer_for(drawn), np.random.default_rng(seed % 2**64)
        pieces, stations = np.nonzero(varies)
        cells, steady = (pieces, day.first_stages[stations]), work[varies] - mean
        times = []
        for _ in range(min(max(_DRAWS // work.size, _FEWEST_DAYS), _MOST_DAYS)):
            timer.line.work[cells] = np.rint((steady + random.gamma(mean**2 / variance, variance / mean)) * finer)
            times.append(time_order(timer, drawn.given)[1] / finer)
        return figures_of(day, (self.value[0], float(np.mean(times))))

    @cached_property
    def _piece_by_piece(self) -> Day:
        """With a kind for each piece, and no rules."""
        day, none = self.day, self.day.window[:0]
        counted = np.zeros((0, len(day.given)), np.int64)
        return replace(day, given=np.arange(len(day.given)), counted=counted, at_most=none, window=none)
