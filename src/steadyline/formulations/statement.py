"""The terms of a solve: the line with the settings that replace its own, the formulation, and the mix."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from steadyline.formulations import registry
from steadyline.line import InputError, Line, Solution, Unsupported
from steadyline.line.first_come import FIRST_COME, with_settings
from steadyline.line.limits import DEFAULT_MAX_PIECES, DEFAULT_PART_SETS, MAX_CROSSINGS, MAX_K, MAX_PIECES
from steadyline.line.mix import closest_mix, describe_mix
from steadyline.line.validate import validate


@dataclass(frozen=True)
class Statement:
    """`line` is as it will be solved. `changes` are the fields in which a solution says how that differs."""

    line: Line
    formulation: str
    options: Mapping[str, Any]
    changes: Mapping[str, Any]

    def answered_by(self, solution: Solution) -> Solution:
        return replace(solution, **self.changes)


def terms_for(
    line: Line,
    k: int | None = None,
    formulation: str | None = None,
    max_pieces: int | None = None,
    options: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Statement:
    """`settings` are those of `line.first_come.SETTINGS`, which `options` may hold too. The line may lack stations."""
    check_argument("k", 1 if k is None else k, 1, MAX_K)
    check_argument("max_pieces", 1 if max_pieces is None else max_pieces, 1, MAX_PIECES)
    in_options = registry.settings_in(formulation, options)
    stated = in_options | {key: value for key, value in settings.items() if value is not None}
    asked = with_settings(line if k is None else replace(line, parallel=int(k)), **stated)
    formulation = formulation or registry.default_for(asked)
    registry.check_options(formulation, options)
    # Only the sequence of a first-come line may span several part sets.
    is_unstated = formulation == FIRST_COME and asked.part_sets is None
    validate(replace(asked, part_sets=DEFAULT_PART_SETS) if is_unstated else asked)
    changes: dict[str, Any] = {
        key: value if key == "random_order" else float(value)
        for key in ("cv", "random_order", "level")
        if (value := getattr(asked, key)) != getattr(line, key)
    }

    mix = asked.part_set if asked.sequence is not None else closest_mix(asked.models, max_pieces)
    if mix != asked.part_set:
        warnings.warn(describe_mix(asked.models, mix), stacklevel=3)
        asked, changes["mix"] = replace(asked, models=mix), mix
    if formulation == FIRST_COME:
        asked = replace(asked, part_sets=_part_sets_within(asked, max_pieces or DEFAULT_MAX_PIECES))
    else:
        _check_supported(asked, formulation)
    own = {key: value for key, value in (options or {}).items() if key not in in_options}
    return Statement(asked, formulation, own, changes)


def check_argument(name: str, value: object, lowest: int, highest: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name} must be a whole number from {lowest:,} to {highest:,}, not {value!r}")


def _part_sets_within(line: Line, max_pieces: int) -> int:
    pieces = sum(line.part_set.values())
    if line.sequence is not None:
        return len(line.sequence) // pieces
    stages = sum(1 + station.buffer for station in line.stations) or 1
    room = max(min(max_pieces, MAX_CROSSINGS // stages) // pieces, 1)
    if line.part_sets is not None and line.part_sets > room and not line.random_order:
        warnings.warn(
            f"{line.part_sets} part sets are {line.part_sets * pieces:,} pieces, so the launch order has at most "
            f"{room}. --max-pieces allows more.",
            stacklevel=4,
        )
    return min(line.part_sets or DEFAULT_PART_SETS, room)


def _check_supported(line: Line, formulation: str) -> None:
    stated = {
        "a level": line.level is not None,
        "spacing": bool(line.spacing),
        "a sequence of several part sets": len(line.sequence or ()) > sum(line.part_set.values()),
    }
    if kept := [what for what, is_stated in stated.items() if is_stated]:
        raise Unsupported(f"{formulation} cannot keep {' or '.join(kept)}: use the formulation {FIRST_COME}")
