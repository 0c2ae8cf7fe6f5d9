"""Files to lines and back: one module per format, and `read`, which picks among them."""

import logging
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from steadyline.formats.files import StrPath, naming, read_bytes
from steadyline.formats.options import Options
from steadyline.line import Line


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
    options = Options(
        stations=stations,
        demand=demand,
        sheet=sheet,
        columns=columns or {},
        encoding=encoding,
        decimal=decimal,
        arcs=arcs,
        keep_order=keep_order,
        max_machines=max_machines,
        limits=limits or {},
    )
    with naming(path):
        request = options.request_for(Path(path).name)
        draft = options.read(read_bytes(path), Path(path).name, request)
    for level, texts in ((logging.INFO, draft.notes), (logging.WARNING, draft.warnings)):
        for text in texts:
            logging.getLogger("steadyline").log(level, "%s: %s", Path(path).name, text)
    return draft.line
