"""The keys of the line format, which YAML, JSON and Parquet share."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from decimal import Decimal
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args

from steadyline.formats.draft import ONLY_MODEL
from steadyline.formats.files import check_version
from steadyline.formats.node import Node
from steadyline.line import Line, Order, Person, Shift, Spacing, Station, Task, limits
from steadyline.line.checks import check_count, check_whole
from steadyline.line.errors import quoted
from steadyline.line.options import check_options, with_orders

FORMAT_VERSION = 1
_LINE_KEYS = [*(field.name for field in fields(Line) if field.compare), "format_version"]
_STATION_KEYS = [field.name for field in fields(Station)]
_TASK_KEYS = [field.name for field in fields(Task)]
_ORDER_KEYS = [field.name for field in fields(Order) if field.compare]
_PERSON_KEYS = [field.name for field in fields(Person)]
_SHIFT_KEYS = [field.name for field in fields(Shift)]
_SPACING_KEYS = ["models", "options", "at_most", "in"]
_Part = TypeVar("_Part")


def from_document(document: Any, default_name: str) -> Line:
    """The line as it is stated. `validate` checks what it means."""
    root = Node(document)
    if "format_version" in root.entries():
        check_version(document["format_version"], FORMAT_VERSION)
    top = root.fields(_LINE_KEYS)
    station_times = None
    if "station_times" in top:
        rows = top["station_times"].entries()
        station_times = {model: tuple(time.number() for time in row.items()) for model, row in rows.items()}
    entries = top["tasks"].items() if "tasks" in top else []
    if "models" in top:
        models = _models(top["models"])
    elif station_times is not None:
        models = dict.fromkeys(station_times, 1)
    elif any(isinstance(entry.value, dict) and isinstance(entry.value.get("time"), dict) for entry in entries):
        raise top["tasks"].fault("the tasks have times per model, so state 'models', such as {A: 500, B: 100}")
    else:
        models = {ONLY_MODEL: 1}
    check_count(len(entries), limits.MAX_TASKS, "tasks", "tasks")
    check_count(len(entries) * len(models), limits.MAX_TIMES, "times (tasks x models)", "tasks")
    if "stations" in top:
        stations = _stations(top["stations"])
    else:
        stations = _numbered(len(next(iter((station_times or {}).values()), ())))
    name = top["name"].text() if "name" in top else default_name
    tasks = tuple(_task(entry, models) for entry in entries)
    stated = {"models": models, "stations": stations, "tasks": tasks, "station_times": station_times}
    rates = top["options"].entries() if "options" in top else {}
    options = {option: _per_model(rate, models) for option, rate in rates.items()}
    line = _read(Line, top, name=name, options=options, orders=(), **stated)
    return _with_stated_orders(line, top["orders"]) if "orders" in top else line


def to_document(line: Line) -> dict[str, Any]:
    """The shortest document that reads back as the line."""
    stations = [
        _stated(vars(station) | {"limits": dict(station.limits)}, buffer=0, transfer=0, limits={})
        for station in line.stations
    ]
    document = {
        "name": line.name,
        "models": dict(line.models),
        "parallel": line.parallel,
        "unit": line.unit,
        "shift": line.shift and _stated(vars(line.shift), breaks="0", availability=1),
        "takt": None if line.takt == line.shift_takt else line.takt,
        "max_moves": line.max_moves,
        "max_machines": line.max_machines,
        "limits": dict(line.limits),
        "cv": line.cv,
        "random_order": line.random_order,
        "part_sets": line.part_sets,
        "level": line.level,
        "drift": line.drift,
        "max_overload": line.max_overload,
        "options": {option: _shortest(rates, line) for option, rates in line.options.items()},
        "spacing": list(map(_spacing_document, line.spacing)),
        "stations": len(stations) if line.stations == _numbered(len(stations)) else stations,
        "tools": dict(line.tools),
        "tasks": [_task_document(task, line) for task in line.tasks],
        "people": list(map(_person_document, line.people)),
        "together": list(line.together),
        "apart": list(line.apart),
        "station_times": None if line.station_times is None else dict(line.station_times),
        "sequence": line.sequence,
        "launch_order": line.launch_order,
        "orders": [_stated({k: vars(order)[k] for k in _ORDER_KEYS}, options=(), quantity=1) for order in line.orders],
    }
    stated = _stated(document, parallel=1, random_order=False, stations=0)
    return {key: value for key, value in stated.items() if value not in ([], {})}


def _numbered(count: int) -> tuple[Station, ...]:
    return tuple(Station(name=str(n)) for n in range(1, count + 1))


def _read(kind: Callable[..., _Part], stated: dict[str, Node], **values: Any) -> _Part:
    """The fields that `values` lacks are read from their keys. One that is not stated keeps its default."""
    for key, read in _readers(kind, *values).items():
        if key in stated:
            values[key] = read(stated[key])
    return kind(**values)


@cache
def _readers(kind: type, *settled: str) -> dict[str, Callable[[Node], Any]]:
    """A key is read by its field's type, unless it has a rule of its own."""
    readers: dict[object, Callable[[Node], Any]] = {
        str: Node.text,
        int: Node.whole,
        Decimal: Node.number,
        bool: Node.flag,
        tuple[str, ...]: Node.names,
        tuple[tuple[str, ...], ...]: _groups,
        Mapping[str, Decimal]: _amounts,
        Mapping[str, str]: lambda node: {key: each.text() for key, each in node.entries().items() if each.value != ""},
        "spacing": lambda node: tuple(map(_spacing, node.items())),
        "shift": _shift,
        "people": _people,
        "launch_order": lambda node: node.names() or None,
        "when": lambda node: tuple(dict.fromkeys(word.strip() for word in node.names())),
        "machine": lambda node: node.text().strip() or None,
        "category": lambda node: node.text().strip(),
    }
    types = {each.name: each.type for each in fields(kind) if each.repr and each.name not in settled}
    given = {key: get_args(form)[0] if isinstance(form, UnionType) else form for key, form in types.items()}
    return {key: readers.get(key) or readers[form] for key, form in given.items()}


def _amounts(node: Node) -> dict[str, Decimal]:
    return {name: amount.number() for name, amount in node.entries().items()}


def _groups(node: Node) -> tuple[tuple[str, ...], ...]:
    """A plain list of tasks is one group."""
    items = node.items()
    if items and not any(isinstance(item.value, list) for item in items):
        return (node.names(),)
    return tuple(tuple(task.text() for task in group.items()) for group in items)


def _models(node: Node) -> dict[str, int]:
    if isinstance(node.value, dict):
        return {model: demand.whole() for model, demand in node.entries().items()}
    models: dict[str, int] = {}
    for item in node.items():
        if item.text() in models:
            raise item.fault(f"model {quoted(item.text())} is stated twice; give demand as {{A: 2, B: 1}}")
        models[item.text()] = 1
    return models


def _stations(node: Node) -> tuple[Station, ...]:
    if not isinstance(node.value, list):
        check_whole(node.whole(), 1, limits.MAX_STATIONS, "the number of stations", *node.keys)
        return _numbered(node.whole())
    check_count(len(node.value), limits.MAX_STATIONS, "stations", *node.keys)
    return tuple(_station(item, str(n)) for n, item in enumerate(node.items(), 1))


def _station(node: Node, number: str) -> Station:
    if not isinstance(node.value, dict):
        return Station(name=number if node.is_null else node.text())
    stated = node.fields(_STATION_KEYS)
    return _read(Station, stated, name=stated["name"].text() if "name" in stated else number)


def _task(node: Node, models: dict[str, int]) -> Task:
    stated = node.fields(_TASK_KEYS, required=("id", "time"))
    return _read(Task, stated, time=_per_model(stated["time"], models))


def _per_model(node: Node, models: dict[str, int]) -> dict[str, Decimal]:
    """One number stands for every model."""
    return _amounts(node) if isinstance(node.value, dict) else dict.fromkeys(models, node.number())


def _shortest(amounts: Mapping[str, Decimal], line: Line) -> Decimal | dict[str, Decimal]:
    values = set(amounts.values())
    return values.pop() if len(values) == 1 and len(amounts) == len(line.models) else dict(amounts)


def _shift(node: Node) -> Shift:
    """Its breaks may be a list, and its availability a percentage."""
    stated, values = node.fields(_SHIFT_KEYS, required=["length"]), dict[str, Any]()
    if "breaks" in stated:
        values["breaks"] = " + ".join(stated["breaks"].names()) or "0"
    if "availability" in stated:
        values["availability"] = _share(stated["availability"])
    return _read(Shift, stated, **values)


def _people(node: Node) -> tuple[Person, ...]:
    check_count(len(items := node.items()), limits.MAX_PEOPLE, "people", *node.keys)
    return tuple(_person(item) if isinstance(item.value, dict) else Person(name=item.text()) for item in items)


def _person(node: Node) -> Person:
    """A pace may be a percentage, and a plain list of skills has pace 1 at each."""
    stated, values = node.fields(_PERSON_KEYS, required=["name"]), dict[str, Any](times={})
    if "pace" in stated:
        values["pace"] = _share(stated["pace"])
    if "skills" in stated and isinstance(stated["skills"].value, dict):
        values["skills"] = {skill: _share(pace) for skill, pace in stated["skills"].entries().items()}
    elif "skills" in stated:
        values["skills"] = dict.fromkeys(stated["skills"].names(), Decimal(1))
    for task, time in stated["times"].entries().items() if "times" in stated else ():
        values["times"][task] = _amounts(time) if isinstance(time.value, dict) else time.number()
    return _read(Person, stated, **values)


def _person_document(person: Person) -> dict[str, Any]:
    times = {task: dict(time) if isinstance(time, Mapping) else time for task, time in person.times.items()}
    values = vars(person) | {"skills": dict(person.skills), "times": times}
    return _stated(values, skills={}, times={}, pinned=False, absent=False)


def _share(node: Node) -> Decimal:
    is_percent = isinstance(node.value, str) and node.value.strip().endswith("%")
    return node._replace(value=node.value.strip()[:-1].strip()).number() / 100 if is_percent else node.number()


def _spacing(node: Node) -> Spacing:
    stated = node.fields(_SPACING_KEYS, required=("at_most", "in"))
    return _read(Spacing, stated, window=stated["in"].whole())


def _spacing_document(rule: Spacing) -> dict[str, Any]:
    return _stated({"models": rule.models, "options": rule.options}, models=(), options=()) | {
        "at_most": rule.at_most,
        "in": rule.window,
    }


def _with_stated_orders(line: Line, node: Node) -> Line:
    """An order without an id has its number, and a line with one model needs none named."""
    check_count(len(items := node.items()), limits.MAX_ORDERED, "orders", *node.keys)
    orders = []
    for number, item in enumerate(items, 1):
        stated = item.fields(_ORDER_KEYS, required=["model"] * (len(line.models) > 1))
        defaults = {"id": str(number), "model": next(iter(line.models), "")}
        orders.append(_read(Order, stated, **{key: value for key, value in defaults.items() if key not in stated}))
    declared = {option: line.options.get(option, {}) for order in orders for option in order.options}
    check_options(replace(line, orders=tuple(orders), options={**line.options, **declared}))
    return with_orders(line, orders) if orders else line


def _task_document(task: Task, line: Line) -> dict[str, Any]:
    values = vars(task) | {"time": _shortest(task.time, line), "uses": dict(task.uses), "notes": dict(task.notes)}
    return _stated(values, after=(), space=0, description="", uses={}, category="", pinned=False, when=(), notes={})


def _stated(values: dict[str, Any], **defaults: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None and value != defaults.get(key)}
