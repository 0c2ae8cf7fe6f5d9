"""OpenDocument spreadsheets as sheets. Repeated rows and cells are counted before they are expanded."""

import re
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile

from steadyline.formats.sheets.sheet import Date, Sheet, as_cell, check_cells

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)


def load(archive: ZipFile) -> list[Sheet]:
    check_cells(archive.read("content.xml").count(b"table-cell") // 2)
    sheets, filled = [], 0
    for table in parse(archive.open("content.xml")).iter(f"{_TABLE}table"):
        sheet, top = Sheet(table.get(f"{_TABLE}name", "Sheet")), 1
        for row in table.iter(f"{_TABLE}table-row"):
            height, left = _count(row, "rows-repeated"), 1
            for cell in row:
                width = _count(cell, "columns-repeated")
                if text := _text(cell):
                    check_cells(filled := filled + height * width)
                    for n in range(height * width):
                        sheet.put(top + n // width, left + n % width, text)
                    bottom, right = top + _count(cell, "rows-spanned") - 1, left + _count(cell, "columns-spanned") - 1
                    if (bottom, right) != (top, left):
                        sheet.merge(top, left, bottom, right)
                left += width
            top += height
        sheets.append(sheet)
    return sheets


def _count(element: Element, what: str) -> int:
    return min(max(1, int(element.get(f"{_TABLE}number-{what}", 1))), 2**24)


def _text(cell: Element) -> str:
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    shown = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and not shown.startswith("#"):
        return as_cell(float(cell.attrib[f"{_OFFICE}value"]), "0" * len(shown) if re.fullmatch(r"0\d+", shown) else "")
    if kind == "time" and (found := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.attrib[f"{_OFFICE}time-value"])):
        return ":".join(found.groups())
    return Date(cell.attrib[f"{_OFFICE}date-value"]) if kind == "date" else shown
