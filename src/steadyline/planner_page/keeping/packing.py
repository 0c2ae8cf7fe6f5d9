"""A step as parts of a logbook, and back."""

import json
from collections.abc import Callable
from decimal import Decimal
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from pydantic import TypeAdapter

from steadyline.formats.node import Node
from steadyline.formats.project import as_json
from steadyline.formats.scenario import DayPlan, Scenario, SourceFile
from steadyline.planner_page.board import Board
from steadyline.planner_page.keeping.logbook import Part, digest_of
from steadyline.planner_page.steps import Aftermath, Step
from steadyline.planning.rebalancing.front import Compromise

Packable = Board | SourceFile | DayPlan
_PLAIN_FIELDS = ("today", "shown", "action", "reading", "edits", "is_start_made_up", "is_draft")
_TRADE_OFF = TypeAdapter(tuple[Compromise, ...])


class Packer:
    """An edit leaves most parts as they are, and an undo finds most of them still in memory."""

    def __init__(self, text_of: Callable[[str], str]) -> None:
        self._text_of = text_of
        self._parts: WeakKeyDictionary[Packable, Part] = WeakKeyDictionary()
        self._alive: WeakValueDictionary[str, Any] = WeakValueDictionary()

    def part_of(self, thing: Packable) -> Part:
        if thing not in self._parts:
            self._parts[thing] = Part.of(as_json((thing.scenario if isinstance(thing, Board) else thing).document()))
            self._alive[self._parts[thing].digest] = thing
        return self._parts[thing]

    def state_of(self, step: Step) -> str:
        """Equal for two steps that would be saved as the same project."""
        digests = [thing and self.part_of(thing).digest for thing in (*step.boards, step.source, step.day)]
        return digest_of(as_json([step.today, *digests]).encode())

    def packed(self, step: Step) -> list[Part]:
        used: list[Part] = []

        def named(thing: Packable | None) -> str | None:
            used.extend([self.part_of(thing)] if thing else [])
            return used[-1].digest if thing else None

        after = step.aftermath
        own = {name: getattr(step, name) for name in _PLAIN_FIELDS} | {
            "boards": list(map(named, step.boards)),
            "start": named(step.start),
            "source": named(step.source),
            "day": named(step.day),
            "aftermath": vars(after)
            | {"before": named(after.before), "trade_off": _TRADE_OFF.dump_python(after.trade_off, mode="json")},
        }
        return [Part.of(as_json(own)), *used]

    def unpacked(self, digest: str) -> Step:
        own = json.loads(self._text_of(digest))
        before, trade_off = (own["aftermath"].pop(key) for key in ("before", "trade_off"))
        return Step(
            **{name: own[name] for name in _PLAIN_FIELDS},
            boards=tuple(self._thing(each, _board) for each in own["boards"]),
            start=self._thing(own["start"], _board),
            source=own["source"] and self._thing(own["source"], SourceFile.from_node),
            day=own["day"] and self._thing(own["day"], DayPlan.from_node),
            aftermath=Aftermath(
                **own["aftermath"],
                before=before and self._thing(before, _board),
                trade_off=_TRADE_OFF.validate_python(trade_off),
            ),
        )

    def _thing(self, digest: str, read: Callable[[Node], Packable]) -> Any:
        if (thing := self._alive.get(digest)) is None:
            text = self._text_of(digest)
            thing = self._alive[digest] = read(Node(json.loads(text, parse_float=Decimal)))
            self._parts[thing] = Part.of(text)
        return thing


def _board(node: Node) -> Board:
    return Board(Scenario.from_node(node))
