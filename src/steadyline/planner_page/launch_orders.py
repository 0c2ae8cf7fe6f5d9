"""A launch order that somebody chose, fitted to other numbers of pieces with as much of its pattern as can stay."""

from collections import Counter
from collections.abc import Mapping, Sequence


def with_part_sets(order: Sequence[str], part_set: Mapping[str, int], count: int) -> tuple[str, ...]:
    """One more is the order's first piece of each kind again, at its end. One fewer loses the last of each."""
    left, kept = Counter({model: pieces * count for model, pieces in part_set.items()}), []
    while +left:
        for model in order:
            if left[model]:
                left[model] -= 1
                kept.append(model)
    return tuple(kept)


def at_mix(order: Sequence[str], part_set: Mapping[str, int]) -> tuple[str, ...]:
    """Each piece stands for its share of the new ones. A model that the order lacks is spread evenly over it."""
    size, counts = sum(part_set.values()), Counter(order)
    part_sets, laps = max(round(len(order) / size), 1), max(round(size / len(order)), 1)
    repeated = [*order] * laps
    due: list[tuple[float, str]] = []
    for model, pieces in part_set.items():
        own = [n for n, other in enumerate(repeated) if other == model] if counts[model] else range(len(repeated))
        due += [(own[int((n + 0.5) * len(own) / (pieces * part_sets))], model) for n in range(pieces * part_sets)]
    return tuple(model for _, model in sorted(due, key=lambda pair: pair[0]))
