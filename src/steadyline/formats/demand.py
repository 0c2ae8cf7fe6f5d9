"""Demand as people state it: in pieces or in shares, and with names in any letter case."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm

from steadyline.formats.node import NUMBER
from steadyline.line import InputError, Line
from steadyline.line.errors import listed, quoted, unknown


def as_numbers(demand: Mapping[str, object]) -> dict[str, Decimal]:
    numbers = {}
    for model, value in demand.items():
        text = str(value).strip().removesuffix("%").strip()
        if not NUMBER.fullmatch(text) or Decimal(text) < 0:
            raise InputError(f"the demand of model {quoted(model)} must be a number from 0, not {quoted(value)}")
        numbers[str(model)] = Decimal(text)
    for model, value in demand.items():
        if isinstance(value, str) and re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", value.strip()):
            raise InputError(f"the demand {quoted(value)} of model {quoted(model)} may be thousands: drop the point")
    return numbers


def whole_demand(demand: Mapping[str, Decimal]) -> dict[str, int]:
    """Whole numbers stay as they are, and shares become the smallest whole numbers in their ratio."""
    # A computed share such as 0.3333333333333333 stands for a simple fraction.
    shares = {model: Fraction(value).limit_denominator(10**6) for model, value in demand.items()}
    shares = {model: share or Fraction(bool(demand[model]), 10**6) for model, share in shares.items()}
    scale = lcm(*(share.denominator for share in shares.values()))
    if scale > 10**6:
        scale = 10**6
    whole = {model: max(round(share * scale), int(share > 0)) for model, share in shares.items()}
    divisor = gcd(*whole.values()) if scale > 1 else 1
    return {model: count // divisor for model, count in whole.items()}


def with_demand(line: Line, demand: Mapping[str, Decimal]) -> Line:
    """The line with a new demand for every model. A model with demand 0 leaves the line."""
    stated: dict[str, Decimal] = {}
    for name, value in demand.items():
        if (model := _model_named(name, line.models)) in stated:
            raise InputError(f"the demand of model {quoted(model)} is stated twice")
        stated[model] = value
    if missing := [model for model in line.models if model not in stated]:
        raise InputError(f"no demand is given for {listed(missing)}; give 0 to leave a model out")
    models = whole_demand({model: stated[model] for model in line.models if stated[model]})
    if not models:
        raise InputError("the demand of every model is 0")
    dropped = line.models.keys() - models.keys()
    if not dropped:
        return replace(line, models=models)
    spacing = (
        replace(rule, models=tuple(model for model in rule.models if model not in dropped)) for rule in line.spacing
    )
    return replace(
        line,
        models=models,
        launch_order=tuple(model for model in line.launch_order or () if model not in dropped) or None,
        spacing=tuple(rule for rule in spacing if rule.models or rule.options),
        options={
            option: {model: rate for model, rate in rates.items() if model not in dropped}
            for option, rates in line.options.items()
        },
        tasks=tuple(
            replace(task, time={model: time for model, time in task.time.items() if model not in dropped})
            for task in line.tasks
        ),
        people=tuple(
            replace(person, times={task: _of_models(time, models) for task, time in person.times.items()})
            for person in line.people
        ),
        station_times=line.station_times
        and {model: times for model, times in line.station_times.items() if model not in dropped},
    )


def _of_models(time: Decimal | Mapping[str, Decimal], models: Collection[str]) -> Decimal | Mapping[str, Decimal]:
    return {model: own for model, own in time.items() if model in models} if isinstance(time, Mapping) else time


def _model_named(name: str, models: Collection[str]) -> str:
    if name in models:
        return name
    alike = [model for model in models if model.casefold() == name.casefold()]
    if len(alike) != 1:
        raise InputError(f"the demand names {unknown('model', name, models)}")
    return alike[0]
