"""The argument and options of every command that reads a line."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from steadyline.line import InputError, Line, Solution
from steadyline.line.errors import quoted

_PANEL = "Reading the file"

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="The line: a task table (Excel, CSV), YAML, JSON, Parquet or a benchmark file."
    ),
]
Stations = Annotated[int | None, typer.Option("--stations", metavar="N", help="The number of stations.")]
Demand = Annotated[
    str | None,
    typer.Option("--demand", metavar="A=500,B=100", help="Each model's demand, in place of the file's."),
]
Sheet = Annotated[
    str | None,
    typer.Option(
        "--sheet", metavar="NAME", help="The sheet with the tasks, or A,B for a model on each.", rich_help_panel=_PANEL
    ),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=HEADER",
        help="What a column holds, such as time=TA, or time=A,B for two models. May be repeated.",
        rich_help_panel=_PANEL,
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The text's encoding, such as cp1250.", rich_help_panel=_PANEL),
]
DecimalMark = Annotated[
    str | None,
    typer.Option("--decimal", metavar="MARK", help="The table's decimal mark: . or ,", rich_help_panel=_PANEL),
]
Arcs = Annotated[
    Path | None,
    typer.Option("--arcs", metavar="FILE", help="A second file with the table's precedence.", rich_help_panel=_PANEL),
]
KeepOrder = Annotated[
    str | None,
    typer.Option(
        "--keep-order",
        metavar="all|sections",
        help="Do a table's tasks in the order of its rows: all of them, or those of each section.",
        rich_help_panel=_PANEL,
    ),
]
MaxMachines = Annotated[
    int | None,
    typer.Option("--max-machines", metavar="M", help="The most different machines at one station."),
]
Limit = Annotated[
    list[str] | None,
    typer.Option(
        "--limit",
        metavar="NAME=VALUE",
        help="The most that one station's tasks may use, such as strain=25. May be repeated.",
    ),
]


@dataclass(frozen=True)
class Source:
    """How to read the line's file."""

    demand: Demand = None
    max_machines: MaxMachines = None
    limit: Limit = None
    sheet: Sheet = None
    column: Column = None
    encoding: Encoding = None
    decimal: DecimalMark = None
    arcs: Arcs = None
    keep_order: KeepOrder = None

    def arguments(self, stations: int | None) -> dict[str, Any]:
        """As those of `read`."""
        shares = None if self.demand is None else re.split(r"[,;](?=[^,;]*=)", self.demand)
        plain = {
            name: getattr(self, name) for name in ("max_machines", "sheet", "encoding", "decimal", "arcs", "keep_order")
        }
        return plain | {
            "stations": stations,
            "demand": None if shares is None else _pairs(shares, "--demand", "A=500,B=100"),
            "limits": _pairs(self.limit or [], "--limit", "strain=25"),
            "columns": _pairs(self.column or [], "--column", "time=TA"),
        }

    def read(self, file: Path, stations: int | None = None) -> Line:
        from steadyline.formats import read

        return read(file, **self.arguments(stations))

    def read_with(self, file: Path, stations: int | None, solution_file: Path) -> tuple[Line, Solution]:
        from steadyline.formats.solution import read

        return self.read(file, stations), read(solution_file)


def _pairs(items: Iterable[str], option: str, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals):
            raise InputError(f"{option} takes the form {example}, not {quoted(item)}")
        if name in pairs:
            raise InputError(f"{option} names {quoted(name)} twice")
        pairs[name] = value
    return pairs
