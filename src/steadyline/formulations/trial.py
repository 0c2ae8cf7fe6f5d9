"""A solve that is only a step toward an answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass
class Trial:
    """It starts from `assignment` and `sequence`, if there are any. The solve fills in the rest."""

    assignment: Mapping[str, str] = field(default_factory=dict)
    sequence: Sequence[str] = ()
    seed: int | None = None  # in place of the study's
    may_use_scip: bool = True  # an LP cannot pause, and can take much longer than a short solve should
    bound: Fraction = Fraction(0)  # exact, on the formulation's own objective
    work: float = 0.0  # the units that its search took
    overhead: float = 0.0  # and about how many went into the rest
