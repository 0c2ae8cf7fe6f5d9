"""The `steadyline` command. Each subcommand has a file, which imports readers and solvers only when it runs."""

import gc
import signal
import sys
from typing import Annotated

import typer

from steadyline import __version__
from steadyline.cli import (
    compare,
    convert,
    diff,
    equipment,
    generate,
    init,
    open_page,
    people,
    plot,
    run,
    sequence,
    simulate,
    solve,
    status,
    verify,
)
from steadyline.cli.about import about
from steadyline.cli.messages import PlainGroup, plain_messages
from steadyline.cli.terminal import set_up_output, show

# Most of a short command is imports, whose objects stay. At Python's 700, it would search them for cycles many times.
_OBJECTS_PER_COLLECTION = 500_000

app = typer.Typer(
    cls=PlainGroup, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _print_version(context: typer.Context, asked: bool) -> None:
    is_verbose = context.params.get("verbose")
    if asked:
        print(f"steadyline {__version__}")
        with plain_messages():
            for line in about() if is_verbose else ():
                show(line)
        raise typer.Exit
    if is_verbose:
        context.fail("--verbose before a command goes only with --version.")


@app.callback()
def steadyline(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", is_eager=True, help="With --version: show all that a bug report needs.")
    ] = False,
) -> None:
    """Balance and sequence mixed-model assembly lines for the shortest steady-state cycle time."""


# The help lists the commands in this order.
app.command("open")(open_page.open_page)
app.command()(solve.solve)
app.command()(compare.compare)
app.command()(people.people)
app.command()(equipment.equipment)
app.command()(sequence.sequence)
app.command()(verify.verify)
app.command()(simulate.simulate)
app.command()(plot.plot)
app.command()(convert.convert)
app.command()(generate.generate)
app.command()(init.init)
app.command(context_settings=run.PASS_THROUGH)(run.run)
app.command()(status.status)
app.command()(diff.diff)


def main() -> None:
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    set_up_output()
    if sys.platform != "win32":
        # Ignoring it is inherited, and would hide from a campaign how its solves have ended.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        app(prog_name="steadyline")
    finally:
        # At exit, Python would otherwise search all of the solver's objects for cycles.
        gc.freeze()
