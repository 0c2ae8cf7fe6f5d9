"""A campaign's report, and the pictures that explain one solution."""

from pathlib import Path


def build(results_dir: Path) -> None:
    """Write `report.html` and the folder `report/` from what a campaign collected in `results_dir`."""
    from steadyline.report.site import write_site

    write_site(Path(results_dir))
