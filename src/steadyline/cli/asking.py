"""From a command's options to a request, and from there to the answer."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from steadyline.cli.layout import as_json
from steadyline.cli.options import Given, as_flag
from steadyline.cli.progress import watched
from steadyline.formats.files import naming
from steadyline.line import Line, Solution
from steadyline.line.errors import with_remedies
from steadyline.line.request import Question, Request, Running, with_default_limit, with_running
from steadyline.line.settings import given_in


def request_of(given: Given, **more: Any) -> Request:
    return Request(**with_default_limit(given), **more)


def ask(file: Path, line: Line, request: Request) -> Any:
    from steadyline.formulations import registry
    from steadyline.formulations.statement import formulation_for, statement_of
    from steadyline.planning.answer import answer
    from steadyline.planning.rebalancing import loading

    with naming(file):
        # Bad input is refused before anything is compiled.
        request.question_for(asked := request.applied_to(line))
        if request.question is None:
            statement_of(asked, request)
        # Before the signals are taken over, so that Ctrl-C ends a compilation at once.
        if line.people:
            registry.load_for_people()
        else:
            registry.load(formulation_for(with_running(asked, **given_in(request, Running)), request).name)
            if request.question is Question.COMPARISON:
                loading.load()
        with watched(request) as followed:
            return answer(line, followed)


def in_flags(solution: Solution) -> Solution:
    """With its remedies worded in its message."""
    if not solution.message:
        return solution
    return replace(solution, message=with_remedies(solution.message, solution.remedies, as_flag), remedies=())


def json_of(result: Any, **instead: Any) -> str:
    figures = {name: getattr(result, name) for name in ("objective", "value", "bound")}
    return as_json(figures | asdict(result) | instead)
