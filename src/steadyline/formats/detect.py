"""Which reader a file goes to."""

from steadyline.formats import yaml_line
from steadyline.formats.draft import Draft, Request
from steadyline.formats.text import decode


def parse(data: bytes, suffix: str, encoding: str | None, request: Request) -> Draft:
    if data.startswith(b"PAR1"):
        from steadyline.formats import parquet

        return parquet.parse(data, request)
    return yaml_line.parse(decode(data, encoding).text, request)
