"""`steadyline run`: the shipped workflow, on the campaign in the current folder."""

import os
import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from steadyline.campaign import shipped

PASS_THROUGH = {"allow_extra_args": True, "ignore_unknown_options": True}
SLURM_PROFILE = "workflow/profiles/slurm"


def run(
    context: typer.Context,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Also solve the failed runs again.")] = False,
) -> None:
    """Run or resume the campaign in the current folder.

    Every other option goes to Snakemake, such as --cores 8 (default: all), --dry-run, --configfile FILE and
    --profile workflow/profiles/slurm.
    """
    # Snakemake takes over this process, so that signals and the exit code need no go-between.
    os.execv(
        sys.executable, [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments(context.args, retry_failed)]
    )


def snakemake_arguments(given: list[str], retry_failed: bool) -> list[str]:
    # The campaign holds a lock of its own which, unlike Snakemake's, does not outlive it.
    own = ["--snakefile", str(shipped.SNAKEFILE), "--scheduler", "greedy", "--nolock"]
    if "SNAKEMAKE_PROFILE" not in os.environ and not any(
        re.match("-[cje]|--(cores|jobs|profile|executor)", word) for word in given
    ):
        own += ["--cores", "all"]
    own += ["--rerun-incomplete", "--keep-going"]
    words = [
        part for word in given for part in (word.split("=", 1) if re.match("--(config|profile)=", word) else [word])
    ]
    if not Path(SLURM_PROFILE).exists():
        words = [str(shipped.ROOT / word) if word.rstrip("/") == SLURM_PROFILE else word for word in words]
    if retry_failed:
        # Snakemake keeps only the last --config.
        last = max((index for index, word in enumerate(words) if word in ("--config", "-C")), default=None)
        if last is None:
            own = ["--config", "retry_failed=True", *own]
        else:
            words.insert(last + 1, "retry_failed=True")
    return own + words
