"""Any workbook as sheets: the guards for all kinds, and Excel's old kind itself."""

import io
import warnings
import zipfile
from datetime import timedelta
from typing import Any

from steadyline.formats.sheets import ods, xlsx
from steadyline.formats.sheets.sheet import LOCAL_FORMATS, Sheet, Tally, as_cell, check_cells
from steadyline.formats.sheets.unpacking import unpacked
from steadyline.line import InputError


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
    parts, cells = unpacked(zipfile.ZipFile(io.BytesIO(data))), 0
    for content in parts.values():
        if b"<!ENTITY" in content:
            raise InputError("the workbook defines XML entities, which no spreadsheet writes")
        cells += content.count(b"<c ") + content.count(b"<c>") + content.count(b":c ") + content.count(b"<si>") // 2
        check_cells(cells)
    return ods.load(parts["content.xml"]) if "content.xml" in parts else xlsx.load(parts)


def _xls(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    sheets, tally = [], Tally()
    for source in book.sheets():
        sheet = Sheet(source.name, hidden=bool(source.visibility))
        for row in range(source.nrows):
            for column, value in enumerate(source.row_values(row)):
                if value != "":
                    sheet.put(row + 1, column + 1, tally.add(_xls_cell(source.cell(row, column), book)))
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
    number = book.xf_list[cell.xf_index].format_key
    return as_cell(value, getattr(book.format_map.get(number), "format_str", None) or LOCAL_FORMATS.get(number, ""))
