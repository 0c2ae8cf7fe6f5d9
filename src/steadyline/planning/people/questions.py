"""The answers for a line with people: to a solve, to the questions that count places, and to a comparison."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from steadyline.formulations.certified import certified
from steadyline.formulations.declared.built_in import PEOPLE_MILP
from steadyline.line import Line, Solution, Status, Unsupported
from steadyline.line.amounts import plain
from steadyline.line.errors import counted
from steadyline.line.flows import MOVES, PLACES, STATIONS, objective_in_words
from steadyline.line.line import ZERO
from steadyline.line.request import Question, Request
from steadyline.line.verdicts import proven_within, takt_in_words
from steadyline.planning.people.asked import FIGURE, Asked, asked_of, study_of
from steadyline.planning.people.crewing import Crewing
from steadyline.planning.people.ranking import Ranking
from steadyline.planning.people.reasons import missing_skills
from steadyline.planning.rebalancing.front import Compromise, caps_up_to
from steadyline.planning.rebalancing.questions import Rebalanced
from steadyline.planning.result import Result, Solved
from steadyline.planning.staffing.questions import Staffing
from steadyline.planning.study import Study, meets
from steadyline.planning.takt import StationCount
from steadyline.search.people.pool import Timed
from steadyline.search.people.workforce import Latitude

_MOST_POINTS, _EFFORT_TO_EVEN_OUT_A_TASK = 16, 2_000_000


def answer(line: Line, request: Request, question: Question) -> Result:
    study = study_of(line, request, question)
    result = best_plan(study, request, question)
    solution = result.solution
    if question is Question.FEWEST_STATIONS:
        least = solution.statistics.get(f"{STATIONS}_at_least", 1)
        return StationCount(stations=len(solution.layout or ()) or None, at_least=int(least), solution=solution)
    if question is Question.CYCLE_TIME:
        return Solved(solution=solution)
    places = sum(size.parallel for size in solution.layout or ()) or None
    return Staffing(places=places, at_least=result.least_size, proven=result.proven, solution=solution)


def best_plan(study: Study, request: Request, question: Question, today: Solution | None = None) -> Rebalanced:
    """With all that is left of the study. Today's plan is one to start from."""
    asked = asked_of(study, request, question)
    scope: dict[str, Any] = {
        "max_parallel": asked.latitude.most_parallel,
        "places": asked.places if asked.chooses_places and (request.places or not asked.keeps_takt) else None,
        "takt": plain(asked.line.takt or ZERO) if asked.keeps_takt else None,
    }
    if missing := missing_skills(asked.line):
        return Rebalanced(study.final(study.none(Status.INFEASIBLE, missing), **scope), proven=True)
    is_milp = study.formulation.is_baseline or study.options.get("method") == "scip"
    asked = _on_given_stations(study, asked) if is_milp else asked
    study.keep_back(2 * study.overhead_of(asked.line))
    crewing = Crewing(study, asked.line, asked.latitude, asked.places, asked.is_recounted)
    with crewing.searched(study.whole(), request) as search:
        target = None if request.target is None else Fraction(str(request.target)) / crewing.tick
        ranking = Ranking(crewing, asked, search, target)
        if today and asked.line.stations == study.line.stations:
            search.start_from(crewing.roster_of(today))
        if not is_milp:
            ranking.run(has_trade_off=question is Question.COMPARISON)
        elif search.begin():
            crewing.solve_milp(PEOPLE_MILP.name)
        if ranking.best and study.tidying and not (is_milp or asked.latitude.counts_moves or crewing.force.is_random):
            effort = _EFFORT_TO_EVEN_OUT_A_TASK * len(asked.line.tasks)
            search.even_out(ranking.best, min(effort, study.tidying.nominal_effort / 2))
    while (best := ranking.best) is not None:
        solution = crewing.solution_of(best, ranking.bounded)
        if not asked.keeps_takt or meets(solution, study.target):
            return _answered(ranking, best, solution, question, scope)
        # Its own run says otherwise than the search's sample did.
        crewing.pool.entries.remove(best)
        ranking.widen()
    return _unanswered(ranking, scope)


def _on_given_stations(study: Study, asked: Asked) -> Asked:
    """With one place at each, more stations never make a line slower."""
    if asked.keeps_takt or asked.latitude.counts_moves or (asked.latitude.opens_and_closes and not asked.is_recounted):
        cause = "the MILP of a line with people finds only the least cycle time on given stations"
        raise Unsupported(f"{cause}: use the formulation ordered, with its own search")
    line = asked.line.with_stations(asked.places) if asked.is_recounted else asked.line
    return asked._replace(line=line, latitude=Latitude(), is_recounted=False)


def _answered(
    ranking: Ranking, best: Timed, solution: Solution, question: Question, scope: dict[str, Any]
) -> Rebalanced:
    crewing, asked, study = ranking.crewing, ranking.asked, ranking.crewing.study
    at_least, first = ranking.at_least, asked.ranking[0]
    # What ranks before the figure narrows its proof.
    for name, key in (("places", "places"), ("moves", "max_moves")):
        if name in asked.ranking[: asked.ranking.index(FIGURE)]:
            scope = scope | {key: getattr(best.counts, name)}
    if first != FIGURE:
        counts = {MOVES if first == "moves" else PLACES: (getattr(best.counts, first), at_least.get(first, 0))}
        if question is Question.FEWEST_STATIONS:
            fewest = -(-at_least.get(first, 1) // crewing.force.widest)
            counts = {STATIONS: (len(best.roster.sites), fewest)}
        [(name, (count, least))] = counts.items()
        solution = replace(solution, statistics={**solution.statistics, name: count, f"{name}_at_least": least})
    if asked.line.stations != study.line.stations or question is Question.COMPARISON:
        solution = replace(solution, stations=solution.layout)
    solution = study.final(replace(solution, message=_in_words(ranking, best, solution)), **scope)
    # The search and the verifier round a person's mean times differently.
    if not (asked.line.options or asked.line.orders):
        solution = certified(asked.line, solution, crewing.force.problem, None)
    points = _trade_off(ranking, best, solution) if question is Question.COMPARISON else ()
    decided = (name for name in asked.ranking if name in (FIGURE, "moves", "people_moved", first))
    least_size = at_least.get("places") if first == "places" else None
    return Rebalanced(solution, points, least_size, at_least.get("moves"), ranking.is_proven(*decided))


def _unanswered(ranking: Ranking, scope: dict[str, Any]) -> Rebalanced:
    crewing, asked, is_proven, cause = ranking.crewing, ranking.asked, ranking.is_refuted, None
    if asked.keeps_takt:
        people = counted(asked.places, "person")
        cause = f"No plan {'keeps' if is_proven else 'was found that keeps'} {takt_in_words(asked.line)} with {people}."
        if (fastest := crewing.pool.fastest(crewing.pool.most)) and not crewing.study.flow.is_paced:
            cause += (
                f" The fastest that was met takes {float(fastest.value * crewing.tick / crewing.study.pieces):.6g}."
            )
    return Rebalanced(crewing.study.final(crewing.without_plan(is_proven, cause), **scope), proven=is_proven)


def _trade_off(ranking: Ranking, best: Timed, solution: Solution) -> tuple[Compromise, ...]:
    """Where there are many points, the last within each round number of moves stays."""
    crewing, points = ranking.crewing, ranking.trade_off()
    if len(points) > _MOST_POINTS or crewing.force.is_random:
        caps = list(caps_up_to(3 * points[-1].counts.moves + 2))
        lasts = {(next(c for c in caps if c >= each.counts.moves), each.counts.places): each for each in points}
        points = [
            each for n, each in enumerate(points) if not n or any(each is kept for kept in (best, *lasts.values()))
        ]
    return tuple(
        Compromise.of(crewing.line, solution if each is best else crewing.figures_of(each), each.counts.moves)
        for each in points
    )


def _in_words(ranking: Ranking, best: Timed, solution: Solution) -> str | None:
    asked, counts, line = ranking.asked, best.counts, ranking.asked.line
    if not (asked.chooses_places or asked.latitude.counts_moves):
        return None

    def proof(name: str, word: str) -> str:
        least = ranking.at_least.get(name)
        return word if ranking.is_proven(name) else "not proven" + f": at least {least}" * bool(least)

    layout = f"{counted(counts.places, 'person')} at {counted(len(best.roster.sites), 'station')}"
    proven, first = proven_within(line, solution), asked.ranking[0]
    found = " found" * (not ranking.is_proven(first))
    if first == FIGURE:
        figure = objective_in_words(ranking.crewing.study.formulation.objective)
        words = f"The least {figure}{found} with at most {counted(asked.places, 'person')} takes {layout}"
        words += f" ({proof(FIGURE, proven)})"
    elif first == "places":
        words = f"The fewest people{found} for {takt_in_words(line)}: {layout} ({proof(first, proven)})"
    else:
        words = f"The fewest moves{found} for {takt_in_words(line)} take {layout}"
    if not asked.latitude.counts_moves:
        return f"{words}."
    moved = [
        f"{counted(count, noun)} ({proof(name, 'no fewer will do')})" if count else f"no {noun}"
        for name, noun, count in (("moves", "task", counts.moves), ("people_moved", "person", counts.people_moved))
    ]
    return f"{words}. It moves {' and '.join(moved)}."
