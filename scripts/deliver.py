"""Copy a file of the results to where it was asked for."""

import sys
from pathlib import Path

from steadyline.campaign.remarks import plain_failure
from steadyline.campaign.targets import deliver

with plain_failure():
    deliver(Path(sys.argv[1]), Path(sys.argv[2]))
