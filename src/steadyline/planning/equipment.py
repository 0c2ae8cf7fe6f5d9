"""What would more stations, parallel places or buffers buy?"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from steadyline.line import InputError, Line, Remedy, Solution, Status, Unsupported, limits
from steadyline.line.checks import check_count, check_whole
from steadyline.line.fit import as_solved
from steadyline.line.request import Request
from steadyline.line.solution import flow_of
from steadyline.line.validate import check_part_set
from steadyline.line.verdicts import Interval, gain_over
from steadyline.planning.rebalancing.loading import is_restationed, rebalancing_study
from steadyline.planning.result import Result
from steadyline.planning.study import Study, is_proven
from steadyline.planning.variants import with_balance
from steadyline.schedule.first_come.as_run import with_first_come_figure

MAX_SETUPS = 1_000


@dataclass(frozen=True, kw_only=True)
class Setup:
    """`throughput` is in pieces per unit of time. It is None, like `cycle_time`, where there is no schedule.

    `first_come_cycle_time` is what the plan takes when nobody steers the pieces. An estimate has its 95% interval.
    """

    stations: int
    k: int
    places: int
    status: Status
    cycle_time: float | None = None
    throughput: float | None = None
    proven: bool = False
    cycle_time_interval: Interval | None = None
    first_come_cycle_time: float | None = None
    first_come_interval: Interval | None = None


@dataclass(frozen=True, kw_only=True)
class Addition:
    """One more parallel place at a station, or one more buffer place after each of its places.

    `same_plan` is the cycle time if balance and sequence stay, and `cycle_time` is the best found. `gain` is the
    share by which the latter raises the throughput, and is 0 where its interval overlaps that of the line as it is.
    The other figures are the best plan's, as in `Setup`.
    """

    kind: Literal["buffer", "parallel"]
    station: str
    same_plan: float | None = None
    cycle_time: float | None = None
    gain: float | None = None
    proven: bool = False
    cycle_time_interval: Interval | None = None
    first_come_cycle_time: float | None = None
    first_come_interval: Interval | None = None


@dataclass(frozen=True, kw_only=True)
class Equipment(Result):
    """`base` is the line as it is. `additions` are to that line, with the best first."""

    base: Solution
    setups: tuple[Setup, ...]
    additions: tuple[Addition, ...]

    @property
    def solution(self) -> Solution:
        return self.base


def study_equipment(line: Line, request: Request) -> Equipment:
    counts = list(dict.fromkeys(_default_counts(line) if request.station_counts is None else request.station_counts))
    more = range(line.parallel, min(line.parallel + 2, limits.MAX_K) + 1)
    ks = list(dict.fromkeys(more if request.k_values is None else request.k_values))
    if not counts or not ks:
        raise InputError("at least one number of stations and one k are needed")
    for each in ks:
        check_whole(each, 1, limits.MAX_K, "k")
    check_count(len(counts) * len(ks), MAX_SETUPS, "combinations of stations and k")
    study = rebalancing_study(line, request) if any(is_restationed(line, n) for n in counts) else Study(line, request)
    if study.flow.is_paced:
        more_places = Remedy("{} finds the least overload with so many people", "places")
        raise Unsupported("equipment is weighed by the throughput, and a conveyor's is its takt", more_places)
    sizes = [(replace(study.line, parallel=each), count) for each in ks for count in counts]
    lines = [study.line if is_restationed(line, count) else study.line.with_stations(count) for count in counts]
    check_part_set(max(lines, key=lambda other: len(other.stations)), study.line.part_set)
    # The table has half of the limit or more, however many stations there are to add something to.
    later = min(2 * counts[0] - 1, len(sizes))
    first, base = _solved(study, *sizes[0], 2 / (len(sizes) + later + 1))
    base = with_first_come_figure(first, base)
    setups = [_setup(study, first, counts[0], base)]
    for n, (other, count) in enumerate(sizes[1:], 1):
        solved, solution = _attempt_on(study, other, count, 1 / (len(sizes) - n + later))
        setups.append(_setup(study, solved, count, solution))
    additions = _additions(study, base, _candidates(first)) if base.cycle_time else []
    return Equipment(base=study.final(base, first), setups=_never_worse(setups), additions=tuple(additions))


def _default_counts(line: Line) -> list[int]:
    own = len(line.stations)
    if not own:
        raise InputError(
            "the line states no stations", Remedy("give their numbers with {}", "stations"), kind="missing"
        )
    return [own] if line.station_times is not None else list(range(own, min(own + 2, limits.MAX_STATIONS) + 1))


def _solved(study: Study, line: Line, count: int, share: float) -> tuple[Line, Solution]:
    """On so many stations. Where it matters which of them open or close, a rebalancing chooses."""
    doing = f"{count} stations, k = {line.parallel}"
    if not is_restationed(line, count):
        return (line := line.with_stations(count)), study.solve(line, share, doing)
    from steadyline.planning.rebalancing.questions import Rebalancing
    from steadyline.search.rebalancing.sites import Freedom

    part = Study(line, study.part(share, doing))
    solution = Rebalancing(part, part.line, Freedom(counts_stations=True)).least_figure(count, False).solution
    return as_solved(line, solution), solution


def _attempt_on(study: Study, line: Line, count: int, share: float) -> tuple[Line, Solution | None]:
    """As `_attempt`."""
    with suppress(Unsupported):
        if not study.spent:
            return _solved(study, line, count, share)
    return line, None


def _attempt(study: Study, line: Line, share: float, doing: str) -> Solution | None:
    """None where the limit has come, or the formulation cannot express this one line."""
    try:
        return None if study.spent else study.solve(line, share, doing)
    except Unsupported:
        return None


def _setup(study: Study, line: Line, count: int, solution: Solution | None) -> Setup:
    """Where there is no plan, the line may still have its own number of stations."""
    places = sum(line.places[:count]) + line.parallel * max(count - len(line.stations), 0)
    setup = Setup(stations=count, k=line.parallel, places=places, status=Status.UNKNOWN)
    if solution is None:
        return setup
    return replace(
        setup,
        status=solution.status,
        **_figures(with_first_come_figure(line, solution)),
        throughput=study.pieces / solution.cycle_time if solution.cycle_time else None,
        proven=is_proven(solution),
    )


def _figures(source: Solution | Setup) -> dict[str, Any]:
    names = "cycle_time", "cycle_time_interval", "first_come_cycle_time", "first_come_interval"
    return {name: getattr(source, name) for name in names}


def _never_worse(setups: list[Setup]) -> tuple[Setup, ...]:
    """A short search may do worse with more stations, though the extra ones could stay empty."""
    rows = sorted(setups, key=lambda setup: (setup.k, setup.stations))
    for n in range(1, len(rows)):
        fewer, more = rows[n - 1], rows[n]
        if fewer.k == more.k and more.throughput and (fewer.throughput or 0) > more.throughput:
            rows[n] = replace(more, **_figures(fewer), throughput=fewer.throughput, status=Status.FEASIBLE)
    return tuple(rows)


def _candidates(line: Line) -> list[tuple[Addition, Line]]:
    stages = line.stages + 1
    has_room = stages <= limits.MAX_STAGES and stages * sum(line.part_set.values()) <= limits.MAX_CROSSINGS
    candidates = []
    for s, (station, k) in enumerate(zip(line.stations, line.places, strict=True)):
        changes = []
        if has_room and s < len(line.stations) - 1 and station.buffer < limits.MAX_BUFFER:
            changes.append((Addition(kind="buffer", station=station.name), replace(station, buffer=station.buffer + 1)))
        if k < (station.max_parallel or limits.MAX_K):
            changes.append((Addition(kind="parallel", station=station.name), replace(station, parallel=k + 1)))
        for addition, changed in changes:
            candidates.append(
                (addition, replace(line, stations=(*line.stations[:s], changed, *line.stations[s + 1 :])))
            )
    return candidates


def _additions(study: Study, base: Solution, candidates: list[tuple[Addition, Line]]) -> list[Addition]:
    """All with the base's plan first, which is quick and free of a short search's luck, and then planned anew."""
    sequence = None if flow_of(base).has_lanes else base.sequence or None
    rounds = [
        [replace(with_balance(line, base.assignment, study.formulation), sequence=sequence) for _, line in candidates],
        [line for _, line in candidates],
    ]
    additions = [addition for addition, _ in candidates]
    for later, lines in zip((1, 0), rounds, strict=True):
        for n, (addition, line) in enumerate(zip(additions, lines, strict=True)):
            share = 1 / (len(lines) - n + 3 * later * len(lines))
            found = _attempt(study, line, share, f"a {addition.kind} place at station {addition.station}")
            if found and found.cycle_time and found.cycle_time <= (addition.cycle_time or found.cycle_time):
                gain = gain_over(
                    base.cycle_time or 0, base.cycle_time_interval, found.cycle_time, found.cycle_time_interval
                )
                found = replace(found, assignment=base.assignment) if later else found
                additions[n] = replace(
                    addition,
                    **_figures(with_first_come_figure(candidates[n][1], found)),
                    same_plan=found.cycle_time if later else addition.same_plan,
                    gain=gain,
                    proven=is_proven(found) and not later,
                )
    last = float("inf")
    return sorted(additions, key=lambda addition: (addition.cycle_time or last, addition.same_plan or last))
