"""Where the elements of an XML text stand, so that a few can be replaced."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from steadyline.line import InputError

_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
# The offsets between which a text is replaced, and what replaces it.
Patch = tuple[int, int, bytes]


@dataclass(slots=True)
class Span:
    """From `start` to `end`, with its content from `opened` to `closing`. `tag` has any prefix, and `name` has none."""

    tag: str
    attributes: dict[str, str]
    start: int
    opened: int = 0
    closing: int = 0
    end: int = 0
    children: list["Span"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.tag.rpartition(":")[2]

    @property
    def prefix(self) -> str:
        return self.tag.removesuffix(self.name)

    def having(self, name: str) -> list["Span"]:
        return [child for child in self.children if child.name == name]

    def get(self, name: str, default: str = "") -> str:
        """An attribute, whatever its prefix."""
        return next((value for key, value in self.attributes.items() if key.rpartition(":")[2] == name), default)

    def removed(self) -> Patch:
        return self.start, self.end, b""


def spans_of(xml: bytes, names: Collection[str]) -> Span:
    """The root, with the elements of these names below it. Each is a child of the nearest such one around it."""
    if b"\0" in xml[:4]:
        raise InputError("the workbook is stored in UTF-16: save it again in a spreadsheet")
    parser, above = expat.ParserCreate(), [Span("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(above) == 1 or tag.rpartition(":")[2] in names:
            above[-1].children.append(span := Span(tag, attributes, parser.CurrentByteIndex))
            above.append(span)

    def end(tag: str) -> None:
        if tag == above[-1].tag:
            span = above.pop()
            span.opened = span.closing = span.end = _end_of_tag(xml, span.start)
            if not xml.endswith(b"/>", 0, span.opened):
                span.closing, span.end = parser.CurrentByteIndex, _end_of_tag(xml, parser.CurrentByteIndex)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        parser.Parse(xml, True)
    except expat.ExpatError:
        raise InputError("a part of the workbook is damaged: save it again in a spreadsheet") from None
    return above[0].children[0]


def element(tag: str, attributes: Mapping[str, str], content: bytes = b"") -> bytes:
    stated = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items())
    return f"<{tag}{stated}>".encode() + content + f"</{tag}>".encode()


def patched(text: bytes, patches: Iterable[Patch]) -> bytes:
    parts, done = [], 0
    for start, end, new in sorted(patches, key=lambda patch: patch[:2]):
        parts += [text[done:start], new]
        done = end
    return b"".join([*parts, text[done:]])


def _end_of_tag(xml: bytes, start: int) -> int:
    found = _TAG.match(xml, start)
    return found.end() if found else start
