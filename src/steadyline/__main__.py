"""The start of the `steadyline` command, and of `python -m steadyline`."""

import signal


def main() -> None:
    # Ctrl-C ends the process at once, until a command has an answer to keep. As an exception in the midst of an
    # import or of a library's callback, it would become a traceback, or be lost.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    from steadyline import cli

    cli.main()


if __name__ == "__main__":
    main()
