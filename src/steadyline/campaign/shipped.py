"""The workflow and the example data: inside the package when it came from a wheel, else in the checkout."""

from pathlib import Path

_IN_WHEEL = Path(__file__).with_name("_shipped")
ROOT = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[3]
SNAKEFILE = ROOT / "Snakefile"
EXAMPLES, PLANT = ROOT / "data" / "raw", ROOT / "data" / "plant"
# Snakemake's --config takes no key of one letter.
LONG_K = "parallel"
# How `steadyline run` asks the workflow to show the campaign in place of Snakemake's own output.
OUTPUT_VARIABLE = "STEADYLINE_OUTPUT"
# With less room than this, a disk counts as full.
LEAST_FREE_BYTES = 2**20
STARTER_CONFIG = Path(__file__).with_name("starter.yaml")
