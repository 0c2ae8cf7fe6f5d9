"""The argument and options of every command that reads a line."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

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
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet with the tasks.", rich_help_panel=_PANEL)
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


@dataclass(frozen=True)
class Source:
    """How to read the line's file."""

    demand: Demand = None
    sheet: Sheet = None
    column: Column = None
    encoding: Encoding = None
    decimal: DecimalMark = None

    def read(self, file: Path, stations: int | None = None) -> Line:
        return read_line(file, stations, **asdict(self))

    def read_with(self, file: Path, stations: int | None, solution_file: Path) -> tuple[Line, Solution]:
        from steadyline.formats.solution import read

        return self.read(file, stations), read(solution_file)


def read_line(
    file: Path,
    stations: int | None = None,
    demand: str | None = None,
    sheet: str | None = None,
    column: list[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Line:
    from steadyline.formats import read

    shares = None if demand is None else _pairs(re.split(r"[,;](?=[^,;]*=)", demand), "--demand", "A=500,B=100")
    columns = _pairs(column or [], "--column", "time=TA")
    return read(
        file, stations=stations, demand=shares, sheet=sheet, columns=columns, encoding=encoding, decimal=decimal
    )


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
