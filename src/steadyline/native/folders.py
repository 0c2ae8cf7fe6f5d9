"""Whether a folder can be written to."""

import os
from pathlib import Path


def takes_files(folder: Path) -> bool:
    """Only trying tells. Not by `tempfile`, which on Windows tries one name after another where it is refused."""
    probe = folder / f".{os.urandom(8).hex()}"
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
