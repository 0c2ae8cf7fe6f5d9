"""What is built: the models, their options, and the spacing that the launches must keep."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

from steadyline.formats.demand import with_demand
from steadyline.line import InputError, Line, Spacing, limits
from steadyline.line.amounts import plain
from steadyline.line.errors import listed, quoted, unknown
from steadyline.line.options import NOT, conditions_of
from steadyline.planner_page import typed
from steadyline.planner_page.board import Board
from steadyline.planner_page.grids.grid import NAME, GridColumn, LineGrid, RowChange, renames_in

_Value = TypeVar("_Value")


class ModelGrid(LineGrid):
    """A new model starts with the times and take rates of the first."""

    noun, first_name = "model", "Model 1"

    @cached_property
    def columns(self) -> list[GridColumn]:
        return [GridColumn(NAME, "Model"), GridColumn("demand", "Demand", "In this scenario: pieces or shares", True)]

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        return {model: {"demand": plain(demand)} for model, demand in self.board.scenario.demand.items()}

    def changed(self, changes: Sequence[RowChange]) -> Board:
        names, scenario = self.with_names(changes), self.board.scenario
        like, renamed = {name: old or self.names[0] for name, old in names.items()}, renames_in(names)
        demand = {name: scenario.demand[old] if old else max(scenario.demand.values()) for name, old in names.items()}
        for change in changes:
            if "demand" in change.cells and (self.is_shown or change.row is None):
                demand |= typed.demand(change.name, change.cells["demand"])
        line = with_models_like(self.line, like, renamed)
        if demand != {name: scenario.demand.get(old or "") for name, old in names.items()}:
            line = replace(line, orders=())
        return self.board.with_line(line, demand=demand, chosen_order=_renamed(scenario.chosen_order, renamed))

    def without(self, names: Collection[str]) -> Board:
        demand = {model: pieces for model, pieces in self.board.scenario.demand.items() if model not in names}
        if not demand:
            raise InputError("a line needs a model")
        line = with_demand(self.line, {m: Decimal(pieces * (m in demand)) for m, pieces in self.line.models.items()})
        return self.board.with_line(replace(line, orders=(), sequence=None), demand=demand)


def with_models_like(line: Line, like: Mapping[str, str], renamed: Mapping[str, str]) -> Line:
    """Each model has the times and rates of the one that it is `like`."""

    def by_model(values: Mapping[str, _Value]) -> dict[str, _Value]:
        return {name: values[old] for name, old in like.items() if old in values}

    def own_times(times: Mapping[str, Any]) -> dict[str, Any]:
        return {task: by_model(time) if isinstance(time, Mapping) else time for task, time in times.items()}

    return replace(
        line,
        models=by_model(line.models),
        tasks=tuple(replace(task, time=by_model(task.time)) for task in line.tasks),
        station_times=line.station_times and by_model(line.station_times),
        options={option: by_model(rates) for option, rates in line.options.items()},
        people=tuple(replace(person, times=own_times(person.times)) for person in line.people),
        spacing=tuple(replace(rule, models=_renamed(rule.models, renamed) or ()) for rule in line.spacing),
        orders=tuple(replace(order, model=renamed.get(order.model, order.model)) for order in line.orders),
        launch_order=_renamed(line.launch_order, renamed),
        sequence=_renamed(line.sequence, renamed) if len(like) == len(line.models) else None,
    )


class OptionGrid(LineGrid):
    noun, first_name = "option", "option 0"

    @cached_property
    def columns(self) -> list[GridColumn]:
        hint, models = "In this scenario: the share of its pieces that have it, such as 40%", self.line.models
        return [
            GridColumn(NAME, "Option"),
            *(GridColumn(f"rate:{model}", model if len(models) > 1 else "Take rate", hint, True) for model in models),
        ]

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        return {
            option: {f"rate:{model}": f"{plain(100 * rate)}%" for model, rate in rates.items()}
            for option, rates in self.line.options.items()
        }

    def changed(self, changes: Sequence[RowChange]) -> Board:
        line, names = self.line, self.with_names(changes)
        options = {name: dict(line.options[old]) if old else {} for name, old in names.items()}
        for change in (change for change in changes if self.is_shown or change.row is None):
            for key, cell in change.cells.items():
                with self.at(change.name, key):
                    options[change.name][key.partition(":")[2]] = typed.number(
                        cell or "0", "a take rate", is_share=True
                    )
                line = replace(line, orders=())
        renamed = renames_in(names)
        words = renamed | {NOT + old: NOT + new for old, new in renamed.items()}
        line = replace(
            line,
            options={
                option: {model: rate for model, rate in rates.items() if rate} for option, rates in options.items()
            },
            tasks=tuple(replace(task, when=_renamed(task.when, words) or ()) for task in line.tasks),
            spacing=tuple(replace(rule, options=_renamed(rule.options, renamed) or ()) for rule in line.spacing),
            orders=tuple(replace(order, options=_renamed(order.options, renamed) or ()) for order in line.orders),
        )
        return self.board.with_line(line)

    def without(self, names: Collection[str]) -> Board:
        line = self.line
        if needing := [task.id for task in line.tasks if not conditions_of(task).keys().isdisjoint(names)]:
            raise InputError(f"task {listed(needing)} depends on that option: empty its Options, or remove it, first")

        def left(options: Iterable[str]) -> tuple[str, ...]:
            return tuple(option for option in options if option not in names)

        rules = (replace(rule, options=left(rule.options)) for rule in line.spacing)
        return self.board.with_facts(
            options={option: line.options[option] for option in left(line.options)},
            spacing=tuple(rule for rule in rules if rule.models or rule.options),
            orders=tuple(replace(order, options=left(order.options)) for order in line.orders),
        )


class SpacingGrid(LineGrid):
    """Its rows go by their numbers. A rule is the scenario's own, as the levelling is."""

    is_shared, noun, first_name = False, "rule", "0"

    @cached_property
    def columns(self) -> list[GridColumn]:
        return [
            GridColumn("counted", "Models or options", "A rule for options binds only a day's orders"),
            GridColumn("at_most", "At most", "So many pieces that are or have any of them", True),
            GridColumn("window", "In any", "So many pieces in a row", True),
        ]

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        return {
            str(n): {
                "counted": "; ".join(rule.models + rule.options),
                "at_most": str(rule.at_most),
                "window": str(rule.window),
            }
            for n, rule in enumerate(self.line.spacing, 1)
        }

    def changed(self, changes: Sequence[RowChange]) -> Board:
        old = dict(zip(self.names, self.line.spacing, strict=True))
        counted = (
            {"options": (next(iter(self.line.options)),)}
            if self.line.options
            else {"models": (next(iter(self.line.models)),)}
        )
        rules = {name: old.get(name) or Spacing(at_most=1, window=2, **counted) for name in self.with_names(changes)}
        for change in changes:
            for key, cell in change.cells.items():
                with self.at(change.name, key):
                    facts = (
                        self._counted(cell)
                        if key == "counted"
                        else {key: typed.whole(cell, 0, limits.MAX_PIECES, "it")}
                    )
                    rules[change.name] = replace(rules[change.name], **facts)
        return self.board.with_facts(spacing=tuple(rules.values()))

    def _counted(self, cell: str) -> dict[str, Any]:
        models, known = self.line.models, {**self.line.models, **self.line.options}
        names = [cell] if cell in known else list(filter(None, map(str.strip, re.split("[;,]", cell))))
        for name in (name for name in names if name not in known):
            raise InputError(f"{quoted(name)} is no option, and an {unknown('model', name, models)}")
        return {"models": tuple(n for n in names if n in models), "options": tuple(n for n in names if n not in models)}

    def without(self, names: Collection[str]) -> Board:
        rules = zip(self.names, self.line.spacing, strict=True)
        return self.board.with_facts(spacing=tuple(rule for name, rule in rules if name not in names))


def _renamed(names: Sequence[str] | None, renamed: Mapping[str, str]) -> tuple[str, ...] | None:
    return None if names is None else tuple(renamed.get(name, name) for name in names)
