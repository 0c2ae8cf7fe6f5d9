"""The rules of the launch order: its length, a fixed sequence, `level` and `spacing`. Stretches wrap around."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from steadyline.line import Line, Solution, Spacing, limits
from steadyline.line.amounts import plain
from steadyline.verifier import Violation


class Lump(NamedTuple):
    """A stretch of `length` pieces that has `made` of a model, which is `excess` more than its share."""

    model: str
    made: int
    length: int
    excess: Fraction

    def __str__(self) -> str:
        share = f"{float(self.made - self.excess):.3g}"
        return f"{self.made} of {self.length} pieces in a row are {self.model}, whose share of them is {share}"


def worst_lump(order: Sequence[str]) -> Lump:
    """Where a stretch is short of a model, the rest of the launch order has as much too many."""
    lumps = []
    for model, count in Counter(order).items():
        ahead = [0, *accumulate(len(order) * (other == model) - count for other in order[:-1])]
        start, end = ahead.index(min(ahead)), ahead.index(max(ahead))
        length, excess = (end - start) % len(order), Fraction(ahead[end] - ahead[start], len(order))
        lumps.append(Lump(model, int(excess + Fraction(count * length, len(order))), length, excess))
    return max(lumps, key=lambda lump: lump.excess)


def check_launch_order(line: Line, solution: Solution) -> Iterator[Violation]:
    """That a plan has a launch order of whole part sets, unless nobody controls the order."""
    order = solution.launch_order
    if line.random_order or line.orders:
        if order is not None:
            yield Violation("launch order", "with random_order nobody chooses it, so launch_order is null")
        return
    if not order:
        yield Violation("launch order", "the solution has none, and its line has no random_order")
        return
    made, wanted = Counter(order), line.part_set
    part_sets = max(round(len(order) / sum(wanted.values())), 1)
    for model in {**wanted, **made}:
        if made[model] != (due := part_sets * wanted.get(model, 0)):
            yield Violation("part set", f"the launch order has {made[model]} of model {model}, in place of {due}")
    if line.sequence is not None:
        if tuple(order) != tuple(line.sequence):
            yield Violation("sequence", f"the line fixes the launch order {' '.join(line.sequence)}")
    elif part_sets > (most := line.part_sets or limits.DEFAULT_PART_SETS):
        yield Violation("launch order", f"it has {part_sets} part sets, and may have at most {most}")


def check_level_and_spacing(line: Line, order: Sequence[str]) -> Iterator[Violation]:
    if line.level is not None and (lump := worst_lump(order)).excess >= line.level:
        yield Violation("level", f"{lump}, and a count must be less than {plain(line.level)} from its share")
    for rule in line.launch_spacing:
        yield from _check_spacing(rule, order)


def _check_spacing(rule: Spacing, order: Sequence[str]) -> Iterator[Violation]:
    seen = [0, *accumulate(order[n % len(order)] in rule.models for n in range(len(order) + rule.window))]
    count, start = max((seen[start + rule.window] - seen[start], -start) for start in range(len(order)))
    if count > rule.at_most:
        yield Violation(
            "spacing",
            f"{count} of the {rule.window} pieces from position {1 - start} on are {' or '.join(rule.models)}, "
            f"and at most {rule.at_most} may be",
        )
