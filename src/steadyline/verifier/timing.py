"""The rules of time: work, flow, capacity, buffers and the order of crossings.

Every rule is stated on ranks. Under `ordered` a piece's rank is its position in the sequence, and crossings need not
come in rank order. Under `fifo` they must. Under `free` they must too, and the ranks differ between boundaries.
"""

from collections.abc import Iterator

import numpy as np

from steadyline.verifier import Violation
from steadyline.verifier.timetable import Ranks, StatedTimes, Times, entry_boundaries, holders, moment


def check_work(table: StatedTimes, work: Times) -> Iterator[Violation]:
    """Inequality (10), transfer included."""
    if 0 < work.max() < table.tolerance * 1e6:
        yield Violation("shape", "the times are so large that rounding would hide a piece's work: start them near 0")
    for s, row in np.argwhere(table.leave < table.enter + work - table.tolerance):
        yield Violation(
            "work",
            f"{table.pieces[row]} stays at station {table.line.stations[s].name} from {moment(table.enter[s, row])} "
            f"to {moment(table.leave[s, row])}, and its work there takes {moment(work[s, row])}",
        )


def check_flow(table: StatedTimes) -> Iterator[Violation]:
    """Equation (11): a piece enters a station as it leaves the one before, or later where a buffer can hold it."""
    for s, station in enumerate(table.line.stations[:-1]):
        wait = table.enter[s + 1] - table.leave[s]
        for row in np.flatnonzero((-wait if station.buffer else np.abs(wait)) > table.tolerance)[:1]:
            yield Violation(
                "flow",
                f"{table.pieces[row]} leaves station {station.name} at {moment(table.leave[s, row])} and enters the "
                f"next at {moment(table.enter[s + 1, row])}" + (", with no buffer to wait in" if wait[row] > 0 else ""),
            )


def check_capacity(table: StatedTimes, rule: str = "capacity") -> Iterator[Violation]:
    """Inequalities (12) and (13): the entry of rank r + k waits for the exit of rank r."""
    for s, (station, k, b) in enumerate(_stations(table)):
        rows, cycles = holders(table.rank[b], table.rank[b + 1] + k)
        if found := table.first_too_early(table.enter[s], rows, cycles, table.leave[s]):
            row, who, when = found
            yield Violation(
                rule,
                f"{who} enters station {station} at {when}, "
                f"before {table.pieces[row]} frees a place for it at {moment(table.leave[s, row])}",
            )


def check_buffers(table: StatedTimes, rule: str = "buffer") -> Iterator[Violation]:
    """Times inside each buffer exist. Buffer stages have no work, so its two ends decide that.

    A chain of constraints that turns round inside the buffer leads to an earlier rank of the boundary it came from,
    and adds nothing. Two chains are left: capacity, against the flow, and the pieces' own ways, along it.
    The last station's buffer has one known end only, so there the times always exist.
    """
    for s, (station, k, b) in enumerate(_stations(table)[:-1]):
        stages = table.line.stations[s].buffer
        if not stages:
            continue
        inlet, outlet = b + 1, b + 1 + stages
        rows, cycles = holders(table.rank[inlet], table.rank[outlet] + stages * k)
        if found := table.first_too_early(table.leave[s], rows, cycles, table.enter[s + 1]):
            row, who, when = found
            yield Violation(
                rule,
                f"{who} leaves station {station} at {when}, and the buffer has no room for it "
                f"until {table.pieces[row]} moves on at {moment(table.enter[s + 1, row])}",
            )
        awaited = table.rank[outlet]
        for boundary in range(outlet, inlet, -1):
            awaited = _last_entry_before(table.rank[boundary - 1], table.rank[boundary], awaited)
        rows, cycles = holders(table.rank[inlet], awaited)
        # A piece that waits for no other is a matter of flow.
        limits = np.where(awaited == table.rank[inlet], -np.inf, -table.enter[s + 1])
        if found := table.first_too_early(-table.leave[s], rows, -cycles, limits):
            row = found[0]
            yield Violation(
                rule,
                f"{table.pieces[row]} leaves the buffer after station {station} at {moment(table.enter[s + 1, row])}, "
                f"but by its ranks it waits there for {table.pieces[rows[row]]}, which comes later",
            )


def _last_entry_before(entries: Ranks, exits: Ranks, wanted: Ranks) -> Ranks:
    """For each wanted exit rank of a stage, the highest entry rank among the pieces that have left by then."""
    pieces = len(entries)
    # Ranks before these two part sets cannot hold the maximum: each has a copy N higher among them.
    rows, cycles = holders(exits, np.arange(-pieces, pieces))
    highest = np.maximum.accumulate(entries[rows] + cycles * pieces)[pieces:]
    return highest[wanted % pieces] + wanted // pieces * pieces


def check_order(table: StatedTimes, rule: str) -> Iterator[Violation]:
    """Pieces cross each boundary in the order of their ranks."""
    for s, (station, _, b) in enumerate(_stations(table)):
        crossings = [("leaves", table.leave[s], table.rank[b + 1])]
        if s == 0 or table.line.stations[s - 1].buffer:
            crossings.insert(0, ("enters", table.enter[s], table.rank[b]))
        for verb, times, ranks in crossings:
            if found := table.first_too_early(times, *holders(ranks, ranks + 1), times):
                row, who, when = found
                yield Violation(
                    rule,
                    f"{who} {verb} station {station} at {when}, "
                    f"ahead of {table.pieces[row]}, whose turn comes first, at {moment(times[row])}",
                )


def _stations(table: StatedTimes) -> list[tuple[str, int, int]]:
    """Each station's name, k and entry boundary."""
    line = table.line
    return list(zip((station.name for station in line.stations), line.places, entry_boundaries(line), strict=False))
