"""Pack solves several to a job, so that imports are paid once and a scheduler sees few jobs."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil

from steadyline.campaign.limits import nominal_seconds
from steadyline.campaign.runs import PlannedRun

# Below this much work, one more job costs more to start than it gains.
WORTHWHILE_SECONDS = 60


def pack(runs: Sequence[PlannedRun], *, pack_seconds: float, slots: int, local: bool) -> list[list[PlannedRun]]:
    """Solves that share a thread count and a limit share jobs. `slots` is the local cores, or the cluster's jobs."""
    alike = defaultdict(list)
    for run in runs:
        alike[nominal_seconds(run.solver), run.solver.threads].append(run)
    packs = []
    for (seconds, threads), group in sorted(alike.items(), key=lambda item: item[0], reverse=True):
        worthwhile = ceil(len(group) * seconds / WORTHWHILE_SECONDS)
        needed = ceil(len(group) / max(1, pack_seconds // seconds))
        if local:
            # Whole rounds keep every core busy to the end, and a second one evens out solves that end early.
            width = max(1, slots // threads)
            count = width * max(ceil(needed / width), min(2, width, worthwhile // width))
        else:
            count = max(needed, min(slots, worthwhile))
        count = min(count, len(group))
        # Dealt like cards, so that every pack has its share of each formulation and of the hard instances.
        group.sort(key=lambda run: run.solver.name)
        packs += [group[first::count] for first in range(count)]
    return packs
