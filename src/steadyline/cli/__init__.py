"""The `steadyline` command. Each subcommand has a file, which imports readers and solvers only when it runs."""

import gc
import io
import sys
from typing import Annotated

import typer

from steadyline import __version__
from steadyline.cli import (
    compare,
    convert,
    equipment,
    generate,
    init,
    open_page,
    plot,
    run,
    simulate,
    solve,
    status,
    verify,
)
from steadyline.cli.messages import PlainGroup

# Most of a short command is imports, whose objects stay. At Python's 700, it would search them for cycles many times.
_OBJECTS_PER_COLLECTION = 100_000

app = typer.Typer(
    cls=PlainGroup, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"steadyline {__version__}")
        raise typer.Exit


@app.callback()
def steadyline(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Balance and sequence mixed-model assembly lines for the shortest steady-state cycle time."""


# The help lists the commands in this order.
app.command("open")(open_page.open_page)
app.command()(solve.solve)
app.command()(compare.compare)
app.command()(equipment.equipment)
app.command()(verify.verify)
app.command()(simulate.simulate)
app.command()(plot.plot)
app.command()(convert.convert)
app.command()(generate.generate)
app.command()(init.init)
app.command(context_settings=run.PASS_THROUGH)(run.run)
app.command()(status.status)


def main() -> None:
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name in another script must not end a long solve on a terminal that cannot show it.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="steadyline")
    finally:
        # At exit, Python would otherwise search all of the solver's objects for cycles.
        gc.freeze()
