"""`steadyline open`."""

from pathlib import Path
from typing import Annotated

import typer

from steadyline.cli.options import Given
from steadyline.cli.reading import reads_a_line
from steadyline.cli.terminal import tell
from steadyline.line import InputError
from steadyline.line.checks import check_whole


@reads_a_line
def open_page(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="The line or project. Without it, the page lists recent ones."),
    ] = None,
    *,
    port: Annotated[
        int, typer.Option("--port", metavar="N", help="The port.  [default: a free one]", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    reading: Given,
) -> None:
    """Open the planner's page: see the line, move a task, and watch what it does."""
    from steadyline.formats.files import read_bytes
    from steadyline.formats.options import ReadingOptions
    from steadyline.planner_page.editor import Editor
    from steadyline.planner_page.reading import Reading
    from steadyline.planner_page.server import Server

    check_whole(port, 0, 65_535, "--port")
    if file is None and reading:
        raise InputError("the options that read a line need its FILE")
    opened = None if file is None else Reading(file, read_bytes(file), ReadingOptions(**reading))
    if file and opened and opened.error and not opened.can_be_settled:
        opened.error.file = str(file) if opened.error.file == file.name else opened.error.file
        raise opened.error
    with Server(Editor(), port) as server:
        print(server.address, flush=True)
        tell("This address is for this machine only. Ctrl-C ends the page, and every edit is kept for next time.")
        server.run(opened, opens_browser=not no_browser)
