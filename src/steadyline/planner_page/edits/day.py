"""Changes of the day's order by hand."""

from dataclasses import replace
from typing import Literal

from steadyline.formats.scenario import DayPlan
from steadyline.line import InputError
from steadyline.planner_page import typed
from steadyline.planner_page.day import ShownDay
from steadyline.planner_page.edits.edit import Edit
from steadyline.planner_page.steps import Step


class MovePiece(Edit):
    """`source` counts from 0, and the `position` is as it is typed."""

    kind: Literal["move_piece"]
    source: int
    position: str

    def stepped(self, step: Step) -> Step:
        day = ShownDay.of(step)
        order = list(day.order)
        if not 0 <= self.source < len(order):
            raise InputError("the day has no such piece")
        target = typed.whole(self.position, 1, len(order), "the position") - 1
        order.insert(target, order.pop(self.source))
        return replace(step, day=day.in_order(order))

    def __str__(self) -> str:
        return f"move piece {self.source + 1} of the day to position {self.position}"


class SetDay(Edit):
    kind: Literal["day"]
    to: Literal["own", "as_listed", "none"]

    def stepped(self, step: Step) -> Step:
        days = {"own": DayPlan(), "as_listed": step.day and replace(step.day, order=None), "none": None}
        return replace(step, day=days[self.to])

    def __str__(self) -> str:
        return {"own": "plan the line's own pieces", "as_listed": "go back to the list's order"}.get(
            self.to, "put the day away"
        )


class NameColumn(Edit):
    """What a column of the order list holds. An empty header leaves that to the reader."""

    kind: Literal["day_column"]
    role: str
    header: str

    def stepped(self, step: Step) -> Step:
        if step.day is None or step.day.file is None:
            raise InputError("no order list is open")
        columns = {
            role: header for role, header in {**step.day.columns, self.role: self.header.strip()}.items() if header
        }
        return step if columns == step.day.columns else replace(step, day=DayPlan(step.day.file, columns))

    def __str__(self) -> str:
        return f"read {self.header or 'any column'} as the orders' {self.role}"
