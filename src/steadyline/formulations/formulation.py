"""What a formulation declares of itself. Everything else goes by this, and never by its name."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto

from steadyline.line import Line, Solution, Status, flows
from steadyline.line.plan import layout_of


class Supports(Flag):
    NOTHING = 0
    RUNNING = auto()  # it plans for a cv, a random order, level, spacing and launch orders of several part sets
    STUDIES = auto()  # a series of its solves can answer a question on stations, today's line or equipment
    STAFFING = auto()  # or choose places and buffers
    TIDYING = auto()  # its balance may give way to a tidier one that is as fast
    REPLICATIONS = auto()
    PEOPLE = auto()  # it chooses who stands where. A baseline does so by its own `search`, on given stations


@dataclass(frozen=True, kw_only=True)
class Formulation:
    """`search` and `timing` name functions, as in "package.module:function", which are imported only for a solve.

    `search` takes a `Job` and returns an `Outcome` or a `Solution`. One formulation of each flow has a `timing`, which
    takes a bare solution, the line as planned, the plan and a seed, and returns the solution with its figures.
    `prepare` loads compiled code before any clock starts. It is the default for a line that it `suits`.
    """

    name: str
    search: str
    flow: str = flows.ORDERED.name
    objective: str = flows.CYCLE_TIME
    is_baseline: bool = False
    is_plugin: bool = False
    supports: Supports = Supports.NOTHING
    options: tuple[str, ...] | None = ()  # None where it takes any
    timing: str | None = None
    prepare: Callable[[], None] = lambda: None
    suits: Callable[[Line], bool] = lambda _: False

    @property
    def proves_its_figure(self) -> bool:
        """Whether its objective is what its plans are judged by. A baseline's may be another."""
        return self.objective in flows.FIGURES

    def solution(self, line: Line, status: Status, message: str | None = None) -> Solution:
        """One of this formulation that has no plan yet."""
        return Solution(
            instance=line.name,
            formulation=self.name,
            flow=self.flow,
            objective=self.objective,
            k=line.parallel,
            layout=layout_of(line) or None,
            status=status,
            message=message,
        )
