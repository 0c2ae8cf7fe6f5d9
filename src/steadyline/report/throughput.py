"""What more equipment buys: throughput over station counts and k."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any


def write(rows: Iterable[Mapping[str, Any]], path: Path) -> None:
    """Each row has `stations`, `k`, `throughput` (None where no schedule was found) and `proven`."""
    from steadyline.report.pages.picture import write_picture
    from steadyline.report.plots import throughput

    figure = throughput.figure(rows)
    write_picture(figure, figure.title, Path(path))
