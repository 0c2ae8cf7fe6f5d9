"""Reads a line from a file of any known format."""

import logging
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path, PurePath
from typing import Any

from steadyline.formats.demand import as_numbers, with_demand
from steadyline.formats.draft import Draft
from steadyline.formats.files import StrPath, naming, read_bytes
from steadyline.formats.options import OF_SKILLS, OF_TABLES, SIDE_FILES, ReadingOptions
from steadyline.formats.project import is_project
from steadyline.formats.stated_limits import idle_limits, with_limits
from steadyline.line import InputError, Line, Solution
from steadyline.line.amounts import plain
from steadyline.line.errors import LineError, as_remark
from steadyline.line.line import ZERO
from steadyline.line.settings import given_in
from steadyline.line.validate import validate

_OF_ORDERS = ("orders", "order_columns")


def read(path: StrPath, *, like: Solution | None = None, **options: Any) -> Line:
    """Read and validate a line in any known format, or raise InputError.

    `stations`, `demand`, `max_machines`, `limits`, the list `orders` and the matrix `people` replace the file's.
    `scenario` picks one of a project's. `sheet`, `columns`, `encoding`, `decimal`, `arcs`, `keep_order`,
    `order_columns`, `skills_as` and `skill_levels` settle what the file leaves open. Those that are not given are as
    the solution `like` records them. How the file was understood goes to the logger "steadyline", at level INFO, and
    any doubt at level WARNING.
    """
    file = Path(path)
    with naming(path):
        given = given_in(ReadingOptions(**options), ReadingOptions)
        draft = _draft_like(file, given, recalled_options(like.reading, file) if like else {})
    for level, remarks in ((logging.INFO, draft.notes), (logging.WARNING, draft.warnings)):
        for remark in map(as_remark, remarks):
            logging.getLogger("steadyline").log(level, "%s: %s", file.name, remark, extra={"remark": remark})
    return draft.line


def draft_of(data: bytes, path: PurePath, options: ReadingOptions) -> Draft:
    """Its line is valid. No file is opened by the path."""
    from steadyline.formats.detect import parse

    demand = as_numbers(options.demand or {})
    draft = parse(data, path.suffix.lower(), replace(options, name=path.stem.encode(errors="replace").decode()))
    try:
        line = draft.line if options.stations is None else draft.line.with_stations(options.stations)
        line = with_limits(with_demand(line, demand) if demand else line, options)
        if options.orders is not None and line.models:
            from steadyline.formats.orders.reading import with_order_list

            asked = options.order_columns or {}
            draft = with_order_list(replace(draft, line=line), options.orders, asked, options.encoding)
            line = draft.line
        if options.people is not None or draft.skills:
            from steadyline.formats.skills.reading import with_skill_matrix

            validate(replace(line, people=()))
            draft = with_skill_matrix(replace(draft, line=line), options)
            line = draft.line
        else:
            options.refuse_those_of_skills()
        validate(line)
    except LineError as error:
        error.place = draft.place_of(error.keys)
        raise
    line = replace(line, reading=recorded_options(options, path))
    return replace(draft, line=line, warnings=[*draft.warnings, *idle_limits(line), *_two_takts(line)])


def _two_takts(line: Line) -> list[str]:
    if line.shift is None or (own := line.shift_takt) in (None, line.takt):
        return []
    asked = f"the shift's {line.shift.pieces} pieces ask for {plain(own or ZERO)}"
    return [f"the takt is {plain(line.takt or ZERO)}, as stated, though {asked}: delete 'takt' to go by the shift"]


def _draft_like(file: Path, given: dict[str, Any], recalled: dict[str, Any]) -> Draft:
    data = read_bytes(file)
    if not is_project(data, file.suffix.lower()):
        recalled.pop("scenario", None)
    try:
        return draft_of(data, file, ReadingOptions(**recalled | given))
    except InputError:
        # The file may be the converted line, in which those options have done their work. A table needs them all.
        of_tables = *OF_TABLES, *OF_SKILLS
        for spent in (of_tables, (*of_tables, "demand"), (*of_tables, "demand", *_OF_ORDERS)) if recalled else ():
            rest = {name: value for name, value in recalled.items() if name not in spent}
            with suppress(InputError):
                draft = draft_of(data, file, ReadingOptions(**rest | given))
                lacks = [key for key in ("orders", "people") if key in recalled and not getattr(draft.line, key)]
                if not (draft.roles or lacks):
                    return draft
        raise


def recorded_options(options: ReadingOptions, path: PurePath) -> dict[str, Any]:
    """As JSON holds them. A side file is named from the line's folder, so that the two can move together."""
    recorded = {name: value for name, value in given_in(options, ReadingOptions).items() if value != {}}
    for name in recorded.keys() & {"demand", "limits", "skill_levels"}:
        recorded[name] = {str(key): float(n) if isinstance(n, Decimal) else n for key, n in recorded[name].items()}
    if options.sheet is not None:
        recorded["sheet"] = str(options.sheet)
    for name in recorded.keys() & SIDE_FILES:
        try:
            recorded[name] = PurePath(os.path.relpath(recorded[name], path.parent)).as_posix()
        except ValueError:  # on another drive
            recorded[name] = Path(recorded[name]).absolute().as_posix()
    return recorded


def recalled_options(recorded: Mapping[str, Any], path: PurePath) -> dict[str, Any]:
    return {**recorded, **{name: Path(path.parent, str(recorded[name])) for name in recorded.keys() & SIDE_FILES}}
