"""Facts about the floor, which are typed into the fields beside the chart."""

from dataclasses import replace
from decimal import Decimal
from typing import Any, Literal

from steadyline.line import InputError, Line, Person, Shift, limits
from steadyline.line.checks import check_name
from steadyline.line.conveyor import check_conveyor
from steadyline.line.errors import unknown
from steadyline.line.people import ONE
from steadyline.planner_page import typed
from steadyline.planner_page.board import Board
from steadyline.planner_page.edits.edit import Edit
from steadyline.planner_page.steps import Step

_IN_WORDS = {"max_machines": "most machines", "max_overload": "most overload", "cv": "cv"}


class Demand(Edit):
    kind: Literal["demand"]
    model: str
    text: str

    def stepped(self, step: Step) -> Step:
        changed = step.with_fact(lambda board: with_demand_of(board, self.model, self.text))
        is_replaced = step.board.stated.orders and not changed.board.stated.orders
        return (
            changed.saying("The demand replaces the line's orders. Their take rates stay.") if is_replaced else changed
        )

    def __str__(self) -> str:
        return f"set the demand of {self.model} to {self.text}"


def with_demand_of(board: Board, model: str, text: str) -> Board:
    if model not in board.stated.models:
        raise InputError(unknown("model", model, board.stated.models))
    demand = {**board.scenario.demand, **typed.demand(model, text)}
    return (
        board if demand == board.scenario.demand else board.with_line(replace(board.stated, orders=()), demand=demand)
    )


class SetFact(Edit):
    """An empty text takes it back."""

    kind: Literal[
        "name", "unit", "takt", "cv", "max_machines", "drift", "max_overload", "level", "most_part_sets", "launching"
    ]
    text: str

    def stepped(self, step: Step) -> Step:
        return (step.with_shared if self.kind in ("name", "unit") else step.with_fact)(self._applied)

    def _applied(self, board: Board) -> Board:
        changed = replace(board.stated, **self._facts(board.stated))
        if self.kind in ("drift", "max_overload") and self.text.strip():
            check_conveyor(changed)
        return board.with_line(changed)

    def _facts(self, line: Line) -> dict[str, Any]:
        text, what = self.text.strip(), f"the {self._words}"
        match self.kind:
            case "name":
                check_name(text, "the line's name")
                return {"name": text}
            case "unit":
                # A takt that the shift gives is another number in another unit.
                return {"unit": text or None, "takt": None if line.takt == line.shift_takt else line.takt}
            case "max_machines":
                return {"max_machines": typed.optional_whole(text, 0, limits.MAX_TASKS, what)}
            case "most_part_sets":
                return {"part_sets": typed.optional_whole(text, 1, limits.MAX_PIECES, what)}
            case "launching":
                if text not in ("chosen", "random"):
                    raise InputError(unknown("way of launching", text, ("chosen", "random")))
                return {"random_order": text == "random", "sequence": None}
            case "drift" if not text:
                stations = tuple(replace(station, length=None) for station in line.stations)
                return {"drift": None, "max_overload": None, "stations": stations}
        return {self.kind: typed.optional_number(text, what, is_share=self.kind in ("cv", "drift"))}

    @property
    def _words(self) -> str:
        return _IN_WORDS.get(self.kind, self.kind.replace("_", " "))

    def __str__(self) -> str:
        return f"set the {self._words} to {self.text or 'none'}"


class SetLimit(Edit):
    kind: Literal["limit"]
    name: str
    text: str

    def stepped(self, step: Step) -> Step:
        most = typed.optional_number(self.text, f"the most {self.name}")

        def applied(board: Board) -> Board:
            stated = {**board.stated.limits, self.name: most}
            return board.with_facts(limits={name: own for name, own in stated.items() if own is not None})

        return step.with_fact(applied)

    def __str__(self) -> str:
        return f"set the most {self.name} to {self.text or 'none'}"


class SetShift(Edit):
    """The takt follows from the shift's pieces, once they are typed. A shift with no length is none."""

    kind: Literal["shift"]
    part: Literal["length", "breaks", "availability", "pieces"]
    text: str

    def stepped(self, step: Step) -> Step:
        return step.with_fact(self._applied)

    def _applied(self, board: Board) -> Board:
        line, text = board.stated, self.text.strip().replace(",", "." if self.part != "pieces" else ",")
        if self.part == "length" and not text:
            return board.with_facts(shift=None)
        if line.unit is None:
            raise InputError("a shift needs the unit of the line's times: choose that first")
        if line.shift is None and self.part != "length":
            raise InputError("give the shift's length first, such as 8 h")
        value: Any = text or "0"
        if self.part == "availability":
            value = typed.number(text or "1", "the shift's availability", is_share=True)
        elif self.part == "pieces":
            value = typed.optional_whole(text, 1, limits.MAX_DEMAND, "the pieces of a shift")
        elif text.replace(".", "").isdigit() and Decimal(value):
            raise InputError(f"give the shift's {self.part} with a unit, such as {text} min or {text} h")
        shift = replace(line.shift or Shift(length=text), **{self.part: value})
        follows = shift.pieces is not None and (self.part == "pieces" or line.takt == line.shift_takt)
        return board.with_facts(shift=shift, takt=None if follows else line.takt)

    def __str__(self) -> str:
        return f"set the shift's {self.part} to {self.text or 'none'}"


class NamePeople(Edit):
    """A person for each place, who can do everything at the usual pace. Or no people at all."""

    kind: Literal["people"]
    has_people: bool

    def stepped(self, step: Step) -> Step:
        line = step.board.stated
        places = [station.name for station, k in zip(line.stations, line.places, strict=True) for _ in range(k)]
        people = line.people or tuple(Person(name=f"P{n}", pace=ONE, current=at) for n, at in enumerate(places, 1))
        return step.with_decision(step.board.with_facts(people=people if self.has_people else ()))

    def __str__(self) -> str:
        return "name the people" if self.has_people else "remove all people"
