"""A study of equipment in the words of a planner."""

from collections.abc import Sequence
from dataclasses import replace

from steadyline.cli.cautions import cautions
from steadyline.cli.layout import estimate, labelled, number, table
from steadyline.line import Line, Solution, Status
from steadyline.line.errors import counted
from steadyline.line.fit import as_solved
from steadyline.line.solution import word_for_proof
from steadyline.line.verdicts import differs_first_come, gain_over, overlap, proof
from steadyline.planning.equipment import Addition, Equipment, Setup

_SHOWN_PER_KIND = 8


def equipment_summary(line: Line, result: Equipment) -> str:
    base = result.base
    rows: list[Setup | Addition] = [*result.setups, *result.additions]
    differs = any(differs_first_come(row.cycle_time, row.first_come_cycle_time) for row in rows)
    lines = [*_setups(result, differs), "Cycle time is per part set. Throughput is in pieces per unit of time."]
    if not base.cycle_time:
        return "\n".join([*lines, "", base.message or "The first line of the study has no schedule to add a place to."])
    line = as_solved(line, base)
    if any(row.proven for row in rows):
        word, _, meaning = proof(line, replace(base, status=Status.OPTIMAL)).partition(" ")
        lines.append(f"{word.capitalize()} means {meaning}.")
    if any(row.cycle_time_interval for row in rows):
        lines.append("± gives the 95% interval. A gain is within the noise where two intervals overlap.")
    if differs:
        lines.append(
            "First come is the same plan if nobody steers the pieces. --formulation first_come plans for that."
        )
    stations = counted(len(line.stations), "station")
    cycle_time = estimate(base.cycle_time, base.cycle_time_interval)
    lines += ["", f"One more place on {stations} with k = {base.k}, where the cycle time is {cycle_time}:"]
    for kind, where in (("buffer", "after"), ("parallel", "at")):
        if additions := [addition for addition in result.additions if addition.kind == kind]:
            lines += ["", *_ranking(additions, f"{kind} place", where, base, differs)]
    if remarks := cautions(line, base):
        lines += ["", f"The plan for {stations} with k = {base.k}, on a real floor:", *labelled(remarks)]
    return "\n".join(lines)


def _gain(base: Solution, row: Setup | Addition, first_come: bool = False) -> str:
    if first_come:
        before, after = (base.first_come_cycle_time, base.first_come_interval), row.first_come_cycle_time
        interval = row.first_come_interval
    else:
        before, after, interval = (base.cycle_time, base.cycle_time_interval), row.cycle_time, row.cycle_time_interval
    if not before[0] or not after:
        return "-"
    gain = gain_over(before[0], before[1], after, interval)
    return "within noise" if not gain and after != before[0] else f"{gain:+.1%}"


def _first_come(base: Solution, row: Setup | Addition) -> list[str]:
    return [estimate(row.first_come_cycle_time, row.first_come_interval), _gain(base, row, first_come=True)]


def _setups(result: Equipment, differs: bool) -> list[str]:
    header = ["Stations", "k", "Places", "Cycle time", "Per piece", "Throughput", "Gain", ""]
    rows = [header + ["First come", "Gain"] * differs]
    for setup in result.setups:
        if setup.cycle_time is None:
            status = "infeasible" if setup.status == Status.INFEASIBLE else "no answer"
        else:
            status = word_for_proof(result.base) if setup.proven else "best found"
        sizes = map(str, (setup.stations, setup.k, setup.places))
        cycle_time = estimate(setup.cycle_time, setup.cycle_time_interval)
        rates = map(number, (setup.throughput and 1 / setup.throughput, setup.throughput))
        first_come = _first_come(result.base, setup) * differs
        rows.append([*sizes, cycle_time, *rates, _gain(result.base, setup), status, *first_come])
    return table(rows, ">>>>>>><" + ">>" * differs)


def _ranking(additions: Sequence[Addition], thing: str, where: str, base: Solution, differs: bool) -> list[str]:
    known = [addition for addition in additions if addition.gain is not None]
    if not known:
        cause = f"the limit came first, or the formulation {base.formulation} cannot express one"
        return [f"No answer for a {thing}: {'the study was interrupted' if base.interrupted else cause}."]
    rows = [[f"{thing.capitalize()} {where}", "Same plan", "New plan", "Gain", "", *["First come", "Gain"] * differs]]
    for addition in known[:_SHOWN_PER_KIND]:
        times = number(addition.same_plan), estimate(addition.cycle_time, addition.cycle_time_interval)
        status = word_for_proof(base) if addition.proven else "best found"
        rows.append([addition.station, *times, _gain(base, addition), status, *_first_come(base, addition) * differs])
    if len(known) > _SHOWN_PER_KIND:
        rows.append([f"and {len(known) - _SHOWN_PER_KIND} more", *[""] * (len(rows[0]) - 1)])
    verdict = _verdict(known, thing, where, all(addition.proven for addition in additions))
    if len(known) < len(additions):
        verdict += f" The limit came before {counted(len(additions) - len(known), 'position')} had an answer."
    return [*table(rows, "<>>><" + ">>" * differs), verdict]


def _verdict(known: Sequence[Addition], thing: str, where: str, is_proven: bool) -> str:
    best = known[0]
    if (best.gain or 0) <= 0:
        return f"No position was found where a {thing} raises the throughput."
    found = "" if is_proven else " found"
    alike = [
        other.station
        for other in known
        if (best.cycle_time_interval or other.cycle_time_interval)
        and overlap(best.cycle_time or 0, best.cycle_time_interval, other.cycle_time or 0, other.cycle_time_interval)
    ]
    if len(alike) > 1:
        return (
            f"The best positions{found} for a {thing} are {where} stations {', '.join(alike)}, "
            f"which cannot be told apart: about {best.gain:+.1%} throughput."
        )
    return f"The best position{found} for a {thing} is {where} station {best.station}: {best.gain:+.1%} throughput."
