"""A formulation's version, by which a campaign knows when to solve its runs again."""

import hashlib
import re
from functools import cache
from importlib import metadata
from pathlib import Path

from steadyline.formulations.registry import BUILT_IN, plugins

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^ *from steadyline\.((?:formulations|search|native)[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# Every solve also passes through these. Their imports are not followed, since those reach all formulations.
_COMMON = ("formulations/solve.py", "formulations/statement.py", "formulations/verified.py", "schedule/first_come/*.py")


@cache
def version(name: str) -> str:
    """Changes whenever the formulation's results may. The hash of its code covers changes between releases."""
    sources = _reached_from(f"formulations.{name if name in BUILT_IN else 'plugin'}")
    digest = hashlib.sha256()
    for source in sorted(sources.union(*map(_PACKAGE.glob, _COMMON))):
        digest.update(source.read_bytes())
    parts = [f"solvers {digest.hexdigest()[:12]}", f"pyscipopt {metadata.version('pyscipopt')}"]
    if (plugin := plugins().get(name)) and plugin.dist:
        parts.append(f"{plugin.dist.name} {plugin.dist.version}")
    return ", ".join(parts)


def _reached_from(module: str) -> set[Path]:
    """The solvers' files that the module imports, directly or not. They are read as text, so that nothing is loaded."""
    reached: set[Path] = set()
    waiting = [module]
    while waiting:
        path = _PACKAGE / waiting.pop().replace(".", "/")
        source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if source not in reached and source.is_file():
            reached.add(source)
            for imported, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
                waiting += [imported, *(f"{imported}.{name}" for name in re.findall(r"\w+", names))]
    return reached
