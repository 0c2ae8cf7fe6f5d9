"""The rule of `dedicated`: the pieces split into at most k serial lines that never meet."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from steadyline.line import Line, Plan, Solution, Status
from steadyline.line.solution import flow_of
from steadyline.verifier import Violation
from steadyline.verifier.timetable import StatedTimes
from steadyline.verifier.timing import check_buffers, check_capacity

# Finding the split is as hard as colouring circular arcs, so the search for one that a file leaves out is cut off.
_MOST_STEPS = 100_000


def check_lane_numbers(line: Line, solution: Solution) -> Iterator[Violation]:
    if len(set(line.places)) > 1:
        yield Violation("dedicated", "serial lines need the same k at every station")
    if line.sequence is not None:
        yield Violation("dedicated", "serial lines that never meet cannot follow a fixed sequence")
    for n, row in enumerate(solution.schedule, 1):
        if len(set(row.place or ())) > 1:
            yield Violation("dedicated", f"piece {n} ({row.model}) changes its serial line on the way")
    if any(list(rotation) != sorted(rotation) for rotation in solution.rotation or ()):
        yield Violation("dedicated", "a piece must keep its serial line from cycle to cycle")


def check_lanes(table: StatedTimes, solution: Solution) -> Iterator[Violation]:
    lanes = named_lanes(solution) or find_lanes(table)
    if lanes is None:
        yield Violation(
            "dedicated",
            f"the rows name no place, and no split of them into {table.line.places[0]} serial lines was found",
        )
    for rows in lanes or ():
        yield from _check_lane(table, rows)


def named_lanes(solution: Solution) -> list[list[int]]:
    """The rows of each serial line in use, or nothing where the rows name no place."""
    lanes: dict[int, list[int]] = {}
    for n, row in enumerate(solution.schedule):
        if row.place:
            lanes.setdefault(row.place[0], []).append(n)
    return list(lanes.values())


def plan_with_lanes(line: Line, solution: Solution) -> Plan:
    """Where the rows name no place, only their times tell which serial line a piece is on. `line` is as solved."""
    plan = replace(solution, status=Status.FEASIBLE).plan
    assert plan is not None
    if not flow_of(plan).has_lanes or plan.lanes:
        return plan
    found = find_lanes(StatedTimes.of(line, solution, solution.cycle_time or 0.0)) or ()
    lane_of = {row: n for n, rows in enumerate(found, 1) for row in rows}
    return replace(plan, lanes=tuple(lane for _, lane in sorted(lane_of.items())) or None)


def _check_lane(table: StatedTimes, rows: list[int]) -> Iterator[Violation]:
    ranks = table.rank[:, rows]
    for _, i in np.argwhere(np.diff(ranks, append=ranks[:, :1] + len(table.pieces)) <= 0)[:1]:
        yield Violation("dedicated", f"{table.pieces[rows[i]]} is overtaken on its own serial line")
    lane = table.serial_line(rows)
    yield from check_capacity(lane, "dedicated")
    yield from check_buffers(lane, "dedicated")


def find_lanes(table: StatedTimes) -> list[list[int]] | None:
    """A split that obeys the rule, by depth-first search over the rows in their order of entry."""
    pieces, k = len(table.pieces), table.line.places[0]
    # Both relations are transitive along a line: a row is clear of all before it, and of all in the next cycle.
    follows = [_clear_of(table, row, 0) for row in range(pieces)]
    closes = [_clear_of(table, row, 1) for row in range(pieces)]
    buffers = [(s, station.buffer) for s, station in enumerate(table.line.stations[:-1]) if station.buffer]

    def fits(lane: tuple[int, ...], row: int) -> bool:
        return (
            follows[lane[-1]][row]
            and closes[row][lane[0]]
            and all(
                len(lane) < stages or table.leave[s, row] >= table.enter[s + 1, lane[-stages]] - table.tolerance
                for s, stages in buffers
            )
        )

    # What is left to decide depends only on each lane's ends, as far in as the longest buffer reaches.
    reach = max([1, *(stages for _, stages in buffers)])
    seen: set[tuple] = set()
    stack: list[tuple[int, tuple[tuple[int, ...], ...]]] = [(0, ())]
    while stack and len(seen) < _MOST_STEPS:
        row, lanes = stack.pop()
        ends = tuple((lane[:reach], lane[-reach:]) for lane in lanes)
        if ends in seen:
            continue
        seen.add(ends)
        if row == pieces:
            if not any(next(_check_lane(table, list(lane)), None) for lane in lanes):
                return [list(lane) for lane in lanes]
            continue
        if len(lanes) < k:
            stack.append((row + 1, (*lanes, (row,))))
        for n, lane in sorted(enumerate(lanes), key=lambda item: item[1][-1]):
            if fits(lane, row):
                stack.append((row + 1, (*lanes[:n], (*lane, row), *lanes[n + 1 :])))
    return None


def _clear_of(table: StatedTimes, row: int, cycles: int) -> list[bool]:
    """Which rows, `cycles` cycles on, reach every station after this one has left it."""
    in_time = table.enter + cycles * table.cycle_time >= table.leave[:, [row]] - table.tolerance
    in_turn = table.rank + cycles * len(table.pieces) > table.rank[:, [row]]
    return np.all(np.vstack([in_time, in_turn]), axis=0).tolist()
