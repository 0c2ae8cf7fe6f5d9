"""Finds a formulation by its name, by a line or by a flow, checks its options, and loads it."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from steadyline.formulations import declared
from steadyline.formulations.declared.built_in import ORDERED, PLUGIN, warm_up
from steadyline.formulations.formulation import Formulation, Supports
from steadyline.formulations.plugins import finding
from steadyline.line import InputError, Line, Solution
from steadyline.line.errors import Remark, quoted, unknown, warn
from steadyline.line.request import Request, Running
from steadyline.line.settings import settings_of

DEFAULT = ORDERED
_METHODS = ("auto", "search", "scip")


@cache
def built_in() -> dict[str, Formulation]:
    modules = (import_module(f"{declared.__name__}.{found.name}") for found in pkgutil.iter_modules(declared.__path__))
    return {formulation.name: formulation for module in modules for formulation in module.FORMULATIONS}


def _why_unknown(name: str) -> str | None:
    known = dict.fromkeys([*built_in(), *sorted(finding.installed())])
    return None if name in known or finding.is_local(name) else unknown("formulation", name, known)


def described(name: str) -> Formulation:
    """Any name that is not built in is a plugin's, though its package may be gone by now."""
    return built_in().get(name) or replace(PLUGIN, name=name)


def named(name: str) -> Formulation:
    if name not in built_in() and (cause := _why_unknown(name)):
        raise InputError(cause)
    if finding.is_local(name):
        finding.check_found(name)
    return described(name)


def warn_if_unknown(solution: Solution) -> None:
    """A slip in the name would have it checked by another flow's rules."""
    if (name := str(solution.formulation)) not in built_in() and (cause := _why_unknown(name)):
        warn(Remark(f"{cause}. It is checked by the rules of the flow {solution.flow}."))


def default_for(line: Line) -> Formulation:
    return next((formulation for formulation in built_in().values() if formulation.suits(line)), DEFAULT)


def of_flow(flow: str) -> Formulation:
    """The one that times a plan of this flow."""
    timing = {formulation.flow: formulation for formulation in built_in().values() if formulation.timing}
    if flow not in timing:
        raise InputError(unknown("flow", flow, timing))
    return timing[flow]


def supporting(needed: Supports) -> str:
    """Their names, for a message."""
    *others, last = (name for name, formulation in built_in().items() if needed in formulation.supports)
    return " or ".join(filter(None, [", ".join(others), last]))


def problem_of(name: str, options: Mapping[str, Any] | None = None) -> str:
    """Formulations that solve the same problem have the same word for it."""
    formulation = described(name)
    stated = sorted(settings_in(name, options).items()) if Supports.RUNNING in formulation.supports else ()
    problem = formulation.flow if formulation.proves_its_figure else formulation.name
    return ", ".join([problem, *(f"{key} = {str(value).lower()}" for key, value in stated)])


def settings_in(name: str | None, options: Mapping[str, Any] | None) -> dict[str, Any]:
    """The options that replace keys of the line. A formulation that takes any options keeps them all."""
    known = settings_of(Running) if name is None or described(name).options is not None else ()
    return {key: value for key, value in (options or {}).items() if key in known}


def check_options(name: str, options: Mapping[str, Any] | None) -> None:
    if (own := named(name).options) is None:
        return
    Request(**settings_in(name, options))
    for key, value in (options or {}).items():
        if key not in (known := (*own, *settings_of(Running))):
            raise InputError(f"{name} has no option {quoted(str(key))}; its options: {', '.join(known)}")
        if key == "method" and value not in _METHODS:
            raise InputError(unknown("method", str(value), _METHODS))
        if key == "scip" and not isinstance(value, Mapping):
            raise InputError("the option scip maps SCIP's parameters to values, such as {limits/nodes: 1000}")
        if key == "scip" and value:
            import_module("steadyline.formulations.scip_parameters").check_parameters(value)


@cache
def load_for_people() -> None:
    """A line with people has searches of its own, which serve every flow."""
    warm_up("PEOPLE")


@cache
def load(name: str) -> Callable[..., Any]:
    """Import the formulation and load its compiled code, so that neither counts in a run's time."""
    formulation = named(name)
    formulation.prepare()
    if formulation.is_plugin:
        finding.solver_of(name)
    return pkgutil.resolve_name(formulation.search)
