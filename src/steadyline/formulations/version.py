"""A formulation's version, by which a campaign knows when to solve its runs again."""

import hashlib
from functools import cache
from importlib import metadata

from steadyline.formulations import registry
from steadyline.formulations.formulation import Supports
from steadyline.formulations.plugins.finding import version_of
from steadyline.native.sources import PACKAGE, reached_from

_SEARCHES = "search"
_reached_from = cache(reached_from)


def version(name: str, entry: str, *searches: str) -> str:
    """Changes whenever the results may. `entry` is the module that asks for the solve, such as "campaign.solve".

    Each part of the package that the entry reaches counts whole, since its modules may be found by name. Of its own
    part only what it imports counts, and of the searches what the formulation imports, or one of the
    modules `searches`.
    """
    asking, searching = _reached_from(entry), _reached_from(registry.described(name).search.partition(":")[0])
    parts = {source.relative_to(PACKAGE).parts[0] for source in asking} - {entry.partition(".")[0], _SEARCHES}
    sources = {source for source in asking if not source.is_relative_to(PACKAGE / _SEARCHES)} | searching
    sources |= {source for search in searches for source in _reached_from(search)}
    if Supports.PEOPLE in registry.described(name).supports:
        sources |= set((PACKAGE / _SEARCHES / "people").glob("*.py"))
    digest = hashlib.sha256()
    for source in sorted(sources.union(*((PACKAGE / part).rglob("*.py") for part in parts))):
        digest.update(source.relative_to(PACKAGE).as_posix().encode() + source.read_bytes())
    words = [f"solvers {digest.hexdigest()[:12]}", f"pyscipopt {metadata.version('pyscipopt')}"]
    if registry.described(name).is_plugin and (own := version_of(name)):
        words.append(own)
    return ", ".join(words)
