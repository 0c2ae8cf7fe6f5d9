"""Excel workbooks, new and old, as sheets."""

import io
import re
import warnings
import zipfile
from datetime import timedelta
from itertools import islice
from typing import Any

from steadyline.formats.sheets import ods
from steadyline.formats.sheets.sheet import Sheet, as_cell, check_cells
from steadyline.line import InputError, limits

UNCOMPUTED = "#UNCOMPUTED!"  # a formula whose value the file does not hold
_LAST_ROW = 2**20


def load(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _zipped(data) if data.startswith(b"PK") else _xls(data)
    except InputError:
        raise
    except Exception:  # the libraries answer a damaged file with any error at all
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("the workbook has a password; save a copy without one") from None
        raise InputError("not a workbook that can be read: it is damaged, or must be saved as .xlsx") from None


def _zipped(data: bytes) -> list[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES // 2**20} MB")
    cells = 0
    for member in archive.infolist():
        content = archive.read(member)
        if b"<!ENTITY" in content:
            raise InputError("the workbook defines XML entities, which no spreadsheet writes")
        cells += content.count(b"<c ") + content.count(b"<c>") + content.count(b":c ") + content.count(b"<si>") // 2
        check_cells(cells)
    return ods.load(archive) if "content.xml" in archive.namelist() else _xlsx(data, archive)


def _xlsx(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    from openpyxl import load_workbook
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    sheets = []
    for source in load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False).worksheets:
        sheet = Sheet(source.title, hidden=source.sheet_state != "visible")
        source.reset_dimensions()  # many programs state them wrongly
        visited = 0
        for row, cells in enumerate(islice(source.iter_rows(), _LAST_ROW), 1):
            visited += len(cells)
            check_cells(visited // 10)
            for column, cell in enumerate(cells, 1):
                if cell.value is not None:
                    sheet.put(row, column, as_cell(cell.value, cell.number_format or ""))
        # The streaming reader shows neither merged ranges nor formulas that lack a value.
        xml = archive.read(source._worksheet_path).decode(errors="replace")
        for area in islice(re.finditer(r'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', xml), limits.MAX_TASKS):
            left, top, right, bottom = range_boundaries(area[1])
            sheet.merge(top, left, bottom, right)
        for found in re.finditer(r'<c r="(\w+)"([^<>]*)><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>', xml):
            if 't="str"' not in found[2]:
                row, column = coordinate_to_tuple(found[1])
                sheet.put(row, column, UNCOMPUTED)
        sheet.rows = {row: dict(sorted(cells.items())) for row, cells in sorted(sheet.rows.items())}
        sheets.append(sheet)
    return sheets


def _xls(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    check_cells(sum(source.row_len(row) for source in book.sheets() for row in range(source.nrows)))
    sheets = []
    for source in book.sheets():
        sheet = Sheet(source.name, hidden=bool(source.visibility))
        for row in range(source.nrows):
            for column, cell in enumerate(source.row(row), 1):
                if cell.value != "":
                    sheet.put(row + 1, column, _xls_cell(cell, book))
        for top, bottom, left, right in source.merged_cells:
            sheet.merge(top + 1, left + 1, bottom, right)
        sheets.append(sheet)
    return sheets


def _xls_cell(cell: Any, book: Any) -> str:
    import xlrd

    value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        value = timedelta(days=value) if value < 366 else xlrd.xldate_as_datetime(value, book.datemode)
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return as_cell(value, getattr(number_format, "format_str", None) or "")
