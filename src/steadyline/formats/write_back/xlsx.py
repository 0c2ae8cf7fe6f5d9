"""Writes cells into the parts of an Office Open XML workbook."""

import posixpath
from collections.abc import Iterator, Mapping
from xml.sax.saxutils import escape

from openpyxl.utils import coordinate_to_tuple, range_boundaries

from steadyline.formats.sheets.sheet import letter
from steadyline.formats.sheets.writing import storable, unmistakable
from steadyline.formats.write_back.cells import FORMULAS_REPLACED, RECALCULATE_ON_OPENING, Cells, is_whole_number
from steadyline.formats.write_back.spans import Patch, Span, element, patched, spans_of
from steadyline.line import InputError

_TYPES = "[Content_Types].xml"
# What the schema has before a workbook's settings for calculation.
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


def write(parts: dict[str, bytes], by_sheet: Mapping[str | None, Cells]) -> list[str]:
    """Changes the parts, and returns what the user should know."""
    book_name = next(name for name in parts if name.endswith("workbook.xml"))
    folder, file = posixpath.split(book_name)
    links_name = posixpath.join(folder, "_rels", f"{file}.rels")
    book = spans_of(parts[book_name], ("sheet", "calcPr", *_BEFORE_CALCULATION))
    links = spans_of(parts[links_name], ["Relationship"]).children
    targets = {link.get("Id"): posixpath.normpath(posixpath.join(folder, link.get("Target"))) for link in links}
    part_of = {sheet.get("name"): targets[sheet.get("id")].lstrip("/") for sheet in book.having("sheets")[0].children}

    replaced = 0
    for sheet, cells in by_sheet.items():
        name = part_of[sheet or ""]
        parts[name], formulas = _with_cells(parts[name], cells)
        replaced += formulas
    for chain in (link for link in links if replaced and link.get("Type").endswith("/calcChain")):
        # Excel calls a workbook damaged if this list names a cell that has no formula. It makes a missing one anew.
        parts.pop(name := targets[chain.get("Id")].lstrip("/"), None)
        parts[links_name] = patched(parts[links_name], [chain.removed()])
        overrides = spans_of(parts[_TYPES], ["Override"]).children
        parts[_TYPES] = patched(
            parts[_TYPES], [own.removed() for own in overrides if own.get("PartName") == f"/{name}"]
        )
    remarks = [FORMULAS_REPLACED] * bool(replaced)
    if any(mark in parts.get(name, b"") for name in part_of.values() for mark in (b"</f>", b":f>")):
        parts[book_name] = patched(parts[book_name], [_recalculating(book)])
        remarks.append(RECALCULATE_ON_OPENING)
    return remarks


def _recalculating(book: Span) -> Patch:
    for old in book.having("calcPr"):
        return old.start, old.end, element(old.tag, old.attributes | {"fullCalcOnLoad": "1"})
    end = book.children[-1].end
    return end, end, element(f"{book.prefix}calcPr", {"fullCalcOnLoad": "1"})


def _with_cells(xml: bytes, cells: Cells) -> tuple[bytes, int]:
    """And the number of formulas that it replaced."""
    root = spans_of(xml, ("row", "c", "f", "dimension", "mergeCells", "mergeCell"))
    patches, gone, staying, number, is_wider = list[Patch](), list[Span](), list[Span](), 0, False
    for row in root.having("row"):
        number = int(float(row.get("r") or number + 1))
        own, wanted = dict(_numbered(row)), cells.get(number, {})
        for column, cell in own.items():
            (gone if column in wanted else staying).extend(cell.children)
        for column, text in sorted(wanted.items()):
            new = _cell(row.prefix, f"{letter(column)}{number}", own[column].get("s") if column in own else "", text)
            if column in own:
                patches.append((own[column].start, own[column].end, new))
            elif text:
                at = next((cell.start for other, cell in own.items() if other > column), row.closing)
                patches.append((at, at, new))
                is_wider |= at == row.closing
    shared = {formula.get("si") for formula in gone if formula.get("t") == "shared" and formula.get("ref")}
    is_array = any(formula.get("t") == "array" and ":" in formula.get("ref") for formula in gone)
    if is_array or any(formula.get("t") == "shared" and formula.get("si") in shared for formula in staying):
        raise InputError("a formula fills the station column, and other cells need it: paste the column as values")
    patches += [dimension.removed() for dimension in root.having("dimension") if is_wider]
    return patched(xml, [*patches, *_unmerged(xml, root, cells)]), len(gone)


def _numbered(row: Span) -> Iterator[tuple[int, Span]]:
    column = 0
    for cell in row.children:
        column = coordinate_to_tuple(name)[1] if (name := cell.get("r")) else column + 1
        yield column, cell


def _cell(prefix: str, name: str, style: str, text: str) -> bytes:
    attributes = {"r": name} | ({"s": style} if style else {})
    if is_whole_number(text) or not text:
        return element(f"{prefix}c", attributes, element(f"{prefix}v", {}, text.encode()) * bool(text))
    words = element(f"{prefix}t", {"xml:space": "preserve"}, escape(unmistakable(storable(text))).encode())
    return element(f"{prefix}c", attributes | {"t": "inlineStr"}, element(f"{prefix}is", {}, words))


def _unmerged(xml: bytes, root: Span, cells: Cells) -> Iterator[Patch]:
    for ranges in root.having("mergeCells"):
        corners = [(each, range_boundaries(each.get("ref"))) for each in ranges.children]
        kept = [xml[each.start : each.end] for each, (left, top, _, _) in corners if left not in cells.get(top, ())]
        if len(kept) < len(ranges.children):
            yield ranges.start, ranges.end, element(ranges.tag, {"count": str(len(kept))}, b"".join(kept)) * bool(kept)
