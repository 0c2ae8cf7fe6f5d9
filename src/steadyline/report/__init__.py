"""A campaign's report, and the pictures that explain one solution."""

import gc
from pathlib import Path


def summary(results_dir: Path) -> list[str]:
    """The lines of a table with a row per formulation."""
    from steadyline.report.terminal import summary_lines

    return summary_lines(results_dir)


def build(results_dir: Path) -> None:
    """Write `report.html` and the folder `report/` from what a campaign collected in `results_dir`."""
    from steadyline.report.site import write_site

    # Pages make millions of small tuples with no cycles among them, which the collector would scan again and again.
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        write_site(Path(results_dir))
    finally:
        gc.set_threshold(*thresholds)
