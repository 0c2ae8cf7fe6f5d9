"""Collect the runs of an agenda file into tables."""

import sys
from pathlib import Path

from steadyline.campaign.collect import collect

collect(Path(sys.argv[1]))
