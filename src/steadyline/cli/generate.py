"""`steadyline generate`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.convert import Output, write_line
from steadyline.cli.outputs import check_output
from steadyline.formats.files import LINE_KINDS
from steadyline.line import InputError
from steadyline.line.errors import quoted


def generate(
    family: Annotated[
        str,
        typer.Argument(
            metavar="FAMILY", help="common (shared tasks) or routed (a chain per model), or a name: common-38-5-3-1."
        ),
    ],
    tasks: Annotated[int, typer.Option("--tasks", metavar="N", help="The number of tasks.")] = 38,
    models: Annotated[int, typer.Option("--models", metavar="N", help="The number of models.")] = 5,
    stations: Annotated[int, typer.Option("--stations", metavar="N", help="The number of stations.")] = 3,
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="The same seed gives the same line.")] = 1,
    demand: Annotated[
        str | None, typer.Option("--demand", metavar="10,6,4", help="A number per model.  [default: one of each]")
    ] = None,
    output: Output = None,
) -> None:
    """Make a seeded benchmark line."""
    from steadyline.formats import generate as generator

    if named := re.fullmatch(r"([a-z]+)((?:-[0-9]{1,18}){4})", family):
        family, (tasks, models, stations, seed) = named[1], map(int, named[2].split("-")[1:])
    if demand is not None and not re.fullmatch(r" *[0-9]{1,18} *(, *[0-9]{1,18} *)*", demand):
        raise InputError(f"--demand takes a number per model, as in 10,6,4, not {quoted(demand)}")
    if output:
        check_output(output, Path(), LINE_KINDS)
    counts = [int(count) for count in demand.split(",")] if demand else None
    write_line(generator.generate(family, tasks, models, stations, seed, counts), output)
