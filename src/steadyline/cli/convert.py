"""`steadyline convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.options import File, Given
from steadyline.cli.outputs import check_output
from steadyline.cli.reading import read_line, reads_a_line
from steadyline.cli.terminal import tell
from steadyline.line import Line

KINDS = (".yaml", ".yml", ".parquet")
Output = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="OUT", help="Write to this .yaml or .parquet file, not to standard output."),
]


@reads_a_line
def convert(file: File, *, output: Output = None, reading: Given) -> None:
    """Write any readable line as YAML or Parquet."""
    if output:
        check_output(output, file, KINDS)
    write_line(read_line(file, reading), output)


def write_line(line: Line, output: Path | None) -> None:
    from steadyline.formats.files import write_atomically
    from steadyline.formats.yaml_line import dumps

    if output is None:
        # As bytes, so that redirected output is UTF-8 whatever the terminal's encoding.
        sys.stdout.buffer.write(dumps(line).encode())
        sys.stdout.buffer.flush()
        return
    if output.suffix.lower() == ".parquet":
        from steadyline.formats import parquet

        parquet.write(line, output)
    else:
        write_atomically(output, dumps(line))
    tell(f"Wrote {output}")
