"""Which formulations there are, what options they take, and how to load one."""

import hashlib
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from steadyline.line import InputError
from steadyline.line.errors import quoted, unknown

if TYPE_CHECKING:
    from steadyline.formulations.job import Job
    from steadyline.formulations.outcome import Outcome

BUILT_IN = ("published", "ordered", "fifo", "dedicated", "free", "sequential", "makespan")
_ENTRY_POINT_GROUP = "steadyline.formulations"
_SOLVER_FOLDERS = ("native", "search", "formulations", "schedule/first_come")
_METHODS = ("auto", "search", "scip")
_OPTIONS = {"published": ("scip",), "ordered": ("method", "scip"), "fifo": ("method", "scip")}


def names() -> list[str]:
    return [*BUILT_IN, *sorted(_plugins())]


def problem_of(name: str) -> str:
    """The problem that a formulation solves. One from another package solves that of `ordered`."""
    return name if name in BUILT_IN and name != "published" else "ordered"


def check_options(name: str, options: Mapping[str, Any] | None) -> None:
    if name not in BUILT_IN:
        if name not in _plugins():
            raise InputError(unknown("formulation", name, names()))
        return
    for key, value in (options or {}).items():
        if key not in _OPTIONS.get(name, ()):
            known = ", ".join(_OPTIONS.get(name, ())) or "none"
            raise InputError(f"{name} has no option {quoted(str(key))}; its options: {known}")
        if key == "method" and value not in _METHODS:
            raise InputError(unknown("method", str(value), _METHODS))
        if key == "scip" and not isinstance(value, Mapping):
            raise InputError("the option scip maps SCIP's parameters to values, such as {limits/nodes: 1000}")


@cache
def version(name: str) -> str:
    """Changes whenever the formulation's results may. The code's hash covers changes between releases."""
    package = Path(__file__).resolve().parents[1]
    digest = hashlib.sha256()
    for source in sorted(source for folder in _SOLVER_FOLDERS for source in (package / folder).rglob("*.py")):
        digest.update(source.read_bytes())
    parts = [f"solvers {digest.hexdigest()[:12]}", f"pyscipopt {metadata.version('pyscipopt')}"]
    if (plugin := _plugins().get(name)) and plugin.dist:
        parts.append(f"{plugin.dist.name} {plugin.dist.version}")
    return ", ".join(parts)


def prepare(name: str) -> None:
    """Import the formulation and load the compiled code, so that neither counts in a run's time."""
    load(name)
    # A solve imports it only when it comes to need it, which a campaign would pay for in every such solve.
    import_module("pyscipopt")


@cache
def load(name: str) -> "Callable[[Job], Outcome]":
    check_options(name, None)
    import_module("steadyline.formulations.warm_up").warm_up()
    if name in BUILT_IN:
        return import_module(f"steadyline.formulations.{name}").solve
    return import_module("steadyline.formulations.plugin").adapted(_plugins()[name].load())


@cache
def _plugins() -> dict[str, metadata.EntryPoint]:
    return {
        point.name: point for point in metadata.entry_points(group=_ENTRY_POINT_GROUP) if point.name not in BUILT_IN
    }
