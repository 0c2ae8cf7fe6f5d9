"""The part set that stands in for a demand whose own minimal part set is too large."""

from collections.abc import Mapping
from fractions import Fraction
from heapq import heapify, heapreplace
from math import gcd

from steadyline.line import limits
from steadyline.line.errors import InputError, Remark, Remedy


def closest_mix(demand: Mapping[str, int], max_pieces: int | None = None) -> dict[str, int]:
    """The part set of at most `max_pieces` that drops no model, and whose worst error in a model's share is least.

    Among equally close ones it is the smallest.
    """
    if max_pieces is None:
        max_pieces = max(limits.DEFAULT_MAX_PIECES, len(demand))
    if max_pieces < len(demand):
        raise InputError(f"{max_pieces} would drop a model: the line has {len(demand)}", setting="max_pieces")
    divisor = gcd(*demand.values())
    if sum(demand.values()) // divisor <= max_pieces:
        return {model: count // divisor for model, count in demand.items()}
    wanted = list(demand.values())
    candidates = (_apportion(wanted, pieces) for pieces in range(len(wanted), max_pieces + 1))
    return dict(zip(demand, min(candidates, key=lambda counts: _errors(wanted, counts)), strict=True))


def describe_mix(demand: Mapping[str, int], mix: Mapping[str, int]) -> str:
    """What was picked, and how far it is off."""
    total, pieces = sum(demand.values()), sum(mix.values())
    off = {model: abs(Fraction(mix[model], pieces) - Fraction(demand[model], total)) for model in demand}
    worst = max(off, key=off.__getitem__)
    picked = ", ".join(f"{model}={count}" for model, count in mix.items())
    return (
        f"The demand's part set has {total // gcd(*demand.values()):,} pieces, so the closest mix of {pieces} is used: "
        f"{picked}. No model's share is off by more than {float(off[worst] * 100):.2g} percentage points "
        f"({worst}: {mix[worst] / pieces:.2%} for {demand[worst] / total:.2%})."
    )


def mix_remark(demand: Mapping[str, int], mix: Mapping[str, int]) -> Remark:
    return Remark(describe_mix(demand, mix), Remedy("{} sets the size", "max_pieces"), kind="limit")


def _apportion(wanted: list[int], pieces: int) -> list[int]:
    """Largest remainders, with at least one piece each. It makes every convex measure of the errors least."""
    total = sum(wanted)
    counts = [max(1, want * pieces // total) for want in wanted]
    missing = pieces - sum(counts)
    step = 1 if missing > 0 else -1
    queue = [
        (step * (count * total - want * pieces), n)
        for n, (count, want) in enumerate(zip(counts, wanted, strict=True))
        if count + step > 0
    ]
    heapify(queue)
    for _ in range(abs(missing)):
        error, n = queue[0]
        counts[n] += step
        heapreplace(queue, (error + total if counts[n] + step > 0 else total * pieces, n))
    return counts


def _errors(wanted: list[int], counts: list[int]) -> tuple[Fraction, Fraction]:
    """The largest error in a share, then their sum."""
    total, pieces = sum(wanted), sum(counts)
    errors = [abs(count * total - want * pieces) for count, want in zip(counts, wanted, strict=True)]
    return Fraction(max(errors), pieces), Fraction(sum(errors), pieces)
