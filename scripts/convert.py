"""Convert the instances of an agenda file to Parquet."""

import sys
from pathlib import Path

from steadyline.campaign.convert import convert

convert(Path(sys.argv[1]))
