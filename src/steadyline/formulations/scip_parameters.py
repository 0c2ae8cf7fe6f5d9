"""The user's own parameters for SCIP."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from pyscipopt import Model

from steadyline.line import InputError


def set_parameters(model: Model, parameters: Mapping[str, Any]) -> None:
    known = model.getParams() if parameters else {}
    for name, value in parameters.items():
        if name not in known:
            close = get_close_matches(str(name), known, n=1, cutoff=0.8)
            raise InputError(f"SCIP has no parameter {name!r}" + (f"; did you mean {close[0]!r}?" if close else ""))
        try:
            model.setParam(name, value)
        except Exception:  # PySCIPOpt raises nothing more specific
            raise InputError(f"SCIP's parameter {name!r} cannot be {value!r}") from None


def check_parameters(parameters: Mapping[str, Any]) -> None:
    model = Model()
    model.hideOutput()
    set_parameters(model, parameters)
