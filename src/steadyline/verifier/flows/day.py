"""A day's order: that it has every piece of the list, and what it takes when the line runs it, move by move."""

import heapq
import math
from bisect import insort
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

from steadyline.line import Line, Solution, Status, flows, limits
from steadyline.line.amounts import decimals
from steadyline.line.line import ZERO
from steadyline.line.solution import DayFigures
from steadyline.verifier import Violation, balance
from steadyline.verifier.timetable import ULPS, moment

OBJECTIVES = (flows.BREACHES, flows.TOTAL_OVERLOAD, flows.MAKESPAN)

# A piece's model and options.
Build = tuple[str, frozenset[str]]


def check_balance(line: Line, assignment: Mapping[str, str]) -> Iterator[Violation]:
    """Today's balance is a fact, whatever rules it breaks."""
    if any(assignment[task.id] != task.current for task in line.tasks):
        yield from balance.check_balance(line, assignment)


def check_plan(line: Line, solution: Solution) -> Iterator[Violation]:
    if fault := _why_not_runnable(line, solution):
        yield Violation("shape", fault)
        return
    rows, order, frozen = _rows(line), list(solution.order or ()), solution.frozen or 0
    listed, made = Counter(name for row in rows for name in row), Counter(order)
    for name in listed | made:
        if listed[name] != made[name]:
            yield Violation("order", f"it has {made[name]} of {name}, and the list has {listed[name]}")
    first = [name for row in rows[:frozen] for name in row]
    if not 0 <= frozen <= len(rows):
        yield Violation("frozen", f"{frozen} rows are frozen, and the list has {len(rows)}")
    elif order[: len(first)] != first:
        yield Violation("frozen", f"the list's first {frozen} rows must come first, in their order")


def check_figures(line: Line, solution: Solution) -> Iterator[Violation]:
    builds, is_paced = _builds(line), solution.formulation == flows.CONVEYOR.name
    work, scale = _work(line, solution.assignment, set(builds.values()))

    def figures_of(order: Sequence[str]) -> DayFigures:
        pieces = [builds[name] for name in order]
        breaches, rows = _breaches(line, pieces), [work[piece] for piece in pieces]
        if is_paced:
            return DayFigures(breaches=breaches, overload=sum(_overloads(line, rows, scale)) / scale)
        return DayFigures(breaches=breaches, makespan=_makespan(line, rows) / scale if line.stations else None)

    true, as_given = figures_of(solution.order or ()), figures_of([name for row in _rows(line) for name in row])
    yield from _compared(solution, true, "")
    if (stated := solution.overload_by_station) is not None:
        overloads = _overloads(line, [work[builds[name]] for name in solution.order or ()], scale) if is_paced else ()
        by_station = {station.name: own / scale for station, own in zip(line.stations, overloads, strict=False)}
        for name in {**by_station, **stated}:
            yield from _check_figure("overload", f"overload of station {name}", stated.get(name), by_station.get(name))
    if solution.as_given is None:
        yield Violation("as given", "it lacks the figures of the list as it came")
    else:
        yield from _compared(solution.as_given, as_given, "as given")
    objective = flows.BREACHES if line.spacing else flows.TOTAL_OVERLOAD if is_paced else flows.MAKESPAN
    if solution.objective != objective:
        yield Violation("objective", f"on this line the objective is {objective}, not {solution.objective}")
    if solution.status == Status.OPTIMAL and (solution.bound is None or _rank(as_given) < _rank(true)):
        yield Violation("status", "optimal, but it has no bound, or the list as it came is better")


def _rank(figures: DayFigures) -> tuple[int, float]:
    return figures.breaches, figures.overload or figures.makespan or 0


def _compared(stated: Solution | DayFigures, true: DayFigures, rule: str) -> Iterator[Violation]:
    for key, exact in vars(true).items():
        yield from _check_figure(rule or key, key, getattr(stated, key), exact)


def _check_figure(rule: str, what: str, value: float | None, exact: float | None) -> Iterator[Violation]:
    if value != exact and (value is None or exact is None or abs(value - exact) > ULPS * math.ulp(exact)):
        says, gives = ("null" if number is None else moment(float(number)) for number in (value, exact))
        yield Violation(rule, f"it gives {says} for the {what}, and the order has {gives}")


def _why_not_runnable(line: Line, solution: Solution) -> str | None:
    if solution.formulation not in (flows.CONVEYOR.name, flows.FIRST_COME.name):
        return f"a day's pieces move as under {flows.CONVEYOR.name} or {flows.FIRST_COME.name}"
    if solution.formulation == flows.CONVEYOR.name and (not line.takt or line.seats > sum(line.places)):
        return "a conveyor has a takt, and no buffer"
    pieces = sum(line.models.values())
    if pieces > limits.MAX_ORDERED or pieces * line.seats > limits.MAX_DAY_PASSAGES:
        return f"the line has {pieces:,} pieces to make, which are past the limits of a day"
    used = {word.removeprefix("not ") for task in line.tasks for word in task.when}
    used |= {option for rule in line.spacing for option in rule.options}
    for option in sorted(used) if not line.orders else ():
        if option not in line.options or set(line.options[option].values()) - {0, 1}:
            return f"the line has no order list to say which pieces have {option}"
    return None


def _rows(line: Line) -> list[list[str]]:
    """The ids of each row's pieces. Without a list, each piece of the demand is a row."""
    of_demand = ([model] for model, demand in line.models.items() for _ in range(demand))
    return [[order.id] * order.quantity for order in line.orders] or list(of_demand)


def _builds(line: Line) -> dict[str, Build]:
    """By id."""
    if line.orders:
        return {order.id: (order.model, frozenset(order.options)) for order in line.orders}
    return {m: (m, frozenset(option for option, rates in line.options.items() if rates.get(m))) for m in line.models}


def _work(line: Line, assignment: Mapping[str, str], builds: set[Build]) -> tuple[dict[Build, list[int]], int]:
    """At each station, in ticks, and how many of those make 1."""
    given, takt = line.station_times or {}, line.takt or ZERO
    amounts = {time for times in (*given.values(), *(task.time.values() for task in line.tasks)) for time in times}
    amounts |= {amount for station in line.stations for amount in (station.transfer, station.length or ZERO)}
    scale = 10 ** max(decimals(takt) + decimals(line.drift or ZERO), *map(decimals, amounts), 0)
    ticks = {amount: int(Fraction(amount) * scale) for amount in amounts}
    number = {station.name: s for s, station in enumerate(line.stations)}
    always = {model: [ticks[station.transfer] for station in line.stations] for model in line.models}
    for model, times in given.items():
        always[model] = [transfer + ticks[time] for transfer, time in zip(always[model], times, strict=True)]
    optional = []
    for task in line.tasks:
        s, own = number[assignment[task.id]], {model: ticks[time] for model, time in task.time.items()}
        lacked = {word[4:] for word in task.when if word.startswith("not ")}
        if task.when:
            optional.append((s, own, {word for word in task.when if not word.startswith("not ")}, lacked))
        for model, time in own.items() if not task.when else ():
            always[model][s] += time
    work = {build: list(always[build[0]]) for build in builds}
    for (model, options), row in work.items():
        for s, own, needed, lacked in optional:
            if needed <= options and lacked.isdisjoint(options):
                row[s] += own.get(model, 0)
    return work, scale


def _breaches(line: Line, pieces: Sequence[Build]) -> int:
    breaches = 0
    for rule in line.spacing:
        counted = (model in rule.models or not options.isdisjoint(rule.options) for model, options in pieces)
        before = [0, *accumulate(counted)]
        windows = zip(before, before[rule.window :], strict=False)
        breaches += sum(end - start - rule.at_most for start, end in windows if end - start > rule.at_most)
    return breaches


def _overloads(line: Line, rows: Sequence[Sequence[int]], scale: int) -> Iterator[int]:
    """Each station's, by the clock: a piece is there from its launch until the station's length has passed."""
    takt = Fraction(line.takt or 0) * scale
    for station, k, works in zip(line.stations, line.places, zip(*rows, strict=True), strict=True):
        usual, overload = (k + Fraction(line.drift or 0)) * takt, 0
        length, free = int(usual if station.length is None else Fraction(station.length) * scale), [0] * k
        for n, (enters, work) in enumerate(zip(range(0, len(rows) * int(takt), int(takt)), works, strict=True)):
            done = max(enters, free[n % k]) + work
            free[n % k] = min(done, enters + length)
            overload += done - free[n % k]
        yield overload


def _makespan(line: Line, rows: Sequence[Sequence[int]]) -> int:
    """Move m takes a piece into stage m, and the last move takes one off the line."""
    stages: list[tuple[int | None, int]] = []
    for s, (station, k) in enumerate(zip(line.stations, line.places, strict=True)):
        stages += [(s, k), *[(None, k)] * (station.buffer if s + 1 < len(line.stations) else 0)]
    # Before each move: when each piece is done, its turn in entering, and its number. The first are not launched yet.
    waiting: list[list[tuple[int, int, int]]] = [[] for _ in range(len(stages) + 1)]
    agenda, launched, turn, now = [(0, 0)], 0, 0, 0
    while agenda:
        time, move = heapq.heappop(agenda)
        move, behind = -move, waiting[-move]
        is_ready = behind and behind[0][0] <= time if move else launched < len(rows)
        if not is_ready or (move < len(stages) and len(waiting[move + 1]) == stages[move][1]):
            continue
        piece, launched, now = behind.pop(0)[2] if move else launched, launched + (not move), time
        if not move or (behind and behind[0][0] <= now):
            heapq.heappush(agenda, (now, -move))
        if move:
            heapq.heappush(agenda, (now, 1 - move))
        if move < len(stages):
            at, turn = stages[move][0], turn + 1
            done = now if at is None else now + rows[piece][at]
            insort(waiting[move + 1], (done, turn, piece))
            heapq.heappush(agenda, (done, -1 - move))
    return now
