"""Bytes to text: the one place that knows about encodings and line ends."""

from typing import NamedTuple

from steadyline.line import InputError


class Decoded(NamedTuple):
    text: str
    guessed: str | None = None


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    try:
        return Decoded(data.decode(encoding or "utf-8-sig").replace("\r\n", "\n"))
    except (UnicodeError, LookupError):
        raise InputError("not UTF-8 text") from None
