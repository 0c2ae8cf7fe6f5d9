"""A day's pieces on the scenario that is shown: their order, and what the line does with it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from steadyline.formats.draft import Draft
from steadyline.formats.files import HeldFile
from steadyline.formats.orders.columns import ROLES
from steadyline.formats.orders.reading import with_order_list
from steadyline.formats.orders.writing import dumps_list
from steadyline.formats.scenario import DayPlan
from steadyline.line import InputError, Line
from steadyline.line.errors import as_remark
from steadyline.line.request import Question, Request
from steadyline.planner_page.board import Board
from steadyline.planner_page.steps import Step
from steadyline.planner_page.wording import text_of
from steadyline.planning.day_run import DayRun, figures_of
from steadyline.planning.sequencing import StatedDay, stated_day


class ShownDay:
    """Raises InputError if the list cannot be read, or the plan cannot run it."""

    def __init__(self, board: Board, plan: DayPlan) -> None:
        self.board, self._plan = board, plan
        self._draft, self._stated = _stated(board, plan.file, tuple(plan.columns.items()))
        self._as_listed = list(range(len(self._stated.pieces)))
        # The line's own pieces change with its demand.
        self.order = list(plan.order) if plan.order and sorted(plan.order) == self._as_listed else self._as_listed

    @classmethod
    def of(cls, step: Step) -> Self:
        if step.day is None:
            raise InputError("no day is being planned: drop an order list under Orders")
        return cls(step.board, step.day)

    def in_order(self, order: Sequence[int]) -> DayPlan:
        return replace(self._plan, order=None if list(order) == self._as_listed else tuple(order))

    @property
    def line_piece_by_piece(self) -> Line:
        """With an order for each piece, as they stand now. Its id is its number in the list."""
        pieces = (replace(self._stated.pieces[n], id=str(n), quantity=1, row=None) for n in self.order)
        return replace(self._draft.line, orders=tuple(pieces), crews={})

    @cached_property
    def run(self) -> DayRun:
        return self._run_of(self.order)

    def _run_of(self, order: list[int]) -> DayRun:
        stated = self._stated
        day = replace(stated.day, given=stated.day.given[order])
        return DayRun(stated.line, self.board.assignment, [stated.pieces[n] for n in order], day)

    def download(self, suffix: str) -> bytes:
        return dumps_list(self.run.line, self.run.launched(), suffix)

    def view(self) -> dict[str, Any]:
        run, line = self.run, self.run.line
        return {
            "notes": [text_of(as_remark(said)) for said in self._draft.notes],
            "warnings": [text_of(as_remark(said)) for said in self._draft.warnings],
            "hasRules": bool(line.spacing),
            "isAsListed": self.order == self._as_listed,
            "now": vars(figures_of(run.day, run.value)),
            "asListed": vars(figures_of(run.day, self._run_of(self._as_listed).value)),
            "pieces": [
                {"id": order.id, "model": order.model, "options": order.options, "time": time}
                | {"overloads": overloads or [], "breaches": breaches}
                for (order, time, overloads), breaches in zip(run.launched(), self._breaches(), strict=True)
            ],
        }

    def _breaches(self) -> list[list[str]]:
        """For each piece: the rules by which it is one too many among those just before it."""
        day, found = self.run.day, [list[str]() for _ in self.order]
        for rule, counted in zip(self.run.line.spacing, day.counted[:, day.given], strict=True):
            words = f"{' or '.join(rule.models + rule.options)}: {rule.at_most} in {rule.window}"
            within = np.convolve(counted, np.ones(rule.window, np.int64))[: len(counted)]
            for position in np.flatnonzero(counted * within > rule.at_most):
                found[position].append(words)
        return found


def day_view(step: Step) -> dict[str, Any] | None:
    if (plan := step.day) is None:
        return None
    after = step.aftermath
    view = {
        "file": plan.file and plan.file.name,
        "columns": {role: plan.columns.get(role, "") for role in ROLES},
        "message": after.message * (after.is_of_the_day and after.scenario == step.shown),
    }
    try:
        return view | {"error": None} | ShownDay.of(step).view()
    except InputError as error:
        return view | {"error": text_of(error)}


@lru_cache(maxsize=1)
def _stated(board: Board, file: HeldFile | None, columns: tuple[tuple[str, str], ...]) -> tuple[Draft, StatedDay]:
    draft = with_order_list(Draft(board.stated), file, dict(columns), None) if file else Draft(board.line)
    return draft, stated_day(draft.line, Request(question=Question.DAY, plan=board.plan))
