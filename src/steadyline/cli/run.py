"""`steadyline run`: the shipped workflow, on the campaign in the current folder."""

import json
import os
import re
import shutil
import signal
import sys
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from steadyline.campaign import shipped
from steadyline.line import InputError
from steadyline.native.cores import usable_cores
from steadyline.native.folders import takes_files

PASS_THROUGH = {"allow_extra_args": True, "ignore_unknown_options": True}
# Outside a checkout, these paths stand for the package's own copies.
SHIPPED_PATHS = ("workflow/profiles/slurm", "workflow/sge-jobscript.sh")


def run(
    context: typer.Context,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Also solve the failed runs again.")] = False,
    again: Annotated[
        list[str] | None,
        typer.Option(
            "--again",
            metavar="NAME",
            help="Solve an instance, a formulation or a run again, or as in instance=NAME,k=2. May be repeated.",
        ),
    ] = None,
    verbose: Annotated[
        int,
        typer.Option(
            "--verbose",
            count=True,
            show_default=False,
            metavar="",
            help="Show Snakemake's own output. Twice: its debugging output too.",
        ),
    ] = 0,
) -> None:
    """Run or resume the campaign in the current folder.

    Every other option goes to Snakemake, such as --cores 8 (default: all), --dry-run, --configfile FILE and
    --profile workflow/profiles/slurm.
    """
    check_system()
    asks_for_slurm = any(re.search(r"(^|=|profiles/)slurm/?$", word) for word in context.args)
    if asks_for_slurm and not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError('SLURM needs its plugin: in a clone of Steadyline, run pip install ".[slurm]"')
    # Snakemake takes over this process, so that signals and the exit code need no go-between.
    arguments = snakemake_arguments([*context.args, *["--verbose"] * (verbose > 1)], retry_failed, again or ())
    if not any(re.match("-d|--directory", word) for word in context.args):
        _check_room()
    environment = os.environ | {shipped.OUTPUT_VARIABLE: "verbose" if verbose else "quiet"}
    if sys.platform != "win32":
        # Until the new Python is ready for it.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    os.execve(sys.executable, [sys.executable, "-P", "-m", "steadyline.campaign.launch", *arguments], environment)


def _check_room() -> None:
    """Snakemake keeps its own files in the current folder, and meets a fault there with a traceback."""
    if shutil.disk_usage(Path()).free < shipped.LEAST_FREE_BYTES:
        raise InputError("the disk is full: make room, and run again", file=str(Path.cwd()))
    for folder in (Path.cwd(), Path(".snakemake")):
        if folder.exists() and not takes_files(folder):
            raise InputError("the folder is read-only, and a campaign writes to it: run it in a copy", file=str(folder))


def check_system() -> None:
    if sys.platform == "win32":
        raise InputError("campaigns need Linux or macOS: on Windows, install Steadyline in WSL and run them there")


def snakemake_arguments(given: list[str], retry_failed: bool, again: Sequence[str] = ()) -> list[str]:
    # The campaign holds a lock of its own which, unlike Snakemake's, does not outlive it.
    own = ["--snakefile", str(shipped.SNAKEFILE), "--scheduler", "greedy", "--nolock"]
    if "SNAKEMAKE_PROFILE" not in os.environ and not any(
        re.match("-[cje]|--(cores|jobs|profile|executor)", word) for word in given
    ):
        own += ["--cores", str(usable_cores())]
    own += ["--rerun-incomplete", "--keep-going"]
    words = list(_as_snakemake_needs(given))
    if keys := ["retry_failed=True"] * retry_failed + [f"again={json.dumps(list(again))}"] * bool(again):
        # Snakemake keeps only the last --config.
        last = max((index for index, word in enumerate(words) if word in ("--config", "-C")), default=None)
        if last is None:
            own = ["--config", *keys, *own]
        else:
            words[last + 1 : last + 1] = keys
    return own + words


def _as_snakemake_needs(given: list[str]) -> Iterator[str]:
    option = ""
    for whole in given:
        joined = re.fullmatch("(--(?:config|profile|jobscript|cores))=(.*)|(-[cC])(.+)", whole, re.DOTALL)
        for word in filter(None, joined.groups()) if joined else [whole]:
            option = word if word.startswith("-") else option
            if option in ("--config", "-C") and word.startswith("k="):
                yield shipped.LONG_K + word[1:]
            elif option in ("--cores", "-c") and word == "all":
                # Snakemake's own count ignores a container's CPU quota.
                yield str(usable_cores())
            elif word.rstrip("/") in SHIPPED_PATHS and not Path(word).exists():
                yield str(shipped.ROOT / word)
            else:
                yield word
