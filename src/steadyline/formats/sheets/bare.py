"""An xlsx workbook stripped to its cells and their number formats.

openpyxl refuses a whole workbook for one font, name or print setting that it does not know, though no value depends on
them. So it is never shown them.
"""

import io
import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring
from zipfile import ZipFile

from steadyline.formats.sheets.sheet import LOCAL_FORMATS, NOT_IN_XML

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_STRICT = re.compile(rb"(?<=[\"'])http://purl\.oclc\.org/ooxml/(\w+)/")
_ROOT = re.compile(rb"<((?:\w+:)?)(\w++)[^<>]*>")
_KEPT = {b"workbook": (b"workbookPr", b"sheets"), b"worksheet": (b"sheetData",)}
_TEXT_STYLE = re.compile(rb"<((?:\w+:)?rPr)>(?:<(?!/?\1)[^<>]*>|\s)*+</\1>|<(?:\w+:)?phoneticPr\b[^<>]*/>")
_ESCAPES = re.compile(rb"(?:_x[0-9A-Fa-f]{4}_)+")


def stripped(parts: Mapping[str, bytes]) -> io.BytesIO:
    content = io.BytesIO()
    with ZipFile(content, "w") as copy:
        for name, xml in parts.items():
            copy.writestr(name, _part(xml))
    return content


def _part(xml: bytes) -> bytes:
    # A Strict workbook has other names for its namespaces than those that openpyxl knows.
    xml = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", xml)
    if not (root := _ROOT.search(xml)):
        return xml
    prefix, tag = root.groups()
    if tag == b"styleSheet":
        return _number_formats(fromstring(xml))
    if tag in _KEPT:
        kept = [_element(xml, prefix + child) for child in _KEPT[tag]]
        xml = b"".join([xml[: root.end()], *kept, b"" if root[0].endswith(b"/>") else b"</%s%s>" % (prefix, tag)])
    elif tag != b"sst":
        return xml
    return _ESCAPES.sub(_unescaped, _TEXT_STYLE.sub(b"", xml) if b"Pr" in xml else xml)


def _element(xml: bytes, tag: bytes) -> bytes:
    if not (start := re.search(rb"<%s\b[^<>]*>" % tag, xml)):
        return b""
    if start[0].endswith(b"/>"):
        return start[0]
    return xml[start.start() : xml.index(b">", xml.index(b"</" + tag, start.end())) + 1]


def _unescaped(escapes: re.Match[bytes]) -> bytes:
    """A text holds a line break as _x000A_, and the letters _x000A_ as _x005F_x000A_."""
    text = bytes.fromhex(re.sub("[_x]", "", escapes[0].decode())).decode("utf-16-be", "replace")
    return b"".join(b"&#%d;" % ord(letter) for letter in NOT_IN_XML.sub("", text))


def _number_formats(styles: Element) -> bytes:
    """Each cell style with its number format, on the blank font, fill and border that openpyxl asks for."""
    codes = {str(number): code for number, code in LOCAL_FORMATS.items()}
    codes |= {own.get("numFmtId", ""): own.get("formatCode", "") for own in styles.iterfind("{*}numFmts/{*}numFmt")}
    bare = Element("styleSheet", xmlns=_MAIN)
    formats, cells = SubElement(bare, "numFmts"), SubElement(bare, "cellXfs")
    for number, code in codes.items():
        SubElement(formats, "numFmt", numFmtId=number, formatCode=code)
    for style in styles.iterfind("{*}cellXfs/{*}xf"):
        SubElement(cells, "xf", numFmtId=style.get("numFmtId", "0"))
    bare.extend(fromstring("<x><fonts><font/></fonts><borders><border/></borders></x>"))
    SubElement(SubElement(SubElement(bare, "fills"), "fill"), "patternFill")
    return tostring(bare)
