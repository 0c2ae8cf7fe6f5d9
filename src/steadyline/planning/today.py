"""How good is today's line, and which tasks must move to reach the best one?"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from steadyline.formulations.formulation import Supports
from steadyline.line import InputError, Line, Plan, Remedy, Solution, Status
from steadyline.line.changes import Change, changes_of
from steadyline.line.errors import Remark, counted, listed, quoted, unknown, warn
from steadyline.line.fit import as_solved, with_crews
from steadyline.line.launch import launched_models
from steadyline.line.limits import DEFAULT_MAX_PIECES
from steadyline.line.mix import closest_mix
from steadyline.line.plan import Move, PersonMove, moves_of, people_moves_of
from steadyline.line.request import Question, Request, models_in
from steadyline.line.solution import flow_of
from steadyline.line.verdicts import Interval, pieces_per_shift
from steadyline.planning.rebalancing.front import Compromise
from steadyline.planning.rebalancing.loading import is_restationed, rebalancing_study
from steadyline.planning.result import Result
from steadyline.planning.study import Study, is_proven, takt_of
from steadyline.planning.variants import with_balance
from steadyline.schedule.first_come.as_run import run_plan
from steadyline.verifier.balance import check_balance
from steadyline.verifier.launches import check_level_and_spacing

if TYPE_CHECKING:
    from steadyline.planning.rebalancing.questions import Rebalanced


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
    places: int | None = None
    pieces_per_shift: float | None = None
    is_in_given_order: bool = False


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    """`today` is None if the limit came before a schedule for it was found. `mix` is the part set of both.

    `trade_off` has the plans that no other found plan beats in places, moves and figure, and `changes` is the change
    list of `best`. No fewer places than `places_at_least` keep the takt, and no plan that answers the question as well
    has fewer moves than `moves_at_least`. It is `proven` if all that the question ranks by is.
    """

    today: Today | None
    best: Solution
    moves: tuple[Move, ...]
    people_moves: tuple[PersonMove, ...] = ()
    mix: Mapping[str, int]
    trade_off: tuple[Compromise, ...] = ()
    changes: tuple[Change, ...] = ()
    places_at_least: int | None = None
    moves_at_least: int | None = None
    proven: bool = False

    @property
    def solution(self) -> Solution:
        return self.best


def todays_sequence(line: Line, request: Request) -> Sequence[str] | None:
    """The one that is given, or else the line's `launch_order`, unless the order is random."""
    if request.todays_sequence is not None:
        return models_in(request.todays_sequence, line.models, "todays_sequence")
    return None if line.random_order or request.random_order or line.orders else line.launch_order


def compare(line: Line, request: Request) -> Comparison:
    may_restation = request.seeks_takt or request.places is not None or bool(request.without)
    sequence, demand = _checked_sequence(line, request, may_restation), line.part_set
    if request.seeks_takt and not line.people:
        takt_of(line)
    if sequence is not None:
        line = _at_mix_of(line, sequence)
        pieces = max(sum(line.part_set.values()), request.max_pieces or DEFAULT_MAX_PIECES)
        request = replace(request, max_pieces=pieces)
    if line.people:
        from steadyline.planning.people.asked import study_of

        study = study_of(line, request, Question.COMPARISON)
    else:
        study = rebalancing_study(line, request, Supports.STAFFING if may_restation else Supports.STUDIES)
    line = study.line
    if sequence is not None and line.random_order:
        cause = "with a random order nobody chooses the launch order, so today's line has none"
        raise InputError(cause, Remedy("leave out {}", "todays_sequence"), kind="conflict")
    may_restation |= is_restationed(line, request.stations)
    solved = _solve_today(study, sequence, may_restation)
    today = None if solved is None else _today(study, solved, sequence)
    result = _rebalanced(study, request, may_restation, solved, bool(today and not today.faults))
    best = result.solution if line.part_set == demand else replace(result.solution, mix=line.part_set)
    return Comparison(
        today=today,
        best=best,
        moves=moves_of(line, best.assignment),
        people_moves=people_moves_of(line, best.people),
        mix=line.part_set,
        trade_off=result.trade_off,
        changes=changes_of(line, as_solved(line, best), best.assignment),
        places_at_least=result.least_size,
        moves_at_least=result.least_moves,
        proven=result.proven,
    )


def _rebalanced(
    study: Study, request: Request, may_restation: bool, today: Solution | None, is_sound: bool
) -> "Rebalanced":
    from steadyline.planning.rebalancing.given import staffed
    from steadyline.planning.rebalancing.questions import Rebalancing
    from steadyline.search.rebalancing.sites import Freedom

    line, places = study.line, request.places and int(request.places)
    if line.people:
        from steadyline.planning.people.questions import best_plan

        return best_plan(study, request, Question.COMPARISON, today)
    if not may_restation:
        future = line if request.stations is None else line.with_stations(request.stations)
        start = today if future == line else None
        is_answer = start is not None and is_sound and _is_allowed(line, start)
        return Rebalancing(study, future, Freedom(opens_and_closes=False)).on_own_stations(start, is_answer)
    if line.station_times is not None:
        return staffed(study, request)
    freedom = Freedom(True, request.max_parallel and int(request.max_parallel), request.stations is not None)
    if request.seeks_takt:
        return Rebalancing(study, line, freedom).fewest_moves(places)
    return Rebalancing(study, line, freedom).least_figure(places or int(request.stations or 0))


def _checked_sequence(line: Line, request: Request, is_for_the_demand: bool) -> Sequence[str] | None:
    """A new takt or staff is for the demand as it is now, which the file's launch order may no longer make."""
    sequence = todays_sequence(line, request)
    _check_today(line, is_complete=sequence is not None or is_for_the_demand)
    if sequence is None or request.todays_sequence is not None or not is_for_the_demand:
        return sequence
    if replace(line, models=Counter(sequence)).part_set in (
        line.part_set,
        closest_mix(line.models, request.max_pieces),
    ):
        return sequence
    warn(Remark("The launch order does not make the demand's mix, so today's line gets a new one.", kind="conflict"))
    return None


def _today(study: Study, solved: Solution, sequence: Sequence[str] | None) -> Today:
    line, order = study.line, sequence or launched_models(solved)
    faults = [*check_balance(line, solved.assignment), *(check_level_and_spacing(line, order) if order else ())]
    cycle_time, first_come = solved.cycle_time or 0.0, (solved.first_come_cycle_time, solved.first_come_interval)
    if flow_of(solved).is_steered:
        cycle_time = float(Fraction(solved.cycle_time_exact or 0) * study.pieces / len(solved.sequence))
        if run := run_plan(with_crews(line, solved.people), solved.assignment, order):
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
        places=sum(line.places),
        pieces_per_shift=pieces_per_shift(line, cycle_time),
        is_in_given_order=sequence is not None,
    )


def _check_today(line: Line, is_complete: bool) -> None:
    """The question `is_complete` if it has something to compare besides the balance."""
    if line.station_times is not None:
        if not is_complete:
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


def _solve_today(study: Study, sequence: Sequence[str] | None, may_restation: bool) -> Solution | None:
    if study.line.people:
        from steadyline.planning.people.today import todays_solution

        return todays_solution(study, sequence)
    line, share = study.line, 1 / 16 if may_restation else 1 / 6
    stations, is_steered = {each.name for each in line.stations}, study.flow.is_steered
    assignment = {task: at for task, at in Plan.of_today(line).assignment.items() if at in stations}
    if len(assignment) < len(line.tasks):
        tasks = tuple(replace(task, current=assignment.get(task.id)) for task in line.tasks)
        held = replace(line, tasks=tasks, max_moves=0 if assignment else None, level=None, spacing=())
        placed = study.solve(held, share, "placing the tasks that have no station yet")
        if placed.status == Status.INFEASIBLE and not may_restation:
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
    solved = study.solve(fixed, share, "today's line")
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
