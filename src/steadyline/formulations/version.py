"""A formulation's version, by which a campaign knows when to solve its runs again."""

import hashlib
import re
from functools import cache
from importlib import metadata
from pathlib import Path

from steadyline.formulations import registry

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^ *from steadyline\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_SEARCHES = "search"


def version(name: str, entry: str) -> str:
    """Changes whenever the results may. `entry` is the module that asks for the solve, such as "campaign.solve".

    Each part of the package that the entry reaches counts whole, since its modules may be found by name. Of its own
    part only what it imports counts, and of the searches what the formulation imports.
    """
    asking, searching = _reached_from(entry), _reached_from(registry.described(name).search.partition(":")[0])
    parts = {source.relative_to(_PACKAGE).parts[0] for source in asking} - {entry.partition(".")[0], _SEARCHES}
    sources = {source for source in asking if not source.is_relative_to(_PACKAGE / _SEARCHES)} | searching
    digest = hashlib.sha256()
    for source in sorted(sources.union(*((_PACKAGE / part).rglob("*.py") for part in parts))):
        digest.update(source.relative_to(_PACKAGE).as_posix().encode() + source.read_bytes())
    words = [f"solvers {digest.hexdigest()[:12]}", f"pyscipopt {metadata.version('pyscipopt')}"]
    if (plugin := registry.plugins().get(name)) and plugin.dist:
        words.append(f"{plugin.dist.name} {plugin.dist.version}")
    return ", ".join(words)


@cache
def _reached_from(module: str) -> set[Path]:
    """The files that the module imports, directly or not. They are read as text, so that nothing is loaded."""
    reached: set[Path] = set()
    waiting = [module.removeprefix("steadyline.")]
    while waiting:
        path = _PACKAGE / waiting.pop().replace(".", "/")
        source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if source not in reached and source.is_file():
            reached.add(source)
            for imported, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
                waiting += [imported, *(f"{imported}.{name}" for name in re.findall(r"\w+", names))]
    return reached
