"""Collect the runs of an agenda file into tables."""

import sys
from pathlib import Path

from steadyline.campaign.collect import collect
from steadyline.campaign.remarks import plain_failure

with plain_failure():
    collect(Path(sys.argv[1]))
