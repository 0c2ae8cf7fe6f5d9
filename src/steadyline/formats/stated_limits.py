"""Limits on a station that are given beside the file."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from steadyline.formats.node import NUMBER
from steadyline.formats.options import ReadingOptions, any_column
from steadyline.line import InputError, Line
from steadyline.line.amounts import fault_of
from steadyline.line.errors import Remark, listed, quoted
from steadyline.line.limits import MAX_DECIMALS
from steadyline.line.rules import limited_names, machine_of, max_machines_at


def with_limits(line: Line, options: ReadingOptions) -> Line:
    """A station's own limits still go first."""
    if options.max_machines is not None:
        line = replace(line, max_machines=options.max_machines)
    used = _used(line)
    for name, value in (options.limits or {}).items():
        text = str(round(value, MAX_DECIMALS) if isinstance(value, float) else value).strip()
        if fault := fault_of(Decimal(text)) if NUMBER.fullmatch(text) else "must be a number such as 25 or 7.5":
            raise InputError(f"the limit on {quoted(name)} {fault}: {quoted(value)}", setting="limits")
        spelled = [name] if name in used else [other for other in used if other.casefold() == str(name).casefold()]
        if len(spelled) != 1 and used:
            raise InputError(f"no task uses {quoted(name)}: they use {listed(used)}", setting="limits")
        if not spelled:
            remedy = any_column("state their 'uses', or name a column with {}", "uses")
            raise InputError(f"no task uses {quoted(name)}", remedy, kind="missing", setting="limits")
        line = replace(line, limits={**line.limits, spelled[0]: Decimal(text)})
    return line


def idle_limits(line: Line) -> Iterator[str | Remark]:
    """Warnings of limits that nothing counts against, which is what a misspelt name looks like."""
    used = _used(line)
    if idle := [name for name in limited_names(line) if name not in used]:
        yield f"no task uses {listed(idle)}, so that limit does nothing" + f"; they use {listed(used)}" * bool(used)
    is_limited = line.max_machines is not None or any(max_machines_at(line, s) is not None for s in line.stations)
    if is_limited and not any(map(machine_of, line.tasks)):
        yield Remark(
            "no task has a machine, so max_machines does nothing", any_column("in a table, {} names them", "machine")
        )


def _used(line: Line) -> list[str]:
    return list(dict.fromkeys(name for task in line.tasks for name in task.uses))
