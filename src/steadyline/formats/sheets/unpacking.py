"""The parts of a zipped workbook that may hold values, without the empty cells that only carry a format.

Formatting whole columns can leave a million rows of them. They are dropped as they come, and count toward no limit.
"""

import re
from collections.abc import Iterator
from typing import IO
from zipfile import ZipFile

from steadyline.line import InputError, limits

_UNUSED = (
    *("docProps/", "xl/theme/", "xl/media/", "xl/drawings/", "xl/chartsheets/", "xl/pivotCache/"),
    *("Pictures/", "Thumbnails/"),
)
_CHUNK = 2**22
# Only what states its own place can go, since any other cell or row has the one after the last.
_UNPLACED = re.compile(rb"<(?:c|row)(?:/?>| (?!r=)(?![^<>]* r=))")
_BLANK_CELLS = re.compile(rb"(?:<c [^<>]*+(?:(?<=/)>|></c>))++")
_BLANK_ROWS = re.compile(rb"<row [^<>]*+(?:(?<=/)>|></row>)")
_VALUE = re.compile(rb"<(?:v|is|f)\b")


def unpacked(archive: ZipFile) -> dict[str, bytes]:
    members = [member for member in archive.infolist() if not member.filename.startswith(_UNUSED)]
    if sum(member.file_size for member in members) > limits.MAX_RAW_WORKBOOK_BYTES:
        raise _too_large(limits.MAX_RAW_WORKBOOK_BYTES)
    parts, size = {}, 0
    for member in members:
        chunks = []
        with archive.open(member) as file:
            for chunk in _without_blanks(file) if member.file_size > _CHUNK else [file.read()]:
                if (size := size + len(chunk)) > limits.MAX_UNPACKED_BYTES:
                    raise _too_large(limits.MAX_UNPACKED_BYTES)
                chunks.append(chunk)
        parts[member.filename] = b"".join(chunks)
    return parts


def _without_blanks(file: IO[bytes]) -> Iterator[bytes]:
    is_placed, rest = True, b""
    while more := file.read(_CHUNK):
        text = rest + more
        start, end = max(text.find(b"<row "), 0), text.rfind(b"<row ")
        rows, rest = (text[start:end], text[end:]) if end > start else (b"", b"")
        yield text[:start] if rows else text
        is_placed = is_placed and not _UNPLACED.search(rows)
        if not is_placed:
            yield rows
        elif _VALUE.search(rows):
            yield _BLANK_ROWS.sub(b"", _BLANK_CELLS.sub(b"", rows))
    yield rest


def _too_large(limit: int) -> InputError:
    return InputError(f"the workbook unpacks to more than the limit of {limit // 2**20:,} MB")
