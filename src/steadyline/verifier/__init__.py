"""The verifier, one family of rules to a file. It shares no algorithm with the solvers, so that it can judge them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Violation:
    """`tasks` are those that break a rule of the balance."""

    rule: str
    message: str
    tasks: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"
