"""Convert the instances of an agenda file to Parquet."""

import sys
from pathlib import Path

from steadyline.campaign.convert import convert
from steadyline.campaign.remarks import plain_failure

with plain_failure():
    convert(Path(sys.argv[1]))
