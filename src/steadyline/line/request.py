"""A request: the question that is asked of a line, and its settings."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from enum import Enum, auto
from fractions import Fraction
from math import inf
from numbers import Integral
from pathlib import Path
from threading import Event
from typing import Annotated, Any

from steadyline.line import flows, limits
from steadyline.line.conveyor import is_conveyor
from steadyline.line.errors import InputError, LineError, Remedy, quoted
from steadyline.line.line import Line, describes_stations
from steadyline.line.people import without_people
from steadyline.line.plan import Plan
from steadyline.line.settings import Setting, check_given, given_in
from steadyline.line.solution import Progress, Solution
from steadyline.line.validate import check_has_work, check_settings

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_MAX_PARALLEL = 3
STATIONS = Setting(int, "N", "The number of stations.")
Number = Decimal | float | str


class Question(Enum):
    CYCLE_TIME = auto()
    FEWEST_STATIONS = auto()
    FEWEST_PLACES = auto()
    STAFFING = auto()  # the least cycle time with so many places or waiting places
    COMPARISON = auto()
    EQUIPMENT = auto()
    PEOPLE = auto()  # what each absence would cost, and what a new skill would buy
    DAY = auto()  # the order of a finite list of pieces


@dataclass(frozen=True, kw_only=True)
class Effort:
    """What a search may spend."""

    time_limit: Annotated[float | None, Setting(float, "S", "Seconds for the whole question.", (0, inf))] = (
        DEFAULT_TIME_LIMIT
    )
    work_limit: Annotated[
        float | None,
        Setting(float, "W", "Units of work, about a second each, in place of time: the result repeats.", (0, inf)),
    ] = None
    threads: Annotated[int, Setting(int, "N", "Threads to search with.", (1, 256))] = 1
    replications: Annotated[int, Setting(int, "R", "Part sets that `makespan` makes.", (1, 100))] = 3


@dataclass(frozen=True, kw_only=True)
class Running:
    """How a line runs when nobody steers. Each replaces the line's key of its name, and a solution records it."""

    cv: Annotated[
        Number | None, Setting(float, "X", "Task times vary: their standard deviation over their mean, such as 0.15.")
    ] = None
    random_order: Annotated[
        bool | None, Setting(bool, "", "Nobody controls the launch order: choose only the balance.")
    ] = None
    part_sets: Annotated[
        int | None, Setting(int, "R", "The most part sets in the launch order.  [default: 3]", (1, limits.MAX_PIECES))
    ] = None
    level: Annotated[
        Number | None, Setting(str, "D", "In any stretch, keep a model's count less than D off its share.")
    ] = None
    drift: Annotated[
        Number | None, Setting(str, "X", "A conveyor: a piece stays in a station with k places for k + X takts.")
    ] = None
    max_overload: Annotated[
        Number | None,
        Setting(str, "X", "The overload per piece up to which a conveyor keeps its takt.  [default: 1% of the takt]"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class Settings(Effort, Running):
    """Those that every question has. `options` are the formulation's own, and the last three follow its search."""

    formulation: Annotated[
        str | None,
        Setting(
            str,
            "F",
            "Or a plugin, such as mine.py:solve.  [default: conveyor or first_come for such a line, or else ordered]",
        ),
    ] = None
    max_pieces: Annotated[
        int | None,
        Setting(int, "N", "A larger part set is replaced by the closest mix.  [default: 60]", (1, limits.MAX_PIECES)),
    ] = None
    seed: Annotated[int, Setting(int, "N", "The search's random seed.", (-(2**63), 2**63 - 1))] = 0
    options: Mapping[str, Any] | None = None
    on_progress: Callable[[Progress], None] | None = None
    log: Path | None = None
    stop: Event | None = None


@dataclass(frozen=True, kw_only=True)
class Request(Settings):
    """Without a `question`, the settings and the line say which one is meant. Those that contradict are refused."""

    question: Question | None = None
    stations: Annotated[int | None, STATIONS] = None
    k: Annotated[
        int | None, Setting(int, "K", "Parallel places at each station that states none.", (1, limits.MAX_K))
    ] = None
    takt: Annotated[
        Number | None,
        Setting(str, "T", "Find the fewest stations that keep the mean time per piece within T. Or a conveyor's pace."),
    ] = None
    per_shift: Annotated[
        int | None, Setting(int, "N", "The takt that makes N pieces in the line's shift.", (1, limits.MAX_DEMAND))
    ] = None
    places: Annotated[
        int | None,
        Setting(int, "W", "Find the least cycle time with at most W places (people) in all.", (1, limits.MAX_PLACES)),
    ] = None
    max_parallel: Annotated[
        int | None,
        Setting(
            int,
            "P",
            "The most places at a station that states no most. With a takt, find the fewest in all.",
            (1, limits.MAX_K),
        ),
    ] = None
    buffers: Annotated[
        int | None,
        Setting(int, "B", "Find the least cycle time with at most B more waiting places.", (0, limits.MAX_PLACES)),
    ] = None
    sequence: Annotated[Sequence[str] | None, Setting(str, "A,A,B", "Fix the cyclic sequence of the part set.")] = None
    max_moves: Annotated[int | None, Setting(int, "N", "The most tasks that may leave their current station.")] = None
    without: Annotated[Sequence[str] | None, Setting(str, "P2,P4", "People who are absent.")] = None
    frozen: Annotated[
        int | None, Setting(int, "N", "The list's first N rows are on the line already.", (0, limits.MAX_ORDERED))
    ] = None
    plan: Plan | Solution | None = None  # whose balance a day's orders run on
    target: Fraction | float | None = None  # a cycle time that is good enough
    tidies: bool = True
    is_helped: bool = True  # whether our own packing may find a baseline's or a plugin's fewest stations for it
    todays_sequence: Sequence[str] | None = None  # of a comparison
    station_counts: Iterable[int] | None = None  # of a study of equipment, as are the values of k
    k_values: Iterable[int] | None = None

    def __post_init__(self) -> None:
        check_given(self)
        try:
            check_settings(with_running(Line(name="", models={}), **given_in(self, Running)))
        except LineError as error:
            raise InputError(error.cause, setting=str(error.keys[0])) from None
        if self.question is not Question.DAY and (self.frozen is not None or self.plan is not None):
            raise _conflict("only a day's orders take this", "plan" if self.frozen is None else "frozen")
        if self.takt is not None and self.per_shift is not None:
            raise _conflict("the pieces per shift give the takt, so it cannot be given too", "takt", "per_shift")
        if self.question is Question.COMPARISON:
            self._check_comparison()
            return
        has_takt, chooses_places = self.has_takt, self.places is not None or self.max_parallel is not None
        if has_takt and self.places is not None:
            cause = "a takt asks for the fewest places, so they cannot be given too"
            raise _conflict(cause, self._takt_setting, "places")
        if self.buffers is not None and (has_takt or (chooses_places and self.places is None)):
            cause = "buffers ask for the least cycle time, and a takt for the fewest places: ask one at a time"
            raise _conflict(cause, "buffers", self._takt_setting if has_takt else "max_parallel")
        if self.k is not None and chooses_places:
            raise _conflict("staffing chooses each station's places", "k")
        if self.question not in (None, Question.CYCLE_TIME, Question.DAY):
            self._check_takt_and_stations()

    @property
    def has_takt(self) -> bool:
        return self.takt is not None or self.per_shift is not None

    @property
    def seeks_takt(self) -> bool:
        """Whether plans must keep the takt: the request's, or the line's own if nothing else says how many places."""
        return self.has_takt or (self.max_parallel is not None and self.places is None)

    @property
    def _takt_setting(self) -> str:
        return "takt" if self.per_shift is None else "per_shift"

    def _check_comparison(self) -> None:
        if self.stations is not None and (self.seeks_takt or self.places is not None):
            raise _conflict("a takt or a number of places opens and closes stations by itself", "stations")
        if self.k is not None and self.max_parallel is not None:
            raise _conflict("staffing chooses each station's places", "k")

    def _check_takt_and_stations(self) -> None:
        if self.has_takt and self.stations is not None and self.max_parallel is None:
            staff = Remedy("let {} choose the places of those stations", "max_parallel")
            raise _conflict("a takt asks for the number of stations, so it cannot be given too", "stations", more=staff)

    def applied_to(self, line: Line) -> Line:
        """The line with the stations, takt, absences, fixed sequence and cap on moves that are asked for."""
        # A comparison keeps today's stations for today's line.
        if self.stations is not None and not (self.question is Question.COMPARISON and line.stations):
            line = line.with_stations(self.stations)
        if self.per_shift is not None:
            if line.shift is None:
                cause = "the line states no shift: add one, as in 'shift: {length: 480 min, breaks: 50 min}'"
                raise InputError(cause, Remedy("give the takt with {}", "takt"), kind="missing", setting="per_shift")
            line = replace(line, shift=replace(line.shift, pieces=int(self.per_shift)), takt=None)
        if self.without:
            line = without_people(line, _people_in(self.without, {person.name for person in line.people}))
        return replace(
            line,
            takt=line.takt if self.takt is None else _as_decimal("takt", str(self.takt)),
            sequence=line.sequence if self.sequence is None else models_in(self.sequence, line.models),
            max_moves=line.max_moves if self.max_moves is None else self.max_moves,
        )

    def question_for(self, line: Line) -> Question:
        """`line` has the request applied."""
        if self.question is Question.DAY:
            return self.question
        check_has_work(line)
        if self.question is Question.COMPARISON:
            return self.question
        if not self._is_paced(line):
            self._check_takt_and_stations()
        elif self.max_parallel is None and (self.stations is not None or describes_stations(line)):
            # The stations are given, so a conveyor's takt is only its pace.
            return self.question or (Question.STAFFING if self.places or self.buffers else Question.CYCLE_TIME)
        if self.question:
            return self.question
        if self.places is not None or self.buffers is not None:
            return Question.STAFFING
        if line.stations and not self.has_takt and self.max_parallel is None:
            return Question.CYCLE_TIME
        if line.people and not self.has_takt and not (line.stations and line.takt):
            return Question.STAFFING
        if line.takt is not None:
            return Question.FEWEST_STATIONS if self.max_parallel is None else Question.FEWEST_PLACES
        asks = Remedy("give a takt with {}", "takt"), Remedy("the number of people with {}", "places")
        if self.max_parallel is not None:
            raise InputError("this needs a question", *asks, kind="missing", setting="max_parallel")
        count = Remedy("give their number with {}", "stations")
        raise InputError("the line states no stations", count, *asks, kind="missing")

    def _is_paced(self, line: Line) -> bool:
        if self.formulation:
            return flows.flow_named(flows.OF_FORMULATION.get(self.formulation, flows.OF_A_PLUGIN)[0]).is_paced
        return is_conveyor(with_running(line, drift=self.drift, max_overload=self.max_overload))


def with_default_limit(stated: Mapping[str, Any]) -> dict[str, Any]:
    """For a command or a campaign, where a work limit stands in place of the default time limit."""
    is_unlimited = stated.get("time_limit") is None and stated.get("work_limit") is None
    return {**stated, "time_limit": DEFAULT_TIME_LIMIT if is_unlimited else stated.get("time_limit")}


def with_running(line: Line, **settings: Any) -> Line:
    """The line with those settings of `Running` that are not None. `validate` checks their range."""
    stated = {key: value for key, value in settings.items() if value is not None}
    stated |= {key: int(value) for key, value in stated.items() if key == "part_sets" and isinstance(value, Integral)}
    stated |= {key: _as_decimal(key, stated[key]) for key in stated.keys() & {"cv", "level", "drift", "max_overload"}}
    return replace(line, **stated)


def models_in(order: Sequence[str], models: Collection[str], setting: str = "sequence") -> tuple[str, ...]:
    """Text may be `A,A,B`, `A A B`, or `AAB` where each model is one letter."""
    if not isinstance(order, str):
        return tuple(order)
    names = [name.strip() for name in re.split("[,;]", order) if name.strip()]
    if len(names) == 1 and names[0] not in models:
        names = order.split()
    if len(names) == 1 and names[0] not in models and all(len(model) == 1 for model in models):
        names = list(names[0])
    if not names:
        raise InputError("give the models in order, as in A,A,B", setting=setting)
    return tuple(names)


def _people_in(names: Sequence[str], known: Collection[str]) -> list[str]:
    """Text is `P2,P4`. Where a name has a comma, semicolons part them."""
    if not isinstance(names, str):
        return list(map(str, names))
    parts = [part.strip() for part in names.split(";")]
    return [name.strip() for part in parts for name in ([part] if part in known else part.split(",")) if name.strip()]


def _as_decimal(key: str, value: object) -> Decimal:
    try:
        # A computed float, such as 0.1 + 0.05, has more decimals than a line may.
        return Decimal(str(round(value, limits.MAX_DECIMALS) or value) if isinstance(value, float) else str(value))
    except InvalidOperation:
        example = {"cv": "0.15", "takt": "57.5", "drift": "0.25"}.get(key, "2")
        raise LineError(f"the {key} must be a number, such as {example}, not {quoted(value)}", key) from None


def _conflict(cause: str, *settings: str, more: Remedy | None = None) -> InputError:
    remedies = [Remedy("leave out {}", setting) for setting in settings]
    return InputError(cause, *remedies, *filter(None, [more]), kind="conflict")
