"""The sentence in which a rebalancing answers, with what is proven of each count."""

from steadyline.line import Solution, Status
from steadyline.line.errors import counted
from steadyline.line.flows import objective_in_words
from steadyline.line.plan import moves_of
from steadyline.line.verdicts import proven_within, takt_in_words
from steadyline.planning.rebalancing.attempts import Attempts
from steadyline.planning.rebalancing.front import Entrant


def size(attempts: Attempts, count: int) -> str:
    return counted(count, _noun(attempts))


def least_figure(attempts: Attempts, most: int, best: Entrant, solution: Solution, least_moves: int | None) -> str:
    is_proven, figure = solution.status == Status.OPTIMAL, objective_in_words(attempts.study.formulation.objective)
    limit = "at most " * (not attempts.sites.freedom.counts_stations) + size(attempts, most)
    proof = proven_within(attempts.line, solution) if is_proven else "not proven"
    what = f"The least {figure}{' found' * (not is_proven)} with {limit}"
    return f"{what} takes {_layout(best)} ({proof}), and {moves(attempts, solution, least_moves)}."


def smallest(attempts: Attempts, best: Entrant, at_least: int) -> str:
    is_proven = best.size == at_least
    proof = proven_within(attempts.line, best.solution) if is_proven else f"not proven: at least {at_least} are needed"
    where = f" at {counted(len(best.lineup), 'station')}" * (best.size != len(best.lineup))
    what = f"The fewest {_noun(attempts)}s{' found' * (not is_proven)} for {takt_in_words(attempts.line)}"
    return f"{what}: {best.size}{where} ({proof})"


def fewest_moves(attempts: Attempts, most: int, best: Entrant, its_moves: str, is_proven: bool) -> str:
    what = f"The fewest moves{' found' * (not is_proven)} for {takt_in_words(attempts.line)}"
    return f"{what} on at most {size(attempts, most)}: {its_moves}, on {_layout(best)}."


def moves(attempts: Attempts, solution: Solution, at_least: int | None) -> str:
    if not (count := len(moves_of(attempts.line, solution.assignment))):
        return "no move"
    if not at_least:
        return f"{counted(count, 'move')} (not proven)"
    proof = f"not proven: at least {at_least} {'is' if at_least == 1 else 'are'} needed"
    return f"{counted(count, 'move')} ({proof if count > at_least else 'no fewer will do'})"


def _noun(attempts: Attempts) -> str:
    return "station" if attempts.sites.freedom.counts_stations else "place"


def _layout(best: Entrant) -> str:
    return f"{counted(best.places, 'place')} at {counted(len(best.lineup), 'station')}"
