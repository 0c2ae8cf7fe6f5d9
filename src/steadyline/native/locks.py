"""Locks on open files. The system frees one when its holder dies, so that none is ever left behind."""

from typing import IO, Any


def try_lock(file: IO[Any], waits: bool = False) -> bool:
    """Hold the file until it is closed. False if another does. A file system without locks lets everyone in."""
    # Its import takes a tenth of a small solve, which needs no lock.
    from filelock import lock_descriptor

    try:
        return lock_descriptor(file.fileno(), blocking=waits)
    except OSError:
        return True
