"""Limits on a station that are given beside the file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.node import NUMBER
from steadyline.line import InputError, Line
from steadyline.line.amounts import fault_of
from steadyline.line.errors import listed, quoted
from steadyline.line.limits import MAX_DECIMALS, MAX_TASKS
from steadyline.line.rules import limited_names, machine_of, max_machines_at


def as_limits(stated: Mapping[str, object]) -> dict[str, Decimal]:
    limits = {}
    for name, value in stated.items():
        text = str(round(value, MAX_DECIMALS) if isinstance(value, float) else value).strip()
        if fault := fault_of(Decimal(text)) if NUMBER.fullmatch(text) else "must be a number such as 25 or 7.5":
            raise InputError(f"the limit on {quoted(name)} {fault}: {quoted(value)}", place="--limit")
        limits[str(name)] = Decimal(text)
    return limits


def with_limits(line: Line, max_machines: int | None, limits: Mapping[str, Decimal]) -> Line:
    """A station's own limits still go first."""
    if max_machines is not None:
        if not isinstance(max_machines, int) or not 0 <= max_machines <= MAX_TASKS:
            cause = f"must be a whole number from 0 to {MAX_TASKS:,}, not {max_machines}"
            raise InputError(cause, place="--max-machines")
        line = replace(line, max_machines=max_machines)
    used = _used(line)
    for name, limit in limits.items():
        spelled = [name] if name in used else [other for other in used if other.casefold() == name.casefold()]
        if len(spelled) != 1:
            hint = (
                f"they use {listed(used)}" if used else "state their 'uses', or name a column with --column uses=HEADER"
            )
            raise InputError(f"no task uses {quoted(name)}: {hint}", place="--limit")
        line = replace(line, limits={**line.limits, spelled[0]: limit})
    return line


def idle_limits(line: Line) -> Iterator[str]:
    """Warnings of limits that nothing counts against, which is what a misspelt name looks like."""
    used = _used(line)
    if idle := [name for name in limited_names(line) if name not in used]:
        yield f"no task uses {listed(idle)}, so that limit does nothing" + f"; they use {listed(used)}" * bool(used)
    is_limited = line.max_machines is not None or any(max_machines_at(line, s) is not None for s in line.stations)
    if is_limited and not any(map(machine_of, line.tasks)):
        yield "no task has a machine, so max_machines does nothing; in a table, --column machine=HEADER names them"


def _used(line: Line) -> list[str]:
    return list(dict.fromkeys(name for task in line.tasks for name in task.uses))
