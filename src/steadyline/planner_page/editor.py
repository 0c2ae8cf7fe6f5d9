"""The line that is open, and the one search that may be at work on it. All tabs share it."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from steadyline.line import InputError, Line
from steadyline.line.errors import counted
from steadyline.line.request import Request
from steadyline.planner_page import searches
from steadyline.planner_page.day import ShownDay
from steadyline.planner_page.edits.edit import Edit
from steadyline.planner_page.edits.plan import Recount
from steadyline.planner_page.keeping.history import History
from steadyline.planner_page.opening import settled
from steadyline.planner_page.searches import Found, Search, Wish
from steadyline.planner_page.steps import Aftermath, Step
from steadyline.planner_page.wording import text_of
from steadyline.planning import sequencing

# A search looks at its stop every few milliseconds, and then measures its plan once.
_SECONDS_TO_END = 5.0
_LINES_TO_UNDO = 10


class Editor:
    """Whoever reads or changes it holds its `lock`. The `revision` rises with every change that a tab must hear of."""

    def __init__(self) -> None:
        self.lock, self.revision = threading.RLock(), 0
        self.history: History | None = None
        self.search: Search | None = None
        # The lines that were open before this one, and those that an undo has left.
        self._earlier: deque[History] = deque(maxlen=_LINES_TO_UNDO)
        self._later: deque[History] = deque()

    @property
    def open_history(self) -> History:
        if self.history is None:
            raise InputError("no line is open")
        return self.history

    @property
    def step(self) -> Step:
        return self.open_history.step

    @property
    def action_to_undo(self) -> str | None:
        opening = self.step.action if self._earlier else None
        return self.history.action_to_undo or opening if self.history else None

    @property
    def action_to_redo(self) -> str | None:
        later = f"open {self._later[-1].cover.file}" if self._later else None
        return self.history.action_to_redo or later if self.history else None

    def check_may_leave(self) -> None:
        self.check_idle()
        if self.history and self.history.trouble and self.history.cover.has_work:
            raise InputError(
                "your edits of the open line are not on disk, so leaving it would lose them: save it first"
            )

    def switch_to(self, history: History | None, is_undoable: bool = False) -> None:
        """Whoever calls it has checked that the open line may be left."""
        if self.history:
            self.history.close()
        if is_undoable and self.history:
            self._earlier.append(self.history)
        else:
            self._earlier.clear()
        self.history = history
        self._later.clear()
        self.revision += 1

    def change(self, action: str, change: Callable[[Step], Step]) -> None:
        """One that leaves all as it is makes no step."""
        self.check_idle()
        before = self.step
        step = change(replace(before, aftermath=Aftermath()))
        if self.open_history.differs(step):
            self.add(replace(step, action=action, edits=before.edits + 1))

    def add(self, step: Step) -> None:
        self.open_history.add(step)
        self._later.clear()
        self.revision += 1

    def amend(self, step: Step) -> None:
        self.check_idle()
        self.open_history.amend(step)
        self.revision += 1

    def edit(self, edit: Edit) -> None:
        if isinstance(edit, Recount) and self.step.is_draft:
            self._draft_anew(edit)
        else:
            self.change(str(edit), edit.stepped)

    def show(self, scenario: str) -> None:
        self.amend(replace(self.step, shown=self.step.named(scenario).name))

    def undo(self) -> None:
        self._go(-1, self._earlier, self._later)

    def redo(self) -> None:
        self._go(1, self._later, self._earlier)

    def _go(self, steps: int, toward: deque[History], behind: deque[History]) -> None:
        self.check_idle()
        if self.history and self.history.can_go(steps):
            self.history.go(steps)
        elif toward and self.history:
            self.check_may_leave()
            (other := toward.pop()).resume()
            self.history.close()
            behind.append(self.history)
            self.history = other
        else:
            return
        self.revision += 1

    def optimise(self, wish: Wish) -> None:
        board = self.step.board

        def finish(found: Found) -> None:
            def with_plan(step: Step) -> Step:
                step = step.with_decision(board.with_chosen(found.plan)) if found.plan else step
                return step.saying(found.message, before=board, trade_off=found.trade_off)

            self._conclude("optimise", with_plan, self.step.saying(found.message))

        load = partial(searches.load_for, board.line, board.plan.flow)
        self.start(searches.OPTIMISING, wish.seconds, load, partial(searches.optimised, board, wish), finish)

    def take(self, number: int) -> None:
        """Another plan of the last search's trade-off."""
        after = self.step.aftermath
        point = after.trade_off[number] if after.scenario == self.step.shown and number < len(after.trade_off) else None
        if not (after.before and point and point.plan):
            raise InputError("the last search found no such plan: optimise again")
        board, moves = after.before.with_chosen(point.plan), counted(point.moves, "move")
        places = f" on {counted(point.places, 'place')}" * (len({each.places for each in after.trade_off}) > 1)
        aftermath = replace(after, message=f"This is the best plan found with {moves}{places}.")
        self.change(f"take the plan with {moves}", lambda step: replace(step.with_decision(board), aftermath=aftermath))

    def sequence(self, seconds: float, frozen: int) -> None:
        day = ShownDay.of(self.step)
        if frozen >= len(day.order):
            raise InputError(f"the day has only {counted(len(day.order), 'piece')}, so none would be left to move")

        def finish(found: Found) -> None:
            step = self.step.saying(found.message, is_of_the_day=True)
            ordered = replace(step, day=day.in_order(found.order or day.order))
            self._conclude("sequence the day", lambda _: ordered, step)

        self.start(searches.SEQUENCING, seconds, sequencing.load, partial(searches.sequenced, day, frozen), finish)

    def _draft_anew(self, edit: Recount) -> None:
        board = edit.applied(self.step.board)
        if len(board.line.stations) == len(self.step.board.line.stations):
            return

        def finish(found: Found) -> None:
            def drafted(step: Step) -> Step:
                new = settled(board, found.plan)[0]
                return replace(step.with_decision(new), start=new, is_draft=True).saying(found.message)

            self._conclude(str(edit), drafted, self.step.saying(found.message))

        self.start_first_plan(replace(board.line, max_moves=None, crews={}), finish)

    def _conclude(self, action: str, change: Callable[[Step], Step], unchanged: Step) -> None:
        """A search that changes nothing still has its message."""
        before = self.step
        try:
            self.change(action, change)
        except InputError as error:
            unchanged = before.saying(f"The plan that was found cannot be shown: {text_of(error)}")
        if self.step is before:
            self.amend(unchanged)

    def start_first_plan(self, line: Line, finish: Callable[[Found], None]) -> None:
        load, work = partial(searches.load_for, line), partial(searches.first_plan, line)
        self.start(searches.FINDING_A_FIRST_PLAN, searches.FIRST_PLAN_SECONDS, load, work, finish)

    def start(
        self,
        doing: str,
        seconds: float,
        load: Callable[[], object],
        work: Callable[[Request], Found],
        finish: Callable[[Found], None],
    ) -> None:
        def finish_in_turn(found: Found) -> None:
            with self.lock:
                self.search = None
                self.revision += 1
                finish(found)

        self.check_idle()
        self.search = Search(doing, seconds, load, work, finish_in_turn)
        self.revision += 1
        self.search.thread.start()

    def stop(self) -> None:
        if self.search:
            self.search.stop.set()

    def close(self) -> None:
        if search := self.search:
            search.stop.set()
            search.thread.join(_SECONDS_TO_END)
        if self.history:
            self.history.close()

    def check_idle(self) -> None:
        if self.search:
            raise InputError("a search is running: stop it first")
