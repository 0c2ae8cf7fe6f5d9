"""`steadyline convert`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.options import File, Given, taking
from steadyline.cli.outputs import MODEL_KINDS, check_output
from steadyline.cli.reading import read_line, reads_a_line
from steadyline.cli.terminal import tell
from steadyline.formats.files import LINE_KINDS
from steadyline.line import InputError, Line, Remedy
from steadyline.line.request import Request

Output = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="OUT", help="Write to this .yaml or .parquet file, not to standard output."),
]
LineOrModel = Annotated[
    Path | None,
    typer.Option(
        "-o", "--output", metavar="OUT", help="Write the line (.yaml, .parquet) or the paper's MILP (.mps, .lp) here."
    ),
]


@reads_a_line
@taking("asked", Request, "k", "max_pieces")
def convert(file: File, *, output: LineOrModel = None, asked: Given, reading: Given) -> None:
    """Write any readable line as YAML or Parquet, or its MILP for another solver."""
    request = Request(**asked)
    if output:
        check_output(output, file, LINE_KINDS + MODEL_KINDS)
    line = read_line(file, reading)
    if output and output.suffix.lower() in MODEL_KINDS:
        _write_model(file, line, request, output)
    elif request.max_pieces:
        raise InputError("this is for a model, and a line keeps its demand", kind="conflict", setting="max_pieces")
    else:
        write_line(replace(line, parallel=request.k or line.parallel), output)


def _write_model(file: Path, line: Line, request: Request, output: Path) -> None:
    from steadyline.formats.files import naming
    from steadyline.formulations.declared.built_in import PUBLISHED
    from steadyline.formulations.export import write_model
    from steadyline.formulations.statement import statement_of

    with naming(file):
        if not line.stations:
            raise InputError("the line states no stations", Remedy("give their number with {}", "stations"))
        write_model(statement_of(line, replace(request, formulation=PUBLISHED.name)).line, output)
    tell(f"Wrote {output}")


def write_line(line: Line, output: Path | None) -> None:
    from steadyline.formats import plans
    from steadyline.formats.yaml_line import dumps

    if output is None:
        # As bytes, so that redirected output is UTF-8 whatever the terminal's encoding.
        sys.stdout.buffer.write(dumps(line).encode())
        sys.stdout.buffer.flush()
        return
    plans.write_line(line, output)
    tell(f"Wrote {output}")
