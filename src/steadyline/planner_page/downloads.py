"""What the user can keep. Nothing is written on the server's side."""

from collections.abc import Callable
from dataclasses import replace

from steadyline.formats import shop_workbook, yaml_line
from steadyline.formats import solution as solution_format
from steadyline.line import InputError, Line
from steadyline.planner_page.desk import Step
from steadyline.schedule.verify import verify


def _stated(step: Step) -> Line:
    return step.reading.draft.line if step.reading.draft else step.start.line


def _line(step: Step) -> bytes:
    return yaml_line.dumps(step.board.line).encode()


def _solution(step: Step) -> bytes:
    solution = step.board.solution(_stated(step))
    if not (verdict := verify(step.board.line, solution)):
        raise InputError(f"a solution keeps every rule, and this plan breaks one of {verdict.violations[0]}")
    return solution_format.dumps(solution).encode()


def _workbook(step: Step) -> bytes:
    """It says which tasks move from where the file has them, and names any rule that is broken."""
    line, today = step.board.line, {task.id: task.current for task in _stated(step).tasks}
    moving = replace(line, tasks=tuple(replace(task, current=today[task.id]) for task in line.tasks))
    return shop_workbook.dumps(moving, step.board.solution(line))


DOWNLOADS: dict[str, Callable[[Step], bytes]] = {"xlsx": _workbook, "json": _solution, "yaml": _line}
