"""What the user can keep. Nothing is written on the server's side."""

from collections.abc import Callable

from steadyline.formats import solution as solution_format
from steadyline.formats import yaml_line
from steadyline.formats.shop_workbook import writing as shop_workbook
from steadyline.line import InputError
from steadyline.planner_page.board import Board
from steadyline.verifier.verify import verify


def _line(board: Board) -> bytes:
    return yaml_line.dumps(board.line).encode()


def _solution(board: Board) -> bytes:
    solution = board.solution()
    if not (verdict := verify(board.line, solution)):
        raise InputError(
            f"this plan breaks a rule ({verdict.violations[0]}), so it is no solution: keep the workbook or line"
        )
    return solution_format.dumps(solution).encode()


def _workbook(board: Board) -> bytes:
    """It says which tasks move from where the file has them, and names any rule that is broken."""
    return shop_workbook.dumps(board.facts, board.solution())


DOWNLOADS: dict[str, Callable[[Board], bytes]] = {"xlsx": _workbook, "json": _solution, "yaml": _line}
