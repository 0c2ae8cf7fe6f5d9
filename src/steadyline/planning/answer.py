"""The one way from a request to its answer, for the command line, the page, a campaign and Python."""

from collections.abc import Callable

from steadyline.formulations.solve import solve
from steadyline.line import Line
from steadyline.line.request import Question, Request
from steadyline.planning import equipment, takt, today
from steadyline.planning.result import Result, Solved
from steadyline.planning.staffing import questions


def _day(line: Line, request: Request) -> Result:
    from steadyline.planning.sequencing import sequence

    return Solved(solution=sequence(line, request))


def _people(line: Line, request: Request) -> Result:
    from steadyline.planning.people.thinness import study_people

    return study_people(line, request)


_ANSWERS: dict[Question, Callable[[Line, Request], Result]] = {
    Question.CYCLE_TIME: lambda line, request: Solved(solution=solve(line, request)),
    Question.FEWEST_STATIONS: takt.fewest_stations,
    Question.FEWEST_PLACES: questions.fewest_places,
    Question.STAFFING: questions.least_cycle_time,
    Question.COMPARISON: today.compare,
    Question.EQUIPMENT: equipment.study_equipment,
    Question.PEOPLE: _people,
    Question.DAY: _day,
}


def answer(line: Line, request: Request) -> Result:
    """Its solution has passed the verifier. Raises InputError, or Unsupported where the formulation cannot answer."""
    line = request.applied_to(line)
    question = request.question_for(line)
    if line.people and question not in (Question.COMPARISON, Question.PEOPLE, Question.DAY):
        from steadyline.planning.people import questions as with_people

        return with_people.answer(line, request, question)
    return _ANSWERS[question](line, request)
