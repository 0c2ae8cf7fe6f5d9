"""Build the report of a results folder, and copy its tables and figures to a second folder."""

import sys
from pathlib import Path

from steadyline.campaign.remarks import plain_failure
from steadyline.campaign.targets import keep_exports
from steadyline.report import build

with plain_failure():
    build(Path(sys.argv[1]))
    keep_exports(Path(sys.argv[1], "report"), Path(sys.argv[2]))
