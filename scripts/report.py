"""Build the report of a results folder."""

import sys
from pathlib import Path

from steadyline.report import build

build(Path(sys.argv[1]))
