"""All that the user has made of a line at one moment."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from steadyline.formats.project import Project, within
from steadyline.formats.scenario import DayPlan, SourceFile
from steadyline.line import InputError
from steadyline.line.errors import unknown
from steadyline.planner_page.board import Board
from steadyline.planning.rebalancing.front import Compromise

FIRST_SCENARIO = "Main"
BoardChange = Callable[[Board], Board]


@dataclass(frozen=True)
class Aftermath:
    """What there is to say of the step in one scenario. `before` is its board before a search."""

    scenario: str = ""
    message: str = ""
    before: Board | None = None
    trade_off: tuple[Compromise, ...] = ()
    is_of_the_day: bool = False


@dataclass(frozen=True, eq=False)
class Step:
    """`action` led to it, and `edits` so many steps since the file was read, as `reading` shows.

    `today` and `shown` name boards. `start` is today's before any decision was made about it. If the page has made
    that plan up, nothing moves from it, and the step `is_draft` until the user decides something.
    """

    boards: tuple[Board, ...]
    today: str
    shown: str
    start: Board
    action: str
    reading: Mapping[str, Any]
    source: SourceFile | None = None
    day: DayPlan | None = None
    edits: int = 0
    is_start_made_up: bool = False
    is_draft: bool = False
    aftermath: Aftermath = Aftermath()

    def named(self, scenario: str) -> Board:
        boards = {board.name: board for board in self.boards}
        if scenario not in boards:
            raise InputError(unknown("scenario", scenario, boards))
        return boards[scenario]

    @property
    def board(self) -> Board:
        return self.named(self.shown)

    @property
    def baseline(self) -> Board:
        """What the board that is shown is held against."""
        return self.start if self.shown == self.today else self.named(self.today)

    @property
    def project(self) -> Project:
        return Project(tuple(board.scenario for board in self.boards), self.today, self.source, self.day)

    def saying(self, message: str, **more: Any) -> "Step":
        return replace(self, aftermath=Aftermath(self.shown, message, **more))

    def with_decision(self, board: Board) -> "Step":
        boards = tuple(board if each.name == board.name else each for each in self.boards)
        return replace(self, boards=boards, is_draft=False)

    def with_fact(self, change: BoardChange) -> "Step":
        """About the floor of the scenario that is shown. Today's facts hold for its starting plan too."""
        step = replace(self.with_decision(change(self.board)), is_draft=self.is_draft)
        return replace(step, start=self._start_after(change, step)) if self.shown == self.today else step

    def with_shared(self, here: BoardChange, elsewhere: BoardChange | None = None) -> "Step":
        """A change of the work itself, which all scenarios share."""
        changed, boards, elsewhere = here(self.board), [], elsewhere or here
        for board in self.boards:
            with within(board.name):
                boards.append(changed if board.name == self.shown else elsewhere(board))
        step = replace(self, boards=tuple(boards))
        return replace(step, start=self._start_after(elsewhere, step))

    def _start_after(self, change: BoardChange, step: "Step") -> Board:
        """A starting plan that cannot take the change is no longer one to compare with."""
        try:
            return step.named(self.today) if self.start is self.named(self.today) else change(self.start)
        except InputError:
            return step.named(self.today)
