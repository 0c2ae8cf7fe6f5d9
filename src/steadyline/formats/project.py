"""A project: one file of JSON with a line and its scenarios. What all scenarios agree on stands in it once."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from steadyline.formats.draft import Draft
from steadyline.formats.files import check_version
from steadyline.formats.node import Node
from steadyline.formats.options import SIDE_FILES, ReadingOptions
from steadyline.formats.scenario import DayPlan, Document, Scenario, SourceFile
from steadyline.formats.text import decode
from steadyline.line import InputError, limits
from steadyline.line.amounts import plain
from steadyline.line.checks import check_count
from steadyline.line.errors import Remark, Remedy, listed, quoted, unknown

SUFFIX = ".steadyline"
FORMAT, FORMAT_VERSION = "steadyline project", 1
_KEYS = ("format", "format_version", "today", "line", "scenarios", "day", "source")
_MARK = re.compile(rb'"format"\s*:\s*"%b"' % FORMAT.encode())


@dataclass(frozen=True)
class Project:
    """All scenarios have the same tasks in the same order. `today` names the one that the floor works by."""

    scenarios: tuple[Scenario, ...]
    today: str
    source: SourceFile | None = None
    day: DayPlan | None = None


def is_project(data: bytes, suffix: str = "") -> bool:
    return suffix == SUFFIX or bool(re.match(rb"\W*\{", data) and _MARK.search(data))


def parse(data: bytes, options: ReadingOptions) -> Draft:
    """Only the scenario that is asked for is read."""
    top = _top(data)
    nodes, name = _scenario_nodes(top), options.scenario or top["today"].text()
    if name not in nodes:
        raise InputError(unknown("scenario", name, nodes), setting="scenario")
    with within(name):
        line = _scenario(top["line"], nodes[name]).line_in_demand
    others = [other for other in nodes if other != name]
    note = Remark(f"the scenario {quoted(name)}", Remedy(f"{{}} reads {listed(others)}", "scenario"))
    return Draft(line, lambda _: f"scenario {quoted(name)}", [note] * bool(others and not options.scenario))


def loads(data: bytes) -> Project:
    """Its lines are not validated yet."""
    top, scenarios = _top(data), []
    for name, node in _scenario_nodes(top).items():
        with within(name):
            scenarios.append(_scenario(top["line"], node))
    source = SourceFile.from_node(top["source"]) if "source" in top else None
    day = DayPlan.from_node(top["day"]) if "day" in top else None
    return Project(tuple(scenarios), top["today"].text(), source and _without_paths(source), day)


def dumps(project: Project) -> bytes:
    documents = [scenario.document() for scenario in project.scenarios]
    lines = [document["line"] for document in documents]
    tasks = [_parted(own) for own in zip(*(line.pop("tasks", ()) for line in lines), strict=True)]
    common, own_keys = _parted(lines)
    if tasks:
        common["tasks"] = [shared for shared, _ in tasks]
    for n, (document, own) in enumerate(zip(documents, own_keys, strict=True)):
        differing = {shared["id"]: others[n] for shared, others in tasks if others[n]}
        document["line"] = own | ({"tasks": differing} if differing else {})
    whole = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "today": project.today,
        "line": common,
        "scenarios": documents,
        "day": project.day and project.day.document(),
        "source": project.source and _without_paths(project.source).document(),
    }
    return f"{_laid_out({key: value for key, value in whole.items() if value is not None})}\n".encode()


def as_json(value: Any) -> str:
    """Amounts are texts, which no reader rounds."""
    return json.dumps(value, default=plain)


@contextmanager
def within(scenario: str) -> Iterator[None]:
    """Names the scenario as the place of every InputError."""
    try:
        yield
    except InputError as error:
        error.place = ": ".join(filter(None, [f"scenario {quoted(scenario)}", error.place]))
        raise


def _without_paths(source: SourceFile) -> SourceFile:
    """A project travels to other machines, and must not lead them to any file."""
    options = {name: value for name, value in source.options.items() if name not in (*SIDE_FILES, "order_columns")}
    return source if options == source.options else replace(source, options=options)


def _parted(documents: Sequence[Document]) -> tuple[Document, list[Document]]:
    """The keys on which all agree, and the others of each."""
    common = {key: value for key, value in documents[0].items() if all(own.get(key) == value for own in documents)}
    return common, [{key: value for key, value in own.items() if key not in common} for own in documents]


def _laid_out(value: Any, depth: int = 0) -> str:
    """About a row for each task, so that two versions can be compared."""
    is_table = isinstance(value, list) and value and isinstance(value[0], dict)
    if not is_table and not (isinstance(value, dict) and (depth == 0 or "line" in value or "tasks" in value)):
        return as_json(value)
    keys = [""] * len(value) if is_table else [f"{as_json(key)}: " for key in value]
    items = zip(keys, value if is_table else value.values(), strict=True)
    rows = ",\n".join(f"{'  ' * (depth + 1)}{key}{_laid_out(item, depth + 1)}" for key, item in items)
    return f"{'[' if is_table else '{'}\n{rows}\n{'  ' * depth}{']' if is_table else '}'}"


def _top(data: bytes) -> dict[str, Node]:
    try:
        document = json.loads(decode(data).text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"the project is damaged: {error.msg.lower()}", place=f"line {error.lineno}") from None
    except InputError:
        raise
    except (RecursionError, ValueError, ArithmeticError):
        raise InputError("the project is damaged") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("this is no project: the planner's page saves those")
    check_version(document.get("format_version"), FORMAT_VERSION)
    top = Node(document).fields(_KEYS, required=("today", "line", "scenarios"))
    if (today := top["today"].text()) not in (names := _scenario_nodes(top)):
        raise InputError(f"'today' names {unknown('scenario', today, names)}")
    return top


def _scenario_nodes(top: dict[str, Node]) -> dict[str, Node]:
    check_count(len(items := top["scenarios"].items()), limits.MAX_SCENARIOS, "scenarios")
    nodes: dict[str, Node] = {}
    for node in items:
        name = node.fields(node.entries(), required=("name", "line"))["name"].text()
        if nodes.setdefault(name, node) is not node:
            raise InputError(f"scenario {quoted(name)} is stated twice")
    return nodes


def _scenario(common: Node, node: Node) -> Scenario:
    shared, own = common.entries(), node.entries()["line"].entries()
    line = {key: each.value for key, each in (shared | own).items()}
    if "tasks" in own:
        tasks = shared["tasks"].items() if "tasks" in shared else []
        ids = [task.fields(task.entries(), required=["id"])["id"].text() for task in tasks]
        differing = {
            name: each.fields(each.entries().keys() - {"id"}) for name, each in own["tasks"].fields({*ids}).items()
        }
        line["tasks"] = [
            task.value | {key: each.value for key, each in differing.get(name, {}).items()}
            for name, task in zip(ids, tasks, strict=True)
        ]
    return Scenario.from_node(node._replace(value=node.value | {"line": line}))
