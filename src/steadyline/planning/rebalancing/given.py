"""A line that gives each station's times has no task to move, so to rebalance it is to staff it."""

from dataclasses import replace

from steadyline.line import InputError, Remedy, Status
from steadyline.line.errors import counted
from steadyline.line.request import Question, Request
from steadyline.line.verdicts import takt_in_words
from steadyline.planning.rebalancing.front import Compromise
from steadyline.planning.rebalancing.questions import Rebalanced
from steadyline.planning.staffing.questions import Staffing, fewest_places, least_cycle_time
from steadyline.planning.study import Study, meets

_ASKED = ("takt", "places", "max_parallel")


def staffed(study: Study, request: Request) -> Rebalanced:
    if request.max_parallel is None:
        cause = "the line's balance is given, so only its places can change"
        raise InputError(cause, Remedy("let {} choose them", "max_parallel"), kind="missing")
    part = replace(study.part(1, "staffing the stations"), question=Question.STAFFING, takt=None, per_shift=None)
    result = least_cycle_time(study.line, part) if request.places else fewest_places(study.line, part)
    if request.places and request.has_takt and not meets(result.solution, study.target):
        result = _too_slow(study, result)
    solution = study.final(result.solution, **{key: getattr(result.solution.scope, key) for key in _ASKED})
    points = (Compromise.of(study.line, solution, 0),) if solution.has_plan else ()
    return Rebalanced(solution, points, result.at_least, 0, result.proven)


def _too_slow(study: Study, fastest: Staffing) -> Staffing:
    status, words = (Status.INFEASIBLE, "keeps") if fastest.proven else (Status.UNKNOWN, "was found that keeps")
    limit = counted(fastest.solution.scope.places or 0, "place")
    return replace(
        fastest, solution=study.none(status, f"No line of at most {limit} {words} {takt_in_words(study.line)}.")
    )
