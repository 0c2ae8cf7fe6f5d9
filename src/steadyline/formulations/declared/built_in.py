"""The formulations of an unpaced line, in the order in which a report shows them."""

from dataclasses import replace
from functools import partial

from steadyline.formulations.formulation import Formulation, Supports
from steadyline.line import flows
from steadyline.line.conveyor import is_conveyor
from steadyline.line.first_come import is_first_come

_HERE = "steadyline.formulations"
_ALL_QUESTIONS = Supports.STUDIES | Supports.STAFFING


def warm_up(exercises: str) -> None:
    from steadyline.formulations import warm_up as every
    from steadyline.native.exercises import make_ready

    make_ready(getattr(every, exercises))


ORDERED = Formulation(
    name="ordered",
    search=f"{_HERE}.method:solve_by_method",
    supports=_ALL_QUESTIONS | Supports.TIDYING | Supports.PEOPLE,
    options=("method", "scip"),
    timing=f"{_HERE}.outcome:with_steady_state",
    prepare=partial(warm_up, "SEARCHES"),
)
# Under the plugin's own name.
PLUGIN = replace(
    ORDERED, search=f"{_HERE}.plugins.answers:solve", is_plugin=True, supports=_ALL_QUESTIONS, options=None, timing=None
)
_BASELINE = replace(ORDERED, is_baseline=True, supports=Supports.STUDIES, options=(), timing=None)
PUBLISHED = replace(
    _BASELINE,
    name="published",
    search=f"{_HERE}.published:solve",
    options=("scip",),
    prepare=partial(warm_up, "TIMING"),
)
PEOPLE_MILP = replace(PUBLISHED, name="people_milp", search=f"{_HERE}.people_milp:solve", supports=Supports.PEOPLE)

FORMULATIONS = (
    ORDERED,
    PUBLISHED,
    replace(ORDERED, name="free", flow=flows.FREE.name),
    replace(
        _BASELINE,
        name="makespan",
        search=f"{_HERE}.makespan:solve",
        objective=flows.MAKESPAN,
        supports=Supports.STUDIES | Supports.REPLICATIONS,
    ),
    replace(_BASELINE, name="sequential", search=f"{_HERE}.sequential:solve", objective=flows.LARGEST_LOAD),
    Formulation(
        name="first_come",
        search=f"{_HERE}.first_come:solve",
        flow=flows.FIRST_COME.name,
        supports=_ALL_QUESTIONS | Supports.TIDYING | Supports.RUNNING | Supports.PEOPLE,
        timing="steadyline.schedule.first_come.as_run:with_run",
        prepare=partial(warm_up, "FIRST_COME"),
        suits=lambda line: is_first_come(line) and not is_conveyor(line),
    ),
    replace(ORDERED, name="fifo", flow=flows.FIFO.name),
    replace(
        ORDERED,
        name="dedicated",
        search=f"{_HERE}.dedicated:solve",
        flow=flows.DEDICATED.name,
        supports=Supports.STUDIES | Supports.TIDYING | Supports.PEOPLE,
        options=(),
    ),
    PEOPLE_MILP,
)
