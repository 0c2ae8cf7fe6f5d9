"""Snakemake, as `steadyline run` starts it."""

import logging
import runpy
import signal

if __name__ == "__main__":
    # Until the campaign takes the signal over there is nothing to keep, and an exception would be a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    # On a full disk, every line of its log would be one.
    logging.raiseExceptions = False
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
