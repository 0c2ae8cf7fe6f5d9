"""Why a line has no balance, in a sentence. Each reason is a proof; a line may be infeasible for none of them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from steadyline.line import Line, Task
from steadyline.line.amounts import plain
from steadyline.line.errors import listed, quoted
from steadyline.line.precedence import workable_order
from steadyline.line.rules import limited_names, limits_at, with_pins_as_stations

# For each task, the first and the last station that can take it.
Windows = dict[str, tuple[int, int]]


class _Reason(Exception):
    pass


def explain(line: Line) -> str | None:
    """The first simple reason for which no balance exists, or None."""
    if not line.tasks or not line.stations:
        return None
    line = with_pins_as_stations(line)
    try:
        windows = _windows(line)
    except _Reason as reason:
        return str(reason)
    return _short_space(line, windows) or _too_few_slots(line) or _over_a_limit(line) or _too_few_moves(line, windows)


def _room_needed(line: Line, task: Task) -> Decimal:
    return task.space + (line.tools[task.tool] if task.tool else 0)


def _open_stations(line: Line, task: Task) -> Sequence[int]:
    """The stations that could take this task if it were alone."""
    need = _room_needed(line, task)
    if task.stations is None and not need:
        return range(len(line.stations))
    names = set(task.stations or ())
    allowed = [(s, station) for s, station in enumerate(line.stations) if not names or station.name in names]
    roomy = [s for s, station in allowed if station.space is None or station.space >= need]
    if not roomy:
        most = max(station.space or Decimal(0) for _, station in allowed)
        tool = f" with its tool {quoted(task.tool)}" if task.tool else ""
        raise _Reason(
            f"Task {quoted(task.id)}{tool} takes {plain(need)} of space, "
            f"and the largest station that it may use has {plain(most)}."
        )
    return roomy


def _windows(line: Line) -> Windows:
    """Push each task down the line as far as its predecessors force it, then up the line by its successors."""
    order = workable_order(line.tasks)
    open_to = {task.id: _open_stations(line, task) for task in order}
    first: dict[str, int] = {}
    pushed_by: dict[str, str] = {}
    for task in order:
        start = 0
        if task.after:
            latest = max(task.after, key=first.__getitem__)
            start = first[latest]
            if start > open_to[task.id][0]:
                pushed_by[task.id] = latest
        if start > open_to[task.id][-1]:
            raise _Reason(_contradiction(line, task.id, pushed_by, open_to))
        first[task.id] = next(s for s in open_to[task.id] if s >= start)
    last = {task.id: len(line.stations) - 1 for task in order}
    for task in reversed(order):
        last[task.id] = next(s for s in reversed(open_to[task.id]) if s <= last[task.id])
        for before in task.after:
            last[before] = min(last[before], last[task.id])
    return {task.id: (first[task.id], last[task.id]) for task in order}


def _contradiction(line: Line, task: str, pushed_by: dict[str, str], open_to: dict[str, Sequence[int]]) -> str:
    chain = [task]
    while chain[-1] in pushed_by:
        chain.append(pushed_by[chain[-1]])
    chain.reverse()
    tasks = {task.id: task for task in line.tasks}
    limits = []
    for name in chain:
        if len(open_to[name]) < len(line.stations):
            by_space = len(open_to[name]) < len(set(tasks[name].stations or line.stations))
            where = listed(line.stations[s].name for s in open_to[name])
            limits.append(f"task {quoted(name)} {'has room only' if by_space else 'may only be'} at station {where}")
    names = [quoted(name) for name in chain]
    if len(names) > 12:
        names[5:-5] = [f"({len(names) - 10} more)"]
    return f"Precedence asks for {' before '.join(names)}, but {', and '.join(limits)}."


def _short_space(line: Line, windows: Windows) -> str | None:
    """The shortest run of stations that cannot hold the tasks that are bound to it."""
    found = min(_overfull_runs(line, windows), key=lambda run: run[1] - run[0], default=None)
    if found is None:
        return None
    start, end, need, room = found
    bound = [
        task.id
        for task in line.tasks
        if _room_needed(line, task) and start <= windows[task.id][0] and windows[task.id][1] <= end
    ]
    first, last = (quoted(line.stations[s].name) for s in (start, end))
    where = f"station {first}, which has" if start == end else f"stations {first} to {last}, which have"
    tools = " and their tools" if any(task.tool for task in line.tasks) else ""
    return (
        f"Space is short by {plain(need - room)}: tasks {listed(bound)}{tools} take {plain(need)}, "
        f"and must be at {where} {plain(room)}."
    )


def _overfull_runs(line: Line, windows: Windows) -> Iterator[tuple[int, int, Decimal, Decimal]]:
    ending: list[list[Task]] = [[] for _ in line.stations]
    for task in line.tasks:
        if _room_needed(line, task):
            ending[windows[task.id][1]].append(task)
    for start in sorted({first for first, _ in windows.values()}):
        need = room = Decimal(0)
        tools: set[str] = set()
        for end, station in enumerate(line.stations[start:], start):
            if station.space is None:
                break
            room += station.space
            for task in ending[end]:
                if windows[task.id][0] >= start:
                    need += task.space
                    if task.tool and task.tool not in tools:
                        tools.add(task.tool)
                        need += line.tools[task.tool]
            if need > room:
                yield start, end, need, room
                break


def _too_few_slots(line: Line) -> str | None:
    """The space would do in all, but tasks cannot be split to use it."""
    rooms = [station.space for station in line.stations if station.space is not None]
    if len(rooms) < len(line.stations):
        return None
    largest_first = sorted((task for task in line.tasks if task.space), key=lambda task: -task.space)
    for size, count in {task.space: n for n, task in enumerate(largest_first, 1)}.items():
        if (slots := sum(int(room // size) for room in rooms)) < count:
            return (
                f"Space is short: {count} tasks ({listed(task.id for task in largest_first[:count])}) take "
                f"{plain(size)} or more each, and the stations can hold only {slots} of that size."
            )
    return None


def _over_a_limit(line: Line) -> str | None:
    for name in limited_names(line):
        rooms = [limits_at(line, station).get(name) for station in line.stations]
        uses = [task.uses.get(name, Decimal(0)) for task in line.tasks]
        # One task that is too much for any station is the simpler reason.
        if (
            None not in rooms
            and sum(uses) > sum(stated := list(filter(None, rooms)))
            and max(uses) <= max(stated, default=0)
        ):
            return (
                f"The tasks use {plain(Decimal(sum(uses)))} of {quoted(name)} in all, "
                f"and the limits of the {len(rooms):,} stations add up to {plain(Decimal(sum(stated)))}."
            )
    return None


def _too_few_moves(line: Line, windows: Windows) -> str | None:
    if line.max_moves is None:
        return None
    position = {station.name: s for s, station in enumerate(line.stations)}
    stays: dict[str, int] = {}
    forced = []
    for task in line.tasks:
        if task.current is not None:
            at, (first, last) = position.get(task.current, -1), windows[task.id]
            if first <= at <= last and at in _open_stations(line, task):
                stays[task.id] = at
            else:
                forced.append(f"task {quoted(task.id)} cannot stay at station {quoted(task.current)}")
    # Of two tasks that are in the wrong order today, one must move. Pairs that share no task each cost a move.
    for task in line.tasks:
        for before in task.after:
            if task.id in stays and stays.get(before, -1) > stays[task.id]:
                forced.append(f"task {quoted(task.id)} is done before its predecessor {quoted(before)} today")
                del stays[task.id], stays[before]
    if len(forced) <= line.max_moves:
        return None
    shown = "; ".join(forced[:5]) + ("; ..." if len(forced) > 5 else "")
    return f"The limit on moves is {line.max_moves}, and at least {len(forced)} must be made: {shown}."
