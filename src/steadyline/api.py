"""The public functions that build a request, or that take a plan where a solution is needed."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast

from steadyline.formats.files import StrPath
from steadyline.formulations import registry
from steadyline.formulations.evaluate import solution_for
from steadyline.line import InputError, Line, Plan, Solution
from steadyline.line.flows import DAY
from steadyline.line.request import DEFAULT_MAX_PARALLEL, DEFAULT_TIME_LIMIT, Number, Question, Request
from steadyline.line.solution import flow_of
from steadyline.planning.answer import answer
from steadyline.planning.equipment import Equipment
from steadyline.planning.staffing.questions import Staffing
from steadyline.planning.takt import StationCount
from steadyline.planning.today import Comparison
from steadyline.schedule import simulate as simulator
from steadyline.schedule.simulation import Simulation
from steadyline.verifier import verify as verifier

if TYPE_CHECKING:
    from steadyline.planning.people.thinness import Thinness


def solve(
    line: Line,
    k: int | None = None,
    formulation: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    **settings: Any,
) -> Solution:
    """Choose balance, sequence and schedule together for the least cycle time. The answer has passed the verifier.

    `settings` are the options of `steadyline solve`, such as `cv`, `work_limit` or `max_moves`. With `takt`, `places`
    or `buffers` they ask the same other questions as there. `target`, `options`, `on_progress`, `log` and `stop` are
    for Python alone. Raises InputError, or its subclass Unsupported where the formulation cannot express the line.
    """
    return answer(line, Request(k=k, formulation=formulation, time_limit=time_limit, seed=seed, **settings)).solution


def fewest_stations(line: Line, takt: Number | None = None, **settings: Any) -> StationCount:
    """The fewest stations that keep the mean time per piece within `takt`, which is the line's own by default.

    Here and in the questions below, `settings` are those of `solve`, and their limit is for the whole call.
    """
    return cast(StationCount, answer(line, Request(question=Question.FEWEST_STATIONS, takt=takt, **settings)))


def fewest_places(
    line: Line, takt: Number | None = None, max_parallel: int = DEFAULT_MAX_PARALLEL, **settings: Any
) -> Staffing:
    """The fewest places in all that keep `takt`, with 1 to `max_parallel` at each station.

    The number of stations is chosen too, unless `stations` gives it or the line describes its own.
    """
    request = Request(question=Question.FEWEST_PLACES, takt=takt, max_parallel=max_parallel, **settings)
    return cast(Staffing, answer(line, request))


def best_staffing(line: Line, places: int, max_parallel: int = DEFAULT_MAX_PARALLEL, **settings: Any) -> Staffing:
    """The least cycle time with at most so many places, and any more waiting places that `buffers` allows."""
    request = Request(question=Question.STAFFING, places=places, max_parallel=max_parallel, **settings)
    return cast(Staffing, answer(line, request))


def best_buffers(line: Line, buffers: int, **settings: Any) -> Staffing:
    """The least cycle time with at most so many more waiting places. One stage of buffer costs its station's k."""
    return cast(Staffing, answer(line, Request(question=Question.STAFFING, buffers=buffers, **settings)))


def compare_with_today(line: Line, sequence: Sequence[str] | None = None, **settings: Any) -> Comparison:
    """Today's line, with each task at its `current` station, beside the best one within any `stations` and `max_moves`.

    With `takt` or `per_shift` that is the one with the fewest places and then the fewest moves, with `places` the
    fastest on so many, and with both the one with the fewest moves. Stations then open and close anywhere.
    `sequence`, or `todays_sequence`, is by default the line's `launch_order`. Without either, today's balance gets its
    best one.
    """
    settings = {"todays_sequence": sequence} | settings
    return cast(Comparison, answer(line, Request(question=Question.COMPARISON, **settings)))


def equipment(
    line: Line, stations: Iterable[int] | None = None, k: Iterable[int] | None = None, **settings: Any
) -> Equipment:
    """Throughput over station counts and k, and what one more buffer place or parallel place buys at each station.

    The additions are to the first of `stations` and of `k`. By default these are the line's own and the two above.
    """
    request = Request(question=Question.EQUIPMENT, station_counts=stations, k_values=k, **settings)
    return cast(Equipment, answer(line, request))


def study_people(line: Line, **settings: Any) -> "Thinness":
    """Where the line is thin: what each person's absence would cost, and what each new skill would buy."""
    return cast("Thinness", answer(line, Request(question=Question.PEOPLE, **settings)))


def sequence(line: Line, plan: Plan | Solution | None = None, frozen: int | None = None, **settings: Any) -> Solution:
    """Put the line's orders, or else its whole demand, in order. The first `frozen` rows of the list stay first.

    The balance is that of `plan`, or else today's. The fewest breaches of `spacing` win, and then the least overload
    on a conveyor, or else the least makespan.
    """
    return answer(line, Request(question=Question.DAY, plan=plan, frozen=frozen, **settings)).solution


def verify(line: Line, solution: Plan | Solution) -> verifier.Verdict:
    """Check a solution or a plan against its line. Of its bound, `bound_checked` is confirmed."""
    solution = solution_for(line, solution)
    registry.warn_if_unknown(solution)
    return verifier.verify_with_bound(line, solution)


def simulate(line: Line, solution: Plan | Solution, **settings: Any) -> Simulation:
    """Run a solution or a plan from an empty line. The `settings` are `cycles`, `cv`, `seed` and `first_come`."""
    return simulator.simulate(line, solution_for(line, solution), **settings)


def write_plan(line: Line, solution: Plan | Solution, path: StrPath) -> None:
    """Write a workbook with the tasks per station, the times per model, the launch order and the summary.

    It reads back as the line, with this plan as today's. A path that ends in .yaml or .parquet gets just that line.
    For a day's orders it is the list in its new order instead, as a workbook or as CSV.
    """
    from steadyline.formats.orders.writing import write_list
    from steadyline.formats.plans import write_plan as write
    from steadyline.planning.day_run import DayRun

    if not (verdict := verifier.verify(line, solution := solution_for(line, solution))):
        raise InputError(f"the solution does not fit the line: {verdict.violations[0]}")
    if flow_of(solution) is DAY:
        write_list(line, DayRun.of(line, solution).launched(), path)
    else:
        write(line, solution, path)
