"""Locks that the system releases when their holder dies, so that `kill -9` leaves none behind."""

import time
from typing import IO, Any

from steadyline.campaign.store import Store
from steadyline.line import InputError
from steadyline.native.locks import try_lock


def claim(store: Store) -> IO[Any]:
    """Hold the results folder for as long as the returned file is open."""
    store.jobs.mkdir(parents=True, exist_ok=True)
    file = store.lock.open("a")
    # `steadyline status` holds the lock for an instant.
    for _ in range(5):
        if try_lock(file):
            return file
        time.sleep(0.1)
    file.close()
    raise InputError("another campaign is still running in this folder; wait for it, or stop it", file=str(store.root))


def is_claimed(store: Store) -> bool:
    try:
        with store.lock.open("r+") as file:
            return not try_lock(file)
    except OSError:
        return False
