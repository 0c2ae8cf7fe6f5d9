"""`steadyline solve`."""

import typer

from steadyline.cli.asking import ask, in_flags, request_of
from steadyline.cli.options import AsJson, File, Given, Outputs, taking
from steadyline.cli.outputs import check_output, write_outputs
from steadyline.cli.reading import read_line, reads_a_line
from steadyline.cli.terminal import show, tell
from steadyline.formats.files import LINE_KINDS
from steadyline.line.request import Request


@reads_a_line
@taking("asked", Request, but=["frozen"])
def solve(file: File, *, asked: Given, as_json: AsJson = False, outputs: Outputs = None, reading: Given) -> None:
    """Balance and sequence a line, or staff it. Ctrl-C returns the best so far."""
    from steadyline.cli.summary import summary
    from steadyline.formats.solution import dumps

    request = request_of(asked)
    for path in outputs or ():
        check_output(path, file, also=LINE_KINDS)
    line = read_line(file, reading)
    solution = in_flags(ask(file, line, request).solution)
    try:
        write_outputs(outputs or (), line, solution)
    finally:
        if as_json:
            print(dumps(solution), end="")
            if solution.message:
                tell(solution.message)
        else:
            show(summary(request.applied_to(line), solution))
    raise typer.Exit(0 if solution.has_plan else 1)
