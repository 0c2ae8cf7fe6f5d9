"""Compile the solvers that an agenda file names."""

import sys
from pathlib import Path

from steadyline.campaign.solve import warm_up

warm_up(Path(sys.argv[1]))
