"""A module for each flow, under the flow's name. The steered flows share one.

It names the `OBJECTIVES` whose value it can check. `check_plan` checks the arrangement of the pieces, and
`check_figures` what the solution says of a plan that is sound. Both take the line as solved and the solution, and yield
violations. A `check_balance` of its own replaces the usual one.
"""

import pkgutil
from importlib import import_module
from types import ModuleType

from steadyline.line.flows import Flow


def checks_of(flow: Flow) -> ModuleType | None:
    if flow.is_steered:
        return import_module(f"{__name__}.steered")
    is_known = flow.name != "steered" and any(module.name == flow.name for module in pkgutil.iter_modules(__path__))
    return import_module(f"{__name__}.{flow.name}") if is_known else None
