"""How good is today's line, and which tasks must move to reach the best one?"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from steadyline.formulations.formulation import Supports
from steadyline.formulations.trial import Trial
from steadyline.line import InputError, Line, Plan, Remedy, Solution, Status
from steadyline.line.errors import Remark, counted, listed, quoted, unknown, warn
from steadyline.line.launch import launched_models
from steadyline.line.limits import DEFAULT_MAX_PIECES
from steadyline.line.plan import Move, moves_of
from steadyline.line.request import Request, models_in
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import Interval, at_worst, judged, reach, with_bound
from steadyline.planning.result import Result
from steadyline.planning.study import Study, is_as_good, is_proven
from steadyline.planning.variants import with_balance
from steadyline.schedule.first_come.as_run import run_plan
from steadyline.verifier.balance import check_balance
from steadyline.verifier.launches import check_level_and_spacing

# On a line of so many tasks, a short search of all balances moves most of them, and may gain less than a few moves do.
_LONG_LINE, _FEW_MOVES = 100, 10
# Those few are looked for first, for a share of the limit, and at most so many units of work for each task.
_SHARE_OF_FEW_MOVES, _WORK_PER_TASK = 1 / 5, 0.004


@dataclass(frozen=True, kw_only=True)
class Today:
    """`cycle_time` is per part set. `proven` is false where a better sequence for today's balance may exist.

    `faults` are the line's own rules that today's balance or sequence breaks. `first_come_cycle_time` is what the line
    takes when nobody steers the pieces. An estimate has its 95% interval. A conveyor has an `overload` per piece.
    """

    cycle_time: float
    sequence: tuple[str, ...]
    assignment: Mapping[str, str]
    stations: int
    proven: bool
    faults: tuple[str, ...]
    cycle_time_interval: Interval | None = None
    first_come_cycle_time: float | None = None
    first_come_interval: Interval | None = None
    plan: Plan | None = None
    overload: float | None = None
    overload_interval: Interval | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    """`today` is None if the limit came before a schedule for it was found. `mix` is the part set of both."""

    today: Today | None
    best: Solution
    moves: tuple[Move, ...]
    mix: Mapping[str, int]

    @property
    def solution(self) -> Solution:
        return self.best


def todays_sequence(line: Line, request: Request) -> Sequence[str] | None:
    """The one that is given, or else the line's `launch_order`, unless the order is random."""
    if request.todays_sequence is not None:
        return models_in(request.todays_sequence, line.models, "todays_sequence")
    return None if line.random_order or request.random_order or line.orders else line.launch_order


def compare(line: Line, request: Request) -> Comparison:
    sequence = todays_sequence(line, request)
    _check_today(line, sequence)
    demand = line.part_set
    if sequence is not None:
        line = _at_mix_of(line, sequence)
        pieces = max(sum(line.part_set.values()), request.max_pieces or DEFAULT_MAX_PIECES)
        request = replace(request, max_pieces=pieces)
    study = Study(line, request)
    line = study.line
    future = line if request.stations is None else line.with_stations(request.stations)
    if sequence is not None and line.random_order:
        cause = "with a random order nobody chooses the launch order, so today's line has none"
        raise InputError(cause, Remedy("leave out {}", "todays_sequence"), kind="conflict")
    solved = _solve_today(study, sequence)
    today = None if solved is None else _today(study, solved, sequence)
    if solved and today and future == line and study.formulation.proves_its_figure:
        best = _best_from(study, solved, is_answer=not today.faults and _is_allowed(line, solved))
    else:
        best = study.solve(future, 3 / 4, "the best line")
    best = _with_few_moves(study, future, best)
    held = replace(future, max_moves=len(moves_of(line, best.assignment))) if best.assignment else future
    best = study.final(best, held, tells_spare=True)
    if line.part_set != demand:
        best = replace(best, mix=line.part_set)
    return Comparison(today=today, best=best, moves=moves_of(line, best.assignment), mix=line.part_set)


def _today(study: Study, solved: Solution, sequence: Sequence[str] | None) -> Today:
    line, order = study.line, sequence or launched_models(solved)
    faults = [*check_balance(line, solved.assignment), *(check_level_and_spacing(line, order) if order else ())]
    cycle_time, first_come = solved.cycle_time or 0.0, (solved.first_come_cycle_time, solved.first_come_interval)
    if flow_of(solved).is_steered:
        cycle_time = float(Fraction(solved.cycle_time_exact or 0) * study.pieces / len(solved.sequence))
        if run := run_plan(line, solved.assignment, order):
            first_come = run.cycle_time, run.cycle_time_interval
    return Today(
        cycle_time=cycle_time,
        sequence=solved.sequence,
        assignment=solved.assignment,
        stations=len(line.stations),
        proven=is_proven(solved),
        faults=tuple(map(str, faults)),
        cycle_time_interval=solved.cycle_time_interval,
        first_come_cycle_time=first_come[0],
        first_come_interval=first_come[1],
        plan=solved.plan,
        overload=solved.overload,
        overload_interval=solved.overload_interval,
    )


def _check_today(line: Line, sequence: Sequence[str] | None) -> None:
    if line.station_times is not None:
        if sequence is None:
            raise InputError(
                "the line's balance is given", Remedy("there is only {} to compare", "todays_sequence"), kind="missing"
            )
        return
    if all(task.current is None for task in line.tasks):
        raise InputError(
            "no task has a current station: add a column 'Station' to the table, or 'current' to each task"
        )
    names = [station.name for station in line.stations]
    lost = [task for task in line.tasks if task.current is not None and task.current not in names]
    if stuck := [task for task in lost if task.pinned or len(lost) == len(line.tasks)]:
        raise InputError(f"task {quoted(stuck[0].id)} is today at {unknown('station', stuck[0].current or '', names)}")
    if lost:
        gone = listed(dict.fromkeys(task.current for task in lost))
        warn(Remark(f"The line has no station {gone}, so {counted(len(lost), 'task')} must move.", kind="conflict"))


def _at_mix_of(line: Line, sequence: Sequence[str]) -> Line:
    """Two lines compare fairly only on one mix, and today's sequence has its own."""
    for model in sequence:
        if model not in line.models:
            raise InputError(f"today's sequence names {unknown('model', model, line.models)}")
    counts = Counter(sequence)
    for model in line.models:
        if model not in counts:
            raise InputError(f"today's sequence makes no piece of model {quoted(model)}")
    mixed = replace(line, models={model: counts[model] for model in line.models})
    if mixed.part_set != line.part_set:
        if line.sequence:
            raise InputError("today's sequence has another mix than the sequence that the line fixes")
        made = ", ".join(f"{model}={count}" for model, count in mixed.part_set.items())
        warn(
            Remark(f"Today's sequence makes {made}, not the demand's mix. Both lines are shown at it.", kind="conflict")
        )
    return mixed


def _solve_today(study: Study, sequence: Sequence[str] | None) -> Solution | None:
    line = study.line
    stations, is_steered = {each.name for each in line.stations}, study.flow.is_steered
    assignment = {task: at for task, at in Plan.of_today(line).assignment.items() if at in stations}
    if len(assignment) < len(line.tasks):
        tasks = tuple(replace(task, current=assignment.get(task.id)) for task in line.tasks)
        held = replace(line, tasks=tasks, max_moves=0 if assignment else None, level=None, spacing=())
        placed = study.solve(held, 1 / 6, "placing the tasks that have no station yet")
        if placed.status == Status.INFEASIBLE:
            cause = "the tasks with no station of the line cannot be added to today's line, so give each a station."
            raise InputError(f"{cause} {placed.message or ''}".strip())
        if not placed.has_plan:
            return None
        assignment = dict(placed.assignment)
    fixed = with_balance(line, assignment, study.formulation)
    names = {model: model for model in line.models}
    if sequence is not None and (len(sequence) == study.pieces or not is_steered):
        fixed = replace(fixed, sequence=tuple(sequence), level=None, spacing=())
    elif sequence is not None and fixed.station_times:
        # Batches span several part sets. With a model for each position, they are one.
        names = {str(n): model for n, model in enumerate(sequence)}
        times = {name: fixed.station_times[model] for name, model in names.items()}
        fixed = replace(
            fixed, models=dict.fromkeys(names, 1), station_times=times, sequence=tuple(names), launch_order=None
        )
    solved = study.solve(fixed, 1 / 5, "today's line")
    if not solved.has_plan:
        return None
    if not is_steered:
        return replace(solved, assignment=assignment)
    rows = tuple(replace(row, model=names[row.model]) for row in solved.schedule)
    return replace(solved, assignment=assignment, schedule=rows, sequence=tuple(row.model for row in rows))


def _is_allowed(line: Line, today: Solution) -> bool:
    """Whether today's schedule is also an answer to the line's own problem."""
    part_sets = 1 if flow_of(today).is_steered else line.part_sets
    is_short = len(today.sequence) <= sum(line.part_set.values()) * (part_sets or 1)
    return is_short and line.sequence in (None, today.sequence)


def _best_from(study: Study, today: Solution, is_answer: bool) -> Solution:
    """The search starts at today's plan, and leaves it only for a gain."""
    line, kept = study.line, today if is_answer else None

    def solve(line: Line, share: float, doing: str) -> Solution:
        start = kept or today
        found = study.solve(line, share, doing, trial=Trial(start.assignment, start.sequence))
        return _in_place_of(found, kept) if kept and is_as_good(kept, found) else found

    if len(line.tasks) >= _LONG_LINE and (line.max_moves is None or line.max_moves > _FEW_MOVES):
        enough = _WORK_PER_TASK * len(line.tasks)
        share = enough / max(study.work_left, enough / _SHARE_OF_FEW_MOVES)
        near = solve(replace(line, max_moves=_FEW_MOVES), share, f"the best line with {_FEW_MOVES} moves")
        kept = near if near.has_plan else kept
    return solve(line, 3 / 5 if len(line.tasks) >= _LONG_LINE else 3 / 4, "the best line")


def _in_place_of(best: Solution, other: Solution) -> Solution:
    """`other`, with what was proven of `best`."""
    bound, (value, exact, *_) = judged(best).bound, judged(other)
    told = {name: getattr(best, name) for name in ("part_sets", "statistics", "message", "remedies")}
    return with_bound(replace(other, **told), bound, exact is not None and bound == value)


def _with_few_moves(study: Study, line: Line, best: Solution) -> Solution:
    """Many balances share a cycle time. Look for one that disturbs the shop floor less."""
    too_few, fastest = -1, best
    is_walked = Supports.TIDYING in study.formulation.supports and not study.spent
    value, _, interval, _ = judged(best)
    if is_walked and value is not None and len(moves_of(line, best.assignment)) > _FEW_MOVES:
        from steadyline.formulations.tidy import with_fewer_moves

        # A new search under a cap seldom finds so good a plan again, while most of this one's moves are of no use.
        budget = study.budget(2 / 3, "sending tasks back to their stations")
        other = with_fewer_moves(line, best, reach(value, interval) / (value or 1), budget)
        study.give_back(budget)
        best = _in_place_of(best, other) if other is not best and is_as_good(other, fastest) else best
    while (
        (moves := len(moves_of(line, best.assignment))) > too_few + 1
        and not study.spent
        and study.formulation.proves_its_figure
    ):
        allowed = (too_few + moves) // 2
        share = 1 / (1 + (moves - too_few).bit_length())
        other = study.solve(
            replace(line, max_moves=allowed), share, f"the same with {allowed} moves", at_worst(fastest)
        )
        # Held against the fastest, so that a series of steps within the noise cannot add up to a real loss.
        if is_as_good(other, fastest):
            best = _in_place_of(best, other)
            fastest = min(fastest, best, key=lambda solution: judged(solution).value or 0)
        else:
            too_few = allowed
    return best
