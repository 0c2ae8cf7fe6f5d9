"""Writes cells into the content of an OpenDocument spreadsheet."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from xml.sax.saxutils import escape

from steadyline.formats.sheets.writing import storable
from steadyline.formats.write_back.cells import FORMULAS_REPLACED, RECALCULATE_ON_OPENING, Cells, is_whole_number
from steadyline.formats.write_back.spans import Patch, Span, element, patched, spans_of

CONTENT = "content.xml"
_NAMES = ("table", "table-row", "table-cell", "covered-table-cell", "annotation", "frame")
_ROWS, _COLUMNS, _FORMULA = "table:number-rows-repeated", "table:number-columns-repeated", "table:formula"
_KEPT = ("table:style-name", "table:content-validation-name")


def write(parts: dict[str, bytes], by_sheet: Mapping[str | None, Cells]) -> list[str]:
    """Changes the parts, and returns what the user should know."""
    xml, patches = parts[CONTENT], list[Patch]()
    for table in spans_of(xml, _NAMES).having("table"):
        cells = by_sheet.get(table.get("name"), {})
        patches += _replaced(xml, table.having("table-row"), _ROWS, cells, partial(_row, xml, cells))
    parts[CONTENT] = patched(xml, patches)
    before, after = (text.count(f" {_FORMULA}=".encode()) for text in (xml, parts[CONTENT]))
    return [FORMULAS_REPLACED] * (after < before) + [RECALCULATE_ON_OPENING] * bool(after)


def _replaced(
    xml: bytes, spans: list[Span], repeats: str, wanted: Collection[int], write_one: Callable[[Span, int], bytes]
) -> Iterator[Patch]:
    """One element may stand for many like rows or cells. It is then parted around those that are wanted."""
    first, numbers = 1, sorted(wanted, reverse=True)
    for span in spans:
        end, parts = first + int(span.attributes.get(repeats, 1)), []
        while numbers and numbers[-1] < end:
            parts += [_repeated(xml, span, repeats, numbers[-1] - first), write_one(span, numbers[-1])]
            first = numbers.pop() + 1
        if parts:
            yield span.start, span.end, b"".join(parts) + _repeated(xml, span, repeats, end - first)
        first = end


def _repeated(xml: bytes, span: Span, repeats: str, count: int) -> bytes:
    return element(span.tag, span.attributes | {repeats: str(count)}, xml[span.opened : span.closing]) * bool(count)


def _row(xml: bytes, cells: Cells, row: Span, number: int) -> bytes:
    wanted = cells[number]
    patches = _replaced(xml, row.children, _COLUMNS, wanted, lambda cell, column: _cell(xml, cell, wanted[column]))
    shifted = ((start - row.opened, end - row.opened, new) for start, end, new in patches)
    content = patched(xml[row.opened : row.closing], shifted)
    width = sum(int(cell.attributes.get(_COLUMNS, 1)) for cell in row.children)
    blank = Span("table:table-cell", {}, 0)
    content += b"".join(_cell(xml, blank, wanted.get(column, "")) for column in range(width + 1, max(wanted) + 1))
    return element(row.tag, {key: value for key, value in row.attributes.items() if key != _ROWS}, content)


def _cell(xml: bytes, old: Span, text: str) -> bytes:
    """It keeps its style, its comment and any picture."""
    attributes = {key: value for key, value in old.attributes.items() if key in _KEPT}
    content = b"".join(xml[child.start : child.end] for child in old.children)
    if is_whole_number(text):
        attributes |= {"office:value-type": "float", "office:value": text}
    elif text:
        attributes["office:value-type"] = "string"
    words = element("text:p", {}, escape(storable(text)).encode())
    return element("table:table-cell", attributes, content + words * bool(text))
