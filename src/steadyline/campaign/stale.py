"""Marks a report as out of date, from when a campaign starts until it has written the next."""

import os
from contextlib import suppress
from pathlib import Path

from steadyline.formats.files import write_atomically

_WORDS = (
    "This report is out of date: the campaign has been started again since, and has not written a new one yet. "
    "`steadyline run` finishes it."
)
_BANNER = f'<main>\n<p class="alert" id="out-of-date"><b>{_WORDS}</b></p>'


def mark_out_of_date(results: Path) -> None:
    """The next report replaces both marks."""
    page = results / "report.html"
    with suppress(FileNotFoundError):
        before, text = page.stat(), page.read_text(encoding="utf-8")
        if _BANNER not in text:
            write_atomically(page, text.replace("<main>", _BANNER, 1))
            # Snakemake must still take it for the old one.
            os.utime(page, ns=(before.st_atime_ns, before.st_mtime_ns))
    if (results / "report").is_dir():
        write_atomically(results / "report" / "OUT-OF-DATE.txt", f"{_WORDS}\n")
