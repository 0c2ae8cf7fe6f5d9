"""The paper's MILP of a line, as a file for any solver."""

import json
import tempfile
from pathlib import Path

from pyscipopt import Model

from steadyline.formats.files import write_atomically
from steadyline.formulations.published import PublishedModel, check_fit
from steadyline.line import Line
from steadyline.search.problem import problem_from

# By a file's ending, how a comment starts in it.
COMMENTS = {".mps": "*", ".lp": "\\"}
_LONGEST_NAME = 150


def write_model(line: Line, path: Path) -> None:
    """`line` is as it would be solved. Times are in its own unit."""
    problem, model, kind = problem_from(line), Model("steadyline"), path.suffix.lower()
    model.hideOutput()
    published = PublishedModel(model, problem, check_fit(problem), in_line_units=True)
    published.built()
    models = list(line.models)
    legend = [
        "The MILP of Lopes et al., (1) to (16), with its misprints mended. A row eqN_... is its equation (N).",
        "ct_mix is the cycle time per part set. Numbers count from 1: t task, s station, m piece, n position.",
        *(f"t{t}: {_name(task.id)}" for t, bundle in enumerate(problem.bundles, 1) for task in bundle),
        *(f"s{s}: {_name(station.name)}" for s, station in enumerate(line.stations, 1)),
        *(f"m{m}: {_name(models[index])}" for m, index in enumerate(published.model_of, 1)),
    ]
    with tempfile.TemporaryDirectory() as folder:
        model.writeProblem(str(draft := Path(folder, f"model{kind}")), verbose=False)
        write_atomically(path, "".join(f"{COMMENTS[kind]} {text}\n" for text in legend) + draft.read_text())


def _name(text: str) -> str:
    """In ASCII and on one short line, as every solver's reader needs it."""
    return json.dumps(text)[:_LONGEST_NAME]
