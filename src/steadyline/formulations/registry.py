"""Which formulations there are, what options they take, and how to load one."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module, metadata
from typing import TYPE_CHECKING, Any

from steadyline.line import InputError, Line, Solution
from steadyline.line.errors import quoted, unknown
from steadyline.line.first_come import FIRST_COME, SETTINGS, is_first_come, with_settings
from steadyline.line.validate import check_settings

if TYPE_CHECKING:
    from steadyline.formulations.job import Job

BUILT_IN = ("published", "ordered", "fifo", "dedicated", "free", FIRST_COME, "sequential", "makespan")
ENTRY_POINT_GROUP = "steadyline.formulations"
_METHODS = ("auto", "search", "scip")
_OPTIONS = {
    "published": ("scip",),
    "ordered": ("method", "scip"),
    "fifo": ("method", "scip"),
    "free": ("method", "scip"),
}


def names() -> list[str]:
    return [*BUILT_IN, *sorted(plugins())]


def default_for(line: Line) -> str:
    return FIRST_COME if is_first_come(line) else "ordered"


def problem_of(name: str, options: Mapping[str, Any] | None = None) -> str:
    """The problem that a formulation solves. One from another package solves that of `ordered`."""
    if name == FIRST_COME and options:
        return ", ".join([name, *(f"{key} = {str(value).lower()}" for key, value in sorted(options.items()))])
    return name if name in BUILT_IN and name != "published" else "ordered"


def settings_in(name: str | None, options: Mapping[str, Any] | None) -> dict[str, Any]:
    """The options that replace keys of the line. A formulation from another package keeps all its options."""
    return {key: value for key, value in (options or {}).items() if key in SETTINGS and name in (None, *BUILT_IN)}


def check_options(name: str, options: Mapping[str, Any] | None) -> None:
    if name not in BUILT_IN:
        if name not in plugins():
            raise InputError(unknown("formulation", name, names()))
        return
    stated = with_settings(Line(name="", models={}), **settings_in(name, options))
    check_settings(stated)
    for key, value in (options or {}).items():
        if key not in (known := (*_OPTIONS.get(name, ()), *SETTINGS)):
            raise InputError(f"{name} has no option {quoted(str(key))}; its options: {', '.join(known)}")
        if key == "method" and value not in _METHODS:
            raise InputError(unknown("method", str(value), _METHODS))
        if key == "scip" and not isinstance(value, Mapping):
            raise InputError("the option scip maps SCIP's parameters to values, such as {limits/nodes: 1000}")
        if key == "scip" and value:
            import_module("steadyline.formulations.scip_parameters").check_parameters(value)


def prepare(name: str) -> None:
    """Import the formulation and load the compiled code, so that neither counts in a run's time."""
    load(name)
    # A solve imports it only when it comes to need it, which a campaign would pay for in every such solve.
    import_module("pyscipopt")


@cache
def load(name: str) -> "Callable[[Job], Solution]":
    check_options(name, None)
    from steadyline.formulations import warm_up
    from steadyline.formulations.outcome import solution_of

    warm_up.warm_up(with_first_come=name == FIRST_COME)
    if name == FIRST_COME:
        return import_module("steadyline.formulations.first_come").solve
    if name in BUILT_IN:
        search = import_module(f"steadyline.formulations.{name}").solve
    else:
        search = import_module("steadyline.formulations.plugin").adapted(plugins()[name].load())
    return lambda job: solution_of(job, name, search(job))


@cache
def plugins() -> dict[str, metadata.EntryPoint]:
    return {point.name: point for point in metadata.entry_points(group=ENTRY_POINT_GROUP) if point.name not in BUILT_IN}
