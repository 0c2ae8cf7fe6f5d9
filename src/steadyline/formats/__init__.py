"""Files to lines and back: one module per format, and `read`, which picks among them."""

import logging
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from steadyline.formats.demand import as_numbers, with_demand
from steadyline.formats.draft import Request
from steadyline.formats.files import StrPath, naming, read_bytes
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
) -> Line:
    """Read and validate a line in any known format, or raise InputError.

    `stations` is the number of stations, and `demand` replaces the file's, in pieces or shares. The rest settle what a
    file leaves open: the `sheet` with the tasks, `columns` by role such as {"time": "TA"}, the text's `encoding`, and
    the `decimal` mark. How the file was understood goes to the logger "steadyline", at level INFO.
    """
    from steadyline.formats.detect import parse

    with naming(path):
        if decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {quoted(decimal)}")
        request = Request(
            name=Path(path).stem.encode(errors="replace").decode(),
            stations=stations,
            demand=as_numbers(demand) if demand else None,
            sheet=None if sheet is None else str(sheet),
            columns={role: str(column) for role, column in (columns or {}).items()},
            decimal=decimal,
        )
        draft = parse(read_bytes(path), Path(path).suffix.lower(), encoding, request)
        line = draft.line
        try:
            if stations is not None:
                line = line.with_stations(stations)
            if request.demand:
                line = with_demand(line, request.demand)
            validate(line)
        except LineError as error:
            error.place = draft.place_of(error.keys)
            raise
    for note in draft.notes:
        logging.getLogger("steadyline").info("%s: %s", Path(path).name, note)
    return line
