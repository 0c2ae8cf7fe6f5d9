"""OpenDocument spreadsheets as sheets. Repeated rows and cells are counted before they are expanded."""

import re
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, fromstring

from steadyline.formats.sheets.sheet import UNCOMPUTED, Sheet, Tally, as_cell, check_cells, is_error

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_BLANKS = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def load(xml: bytes) -> list[Sheet]:
    check_cells(xml.count(b"table-cell") // 2)
    content = fromstring(xml)
    hiding = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(properties.get(f"{_TABLE}display") == "false" for properties in style)
    }
    sheets, tally = [], Tally()
    for table in content.iterfind(f"*/{_OFFICE}spreadsheet/{_TABLE}table"):
        sheet, top = Sheet(table.get(f"{_TABLE}name", "Sheet"), hidden=table.get(f"{_TABLE}style-name") in hiding), 1
        for row in table.iter(f"{_TABLE}table-row"):
            height, left = _count(row, "rows-repeated"), 1
            for cell in row:
                width = _count(cell, "columns-repeated")
                if text := _text(cell):
                    tally.add(text, height * width)
                    for n in range(height * width):
                        sheet.put(top + n // width, left + n % width, text)
                    bottom, right = top + _count(cell, "rows-spanned") - 1, left + _count(cell, "columns-spanned") - 1
                    if (bottom, right) != (top, left):
                        sheet.merge(top, left, bottom, right)
                left += width
            top += height
        formulas = table.iterfind(f".//{_TABLE}table-cell[@{_TABLE}formula]")
        sheet.zero_formulas = {cell.get(f"{_OFFICE}value") for cell in formulas} == {"0"}
        sheets.append(sheet)
    return sheets


def _count(element: Element, what: str) -> int:
    return min(max(1, int(element.get(f"{_TABLE}number-{what}", 1))), 2**24)


def _text(cell: Element) -> str:
    """The value, under the number format that the text shown for it reveals."""
    for element in cell.iter():
        element.text = _BLANKS.get(element.tag, element.text)
    paragraphs = ["".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p")]
    shown, kind = "\n".join(paragraphs), cell.get(f"{_OFFICE}value-type")
    if is_error(shown):
        return shown
    if kind in ("float", "percentage", "currency") and (value := cell.get(f"{_OFFICE}value")):
        zeros = "0" * len(shown) if re.fullmatch(r"0\d+", shown) else ""
        return as_cell(float(value), "%" if kind == "percentage" else zeros)
    fields = [int(digits) for digits in re.findall("[0-9]{1,9}", shown)]
    if kind == "time" and (found := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        return as_cell(-length if found[1] else length, "h:mm" if _shows_hours_and_minutes(fields, length) else "")
    if kind == "date" and (value := cell.get(f"{_OFFICE}date-value")):
        day = datetime.fromisoformat(value)
        return as_cell(day, "d/m" if fields and len(fields) < 3 and {*fields} <= {day.day, day.month} else "")
    if kind == "boolean":
        return as_cell(cell.get(f"{_OFFICE}boolean-value") == "true")
    stored = cell.get(f"{_OFFICE}string-value")
    if f"{_TABLE}formula" in cell.attrib and not paragraphs and stored is None:
        return UNCOMPUTED
    return shown or stored or ""


def _shows_hours_and_minutes(fields: list[int], length: timedelta) -> bool:
    """Under mm:ss, whole hours end in :00 as well, but they start with 0 or with their minutes."""
    hours, seconds = divmod(round(length.total_seconds()), 3600)
    on_a_clock = (hours, hours % 24, hours % 12 or 12)
    return len(fields) == 2 and any(fields) and fields[0] in on_a_clock and fields[1] * 60 == seconds
