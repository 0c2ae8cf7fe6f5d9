"""The simulator: run a solution's decisions from an empty line, and measure what comes out."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from steadyline.line import InputError, Line, Remedy, Solution, Unsupported
from steadyline.line.first_come import work_varies
from steadyline.line.fit import as_solved
from steadyline.line.launch import launched_models
from steadyline.line.limits import MAX_CV
from steadyline.line.options import check_rates_are_known, options_vary
from steadyline.line.request import Request, with_running
from steadyline.line.settings import check_within
from steadyline.line.solution import flow_of
from steadyline.line.work import in_ticks, station_work
from steadyline.schedule.simulation import BATCHES, Simulation, StationShares, batch_means, shares_of
from steadyline.schedule.steered import SteeredLine
from steadyline.schedule.variation import RandomWork
from steadyline.verifier.lanes import plan_with_lanes
from steadyline.verifier.verify import verify_decisions

MAX_CYCLES = 1_000_000
# The default run makes about this many crossings, within these numbers of part sets.
_CROSSINGS, _FEWEST, _MOST_FIXED, _MOST_RANDOM = 2_000_000, 100, 200_000, 10_000
_DRAWS_PER_CROSSING = 15
_FEWEST_RANDOM = 25


def simulate(
    line: Line,
    solution: Solution,
    *,
    cycles: int | None = None,
    cv: float | None = None,
    seed: int = 0,
    first_come: bool = False,
    drift: float | None = None,
) -> Simulation:
    """Run the solution's balance, sequence and ranks for `cycles` part sets. Its times are not used.

    By default a run with fixed times ends when the line's state repeats. `cv`, the standard deviation of a task's time
    over its mean, replaces the line's. With `first_come`, or for a solution of that flow, nobody steers the
    pieces: only the balance and the launch order count. With `drift`, or for a solution of that flow, they run on a
    conveyor. Raises InputError where the solution does not fit the line.
    """
    if not (not cv or 1e-6 <= cv <= MAX_CV):
        raise InputError(f"must be 0, or from 0.000001 to {MAX_CV}, not {cv}", setting="cv")
    check_within(seed, 0, 2**63 - 1, "seed")
    if not (verdict := verify_decisions(line, solution)):
        raise InputError(f"the solution does not fit the line: {verdict.violations[0]}")
    if not flow_of(solution).has_schedule:
        raise Unsupported(f"there is no simulator for the flow {solution.flow}")
    if not solution.schedule:
        raise InputError(f"the solution is {solution.status}, so there is nothing to simulate")
    Request(drift=drift)
    if first_come and drift is not None:
        raise InputError("a conveyor is no first-come line", Remedy("leave out {}", "drift"), kind="conflict")
    line = with_running(as_solved(line, solution), cv=cv, drift=drift)
    check_rates_are_known(line)
    varies, plan = work_varies(line), plan_with_lanes(line, solution)
    if cycles is not None:
        check_within(cycles, _FEWEST_RANDOM if varies else 2, MAX_CYCLES, "cycles")
    if drift is not None or (flow_of(plan).is_paced and not first_come):
        from steadyline.schedule.conveyor import Belt

        return Belt(line, plan.assignment, launched_models(solution)).measure(seed, cycles)
    if first_come or not flow_of(plan).is_steered:
        from steadyline.schedule.first_come.floor import Floor

        return Floor(line, plan.assignment, launched_models(solution)).measure(seed, cycles)
    if options_vary(line):
        cause = "no schedule can steer pieces whose options are random"
        raise Unsupported(cause, Remedy("{} runs its balance and its launch order", "first_come"))
    if flow_of(plan).has_lanes and plan.lanes is None:
        raise InputError("the solution's rows need `place`, to say which serial line each piece is on")
    ticks, scale = in_ticks(station_work(line, plan.assignment))
    mean = [ticks[model] for model in plan.sequence]
    if varies and any(map(any, mean)):
        draw = RandomWork(line, plan, seed)
        steered = SteeredLine(line, plan, mean, draw)
        cost = steered.crossings_per_step + draw.draws // _DRAWS_PER_CROSSING
        return _with_random_times(line, steered, cycles or _affordable(cost, _MOST_RANDOM), seed)
    return _with_fixed_times(line, SteeredLine(line, plan, mean, lambda: mean), cycles, scale)


def _affordable(cost: int, most: int) -> int:
    return min(max(_CROSSINGS // cost, _FEWEST), most)


def _run_to(steered: SteeredLine, cycles: int) -> None:
    while len(steered.completed) < cycles:
        steered.step()


def _run_until_repeat(steered: SteeredLine, most: int) -> int | None:
    """The number of steps after which the state came back, by Brent's method."""
    kept, age, patience = None, 0, 1
    while len(steered.completed) < most:
        steered.step()
        state = steered.state()
        age += 1
        if state is not None and state == kept:
            return age
        if age >= patience:
            kept, age, patience = state, 0, patience * 2
    return None


def _with_fixed_times(line: Line, steered: SteeredLine, cycles: int | None, scale: int) -> Simulation:
    period = _run_until_repeat(steered, cycles or _affordable(steered.crossings_per_step, _MOST_FIXED))
    _run_to(steered, cycles or 0)
    done = list(steered.completed)
    gaps = [later - earlier for earlier, later in pairwise(done)]
    # Lanes of nearly equal pace drift apart for very long, while their output already repeats.
    period = period or _period(gaps[len(gaps) // 2 :])
    window = period or len(gaps) - len(gaps) // 2
    start = len(gaps) - window
    while period and start and gaps[start - 1] == gaps[start - 1 + period]:
        start -= 1
    cycle_time = Fraction(int(sum(gaps[-window:])), window * scale)
    before = [*steered.worked], [*steered.blocked]
    for _ in range(window):
        steered.step()
    return Simulation(
        cycle_time=float(cycle_time),
        cycle_time_exact=str(cycle_time) if period else None,
        throughput=float(sum(line.part_set.values()) / cycle_time) if cycle_time else None,
        cycles=len(done),
        warm_up=start + 1,
        warm_up_time=done[start] / scale,
        period=period and _period(gaps[-period:] * 3),
        hold_back=steered.hold_back,
        stations=_shares(line, steered, before, sum(gaps[-window:])),
    )


def _period(values: Sequence[float]) -> int | None:
    """The shortest period that the values go through at least three times."""
    border = [0] * len(values)
    for i in range(1, len(values)):
        length = border[i - 1]
        while length and values[i] != values[length]:
            length = border[length - 1]
        border[i] = length + (values[i] == values[length])
    period = len(values) - border[-1]
    return period if 3 * period <= len(values) else None


def _with_random_times(line: Line, steered: SteeredLine, cycles: int, seed: int) -> Simulation:
    size = cycles * 4 // 5 // BATCHES
    warm_up = cycles - size * BATCHES
    _run_to(steered, warm_up)
    before = [*steered.worked], [*steered.blocked]
    _run_to(steered, cycles)
    marks = steered.completed[warm_up - 1 :: size]
    at_entry = (steered.launched[cycles - 1] - steered.launched[warm_up - 1]) / (cycles - warm_up)
    return Simulation(
        **batch_means(marks, size, sum(line.part_set.values()), at_entry),
        cycles=cycles,
        warm_up=warm_up,
        warm_up_time=marks[0],
        hold_back=steered.hold_back,
        cv=float(line.cv or 0),
        seed=seed,
        stations=_shares(line, steered, before, marks[-1] - marks[0]),
    )


def _shares(
    line: Line, steered: SteeredLine, before: tuple[list[float], list[float]], duration: float
) -> tuple[StationShares, ...]:
    worked, blocked = (
        [now - then for now, then in zip(totals, earlier, strict=True)]
        for totals, earlier in zip((steered.worked, steered.blocked), before, strict=True)
    )
    return shares_of(line, worked, blocked, duration)
