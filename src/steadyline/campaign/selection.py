"""Naming some of a campaign's runs: to solve them again, or to solve no others."""

import re
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from steadyline.campaign.runs import Instance, PlannedRun
from steadyline.campaign.sources import Source

_KEYS = ("instance", "formulation", "k", "seed", "run")
_NEXT_KEY = re.compile(rf"(?:^|, *)({'|'.join(_KEYS)})=")


def is_named(pattern: str, source: Source, run: PlannedRun, instance: Instance | None, title: str | None) -> bool:
    """The pattern is an instance, a formulation or a run, or parts such as `instance=table3,k=2` that must all hold."""
    names: dict[str, list[Any]] = {
        "instance": [source.label, source.path, Path(source.path or "").name, instance and instance.name, title],
        "formulation": [run.solver.name],
        "k": [str(run.k_on(instance) if instance else run.k)],
        "seed": [str(run.seed)],
        "run": [instance and run.run_id(instance)],
    }

    def holds(key: str, wanted: str) -> bool:
        return any(name == wanted or fnmatchcase(name, wanted) for name in filter(None, names[key]))

    before, *parts = _NEXT_KEY.split(pattern)
    if before or not parts:
        return any(holds(key, pattern) for key in ("instance", "formulation", "run"))
    return all(map(holds, parts[::2], parts[1::2]))
