"""The statement of a problem: the line with the settings that replace its own, the formulation, and the mix."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from steadyline.formulations import registry
from steadyline.formulations.formulation import Formulation, Supports
from steadyline.line import Line, Remedy, Solution, Unsupported
from steadyline.line.amounts import plain
from steadyline.line.conveyor import check_conveyor, is_conveyor
from steadyline.line.errors import Remark, warn
from steadyline.line.flows import flow_named
from steadyline.line.limits import DEFAULT_MAX_PIECES, DEFAULT_PART_SETS, MAX_CROSSINGS
from steadyline.line.mix import closest_mix, mix_remark
from steadyline.line.options import at_mean_options, check_rates_are_known, options_vary
from steadyline.line.request import Request, Running, with_running
from steadyline.line.settings import given_in
from steadyline.line.validate import check_has_work, check_part_set, validate
from steadyline.line.verdicts import pieces_per_shift, scope_of


@dataclass(frozen=True)
class Statement:
    """`line` is as it will be solved. `changes` are the fields in which a solution says how that differs."""

    line: Line
    formulation: Formulation
    options: Mapping[str, Any]
    changes: Mapping[str, Any]
    takt: str | None = None  # a conveyor's, if it was asked for
    per_shift: int | None = None

    def answered_by(self, solution: Solution, takt: str | None = None, **asked: Any) -> Solution:
        """The `takt` and all else that is `asked` are what a question adds to the scope."""
        scope = replace(scope_of(self.line), takt=takt or self.takt, per_shift=self.per_shift, **asked)
        solution = replace(solution, pieces_per_shift=pieces_per_shift(self.line, solution.cycle_time))
        return replace(solution, scope=scope, reading=self.line.reading, **self.changes)


def statement_of(line: Line, request: Request) -> Statement:
    """The request's `options` may hold settings of `Running` too. The line may lack stations."""
    in_options = registry.settings_in(request.formulation, request.options)
    asked = line if request.k is None else replace(line, parallel=int(request.k))
    asked = with_running(asked, **in_options | given_in(request, Running))
    asked = replace(asked, random_order=True) if asked.orders else asked
    formulation = formulation_for(asked, request)
    registry.check_options(formulation.name, request.options)
    # Only the sequence of a line as it runs may span several part sets.
    is_running = Supports.RUNNING in formulation.supports
    validate(replace(asked, part_sets=DEFAULT_PART_SETS) if is_running and asked.part_sets is None else asked)
    check_has_work(asked)
    check_rates_are_known(asked)
    check_takes_people(asked, formulation, _widest(asked, request))
    if is_paced := flow_named(formulation.flow).is_paced:
        check_conveyor(asked)
    changes: dict[str, Any] = {
        key: value if key == "random_order" else float(value)
        for key in ("cv", "random_order", "level", "drift", "max_overload")
        if (value := getattr(asked, key)) != getattr(line, key)
    }

    mix = asked.part_set if asked.sequence is not None else closest_mix(asked.models, request.max_pieces)
    if mix != asked.part_set:
        # Orders are drawn in their own shares, whatever the part set.
        if not asked.orders:
            warn(mix_remark(asked.models, mix))
        asked, changes["mix"] = replace(asked, models=mix), mix
    if is_running:
        asked = replace(asked, part_sets=_part_sets_within(asked, request.max_pieces or DEFAULT_MAX_PIECES))
    else:
        check_supported(asked, formulation)
        asked = asked if asked.people else at_mean_options(asked)
    check_part_set(asked, Counter(asked.sequence) if asked.sequence else asked.part_set)
    own = {key: value for key, value in (request.options or {}).items() if key not in in_options}
    takt = plain(line.takt) if is_paced and line.takt and request.has_takt else None
    return Statement(asked, formulation, own, changes, takt, request.per_shift and int(request.per_shift))


def formulation_for(line: Line, request: Request) -> Formulation:
    """The line has the request's settings."""
    if request.formulation:
        return registry.named(request.formulation)
    # People who may come to share a station are not steered either.
    is_widened = line.people and _widest(line, request) > 1
    return registry.default_for(
        replace(line, stations=(), parallel=2) if is_widened and not is_conveyor(line) else line
    )


def _widest(line: Line, request: Request) -> int:
    if request.max_parallel is not None:
        return max([int(request.max_parallel), *(station.max_parallel or 1 for station in line.stations)])
    return max(line.places, default=int(request.k or line.parallel))


def check_takes_people(line: Line, formulation: Formulation, widest: int) -> None:
    """`widest` is the most places that a station may have."""
    if not line.people:
        return
    if Supports.PEOPLE not in formulation.supports:
        able = registry.supporting(Supports.PEOPLE)
        raise Unsupported(f"{formulation.name} takes all people to be alike: use the formulation {able}")
    if widest > 1 and flow_named(formulation.flow).is_steered:
        cause = (
            f"{formulation.name} takes only one person at a station, since it cannot steer pieces among unlike places"
        )
        raise Unsupported(f"{cause}: use the formulation first_come or conveyor")


def _part_sets_within(line: Line, max_pieces: int) -> int:
    pieces = sum(line.part_set.values())
    if line.sequence is not None:
        return len(line.sequence) // pieces
    room = max(min(max_pieces, MAX_CROSSINGS // (line.stages or 1)) // pieces, 1)
    if line.part_sets is not None and line.part_sets > room and not line.random_order:
        asked = f"{line.part_sets} part sets are {line.part_sets * pieces:,} pieces"
        cause = f"{asked}, so the launch order has at most {room}."
        warn(Remark(cause, Remedy("{} allows more", "max_pieces"), kind="limit"))
    return min(line.part_sets or DEFAULT_PART_SETS, room)


def check_supported(line: Line, formulation: Formulation) -> None:
    """For a formulation that does not plan for a line as it runs."""
    if options_vary(line):
        raise Unsupported(
            f"{formulation.name} needs a fixed time for each model, and options make them random: use the formulation "
            "first_come or conveyor, or make each combination of options a model"
        )
    stated = {
        "a level": line.level is not None,
        "spacing": bool(line.launch_spacing),
        "a sequence of several part sets": len(line.sequence or ()) > sum(line.part_set.values()),
    }
    if kept := [what for what, is_stated in stated.items() if is_stated]:
        able = registry.supporting(Supports.RUNNING)
        raise Unsupported(f"{formulation.name} cannot keep {' or '.join(kept)}: use the formulation {able}")
