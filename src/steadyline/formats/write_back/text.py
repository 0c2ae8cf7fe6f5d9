"""Writes cells into separated text, which keeps its encoding, its line ends and the quotes of its other cells."""

import re

from steadyline.formats.detect import known_words
from steadyline.formats.sheets.delimited import inert
from steadyline.formats.text import decode, evident_encoding
from steadyline.formats.write_back.cells import Cells
from steadyline.line import InputError
from steadyline.line.errors import quoted


def write(data: bytes, stated_encoding: str | None, separator: str, cells: Cells) -> bytes:
    if not separator.strip(" "):
        raise InputError(
            "its columns are set apart by spaces: save it as CSV or a workbook, and take that as a new version"
        )
    encoding = evident_encoding(data, stated_encoding) or decode(data, None, known_words).guessed or "utf-8"
    if encoding in ("utf-16", "utf-32"):
        # The byte order mark is then a character like any other.
        encoding += "-be" if data.startswith((b"\xfe", b"\0")) else "-le"
    text, mark = data.decode(encoding), re.escape(separator)
    field = re.compile(rf'(?: *"(?:[^"]|"")*")?[^{mark}\r\n]*')
    starts = [len(text) - len(text.lstrip("\ufeff")), *(end.end() for end in re.finditer(r"\r\r?\n|\r|\n", text))]
    parts, done = [], 0
    for row, wanted in sorted(cells.items()):
        fields, at = list[str](), starts[row - 1] - 1
        while not fields or text.startswith(separator, at):
            found = next(field.finditer(text, at + 1))
            fields.append(found[0])
            at = found.end()
        fields += [""] * (max(wanted) - len(fields))
        for column, cell in wanted.items():
            is_plain = not re.search(rf'[{mark}"\r\n]', cell := inert(cell))
            fields[column - 1] = cell if is_plain else '"' + cell.replace('"', '""') + '"'
        parts += [text[done : starts[row - 1]], separator.join(fields)]
        done = at
    try:
        return "".join([*parts, text[done:]]).encode(encoding)
    except UnicodeEncodeError as error:
        lacking = quoted(error.object[error.start])
        raise InputError(f"its encoding {encoding} has no {lacking}: give that station another name") from None
