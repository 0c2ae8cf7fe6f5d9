"""Whether this process can draw pictures. Where it cannot, the library that draws them ends the process."""

import subprocess
import sys
from functools import cache

_PROBE = """
import resource, vl_convert
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
vl_convert.vegalite_to_svg({"mark": "point"})
"""


@cache
def why_no_pictures() -> str | None:
    """Its JavaScript engine reserves far more address space than it uses. Under a limit, a child tries it first."""
    if sys.platform == "win32":
        return None
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return None
    if not subprocess.run([sys.executable, "-c", _PROBE], capture_output=True).returncode:
        return None
    return (
        f"pictures cannot be drawn under this limit on virtual memory (ulimit -v, {limit / 2**30:.3g} GB), "
        "because the renderer reserves more address space than that"
    )
