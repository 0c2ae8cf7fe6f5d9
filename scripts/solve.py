"""Solve the runs of a pack file, for as long as the process is there whose id may follow."""

import sys
from pathlib import Path

from steadyline.campaign.remarks import plain_failure
from steadyline.campaign.solve import solve_pack

with plain_failure():
    sys.exit(solve_pack(Path(sys.argv[1]), *map(int, sys.argv[2:])))
