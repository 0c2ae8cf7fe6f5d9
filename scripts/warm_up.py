"""Compile the solvers that an agenda file names."""

import sys
from pathlib import Path

from steadyline.campaign.remarks import plain_failure
from steadyline.campaign.solve import warm_up

with plain_failure():
    warm_up(Path(sys.argv[1]))
