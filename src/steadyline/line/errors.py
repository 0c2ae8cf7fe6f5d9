"""The errors that a user can cause."""


class InputError(ValueError):
    """Bad input, said in one message: the file, the place in it, and the cause."""

    def __init__(self, cause: str, *, file: str | None = None, place: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class Unsupported(InputError):
    """The line is valid, but the chosen formulation cannot express it."""
