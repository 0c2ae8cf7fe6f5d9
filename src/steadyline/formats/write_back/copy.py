"""Which cells change, and what the copy cannot say."""

import io
from collections.abc import Iterator, Mapping
from zipfile import ZipFile

from steadyline.formats.draft import StationCells
from steadyline.formats.files import naming
from steadyline.formats.scenario import SourceFile
from steadyline.formats.sheets import delimited, workbook
from steadyline.formats.sheets.sheet import Sheet, letter
from steadyline.formats.table.stations import in_line_order
from steadyline.formats.text import decode
from steadyline.formats.write_back import ods, text, xlsx
from steadyline.formats.write_back.cells import Cells, with_merged_ranges
from steadyline.line import InputError, Line, limits
from steadyline.line.checks import check_count
from steadyline.line.errors import listed

_OLD_WORKBOOK, _ZIPPED = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


def written_back(source: SourceFile, line: Line) -> tuple[bytes, list[str]]:
    """The source's file with the current stations of the line's tasks, and what the user should know of it."""
    data, station_of = source.file.data, {task.id: task.current or "" for task in line.tasks}
    with naming(source.file):
        if not source.station_cells:
            raise InputError("it is no table with a row for each task, so it has no station column to write to")
        if data.startswith(_OLD_WORKBOOK):
            raise InputError("the old .xls kind cannot be written: save it as .xlsx, and take that as a new version")
        sheets, by_sheet, remarks = _sheets_of(source), dict[str | None, Cells](), list[str]()
        for table in source.station_cells:
            wanted = {row: station_of.get(source.renamed.get(task, task), "") for row, task in table.tasks.items()}
            by_sheet[table.sheet] = _changed_cells(sheets.get(table.sheet), table, wanted, remarks)
        remarks += _not_written(source, line)
        if not data.startswith(_ZIPPED):
            separator = source.station_cells[0].separator or ","
            return text.write(data, source.options.get("encoding"), separator, by_sheet[None]), remarks
        with ZipFile(io.BytesIO(data)) as archive:
            check_count(sum(each.file_size for each in archive.infolist()), limits.MAX_UNPACKED_BYTES, "unpacked bytes")
            parts = {member.filename: archive.read(member) for member in archive.infolist()}
            remarks += (ods if ods.CONTENT in parts else xlsx).write(parts, by_sheet)
            remarks += ["Its digital signature no longer holds."] * any("signatures" in name for name in parts)
            with ZipFile(packed := io.BytesIO(), "w") as copy:
                for member in (member for member in archive.infolist() if member.filename in parts):
                    copy.writestr(member, parts[member.filename])
        return packed.getvalue(), list(dict.fromkeys(remarks))


def _sheets_of(source: SourceFile) -> dict[str | None, Sheet]:
    if (data := source.file.data).startswith(_ZIPPED):
        return {sheet.name: sheet for sheet in workbook.load(data)}
    separator = source.station_cells[0].separator or ","
    return {None: delimited.split(decode(data, source.options.get("encoding"), text.known_words).text, separator)}


def _changed_cells(sheet: Sheet | None, table: StationCells, wanted: Mapping[int, str], remarks: list[str]) -> Cells:
    if sheet is None or not wanted.keys() <= (sheet.flipped() if table.is_transposed else sheet).rows.keys():
        raise InputError("the project's copy of it does not have the tasks' rows: take it again as a new version")
    if (column := table.column) is None:
        if table.is_transposed:
            raise InputError("its tasks stand side by side: add a row 'Station', and take it as a new version")
        column = 1 + max(*(max(cells) for cells in sheet.rows.values()), *(right for _, right in sheet.merged), 0)
        wanted = {**wanted, table.header_row: "Station"} if table.header_row in sheet.rows else wanted
        remarks.append(f"The table had no station column, so it has gained one: column {letter(column)}.")
    placed = {(column, row) if table.is_transposed else (row, column): name for row, name in wanted.items()}
    # A merged range that is still right stays, and one that is not is written whole.
    wrong = {sheet.merged.get(at, at) for at, name in placed.items() if sheet.cell(*sheet.merged.get(at, at)) != name}
    cells: Cells = {}
    for at, name in placed.items():
        if sheet.merged.get(at, at) in wrong:
            cells.setdefault(at[0], {})[at[1]] = name
    cells, is_parted = with_merged_ranges(sheet, cells)
    remarks += ["Merged cells of the station column are parted where their tasks no longer agree."] * is_parted
    return cells


def _not_written(source: SourceFile, line: Line) -> Iterator[str]:
    now = {task.id: task for task in line.tasks}
    then = {source.renamed.get(task.id, task.id): task for task in source.line.tasks}
    if new := [name for name in now if name not in then]:
        yield f"The table has no row for task {listed(new)}, which it therefore lacks."
    if gone := [task.id for name, task in then.items() if name not in now]:
        yield f"Task {listed(gone)} is no longer on the line: its row stays, with no station."
    if edited := [
        name for name, task in then.items() if name in now and (task.id, task.time) != (name, now[name].time)
    ]:
        yield f"Only stations are written, so task {listed(edited)} has its old id and times."
    names = [station.name for station in line.stations]
    read_as = in_line_order([now[name].current or "" for name in then if name in now])
    if [name for name in names if name in read_as] != [name for name in read_as if name in names]:
        yield f"The stations run in the order {listed(names, 30)}, which the table does not show."
    if max(line.places) > 1 or any(station.buffer for station in line.stations):
        yield "Parallel places and buffers are not written. The saved line and the workbook have them."
