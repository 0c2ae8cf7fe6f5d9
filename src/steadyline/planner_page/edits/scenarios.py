"""Scenarios come and go, and one becomes today's."""

from dataclasses import replace
from typing import Literal

from steadyline.line import InputError, limits
from steadyline.line.checks import check_count, check_name
from steadyline.line.errors import quoted
from steadyline.planner_page.edits.edit import Edit
from steadyline.planner_page.steps import Step


class CopyScenario(Edit):
    """Of the one that is shown."""

    kind: Literal["copy_scenario"]
    name: str

    def stepped(self, step: Step) -> Step:
        check_count(len(step.boards) + 1, limits.MAX_SCENARIOS, "scenarios")
        name = _free(step, self.name)
        return replace(step, boards=(*step.boards, step.board.named(name)), shown=name, is_draft=False)

    def __str__(self) -> str:
        return f"copy the plan as {self.name}"


class RenameScenario(Edit):
    kind: Literal["rename_scenario"]
    scenario: str
    name: str

    def stepped(self, step: Step) -> Step:
        old = step.named(self.scenario)
        new = old.named(_free(step, self.name, but=self.scenario))
        today, shown = (new.name if name == old.name else name for name in (step.today, step.shown))
        start = new if step.start is old else step.start.named(today)
        boards = tuple(new if board is old else board for board in step.boards)
        return replace(step, boards=boards, today=today, shown=shown, start=start)

    def __str__(self) -> str:
        return f"rename the scenario {self.scenario}"


class RemoveScenario(Edit):
    kind: Literal["remove_scenario"]
    scenario: str

    def stepped(self, step: Step) -> Step:
        if (gone := step.named(self.scenario)).name == step.today:
            raise InputError("today's scenario cannot be removed: make another one today's first")
        boards = tuple(board for board in step.boards if board is not gone)
        return replace(step, boards=boards, shown=step.today if step.shown == gone.name else step.shown)

    def __str__(self) -> str:
        return f"remove the scenario {self.scenario}"


class Adopt(Edit):
    """The scenario that was today's stays. It is also the starting plan, so the workbook lists the moves from it."""

    kind: Literal["adopt"]
    scenario: str

    def stepped(self, step: Step) -> Step:
        name = step.named(self.scenario).name
        return replace(step, today=name, shown=name, start=step.named(step.today).named(name), is_start_made_up=False)

    def __str__(self) -> str:
        return f"make {self.scenario} today's"


def _free(step: Step, text: str, but: str = "") -> str:
    check_name(name := " ".join(text.split()), "a scenario's name")
    if any(board.name.casefold() == name.casefold() and board.name != but for board in step.boards):
        raise InputError(f"there is a scenario {quoted(name)} already")
    return name
