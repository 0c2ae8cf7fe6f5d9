"""Every rule and limit that a line must keep."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal

from steadyline.line import limits
from steadyline.line.amounts import SECONDS, decimals
from steadyline.line.checks import check_amount, check_count, check_name, check_whole
from steadyline.line.conveyor import is_conveyor
from steadyline.line.errors import InputError, LineError, Remedy, quoted, unknown
from steadyline.line.first_come import is_first_come
from steadyline.line.line import Line, note_headers
from steadyline.line.options import at_mean_options, check_options
from steadyline.line.people import check_people
from steadyline.line.precedence import workable_order
from steadyline.line.rules import check_rules
from steadyline.line.shift import takt_from


def validate(line: Line) -> None:
    """Raises a LineError for the first fault. A line may still lack its stations, or have nothing but `spacing`."""
    _check_models(line)
    check_stations(line)
    if line.station_times is not None:
        _check_station_times(line, line.station_times)
    elif line.tasks or line.stations or not line.spacing:
        _check_tasks(line)
        workable_order(line.tasks)
    check_options(line)
    check_rules(line)
    check_people(line)
    check_settings(line)
    _check_launch_rules(line)
    _check_sequence(line)
    _check_goals(line)
    _check_today(line)
    _check_crossings(line, len(line.sequence or line.models))


def check_has_work(line: Line) -> None:
    if line.spacing and not line.tasks and line.station_times is None:
        cause = (
            "the line has nothing but spacing rules, so there is nothing to balance: only its orders can be sequenced"
        )
        raise InputError(cause, kind="missing")


def check_part_set(line: Line, part_set: Mapping[str, int]) -> None:
    """The limits that depend on which part set is solved: its pieces, its schedule's size and its total work."""
    pieces = sum(part_set.values())
    check_count(pieces, limits.MAX_PIECES, "pieces in the part set", "models")
    _check_crossings(line, pieces)
    # Means have the most decimals, and whole times are the longest.
    means = () if (mean := at_mean_options(line, for_loads=True)) is line else mean.tasks
    work: Counter[Decimal] = Counter()
    for task in line.tasks:
        for model, time in task.time.items():
            work[time] += part_set.get(model, 0)
    for model, times in (line.station_times or {}).items():
        for time in times:
            work[time] += part_set.get(model, 0)
    for station in line.stations:
        work[station.transfer] += pieces
    finest = max(map(decimals, {*work, *(time for task in means for time in task.time.values())}), default=0)
    ticks = sum(int(time * 10**finest) * count for time, count in work.items())
    if ticks > limits.MAX_TOTAL_TICKS:
        raise InputError(
            f"the part set's work is {ticks:,} units of the finest decimal, and the limit is "
            f"{limits.MAX_TOTAL_TICKS:,}: round the times, or use a larger unit",
            Remedy("a lower {} helps too", "max_pieces"),
            kind="limit",
        )


def _check_models(line: Line) -> None:
    if not line.models:
        raise LineError("the line has no models", "models")
    check_count(len(line.models), limits.MAX_MODELS, "models", "models")
    for model, demand in line.models.items():
        check_name(model, "a model's name", "models", model)
        check_whole(demand, 1, limits.MAX_DEMAND, f"the demand of model {quoted(model)}", "models", model)


def check_stations(line: Line) -> None:
    check_whole(line.parallel, 1, limits.MAX_K, "k, the number of parallel places,", "parallel")
    check_count(len(line.stations), limits.MAX_STATIONS, "stations", "stations")
    seen = set()
    for n, station in enumerate(line.stations):
        check_name(station.name, "a station's name", "stations", n, "name")
        who = f"station {quoted(station.name)}"
        if station.name in seen:
            raise LineError(f"{who} is stated twice", "stations", n, "name")
        seen.add(station.name)
        if station.parallel is not None:
            check_whole(station.parallel, 1, limits.MAX_K, f"'parallel' of {who}", "stations", n, "parallel")
        if (most := station.max_parallel) is not None:
            check_whole(most, 1, limits.MAX_K, f"'max_parallel' of {who}", "stations", n, "max_parallel")
            if (station.parallel or 1) > most:
                cause = f"{who} has {station.parallel} places, and its max_parallel is {most}"
                raise LineError(cause, "stations", n, "parallel", kind="conflict")
        if station.space is not None:
            check_amount(station.space, f"the space of {who}", "stations", n, "space")
        check_whole(station.buffer, 0, limits.MAX_BUFFER, f"the buffer of {who}", "stations", n, "buffer")
        check_amount(station.transfer, f"the transfer time of {who}", "stations", n, "transfer")
        if station.length is not None:
            check_amount(station.length, f"the length of {who}", "stations", n, "length")
    check_count(line.stages, limits.MAX_STAGES, "stations and buffer stages", "stations")


def _check_tasks(line: Line) -> None:
    if not line.tasks:
        raise LineError("the line has no tasks: state 'tasks', or 'station_times' where the balance is given", "tasks")
    check_count(len(line.tasks), limits.MAX_TASKS, "tasks", "tasks")
    check_count(len(line.tasks) * len(line.models), limits.MAX_TIMES, "times (tasks x models)", "tasks")
    check_count(sum(len(task.after) for task in line.tasks), limits.MAX_ARCS, "precedence arcs", "tasks")
    for tool, space in line.tools.items():
        check_name(tool, "a tool's name", "tools", tool)
        check_amount(space, f"the space of tool {quoted(tool)}", "tools", tool)
    ids: dict[str, None] = {}
    for n, task in enumerate(line.tasks):
        check_name(task.id, "a task's id", "tasks", n, "id")
        if task.id in ids:
            raise LineError(f"task {quoted(task.id)} is stated twice", "tasks", n, "id")
        ids[task.id] = None
    stations = dict.fromkeys(station.name for station in line.stations)
    sound: set[Decimal] = set()
    for n, task in enumerate(line.tasks):
        who = f"task {quoted(task.id)}"
        for model, time in task.time.items():
            if model not in line.models:
                raise LineError(f"{who}: {unknown('model', model, line.models)}", "tasks", n, "time", model)
            if not (isinstance(time, Decimal) and time.is_finite() and time in sound):
                check_amount(time, f"the time of {who}", "tasks", n, "time", model)
                sound.add(time)
        for place, before in enumerate(task.after):
            if before not in ids:
                raise LineError(f"{who} comes after {unknown('task', before, ids)}", "tasks", n, "after", place)
        if task.stations is not None and not task.stations:
            raise LineError(
                f"{who} is allowed at no station; leave 'stations' out to allow all", "tasks", n, "stations"
            )
        for place, name in enumerate(task.stations or ()):
            if name not in stations:
                raise LineError(f"{who}: {unknown('station', name, stations)}", "tasks", n, "stations", place)
        if task.tool is not None and task.tool not in line.tools:
            raise LineError(f"{who}: {unknown('tool', task.tool, line.tools)}", "tasks", n, "tool")
        if task.space:
            check_amount(task.space, f"the space of {who}", "tasks", n, "space")
        if task.current is not None:
            check_name(task.current, f"the current station of {who}", "tasks", n, "current")
        if task.cv is not None:
            _check_cv(task.cv, f"the cv of {who}", "tasks", n, "cv")
        for header, note in task.notes.items():
            check_name(header, f"the header of a note of {who}", "tasks", n, "notes", header)
            if not isinstance(note, str):
                raise LineError(f"the note {quoted(header)} of {who} must be text", "tasks", n, "notes", header)
    check_count(len(note_headers(line.tasks)), limits.MAX_NOTES, "headers of notes", "tasks")


def _check_station_times(line: Line, station_times: Mapping[str, tuple[Decimal, ...]]) -> None:
    if line.tasks:
        raise LineError("state 'tasks' or 'station_times', not both", "station_times")
    for model, times in station_times.items():
        if model not in line.models:
            raise LineError(unknown("model", model, line.models), "station_times", model)
        if not times or len(times) != len(line.stations):
            cause = f"model {quoted(model)} has {len(times)} times, and the line has {len(line.stations)} stations"
            raise LineError(cause, "station_times", model)
        for n, time in enumerate(times):
            check_amount(time, f"a time of model {quoted(model)}", "station_times", model, n)
    for model in line.models:
        if model not in station_times:
            raise LineError(f"model {quoted(model)} has no station times", "station_times")


def _check_sequence(line: Line) -> None:
    if line.sequence is None:
        return
    check_count(len(line.sequence), limits.MAX_PIECES, "pieces in the sequence", "sequence")
    for n, model in enumerate(line.sequence):
        if model not in line.models:
            raise LineError(f"the sequence names {unknown('model', model, line.models)}", "sequence", n)
    counts = Counter(line.sequence)
    may_repeat = is_first_come(line) or is_conveyor(line)
    part_sets = max(round(len(line.sequence) / sum(line.part_set.values())), 1) if may_repeat else 1
    for model, pieces in line.part_set.items():
        if counts[model] != pieces * part_sets:
            raise LineError(
                f"the sequence must hold the minimal part set {'once or several times' if may_repeat else 'once'}: "
                f"that has {pieces} of model {quoted(model)}, and the sequence has {counts[model]}",
                "sequence",
            )


def _check_cv(cv: Decimal, what: str, *keys: str | int) -> None:
    check_amount(cv, what, *keys)
    if cv > limits.MAX_CV:
        raise LineError(f"{what} is a share of the time, 0.15 for 15%, and at most {limits.MAX_CV}: not {cv}", *keys)


def check_settings(line: Line) -> None:
    if line.cv is not None:
        _check_cv(line.cv, "the cv", "cv")
    if line.part_sets is not None:
        check_whole(line.part_sets, 1, limits.MAX_PIECES, "the part sets of a launch order", "part_sets")
    if line.level is not None:
        check_amount(line.level, "the level", "level")
        if not line.level:
            raise LineError("the level must be above 0; a level of 2 can always be met", "level")
    if line.drift is not None:
        check_amount(line.drift, "the drift", "drift")
        if line.drift > limits.MAX_DRIFT:
            raise LineError(f"the drift is in takts, such as 0.25, and at most {limits.MAX_DRIFT:,}", "drift")
    if line.max_overload is not None:
        check_amount(line.max_overload, "the most overload", "max_overload")
    if not isinstance(line.random_order, bool):
        raise LineError(f"random_order must be true or false, not {quoted(line.random_order)}", "random_order")


def _check_launch_rules(line: Line) -> None:
    check_count(len(line.spacing), limits.MAX_SPACINGS, "spacing rules", "spacing")
    for n, rule in enumerate(line.spacing):
        if not (rule.models or rule.options):
            raise LineError("a spacing rule needs a model or an option", "spacing", n, "models")
        if rule.models and rule.options:
            raise LineError("a spacing rule has models or options, not both", "spacing", n, "options")
        for place, option in enumerate(rule.options):
            check_name(option, "an option's name", "spacing", n, "options", place)
        for place, model in enumerate(rule.models):
            if model not in line.models:
                cause = f"a spacing rule names {unknown('model', model, line.models)}"
                raise LineError(cause, "spacing", n, "models", place)
        check_whole(rule.at_most, 0, limits.MAX_PIECES, "'at_most' of a spacing rule", "spacing", n, "at_most")
        check_whole(rule.window, 1, limits.MAX_PIECES, "'in' of a spacing rule", "spacing", n, "in")
    for key, stated in {"sequence": line.sequence, "level": line.level, "spacing": line.launch_spacing}.items():
        if line.random_order and stated:
            raise LineError(f"with random_order nobody chooses the launch order, so it can keep no {key}", key)


def _check_today(line: Line) -> None:
    for n, task in enumerate(line.tasks):
        if task.pinned and task.current is None:
            raise LineError(
                f"task {quoted(task.id)} is pinned, so it needs its 'current' station", "tasks", n, "pinned"
            )
    check_count(len(line.launch_order or ()), limits.MAX_PIECES, "pieces in the launch order", "launch_order")
    for n, model in enumerate(line.launch_order or ()):
        if model not in line.models:
            raise LineError(f"the launch order names {unknown('model', model, line.models)}", "launch_order", n)


def _check_goals(line: Line) -> None:
    if line.unit is not None and line.unit not in SECONDS:
        raise LineError(unknown("unit", line.unit, SECONDS), "unit")
    if line.shift is not None:
        takt_from(line.shift, line.unit)
    if line.takt is not None:
        check_amount(line.takt, "the takt", "takt")
        if not line.takt:
            raise LineError("the takt must be above 0", "takt")
    if line.max_moves is not None:
        check_whole(line.max_moves, 0, limits.MAX_TASKS, "the most tasks that may move", "max_moves")
        if all(task.current is None for task in line.tasks):
            raise LineError("a limit on moves needs the current station of the tasks", "max_moves")


def _check_crossings(line: Line, pieces: int) -> None:
    what = f"passages ({pieces:,} pieces x {line.stages:,} stations and buffer stages)"
    check_count(pieces * line.stages, limits.MAX_CROSSINGS, what, "stations")
