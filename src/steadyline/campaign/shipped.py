"""The workflow and the example data: inside the package when it came from a wheel, else in the checkout."""

from pathlib import Path

_IN_WHEEL = Path(__file__).with_name("_shipped")
ROOT = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[3]
SNAKEFILE = ROOT / "Snakefile"
EXAMPLES = ROOT / "data" / "raw"
STARTER_CONFIG = Path(__file__).with_name("starter.yaml")
