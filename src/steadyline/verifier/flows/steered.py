"""The flows whose schedule repeats with every part set: its times, against every rule."""

from collections.abc import Iterator

import numpy as np

from steadyline.line import Line, Solution, flows
from steadyline.line.launch import launched_models
from steadyline.line.options import options_vary
from steadyline.line.solution import flow_of
from steadyline.verifier import Violation, balance, claims, lanes, launches, places, ranks, timing
from steadyline.verifier.timetable import StatedTimes, ranks_of
from steadyline.verifier.work import largest_load, work_in_ticks

OBJECTIVES = (flows.CYCLE_TIME, flows.MAKESPAN, flows.LARGEST_LOAD)


def check_plan(line: Line, solution: Solution) -> Iterator[Violation]:
    if faults := list(balance.check_part_set(line, solution)):
        yield from faults
        return
    yield from balance.check_fixed_sequence(line, solution.sequence)
    yield from places.check_place_numbers(line, solution)
    if flow_of(solution).has_ranks:
        yield from ranks.check_ranks(line, ranks_of(line, solution))
    if flow_of(solution).has_lanes:
        yield from lanes.check_lane_numbers(line, solution)


def check_figures(line: Line, solution: Solution) -> Iterator[Violation]:
    flow, cycle_time = flow_of(solution), float(solution.cycle_time or 0)
    if options_vary(line):
        yield Violation("options", f"they make the times random, and a schedule under {flow.name} needs fixed ones")
        return
    table = StatedTimes.of(line, solution, cycle_time)
    ticks, scale = work_in_ticks(line, solution.assignment)
    yield from timing.check_work(table, np.array([ticks[model] for model in solution.sequence], np.float64).T / scale)
    yield from timing.check_flow(table)
    yield from timing.check_capacity(table)
    yield from timing.check_buffers(table)
    if flow.keeps_turn or flow.has_ranks:
        yield from timing.check_order(table, "rank" if flow.has_ranks else "fifo")
    yield from lanes.check_lanes(table, solution) if flow.has_lanes else places.check_places(table, solution)
    yield from claims.check_exact(solution, cycle_time)
    yield from claims.check_bound(solution, cycle_time)
    yield from claims.check_makespan(line, solution, ticks, scale)
    if solution.objective == flows.LARGEST_LOAD and solution.value is not None:
        yield from claims.check_value(solution, largest_load(line, ticks) / scale)
    if line.level is not None or line.launch_spacing:
        yield from launches.check_level_and_spacing(line, launched_models(solution) or ())
