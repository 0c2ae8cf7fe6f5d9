"""Files to lines and back: one module per format, and `read`, which picks among them."""

import logging
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from steadyline.formats.demand import as_numbers, with_demand
from steadyline.formats.draft import Request
from steadyline.formats.files import StrPath, naming, read_bytes
from steadyline.formats.stated_limits import as_limits, idle_limits, with_limits
from steadyline.line import InputError, Line
from steadyline.line.errors import LineError, quoted
from steadyline.line.validate import validate


def read(
    path: StrPath,
    *,
    stations: int | None = None,
    demand: Mapping[str, int | float | Decimal | str] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    arcs: StrPath | None = None,
    keep_order: str | None = None,
    max_machines: int | None = None,
    limits: Mapping[str, int | float | Decimal | str] | None = None,
) -> Line:
    """Read and validate a line in any known format, or raise InputError.

    `stations` is the number of stations, and `demand` replaces the file's, in pieces or shares. `max_machines` and
    each of `limits` replace the line's too. The rest settle what a file leaves open: the `sheet` with the tasks,
    `columns` by role such as {"time": "TA"}, the text's `encoding`, and the `decimal` mark. A table's precedence may
    come from the file `arcs`, or from the order of its rows with `keep_order` "all" or "sections". How the file was
    understood goes to the logger "steadyline", at level INFO, and any doubt at level WARNING.
    """
    from steadyline.formats.detect import parse, read_arcs

    with naming(path):
        if decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {quoted(decimal)}")
        if keep_order not in (None, "all", "sections"):
            raise InputError(f"--keep-order takes 'all' or 'sections', not {quoted(keep_order)}")
        request = Request(
            name=Path(path).stem.encode(errors="replace").decode(),
            stations=stations,
            demand=as_numbers(demand) if demand else None,
            sheet=None if sheet is None else str(sheet),
            columns={role: str(column) for role, column in (columns or {}).items()},
            decimal=decimal,
            arcs=None if arcs is None else read_arcs(arcs, encoding),
            keep_order=keep_order,
            limits=as_limits(limits or {}),
        )
        draft = parse(read_bytes(path), Path(path).suffix.lower(), encoding, request)
        line = draft.line
        try:
            if stations is not None:
                line = line.with_stations(stations)
            if request.demand:
                line = with_demand(line, request.demand)
            line = with_limits(line, max_machines, request.limits)
            validate(line)
        except LineError as error:
            error.place = draft.place_of(error.keys)
            raise
    for level, texts in ((logging.INFO, draft.notes), (logging.WARNING, [*draft.warnings, *idle_limits(line)])):
        for text in texts:
            logging.getLogger("steadyline").log(level, "%s: %s", Path(path).name, text)
    return line
