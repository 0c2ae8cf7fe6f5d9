"""The kinds of edit, by how far they reach."""

from pydantic import BaseModel, ConfigDict

from steadyline.planner_page.board import Board
from steadyline.planner_page.steps import Step


class Edit(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    def stepped(self, step: Step) -> Step:
        raise NotImplementedError

    def __str__(self) -> str:
        raise NotImplementedError


class Decision(Edit):
    """About the plan of the scenario that is shown."""

    def applied(self, board: Board) -> Board:
        raise NotImplementedError

    def stepped(self, step: Step) -> Step:
        return step.with_decision(self.applied(step.board))
