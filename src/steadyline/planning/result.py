"""What the answer to any question has."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from steadyline.line import Solution


class Result:
    """`solution` has the plan that it speaks of."""

    if TYPE_CHECKING:

        @property
        def solution(self) -> Solution: ...

    @property
    def objective(self) -> str:
        return self.solution.objective

    @property
    def value(self) -> float | None:
        return self.solution.value

    @property
    def bound(self) -> float | None:
        return self.solution.bound


@dataclass(frozen=True, kw_only=True)
class Solved(Result):
    solution: Solution
