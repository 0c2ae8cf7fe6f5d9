"""All that the page shows, with its history. It lives in the server, so a reload loses nothing."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from steadyline.formats.files import naming
from steadyline.line import InputError, Line, Plan
from steadyline.line.errors import counted, listed
from steadyline.line.request import Request
from steadyline.planner_page import searches
from steadyline.planner_page.board import Board, Origin, whole_plan
from steadyline.planner_page.edits import Edit, Recount
from steadyline.planner_page.reading import Reading
from steadyline.planner_page.searches import Found, Search
from steadyline.planning.rebalancing.front import Compromise

_MOST_STEPS = 1_000
# A search looks at its stop every few milliseconds, and then measures its plan once.
_SECONDS_TO_END = 5.0


@dataclass(frozen=True)
class Step:
    """`action` led to it. It `is_draft` while the user has decided nothing about a balance that the page made up."""

    reading: Reading
    board: Board
    start: Board
    action: str
    is_draft: bool = False
    message: str = ""
    before_search: Board | None = None
    trade_off: tuple[Compromise, ...] = ()  # of that search


class Editor:
    """Whoever reads or changes it holds its `lock`. `unread` is a file that gave no line."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self.unread: Reading | None = None
        self.search: Search | None = None
        self._revision, self._counted = 0, self._state()

    @property
    def step(self) -> Step:
        if not self.done:
            raise InputError("no line is open")
        return self.done[-1]

    @property
    def reading(self) -> Reading:
        return self.unread or self.step.reading

    @property
    def revision(self) -> int:
        """It rises with every change, so that a tab can be told that it is out of date."""
        if self._counted != (state := self._state()):
            self._revision, self._counted = self._revision + 1, state
        return self._revision

    def _state(self) -> tuple[object, ...]:
        return *self.done[-1:], len(self.undone), self.unread, self.search

    @property
    def edits(self) -> int:
        """The steps that another reading of the file would leave behind."""
        return 0 if self.unread else max(sum(step.reading is self.done[-1].reading for step in self.done) - 1, 0)

    def open(self, reading: Reading) -> None:
        """The line that was open stays in the history."""
        self._check_idle()
        self.unread = reading
        if reading.draft is None:
            return
        line = reading.draft.line
        names = {station.name for station in line.stations}
        today = Plan.of_today(line)
        placed = {task: at for task, at in today.assignment.items() if at in names}
        if line.tasks and not placed:
            self._draft(reading, line, line, Origin.of(line), f"open {reading.name}")
            return
        lost = [task.id for task in line.tasks if task.id not in placed]
        message = f"These tasks had no station, and joined their predecessors: {listed(lost)}." * bool(lost)
        found = Found(whole_plan(line, placed, today.launch_order), message)
        self._begin(reading, line, Origin.of(line), f"open {reading.name}", False, found)

    def forget_unread(self) -> None:
        self._check_idle()
        self.unread = None

    def edit(self, edit: Edit) -> None:
        self._check_idle()
        step = self.step
        board = edit.applied(step.board)
        if (board.line, board.origin.demand) == (step.board.line, step.board.origin.demand):
            return
        if isinstance(edit, Recount) and step.is_draft:
            facts, line = (replace(each, max_moves=None) for each in (board.facts, board.line))
            self._draft(step.reading, facts, line, board.origin, str(edit))
        elif edit.is_fact:
            start = board if step.start is step.board else edit.applied(step.start)
            self._add(Step(step.reading, board, start, str(edit), step.is_draft))
        else:
            self._add(Step(step.reading, board, step.start, str(edit)))

    def undo(self) -> None:
        self._check_idle()
        if len(self.done) > 1:
            self.undone.append(self.done.pop())

    def redo(self) -> None:
        self._check_idle()
        if self.undone:
            self.done.append(self.undone.pop())

    def optimise(self, seconds: float, max_moves: int | None) -> None:
        self._check_idle()
        step = self.step

        def finish(found: Found) -> None:
            if found.plan is None:
                self.done[-1] = replace(step, message=found.message, before_search=None, trade_off=())
            else:
                board = step.board.with_chosen(found.plan)
                done = Step(step.reading, board, step.start, "optimise", False, found.message, step.board)
                self._add(replace(done, trade_off=found.trade_off))

        self._start("Optimising", seconds, partial(searches.optimised, step.board, max_moves), finish)

    def take(self, number: int) -> None:
        """Another plan of the last search's trade-off."""
        self._check_idle()
        step = self.step
        if not (step.before_search and number < len(step.trade_off) and (plan := step.trade_off[number].plan)):
            raise InputError("the last search found no such plan: optimise again")
        if plan != step.board.plan:
            moves = counted(step.trade_off[number].moves, "move")
            board, message = step.before_search.with_chosen(plan), f"This is the best plan found with {moves}."
            self._add(replace(step, board=board, action=f"take the plan with {moves}", message=message))

    def stop(self) -> None:
        if self.search:
            self.search.stop.set()

    def close(self) -> None:
        if search := self.search:
            search.stop.set()
            search.thread.join(_SECONDS_TO_END)

    def _draft(self, reading: Reading, facts: Line, line: Line, origin: Origin, action: str) -> None:
        """`line` is the facts on the stations to plan for."""
        finish = partial(self._begin, reading, facts, origin, action, True)
        self._start("Finding a first plan", searches.FIRST_PLAN_SECONDS, partial(searches.first_plan, line), finish)

    def _begin(self, reading: Reading, facts: Line, origin: Origin, action: str, is_draft: bool, found: Found) -> None:
        try:
            with naming(reading.name):
                if found.plan is None:
                    raise InputError(found.message)
                board = Board(facts, found.plan, origin)
        except InputError as error:
            self.unread = reading.refused(error)
            return
        self.unread = None
        self._add(Step(reading, board, board, action, is_draft, found.message))

    def _start(
        self, doing: str, seconds: float, work: Callable[[Request], Found], finish: Callable[[Found], None]
    ) -> None:
        def finish_in_turn(found: Found) -> None:
            with self.lock:
                self.search = None
                finish(found)

        self.search = Search(doing, seconds, work, finish_in_turn)
        self.search.thread.start()

    def _add(self, step: Step) -> None:
        self.done, self.undone = [*self.done[-_MOST_STEPS:], step], []

    def _check_idle(self) -> None:
        if self.search:
            raise InputError("a search is running: stop it first")
