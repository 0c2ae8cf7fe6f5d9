"""What a plan does on a line, with no search."""

import pkgutil
from collections import Counter
from dataclasses import dataclass, fields, replace
from numbers import Integral

from steadyline.formulations import registry
from steadyline.formulations.statement import check_supported, check_takes_people
from steadyline.line import InputError, Line, Plan, Solution, Status
from steadyline.line.errors import quoted
from steadyline.line.fit import as_planned, as_solved, staffed, with_mix
from steadyline.line.limits import DEFAULT_PART_SETS
from steadyline.line.mix import closest_mix
from steadyline.line.options import check_rates_are_known, options_vary
from steadyline.line.request import Settings
from steadyline.line.settings import settings_of
from steadyline.line.solution import Figures, flow_of
from steadyline.line.validate import check_part_set, validate
from steadyline.line.verdicts import pieces_per_shift
from steadyline.verifier import Violation


@dataclass(frozen=True, kw_only=True)
class Evaluation(Figures):
    """`violations` are the line's rules that the plan breaks. The figures are the plan's all the same."""

    violations: tuple[Violation, ...] = ()


def evaluate(line: Line, plan: Plan | Solution, *, seed: int = 0) -> Evaluation:
    """The plan's figures: exact, or else estimated on the random numbers of `seed`. It may raise InputError."""
    from steadyline.schedule.first_come.as_run import with_first_come_figure
    from steadyline.verifier.verify import verify

    if isinstance(solved := plan, Solution):
        if solved.plan is None:
            raise InputError(f"the solution is {solved.status}, so it has no plan")
        line, plan = as_solved(line, solved), solved.plan
    solution = with_first_come_figure(line, solution_for(line, plan, seed))
    figures = {each.name: getattr(solution, each.name) for each in fields(Figures)}
    return Evaluation(**figures, violations=verify(line, solution).violations)


def solution_for(line: Line, plan: Plan | Solution, seed: int = 0) -> Solution:
    """A plan with its figures, as a solution that claims nothing. It may break the line's rules."""
    from steadyline.verifier.balance import check_assignment

    if isinstance(plan, Solution):
        return plan
    if not isinstance(plan, Plan):
        raise InputError(f"a plan or a solution is needed, not {quoted(plan)}")
    settings_of(Settings)["seed"].check("seed", seed)
    validate(
        replace(
            line, part_sets=line.part_sets or DEFAULT_PART_SETS, parallel=line.parallel if plan.k is None else plan.k
        )
    )
    formulation, planned, flow = registry.of_flow(plan.flow), as_planned(line, plan), flow_of(plan)
    if not planned.stations:
        raise InputError("neither the line nor the plan has stations", kind="missing")
    for violation in check_assignment(planned, plan.assignment):
        raise InputError(f"the plan does not fit the line: {violation.message}")
    planned = staffed(planned, plan)
    check_takes_people(planned, formulation, max(planned.places))
    check_rates_are_known(planned)
    if flow.is_steered and options_vary(planned):
        check_supported(planned, formulation)
    plan = _arranged(planned, plan)
    order = plan.launch_order or plan.sequence
    planned = with_mix(planned, Counter(order) or closest_mix(line.models), "the plan")
    check_part_set(planned, Counter(order) or planned.part_set)
    spanned = len(order) // sum(planned.part_set.values())
    if flow.is_steered and spanned > 1:
        raise InputError(f"under {flow.name} the sequence holds the part set once, and not {spanned} times")
    bare = formulation.solution(planned, Status.FEASIBLE)
    bare = replace(bare, stations=bare.layout, reading=line.reading)
    if planned.part_set != line.part_set:
        bare = replace(bare, mix=planned.part_set)
    if flow.has_launch_order:
        planned = replace(planned, random_order=not order)
        part_sets = max(spanned, line.part_sets or DEFAULT_PART_SETS) if order else None
        bare = replace(bare, part_sets=part_sets, random_order=None if line.random_order != bool(order) else not order)
    timed: Solution = pkgutil.resolve_name(formulation.timing or "")(bare, planned, plan, int(seed))
    return replace(timed, pieces_per_shift=pieces_per_shift(planned, timed.cycle_time))


def _arranged(line: Line, plan: Plan) -> Plan:
    """With the arrangement that its flow needs, and no other. A line of one model needs no order."""
    flow = flow_of(plan)
    needs = {
        "sequence": flow.is_steered,
        "lanes": flow.has_lanes,
        "ranks": flow.has_ranks and not flow.has_lanes,
        "launch_order": flow.has_launch_order,
    }
    order = line.sequence or (tuple(line.models) if len(line.models) == 1 and not line.random_order else None)
    if flow.has_launch_order and line.orders:
        plan = replace(plan, launch_order=None)
    elif flow.is_steered:
        plan = replace(plan, sequence=plan.sequence or order or ())
    elif flow.has_launch_order:
        plan = replace(plan, launch_order=plan.launch_order or order)
    for name, is_needed in needs.items() if flow.has_schedule else ():
        if getattr(plan, name) and not is_needed:
            raise InputError(f"a plan under {flow.name} has no {name}", kind="conflict")
        if is_needed and not getattr(plan, name) and name != "launch_order":
            raise InputError(f"a plan under {flow.name} needs its {name}", kind="missing")
    if plan.lanes:
        _check_lanes(line, plan)
    if plan.ranks:
        _check_ranks(line, plan)
    return plan


def _check_lanes(line: Line, plan: Plan) -> None:
    if len(set(line.places)) > 1:
        raise InputError("serial lines need the same k at every station")
    if len(plan.lanes or ()) != len(plan.sequence) or not set(plan.lanes or ()) <= set(range(1, line.places[0] + 1)):
        raise InputError(f"lanes needs a number from 1 to {line.places[0]} for each piece of the sequence")


def _check_ranks(line: Line, plan: Plan) -> None:
    import numpy as np

    from steadyline.verifier.ranks import check_ranks

    ranks = plan.ranks or ()
    is_whole = all(isinstance(rank, Integral) and abs(rank) < 2**31 for row in ranks for rank in row)
    if [len(row) for row in ranks] != [line.stages + 1] * len(plan.sequence) or not is_whole:
        raise InputError(
            f"ranks needs {line.stages + 1} whole numbers for each piece of the sequence, one per boundary"
        )
    for violation in check_ranks(line, np.array(ranks, np.int64).T - ranks[0][0]):
        raise InputError(f"no line can run these ranks: {violation.message}")
