"""How a file is to be read, and reading its bytes in that way."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import PurePath

from steadyline.formats.demand import as_numbers, with_demand
from steadyline.formats.draft import Draft, Request
from steadyline.formats.files import StrPath
from steadyline.formats.stated_limits import as_limits, idle_limits, with_limits
from steadyline.line import InputError
from steadyline.line.errors import LineError, quoted
from steadyline.line.validate import validate


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `read`."""

    stations: int | None = None
    demand: Mapping[str, int | float | Decimal | str] | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    arcs: StrPath | None = None
    keep_order: str | None = None
    max_machines: int | None = None
    limits: Mapping[str, int | float | Decimal | str] = field(default_factory=dict)

    def request_for(self, name: str) -> Request:
        from steadyline.formats.detect import read_arcs

        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {quoted(self.decimal)}")
        if self.keep_order not in (None, "all", "sections"):
            raise InputError(f"--keep-order takes 'all' or 'sections', not {quoted(self.keep_order)}")
        return Request(
            name=PurePath(name).stem.encode(errors="replace").decode(),
            stations=self.stations,
            demand=as_numbers(self.demand) if self.demand else None,
            sheet=None if self.sheet is None else str(self.sheet),
            columns={role: str(column) for role, column in self.columns.items()},
            decimal=self.decimal,
            arcs=None if self.arcs is None else read_arcs(self.arcs, self.encoding),
            keep_order=self.keep_order,
            limits=as_limits(self.limits),
        )

    def read(self, data: bytes, name: str, request: Request) -> Draft:
        """Its line is valid. The name only gives the suffix."""
        from steadyline.formats.detect import parse

        draft = parse(data, PurePath(name).suffix.lower(), self.encoding, request)
        line = draft.line
        try:
            if self.stations is not None:
                line = line.with_stations(self.stations)
            if request.demand:
                line = with_demand(line, request.demand)
            line = with_limits(line, self.max_machines, request.limits)
            validate(line)
        except LineError as error:
            error.place = draft.place_of(error.keys)
            raise
        return replace(draft, line=line, warnings=[*draft.warnings, *idle_limits(line)])
