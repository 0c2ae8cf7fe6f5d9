"""A value of a document together with the keys that lead to it, so that a fault can name its place."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import Any, NamedTuple

from steadyline.formats.tree import Null
from steadyline.line.errors import LineError, quoted, unknown

NUMBER = re.compile(r"[-+]?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")
_PLAIN = (str, int, Decimal)


class Node(NamedTuple):
    value: Any
    keys: tuple[str | int, ...] = ()

    def fault(self, cause: str) -> LineError:
        return LineError(cause, *self.keys)

    @property
    def is_null(self) -> bool:
        return self.value is None or isinstance(self.value, Null)

    def text(self) -> str:
        if not isinstance(self.value, _PLAIN):
            raise self._expected("text")
        return str(self.value)

    def number(self) -> Decimal:
        if not isinstance(self.value, _PLAIN) or not NUMBER.fullmatch(str(self.value).strip()):
            raise self._expected("a number such as 12 or 6.5")
        return Decimal(self.value)

    def whole(self) -> int:
        if (number := self.number()) != int(number):
            raise self._expected("a whole number")
        return int(number)

    def flag(self) -> bool:
        if (word := str(self.value).strip().lower()) not in ("true", "yes", "on", "false", "no", "off"):
            raise self._expected("true or false")
        return word in ("true", "yes", "on")

    def items(self) -> list["Node"]:
        if not isinstance(self.value, list):
            raise self._expected("a list, such as [a, b]")
        return [Node(item, (*self.keys, n)) for n, item in enumerate(self.value)]

    def names(self) -> tuple[str, ...]:
        """A list of names, or one name alone."""
        return tuple(item.text() for item in self.items()) if isinstance(self.value, list) else (self.text(),)

    def entries(self) -> dict[str, "Node"]:
        if not isinstance(self.value, dict):
            raise self._expected("a mapping, such as {key: value}")
        return {key: Node(value, (*self.keys, key)) for key, value in self.value.items()}

    def fields(self, known: Collection[str], required: Collection[str] = ()) -> dict[str, "Node"]:
        """The entries that have a value. An unknown or missing key is refused."""
        entries = self.entries()
        for key, node in entries.items():
            if key not in known:
                cause = unknown("key", key, known)
                if node.is_null and key[:1].isdigit():
                    cause = f"unknown key {quoted(key)}: write decimals with a point, and lists in [brackets]"
                raise node.fault(cause)
        for key in required:
            if key not in entries:
                raise self.fault(f"{self._label()} has no {quoted(key)}")
        return {key: node for key, node in entries.items() if key in required or not node.is_null}

    def _label(self) -> str:
        if not self.keys:
            return "the file"
        parent = Node(None, self.keys[:-1])
        if isinstance(self.keys[-1], int):
            return f"entry {self.keys[-1] + 1} of {parent._label()}"
        return quoted(self.keys[-1]) + (f" in {parent._label()}" if parent.keys else "")

    def _expected(self, kind: str) -> LineError:
        found = "a mapping" if isinstance(self.value, dict) else "a list" if isinstance(self.value, list) else None
        return self.fault(f"{self._label()} must be {kind}, not {found or quoted(self.value)}")
