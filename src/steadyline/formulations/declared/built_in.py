"""The formulations of an unpaced line, in the order in which a report shows them."""

from dataclasses import replace

from steadyline.formulations.formulation import Formulation, Supports
from steadyline.line import flows
from steadyline.line.first_come import is_first_come

_HERE = "steadyline.formulations"
_ALL_QUESTIONS = Supports.STUDIES | Supports.STAFFING


def _compile_steered() -> None:
    from steadyline.formulations.warm_up import warm_up

    warm_up(with_first_come=False)


def _compile_first_come() -> None:
    from steadyline.formulations.warm_up import warm_up
    from steadyline.verifier import unsteered

    warm_up(with_first_come=True)
    unsteered.warm_up()


ORDERED = Formulation(
    name="ordered",
    search=f"{_HERE}.method:solve_by_method",
    supports=_ALL_QUESTIONS | Supports.TIDYING,
    options=("method", "scip"),
    timing=f"{_HERE}.outcome:with_steady_state",
    prepare=_compile_steered,
)
# Under the name of its entry point.
PLUGIN = replace(ORDERED, search=f"{_HERE}.plugin:solve", supports=_ALL_QUESTIONS, options=None, timing=None)
_BASELINE = replace(ORDERED, is_baseline=True, supports=Supports.STUDIES, options=(), timing=None)

FORMULATIONS = (
    ORDERED,
    replace(_BASELINE, name="published", search=f"{_HERE}.published:solve", options=("scip",)),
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
        supports=_ALL_QUESTIONS | Supports.TIDYING | Supports.RUNNING,
        timing="steadyline.schedule.first_come.as_run:with_run",
        prepare=_compile_first_come,
        suits=is_first_come,
    ),
    replace(ORDERED, name="fifo", flow=flows.FIFO.name),
    replace(
        ORDERED,
        name="dedicated",
        search=f"{_HERE}.dedicated:solve",
        flow=flows.DEDICATED.name,
        supports=Supports.STUDIES | Supports.TIDYING,
        options=(),
    ),
)
