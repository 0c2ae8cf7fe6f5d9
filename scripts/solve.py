"""Solve the runs of a pack file."""

import sys
from pathlib import Path

from steadyline.campaign.solve import solve_pack

sys.exit(solve_pack(Path(sys.argv[1])))
