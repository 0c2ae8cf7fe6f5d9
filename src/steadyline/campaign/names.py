"""Names for the tables that tell every instance of a campaign from the others."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from steadyline.campaign.runs import Instance, read_instance
from steadyline.campaign.sources import Source
from steadyline.campaign.store import Store


def names_in(sources: Sequence[Source], store: Store) -> dict[str, str]:
    """By id, for those that are converted."""
    converted = [(source, instance) for source in sources if (instance := read_instance(store, source.id))]
    return {source.id: name for (source, _), name in zip(converted, distinct_names(converted), strict=True)}


def distinct_names(instances: Sequence[tuple[Source, Instance]]) -> list[str]:
    """Each instance's own name; where two share one, as much of the path as tells them apart; then a number."""
    choices = [_choices(source, instance) for source, instance in instances]
    names = [instance.name for _, instance in instances]
    for depth in range(1, max(map(len, choices), default=0)):
        counts = Counter(names)
        names = [
            own[min(depth, len(own) - 1)] if counts[name] > 1 else name
            for name, own in zip(names, choices, strict=True)
        ]
    taken: set[str] = set()
    for index, name in enumerate(names):
        number = 1
        while names[index] in taken:
            number += 1
            names[index] = f"{name} #{number}"
        taken.add(names[index])
    return names


def _choices(source: Source, instance: Instance) -> list[str]:
    if source.path is None:
        return [instance.name]
    path = Path(source.path)
    tails = [Path(*path.parts[-length:]).as_posix() for length in range(1, len(path.parts) + 1)]
    return [instance.name, *(name + source.suffix for name in (path.stem, *tails))]
