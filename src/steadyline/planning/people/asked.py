"""What a request means for a line with people: the stations that it may change, and what it ranks plans by."""

from dataclasses import replace
from typing import NamedTuple

from steadyline.formulations.formulation import Supports
from steadyline.line import InputError, Line, Remedy, Unsupported
from steadyline.line.line import describes_stations
from steadyline.line.people import check_pins, present
from steadyline.line.request import Question, Request
from steadyline.planning.rebalancing.loading import is_restationed
from steadyline.planning.study import Study, takt_of
from steadyline.search.people.workforce import Latitude

# Seconds, where a solve has no limit.
_FOR_EVER = 1e9
FIGURE = "figure"


class Asked(NamedTuple):
    """`ranking` has FIGURE and names of counts. Where it `keeps_takt`, only such plans count."""

    line: Line
    latitude: Latitude
    places: int
    is_recounted: bool
    keeps_takt: bool
    ranking: tuple[str, ...]

    @property
    def chooses_places(self) -> bool:
        return self.latitude.opens_and_closes or self.latitude.most_parallel is not None


def study_of(line: Line, request: Request, question: Question) -> Study:
    if question is Question.EQUIPMENT or request.buffers is not None:
        what = "study equipment" if question is Question.EQUIPMENT else "choose buffers"
        cause = f"no search can {what} for a line that states its people"
        raise Unsupported(cause, Remedy("state the buffers, and let {} choose the places", "places"))
    if request.time_limit is request.work_limit is None or request.time_limit == float("inf"):
        request = replace(request, time_limit=_FOR_EVER)
    check_pins(line)
    return Study(line, request, Supports.NOTHING)


def asked_of(study: Study, request: Request, question: Question) -> Asked:
    line, people, is_comparison = study.line, len(present(study.line)), question is Question.COMPARISON
    keeps_takt = question in (Question.FEWEST_STATIONS, Question.FEWEST_PLACES) or (is_comparison and request.has_takt)
    if keeps_takt:
        takt_of(line)
    most_parallel = request.max_parallel and int(request.max_parallel)
    is_running = any(task.current for task in line.tasks) or any(person.current for person in line.people)
    counts_moves = is_comparison or (bool(request.without) and is_running)
    is_short = bool(request.without) and people < sum(line.places)
    is_open = keeps_takt or request.places is not None or most_parallel is not None or not line.stations or is_short
    is_open |= is_comparison and (bool(request.without) or people < sum(line.places))
    # As for any line, stations that it describes stay unless the question is which to close.
    is_kept = not (is_comparison or question is Question.FEWEST_STATIONS) and describes_stations(line)
    is_open &= request.stations is None and not (
        is_kept and min(request.places or people, people) >= len(line.stations)
    )
    latitude = Latitude(is_open, most_parallel, counts_moves=counts_moves)
    if is_comparison and request.stations is not None and is_restationed(line, request.stations):
        latitude = latitude._replace(opens_and_closes=True, most_stations=int(request.stations))
    elif is_comparison and request.stations is not None:
        line = line.with_stations(request.stations)
    if request.places is not None and not is_open and request.places < len(line.stations):
        cause = f"{request.places} is too few for the line's {len(line.stations)} stations, which need one each"
        raise InputError(cause, setting="places")
    is_recounted = is_open and not (counts_moves or describes_stations(line) or line.max_moves is not None)
    moves = ("moves", "people_moved") * counts_moves
    if not keeps_takt:
        ranking = FIGURE, *moves, "places", "extras", "part_sets"
    else:
        ranking = *["places"] * (request.places is None), *moves[:1], FIGURE, *moves[1:], "extras", "part_sets"
    return Asked(line, latitude, min(int(request.places or people), people), is_recounted, keeps_takt, ranking)
