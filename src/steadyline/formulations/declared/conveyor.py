"""The formulations of a paced conveyor."""

from dataclasses import replace
from functools import partial

from steadyline.formulations.declared.built_in import warm_up
from steadyline.formulations.formulation import Formulation, Supports
from steadyline.line import flows
from steadyline.line.conveyor import is_conveyor

CONVEYOR = Formulation(
    name="conveyor",
    search="steadyline.formulations.conveyor:solve",
    flow=flows.CONVEYOR.name,
    objective=flows.OVERLOAD,
    supports=Supports.STUDIES | Supports.STAFFING | Supports.TIDYING | Supports.RUNNING | Supports.PEOPLE,
    timing="steadyline.schedule.conveyor:with_run",
    prepare=partial(warm_up, "CONVEYOR"),
    suits=is_conveyor,
)
FORMULATIONS = (
    CONVEYOR,
    replace(
        CONVEYOR,
        name="conveyor_milp",
        search="steadyline.formulations.conveyor_milp:solve",
        is_baseline=True,
        supports=Supports.STUDIES | Supports.RUNNING,
        options=("scip",),
        timing=None,
        suits=lambda _: False,
    ),
)
