"""The verifier's rules, one family to a file. They share no code with the solvers, so that they can judge them."""

from dataclasses import dataclass, field

# Formulations whose rows carry ranks, and those whose status and bound speak of an objective of their own.
RANKED = frozenset({"free", "dedicated"})
BASELINES = frozenset({"sequential", "makespan"})


@dataclass(frozen=True)
class Violation:
    """`tasks` are those that break a rule of the balance."""

    rule: str
    message: str
    tasks: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"
