"""The options that the commands which solve, or which take a solution, have in common."""

import math
import re
from collections.abc import Collection
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from steadyline.line import InputError, Line
from steadyline.line.errors import LineError
from steadyline.line.first_come import SETTINGS, with_settings
from steadyline.line.validate import check_settings

DEFAULT_TIME_LIMIT = 60.0

SolutionFile = Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution, as `solve -o` writes it.")]
K = Annotated[int | None, typer.Option("-k", metavar="K", help="Parallel places at each station that states none.")]
MaxMoves = Annotated[
    int | None, typer.Option("--max-moves", metavar="N", help="The most tasks that may leave their current station.")
]
Cv = Annotated[
    float | None,
    typer.Option("--cv", metavar="X", help="Task times vary: their standard deviation over their mean, such as 0.15."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "-o", "--output", metavar="OUT", help="Write the solution (.json) or the plan (.xlsx). May be repeated."
    ),
]


@dataclass(frozen=True)
class Settings:
    """How to solve."""

    formulation: Annotated[
        str | None,
        typer.Option(
            "--formulation",
            metavar="F",
            help="first_come, ordered, fifo, free, dedicated, published, sequential or makespan.  "
            "[default: first_come with any of the next four options, or else ordered]",
        ),
    ] = None
    cv: Cv = None
    random_order: Annotated[
        bool, typer.Option("--random-order", help="Nobody controls the launch order: choose only the balance.")
    ] = False
    part_sets: Annotated[
        int | None,
        typer.Option("--part-sets", metavar="R", help="The most part sets in the launch order.  [default: 3]"),
    ] = None
    level: Annotated[
        str | None,
        typer.Option("--level", metavar="D", help="In any stretch, keep a model's count less than D off its share."),
    ] = None
    time_limit: Annotated[
        float | None,
        typer.Option("--time-limit", metavar="S", help="Seconds for the whole command.  [default: 60]"),
    ] = None
    work_limit: Annotated[
        float | None,
        typer.Option(
            "--work-limit",
            metavar="W",
            help="Units of work, about a second each, in place of time: the result repeats.",
        ),
    ] = None
    max_pieces: Annotated[
        int | None,
        typer.Option(
            "--max-pieces", metavar="N", help="A larger part set is replaced by the closest mix.  [default: 60]"
        ),
    ] = None
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="The search's random seed.")] = 0
    threads: Annotated[int, typer.Option("--threads", metavar="N", help="Threads to search with.")] = 1
    replications: Annotated[
        int, typer.Option("--replications", metavar="R", help="Part sets that `makespan` makes.")
    ] = 3

    def __post_init__(self) -> None:
        for option, limit in (("--time-limit", self.time_limit), ("--work-limit", self.work_limit)):
            if limit is not None and not 0 < limit < math.inf:
                raise InputError(f"{option} must be a finite number above 0, not {limit:g}")
        try:
            check_settings(with_settings(Line(name="", models={}), **self.of_the_line()))
        except LineError as error:
            raise InputError(error.cause, place=f"--{error.keys[0]}".replace("_", "-")) from None

    def of_the_line(self) -> dict[str, Any]:
        """Those that replace the line's own keys."""
        return {key: self.arguments()[key] for key in SETTINGS}

    def arguments(self) -> dict[str, Any]:
        """As the arguments of `solve`."""
        arguments = asdict(self) | {"random_order": self.random_order or None}
        if self.time_limit is None and self.work_limit is None:
            return arguments | {"time_limit": DEFAULT_TIME_LIMIT}
        return arguments


def parse_sequence(text: str, models: Collection[str]) -> tuple[str, ...]:
    """`A,A,B`, `A A B`, or `AAB` where each model is one letter."""
    names = [name.strip() for name in re.split("[,;]", text) if name.strip()]
    if len(names) == 1 and names[0] not in models:
        names = text.split()
    if len(names) == 1 and names[0] not in models and all(len(model) == 1 for model in models):
        names = list(names[0])
    if not names:
        raise InputError("--sequence takes the models in order, as in A,A,B")
    return tuple(names)
