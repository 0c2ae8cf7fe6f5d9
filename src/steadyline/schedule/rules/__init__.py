"""The verifier's rules, one family to a file. They share no code with the solvers, so that they can judge them."""

from dataclasses import dataclass

# Formulations whose rows carry ranks, and those whose status and bound speak of an objective of their own.
RANKED = frozenset({"free", "dedicated"})
BASELINES = frozenset({"sequential", "makespan"})


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"
