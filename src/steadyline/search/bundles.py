"""Tasks that must share a station are one task to the solvers."""

from collections.abc import Iterator, Mapping
from graphlib import TopologicalSorter

from steadyline.line import Line, Task

Bundle = tuple[Task, ...]


def bundles_of(line: Line) -> tuple[Bundle, ...]:
    """Each after its predecessors. A task that precedence puts between two of a bundle is in it too."""
    label = _labels(line)
    members: dict[int, list[Task]] = {}
    before: dict[int, list[int]] = {}
    for task in line.tasks:
        own = label[task.id]
        members.setdefault(own, []).append(task)
        before.setdefault(own, []).extend(label[name] for name in task.after if label[name] != own)
    return tuple(tuple(members[own]) for own in TopologicalSorter(before).static_order())


def _labels(line: Line) -> dict[str, int]:
    """Kosaraju's components of "no later than", in which each group is a ring."""
    if not line.together:
        return {task.id: index for index, task in enumerate(line.tasks)}
    earlier = {task.id: list(task.after) for task in line.tasks}
    for group in line.together:
        for n, name in enumerate(group):
            earlier[name].append(group[n - 1])
    later: dict[str, list[str]] = {name: [] for name in earlier}
    for name, others in earlier.items():
        for other in others:
            later[other].append(name)
    seen: set[str] = set()
    finished = [name for root in earlier for name in _depth_first(root, earlier, seen)]
    seen.clear()
    return {name: n for n, root in enumerate(reversed(finished)) for name in _depth_first(root, later, seen)}


def _depth_first(root: str, arcs: Mapping[str, list[str]], seen: set[str]) -> Iterator[str]:
    """The tasks that are newly reached, each after all that it leads to."""
    stack = [] if root in seen else [(root, iter(arcs[root]))]
    seen.add(root)
    while stack:
        if (name := next((other for other in stack[-1][1] if other not in seen), None)) is None:
            yield stack.pop()[0]
        else:
            seen.add(name)
            stack.append((name, iter(arcs[name])))
