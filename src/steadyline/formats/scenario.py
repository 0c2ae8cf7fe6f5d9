"""The parts of a project, each with the keys under which it is stored."""

import base64
import binascii
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Self

from steadyline.formats.demand import with_demand
from steadyline.formats.document import from_document, to_document
from steadyline.formats.draft import StationCells
from steadyline.formats.files import HeldFile
from steadyline.formats.node import Node
from steadyline.line import Line
from steadyline.line.checks import check_amount, check_name

Document = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Scenario:
    """`line` has the plan as today's, and every model. `demand` replaces its own, and is 0 for a model that rests.

    `chosen_order` is the last launch order that somebody chose, so that changes of the mix do not wear it down one
    after another. No new station takes the name of one that is `closed`, or its tasks would seem not to move.
    """

    name: str
    line: Line
    demand: Mapping[str, Decimal]
    chosen_order: tuple[str, ...] | None = None
    closed: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str, line: Line) -> Self:
        return cls(name, line, {model: Decimal(pieces) for model, pieces in line.models.items()}, line.launch_order)

    @property
    def line_in_demand(self) -> Line:
        return with_demand(self.line, self.demand)

    def document(self) -> Document:
        own = {"chosen_order": self.chosen_order, "closed": self.closed}
        stated = {"name": self.name, "demand": dict(self.demand), "line": to_document(self.line)}
        return stated | {key: value for key, value in own.items() if value}

    @classmethod
    def from_node(cls, node: Node) -> Self:
        stated = node.fields(("name", "demand", "line", "chosen_order", "closed"), required=("name", "line"))
        check_name(name := stated["name"].text(), "a scenario's name", *stated["name"].keys)
        line = from_document(stated["line"].value, name)
        demand = {model: Decimal(pieces) for model, pieces in line.models.items()}
        if "demand" in stated:
            demand = {model: each.number() for model, each in stated["demand"].fields(demand, demand).items()}
        for model in (model for model, pieces in demand.items() if pieces < 0):
            check_amount(demand[model], "the demand", *node.keys, "demand", model)
        order, closed = (stated[key].names() if key in stated else () for key in ("chosen_order", "closed"))
        return cls(name, line, demand, order or None, closed)


@dataclass(frozen=True, eq=False)
class SourceFile:
    """The file that the line came from, the `options` with which it was read, and the `line` that they gave.

    `renamed` leads from a task's id there to the one that it has now, where the two differ.
    """

    file: HeldFile
    options: Mapping[str, Any]
    line: Line
    station_cells: tuple[StationCells, ...] = ()
    renamed: Mapping[str, str] = field(default_factory=dict)

    def document(self) -> Document:
        return {
            "file": _file_document(self.file),
            "options": dict(self.options),
            "line": to_document(self.line),
            "station_cells": [vars(cells) | {"tasks": list(cells.tasks.items())} for cells in self.station_cells],
            "renamed": dict(self.renamed),
        }

    @classmethod
    def from_node(cls, node: Node) -> Self:
        keys = "file", "options", "line", "station_cells", "renamed"
        stated = node.fields(keys, required=keys)
        return cls(
            file=_file(stated["file"]),
            options={name: option.value for name, option in stated["options"].entries().items()},
            line=from_document(stated["line"].value, ""),
            station_cells=tuple(map(_station_cells, stated["station_cells"].items())),
            renamed=_texts(stated["renamed"]),
        )


@dataclass(frozen=True, eq=False)
class DayPlan:
    """A day's pieces: those of the order list `file`, whose `columns` may be named, or else the line's own.

    `order` has their numbers in the list, from 0, and is None while they are as the list has them.
    """

    file: HeldFile | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    order: tuple[int, ...] | None = None

    def document(self) -> Document:
        return {"file": self.file and _file_document(self.file), "columns": dict(self.columns), "order": self.order}

    @classmethod
    def from_node(cls, node: Node) -> Self:
        stated = node.fields(("file", "columns", "order"), required=["columns"])
        order = tuple(item.whole() for item in stated["order"].items()) if "order" in stated else None
        return cls(_file(stated["file"]) if "file" in stated else None, _texts(stated["columns"]), order)


def _texts(node: Node) -> dict[str, str]:
    return {key: each.text() for key, each in node.entries().items()}


def _file_document(file: HeldFile) -> Document:
    return {"name": file.name, "base64": base64.b64encode(file.data).decode()}


def _file(node: Node) -> HeldFile:
    stated = node.fields(("name", "base64"), required=("name", "base64"))
    try:
        return HeldFile(stated["name"].text(), base64.b64decode(stated["base64"].text(), validate=True))
    except (binascii.Error, ValueError):
        raise node.fault("the copy of a file is damaged") from None


def _station_cells(node: Node) -> StationCells:
    keys = "header_row", "tasks", "is_transposed"
    stated = node.fields(("sheet", "separator", "column", *keys), required=keys)
    pairs = [item.items() for item in stated["tasks"].items()]
    if any(len(pair) != 2 for pair in pairs):
        raise stated["tasks"].fault("each task of the station cells is a row's number and an id")
    return StationCells(
        sheet=stated["sheet"].text() if "sheet" in stated else None,
        separator=stated["separator"].text() if "separator" in stated else None,
        header_row=stated["header_row"].whole(),
        column=stated["column"].whole() if "column" in stated else None,
        tasks={row.whole(): task.text() for row, task in pairs},
        is_transposed=stated["is_transposed"].flag(),
    )
