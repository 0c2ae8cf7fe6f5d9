"""Numbers, lists and tables as plain text."""

import json
import shutil
from collections.abc import Iterable, Sequence
from typing import Any

from steadyline.cli.terminal import printable
from steadyline.line import verdicts

FORMAT_VERSION = 1


def number(value: float | None) -> str:
    """Three decimals at most, or four significant digits of a small value."""
    if value is None:
        return "-"
    return f"{value:.4g}" if abs(value) < 1 else f"{value:.3f}".rstrip("0").rstrip(".")


def estimate(value: float | None, interval: tuple[float, float] | None) -> str:
    """An estimate has no more digits than its interval bears."""
    if value is None or not (reach := verdicts.reach(value, interval)):
        return number(value)
    decimals = min(max(1 - int(f"{reach:e}".partition("e")[2]), 0), 6)
    return f"{value:.{decimals}f} ± {reach:.{decimals}f}"


def _width(text: str) -> int:
    from rich.cells import cell_len

    return cell_len(text)


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def table(rows: Iterable[Sequence[str]], align: str) -> list[str]:
    """Columns as wide as their text. `align` has `<` or `>` for each."""
    cells = [[_one_line(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = (cell + gap if side == "<" else gap + cell for cell, gap, side in zip(row, gaps, align, strict=True))
        lines.append("  ".join(padded).rstrip())
    return lines


def labelled(rows: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """Each label with its items beside it, wrapped to the terminal between items."""
    room = max(shutil.get_terminal_size((100, 24)).columns - max(_width(label) for label, _ in rows) - 2, 20)
    cells: list[list[str]] = []
    for label, items in rows:
        cells.append([label, ""])
        for n, item in enumerate(items, 1):
            item += "," if n < len(items) else ""
            if cells[-1][1] and _width(f"{cells[-1][1]} {item}") > room:
                cells.append(["", ""])
            cells[-1][1] += f" {item}" if cells[-1][1] else item
    return table(cells, "<<")


def as_json(document: dict[str, Any]) -> str:
    return json.dumps({"format_version": FORMAT_VERSION} | document, indent=2)
