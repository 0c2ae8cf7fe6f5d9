"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from steadyline.line import InputError
from steadyline.line.errors import Remedy, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN_PAGES = ("cp1252", "cp1254", "cp1250", "cp850", "mac_roman")
_OTHER_PAGES = ("gb18030", "cp932", "cp949", "cp950", "euc_jp", "cp1251", "cp1253", "cp874")
_ALPHABETS = (
    "äöüßé",
    "àâçéèêëîïôùûüœ",
    "áàâãçéêíóôõúüñ¿¡",
    "àèéìòù",
    "åäöæøé",
    "çğıİöşüâ",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýžľô",
    "áéíóöőúüű",
    "ăâîşţ",
)
_PUNCTUATION = "°ºª–—’‘“”«»…€£µ±×½¼²·•§Ø®\xa0"


class Decoded(NamedTuple):
    text: str
    guessed: str | None = None  # the code page, where the file does not say which it is


def decode(data: bytes, encoding: str | None = None, known_words: Callable[[str], int] = lambda text: 0) -> Decoded:
    """`known_words` counts what the caller recognises in a text, which is the best sign of the right code page."""
    encoding, guessed = evident_encoding(data, encoding), None
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}; usual ones are utf-8, cp1252 and cp932") from None
    except ValueError as error:
        if encoding or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            cause = f"a byte here is not {encoding or 'utf-8'} text"
            raise InputError(cause, Remedy("mend it, or give the right {}", "encoding"), place=f"line {line}") from None
        guessed, text = _guess(data, known_words)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if re.search("[\x00\ud800-\udfff]", text):
        raise InputError("this is not a text file, nor a workbook or a Parquet file")
    return Decoded(re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text, guessed)


def evident_encoding(data: bytes, stated: str | None) -> str | None:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    return marked or stated or _wide_encoding(data)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    # Two bytes of a Chinese or Korean code page pass for UTF-8 now and then, but seldom as a Western letter.
    return len(re.findall("[\xa0-\u017f\u0410-\u044f\u2000-\ud7af]", text)) >= 2 * broken


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 and UTF-32 without a mark show by where their zero bytes stand."""
    head = data[:4000]
    if head[2:4] == b"\0\0" and not any(head[3::4]):
        return "utf-32-le"
    if head[:2] == b"\0\0" and not any(head[::4]):
        return "utf-32-be"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 8 > len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess(data: bytes, known_words: Callable[[str], int]) -> tuple[str, str]:
    texts = {}
    for page in (*_LATIN_PAGES, *_OTHER_PAGES):
        with suppress(UnicodeError):
            texts[page] = data.decode(page)
    known = {page: known_words(text[:4000]) for page, text in texts.items()}
    pages = [page for page in texts if known[page] == max(known.values())]
    fit = {page: _latin_fit(texts[page][:100_000]) for page in pages if page in _LATIN_PAGES}
    others = [page for page in pages if page not in fit]
    page = max(fit, key=fit.__getitem__) if fit else others[0]
    if others and fit.get(page, 0) < 0.8:
        from charset_normalizer import from_bytes

        foreign = b"\n".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data[:100_000]))
        if (best := from_bytes(foreign, cp_isolation=others).best()) and best.encoding in others:
            page = best.encoding
        # Chinese read as Korean is a mix of Hangul and Chinese characters, which Korean tables hardly are.
        if page == "cp949" and "gb18030" in others and re.search("[\u4e00-\u9fff]", texts[page]):
            page = "gb18030"
    return page, texts[page]


def _latin_fit(text: str) -> float:
    """The share of the characters beyond ASCII that one language's alphabet explains."""
    foreign = re.findall(r"[^\x00-\x7f]", text) or [" "]
    in_runs = sum(map(len, re.findall(r"[^\x00-\x7f]{4,}", text)))
    alphabets = (set(letters + letters.upper() + _PUNCTUATION) for letters in _ALPHABETS)
    return (max(sum(map(alphabet.__contains__, foreign)) for alphabet in alphabets) - in_runs) / len(foreign)
