"""Any workbook as sheets: the guards for all kinds, and Excel's old kind itself."""

import io
import warnings
import zipfile
from datetime import timedelta
from typing import Any

from steadyline.formats.sheets import ods, xlsx
from steadyline.formats.sheets.sheet import LOCAL_FORMATS, Sheet, as_cell, check_cells
from steadyline.line import InputError, limits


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
    return ods.load(archive) if "content.xml" in archive.namelist() else xlsx.load(archive)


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
    number = book.xf_list[cell.xf_index].format_key
    return as_cell(value, getattr(book.format_map.get(number), "format_str", None) or LOCAL_FORMATS.get(number, ""))
