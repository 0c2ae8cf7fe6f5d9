"""YAML and JSON as a tree of text, lists and mappings that remembers its line numbers.

No scalar is ever converted, so `007`, `1.10` and `no` stay as typed. The tree is built from the parser's events,
which lets nesting and aliases be limited before they cost anything.
"""

import json
import re
from collections.abc import Sequence
from typing import Any

import yaml

from steadyline.line import InputError, limits
from steadyline.line.errors import quoted

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_SURROGATE_PAIR = re.compile(r"\\\\|(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})|([\x7f-\x9f\u2028\u2029])", re.I)


class Null(str):
    """An unquoted null: no value where one is optional, and its own text where a name is needed."""


class _Mapping(dict[str, Any]):
    lines: dict[str, int]


class _List(list[Any]):
    lines: list[int]


def parse(text: str, *, as_json: bool = False) -> Any:
    if as_json:
        # JSON is YAML, but for tabs between values, its escapes of rare characters, and a few raw ones.
        text = _SURROGATE_PAIR.sub(_yaml_escape, text.replace("\t", " "))
    try:
        return _Builder(text).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        cause = f"not valid {'JSON' if as_json else 'YAML'}: {error.problem}"
        if error.context and error.context_mark and error.context_mark.line != line:
            cause += f" ({error.context} that starts on line {error.context_mark.line + 1})"
        nearby = text.split("\n")[max(0, line - 1) : line + 1]
        cause += f", in {quoted(nearby[-1].strip())}" if nearby and nearby[-1].strip() else ""
        if "\t" in "".join(nearby[-1:]):
            cause += "; indent with spaces, not tabs"
        elif "\xa0" in "".join(nearby):
            cause += "; replace the no-break spaces with plain ones"
        raise InputError(cause, place=f"line {line + 1}") from None
    except yaml.YAMLError:
        found = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, found.start() if found else 0)
        raise InputError("a control character is not allowed here", place=f"line {line + 1}") from None


def place_of(tree: Any, keys: Sequence[str | int]) -> str | None:
    """The line of the deepest value that the keys lead to."""
    line = None
    for key in keys:
        try:
            line, tree = tree.lines[key], tree[key]
        except (AttributeError, LookupError, TypeError):
            break
    return None if line is None else f"line {line}"


def _yaml_escape(found: re.Match[str]) -> str:
    character = json.loads(f'"{found[1]}"') if found[1] else found[2]
    return f"\\U{ord(character):08x}" if character else found[0]


def _refuse(cause: str, event: Any) -> InputError:
    return InputError(cause, place=f"line {event.start_mark.line + 1}")


class _Builder:
    def __init__(self, text: str) -> None:
        self.next_event = _Loader(text).get_event
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.values = self.characters = 0

    def document(self) -> Any:
        self.next_event()
        if isinstance(self.next_event(), yaml.StreamEndEvent):
            raise InputError("the file holds only comments")
        tree = self.value(self.next_event(), 0)
        self.next_event()
        while not isinstance(event := self.next_event(), yaml.StreamEndEvent):
            if not isinstance(event, yaml.DocumentStartEvent | yaml.DocumentEndEvent) and self.value(event, 0):
                raise _refuse("a second document starts here, and a file holds one line", event)
        return tree

    def value(self, event: Any, depth: int) -> Any:
        values, characters = self.values, self.characters
        self.values += 1
        kind = type(event)
        value: Any
        if kind is yaml.ScalarEvent:
            value = Null(event.value) if event.value in _NULLS and not event.style else event.value
            self.characters += len(value)
        elif kind is yaml.AliasEvent:
            if event.anchor not in self.anchors:
                raise _refuse(f"the alias {quoted('*' + event.anchor)} has no finished anchor before it", event)
            value, size, length = self.anchors[event.anchor]
            self.values += size
            self.characters += length
            if self.characters > limits.MAX_CHARACTERS:
                raise _refuse(
                    f"more than the limit of {limits.MAX_CHARACTERS:,} characters, with aliases expanded", event
                )
        elif depth >= limits.MAX_NESTING:
            raise _refuse(f"nested deeper than the limit of {limits.MAX_NESTING} levels", event)
        else:
            value = self.mapping(depth + 1) if kind is yaml.MappingStartEvent else self.sequence(depth + 1)
        if self.values > limits.MAX_VALUES:
            raise _refuse(f"more than the limit of {limits.MAX_VALUES:,} values, with aliases expanded", event)
        if event.anchor and kind is not yaml.AliasEvent:
            self.anchors[event.anchor] = value, self.values - values, self.characters - characters
        return value

    def sequence(self, depth: int) -> _List:
        items = _List()
        items.lines = []
        while type(event := self.next_event()) is not yaml.SequenceEndEvent:
            items.lines.append(event.start_mark.line + 1)
            items.append(self.value(event, depth))
        return items

    def mapping(self, depth: int) -> _Mapping:
        items = _Mapping()
        items.lines = {}
        merged = []
        while type(event := self.next_event()) is not yaml.MappingEndEvent:
            key = self.value(event, depth)
            if not isinstance(key, str):
                raise _refuse("a key must be text", event)
            if key in items:
                raise _refuse(f"the key {quoted(key)} is stated twice, first on line {items.lines[key]}", event)
            value = self.value(self.next_event(), depth)
            if key == "<<" and not getattr(event, "style", None):
                merged += value if isinstance(value, list) else [value]
                if not all(isinstance(source, _Mapping) for source in merged):
                    raise _refuse("'<<' merges mappings only", event)
            else:
                items[str(key)], items.lines[key] = value, event.start_mark.line + 1
        for source in merged:
            for key in source:
                items.setdefault(key, source[key])
                items.lines.setdefault(key, source.lines[key])
        return items
