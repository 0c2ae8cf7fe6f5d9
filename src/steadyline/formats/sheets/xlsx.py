"""Office Open XML workbooks as sheets. openpyxl streams the values, and what it leaves out is read from the XML."""

import io
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from xml.etree.ElementTree import iterparse

from openpyxl import load_workbook
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from steadyline.formats.sheets.bare import stripped
from steadyline.formats.sheets.sheet import UNCOMPUTED, Sheet, Tally, as_cell, check_cells
from steadyline.line import limits

_LAST_ROW = 2**20
_MERGED = re.compile(rb"mergeCell ref=[\"']([A-Z]+[0-9]+:[A-Z]+[0-9]+)")


def load(parts: Mapping[str, bytes]) -> list[Sheet]:
    book = b"".join(xml for name, xml in parts.items() if name.endswith("workbook.xml"))
    recalculates = bool(re.search(rb"fullCalcOnLoad=[\"'](1|true)", book))
    sheets, tally = [], Tally()
    for source in load_workbook(stripped(parts), read_only=True, data_only=True, keep_links=False).worksheets:
        sheet = Sheet(source.title, hidden=source.sheet_state != "visible")
        source.reset_dimensions()  # many programs state them wrongly
        visited = 0
        for row, cells in enumerate(islice(source.iter_rows(), _LAST_ROW), 1):
            visited += len(cells)
            check_cells(visited // 10)
            for column, cell in enumerate(cells, 1):
                if cell.value is not None:
                    sheet.put(row, column, tally.add(as_cell(cell.value, cell.number_format or "")))
        xml = parts[source._worksheet_path]
        for area in islice(_MERGED.finditer(xml), limits.MAX_TASKS):
            left, top, right, bottom = range_boundaries(area[1].decode())
            sheet.merge(top, left, bottom, right)
        stored = dict(_formulas(xml)) if re.search(rb"[<:]f[ />]", xml) else {}
        sheet.zero_formulas = set(stored.values()) == {"0"}
        for row, column in _uncomputed(stored, recalculates):
            sheet.put(row, column, UNCOMPUTED)
        sheet.rows = {row: dict(sorted(cells.items())) for row, cells in sorted(sheet.rows.items())}
        sheets.append(sheet)
    return sheets


def _uncomputed(stored: dict[tuple[int, int], str | None], recalculates: bool) -> list[tuple[int, int]]:
    """The formulas with no value, and those that hold a 0 in place of one until the workbook is next opened."""
    computed = {column for (_, column), value in stored.items() if value not in (None, "0")}
    return [
        place
        for place, value in stored.items()
        if value is None or (recalculates and value == "0" and place[1] not in computed)
    ]


def _formulas(xml: bytes) -> Iterator[tuple[tuple[int, int], str | None]]:
    """Each formula's row and column, and its stored value. Only a text may be stored as empty."""
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        namespace, brace, tag = element.tag.rpartition("}")
        if tag != "row":
            continue
        row, column = int(float(element.get("r", row + 1))), 0
        for cell in element:
            column = coordinate_to_tuple(name)[1] if (name := cell.get("r")) else column + 1
            if cell.find(f"{namespace}{brace}f") is not None and cell.find(f"{namespace}{brace}is") is None:
                value = cell.findtext(f"{namespace}{brace}v")
                yield (row, column), value if value or cell.get("t") == "str" else None
        element.clear()
