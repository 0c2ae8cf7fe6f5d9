"""What the browser is given to keep."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from steadyline.formats import solution as solution_format
from steadyline.formats import yaml_line
from steadyline.formats.shop_workbook import writing as shop_workbook
from steadyline.formats.write_back.copy import written_back
from steadyline.line import InputError, Line
from steadyline.line.fit import with_layout
from steadyline.line.plan import layout_of
from steadyline.planner_page.day import ShownDay
from steadyline.planner_page.steps import Step
from steadyline.verifier.verify import verify


def _line(step: Step) -> bytes:
    return yaml_line.dumps(step.board.line).encode()


def _solution(step: Step) -> bytes:
    """It records how to read the line's file, be that the spreadsheet or the project."""
    board, reading = step.board, dict(step.source.options if step.source else {})
    if reading.get("max_machines") != board.line.max_machines:
        reading.pop("max_machines", None)
    solution = replace(board.solution(), reading=reading | ({"scenario": step.shown} if len(step.boards) > 1 else {}))
    if not (verdict := verify(board.line, solution)):
        raise InputError(
            f"this plan breaks a rule ({verdict.violations[0]}), so it is no solution: keep the workbook or line"
        )
    return solution_format.dumps(solution).encode()


def _workbook(step: Step) -> bytes:
    """It says what moves from the plan that this one is held against, and names any rule that is broken."""
    return shop_workbook.dumps(_before_the_moves(step), step.board.solution())


def _before_the_moves(step: Step) -> Line:
    line, old = step.board.line, step.baseline.line
    if step.is_start_made_up and step.shown == step.today:
        return line
    was, stood = step.baseline.assignment, {person.name: person.current for person in old.people}
    before = replace(
        line,
        tasks=tuple(replace(task, current=was.get(task.id)) for task in line.tasks),
        people=tuple(replace(person, current=stood.get(person.name, person.current)) for person in line.people),
    )
    with suppress(InputError):
        on_old_stations = replace(before, stations=with_layout(line, layout_of(old)).stations)
        # A station that opens has no more than its places and its buffer.
        if with_layout(on_old_stations, layout_of(line)).stations == with_layout(line, layout_of(line)).stations:
            return on_old_stations
    return before


def written_copy(step: Step) -> tuple[bytes, list[str]]:
    if step.source is None:
        raise InputError("the line was not read from a spreadsheet, so there is none to write back to")
    return written_back(step.source, step.board.line)


DOWNLOADS: dict[str, Callable[[Step], bytes]] = {
    "xlsx": _workbook,
    "json": _solution,
    "yaml": _line,
    "written-back": lambda step: written_copy(step)[0],
    "day.csv": lambda step: ShownDay.of(step).download(".csv"),
    "day.xlsx": lambda step: ShownDay.of(step).download(".xlsx"),
}
